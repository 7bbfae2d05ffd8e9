// SPDX-License-Identifier: GPL-2.0-or-later
/* FECs as values: their order, their text, and stacks of them. */
#include <zebra.h>

#include "tests/unit/codec/wire.h"

static void test_prefixes_sort_by_address_then_length(void **state)
{
	const char *sorted[] = { "ldp 9.0.0.0/8",   "ldp 10.0.0.0/8", "ldp 10.0.0.0/24",
				 "ldp 10.0.0.1/32", "ldp ::/0",	      "bgp 1.0.0.0/8" };

	for (size_t i = 1; i < array_size(sorted); i++) {
		struct lsping_fec before = fec_of(sorted[i - 1]), after = fec_of(sorted[i]);

		assert_true(lsping_fec_cmp(&before, &after) < 0);
	}
}

static void test_text_is_forgiving(void **state)
{
	struct lsping_fec fec =
		fec_of(" rsvp\t192.0.2.4 lsp-id 7 sender 192.0.2.2 tunnel-id 1\r\n");
	char text[LSPING_FEC_STRLEN];

	assert_fec(&fec, "rsvp 192.0.2.4 tunnel-id 1 sender 192.0.2.2 lsp-id 7");
	fec = fec_of("ldp 2001:db8::4");
	assert_string_equal(lsping_fec_describe(&fec, text, sizeof(text)), "LDP 2001:db8::4/128");
	assert_string_equal(lsping_fec_str(&fec, text, 5), "2001");
}

static void test_bad_text_gets_its_reason(void **state)
{
	const char *cases[][2] = {
		{ "", "the FEC is empty" },
		{ "mldp 1", "\"mldp\" is not a kind of FEC" },
		{ "ldp", "prefix is missing" },
		{ "ldp 10.0.0.0/33",
		  "prefix must be an IPv4 or IPv6 prefix, not \"10.0.0.0/33\"" },
		{ "ldp %s%n", "prefix must be an IPv4 or IPv6 prefix, not \"%s%n\"" },
		{ "ldp 10.0.0.0/8 rd 1:1", "this kind of FEC has no field \"rd\"" },
		{ "vpn 10.0.0.0/8 rd", "rd needs a value" },
		{ "vpn 10.0.0.0/8 rd 1:1 rd 1:2", "rd is given twice" },
		{ "rsvp 192.0.2.4 tunnel-id 1 sender 192.0.2.2", "lsp-id is missing" },
		{ "rsvp 192.0.2.4 tunnel-id 65536",
		  "tunnel-id must be a number from 0 to 65535, not \"65536\"" },
		{ "rsvp 192.0.2.4 tunnel-id 1 sender ::1 lsp-id 1",
		  "sender must be an IP address, of one family throughout, not \"::1\"" },
		{ "nil-fec -1", "label must be a number from 0 to 4294967295, not \"-1\"" },
		{ "nil-fec 1048576", "the label is above 1048575" },
		{ "pseudowire-old ::1 pw-id 1 pw-type 5",
		  "the deprecated FEC 128 is for IPv4 only" },
		{ "pseudowire-old 192.0.2.4 pw-id 0 pw-type 5", "the pseudowire ID is zero" },
		{ "sr ::1 igp ospf", "OSPFv2 has no IPv6 segments" },
		{ "sr-adjacency ::1 local ::2 type ipv4",
		  "the adjacency type does not suit its addresses" },
	};
	struct lsping_fec fec;
	struct lsping_failure why;

	for (size_t i = 0; i < array_size(cases); i++) {
		assert_false(lsping_fec_parse(&fec, cases[i][0], &why));
		assert_string_equal(why.text, cases[i][1]);
	}
}

static void test_route_distinguishers(void **state)
{
	const char *bad[] = {
		"", "1", ":1", "1:", "65536:65536", "192.0.2.1:65536", "1:2:3", "a:1"
	};
	uint8_t rd[LSPING_RD_LEN];
	char text[LSPING_RD_STRLEN];

	assert_true(lsping_rd_parse(rd, "1.2:3"));
	assert_bytes(rd, sizeof(rd), hex("0002 00010002 0003"));
	assert_true(lsping_rd_parse(rd, "65535:4294967295"));
	assert_bytes(rd, sizeof(rd), hex("0000 ffff ffffffff"));
	assert_true(lsping_rd_parse(rd, "0002000000010001"));
	assert_string_equal(lsping_rd_str(rd, text, sizeof(text)), "0002000000010001");
	for (size_t i = 0; i < array_size(bad); i++)
		assert_false(lsping_rd_parse(rd, bad[i]));
}

static void test_label_protocols(void **state)
{
	struct lsping_fec isis = fec_of("sr 192.0.2.4 igp isis"), vpn = fec_of("vpn ::/0 rd 1:1");

	assert_int_equal(lsping_fec_protocol(&isis), 6);
	assert_int_equal(lsping_fec_protocol(&vpn), 2);
}

static void test_stack_is_top_first_and_counts_from_the_bottom(void **state)
{
	struct lsping_fec_stack stack = { 0 };
	struct lsping_fec fec;

	assert_false(lsping_fec_stack_pop(&stack));
	for (uint32_t label = 1; label <= LSPING_MAX_FECS; label++) {
		lsping_fec_init_nil(&fec, label);
		assert_true(lsping_fec_stack_push(&stack, &fec));
	}
	assert_false(lsping_fec_stack_push(&stack, &fec));
	assert_true(lsping_fec_stack_pop(&stack));
	assert_int_equal(stack.fec[0].label, LSPING_MAX_FECS - 1);
	assert_int_equal(lsping_fec_stack_at_depth(&stack, 1)->label, 1);
	assert_null(lsping_fec_stack_at_depth(&stack, 0));
	assert_null(lsping_fec_stack_at_depth(&stack, LSPING_MAX_FECS));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_prefixes_sort_by_address_then_length),
		cmocka_unit_test(test_text_is_forgiving),
		cmocka_unit_test(test_bad_text_gets_its_reason),
		cmocka_unit_test(test_route_distinguishers),
		cmocka_unit_test(test_label_protocols),
		cmocka_unit_test(test_stack_is_top_first_and_counts_from_the_bottom),
	};

	return cmocka_run_group_tests(tests, NULL, release_bytes);
}

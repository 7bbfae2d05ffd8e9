// SPDX-License-Identifier: GPL-2.0-or-later
/* Every kind of FEC, against bytes worked out from its RFC. */
#include <zebra.h>

#include "lib/codec/lsping_tlv.h"
#include "tests/unit/codec/wire.h"

static const struct {
	const char *text;
	const char *wire;
} samples[] = {
	{ "ldp 192.0.2.4/32", "0001 0005 c0000204 20 000000" },
	{ "ldp 2001:db8::4/128", "0002 0011 " DB8("04") "80 000000" },
	{ "rsvp 192.0.2.4 tunnel-id 258 extended-tunnel-id 192.0.2.9 sender 192.0.2.2 lsp-id 7",
	  "0003 0014 c0000204 0000 0102 c0000209 c0000202 0000 0007" },
	{ "rsvp 2001:db8::4 tunnel-id 1 extended-tunnel-id 2001:db8::9 sender 2001:db8::2 lsp-id 7",
	  "0004 0038 " DB8("04") "0000 0001 " DB8("09") DB8("02") "0000 0007" },
	{ "vpn 198.51.100.0/24 rd 65000:1", "0006 000d 0000fde800000001 c6336400 18 000000" },
	{ "vpn 2001:db8::/32 rd 192.0.2.4:9",
	  "0007 0019 0001c00002040009 " DB8("00") "20 000000" },
	{ "l2vpn 65536:2 sender-ve 1 receiver-ve 4 encapsulation 19",
	  "0008 000e 0002000100000002 0001 0004 0013 0000" },
	{ "pseudowire-old 192.0.2.4 pw-id 100 pw-type 5",
	  "0009 000a c0000204 00000064 0005 0000" },
	{ "pseudowire 192.0.2.4 pw-id 100 sender 192.0.2.1 pw-type 5",
	  "000a 000e c0000201 c0000204 00000064 0005 0000" },
	{ "fec129 192.0.2.4 sender 192.0.2.1 pw-type 5 agi 1:0a0b0c saii 2:11 taii 3:212223",
	  "000b 0017 c0000201 c0000204 0005 01 03 0a0b0c 02 01 11 03 03 212223 00" },
	{ "bgp 10.128.0.0/9", "000c 0005 0a800000 09 000000" },
	{ "bgp 2001:db8::/64", "000d 0011 " DB8("00") "40 000000" },
	{ "generic 0.0.0.0/0", "000e 0005 00000000 00 000000" },
	{ "generic 2001:db8::4/128", "000f 0011 " DB8("04") "80 000000" },
	{ "nil-fec 1048575", "0010 0004 fffff000" },
	{ "static 192.0.2.4 tunnel 2 global-id 64501 source 192.0.2.1 source-tunnel 1 "
	  "source-global-id 64500 lsp-id 9",
	  "0016 0018 0000fbf4 c0000201 0001 0009 0000fbf5 c0000204 0002 0000" },
	{ "static-pw 192.0.2.4 ac-id 44 source 192.0.2.1 source-ac-id 11 source-global-id 7 "
	  "service-id 0102030405060708",
	  "0017 0020 0102030405060708 00000007 c0000201 0000000b 00000000 c0000204 0000002c" },
	{ "pseudowire 2001:db8::4 pw-id 100 sender 2001:db8::1 pw-type 4",
	  "0018 0026 " DB8("01") DB8("04") "00000064 0004 0000" },
	{ "fec129 2001:db8::4 sender 2001:db8::1 pw-type 5 agi 0: saii 1:01020304 taii 1:05060708",
	  "0019 0030 " DB8("01") DB8("04") "0005 0000 01 04 01020304 01 04 05060708" },
	{ "rsvp-tunnel 192.0.2.4 tunnel-id 3 sender 192.0.2.2 flags 1",
	  "001a 0010 c0000204 0001 0003 00000000 c0000202" },
	{ "rsvp-tunnel 2001:db8::4 tunnel-id 3 extended-tunnel-id 2001:db8::9 sender 2001:db8::2",
	  "001b 0034 " DB8("04") "0000 0003 " DB8("09") DB8("02") },
	{ "static-tunnel 192.0.2.4 tunnel 2 global-id 6 source 192.0.2.1 source-tunnel 1 flags 2",
	  "001c 0018 00000000 c0000201 00000006 c0000204 0001 0002 0002 0000" },
	{ "entropy 4660", "0021 0004 01234000" },
	{ "sr 192.0.2.4/32 igp ospf", "0022 0008 c0000204 20 01 0000" },
	{ "sr 2001:db8::4/128 igp ospf3", "0023 0014 " DB8("04") "80 03 0000" },
	{ "sr-adjacency 10.0.23.3 local 10.0.23.2 type ipv4 igp ospf advertising 192.0.2.2 "
	  "receiving 192.0.2.3",
	  "0024 0014 04 01 0000 0a001702 0a001703 c0000202 c0000203" },
	{ "sr-adjacency 2001:db8::3 local 2001:db8::2 type ipv6 igp isis "
	  "advertising 0000.0000.00a2 receiving 1920.0000.2003",
	  "0024 0030 06 02 0000 " DB8("02") DB8("03") "0000000000a2 192000002003" },
	{ "sr-adjacency 0.0.0.0 local 0.0.0.0 type parallel",
	  "0024 0014 01 00 0000 00000000 00000000 00000000 00000000" },
};

static bool decode_fec(const char *text, struct lsping_fec *fec)
{
	struct bytes wire = hex(text);
	struct lsping_cursor in = lsping_cursor(wire.data, wire.length);
	struct lsping_decoder decoder = { 0 };
	struct lsping_tlv tlv;

	memset(fec, 0xa5, sizeof(*fec));
	assert_true(lsping_tlv_get(&in, &tlv));
	assert_int_equal(in.left, 0);
	return lsping_fec_decode(&decoder, &tlv, fec);
}

static void assert_decodes(const char *wire, const char *text)
{
	struct lsping_fec fec, expected = fec_of(text);

	assert_true(decode_fec(wire, &fec));
	assert_fec(&fec, text);
	assert_memory_equal(&fec, &expected, sizeof(fec));
}

static void test_each_kind_both_ways(void **state)
{
	bool covered[LSPING_FEC_KINDS] = { 0 };

	for (size_t i = 0; i < array_size(samples); i++) {
		struct lsping_fec fec = fec_of(samples[i].text);
		uint8_t buf[128];
		struct lsping_writer out = lsping_writer(buf, sizeof(buf));

		lsping_fec_encode(&out, &fec);
		assert_bytes(buf, out.length, hex(samples[i].wire));
		assert_decodes(samples[i].wire, samples[i].text);
		covered[fec.kind] = true;
	}
	for (int kind = LSPING_FEC_NONE + 1; kind < LSPING_FEC_OPAQUE; kind++)
		assert_true(covered[kind]);
}

static void test_different_fecs_differ(void **state)
{
	for (size_t i = 0; i < array_size(samples); i++) {
		for (size_t j = 0; j < array_size(samples); j++) {
			struct lsping_fec a = fec_of(samples[i].text), b = fec_of(samples[j].text);

			assert_int_equal(lsping_fec_equal(&a, &b), i == j);
			assert_int_equal(lsping_fec_hash(&a) == lsping_fec_hash(&b), i == j);
			assert_int_equal(lsping_fec_cmp(&a, &b) < 0, lsping_fec_cmp(&b, &a) > 0);
		}
	}
}

static void test_hash_covers_every_significant_byte(void **state)
{
	for (size_t i = 0; i < array_size(samples); i++) {
		const struct lsping_fec fec = fec_of(samples[i].text);

		for (size_t byte = 1; byte < sizeof(fec); byte++) {
			struct lsping_fec other = fec;

			((uint8_t *)&other)[byte] ^= 1;
			assert_int_equal(lsping_fec_hash(&fec) != lsping_fec_hash(&other),
					 byte < lsping_fec_size(&fec));
		}
	}
}

static void test_prefixes_sort_by_address_then_length(void **state)
{
	const char *sorted[] = { "ldp 9.0.0.0/8",   "ldp 10.0.0.0/8", "ldp 10.0.0.0/24",
				 "ldp 10.0.0.1/32", "ldp ::/0",	      "bgp 1.0.0.0/8" };

	for (size_t i = 1; i < array_size(sorted); i++) {
		struct lsping_fec before = fec_of(sorted[i - 1]), after = fec_of(sorted[i]);

		assert_true(lsping_fec_cmp(&before, &after) < 0);
	}
}

static void test_what_routers_send(void **state)
{
	/* Lengths that count the padding. */
	assert_decodes("0001 0008 c0000204 20 000000", "ldp 192.0.2.4/32");
	assert_decodes("0002 0014 " DB8("04") "80 000000", "ldp 2001:db8::4/128");
	/* Host bits, and bits that must be zero. */
	assert_decodes("0001 0005 c00002ff 19 ffffff", "ldp 192.0.2.128/25");
	assert_decodes("0010 0004 00002fff", "nil-fec 2");
	assert_decodes("0003 0014 c0000204 ffff 0001 00000000 c0000202 ffff 0007",
		       "rsvp 192.0.2.4 tunnel-id 1 sender 192.0.2.2 lsp-id 7");
	/* The length from before RFC 8690, an unknown IGP, and OSPFv2 meaning OSPFv3. */
	assert_decodes("0022 0006 c0000204 20 02 0000", "sr 192.0.2.4/32 igp isis");
	assert_decodes("0022 0008 c0000204 20 63 0000", "sr 192.0.2.4/32");
	assert_decodes("0023 0014 " DB8("04") "80 01 0000", "sr 2001:db8::4/128");
}

static void test_bad_lengths_are_refused(void **state)
{
	const char *bad[] = {
		"0001 0004 c0000204",
		"0001 0006 c0000204 20 000000",
		"0001 000c c0000204 20 000000 00000000",
		"0001 0005 c0000204 21 000000",
		"0002 0011 " DB8("04") "81 000000",
		"0010 0000",
		"000b 0010 c0000201 c0000204 0005 01 ff 0000 0000",
		"0024 0014 04 02 0000 0a001702 0a001703 c0000202 c0000203",
		"0024 0000",
	};
	struct lsping_fec fec;

	for (size_t i = 0; i < array_size(bad); i++)
		assert_false(decode_fec(bad[i], &fec));
}

static void test_what_we_cannot_read_is_kept_whole(void **state)
{
	struct lsping_fec fec;

	assert_true(decode_fec("0011 0003 abcdef 00", &fec));
	assert_fec(&fec, "unknown abcdef type 17");
	assert_true(decode_fec("0024 0004 09 00 0000", &fec));
	assert_fec(&fec, "unknown 09000000 type 36");
	/* A FEC 129 with 48 bytes of identifiers. */
	assert_true(decode_fec("000b 0040 c0000201 c0000204 0005 0110 " DB8("01") "0210 " DB8(
				       "02") "0210 " DB8("03"),
			       &fec));
	assert_int_equal(fec.kind, LSPING_FEC_OPAQUE);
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
		cmocka_unit_test(test_each_kind_both_ways),
		cmocka_unit_test(test_different_fecs_differ),
		cmocka_unit_test(test_hash_covers_every_significant_byte),
		cmocka_unit_test(test_prefixes_sort_by_address_then_length),
		cmocka_unit_test(test_what_routers_send),
		cmocka_unit_test(test_bad_lengths_are_refused),
		cmocka_unit_test(test_what_we_cannot_read_is_kept_whole),
		cmocka_unit_test(test_text_is_forgiving),
		cmocka_unit_test(test_bad_text_gets_its_reason),
		cmocka_unit_test(test_route_distinguishers),
		cmocka_unit_test(test_label_protocols),
		cmocka_unit_test(test_stack_is_top_first_and_counts_from_the_bottom),
	};

	return cmocka_run_group_tests(tests, NULL, release_bytes);
}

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

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_each_kind_both_ways),
		cmocka_unit_test(test_different_fecs_differ),
		cmocka_unit_test(test_hash_covers_every_significant_byte),
		cmocka_unit_test(test_what_routers_send),
		cmocka_unit_test(test_bad_lengths_are_refused),
		cmocka_unit_test(test_what_we_cannot_read_is_kept_whole),
	};

	return cmocka_run_group_tests(tests, NULL, release_bytes);
}

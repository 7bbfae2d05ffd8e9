// SPDX-License-Identifier: GPL-2.0-or-later
/* Labels, channel header, IP and UDP, against bytes worked out from the RFCs. */
#include <zebra.h>

#include "lib/codec/lsping_frame.h"
#include "tests/unit/codec/wire.h"

#define LABELS	     "00013aff 00015101 "
#define UDP_V4	     "c001 0daf 000b 564e abcdef "
#define UDP_V6	     "c001 0daf 000b ea95 abcdef "
#define IPV4_ALERT   "46 b8 0023 0000 4000 01 11 a303 c0000201 7f000009 94040000 "
#define IPV4_PLAIN   "45 b8 001f 0000 4000 01 11 380c c0000201 7f000009 "
#define ADDRESSES_V6 DB8("01") "00000000 00000000 0000ffff 7f000009 "
#define IPV6_ALERT   "6b800000 0013 00 01 " ADDRESSES_V6 "11 00 05 02 0045 01 00 "
#define IPV6_PLAIN   "6b800000 000b 11 01 " ADDRESSES_V6

static struct lsping_frame parsed;

static struct lsping_frame sample(int family, bool router_alert)
{
	return (struct lsping_frame){
		.router_alert = router_alert,
		.ip_ttl = 1,
		.tos = 0xb8,
		.source = address_of(family == AF_INET ? "192.0.2.1" : "2001:db8::1"),
		.destination = lsping_destination_address(family, 0x7f000009),
		.source_port = 49153,
		.destination_port = LSPING_PORT,
		.payload = hex("abcdef").data,
		.payload_length = 3,
		.labels = { 2,
			    { { .label = 19, .tc = 5, .ttl = 255 }, { .label = 21, .ttl = 1 } } },
	};
}

static enum lsping_frame_status parse(uint16_t ethertype, const char *text, unsigned int options)
{
	struct bytes wire = hex(text);

	return lsping_frame_parse(&parsed, ethertype, wire.data, wire.length, options);
}

static void assert_frame(const struct lsping_frame *frame, uint16_t ethertype, const char *text)
{
	uint8_t buf[128];

	assert_bytes(buf, lsping_frame_build(frame, buf, sizeof(buf)), hex(text));
	assert_int_equal(lsping_frame_ethertype(frame), ethertype);
	assert_int_equal(lsping_frame_build(frame, buf, hex(text).length - 1), 0);

	assert_int_equal(parse(ethertype, text, 0), LSPING_FRAME_OK);
	assert_int_equal(parsed.router_alert, frame->router_alert);
	assert_bytes(buf, lsping_frame_build(&parsed, buf, sizeof(buf)), hex(text));
}

static void test_both_families_with_and_without_router_alert(void **state)
{
	struct lsping_frame frame = sample(AF_INET, true);

	assert_frame(&frame, 0x8847, LABELS IPV4_ALERT UDP_V4);
	frame = sample(AF_INET, false);
	assert_frame(&frame, 0x8847, LABELS IPV4_PLAIN UDP_V4);
	frame = sample(AF_INET6, true);
	assert_frame(&frame, 0x8847, LABELS IPV6_ALERT UDP_V6);
	frame = sample(AF_INET6, false);
	assert_frame(&frame, 0x8847, LABELS IPV6_PLAIN UDP_V6);
}

static void test_channel_header(void **state)
{
	struct lsping_frame frame = sample(AF_INET, false);

	frame.ach = true;
	assert_frame(&frame, 0x8847, LABELS "10000021" IPV4_PLAIN UDP_V4);
	frame = sample(AF_INET6, false);
	frame.ach = true;
	assert_frame(&frame, 0x8847, LABELS "10000057" IPV6_PLAIN UDP_V6);
}

static void test_implicit_nulls_are_left_out(void **state)
{
	struct lsping_frame frame = sample(AF_INET6, false);

	frame.labels.entry[1].label = LSPING_LABEL_IMPLICIT_NULL;
	assert_frame(&frame, 0x8847, "00013bff" IPV6_PLAIN UDP_V6);
	frame.labels.entry[0].label = LSPING_LABEL_IMPLICIT_NULL;
	assert_frame(&frame, 0x86dd, IPV6_PLAIN UDP_V6);
}

static void test_payload_may_lie_in_the_buffer(void **state)
{
	struct lsping_frame frame = sample(AF_INET, true);
	uint8_t buf[64] = { 0xab, 0xcd, 0xef };

	frame.payload = buf;
	assert_bytes(buf, lsping_frame_build(&frame, buf, sizeof(buf)),
		     hex(LABELS IPV4_ALERT UDP_V4));
	frame.source = address_of("2001:db8::1");
	assert_int_equal(lsping_frame_build(&frame, buf, sizeof(buf)), 0);
}

static void test_link_padding_is_no_payload(void **state)
{
	assert_int_equal(parse(0x0800, IPV4_PLAIN UDP_V4 "ffffffff", 0), LSPING_FRAME_OK);
	assert_int_equal(parsed.payload_length, 3);
}

static void test_checksums(void **state)
{
	const char *damaged = IPV4_PLAIN "c001 0daf 000b 564e abcdee";

	assert_int_equal(parse(0x0800, damaged, 0), LSPING_FRAME_BAD_CHECKSUM);
	assert_int_equal(parse(0x0800, damaged, LSPING_FRAME_TRUST_CHECKSUM), LSPING_FRAME_OK);
	assert_int_equal(parse(0x0800, IPV4_PLAIN "c001 0daf 000b 0000 abcdef", 0),
			 LSPING_FRAME_OK);
	assert_int_equal(parse(0x86dd, IPV6_PLAIN "c001 0daf 000b 0000 abcdef", 0),
			 LSPING_FRAME_BAD_CHECKSUM);
	assert_int_equal(
		parse(0x0800, "45 b8 001f 0000 4000 02 11 380c c0000201 7f000009" UDP_V4, 0),
		LSPING_FRAME_BAD_CHECKSUM);
}

static void test_other_traffic(void **state)
{
	const char *others[] = {
		LABELS "45 00 0014 0000 0000 40 06 0000 c0000201 7f000009",
		LABELS "45 00 001f 0000 2000 01 11 0000 c0000201 7f000009" UDP_V4,
		LABELS "00000000" IPV4_PLAIN UDP_V4,
		LABELS "10000007 20400318",
		LABELS "60000000 0000 3a 01 " ADDRESSES_V6,
	};

	for (size_t i = 0; i < array_size(others); i++)
		assert_int_equal(parse(0x8847, others[i], 0), LSPING_FRAME_NOT_UDP);
}

static void test_cut_short_only_in_a_quotation(void **state)
{
	const struct bytes wires[] = { hex(LABELS IPV4_ALERT UDP_V4),
				       hex(LABELS IPV6_ALERT UDP_V6) };

	for (size_t i = 0; i < array_size(wires); i++) {
		for (size_t length = 0; length < wires[i].length; length++) {
			const uint8_t *data = wires[i].data;

			assert_int_not_equal(lsping_frame_parse(&parsed, 0x8847, data, length, 0),
					     LSPING_FRAME_OK);
			assert_int_equal(lsping_frame_parse(&parsed, 0x8847, data, length,
							    LSPING_FRAME_QUOTED) ==
						 LSPING_FRAME_OK,
					 length >= wires[i].length - 3);
		}
	}
}

static void test_label_limit(void **state)
{
	struct bytes wire = hex_repeated("", "00013001", LSPING_MAX_LABELS + 1);

	assert_int_equal(lsping_frame_parse(&parsed, 0x8847, wire.data, wire.length, 0),
			 LSPING_FRAME_TOO_MANY_LABELS);
}

static void test_destinations(void **state)
{
	const char *good[] = { "127.0.0.1", "127.255.255.255", "::ffff:127.1.2.3", "::1" };
	const char *bad[] = { "128.0.0.1", "::ffff:10.0.0.1", "::127.0.0.1", "2001:db8::7f00:1" };

	for (size_t i = 0; i < array_size(good); i++) {
		struct ipaddr inside = address_of(good[i]), outside = address_of(bad[i]);

		assert_true(lsping_destination_is_loopback(&inside));
		assert_false(lsping_destination_is_loopback(&outside));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_both_families_with_and_without_router_alert),
		cmocka_unit_test(test_channel_header),
		cmocka_unit_test(test_implicit_nulls_are_left_out),
		cmocka_unit_test(test_payload_may_lie_in_the_buffer),
		cmocka_unit_test(test_link_padding_is_no_payload),
		cmocka_unit_test(test_checksums),
		cmocka_unit_test(test_other_traffic),
		cmocka_unit_test(test_cut_short_only_in_a_quotation),
		cmocka_unit_test(test_label_limit),
		cmocka_unit_test(test_destinations),
	};

	return cmocka_run_group_tests(tests, NULL, release_bytes);
}

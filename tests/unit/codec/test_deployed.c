// SPDX-License-Identifier: GPL-2.0-or-later
/* Whole frames, written out here, with the habits that deployed routers have and we do not. */
#include <zebra.h>

#include "lib/codec/lsping_frame.h"
#include "tests/unit/codec/wire.h"

/* 1,700,000,000.25 s after 1970: as Unix seconds and microseconds, and in NTP's format. */
#define UNIX_TIME "6553f100 0003d090 "
#define NTP_TIME  "e8fe6f80 40000000 "
#define NO_TIME	  "00000000 00000000 "

/* Label 70000, IP TTL 64, no Router Alert, sender's handle 0. */
#define PLAIN_REQUEST                                      \
	"111701ff "                                        \
	"4500 004c 0101 0000 4011 389e c0000201 7f000001 " \
	"c351 0daf 0038 e370 "                             \
	"0001 0000 01 02 00 00 00000000 00000007 " UNIX_TIME NO_TIME TARGET

/* From the address of a link, with TOS 0xc0, and code 3 with subcode 0. */
#define PLAIN_REPLY                                        \
	"45c0 003c 0202 0000 fd11 cce9 0a002204 c0000201 " \
	"0daf c351 0028 e9d5 "                             \
	"0001 0000 02 02 03 00 00000000 00000007 " UNIX_TIME "6553f100 0003d478"

/*
 * IP TTL 255 and source port 3503. A vendor's TLV comes first, the LDP FEC's length counts its
 * padding, and a Nil FEC stands for the explicit null that is the only label left.
 */
#define VENDOR_REQUEST(checksum)                                                          \
	"000001fe "                                                                       \
	"4500 005c 0303 0000 ff11 778b c0000201 7f000001 "                                \
	"0daf 0daf 0048 " checksum " "                                                    \
	"0001 0000 01 02 00 00 0000abcd 00000001 " NTP_TIME NO_TIME "fc00 0004 00007ed9 " \
	"0001 0014 0001 0008 c0000204 20 000000 0010 0004 00000000"

/* A TCP acknowledgement of an LDP session, under label 70000. */
#define LDP_SESSION                                        \
	"11170dff "                                        \
	"45c0 0028 0404 0000 4006 f206 c0000201 c0000204 " \
	"c352 0286 00000001 00000001 5010 1000 0000 0000"

static struct lsping_frame frame;

static enum lsping_frame_status parse(uint16_t ethertype, const char *text, unsigned int options)
{
	struct bytes wire = hex(text);

	return lsping_frame_parse(&frame, ethertype, wire.data, wire.length, options);
}

static const struct lsping_msg *receive(uint16_t ethertype, const char *text, unsigned int options)
{
	assert_int_equal(parse(ethertype, text, options), LSPING_FRAME_OK);
	return decode((struct bytes){ frame.payload, frame.payload_length }, LSPING_DECODE_OK);
}

static void test_request_without_router_alert_or_handle(void **state)
{
	const struct lsping_msg *msg = receive(LSPING_ETHERTYPE_MPLS, PLAIN_REQUEST, 0);
	uint8_t buf[64];

	assert_int_equal(frame.labels.count, 1);
	assert_int_equal(frame.labels.entry[0].label, 70000);
	assert_int_equal(frame.ip_ttl, 64);
	assert_false(frame.router_alert);
	assert_address(&frame.destination, "127.0.0.1");
	assert_int_equal(msg->header.type, LSPING_MSG_REQUEST);
	assert_int_equal(msg->header.handle, 0);
	assert_int_equal(msg->header.sequence, 7);
	assert_fec(&msg->target.fec[0], "ldp 192.0.2.4/32");
	assert_bytes(buf, lsping_msg_encode(msg, buf, sizeof(buf)),
		     (struct bytes){ frame.payload, frame.payload_length });
}

static void test_our_reply_copies_a_unix_timestamp(void **state)
{
	static struct lsping_msg reply;
	uint8_t buf[64];

	lsping_msg_init_reply(&reply, &receive(LSPING_ETHERTYPE_MPLS, PLAIN_REQUEST, 0)->header);
	assert_bytes(buf, lsping_msg_encode(&reply, buf, sizeof(buf)),
		     hex("0001 0000 02 02 00 00 00000000 00000007 " UNIX_TIME NO_TIME));
}

static void test_reply_from_a_link_address_with_subcode_0(void **state)
{
	const struct lsping_msg *msg = receive(LSPING_ETHERTYPE_IPV4, PLAIN_REPLY, 0);

	assert_address(&frame.source, "10.0.34.4");
	assert_int_equal(frame.tos, 0xc0);
	assert_int_equal(frame.destination_port, 50001);
	assert_int_equal(msg->header.type, LSPING_MSG_REPLY);
	assert_int_equal(msg->header.return_code, LSPING_RC_EGRESS);
	assert_int_equal(msg->header.return_subcode, 0);
	assert_int_equal(msg->header.sequence, 7);
	assert_int_equal(msg->header.sent, (uint64_t)1700000000 << 32 | 250000);
	assert_int_equal(msg->header.received, (uint64_t)1700000000 << 32 | 251000);
}

static void test_request_from_port_3503_with_a_vendor_tlv(void **state)
{
	const struct lsping_msg *msg = receive(LSPING_ETHERTYPE_MPLS, VENDOR_REQUEST("0097"), 0);
	const struct timespec sent = { 1700000000, 250000000 };

	assert_int_equal(frame.ip_ttl, 255);
	assert_int_equal(frame.source_port, LSPING_PORT);
	assert_int_equal(msg->header.sent, lsping_timestamp(&sent));
	assert_int_equal(msg->ignored.count, 1);
	assert_int_equal(msg->ignored.tlv[0].type, 64512);
	assert_int_equal(msg->target.count, 2);
	assert_fec(&msg->target.fec[0], "ldp 192.0.2.4/32");
	assert_fec(&msg->target.fec[1], "nil-fec 0");
}

/* As a packet looks before the sender's card has filled its checksum in. */
static void test_wrong_udp_checksum_passes_only_if_trusted(void **state)
{
	const struct lsping_msg *msg;

	assert_int_equal(parse(LSPING_ETHERTYPE_MPLS, VENDOR_REQUEST("415c"), 0),
			 LSPING_FRAME_BAD_CHECKSUM);
	msg = receive(LSPING_ETHERTYPE_MPLS, VENDOR_REQUEST("415c"), LSPING_FRAME_TRUST_CHECKSUM);
	assert_int_equal(msg->header.handle, 0xabcd);
}

/* Label 70000 and the GAL, then channel type 0x25: RFC 6426 3.3. */
#define NON_IP_REPLY \
	"111700ff 0000d101 10000025 0001 0000 02 04 03 01 00000009 00000007 " NTP_TIME NTP_TIME

static void test_reply_without_ip(void **state)
{
	const char *text = NON_IP_REPLY "000d 0008 00000005 c0000204";
	const struct lsping_msg *msg = receive(LSPING_ETHERTYPE_MPLS, text, 0);
	uint8_t buf[64];

	assert_true(frame.non_ip);
	assert_address(&frame.source, "192.0.2.4");
	assert_int_equal(msg->source_id.global_id, 5);
	assert_bytes(buf, lsping_frame_build(&frame, buf, sizeof(buf)), hex(text));

	/* Ethernet pads it to 46 bytes. */
	msg = receive(LSPING_ETHERTYPE_MPLS, NON_IP_REPLY "0000", 0);
	assert_int_equal(msg->header.return_code, LSPING_RC_EGRESS);
	assert_true(IS_IPADDR_NONE(&frame.source));
}

static void test_other_traffic_on_the_lsp_is_passed_over(void **state)
{
	assert_int_equal(parse(LSPING_ETHERTYPE_MPLS, LDP_SESSION, 0), LSPING_FRAME_NOT_UDP);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_request_without_router_alert_or_handle),
		cmocka_unit_test(test_our_reply_copies_a_unix_timestamp),
		cmocka_unit_test(test_reply_from_a_link_address_with_subcode_0),
		cmocka_unit_test(test_request_from_port_3503_with_a_vendor_tlv),
		cmocka_unit_test(test_wrong_udp_checksum_passes_only_if_trusted),
		cmocka_unit_test(test_reply_without_ip),
		cmocka_unit_test(test_other_traffic_on_the_lsp_is_passed_over),
	};

	return cmocka_run_group_tests(tests, NULL, release_bytes);
}

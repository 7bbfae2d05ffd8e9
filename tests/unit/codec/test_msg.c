// SPDX-License-Identifier: GPL-2.0-or-later
/* Headers and TLVs, against bytes worked out from the RFCs. */
#include <zebra.h>

#include "tests/unit/codec/wire.h"

#define UNKNOWN_TLV "0063 0003 aabbcc 00 "

static struct lsping_msg built;

static void test_header(void **state)
{
	const struct lsping_header *header =
		&round_trip(
			 "0001 0005 02 03 0b 02 01020304 05060708 1112131415161718 2122232425262728")
			 ->header;

	assert_int_equal(header->flags, LSPING_FLAG_VALIDATE | LSPING_FLAG_REVERSE);
	assert_int_equal(header->type, LSPING_MSG_REPLY);
	assert_int_equal(header->reply_mode, LSPING_REPLY_UDP_ALERT);
	assert_int_equal(header->return_code, LSPING_RC_NO_LABEL_ENTRY);
	assert_int_equal(header->return_subcode, 2);
	assert_int_equal(header->handle, 0x01020304);
	assert_int_equal(header->sequence, 0x05060708);
	assert_int_equal(header->sent, 0x1112131415161718);
	assert_int_equal(header->received, 0x2122232425262728);
}

static void test_runt_and_version(void **state)
{
	struct bytes wire = hex("0002 0000 01 02 0000 00000011 00000022 " DB8("00"));

	assert_int_equal(decode(wire, LSPING_DECODE_MALFORMED)->header.handle, 0x11);
	wire.length--;
	decode(wire, LSPING_DECODE_RUNT);
}

static void test_reply_copies_only_what_it_should(void **state)
{
	uint8_t buf[64];

	lsping_msg_init_reply(&built, &round_trip("0001 0007 01 03 05 06 00000011 00000022 "
						  "1112131415161718 2122232425262728 " TARGET)
					       ->header);
	assert_bytes(
		buf, lsping_msg_encode(&built, buf, sizeof(buf)),
		hex("0001 0000 02 03 00 00 00000011 00000022 1112131415161718 0000000000000000"));
	assert_int_equal(lsping_msg_encode(&built, buf, LSPING_HEADER_LEN - 1), 0);
}

static void test_timestamp_is_ntp(void **state)
{
	const struct timespec epoch = { 0, 500000000 }, next_era = { 2085978497, 0 };

	assert_int_equal(lsping_timestamp(&epoch), 0x83aa7e8080000000);
	assert_int_equal(lsping_timestamp(&next_era), 0x0000000100000000);
}

/* The example in RFC 8029 3: the parent's length includes its sub-TLVs' padding. */
static void test_stack_of_two(void **state)
{
	const struct lsping_msg *msg =
		round_trip(REQUEST "0001 0020 0001 0005 c0000201 20 000000"
				   "0006 000d 0000fde800000001 cb007100 18 000000");

	assert_int_equal(msg->target.count, 2);
	assert_fec(&msg->target.fec[0], "ldp 192.0.2.1/32");
	assert_fec(&msg->target.fec[1], "vpn 203.0.113.0/24 rd 65000:1");
}

static void test_what_routers_send(void **state)
{
	const struct lsping_msg *msg =
		decode(hex(REQUEST "fc00 000c 00000009 00010004 00000004"
				   "0001 0014 0001 0008 c0000204 20000000 0010 0004 00000000"),
		       LSPING_DECODE_OK);

	assert_int_equal(msg->ignored.count, 1);
	assert_int_equal(msg->ignored.tlv[0].type, 64512);
	assert_fec(&msg->target.fec[0], "ldp 192.0.2.4/32");
	assert_fec(&msg->target.fec[1], "nil-fec 0");

	/* A last sub-TLV, and a last TLV, without padding. */
	msg = decode(hex(REQUEST "0001 0009 0001 0005 c0000204 20"), LSPING_DECODE_OK);
	assert_fec(&msg->target.fec[0], "ldp 192.0.2.4/32");
}

static void test_single_values(void **state)
{
	const struct lsping_msg *msg = round_trip(
		REPLY "0004 0004 00000002  0005 0004 00000a4c  000a 0004 b8000000"
		      "0016 0004 a0000000  000d 0008 00000007 c0000201"
		      "000e 0008 00000008 c0000204  0010 000c 000c 0005 c0000201 20000000");

	assert_int_equal(msg->capability, LSPING_CAP_UPSTREAM_LAG);
	assert_int_equal(msg->vendor, 2636);
	assert_int_equal(msg->reply_tos, 0xb8);
	assert_int_equal(msg->reply_tc, 5);
	assert_int_equal(msg->source_id.global_id, 7);
	assert_int_equal(ntohl(msg->destination_id.node_id.s_addr), 0xc0000204);
	assert_fec(&msg->reverse.fec[0], "bgp 192.0.2.1/32");
}

static void test_pad_gives_any_size(void **state)
{
	const uint8_t pattern[] = { 0xab, 0xcd };
	uint8_t buf[128];

	built = *round_trip(REQUEST TARGET);
	built.pad = (struct lsping_pad){ LSPING_PAD_COPY, 0, pattern, sizeof(pattern) };
	for (size_t size = 0; size <= sizeof(buf); size++) {
		bool possible = size == 48 || size > 52;

		assert_int_equal(lsping_msg_pad_to(&built, size), possible);
		assert_int_equal(lsping_msg_encode(&built, buf, sizeof(buf)),
				 possible ? size : 48);
	}
	assert_true(lsping_msg_pad_to(&built, 60));
	assert_bytes(buf, lsping_msg_encode(&built, buf, sizeof(buf)),
		     hex(REQUEST TARGET "0003 0008 02 abcdabcdabcdab"));
	assert_int_equal(round_trip(REQUEST TARGET "0003 0001 01")->pad.action, LSPING_PAD_DROP);
	assert_int_equal(decode(hex(REQUEST "0003 0002 02 ff 0000" TARGET), 0)->pad.length, 2);
}

static void test_unknown_mandatory_tlvs_come_back(void **state)
{
	const struct lsping_msg *request =
		decode(hex(REQUEST UNKNOWN_TLV TARGET "8063 0000 7fff 0000"),
		       LSPING_DECODE_NOT_UNDERSTOOD);
	uint8_t buf[128];

	assert_int_equal(request->target.count, 1);
	lsping_msg_init_reply(&built, &request->header);
	built.header.return_code = 8;
	built.header.return_subcode = 1;
	built.errored = request->not_understood;
	assert_bytes(buf, lsping_msg_encode(&built, buf, sizeof(buf)),
		     hex(REPLY "0009 000c" UNKNOWN_TLV "7fff 0000"));
	assert_int_equal(round_trip(REPLY "0009 0008" UNKNOWN_TLV)->errored.tlv[0].type, 99);
}

/* RFC 9041 3.1 */
static void test_unknown_sub_tlvs_split_at_32768(void **state)
{
	const struct lsping_msg *msg =
		decode(hex(REQUEST "0001 0008 7fff 0004 01020304"), LSPING_DECODE_NOT_UNDERSTOOD);

	assert_int_equal(msg->not_understood.tlv[0].type, LSPING_TLV_TARGET);
	assert_int_equal(msg->not_understood.tlv[0].length, 8);
	msg = decode(hex(REQUEST "0001 0010 8000 0004 01020304 0010 0004 00000000"), 0);
	assert_int_equal(msg->target.count, 1);
}

static void test_malformed_messages_get_their_reason(void **state)
{
	assert_refused(REQUEST, "the request has no Target FEC Stack");
	assert_refused(REQUEST "0001 0000", "the request has no Target FEC Stack");
	assert_refused(REQUEST TARGET TARGET, "the Target FEC Stack TLV is repeated");
	assert_refused(REQUEST TARGET "00", "a TLV runs past the end of the message");
	assert_refused(REQUEST "0001 0010 0010 0004 00000000",
		       "a TLV runs past the end of the message");
	assert_refused(REQUEST "0001 0008 0001 0005 c0000204",
		       "a sub-TLV runs past the end of its TLV");
	assert_refused(REQUEST TARGET "0003 0000", "the Pad TLV has the wrong length");
	assert_refused(REQUEST TARGET "000a 0008 00000000 00000000",
		       "the Reply TOS TLV has the wrong length");
	assert_refused(REQUEST UNKNOWN_TLV TARGET "0005 0002 0009 0000",
		       "the Vendor Enterprise Number TLV has the wrong length");
	assert_refused(PROXY_REQUEST TARGET, "the proxy request has no parameters");
}

static void test_limits(void **state)
{
	const char *nil = "0010 0004 00000000", *vendor = "0005 0004 00000009";

	decode(hex_repeated(REQUEST "0001 0080", nil, 16), LSPING_DECODE_OK);
	decode(hex_repeated(REQUEST "0001 0088", nil, 17), LSPING_DECODE_TOO_MANY_FECS);
	decode(hex_repeated(REPLY, vendor, 128), LSPING_DECODE_OK);
	decode(hex_repeated(REPLY, vendor, 129), LSPING_DECODE_TOO_MANY_TLVS);
	decode(hex_repeated(REPLY "0001 0204", "8000 0000", 129), LSPING_DECODE_TOO_MANY_TLVS);
	decode(hex_repeated(REPLY, "0063 0000", 17), LSPING_DECODE_TOO_MANY_TLVS);
	decode(hex_repeated(REPLY, "0015 0004 00000001", 9), LSPING_DECODE_TOO_MANY_TLVS);
	decode(hex_repeated(REPLY, "001a 0004 00000000", 17), LSPING_DECODE_TOO_MANY_TLVS);
	decode(hex_repeated(REPLY "0007 0050 01000000 c0000202 0a000c02", "00010001", 17),
	       LSPING_DECODE_TOO_MANY_LABELS);
}

static void test_interface_and_label_stack(void **state)
{
	const struct lsping_incoming *incoming =
		&round_trip(REPLY "0007 0014 01000000 c0000202 0a000c02 00013a01 000141ff")
			 ->incoming;

	assert_false(incoming->detailed);
	assert_address(&incoming->link.address, "192.0.2.2");
	assert_address(&incoming->link.interface, "10.0.12.2");
	assert_int_equal(incoming->labels.count, 2);
	assert_int_equal(incoming->labels.entry[0].label, 19);
	assert_int_equal(incoming->labels.entry[0].tc, 5);
	assert_int_equal(incoming->labels.entry[1].ttl, 255);

	incoming = &round_trip(REPLY "0007 0018 04000000 " DB8("02") "00000009")->incoming;
	assert_int_equal(incoming->link.ifindex, 9);
	incoming = &round_trip(REPLY "0007 0024 03000000 " DB8("02") DB8("12"))->incoming;
	assert_address(&incoming->link.interface, "2001:db8::12");
}

#define DETAILED \
	"0006 0020 01000000 c0000202 0a000c02 0001 0004 00013101 0002 0008 00010000 00000007"

static void test_detailed_interface_and_label_stack(void **state)
{
	const struct lsping_incoming *incoming = &round_trip(REPLY DETAILED)->incoming;

	assert_true(incoming->detailed && incoming->has_index && incoming->is_member);
	assert_int_equal(incoming->index, 7);
	assert_int_equal(incoming->labels.entry[0].label, 19);

	incoming =
		&decode(hex(REPLY DETAILED "0007 000c 01000000 c0000202 0a000c02"), 0)->incoming;
	assert_true(incoming->is_member);
}

static unsigned int path_problem(const char *tlv)
{
	return decode(hex_repeated(REQUEST TARGET, tlv, 1), LSPING_DECODE_OK)
		->reply_path[0]
		.error_code;
}

static void test_reply_path(void **state)
{
	const struct lsping_msg *msg =
		round_trip(REPLY "0015 0004 0000 0002"
				 "0015 0010 0003 0000 0001 0005 c0000201 20000000");

	assert_int_equal(msg->reply_path_count, 2);
	assert_int_equal(msg->reply_path[0].flags, LSPING_PATH_ALTERNATIVE);
	assert_int_equal(msg->reply_path[1].code, LSPING_PATH_CODE_USED);
	assert_fec(&msg->reply_path[1].fecs.fec[0], "ldp 192.0.2.1/32");

	assert_int_equal(path_problem("0015 0004 0000 0003"), 1);
	assert_int_equal(path_problem("0015 0002 0000 0000"), 1);
	assert_int_equal(path_problem("0015 0008 0000 0000 0001 0000"), 1);
	assert_int_equal(
		path_problem("0015 0018 0000 0000 001a 0010 c0000204 0003 0003 00000000 c0000202"),
		1);
	assert_int_equal(path_problem("0015 0008 0000 0000 0063 0000"), 2);
	assert_int_equal(path_problem("0015 0008 0000 0001 0063 0000"), 0);
}

static void test_reply_order_with_and_without_padding(void **state)
{
	const char *forms[] = {
		REQUEST TARGET "8002 0003 050402 00",
		REQUEST TARGET "8002 0003 050402",
		REQUEST "8002 0003 050402 00" TARGET,
		REQUEST "8002 0003 050402" TARGET,
	};

	for (size_t i = 0; i < array_size(forms); i++) {
		const struct lsping_msg *msg = decode(hex(forms[i]), LSPING_DECODE_OK);

		assert_bytes(msg->reply_order.mode, msg->reply_order.count, hex("050402"));
		assert_int_equal(msg->target.count, 1);
	}
	round_trip(REQUEST TARGET "0003 0004 01000000 8002 0002 0502 0000");
	round_trip(REQUEST TARGET "8002 0002 0502 0000 0003 0003 010000");
	assert_int_equal(
		decode(hex(REPLY "8002 0001 02000000 8002 0001 03"), 0)->reply_order.count, 0);
}

static void assert_order(const char *modes, unsigned int paths, const char *rule)
{
	struct bytes wire = hex(modes);
	struct lsping_reply_order order = { .count = wire.length };
	const char *error_code;

	memcpy(order.mode, wire.data, wire.length);
	error_code = lsping_reply_order_check(&order, paths);
	if (rule)
		assert_true(error_code && strstr(error_code, rule));
	else
		assert_null(error_code);
}

static void test_reply_order_rules(void **state)
{
	assert_order("05 02", 0, NULL);
	assert_order("04 05 05 02", 2, NULL);
	assert_order("05 05 05", 2, NULL);
	assert_order("", 0, "rule 6");
	assert_order("02 05 02", 1, "rule 7");
	assert_order("05 05 02", 0, "rule 8");
	assert_order("05 05 05", 1, "rule 8");
	assert_order("02 01", 0, "rule 9");
}

static void test_proxy_request(void **state)
{
	const struct lsping_msg *msg =
		round_trip(PROXY_REQUEST TARGET
			   "0017 003c 01 02 0008 ff 2e c001 0001 05dc 7f000009"
			   "0001 000c 01000000 c0000203 0a001703  0001 0008 06000000 0a001703"
			   "0001 000c 02000000 c0000203 00000005"
			   "0018 0014 03000000 " DB8("01"));
	const struct lsping_proxy_params *params = &msg->proxy;

	assert_int_equal(params->reply_mode, 2);
	assert_int_equal(params->proxy_flags, LSPING_PROXY_EXPLICIT_DSCP);
	assert_int_equal(params->ttl, 255);
	assert_int_equal(params->dscp, 46);
	assert_int_equal(params->source_port, 49153);
	assert_int_equal(params->global_flags, LSPING_FLAG_VALIDATE);
	assert_int_equal(params->payload_size, 1500);
	assert_address(&params->destination, "127.0.0.9");
	assert_int_equal(params->nexthop_count, 3);
	assert_address(&params->nexthop[0].interface, "10.0.23.3");
	assert_address(&params->nexthop[1].address, "10.0.23.3");
	assert_int_equal(params->nexthop[2].ifindex, 5);
	assert_address(&msg->reply_to, "2001:db8::1");

	lsping_msg_init_reply(&built, &msg->header);
	assert_int_equal(built.header.type, 4);
}

static void test_proxy_neighbors(void **state)
{
	const struct lsping_msg *msg = round_trip(REPLY "0019 000c 01 01 0000 c0000201 c0000202"
							"001a 0014 03 00 0000 " DB8("03"));

	assert_address(&msg->upstream.remote, "192.0.2.1");
	assert_address(&msg->upstream.local, "192.0.2.2");
	assert_address(&msg->downstream[0].remote, "2001:db8::3");
	assert_true(IS_IPADDR_NONE(&msg->downstream[0].local));
	assert_refused(REPLY "0019 0004 02 00 0000", "a neighbor has an unknown address type");
}

static void test_result_letters(void **state)
{
	char letters[17] = "";

	for (unsigned int code = 0; code < 16; code++)
		letters[code] = lsping_return_code_letter(code);
	assert_string_equal(letters, "xMm!FDIXLBfNPpdl");
	assert_string_equal(lsping_return_code_name(255), "unknown return code");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_header),
		cmocka_unit_test(test_runt_and_version),
		cmocka_unit_test(test_reply_copies_only_what_it_should),
		cmocka_unit_test(test_timestamp_is_ntp),
		cmocka_unit_test(test_stack_of_two),
		cmocka_unit_test(test_what_routers_send),
		cmocka_unit_test(test_single_values),
		cmocka_unit_test(test_pad_gives_any_size),
		cmocka_unit_test(test_unknown_mandatory_tlvs_come_back),
		cmocka_unit_test(test_unknown_sub_tlvs_split_at_32768),
		cmocka_unit_test(test_malformed_messages_get_their_reason),
		cmocka_unit_test(test_limits),
		cmocka_unit_test(test_interface_and_label_stack),
		cmocka_unit_test(test_detailed_interface_and_label_stack),
		cmocka_unit_test(test_reply_path),
		cmocka_unit_test(test_reply_order_with_and_without_padding),
		cmocka_unit_test(test_reply_order_rules),
		cmocka_unit_test(test_proxy_request),
		cmocka_unit_test(test_proxy_neighbors),
		cmocka_unit_test(test_result_letters),
	};

	return cmocka_run_group_tests(tests, NULL, release_bytes);
}

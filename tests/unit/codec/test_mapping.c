// SPDX-License-Identifier: GPL-2.0-or-later
/* DDMAPs, DSMAPs and link bundles, against bytes worked out from their documents. */
#include <zebra.h>

#include "tests/unit/codec/wire.h"

/* MTU 1500, IPv4 numbered, no flags, towards 192.0.2.3 at 10.0.23.3. */
#define START	   "05dc 01 00 c0000203 0a001703 "
#define BARE_DDMAP "0014 0010 " START "0000 0000 "
#define BARE_DSMAP "0002 0010 " START "00 00 0000 "

static void test_ddmap(void **state)
{
	const struct lsping_msg *msg =
		round_trip(REPLY "0014 002c 05dc 01 03 c0000203 0a001703 09 02 001c"
				 "0002 0008 00003004 00015b03"
				 "0001 000c 08 0008 00 7f020100 87ff0ffc");
	const struct lsping_mapping *mapping = &msg->mapping[0];

	assert_false(msg->dsmap);
	assert_int_equal(mapping->mtu, 1500);
	assert_int_equal(mapping->flags, LSPING_DS_NON_IP | LSPING_DS_WANT_INCOMING);
	assert_address(&mapping->link.address, "192.0.2.3");
	assert_address(&mapping->link.interface, "10.0.23.3");
	assert_int_equal(mapping->return_code, 9);
	assert_int_equal(mapping->return_subcode, 2);
	assert_int_equal(mapping->labels.count, 2);
	assert_int_equal(mapping->labels.entry[0].label, LSPING_LABEL_IMPLICIT_NULL);
	assert_int_equal(mapping->labels.entry[0].protocol, LSPING_PROTO_RSVP);
	assert_int_equal(mapping->labels.entry[1].label, 21);
	assert_int_equal(mapping->labels.entry[1].tc, 5);
	assert_int_equal(mapping->multipath.type, LSPING_MP_ADDRESS_MASK);
	assert_bytes(mapping->multipath.data, mapping->multipath.length, hex("7f020100 87ff0ffc"));
}

static void test_address_types(void **state)
{
	const struct lsping_msg *msg = round_trip(
		REPLY
		"0014 0010 05dc 02 00 7f000001 00000000 0000 0000"
		"0014 0028 05dc 03 00 " DB8("03") DB8(
			"23") "0000 0000"
			      "0014 001c 05dc 04 00 ff020000000000000000000000000002 00000000 0000 0000"
			      "0014 0010 05dc 05 00 00000006 00000007 0000 0000");
	struct lsping_link_id link = lsping_link_id_unknown(AF_INET6);

	assert_true(lsping_link_id_is_unknown(&msg->mapping[0].link));
	assert_false(lsping_link_id_is_all_routers(&msg->mapping[0].link));
	assert_address(&msg->mapping[1].link.interface, "2001:db8::23");
	assert_true(lsping_link_id_is_all_routers(&msg->mapping[2].link));
	assert_int_equal(msg->mapping[3].link.ingress_ifnum, 6);
	assert_int_equal(msg->mapping[3].link.ifindex, 7);

	assert_int_equal(link.type, 4);
	assert_address(&link.address, "::1");
	link = lsping_link_id_all_routers(AF_INET);
	assert_int_equal(link.type, 2);
	assert_address(&link.address, "224.0.0.2");
}

static void test_mixed_families_are_not_sent(void **state)
{
	struct lsping_msg *msg = round_trip(REPLY BARE_DDMAP);
	uint8_t buf[128];

	msg->mapping[0].link.interface = address_of("2001:db8::23");
	assert_int_equal(lsping_msg_encode(msg, buf, sizeof(buf)), 0);
}

static void test_fec_changes(void **state)
{
	const struct lsping_mapping *mapping =
		round_trip(REPLY
			   "0014 005c " START "0000 004c"
			   "0003 0004 02 00 00 00"
			   "0003 0014 01 01 0c 00 c0000204 000c 0005 c0000206 20000000"
			   "0003 001c 01 02 08 00 " DB8("05") "0010 0004 00000000"
							      "0003 0008 01 00 04 00 0011 0000")
			->mapping;

	assert_int_equal(mapping->change_count, 4);
	assert_int_equal(mapping->change[0].operation, LSPING_FEC_POP);
	assert_int_equal(mapping->change[0].fec.kind, LSPING_FEC_NONE);
	assert_true(IS_IPADDR_NONE(&mapping->change[0].peer));
	assert_int_equal(mapping->change[1].operation, LSPING_FEC_PUSH);
	assert_address(&mapping->change[1].peer, "192.0.2.4");
	assert_fec(&mapping->change[1].fec, "bgp 192.0.2.6/32");
	assert_address(&mapping->change[2].peer, "2001:db8::5");
	assert_int_equal(mapping->change[3].fec.kind, LSPING_FEC_OPAQUE);
}

static void test_fec_length_without_padding(void **state)
{
	const struct lsping_msg *msg =
		decode(hex(REPLY "0014 0024 " START "0000 0014"
				 "0003 000d 01 00 09 00 0001 0005 c0000206 20 000000"),
		       LSPING_DECODE_OK);

	assert_fec(&msg->mapping[0].change[0].fec, "ldp 192.0.2.6/32");
}

/* RFC 8611 figures 2 and 3, in their order, which has the labels last. */
static void test_lag_members(void **state)
{
	const struct lsping_mapping *mapping =
		decode(hex(REPLY "0014 0048 05dc 01 10 c0000203 0a001703 0000 0038"
				 "0004 0004 0000000b  0005 0004 00000015"
				 "0001 0008 02 0004 00 7f000001"
				 "0004 0008 00010000 0000000c  0001 0004 00 0000 00"
				 "0002 0004 00015103"),
		       LSPING_DECODE_OK)
			->mapping;

	assert_int_equal(mapping->flags, LSPING_DS_LAG);
	assert_false(mapping->multipath.present || mapping->has_remote_index);
	assert_int_equal(mapping->member_count, 2);
	assert_int_equal(mapping->member[0].local_index, 11);
	assert_int_equal(mapping->member[0].remote_index, 21);
	assert_int_equal(mapping->member[0].multipath.length, 4);
	assert_int_equal(mapping->member[1].local_index, 12);
	assert_false(mapping->member[1].has_remote_index);
	assert_true(mapping->member[1].multipath.present);
	assert_int_equal(mapping->labels.entry[0].label, 21);

	round_trip(REPLY "0014 0028 " START "0000 0018"
			 "0004 0004 0000000b 0005 0004 00000015 0001 0004 00 0000 00");
	mapping = round_trip(REQUEST TARGET "0014 0020 " START "0000 0010"
					    "0005 0004 00000015 0001 0004 00 0000 00")
			  ->mapping;
	assert_int_equal(mapping->remote_index, 21);
	assert_true(mapping->has_remote_index && mapping->multipath.present);
}

static void test_dsmap_as_routers_send_it(void **state)
{
	const struct lsping_msg *msg = round_trip(
		REPLY "0002 001c " START "08 02 0008 7f000000 a5a5a5a5 00015100" BARE_DSMAP);
	const struct lsping_mapping *mapping = &msg->mapping[0];

	assert_true(msg->dsmap);
	assert_int_equal(msg->mapping_count, 2);
	assert_int_equal(mapping->depth_limit, 2);
	assert_bytes(mapping->multipath.data, mapping->multipath.length, hex("7f000000 a5a5a5a5"));
	assert_int_equal(mapping->labels.entry[0].label, 21);
	assert_int_equal(mapping->labels.entry[0].protocol, LSPING_PROTO_UNKNOWN);
	assert_false(msg->mapping[1].multipath.present);
}

#define DRAFT_BUNDLE "000b 0020 " START "00 00 0000 00000b05 00000000 00000c05 00000001"

static void test_draft_bundle_only_when_asked(void **state)
{
	struct lsping_msg *msg = round_trip(REPLY BARE_DSMAP BARE_DSMAP DRAFT_BUNDLE);
	struct bytes wire = hex(REPLY DRAFT_BUNDLE);

	assert_int_equal(msg->bundle[0].component_count, 2);
	assert_int_equal(msg->bundle[0].component[1].ifindex, 12);
	assert_int_equal(msg->bundle[0].component[1].protocol, 5);
	assert_int_equal(msg->bundle[0].component[1].mapping_index, 1);

	assert_int_equal(lsping_msg_decode(msg, wire.data, wire.length, 0),
			 LSPING_DECODE_NOT_UNDERSTOOD);
	assert_int_equal(msg->bundle_count, 0);
}

static void test_unknown_sub_tlvs(void **state)
{
	decode(hex(REPLY "0014 0014 " START "0000 0004 8001 0000"), LSPING_DECODE_OK);
	decode(hex(REPLY "0014 0014 " START "0000 0004 0063 0000"), LSPING_DECODE_NOT_UNDERSTOOD);
}

static void test_malformed_mappings_get_their_reason(void **state)
{
	assert_refused(REPLY BARE_DDMAP BARE_DSMAP, "a DSMAP and a DDMAP in one message");
	assert_refused(REQUEST TARGET BARE_DDMAP BARE_DDMAP,
		       "the request has more than one mapping");
	assert_refused(REPLY "0014 0010 05dc 06 00 c0000203 0a001703 0000 0000",
		       "a downstream mapping has an unknown address type");
	assert_refused(REPLY "0014 0010 " START "0000 0004",
		       "the Downstream Detailed Mapping TLV has the wrong length");
	assert_refused(REPLY "0014 0018 " START "0000 0000 0002 0004 00015103",
		       "the Downstream Detailed Mapping TLV has the wrong length");
	assert_refused(REPLY "0014 0018 " START "0000 0008 0001 0004 08 0008 00",
		       "a sub-TLV has the wrong length");
	assert_refused(REPLY "0014 0018 " START "0000 0008 0002 0003 000151 00",
		       "a sub-TLV has the wrong length");
	assert_refused(REPLY "0014 0018 " START "0000 0008 0003 0004 01 00 00 00",
		       "a Push has no FEC, or one too long to keep");
	assert_refused(REPLY "0014 0018 " START "0000 0008 0003 0004 03 00 00 00",
		       "a FEC change is neither Push nor Pop");
	assert_refused(REPLY "0014 0018 " START "0000 0008 0003 0004 02 03 00 00",
		       "a FEC change has an unknown address type");
	assert_refused(REPLY "0002 0010 " START "08 00 0008",
		       "the Downstream Mapping TLV has the wrong length");
}

static void test_limits(void **state)
{
	decode(hex_repeated(REPLY, BARE_DDMAP, 64), LSPING_DECODE_OK);
	decode(hex_repeated(REPLY, BARE_DDMAP, 65), LSPING_DECODE_TOO_MANY_TLVS);
	decode(hex_repeated(REPLY "0014 0098 " START "0000 0088", "0003 0004 02000000", 17),
	       LSPING_DECODE_TOO_MANY_FECS);
	decode(hex_repeated(REPLY "0014 0118 " START "0000 0108", "0004 0004 00000001", 33),
	       LSPING_DECODE_TOO_MANY_TLVS);
	decode(hex_repeated(REPLY "0002 0054 " START "00 00 0000", "00015003", 17),
	       LSPING_DECODE_TOO_MANY_LABELS);
	decode(hex_repeated(REPLY, DRAFT_BUNDLE, 17), LSPING_DECODE_TOO_MANY_TLVS);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_ddmap),
		cmocka_unit_test(test_address_types),
		cmocka_unit_test(test_mixed_families_are_not_sent),
		cmocka_unit_test(test_fec_changes),
		cmocka_unit_test(test_fec_length_without_padding),
		cmocka_unit_test(test_lag_members),
		cmocka_unit_test(test_dsmap_as_routers_send_it),
		cmocka_unit_test(test_draft_bundle_only_when_asked),
		cmocka_unit_test(test_unknown_sub_tlvs),
		cmocka_unit_test(test_malformed_mappings_get_their_reason),
		cmocka_unit_test(test_limits),
	};

	return cmocka_run_group_tests(tests, NULL, release_bytes);
}

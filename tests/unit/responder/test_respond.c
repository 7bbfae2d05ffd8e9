// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The responder procedure of RFC 8029 sections 4.4 and 4.5, on a plain LDP router.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "tests/unit/responder/lsping_rig.h"

#define OURS	"ldp 192.0.2.2/32"
#define THROUGH "ldp 192.0.2.4/32"

static void build_router(void)
{
	build_local(rig.db, OURS, LSPING_ROLE_EGRESS, 3);
	rig_ldp_transit("192.0.2.4/32", 20, 21);
	rig_ldp_transit("192.0.2.3/32", 30, 3);
}

static void set_input(const char *name, bool on)
{
	struct lsping_link link = rig_link(name);

	link.mpls_input = on;
	lsping_db_link_set(rig.db, &link);
}

/* Both messages are worked out from the figures of sections 3, 3.2.1 and 3.4. */
static void test_transit_reply_byte_for_byte(void **state)
{
	/* clang-format off */
	static const uint8_t request[] = {
		0, 1, 0, 1,  1, 2, 0, 0,  0, 0, 0, 9,  0, 0, 0, 5,
		1, 2, 3, 4, 5, 6, 7, 8,  0, 0, 0, 0, 0, 0, 0, 0,
		0, 1, 0, 12,  0, 1, 0, 5,  192, 0, 2, 4,  32, 0, 0, 0,
		0, 20, 0, 24,  5, 220, 1, 0,  10, 0, 12, 2,  10, 0, 12, 2,  0, 0, 0, 8,
		0, 2, 0, 4,  0, 1, 0x41, 3,
	};
	static const uint8_t reply[] = {
		0, 1, 0, 0,  2, 2, 8, 1,  0, 0, 0, 9,  0, 0, 0, 5,
		1, 2, 3, 4, 5, 6, 7, 8,  0x21, 0x22, 0x23, 0x24, 0x25, 0x26, 0x27, 0x28,
		0, 20, 0, 24,  5, 220, 1, 0,  10, 0, 23, 3,  10, 0, 23, 3,  0, 0, 0, 8,
		0, 2, 0, 4,  0, 1, 0x51, 3,
	};
	/* clang-format on */
	const struct lsping_frame *frame = &rig.packet.frame;
	struct ipaddr router = build_address("192.0.2.2");

	build_router();
	rig_request("");
	assert_string_equal(rig_send_bytes("20:1", request, sizeof(request)), "8/1");
	assert_int_equal(frame->payload_length, sizeof(reply));
	assert_memory_equal(frame->payload, reply, sizeof(reply));

	assert_string_equal(rig_return_path(), "ip");
	assert_int_equal(ipaddr_cmp(&frame->source, &router), 0);
	assert_int_equal(ipaddr_cmp(&frame->destination, &rig.arrival.frame.source), 0);
	assert_int_equal(frame->destination_port, 40000);
	assert_int_equal(rig.counters[LSPING_RESPOND_REPLIES], 1);
}

static void test_peeking_at_the_fec(void **state)
{
	struct lsping_fec expected = build_fec(THROUGH), fec;
	uint8_t bytes[128];
	struct lsping_frame frame = { .payload = bytes };

	rig_request(THROUGH ";nil-fec 0");
	frame.payload_length = lsping_msg_encode(&rig.request, bytes, sizeof(bytes));
	assert_true(lsping_respond_peek(&frame, &fec));
	assert_true(lsping_fec_equal(&fec, &expected));
	while (frame.payload_length--)
		assert_false(lsping_respond_peek(&frame, &fec));
}

static void test_egress(void **state)
{
	build_router();
	assert_string_equal(rig_ping(OURS, ""), "3/1");
	assert_false(rig.basis.negative);
	assert_string_equal(rig_ping("generic 192.0.2.2/32", ""), "3/1");
	assert_string_equal(rig_trace(OURS, "3", ""), "3/1");
	assert_int_equal(rig.reply.mapping_count, 0);

	assert_string_equal(rig_ping("ldp 192.0.2.99/32", ""), "4/1");
	assert_true(rig.basis.negative);
	assert_string_equal(rig_ping("bgp 192.0.2.2/32", ""), "4/1");
	assert_string_equal(rig_ping(THROUGH, ""), "10/1");
}

static void assert_reply_from(const char *text)
{
	struct ipaddr address = build_address(text);

	assert_string_equal(rig_send(""), "3/1");
	assert_int_equal(ipaddr_cmp(&rig.packet.frame.source, &address), 0);
}

static void test_the_reply_follows_the_router_address(void **state)
{
	struct ipaddr id = build_address("192.0.2.22");

	build_router();
	build_link_address(rig.db, "lo", "192.0.2.22/32");
	rig_request(OURS);
	assert_reply_from("192.0.2.2");
	lsping_db_set_router_id(rig.db, AF_INET, &id);
	assert_reply_from("192.0.2.22");
	lsping_db_address_delete(rig.db, &(struct lsping_address){ 1, id, 32 });
	assert_reply_from("192.0.2.2");

	rig.arrival.frame.source = build_address("2001:db8::1");
	assert_reply_from("2001:db8::2");
}

static void test_explicit_null(void **state)
{
	build_router();
	build_local(rig.db, "ldp 192.0.2.22/32", LSPING_ROLE_EGRESS, 0);
	build_local(rig.db, "ldp 2001:db8::2/128", LSPING_ROLE_EGRESS, 2);

	assert_string_equal(rig_ping("ldp 192.0.2.22/32", "0"), "3/1");
	assert_string_equal(rig_trace("ldp 192.0.2.22/32", "0", "0:1"), "3/1");
	assert_string_equal(rig_ping("ldp 2001:db8::2/128", "2"), "3/1");
	assert_string_equal(rig_ping("ldp 192.0.2.22/32", ""), "10/1");
	assert_string_equal(rig_ping("ldp 2001:db8::2/128", "0"), "10/1");
	assert_string_equal(rig_ping(OURS, "0"), "3/1");
	assert_string_equal(rig_ping(THROUGH, "0"), "10/1");
}

static void test_nil_fec(void **state)
{
	build_router();
	assert_string_equal(rig_ping(OURS ";nil-fec 0", "0"), "3/2");
	assert_string_equal(rig_ping(OURS ";nil-fec 0", ""), "10/1");
	assert_string_equal(rig_ping("ldp 192.0.2.99/32;nil-fec 0", "0"), "4/2");
	assert_string_equal(rig_trace(THROUGH ";nil-fec 0", "20/0", "20:1/0"), "8/2");
	assert_string_equal(rig_downstream(0), "10.0.23.3 21(ldp)/0(unknown)");

	assert_string_equal(rig_ping("nil-fec 20", ""), "3/1");
	assert_string_equal(rig_trace("nil-fec 20", "20/77/78", "20:1/77/78"), "8/3");
}

static void test_only_what_ends_here_is_ours(void **state)
{
	build_router();
	assert_string_equal(rig_ping(THROUGH, "20:2"), "not ours");
	assert_string_equal(rig_ping(THROUGH, "20:2/0:1"), "not ours");
	assert_string_equal(rig_ping(THROUGH, "0/20:2"), "not ours");
	assert_string_equal(rig_ping(THROUGH, "99:2"), "not ours");
	assert_string_equal(rig_ping(THROUGH, "20:0"), "8/1");
	assert_string_equal(rig_ping(THROUGH, "0/20:1"), "8/1");

	rig_request(OURS);
	rig.arrival.ifindex = rig_link("lo").ifindex;
	assert_string_equal(rig_send(""), "not ours");
	rig.arrival.ifindex = build_vrf(rig.db, "red", 10);
	assert_string_equal(rig_send(""), "not ours");
	rig.arrival.ifindex = 999;
	assert_string_equal(rig_send(""), "not ours");
}

static void test_router_alert_label(void **state)
{
	build_router();
	assert_string_equal(rig_ping(OURS, "1"), "3/1");
	assert_string_equal(rig_ping(THROUGH, "1/20"), "8/1");
	assert_string_equal(rig_trace(THROUGH, "20", "1/20"), "8/1");
	assert_string_equal(rig_ping(THROUGH, "1/99"), "11/1");
}

static void test_mpls_input_off(void **state)
{
	build_router();
	set_input("west", false);
	assert_string_equal(rig_trace(THROUGH, "20", "20:1"), "11/1");
	assert_true(rig.reply.has_incoming);
	assert_string_equal(rig_ping(OURS, "0:1"), "11/1");
	assert_string_equal(rig_ping(OURS, "0"), "not ours");
	assert_string_equal(rig_ping(OURS, "1"), "not ours");
	assert_string_equal(rig_ping(OURS, ""), "3/1");

	set_input("west", true);
	set_input("lo", false);
	assert_string_equal(rig_ping(OURS, "0"), "3/1");
	assert_string_equal(rig_ping(OURS ";nil-fec 0", "0/0"), "not ours");
	assert_string_equal(rig_ping(THROUGH, "0/20:1"), "11/1");
}

static void test_transit_faults(void **state)
{
	build_router();
	assert_string_equal(rig_trace(THROUGH, "30", "30:1"), "10/1");
	assert_string_equal(rig_trace("ldp 192.0.2.99/32", "30", "30:1"), "4/1");
	assert_string_equal(rig_trace(OURS, "30", "30:1"), "10/1");

	lsping_db_label_delete(rig.db, LSPING_SOURCE_KERNEL, 20);
	assert_string_equal(rig_trace(THROUGH, "20", "20:1"), "11/1");
	assert_string_equal(rig_trace(THROUGH ";nil-fec 0", "20/0", "20:1/0"), "11/2");

	build_kernel_label(rig.db, 20, "10.0.23.3 dev east labels 21 dead");
	assert_string_equal(rig_trace(THROUGH, "20", "20:1"), "9/1");
	assert_int_equal(rig.reply.mapping_count, 0);

	build_kernel_label(rig.db, 20, "- dev lo");
	assert_string_equal(rig_ping(THROUGH, "20"), "10/1");
}

static void test_a_changed_label_is_no_stitch(void **state)
{
	build_router();
	rig_ldp_transit("192.0.2.5/32", 40, 41);
	build_kernel_label(rig.db, 20, "10.0.23.3 dev east labels 41");
	assert_string_equal(rig_trace(THROUGH, "20", "20:1"), "8/1");
	assert_string_equal(rig_downstream(0), "10.0.23.3 41(ldp)");
}

static void test_unlabelled_next_hop(void **state)
{
	build_router();
	assert_string_equal(rig_trace("ldp 192.0.2.3/32", "30", "30:1"), "8/1");
	assert_string_equal(rig_downstream(0), "10.0.23.3 3(ldp)");

	build_local(rig.db, "ldp 192.0.2.6/32", LSPING_ROLE_TRANSIT, 60);
	build_label(rig.db, 60, LSPING_OWNER_LDP, "10.0.23.3 dev east labels 3");
	assert_string_equal(rig_trace("ldp 192.0.2.6/32", "60", "60:1"), "9/1");
	assert_string_equal(rig_downstream(0), "10.0.23.3 3(unknown)");
	assert_true(rig.basis.negative);
	assert_string_equal(rig_ping("ldp 192.0.2.6/32", "60:1"), "9/1");
}

static void test_a_gal_has_no_fec_and_is_in_no_mapping(void **state)
{
	build_router();
	assert_string_equal(rig_trace(THROUGH, "20", "20:1/13:1"), "8/1");
	assert_int_equal(rig.reply.mapping->labels.count, 1);
	assert_string_equal(rig_trace(THROUGH, "20/13", "20:1/13:1"), "8/1");
	assert_string_equal(rig_trace(OURS, "20", "20:1/13:1"), "10/1");
	assert_string_equal(rig_trace(OURS, "3", "13:1"), "3/1");

	rig_request(THROUGH);
	rig_mapping("224.0.0.2", "");
	assert_string_equal(rig_send("20:1/13:1"), "8/1");
	assert_int_equal(rig.reply.mapping->labels.count, 1);
}

static void test_protocol_not_on_the_interface(void **state)
{
	ifindex_t north = build_link(rig.db, "north", "10.0.25.2/24");

	build_router();
	rig_request(THROUGH);
	rig_mapping("10.0.25.2", "20");
	rig.arrival.ifindex = north;
	assert_string_equal(rig_send("20:1"), "12/1");

	rig_request(OURS);
	rig.arrival.ifindex = north;
	assert_string_equal(rig_send(""), "12/1");

	rig_request("generic 192.0.2.2/32");
	rig.arrival.ifindex = north;
	assert_string_equal(rig_send(""), "3/1");
}

static void test_mapping_mismatch(void **state)
{
	struct ipaddr west = build_address("10.0.12.2");
	struct lsping_mapping *mapping;

	build_router();
	assert_string_equal(rig_trace(THROUGH, "22", "20:1"), "5/1");
	assert_true(rig.reply.has_incoming);
	assert_int_equal(ipaddr_cmp(&rig.reply.incoming.link.interface, &west), 0);
	assert_int_equal(rig.reply.incoming.labels.count, 1);
	assert_int_equal(rig.reply.incoming.labels.entry[0].label, 20);
	assert_int_equal(rig.reply.incoming.labels.entry[0].ttl, 1);

	assert_string_equal(rig_trace(THROUGH, "3", "20:1"), "5/1");
	assert_string_equal(rig_trace(THROUGH, "20/0", "20:1"), "5/1");
	assert_string_equal(rig_trace(OURS, "20", ""), "5/0");

	rig_request(THROUGH);
	rig_mapping("10.0.23.2", "20");
	assert_string_equal(rig_send("20:1"), "5/1");

	rig_request(THROUGH);
	mapping = rig_mapping("10.0.12.2", "20");
	mapping->link.address = build_address("192.0.2.2");
	assert_string_equal(rig_send("20:1"), "8/1");
	mapping->link.address = build_address("192.0.2.9");
	assert_string_equal(rig_send("20:1"), "5/1");
	mapping->link = lsping_link_id_unnumbered(&west, 77);
	assert_string_equal(rig_send("20:1"), "8/1");
}

static const char *trace_with(const char *fec, const char *address, const char *expected,
			      const char *labels)
{
	rig_request(fec);
	rig_mapping(address, expected);
	return rig_send(labels);
}

static void test_address_bypasses(void **state)
{
	build_router();
	assert_string_equal(trace_with(THROUGH, "127.0.0.1", "20", "20:1"), "6/1");
	assert_true(rig.reply.has_incoming);
	assert_int_equal(rig.reply.mapping_count, 1);
	assert_string_equal(trace_with(THROUGH, "::1", "20", "20:1"), "6/1");
	assert_string_equal(trace_with(THROUGH, "127.0.0.1", "30", "30:1"), "10/1");
	assert_string_equal(trace_with(THROUGH, "127.0.0.1", "22", "20:1"), "5/1");
	assert_string_equal(trace_with(OURS, "127.0.0.1", "3", ""), "3/1");

	assert_string_equal(trace_with(THROUGH, "224.0.0.2", "22", "30:1"), "8/1");
	assert_int_equal(rig.reply.mapping_count, 1);
	assert_string_equal(trace_with(THROUGH, "ff02::2", "", "20:1"), "8/1");
	assert_string_equal(trace_with(OURS, "224.0.0.2", "22", ""), "3/1");
}

static void test_flags(void **state)
{
	build_router();
	rig_request(THROUGH);
	rig_mapping("10.0.12.2", "30")->flags = LSPING_DS_WANT_INCOMING;
	rig.request.header.flags = 0;
	assert_string_equal(rig_send("30:1"), "8/1");
	assert_true(rig.reply.has_incoming && !rig.reply.incoming.detailed);

	rig_request(OURS);
	rig.request.header.flags = LSPING_FLAG_TTL_EXPIRED;
	assert_string_equal(rig_send("0:2"), "silent");
	assert_int_equal(rig.counters[LSPING_RESPOND_TTL_FLAG], 1);
	assert_string_equal(rig_send("0:1"), "3/1");
	assert_int_equal(rig.reply.header.flags, 0);
}

static void test_dsmap_is_answered_in_kind(void **state)
{
	build_router();
	rig_request(THROUGH);
	rig_mapping("10.0.12.2", "20");
	rig.request.dsmap = true;
	assert_string_equal(rig_send("20:1"), "8/1");
	assert_true(rig.reply.dsmap);
	assert_string_equal(rig_downstream(0), "10.0.23.3 21(ldp)");
}

static void test_reply_modes_and_tos(void **state)
{
	build_router();
	rig_request(OURS);
	rig.request.header.reply_mode = LSPING_REPLY_NONE;
	assert_string_equal(rig_send(""), "silent");
	assert_int_equal(rig.counters[LSPING_RESPOND_NO_REPLY], 1);

	rig.request.header.reply_mode = LSPING_REPLY_UDP_ALERT;
	rig.request.has_reply_tos = true;
	rig.request.reply_tos = 0xb8;
	assert_string_equal(rig_send(""), "3/1");
	assert_true(rig.packet.frame.router_alert);
	assert_int_equal(rig.packet.frame.tos, 0xb8);
	assert_int_equal(rig.reply.header.reply_mode, 3);

	rig.request.header.reply_mode = 6;
	assert_string_equal(rig_send(""), "1/0");
	assert_false(rig.packet.frame.router_alert);
}

static void test_pad(void **state)
{
	static const uint8_t fill[] = { 0xab, 0xcd };

	build_router();
	rig_request(OURS);
	rig.request.pad = (struct lsping_pad){ LSPING_PAD_DROP, 3000, fill, sizeof(fill) };
	assert_string_equal(rig_send(""), "3/1");
	assert_int_equal(rig.packet.frame.payload_length, 32);

	rig.request.pad.action = LSPING_PAD_COPY;
	assert_string_equal(rig_send(""), "3/1");
	assert_int_equal(rig.reply.pad.length, 3000);
	assert_memory_equal(rig.reply.pad.fill + 2996, fill, 2);

	/* The reply gains more than the Target FEC Stack that it loses. */
	rig_request(THROUGH);
	rig_mapping("10.0.12.2", "20")->flags = LSPING_DS_WANT_INCOMING;
	rig.request.pad = (struct lsping_pad){ LSPING_PAD_COPY, 3000, fill, sizeof(fill) };
	assert_string_equal(rig_send("20:1"), "8/1");
	assert_int_equal(rig.reply.mapping_count, 1);
	assert_int_equal(rig.reply.pad.length, 2996);
	assert_int_equal(rig.counters[LSPING_RESPOND_TRIMMED], 1);
}

static void test_bad_messages(void **state)
{
	static const uint8_t unknown[] = { 0x70, 0, 0, 4, 1, 2, 3, 4 };
	uint8_t bytes[128];
	size_t length;

	build_router();
	rig_request(OURS);
	length = lsping_msg_encode(&rig.request, bytes, sizeof(bytes));

	assert_string_equal(rig_send_bytes("", bytes, 31), "silent");
	assert_int_equal(rig.counters[LSPING_RESPOND_RUNT], 1);
	assert_string_equal(rig_send_bytes("", bytes, 32), "1/0");
	assert_string_equal(rig_send_bytes("", bytes, length - 6), "1/0");
	assert_int_equal(rig.counters[LSPING_RESPOND_MALFORMED], 2);
	assert_int_equal(rig.reply.header.handle, 0x01020304);
	assert_null(rig.basis.fecs);

	memcpy(bytes + length, unknown, sizeof(unknown));
	assert_string_equal(rig_send_bytes("", bytes, length + 8), "2/0");
	assert_int_equal(rig.reply.errored.count, 1);
	assert_int_equal(rig.reply.errored.tlv[0].type, 0x7000);
	bytes[length] = 0xf0;
	assert_string_equal(rig_send_bytes("", bytes, length + 8), "3/1");

	bytes[4] = LSPING_MSG_REPLY;
	assert_string_equal(rig_send_bytes("", bytes, length), "silent");
	assert_int_equal(rig.counters[LSPING_RESPOND_NOT_REQUEST], 1);

	rig.arrival.routed = true;
	assert_string_equal(rig_send(""), "silent");
	assert_int_equal(rig.counters[LSPING_RESPOND_ROUTED], 1);
}

static void test_too_many_tlvs(void **state)
{
	uint8_t bytes[1024] = {};
	size_t length;

	build_router();
	rig_request(OURS);
	length = lsping_msg_encode(&rig.request, bytes, sizeof(bytes));
	for (int i = 0; i < LSPING_MAX_TLVS; i++, length += 4)
		bytes[length] = 0xf0;
	assert_string_equal(rig_send_bytes("", bytes, length), "1/0");
	assert_int_equal(rig.counters[LSPING_RESPOND_OVER_LIMIT], 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(test_transit_reply_byte_for_byte),
		rig_test(test_peeking_at_the_fec),
		rig_test(test_egress),
		rig_test(test_the_reply_follows_the_router_address),
		rig_test(test_explicit_null),
		rig_test(test_nil_fec),
		rig_test(test_only_what_ends_here_is_ours),
		rig_test(test_router_alert_label),
		rig_test(test_mpls_input_off),
		rig_test(test_transit_faults),
		rig_test(test_a_changed_label_is_no_stitch),
		rig_test(test_unlabelled_next_hop),
		rig_test(test_a_gal_has_no_fec_and_is_in_no_mapping),
		rig_test(test_protocol_not_on_the_interface),
		rig_test(test_mapping_mismatch),
		rig_test(test_address_bypasses),
		rig_test(test_flags),
		rig_test(test_dsmap_is_answered_in_kind),
		rig_test(test_reply_modes_and_tos),
		rig_test(test_pad),
		rig_test(test_bad_messages),
		rig_test(test_too_many_tlvs),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

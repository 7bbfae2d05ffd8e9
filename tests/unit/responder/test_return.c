// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Return paths (RFC 7110, RFC 7737, RFC 6426) and acting as a proxy (RFC 7555).
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "tests/unit/responder/lsping_rig.h"

#define FORWARD	  "rsvp 192.0.2.2 tunnel-id 1 sender 192.0.2.1 lsp-id 1"
#define REVERSE	  "rsvp 192.0.2.1 tunnel-id 1 sender 192.0.2.2 lsp-id 1"
#define X	  "rsvp 192.0.2.1 tunnel-id 2 sender 192.0.2.2 lsp-id 1"
#define Y	  "rsvp 192.0.2.1 tunnel-id 3 sender 192.0.2.2 lsp-id 1"
#define ELSEWHERE "rsvp 192.0.2.9 tunnel-id 4 sender 192.0.2.2 lsp-id 1"
#define THROUGH	  "ldp 192.0.2.4/32"

/* The LSP is forwarded by `label`, and leaves with the next one up. */
static void head(const char *name, const char *fec, mpls_label_t label)
{
	char hops[64];

	snprintf(hops, sizeof(hops), "10.0.12.1 dev west labels %u", label + 1);
	build_label(rig.db, label, LSPING_OWNER_OTHER, hops);
	build_declared(rig.db, &(struct build_lsp){ .name = name,
						    .fec = fec,
						    .label = label,
						    .role = LSPING_ROLE_INGRESS });
}

static void build_paths(void)
{
	build_declared(rig.db, &(struct build_lsp){ .fec = FORWARD,
						    .role = LSPING_ROLE_EGRESS,
						    .label = 3,
						    .reverse = REVERSE });
	head("reverse", REVERSE, 100);
	head("x", X, 200);
	head("y", Y, 300);
	head("elsewhere", ELSEWHERE, 400);
}

static void take_away(mpls_label_t label)
{
	lsping_db_label_delete(rig.db, LSPING_SOURCE_KERNEL, label);
}

static void request_mode(uint8_t mode)
{
	rig_request(FORWARD);
	rig.request.header.reply_mode = mode;
}

static void request_order(const char *modes)
{
	request_mode(LSPING_REPLY_UDP);
	rig.request.has_reply_order = true;
	rig.request.reply_order.count = strlen(modes);
	for (size_t i = 0; modes[i]; i++)
		rig.request.reply_order.mode[i] = modes[i] - '0';
}

/* A path code of 0 stands for no Reply Path TLV. */
static void assert_reply(uint8_t mode, uint16_t path_code, const char *return_path)
{
	assert_string_equal(rig_send(""), "3/1");
	assert_string_equal(rig_return_path(), return_path);
	assert_int_equal(rig.reply.header.reply_mode, mode);
	assert_int_equal(rig.reply.reply_path_count ? rig.reply.reply_path[0].code : 0, path_code);
	assert_false(rig.reply.has_reply_order);
}

static void test_a_specified_path(void **state)
{
	const struct lsping_frame *frame = &rig.packet.frame;
	struct lsping_fec x = build_fec(X);

	build_paths();
	rig.has_route = false;
	request_mode(LSPING_REPLY_PATH);
	rig_reply_path(0, X);
	rig.request.has_reply_tc = true;
	rig.request.reply_tc = 5;
	assert_reply(5, 3, "west 201:255");
	assert_int_equal(rig.reply.reply_path[0].fecs.count, 1);
	assert_true(lsping_fec_equal(&rig.reply.reply_path[0].fecs.fec[0], &x));
	assert_int_equal(frame->labels.entry[0].tc, 5);
	assert_int_equal(frame->ip_ttl, 1);
	assert_int_equal(ipaddr_cmp(&frame->destination, &rig.arrival.frame.destination), 0);

	request_mode(LSPING_REPLY_PATH);
	rig_reply_path(0, "rsvp-tunnel 192.0.2.1 tunnel-id 3 sender 192.0.2.2");
	assert_reply(5, 3, "west 301:255");
}

static void test_a_missing_path_is_reported(void **state)
{
	build_paths();
	take_away(200);
	take_away(100);
	request_mode(LSPING_REPLY_PATH);
	rig_reply_path(0, X);
	assert_reply(2, 5, "ip");
	assert_int_equal(rig.reply.reply_path[0].fecs.count, 0);
	rig.has_route = false;
	assert_reply(5, 4, "west 301:255");

	rig.has_route = true;
	rig.request.reply_path[0].flags = LSPING_PATH_ALTERNATIVE | LSPING_PATH_BIDIRECTIONAL;
	assert_reply(2, 1, "ip");
}

static void test_a_return_lsp_must_end_at_the_requester(void **state)
{
	build_paths();
	request_mode(LSPING_REPLY_PATH);
	rig_reply_path(0, ELSEWHERE);
	assert_reply(2, 5, "ip");
	rig.env.any_return_path = true;
	assert_reply(5, 3, "west 401:255");

	rig.env.any_return_path = false;
	request_mode(LSPING_REPLY_PATH);
	rig.arrival.frame.source = build_address("192.0.2.7");
	assert_string_equal(rig_send(""), "silent");
}

static void test_the_reverse_lsp(void **state)
{
	struct lsping_fec reverse = build_fec(REVERSE);

	build_paths();
	request_mode(LSPING_REPLY_PATH);
	assert_reply(5, 3, "west 101:255");
	assert_int_equal(rig.reply.reverse.count, 0);
	rig_reply_path(LSPING_PATH_BIDIRECTIONAL, "");
	assert_reply(5, 3, "west 101:255");

	request_mode(LSPING_REPLY_CONTROL_CHANNEL);
	rig.request.header.flags |= LSPING_FLAG_REVERSE;
	assert_reply(4, 0, "west 101:255/13:1 ach");
	assert_int_equal(ipaddr_cmp(&rig.packet.frame.destination, &rig.arrival.frame.source), 0);
	assert_int_equal(rig.reply.reverse.count, 1);
	assert_true(lsping_fec_equal(&rig.reply.reverse.fec[0], &reverse));

	take_away(100);
	assert_string_equal(rig_send(""), "silent");
	request_mode(LSPING_REPLY_PATH);
	assert_string_equal(rig_send(""), "silent");
	assert_int_equal(rig.counters[LSPING_RESPOND_NO_RETURN_PATH], 2);
}

static void test_the_alternative_is_not_the_routed_path(void **state)
{
	build_local(rig.db, FORWARD, LSPING_ROLE_EGRESS, 3);
	build_remote(rig.db, "ldp 192.0.2.1/32", "192.0.2.1", 11);
	build_route(rig.db, "192.0.2.1/32", LSPING_OWNER_LDP, "10.0.12.1 dev west labels 11");
	head("elsewhere", ELSEWHERE, 400);
	request_mode(LSPING_REPLY_PATH);
	rig_reply_path(LSPING_PATH_ALTERNATIVE, "");
	assert_reply(2, 5, "ip");

	head("x", X, 200);
	assert_reply(5, 3, "west 201:255");
}

static void test_router_alert_keeps_off_the_lsp(void **state)
{
	build_paths();
	build_remote(rig.db, "ldp 192.0.2.1/32", "192.0.2.1", 11);
	build_route(rig.db, "192.0.2.1/32", LSPING_OWNER_LDP, "10.0.12.1 dev west labels 11");
	request_mode(LSPING_REPLY_UDP);
	assert_reply(2, 0, "ip");
	request_mode(LSPING_REPLY_UDP_ALERT);
	assert_reply(3, 0, "west");
	assert_true(rig.packet.frame.router_alert);
	assert_int_equal(rig.packet.frame.ip_ttl, 255);

	rig.request.pad = (struct lsping_pad){ .action = LSPING_PAD_COPY, .length = 1500 };
	assert_reply(3, 0, "ip");
}

static void test_order_example_1(void **state)
{
	build_paths();
	request_order("4552");
	rig_reply_path(0, X);
	rig_reply_path(0, Y);
	assert_reply(4, 4, "west 101:255/13:1 ach");
	take_away(100);
	assert_reply(5, 3, "west 201:255");
	take_away(200);
	assert_reply(5, 3, "west 301:255");
	take_away(300);
	assert_reply(2, 5, "ip");
	rig.has_route = false;
	assert_string_equal(rig_send(""), "silent");
}

static void test_order_example_2(void **state)
{
	build_paths();
	request_order("5255");
	rig_reply_path(LSPING_PATH_BIDIRECTIONAL, "");
	rig_reply_path(0, X);
	rig_reply_path(0, Y);
	assert_reply(5, 3, "west 101:255");
	take_away(100);
	assert_reply(2, 5, "ip");
	rig.has_route = false;
	assert_reply(5, 3, "west 201:255");
	take_away(200);
	assert_reply(5, 3, "west 301:255");
}

static void test_a_valid_order_overrides_the_header(void **state)
{
	build_paths();
	request_order("93");
	rig.request.header.reply_mode = LSPING_REPLY_NONE;
	assert_reply(3, 0, "ip");
	request_order("52");
	assert_reply(5, 3, "west 101:255");
}

static void test_an_invalid_order_is_ignored(void **state)
{
	static const char *const orders[] = { "", "344", "31" };

	build_paths();
	for (size_t i = 0; i < array_size(orders); i++) {
		request_order(orders[i]);
		assert_reply(2, 0, "ip");
		assert_int_equal(rig.counters[LSPING_RESPOND_ORDER_IGNORED], i + 1);
	}
}

static struct lsping_proxy_params *proxy_request(const char *fec)
{
	rig_request(fec);
	rig.may_proxy = true;
	rig.arrival.routed = true;
	rig.arrival.frame.destination = build_address("192.0.2.2");
	rig.request.header.type = LSPING_MSG_PROXY_REQUEST;
	rig.request.has_proxy = true;
	rig.request.proxy = (struct lsping_proxy_params){
		.reply_mode = LSPING_REPLY_UDP_ALERT,
		.ttl = 9,
		.source_port = 41000,
		.global_flags = LSPING_FLAG_TTL_EXPIRED,
		.destination = build_address("127.1.2.3"),
	};
	return &rig.request.proxy;
}

static void test_the_proxied_request(void **state)
{
	const struct lsping_frame *frame = &rig.packet.frame;
	struct lsping_proxy_params *params = proxy_request(THROUGH);

	rig_ldp_transit("192.0.2.4/32", 20, 21);
	params->payload_size = 500;
	params->proxy_flags = LSPING_PROXY_EXPLICIT_DSCP;
	params->dscp = 46;
	rig.request.has_reply_order = true;
	rig.request.reply_order = (struct lsping_reply_order){ 3, { 5, 5, 2 } };
	rig_reply_path(0, Y);
	rig_reply_path(0, X);

	assert_string_equal(rig_send(""), "proxied");
	assert_string_equal(rig_return_path(), "east 21:9");
	assert_int_equal(ipaddr_cmp(&frame->source, &rig.arrival.frame.source), 0);
	assert_int_equal(ipaddr_cmp(&frame->destination, &params->destination), 0);
	assert_int_equal(frame->source_port, 41000);
	assert_int_equal(frame->tos, 0xb8);
	assert_int_equal(frame->payload_length, 500 - 24 - 8);

	assert_int_equal(rig.reply.header.type, LSPING_MSG_REQUEST);
	assert_int_equal(rig.reply.header.reply_mode, 3);
	assert_int_equal(rig.reply.header.flags, LSPING_FLAG_TTL_EXPIRED);
	assert_int_equal(rig.reply.header.handle, 0x01020304);
	assert_memory_equal(&rig.reply.reply_order, &rig.request.reply_order, 4);
	assert_int_equal(rig.reply.reply_path_count, 2);
	assert_int_equal(rig.reply.reply_path[0].fecs.fec[0].rsvp.tunnel_id, 3);
	assert_int_equal(rig.reply.reply_path[1].fecs.fec[0].rsvp.tunnel_id, 2);
	assert_int_equal(rig.counters[LSPING_RESPOND_PROXY_SENT], 1);
}

static void test_who_may_use_the_proxy(void **state)
{
	rig_ldp_transit("192.0.2.4/32", 20, 21);
	proxy_request(THROUGH);
	rig.may_proxy = false;
	assert_string_equal(rig_send(""), "16/0");
	assert_int_equal(rig.reply.header.type, LSPING_MSG_PROXY_REPLY);

	proxy_request(THROUGH);
	rig.arrival.routed = false;
	assert_string_equal(rig_send("20:1"), "16/0");

	proxy_request(THROUGH);
	rig.request.has_reply_to = true;
	rig.request.reply_to = build_address("192.0.2.9");
	assert_string_equal(rig_send(""), "16/0");
	assert_int_equal(ipaddr_cmp(&rig.packet.frame.destination, &rig.arrival.frame.source), 0);
	assert_int_equal(rig.counters[LSPING_RESPOND_PROXY_DENIED], 3);

	rig.request.reply_to = rig.arrival.frame.source;
	assert_string_equal(rig_send(""), "proxied");
}

static void test_proxy_failures(void **state)
{
	struct ipaddr stranger = build_address("10.0.23.9");

	build_local(rig.db, "ldp 192.0.2.2/32", LSPING_ROLE_EGRESS, 3);
	rig_ldp_transit("192.0.2.4/32", 20, 21);
	proxy_request("ldp 192.0.2.2/32");
	assert_string_equal(rig_send(""), "3/0");
	proxy_request("ldp 192.0.2.99/32");
	assert_string_equal(rig_send(""), "4/1");
	proxy_request(THROUGH)->destination = stranger;
	assert_string_equal(rig_send(""), "1/0");
	proxy_request(THROUGH)->ttl = 0;
	assert_string_equal(rig_send(""), "17/0");
	proxy_request(THROUGH)->payload_size = 1497;
	assert_string_equal(rig_send(""), "18/0");

	proxy_request(THROUGH)->nexthop_count = 1;
	rig.request.proxy.nexthop[0] = lsping_link_id_numbered(&stranger, &stranger);
	assert_string_equal(rig_send(""), "17/0");
	assert_true(rig.reply.has_proxy);
	assert_int_equal(rig.reply.proxy.nexthop_count, 0);
}

static void test_asking_the_proxy_for_its_downstreams(void **state)
{
	rig_ldp_transit("192.0.2.4/32", 20, 21);
	proxy_request(THROUGH)->proxy_flags = LSPING_PROXY_WANT_DDMAP;
	assert_string_equal(rig_send(""), "19/0");
	assert_string_equal(rig_downstream(0), "10.0.23.3 21(ldp)");
	rig.request.proxy.proxy_flags |= LSPING_PROXY_WANT_DSMAP;
	assert_string_equal(rig_send(""), "1/0");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(test_a_specified_path),
		rig_test(test_a_missing_path_is_reported),
		rig_test(test_a_return_lsp_must_end_at_the_requester),
		rig_test(test_the_reverse_lsp),
		rig_test(test_the_alternative_is_not_the_routed_path),
		rig_test(test_router_alert_keeps_off_the_lsp),
		rig_test(test_order_example_1),
		rig_test(test_order_example_2),
		rig_test(test_a_valid_order_overrides_the_header),
		rig_test(test_an_invalid_order_is_ignored),
		rig_test(test_the_proxied_request),
		rig_test(test_who_may_use_the_proxy),
		rig_test(test_proxy_failures),
		rig_test(test_asking_the_proxy_for_its_downstreams),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

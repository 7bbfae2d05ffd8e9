// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Return paths, reply orders and proxy ping.
 */
#include <zebra.h>

#include "tests/unit/initiator/sim.h"

#define EAST "rsvp 192.0.2.4 tunnel-id 1 sender 192.0.2.1 lsp-id 1"
#define WEST "rsvp 192.0.2.1 tunnel-id 2 sender 192.0.2.4 lsp-id 1"

static void declare(int router, struct build_lsp lsp, const char *next)
{
	build_declared(sim_db(router), &lsp);
	if (next)
		build_label(sim_db(router), lsp.label, LSPING_OWNER_STATIC,
			    sim_hops(router, next));
}

/* East is 1 2 3 4 and west 4 5 2 1, so router 3 has no reverse LSP. LDP leads back too. */
static void bidirectional(void)
{
	declare(1,
		(struct build_lsp){ "east", EAST, .reverse = WEST, .role = LSPING_ROLE_INGRESS,
				    .label = 201 },
		"2:202");
	declare(2, (struct build_lsp){ "east", EAST, .reverse = WEST, .label = 202 }, "3:203");
	declare(3, (struct build_lsp){ "east", EAST, .label = 203 }, "4:3");
	declare(4,
		(struct build_lsp){ "east", EAST, .reverse = WEST, .role = LSPING_ROLE_EGRESS,
				    .label = 3 },
		NULL);

	declare(4, (struct build_lsp){ "west", WEST, .role = LSPING_ROLE_INGRESS, .label = 304 },
		"5:305");
	declare(5, (struct build_lsp){ "west", WEST, .label = 305 }, "2:302");
	declare(2, (struct build_lsp){ "west", WEST, .label = 302 }, "1:301");
	declare(1, (struct build_lsp){ "west", WEST, .role = LSPING_ROLE_EGRESS, .label = 301 },
		"lo");

	sim_ldp(4, 1, 0, "3:113");
	sim_ldp(3, 1, 113, "2:112");
	sim_ldp(2, 1, 112, "1:3");
	sim_ldp(1, 1, 3, NULL);
}

static struct lsping_request *ask(enum lsping_run_type type, const char *choice, const char *order)
{
	struct lsping_request *request = sim_request(type, 4);
	struct lsping_failure why;

	request->target = (struct lsping_target){ .kind = &lsping_target_rsvp, .name = "east" };
	request->repeat = 1;
	assert_true(lsping_reply_choice_parse(choice, &request->reply, &why));
	assert_true(lsping_reply_choices_parse(order, &request->order, &why));
	return request;
}

static const struct lsping_probe *ping(const char *choice, const char *order)
{
	ask(LSPING_RUN_PING, choice, order);
	return sim_run()->probes;
}

static void test_specified_paths(void **state)
{
	static const char *const choices[] = { "reverse-lsp", "bidirectional", "rsvp:west",
					       "rsvp-tunnel:west", "ldp:192.0.2.1/32" };

	bidirectional();
	for (size_t i = 0; i < array_size(choices); i++) {
		const struct lsping_probe *probe = ping(choices[i], "none");

		assert_true(sim.result->success);
		assert_int_equal(probe->reply_mode, LSPING_REPLY_PATH);
		assert_int_equal(probe->return_path->check, LSPING_RETURN_PATH_VALID);
		assert_int_equal(probe->return_path->fec.kind,
				 i < 4 ? LSPING_FEC_RSVP : LSPING_FEC_LDP);
		assert_int_equal(sim.sent.reply_path_count, i > 0);
	}
}

static void test_return_lsp_with_a_wrong_label(void **state)
{
	bidirectional();
	build_kernel_label(sim_db(2), 302, sim_hops(2, "1:3"));
	assert_int_equal(ping("rsvp:west", "none")->return_path->code, LSPING_RC_WRONG_LABEL);
	assert_int_equal(sim.result->verdict.reason, LSPING_REASON_RETURN_PATH);
	assert_int_equal(sim.counters[LSPING_RUN_COUNT_RETURN_INVALID], 1);
}

static void test_path_not_found(void **state)
{
	bidirectional();
	assert_int_equal(ping("bgp:192.0.2.1/32", "none")->return_path->check,
			 LSPING_RETURN_PATH_NOT_USED);
	assert_false(sim.result->success);

	ask(LSPING_RUN_PING, "rsvp:north", "none");
	assert_string_equal(sim_start_failure(), "No LSP named north is known here, to reply on");
}

/* RFC 7737 appendix A.2. */
static void test_order_ends_the_timeouts(void **state)
{
	static const uint8_t modes[] = { 5, 2, 5 };

	bidirectional();
	ask(LSPING_RUN_TRACE, "reverse-lsp", "none");
	assert_string_equal(sim_trace(), "L2 . !4: none");
	ask(LSPING_RUN_TRACE, "udp", "reverse-lsp,udp");
	assert_string_equal(sim_trace(), "L2 L3 !4: none");
	for (int i = 0; i < 3; i++)
		assert_int_equal(sim.result->hops[i + 1]->probe.reply_mode, modes[i]);
	assert_int_equal(sim.sent.reply_path_count, 0);
}

/* RFC 7737 section 4.2.2. */
static void test_repeated_fives_each_have_a_path(void **state)
{
	bidirectional();
	ping("udp", "reverse-lsp,udp,rsvp:west,ldp:192.0.2.1/32");
	assert_int_equal(sim.sent.header.reply_mode, LSPING_REPLY_UDP);
	assert_int_equal(sim.sent.reply_order.count, 4);
	assert_memory_equal(sim.sent.reply_order.mode, "\5\2\5\5", 4);
	assert_int_equal(sim.sent.reply_path_count, 3);
	assert_int_equal(sim.sent.reply_path[0].flags, LSPING_PATH_BIDIRECTIONAL);
	assert_int_equal(sim.sent.reply_path[1].fecs.fec[0].kind, LSPING_FEC_RSVP);
	assert_int_equal(sim.sent.reply_path[2].fecs.fec[0].kind, LSPING_FEC_LDP);
}

static void test_order_falls_back_in_turn(void **state)
{
	const struct lsping_route_key ldp = { LSPING_TABLE_MAIN, build_prefix("192.0.2.1/32") };
	const char *order = "control-channel,rsvp:west,ldp:192.0.2.1/32,udp";

	bidirectional();
	assert_int_equal(ping("udp", order)->reply_mode, LSPING_REPLY_CONTROL_CHANNEL);
	assert_true(sim.result->success);
	lsping_db_label_delete(sim_db(4), LSPING_SOURCE_KERNEL, 304);
	assert_int_equal(ping("udp", order)->return_path->fec.kind, LSPING_FEC_LDP);
	lsping_db_route_delete(sim_db(4), LSPING_SOURCE_KERNEL, &ldp);
	assert_int_equal(ping("udp", order)->reply_mode, LSPING_REPLY_UDP);
	assert_true(sim.result->success);
}

static void test_validate_reverse(void **state)
{
	bidirectional();
	for (int on_lsp = 0; on_lsp < 2; on_lsp++) {
		ask(LSPING_RUN_PING, on_lsp ? "control-channel" : "udp", "none")
			->validate_reverse = true;
		assert_int_equal(sim_run()->probes->return_path->check, LSPING_RETURN_PATH_VALID);
	}
	declare(4, (struct build_lsp){ "east", EAST, .role = LSPING_ROLE_EGRESS, .label = 3 },
		NULL);
	ask(LSPING_RUN_PING, "udp", "none")->validate_reverse = true;
	assert_int_equal(sim_run()->probes->return_path->check, LSPING_RETURN_PATH_NO_REVERSE);
	assert_false(sim.result->success);
}

static void older_peer(struct sim_reply *reply)
{
	reply->msg->header.return_code = LSPING_RC_MALFORMED;
}

static void test_older_peer(void **state)
{
	bidirectional();
	sim.tamper = older_peer;
	assert_int_equal(ping("reverse-lsp", "none")->reason, LSPING_REASON_OLD_PEER);
	assert_int_equal(ping("udp", "none")->reason, LSPING_REASON_NO_VERDICT);
}

static void order_in_reply(struct sim_reply *reply)
{
	reply->msg->has_reply_order = true;
	reply->msg->reply_order = (struct lsping_reply_order){ 1, { LSPING_REPLY_PATH } };
}

static void test_order_in_a_reply_is_ignored(void **state)
{
	bidirectional();
	sim.tamper = order_in_reply;
	assert_int_equal(ping("udp", "none")->reply_mode, LSPING_REPLY_UDP);
	assert_int_equal(sim.counters[LSPING_RUN_COUNT_ORDER_IGNORED], 1);
}

static bool never(const struct ipaddr *address)
{
	return false;
}

static void test_proxy(void **state)
{
	struct lsping_request *request = sim_request(LSPING_RUN_PING, 4);

	sim_ldp_line(4);
	sim.link[0].drops = true;
	request->proxy = build_address("192.0.2.2");
	request->size = 200;
	assert_true(sim_run()->success);
	assert_int_equal(sim_replier(sim.result->probes), 4);
	assert_int_equal(sim.sent.proxy.payload_size, 200);
	assert_int_equal(sim.sent.pad.length, 0);

	sim.router[2].env.may_proxy_for = never;
	assert_int_equal(sim_run()->verdict.code, LSPING_RC_PROXY_UNAUTHORIZED);

	/* The proxy's own code 3 says only that it has nowhere to send to. */
	request->proxy = build_address("192.0.2.4");
	assert_false(sim_run()->success);
	assert_int_equal(sim.result->verdict.reason, LSPING_REASON_PROXY);
}

static void test_one_bad_next_hop_of_a_proxy_fails_the_ping(void **state)
{
	sim_ldp(1, 5, 0, "2:102");
	sim_ldp(2, 5, 102, "3:103,4:104");
	sim_ldp(3, 5, 103, "5:3");
	sim_ldp(4, 5, 104, "5:3");
	sim_ldp(5, 5, 3, NULL);
	sim_request(LSPING_RUN_PING, 5)->proxy = build_address("192.0.2.2");
	assert_true(sim_run()->success);

	build_kernel_label(sim_db(4), 104, sim_hops(4, "7:3"));
	assert_int_equal(sim_run()->verdict.code, LSPING_RC_NO_MAPPING);
	assert_int_equal(sim_replier(sim.result->verdict.probe), 7);
	assert_int_equal(sim.result->failed, 5);
	sim.request.repeat = 1;
	assert_int_equal(sim_run()->verdict.code, LSPING_RC_NO_MAPPING);
}

static void test_proxy_with_a_return_path(void **state)
{
	bidirectional();
	ask(LSPING_RUN_PING, "rsvp:west", "none")->proxy = build_address("192.0.2.3");
	assert_int_equal(sim_run()->probes->return_path->check, LSPING_RETURN_PATH_VALID);
	ask(LSPING_RUN_PING, "udp", "bgp:192.0.2.1/32,ldp:192.0.2.1/32,udp")->proxy =
		build_address("192.0.2.3");
	assert_int_equal(sim_run()->probes->return_path->fec.kind, LSPING_FEC_LDP);
}

static void test_silence_may_be_the_return_paths_fault(void **state)
{
	sim_ldp_line(4);
	sim_request(LSPING_RUN_PING, 4)->reply.kind = LSPING_REPLY_CHOICE_REVERSE_LSP;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_SILENT);
	assert_non_null(strstr(sim.text, "The return path that was asked for may be missing"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SIM_TEST(test_specified_paths),
		SIM_TEST(test_return_lsp_with_a_wrong_label),
		SIM_TEST(test_path_not_found),
		SIM_TEST(test_order_ends_the_timeouts),
		SIM_TEST(test_repeated_fives_each_have_a_path),
		SIM_TEST(test_order_falls_back_in_turn),
		SIM_TEST(test_validate_reverse),
		SIM_TEST(test_older_peer),
		SIM_TEST(test_order_in_a_reply_is_ignored),
		SIM_TEST(test_silence_may_be_the_return_paths_fault),
		SIM_TEST(test_proxy),
		SIM_TEST(test_one_bad_next_hop_of_a_proxy_fails_the_ping),
		SIM_TEST(test_proxy_with_a_return_path),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

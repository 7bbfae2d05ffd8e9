// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Missing replies: a lost request, a silent router and a broken return path are told apart.
 */
#include <zebra.h>

#include "tests/unit/initiator/sim.h"

static const enum lsping_run_type types[] = { LSPING_RUN_PING, LSPING_RUN_SWEEP, LSPING_RUN_TRACE,
					      LSPING_RUN_MULTIPATH };

static void assert_says(const char *words)
{
	if (!strstr(sim.text, words))
		fail_msg("\"%s\" is not in:\n%s", words, sim.text);
}

static void assert_every_run(int egress, const char *reason)
{
	for (size_t i = 0; i < array_size(types); i++) {
		sim_request(types[i], egress);
		sim.request.sweep_min = 200;
		sim.request.sweep_max = 208;
		assert_string_equal(lsping_reason_keyword(sim_run()->verdict.reason), reason);
	}
}

/* r2 to r3 or r4, and on to r5. The link from r2 to r3 is number 1. */
static void diamond(void)
{
	sim_ldp(1, 5, 0, "2:102");
	sim_ldp(2, 5, 102, "3:103,4:104");
	sim_ldp(3, 5, 103, "5:3");
	sim_ldp(4, 5, 104, "5:3");
	sim_ldp(5, 5, 3, NULL);
}

static void test_a_link_that_loses_labels_is_broken(void **state)
{
	sim_ldp_line(4);
	sim.link[1].drops = true;
	assert_every_run(4, "no-reply");
	assert_int_equal(sim.result->verdict.hop->ttl, 2);
	assert_says("192.0.2.3 answers other requests");

	sim_request(LSPING_RUN_PING, 4);
	assert_int_equal(sim_run()->sent, 5);
	assert_int_equal(sim.result->received, 0);
	assert_string_equal(sim_letters(), ".....");
	assert_int_equal(sim.counters[LSPING_RUN_COUNT_REQUESTS], 5);
	assert_int_equal(sim.counters[LSPING_RUN_COUNT_TIMEOUTS], 5);
	assert_true(sim.result->rechecks > sim.result->rechecks_answered);
	assert_int_equal(sim.counters[LSPING_RUN_COUNT_RECHECKS], sim.result->rechecks);
	assert_true(sim.now_us < 4 * LSPING_DEFAULT_TIMEOUT_MS * 1000);
	assert_says(
		"Broken: no request got a reply. A trace finds that, at hop 2, 192.0.2.2 sends");

	sim.link[1].drops = false;
	build_kernel_label(sim_db(3), 103, "");
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_NO_REPLY);
	assert_int_equal(sim.result->verdict.trace->verdict.code, LSPING_RC_NO_LABEL_ENTRY);
}

static void test_total_silence_proves_nothing(void **state)
{
	sim_ldp_line(4);
	sim.router[4].mute = true;
	assert_every_run(4, "silent");
	assert_says("No verdict: 192.0.2.3 sends the packet");

	sim.router[4].mute = false;
	sim.link[1].dead = true;
	assert_every_run(4, "silent");
}

static void test_a_dead_link_is_broken_if_the_egress_answers_by_another(void **state)
{
	unsigned int broken = 0;

	diamond();
	sim.link[1].dead = true;
	sim_request(LSPING_RUN_MULTIPATH, 5);
	assert_int_equal(sim_run()->paths_ok, 1);
	assert_string_equal(sim_path(0), "L2 . . .: no-reply");

	sim_request(LSPING_RUN_PING, 5);
	for (uint32_t i = 1; i <= 8; i++) {
		sim.request.destination = lsping_destination_address(AF_INET, 0x7f000000 + i);
		sim_run();
		assert_int_equal(sim.result->verdict.reason, sim.result->received
								     ? LSPING_REASON_NONE
								     : LSPING_REASON_NO_REPLY);
		broken += !sim.result->received;
	}
	assert_in_range(broken, 1, 7);
}

static void only_router_alert_returns(struct sim_reply *reply)
{
	if (reply->router >= 3 && reply->msg->header.reply_mode != LSPING_REPLY_UDP_ALERT)
		reply->copies = 0;
}

static void test_another_reply_mode(void **state)
{
	sim_ldp_line(4);
	sim.tamper = only_router_alert_returns;
	assert_every_run(4, "reply-lost");
	assert_true(sim.result->success);
	assert_int_equal(sim.counters[LSPING_RUN_COUNT_REPLY_LOST], 1);
	assert_says("The LSP is good, and the return path is broken");
	assert_says("Replies from 192.0.2.3 to 192.0.2.1 are lost, except in reply mode 3");

	sim.request.reply_given = true;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_SILENT);

	/* The other mode hides no fault. */
	sim.link[2].drops = true;
	assert_every_run(4, "no-reply");
}

static void only_port_3503_returns(struct sim_reply *reply)
{
	if (reply->port != LSPING_PORT)
		reply->copies = 0;
}

static void test_another_port(void **state)
{
	sim_ldp_line(4);
	sim.tamper = only_port_3503_returns;
	assert_every_run(4, "reply-lost");
	assert_says("are lost, except to UDP port 3503");

	sim.link[2].drops = true;
	sim_request(LSPING_RUN_TRACE, 4);
	assert_false(sim_run()->success);
}

static void no_way_to_the_loopback(struct sim_reply *reply)
{
	if (reply->router >= 3 && ntohl(reply->to.ipaddr_v4.s_addr) >> 24 != 10)
		reply->copies = 0;
}

static void test_another_source(void **state)
{
	diamond();
	sim.tamper = no_way_to_the_loopback;
	assert_every_run(5, "reply-lost");
	assert_int_equal(sim.result->paths_ok, 2);
	assert_says("to 192.0.2.1 are lost, and those to 10.0.0.1 arrive");

	sim.request.source = sim.result->lost_source;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_SILENT);

	sim.link[1].drops = true;
	sim_request(LSPING_RUN_MULTIPATH, 5);
	assert_int_equal(sim_run()->paths_ok, 1);
	assert_string_equal(sim_path(0), "L2 . . .: no-reply");
}

static void only_an_lsp_returns(struct sim_reply *reply)
{
	if (reply->router == 3 && reply->msg->header.reply_mode != LSPING_REPLY_PATH)
		reply->copies = 0;
}

static void test_another_lsp(void **state)
{
	const char *back = "rsvp 192.0.2.1 tunnel-id 1 sender 192.0.2.3 lsp-id 1";

	sim_ldp_line(3);
	build_declared(sim_db(3), &(struct build_lsp){ .name = "back",
						       .fec = back,
						       .role = LSPING_ROLE_INGRESS,
						       .label = 903 });
	build_label(sim_db(3), 903, LSPING_OWNER_STATIC, sim_hops(3, "2:902"));
	sim_transit(2, back, 902, NULL, "1:3");
	sim_egress(1, back, 3);
	sim.tamper = only_an_lsp_returns;
	assert_every_run(3, "reply-lost");
	assert_says("except in reply mode 5");
}

static uint32_t lost_sequences;

static void lose_some(struct sim_reply *reply)
{
	if (reply->msg->header.sequence < 32 &&
	    (lost_sequences >> reply->msg->header.sequence & 1))
		reply->copies = 0;
}

static void test_lost_packets(void **state)
{
	sim_ldp_line(4);
	sim.tamper = lose_some;
	sim_request(LSPING_RUN_PING, 4);
	for (int lost = 1; lost <= 5; lost++) {
		lost_sequences = 1U << lost;
		assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_ONE_LOST);
		assert_true(sim.result->success);
		assert_int_equal(sim.result->received, 4);
		assert_int_equal(sim.result->rechecks > 0, lost == 5);
	}
	lost_sequences = 1U << 2 | 1U << 5;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_LOSS);
	assert_says("No verdict: 2 of 5 requests got no reply, and later ones did");

	lost_sequences = 1U << 1;
	sim.request.repeat = 1;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_ONE_LOST);
	sim_request(LSPING_RUN_TRACE, 4);
	assert_string_equal(sim_trace(), "L2 L3 !4: none");
}

static void egress_lacks_its_tables(struct sim_reply *reply)
{
	if (reply->router == 4 && reply->msg->header.type == LSPING_MSG_REPLY)
		reply->copies = 0;
}

static void test_a_request_that_arrives_is_not_lost(void **state)
{
	sim_ldp_line(4);
	sim.tamper = egress_lacks_its_tables;
	assert_every_run(4, "silent");
	assert_says("though the requests do arrive");
}

static void test_paths_behind_a_silent_router(void **state)
{
	diamond();
	sim.router[2].mute = true;
	sim_request(LSPING_RUN_MULTIPATH, 5);
	assert_int_equal(sim_run()->paths_ok, 2);
	assert_true(sim.result->success);
	assert_int_equal(sim.result->hiding_hops, 1);
	assert_says("Not covered: hop 1 (10.0.0.2) did not answer, and may have more next hops "
		    "than the 2 that 64 addresses found.");

	sim.tamper = lose_some;
	lost_sequences = 1U << 30;
	assert_int_equal(sim_run()->path_count, 2);
	sim.tamper = NULL;

	for (int link = 1; link <= 2; link++) {
		sim.link[link].drops = true;
		assert_int_equal(sim_run()->paths_ok, 1);
		assert_int_equal(sim.result->paths_broken, 1);
		sim.link[link].drops = false;
	}

	sim.request.max_paths = 1;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_PATH_LIMIT);
}

static void test_cancelled_while_rechecking(void **state)
{
	diamond();
	sim.router[2].mute = sim.router[5].mute = true;
	for (size_t i = 0; i < array_size(types); i++)
		for (int second = 1; second < 10; second++) {
			sim_request(types[i], 5);
			sim.request.sweep_min = sim.request.sweep_max = 200;
			sim.cancel_at_us = second * 1000000;
			assert_int_equal(sim_run()->verdict.status, LSPING_STATUS_UNEXPLORED);
		}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SIM_TEST(test_a_link_that_loses_labels_is_broken),
		SIM_TEST(test_total_silence_proves_nothing),
		SIM_TEST(test_a_dead_link_is_broken_if_the_egress_answers_by_another),
		SIM_TEST(test_another_reply_mode),
		SIM_TEST(test_another_port),
		SIM_TEST(test_another_source),
		SIM_TEST(test_another_lsp),
		SIM_TEST(test_lost_packets),
		SIM_TEST(test_a_request_that_arrives_is_not_lost),
		SIM_TEST(test_paths_behind_a_silent_router),
		SIM_TEST(test_cancelled_while_rechecking),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "explain": whom a failed run asks, and what it prints.
 */
#include <zebra.h>

#include "lib/codec/lsping_explain.h"
#include "tests/unit/initiator/sim.h"

#define LOST_LABEL "192.0.2.3 has label 103 (LDP 192.0.2.4/32) in zebra, but not in the kernel.\n"

#define assert_printed(part)                                          \
	do {                                                          \
		if (!strstr(sim.text, part))                          \
			fail_msg("%s is not in\n%s", part, sim.text); \
	} while (0)

static void lose_label(void)
{
	sim_ldp_line(4);
	lsping_db_label_delete(sim_db(3), LSPING_SOURCE_KERNEL, 103);
}

/* Runs it, and gives each router that was asked as "HOP:OUTCOME:FINDINGS". */
static const char *explain(enum lsping_run_type type, int egress)
{
	static char text[256];

	sim_request(type, egress)->explain = true;
	text[0] = '\0';
	for (const struct lsping_explanation *one = sim_run()->explanations.first; one;
	     one = one->next)
		snprintf(text + strlen(text), sizeof(text) - strlen(text), "%s%u:%s:%u",
			 *text ? " " : "", one->ttl, lsping_explanation_keyword(one->outcome),
			 one->finding_count);
	return text;
}

static void forbid_questions(struct sim_reply *reply)
{
	assert_int_equal(reply->request->ignored.count, 0);
}

static void test_nobody_is_asked_unless_told_and_after_a_failure(void **state)
{
	sim_ldp_line(4);
	sim.tamper = forbid_questions;
	assert_string_equal(explain(LSPING_RUN_TRACE, 4), "");
	assert_null(strstr(sim.text, "explain"));

	lsping_db_label_delete(sim_db(3), LSPING_SOURCE_KERNEL, 103);
	sim_request(LSPING_RUN_TRACE, 4)->destination = build_address("127.0.0.9");
	sim_run();
	assert_printed(": traceroute mpls ldp 192.0.2.4/32 destination 127.0.0.9 explain\n");
}

static void test_one_more_request_to_the_failing_hop(void **state)
{
	lose_label();
	assert_string_equal(explain(LSPING_RUN_TRACE, 4), "2:answered:1");
	assert_string_equal(sim_path(0), "L2 N3: return-code");
	assert_printed(LOST_LABEL);
	assert_int_equal(sim.result->sent, 2);
	assert_int_equal(sim.counters[LSPING_RUN_COUNT_REQUESTS], 3);
	assert_int_equal(sim.counters[LSPING_RUN_COUNT_EXPLAINED], 1);
}

static void test_the_hop_before_a_silent_one(void **state)
{
	sim_ldp_line(4);
	build_kernel_label(sim_db(2), 102, sim_hops(2, "3:999"));
	sim.router[3].mute = true;
	assert_string_equal(explain(LSPING_RUN_TRACE, 4), "2:silent:0 1:answered:1");
	assert_printed("192.0.2.2 does not forward label 102 (LDP 192.0.2.4/32) as zebra intends");
}

static void test_the_hop_before_one_that_gets_a_wrong_label(void **state)
{
	sim_ldp_line(4);
	build_kernel_label(sim_db(2), 102, sim_hops(2, "3:999"));
	assert_string_equal(explain(LSPING_RUN_TRACE, 4), "2:answered:1 1:answered:1");
	assert_printed(
		"192.0.2.3 does not use label 999 for LDP 192.0.2.4/32: its label for that is 103.");
}

static void test_the_hop_before_may_be_this_router(void **state)
{
	sim_ldp_line(4);
	sim.link[0].drops = true;
	assert_string_equal(explain(LSPING_RUN_TRACE, 4), "1:silent:0 0:answered:0");
	assert_int_equal(sim.counters[LSPING_RUN_COUNT_QUESTIONS], 1);

	build_kernel_route(sim_db(1), LSPING_TABLE_MAIN, "192.0.2.4/32", sim_hops(1, "2:999"));
	explain(LSPING_RUN_TRACE, 4);
	assert_printed("This router does not forward the route to 192.0.2.4/32 as zebra intends");
}

static void test_a_ping_finds_the_failing_hop(void **state)
{
	lose_label();
	assert_string_equal(explain(LSPING_RUN_PING, 4), "2:answered:1");
	assert_int_equal(sim.result->received, 0);
	assert_int_equal(sim.progress[LSPING_PROGRESS_HOP], 0);
	assert_null(sim.result->explanations.trace);
	assert_printed(LOST_LABEL);
}

static void test_a_ping_asks_the_router_that_answered_and_then_the_one_before(void **state)
{
	sim_ldp_line(4);
	build_kernel_label(sim_db(2), 102, sim_hops(2, "3:3"));
	assert_string_equal(explain(LSPING_RUN_PING, 4), "0:answered:0 1:answered:1");
}

static void test_a_multipath_trace_asks_at_each_fault(void **state)
{
	sim_ldp(1, 5, 0, "2:102");
	sim_ldp(2, 5, 102, "3:103,4:104");
	sim_ldp(3, 5, 103, "5:3");
	sim_ldp(4, 5, 104, "5:3");
	sim_ldp(5, 5, MPLS_LABEL_IMPLICIT_NULL, "");
	lsping_db_label_delete(sim_db(3), LSPING_SOURCE_KERNEL, 103);
	lsping_db_label_delete(sim_db(4), LSPING_SOURCE_KERNEL, 104);
	assert_string_equal(explain(LSPING_RUN_MULTIPATH, 5), "2:answered:1 2:answered:1");
	assert_printed("192.0.2.3 has label 103");
	assert_printed("192.0.2.4 has label 104");
}

static void claim_to_be_the_egress(struct sim_reply *reply)
{
	if (!reply->request->ignored.count)
		return;
	reply->msg->header.return_code = LSPING_RC_EGRESS;
	reply->msg->ignored = reply->request->ignored;
}

static void garble(struct sim_reply *reply)
{
	if (reply->request->ignored.count)
		reply->msg->ignored.tlv[0].length -= 6;
}

static void test_no_answer_changes_the_verdict(void **state)
{
	lose_label();
	sim.tamper = claim_to_be_the_egress;
	assert_string_equal(explain(LSPING_RUN_TRACE, 4), "2:ignored:0");
	assert_string_equal(sim_path(0), "L2 N3: return-code");

	sim.tamper = garble;
	assert_string_equal(explain(LSPING_RUN_TRACE, 4), "2:malformed:0");
	assert_int_equal(sim.result->verdict.reason, LSPING_REASON_RETURN_CODE);
}

static void test_cancelled_while_asking(void **state)
{
	lose_label();
	sim.cancel_at_us = 2 * SIM_RTT_US + SIM_RTT_US / 2;
	assert_string_equal(explain(LSPING_RUN_TRACE, 4), "2:pending:0");
	assert_int_equal(sim.result->verdict.status, LSPING_STATUS_BROKEN);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SIM_TEST(test_nobody_is_asked_unless_told_and_after_a_failure),
		SIM_TEST(test_one_more_request_to_the_failing_hop),
		SIM_TEST(test_the_hop_before_a_silent_one),
		SIM_TEST(test_the_hop_before_one_that_gets_a_wrong_label),
		SIM_TEST(test_the_hop_before_may_be_this_router),
		SIM_TEST(test_a_ping_finds_the_failing_hop),
		SIM_TEST(test_a_ping_asks_the_router_that_answered_and_then_the_one_before),
		SIM_TEST(test_a_multipath_trace_asks_at_each_fault),
		SIM_TEST(test_no_answer_changes_the_verdict),
		SIM_TEST(test_cancelled_while_asking),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A plain trace of a line of routers, and the faults that it must find.
 */
#include <zebra.h>

#include <netinet/ip_icmp.h>

#include "tests/unit/initiator/sim.h"

static struct lsping_request *trace_line(int egress)
{
	sim_ldp_line(egress);
	return sim_request(LSPING_RUN_TRACE, egress);
}

static void test_good_lsp(void **state)
{
	const struct lsping_hop *hop;

	trace_line(4);
	assert_string_equal(sim_trace(), "L2 L3 !4: none");
	assert_true(sim.result->success);
	assert_int_equal(sim.progress[LSPING_PROGRESS_HOP], 3);

	hop = sim.result->hops[2];
	assert_int_equal(hop->ttl, 2);
	assert_int_equal(sim_replier(&hop->upstream->probe), 2);
	assert_int_equal(hop->via->labels[0].label, 103);
	assert_int_equal(hop->via->labels[0].protocol, LSPING_PROTO_LDP);
	assert_int_equal(hop->probe.arrival->labels[0], 103);
	assert_int_equal(hop->next->labels[0].label, LSPING_LABEL_IMPLICIT_NULL);
}

static void test_other_forms(void **state)
{
	struct lsping_request *request = trace_line(4);

	request->mapping = LSPING_ASK_DSMAP;
	assert_string_equal(sim_trace(), "L2 L3 !4: none");
	assert_true(sim.sent.dsmap);

	sim_request(LSPING_RUN_TRACE, 4)->force_explicit_null = true;
	assert_string_equal(sim_trace(), "L2 L3 !4: none");
	sim_request(LSPING_RUN_TRACE, 4)->target.kind = &lsping_target_generic;
	assert_string_equal(sim_trace(), "L2 L3 !4: none");

	sim_request(LSPING_RUN_TRACE, 4)->target = (struct lsping_target){
		.kind = &lsping_target_nil, .label_count = 1, .labels = { 102 }
	};
	request->nexthop = build_address("10.0.0.2");
	assert_string_equal(sim_trace(), "L2 L3 !4: none");
}

static void test_neighbour_is_the_egress(void **state)
{
	trace_line(2);
	assert_string_equal(sim_trace(), "!2: none");
	assert_int_equal(sim.frame.labels.count, 0);
}

static void test_label_missing(void **state)
{
	trace_line(4);
	lsping_db_label_delete(sim_db(3), LSPING_SOURCE_KERNEL, 103);
	assert_string_equal(sim_trace(), "L2 N3: return-code");
	assert_int_equal(sim.result->verdict.code, LSPING_RC_NO_LABEL_ENTRY);
	assert_int_equal(sim.result->verdict.hop->via->labels[0].label, 103);
}

static void test_label_of_another_fec(void **state)
{
	trace_line(4);
	sim_ldp(3, 9, 903, "4:904");
	build_kernel_label(sim_db(2), 102, sim_hops(2, "3:903"));
	assert_string_equal(sim_trace(), "L2 f3: return-code");
}

static void test_next_hop_gave_no_label(void **state)
{
	trace_line(4);
	sim_ldp(2, 4, 102, "5:-");
	assert_string_equal(sim_trace(), "B2: return-code");
	assert_int_equal(sim.result->verdict.code, LSPING_RC_NO_MPLS_FORWARDING);
	assert_non_null(sim.result->verdict.downstream);
}

static void misdescribe(struct sim_reply *reply)
{
	if (reply->router == 2)
		reply->msg->mapping[0].labels.entry[0].label = 999;
}

static void test_mapping_mismatch(void **state)
{
	trace_line(4);
	sim.tamper = misdescribe;
	assert_string_equal(sim_trace(), "L2 D3: return-code");
}

static void test_loop(void **state)
{
	trace_line(4);
	build_kernel_label(sim_db(3), 103, sim_hops(3, "2:102"));
	assert_string_equal(sim_trace(), "L2 L3 L2: loop");
	assert_int_equal(sim.result->verdict.other->ttl, 1);
}

static void expect_blind(struct sim_reply *reply)
{
	bool blind = lsping_link_id_is_all_routers(&reply->request->mapping[0].link);

	assert_int_equal(blind, reply->router == 4);
	assert_int_equal(reply->request->header.flags & LSPING_FLAG_VALIDATE, !blind);
}

static void test_silent_hop_is_no_fault(void **state)
{
	trace_line(6);
	sim.router[3].mute = true;
	sim.tamper = expect_blind;
	assert_string_equal(sim_trace(), "L2 . L4 L5 !6: none");
}

static void test_many_silent_hops_are_no_fault(void **state)
{
	trace_line(8);
	for (int router = 2; router < 8; router++)
		sim.router[router].mute = true;
	assert_string_equal(sim_trace(), ". . . !8: none");
}

static void test_black_hole(void **state)
{
	trace_line(4);
	sim.link[1].drops = true;
	assert_string_equal(sim_trace(), "L2 . . .: no-reply");
	assert_int_equal(sim.result->verdict.hop->ttl, 2);
}

static void test_small_mtu(void **state)
{
	trace_line(4)->size = 1397;
	sim_set_mtu(&sim.link[1], 1400);
	assert_string_equal(sim_trace(), "L2 . . .: mtu");
	assert_int_equal(sim.result->verdict.downstream->mtu, 1400);
	sim.request.size = 1396;
	assert_string_equal(sim_trace(), "L2 L3 !4: none");
}

static void test_limits_prove_nothing(void **state)
{
	trace_line(4)->ttl = 2;
	assert_string_equal(sim_trace(), "L2 L3: ttl-limit");
	assert_false(sim.result->success);

	sim.request.ttl = 3;
	assert_string_equal(sim_trace(), "L2 L3 !4: none");
	sim.cancel_at_us = SIM_RTT_US + 1;
	assert_string_equal(sim_trace(), "L2: cancelled");
	assert_false(sim.result->success);
}

static void old_router(struct sim_reply *reply)
{
	if (reply->router != 3 || reply->request->dsmap)
		return;
	reply->msg->header.return_code = LSPING_RC_TLV_NOT_UNDERSTOOD;
	reply->msg->mapping_count = 0;
}

static void stubborn_router(struct sim_reply *reply)
{
	reply->msg->header.return_code = LSPING_RC_TLV_NOT_UNDERSTOOD;
}

static void test_falls_back_to_dsmap_for_one_hop(void **state)
{
	trace_line(4);
	sim.tamper = old_router;
	assert_string_equal(sim_trace(), "L2 L3 !4: none");
	assert_true(sim.result->hops[2]->dsmap);
	assert_false(sim.result->hops[3]->dsmap);

	sim.tamper = stubborn_router;
	assert_string_equal(sim_trace(), "m2 m3 m4 m4: no-verdict");
	/* Each is asked about the LDP, generic and Nil FECs, with a DDMAP and a DSMAP. */
	assert_int_equal(sim.result->sent, 4 * 3 * 2);
}

static void deployed_router(struct sim_reply *reply)
{
	struct lsping_msg *msg = reply->msg;

	msg->header.return_subcode = 0;
	msg->has_incoming = false;
	if (reply->router == 3)
		msg->header.return_code = 0;
	if (msg->header.return_code == LSPING_RC_EGRESS)
		lsping_msg_add_mapping(msg)->link = lsping_link_id_unknown(AF_INET);
}

static void test_deployed_routers(void **state)
{
	trace_line(4);
	sim.tamper = deployed_router;
	assert_string_equal(sim_trace(), "L2 x3 !4: none");
}

static void icmp_from_transit(struct sim_reply *reply)
{
	struct lsping_icmp_error error = {
		.quoted = reply->request->header,
		.from = build_address("10.0.0.2"),
		.type = ICMP_TIME_EXCEEDED,
	};

	error.from.ipaddr_v4.s_addr += htonl(reply->router);
	lsping_initiator_icmp(sim.initiator, &error);
	reply->copies = reply->router == 6;
}

static void test_icmp_counts_only_without_a_reply(void **state)
{
	trace_line(6);
	sim.tamper = icmp_from_transit;
	assert_string_equal(sim_trace(), ". . . . !6: none");
	assert_int_equal(sim.result->hops[4]->probe.outcome, LSPING_PROBE_ICMP);
	assert_int_equal(sim.result->hops[5]->ttl, 5);
}

static void neighbour_fails(struct sim_reply *reply)
{
	lsping_initiator_sent(sim.initiator, 1, EHOSTUNREACH, sim.now_us);
}

static int hold(const struct lsping_outgoing *outgoing)
{
	return EINPROGRESS;
}

static void test_timeout_before_the_neighbour_resolves(void **state)
{
	trace_line(4);
	sim.on_send = hold;
	assert_string_equal(sim_trace(), "Q: not-sent");
	assert_int_equal(sim.result->verdict.probe->error, EHOSTUNREACH);
}

static void test_neighbour_does_not_resolve(void **state)
{
	trace_line(4);
	sim.tamper = neighbour_fails;
	assert_string_equal(sim_trace(), "Q: not-sent");
	assert_int_equal(sim.result->verdict.probe->error, EHOSTUNREACH);
	assert_int_equal(sim.result->sent, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SIM_TEST(test_good_lsp),
		SIM_TEST(test_other_forms),
		SIM_TEST(test_neighbour_is_the_egress),
		SIM_TEST(test_label_missing),
		SIM_TEST(test_label_of_another_fec),
		SIM_TEST(test_next_hop_gave_no_label),
		SIM_TEST(test_mapping_mismatch),
		SIM_TEST(test_loop),
		SIM_TEST(test_silent_hop_is_no_fault),
		SIM_TEST(test_many_silent_hops_are_no_fault),
		SIM_TEST(test_black_hole),
		SIM_TEST(test_small_mtu),
		SIM_TEST(test_limits_prove_nothing),
		SIM_TEST(test_falls_back_to_dsmap_for_one_hop),
		SIM_TEST(test_deployed_routers),
		SIM_TEST(test_icmp_counts_only_without_a_reply),
		SIM_TEST(test_timeout_before_the_neighbour_resolves),
		SIM_TEST(test_neighbour_does_not_resolve),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

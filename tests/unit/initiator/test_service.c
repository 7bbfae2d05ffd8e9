// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * VPNs, pseudowires and segment routing.
 */
#include <zebra.h>

#include "tests/unit/initiator/sim_figures.h"

#define PW	 "pseudowire 192.0.2.4 pw-id 100 sender 192.0.2.1 pw-type 5"
#define PW_BACK	 "pseudowire 192.0.2.1 pw-id 100 sender 192.0.2.4 pw-type 5"
#define PW_LABEL 64

static void test_vpn(void **state)
{
	sim_vpn_ingress();
	sim_vpn_egress(4, VPN_LABEL);
	for (int nil = 0; nil < 2; nil++) {
		sim_ask_vpn(LSPING_RUN_PING)->force_explicit_null = nil;
		assert_true(sim_run()->success);
		assert_int_equal(sim.sent.target.count, 2 + nil);
		assert_int_equal(sim.frame.labels.entry[0].ttl, 255);
		assert_int_equal(sim.frame.labels.entry[1].ttl, 1);

		sim_ask_vpn(LSPING_RUN_TRACE)->force_explicit_null = nil;
		assert_string_equal(sim_trace(), "L2 L3 !4^ !4: none");
	}
}

static void test_a_stale_vpn_label_is_told_from_a_transport_that_ends_early(void **state)
{
	sim_vpn_ingress();
	sim_vpn_egress(4, VPN_LABEL + 1);
	for (int trace = 0; trace < 2; trace++) {
		sim_ask_vpn(trace ? LSPING_RUN_TRACE : LSPING_RUN_PING);
		sim_run();
		assert_non_null(
			strstr(sim.text, "The transport LSP is good, so the label is stale"));
	}

	build_kernel_label(sim_db(2), 102, sim_hops(2, "3:3"));
	sim_ask_vpn(LSPING_RUN_PING);
	sim_run();
	assert_non_null(strstr(
		sim.text,
		"The PE is 192.0.2.4. Unless 192.0.2.3 is another of its addresses, the transport LSP ends too early"));
}

static void test_nothing_gets_past_a_silent_pe(void **state)
{
	sim_vpn_ingress();
	sim_vpn_egress(4, VPN_LABEL);
	sim.router[4].mute = true;
	sim_ask_vpn(LSPING_RUN_TRACE);
	assert_string_equal(sim_trace(), "L2 L3 .^ . .: silent");
	assert_int_equal(sim.leaked, 0);
}

static void test_vpn_label_is_switched_on_the_way(void **state)
{
	sim_vpn_ingress();
	sim_transit(4, VPN, VPN_LABEL, NULL, "5:85");
	sim_transit(5, VPN, 85, NULL, "6:86");
	sim_vpn_egress(6, 86);
	sim_ask_vpn(LSPING_RUN_PING)->repeat = 2;
	assert_true(sim_run()->success);
	assert_string_equal(sim_letters(), "pp!!");
	assert_int_equal(sim.result->probes[3].service_ttl, 3);

	sim_ask_vpn(LSPING_RUN_TRACE);
	assert_string_equal(sim_trace(), "L2 L3 !4^ L4 L5 !6: none");
	assert_int_equal(sim.leaked, 0);
}

static void test_border_router_whose_vpn_labels_are_not_read(void **state)
{
	sim_vpn_ingress();
	build_label(sim_db(4), VPN_LABEL, LSPING_OWNER_BGP, sim_hops(4, "5:85"));
	sim_vpn_egress(5, 85);
	sim_ask_vpn(LSPING_RUN_TRACE);
	assert_string_equal(sim_trace(), "L2 L3 !4^ L4 !5: none");

	build_label(sim_db(4), VPN_LABEL, LSPING_OWNER_BGP, sim_hops(4, "5:86"));
	assert_string_equal(sim_trace(), "L2 L3 !4^ L4 N5: return-code");
}

static void test_the_vpn_labels_ttl_runs_out_in_the_next_as(void **state)
{
	sim_option_b();
	sim_ask_vpn(LSPING_RUN_PING)->repeat = 2;
	assert_true(sim_run()->success);
	assert_string_equal(sim_letters(), "pLL!!");

	sim_ask_vpn(LSPING_RUN_TRACE);
	assert_string_equal(sim_trace(), "L2 L3 !4^ l4+ldp L5 L6 !7^ !7: none");
	assert_int_equal(sim.leaked, 0);
}

static void test_the_next_as_has_routers_without_a_responder(void **state)
{
	sim_option_b();
	sim.router[5].mute = sim.router[6].mute = true;
	sim_ask_vpn(LSPING_RUN_PING)->repeat = 1;
	assert_true(sim_run()->success);

	sim.router[7].mute = true;
	assert_false(sim_run()->success);
}

static void test_a_loop_in_the_next_as(void **state)
{
	sim_option_b();
	build_kernel_label(sim_db(6), 206, sim_hops(6, "5:205"));
	sim_ask_vpn(LSPING_RUN_PING)->repeat = 1;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_LOOP);
}

static void test_vpn_label_that_expires_behind_a_proxy(void **state)
{
	sim_vpn_ingress();
	sim_transit(4, VPN, VPN_LABEL, NULL, "5:85");
	sim_vpn_egress(5, 85);
	build_vrf(sim_db(2), "red", 10);
	build_remote(sim_db(2), VPN, "192.0.2.4", VPN_LABEL);
	build_vrf_route(sim_db(2), 10, "198.51.100.0/24",
			"10.0.1.3 dev e1 labels 103/80 via 192.0.2.4 1");
	sim_ask_vpn(LSPING_RUN_PING)->proxy = build_address("192.0.2.2");
	assert_int_equal(sim_run()->verdict.code, LSPING_RC_PREMATURE);
	assert_int_equal(sim.result->verdict.status, LSPING_STATUS_UNEXPLORED);
}

static void always_premature(struct sim_reply *reply)
{
	reply->msg->header.return_code = LSPING_RC_PREMATURE;
}

static void test_premature_retries_end(void **state)
{
	sim_vpn_ingress();
	sim_transit(4, VPN, VPN_LABEL, NULL, "3:83");
	sim_transit(3, VPN, 83, NULL, "4:80");
	sim.tamper = always_premature;
	sim_ask_vpn(LSPING_RUN_PING)->repeat = 1;
	assert_int_equal(sim_run()->verdict.code, LSPING_RC_PREMATURE);
	assert_int_equal(sim.result->sent, LSPING_VPN_TTL_MAX);
}

static void pseudowire_end(int router, const char *out, const char *in, bool control_word)
{
	struct build_lsp ingress = { .fec = out,
				     .reverse = in,
				     .role = LSPING_ROLE_INGRESS,
				     .peer = router == 1 ? "192.0.2.4" : "192.0.2.1",
				     .remote_label = router == 1 ? PW_LABEL : PW_LABEL + 1,
				     .control_word = control_word };
	struct build_lsp egress = { .fec = in,
				    .reverse = out,
				    .role = LSPING_ROLE_EGRESS,
				    .peer = ingress.peer,
				    .label = router == 1 ? PW_LABEL + 1 : PW_LABEL,
				    .control_word = control_word };

	build_declared(sim_db(router), &ingress);
	build_declared(sim_db(router), &egress);
}

static struct lsping_request *ask_pseudowire(enum lsping_run_type type)
{
	sim_request(type, 4)->target = (struct lsping_target){
		.kind = &lsping_target_pw128, .address = build_address("192.0.2.4"), .id = 100
	};
	return &sim.request;
}

static void pseudowire(bool control_word)
{
	sim_ldp_line(4);
	sim_ldp(4, 1, 0, "3:113");
	sim_ldp(3, 1, 113, "2:112");
	sim_ldp(2, 1, 112, "1:3");
	sim_ldp(1, 1, 3, NULL);
	pseudowire_end(1, PW, PW_BACK, control_word);
	pseudowire_end(4, PW_BACK, PW, control_word);
}

static void assert_vccv(enum lsping_vccv_option vccv, const char *labels, int ttl, bool ach)
{
	const struct lsping_label_stack *stack = &sim.frame.labels;
	char text[LSPING_LABEL_STACK_STRLEN];

	ask_pseudowire(LSPING_RUN_TRACE)->vccv = vccv;
	assert_string_equal(sim_trace(), "L2 L3 !4^ !4: none");
	assert_null(strstr(sim.text, "hidden FEC"));
	assert_true(sim_run()->success);
	ask_pseudowire(LSPING_RUN_PING)->vccv = vccv;
	assert_true(sim_run()->success);
	assert_string_equal(lsping_label_stack_str(stack, text, sizeof(text)), labels);
	assert_int_equal(stack->entry[stack->count - 1].ttl, ttl);
	assert_int_equal(sim.frame.ach, ach);
	assert_int_equal(sim.sent.target.count, 1);

	sim.request.reply.kind = LSPING_REPLY_CHOICE_CONTROL_CHANNEL;
	assert_true(sim_run()->success);
	assert_int_equal(sim.result->probes[0].reply_mode, LSPING_REPLY_CONTROL_CHANNEL);
	sim.request.reply.kind = LSPING_REPLY_CHOICE_REVERSE_LSP;
	assert_true(sim_run()->success);
	assert_int_equal(sim.result->probes[0].return_path->check, LSPING_RETURN_PATH_VALID);
}

static void test_pseudowire_with_a_control_word(void **state)
{
	pseudowire(true);
	assert_vccv(LSPING_VCCV_DEFAULT, "102/64", 255, true);
	assert_vccv(LSPING_VCCV_ROUTER_ALERT, "102/router-alert/64", 255, true);
	assert_vccv(LSPING_VCCV_TTL_EXPIRY, "102/64", 1, true);

	ask_pseudowire(LSPING_RUN_PING)->non_ip = true;
	sim.request.reply.kind = LSPING_REPLY_CHOICE_CONTROL_CHANNEL;
	assert_true(sim_run()->success);
	assert_true(sim.frame.non_ip);
	assert_int_equal(sim.frame.labels.count, 2);
}

static void test_pseudowire_without(void **state)
{
	pseudowire(false);
	assert_vccv(LSPING_VCCV_DEFAULT, "102/router-alert/64", 255, false);
	assert_vccv(LSPING_VCCV_TTL_EXPIRY, "102/64", 1, false);

	ask_pseudowire(LSPING_RUN_PING)->deprecated_fec = true;
	assert_true(sim_run()->success);
	assert_int_equal(lsping_fec_stack_at_depth(&sim.sent.target, 1)->kind,
			 LSPING_FEC_PW128_OLD);

	sim.request.vccv = LSPING_VCCV_CONTROL_WORD;
	assert_non_null(strstr(sim_start_failure(), "no control word"));
}

static void fault_the_transport_fec(struct sim_reply *reply)
{
	if (reply->router == 4 && reply->request->target.count > 1)
		reply->msg->header.return_code = LSPING_RC_WRONG_LABEL;
}

static void test_a_pe_that_wants_the_pseudowires_fec_alone(void **state)
{
	pseudowire(true);
	sim.tamper = fault_the_transport_fec;
	ask_pseudowire(LSPING_RUN_TRACE);
	assert_string_equal(sim_trace(), "L2 L3 f4 !4: none");

	/* The transport ends a hop early. */
	build_label(sim_db(2), 102, LSPING_OWNER_LDP, sim_hops(2, "3:3"));
	assert_string_equal(sim_trace(), "L2 f3: return-code");
}

static void test_sr_policy(void **state)
{
	sim_sr_line();
	sim_ask_policy(
		LSPING_RUN_TRACE,
		(struct lsping_policy){ .segment_count = 3, .segments = { 1002, 2004, 4005 } });
	assert_string_equal(sim_trace(), "l2-sr^ L2 L3 l4-sr^ L4 !5: none");

	lsping_db_label_delete(sim_db(4), LSPING_SOURCE_KERNEL, 4005);
	assert_string_equal(sim_trace(), "l2-sr^ L2 L3 N4: return-code");
}

static void test_unknown_last_segment_must_reach_the_endpoint(void **state)
{
	const struct lsping_policy policy = { .segment_count = 2, .segments = { 1002, 2222 } };

	sim_sr_line();
	for (int good = 0; good < 2; good++) {
		build_label(sim_db(2), 2222, LSPING_OWNER_STATIC,
			    sim_hops(2, good ? "3:3005" : "3:3004"));
		sim_ask_policy(LSPING_RUN_PING, policy);
		assert_int_equal(sim_run()->success, good);
		sim_ask_policy(LSPING_RUN_TRACE, policy);
		assert_int_equal(sim_run()->success, good);
		assert_int_equal(sim_replier(sim.result->verdict.probe), good ? 5 : 4);
	}
}

static void test_unknown_last_segment_need_not_end_in_the_endpoints_sid(void **state)
{
	const struct lsping_policy policy = { .segment_count = 2, .segments = { 1002, 2222 } };
	struct lsping_binding popped = { .source = LSPING_SOURCE_ISIS,
					 .role = LSPING_ROLE_EGRESS,
					 .label = MPLS_LABEL_IMPLICIT_NULL,
					 .fec = build_fec("sr 192.0.2.5/32 igp isis") };

	sim_sr_line();
	lsping_db_binding_delete(sim_db(5), &popped);
	build_local(sim_db(5), "sr 192.0.2.5/32 igp isis", LSPING_ROLE_EGRESS, 5005);
	build_label(sim_db(2), 2222, LSPING_OWNER_STATIC, sim_hops(2, "4:4444"));
	build_label(sim_db(4), 4444, LSPING_OWNER_STATIC, sim_hops(4, "5:3"));
	sim_ask_policy(LSPING_RUN_PING, policy);
	assert_true(sim_run()->success);
	assert_int_equal(sim.result->probes->code, LSPING_RC_WRONG_LABEL);
	assert_non_null(strstr(sim.text, "! 1 192.0.2.5  the policy's endpoint"));

	build_label(sim_db(4), 4444, LSPING_OWNER_STATIC, sim_hops(4, "3:3"));
	assert_int_equal(sim_run()->verdict.status, LSPING_STATUS_BROKEN);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SIM_TEST(test_vpn),
		SIM_TEST(test_a_stale_vpn_label_is_told_from_a_transport_that_ends_early),
		SIM_TEST(test_nothing_gets_past_a_silent_pe),
		SIM_TEST(test_vpn_label_is_switched_on_the_way),
		SIM_TEST(test_border_router_whose_vpn_labels_are_not_read),
		SIM_TEST(test_the_vpn_labels_ttl_runs_out_in_the_next_as),
		SIM_TEST(test_the_next_as_has_routers_without_a_responder),
		SIM_TEST(test_a_loop_in_the_next_as),
		SIM_TEST(test_vpn_label_that_expires_behind_a_proxy),
		SIM_TEST(test_premature_retries_end),
		SIM_TEST(test_pseudowire_with_a_control_word),
		SIM_TEST(test_pseudowire_without),
		SIM_TEST(test_a_pe_that_wants_the_pseudowires_fec_alone),
		SIM_TEST(test_sr_policy),
		SIM_TEST(test_unknown_last_segment_must_reach_the_endpoint),
		SIM_TEST(test_unknown_last_segment_need_not_end_in_the_endpoints_sid),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

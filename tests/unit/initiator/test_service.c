// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * VPNs, pseudowires and segment routing.
 */
#include <zebra.h>

#include "tests/unit/initiator/sim.h"

#define VPN	  "vpn 198.51.100.0/24 rd 65000:1"
#define PW	  "pseudowire 192.0.2.4 pw-id 100 sender 192.0.2.1 pw-type 5"
#define PW_BACK	  "pseudowire 192.0.2.1 pw-id 100 sender 192.0.2.4 pw-type 5"
#define VPN_LABEL 80
#define PW_LABEL  64

static void vpn_egress(int router, mpls_label_t label)
{
	struct lsping_db *db = sim_db(router);
	struct lsping_binding binding = {
		.source = LSPING_SOURCE_BGP,
		.role = LSPING_ROLE_EGRESS,
		.label = label,
		.vrf_name = "red",
		.fec = build_fec(VPN),
	};

	build_vrf(db, "red", 10);
	build_label(db, label, LSPING_OWNER_BGP, "- dev red labels 3");
	lsping_db_binding_set(db, &binding);
}

static void vpn_ingress(void)
{
	sim_ldp_line(4);
	build_vrf(sim_db(1), "red", 10);
	build_remote(sim_db(1), VPN, "192.0.2.4", VPN_LABEL);
	build_vrf_route(sim_db(1), 10, "198.51.100.0/24",
			"10.0.0.2 dev e0 labels 102/80 via 192.0.2.4 1");
}

static struct lsping_request *ask_vpn(enum lsping_run_type type)
{
	sim_request(type, 4)->target =
		(struct lsping_target){ .kind = &lsping_target_vpn,
					.prefix = build_prefix("198.51.100.0/24"),
					.name = "red" };
	return &sim.request;
}

static void test_vpn(void **state)
{
	vpn_ingress();
	vpn_egress(4, VPN_LABEL);
	for (int nil = 0; nil < 2; nil++) {
		ask_vpn(LSPING_RUN_PING)->force_explicit_null = nil;
		assert_true(sim_run()->success);
		assert_int_equal(sim.sent.target.count, 2 + nil);
		assert_int_equal(sim.frame.labels.entry[0].ttl, 255);
		assert_int_equal(sim.frame.labels.entry[1].ttl, 1);

		ask_vpn(LSPING_RUN_TRACE)->force_explicit_null = nil;
		assert_string_equal(sim_trace(), "L2 L3 !4^ !4: none");
	}
}

static void test_a_stale_vpn_label_is_told_from_a_transport_that_ends_early(void **state)
{
	vpn_ingress();
	vpn_egress(4, VPN_LABEL + 1);
	for (int trace = 0; trace < 2; trace++) {
		ask_vpn(trace ? LSPING_RUN_TRACE : LSPING_RUN_PING);
		sim_run();
		assert_non_null(
			strstr(sim.text, "The transport LSP is good, so the label is stale"));
	}

	build_kernel_label(sim_db(2), 102, sim_hops(2, "3:3"));
	ask_vpn(LSPING_RUN_PING);
	sim_run();
	assert_non_null(strstr(
		sim.text,
		"The PE is 192.0.2.4. Unless 192.0.2.3 is another of its addresses, the transport LSP ends too early"));
}

static void test_nothing_gets_past_a_silent_pe(void **state)
{
	vpn_ingress();
	vpn_egress(4, VPN_LABEL);
	sim.router[4].mute = true;
	ask_vpn(LSPING_RUN_TRACE);
	assert_string_equal(sim_trace(), "L2 L3 .^ . .: silent");
	assert_int_equal(sim.leaked, 0);
}

static void test_vpn_label_is_switched_on_the_way(void **state)
{
	vpn_ingress();
	sim_transit(4, VPN, VPN_LABEL, NULL, "5:85");
	sim_transit(5, VPN, 85, NULL, "6:86");
	vpn_egress(6, 86);
	ask_vpn(LSPING_RUN_PING)->repeat = 2;
	assert_true(sim_run()->success);
	assert_string_equal(sim_letters(), "pp!!");
	assert_int_equal(sim.result->probes[3].service_ttl, 3);

	ask_vpn(LSPING_RUN_TRACE);
	assert_string_equal(sim_trace(), "L2 L3 !4^ L4 L5 !6: none");
	assert_int_equal(sim.leaked, 0);
}

static void test_border_router_whose_vpn_labels_are_not_read(void **state)
{
	vpn_ingress();
	build_label(sim_db(4), VPN_LABEL, LSPING_OWNER_BGP, sim_hops(4, "5:85"));
	vpn_egress(5, 85);
	ask_vpn(LSPING_RUN_TRACE);
	assert_string_equal(sim_trace(), "L2 L3 !4^ L4 !5: none");

	build_label(sim_db(4), VPN_LABEL, LSPING_OWNER_BGP, sim_hops(4, "5:86"));
	assert_string_equal(sim_trace(), "L2 L3 !4^ L4 N5: return-code");
}

/* Router 4 swaps the VPN label, and pushes LDP's for router 7. Router 6 pops that. */
static void option_b(void)
{
	struct lsping_binding border = {
		.source = LSPING_SOURCE_BGP,
		.role = LSPING_ROLE_TRANSIT,
		.label = VPN_LABEL,
		.peer = build_address("192.0.2.7"),
		.fec = build_fec(VPN),
	};

	vpn_ingress();
	sim_ldp(4, 7, 0, "5:205");
	sim_ldp(5, 7, 205, "6:206");
	sim_ldp(6, 7, 206, "7:3");
	sim_ldp(7, 7, 3, NULL);
	lsping_db_binding_set(sim_db(4), &border);
	build_label(sim_db(4), VPN_LABEL, LSPING_OWNER_BGP, sim_hops(4, "5:205/87"));
	vpn_egress(7, 87);
}

static void test_the_vpn_labels_ttl_runs_out_in_the_next_as(void **state)
{
	option_b();
	ask_vpn(LSPING_RUN_PING)->repeat = 2;
	assert_true(sim_run()->success);
	assert_string_equal(sim_letters(), "pLL!!");

	ask_vpn(LSPING_RUN_TRACE);
	assert_string_equal(sim_trace(), "L2 L3 !4^ l4+ldp L5 L6 !7^ !7: none");
	assert_int_equal(sim.leaked, 0);
}

static void test_the_next_as_has_routers_without_a_responder(void **state)
{
	option_b();
	sim.router[5].mute = sim.router[6].mute = true;
	ask_vpn(LSPING_RUN_PING)->repeat = 1;
	assert_true(sim_run()->success);

	sim.router[7].mute = true;
	assert_false(sim_run()->success);
}

static void test_a_loop_in_the_next_as(void **state)
{
	option_b();
	build_kernel_label(sim_db(6), 206, sim_hops(6, "5:205"));
	ask_vpn(LSPING_RUN_PING)->repeat = 1;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_LOOP);
}

static void test_vpn_label_that_expires_behind_a_proxy(void **state)
{
	vpn_ingress();
	sim_transit(4, VPN, VPN_LABEL, NULL, "5:85");
	vpn_egress(5, 85);
	build_vrf(sim_db(2), "red", 10);
	build_remote(sim_db(2), VPN, "192.0.2.4", VPN_LABEL);
	build_vrf_route(sim_db(2), 10, "198.51.100.0/24",
			"10.0.1.3 dev e1 labels 103/80 via 192.0.2.4 1");
	ask_vpn(LSPING_RUN_PING)->proxy = build_address("192.0.2.2");
	assert_int_equal(sim_run()->verdict.code, LSPING_RC_PREMATURE);
	assert_int_equal(sim.result->verdict.status, LSPING_STATUS_UNEXPLORED);
}

static void always_premature(struct sim_reply *reply)
{
	reply->msg->header.return_code = LSPING_RC_PREMATURE;
}

static void test_premature_retries_end(void **state)
{
	vpn_ingress();
	sim_transit(4, VPN, VPN_LABEL, NULL, "3:83");
	sim_transit(3, VPN, 83, NULL, "4:80");
	sim.tamper = always_premature;
	ask_vpn(LSPING_RUN_PING)->repeat = 1;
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

/* Router N's label for router M's SID is N thousand and M. Routers 1 to 5 are in a line. */
static void sr_router(int router)
{
	struct lsping_db *db = sim_db(router);
	char fec[48], next[32];

	for (int node = 1; node <= 5; node++) {
		struct lsping_sid sid = { LSPING_SOURCE_ISIS, node, node, true, node };

		snprintf(fec, sizeof(fec), "sr 192.0.2.%d/32 igp isis", node);
		sid.fec = build_fec(fec);
		lsping_db_sid_set(db, &sid);
		lsping_db_sr_node_set(db, &(struct lsping_sr_node){
						  LSPING_SOURCE_ISIS, node, node == router,
						  .srgb_base = node * 1000, .srgb_size = 100 });
		if (node == router)
			build_local(db, fec, LSPING_ROLE_EGRESS, MPLS_LABEL_IMPLICIT_NULL);
		if (node <= router)
			continue;
		snprintf(next, sizeof(next), "%d:%d", router + 1,
			 router + 1 == node ? 3 : (router + 1) * 1000 + node);
		build_local(db, fec, LSPING_ROLE_TRANSIT, router * 1000 + node);
		build_label(db, router * 1000 + node, LSPING_OWNER_ISIS_SR,
			    sim_hops(router, next));
	}
}

static void sr_line(void)
{
	for (int router = 1; router <= 5; router++)
		sr_router(router);
	for (int i = 0; i < sim.link_count; i++) {
		struct lsping_peer peer = { .source = LSPING_SOURCE_ISIS };

		snprintf(peer.ifname, sizeof(peer.ifname), "e%d", i);
		lsping_db_peer_set(sim_db(sim.link[i].ends[1]), &peer);
	}
}

static void ask_policy(enum lsping_run_type type, struct lsping_policy policy)
{
	policy.color = 1;
	policy.endpoint = build_address("192.0.2.5");
	policy.up = true;
	policy.binding_sid = MPLS_INVALID_LABEL;
	lsping_db_policy_set(sim_db(1), &policy);
	sim_request(type, 5)->target = (struct lsping_target){ .kind = &lsping_target_sr_policy,
							       .address = policy.endpoint,
							       .id = policy.color };
}

static void test_sr_policy(void **state)
{
	sr_line();
	ask_policy(LSPING_RUN_TRACE,
		   (struct lsping_policy){ .segment_count = 3, .segments = { 1002, 2004, 4005 } });
	assert_string_equal(sim_trace(), "l2-sr^ L2 L3 l4-sr^ L4 !5: none");

	lsping_db_label_delete(sim_db(4), LSPING_SOURCE_KERNEL, 4005);
	assert_string_equal(sim_trace(), "l2-sr^ L2 L3 N4: return-code");
}

static void test_unknown_last_segment_must_reach_the_endpoint(void **state)
{
	const struct lsping_policy policy = { .segment_count = 2, .segments = { 1002, 2222 } };

	sr_line();
	for (int good = 0; good < 2; good++) {
		build_label(sim_db(2), 2222, LSPING_OWNER_STATIC,
			    sim_hops(2, good ? "3:3005" : "3:3004"));
		ask_policy(LSPING_RUN_PING, policy);
		assert_int_equal(sim_run()->success, good);
		ask_policy(LSPING_RUN_TRACE, policy);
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

	sr_line();
	lsping_db_binding_delete(sim_db(5), &popped);
	build_local(sim_db(5), "sr 192.0.2.5/32 igp isis", LSPING_ROLE_EGRESS, 5005);
	build_label(sim_db(2), 2222, LSPING_OWNER_STATIC, sim_hops(2, "4:4444"));
	build_label(sim_db(4), 4444, LSPING_OWNER_STATIC, sim_hops(4, "5:3"));
	ask_policy(LSPING_RUN_PING, policy);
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
		SIM_TEST(test_sr_policy),
		SIM_TEST(test_unknown_last_segment_must_reach_the_endpoint),
		SIM_TEST(test_unknown_last_segment_need_not_end_in_the_endpoints_sid),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

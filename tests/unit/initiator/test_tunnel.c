// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Traces through tunnels and stitches: the figures of RFC 6424, and peers that break its rules.
 */
#include <zebra.h>

#include "tests/unit/initiator/sim_figures.h"

static void test_tunnel_without_php(void **state)
{
	sim_ldp_over_rsvp(false);
	assert_string_equal(sim_trace(), "l2+rsvp L3 !4^ L4 !5: none");
	assert_int_equal(sim.result->hops[3]->ttl, 3);
	assert_int_equal(sim.result->hops[3]->fec_count, 2);
	assert_int_equal(sim.result->hops[4]->ttl, 3);
	assert_int_equal(sim.result->hops[4]->fec_count, 1);
}

static void test_tunnel_with_php(void **state)
{
	sim_ldp_over_rsvp(true);
	/* On Linux no TTL expires at the tail. */
	assert_string_equal(sim_trace(), "l2+rsvp L3 -^ !5: none");
	sim_make_uniform();
	assert_string_equal(sim_trace(), "l2+rsvp L3 !4^ L4 !5: none");
}

static void test_hierarchy(void **state)
{
	sim_hierarchical();
	assert_string_equal(sim_trace(), "l2+rsvp+rsvp L3 -^ !6: none");
	sim_make_uniform();
	assert_string_equal(sim_trace(), "l2+rsvp+rsvp L3 !4^ L4 !5^ L5 !6: none");
}

static void test_stitches(void **state)
{
	sim_stitched();
	assert_string_equal(sim_trace(), "L2 l3-ldp+bgp l4-bgp+rsvp L5 !6: none");

	sim.router[3].env.hide_fec = true;
	sim.router[4].env.hide_fec = true;
	assert_string_equal(sim_trace(), "L2 l3-ldp+nil-fec L4 L5 !6: none");
}

static void test_hidden_stitch_to_the_wrong_router(void **state)
{
	sim_stitched();
	sim.router[3].env.hide_fec = true;
	sim.router[4].env.hide_fec = true;
	build_kernel_label(sim_db(5), 305, sim_hops(5, "7:3"));
	assert_string_equal(sim_trace(), "L2 l3-ldp+nil-fec L4 L5 F7: fec-unknown");

	/* As with an anycast prefix, the egress need not answer from the FEC's address. */
	sim_egress(7, LDP6, 3);
	assert_string_equal(sim_trace(), "L2 l3-ldp+nil-fec L4 L5 !7: none");
}

static void test_unreported_stitch_breaks_no_good_lsp(void **state)
{
	sim_stitched();
	sim_egress(6, LDP6, 3);
	sim.request.mapping = LSPING_ASK_DSMAP;
	assert_string_equal(sim_trace(), "L2 L3 F4: fec-unknown");
	assert_non_null(strstr(sim.text,
			       "No verdict: 192.0.2.3 sends label 204, and 192.0.2.4 has no "
			       "label binding for LDP 192.0.2.6/32. An earlier router may"));

	sim.request.mapping = LSPING_ASK_DEFAULT;
	sim.router[4].mute = true;
	assert_string_equal(sim_trace(), "L2 l3-ldp+bgp . L5 F6 !6: none");
	sim.request.type = LSPING_RUN_MULTIPATH;
	assert_int_equal(sim_run()->paths_ok, 1);
	assert_true(sim.result->success);

	sim.request.type = LSPING_RUN_TRACE;
	build_kernel_label(sim_db(5), 305, sim_hops(5, "7:3"));
	assert_string_equal(sim_trace(), "L2 l3-ldp+bgp . L5 F7: return-code");
}

static void test_a_stitch_makes_no_stranger_the_egress(void **state)
{
	sim_stitched();
	sim_ldp(1, 3, 0, "2:112");
	sim_ldp(2, 3, 112, "3:3");
	sim_ldp(3, 3, 3, NULL);
	build_kernel_label(sim_db(2), 112, sim_hops(2, "3:103"));
	sim.router[2].mute = true;

	sim_request(LSPING_RUN_TRACE, 3);
	assert_string_equal(sim_trace(), ". l3-ldp+bgp l4-bgp+rsvp L5 F6: wrong-egress");
	assert_non_null(strstr(
		sim.text, "Broken at hop 2: 192.0.2.3 switches the packet onto an LSP "
			  "that ends at 192.0.2.6, which is not the egress of LDP 192.0.2.3/32."));
	sim.request.type = LSPING_RUN_MULTIPATH;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_WRONG_EGRESS);

	for (int hide = 0; hide < 2; hide++) {
		sim.router[3].env.hide_fec = sim.router[4].env.hide_fec = hide;
		for (int variant = 0; variant < 8; variant++) {
			sim_request(variant & 1 ? LSPING_RUN_TRACE : LSPING_RUN_PING, 3);
			sim.request.mapping = variant & 2 ? LSPING_ASK_DSMAP : LSPING_ASK_DEFAULT;
			if (variant & 4)
				sim.request.target.kind = &lsping_target_generic;
			assert_int_equal(sim_run()->verdict.status, LSPING_STATUS_BROKEN);
		}
	}
}

static void test_a_validated_fec_is_not_rechecked(void **state)
{
	sim_ldp_line(6);
	sim_transit(5, RSVP_6, 305, NULL, "6:3");
	build_kernel_label(sim_db(4), 104, sim_hops(4, "5:305"));
	sim.router[2].mute = true;
	sim_request(LSPING_RUN_TRACE, 6);
	assert_string_equal(sim_trace(), ". L3 L4 f5: return-code");
}

static void test_hidden_tunnel(void **state)
{
	sim_ldp_over_rsvp(false);
	sim.router[2].env.hide_fec = true;
	assert_string_equal(sim_trace(), "l2+nil-fec L3 !4^ L4 !5: none");
}

static void test_wrong_label_inside_a_tunnel(void **state)
{
	sim_ldp_over_rsvp(false);
	sim_transit(3, RSVP_5, 299, NULL, "4:204");
	build_kernel_label(sim_db(2), 102, sim_hops(2, "3:299/104"));
	assert_string_equal(sim_trace(), "l2+rsvp f3: return-code");
	assert_int_equal(sim.result->verdict.hop->fecs[0].kind, LSPING_FEC_RSVP);
	assert_int_equal(sim.result->verdict.subcode, 2);
}

static void test_overshoot_hides_no_fault(void **state)
{
	sim_ldp_over_rsvp(true);
	build_kernel_label(sim_db(4), 104, sim_hops(4, "7:3"));
	assert_string_equal(sim_trace(), "l2+rsvp L3 -^ F7: return-code");
}

static void test_silent_routers_around_a_tunnel(void **state)
{
	sim_ldp_over_rsvp(true);
	for (int mute = 2; mute <= 4; mute++) {
		for (int router = 2; router <= 4; router++)
			sim.router[router].mute = router == mute;
		assert_true(sim_run()->success);
	}
	sim_make_uniform();
	assert_string_equal(sim_trace(), "l2+rsvp L3 .^ !5: none");
}

static void bgp_over_ldp_from_the_ingress(void)
{
	sim_ldp(1, 3, 0, "2:102");
	sim_ldp(2, 3, 102, "3:3");
	sim_ldp(3, 3, 3, NULL);
	build_route(sim_db(1), "192.0.2.5/32", LSPING_OWNER_BGP,
		    "10.0.0.2 dev e0 labels 102/503 via 192.0.2.3 1");
	sim_transit(3, BGP5, 503, NULL, "4:504");
	sim_transit(4, BGP5, 504, NULL, "5:3");
	sim_egress(5, BGP5, 3);
	sim_request(LSPING_RUN_TRACE, 5)->target.kind = &lsping_target_bgp;
}

static void test_starts_inside_a_tunnel(void **state)
{
	bgp_over_ldp_from_the_ingress();
	assert_string_equal(sim_trace(), "L2 !3^ L3 L4 !5: none");
	sim.router[3].mute = true;
	assert_string_equal(sim_trace(), "L2 .^ L4 !5: none");
	sim.router[3].mute = false;
	sim_make_uniform();
	assert_string_equal(sim_trace(), "L2 !3^ L3 L4 !5: none");

	sim_request(LSPING_RUN_PING, 5)->target.kind = &lsping_target_bgp;
	assert_true(sim_run()->success);
	assert_int_equal(sim.sent.target.count, 2);
	assert_int_equal(sim.sent.target.fec[0].kind, LSPING_FEC_LDP);
}

static void test_ping_that_expires_at_a_tail_is_no_success(void **state)
{
	bgp_over_ldp_from_the_ingress();
	sim_transit(2, "ldp 192.0.2.3/32", 102, NULL, "3:103");
	sim_egress(3, "ldp 192.0.2.3/32", 103);
	sim_request(LSPING_RUN_PING, 5)->target.kind = &lsping_target_bgp;
	sim.request.mapping = LSPING_ASK_DDMAP;
	assert_true(sim_run()->success);
	sim.request.ttl = 2;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_TTL_LIMIT);
	assert_int_equal(sim_replier(sim.result->probes), 3);
}

static void clear_subcode(struct sim_reply *reply)
{
	reply->msg->header.return_subcode = 0;
}

static void test_depths_without_subcodes(void **state)
{
	bgp_over_ldp_from_the_ingress();
	sim_transit(2, "ldp 192.0.2.3/32", 702, RSVP_4, "3:703");
	sim_egress(3, RSVP_4, 703);
	build_kernel_route(sim_db(1), LSPING_TABLE_MAIN, "192.0.2.5/32",
			   "10.0.0.2 dev e0 labels 702/503");
	sim.tamper = clear_subcode;
	assert_string_equal(sim_trace(), "l2-ldp+rsvp !3^ L3 L4 !5: none");
}

static void test_unknown_outer_label_does_not_blind_a_ping(void **state)
{
	bgp_over_ldp_from_the_ingress();
	build_route(sim_db(1), "192.0.2.5/32", LSPING_OWNER_BGP,
		    "10.0.0.2 dev e0 labels 102/503 via 192.0.2.33 1");
	build_kernel_label(sim_db(4), 504, sim_hops(4, "7:3"));
	sim_request(LSPING_RUN_PING, 5)->target.kind = &lsping_target_bgp;
	sim_run();
	assert_string_equal(sim_letters(), "FFFFF");
}

/* "+" and "-" for the changes that router 3 reports. */
static const char *script;

static void scripted_changes(struct sim_reply *reply)
{
	struct lsping_mapping *mapping = reply->msg->mapping;

	if (reply->router != 3)
		return;
	reply->msg->header.return_code = LSPING_RC_FEC_CHANGE;
	mapping->change_count = strlen(script);
	for (unsigned int i = 0; script[i]; i++)
		mapping->change[i] = (struct lsping_fec_change){
			.operation = script[i] == '+' ? LSPING_FEC_PUSH : LSPING_FEC_POP,
			.fec = build_fec(RSVP_4),
		};
}

static void test_replies_that_break_the_rules(void **state)
{
	static const struct {
		const char *script;
		enum lsping_reply_error reply_error;
	} cases[] = {
		{ "+-", LSPING_REPLY_ERROR_POP_AFTER_PUSH },
		{ "-", LSPING_REPLY_ERROR_EMPTY_STACK },
		{ "--+", LSPING_REPLY_ERROR_EMPTY_STACK },
		{ "++++++++++++++++", LSPING_REPLY_ERROR_STACK_TOO_DEEP },
	};

	sim_ldp_line(4);
	sim_request(LSPING_RUN_TRACE, 4);
	sim.tamper = scripted_changes;
	for (size_t i = 0; i < array_size(cases); i++) {
		script = cases[i].script;
		assert_string_equal(sim_trace(), "L2 . !4: none");
		assert_int_equal(sim.result->hops[2]->probe.reply_error, cases[i].reply_error);
		assert_int_equal(sim.counters[LSPING_RUN_COUNT_DROPPED], 1);
		assert_int_equal(sim.sent.target.count, 1);
	}
	sim.router[4].mute = true;
	assert_string_equal(sim_trace(), "L2 . . .: bad-reply");
}

static void lone_pop_for_egress(struct sim_reply *reply)
{
	struct lsping_mapping *mapping;

	if (reply->router != 4 || reply->msg->header.return_code != LSPING_RC_EGRESS)
		return;
	reply->msg->header.return_code = LSPING_RC_FEC_CHANGE;
	mapping = lsping_msg_add_mapping(reply->msg);
	mapping->link = lsping_link_id_unknown(AF_INET);
	mapping->change[mapping->change_count++] =
		(struct lsping_fec_change){ .operation = LSPING_FEC_POP };
}

static void test_lone_pop_is_an_egress(void **state)
{
	sim_ldp_over_rsvp(false);
	sim.tamper = lone_pop_for_egress;
	assert_string_equal(sim_trace(), "l2+rsvp L3 l4-rsvp^ L4 !5: none");
}

static uint32_t random_state;

static unsigned int draw(unsigned int below)
{
	random_state = random_state * 1664525 + 1013904223;
	return (random_state >> 16) % below;
}

static void random_reply(struct sim_reply *reply)
{
	static const uint8_t codes[] = { 8, 8, 8, 15, 15, 15, 14, 3, 5, 2, 9, 0 };
	struct lsping_msg *msg = reply->msg;

	msg->header.return_code = codes[draw(sizeof(codes))];
	msg->header.return_subcode = draw(4);
	msg->mapping_count = 0;
	reply->copies = (int)draw(8) ? 1 : 2 * (int)draw(2);
	for (unsigned int mappings = draw(4); mappings; mappings--) {
		struct lsping_mapping *mapping = lsping_msg_add_mapping(msg);

		mapping->link = lsping_link_id_unnumbered(&sim.result->source, draw(100));
		mapping->return_code = codes[draw(sizeof(codes))];
		if (draw(2) && reply->request->mapping_count)
			mapping->multipath = reply->request->mapping[0].multipath;
		for (unsigned int labels = draw(4); labels; labels--)
			lsping_label_stack_append(&mapping->labels,
						  (struct lsping_label){ .label = 3 + draw(2) });
		for (unsigned int changes = draw(3); changes; changes--)
			mapping->change[mapping->change_count++] = (struct lsping_fec_change){
				.operation = draw(3) ? LSPING_FEC_PUSH : LSPING_FEC_POP,
				.fec = build_fec(RSVP_4),
			};
	}
}

static void test_any_peer_lets_a_trace_end(void **state)
{
	sim_ldp_line(3);
	sim.tamper = random_reply;
	for (uint32_t seed = 0; seed < 400; seed++) {
		random_state = seed;
		sim_request(seed % 2 ? LSPING_RUN_TRACE : LSPING_RUN_MULTIPATH, 3)->max_probes =
			100;
		assert_int_equal(sim_run()->state, LSPING_STATE_FINISHED);
		assert_in_range(sim.result->sent, 1, 100);
		for (uint32_t i = 0; i < sim.result->path_count; i++) {
			const struct lsping_verdict *verdict = &sim.result->paths[i]->verdict;

			assert_true(verdict->status != LSPING_STATUS_OK ||
				    (verdict->code == LSPING_RC_EGRESS &&
				     verdict->hop->fec_count == 1));
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SIM_TEST(test_tunnel_without_php),
		SIM_TEST(test_tunnel_with_php),
		SIM_TEST(test_hierarchy),
		SIM_TEST(test_stitches),
		SIM_TEST(test_hidden_stitch_to_the_wrong_router),
		SIM_TEST(test_unreported_stitch_breaks_no_good_lsp),
		SIM_TEST(test_a_stitch_makes_no_stranger_the_egress),
		SIM_TEST(test_a_validated_fec_is_not_rechecked),
		SIM_TEST(test_hidden_tunnel),
		SIM_TEST(test_wrong_label_inside_a_tunnel),
		SIM_TEST(test_overshoot_hides_no_fault),
		SIM_TEST(test_silent_routers_around_a_tunnel),
		SIM_TEST(test_starts_inside_a_tunnel),
		SIM_TEST(test_ping_that_expires_at_a_tail_is_no_success),
		SIM_TEST(test_depths_without_subcodes),
		SIM_TEST(test_unknown_outer_label_does_not_blind_a_ping),
		SIM_TEST(test_replies_that_break_the_rules),
		SIM_TEST(test_lone_pop_is_an_egress),
		SIM_TEST(test_any_peer_lets_a_trace_end),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

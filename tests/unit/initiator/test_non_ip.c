// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The control channel of a static LSP, with and without IP headers: RFC 6426 sections 3.2 and 3.3.
 */
#include <zebra.h>

#include "tests/unit/initiator/sim.h"

#define EAST  "static 192.0.2.4 tunnel 1 source 192.0.2.1 source-tunnel 1 lsp-id 1"
#define WEST  "static 192.0.2.1 tunnel 1 source 192.0.2.4 source-tunnel 1 lsp-id 1"
#define OTHER "static 192.0.2.4 tunnel 9 source 192.0.2.1 source-tunnel 9 lsp-id 1"

static void declare(int router, bool east, int next)
{
	struct build_lsp lsp = {
		.name = east ? "east" : "west",
		.fec = east ? EAST : WEST,
		.reverse = east ? WEST : EAST,
		.label = east ? 200 : 300,
	};
	char hop[16] = "lo";

	if (next < 1 || next > 4)
		lsp.role = LSPING_ROLE_EGRESS;
	else
		snprintf(hop, sizeof(hop), "%d:%u", next, lsp.label);
	if (router == (east ? 1 : 4))
		lsp.role = LSPING_ROLE_INGRESS;
	build_declared(sim_db(router), &lsp);
	build_label(sim_db(router), lsp.label, LSPING_OWNER_STATIC, sim_hops(router, hop));
}

/* Between routers 1 and 4, with label 200 on every link one way and 300 the other. */
static void static_line(void)
{
	for (int router = 1; router <= 4; router++) {
		declare(router, true, router + 1);
		declare(router, false, router - 1);
	}
}

static struct lsping_request *ask(enum lsping_run_type type)
{
	struct lsping_request *request = sim_request(type, 4);

	request->target = (struct lsping_target){ .kind = &lsping_target_static, .name = "east" };
	request->reply.kind = LSPING_REPLY_CHOICE_CONTROL_CHANNEL;
	request->non_ip = true;
	return request;
}

static void test_good_lsp(void **state)
{
	static_line();
	ask(LSPING_RUN_PING)->size = 100;
	assert_true(sim_run()->success);
	assert_int_equal(sim_replier(&sim.result->probes[0]), 4);
	assert_int_equal(sim.frame.payload_length, 100);
	assert_int_equal(sim.frame.labels.entry[1].label, LSPING_LABEL_GAL);
	assert_int_equal(sim.sent.target.count, 1);

	ask(LSPING_RUN_TRACE);
	assert_string_equal(sim_trace(), "L2 L3 !4: none");
	assert_int_equal(sim.sent.mapping[0].link.type, LSPING_ADDR_NON_IP);
	assert_int_equal(sim.sent.mapping[0].labels.count, 1);
}

static void test_a_missing_label(void **state)
{
	static_line();
	lsping_db_label_delete(sim_db(3), LSPING_SOURCE_KERNEL, 200);
	ask(LSPING_RUN_TRACE);
	assert_string_equal(sim_trace(), "L2 N3: return-code");
	assert_non_null(strstr(sim.text, "label 200"));
	ask(LSPING_RUN_PING);
	assert_false(sim_run()->success);
}

static void test_silence_is_no_verdict(void **state)
{
	static_line();
	sim.router[4].mute = true;
	for (int trace = 0; trace < 2; trace++) {
		ask(trace ? LSPING_RUN_TRACE : LSPING_RUN_PING);
		assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_SILENT);
		assert_non_null(strstr(sim.text, "try without \"non-ip\""));
	}
}

static void answer_as_another_router_may(struct sim_reply *reply)
{
	reply->msg->has_source_id = false;
	/* Its stack depth counts the GAL. */
	reply->msg->header.return_subcode++;
}

static void test_replies_that_name_no_sender(void **state)
{
	static_line();
	sim.tamper = answer_as_another_router_may;
	ask(LSPING_RUN_TRACE);
	assert_true(sim_run()->success);
	assert_int_equal(sim.result->sent, 3);
	assert_true(IS_IPADDR_NONE(&sim.result->hops[1]->probe.from));
}

static void test_an_unknown_fec_is_answered_on_the_reverse_of_its_label(void **state)
{
	static_line();
	build_declared(sim_db(1), &(struct build_lsp){ "other", OTHER, .role = LSPING_ROLE_INGRESS,
						       .label = 200 });
	for (int non_ip = 0; non_ip < 2; non_ip++) {
		ask(LSPING_RUN_PING)->non_ip = non_ip;
		strlcpy(sim.request.target.name, "other", sizeof(sim.request.target.name));
		assert_int_equal(sim_run()->verdict.code, LSPING_RC_NO_MAPPING);
		assert_int_equal(sim.result->probes[0].reply_mode, LSPING_REPLY_CONTROL_CHANNEL);
	}
}

static void test_what_needs_ip_is_refused(void **state)
{
	static_line();
	ask(LSPING_RUN_PING)->reply.kind = LSPING_REPLY_CHOICE_UDP;
	assert_non_null(strstr(sim_start_failure(), "only in reply mode control-channel"));
	ask(LSPING_RUN_MULTIPATH);
	assert_non_null(strstr(sim_start_failure(), "need an IP header"));
	ask(LSPING_RUN_PING)->target =
		(struct lsping_target){ .kind = &lsping_target_ldp,
					.prefix = build_prefix("192.0.2.4/32") };
	assert_non_null(strstr(sim_start_failure(), "needs a way back"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SIM_TEST(test_good_lsp),
		SIM_TEST(test_a_missing_label),
		SIM_TEST(test_silence_is_no_verdict),
		SIM_TEST(test_replies_that_name_no_sender),
		SIM_TEST(test_an_unknown_fec_is_answered_on_the_reverse_of_its_label),
		SIM_TEST(test_what_needs_ip_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Runs through routers that answer as deployed ones do: each behaviour, and each pair of them.
 */
#include <zebra.h>

#include "tests/unit/initiator/sim_figures.h"
#include "tests/unit/initiator/sim_peer.h"

#define EVERY_ROUTER 0

static void assert_says(const char *words)
{
	if (!strstr(sim.text, words))
		fail_msg("\"%s\" is not in:\n%s", words, sim.text);
}

static void line(void)
{
	sim_ldp_line(4);
	sim_request(LSPING_RUN_TRACE, 4);
}

static void generic_line(void)
{
	line();
	sim.request.target.kind = &lsping_target_generic;
}

static void tunnel(void)
{
	sim_ldp_over_rsvp(false);
}

static void tunnel_with_php(void)
{
	sim_ldp_over_rsvp(true);
}

static void stitched(void)
{
	sim_stitched();
	sim_egress(6, LDP6, 3);
}

static void diamonds(void)
{
	sim_two_diamonds();
}

static void option_b(void)
{
	sim_option_b();
	sim_ask_vpn(LSPING_RUN_TRACE);
}

static void policy(void)
{
	sim_sr_line();
	sim_ask_policy(
		LSPING_RUN_TRACE,
		(struct lsping_policy){ .segment_count = 3, .segments = { 1002, 2004, 4005 } });
}

struct network {
	void (*build)(void);
	int egress;
	/* The router before the egress, which is made to deliver that label elsewhere. */
	int penultimate;
	mpls_label_t label;
	enum lsping_run_type trace;
};

/*
 * An egress may be unable to say what it is, a short mask may miss a path, a VPN's ping may expire
 * at a router that gives no code, and a stitch may go unseen.
 */
static bool may_lack_verdict(const struct network *network, unsigned int set)
{
	const unsigned int lacks_kinds = SIM_BIT(SIM_LDP_ONLY) | SIM_BIT(SIM_NIL_ONLY);

	if (set & lacks_kinds)
		return true;
	if (network->build == diamonds)
		return set & SIM_BIT(SIM_MASK_32);
	if (network->build == option_b)
		return set & SIM_BIT(SIM_CODE_0);
	return network->build == stitched;
}

static unsigned int wrong;

static void note_wrong(unsigned int set, int router, const char *what)
{
	if (wrong++ >= 3)
		return;
	printf("%s, with router %d:", what, router);
	for (int i = 0; i < SIM_BEHAVIOURS; i++)
		if (set & SIM_BIT(i))
			printf(" %s", sim_behaviour_names[i]);
	printf("\n%s\n", sim.text);
}

static void judge(const struct network *network, unsigned int set, int router, bool good)
{
	const enum lsping_run_type types[] = { LSPING_RUN_PING, network->trace };

	for (int number = 2; number <= network->egress; number++)
		sim_peer(number, router == EVERY_ROUTER || number == router ? set : 0);
	/* The router that a broken LSP leads to. */
	sim_peer(9, set);
	for (size_t i = 0; i < array_size(types); i++) {
		enum lsping_status status;

		sim.request.type = types[i];
		sim.request.repeat = 1;
		sim.request.ttl = i ? LSPING_DEFAULT_TRACE_TTL : LSPING_DEFAULT_PING_TTL;
		status = sim_run()->verdict.status;
		if (good && status == LSPING_STATUS_BROKEN)
			note_wrong(set, router, "A good LSP is broken");
		else if (good && status != LSPING_STATUS_OK && !may_lack_verdict(network, set))
			note_wrong(set, router, "A good LSP has no verdict");
		else if (!good && status == LSPING_STATUS_OK && (i || network->build != diamonds))
			note_wrong(set, router, "A broken LSP is good");
	}
}

/*
 * Each behaviour is tried at each router, and each pair at all of them at once and at one. With
 * SIM_THOROUGH in the environment, pairs too are tried at each router.
 */
static void judge_all(const struct network *network, bool good)
{
	const bool thorough = getenv("SIM_THOROUGH");

	for (int a = 0; a < SIM_BEHAVIOURS; a++)
		for (int b = a; b < SIM_BEHAVIOURS; b++) {
			const unsigned int set = SIM_BIT(a) | SIM_BIT(b);

			judge(network, set, EVERY_ROUTER, good);
			for (int router = 2; router <= network->egress; router++)
				if (thorough ||
				    (good &&
				     (a == b || router == 2 + (a + b) % (network->egress - 1))))
					judge(network, set, router, good);
		}
}

static void test_network(void **state)
{
	const struct network *network = *state;

	wrong = 0;
	network->build();
	judge_all(network, true);
	build_kernel_label(sim_db(network->penultimate), network->label,
			   sim_hops(network->penultimate, "9:3"));
	judge_all(network, false);
	assert_int_equal(wrong, 0);
	assert_int_equal(sim.leaked, 0);
}

#define NETWORK_TEST(build, ...)                                                           \
	{                                                                                  \
		"test_" #build, test_network, sim_set_up, sim_tear_down, &(struct network) \
		{                                                                          \
			build, __VA_ARGS__                                                 \
		}                                                                          \
	}

static void test_head_end_that_says_nothing_of_its_tunnel(void **state)
{
	tunnel();
	sim_peer(2, SIM_BIT(SIM_SUBCODE_0) | SIM_BIT(SIM_NO_FEC_CHANGE) |
			    SIM_BIT(SIM_INTERFACE_SOURCE));
	assert_string_equal(sim_trace(), "L2 L3 L4 !5: none");
	assert_int_equal(sim.result->sent, 4);
}

static void test_hop_that_ignores_mappings(void **state)
{
	line();
	sim_peer(3, SIM_BIT(SIM_IGNORES_DDMAP));
	sim_peer(4, SIM_BIT(SIM_IGNORES_DDMAP));
	assert_string_equal(sim_trace(), "L2 L3 !4: none");
	assert_true(sim.result->hops[2]->dsmap && !sim.result->hops[1]->dsmap);

	sim_peer(3, SIM_BIT(SIM_IGNORES_MAPPINGS));
	assert_string_equal(sim_trace(), "L2 L3 !4: none");
	assert_true(sim.result->hops[2]->no_mapping);
	assert_int_equal(sim.counters[LSPING_RUN_COUNT_MAPPING_FALLBACKS], 2);
	assert_says("Not validated: LDP 192.0.2.4/32 at 192.0.2.3, which takes no downstream");

	lsping_db_label_delete(sim_db(3), LSPING_SOURCE_KERNEL, 103);
	assert_string_equal(sim_trace(), "L2 N3: return-code");
}

static void test_ping_with_a_mapping_that_is_ignored(void **state)
{
	line();
	sim_peer(4, SIM_BIT(SIM_IGNORES_DDMAP));
	sim_request(LSPING_RUN_PING, 4)->mapping = LSPING_ASK_DDMAP;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_SILENT);
	assert_says("answered without this mapping.\nLeave out \"ddmap\".");
}

static void test_router_that_lacks_the_generic_fec(void **state)
{
	generic_line();
	for (int bare = 0; bare < 2; bare++) {
		sim_peer(3, SIM_BIT(SIM_LACKS_GENERIC) | bare * SIM_BIT(SIM_NO_ERRORED_TLV));
		assert_string_equal(sim_trace(), "L2 L3 !4: none");
		assert_false(sim.result->hops[2]->dsmap);
		assert_says(
			"192.0.2.4/32 at 192.0.2.3, which does not understand the request for it, "
			"and was asked about LDP 192.0.2.4/32 instead.");
	}

	/* What is sent in its place is still validated. */
	sim_ldp(3, 9, 903, "4:904");
	build_kernel_label(sim_db(2), 102, sim_hops(2, "3:903"));
	assert_string_equal(sim_trace(), "L2 f3: return-code");
}

static void test_egress_that_knows_only_nil(void **state)
{
	line();
	sim_peer(4, SIM_BIT(SIM_NIL_ONLY));
	sim_request(LSPING_RUN_PING, 4)->repeat = 2;
	assert_true(sim_run()->success);
	assert_string_equal(sim_letters(), "mm!!");
	assert_says("Not validated: LDP 192.0.2.4/32 at 192.0.2.4");

	sim_peer(4, SIM_BIT(SIM_NIL_ONLY) | SIM_BIT(SIM_INTERFACE_SOURCE));
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_NOT_VALIDATED);
	/* A trace asks for the router's ID. */
	sim_request(LSPING_RUN_TRACE, 4);
	assert_string_equal(sim_trace(), "L2 L3 !4: none");
}

static void test_transit_that_knows_no_kind(void **state)
{
	tunnel();
	sim_peer(3, SIM_BIT(SIM_LDP_ONLY));
	assert_string_equal(sim_trace(), "l2+rsvp m3 !4^ L4 !5: none");
	assert_says("Not validated: RSVP");
}

static void test_code_11_has_one_meaning(void **state)
{
	line();
	lsping_db_label_delete(sim_db(3), LSPING_SOURCE_KERNEL, 103);
	for (int zero = 0; zero < 2; zero++) {
		sim_peer(3, zero * SIM_BIT(SIM_SUBCODE_0));
		assert_string_equal(sim_trace(), "L2 N3: return-code");
		assert_says(
			"192.0.2.3 has no forwarding entry for it, or accepts no labels on its "
			"interface 10.0.1.3.");
		assert_null(strstr(sim.text, "Linux"));
	}
}

static void test_loop_of_routers_that_name_no_next_hop(void **state)
{
	line();
	build_kernel_label(sim_db(3), 103, sim_hops(3, "2:102"));
	for (int router = 2; router <= 3; router++)
		sim_peer(router, SIM_BIT(SIM_IGNORES_MAPPINGS) | SIM_BIT(SIM_SUBCODE_0));
	assert_string_equal(sim_trace(), "L2 L3 L2 L3 L2: loop");
}

static void test_policy_endpoint_that_answers_from_an_interface(void **state)
{
	struct lsping_binding popped = { .source = LSPING_SOURCE_ISIS,
					 .role = LSPING_ROLE_EGRESS,
					 .label = MPLS_LABEL_IMPLICIT_NULL,
					 .fec = build_fec("sr 192.0.2.5/32 igp isis") };

	sim_sr_line();
	lsping_db_binding_delete(sim_db(5), &popped);
	build_label(sim_db(2), 2222, LSPING_OWNER_STATIC, sim_hops(2, "3:3005"));
	sim_peer(5, SIM_BIT(SIM_INTERFACE_SOURCE));
	sim_ask_policy(LSPING_RUN_PING,
		       (struct lsping_policy){ .segment_count = 2, .segments = { 1002, 2222 } });
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_NOT_VALIDATED);
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		SIM_TEST(test_head_end_that_says_nothing_of_its_tunnel),
		SIM_TEST(test_hop_that_ignores_mappings),
		SIM_TEST(test_ping_with_a_mapping_that_is_ignored),
		SIM_TEST(test_router_that_lacks_the_generic_fec),
		SIM_TEST(test_egress_that_knows_only_nil),
		SIM_TEST(test_transit_that_knows_no_kind),
		SIM_TEST(test_code_11_has_one_meaning),
		SIM_TEST(test_loop_of_routers_that_name_no_next_hop),
		SIM_TEST(test_policy_endpoint_that_answers_from_an_interface),
		NETWORK_TEST(generic_line, 4, 3, 103, LSPING_RUN_TRACE),
		NETWORK_TEST(tunnel, 5, 4, 104, LSPING_RUN_TRACE),
		NETWORK_TEST(tunnel_with_php, 5, 4, 104, LSPING_RUN_TRACE),
		NETWORK_TEST(sim_hierarchical, 6, 5, 105, LSPING_RUN_TRACE),
		NETWORK_TEST(stitched, 6, 5, 305, LSPING_RUN_TRACE),
		NETWORK_TEST(option_b, 7, 6, 206, LSPING_RUN_TRACE),
		NETWORK_TEST(policy, 5, 4, 4005, LSPING_RUN_TRACE),
		NETWORK_TEST(diamonds, 7, 6, 106, LSPING_RUN_MULTIPATH),
	};

	/* To run one test alone. */
	if (argc > 1)
		cmocka_set_test_filter(argv[1]);
	return cmocka_run_group_tests(tests, NULL, NULL);
}

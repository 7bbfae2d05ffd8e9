// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Multipath traces: every ECMP path and bundle member.
 */
#include <zebra.h>

#include "tests/unit/initiator/sim_figures.h"

#define LDP7 "ldp 192.0.2.7/32"

/* A line with that many parallel links between each two routers. */
static struct lsping_request *ladder(int egress, int width)
{
	for (int router = 1; router < egress; router++)
		for (int i = 0; i < width; i++)
			sim_link(router, router + 1);
	sim_ldp_line(egress);
	return sim_request(LSPING_RUN_MULTIPATH, egress);
}

static void assert_totals(unsigned int ok, unsigned int broken, unsigned int unexplored)
{
	assert_int_equal(sim.result->paths_ok, ok);
	assert_int_equal(sim.result->paths_broken, broken);
	assert_int_equal(sim.result->paths_unexplored, unexplored);
}

/* The links that a path's probes came in on, as the routers report them. */
static uint64_t links_of(const struct lsping_path *path)
{
	uint64_t links = 0;

	for (unsigned int i = 1; i < path->step_count; i++) {
		const struct lsping_request_arrival *arrival = path->steps[i].hop->probe.arrival;

		links |= 1ULL << (ntohl(arrival->interface_address.ipaddr_v4.s_addr) >> 8 & 0xff);
	}
	return links;
}

static void assert_distinct(void)
{
	for (uint32_t i = 0; i < sim.result->path_count; i++)
		for (uint32_t j = 0; j < i; j++)
			assert_true(links_of(sim.result->paths[i]) !=
				    links_of(sim.result->paths[j]));
}

static void test_finds_each_path_once(void **state)
{
	sim_two_diamonds();
	for (int hashkey = 0; hashkey <= LSPING_HASHKEY_RANGE; hashkey++) {
		sim.request.hashkey = hashkey;
		assert_true(sim_run()->success);
		assert_totals(4, 0, 0);
		assert_string_equal(sim_path(0), "L2 L4 L5 !7: none");
		assert_string_equal(sim_path(1), "L2 L4 L6 !7: none");
		assert_string_equal(sim_path(2), "L3 L4 L5 !7: none");
		assert_string_equal(sim_path(3), "L3 L4 L6 !7: none");
	}
}

static void test_destination_reproduces_the_path(void **state)
{
	struct ipaddr destinations[8];
	uint64_t links[8];

	ladder(4, 2);
	assert_int_equal(sim_run()->paths_ok, 8);
	for (int i = 0; i < 8; i++) {
		destinations[i] = sim.result->paths[i]->destination;
		links[i] = links_of(sim.result->paths[i]);
	}
	for (int i = 0; i < 8; i++) {
		sim_request(LSPING_RUN_TRACE, 4)->destination = destinations[i];
		assert_string_equal(sim_trace(), "L2 L3 !4: none");
		assert_int_equal(links_of(sim.result->paths[0]), links[i]);
		assert_int_equal(sim.result->sent, 3);
	}
}

static void assert_256_paths(unsigned int edges)
{
	assert_true(sim_run()->success);
	assert_totals(256, 0, 0);
	assert_distinct();
	assert_int_equal(sim.result->hop_count - 1, edges);
	assert_in_range(sim.result->sent, edges, 2 * edges);
	assert_true(sim.most_in_flight >= 16);
}

static void test_256_paths_deep(void **state)
{
	ladder(9, 2);
	assert_256_paths(510);
}

static void test_256_paths_wide(void **state)
{
	ladder(3, 16);
	assert_256_paths(272);
}

static void test_256_paths_with_small_replies(void **state)
{
	ladder(5, 4);
	for (int router = 2; router <= 5; router++)
		sim.router[router].env.reply_size = 400;
	assert_256_paths(340);
}

static void test_downstream_that_drops(void **state)
{
	sim_two_diamonds();
	sim.link[4].drops = true;
	assert_false(sim_run()->success);
	assert_totals(2, 2, 0);
	assert_string_equal(sim_path(0), "L2 L4 . . .: no-reply");

	/* The broken path's destination fails a ping, and a good one's does not. */
	for (int i = 0; i < 2; i++) {
		struct ipaddr destination;

		sim_request(LSPING_RUN_MULTIPATH, 7);
		destination = sim_run()->paths[2 + i]->destination;
		sim_request(LSPING_RUN_PING, 7)->destination = destination;
		assert_int_equal(sim_run()->success, i);
	}
}

static void test_downstream_with_no_label(void **state)
{
	sim_two_diamonds();
	sim_ldp(4, 7, 104, "5:105,8:-");
	sim_ldp(1, 7, 0, "2:102,9:-");
	for (int dsmap = 0; dsmap < 2; dsmap++) {
		sim.request.mapping = dsmap ? LSPING_ASK_DSMAP : LSPING_ASK_DDMAP;
		sim_run();
		assert_totals(1, 2, 0);
		assert_string_equal(sim_path(2), ": unlabelled");
	}
	sim.request.mapping = LSPING_ASK_DDMAP;
	assert_int_equal(sim_run()->paths[1]->verdict.code, LSPING_RC_NO_MPLS_FORWARDING);
	assert_ptr_equal(sim.result->verdict.downstream, &sim.result->verdict.hop->downstreams[1]);
}

static void test_each_path_has_its_own_fec_stack(void **state)
{
	sim_ldp(1, 7, 0, "2:102,3:103");
	sim_transit(2, LDP7, 102, RSVP_4 ";" LDP7, "4:204/104");
	sim_ldp(3, 7, 103, "4:104");
	sim_egress(4, RSVP_4, 204);
	sim_ldp(4, 7, 104, "7:3");
	sim_ldp(7, 7, 3, NULL);
	sim_request(LSPING_RUN_MULTIPATH, 7);
	assert_true(sim_run()->success);
	assert_string_equal(sim_path(0), "l2+rsvp !4^ L4 !7: none");
	assert_string_equal(sim_path(1), "L3 L4 !7: none");
}

static int withheld;

static void withhold_second_share(struct sim_reply *reply)
{
	if (reply->router == 4 && withheld-- > 0)
		reply->msg->mapping[1].multipath = (struct lsping_multipath){ .present = true };
}

static void test_reprobes_for_a_downstream_without_destination(void **state)
{
	sim_two_diamonds();
	sim.tamper = withhold_second_share;
	withheld = 2;
	assert_true(sim_run()->success);
	assert_totals(4, 0, 0);

	withheld = INT_MAX;
	assert_false(sim_run()->success);
	assert_totals(2, 0, 2);
	assert_string_equal(sim_path(1), "L2 L4: no-address");
	assert_in_range(sim.result->sent, 8, 16);
}

/* What comes from router 2 takes router 4's first branch, and what comes from 3 its second. */
static void hash_alike(struct sim_reply *reply)
{
	const struct lsping_link_id *link = &reply->request->mapping[0].link;

	if (reply->router == 4)
		reply->msg->mapping[ntohl(link->address.ipaddr_v4.s_addr) >> 8 & 1].multipath =
			(struct lsping_multipath){ .present = true };
}

static void test_a_path_that_no_address_takes_may_be_tested_by_others(void **state)
{
	sim_two_diamonds();
	sim.tamper = hash_alike;
	assert_true(sim_run()->success);
	assert_totals(2, 0, 2);
	assert_non_null(strstr(sim.text, "good on the 2 paths in use. Not exercised: 2 paths"));
}

static void swap_shares(struct sim_reply *reply)
{
	struct lsping_mapping *mapping = reply->msg->mapping;
	struct lsping_multipath first = mapping[0].multipath;

	if (reply->router != 4)
		return;
	mapping[0].multipath = mapping[1].multipath;
	mapping[1].multipath = first;
}

static void test_wrong_prediction(void **state)
{
	sim_two_diamonds();
	sim.tamper = swap_shares;
	assert_false(sim_run()->success);
	assert_totals(0, 0, 4);
	assert_string_equal(sim_path(0), "L2 L4 D6: mispredicted");

	sim_request(LSPING_RUN_TRACE, 7);
	assert_true(sim_run()->success);
	assert_true(sim.result->hops[3]->mispredicted);
}

static void no_multipath(struct sim_reply *reply)
{
	reply->msg->has_incoming = false;
	for (unsigned int i = 0; i < reply->msg->mapping_count; i++)
		reply->msg->mapping[i].multipath = (struct lsping_multipath){};
}

static void test_peer_without_multipath(void **state)
{
	sim_two_diamonds();
	sim.tamper = no_multipath;
	sim_run();
	assert_totals(2, 0, 2);
	for (uint32_t number = 1; number <= 8; number++) {
		sim_request(LSPING_RUN_TRACE, 7)->destination =
			lsping_destination_address(AF_INET, 0x7f000000 + number);
		assert_true(sim_run()->success);
	}
}

static void lose_one(struct sim_reply *reply)
{
	if (reply->router == 4 && withheld-- > 0)
		reply->copies = 0;
}

static void test_one_lost_reply_hides_nothing(void **state)
{
	sim_two_diamonds();
	withheld = 1;
	sim.tamper = lose_one;
	sim_run();
	assert_totals(4, 0, 0);
}

static void test_silent_ecmp_router_gives_no_false_fault(void **state)
{
	ladder(6, 2);
	sim.router[2].mute = true;
	assert_int_equal(sim_run()->paths_broken, 0);
	assert_true(sim.result->paths_ok > 0);
}

static void test_limits(void **state)
{
	ladder(5, 2)->max_paths = 3;
	assert_false(sim_run()->success);
	assert_int_equal(sim.result->paths_ok, 3);
	assert_int_equal(sim.result->verdict.reason, LSPING_REASON_PATH_LIMIT);

	sim_request(LSPING_RUN_MULTIPATH, 5)->max_probes = 20;
	assert_int_equal(sim_run()->sent, 20);
	assert_totals(6, 0, 10);
	assert_int_equal(sim.result->verdict.reason, LSPING_REASON_PROBE_LIMIT);

	sim_request(LSPING_RUN_MULTIPATH, 5)->ttl = 2;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_TTL_LIMIT);
	assert_totals(0, 0, 8);
}

static void two_bonds(void)
{
	sim_bond(1, 2);
	sim_bond(2, 3);
	sim_ldp_line(4);
	sim_request(LSPING_RUN_MULTIPATH, 4);
}

static void assert_members_walked(void)
{
	assert_true(sim_run()->success);
	assert_totals(3, 0, 6);
	for (uint32_t i = 0; i < sim.result->path_count; i++) {
		const struct lsping_path *path = sim.result->paths[i];

		assert_int_equal(path->steps[0].downstream->member_number, i / 3);
		assert_int_equal(path->steps[1].downstream->member_number, i % 3);
		assert_true(path->verdict.reason == LSPING_REASON_NONE ||
			    path->verdict.reason == LSPING_REASON_MEMBER_UNUSED);
	}
}

static void test_bundle_members(void **state)
{
	two_bonds();
	assert_members_walked();

	sim.link[0].member_drops[1] = true;
	sim_run();
	assert_totals(2, 1, 4);
	assert_string_equal(sim.result->verdict.hop->via->member, "e0m1");

	strlcpy(sim_request(LSPING_RUN_PING, 4)->interface, "e0m1", IFNAMSIZ);
	assert_false(sim_run()->success);
	strlcpy(sim.request.interface, "e0m2", IFNAMSIZ);
	assert_true(sim_run()->success);
}

static void test_a_bond_that_drops_what_its_members_pass(void **state)
{
	two_bonds();
	assert_true(sim_run()->success);
	sim.link[0].bond_drops = true;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_BOND_DROPS);
	assert_totals(0, 3, 6);
	assert_non_null(strstr(sim.text, "Broken at the ingress: requests that are sent on the"));

	strlcpy(sim.request.interface, "e0m2", IFNAMSIZ);
	assert_true(sim_run()->success);
}

static void test_members_that_meet(void **state)
{
	two_bonds();
	sim.link[0].switched = true;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_SAME_MEMBER);
	assert_non_null(sim.result->verdict.other);
}

static void no_rfc8611(struct sim_reply *reply)
{
	if (reply->router != 2 || !reply->request->has_capability)
		return;
	reply->msg->header.return_code = LSPING_RC_TLV_NOT_UNDERSTOOD;
	reply->msg->errored.count = 1;
	reply->msg->errored.tlv[0] =
		(struct lsping_raw_tlv){ LSPING_TLV_CAPABILITY, 4, (const uint8_t *)"\0\0\0" };
}

static void test_peer_without_rfc8611(void **state)
{
	two_bonds();
	sim.tamper = no_rfc8611;
	assert_true(sim_run()->success);
	assert_totals(3, 0, 0);
	assert_true(sim.result->hops[1]->no_lag_info);
	assert_false(sim.result->hops[1]->dsmap);
}

static void lose_a_component(struct sim_reply *reply)
{
	if (reply->msg->bundle_count)
		reply->msg->bundle[0].component_count--;
}

static void test_link_bundle_draft(void **state)
{
	two_bonds();
	sim.router[2].env.bundle_draft = true;
	sim.request.bundles = LSPING_BUNDLES_DRAFT;
	assert_members_walked();

	sim.tamper = lose_a_component;
	sim_run();
	assert_int_equal(sim.result->hops[1]->probe.reply_error, LSPING_REPLY_ERROR_BUNDLE);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SIM_TEST(test_finds_each_path_once),
		SIM_TEST(test_destination_reproduces_the_path),
		SIM_TEST(test_256_paths_deep),
		SIM_TEST(test_256_paths_wide),
		SIM_TEST(test_256_paths_with_small_replies),
		SIM_TEST(test_downstream_that_drops),
		SIM_TEST(test_downstream_with_no_label),
		SIM_TEST(test_each_path_has_its_own_fec_stack),
		SIM_TEST(test_reprobes_for_a_downstream_without_destination),
		SIM_TEST(test_a_path_that_no_address_takes_may_be_tested_by_others),
		SIM_TEST(test_wrong_prediction),
		SIM_TEST(test_peer_without_multipath),
		SIM_TEST(test_one_lost_reply_hides_nothing),
		SIM_TEST(test_silent_ecmp_router_gives_no_false_fault),
		SIM_TEST(test_limits),
		SIM_TEST(test_bundle_members),
		SIM_TEST(test_a_bond_that_drops_what_its_members_pass),
		SIM_TEST(test_members_that_meet),
		SIM_TEST(test_peer_without_rfc8611),
		SIM_TEST(test_link_bundle_draft),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

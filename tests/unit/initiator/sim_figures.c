// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Simulated networks that several tests use.
 */
#include <zebra.h>

#include "tests/unit/initiator/sim_figures.h"

void sim_make_uniform(void)
{
	for (int router = 0; router < SIM_ROUTERS; router++)
		sim.router[router].uniform = true;
}

void sim_ldp_over_rsvp(bool php)
{
	sim_ldp(1, 5, 0, "2:102");
	sim_transit(2, LDP5, 102, RSVP_4 ";" LDP5, "3:203/104");
	sim_transit(3, RSVP_4, 203, NULL, php ? "4:3" : "4:204");
	sim_egress(4, RSVP_4, php ? 3 : 204);
	sim_ldp(4, 5, 104, "5:3");
	sim_ldp(5, 5, 3, NULL);
	sim_request(LSPING_RUN_TRACE, 5);
}

void sim_hierarchical(void)
{
	sim_ldp(1, 6, 0, "2:102");
	sim_transit(2, LDP6, 102, RSVP_4 ";" RSVP_5 ";" LDP6, "3:203/304/105");
	sim_transit(3, RSVP_4, 203, NULL, "4:3");
	sim_egress(4, RSVP_4, 3);
	sim_transit(4, RSVP_5, 304, NULL, "5:3");
	sim_egress(5, RSVP_5, 3);
	sim_ldp(5, 6, 105, "6:3");
	sim_ldp(6, 6, 3, NULL);
	sim_request(LSPING_RUN_TRACE, 6);
}

void sim_stitched(void)
{
	sim_ldp(1, 6, 0, "2:102");
	sim_ldp(2, 6, 102, "3:103");
	sim_transit(3, LDP6, 103, BGP6, "4:204");
	sim_transit(4, BGP6, 204, RSVP_6, "5:305");
	sim_transit(5, RSVP_6, 305, NULL, "6:3");
	sim_egress(6, RSVP_6, 3);
	sim_request(LSPING_RUN_TRACE, 6);
}

struct lsping_request *sim_two_diamonds(void)
{
	sim_ldp(1, 7, 0, "2:102,3:103");
	sim_ldp(2, 7, 102, "4:104");
	sim_ldp(3, 7, 103, "4:104");
	sim_ldp(4, 7, 104, "5:105,6:106");
	sim_ldp(5, 7, 105, "7:3");
	sim_ldp(6, 7, 106, "7:3");
	sim_ldp(7, 7, 3, NULL);
	return sim_request(LSPING_RUN_MULTIPATH, 7);
}

void sim_vpn_egress(int router, mpls_label_t label)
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

void sim_vpn_ingress(void)
{
	sim_ldp_line(4);
	build_vrf(sim_db(1), "red", 10);
	build_remote(sim_db(1), VPN, "192.0.2.4", VPN_LABEL);
	build_vrf_route(sim_db(1), 10, "198.51.100.0/24",
			"10.0.0.2 dev e0 labels 102/80 via 192.0.2.4 1");
}

struct lsping_request *sim_ask_vpn(enum lsping_run_type type)
{
	sim_request(type, 4)->target =
		(struct lsping_target){ .kind = &lsping_target_vpn,
					.prefix = build_prefix("198.51.100.0/24"),
					.name = "red" };
	return &sim.request;
}

/* Router 4 swaps the VPN label, and pushes LDP's for router 7. Router 6 pops that. */
void sim_option_b(void)
{
	struct lsping_binding border = {
		.source = LSPING_SOURCE_BGP,
		.role = LSPING_ROLE_TRANSIT,
		.label = VPN_LABEL,
		.peer = build_address("192.0.2.7"),
		.fec = build_fec(VPN),
	};

	sim_vpn_ingress();
	sim_ldp(4, 7, 0, "5:205");
	sim_ldp(5, 7, 205, "6:206");
	sim_ldp(6, 7, 206, "7:3");
	sim_ldp(7, 7, 3, NULL);
	lsping_db_binding_set(sim_db(4), &border);
	build_label(sim_db(4), VPN_LABEL, LSPING_OWNER_BGP, sim_hops(4, "5:205/87"));
	sim_vpn_egress(7, 87);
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

void sim_sr_line(void)
{
	for (int router = 1; router <= 5; router++)
		sr_router(router);
	for (int i = 0; i < sim.link_count; i++) {
		struct lsping_peer peer = { .source = LSPING_SOURCE_ISIS };

		snprintf(peer.ifname, sizeof(peer.ifname), "e%d", i);
		lsping_db_peer_set(sim_db(sim.link[i].ends[1]), &peer);
	}
}

void sim_ask_policy(enum lsping_run_type type, struct lsping_policy policy)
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

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A network in memory. Each router has a label database and the real responder, and switches
 * labels as Linux does. Router 1 runs the initiator, on a clock that only the simulation moves.
 *
 * With SIM_VERBOSE in the environment, each run is printed as vtysh would print it.
 *
 * Router N is 192.0.2.N. Link L is the interface eL at both ends, where router N has 10.0.L.N.
 * NEXT is a list of next hops such as "3:103,4:200/104": a neighbour and the labels sent to it,
 * over every link there is to it. A missing link is made. "3:-" is a neighbour that gave no label,
 * and "lo" pops a label.
 */
#ifndef LSPING_TEST_SIM_H
#define LSPING_TEST_SIM_H

#include <setjmp.h>
#include <cmocka.h>

#include "lib/initiator/lsping_initiator.h"
#include "lib/responder/lsping_respond.h"
#include "tests/unit/db/lsping_db_builder.h"

#define SIM_ROUTERS 40
#define SIM_LINKS   100
#define SIM_MEMBERS 3

/* Each reply takes this long. */
#define SIM_RTT_US 1000

struct sim_router {
	struct lsping_db *db;
	struct lsping_respond_env env;
	bool mute;		 /* it has no responder */
	bool uniform;		 /* unlike Linux, it hands a popped label's TTL down */
	unsigned int behaviours; /* see sim_peer.h */
};

struct sim_link {
	int ends[2];
	ifindex_t ifindex[2];
	bool bond;
	bool drops;
	bool dead; /* as drops, and routed requests for its addresses are lost too */
	bool member_drops[SIM_MEMBERS];
	bool bond_drops; /* what is not sent straight to a member */
	bool switched;	 /* a switch puts every frame on the far end's first member */
};

/* A reply on its way to router 1, for a test to change. */
struct sim_reply {
	int router;
	const struct lsping_msg *request;
	struct lsping_msg *msg;
	int copies;
	size_t cut; /* bytes to take off its end */
	int64_t delay_us;
	struct ipaddr to;
	uint16_t port;
	struct ipaddr from; /* if not the router's own choice */
};

struct sim {
	struct sim_router router[SIM_ROUTERS];
	struct sim_link link[SIM_LINKS];
	int link_count;

	struct lsping_request request;
	void (*tamper)(struct sim_reply *reply);
	/* Called for each request; a result other than 0 is the error of sending it. */
	int (*on_send)(const struct lsping_outgoing *outgoing);
	int64_t cancel_at_us;
	const struct lsping_route_lookup *kernel; /* router 1's, or NULL */

	struct lsping_initiator *initiator;
	const struct lsping_result *result;
	uint64_t counters[LSPING_RUN_COUNTERS];
	int progress[LSPING_PROGRESS_DUPLICATE + 1];
	int64_t now_us;
	unsigned int most_in_flight;
	unsigned int leaked; /* frames that a VPN label led into a VRF */

	/* The last run as vtysh prints it, and as dot. Long ones are cut short. */
	char text[4096];
	char dot[4096];

	/* The last request that router 1 sent. */
	struct lsping_frame frame;
	struct lsping_msg sent;
};

extern struct sim sim;

int sim_set_up(void **state);
int sim_tear_down(void **state);
#define SIM_TEST(name) cmocka_unit_test_setup_teardown(name, sim_set_up, sim_tear_down)

struct lsping_db *sim_db(int router);
struct sim_link *sim_link(int a, int b);
struct sim_link *sim_bond(int a, int b);
void sim_set_mtu(const struct sim_link *link, uint32_t mtu);

/* NEXT in the database builder's syntax; valid until the next call. */
const char *sim_hops(int router, const char *next);

/* A router's part in the LDP LSP to the egress's loopback. Label 0 is for the ingress. */
void sim_ldp(int router, int egress, mpls_label_t label, const char *next);

/* The LDP LSP along routers 1 to egress, with label 100 + N at router N. */
void sim_ldp_line(int egress);

/* A speaker's transit label, with `out` as for build_declared(). */
void sim_transit(int router, const char *fec, mpls_label_t label, const char *out,
		 const char *next);

/* A speaker's egress label, which may be implicit null. */
void sim_egress(int router, const char *fec, mpls_label_t label);

/* Makes sim.request a run of that type on the LDP LSP to a router. */
struct lsping_request *sim_request(enum lsping_run_type type, int egress);

/* Runs sim.request to its end. */
const struct lsping_result *sim_run(void);

/* Why sim.request is refused. */
const char *sim_start_failure(void);

/* The result letters of a ping. */
const char *sim_letters(void);

/*
 * A path as "l2+rsvp L3 !4^ L4 !5: none": for each hop its letter and router, its FEC changes and
 * a caret for each tunnel that ends there; then the verdict's reason.
 */
const char *sim_path(unsigned int index);

/* Runs a plain trace, and gives its path. */
const char *sim_trace(void);

/* The number of the router that answered, or 0. */
int sim_replier(const struct lsping_probe *probe);

#endif /* LSPING_TEST_SIM_H */

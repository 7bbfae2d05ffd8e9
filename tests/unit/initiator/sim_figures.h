// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Simulated networks that several tests use.
 */
#ifndef LSPING_TEST_SIM_FIGURES_H
#define LSPING_TEST_SIM_FIGURES_H

#include "tests/unit/initiator/sim.h"

#define LDP5   "ldp 192.0.2.5/32"
#define LDP6   "ldp 192.0.2.6/32"
#define BGP5   "bgp 192.0.2.5/32"
#define BGP6   "bgp 192.0.2.6/32"
#define RSVP_4 "rsvp 192.0.2.4 tunnel-id 1 sender 192.0.2.2 lsp-id 1"
#define RSVP_5 "rsvp 192.0.2.5 tunnel-id 2 sender 192.0.2.2 lsp-id 1"
#define RSVP_6 "rsvp 192.0.2.6 tunnel-id 3 sender 192.0.2.4 lsp-id 1"

#define VPN	  "vpn 198.51.100.0/24 rd 65000:1"
#define VPN_LABEL 80

/*
 * The figures of RFC 6424. In the first two, router 2 starts the tunnels. Each also makes
 * sim.request a trace of its LSP.
 */
void sim_ldp_over_rsvp(bool php);
void sim_hierarchical(void);
void sim_stitched(void);

/* 1, then 2 or 3, 4, then 5 or 6, 7; a multipath trace. */
struct lsping_request *sim_two_diamonds(void);

/* A VPN from router 1, over a line to router 4; where it ends; and a run on it. */
void sim_vpn_ingress(void);
void sim_vpn_egress(int router, mpls_label_t label);
struct lsping_request *sim_ask_vpn(enum lsping_run_type type);

/* That VPN, with router 4 as a border router and router 7 as the PE. */
void sim_option_b(void);

/* Segment routing along routers 1 to 5, and a run on a policy that ends at router 5. */
void sim_sr_line(void);
void sim_ask_policy(enum lsping_run_type type, struct lsping_policy policy);

/* Makes every router hand a popped label's TTL down. */
void sim_make_uniform(void);

#endif /* LSPING_TEST_SIM_FIGURES_H */

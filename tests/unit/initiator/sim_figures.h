// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Simulated networks that several tests use. Each also makes sim.request a trace of its LSP.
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

/* The figures of RFC 6424. In the first two, router 2 starts the tunnels. */
void sim_ldp_over_rsvp(bool php);
void sim_hierarchical(void);
void sim_stitched(void);

/* 1, then 2 or 3, 4, then 5 or 6, 7; a multipath trace. */
struct lsping_request *sim_two_diamonds(void);

/* Makes every router hand a popped label's TTL down. */
void sim_make_uniform(void);

#endif /* LSPING_TEST_SIM_FIGURES_H */

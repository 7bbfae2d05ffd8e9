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

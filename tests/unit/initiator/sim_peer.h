// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Makes simulated routers answer as deployed ones do. tests/lab/labkit/deployed.py does the same
 * on the wire, where it also has the behaviours that only a decoder sees.
 */
#ifndef LSPING_TEST_SIM_PEER_H
#define LSPING_TEST_SIM_PEER_H

#include "tests/unit/initiator/sim.h"

enum sim_behaviour {
	SIM_SUBCODE_0,
	SIM_EGRESS_SUBCODE_1,
	SIM_CODE_0,
	SIM_INTERFACE_SOURCE,
	SIM_NO_INTERFACE_TLV,
	SIM_NO_FEC_CHANGE,
	SIM_PROTOCOL_0,
	SIM_MASK_32,
	SIM_EGRESS_DSMAP,
	SIM_OWN_INTERFACE,
	SIM_CHECKS_INTERFACE, /* it takes only its own address as a mapping's interface */
	SIM_REFUSES_DDMAP,
	SIM_IGNORES_DDMAP,
	SIM_IGNORES_MAPPINGS,
	SIM_LDP_ONLY, /* code 2 for any other kind of FEC, even Nil */
	SIM_LACKS_GENERIC,
	SIM_NIL_ONLY,
	SIM_NO_ERRORED_TLV,
	SIM_TIME_EXCEEDED,
	SIM_ROUNDS_TIMESTAMP,
	SIM_COPIES_TTL,
	SIM_BEHAVIOURS,
};

#define SIM_BIT(behaviour) (1U << (behaviour))

extern const char *const sim_behaviour_names[SIM_BEHAVIOURS];

/* Gives the router that set of behaviours, and takes sim.tamper. */
void sim_peer(int router, unsigned int behaviours);

#endif /* LSPING_TEST_SIM_PEER_H */

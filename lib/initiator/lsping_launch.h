// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How a run's requests leave this router: its first hops, each with its labels and FECs.
 */
#ifndef LSPING_LAUNCH_H
#define LSPING_LAUNCH_H

#include "lib/initiator/lsping_initiator.h"

/* 127.0.0.0, as a destination number. */
#define LSPING_DESTINATION_BASE 0x7f000000U

/* A first hop: a downstream, or one member of it. */
struct lsping_leg {
	const struct lsping_hop_downstream *downstream; /* has the labels and the gateway */
	ifindex_t ifindex;
	const struct lsping_fec *fecs;
	uint8_t fec_count;
	/* The VPN or pseudowire label's place in the stack, from 1 at the bottom; or 0. */
	uint8_t service_depth;
};

/* All that it points to belongs to the result. */
struct lsping_launch {
	struct lsping_hop *ingress;
	struct lsping_leg *legs; /* one for each of the ingress's branches */
	unsigned int link_count;
	bool ach;
	/* A policy's last label has no known FEC, and the result's is that of its endpoint. */
	bool by_endpoint;
	/* The service label's TTL, to begin with. */
	uint8_t service_ttl;
	uint64_t version; /* of the tables */
	bool gone;	  /* the LSP no longer starts here */
};

/* Also sets the result's FEC, addresses and ingress. On failure the launch is unchanged. */
enum lsping_readiness lsping_launch_resolve(struct lsping_launch *launch,
					    const struct lsping_db *db,
					    struct lsping_result *result,
					    struct lsping_failure *why);

/* Brings the first hops up to date if the tables have changed. Old ones stay readable. */
void lsping_launch_follow(struct lsping_launch *launch, const struct lsping_db *db,
			  struct lsping_result *result);

/*
 * The first hop for a destination number. This router sends on whichever it likes, so it deals
 * the destinations out in turn; a destination then reproduces the whole of a path.
 */
const struct lsping_leg *lsping_launch_leg(const struct lsping_launch *launch, uint32_t number);

/*
 * The FEC of an LSP that need not start here. False if the target is of a kind that only the
 * resolver can name, or if its name is unknown.
 */
bool lsping_launch_name_fec(const struct lsping_db *db, const struct lsping_target *target,
			    struct lsping_fec *fec);

#endif /* LSPING_LAUNCH_H */

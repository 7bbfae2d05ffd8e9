// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How a run's requests leave this router: its first hops, each with its labels and FECs.
 */
#ifndef LSPING_FIRST_HOP_H
#define LSPING_FIRST_HOP_H

#include "lib/initiator/lsping_initiator.h"

/* 127.0.0.0. A destination number is the low 32 bits of a probe's destination address. */
#define LSPING_DESTINATION_BASE 0x7f000000U

/* One of this router's downstreams, with what is needed to send on it. */
struct lsping_first_hop {
	const struct lsping_hop_downstream *downstream; /* has the labels and the gateway */
	ifindex_t ifindex;
	const struct lsping_fec *fecs;
	uint8_t fec_count;
	/* The VPN or pseudowire label's place in the stack, from 1 at the bottom; or 0. */
	uint8_t service_depth;
};

/* All of a run's first hops. The pointers are into the result's memory. */
struct lsping_first_hops {
	struct lsping_hop *ingress;
	struct lsping_first_hop *entries; /* one for each of the ingress's downstreams */
	unsigned int link_count;	  /* the same, but a bundle counts once */
	bool ach;			  /* requests carry an Associated Channel Header */
	/* An SR policy's last label has no known FEC, so its endpoint's is tested instead. */
	bool by_endpoint;
	/* The initial TTL of the VPN or pseudowire label. */
	uint8_t service_ttl;
	uint64_t version; /* of the label database, when it was last read */
	bool gone;	  /* the LSP no longer starts here */
};

/*
 * Also sets the result's FEC, addresses and ingress. On failure first_hops is unchanged. Unless
 * `kernel` is NULL or another data plane forwards, it is asked whether traffic enters the LSP, and
 * may correct the database.
 */
enum lsping_readiness lsping_first_hops_resolve(struct lsping_first_hops *first_hops,
						const struct lsping_db *db,
						const struct lsping_route_lookup *kernel,
						struct lsping_result *result,
						struct lsping_failure *why);

/* Brings the first hops up to date if the tables have changed. Old ones stay readable. */
void lsping_first_hops_refresh(struct lsping_first_hops *first_hops, const struct lsping_db *db,
			       struct lsping_result *result);

/*
 * The first hop for a destination number. Requests bypass the kernel's ECMP hash, so destinations
 * are assigned to first hops round robin. A destination thus selects a whole path, first hop
 * included.
 */
const struct lsping_first_hop *lsping_first_hops_select(const struct lsping_first_hops *first_hops,
							uint32_t number);

/*
 * The FEC of a target whose LSP need not start here. False if the target's name is unknown, or if
 * its FEC can be found only by resolving it at its ingress.
 */
bool lsping_lookup_target_fec(const struct lsping_db *db, const struct lsping_target *target,
			      struct lsping_fec *fec);

#endif /* LSPING_FIRST_HOP_H */

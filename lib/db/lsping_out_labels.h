// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What each outgoing label stands for. For the resolver alone.
 */
#ifndef LSPING_OUT_LABELS_H
#define LSPING_OUT_LABELS_H

#include "lib/db/lsping_resolve.h"

/* Fills in the labels that zebra means to send to one of its next hops, each with its FEC. */
void lsping_intended_out_labels(const struct lsping_forwarding *forwarding,
				const struct lsping_nexthop *nexthop,
				struct lsping_downstream *downstream);

/* The FEC of the label that a route itself adds to a next hop. False if it is not known. */
bool lsping_route_fec(const struct lsping_db *db, const struct lsping_route_key *key,
		      const struct lsping_nexthop *nexthop, struct lsping_fec *fec);

#endif /* LSPING_OUT_LABELS_H */

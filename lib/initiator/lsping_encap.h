// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Encapsulation: what a request carries besides the LSP's own labels, for VCCV or explicit null.
 */
#ifndef LSPING_ENCAP_H
#define LSPING_ENCAP_H

#include "lib/db/lsping_resolve.h"
#include "lib/initiator/lsping_first_hop.h"

/* Chooses the VCCV type. Sets the result's vccv, and ach and service_ttl in first_hops. */
bool lsping_encap_choose(struct lsping_first_hops *first_hops, struct lsping_result *result,
			 const struct lsping_forwarding *forwarding, struct lsping_failure *why);

/* Adds the Router Alert or explicit null label, if one is needed. False if the stack is full. */
bool lsping_encap_add_labels(const struct lsping_result *result,
			     struct lsping_downstream *downstream);

/* The FEC as it is sent: the deprecated form of FEC 128, if that was asked for. */
struct lsping_fec lsping_encap_fec(const struct lsping_request *request,
				   const struct lsping_fec *fec);

#endif /* LSPING_ENCAP_H */

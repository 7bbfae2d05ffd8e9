// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What is special about the labels and FECs of VPNs and pseudowires.
 */
#ifndef LSPING_SERVICE_H
#define LSPING_SERVICE_H

#include "lib/db/lsping_resolve.h"

/* The label is the end of a pseudowire. Linux forwards none, so it needs no kernel entry. */
bool lsping_service_ends_pseudowire(const struct lsping_forwarding *forwarding);

/* The label leaves the provider's network: into a VRF, or straight to a customer's router. */
bool lsping_service_ends_vpn(const struct lsping_forwarding *forwarding);

/* The same, but false for a label to a neighbour in a VRF that bgpd is not known to have given. */
bool lsping_service_surely_ends_vpn(const struct lsping_forwarding *forwarding);

/*
 * Whether an address is one of the provider's routers': on the link that a labelled packet came in
 * by, or at the end of an LSP. A default route does not count, nor does BGP's route to a network.
 */
bool lsping_service_is_provider(const struct lsping_db *db, ifindex_t ifindex,
				const struct ipaddr *address);

/* Whether the kernel takes a VPN binding's label into the VRF that has the prefix. */
bool lsping_service_vrf_agrees(const struct lsping_db *db, const struct lsping_binding *binding);

#endif /* LSPING_SERVICE_H */

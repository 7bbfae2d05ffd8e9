// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The kernel's ARP and ND caches, for sending labelled frames on a packet socket.
 */
#ifndef LSPING_NEIGHBOUR_H
#define LSPING_NEIGHBOUR_H

#include "lib/hook.h"
#include "lib/if.h"
#include "lib/ipaddr.h"

#include "lib/base/lsping_lladdr.h"

/*
 * Returns the neighbour's link-layer address, good until the caller returns to the event loop.
 * Without one it asks the kernel to resolve the neighbour and returns NULL; the hook then always
 * tells the outcome. A stale entry is used and confirmed, as it would be for the kernel's own
 * packets.
 */
const struct lsping_lladdr *lsping_neighbour_resolve(ifindex_t ifindex,
						     const struct ipaddr *address);

/* A resolution has ended. lladdr is NULL when the neighbour did not answer. */
DECLARE_HOOK(lsping_neighbour_resolved,
	     (ifindex_t ifindex, const struct ipaddr *address, const struct lsping_lladdr *lladdr),
	     (ifindex, address, lladdr));

/* For the kernel source: apply RTM_NEWNEIGH or RTM_DELNEIGH, and forget every neighbour. */
struct nlmsghdr;
void lsping_neighbour_update(const struct nlmsghdr *message);
void lsping_neighbour_flush(void);
void lsping_neighbour_fini(void);

#endif /* LSPING_NEIGHBOUR_H */

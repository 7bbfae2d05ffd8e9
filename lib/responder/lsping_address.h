// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which addresses a reply may be sent to.
 */
#ifndef LSPING_ADDRESS_H
#define LSPING_ADDRESS_H

#include "lib/db/lsping_link.h"

/* False for unspecified, loopback, multicast, reserved, link-local and IPv4-mapped addresses. */
bool lsping_address_is_answerable(const struct ipaddr *address);

/* Whether it is the broadcast address of a subnet of that interface. */
bool lsping_address_is_broadcast(const struct lsping_db *db, ifindex_t ifindex,
				 const struct ipaddr *address);

/* The host prefix. */
struct prefix lsping_address_prefix(const struct ipaddr *address);

#endif /* LSPING_ADDRESS_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/* A route's next hops, and the kernel's next-hop objects that it may refer to. */
#ifndef LSPING_RTNL_NEXTHOP_H
#define LSPING_RTNL_NEXTHOP_H

#include <linux/rtnetlink.h>

#include "lib/typesafe.h"

#include "lib/db/lsping_fib.h"
#include "lib/kernel/lsping_rtnl.h"

PREDECL_HASH(lsping_rtnl_objects);

/* The next-hop objects, by ID. */
struct lsping_rtnl_nh_table {
	struct lsping_db *db;
	struct lsping_rtnl_objects_head objects;
	uint32_t zebra_port; /* of the netlink socket on which zebra writes routes, or 0 */
};

struct lsping_rtnl_hops {
	size_t count;
	struct lsping_nexthop hop[LSPING_HOPS_MAX];
};

/* Empties the table, which must be zeroed and given its database before the first call. */
void lsping_rtnl_nh_reset(struct lsping_rtnl_nh_table *table);

/* Whether zebra marks its routes with this RTPROT_* value. */
bool lsping_rtnl_is_zebra_protocol(uint8_t protocol);

/* Learns zebra's socket from the notification of a route. */
void lsping_rtnl_nh_note_writer(struct lsping_rtnl_nh_table *table, const struct nlmsghdr *message,
				uint8_t protocol);

/* For RTM_NEWNEXTHOP and RTM_DELNEXTHOP. Returns LSPING_RTNL_* flags. */
unsigned int lsping_rtnl_nh_apply(struct lsping_rtnl_nh_table *table,
				  const struct nlmsghdr *message);

/* Gives none for a route that is not unicast. */
void lsping_rtnl_route_hops(struct lsping_rtnl_nh_table *table, const struct rtmsg *route,
			    const struct lsping_rtnl_attrs *attrs, struct lsping_rtnl_hops *hops);

#endif /* LSPING_RTNL_NEXTHOP_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shared by the files that read rtnetlink messages.
 */
#ifndef LSPING_RTNL_PRIVATE_H
#define LSPING_RTNL_PRIVATE_H

#include <linux/rtnetlink.h>

#include "lib/memory.h"
#include "lib/typesafe.h"

#include "lib/db/lsping_fib.h"
#include "lib/kernel/lsping_rtnl.h"

DECLARE_MTYPE(LSPING_RTNL);

PREDECL_HASH(lsping_rtnl_objects);
PREDECL_HASH(lsping_rtnl_carriers);

struct lsping_rtnl {
	struct lsping_db *db;
	/* Next-hop objects, by ID. */
	struct lsping_rtnl_objects_head objects;
	/* The links that a label or a labelled route leaves by. Only their flaps cost a reload. */
	struct lsping_rtnl_carriers_head carriers;
	struct lsping_route_key last_dumped;
};

struct lsping_rtnl_hops {
	size_t count;
	struct lsping_nexthop hop[LSPING_HOPS_MAX];
};

/* lsping_rtnl.c. An attribute that is absent or too short reads as empty, or as 0. */
void lsping_rtnl_parse_bytes(const void *bytes, size_t len, struct lsping_rtnl_attrs *attrs);
void lsping_rtnl_parse_nested(const struct nlattr *nest, struct lsping_rtnl_attrs *attrs);
uint8_t lsping_rtnl_u8(const struct nlattr *attr);
uint16_t lsping_rtnl_u16(const struct nlattr *attr);
uint32_t lsping_rtnl_u32(const struct nlattr *attr);
struct ipaddr lsping_rtnl_address_bytes(const void *bytes, size_t len, int family);
void lsping_rtnl_add_carrier(struct lsping_rtnl *rtnl, ifindex_t ifindex);
bool lsping_rtnl_is_carrier(const struct lsping_rtnl *rtnl, ifindex_t ifindex);

/* lsping_rtnl_link.c */
unsigned int lsping_rtnl_link(struct lsping_rtnl *rtnl, const struct nlmsghdr *message);
unsigned int lsping_rtnl_link_address(struct lsping_rtnl *rtnl, const struct nlmsghdr *message);
void lsping_rtnl_netconf(struct lsping_rtnl *rtnl, const struct nlmsghdr *message);

/* lsping_rtnl_nexthop.c */
void lsping_rtnl_route_hops(struct lsping_rtnl *rtnl, const struct rtmsg *route,
			    const struct lsping_rtnl_attrs *attrs, struct lsping_rtnl_hops *hops);
unsigned int lsping_rtnl_object(struct lsping_rtnl *rtnl, const struct nlmsghdr *message);
void lsping_rtnl_objects_reset(struct lsping_rtnl *rtnl);

/* lsping_rtnl_route.c */
unsigned int lsping_rtnl_route(struct lsping_rtnl *rtnl, const struct nlmsghdr *message,
			       bool dumped);

#endif /* LSPING_RTNL_PRIVATE_H */

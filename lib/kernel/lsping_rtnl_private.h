// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The reader's state, and the message handlers that lsping_rtnl.c dispatches to.
 */
#ifndef LSPING_RTNL_PRIVATE_H
#define LSPING_RTNL_PRIVATE_H

#include "lib/db/lsping_fib.h"
#include "lib/db/lsping_link.h"
#include "lib/kernel/lsping_rtnl_nexthop.h"
#include "lib/kernel/lsping_rtnl_oif.h"

struct lsping_rtnl {
	struct lsping_db *db;
	struct lsping_rtnl_nh_table nexthops;
	struct lsping_rtnl_oifs_head oifs;
	struct lsping_route_key last_dumped;
	struct lsping_rtnl_hops answered; /* of the last lookup */
};

/* lsping_rtnl_link.c */
unsigned int lsping_rtnl_link(struct lsping_rtnl *rtnl, const struct nlmsghdr *message);
unsigned int lsping_rtnl_link_address(struct lsping_rtnl *rtnl, const struct nlmsghdr *message);

/* lsping_rtnl_netconf.c */
unsigned int lsping_rtnl_netconf(struct lsping_rtnl *rtnl, const struct nlmsghdr *message);
void lsping_rtnl_netconf_of_link(const struct nlattr *af_spec, struct lsping_link *link);

/* lsping_rtnl_route.c */
bool lsping_rtnl_route_key(const struct rtmsg *header, const struct lsping_rtnl_attrs *attrs,
			   struct lsping_route_key *key);
unsigned int lsping_rtnl_route(struct lsping_rtnl *rtnl, const struct nlmsghdr *message,
			       bool dumped);

#endif /* LSPING_RTNL_PRIVATE_H */

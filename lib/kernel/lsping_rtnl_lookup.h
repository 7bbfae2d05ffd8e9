// SPDX-License-Identifier: GPL-2.0-or-later
/* RTM_GETROUTE for one packet: the request, and the kernel's answer. */
#ifndef LSPING_RTNL_LOOKUP_H
#define LSPING_RTNL_LOOKUP_H

#include "lib/db/lsping_route_check.h"
#include "lib/kernel/lsping_rtnl.h"

#define LSPING_RTNL_LOOKUP_BYTES 128

/* `buffer` has LSPING_RTNL_LOOKUP_BYTES, and is zeroed. */
struct nlmsghdr *lsping_rtnl_lookup_request(void *buffer, const struct lsping_route_query *query);

/* False if the message says nothing about the packet. */
bool lsping_rtnl_lookup_answer(struct lsping_rtnl *rtnl, const struct nlmsghdr *message,
			       struct lsping_route_answer *answer);

/* Replaces the database's copy of the route that is in an answer. */
void lsping_rtnl_lookup_store(struct lsping_rtnl *rtnl, const struct nlmsghdr *message);

#endif /* LSPING_RTNL_LOOKUP_H */

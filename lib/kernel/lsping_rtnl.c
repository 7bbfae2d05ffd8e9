// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The rtnetlink reader: its life cycle, and the choice of handler.
 */
#include <zebra.h>

#include "lib/base/lsping_memory.h"
#include "lib/kernel/lsping_rtnl_private.h"

DEFINE_MTYPE_STATIC(LSPING, LSPING_RTNL, "rtnetlink reader");

static void reset(struct lsping_rtnl *rtnl)
{
	lsping_rtnl_oif_reset(&rtnl->oifs);
	lsping_rtnl_nh_reset(&rtnl->nexthops);
	memset(&rtnl->last_dumped, 0, sizeof(rtnl->last_dumped));
}

struct lsping_rtnl *lsping_rtnl_new(struct lsping_db *db)
{
	struct lsping_rtnl *rtnl = XCALLOC(MTYPE_LSPING_RTNL, sizeof(*rtnl));

	rtnl->db = db;
	rtnl->nexthops.db = db;
	reset(rtnl);
	return rtnl;
}

void lsping_rtnl_free(struct lsping_rtnl *rtnl)
{
	reset(rtnl);
	XFREE(MTYPE_LSPING_RTNL, rtnl);
}

void lsping_rtnl_load_begin(struct lsping_rtnl *rtnl)
{
	reset(rtnl);
	lsping_db_set_state(rtnl->db, LSPING_SOURCE_KERNEL, LSPING_SOURCE_LOADING);
	lsping_db_set_routes_loading(rtnl->db, true);
	lsping_db_mark_stale(rtnl->db, LSPING_SOURCE_KERNEL);
}

void lsping_rtnl_load_routes(struct lsping_rtnl *rtnl)
{
	lsping_db_purge_part(rtnl->db, LSPING_SOURCE_KERNEL, LSPING_PART_MAIN);
	lsping_db_set_state(rtnl->db, LSPING_SOURCE_KERNEL, LSPING_SOURCE_COMPLETE);
}

void lsping_rtnl_load_end(struct lsping_rtnl *rtnl)
{
	lsping_db_purge_part(rtnl->db, LSPING_SOURCE_KERNEL, LSPING_PART_ROUTES);
	lsping_db_set_routes_loading(rtnl->db, false);
}

static unsigned int dispatch(struct lsping_rtnl *rtnl, const struct nlmsghdr *message, bool dumped)
{
	switch (message->nlmsg_type) {
	case RTM_NEWLINK:
	case RTM_DELLINK:
		return lsping_rtnl_link(rtnl, message);
	case RTM_NEWADDR:
	case RTM_DELADDR:
		return lsping_rtnl_link_address(rtnl, message);
	case RTM_NEWNETCONF:
		return lsping_rtnl_netconf(rtnl, message);
	case RTM_NEWNEXTHOP:
	case RTM_DELNEXTHOP:
		return lsping_rtnl_nh_apply(&rtnl->nexthops, message);
	case RTM_NEWROUTE:
	case RTM_DELROUTE:
		return lsping_rtnl_route(rtnl, message, dumped);
	default:
		return 0;
	}
}

unsigned int lsping_rtnl_apply(struct lsping_rtnl *rtnl, const struct nlmsghdr *message,
			       bool dumped)
{
	unsigned int flags = dispatch(rtnl, message, dumped);

	if (!dumped)
		return flags;
	/* A dump calls for no other, unless the table changed while it was being read. */
	if (message->nlmsg_flags & NLM_F_DUMP_INTR)
		return flags | LSPING_RTNL_RELOAD;
	return flags & ~LSPING_RTNL_RELOAD;
}

bool lsping_rtnl_shifts_ipv6_dump(const struct nlmsghdr *message)
{
	const struct rtmsg *route = mnl_nlmsg_get_payload(message);

	switch (message->nlmsg_type) {
	case RTM_DELROUTE:
		return mnl_nlmsg_get_payload_len(message) >= sizeof(*route) &&
		       route->rtm_family == AF_INET6;
	/* Depending on sysctls, these delete routes with no notification. */
	case RTM_NEWLINK:
	case RTM_DELLINK:
	case RTM_DELNEXTHOP:
		return true;
	default:
		return false;
	}
}

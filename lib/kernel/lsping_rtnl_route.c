// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The kernel's label table, and its IP routes that push labels.
 */
#include <zebra.h>

#include "lib/kernel/lsping_rtnl_private.h"

/* The metric of every route that zebra installs. */
#define ZEBRA_KERNEL_METRIC 20

static bool any_label(const struct lsping_rtnl_hops *hops)
{
	for (size_t i = 0; i < hops->count; i++)
		if (hops->hop[i].label_count)
			return true;
	return false;
}

static void add_oifs(struct lsping_rtnl *rtnl, const struct lsping_rtnl_hops *hops)
{
	for (size_t i = 0; i < hops->count; i++)
		lsping_rtnl_oif_add(&rtnl->oifs, hops->hop[i].ifindex);
}

/* Resizing the table is not announced, but the labels that it deletes or makes room for are. */
static unsigned int apply_label(struct lsping_rtnl *rtnl, bool present,
				const struct nlattr *destination,
				const struct lsping_rtnl_hops *hops)
{
	const struct lsping_fib_update update = { .count = hops->count, .nexthops = hops->hop };
	mpls_label_t label = MPLS_LABEL_VALUE(ntohl(lsping_rtnl_u32(destination)));

	if (!destination)
		return 0;
	if (!present) {
		lsping_db_label_delete(rtnl->db, LSPING_SOURCE_KERNEL, label);
		return LSPING_RTNL_LABELS;
	}
	add_oifs(rtnl, hops);
	lsping_db_label_set(rtnl->db, LSPING_SOURCE_KERNEL, label, &update);
	return label < lsping_db_mpls_settings(rtnl->db)->platform_labels ? 0 : LSPING_RTNL_LABELS;
}

struct route {
	struct lsping_route_key key;
	uint32_t metric;

	const struct lsping_rtnl_hops *hops;
};

bool lsping_rtnl_route_key(const struct rtmsg *header, const struct lsping_rtnl_attrs *attrs,
			   struct lsping_route_key *key)
{
	struct ipaddr address = lsping_rtnl_address(attrs->by_type[RTA_DST], header->rtm_family);

	/* Cached routes, and those for some sources or one TOS, belong to no FEC. */
	if ((header->rtm_flags & RTM_F_CLONED) || header->rtm_src_len || header->rtm_tos)
		return false;

	memset(key, 0, sizeof(*key));
	key->table = attrs->by_type[RTA_TABLE] ? lsping_rtnl_u32(attrs->by_type[RTA_TABLE])
					       : header->rtm_table;
	key->prefix.family = header->rtm_family;
	key->prefix.prefixlen = header->rtm_dst_len;
	memcpy(&key->prefix.u.prefix6, &address.ip, sizeof(key->prefix.u.prefix6));
	return true;
}

static void set_route(struct lsping_rtnl *rtnl, const struct route *route)
{
	const struct lsping_fib_update update = {
		.metric = route->metric,
		.count = route->hops->count,
		.nexthops = route->hops->hop,
	};

	if (any_label(route->hops))
		add_oifs(rtnl, route->hops);
	lsping_db_route_set(rtnl->db, LSPING_SOURCE_KERNEL, &route->key, &update);
}

/* A dump lists a prefix's routes together, and first the one that forwards. */
static void route_dumped(struct lsping_rtnl *rtnl, const struct route *route)
{
	if (route->key.table == rtnl->last_dumped.table &&
	    prefix_same(&route->key.prefix, &rtnl->last_dumped.prefix))
		return;
	rtnl->last_dumped = route->key;
	set_route(rtnl, route);
}

static unsigned int route_added(struct lsping_rtnl *rtnl, const struct route *route,
				uint16_t nlmsg_flags)
{
	struct lsping_fib_entry current = lsping_db_route(rtnl->db, &route->key);

	/* A second route with the same metric: only a dump tells which of them forwards. */
	if (current.kernel && route->metric == current.metric &&
	    (nlmsg_flags & (NLM_F_CREATE | NLM_F_EXCL | NLM_F_REPLACE)) == NLM_F_CREATE)
		return LSPING_RTNL_RELOAD;
	if (!current.kernel || route->metric <= current.metric)
		set_route(rtnl, route);
	return 0;
}

static bool same_hop(const struct lsping_nexthop *a, const struct lsping_nexthop *b)
{
	return a->ifindex == b->ifindex && !ipaddr_cmp(&a->gateway, &b->gateway) &&
	       a->label_count == b->label_count &&
	       !memcmp(a->labels, b->labels, a->label_count * sizeof(a->labels[0]));
}

static bool same_hops(const struct lsping_rtnl_hops *hops, const struct lsping_nexthops *current)
{
	if (hops->count != lsping_nexthops_count(current))
		return false;
	for (size_t i = 0; i < hops->count; i++) {
		struct lsping_nexthop hop;

		lsping_nexthops_get(current, i, &hop);
		if (!same_hop(&hop, &hops->hop[i]))
			return false;
	}
	return true;
}

static unsigned int route_deleted(struct lsping_rtnl *rtnl, const struct route *route)
{
	struct lsping_fib_entry current = lsping_db_route(rtnl->db, &route->key);

	if (current.kernel && route->metric != current.metric)
		return 0;
	/* It was one next hop of an IPv6 route, or a second route with the same metric. */
	if (current.kernel && route->hops->count && !same_hops(route->hops, current.kernel))
		return LSPING_RTNL_RELOAD;

	lsping_db_route_delete(rtnl->db, LSPING_SOURCE_KERNEL, &route->key);
	/* A route that zebra did not install may have been hiding a labelled one. */
	if (route->metric < ZEBRA_KERNEL_METRIC && (current.kernel || current.zebra))
		return LSPING_RTNL_RELOAD;
	return 0;
}

unsigned int lsping_rtnl_route(struct lsping_rtnl *rtnl, const struct nlmsghdr *message,
			       bool dumped)
{
	struct lsping_rtnl_attrs attrs;
	const struct rtmsg *header = lsping_rtnl_parse(message, sizeof(*header), &attrs);
	bool present = message->nlmsg_type == RTM_NEWROUTE;
	struct lsping_rtnl_hops hops;
	struct route route = { .hops = &hops };

	if (!header)
		return 0;

	if (!dumped)
		lsping_rtnl_nh_note_writer(&rtnl->nexthops, message, header->rtm_protocol);
	lsping_rtnl_route_hops(&rtnl->nexthops, header, &attrs, &hops);
	if (header->rtm_family == AF_MPLS)
		return apply_label(rtnl, present, attrs.by_type[RTA_DST], &hops);
	if ((header->rtm_family != AF_INET && header->rtm_family != AF_INET6) ||
	    !lsping_rtnl_route_key(header, &attrs, &route.key))
		return 0;

	route.metric = lsping_rtnl_u32(attrs.by_type[RTA_PRIORITY]);

	if (!present)
		return route_deleted(rtnl, &route);
	if (!dumped)
		return route_added(rtnl, &route, message->nlmsg_flags);
	route_dumped(rtnl, &route);
	return 0;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * RTM_GETROUTE for one packet: the request, and the kernel's answer.
 */
#include <zebra.h>

#include "lib/kernel/lsping_rtnl_lookup.h"
#include "lib/kernel/lsping_rtnl_private.h"

#define LABEL_BITS 20

struct nlmsghdr *lsping_rtnl_lookup_request(void *buffer, const struct lsping_route_query *query)
{
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
	struct rtmsg *header = mnl_nlmsg_put_extra_header(request, sizeof(*header));
	const size_t size = IPADDRSZ(&query->destination);

	request->nlmsg_type = RTM_GETROUTE;
	request->nlmsg_flags = NLM_F_REQUEST;
	/* The whole route, and not only the next hop that this packet hashes to. */
	header->rtm_flags = RTM_F_FIB_MATCH;
	if (query->label != MPLS_INVALID_LABEL) {
		header->rtm_family = AF_MPLS;
		header->rtm_dst_len = LABEL_BITS;
		mnl_attr_put_u32(request, RTA_DST, mpls_lse_encode(query->label, 0, 0, 1));
		return request;
	}

	header->rtm_family = ipaddr_family(&query->destination);
	/* Otherwise IPv4 names the main table, whichever it used. */
	if (header->rtm_family == AF_INET)
		header->rtm_flags |= RTM_F_LOOKUP_TABLE;
	header->rtm_dst_len = size * 8;
	mnl_attr_put(request, RTA_DST, size, &query->destination.ip);
	if (!IS_IPADDR_NONE(&query->source)) {
		header->rtm_src_len = size * 8;
		mnl_attr_put(request, RTA_SRC, size, &query->source.ip);
	}
	if (query->vrf)
		mnl_attr_put_u32(request, RTA_OIF, query->vrf);
	return request;
}

/* A route or rule that forwards nothing shows only as the error that a sender would get. */
static bool read_error(const struct nlmsghdr *message, struct lsping_route_answer *answer)
{
	int error;

	if (mnl_nlmsg_get_payload_len(message) < sizeof(error))
		return false;
	memcpy(&error, mnl_nlmsg_get_payload(message), sizeof(error));
	switch (error) {
	case -ENETUNREACH:
		answer->type = LSPING_ROUTE_NONE;
		return true;
	case -EINVAL:
		answer->type = LSPING_ROUTE_BLACKHOLE;
		return true;
	case -EHOSTUNREACH:
		answer->type = LSPING_ROUTE_UNREACHABLE;
		return true;
	case -EACCES:
		answer->type = LSPING_ROUTE_PROHIBIT;
		return true;
	default:
		return false;
	}
}

bool lsping_rtnl_lookup_answer(struct lsping_rtnl *rtnl, const struct nlmsghdr *message,
			       struct lsping_route_answer *answer)
{
	struct lsping_rtnl_attrs attrs;
	const struct rtmsg *header;

	*answer = (struct lsping_route_answer){};
	if (message->nlmsg_type == NLMSG_ERROR)
		return read_error(message, answer);
	header = lsping_rtnl_parse(message, sizeof(*header), &attrs);
	if (!header || message->nlmsg_type != RTM_NEWROUTE)
		return false;
	if (header->rtm_type != RTN_UNICAST) {
		answer->type = LSPING_ROUTE_LOCAL;
		return true;
	}
	if (header->rtm_family != AF_MPLS && !lsping_rtnl_route_key(header, &attrs, &answer->key))
		return false;

	lsping_rtnl_route_hops(&rtnl->nexthops, header, &attrs, &rtnl->answered);
	if (header->rtm_family == AF_INET6 && attrs.by_type[RTA_NH_ID])
		answer->naming = LSPING_ROUTE_SHARED;
	answer->protocol = header->rtm_protocol;
	answer->by_zebra = lsping_rtnl_is_zebra_protocol(header->rtm_protocol);
	answer->route = (struct lsping_fib_update){
		.count = rtnl->answered.count,
		.nexthops = rtnl->answered.hop,
		.metric = lsping_rtnl_u32(attrs.by_type[RTA_PRIORITY]),
	};
	return answer->route.count;
}

void lsping_rtnl_lookup_store(struct lsping_rtnl *rtnl, const struct nlmsghdr *message)
{
	const struct lsping_route_key last_dumped = rtnl->last_dumped;

	/* Like the first of a prefix's routes in a dump, it is the one that forwards. */
	memset(&rtnl->last_dumped, 0, sizeof(rtnl->last_dumped));
	if (message->nlmsg_type == RTM_NEWROUTE)
		lsping_rtnl_route(rtnl, message, true);
	rtnl->last_dumped = last_dumped;
}

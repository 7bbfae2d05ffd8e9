// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The rtnetlink reader: its life cycle, attributes, and the choice of handler.
 */
#include <zebra.h>

#include "lib/base/lsping_memory.h"
#include "lib/kernel/lsping_rtnl_private.h"

DEFINE_MTYPE(LSPING, LSPING_RTNL, "rtnetlink reader");

struct carrier {
	struct lsping_rtnl_carriers_item item;
	ifindex_t ifindex;
};

static int carrier_cmp(const struct carrier *a, const struct carrier *b)
{
	return numcmp(a->ifindex, b->ifindex);
}

static uint32_t carrier_hash(const struct carrier *carrier)
{
	/* libfrr's tables index by the top bits. */
	return (uint32_t)carrier->ifindex * 0x9e3779b1U;
}

DECLARE_HASH(lsping_rtnl_carriers, struct carrier, item, carrier_cmp, carrier_hash);

bool lsping_rtnl_is_carrier(const struct lsping_rtnl *rtnl, ifindex_t ifindex)
{
	const struct carrier key = { .ifindex = ifindex };

	return lsping_rtnl_carriers_const_find(&rtnl->carriers, &key);
}

void lsping_rtnl_add_carrier(struct lsping_rtnl *rtnl, ifindex_t ifindex)
{
	struct carrier *carrier;

	if (lsping_rtnl_is_carrier(rtnl, ifindex))
		return;
	carrier = XCALLOC(MTYPE_LSPING_RTNL, sizeof(*carrier));
	carrier->ifindex = ifindex;
	lsping_rtnl_carriers_add(&rtnl->carriers, carrier);
}

void lsping_rtnl_parse_bytes(const void *bytes, size_t len, struct lsping_rtnl_attrs *attrs)
{
	const char *end = (const char *)bytes + len;

	memset(attrs, 0, sizeof(*attrs));
	for (const struct nlattr *attr = bytes; mnl_attr_ok(attr, (int)(end - (const char *)attr));
	     attr = mnl_attr_next(attr))
		if (mnl_attr_get_type(attr) < array_size(attrs->by_type))
			attrs->by_type[mnl_attr_get_type(attr)] = attr;
}

void lsping_rtnl_parse_nested(const struct nlattr *nest, struct lsping_rtnl_attrs *attrs)
{
	if (nest)
		lsping_rtnl_parse_bytes(mnl_attr_get_payload(nest), mnl_attr_get_payload_len(nest),
					attrs);
	else
		memset(attrs, 0, sizeof(*attrs));
}

const void *lsping_rtnl_parse(const struct nlmsghdr *message, size_t header_size,
			      struct lsping_rtnl_attrs *attrs)
{
	size_t len = mnl_nlmsg_get_payload_len(message);

	if (len < MNL_ALIGN(header_size))
		return NULL;
	lsping_rtnl_parse_bytes(mnl_nlmsg_get_payload_offset(message, header_size),
				len - MNL_ALIGN(header_size), attrs);
	return mnl_nlmsg_get_payload(message);
}

static bool holds(const struct nlattr *attr, size_t size)
{
	return attr && mnl_attr_get_payload_len(attr) >= size;
}

uint8_t lsping_rtnl_u8(const struct nlattr *attr)
{
	return holds(attr, sizeof(uint8_t)) ? mnl_attr_get_u8(attr) : 0;
}

uint16_t lsping_rtnl_u16(const struct nlattr *attr)
{
	return holds(attr, sizeof(uint16_t)) ? mnl_attr_get_u16(attr) : 0;
}

uint32_t lsping_rtnl_u32(const struct nlattr *attr)
{
	return holds(attr, sizeof(uint32_t)) ? mnl_attr_get_u32(attr) : 0;
}

struct ipaddr lsping_rtnl_address_bytes(const void *bytes, size_t len, int family)
{
	struct ipaddr address;

	memset(&address, 0, sizeof(address));
	if (family == AF_INET && len == sizeof(address.ipaddr_v4)) {
		address.ipa_type = IPADDR_V4;
		memcpy(&address.ipaddr_v4, bytes, len);
	} else if (family == AF_INET6 && len == sizeof(address.ipaddr_v6)) {
		address.ipa_type = IPADDR_V6;
		memcpy(&address.ipaddr_v6, bytes, len);
	}
	return address;
}

struct ipaddr lsping_rtnl_address(const struct nlattr *attr, int family)
{
	if (!attr)
		return lsping_rtnl_address_bytes(NULL, 0, AF_UNSPEC);
	return lsping_rtnl_address_bytes(mnl_attr_get_payload(attr),
					 mnl_attr_get_payload_len(attr), family);
}

static void forget(struct lsping_rtnl *rtnl)
{
	struct carrier *carrier;

	while ((carrier = lsping_rtnl_carriers_pop(&rtnl->carriers)))
		XFREE(MTYPE_LSPING_RTNL, carrier);
	lsping_rtnl_objects_reset(rtnl);
	memset(&rtnl->last_dumped, 0, sizeof(rtnl->last_dumped));
}

struct lsping_rtnl *lsping_rtnl_new(struct lsping_db *db)
{
	struct lsping_rtnl *rtnl = XCALLOC(MTYPE_LSPING_RTNL, sizeof(*rtnl));

	rtnl->db = db;
	lsping_rtnl_carriers_init(&rtnl->carriers);
	lsping_rtnl_objects_reset(rtnl);
	return rtnl;
}

void lsping_rtnl_free(struct lsping_rtnl *rtnl)
{
	forget(rtnl);
	XFREE(MTYPE_LSPING_RTNL, rtnl);
}

void lsping_rtnl_load_begin(struct lsping_rtnl *rtnl)
{
	forget(rtnl);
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
		lsping_rtnl_netconf(rtnl, message);
		return 0;
	case RTM_NEWNEXTHOP:
	case RTM_DELNEXTHOP:
		return lsping_rtnl_object(rtnl, message);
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
	/* A dump is the reload, unless the kernel says that the table moved under it. */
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
	/* Depending on sysctls, these take their routes with them in silence. */
	case RTM_NEWLINK:
	case RTM_DELLINK:
	case RTM_DELNEXTHOP:
		return true;
	default:
		return false;
	}
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Next hops: those spelled out in a route, and the objects that a route only names when
 * net.ipv4.nexthop_compat_mode is off.
 */
#include <zebra.h>

#include <linux/lwtunnel.h>
#include <linux/mpls_iptunnel.h>
#include <linux/nexthop.h>

#include "lib/jhash.h"

#include "lib/base/lsping_memory.h"
#include "lib/kernel/lsping_rtnl_nexthop.h"

DEFINE_MTYPE_STATIC(LSPING, RTNL_NEXTHOP, "Kernel next-hop object");

#define DEAD_FLAGS (RTNH_F_DEAD | RTNH_F_LINKDOWN)

/* zebra's numbers for its protocols, from BGP to SR-TE. */
#define PROTOCOL_FRR_FIRST 186
#define PROTOCOL_FRR_LAST  198

/* zebra makes one for each labelled route, so it has to be small. */
struct object {
	struct lsping_rtnl_objects_item item;
	struct lsping_nexthops *hop; /* a list of one, which the route usually shares */
	uint32_t id;
	uint16_t member_count;
	/* A route has only its ID, and is not announced again when the object changes. */
	bool referenced;
	uint32_t members[];
};

static int object_cmp(const struct object *a, const struct object *b)
{
	return numcmp(a->id, b->id);
}

static uint32_t object_hash(const struct object *object)
{
	return jhash_1word(object->id, 0);
}

DECLARE_HASH(lsping_rtnl_objects, struct object, item, object_cmp, object_hash);

static struct object *object_find(struct lsping_rtnl_nh_table *table, uint32_t id)
{
	const struct object key = { .id = id };

	return lsping_rtnl_objects_find(&table->objects, &key);
}

static void object_free(struct lsping_rtnl_nh_table *table, struct object *object)
{
	lsping_nexthops_release(table->db, object->hop);
	XFREE(MTYPE_RTNL_NEXTHOP, object);
}

void lsping_rtnl_nh_reset(struct lsping_rtnl_nh_table *table)
{
	struct object *object;

	while ((object = lsping_rtnl_objects_pop(&table->objects)))
		object_free(table, object);
	lsping_rtnl_objects_init(&table->objects);
}

static void read_labels(const struct nlattr *attr, struct lsping_nexthop *hop)
{
	const uint32_t *entries;

	if (!attr)
		return;
	entries = mnl_attr_get_payload(attr);
	hop->label_count =
		MIN(mnl_attr_get_payload_len(attr) / sizeof(*entries), array_size(hop->labels));
	for (size_t i = 0; i < hop->label_count; i++)
		hop->labels[i] = MPLS_LABEL_VALUE(ntohl(entries[i]));
}

static void read_encapsulation(const struct nlattr *type, const struct nlattr *encapsulation,
			       struct lsping_nexthop *hop)
{
	struct lsping_rtnl_attrs attrs;

	if (lsping_rtnl_u16(type) != LWTUNNEL_ENCAP_MPLS)
		return;
	lsping_rtnl_parse_nested(encapsulation, &attrs);
	read_labels(attrs.by_type[MPLS_IPTUNNEL_DST], hop);
}

static struct ipaddr read_gateway(const struct lsping_rtnl_attrs *attrs, int family)
{
	const struct nlattr *attr = attrs->by_type[RTA_VIA];
	const struct rtvia *via;

	if (!attr || mnl_attr_get_payload_len(attr) < sizeof(*via))
		return lsping_rtnl_address(attrs->by_type[RTA_GATEWAY], family);
	via = mnl_attr_get_payload(attr);
	return lsping_rtnl_address_bytes(
		via->rtvia_addr, mnl_attr_get_payload_len(attr) - sizeof(*via), via->rtvia_family);
}

static struct lsping_nexthop *add_hop(struct lsping_rtnl_hops *hops,
				      const struct lsping_rtnl_attrs *attrs, int family)
{
	struct lsping_nexthop *hop = &hops->hop[hops->count++];

	memset(hop, 0, sizeof(*hop));
	hop->gateway = read_gateway(attrs, family);
	read_labels(attrs->by_type[RTA_NEWDST], hop);
	read_encapsulation(attrs->by_type[RTA_ENCAP_TYPE], attrs->by_type[RTA_ENCAP], hop);
	return hop;
}

static void read_multipath(const struct nlattr *multipath, int family,
			   struct lsping_rtnl_hops *hops)
{
	const char *next = mnl_attr_get_payload(multipath);
	const char *end = next + mnl_attr_get_payload_len(multipath);

	while (end - next >= (ptrdiff_t)sizeof(struct rtnexthop) &&
	       hops->count < LSPING_HOPS_MAX) {
		const struct rtnexthop *rtnh = (const struct rtnexthop *)next;
		struct lsping_rtnl_attrs attrs;
		struct lsping_nexthop *hop;

		if (rtnh->rtnh_len < sizeof(*rtnh) || rtnh->rtnh_len > end - next)
			return;
		lsping_rtnl_parse_bytes(rtnh + 1, rtnh->rtnh_len - sizeof(*rtnh), &attrs);
		hop = add_hop(hops, &attrs, family);
		hop->ifindex = rtnh->rtnh_ifindex;
		hop->dead = rtnh->rtnh_flags & DEAD_FLAGS;
		next += RTNH_ALIGN(rtnh->rtnh_len);
	}
}

static void read_object(struct lsping_rtnl_nh_table *table, uint32_t id,
			struct lsping_rtnl_hops *hops)
{
	struct object *object = object_find(table, id);

	if (!object)
		return;
	object->referenced = true;
	if (!object->member_count)
		lsping_nexthops_get(object->hop, 0, &hops->hop[hops->count++]);

	for (size_t i = 0; i < object->member_count && hops->count < LSPING_HOPS_MAX; i++) {
		struct object *member = object_find(table, object->members[i]);

		if (!member)
			continue;
		member->referenced = true;
		lsping_nexthops_get(member->hop, 0, &hops->hop[hops->count++]);
	}
}

void lsping_rtnl_route_hops(struct lsping_rtnl_nh_table *table, const struct rtmsg *route,
			    const struct lsping_rtnl_attrs *attrs, struct lsping_rtnl_hops *hops)
{
	struct lsping_nexthop *hop;

	hops->count = 0;
	if (route->rtm_type != RTN_UNICAST)
		return;

	if (attrs->by_type[RTA_MULTIPATH]) {
		read_multipath(attrs->by_type[RTA_MULTIPATH], route->rtm_family, hops);
	} else if (attrs->by_type[RTA_NH_ID] && !attrs->by_type[RTA_OIF]) {
		read_object(table, lsping_rtnl_u32(attrs->by_type[RTA_NH_ID]), hops);
	} else {
		hop = add_hop(hops, attrs, route->rtm_family);
		hop->ifindex = (ifindex_t)lsping_rtnl_u32(attrs->by_type[RTA_OIF]);
		hop->dead = route->rtm_flags & DEAD_FLAGS;
	}
}

static struct object *object_new(struct lsping_rtnl_nh_table *table, const struct nhmsg *header,
				 const struct lsping_rtnl_attrs *attrs)
{
	const struct nlattr *group = attrs->by_type[NHA_GROUP];
	const struct nexthop_grp *members = group ? mnl_attr_get_payload(group) : NULL;
	size_t count = group ? mnl_attr_get_payload_len(group) / sizeof(*members) : 0;
	struct object *object =
		XCALLOC(MTYPE_RTNL_NEXTHOP, sizeof(*object) + count * sizeof(object->members[0]));
	struct lsping_nexthop hop = {
		.ifindex = (ifindex_t)lsping_rtnl_u32(attrs->by_type[NHA_OIF]),
		.gateway = lsping_rtnl_address(attrs->by_type[NHA_GATEWAY], header->nh_family),
		.dead = header->nh_flags & DEAD_FLAGS,
	};
	const struct lsping_fib_update update = { .count = 1, .nexthops = &hop };

	object->id = lsping_rtnl_u32(attrs->by_type[NHA_ID]);
	object->member_count = count;
	for (size_t i = 0; i < count; i++)
		object->members[i] = members[i].id;

	read_encapsulation(attrs->by_type[NHA_ENCAP_TYPE], attrs->by_type[NHA_ENCAP], &hop);
	object->hop = lsping_nexthops_hold(table->db, &update);
	return object;
}

static bool object_same(const struct object *a, const struct object *b)
{
	return a->hop == b->hop && a->member_count == b->member_count &&
	       !memcmp(a->members, b->members, a->member_count * sizeof(a->members[0]));
}

bool lsping_rtnl_is_zebra_protocol(uint8_t protocol)
{
	return protocol == RTPROT_ZEBRA || protocol == RTPROT_BABEL ||
	       (protocol >= PROTOCOL_FRR_FIRST && protocol <= PROTOCOL_FRR_LAST);
}

void lsping_rtnl_nh_note_writer(struct lsping_rtnl_nh_table *table, const struct nlmsghdr *message,
				uint8_t protocol)
{
	/* Anyone may delete zebra's routes, so that is believed only for want of better. */
	if (message->nlmsg_pid && lsping_rtnl_is_zebra_protocol(protocol) &&
	    (message->nlmsg_type == RTM_NEWROUTE || !table->zebra_port))
		table->zebra_port = message->nlmsg_pid;
}

unsigned int lsping_rtnl_nh_apply(struct lsping_rtnl_nh_table *table,
				  const struct nlmsghdr *message)
{
	struct lsping_rtnl_attrs attrs;
	const struct nhmsg *header = lsping_rtnl_parse(message, sizeof(*header), &attrs);
	struct object *old, *update = NULL;
	unsigned int flags = 0;

	if (!header)
		return 0;

	old = object_find(table, lsping_rtnl_u32(attrs.by_type[NHA_ID]));
	if (message->nlmsg_type == RTM_NEWNEXTHOP)
		update = object_new(table, header, &attrs);
	if (old && update && object_same(old, update)) {
		object_free(table, update);
		return 0;
	}

	if (old) {
		if (old->referenced && update)
			flags = LSPING_RTNL_RELOAD;
		/*
		 * An object takes its routes, or its place in their groups, with it unannounced.
		 * zebra deletes objects all the time, but only those that no route uses.
		 */
		if (!update && (!table->zebra_port || message->nlmsg_pid != table->zebra_port))
			flags = LSPING_RTNL_RELOAD;
		lsping_rtnl_objects_del(&table->objects, old);
		object_free(table, old);
	}
	if (update)
		lsping_rtnl_objects_add(&table->objects, update);
	return flags;
}

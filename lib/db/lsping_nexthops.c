// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Lists of next hops, packed and shared.
 *
 * zebra's label, the kernel's label and both their routes usually forward a FEC alike, so sharing
 * equal lists stores one for four.
 */
#include <zebra.h>

#include "lib/jhash.h"

#include "lib/base/lsping_address.h"
#include "lib/base/lsping_memory.h"
#include "lib/db/lsping_nexthops.h"

DEFINE_MTYPE_STATIC(LSPING, NEXTHOPS, "Next hop list");

/*
 * Each next hop is a struct head and then its labels, its gateway and, in a recursive list, its
 * `via` and color. Each field is as wide as the list's widest.
 */
struct lsping_nexthops {
	struct lsping_lists_item hash;
	uint32_t refcount;
	struct layout {
		uint16_t count;
		uint8_t label_bytes;
		uint8_t address_bytes : 7;
		bool recursive : 1;
	} layout;
	uint8_t data[];
};

struct head {
	ifindex_t ifindex;
	uint8_t label_count;
	uint8_t via_labels;
	uint8_t gateway_bytes;
	uint8_t via_bytes : 7;
	bool dead : 1;
};

#define STRIDE_MAX                                                       \
	(sizeof(struct head) + LSPING_STACK_MAX * sizeof(mpls_label_t) + \
	 2 * sizeof(struct in6_addr) + sizeof(uint32_t))

union list_buffer {
	struct lsping_nexthops list;
	uint8_t bytes[sizeof(struct lsping_nexthops) + LSPING_HOPS_MAX * STRIDE_MAX];
};

static size_t stride(const struct layout *layout)
{
	size_t size = sizeof(struct head) + layout->label_bytes + layout->address_bytes;

	return layout->recursive ? size + layout->address_bytes + sizeof(uint32_t) : size;
}

static size_t data_size(const struct lsping_nexthops *list)
{
	return list->layout.count * stride(&list->layout);
}

static int list_cmp(const struct lsping_nexthops *a, const struct lsping_nexthops *b)
{
	int order = memcmp(&a->layout, &b->layout, sizeof(a->layout));

	return order ? order : memcmp(a->data, b->data, data_size(a));
}

static uint32_t list_hash(const struct lsping_nexthops *list)
{
	return jhash(list->data, data_size(list), 0);
}

DECLARE_HASH(lsping_lists, struct lsping_nexthops, hash, list_cmp, list_hash);

void lsping_nexthop_pool_init(struct lsping_nexthop_pool *pool)
{
	lsping_lists_init(&pool->lists);
}

void lsping_nexthop_pool_fini(struct lsping_nexthop_pool *pool)
{
	lsping_lists_fini(&pool->lists);
}

/* An IPv6 route over an IPv4 core names its IPv4 next hop as ::ffff:A.B.C.D. Store that as IPv4.
 */
static size_t address_bytes(const struct ipaddr *address)
{
	if (IS_IPADDR_V6(address) && !IN6_IS_ADDR_V4MAPPED(&address->ipaddr_v6))
		return sizeof(struct in6_addr);
	return IS_IPADDR_NONE(address) ? 0 : sizeof(struct in_addr);
}

static void pack_address(uint8_t *to, const struct ipaddr *address)
{
	size_t size = address_bytes(address);

	if (IS_IPADDR_V6(address))
		memcpy(to, address->ipaddr_v6.s6_addr + sizeof(struct in6_addr) - size, size);
	else
		memcpy(to, &address->ipaddr_v4, size);
}

static void unpack_address(struct ipaddr *address, const uint8_t *from, size_t size)
{
	*address = (struct ipaddr){};
	if (size == sizeof(struct in_addr)) {
		address->ipa_type = IPADDR_V4;
		memcpy(&address->ipaddr_v4, from, sizeof(struct in_addr));
	} else if (size) {
		address->ipa_type = IPADDR_V6;
		memcpy(&address->ipaddr_v6, from, sizeof(struct in6_addr));
	}
}

static size_t label_count(const struct lsping_nexthop *nexthop)
{
	return MIN(nexthop->label_count, LSPING_STACK_MAX);
}

static struct layout layout_for(const struct lsping_nexthop *nexthops, size_t count)
{
	struct layout layout = { .count = MIN(count, (size_t)LSPING_HOPS_MAX) };
	size_t labels = 0, address = 0;

	for (size_t i = 0; i < layout.count; i++) {
		const struct lsping_nexthop *nexthop = &nexthops[i];

		labels = MAX(labels, label_count(nexthop));
		address = MAX(address, address_bytes(&nexthop->gateway));
		address = MAX(address, address_bytes(&nexthop->via));
		if (!IS_IPADDR_NONE(&nexthop->via))
			layout.recursive = true;
	}
	layout.label_bytes = labels * sizeof(mpls_label_t);
	layout.address_bytes = address;
	return layout;
}

static void pack(uint8_t *to, const struct layout *layout, const struct lsping_nexthop *nexthop)
{
	struct head head = {
		.ifindex = nexthop->ifindex,
		.label_count = label_count(nexthop),
		.via_labels = MIN((size_t)nexthop->via_labels, label_count(nexthop)),
		.gateway_bytes = address_bytes(&nexthop->gateway),
		.via_bytes = address_bytes(&nexthop->via),
		.dead = nexthop->dead,
	};

	memset(to, 0, stride(layout));
	memcpy(to, &head, sizeof(head));
	to += sizeof(head);
	memcpy(to, nexthop->labels, head.label_count * sizeof(mpls_label_t));
	to += layout->label_bytes;
	pack_address(to, &nexthop->gateway);
	if (!layout->recursive)
		return;
	to += layout->address_bytes;
	pack_address(to, &nexthop->via);
	memcpy(to + layout->address_bytes, &nexthop->color, sizeof(nexthop->color));
}

void lsping_nexthops_get(const struct lsping_nexthops *list, size_t index,
			 struct lsping_nexthop *nexthop)
{
	const struct layout *layout = &list->layout;
	const uint8_t *from = list->data + index * stride(layout);
	struct head head;

	memcpy(&head, from, sizeof(head));
	nexthop->ifindex = head.ifindex;
	nexthop->dead = head.dead;
	nexthop->label_count = head.label_count;
	nexthop->via_labels = head.via_labels;
	from += sizeof(head);
	memcpy(nexthop->labels, from, head.label_count * sizeof(mpls_label_t));
	from += layout->label_bytes;
	unpack_address(&nexthop->gateway, from, head.gateway_bytes);
	from += layout->address_bytes;
	unpack_address(&nexthop->via, from, head.via_bytes);
	nexthop->color = 0;
	if (layout->recursive)
		memcpy(&nexthop->color, from + layout->address_bytes, sizeof(nexthop->color));
}

size_t lsping_nexthops_count(const struct lsping_nexthops *list)
{
	return list ? list->layout.count : 0;
}

struct lsping_nexthops *lsping_nexthop_pool_hold(struct lsping_nexthop_pool *pool,
						 const struct lsping_nexthop *nexthops,
						 size_t count)
{
	const size_t header = offsetof(struct lsping_nexthops, data);
	const struct layout layout = layout_for(nexthops, count);
	union list_buffer wanted;
	struct lsping_nexthops *list;

	wanted.list.layout = layout;
	for (size_t i = 0; i < layout.count; i++)
		pack(wanted.bytes + header + i * stride(&layout), &layout, &nexthops[i]);

	list = lsping_lists_find(&pool->lists, &wanted.list);
	if (!list) {
		list = XCALLOC(MTYPE_NEXTHOPS, sizeof(*list) + data_size(&wanted.list));
		list->layout = layout;
		memcpy(list->data, wanted.bytes + header, data_size(list));
		lsping_lists_add(&pool->lists, list);
	}
	list->refcount++;
	return list;
}

void lsping_nexthop_pool_release(struct lsping_nexthop_pool *pool, struct lsping_nexthops *list)
{
	if (--list->refcount)
		return;
	lsping_lists_del(&pool->lists, list);
	XFREE(MTYPE_NEXTHOPS, list);
}

size_t lsping_nexthop_wire_labels(const struct lsping_nexthop *nexthop)
{
	size_t count = 0;

	for (size_t i = 0; i < nexthop->label_count; i++)
		count += nexthop->labels[i] != MPLS_LABEL_IMPLICIT_NULL;
	return count;
}

bool lsping_nexthop_same_wire_labels(const struct lsping_nexthop *a,
				     const struct lsping_nexthop *b)
{
	size_t i = 0, j = 0;

	for (;; i++, j++) {
		while (i < a->label_count && a->labels[i] == MPLS_LABEL_IMPLICIT_NULL)
			i++;
		while (j < b->label_count && b->labels[j] == MPLS_LABEL_IMPLICIT_NULL)
			j++;
		if (i == a->label_count || j == b->label_count)
			return i == a->label_count && j == b->label_count;
		if (a->labels[i] != b->labels[j])
			return false;
	}
}

/* zebra may know a next hop by its gateway alone. */
static bool same_neighbour(const struct lsping_nexthop *a, const struct lsping_nexthop *b)
{
	return (a->ifindex == b->ifindex || !a->ifindex || !b->ifindex) &&
	       lsping_address_equal(&a->gateway, &b->gateway);
}

bool lsping_nexthops_match(const struct lsping_nexthops *list, const struct lsping_nexthop *like,
			   struct lsping_nexthop *match)
{
	const size_t count = lsping_nexthops_count(list);
	size_t first_found = count;

	for (size_t i = 0; i < count; i++) {
		lsping_nexthops_get(list, i, match);
		if (!same_neighbour(match, like))
			continue;
		if (lsping_nexthop_same_wire_labels(match, like))
			return true;
		first_found = MIN(first_found, i);
	}
	if (first_found < count)
		lsping_nexthops_get(list, first_found, match);
	return first_found < count;
}

bool lsping_nexthops_have_wire_labels(const struct lsping_nexthops *list)
{
	struct lsping_nexthop nexthop;

	for (size_t i = 0; i < lsping_nexthops_count(list); i++) {
		lsping_nexthops_get(list, i, &nexthop);
		if (lsping_nexthop_wire_labels(&nexthop))
			return true;
	}
	return false;
}

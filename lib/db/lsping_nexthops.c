// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Lists of next hops, packed and shared.
 *
 * zebra's label, the kernel's label and both their routes usually forward a FEC alike, so sharing
 * equal lists stores one for four.
 */
#include <zebra.h>

#include "lib/jhash.h"

#include "lib/db/lsping_db_private.h"

DEFINE_MTYPE_STATIC(LSPING, NEXTHOPS, "Next hop list");

/*
 * Each next hop is a struct head and then its labels, its gateway and, in a recursive list, its
 * `via` and color. Each field is as wide as the list's widest.
 */
struct lsping_nexthops {
	struct lsping_lists_item hash;
	uint32_t holders;
	struct shape {
		uint16_t count;
		uint8_t label_bytes;
		uint8_t address_bytes : 7;
		bool recursive : 1;
	} shape;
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

union list_with_room {
	struct lsping_nexthops list;
	uint8_t room[sizeof(struct lsping_nexthops) + LSPING_HOPS_MAX * STRIDE_MAX];
};

static size_t stride(const struct shape *shape)
{
	size_t size = sizeof(struct head) + shape->label_bytes + shape->address_bytes;

	return shape->recursive ? size + shape->address_bytes + sizeof(uint32_t) : size;
}

static size_t data_size(const struct lsping_nexthops *list)
{
	return list->shape.count * stride(&list->shape);
}

static int list_cmp(const struct lsping_nexthops *a, const struct lsping_nexthops *b)
{
	int order = memcmp(&a->shape, &b->shape, sizeof(a->shape));

	return order ? order : memcmp(a->data, b->data, data_size(a));
}

static uint32_t list_hash(const struct lsping_nexthops *list)
{
	return jhash(list->data, data_size(list), 0);
}

DECLARE_HASH(lsping_lists, struct lsping_nexthops, hash, list_cmp, list_hash);

void lsping_nexthops_init(struct lsping_db *db)
{
	lsping_lists_init(&db->lists);
}

void lsping_nexthops_fini(struct lsping_db *db)
{
	lsping_lists_fini(&db->lists);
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

static struct shape measure(const struct lsping_fib_update *update)
{
	struct shape shape = { .count = MIN(update->count, (size_t)LSPING_HOPS_MAX) };
	size_t labels = 0, address = 0;

	for (size_t i = 0; i < shape.count; i++) {
		const struct lsping_nexthop *nexthop = &update->nexthops[i];

		labels = MAX(labels, label_count(nexthop));
		address = MAX(address, address_bytes(&nexthop->gateway));
		address = MAX(address, address_bytes(&nexthop->via));
		if (!IS_IPADDR_NONE(&nexthop->via))
			shape.recursive = true;
	}
	shape.label_bytes = labels * sizeof(mpls_label_t);
	shape.address_bytes = address;
	return shape;
}

static void pack(uint8_t *to, const struct shape *shape, const struct lsping_nexthop *nexthop)
{
	struct head head = {
		.ifindex = nexthop->ifindex,
		.label_count = label_count(nexthop),
		.via_labels = MIN((size_t)nexthop->via_labels, label_count(nexthop)),
		.gateway_bytes = address_bytes(&nexthop->gateway),
		.via_bytes = address_bytes(&nexthop->via),
		.dead = nexthop->dead,
	};

	memset(to, 0, stride(shape));
	memcpy(to, &head, sizeof(head));
	to += sizeof(head);
	memcpy(to, nexthop->labels, head.label_count * sizeof(mpls_label_t));
	to += shape->label_bytes;
	pack_address(to, &nexthop->gateway);
	if (!shape->recursive)
		return;
	to += shape->address_bytes;
	pack_address(to, &nexthop->via);
	memcpy(to + shape->address_bytes, &nexthop->color, sizeof(nexthop->color));
}

void lsping_nexthops_get(const struct lsping_nexthops *list, size_t index,
			 struct lsping_nexthop *nexthop)
{
	const struct shape *shape = &list->shape;
	const uint8_t *from = list->data + index * stride(shape);
	struct head head;

	memcpy(&head, from, sizeof(head));
	nexthop->ifindex = head.ifindex;
	nexthop->dead = head.dead;
	nexthop->label_count = head.label_count;
	nexthop->via_labels = head.via_labels;
	from += sizeof(head);
	memcpy(nexthop->labels, from, head.label_count * sizeof(mpls_label_t));
	from += shape->label_bytes;
	unpack_address(&nexthop->gateway, from, head.gateway_bytes);
	from += shape->address_bytes;
	unpack_address(&nexthop->via, from, head.via_bytes);
	nexthop->color = 0;
	if (shape->recursive)
		memcpy(&nexthop->color, from + shape->address_bytes, sizeof(nexthop->color));
}

size_t lsping_nexthops_count(const struct lsping_nexthops *list)
{
	return list ? list->shape.count : 0;
}

struct lsping_nexthops *lsping_nexthops_hold(struct lsping_db *db,
					     const struct lsping_fib_update *update)
{
	const size_t header = offsetof(struct lsping_nexthops, data);
	const struct shape shape = measure(update);
	union list_with_room wanted;
	struct lsping_nexthops *list;

	wanted.list.shape = shape;
	for (size_t i = 0; i < shape.count; i++)
		pack(wanted.room + header + i * stride(&shape), &shape, &update->nexthops[i]);

	list = lsping_lists_find(&db->lists, &wanted.list);
	if (!list) {
		list = XCALLOC(MTYPE_NEXTHOPS, sizeof(*list) + data_size(&wanted.list));
		list->shape = shape;
		memcpy(list->data, wanted.room + header, data_size(list));
		lsping_lists_add(&db->lists, list);
	}
	list->holders++;
	return list;
}

void lsping_nexthops_release(struct lsping_db *db, struct lsping_nexthops *list)
{
	if (--list->holders)
		return;
	lsping_lists_del(&db->lists, list);
	XFREE(MTYPE_NEXTHOPS, list);
}

size_t lsping_nexthop_wire_labels(const struct lsping_nexthop *nexthop)
{
	size_t count = 0;

	for (size_t i = 0; i < nexthop->label_count; i++)
		count += nexthop->labels[i] != MPLS_LABEL_IMPLICIT_NULL;
	return count;
}

bool lsping_nexthop_same_wire(const struct lsping_nexthop *a, const struct lsping_nexthop *b)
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
static bool same_place(const struct lsping_nexthop *a, const struct lsping_nexthop *b)
{
	return (a->ifindex == b->ifindex || !a->ifindex || !b->ifindex) &&
	       lsping_address_equal(&a->gateway, &b->gateway);
}

bool lsping_nexthops_match(const struct lsping_nexthops *list, const struct lsping_nexthop *like,
			   struct lsping_nexthop *match)
{
	const size_t count = lsping_nexthops_count(list);
	size_t nearest = count;

	for (size_t i = 0; i < count; i++) {
		lsping_nexthops_get(list, i, match);
		if (!same_place(match, like))
			continue;
		if (lsping_nexthop_same_wire(match, like))
			return true;
		nearest = MIN(nearest, i);
	}
	if (nearest < count)
		lsping_nexthops_get(list, nearest, match);
	return nearest < count;
}

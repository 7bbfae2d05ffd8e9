// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The kernel's links and their addresses.
 */
#include <zebra.h>

#include "lib/base/lsping_memory.h"
#include "lib/db/lsping_link_table.h"

DEFINE_MTYPE_STATIC(LSPING, LINK, "Link");
DEFINE_MTYPE_STATIC(LSPING, ADDRESS, "Interface address");

/* A VRF device can sit above a bridge, above a bond, above a link. */
#define MASTERS_MAX 4

struct link {
	struct lsping_link value;
	struct lsping_index_item by_ifindex;
	struct lsping_index_item by_name;
	struct lsping_index_item by_master;
	struct lsping_origin origin;
};

struct address {
	struct lsping_address value;
	struct lsping_index_item by_ifindex;
	struct lsping_index_item by_value;
	struct lsping_origin origin;
};

void lsping_link_table_init(struct lsping_link_table *table, struct lsping_tracker *tracker)
{
	table->tracker = tracker;
	lsping_index_init(&table->by_ifindex);
	lsping_index_init(&table->by_name);
	lsping_index_init(&table->by_master);
	lsping_index_init(&table->addresses_by_ifindex);
	lsping_index_init(&table->addresses_by_value);
}

void lsping_link_table_fini(struct lsping_link_table *table)
{
	lsping_index_fini(&table->by_ifindex);
	lsping_index_fini(&table->by_name);
	lsping_index_fini(&table->by_master);
	lsping_index_fini(&table->addresses_by_ifindex);
	lsping_index_fini(&table->addresses_by_value);
}

static struct lsping_index_item *find_by_ifindex(const struct lsping_index *index,
						 ifindex_t ifindex)
{
	struct lsping_key key;

	lsping_key_init(&key, &ifindex, sizeof(ifindex));
	return lsping_index_find(index, &key);
}

static void add_by_ifindex(struct lsping_index *index, ifindex_t ifindex,
			   struct lsping_index_item *item)
{
	struct lsping_key key;

	lsping_key_init(&key, &ifindex, sizeof(ifindex));
	lsping_index_add(index, &key, item);
}

static struct link *link_of(struct lsping_index_item *by_ifindex)
{
	return by_ifindex ? container_of(by_ifindex, struct link, by_ifindex) : NULL;
}

static struct address *address_of(struct lsping_index_item *by_ifindex)
{
	return by_ifindex ? container_of(by_ifindex, struct address, by_ifindex) : NULL;
}

static void address_free(struct lsping_link_table *table, struct address *address)
{
	lsping_index_remove(&table->addresses_by_ifindex, &address->by_ifindex);
	lsping_index_remove(&table->addresses_by_value, &address->by_value);
	lsping_tracker_remove(table->tracker, &address->origin);
	XFREE(MTYPE_ADDRESS, address);
}

static void link_free(struct lsping_link_table *table, struct link *link)
{
	lsping_index_remove(&table->by_ifindex, &link->by_ifindex);
	lsping_index_remove(&table->by_name, &link->by_name);
	lsping_index_remove(&table->by_master, &link->by_master);
	lsping_tracker_remove(table->tracker, &link->origin);
	XFREE(MTYPE_LINK, link);
	lsping_tracker_filter_changed(table->tracker);
}

static bool link_equal(const struct lsping_link *a, const struct lsping_link *b)
{
	return !strncmp(a->name, b->name, sizeof(a->name)) && a->kind == b->kind &&
	       !memcmp(&a->mac, &b->mac, sizeof(a->mac)) && a->hardware_type == b->hardware_type &&
	       a->mtu == b->mtu && a->up == b->up && a->mpls_input == b->mpls_input &&
	       a->rp_filter == b->rp_filter && a->ipv4_forwarding_off == b->ipv4_forwarding_off &&
	       a->master == b->master && a->vrf_table == b->vrf_table &&
	       a->bond_mode == b->bond_mode && a->bond_hash_policy == b->bond_hash_policy &&
	       a->member_active == b->member_active && a->member_order == b->member_order;
}

void lsping_link_table_set(struct lsping_link_table *table, const struct lsping_link *value)
{
	struct link *old = link_of(find_by_ifindex(&table->by_ifindex, value->ifindex));
	struct lsping_key key;
	struct link *link;

	if (old && link_equal(&old->value, value)) {
		lsping_tracker_refresh(table->tracker, &old->origin);
		return;
	}
	link = XCALLOC(MTYPE_LINK, sizeof(*link));
	link->value = *value;
	value = &link->value;
	if (old)
		link_free(table, old);

	lsping_tracker_add(table->tracker, &link->origin, LSPING_SOURCE_KERNEL, LSPING_PART_MAIN);
	add_by_ifindex(&table->by_ifindex, value->ifindex, &link->by_ifindex);
	if (value->master)
		add_by_ifindex(&table->by_master, value->master, &link->by_master);
	lsping_key_init(&key, value->name, strnlen(value->name, sizeof(value->name)));
	lsping_index_add(&table->by_name, &key, &link->by_name);
	lsping_tracker_filter_changed(table->tracker);
}

void lsping_link_table_delete(struct lsping_link_table *table, ifindex_t ifindex)
{
	struct link *link = link_of(find_by_ifindex(&table->by_ifindex, ifindex));
	struct lsping_index_item *item;

	while ((item = find_by_ifindex(&table->addresses_by_ifindex, ifindex)))
		address_free(table, address_of(item));
	if (link)
		link_free(table, link);
}

const struct lsping_link *lsping_link_table_get(const struct lsping_link_table *table,
						ifindex_t ifindex)
{
	const struct link *link = link_of(find_by_ifindex(&table->by_ifindex, ifindex));

	return link ? &link->value : NULL;
}

const struct lsping_link *lsping_link_table_by_name(const struct lsping_link_table *table,
						    const char *name)
{
	struct lsping_index_item *item;
	struct lsping_key key;

	lsping_key_init(&key, name, strlen(name));
	item = lsping_index_find(&table->by_name, &key);
	/* During a reload, a stale link may still have the name of a new one: take the newest. */
	while (item && item->next)
		item = item->next;
	return item ? &container_of(item, struct link, by_name)->value : NULL;
}

const struct lsping_link *lsping_link_table_next(const struct lsping_link_table *table,
						 const struct lsping_link *prev)
{
	const struct lsping_index_item *item = NULL;
	const struct link *link;

	if (prev)
		item = &container_of(prev, const struct link, value)->by_ifindex;
	link = link_of(lsping_index_next(&table->by_ifindex, item));
	return link ? &link->value : NULL;
}

const struct lsping_link *lsping_link_table_vrf(const struct lsping_link_table *table,
						ifindex_t ifindex)
{
	for (int level = 0; ifindex && level < MASTERS_MAX; level++) {
		const struct lsping_link *link = lsping_link_table_get(table, ifindex);

		if (!link || link->kind == LSPING_LINK_VRF)
			return link;
		ifindex = link->master;
	}
	return NULL;
}

static bool joined_before(const struct lsping_link *a, const struct lsping_link *b)
{
	if (a->member_order != b->member_order)
		return a->member_order < b->member_order;
	return a->ifindex < b->ifindex;
}

size_t lsping_link_table_bond_members(const struct lsping_link_table *table, ifindex_t bond,
				      const struct lsping_link **members, size_t max)
{
	struct lsping_index_item *item = find_by_ifindex(&table->by_master, bond);
	size_t count = 0;

	for (; item; item = item->next) {
		const struct lsping_link *link =
			&container_of(item, struct link, by_master)->value;
		size_t place = count;

		for (; place > 0 && joined_before(link, members[place - 1]); place--)
			if (place < max)
				members[place] = members[place - 1];
		if (place < max)
			members[place] = link;
		if (count < max)
			count++;
	}
	return count;
}

static struct lsping_index_item *find_by_value(const struct lsping_link_table *table,
					       const struct ipaddr *value)
{
	struct lsping_key key = {};

	lsping_key_append_address(&key, value);
	return lsping_index_find(&table->addresses_by_value, &key);
}

static struct address *address_find(const struct lsping_link_table *table,
				    const struct lsping_address *value)
{
	for (struct lsping_index_item *item = find_by_value(table, &value->address); item;
	     item = item->next) {
		struct address *address = container_of(item, struct address, by_value);

		if (address->value.ifindex == value->ifindex &&
		    address->value.prefixlen == value->prefixlen)
			return address;
	}
	return NULL;
}

void lsping_link_table_address_set(struct lsping_link_table *table,
				   const struct lsping_address *value)
{
	struct address *address = address_find(table, value);
	struct lsping_key key = {};

	if (address) {
		lsping_tracker_refresh(table->tracker, &address->origin);
		return;
	}
	address = XCALLOC(MTYPE_ADDRESS, sizeof(*address));
	address->value = *value;
	lsping_tracker_add(table->tracker, &address->origin, LSPING_SOURCE_KERNEL,
			   LSPING_PART_MAIN);
	add_by_ifindex(&table->addresses_by_ifindex, value->ifindex, &address->by_ifindex);
	lsping_key_append_address(&key, &value->address);
	lsping_index_add(&table->addresses_by_value, &key, &address->by_value);
}

void lsping_link_table_address_delete(struct lsping_link_table *table,
				      const struct lsping_address *value)
{
	struct address *address = address_find(table, value);

	if (address)
		address_free(table, address);
}

const struct lsping_address *lsping_link_table_address_next(const struct lsping_link_table *table,
							    ifindex_t ifindex,
							    const struct lsping_address *prev)
{
	struct lsping_index_item *item;

	if (prev)
		item = container_of(prev, const struct address, value)->by_ifindex.next;
	else
		item = find_by_ifindex(&table->addresses_by_ifindex, ifindex);
	return item ? &address_of(item)->value : NULL;
}

bool lsping_link_table_has_address(const struct lsping_link_table *table, ifindex_t ifindex,
				   const struct ipaddr *value)
{
	for (struct lsping_index_item *item = find_by_value(table, value); item;
	     item = item->next) {
		ifindex_t found = container_of(item, struct address, by_value)->value.ifindex;

		if (ifindex ? found == ifindex : !lsping_link_table_vrf(table, found))
			return true;
	}
	return false;
}

static bool is_routable(const struct ipaddr *address)
{
	if (IS_IPADDR_V4(address)) {
		uint32_t value = ntohl(address->ipaddr_v4.s_addr);

		return !IPV4_NET127(value) && !IPV4_LINKLOCAL(value);
	}
	return !IN6_IS_ADDR_LOOPBACK(&address->ipaddr_v6) &&
	       !IN6_IS_ADDR_LINKLOCAL(&address->ipaddr_v6);
}

const struct ipaddr *lsping_link_table_address(const struct lsping_link_table *table,
					       ifindex_t ifindex, int family)
{
	const struct lsping_address *entry = NULL;
	const struct ipaddr *fallback = NULL;

	while ((entry = lsping_link_table_address_next(table, ifindex, entry))) {
		if (ipaddr_family(&entry->address) != family)
			continue;
		if (is_routable(&entry->address))
			return &entry->address;
		if (!fallback)
			fallback = &entry->address;
	}
	return fallback;
}

const struct ipaddr *lsping_link_table_router_address(const struct lsping_link_table *table,
						      int family, const struct ipaddr *router_id)
{
	const struct ipaddr *address = router_id;
	const struct lsping_link *link = NULL;

	if (address && is_routable(address) && lsping_link_table_has_address(table, 0, address))
		return address;
	address = lsping_link_table_address(table, LSPING_LOOPBACK_IFINDEX, family);
	if (address && is_routable(address))
		return address;
	while ((link = lsping_link_table_next(table, link))) {
		address = lsping_link_table_address(table, link->ifindex, family);
		if (link->up && address && is_routable(address) &&
		    !lsping_link_table_vrf(table, link->ifindex))
			return address;
	}
	return NULL;
}

void lsping_link_table_mpls_settings_set(struct lsping_link_table *table,
					 const struct lsping_mpls_settings *mpls)
{
	if (table->mpls.platform_labels != mpls->platform_labels ||
	    table->mpls.ip_ttl_propagate != mpls->ip_ttl_propagate ||
	    table->mpls.default_ttl != mpls->default_ttl ||
	    table->mpls.iptunnel_missing != mpls->iptunnel_missing)
		lsping_tracker_changed(table->tracker, LSPING_SOURCE_KERNEL);
	table->mpls = *mpls;
}

const struct lsping_mpls_settings *
lsping_link_table_mpls_settings(const struct lsping_link_table *table)
{
	return &table->mpls;
}

void lsping_link_table_purge(struct lsping_link_table *table, const struct lsping_origin *current)
{
	const struct lsping_index *addresses = &table->addresses_by_ifindex;
	const struct lsping_index *links = &table->by_ifindex;
	struct lsping_index_item *item, *next;

	for (item = lsping_index_next(addresses, NULL); item; item = next) {
		next = lsping_index_next(addresses, item);
		if (lsping_origin_is_stale(&address_of(item)->origin, current))
			address_free(table, address_of(item));
	}
	for (item = lsping_index_next(links, NULL); item; item = next) {
		next = lsping_index_next(links, item);
		if (lsping_origin_is_stale(&link_of(item)->origin, current))
			link_free(table, link_of(item));
	}
}

bool lsping_link_table_is_broadcast(const struct lsping_link_table *table, ifindex_t ifindex,
				    const struct ipaddr *address)
{
	uint32_t value = ntohl(address->ipaddr_v4.s_addr);
	const struct lsping_address *own = NULL;

	/* A /30 is the smallest subnet with a broadcast address, so its last two bits are set. */
	if (!IS_IPADDR_V4(address) || (value & 3) != 3)
		return false;

	while ((own = lsping_link_table_address_next(table, ifindex, own)))
		if (IS_IPADDR_V4(&own->address) && own->prefixlen <= 30 &&
		    value == (ntohl(own->address.ipaddr_v4.s_addr) | UINT32_MAX >> own->prefixlen))
			return true;
	return false;
}

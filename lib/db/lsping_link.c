// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The kernel's links and their addresses.
 */
#include <zebra.h>

#include "lib/db/lsping_db_private.h"

DEFINE_MTYPE_STATIC(LSPING, LINK, "Link");
DEFINE_MTYPE_STATIC(LSPING, ADDRESS, "Interface address");

/* A VRF device can sit above a bridge, above a bond, above a link. */
#define MASTERS_MAX 4

struct link {
	struct lsping_link value;
	struct lsping_item by_ifindex;
	struct lsping_item by_name;
	struct lsping_item by_master;
	struct lsping_stamp stamp;
};

struct address {
	struct lsping_address value;
	struct lsping_item by_ifindex;
	struct lsping_item by_value;
	struct lsping_stamp stamp;
};

static struct lsping_item *find_by_ifindex(const struct lsping_db *db, enum lsping_db_index index,
					   ifindex_t ifindex)
{
	struct lsping_key key;

	lsping_key_init(&key, &ifindex, sizeof(ifindex));
	return lsping_index_find(&db->index[index], &key);
}

static void add_by_ifindex(struct lsping_db *db, enum lsping_db_index index, ifindex_t ifindex,
			   struct lsping_item *item)
{
	struct lsping_key key;

	lsping_key_init(&key, &ifindex, sizeof(ifindex));
	lsping_index_add(&db->index[index], &key, item);
}

static struct link *link_of(struct lsping_item *by_ifindex)
{
	return by_ifindex ? container_of(by_ifindex, struct link, by_ifindex) : NULL;
}

static struct address *address_of(struct lsping_item *by_ifindex)
{
	return by_ifindex ? container_of(by_ifindex, struct address, by_ifindex) : NULL;
}

static void address_free(struct lsping_db *db, struct address *address)
{
	lsping_index_remove(&db->index[LSPING_ADDRESSES_BY_IFINDEX], &address->by_ifindex);
	lsping_index_remove(&db->index[LSPING_ADDRESSES_BY_VALUE], &address->by_value);
	lsping_stamp_drop(db, &address->stamp);
	XFREE(MTYPE_ADDRESS, address);
}

static void link_free(struct lsping_db *db, struct link *link)
{
	lsping_index_remove(&db->index[LSPING_LINKS_BY_IFINDEX], &link->by_ifindex);
	lsping_index_remove(&db->index[LSPING_LINKS_BY_NAME], &link->by_name);
	lsping_index_remove(&db->index[LSPING_LINKS_BY_MASTER], &link->by_master);
	lsping_stamp_drop(db, &link->stamp);
	XFREE(MTYPE_LINK, link);
	lsping_db_filter_changed(db);
}

static bool link_equal(const struct lsping_link *a, const struct lsping_link *b)
{
	return !strncmp(a->name, b->name, sizeof(a->name)) && a->kind == b->kind &&
	       !memcmp(&a->mac, &b->mac, sizeof(a->mac)) && a->hardware_type == b->hardware_type &&
	       a->mtu == b->mtu && a->up == b->up && a->mpls_input == b->mpls_input &&
	       a->master == b->master && a->vrf_table == b->vrf_table &&
	       a->bond_mode == b->bond_mode && a->bond_hash_policy == b->bond_hash_policy &&
	       a->member_active == b->member_active && a->member_order == b->member_order;
}

void lsping_db_link_set(struct lsping_db *db, const struct lsping_link *value)
{
	struct link *old = link_of(find_by_ifindex(db, LSPING_LINKS_BY_IFINDEX, value->ifindex));
	struct lsping_key key;
	struct link *link;

	if (old && link_equal(&old->value, value)) {
		lsping_stamp_refresh(db, &old->stamp);
		return;
	}
	link = XCALLOC(MTYPE_LINK, sizeof(*link));
	link->value = *value;
	value = &link->value;
	if (old)
		link_free(db, old);

	lsping_stamp_add(db, &link->stamp, LSPING_SOURCE_KERNEL, LSPING_PART_MAIN);
	add_by_ifindex(db, LSPING_LINKS_BY_IFINDEX, value->ifindex, &link->by_ifindex);
	if (value->master)
		add_by_ifindex(db, LSPING_LINKS_BY_MASTER, value->master, &link->by_master);
	lsping_key_init(&key, value->name, strnlen(value->name, sizeof(value->name)));
	lsping_index_add(&db->index[LSPING_LINKS_BY_NAME], &key, &link->by_name);
	lsping_db_filter_changed(db);
}

void lsping_db_link_delete(struct lsping_db *db, ifindex_t ifindex)
{
	struct link *link = link_of(find_by_ifindex(db, LSPING_LINKS_BY_IFINDEX, ifindex));
	struct lsping_item *item;

	while ((item = find_by_ifindex(db, LSPING_ADDRESSES_BY_IFINDEX, ifindex)))
		address_free(db, address_of(item));
	if (link)
		link_free(db, link);
}

const struct lsping_link *lsping_db_link(const struct lsping_db *db, ifindex_t ifindex)
{
	const struct link *link = link_of(find_by_ifindex(db, LSPING_LINKS_BY_IFINDEX, ifindex));

	return link ? &link->value : NULL;
}

const struct lsping_link *lsping_db_link_by_name(const struct lsping_db *db, const char *name)
{
	struct lsping_item *item;
	struct lsping_key key;

	lsping_key_init(&key, name, strlen(name));
	item = lsping_index_find(&db->index[LSPING_LINKS_BY_NAME], &key);
	/* During a reload, a link that has gone may still hold its successor's name. */
	while (item && item->next)
		item = item->next;
	return item ? &container_of(item, struct link, by_name)->value : NULL;
}

const struct lsping_link *lsping_db_link_next(const struct lsping_db *db,
					      const struct lsping_link *prev)
{
	const struct lsping_item *item = NULL;
	const struct link *link;

	if (prev)
		item = &container_of(prev, const struct link, value)->by_ifindex;
	link = link_of(lsping_index_next(&db->index[LSPING_LINKS_BY_IFINDEX], item));
	return link ? &link->value : NULL;
}

const struct lsping_link *lsping_db_link_vrf(const struct lsping_db *db, ifindex_t ifindex)
{
	for (int level = 0; ifindex && level < MASTERS_MAX; level++) {
		const struct lsping_link *link = lsping_db_link(db, ifindex);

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

size_t lsping_db_bond_members(const struct lsping_db *db, ifindex_t bond,
			      const struct lsping_link **members, size_t max)
{
	struct lsping_item *item = find_by_ifindex(db, LSPING_LINKS_BY_MASTER, bond);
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

static struct lsping_item *find_by_value(const struct lsping_db *db, const struct ipaddr *value)
{
	struct lsping_key key = {};

	lsping_key_append_address(&key, value);
	return lsping_index_find(&db->index[LSPING_ADDRESSES_BY_VALUE], &key);
}

static struct address *address_find(const struct lsping_db *db, const struct lsping_address *value)
{
	for (struct lsping_item *item = find_by_value(db, &value->address); item;
	     item = item->next) {
		struct address *address = container_of(item, struct address, by_value);

		if (address->value.ifindex == value->ifindex &&
		    address->value.prefixlen == value->prefixlen)
			return address;
	}
	return NULL;
}

void lsping_db_address_set(struct lsping_db *db, const struct lsping_address *value)
{
	struct address *address = address_find(db, value);
	struct lsping_key key = {};

	if (address) {
		lsping_stamp_refresh(db, &address->stamp);
		return;
	}
	address = XCALLOC(MTYPE_ADDRESS, sizeof(*address));
	address->value = *value;
	lsping_stamp_add(db, &address->stamp, LSPING_SOURCE_KERNEL, LSPING_PART_MAIN);
	add_by_ifindex(db, LSPING_ADDRESSES_BY_IFINDEX, value->ifindex, &address->by_ifindex);
	lsping_key_append_address(&key, &value->address);
	lsping_index_add(&db->index[LSPING_ADDRESSES_BY_VALUE], &key, &address->by_value);
}

void lsping_db_address_delete(struct lsping_db *db, const struct lsping_address *value)
{
	struct address *address = address_find(db, value);

	if (address)
		address_free(db, address);
}

const struct lsping_address *lsping_db_address_next(const struct lsping_db *db, ifindex_t ifindex,
						    const struct lsping_address *prev)
{
	struct lsping_item *item;

	if (prev)
		item = container_of(prev, const struct address, value)->by_ifindex.next;
	else
		item = find_by_ifindex(db, LSPING_ADDRESSES_BY_IFINDEX, ifindex);
	return item ? &address_of(item)->value : NULL;
}

bool lsping_db_has_address(const struct lsping_db *db, ifindex_t ifindex,
			   const struct ipaddr *value)
{
	for (struct lsping_item *item = find_by_value(db, value); item; item = item->next) {
		ifindex_t holder = container_of(item, struct address, by_value)->value.ifindex;

		if (ifindex ? holder == ifindex : !lsping_db_link_vrf(db, holder))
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

const struct ipaddr *lsping_db_link_address(const struct lsping_db *db, ifindex_t ifindex,
					    int family)
{
	const struct lsping_address *entry = NULL;
	const struct ipaddr *fallback = NULL;

	while ((entry = lsping_db_address_next(db, ifindex, entry))) {
		if (ipaddr_family(&entry->address) != family)
			continue;
		if (is_routable(&entry->address))
			return &entry->address;
		if (!fallback)
			fallback = &entry->address;
	}
	return fallback;
}

const struct ipaddr *lsping_db_router_address(const struct lsping_db *db, int family)
{
	const struct ipaddr *address = lsping_db_router_id(db, family);
	const struct lsping_link *link = NULL;

	if (address && is_routable(address) && lsping_db_has_address(db, 0, address))
		return address;
	address = lsping_db_link_address(db, LSPING_LOOPBACK_IFINDEX, family);
	if (address && is_routable(address))
		return address;
	while ((link = lsping_db_link_next(db, link))) {
		address = lsping_db_link_address(db, link->ifindex, family);
		if (link->up && address && is_routable(address) &&
		    !lsping_db_link_vrf(db, link->ifindex))
			return address;
	}
	return NULL;
}

void lsping_db_mpls_settings_set(struct lsping_db *db, const struct lsping_mpls_settings *mpls)
{
	if (db->mpls.platform_labels != mpls->platform_labels ||
	    db->mpls.ip_ttl_propagate != mpls->ip_ttl_propagate)
		db->version[LSPING_SOURCE_KERNEL]++;
	db->mpls = *mpls;
}

const struct lsping_mpls_settings *lsping_db_mpls_settings(const struct lsping_db *db)
{
	return &db->mpls;
}

void lsping_links_sweep(struct lsping_db *db, const struct lsping_stamp *now)
{
	const struct lsping_index *addresses = &db->index[LSPING_ADDRESSES_BY_IFINDEX];
	const struct lsping_index *links = &db->index[LSPING_LINKS_BY_IFINDEX];
	struct lsping_item *item, *next;

	for (item = lsping_index_next(addresses, NULL); item; item = next) {
		next = lsping_index_next(addresses, item);
		if (lsping_stamp_is_stale(&address_of(item)->stamp, now))
			address_free(db, address_of(item));
	}
	for (item = lsping_index_next(links, NULL); item; item = next) {
		next = lsping_index_next(links, item);
		if (lsping_stamp_is_stale(&link_of(item)->stamp, now))
			link_free(db, link_of(item));
	}
}

bool lsping_db_is_broadcast(const struct lsping_db *db, ifindex_t ifindex,
			    const struct ipaddr *address)
{
	uint32_t value = ntohl(address->ipaddr_v4.s_addr);
	const struct lsping_address *own = NULL;

	/* The smallest subnet that has one is a /30. */
	if (!IS_IPADDR_V4(address) || (value & 3) != 3)
		return false;

	while ((own = lsping_db_address_next(db, ifindex, own)))
		if (IS_IPADDR_V4(&own->address) && own->prefixlen <= 30 &&
		    value == (ntohl(own->address.ipaddr_v4.s_addr) | UINT32_MAX >> own->prefixlen))
			return true;
	return false;
}

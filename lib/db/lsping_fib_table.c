// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * zebra's and the kernel's label tables and labelled routes.
 */
#include <zebra.h>

#include "lib/jhash.h"

#include "lib/base/lsping_memory.h"
#include "lib/db/lsping_fib_table.h"
#include "lib/db/lsping_link.h"

DEFINE_MTYPE_STATIC(LSPING, LABEL_PAGE, "Page of labels");
DEFINE_MTYPE_STATIC(LSPING, ROUTE, "Labelled route");

struct route {
	struct lsping_routes_item hash;
	struct route_id {
		uint32_t table;
		uint16_t family;
		uint16_t length;
		uint8_t address[IPV6_MAX_BYTELEN];
	} id;
	struct lsping_fib_slots slots;
};

static int route_cmp(const struct route *a, const struct route *b)
{
	return memcmp(&a->id, &b->id, sizeof(a->id));
}

static uint32_t route_hash(const struct route *route)
{
	return jhash(&route->id, sizeof(route->id), 0);
}

DECLARE_HASH(lsping_routes, struct route, hash, route_cmp, route_hash);

void lsping_fib_table_init(struct lsping_fib_table *table, struct lsping_tracker *tracker,
			   struct lsping_nexthop_pool *pool, const struct lsping_link_table *links)
{
	table->links = links;
	table->tracker = tracker;
	table->pool = pool;
	lsping_routes_init(&table->routes);
}

void lsping_fib_table_fini(struct lsping_fib_table *table)
{
	lsping_routes_fini(&table->routes);
	for (size_t page = 0; page < LSPING_LABEL_PAGES; page++)
		XFREE(MTYPE_LABEL_PAGE, table->pages[page]);
}

const char *lsping_owner_name(enum lsping_owner owner)
{
	static const char *const names[] = {
		[LSPING_OWNER_NONE] = "none",
		[LSPING_OWNER_STATIC] = "static",
		[LSPING_OWNER_LDP] = "ldp",
		[LSPING_OWNER_BGP] = "bgp",
		[LSPING_OWNER_OSPF_SR] = "ospf-sr",
		[LSPING_OWNER_ISIS_SR] = "isis-sr",
		[LSPING_OWNER_SR_POLICY] = "sr-policy",
		[LSPING_OWNER_OTHER] = "other",
	};

	return names[owner];
}

static struct lsping_fib_slot *slot_of(struct lsping_fib_slots *slots, enum lsping_source source)
{
	return source == LSPING_SOURCE_KERNEL ? &slots->kernel : &slots->zebra;
}

static void slot_clear(struct lsping_fib_table *table, struct lsping_fib_slot *slot)
{
	if (!slot->nexthops)
		return;
	lsping_nexthop_pool_release(table->pool, slot->nexthops);
	lsping_tracker_remove(table->tracker, &slot->origin);
	*slot = (struct lsping_fib_slot){};
}

/* Returns whether the slot changed. */
static bool slot_set(struct lsping_fib_table *table, struct lsping_fib_slots *slots,
		     enum lsping_source source, enum lsping_part part,
		     const struct lsping_fib_update *update)
{
	struct lsping_fib_slot *slot = slot_of(slots, source);
	struct lsping_nexthops *nexthops =
		lsping_nexthop_pool_hold(table->pool, update->nexthops, update->count);
	uint32_t owner_or_metric = source == LSPING_SOURCE_KERNEL ? update->metric : update->owner;

	if (nexthops == slot->nexthops && owner_or_metric == slot->owner_or_metric) {
		lsping_nexthop_pool_release(table->pool, nexthops);
		lsping_tracker_refresh(table->tracker, &slot->origin);
		return false;
	}
	slot_clear(table, slot);
	slot->nexthops = nexthops;
	slot->owner_or_metric = owner_or_metric;
	lsping_tracker_add(table->tracker, &slot->origin, source, part);
	return true;
}

static struct lsping_fib_entry slots_entry(const struct lsping_fib_slots *slots)
{
	return (struct lsping_fib_entry){
		.owner = slots->zebra.owner_or_metric,
		.metric = slots->kernel.owner_or_metric,
		.zebra = slots->zebra.nexthops,
		.kernel = slots->kernel.nexthops,
	};
}

const struct lsping_label_row *lsping_fib_table_row(const struct lsping_fib_table *table,
						    mpls_label_t label)
{
	const struct lsping_label_row *page;

	if (!lsping_label_is_unreserved(label))
		return NULL;
	page = table->pages[label / LSPING_PAGE_LABELS];
	return page ? &page[label % LSPING_PAGE_LABELS] : NULL;
}

struct lsping_label_row *lsping_fib_table_row_get(struct lsping_fib_table *table,
						  mpls_label_t label)
{
	struct lsping_label_row **page;

	if (!lsping_label_is_unreserved(label))
		return NULL;
	page = &table->pages[label / LSPING_PAGE_LABELS];
	if (!*page)
		*page = XCALLOC(MTYPE_LABEL_PAGE, LSPING_PAGE_LABELS * sizeof(**page));
	return &(*page)[label % LSPING_PAGE_LABELS];
}

bool lsping_fib_table_pops_here(const struct lsping_fib_table *table,
				const struct lsping_label_row *row)
{
	const struct lsping_nexthops *list = row->slots.kernel.nexthops;
	struct lsping_nexthop nexthop;

	for (size_t i = 0; i < lsping_nexthops_count(list); i++) {
		lsping_nexthops_get(list, i, &nexthop);
		if (!nexthop.label_count && (IS_IPADDR_NONE(&nexthop.gateway) ||
					     nexthop.ifindex == LSPING_LOOPBACK_IFINDEX ||
					     lsping_link_table_vrf(table->links, nexthop.ifindex)))
			return true;
	}
	return false;
}

void lsping_fib_table_label_set(struct lsping_fib_table *table, enum lsping_source source,
				mpls_label_t label, const struct lsping_fib_update *update)
{
	struct lsping_label_row *row = lsping_fib_table_row_get(table, label);
	bool was_local, is_local, changed;

	if (!row)
		return;
	was_local = lsping_fib_table_pops_here(table, row);
	changed = slot_set(table, &row->slots, source, LSPING_PART_MAIN, update);
	if (source != LSPING_SOURCE_KERNEL)
		return;
	is_local = lsping_fib_table_pops_here(table, row);
	table->had_local[label / LSPING_PAGE_LABELS] |= is_local;
	if (changed && (was_local || is_local))
		lsping_tracker_filter_changed(table->tracker);
}

void lsping_fib_table_label_delete(struct lsping_fib_table *table, enum lsping_source source,
				   mpls_label_t label)
{
	struct lsping_label_row *row;

	if (!lsping_fib_table_row(table, label))
		return;
	row = lsping_fib_table_row_get(table, label);
	if (source == LSPING_SOURCE_KERNEL && lsping_fib_table_pops_here(table, row))
		lsping_tracker_filter_changed(table->tracker);
	slot_clear(table, slot_of(&row->slots, source));
}

struct lsping_fib_entry lsping_fib_table_label(const struct lsping_fib_table *table,
					       mpls_label_t label)
{
	const struct lsping_label_row *row = lsping_fib_table_row(table, label);

	return row ? slots_entry(&row->slots) : (struct lsping_fib_entry){};
}

mpls_label_t lsping_fib_table_label_next(const struct lsping_fib_table *table, mpls_label_t from)
{
	for (mpls_label_t label = MAX(from, (mpls_label_t)MPLS_LABEL_UNRESERVED_MIN);
	     label <= MPLS_LABEL_MAX; label++) {
		const struct lsping_label_row *row = lsping_fib_table_row(table, label);

		if (!row)
			label |= LSPING_PAGE_LABELS - 1;
		else if (row->slots.zebra.nexthops || row->slots.kernel.nexthops || row->bindings)
			return label;
	}
	return MPLS_INVALID_LABEL;
}

static struct route_id route_id(const struct lsping_route_key *key)
{
	struct route_id id = {
		.table = key->table,
		.family = key->prefix.family,
		.length = key->prefix.prefixlen,
	};
	struct prefix masked = key->prefix;

	apply_mask(&masked);
	memcpy(id.address, &masked.u.prefix6, prefix_blen(&masked));
	return id;
}

static void route_clear(struct lsping_fib_table *table, struct route *route,
			enum lsping_source source)
{
	slot_clear(table, slot_of(&route->slots, source));
	if (route->slots.zebra.nexthops || route->slots.kernel.nexthops)
		return;
	lsping_routes_del(&table->routes, route);
	XFREE(MTYPE_ROUTE, route);
}

static bool is_labelled(const struct lsping_fib_update *update)
{
	for (size_t i = 0; i < update->count; i++)
		if (update->nexthops[i].label_count)
			return true;
	return false;
}

void lsping_fib_table_route_set(struct lsping_fib_table *table, enum lsping_source source,
				const struct lsping_route_key *key,
				const struct lsping_fib_update *update)
{
	struct route wanted = { .id = route_id(key) };
	struct route *route = lsping_routes_find(&table->routes, &wanted);

	if (!is_labelled(update)) {
		if (route)
			route_clear(table, route, source);
		return;
	}
	if (!route) {
		route = XCALLOC(MTYPE_ROUTE, sizeof(*route));
		route->id = wanted.id;
		lsping_routes_add(&table->routes, route);
	}
	slot_set(table, &route->slots, source, LSPING_PART_ROUTES, update);
}

void lsping_fib_table_route_delete(struct lsping_fib_table *table, enum lsping_source source,
				   const struct lsping_route_key *key)
{
	lsping_fib_table_route_set(table, source, key, &(struct lsping_fib_update){});
}

struct lsping_fib_entry lsping_fib_table_route(const struct lsping_fib_table *table,
					       const struct lsping_route_key *key)
{
	const struct route wanted = { .id = route_id(key) };
	const struct route *route = lsping_routes_const_find(&table->routes, &wanted);

	return route ? slots_entry(&route->slots) : (struct lsping_fib_entry){};
}

void lsping_fib_table_route_walk(const struct lsping_fib_table *table, lsping_route_fn *visit,
				 void *arg)
{
	const struct route *route;

	frr_each (lsping_routes_const, &table->routes, route) {
		const struct lsping_fib_entry entry = slots_entry(&route->slots);
		struct lsping_route_key key = { .table = route->id.table };

		key.prefix.family = route->id.family;
		key.prefix.prefixlen = route->id.length;
		memcpy(&key.prefix.u.prefix6, route->id.address, sizeof(route->id.address));
		visit(&key, &entry, arg);
	}
}

static bool is_stale(struct lsping_fib_slots *slots, const struct lsping_origin *current)
{
	const struct lsping_fib_slot *slot = slot_of(slots, current->source);

	return slot->nexthops && lsping_origin_is_stale(&slot->origin, current);
}

void lsping_fib_table_purge(struct lsping_fib_table *table, const struct lsping_origin *current)
{
	struct route *route;

	if (current->source != LSPING_SOURCE_KERNEL && current->source != LSPING_SOURCE_ZEBRA)
		return;
	if (current->part == LSPING_PART_ROUTES) {
		frr_each_safe (lsping_routes, &table->routes, route)
			if (is_stale(&route->slots, current))
				route_clear(table, route, current->source);
		return;
	}
	for (size_t page = 0; page < LSPING_LABEL_PAGES; page++)
		for (size_t i = 0; table->pages[page] && i < LSPING_PAGE_LABELS; i++)
			if (is_stale(&table->pages[page][i].slots, current))
				lsping_fib_table_label_delete(table, current->source,
							      page * LSPING_PAGE_LABELS + i);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * zebra's and the kernel's label tables and labelled routes.
 */
#ifndef LSPING_FIB_TABLE_H
#define LSPING_FIB_TABLE_H

#include "lib/db/lsping_fib.h"
#include "lib/db/lsping_link_table.h"
#include "lib/db/lsping_tracker.h"

/* One source's forwarding for a label or a route. Empty if `nexthops` is null. */
struct lsping_fib_slot {
	struct lsping_nexthops *nexthops;
	struct lsping_origin origin;
	uint32_t owner_or_metric; /* zebra's enum lsping_owner, or the kernel's metric */
};

struct lsping_fib_slots {
	struct lsping_fib_slot zebra;
	struct lsping_fib_slot kernel;
};

/* Labels are dense, so they index a two-level array. */
#define LSPING_PAGE_LABELS 256
#define LSPING_LABEL_PAGES ((MPLS_LABEL_MAX + 1) / LSPING_PAGE_LABELS)

struct lsping_label_row {
	struct lsping_fib_slots slots;
	/* The binding table's list. It is here so that one lookup finds all about a label. */
	struct lsping_binding_entry *bindings;
};

PREDECL_HASH(lsping_routes);

struct lsping_fib_table {
	struct lsping_tracker *tracker;
	struct lsping_nexthop_pool *pool;
	struct lsping_routes_head routes;
	struct lsping_label_row *pages[LSPING_LABEL_PAGES];
	const struct lsping_link_table *links;
	/* Some label of the page has been local, so that a search for such labels must look there.
	 */
	bool had_local[LSPING_LABEL_PAGES];
};

/* A table starts zeroed, and must be empty when it is finished. */
void lsping_fib_table_init(struct lsping_fib_table *table, struct lsping_tracker *tracker,
			   struct lsping_nexthop_pool *pool,
			   const struct lsping_link_table *links);
void lsping_fib_table_fini(struct lsping_fib_table *table);

/* NULL for a reserved label, or one whose page does not exist. */
const struct lsping_label_row *lsping_fib_table_row(const struct lsping_fib_table *table,
						    mpls_label_t label);

/* The same, but allocates the page if need be. */
struct lsping_label_row *lsping_fib_table_row_get(struct lsping_fib_table *table,
						  mpls_label_t label);

/* Whether the kernel pops the row's label to a device, or to a neighbour in a VRF. */
bool lsping_fib_table_pops_here(const struct lsping_fib_table *table,
				const struct lsping_label_row *row);

/* Removes the stale entries of the source and part that `current` names. */
void lsping_fib_table_purge(struct lsping_fib_table *table, const struct lsping_origin *current);

/* These serve the lsping_db_...() functions that lsping_fib.h describes. */
void lsping_fib_table_label_set(struct lsping_fib_table *table, enum lsping_source source,
				mpls_label_t label, const struct lsping_fib_update *update);
void lsping_fib_table_label_delete(struct lsping_fib_table *table, enum lsping_source source,
				   mpls_label_t label);
struct lsping_fib_entry lsping_fib_table_label(const struct lsping_fib_table *table,
					       mpls_label_t label);
mpls_label_t lsping_fib_table_label_next(const struct lsping_fib_table *table, mpls_label_t from);
void lsping_fib_table_route_set(struct lsping_fib_table *table, enum lsping_source source,
				const struct lsping_route_key *key,
				const struct lsping_fib_update *update);
void lsping_fib_table_route_delete(struct lsping_fib_table *table, enum lsping_source source,
				   const struct lsping_route_key *key);
struct lsping_fib_entry lsping_fib_table_route(const struct lsping_fib_table *table,
					       const struct lsping_route_key *key);
void lsping_fib_table_route_walk(const struct lsping_fib_table *table, lsping_route_fn *visit,
				 void *arg);

#endif /* LSPING_FIB_TABLE_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The kernel's links, their addresses and its MPLS settings.
 */
#ifndef LSPING_LINK_TABLE_H
#define LSPING_LINK_TABLE_H

#include "lib/db/lsping_index.h"
#include "lib/db/lsping_link.h"
#include "lib/db/lsping_tracker.h"

struct lsping_link_table {
	struct lsping_tracker *tracker;
	struct lsping_index by_ifindex;
	struct lsping_index by_name;
	struct lsping_index by_master;
	struct lsping_index addresses_by_ifindex;
	struct lsping_index addresses_by_value;
	struct lsping_mpls_settings mpls;
};

/* A table starts zeroed, and must be empty when it is finished. */
void lsping_link_table_init(struct lsping_link_table *table, struct lsping_tracker *tracker);
void lsping_link_table_fini(struct lsping_link_table *table);

/* `router_id` may be NULL. */
const struct ipaddr *lsping_link_table_router_address(const struct lsping_link_table *table,
						      int family, const struct ipaddr *router_id);

/* Removes the stale entries of the source and part that `current` names. */
void lsping_link_table_purge(struct lsping_link_table *table, const struct lsping_origin *current);

/* These serve the lsping_db_...() functions that lsping_link.h describes. */
void lsping_link_table_set(struct lsping_link_table *table, const struct lsping_link *value);
void lsping_link_table_delete(struct lsping_link_table *table, ifindex_t ifindex);
const struct lsping_link *lsping_link_table_get(const struct lsping_link_table *table,
						ifindex_t ifindex);
const struct lsping_link *lsping_link_table_by_name(const struct lsping_link_table *table,
						    const char *name);
const struct lsping_link *lsping_link_table_next(const struct lsping_link_table *table,
						 const struct lsping_link *prev);
const struct lsping_link *lsping_link_table_vrf(const struct lsping_link_table *table,
						ifindex_t ifindex);
size_t lsping_link_table_bond_members(const struct lsping_link_table *table, ifindex_t bond,
				      const struct lsping_link **members, size_t max);
void lsping_link_table_address_set(struct lsping_link_table *table,
				   const struct lsping_address *value);
void lsping_link_table_address_delete(struct lsping_link_table *table,
				      const struct lsping_address *value);
const struct lsping_address *lsping_link_table_address_next(const struct lsping_link_table *table,
							    ifindex_t ifindex,
							    const struct lsping_address *prev);
bool lsping_link_table_has_address(const struct lsping_link_table *table, ifindex_t ifindex,
				   const struct ipaddr *value);
const struct ipaddr *lsping_link_table_address(const struct lsping_link_table *table,
					       ifindex_t ifindex, int family);
void lsping_link_table_mpls_settings_set(struct lsping_link_table *table,
					 const struct lsping_mpls_settings *mpls);
const struct lsping_mpls_settings *
lsping_link_table_mpls_settings(const struct lsping_link_table *table);
bool lsping_link_table_is_broadcast(const struct lsping_link_table *table, ifindex_t ifindex,
				    const struct ipaddr *address);

#endif /* LSPING_LINK_TABLE_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * zebra's SR policies.
 */
#ifndef LSPING_POLICY_TABLE_H
#define LSPING_POLICY_TABLE_H

#include "lib/db/lsping_fib.h"
#include "lib/db/lsping_index.h"
#include "lib/db/lsping_tracker.h"

struct lsping_policy_table {
	struct lsping_tracker *tracker;
	struct lsping_index by_key;
	struct lsping_index by_sid;
};

/* A table starts zeroed, and must be empty when it is finished. */
void lsping_policy_table_init(struct lsping_policy_table *table, struct lsping_tracker *tracker);
void lsping_policy_table_fini(struct lsping_policy_table *table);

/* Removes the stale entries of the source and part that `current` names. */
void lsping_policy_table_purge(struct lsping_policy_table *table,
			       const struct lsping_origin *current);

/* These serve the lsping_db_...() functions that lsping_fib.h describes. */
void lsping_policy_table_delete(struct lsping_policy_table *table, uint32_t color,
				const struct ipaddr *endpoint);
void lsping_policy_table_set(struct lsping_policy_table *table, const struct lsping_policy *value);
const struct lsping_policy *lsping_policy_table_get(const struct lsping_policy_table *table,
						    uint32_t color, const struct ipaddr *endpoint);
const struct lsping_policy *lsping_policy_table_by_sid(const struct lsping_policy_table *table,
						       mpls_label_t binding_sid);
const struct lsping_policy *lsping_policy_table_next(const struct lsping_policy_table *table,
						     const struct lsping_policy *prev);

#endif /* LSPING_POLICY_TABLE_H */

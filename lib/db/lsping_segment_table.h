// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The nodes and SIDs of an SR domain.
 */
#ifndef LSPING_SEGMENT_TABLE_H
#define LSPING_SEGMENT_TABLE_H

#include "lib/db/lsping_index.h"
#include "lib/db/lsping_segment.h"
#include "lib/db/lsping_tracker.h"

struct lsping_segment_table {
	struct lsping_tracker *tracker;
	struct lsping_index nodes_by_id;
	struct lsping_index sids_by_value;
	struct lsping_index sids_by_fec;
	const struct lsping_sr_node *sr_self[LSPING_SOURCE_COUNT]; /* this router, in each IGP */
};

/* A table starts zeroed, and must be empty when it is finished. */
void lsping_segment_table_init(struct lsping_segment_table *table, struct lsping_tracker *tracker);
void lsping_segment_table_fini(struct lsping_segment_table *table);

/* Removes the stale entries of the source and part that `current` names. */
void lsping_segment_table_purge(struct lsping_segment_table *table,
				const struct lsping_origin *current);

/* These serve the lsping_db_...() functions that lsping_segment.h describes. */
void lsping_segment_table_sr_node_set(struct lsping_segment_table *table,
				      const struct lsping_sr_node *value);
const struct lsping_sr_node *lsping_segment_table_sr_node(const struct lsping_segment_table *table,
							  enum lsping_source source, uint64_t id);
const struct lsping_sr_node *lsping_segment_table_sr_self(const struct lsping_segment_table *table,
							  enum lsping_source source);
void lsping_segment_table_sid_set(struct lsping_segment_table *table,
				  const struct lsping_sid *value);
const struct lsping_sid *lsping_segment_table_sid_by_fec(const struct lsping_segment_table *table,
							 const struct lsping_fec *fec);
const struct lsping_sid *
lsping_segment_table_sid_by_label(const struct lsping_segment_table *table,
				  const struct lsping_sr_node *node, mpls_label_t label);
bool lsping_segment_table_adjacency_ends_here(const struct lsping_segment_table *table,
					      const struct lsping_fec *fec);
const struct lsping_sid *lsping_segment_table_sid_next(const struct lsping_segment_table *table,
						       const struct lsping_sid *prev);
bool lsping_segment_table_sid_ends_elsewhere(const struct lsping_segment_table *table,
					     const struct lsping_fec *fec, uint64_t node);
const struct lsping_sr_node *
lsping_segment_table_sr_node_next(const struct lsping_segment_table *table,
				  const struct lsping_sr_node *prev);

#endif /* LSPING_SEGMENT_TABLE_H */

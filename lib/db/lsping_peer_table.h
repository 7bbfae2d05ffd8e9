// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The label protocols and their neighbours on each interface.
 */
#ifndef LSPING_PEER_TABLE_H
#define LSPING_PEER_TABLE_H

#include "lib/db/lsping_index.h"
#include "lib/db/lsping_link.h"
#include "lib/db/lsping_tracker.h"

struct lsping_peer_table {
	struct lsping_tracker *tracker;
	struct lsping_index by_ifname;
};

/* A table starts zeroed, and must be empty when it is finished. */
void lsping_peer_table_init(struct lsping_peer_table *table, struct lsping_tracker *tracker);
void lsping_peer_table_fini(struct lsping_peer_table *table);

/* Whether a source has listed that interface. */
bool lsping_peer_table_has_source(const struct lsping_peer_table *table, enum lsping_source source,
				  const char *ifname);

/* Removes the stale entries of the source and part that `current` names. */
void lsping_peer_table_purge(struct lsping_peer_table *table, const struct lsping_origin *current);

/* These serve the lsping_db_...() functions that lsping_link.h describes. */
void lsping_peer_table_set(struct lsping_peer_table *table, const struct lsping_peer *value);
const struct lsping_peer *lsping_peer_table_next(const struct lsping_peer_table *table,
						 const char *ifname,
						 const struct lsping_peer *prev);

#endif /* LSPING_PEER_TABLE_H */

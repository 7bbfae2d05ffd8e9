// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The zebra module that feeds lspingd. It runs on zebra's main thread, and only ever reads.
 *
 * It walks zebra's tables a slice at a time, and sends each entry that differs from a digest of
 * what it last sent. Nothing is queued for lspingd but what fits its socket and a few messages
 * more: when lspingd stops reading, the walk stops too, and catches up afterwards.
 *
 *   lsping_module.c   when to walk what, and for whom
 *   lsping_tables.c   reads zebra's tables into records
 *   lsping_sender.c   the digests, batching and back-pressure
 */
#ifndef LSPING_MODULE_H
#define LSPING_MODULE_H

#include "lib/lsping_compat.h"

#include "lib/table.h"
#include "zebra/zserv.h"

#include "proto/lsping_pb.h"

#define LSPING_TABLE_COUNT (LSPING__PB__RECORD__TABLE__PSEUDOWIRE + 1)

/* Where a walk resumes. It starts zeroed, and holds no pointer into zebra. */
struct lsping_walk {
	uint32_t id; /* a hash bucket, or a routing table */
	afi_t afi;
	struct prefix last; /* or of no family, at the start of a table */
};

struct lsping_table {
	/* Passes the next slice of entries to the sender. Returns true at the end of the table. */
	bool (*walk)(struct lsping_walk *walk);
	/* A cheap number that changes with most changes to the table, or NULL. */
	uint64_t (*fingerprint)(void);
};

/* lsping_tables.c */
extern const struct lsping_table lsping_tables[LSPING_TABLE_COUNT];

/* Whether a change to this node can matter to lspingd; if so, its kernel routing table. */
bool lsping_route_matters(struct route_node *node, uint32_t *table_id);
/* Updates one route, and the FEC of its prefix, or withdraws them. */
void lsping_route_recheck(uint32_t table_id, const struct prefix *prefix);

/* lsping_sender.c */
void lsping_sender_start(struct zserv *client);
void lsping_sender_stop(void);

/* Sends a record unless lspingd has it already. */
void lsping_sender_update(Lsping__Pb__Record *record);
/* Sends a deletion if lspingd has the entry. */
void lsping_sender_withdraw(Lsping__Pb__Record__Table table, uint32_t id,
			    const struct prefix *prefix);
bool lsping_sender_has(Lsping__Pb__Record__Table table, uint32_t id, const struct prefix *prefix);

/*
 * Marks every entry of a table as stale until it is updated. The second function withdraws a slice
 * of those still stale, and returns true when none is left.
 */
void lsping_sender_mark_stale(Lsping__Pb__Record__Table table);
bool lsping_sender_withdraw_stale(Lsping__Pb__Record__Table table);

/* Whether lspingd is behind, so that nothing more should be sent for now. */
bool lsping_sender_is_blocked(void);

/* Sends what is batched, and any change in the feed's completeness. */
void lsping_sender_flush(bool complete);
/* Sends the list of zebra's clients. */
void lsping_sender_clients(void);

#endif /* LSPING_MODULE_H */

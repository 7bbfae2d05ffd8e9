// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The SIDs of a whole SR domain, including this router's. They give a FEC to each label of a
 * segment list, and tell a router which adjacency SIDs lead to it. For each SID that has a label
 * at this router, a source also writes an ordinary local binding.
 */
#ifndef LSPING_SEGMENT_H
#define LSPING_SEGMENT_H

#include "lib/db/lsping_db.h"

struct lsping_sr_node {
	enum lsping_source source; /* the IGP */
	uint64_t id;		   /* OSPF's router ID or IS-IS's system ID, as a number */
	bool self;
	struct ipaddr router_id; /* if known */
	mpls_label_t srgb_base;
	uint32_t srgb_size;
};

struct lsping_sid {
	enum lsping_source source;
	uint64_t node;	   /* who advertises it */
	uint64_t end_node; /* where it leads: the same node, or an adjacency's neighbour */
	bool is_index;	   /* `value` is an index into each SRGB, not a label of `node` */
	uint32_t value;
	struct lsping_fec fec; /* names its IGP */
};

/* A node's key is its source and ID; a SID's is all but `end_node`. Only a purge removes them. */
void lsping_db_sr_node_set(struct lsping_db *db, const struct lsping_sr_node *node);
void lsping_db_sid_set(struct lsping_db *db, const struct lsping_sid *sid);

const struct lsping_sr_node *lsping_db_sr_node(const struct lsping_db *db,
					       enum lsping_source source, uint64_t id);
const struct lsping_sr_node *lsping_db_sr_self(const struct lsping_db *db,
					       enum lsping_source source);

/* A SID of that FEC, which may be for "any IGP"; or NULL. */
const struct lsping_sid *lsping_db_sid_by_fec(const struct lsping_db *db,
					      const struct lsping_fec *fec);

/* The SID that a label stands for at a node, or NULL. */
const struct lsping_sid *lsping_db_sid_by_label(const struct lsping_db *db,
						const struct lsping_sr_node *node,
						mpls_label_t label);

/* Whether the IGP holds this adjacency FEC, and it leads to this router (RFC 8287 section 7.4). */
bool lsping_db_adjacency_ends_here(const struct lsping_db *db, const struct lsping_fec *fec);

/* Whether a prefix FEC has SIDs, and none of them leads to that node. */
bool lsping_db_sid_ends_elsewhere(const struct lsping_db *db, const struct lsping_fec *fec,
				  uint64_t node);

/* The node or SID after `prev`, or the first if that is null, in no particular order. */
const struct lsping_sr_node *lsping_db_sr_node_next(const struct lsping_db *db,
						    const struct lsping_sr_node *prev);
const struct lsping_sid *lsping_db_sid_next(const struct lsping_db *db,
					    const struct lsping_sid *prev);

#endif /* LSPING_SEGMENT_H */

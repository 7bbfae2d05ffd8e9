// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The segment routing domain as the IGPs describe it: every node's global block,
 * prefix SIDs and adjacency SIDs. It answers what the label database cannot,
 * because the labels in question belong to other routers.
 */
#ifndef LSPING_SRDB_H
#define LSPING_SRDB_H

#include "lib/codec/lsping_fec.h"

struct lsping_srdb;

/* An IS-IS system ID, or an OSPF router ID followed by zeros. */
struct lsping_sr_id {
	uint8_t bytes[LSPING_NODE_ID_LEN];
};

struct lsping_segment {
	/* LSPING_FEC_NONE if the label is no SID of the node that will read it. */
	struct lsping_fec fec;
	/* The node where the segment ends. */
	struct lsping_sr_id end;
};

struct lsping_srdb *lsping_srdb_new(void);
void lsping_srdb_free(struct lsping_srdb **srdb);

/*
 * Names the segments of a list that starts at this router, top label first.
 * Each label is read by the node where the segment before it ends. Returns how
 * many leading labels are known; the FEC of the rest is LSPING_FEC_NONE.
 */
unsigned int lsping_srdb_walk(const struct lsping_srdb *srdb, const uint32_t *labels,
			      unsigned int count, struct lsping_segment *segments);

/* True if endpoint has a prefix SID, and not at the node where this segment ends. */
bool lsping_srdb_ends_elsewhere(const struct lsping_srdb *srdb, const struct lsping_segment *last,
				const struct ipaddr *endpoint);

/* Finds another prefix that was given this prefix's SID index. fec's IGP may be "any". */
bool lsping_srdb_rival(const struct lsping_srdb *srdb, const struct lsping_fec *fec,
		       struct lsping_fec *rival, uint32_t *index);

enum lsping_adjacency_end {
	LSPING_ADJACENCY_ELSEWHERE, /* not advertised, or between two other routers */
	LSPING_ADJACENCY_STARTS_HERE,
	LSPING_ADJACENCY_ENDS_HERE,
};

/*
 * Looks an adjacency FEC up, in whichever form it was sent (RFC 8287 5.3). If
 * it starts here, advertised is the FEC that the label database has it under.
 * If it ends here, the caller must still check, for types 4 and 6, that the
 * request came in on the interface that has the remote address (section 7.4).
 */
enum lsping_adjacency_end lsping_srdb_adjacency(const struct lsping_srdb *srdb,
						const struct lsping_fec *fec,
						struct lsping_fec *advertised);

#endif /* LSPING_SRDB_H */

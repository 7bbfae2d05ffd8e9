// SPDX-License-Identifier: GPL-2.0-or-later
/* Which next hop of a label table entry Linux will give a packet to. */
#ifndef LSPING_ECMP_H
#define LSPING_ECMP_H

#include "lib/codec/lsping_frame.h"
#include "lib/multipath/lsping_mpset.h"

/*
 * The kernel's hash of a frame. top is the index in frame->labels of the label being switched:
 * those above it have been popped here already.
 */
uint32_t lsping_ecmp_hash(const struct lsping_frame *frame, unsigned int top);

/* A label table entry's next hops, in the kernel's order. */
struct lsping_ecmp_group {
	unsigned int count;
	const bool *dead; /* count flags, dead or link down; NULL if all are alive */
};

/* The index of the next hop that gets a packet with that hash, or -1 if all are dead. */
int lsping_ecmp_select(const struct lsping_ecmp_group *group, uint32_t hash);

/* A request's multipath set, to be divided among next hops. */
struct lsping_ecmp_query {
	const struct lsping_multipath *set;
	const struct lsping_frame *frame;
	unsigned int top; /* as for lsping_ecmp_hash() */
	/*
	 * The index in frame->labels of the label that a label set stands for: that of the first
	 * Entropy FEC, or else the bottom one (RFC 8012 2).
	 */
	unsigned int label_index;
	struct lsping_ecmp_group group;
	size_t room; /* the most bytes of Multipath Information for all the shares together */
};

/*
 * Fills share[0 .. group.count - 1] with the values of the set that each next hop gets, in the
 * set's type. Work and size are bounded: if not all fit, the shares cover a leading part of the
 * set. Returns how many values they hold.
 */
unsigned int lsping_ecmp_split(const struct lsping_ecmp_query *query, struct lsping_mpset *share);

/* Whether an entropy label hides the IP header from the hash: the L flag of RFC 8012 5. */
bool lsping_ecmp_is_label_based(const struct lsping_frame *frame, unsigned int top);

#endif

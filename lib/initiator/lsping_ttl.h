// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The TTL of each label that the ingress imposes, along one path of a trace.
 *
 * A router that pops a label may hand its TTL down to the next (the uniform model of RFC 3443) or
 * leave that one as it is, as Linux does. One plan suits both: a label has TTL 1 until some hop is
 * seen to switch on it, and counts the hops from there (compare RFC 8287 section 7.5).
 *
 * Depths are those of labels on the wire, from 1 at the bottom.
 */
#ifndef LSPING_TTL_H
#define LSPING_TTL_H

#include "lib/base/lsping_label.h"

struct lsping_ttl_plan {
	uint8_t count;
	uint8_t service_depth; /* or 0 */
	/* Labels up to this depth are still as the ingress wrote them. */
	uint8_t untouched;
	/* For each label, the TTL of the hop that first switches on it, or 0 if none has yet. */
	uint8_t switched_at[LSPING_MAX_LABELS];
};

void lsping_ttl_init(struct lsping_ttl_plan *plan, unsigned int count, unsigned int service_depth);

/* The TTLs, bottom first, that make a probe expire at that hop. */
void lsping_ttl_fill(const struct lsping_ttl_plan *plan, unsigned int hop,
		     uint8_t ttl[LSPING_MAX_LABELS]);

/* Whether the VPN label, if there is one, still has TTL 1, so that no probe enters the VRF. */
bool lsping_ttl_stops_at_service(const struct lsping_ttl_plan *plan);

/* Notes that the hop switches on the label at that depth; 0 if it did not say which. */
void lsping_ttl_note_hop(struct lsping_ttl_plan *plan, unsigned int hop, unsigned int depth);

/*
 * At one hop: the depth of the incoming stack, of the label switched, and of the outgoing stack.
 */
struct lsping_depths {
	unsigned int in, switched, out;
};

/*
 * Whether a pop at that hop uncovers a label whose TTL was set by a transit router or guessed, so
 * that the next probe may expire beyond the next router. Call it before lsping_ttl_note_hop().
 */
bool lsping_ttl_may_overshoot(const struct lsping_ttl_plan *plan, struct lsping_depths depths);

#endif /* LSPING_TTL_H */

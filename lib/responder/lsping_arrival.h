// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A received frame, classified by what the kernel does with it.
 *
 * A packet socket sees frames before the MPLS lookup: those that will be forwarded, those that
 * will be dropped, and again those that pass through the loopback after a pop. Only a frame that
 * goes no further may be answered, so the kernel's lookup of each label is repeated here.
 */
#ifndef LSPING_ARRIVAL_H
#define LSPING_ARRIVAL_H

#include "lib/codec/lsping_frame.h"
#include "lib/db/lsping_resolve.h"

enum lsping_disposition {
	/* The responder answers these. RFC 8029 4.4 lists the exceptions that stop a frame. */
	LSPING_ARRIVAL_EGRESS,	 /* no label is left, or only that of a VPN or pseudowire */
	LSPING_ARRIVAL_TRANSIT,	 /* an exception at a label that would be switched */
	LSPING_ARRIVAL_NO_ENTRY, /* an exception at a label that the kernel lacks */
	LSPING_ARRIVAL_EXPIRED_MPLS_OFF, /* the TTL expired where MPLS input is off */

	LSPING_ARRIVAL_MPLS_OFF, /* MPLS input is off, and no TTL has expired */
	LSPING_ARRIVAL_DATA,	 /* forwarded or dropped as any data is, or seen a second time */
};

struct lsping_arrival {
	/* Set by the caller. */
	struct lsping_frame frame;
	ifindex_t ifindex;
	ifindex_t member;   /* of a bond, or 0 */
	uint64_t timestamp; /* in NTP format */
	bool routed;	    /* a UDP socket received it; only the IP and UDP fields are set */
	bool other_host;    /* the frame has another MAC address, so the kernel drops it */

	/* Set by lsping_arrival_classify(), and good until the database is next written. */
	const struct lsping_link *link;
	enum lsping_disposition disposition;
	unsigned int top; /* index of the label that decides; those above are popped */
	bool expired;	  /* a label down to top has an expired TTL */
	bool alerted;	  /* a label down to top is the Router Alert label */
	bool service;	  /* it ends at a VPN or pseudowire label */
	struct lsping_forwarding forwarding; /* of the label at top, or else the last popped */
	/* The depth of a label down to top whose forwarding is ambiguous, or blocked; or 0. */
	unsigned int ambiguous_depth;
	unsigned int blocked_depth;
	/* The link by which a packet with these labels enters IP here, or NULL if it does not. */
	const struct lsping_link *ip_link;
};

/* Returns whether the frame is for the responder. */
bool lsping_arrival_classify(struct lsping_arrival *arrival, const struct lsping_db *db);

/* The member that it arrived on if the interface is a bond, else the interface. */
static inline ifindex_t lsping_arrival_port(const struct lsping_arrival *arrival)
{
	return arrival->member ? arrival->member : arrival->ifindex;
}

/* 1 if a GAL is the bottom label, else 0. It has no FEC, and is in no mapping (RFC 6426 3.7). */
static inline unsigned int lsping_arrival_gal(const struct lsping_arrival *arrival)
{
	const struct lsping_label_stack *labels = &arrival->frame.labels;

	return labels->count && labels->entry[labels->count - 1].label == LSPING_LABEL_GAL;
}

/* The RFC's stack depth of the label at top, without the GAL; 0 if all were popped. */
static inline unsigned int lsping_arrival_depth(const struct lsping_arrival *arrival)
{
	unsigned int depth = arrival->frame.labels.count - arrival->top;

	return depth ? depth - lsping_arrival_gal(arrival) : 0;
}

#endif /* LSPING_ARRIVAL_H */

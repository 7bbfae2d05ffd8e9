// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reads a router's downstreams from its reply: one for each Downstream Mapping, or for each member
 * of a bundle, in RFC 8611's form or the link-bundle draft's. An index counts them in that order.
 */
#ifndef LSPING_DOWNSTREAM_READ_H
#define LSPING_DOWNSTREAM_READ_H

#include "lib/codec/lsping_msg.h"
#include "lib/initiator/lsping_result.h"

/* Why the reply must be dropped, if it must. fec_count is that of the request. */
enum lsping_reply_error lsping_downstreams_check(const struct lsping_msg *reply,
						 unsigned int fec_count, bool draft);

/* Fills in the hop's downstreams. The reply must have passed lsping_downstreams_check(). */
void lsping_downstreams_read(struct lsping_result *result, struct lsping_hop *hop,
			     const struct lsping_msg *reply);

/* Whether a later reply from the hop lists the same downstreams, in the same order. */
bool lsping_downstreams_unchanged(const struct lsping_hop *hop, const struct lsping_msg *reply);

/* The Multipath Information of one downstream: the destinations that are forwarded to it. */
struct lsping_multipath lsping_downstreams_multipath(const struct lsping_msg *reply,
						     unsigned int index);

/* RFC 8029 3.4.1.3, rule e: every downstream has one Pop, and no other FEC stack change. */
bool lsping_downstreams_only_pop(const struct lsping_hop *hop);

/* How many of a downstream's labels are on the wire: all but the implicit nulls. */
unsigned int lsping_hop_downstream_wire_labels(const struct lsping_hop_downstream *downstream);

/* A label's depth on the wire, as a depth among FECs, where implicit nulls count too. */
unsigned int lsping_hop_downstream_fec_depth(const struct lsping_hop_downstream *downstream,
					     unsigned int label_depth);

/* The protocol of its label at such a depth. In both, `downstream` may be NULL. */
enum lsping_protocol lsping_hop_downstream_protocol(const struct lsping_hop_downstream *downstream,
						    unsigned int depth);

/* Applies a downstream's FEC stack changes. */
void lsping_hop_downstream_apply_changes(const struct lsping_hop_downstream *downstream,
					 struct lsping_fec_stack *fecs);

/* The first compares the link and the next router, but not the member; the second, labels too. */
bool lsping_hop_downstream_same_link(const struct lsping_hop_downstream *a,
				     const struct lsping_hop_downstream *b);
bool lsping_hop_downstream_same(const struct lsping_hop_downstream *a,
				const struct lsping_hop_downstream *b);

/* Whether the reply says that the probe came in at the far end of that downstream. */
bool lsping_probe_arrived_by(const struct lsping_probe *probe,
			     const struct lsping_hop_downstream *downstream);

#endif /* LSPING_DOWNSTREAM_READ_H */

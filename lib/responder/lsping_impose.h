// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Puts a packet of the responder's own on an LSP that starts here.
 */
#ifndef LSPING_IMPOSE_H
#define LSPING_IMPOSE_H

#include "lib/responder/lsping_respond.h"

/* Whether a packet sent to this downstream really is on the LSP. */
static inline bool lsping_impose_usable(const struct lsping_downstream *downstream)
{
	return !downstream->dead && !downstream->unlabelled;
}

/* Sets the first hop and the labels, each with TTL 255. Implicit nulls are left out. */
static inline void lsping_impose(struct lsping_packet *packet,
				 const struct lsping_downstream *downstream, uint8_t tc)
{
	struct lsping_label_stack labels = {};

	packet->routed = false;
	packet->ifindex = downstream->ifindex;
	packet->gateway = downstream->gateway;

	for (size_t i = 0; i < downstream->out_label_count; i++) {
		struct lsping_label entry = { downstream->out_labels[i].label, tc, UINT8_MAX };

		if (entry.label != LSPING_LABEL_IMPLICIT_NULL)
			lsping_label_stack_append(&labels, entry);
	}
	packet->frame.labels = labels;
}

#endif /* LSPING_IMPOSE_H */

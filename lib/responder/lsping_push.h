// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Puts a reply or a proxied request on an LSP that starts here.
 */
#ifndef LSPING_PUSH_H
#define LSPING_PUSH_H

#include "lib/responder/lsping_respond.h"

/* False for a next hop that is dead, or that gave no label and so would get plain IP. */
static inline bool lsping_can_push_labels(const struct lsping_downstream *downstream)
{
	return !downstream->dead && !downstream->unlabelled;
}

/* Sets the first hop and the labels, each with TTL 255. Implicit nulls are left out. */
static inline void lsping_push_labels(struct lsping_packet *packet,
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

#endif /* LSPING_PUSH_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the labels of an SR policy's segment list stand for. Each label has its meaning at the node
 * where the segment before it ends.
 */
#ifndef LSPING_SEGMENT_LIST_H
#define LSPING_SEGMENT_LIST_H

#include "lib/db/lsping_binding.h"

/* Fills in an outgoing label, with its FEC if that is known, for each segment of the policy. */
void lsping_policy_out_labels(const struct lsping_db *db, const struct lsping_policy *policy,
			      struct lsping_out_label *out_labels);

/* Whether a policy's last segment is known to end at some other node than its endpoint. */
bool lsping_policy_misses_endpoint(const struct lsping_db *db, const struct lsping_policy *policy);

#endif /* LSPING_SEGMENT_LIST_H */

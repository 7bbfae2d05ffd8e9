// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The ways out of a router, as its reply gives them: one for each downstream mapping, or for each
 * member of a bundle, in RFC 8611's form or the link-bundle draft's.
 */
#ifndef LSPING_EXIT_H
#define LSPING_EXIT_H

#include "lib/codec/lsping_msg.h"
#include "lib/initiator/lsping_result.h"

/* Whether a reply to a request with that many FECs breaks a rule, and must be dropped. */
enum lsping_reply_error lsping_exits_screen(const struct lsping_msg *reply, unsigned int fec_count,
					    bool draft);

/* Gives the hop its branches. The reply must have passed screening against the hop's FECs. */
void lsping_exits_record(struct lsping_result *result, struct lsping_hop *hop,
			 const struct lsping_msg *reply);

/* Whether a later reply from the hop names the same ways out, in the same order. */
bool lsping_exits_unchanged(const struct lsping_hop *hop, const struct lsping_msg *reply);

/* The addresses that take the way out with that index. */
struct lsping_multipath lsping_exits_share(const struct lsping_msg *reply, unsigned int index);

/* RFC 8029 3.4.1.3, rule e: on every branch a Pop, and no other change. */
bool lsping_exits_pop_alone(const struct lsping_hop *hop);

/* The FEC stack after a branch's changes. */
void lsping_branch_apply(const struct lsping_hop_downstream *downstream,
			 struct lsping_fec_stack *fecs);

/* The same link to the same router, whichever member; and the same labels too. */
bool lsping_branch_same_link(const struct lsping_hop_downstream *a,
			     const struct lsping_hop_downstream *b);
bool lsping_branch_same(const struct lsping_hop_downstream *a,
			const struct lsping_hop_downstream *b);

#endif /* LSPING_EXIT_H */

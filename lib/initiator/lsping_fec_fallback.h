// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What to ask a router that lacks a kind of FEC, and so answers with code 2.
 *
 * Its Errored TLVs may hold the whole Target FEC Stack, or nothing, so which kind it lacks is not
 * known. Each step validates less than the one before.
 */
#ifndef LSPING_FEC_FALLBACK_H
#define LSPING_FEC_FALLBACK_H

#include "lib/initiator/lsping_initiator_private.h"

/* Whether the reply may mean that the router lacks the kind of one of these FECs. */
bool lsping_fec_fallback_is_due(const struct lsping_probe *probe, const struct lsping_msg *reply,
				const struct lsping_fec *fecs, unsigned int count);

/*
 * What to send for these FECs after `last`, which is NULL at first. `via` gives their labels, and
 * may be NULL. Returns NULL if nothing is left to try.
 */
const struct lsping_fec_fallback *
lsping_fec_fallback_next(struct lsping_initiator *initiator,
			 const struct lsping_fec_fallback *last, const struct lsping_fec *fecs,
			 unsigned int count, const struct lsping_hop_downstream *via);

/* Makes the request carry it. Does nothing if it is NULL. */
void lsping_fec_fallback_apply(const struct lsping_fec_fallback *fallback,
			       struct lsping_echo *echo);

#endif /* LSPING_FEC_FALLBACK_H */

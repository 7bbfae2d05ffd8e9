// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shared by lsping_ping.c, which sends a ping's probes, and lsping_ping_silence.c, which finds
 * out why some got no reply.
 */
#ifndef LSPING_PING_PRIVATE_H
#define LSPING_PING_PRIVATE_H

#include "lib/initiator/lsping_initiator_private.h"

/* The unanswered probes of one first hop. */
struct lsping_ping_silence;

/* lsping_ping.c */

/* The request that the ping would send next on that first hop. */
void lsping_ping_echo(const struct lsping_initiator *initiator,
		      const struct lsping_first_hop *first_hop, uint16_t size,
		      struct lsping_echo *echo);

/* Sets the reason of a probe that has its outcome. */
void lsping_ping_judge(const struct lsping_initiator *initiator, struct lsping_probe *probe);

/* lsping_ping_silence.c. Each works on the list that the first returns, which may be empty. */

/* Call it once, when every probe has its outcome. */
struct lsping_ping_silence *lsping_ping_silence_begin(struct lsping_initiator *initiator);

/* Returns when to call again, as a mode's advance() does. */
int64_t lsping_ping_silence_advance(struct lsping_initiator *initiator,
				    struct lsping_ping_silence *list);

bool lsping_ping_silence_is_over(const struct lsping_ping_silence *list);

/* The verdict on a probe that got no reply, or NULL if there is none. */
const struct lsping_verdict *lsping_ping_silence_verdict(const struct lsping_ping_silence *list,
							 const struct lsping_probe *probe);

#endif /* LSPING_PING_PRIVATE_H */

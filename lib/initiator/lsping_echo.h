// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Building a request: an echo request in its frame, or a proxy ping request.
 */
#ifndef LSPING_ECHO_H
#define LSPING_ECHO_H

#include "lib/initiator/lsping_machine.h"

/*
 * Builds in the host's scratch space, and sets the probe's size. A size that is too small to be
 * made gives the request without padding. False if the request is larger than any that is sent.
 */
bool lsping_echo_build(struct lsping_initiator *initiator, const struct lsping_echo *echo,
		       struct lsping_probe *probe, struct lsping_outgoing *outgoing);

/* A ping's request on that first hop, with no padding. */
void lsping_echo_init_ping(const struct lsping_initiator *initiator, const struct lsping_leg *leg,
			   struct lsping_echo *echo);

/* Sets the service label's TTL. */
void lsping_echo_set_service_ttl(struct lsping_echo *echo, uint8_t ttl);

/* The first hop that a ping's destination takes; NULL through a proxy. */
const struct lsping_leg *lsping_echo_ping_leg(const struct lsping_initiator *initiator);

/* The smallest size that a ping's request can be padded to. */
uint32_t lsping_echo_least_padded(struct lsping_initiator *initiator);

/* Refuses a ping or a sweep whose size cannot be made. */
bool lsping_echo_check_size(struct lsping_initiator *initiator, struct lsping_failure *why);

/* How many of a branch's labels are on the wire. */
unsigned int lsping_branch_wire_labels(const struct lsping_hop_downstream *downstream);

#endif /* LSPING_ECHO_H */

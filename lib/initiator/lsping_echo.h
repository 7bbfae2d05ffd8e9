// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Building a request: an echo request in its frame, or a proxy ping request.
 */
#ifndef LSPING_ECHO_H
#define LSPING_ECHO_H

#include "lib/initiator/lsping_initiator_private.h"

/*
 * Builds the packet in the host's scratch space, and sets the probe's size. If the size asked for
 * is too small, the request is built without padding. False if it does not fit the buffer.
 */
bool lsping_echo_build(struct lsping_initiator *initiator, const struct lsping_echo *echo,
		       struct lsping_probe *probe, struct lsping_outgoing *outgoing);

/* A ping's request on that first hop, with no padding. */
void lsping_echo_init_ping(const struct lsping_initiator *initiator,
			   const struct lsping_first_hop *first_hop, struct lsping_echo *echo);

/* Sets the TTL of the VPN or pseudowire label, if there is one. */
void lsping_echo_set_service_ttl(struct lsping_echo *echo, uint8_t ttl);

/* The first hop that a ping's destination takes; NULL through a proxy. */
const struct lsping_first_hop *
lsping_echo_ping_first_hop(const struct lsping_initiator *initiator);

/* The smallest size that a ping's request can be padded to. */
uint32_t lsping_echo_min_padded_size(struct lsping_initiator *initiator);

/* Fails if a ping's size, or a sweep's last, is smaller than the request can be made. */
bool lsping_echo_check_size(struct lsping_initiator *initiator, struct lsping_failure *why);

#endif /* LSPING_ECHO_H */

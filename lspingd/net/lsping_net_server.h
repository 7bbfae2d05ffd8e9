// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The responder's side of packet I/O.
 */
#ifndef LSPING_NET_SERVER_H
#define LSPING_NET_SERVER_H

#include "lib/responder/lsping_arrival.h"
#include "lib/responder/lsping_respond_counters.h"

struct lsping_net_server {
	/*
	 * A message for port 3503 that ends here, with its label stack already looked up. now_ns
	 * is CLOCK_MONOTONIC.
	 */
	void (*request)(const struct lsping_arrival *arrival, int64_t now_ns);
	/* What packet I/O drops or fails to send is counted here. */
	uint64_t *counters;
};

/* The server must outlive the call. NULL stops the callbacks. */
void lsping_net_serve(const struct lsping_net_server *server);

/*
 * Copies a routed reply from port 3503 into the batch. Of the frame it takes the addresses (the
 * source may be absent), the destination port, TOS, Router Alert and the payload.
 */
void lsping_net_send_reply(const struct lsping_frame *reply);

/* Asks the kernel whether the default VRF can reach an address. */
bool lsping_net_has_route(const struct ipaddr *destination);

#endif /* LSPING_NET_SERVER_H */

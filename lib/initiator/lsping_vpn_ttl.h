// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds the TTL of the VPN label that takes a ping to the egress PE: RFC 8029 section 4.7.
 *
 * The RFC has the TTL raised for code 13. But a border router that swaps the VPN label may give
 * its TTL to the transport labels that it pushes, as Linux does. The next request then expires at
 * a router that knows nothing of the VPN, and says "label switched" or nothing at all.
 */
#ifndef LSPING_VPN_TTL_H
#define LSPING_VPN_TTL_H

#include "lib/codec/lsping_frame.h"
#include "lib/initiator/lsping_result.h"

/* Starts zeroed. */
struct lsping_vpn_ttl {
	/* The transit router that answered at each TTL. */
	struct ipaddr routers[LSPING_VPN_TTL_MAX + 1];
};

/* Notes a probe's outcome. Returns the higher TTL with which to send it again, or 0. */
uint8_t lsping_vpn_ttl_next(struct lsping_vpn_ttl *search, const struct lsping_result *result,
			    const struct lsping_probe *probe);

/* For a reply from a transit router: whether the service label's TTL explains it, or a loop. */
bool lsping_vpn_ttl_ran_out(const struct lsping_vpn_ttl *search,
			    const struct lsping_result *result, const struct lsping_probe *probe);

#endif /* LSPING_VPN_TTL_H */

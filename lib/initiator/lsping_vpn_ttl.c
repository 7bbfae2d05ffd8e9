// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds the TTL of the VPN label that takes a ping to the egress PE.
 */
#include <zebra.h>

#include "lib/initiator/lsping_icmp.h"
#include "lib/initiator/lsping_initiator_private.h"
#include "lib/initiator/lsping_vpn_ttl.h"

/* A path may cross a router on its way to a border router, and once more on its way from it. */
#define CROSSINGS_MAX 2

static bool is_in_loop(const struct lsping_vpn_ttl *search, const struct lsping_probe *probe)
{
	unsigned int crossings = 1;

	for (unsigned int ttl = 1; ttl < probe->service_ttl && ttl <= LSPING_VPN_TTL_MAX; ttl++)
		crossings += !ipaddr_cmp(&search->routers[ttl], &probe->from);
	return crossings > CROSSINGS_MAX;
}

bool lsping_vpn_ttl_ran_out(const struct lsping_vpn_ttl *search,
			    const struct lsping_result *result, const struct lsping_probe *probe)
{
	if (!probe->service_ttl || probe->service_ttl == LSPING_LIMIT_TTL)
		return false;
	/* Up to the first router that switches it, the service label's TTL is given to no other.
	 */
	if (probe->service_ttl == 1)
		return probe->subcode <= result->base_depth;
	return !is_in_loop(search, probe);
}

uint8_t lsping_vpn_ttl_next(struct lsping_vpn_ttl *search, const struct lsping_result *result,
			    const struct lsping_probe *probe)
{
	const uint8_t ttl = probe->service_ttl;

	if (!ttl || ttl >= LSPING_VPN_TTL_MAX || probe->from_proxy || lsping_probe_too_big(probe))
		return 0;
	/* Beyond a border router, step over all the routers that have no responder at once. */
	if (probe->outcome == LSPING_PROBE_TIMEOUT || probe->outcome == LSPING_PROBE_ICMP)
		return ttl > 1 && !result->good ? LSPING_VPN_TTL_MAX : 0;
	if (probe->outcome != LSPING_PROBE_REPLY)
		return 0;
	if (probe->code == LSPING_RC_PREMATURE)
		return ttl + 1;

	if (!lsping_code_is_transit(probe->code) || result->fec.kind != LSPING_FEC_VPN ||
	    result->request.ttl < LSPING_LIMIT_TTL ||
	    !lsping_vpn_ttl_ran_out(search, result, probe))
		return 0;
	search->routers[ttl] = probe->from;
	return ttl + 1;
}

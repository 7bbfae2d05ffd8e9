// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Judges a request that was held up at a label which this router switches.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/responder/lsping_legs.h"
#include "lib/responder/lsping_transit.h"
#include "lib/responder/lsping_tunnel.h"
#include "lib/responder/lsping_upstream.h"

/* RFC 8029 4.7: a VPN ping is stopped by its inner TTL, and this is not yet the egress. */
static struct lsping_rc judge_early_vpn(const struct lsping_exchange *exchange)
{
	const struct lsping_arrival *arrival = exchange->arrival;
	const struct lsping_fec_stack *fecs = &exchange->request.target;
	unsigned int depth = lsping_arrival_depth(arrival);
	const struct lsping_forwarding *forwarding = &arrival->forwarding;

	if (lsping_fec_stack_base_depth(fecs) != depth ||
	    lsping_fec_stack_at_depth(fecs, depth)->kind != LSPING_FEC_VPN)
		return lsping_rc(0, 0);

	/* A higher TTL cannot help a VPN label that has been taken for a transport label. */
	if (forwarding->has_binding && forwarding->binding.fec.kind != LSPING_FEC_VPN)
		return lsping_rc(lsping_validate_transit(&exchange->check, depth, arrival->top),
				 depth);
	return lsping_rc(LSPING_RC_PREMATURE, 0);
}

static struct lsping_rc judge_without_mapping(struct lsping_exchange *exchange)
{
	struct lsping_rc verdict = judge_early_vpn(exchange);

	if (verdict.code)
		return verdict;
	return lsping_rc(lsping_legs_own_code(exchange), lsping_arrival_depth(exchange->arrival));
}

static bool wants_validation(const struct lsping_exchange *exchange)
{
	return (exchange->request.header.flags & LSPING_FLAG_VALIDATE) &&
	       !lsping_link_id_is_all_routers(&exchange->asked->link);
}

struct lsping_rc lsping_transit_judge(struct lsping_exchange *exchange)
{
	unsigned int depth = lsping_arrival_depth(exchange->arrival);
	unsigned int fec_depth;
	struct lsping_rc verdict;
	uint8_t failure = 0;
	bool unknown;
	uint8_t code;

	if (!exchange->asked)
		return judge_without_mapping(exchange);

	fec_depth = lsping_tunnel_fec_depth(exchange);
	verdict = lsping_tunnel_tail(exchange, fec_depth);
	if (verdict.code)
		return verdict;

	unknown = lsping_link_id_is_unknown(&exchange->asked->link);
	if (unknown)
		lsping_upstream_report(exchange);
	if (wants_validation(exchange))
		failure = lsping_validate_transit(&exchange->check, fec_depth,
						  exchange->arrival->top);

	/* The way on is still described, but it is another FEC's: it has no changes to report. */
	code = lsping_legs_describe(exchange, fec_depth, !failure);
	if (failure && code != LSPING_RC_NO_MPLS_FORWARDING)
		return lsping_rc(failure, fec_depth);
	if (unknown && code == LSPING_RC_SWITCHED)
		return lsping_rc(LSPING_RC_UPSTREAM_UNKNOWN, depth);
	/* RFC 8029 3.1: these two have no subcode. */
	return lsping_rc(code,
			 code == LSPING_RC_SEE_DDMAP || code == LSPING_RC_FEC_CHANGE ? 0 : depth);
}

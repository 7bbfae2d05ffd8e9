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
static struct lsping_rc judge_early_vpn(const struct lsping_respond_ctx *ctx)
{
	const struct lsping_arrival *arrival = ctx->arrival;
	const struct lsping_fec_stack *fecs = &ctx->request.target;
	unsigned int depth = lsping_arrival_depth(arrival);
	const struct lsping_forwarding *forwarding = &arrival->forwarding;

	if (lsping_fec_stack_base_depth(fecs) != depth ||
	    lsping_fec_stack_at_depth(fecs, depth)->kind != LSPING_FEC_VPN)
		return lsping_rc(0, 0);

	/* A higher TTL cannot help a VPN label that has been taken for a transport label. */
	if (forwarding->has_binding && forwarding->binding.fec.kind != LSPING_FEC_VPN)
		return lsping_rc(lsping_validate_transit(&ctx->check, depth, arrival->top), depth);
	return lsping_rc(LSPING_RC_PREMATURE, 0);
}

static struct lsping_rc judge_without_mapping(struct lsping_respond_ctx *ctx)
{
	struct lsping_rc verdict = judge_early_vpn(ctx);

	if (verdict.code)
		return verdict;
	return lsping_rc(lsping_legs_own_code(ctx), lsping_arrival_depth(ctx->arrival));
}

static bool wants_validation(const struct lsping_respond_ctx *ctx)
{
	return (ctx->request.header.flags & LSPING_FLAG_VALIDATE) &&
	       !lsping_link_id_is_all_routers(&ctx->asked->link);
}

struct lsping_rc lsping_transit_judge(struct lsping_respond_ctx *ctx)
{
	unsigned int depth = lsping_arrival_depth(ctx->arrival);
	unsigned int fec_depth;
	struct lsping_rc verdict;
	uint8_t failure = 0;
	bool unknown;
	uint8_t code;

	if (!ctx->asked)
		return judge_without_mapping(ctx);

	fec_depth = lsping_tunnel_fec_depth(ctx);
	verdict = lsping_tunnel_tail(ctx, fec_depth);
	if (verdict.code)
		return verdict;

	unknown = lsping_link_id_is_unknown(&ctx->asked->link);
	if (unknown)
		lsping_upstream_report(ctx);
	if (wants_validation(ctx))
		failure = lsping_validate_transit(&ctx->check, fec_depth, ctx->arrival->top);

	/* The way on is still described, but it is another FEC's: it has no changes to report. */
	code = lsping_legs_describe(ctx, fec_depth, !failure);
	if (failure && code != LSPING_RC_NO_MPLS_FORWARDING)
		return lsping_rc(failure, fec_depth);
	if (unknown && code == LSPING_RC_SWITCHED)
		return lsping_rc(LSPING_RC_UPSTREAM_UNKNOWN, depth);
	/* RFC 8029 3.1: these two have no subcode. */
	return lsping_rc(code,
			 code == LSPING_RC_SEE_DDMAP || code == LSPING_RC_FEC_CHANGE ? 0 : depth);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Judges a request that an exception, such as TTL expiry, stopped at a transit label.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/responder/lsping_downstream_build.h"
#include "lib/responder/lsping_transit.h"
#include "lib/responder/lsping_tunnel.h"
#include "lib/responder/lsping_upstream.h"

/* RFC 8029 4.7: a VPN ping is stopped by its inner TTL, and this is not yet the egress. */
static struct lsping_rc judge_premature_vpn(const struct lsping_respond_ctx *ctx)
{
	const struct lsping_arrival *arrival = ctx->arrival;
	const struct lsping_fec_stack *fecs = &ctx->request.target;
	unsigned int depth = lsping_arrival_depth(arrival);
	uint8_t failure;

	if (lsping_fec_stack_base_depth(fecs) != depth ||
	    lsping_fec_stack_at_depth(fecs, depth)->kind != LSPING_FEC_VPN)
		return lsping_rc(LSPING_RC_NONE, 0);

	/* A higher TTL cannot help if the label stands for something else here. */
	failure = lsping_validate_transit(&ctx->validation, depth, arrival->top);
	return failure ? lsping_rc(failure, depth) : lsping_rc(LSPING_RC_PREMATURE, 0);
}

static struct lsping_rc judge_without_mapping(struct lsping_respond_ctx *ctx)
{
	struct lsping_rc verdict = judge_premature_vpn(ctx);

	if (verdict.code)
		return verdict;
	return lsping_rc(lsping_downstream_return_code(ctx), lsping_arrival_depth(ctx->arrival));
}

static bool wants_validation(const struct lsping_respond_ctx *ctx)
{
	return (ctx->request.header.flags & LSPING_FLAG_VALIDATE) &&
	       !lsping_link_id_is_all_routers(&ctx->request_mapping->link);
}

struct lsping_rc lsping_transit_judge(struct lsping_respond_ctx *ctx)
{
	unsigned int depth = lsping_arrival_depth(ctx->arrival);
	unsigned int fec_depth;
	struct lsping_rc verdict;
	uint8_t failure = 0;
	bool upstream_unknown;
	uint8_t code;

	if (!ctx->request_mapping)
		return judge_without_mapping(ctx);

	fec_depth = lsping_tunnel_fec_depth(ctx);
	verdict = lsping_tunnel_judge_tail(ctx, fec_depth);
	if (verdict.code)
		return verdict;

	upstream_unknown = lsping_link_id_is_unknown(&ctx->request_mapping->link);
	if (upstream_unknown)
		lsping_upstream_report(ctx);
	if (wants_validation(ctx))
		failure = lsping_validate_transit(&ctx->validation, fec_depth, ctx->arrival->top);

	/* After a failure the next hops are another FEC's: list them, but with no FEC changes. */
	code = lsping_downstream_build(ctx, fec_depth, !failure);
	if (failure && code != LSPING_RC_NO_MPLS_FORWARDING)
		return lsping_rc(failure, fec_depth);
	if (upstream_unknown && code == LSPING_RC_SWITCHED)
		return lsping_rc(LSPING_RC_UPSTREAM_UNKNOWN, depth);
	/* RFC 8029 3.1: these two have no subcode. */
	return lsping_rc(code,
			 code == LSPING_RC_SEE_DDMAP || code == LSPING_RC_FEC_CHANGE ? 0 : depth);
}

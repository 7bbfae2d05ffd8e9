// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * RFC 8029 has no code for "the LSP is right, and its packets are dropped all the same". The
 * nearest is 9: the label is known, and nothing is forwarded. At an egress every label has been
 * popped by then, so the stack depth in its subcode is 0.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/db/lsping_drop.h"
#include "lib/responder/lsping_kernel_drop.h"

static bool is_success(uint8_t code)
{
	return code == LSPING_RC_EGRESS || code == LSPING_RC_SWITCHED ||
	       code == LSPING_RC_FEC_CHANGE || code == LSPING_RC_UPSTREAM_UNKNOWN ||
	       code == LSPING_RC_SEE_DDMAP || code == LSPING_RC_PREMATURE;
}

static bool ip_input_drops(const struct lsping_respond_ctx *ctx)
{
	const struct lsping_arrival *arrival = ctx->arrival;
	const struct lsping_fec_stack *fecs = &ctx->request.target;
	const struct lsping_payload payload = {
		.link = arrival->ip_link,
		.fec = lsping_fec_stack_at_depth(fecs, lsping_fec_stack_base_depth(fecs)),
		.family = lsping_respond_family(ctx),
		.source = &arrival->frame.source,
	};

	/* What comes on the associated channel never reaches IP. */
	return payload.link && !arrival->frame.ach &&
	       lsping_drop_after_pop(ctx->env->db, &payload) != LSPING_DROP_NONE;
}

struct lsping_rc lsping_kernel_drop_judge(struct lsping_respond_ctx *ctx, struct lsping_rc verdict)
{
	const struct lsping_arrival *arrival = ctx->arrival;
	const bool egress = arrival->disposition == LSPING_ARRIVAL_EGRESS;

	if (!is_success(verdict.code))
		return verdict;

	if (arrival->ambiguous_depth)
		verdict = lsping_rc(LSPING_RC_WRONG_LABEL,
				    MIN(arrival->ambiguous_depth, ctx->request.target.count));
	else if (arrival->blocked_depth)
		verdict = lsping_rc(LSPING_RC_NO_MPLS_FORWARDING,
				    egress ? 0 : arrival->blocked_depth);
	else if (egress && ip_input_drops(ctx))
		verdict = lsping_rc(LSPING_RC_NO_MPLS_FORWARDING, 0);
	else
		return verdict;

	ctx->reply.mapping_count = 0;
	ctx->reply.bundle_count = 0;
	return verdict;
}

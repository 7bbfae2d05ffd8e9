// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Answers an Explain TLV with this router's findings about the request's labels and FECs.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/responder/lsping_answer.h"
#include "lib/responder/lsping_tunnel.h"

/* Kept from the Downstream Mappings, which could fill a reply. A finding takes about 50 bytes. */
#define ROOM_KEPT 192

struct answer {
	struct lsping_respond_ctx *ctx;
	struct lsping_explain explain;
};

void lsping_answer_begin(struct lsping_respond_ctx *ctx)
{
	const struct lsping_raw_tlv *tlv =
		lsping_explain_find(&ctx->request, ctx->env->explain_type);

	if (!tlv || !lsping_explain_is_question(tlv))
		return;
	if (!ctx->env->audit) {
		lsping_respond_count(ctx, LSPING_RESPOND_EXPLAIN_REFUSED);
		return;
	}
	ctx->asked = true;
	ctx->limit -= ROOM_KEPT;
}

static void hide_unless_asked(const struct lsping_fec_stack *asked, struct lsping_fec *fec)
{
	for (unsigned int i = 0; i < asked->count; i++)
		if (lsping_fec_equal(&asked->fec[i], fec))
			return;
	lsping_fec_init(fec, LSPING_FEC_NONE, AF_UNSPEC);
}

/* With hide-fec, the requester learns of no FEC, route or label that it did not name itself. */
static void hide(const struct lsping_fec_stack *asked, struct lsping_finding *finding)
{
	hide_unless_asked(asked, &finding->fec);
	hide_unless_asked(asked, &finding->other_fec);
	finding->other_label = MPLS_INVALID_LABEL;
	memset(&finding->prefix, 0, sizeof(finding->prefix));
}

static bool add_finding(const struct lsping_finding *finding, const char *description, void *arg)
{
	struct answer *answer = arg;
	struct lsping_respond_ctx *ctx = answer->ctx;
	struct lsping_explain *explain = &answer->explain;

	ctx->answer_signallers |= lsping_fec_info(finding->fec.kind)->signallers |
				  lsping_fec_info(finding->other_fec.kind)->signallers;
	if (explain->count == LSPING_EXPLAIN_FINDINGS_MAX)
		return ++explain->omitted < UINT8_MAX;
	explain->findings[explain->count] = *finding;
	if (ctx->env->hide_fec)
		hide(&ctx->request.target, &explain->findings[explain->count]);
	explain->count++;
	return true;
}

/* The FECs down to that of the deciding label. Those beneath it are other routers' business. */
static void fecs_met(const struct lsping_respond_ctx *ctx, struct lsping_fec_stack *fecs)
{
	unsigned int depth = lsping_arrival_depth(ctx->arrival) ? lsping_tunnel_fec_depth(ctx) : 0;

	lsping_fec_stack_copy(fecs, &ctx->request.target);
	if (depth)
		fecs->count -= MIN(depth - 1, fecs->count);
}

static bool rejects_label(const struct lsping_respond_ctx *ctx)
{
	const uint8_t code = ctx->reply.header.return_code;

	return code == LSPING_RC_NO_MAPPING || code == LSPING_RC_WRONG_LABEL ||
	       (code == LSPING_RC_NO_LABEL_ENTRY &&
		ctx->arrival->disposition == LSPING_ARRIVAL_NO_ENTRY);
}

void lsping_answer_end(struct lsping_respond_ctx *ctx)
{
	const struct lsping_arrival *arrival = ctx->arrival;
	const struct lsping_label_stack *labels = &arrival->frame.labels;
	struct answer answer = { .ctx = ctx, .explain.status = LSPING_EXPLAIN_ANSWER };
	const size_t used = lsping_msg_length(&ctx->reply) + LSPING_TLV_HEADER_LEN;
	struct lsping_fec_stack fecs;
	const struct lsping_audit_scope scope = {
		.ifindex = arrival->ifindex,
		.family = lsping_respond_family(ctx),
		.labels = labels,
		.looked_up = MIN(arrival->top + 1, labels->count),
		.fecs = &fecs,
		.rejected = rejects_label(ctx),
	};
	size_t room;

	ctx->limit += ROOM_KEPT;
	ctx->answer_signallers = 0;
	fecs_met(ctx, &fecs);
	if (ctx->env->audit(ctx->env->db, &scope, add_finding, &answer) != LSPING_SOURCE_NONE)
		answer.explain = (struct lsping_explain){ .status = LSPING_EXPLAIN_LOADING };

	room = MIN(ctx->limit - MIN(used, ctx->limit), sizeof(ctx->answer));
	if (lsping_explain_add_answer(&ctx->reply, ctx->env->explain_type, &answer.explain,
				      ctx->answer, room))
		lsping_respond_count(ctx, LSPING_RESPOND_EXPLAINED);
	if (answer.explain.omitted || !ctx->reply.ignored.count)
		lsping_respond_count(ctx, LSPING_RESPOND_TRIMMED);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Works out where tunnels start and end, and where LSPs are stitched.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/responder/lsping_describe.h"
#include "lib/responder/lsping_tunnel.h"

/* RFC 8029 4.4 step 4: an implicit null has a FEC, but no place in the received stack. */
static unsigned int depth_among_nulls(const struct lsping_label_stack *expected,
				      unsigned int label_depth)
{
	unsigned int depth = 0;

	while (label_depth && depth < expected->count) {
		depth++;
		if (expected->entry[expected->count - depth].label != LSPING_LABEL_IMPLICIT_NULL)
			label_depth--;
	}
	return depth + label_depth;
}

/* If the mapping lists no labels, implicit nulls are unknown: find the FEC bound to the label. */
static unsigned int depth_by_binding(const struct lsping_respond_ctx *ctx,
				     unsigned int label_depth)
{
	const struct lsping_arrival *arrival = ctx->arrival;
	const struct lsping_fec_stack *fecs = &ctx->request.target;
	uint32_t label = arrival->frame.labels.entry[arrival->top].label;
	struct lsping_binding binding;

	if (fecs->count <= label_depth)
		return label_depth;

	for (unsigned int depth = label_depth; depth <= fecs->count; depth++)
		if (lsping_db_match(ctx->env->db, lsping_fec_stack_at_depth(fecs, depth), label,
				    &binding) == LSPING_MATCH_LABEL)
			return depth;
	return fecs->fec[0].kind == LSPING_FEC_NIL ? fecs->count : label_depth;
}

unsigned int lsping_tunnel_fec_depth(const struct lsping_respond_ctx *ctx)
{
	unsigned int label_depth = lsping_arrival_depth(ctx->arrival);

	if (!ctx->validation.expected)
		return depth_by_binding(ctx, label_depth);
	return depth_among_nulls(ctx->validation.expected, label_depth);
}

struct lsping_rc lsping_tunnel_judge_tail(const struct lsping_respond_ctx *ctx,
					  unsigned int fec_depth)
{
	const struct lsping_validation *validation = &ctx->validation;
	const struct lsping_fec *outermost = &validation->fecs->fec[0];
	unsigned int mapped_depth = validation->expected ? validation->expected->count : 0;
	struct lsping_rc verdict;

	/* RFC 6424 4.4: an initiator that uses DSMAPs would take code 3 for the LSP's end. */
	if (validation->fecs->count <= fec_depth || ctx->request.dsmap)
		return lsping_rc(LSPING_RC_NONE, 0);

	verdict = lsping_validate_tunnels(validation, fec_depth, ctx->arrival->top);

	/* A FEC with no label in the request's mapping may have ended upstream: no fault. */
	if (verdict.code != LSPING_RC_EGRESS)
		return verdict.subcode <= mapped_depth ? verdict : lsping_rc(LSPING_RC_NONE, 0);
	if (verdict.subcode < validation->fecs->count ||
	    (outermost->kind == LSPING_FEC_NIL && validation->fecs->count > mapped_depth))
		return lsping_rc(LSPING_RC_NONE, 0);

	/* RFC 8287 7.2: the end of a segment is reported as a Pop. */
	return lsping_fec_has(outermost, LSPING_TRAIT_SEGMENT) ? lsping_rc(LSPING_RC_NONE, 0)
							       : verdict;
}

static struct lsping_fec_change *add_change(struct lsping_mapping *mapping, uint8_t operation)
{
	struct lsping_fec_change *change = &mapping->change[mapping->change_count++];

	change->operation = operation;
	change->peer = (struct ipaddr){ .ipa_type = IPADDR_NONE };
	return change;
}

static void add_push(struct lsping_mapping *mapping, const struct lsping_out_label *out_label,
		     bool hide)
{
	struct lsping_fec_change *change = add_change(mapping, LSPING_FEC_PUSH);

	if (hide || !out_label->has_fec)
		lsping_fec_init_nil(&change->fec, 0);
	else
		change->fec = out_label->fec;
	if (!hide)
		change->peer = out_label->peer;
}

/* RFC 8029 3.2.15: a generic FEC is meant to survive a change of protocol. */
static bool generic_fec_continues(const struct lsping_fec *fec,
				  const struct lsping_out_label *bottom)
{
	struct prefix before, after;

	return fec->kind == LSPING_FEC_GENERIC && bottom->has_fec &&
	       lsping_fec_is_plain_prefix(&bottom->fec) && lsping_fec_get_prefix(fec, &before) &&
	       lsping_fec_get_prefix(&bottom->fec, &after) && prefix_same(&before, &after);
}

/* Whether the initiator must replace the FEC that the label came with. */
static bool replaces_fec(const struct lsping_respond_ctx *ctx, const struct lsping_fec *fec,
			 const struct lsping_downstream *downstream)
{
	const struct lsping_out_label *bottom =
		&downstream->out_labels[downstream->out_label_count - 1];

	if (!downstream->stitched || generic_fec_continues(fec, bottom))
		return false;

	/* RFC 8029 4.5.2: one Nil FEC for another, with as many labels as before, is no change. */
	return fec->kind != LSPING_FEC_NIL || (bottom->has_fec && !ctx->env->hide_fec) ||
	       downstream->out_label_count - lsping_first_reported_label(downstream) > 1;
}

bool lsping_tunnel_add_changes(const struct lsping_respond_ctx *ctx, unsigned int fec_depth,
			       const struct lsping_downstream *downstream,
			       struct lsping_mapping *mapping)
{
	const struct lsping_fec_stack *fecs = &ctx->request.target;
	unsigned int first = lsping_first_reported_label(downstream);
	unsigned int pops, pushes;
	bool replace;

	/* Inside a tunnel that the initiator was never told of, it could not apply a change. */
	if (fec_depth > fecs->count)
		return true;

	replace = replaces_fec(ctx, lsping_fec_stack_at_depth(fecs, fec_depth), downstream);
	pops = fecs->count - fec_depth + replace;
	pushes = downstream->out_label_count - first - !replace;
	if (pops + pushes > LSPING_MAX_FEC_CHANGES)
		return false;

	for (unsigned int i = 0; i < pops; i++)
		add_change(mapping, LSPING_FEC_POP)->fec = fecs->fec[i];
	/* The innermost first, so that the initiator's stack ends with the outermost on top. */
	while (pushes--)
		add_push(mapping, &downstream->out_labels[first + pushes], ctx->env->hide_fec);
	return true;
}

void lsping_tunnel_hide_protocols(const struct lsping_respond_ctx *ctx,
				  const struct lsping_downstream *downstream,
				  struct lsping_mapping *mapping)
{
	unsigned int pushed = downstream->out_label_count -
			      lsping_first_reported_label(downstream) - !downstream->stitched;

	if (!ctx->env->hide_fec)
		return;
	for (unsigned int i = 0; i < pushed; i++)
		mapping->labels.entry[i].protocol = LSPING_PROTO_UNKNOWN;
}

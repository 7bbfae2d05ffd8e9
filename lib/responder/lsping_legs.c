// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Lists a label's next hops in a reply, and shares a multipath set out among them.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/multipath/lsping_ecmp.h"
#include "lib/responder/lsping_bundle.h"
#include "lib/responder/lsping_describe.h"
#include "lib/responder/lsping_legs.h"
#include "lib/responder/lsping_tunnel.h"

/* Bytes of Multipath Information that are worth leaving next hops out for. */
#define LEAST_ROOM 96

struct legs {
	struct lsping_respond_ctx *ctx;
	unsigned int fec_depth;
	bool sound;
	bool shared; /* ctx->share is filled in */
	int own;     /* the next hop that the request would take, or -1 if all are dead */
	unsigned int count;
	bool dead[LSPING_HOPS_MAX];
};

static void find_legs(struct legs *legs, const struct lsping_arrival *arrival)
{
	struct lsping_ecmp_group group;

	legs->count = MIN(arrival->forwarding.count, LSPING_HOPS_MAX);
	for (unsigned int i = 0; i < legs->count; i++)
		legs->dead[i] = lsping_forwarding_is_dead(&arrival->forwarding, i);

	group = (struct lsping_ecmp_group){ legs->count, legs->dead };
	legs->own = lsping_ecmp_select(&group, lsping_ecmp_hash(&arrival->frame, arrival->top));
}

uint8_t lsping_legs_own_code(const struct lsping_respond_ctx *ctx)
{
	struct lsping_downstream downstream;
	struct legs legs;

	find_legs(&legs, ctx->arrival);
	if (legs.own < 0)
		return LSPING_RC_NO_MPLS_FORWARDING;
	lsping_forwarding_downstream(&ctx->arrival->forwarding, legs.own, &downstream);
	return downstream.unlabelled ? LSPING_RC_NO_MPLS_FORWARDING : LSPING_RC_SWITCHED;
}

/* The depth of the outermost Entropy FEC, or 0. */
static unsigned int entropy_depth(const struct lsping_fec_stack *fecs)
{
	for (unsigned int i = 0; i < fecs->count; i++)
		if (fecs->fec[i].kind == LSPING_FEC_ENTROPY)
			return fecs->count - i;
	return 0;
}

static void share_offer(struct legs *legs, size_t room)
{
	struct lsping_respond_ctx *ctx = legs->ctx;
	const struct lsping_arrival *arrival = ctx->arrival;
	unsigned int depth = entropy_depth(&ctx->request.target);
	struct lsping_split split = {
		.offer = &ctx->asked->multipath,
		.frame = &arrival->frame,
		.top = arrival->top,
		.group = { legs->count, legs->dead },
		.room = room,
	};

	if (!depth || depth > lsping_arrival_depth(arrival))
		depth = 1;
	split.varied = arrival->frame.labels.count - depth;
	lsping_ecmp_split(&split, ctx->share);
	legs->shared = true;
}

/* RFC 8012 8: only an initiator that knows of entropy labels is told that they decide. */
static bool reports_label_balancing(const struct lsping_respond_ctx *ctx)
{
	return !ctx->request.dsmap &&
	       (entropy_depth(&ctx->request.target) ||
		ctx->asked->multipath.type == LSPING_MP_ADDRESSES_AND_LABELS) &&
	       lsping_ecmp_is_label_based(&ctx->arrival->frame, ctx->arrival->top);
}

/* Continues the label stack with what lies under the switched label, implicit nulls included. */
static bool append_inner_labels(const struct legs *legs, struct lsping_label_stack *labels)
{
	const struct lsping_label_stack *inner = legs->ctx->check.expected;
	const struct lsping_arrival *arrival = legs->ctx->arrival;
	unsigned int depth = lsping_arrival_depth(arrival) - lsping_arrival_gal(arrival);
	unsigned int count, nulls = 0;

	if (inner && inner->count >= legs->fec_depth) {
		count = inner->count;
		depth = legs->fec_depth;
	} else {
		inner = &arrival->frame.labels;
		count = inner->count - lsping_arrival_gal(arrival);
		nulls = legs->fec_depth - depth;
	}
	if (labels->count + depth - 1 + nulls > LSPING_MAX_LABELS)
		return false;

	while (--depth)
		labels->entry[labels->count++] = inner->entry[count - depth];
	while (nulls--)
		labels->entry[labels->count++] = (struct lsping_label){
			.label = LSPING_LABEL_IMPLICIT_NULL,
		};
	return true;
}

static bool fill_mapping(const struct legs *legs, unsigned int index,
			 const struct lsping_downstream *downstream,
			 struct lsping_mapping *mapping)
{
	struct lsping_respond_ctx *ctx = legs->ctx;

	lsping_describe_downstream(mapping, downstream, lsping_respond_family(ctx));
	lsping_tunnel_hide_labels(ctx, downstream, mapping);
	if (!append_inner_labels(legs, &mapping->labels))
		return false;
	if (legs->sound && !ctx->request.dsmap && !downstream->unlabelled &&
	    !lsping_tunnel_add_changes(ctx, legs->fec_depth, downstream, mapping))
		return false;

	if (legs->shared)
		mapping->multipath = lsping_mpset_view(&ctx->share[index]);
	mapping->multipath.present = ctx->asked->multipath.present;
	if (reports_label_balancing(ctx))
		mapping->flags |= LSPING_DS_LABEL_BALANCED;

	if (downstream->unlabelled)
		mapping->return_code = LSPING_RC_NO_MPLS_FORWARDING;
	else
		mapping->return_code =
			mapping->change_count ? LSPING_RC_FEC_CHANGE : LSPING_RC_SWITCHED;
	mapping->return_subcode = mapping->change_count ? 0 : lsping_arrival_depth(ctx->arrival);
	return true;
}

static bool append_leg(const struct legs *legs, unsigned int index)
{
	struct lsping_respond_ctx *ctx = legs->ctx;
	struct lsping_mapping *mapping = lsping_msg_add_mapping(&ctx->reply);
	struct lsping_downstream downstream;

	lsping_forwarding_downstream(&ctx->arrival->forwarding, index, &downstream);
	return mapping && fill_mapping(legs, index, &downstream, mapping) &&
	       lsping_bundle_describe(ctx, &downstream, mapping);
}

static void clear_legs(struct lsping_respond_ctx *ctx)
{
	ctx->reply.mapping_count = 0;
	ctx->reply.bundle_count = 0;
	ctx->member_shares_used = 0;
}

/* Returns the bytes that are left over, or -1 if the next hops do not all fit. */
static ssize_t list_all(const struct legs *legs)
{
	struct lsping_respond_ctx *ctx = legs->ctx;

	clear_legs(ctx);
	for (unsigned int i = 0; i < legs->count; i++)
		if (!legs->dead[i] && !append_leg(legs, i))
			return -1;
	return MAX((ssize_t)ctx->limit - (ssize_t)lsping_msg_length(&ctx->reply), -1);
}

static bool append_if_room(const struct legs *legs, unsigned int index)
{
	struct lsping_msg *reply = &legs->ctx->reply;
	uint8_t mappings = reply->mapping_count;
	uint8_t bundles = reply->bundle_count;

	if (append_leg(legs, index) && lsping_msg_length(reply) <= legs->ctx->limit)
		return true;
	reply->mapping_count = mappings;
	reply->bundle_count = bundles;
	return false;
}

/* Lists the next hops that the initiator can reach with this reply, then others while they fit. */
static void list_some(const struct legs *legs)
{
	bool first[LSPING_HOPS_MAX];
	bool room = true;

	lsping_respond_count(legs->ctx, LSPING_RESPOND_TRIMMED);
	clear_legs(legs->ctx);

	for (unsigned int i = 0; i < legs->count; i++) {
		first[i] = legs->shared ? lsping_mpset_view(&legs->ctx->share[i]).length != 0
					: (int)i == legs->own;
		if (first[i] && room)
			room = append_if_room(legs, i);
	}
	for (unsigned int i = 0; i < legs->count && room; i++)
		if (!first[i] && !legs->dead[i])
			room = append_if_room(legs, i);
}

static void list_legs(struct legs *legs)
{
	ssize_t room = list_all(legs);

	if (!legs->ctx->asked->multipath.length) {
		if (room < 0)
			list_some(legs);
		return;
	}

	/* Padding, and sharing again among a bond's members, can make a split outgrow its room. */
	for (; room >= LEAST_ROOM; room /= 2) {
		share_offer(legs, room);
		if (list_all(legs) >= 0)
			return;
	}
	share_offer(legs, LEAST_ROOM);
	if (list_all(legs) < 0)
		list_some(legs);
}

/* RFC 8029 3.1 note 2, and 3.4: a mapping has a code of its own only under code 14. */
static uint8_t settle_codes(const struct legs *legs)
{
	struct lsping_msg *reply = &legs->ctx->reply;
	uint8_t code = reply->mapping[0].return_code;

	for (unsigned int i = 1; i < reply->mapping_count; i++)
		if (reply->mapping[i].return_code != code)
			code = LSPING_RC_SEE_DDMAP;
	if (code == LSPING_RC_SEE_DDMAP && legs->sound && !reply->dsmap)
		return code;

	for (unsigned int i = 0; i < reply->mapping_count; i++) {
		reply->mapping[i].return_code = 0;
		reply->mapping[i].return_subcode = 0;
	}
	if (code == LSPING_RC_SEE_DDMAP)
		return legs->sound ? lsping_legs_own_code(legs->ctx) : LSPING_RC_SWITCHED;
	return code;
}

uint8_t lsping_legs_describe(struct lsping_respond_ctx *ctx, unsigned int fec_depth, bool sound)
{
	struct legs legs;

	legs.ctx = ctx;
	legs.fec_depth = fec_depth;
	legs.sound = sound;
	legs.shared = false;
	find_legs(&legs, ctx->arrival);
	if (legs.own < 0)
		return LSPING_RC_NO_MPLS_FORWARDING;

	ctx->reply.dsmap = ctx->request.dsmap;
	list_legs(&legs);
	return ctx->reply.mapping_count ? settle_codes(&legs) : lsping_legs_own_code(ctx);
}

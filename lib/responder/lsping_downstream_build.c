// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Lists a label's next hops in a reply, and divides the request's multipath set among them.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/multipath/lsping_ecmp.h"
#include "lib/responder/lsping_bundle.h"
#include "lib/responder/lsping_describe.h"
#include "lib/responder/lsping_downstream_build.h"
#include "lib/responder/lsping_tunnel.h"

/* The least room for a reply's multipath sets, in bytes. Next hops are left out to make it. */
#define MULTIPATH_ROOM_MIN 96

struct builder {
	struct lsping_respond_ctx *ctx;
	unsigned int fec_depth;
	bool fec_valid;	 /* the FEC passed validation, or none was asked for */
	bool has_shares; /* ctx->share holds each next hop's part of the multipath set */
	int taken;	 /* the next hop that the request would take, or -1 if all are dead */
	unsigned int count;
	bool dead[LSPING_HOPS_MAX];
};

static void read_nexthops(struct builder *builder, const struct lsping_arrival *arrival)
{
	struct lsping_ecmp_group group;

	builder->count = MIN(arrival->forwarding.count, LSPING_HOPS_MAX);
	for (unsigned int i = 0; i < builder->count; i++)
		builder->dead[i] = lsping_forwarding_is_dead(&arrival->forwarding, i);

	group = (struct lsping_ecmp_group){ builder->count, builder->dead };
	builder->taken =
		lsping_ecmp_select(&group, lsping_ecmp_hash(&arrival->frame, arrival->top));
}

uint8_t lsping_downstream_return_code(const struct lsping_respond_ctx *ctx)
{
	struct lsping_downstream downstream;
	struct builder builder;

	read_nexthops(&builder, ctx->arrival);
	if (builder.taken < 0)
		return LSPING_RC_NO_MPLS_FORWARDING;
	lsping_forwarding_downstream(&ctx->arrival->forwarding, builder.taken, &downstream);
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

static void split_multipath(struct builder *builder, size_t room)
{
	struct lsping_respond_ctx *ctx = builder->ctx;
	const struct lsping_arrival *arrival = ctx->arrival;
	unsigned int depth = entropy_depth(&ctx->request.target);
	struct lsping_ecmp_query query = {
		.set = &ctx->request_mapping->multipath,
		.frame = &arrival->frame,
		.top = arrival->top,
		.group = { builder->count, builder->dead },
		.room = room,
	};

	if (!depth || depth > lsping_arrival_depth(arrival))
		depth = 1;
	query.label_index = arrival->frame.labels.count - lsping_arrival_gal(arrival) - depth;
	lsping_ecmp_split(&query, ctx->share);
	builder->has_shares = true;
}

/* RFC 8012 8: only an initiator that knows of entropy labels is sent the L flag. */
static bool reports_label_balancing(const struct lsping_respond_ctx *ctx)
{
	return !ctx->request.dsmap &&
	       (entropy_depth(&ctx->request.target) ||
		ctx->request_mapping->multipath.type == LSPING_MP_ADDRESSES_AND_LABELS) &&
	       lsping_ecmp_is_label_based(&ctx->arrival->frame, ctx->arrival->top);
}

/* Continues the label stack with what lies under the switched label, implicit nulls included. */
static bool append_inner_labels(const struct builder *builder, struct lsping_label_stack *labels)
{
	const struct lsping_label_stack *inner = builder->ctx->validation.expected;
	const struct lsping_arrival *arrival = builder->ctx->arrival;
	unsigned int depth = lsping_arrival_depth(arrival);
	unsigned int count, nulls = 0;

	if (inner && inner->count >= builder->fec_depth) {
		count = inner->count;
		depth = builder->fec_depth;
	} else {
		inner = &arrival->frame.labels;
		count = inner->count - lsping_arrival_gal(arrival);
		nulls = builder->fec_depth - depth;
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

static bool fill_mapping(const struct builder *builder, unsigned int index,
			 const struct lsping_downstream *downstream,
			 struct lsping_mapping *mapping)
{
	struct lsping_respond_ctx *ctx = builder->ctx;

	lsping_describe_downstream(ctx->env->db, mapping, downstream, lsping_respond_family(ctx));
	/* RFC 6426 2.1.1. Its interface numbers are the next router's, and are not known here. */
	if (ctx->request_mapping->link.type == LSPING_ADDR_NON_IP)
		mapping->link = (struct lsping_link_id){ .type = LSPING_ADDR_NON_IP };
	lsping_tunnel_hide_protocols(ctx, downstream, mapping);
	if (!append_inner_labels(builder, &mapping->labels))
		return false;
	if (builder->fec_valid && !ctx->request.dsmap && !downstream->unlabelled &&
	    !lsping_tunnel_add_changes(ctx, builder->fec_depth, downstream, mapping))
		return false;

	if (builder->has_shares)
		mapping->multipath = lsping_mpset_view(&ctx->share[index]);
	mapping->multipath.present = ctx->request_mapping->multipath.present;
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

static bool append_mapping(const struct builder *builder, unsigned int index)
{
	struct lsping_respond_ctx *ctx = builder->ctx;
	struct lsping_mapping *mapping = lsping_msg_add_mapping(&ctx->reply);
	struct lsping_downstream downstream;

	lsping_forwarding_downstream(&ctx->arrival->forwarding, index, &downstream);
	return mapping && fill_mapping(builder, index, &downstream, mapping) &&
	       lsping_bundle_describe(ctx, &downstream, mapping);
}

static void clear_mappings(struct lsping_respond_ctx *ctx)
{
	ctx->reply.mapping_count = 0;
	ctx->reply.bundle_count = 0;
	ctx->member_shares_used = 0;
}

/* Returns the bytes that are left over, or -1 if the next hops do not all fit. */
static ssize_t list_all(const struct builder *builder)
{
	struct lsping_respond_ctx *ctx = builder->ctx;

	clear_mappings(ctx);
	for (unsigned int i = 0; i < builder->count; i++)
		if (!builder->dead[i] && !append_mapping(builder, i))
			return -1;
	return MAX((ssize_t)ctx->limit - (ssize_t)lsping_msg_length(&ctx->reply), -1);
}

static bool append_if_room(const struct builder *builder, unsigned int index)
{
	struct lsping_msg *reply = &builder->ctx->reply;
	uint8_t mappings = reply->mapping_count;
	uint8_t bundles = reply->bundle_count;

	if (append_mapping(builder, index) && lsping_msg_length(reply) <= builder->ctx->limit)
		return true;
	reply->mapping_count = mappings;
	reply->bundle_count = bundles;
	return false;
}

/* Lists the next hops that the initiator can steer a probe to, then others while they fit. */
static void list_trimmed(const struct builder *builder)
{
	bool reachable[LSPING_HOPS_MAX];
	bool room = true;

	lsping_respond_count(builder->ctx, LSPING_RESPOND_TRIMMED);
	clear_mappings(builder->ctx);

	for (unsigned int i = 0; i < builder->count; i++) {
		reachable[i] = builder->has_shares
				       ? lsping_mpset_view(&builder->ctx->share[i]).length != 0
				       : (int)i == builder->taken;
		if (reachable[i] && room)
			room = append_if_room(builder, i);
	}
	for (unsigned int i = 0; i < builder->count && room; i++)
		if (!reachable[i] && !builder->dead[i])
			room = append_if_room(builder, i);
}

static void list_nexthops(struct builder *builder)
{
	ssize_t room = list_all(builder);

	if (!builder->ctx->request_mapping->multipath.length) {
		if (room < 0)
			list_trimmed(builder);
		return;
	}

	/* Padding, and dividing again among a bond's members, can make the sets outgrow room. */
	for (; room >= MULTIPATH_ROOM_MIN; room /= 2) {
		split_multipath(builder, room);
		if (list_all(builder) >= 0)
			return;
	}
	split_multipath(builder, MULTIPATH_ROOM_MIN);
	if (list_all(builder) < 0)
		list_trimmed(builder);
}

/* RFC 8029 3.1 note 2, and 3.4: a mapping has a code of its own only under code 14. */
static uint8_t choose_return_code(const struct builder *builder)
{
	struct lsping_msg *reply = &builder->ctx->reply;
	uint8_t code = reply->mapping[0].return_code;

	for (unsigned int i = 1; i < reply->mapping_count; i++)
		if (reply->mapping[i].return_code != code)
			code = LSPING_RC_SEE_DDMAP;
	if (code == LSPING_RC_SEE_DDMAP && builder->fec_valid && !reply->dsmap)
		return code;

	for (unsigned int i = 0; i < reply->mapping_count; i++) {
		reply->mapping[i].return_code = 0;
		reply->mapping[i].return_subcode = 0;
	}
	if (code == LSPING_RC_SEE_DDMAP)
		return builder->fec_valid ? lsping_downstream_return_code(builder->ctx)
					  : LSPING_RC_SWITCHED;
	return code;
}

uint8_t lsping_downstream_build(struct lsping_respond_ctx *ctx, unsigned int fec_depth,
				bool fec_valid)
{
	struct builder builder;

	builder.ctx = ctx;
	builder.fec_depth = fec_depth;
	builder.fec_valid = fec_valid;
	builder.has_shares = false;
	read_nexthops(&builder, ctx->arrival);
	if (builder.taken < 0)
		return LSPING_RC_NO_MPLS_FORWARDING;

	ctx->reply.dsmap = ctx->request.dsmap;
	list_nexthops(&builder);
	return ctx->reply.mapping_count ? choose_return_code(&builder)
					: lsping_downstream_return_code(ctx);
}

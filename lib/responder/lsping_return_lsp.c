// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds a return LSP and puts the reply on it.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/base/lsping_address.h"
#include "lib/responder/lsping_describe.h"
#include "lib/responder/lsping_push.h"
#include "lib/responder/lsping_return_ip.h"
#include "lib/responder/lsping_return_lsp.h"
#include "lib/db/lsping_service.h"

/* The most named LSPs that one request with the A flag makes us look at. */
#define ALTERNATIVES_MAX 256

struct return_lsp {
	struct lsping_forwarding forwarding;
	struct lsping_downstream downstream;
};

static const struct lsping_fec *base_fec(const struct lsping_fec_stack *fecs)
{
	return lsping_fec_stack_at_depth(fecs, lsping_fec_stack_base_depth(fecs));
}

static bool find_first_hop(struct return_lsp *lsp)
{
	for (size_t i = 0; i < lsp->forwarding.count; i++) {
		lsping_forwarding_downstream(&lsp->forwarding, i, &lsp->downstream);
		if (lsping_can_push_labels(&lsp->downstream))
			return true;
	}
	return false;
}

static bool find_lsp(struct return_lsp *lsp, const struct lsping_db *db,
		     const struct lsping_fec *fec)
{
	return fec && lsping_resolve_fec(db, fec, &lsp->forwarding) == LSPING_INGRESS_OK &&
	       find_first_hop(lsp);
}

/* RFC 7110 6: otherwise a request could aim our replies at somebody else. */
static bool ends_at_requester(const struct lsping_respond_ctx *ctx, const struct return_lsp *lsp)
{
	const struct lsping_binding *binding = &lsp->forwarding.binding;
	struct prefix requester = lsping_host_prefix(&ctx->arrival->frame.source);
	struct prefix end;

	if (lsp->forwarding.service &&
	    lsping_address_equal(&binding->peer, &ctx->arrival->frame.source))
		return true;

	return lsping_fec_destination(&binding->fec, &end) && end.family == requester.family &&
	       prefix_match(&end, &requester);
}

static bool is_permitted(const struct lsping_respond_ctx *ctx, const struct return_lsp *lsp)
{
	return ctx->env->any_return_path || ends_at_requester(ctx, lsp);
}

/* RFC 5085 5.1: use the request's VCCV channel type, or else TTL expiry, to stop at the far PE. */
static bool set_vccv_channel(const struct lsping_respond_ctx *ctx,
			     const struct lsping_forwarding *forwarding,
			     struct lsping_frame *frame)
{
	const struct lsping_arrival *arrival = ctx->arrival;
	struct lsping_label *bottom = &frame->labels.entry[frame->labels.count - 1];
	struct lsping_label service = *bottom;

	frame->ach = forwarding->control_word;
	if (arrival->service && arrival->alerted) {
		bottom->label = LSPING_LABEL_ROUTER_ALERT;
		return lsping_label_stack_append(&frame->labels, service);
	}
	if (!arrival->service || arrival->expired || !frame->ach)
		bottom->ttl = 1;
	return true;
}

/* RFC 6426 3.7: an LSP's control channel lies under the GAL. */
static bool add_associated_channel(struct lsping_frame *frame, uint8_t tc)
{
	struct lsping_label gal = { .label = LSPING_LABEL_GAL, .tc = tc, .ttl = 1 };

	frame->ach = true;
	return lsping_label_stack_append(&frame->labels, gal);
}

static void list_fecs(struct lsping_msg *reply, const struct return_lsp *lsp)
{
	const struct lsping_downstream *downstream = &lsp->downstream;
	struct lsping_reply_path *path = lsping_msg_add_reply_path(reply);

	for (size_t i = 0; i + 1 < downstream->out_label_count; i++)
		if (downstream->out_labels[i].has_fec && !downstream->out_labels[i].pipe)
			lsping_fec_stack_append(&path->fecs, &downstream->out_labels[i].fec);
	lsping_fec_stack_append(&path->fecs,
				&downstream->out_labels[downstream->out_label_count - 1].fec);
}

/* RFC 6426 3.3: a request with no IP header gets a reply with none. */
static void leave_out_ip(struct lsping_respond_ctx *ctx, const struct return_lsp *lsp)
{
	const struct lsping_binding *binding = &lsp->forwarding.binding;
	struct lsping_frame *frame = &ctx->packet.frame;

	frame->ach = frame->non_ip = true;
	lsping_msg_set_source_id(&ctx->reply,
				 binding->role == LSPING_ROLE_INGRESS ? &binding->fec : NULL,
				 &frame->source);
}

static bool use_lsp(struct lsping_respond_ctx *ctx, const struct return_lsp *lsp,
		    enum lsping_reply_mode mode)
{
	const struct lsping_msg *request = &ctx->request;
	struct lsping_frame *frame = &ctx->packet.frame;
	uint8_t tc = request->has_reply_tc ? request->reply_tc : 0;

	lsping_return_by_ip(ctx, LSPING_REPLY_UDP);
	if (IS_IPADDR_NONE(&frame->source) && !ctx->arrival->frame.non_ip)
		return false;
	lsping_push_labels(&ctx->packet, &lsp->downstream, tc);

	if (lsp->forwarding.service) {
		if (!frame->labels.count || !set_vccv_channel(ctx, &lsp->forwarding, frame))
			return false;
	}
	/* A pseudowire has a GAL only if its other end uses one (RFC 6423). */
	if (mode == LSPING_REPLY_CONTROL_CHANNEL &&
	    (!lsp->forwarding.service || lsping_arrival_gal(ctx->arrival)) &&
	    !add_associated_channel(frame, tc))
		return false;

	if (ctx->arrival->frame.non_ip) {
		leave_out_ip(ctx, lsp);
	} else if (mode != LSPING_REPLY_CONTROL_CHANNEL || !frame->ach) {
		/*
		 * RFC 7110 5.3: should the LSP break, nobody must route the reply. What follows a
		 * channel header is never routed, and goes to the requester (RFC 6426 3.2).
		 */
		frame->destination = ctx->arrival->frame.destination;
		frame->ip_ttl = 1;
	}

	ctx->reply.header.reply_mode = mode;
	if (mode == LSPING_REPLY_PATH || request->reply_path_count)
		list_fecs(&ctx->reply, lsp);
	return true;
}

static bool came_on_pseudowire(const struct lsping_arrival *arrival)
{
	return arrival->service && lsping_service_ends_pseudowire(&arrival->forwarding);
}

/* The reverse of the LSP whose label the request came with, whatever FEC it names; or NULL. */
static const struct lsping_fec *reverse_of_label(const struct lsping_respond_ctx *ctx)
{
	const struct lsping_forwarding *forwarding = &ctx->arrival->forwarding;

	return forwarding->has_binding
		       ? lsping_db_reverse_fec(ctx->env->db, &forwarding->binding.fec)
		       : NULL;
}

static const struct lsping_fec *reverse_of_target(const struct lsping_respond_ctx *ctx)
{
	const struct lsping_fec *fec = base_fec(&ctx->request.target);

	return fec ? lsping_db_reverse_fec(ctx->env->db, fec) : NULL;
}

const struct lsping_fec *lsping_return_reverse_fec(const struct lsping_respond_ctx *ctx)
{
	return came_on_pseudowire(ctx->arrival) ? reverse_of_label(ctx) : reverse_of_target(ctx);
}

/* With no IP header and no Source Identifier, only the label can show who sent the request. */
static bool may_use_reverse_of_target(const struct lsping_respond_ctx *ctx,
				      const struct return_lsp *lsp)
{
	if (IS_IPADDR_NONE(&ctx->arrival->frame.source))
		return !reverse_of_label(ctx);
	return is_permitted(ctx, lsp);
}

/*
 * A pseudowire or a control channel has two ends, so what came on it came from the other. But a
 * request may have strayed onto an LSP, and with a reply order it has a better way back.
 */
static bool may_use_reverse_of_label(const struct lsping_respond_ctx *ctx,
				     const struct return_lsp *lsp, enum lsping_reply_mode mode)
{
	return came_on_pseudowire(ctx->arrival) || ctx->arrival->frame.non_ip ||
	       (mode == LSPING_REPLY_CONTROL_CHANNEL && !ctx->request.has_reply_order) ||
	       is_permitted(ctx, lsp);
}

bool lsping_return_on_reverse(struct lsping_respond_ctx *ctx, enum lsping_reply_mode mode)
{
	const struct lsping_db *db = ctx->env->db;
	struct return_lsp lsp;

	if (!came_on_pseudowire(ctx->arrival) && find_lsp(&lsp, db, reverse_of_target(ctx)) &&
	    may_use_reverse_of_target(ctx, &lsp))
		return use_lsp(ctx, &lsp, mode);
	return find_lsp(&lsp, db, reverse_of_label(ctx)) &&
	       may_use_reverse_of_label(ctx, &lsp, mode) && use_lsp(ctx, &lsp, mode);
}

bool lsping_return_on_specified(struct lsping_respond_ctx *ctx,
				const struct lsping_fec_stack *fecs)
{
	struct return_lsp lsp;

	return find_lsp(&lsp, ctx->env->db, base_fec(fecs)) && is_permitted(ctx, &lsp) &&
	       use_lsp(ctx, &lsp, LSPING_REPLY_PATH);
}

struct search {
	struct lsping_respond_ctx *ctx;
	struct lsping_forwarding routed; /* the LSP of the route to the requester, if it has one */
	unsigned int tried;
	bool found;
};

static bool same_first_hop(const struct lsping_downstream *a, const struct lsping_downstream *b)
{
	if (a->ifindex != b->ifindex || ipaddr_cmp(&a->gateway, &b->gateway) ||
	    a->out_label_count != b->out_label_count)
		return false;
	for (size_t i = 0; i < a->out_label_count; i++)
		if (a->out_labels[i].label != b->out_labels[i].label)
			return false;
	return true;
}

static bool is_default_path(const struct search *search, const struct lsping_downstream *candidate)
{
	struct lsping_downstream routed;

	for (size_t i = 0; i < search->routed.count; i++) {
		lsping_forwarding_downstream(&search->routed, i, &routed);
		if (same_first_hop(&routed, candidate))
			return true;
	}
	return false;
}

static void try_alternative(const struct lsping_target *target, void *arg)
{
	struct search *search = arg;
	struct lsping_respond_ctx *ctx = search->ctx;
	struct return_lsp lsp;

	if (search->found || search->tried++ >= ALTERNATIVES_MAX)
		return;
	if (lsping_resolve_target(ctx->env->db, target, &lsp.forwarding) != LSPING_INGRESS_OK ||
	    lsp.forwarding.service || !ends_at_requester(ctx, &lsp) || !find_first_hop(&lsp) ||
	    is_default_path(search, &lsp.downstream))
		return;
	search->found = use_lsp(ctx, &lsp, LSPING_REPLY_PATH);
}

static uint32_t explicitly_routed_kinds(void)
{
	uint32_t kinds = 0;

	for (unsigned int kind = 0; kind < LSPING_FEC_KINDS; kind++)
		if (lsping_fec_info(kind)->traits & LSPING_TRAIT_EXPLICIT_ROUTE)
			kinds |= LSPING_FEC_BIT(kind);
	return kinds;
}

bool lsping_return_on_alternative(struct lsping_respond_ctx *ctx)
{
	/* In order of preference. */
	static const struct lsping_target_kind *const by_prefix[] = {
		&lsping_target_ldp,
		&lsping_target_sr,
		&lsping_target_bgp,
	};
	const struct lsping_db *db = ctx->env->db;
	struct search search = { .ctx = ctx };
	struct lsping_target target = {};

	if (lsping_resolve_address(db, &ctx->arrival->frame.source, &search.routed) !=
		    LSPING_INGRESS_OK ||
	    !search.routed.from_route)
		search.routed.count = 0;

	target.prefix = lsping_host_prefix(&ctx->arrival->frame.source);
	for (size_t i = 0; i < array_size(by_prefix); i++) {
		target.kind = by_prefix[i];
		try_alternative(&target, &search);
	}
	if (!search.found)
		lsping_db_target_walk(db, explicitly_routed_kinds(), try_alternative, &search);
	return search.found;
}

void lsping_return_bypass_lsp(struct lsping_respond_ctx *ctx)
{
	struct lsping_packet *packet = &ctx->packet;
	const struct lsping_frame *frame = &packet->frame;
	const struct lsping_downstream *hop;
	struct return_lsp lsp;

	if (IS_IPADDR_NONE(&frame->source) ||
	    lsping_resolve_address(ctx->env->db, &frame->destination, &lsp.forwarding) !=
		    LSPING_INGRESS_OK ||
	    !lsp.forwarding.from_route || !find_first_hop(&lsp))
		return;

	/* A neighbour inside a tunnel may have no route, and only the kernel can fragment. */
	hop = &lsp.downstream;
	if (hop->out_label_count > 1 || hop->out_labels[0].label == LSPING_LABEL_IMPLICIT_NULL ||
	    lsping_frame_header_length(frame) + frame->payload_length > hop->mtu)
		return;

	packet->routed = false;
	packet->ifindex = hop->ifindex;
	packet->gateway = hop->gateway;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Judges proxy requests, and builds the echo requests that they ask for.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/responder/lsping_describe.h"
#include "lib/responder/lsping_push.h"
#include "lib/responder/lsping_proxy.h"
#include "lib/db/lsping_service.h"

#define WANTS_MAPPINGS (LSPING_PROXY_WANT_DSMAP | LSPING_PROXY_WANT_DDMAP)
#define WANTS_REPLY    (WANTS_MAPPINGS | LSPING_PROXY_WANT_NEIGHBORS)

static bool is_authorized(const struct lsping_respond_ctx *ctx)
{
	const struct ipaddr *source = &ctx->arrival->frame.source;
	const struct lsping_msg *request = &ctx->request;

	/* Section 6: only if addressed to this router, from a source that it can reach. */
	if (!ctx->arrival->routed || !ctx->env->may_proxy_for(source) ||
	    !ctx->env->has_route(source))
		return false;

	/* Replies go to whoever asked, and to nobody else. */
	return !request->has_reply_to || lsping_address_equal(&request->reply_to, source);
}

static struct lsping_rc reject_parameters(struct lsping_respond_ctx *ctx)
{
	if (!ctx->reply.has_proxy) {
		ctx->reply.has_proxy = true;
		ctx->reply.proxy = ctx->request.proxy;
	}
	return lsping_rc(LSPING_RC_PROXY_PARAMETERS, 0);
}

static struct lsping_rc check_parameters(struct lsping_respond_ctx *ctx)
{
	const struct lsping_proxy_params *params = &ctx->request.proxy;

	if (!lsping_destination_is_loopback(&params->destination) ||
	    (params->proxy_flags & WANTS_MAPPINGS) == WANTS_MAPPINGS)
		return lsping_rc(LSPING_RC_MALFORMED, 0);
	if (!params->ttl || !params->source_port ||
	    ipaddr_family(&params->destination) != lsping_respond_family(ctx))
		return reject_parameters(ctx);
	return lsping_rc(LSPING_RC_NONE, 0);
}

static bool names_gateway(const struct lsping_link_id *link, const struct ipaddr *gateway)
{
	return lsping_address_equal(&link->address, gateway) ||
	       lsping_address_equal(&link->interface, gateway);
}

/* Gets a downstream of the proxied FEC, and says whether the request is for it. */
static bool get_selected(const struct lsping_respond_ctx *ctx, size_t index,
			 struct lsping_downstream *downstream)
{
	const struct lsping_proxy_params *params = &ctx->request.proxy;

	lsping_forwarding_downstream(&ctx->proxied, index, downstream);
	if (!lsping_can_push_labels(downstream))
		return false;
	for (unsigned int i = 0; i < params->nexthop_count; i++)
		if (names_gateway(&params->nexthop[i], &downstream->gateway))
			return true;
	return !params->nexthop_count;
}

static bool is_next_hop(const struct lsping_respond_ctx *ctx, const struct lsping_link_id *link)
{
	struct lsping_downstream downstream;

	for (size_t i = 0; i < ctx->proxied.count; i++)
		if (get_selected(ctx, i, &downstream) && names_gateway(link, &downstream.gateway))
			return true;
	return false;
}

/* If a Next Hop sub-TLV names none of ours, returns the parameters without it. */
static bool check_next_hops(struct lsping_respond_ctx *ctx)
{
	const struct lsping_proxy_params *wanted = &ctx->request.proxy;
	struct lsping_proxy_params *valid = &ctx->reply.proxy;

	*valid = *wanted;
	valid->nexthop_count = 0;
	for (unsigned int i = 0; i < wanted->nexthop_count; i++)
		if (is_next_hop(ctx, &wanted->nexthop[i]))
			valid->nexthop[valid->nexthop_count++] = wanted->nexthop[i];

	ctx->reply.has_proxy = valid->nexthop_count != wanted->nexthop_count;
	return !ctx->reply.has_proxy;
}

/* Section 3.2.2. Neighbour addresses are for multipoint FECs alone (5.1), so there are none. */
static void list_downstreams(struct lsping_respond_ctx *ctx)
{
	uint16_t flags = ctx->request.proxy.proxy_flags;
	struct lsping_msg *reply = &ctx->reply;
	struct lsping_downstream downstream;
	struct lsping_mapping *mapping;

	reply->dsmap = flags & LSPING_PROXY_WANT_DSMAP;
	for (size_t i = 0; i < ctx->proxied.count && (flags & WANTS_MAPPINGS); i++) {
		if (!get_selected(ctx, i, &downstream))
			continue;
		mapping = lsping_msg_add_mapping(reply);
		if (mapping)
			lsping_describe_downstream(ctx->env->db, mapping, &downstream,
						   lsping_respond_family(ctx));
		if (!mapping || lsping_msg_length(reply) > ctx->limit) {
			reply->mapping_count -= mapping != NULL;
			lsping_respond_count(ctx, LSPING_RESPOND_TRIMMED);
			return;
		}
	}
}

static struct lsping_rc find_lsp(struct lsping_respond_ctx *ctx)
{
	const struct lsping_fec_stack *fecs = &ctx->request.target;
	const struct lsping_fec *fec = &fecs->fec[0];

	/* Section 3.1 names the topmost FEC, but a service's own label comes only with its FEC. */
	if (fecs->count > 1 && lsping_fec_has(&fecs->fec[1], LSPING_TRAIT_SERVICE))
		fec = &fecs->fec[1];

	switch (lsping_resolve_fec(ctx->env->db, fec, &ctx->proxied)) {
	case LSPING_INGRESS_OK:
		return lsping_rc(LSPING_RC_NONE, 0);
	case LSPING_INGRESS_EGRESS:
		return lsping_rc(LSPING_RC_EGRESS, 0);
	case LSPING_INGRESS_UNKNOWN:
	case LSPING_INGRESS_NO_LABEL:
		return lsping_rc(LSPING_RC_NO_MAPPING, fecs->count);
	default:
		return lsping_rc(LSPING_RC_PROXY_NOT_SENT, 0);
	}
}

/* Section 3.2.4.1, and RFC 7737 4.3.1. The echo request is built in ctx->reply. */
static void copy_tlvs(struct lsping_msg *echo, const struct lsping_msg *request)
{
	lsping_fec_stack_copy(&echo->target, &request->target);
	echo->pad = request->pad;
	echo->has_vendor = request->has_vendor;
	echo->vendor = request->vendor;
	echo->has_reply_tos = request->has_reply_tos;
	echo->reply_tos = request->reply_tos;
	echo->has_reply_tc = request->has_reply_tc;
	echo->reply_tc = request->reply_tc;
	echo->has_reply_order = request->has_reply_order;
	echo->reply_order = request->reply_order;
	echo->ignored = request->ignored;
	echo->reply_path_count = request->reply_path_count;
	for (unsigned int i = 0; i < request->reply_path_count; i++)
		echo->reply_path[i] = request->reply_path[i];
}

static void build_echo(struct lsping_respond_ctx *ctx, const struct lsping_downstream *downstream)
{
	const struct lsping_msg *request = &ctx->request;
	size_t headers = lsping_frame_ip_udp_length(&ctx->packet.frame);
	struct lsping_msg *echo = &ctx->reply;

	lsping_msg_init(echo, LSPING_MSG_REQUEST);
	echo->header.flags = request->proxy.global_flags;
	echo->header.reply_mode = request->proxy.reply_mode;
	echo->header.handle = request->header.handle;
	echo->header.sequence = request->header.sequence;
	echo->header.sent = ctx->arrival->timestamp;
	copy_tlvs(echo, request);

	echo->dsmap = request->dsmap;
	for (unsigned int i = 0; i < request->mapping_count && !echo->mapping_count; i++)
		if (names_gateway(&request->mapping[i].link, &downstream->gateway) ||
		    lsping_link_id_is_all_routers(&request->mapping[i].link))
			*lsping_msg_add_mapping(echo) = request->mapping[i];

	if (request->proxy.payload_size) {
		echo->pad = (struct lsping_pad){ .action = LSPING_PAD_DROP };
		if (request->proxy.payload_size > headers)
			lsping_msg_pad_to(echo, request->proxy.payload_size - headers);
	}
}

/* Section 3.2.4.2: the TTL is for the FEC's own label, not for tunnels that carry it. */
static void set_ttls(const struct lsping_respond_ctx *ctx,
		     const struct lsping_downstream *downstream, struct lsping_label_stack *labels)
{
	const struct lsping_out_label *bottom =
		&downstream->out_labels[downstream->out_label_count - 1];
	unsigned int count = labels->count;

	if (count && ctx->proxied.service)
		labels->entry[--count].ttl = 1;
	else if (bottom->label == LSPING_LABEL_IMPLICIT_NULL)
		return;
	if (count)
		labels->entry[count - 1].ttl = ctx->request.proxy.ttl;
}

static void address_echo(struct lsping_respond_ctx *ctx,
			 const struct lsping_downstream *downstream)
{
	const struct lsping_proxy_params *params = &ctx->request.proxy;
	struct lsping_frame *frame = &ctx->packet.frame;

	ctx->packet.is_reply = false;
	lsping_push_labels(&ctx->packet, downstream, 0);
	set_ttls(ctx, downstream, &frame->labels);
	frame->ach = ctx->proxied.service && ctx->proxied.control_word;
	frame->router_alert = !ctx->env->no_router_alert;
	frame->ip_ttl = 1;
	frame->tos = params->proxy_flags & LSPING_PROXY_EXPLICIT_DSCP ? params->dscp << 2 : 0;
	frame->source = ctx->arrival->frame.source;
	frame->destination = params->destination;
	frame->source_port = params->source_port;
	frame->destination_port = LSPING_PORT;
}

/* Whether there is a next hop, and a request of the size that was asked for fits each. */
static bool can_send(const struct lsping_respond_ctx *ctx)
{
	size_t size = ctx->request.proxy.payload_size;
	struct lsping_downstream downstream;
	struct lsping_packet packet;
	bool any = false;

	for (size_t i = 0; i < ctx->proxied.count; i++) {
		if (!get_selected(ctx, i, &downstream))
			continue;
		lsping_push_labels(&packet, &downstream, 0);
		if (size + (size_t)packet.frame.labels.count * LSPING_LABEL_LEN >
		    MIN(downstream.mtu, LSPING_MESSAGE_MAX))
			return false;
		any = true;
	}
	return any;
}

struct lsping_rc lsping_proxy_judge(struct lsping_respond_ctx *ctx)
{
	struct lsping_rc verdict;

	if (!is_authorized(ctx)) {
		lsping_respond_count(ctx, LSPING_RESPOND_PROXY_DENIED);
		return lsping_rc(LSPING_RC_PROXY_UNAUTHORIZED, 0);
	}

	verdict = check_parameters(ctx);
	if (!verdict.code)
		verdict = find_lsp(ctx);
	if (verdict.code)
		return verdict;
	if (!check_next_hops(ctx))
		return reject_parameters(ctx);

	if (ctx->request.proxy.proxy_flags & WANTS_REPLY) {
		list_downstreams(ctx);
		return lsping_rc(LSPING_RC_PROXY_HAS_MAPPING, 0);
	}
	if (!can_send(ctx))
		return lsping_rc(LSPING_RC_PROXY_NOT_SENT, 0);

	ctx->outcome = LSPING_SEND_PROXIED;
	return lsping_rc(LSPING_RC_NONE, 0);
}

void lsping_proxy_send(struct lsping_respond_ctx *ctx,
		       void (*send)(const struct lsping_packet *packet))
{
	struct lsping_frame *frame = &ctx->packet.frame;
	struct lsping_downstream downstream;
	unsigned int sent = 0;

	for (size_t i = 0; i < ctx->proxied.count && sent < LSPING_MAX_PROXY_NEXTHOPS; i++) {
		if (!get_selected(ctx, i, &downstream))
			continue;
		address_echo(ctx, &downstream);
		build_echo(ctx, &downstream);

		frame->payload = ctx->message;
		frame->payload_length =
			lsping_msg_encode(&ctx->reply, ctx->message, sizeof(ctx->message));
		if (!frame->payload_length) {
			ctx->env->counters[LSPING_RESPOND_SEND_ERROR]++;
			continue;
		}
		ctx->env->counters[LSPING_RESPOND_PROXY_SENT]++;
		sent++;
		send(&ctx->packet);
	}
}

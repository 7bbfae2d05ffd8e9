// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The responder procedure from end to end: RFC 8029 sections 4.4 and 4.5.
 *
 * A request is decoded, its return path is chosen, and then its labels and FECs are validated.
 * The return path comes first because its TLVs decide how much room the reply has left.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/memory.h"

#include "lib/base/lsping_memory.h"
#include "lib/codec/lsping_tlv.h"
#include "lib/responder/lsping_answer.h"
#include "lib/responder/lsping_respond_ctx.h"
#include "lib/responder/lsping_kernel_drop.h"
#include "lib/responder/lsping_proxy.h"
#include "lib/responder/lsping_return.h"
#include "lib/responder/lsping_return_ip.h"
#include "lib/responder/lsping_return_lsp.h"
#include "lib/responder/lsping_transit.h"
#include "lib/responder/lsping_tunnel.h"
#include "lib/responder/lsping_upstream.h"

DEFINE_MTYPE_STATIC(LSPING, RESPOND_CTX, "Responder workspace");

_Static_assert(LSPING_RESPOND_COUNTERS <= 64, "pending_counters has 64 bits");

struct lsping_respond_ctx *lsping_respond_ctx_new(const struct lsping_respond_env *env)
{
	struct lsping_respond_ctx *ctx = XCALLOC(MTYPE_RESPOND_CTX, sizeof(*ctx));

	ctx->env = env;
	return ctx;
}

void lsping_respond_ctx_free(struct lsping_respond_ctx *ctx)
{
	XFREE(MTYPE_RESPOND_CTX, ctx);
}

bool lsping_respond_peek(const struct lsping_frame *frame, struct lsping_fec *fec)
{
	struct lsping_cursor in = lsping_cursor(frame->payload, frame->payload_length);
	struct lsping_decoder decoder = {};
	struct lsping_tlv stack, top;

	lsping_take(&in, LSPING_HEADER_LEN);
	return lsping_tlv_get(&in, &stack) && stack.type == LSPING_TLV_TARGET &&
	       lsping_tlv_get(&stack.value, &top) && lsping_fec_decode(&decoder, &top, fec);
}

bool lsping_respond_is_meant_for_us(const struct lsping_arrival *arrival,
				    const struct lsping_db *db)
{
	static struct lsping_msg request;
	const struct lsping_link_id *link = &request.mapping[0].link;

	return lsping_msg_decode(&request, arrival->frame.payload, arrival->frame.payload_length,
				 0) == LSPING_DECODE_OK &&
	       request.header.type == LSPING_MSG_REQUEST && request.mapping_count &&
	       !IS_IPADDR_NONE(&link->interface) &&
	       lsping_db_has_address(db, arrival->ifindex, &link->interface);
}

static void set_verdict(struct lsping_respond_ctx *ctx, struct lsping_rc verdict)
{
	ctx->reply.header.return_code = verdict.code;
	ctx->reply.header.return_subcode = verdict.subcode;
}

/* For a request of which only the header is usable, and for a proxy request. */
static void use_header_reply_mode(struct lsping_respond_ctx *ctx)
{
	uint8_t mode = ctx->request.header.reply_mode;

	if (mode == LSPING_REPLY_NONE)
		lsping_respond_drop(ctx, LSPING_RESPOND_NO_REPLY);
	else if (!ctx->arrival->frame.non_ip)
		lsping_return_by_ip(ctx, mode);
	else if (mode != LSPING_REPLY_CONTROL_CHANNEL || !lsping_return_on_reverse(ctx, mode))
		lsping_respond_drop(ctx, LSPING_RESPOND_NO_RETURN_PATH);
}

static void reply_malformed(struct lsping_respond_ctx *ctx, enum lsping_respond_counter reason)
{
	const struct lsping_header header = ctx->request.header;

	lsping_respond_count(ctx, reason);
	lsping_msg_init(&ctx->request, header.type);
	ctx->request.header = header;
	use_header_reply_mode(ctx);
	set_verdict(ctx, lsping_rc(LSPING_RC_MALFORMED, 0));
}

static void reply_not_understood(struct lsping_respond_ctx *ctx)
{
	struct lsping_msg *reply = &ctx->reply;

	lsping_respond_count(ctx, LSPING_RESPOND_NOT_UNDERSTOOD);
	set_verdict(ctx, lsping_rc(LSPING_RC_TLV_NOT_UNDERSTOOD, 0));
	reply->errored = ctx->request.not_understood;
	while (reply->errored.count && lsping_msg_length(reply) > ctx->limit) {
		lsping_respond_count(ctx, LSPING_RESPOND_TRIMMED);
		reply->errored.count--;
	}
}

/* If the tunnel that carried the label has ended at the wrong router, that is the fault. */
static struct lsping_rc judge_missing_label(struct lsping_respond_ctx *ctx)
{
	struct lsping_rc tail = {};

	if (lsping_upstream_verify(ctx) && ctx->validation.expected)
		tail = lsping_tunnel_judge_tail(ctx, lsping_tunnel_fec_depth(ctx));
	if (tail.code && tail.code != LSPING_RC_EGRESS)
		return tail;
	return lsping_rc(LSPING_RC_NO_LABEL_ENTRY, lsping_arrival_depth(ctx->arrival));
}

/* Steps 3 to 6. */
static struct lsping_rc judge_labels(struct lsping_respond_ctx *ctx)
{
	const struct lsping_arrival *arrival = ctx->arrival;
	unsigned int depth = lsping_arrival_depth(arrival);

	/* An interface that takes no labels has an entry for none. */
	if (arrival->disposition == LSPING_ARRIVAL_EXPIRED_MPLS_OFF) {
		lsping_upstream_report(ctx);
		return lsping_rc(LSPING_RC_NO_LABEL_ENTRY, depth);
	}
	if (arrival->disposition == LSPING_ARRIVAL_NO_ENTRY)
		return judge_missing_label(ctx);

	if (!lsping_upstream_verify(ctx)) {
		lsping_upstream_report(ctx);
		return lsping_rc(LSPING_RC_DOWNSTREAM_MISMATCH,
				 arrival->disposition == LSPING_ARRIVAL_TRANSIT ? depth : 0);
	}
	if (arrival->disposition == LSPING_ARRIVAL_TRANSIT)
		return lsping_transit_judge(ctx);
	return lsping_validate_egress(&ctx->validation);
}

static void judge_echo(struct lsping_respond_ctx *ctx)
{
	const struct lsping_msg *request = &ctx->request;

	ctx->request_mapping = request->mapping_count ? request->mapping : NULL;
	ctx->validation = (struct lsping_validation){
		.db = ctx->env->db,
		.ifindex = ctx->arrival->ifindex,
		.fecs = &request->target,
		.labels = &ctx->arrival->frame.labels,
	};

	/* RFC 8611 3.2. */
	ctx->reply.has_capability = request->has_capability;
	ctx->reply.capability = LSPING_CAP_DOWNSTREAM_LAG | LSPING_CAP_UPSTREAM_LAG;
	if (ctx->request_mapping && (ctx->request_mapping->flags & LSPING_DS_WANT_INCOMING))
		lsping_upstream_report(ctx);

	set_verdict(ctx, lsping_kernel_drop_judge(ctx, judge_labels(ctx)));
}

/* RFC 8029 section 3, the T flag. A request with no label has no TTL to be above 1. */
static bool t_flag_forbids_reply(const struct lsping_respond_ctx *ctx)
{
	return (ctx->request.header.flags & LSPING_FLAG_TTL_EXPIRED) &&
	       ctx->arrival->frame.labels.count && !ctx->arrival->expired;
}

/* False, with the reason counted, for a message that is dropped unanswered. */
static bool accept_request(struct lsping_respond_ctx *ctx, enum lsping_decode_status status)
{
	uint8_t type = ctx->request.header.type;

	if (status == LSPING_DECODE_RUNT)
		lsping_respond_drop(ctx, LSPING_RESPOND_RUNT);
	else if (type != LSPING_MSG_REQUEST &&
		 (type != LSPING_MSG_PROXY_REQUEST || ctx->arrival->frame.non_ip))
		lsping_respond_drop(ctx, LSPING_RESPOND_NOT_REQUEST);
	else if (type == LSPING_MSG_REQUEST && ctx->arrival->routed)
		lsping_respond_drop(ctx, LSPING_RESPOND_ROUTED);
	else if (type == LSPING_MSG_REQUEST && t_flag_forbids_reply(ctx))
		lsping_respond_drop(ctx, LSPING_RESPOND_TTL_FLAG);
	else
		ctx->outcome = LSPING_SEND_REPLY;
	return ctx->outcome == LSPING_SEND_REPLY;
}

/* RFC 8012 8: a multipath set of type 10 must have addresses. */
static bool multipath_is_valid(const struct lsping_msg *request)
{
	const struct lsping_multipath *set = &request->mapping[0].multipath;

	if (!request->mapping_count)
		return true;
	return lsping_mp_well_formed(set) && (set->type != LSPING_MP_ADDRESSES_AND_LABELS ||
					      lsping_mp_section(set, false).length);
}

/* Each of the next two returns whether the verdict depends on the database. */
static bool serve_echo(struct lsping_respond_ctx *ctx, enum lsping_decode_status status)
{
	if (!multipath_is_valid(&ctx->request) || !lsping_return_choose(ctx)) {
		reply_malformed(ctx, LSPING_RESPOND_MALFORMED);
		return false;
	}
	if (ctx->outcome == LSPING_SEND_NOTHING)
		return false;
	if (status == LSPING_DECODE_NOT_UNDERSTOOD) {
		reply_not_understood(ctx);
		return false;
	}
	if (ctx->request.ignored.count)
		lsping_answer_begin(ctx);
	judge_echo(ctx);
	if (ctx->asked)
		lsping_answer_end(ctx);
	return true;
}

static bool serve_proxy(struct lsping_respond_ctx *ctx, enum lsping_decode_status status)
{
	uint8_t code = 0;

	if (status == LSPING_DECODE_NOT_UNDERSTOOD) {
		reply_not_understood(ctx);
	} else {
		set_verdict(ctx, lsping_proxy_judge(ctx));
		code = ctx->reply.header.return_code;
	}
	if (ctx->outcome == LSPING_SEND_PROXIED)
		return true;

	/* Pad, Reply TOS and Reply Mode Order (RFC 7737 4.3.2) are meant for the echo request. */
	ctx->request.pad.length = 0;
	ctx->request.has_reply_tos = false;
	use_header_reply_mode(ctx);
	return code && code != LSPING_RC_PROXY_UNAUTHORIZED && code != LSPING_RC_MALFORMED;
}

/* Whether fresher bindings could turn this return code into a success. */
static bool is_negative(const struct lsping_respond_ctx *ctx)
{
	const struct lsping_header *reply = &ctx->reply.header;

	switch (reply->return_code) {
	case LSPING_RC_NO_MAPPING:
	case LSPING_RC_WRONG_LABEL:
	case LSPING_RC_NO_PROTOCOL:
	case LSPING_RC_PREMATURE:
	case LSPING_RC_SEE_DDMAP:
	case LSPING_RC_PROXY_NOT_SENT:
	case LSPING_RC_WRONG_INTERFACE:
		return true;
	case LSPING_RC_NO_MPLS_FORWARDING:
		/* With no depth, the cause is in the kernel. */
		return reply->return_subcode != 0;
	case LSPING_RC_NO_LABEL_ENTRY:
		/* The label may be a pseudowire's, which only the control plane knows. */
		return ctx->arrival->disposition == LSPING_ARRIVAL_NO_ENTRY;
	default:
		return false;
	}
}

static struct lsping_verdict_basis verdict_basis(const struct lsping_respond_ctx *ctx)
{
	const struct lsping_arrival *arrival = ctx->arrival;
	bool bound = (arrival->disposition == LSPING_ARRIVAL_TRANSIT || arrival->service) &&
		     arrival->forwarding.has_binding;

	return (struct lsping_verdict_basis){
		.fecs = &ctx->request.target,
		.label_fec = bound ? &arrival->forwarding.binding.fec : NULL,
		.explains = ctx->asked,
		.finding_signallers = ctx->asked ? ctx->answer_signallers : 0,
		.negative = is_negative(ctx),
	};
}

struct lsping_verdict_basis lsping_respond_judge(struct lsping_respond_ctx *ctx,
						 const struct lsping_arrival *arrival)
{
	const struct lsping_frame *frame = &arrival->frame;
	struct lsping_msg *request = &ctx->request;
	enum lsping_decode_status status;
	bool used_db = false;

	ctx->arrival = arrival;
	ctx->pending_counters = 0;
	ctx->asked = false;
	if (frame->non_ip)
		lsping_respond_count(ctx, LSPING_RESPOND_NON_IP);
	ctx->limit = MIN(MAX(ctx->env->reply_size, frame->payload_length), LSPING_MESSAGE_MAX);

	status = lsping_msg_decode(request, frame->payload, frame->payload_length, 0);
	if (!accept_request(ctx, status))
		return (struct lsping_verdict_basis){};

	lsping_msg_init_reply(&ctx->reply, &request->header);
	ctx->reply.header.received = arrival->timestamp;

	if (status == LSPING_DECODE_MALFORMED)
		reply_malformed(ctx, LSPING_RESPOND_MALFORMED);
	else if (status > LSPING_DECODE_MALFORMED)
		reply_malformed(ctx, LSPING_RESPOND_OVER_LIMIT);
	else if (request->header.type == LSPING_MSG_PROXY_REQUEST)
		used_db = serve_proxy(ctx, status);
	else
		used_db = serve_echo(ctx, status);

	return used_db ? verdict_basis(ctx) : (struct lsping_verdict_basis){};
}

/* RFC 8029 3.5. The copy is cut short where the rest of the reply needs the room. */
static void copy_pad(struct lsping_respond_ctx *ctx)
{
	const struct lsping_pad *pad = &ctx->request.pad;
	struct lsping_msg *reply = &ctx->reply;

	if (!pad->length || pad->action != LSPING_PAD_COPY)
		return;
	reply->pad = *pad;
	if (lsping_msg_length(reply) <= ctx->limit)
		return;
	lsping_respond_count(ctx, LSPING_RESPOND_TRIMMED);
	lsping_msg_pad_to(reply, ctx->limit);
}

static void send_reply(struct lsping_respond_ctx *ctx,
		       void (*send)(const struct lsping_packet *packet))
{
	struct lsping_packet *packet = &ctx->packet;
	struct lsping_msg *reply = &ctx->reply;

	copy_pad(ctx);
	packet->return_code = reply->header.return_code;
	packet->frame.payload = ctx->message;
	packet->frame.payload_length = lsping_msg_encode(reply, ctx->message, ctx->limit);
	if (!packet->frame.payload_length) {
		lsping_respond_count(ctx, LSPING_RESPOND_SEND_ERROR);
		return;
	}
	if (packet->frame.router_alert)
		lsping_return_bypass_lsp(ctx);
	ctx->env->counters[LSPING_RESPOND_REPLIES]++;
	send(packet);
}

void lsping_respond_send(struct lsping_respond_ctx *ctx,
			 void (*send)(const struct lsping_packet *packet))
{
	if (ctx->outcome == LSPING_SEND_REPLY)
		send_reply(ctx, send);
	else if (ctx->outcome == LSPING_SEND_PROXIED)
		lsping_proxy_send(ctx, send);

	for (; ctx->pending_counters; ctx->pending_counters &= ctx->pending_counters - 1)
		ctx->env->counters[__builtin_ctzll(ctx->pending_counters)]++;
	ctx->outcome = LSPING_SEND_NOTHING;
}

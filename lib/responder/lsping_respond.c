// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The responder procedure from end to end: RFC 8029 sections 4.4 and 4.5.
 *
 * A request is decoded, its way back is chosen, and then it is judged by where the walk down its
 * labels stopped. The way back comes first because it decides how much room the reply has left.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/memory.h"

#include "lib/base/lsping_memory.h"
#include "lib/codec/lsping_tlv.h"
#include "lib/responder/lsping_exchange.h"
#include "lib/responder/lsping_proxy.h"
#include "lib/responder/lsping_return.h"
#include "lib/responder/lsping_return_lsp.h"
#include "lib/responder/lsping_transit.h"
#include "lib/responder/lsping_tunnel.h"
#include "lib/responder/lsping_upstream.h"

DEFINE_MTYPE_STATIC(LSPING, EXCHANGE, "Responder workspace");

_Static_assert(LSPING_RESPOND_COUNTERS <= 64, "a counter is noted as one bit of 64");

struct lsping_exchange *lsping_exchange_new(const struct lsping_respond_env *env)
{
	struct lsping_exchange *exchange = XCALLOC(MTYPE_EXCHANGE, sizeof(*exchange));

	exchange->env = env;
	return exchange;
}

void lsping_exchange_free(struct lsping_exchange *exchange)
{
	XFREE(MTYPE_EXCHANGE, exchange);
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

static void set_verdict(struct lsping_exchange *exchange, struct lsping_rc verdict)
{
	exchange->reply.header.return_code = verdict.code;
	exchange->reply.header.return_subcode = verdict.subcode;
}

/* For a request of which only the header can be believed, and for a proxy request. */
static void return_by_header(struct lsping_exchange *exchange)
{
	uint8_t mode = exchange->request.header.reply_mode;

	if (mode == LSPING_REPLY_NONE)
		lsping_exchange_drop(exchange, LSPING_RESPOND_NO_REPLY);
	else
		lsping_return_by_ip(exchange, mode);
}

static void refuse_malformed(struct lsping_exchange *exchange, enum lsping_respond_counter reason)
{
	lsping_exchange_note(exchange, reason);
	exchange->request.has_reply_tos = false;
	exchange->request.pad.length = 0;
	return_by_header(exchange);
	set_verdict(exchange, lsping_rc(LSPING_RC_MALFORMED, 0));
}

static void refuse_not_understood(struct lsping_exchange *exchange)
{
	struct lsping_msg *reply = &exchange->reply;

	lsping_exchange_note(exchange, LSPING_RESPOND_NOT_UNDERSTOOD);
	set_verdict(exchange, lsping_rc(LSPING_RC_TLV_NOT_UNDERSTOOD, 0));
	reply->errored = exchange->request.not_understood;
	while (reply->errored.count && lsping_msg_length(reply) > exchange->limit) {
		lsping_exchange_note(exchange, LSPING_RESPOND_TRIMMED);
		reply->errored.count--;
	}
}

/* If the tunnel that carried the label has ended at the wrong router, that is the fault. */
static struct lsping_rc judge_missing_label(struct lsping_exchange *exchange)
{
	struct lsping_rc tail = {};

	if (lsping_upstream_verify(exchange) && exchange->check.expected)
		tail = lsping_tunnel_tail(exchange, lsping_tunnel_fec_depth(exchange));
	if (tail.code && tail.code != LSPING_RC_EGRESS)
		return tail;
	return lsping_rc(LSPING_RC_NO_LABEL_ENTRY, lsping_arrival_depth(exchange->arrival));
}

/* Steps 3 to 6. */
static struct lsping_rc judge_labels(struct lsping_exchange *exchange)
{
	const struct lsping_arrival *arrival = exchange->arrival;
	unsigned int depth = lsping_arrival_depth(arrival);

	/* Depth 0 tells this from a missing label: none was looked up. */
	if (arrival->fate == LSPING_FATE_INPUT_OFF) {
		lsping_upstream_report(exchange);
		return lsping_rc(LSPING_RC_NO_LABEL_ENTRY, 0);
	}
	if (arrival->fate == LSPING_FATE_NO_ENTRY)
		return judge_missing_label(exchange);

	if (!lsping_upstream_verify(exchange)) {
		lsping_upstream_report(exchange);
		return lsping_rc(LSPING_RC_DOWNSTREAM_MISMATCH,
				 arrival->fate == LSPING_FATE_SWITCHED ? depth : 0);
	}
	if (arrival->fate == LSPING_FATE_SWITCHED)
		return lsping_transit_judge(exchange);
	return lsping_validate_egress(&exchange->check);
}

static void judge_echo(struct lsping_exchange *exchange)
{
	const struct lsping_msg *request = &exchange->request;

	exchange->asked = request->mapping_count ? request->mapping : NULL;
	exchange->check = (struct lsping_validation){
		.db = exchange->env->db,
		.ifindex = exchange->arrival->ifindex,
		.fecs = &request->target,
		.labels = &exchange->arrival->frame.labels,
	};

	/* RFC 8611 3.2. */
	exchange->reply.has_capability = request->has_capability;
	exchange->reply.capability = LSPING_CAP_DOWNSTREAM_LAG | LSPING_CAP_UPSTREAM_LAG;
	if (exchange->asked && (exchange->asked->flags & LSPING_DS_WANT_INCOMING))
		lsping_upstream_report(exchange);

	set_verdict(exchange, judge_labels(exchange));
}

/* RFC 8029 section 3, the T flag. A request with no label has no TTL to be above 1. */
static bool awaits_expiry(const struct lsping_exchange *exchange)
{
	return (exchange->request.header.flags & LSPING_FLAG_TTL_EXPIRED) &&
	       exchange->arrival->frame.labels.count && !exchange->arrival->expired;
}

/* Whether this is a message that the responder takes up at all. */
static bool admit(struct lsping_exchange *exchange, enum lsping_decode_status status)
{
	uint8_t type = exchange->request.header.type;

	if (status == LSPING_DECODE_RUNT)
		lsping_exchange_drop(exchange, LSPING_RESPOND_RUNT);
	else if (type != LSPING_MSG_REQUEST && type != LSPING_MSG_PROXY_REQUEST)
		lsping_exchange_drop(exchange, LSPING_RESPOND_NOT_REQUEST);
	else if (type == LSPING_MSG_REQUEST && exchange->arrival->routed)
		lsping_exchange_drop(exchange, LSPING_RESPOND_ROUTED);
	else if (type == LSPING_MSG_REQUEST && awaits_expiry(exchange))
		lsping_exchange_drop(exchange, LSPING_RESPOND_TTL_FLAG);
	else
		exchange->outcome = LSPING_SEND_REPLY;
	return exchange->outcome == LSPING_SEND_REPLY;
}

/* RFC 8012 8: a set of type 10 must have addresses. */
static bool offer_is_valid(const struct lsping_msg *request)
{
	const struct lsping_multipath *offer = &request->mapping[0].multipath;

	if (!request->mapping_count)
		return true;
	return lsping_mp_well_formed(offer) && (offer->type != LSPING_MP_ADDRESSES_AND_LABELS ||
						lsping_mp_section(offer, false).length);
}

/* Each of the next two returns whether the tables were looked at. */
static bool serve_echo(struct lsping_exchange *exchange, enum lsping_decode_status status)
{
	if (!offer_is_valid(&exchange->request) || !lsping_return_choose(exchange)) {
		refuse_malformed(exchange, LSPING_RESPOND_MALFORMED);
		return false;
	}
	if (exchange->outcome == LSPING_SEND_NOTHING)
		return false;
	if (status == LSPING_DECODE_NOT_UNDERSTOOD) {
		refuse_not_understood(exchange);
		return false;
	}
	judge_echo(exchange);
	return true;
}

static bool serve_proxy(struct lsping_exchange *exchange, enum lsping_decode_status status)
{
	uint8_t code = 0;

	if (status == LSPING_DECODE_NOT_UNDERSTOOD) {
		refuse_not_understood(exchange);
	} else {
		set_verdict(exchange, lsping_proxy_judge(exchange));
		code = exchange->reply.header.return_code;
	}
	if (exchange->outcome == LSPING_SEND_PROXIED)
		return true;

	/* Pad, Reply TOS and Reply Mode Order (RFC 7737 4.3.2) are meant for the echo request. */
	exchange->request.pad.length = 0;
	exchange->request.has_reply_tos = false;
	return_by_header(exchange);
	return code && code != LSPING_RC_PROXY_UNAUTHORIZED && code != LSPING_RC_MALFORMED;
}

static bool is_negative(const struct lsping_header *reply)
{
	switch (reply->return_code) {
	case LSPING_RC_NO_MAPPING:
	case LSPING_RC_NO_MPLS_FORWARDING:
	case LSPING_RC_WRONG_LABEL:
	case LSPING_RC_NO_PROTOCOL:
	case LSPING_RC_PREMATURE:
	case LSPING_RC_SEE_DDMAP:
	case LSPING_RC_PROXY_NOT_SENT:
	case LSPING_RC_WRONG_INTERFACE:
		return true;
	case LSPING_RC_NO_LABEL_ENTRY:
		/* It may be a pseudowire's label, which only the control plane knows. */
		return reply->return_subcode != 0;
	default:
		return false;
	}
}

static struct lsping_grounds grounds_of(const struct lsping_exchange *exchange)
{
	const struct lsping_arrival *arrival = exchange->arrival;
	bool bound = (arrival->fate == LSPING_FATE_SWITCHED || arrival->service) &&
		     arrival->forwarding.has_binding;

	return (struct lsping_grounds){
		.fecs = &exchange->request.target,
		.label_fec = bound ? &arrival->forwarding.binding.fec : NULL,
		.negative = is_negative(&exchange->reply.header),
	};
}

struct lsping_grounds lsping_respond_judge(struct lsping_exchange *exchange,
					   const struct lsping_arrival *arrival)
{
	const struct lsping_frame *frame = &arrival->frame;
	struct lsping_msg *request = &exchange->request;
	enum lsping_decode_status status;
	bool grounded = false;

	exchange->arrival = arrival;
	exchange->notes = 0;
	exchange->limit =
		MIN(MAX(exchange->env->reply_size, frame->payload_length), LSPING_MESSAGE_MAX);

	status = lsping_msg_decode(request, frame->payload, frame->payload_length, 0);
	if (!admit(exchange, status))
		return (struct lsping_grounds){};

	lsping_msg_init_reply(&exchange->reply, &request->header);
	exchange->reply.header.received = arrival->timestamp;

	if (status == LSPING_DECODE_MALFORMED)
		refuse_malformed(exchange, LSPING_RESPOND_MALFORMED);
	else if (status > LSPING_DECODE_MALFORMED)
		refuse_malformed(exchange, LSPING_RESPOND_OVER_LIMIT);
	else if (request->header.type == LSPING_MSG_PROXY_REQUEST)
		grounded = serve_proxy(exchange, status);
	else
		grounded = serve_echo(exchange, status);

	return grounded ? grounds_of(exchange) : (struct lsping_grounds){};
}

/* RFC 8029 3.5. The copy is cut short where the rest of the reply needs the room. */
static void copy_pad(struct lsping_exchange *exchange)
{
	const struct lsping_pad *pad = &exchange->request.pad;
	struct lsping_msg *reply = &exchange->reply;

	if (!pad->length || pad->action != LSPING_PAD_COPY)
		return;
	reply->pad = *pad;
	if (lsping_msg_length(reply) <= exchange->limit)
		return;
	lsping_exchange_note(exchange, LSPING_RESPOND_TRIMMED);
	lsping_msg_pad_to(reply, exchange->limit);
}

static void send_reply(struct lsping_exchange *exchange,
		       void (*send)(const struct lsping_packet *packet))
{
	struct lsping_packet *packet = &exchange->packet;
	struct lsping_msg *reply = &exchange->reply;

	copy_pad(exchange);
	packet->return_code = reply->header.return_code;
	packet->frame.payload = exchange->message;
	packet->frame.payload_length =
		lsping_msg_encode(reply, exchange->message, exchange->limit);
	if (!packet->frame.payload_length) {
		lsping_exchange_note(exchange, LSPING_RESPOND_SEND_ERROR);
		return;
	}
	if (packet->frame.router_alert)
		lsping_return_off_lsp(exchange);
	exchange->env->counters[LSPING_RESPOND_REPLIES]++;
	send(packet);
}

void lsping_respond_send(struct lsping_exchange *exchange,
			 void (*send)(const struct lsping_packet *packet))
{
	if (exchange->outcome == LSPING_SEND_REPLY)
		send_reply(exchange, send);
	else if (exchange->outcome == LSPING_SEND_PROXIED)
		lsping_proxy_send(exchange, send);

	for (; exchange->notes; exchange->notes &= exchange->notes - 1)
		exchange->env->counters[__builtin_ctzll(exchange->notes)]++;
	exchange->outcome = LSPING_SEND_NOTHING;
}

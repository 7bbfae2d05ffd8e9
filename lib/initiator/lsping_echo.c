// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Building a request (RFC 8029 section 4.3, RFC 7555 section 3.1).
 */
#include <zebra.h>

#include "lib/codec/lsping_explain.h"
#include "lib/initiator/lsping_downstream_read.h"
#include "lib/initiator/lsping_echo.h"

/* A TLV header and the action octet. */
#define PAD_TLV_MIN (LSPING_TLV_HEADER_LEN + 1)

#define DSCP_SHIFT 2

static struct lsping_link_id link_of(const struct lsping_hop_downstream *downstream, int family)
{
	if (IS_IPADDR_NONE(&downstream->address))
		return lsping_link_id_unknown(family);
	if (IS_IPADDR_NONE(&downstream->interface_address))
		return lsping_link_id_unnumbered(&downstream->address,
						 downstream->interface_index);
	return lsping_link_id_numbered(&downstream->address, &downstream->interface_address);
}

static void add_mapping(struct lsping_msg *msg, const struct lsping_echo *echo)
{
	struct lsping_mapping *mapping = lsping_msg_add_mapping(msg);
	const struct lsping_hop_downstream *via = echo->via;
	int family = ipaddr_family(&echo->destination);

	msg->dsmap = echo->dsmap;
	msg->has_capability = echo->ask_lag;
	msg->capability = 0;
	mapping->flags = LSPING_DS_WANT_INCOMING | (echo->ask_lag ? LSPING_DS_LAG : 0);
	mapping->multipath = echo->offer;
	if (!via) {
		/*
		 * RFC 8029 4.8: the ALLROUTERS address tells the receiver not to check the
		 * mapping.
		 */
		mapping->link = lsping_link_id_all_routers(family);
		return;
	}

	mapping->mtu = via->mtu;
	mapping->link = echo->address_only ? lsping_link_id_numbered(&via->address, &via->address)
					   : link_of(via, family);
	for (unsigned int i = 0; i < via->label_count; i++)
		lsping_label_stack_append(
			&mapping->labels,
			(struct lsping_label){ .label = via->labels[i].label,
					       .protocol = via->labels[i].protocol });
	/* RFC 8611 4.3. */
	mapping->has_remote_index = echo->ask_lag && via->remote_member;
	mapping->remote_index = via->remote_member;
}

/* RFC 6426 2.1.1 and 2.2.2. */
static void adapt_to_non_ip(const struct lsping_result *result, struct lsping_msg *msg)
{
	lsping_msg_set_source_id(msg, &result->fec, &result->source);
	if (!msg->mapping_count)
		return;
	msg->mapping[0].link = (struct lsping_link_id){ .type = LSPING_ADDR_NON_IP };
	msg->mapping[0].multipath = (struct lsping_multipath){};
}

/* The echo request, without padding. */
static struct lsping_msg *fill_message(const struct lsping_initiator *initiator,
				       const struct lsping_echo *echo)
{
	const struct lsping_request *request = &initiator->result.request;
	struct lsping_msg *msg = &initiator->host->request;

	lsping_msg_init(msg, LSPING_MSG_REQUEST);
	msg->header.flags = (echo->validate ? LSPING_FLAG_VALIDATE : 0) |
			    (request->validate_reverse ? LSPING_FLAG_REVERSE : 0);
	msg->header.handle = initiator->handle;
	msg->header.sent = initiator->clock.timestamp;
	for (unsigned int i = 0; i < echo->fec_count; i++)
		lsping_fec_stack_append(&msg->target, &echo->fecs[i]);
	if (echo->with_mapping)
		add_mapping(msg, echo);
	if (request->non_ip)
		adapt_to_non_ip(&initiator->result, msg);
	if (echo->question)
		lsping_explain_add_question(msg, request->explain_type);

	msg->has_reply_tos = request->reply_dscp != LSPING_UNSET;
	msg->reply_tos = (uint32_t)request->reply_dscp << DSCP_SHIFT;
	msg->has_reply_tc = request->reply_tc != LSPING_UNSET;
	msg->reply_tc = request->reply_tc;
	lsping_return_path_request(&initiator->return_plan, echo->fallback, msg);
	return msg;
}

/* A reply to another port may be hashed onto another path, and filters often let 3503 through. */
static uint16_t reply_port(const struct lsping_initiator *initiator,
			   const struct lsping_echo *echo)
{
	return echo->fallback == LSPING_FALLBACK_PORT ? LSPING_PORT : initiator->host->port;
}

static struct lsping_msg *fill_bare_message(const struct lsping_initiator *initiator,
					    const struct lsping_echo *echo)
{
	bool proxy = echo->form == LSPING_ECHO_BARE_PROXY;
	bool alert = echo->fallback ? echo->fallback == LSPING_FALLBACK_ROUTER_ALERT
				    : initiator->return_plan.mode == LSPING_REPLY_UDP_ALERT;
	struct lsping_msg *msg = &initiator->host->request;
	struct lsping_fec nil;

	lsping_msg_init(msg, proxy ? LSPING_MSG_PROXY_REQUEST : LSPING_MSG_REQUEST);
	msg->header.reply_mode = alert ? LSPING_REPLY_UDP_ALERT : LSPING_REPLY_UDP;
	msg->header.handle = initiator->handle;
	msg->header.sent = initiator->clock.timestamp;
	lsping_fec_init_nil(&nil, 0);
	lsping_fec_stack_append(&msg->target, &nil);
	msg->has_proxy = proxy;
	msg->proxy = (struct lsping_proxy_params){
		.reply_mode = LSPING_REPLY_NONE,
		.ttl = 1,
		.source_port = reply_port(initiator, echo),
		.destination = echo->destination,
	};
	/* RFC 8029 3.5: unlike the run's own padding, this is never copied into the reply. */
	msg->pad.action = LSPING_PAD_DROP;
	msg->pad.fill = NULL;
	msg->pad.fill_length = 0;
	return msg;
}

static void fill_frame(const struct lsping_initiator *initiator, const struct lsping_echo *echo,
		       struct lsping_frame *frame)
{
	const struct lsping_request *request = &initiator->result.request;
	const struct lsping_hop_downstream *downstream =
		echo->first_hop && !echo->unlabelled ? echo->first_hop->downstream : NULL;
	unsigned int depth = downstream ? lsping_hop_downstream_wire_labels(downstream) : 0;

	*frame = (struct lsping_frame){
		.ach = initiator->first_hops.ach && !echo->unlabelled,
		.router_alert = !request->no_router_alert,
		.ip_ttl = 1,
		.source = echo->source ? *echo->source : initiator->result.source,
		.destination = echo->destination,
		.source_port = reply_port(initiator, echo),
		.destination_port = LSPING_PORT,
	};
	for (unsigned int i = 0; depth; i++)
		if (downstream->labels[i].label != LSPING_LABEL_IMPLICIT_NULL)
			lsping_label_stack_append(&frame->labels,
						  (struct lsping_label){
							  .label = downstream->labels[i].label,
							  .tc = request->exp,
							  .ttl = echo->ttl[--depth],
						  });
	if (!request->non_ip || !downstream)
		return;

	/* RFC 6426 3.7. A pseudowire has its channel header without the GAL. */
	if (!frame->ach)
		lsping_label_stack_append(&frame->labels,
					  (struct lsping_label){ .label = LSPING_LABEL_GAL,
								 .tc = request->exp,
								 .ttl = 1 });
	frame->ach = frame->non_ip = true;
}

/*
 * `length` is what to pad the message to. If it is 0, the Pad TLV is added only for the sake of a
 * pad pattern or the Copy action, and is as short as it can be.
 */
static void add_pad(struct lsping_msg *msg, const struct lsping_request *request, size_t length)
{
	msg->pad.action = request->pad_copy ? LSPING_PAD_COPY : LSPING_PAD_DROP;
	msg->pad.fill = request->pad_length ? request->pad_pattern : NULL;
	msg->pad.fill_length = request->pad_length;
	if (length)
		lsping_msg_pad_to(msg, length);
	else if (request->pad_copy || request->pad_length)
		msg->pad.length = roundup(1 + request->pad_length, 4);
}

/* The proxy pads with zeros if it is told a size, and else copies our Pad TLV. */
static void make_proxy_request(const struct lsping_initiator *initiator,
			       const struct lsping_echo *echo, struct lsping_msg *msg)
{
	const struct lsping_request *request = &initiator->result.request;
	struct lsping_proxy_params *params = &msg->proxy;

	*params = (struct lsping_proxy_params){
		.reply_mode = msg->header.reply_mode,
		.ttl = request->ttl,
		.source_port = reply_port(initiator, echo),
		.global_flags = msg->header.flags,
		.destination = echo->destination,
	};
	if (!request->pad_copy && !request->pad_length) {
		params->payload_size = echo->size;
		msg->pad.length = 0;
	}
	if (!IS_IPADDR_NONE(&request->nexthop))
		params->nexthop[params->nexthop_count++] = (struct lsping_link_id){
			.type = IS_IPADDR_V4(&request->nexthop) ? LSPING_ADDR_IPV4_ADJACENCY
								: LSPING_ADDR_IPV6_ADJACENCY,
			.address = request->nexthop,
		};
	msg->has_proxy = true;
	msg->header.type = LSPING_MSG_PROXY_REQUEST;
	msg->header.flags = 0;
	/* RFC 7737 4.3: the proxy's own answer should come by IP. */
	msg->header.reply_mode = LSPING_REPLY_UDP;
}

bool lsping_echo_build(struct lsping_initiator *initiator, const struct lsping_echo *echo,
		       struct lsping_probe *probe, struct lsping_outgoing *outgoing)
{
	bool full = echo->form == LSPING_ECHO_FULL;
	struct lsping_msg *msg =
		full ? fill_message(initiator, echo) : fill_bare_message(initiator, echo);
	uint8_t *buf = initiator->host->frame;
	size_t size = sizeof(initiator->host->frame);
	struct lsping_frame frame;
	size_t headers, offset, padded;

	fill_frame(initiator, echo, &frame);
	headers = lsping_frame_ip_udp_length(&frame);
	msg->header.sequence = probe->sequence;
	padded = echo->size > headers ? echo->size - headers : 0;
	if (full)
		add_pad(msg, &initiator->result.request, padded);
	else if (padded)
		lsping_msg_pad_to(msg, padded);
	*outgoing = (struct lsping_outgoing){ .handle = initiator->handle,
					      .sequence = probe->sequence,
					      .bytes = buf };

	if (!echo->first_hop || echo->routed_to) {
		probe->size = headers + lsping_msg_length(msg);
		if (full)
			make_proxy_request(initiator, echo, msg);
		outgoing->proxy = full ? &initiator->result.request.proxy : echo->routed_to;
		outgoing->source = &initiator->result.source;
		outgoing->length = lsping_msg_encode(msg, buf, size);
		return outgoing->length > 0;
	}

	offset = lsping_frame_header_length(&frame);
	frame.payload = buf + offset;
	frame.payload_length = lsping_msg_encode(msg, buf + offset, size - offset);
	probe->size = headers + frame.payload_length;
	outgoing->length = lsping_frame_build(&frame, buf, size);
	outgoing->ethertype = lsping_frame_ethertype(&frame);
	outgoing->ifindex = echo->first_hop->ifindex;
	outgoing->member = (ifindex_t)echo->first_hop->downstream->member_index;
	outgoing->gateway = echo->first_hop->downstream->address;
	return frame.payload_length && outgoing->length;
}

void lsping_echo_set_service_ttl(struct lsping_echo *echo, uint8_t ttl)
{
	if (!echo->first_hop || !echo->first_hop->service_depth)
		return;
	echo->service_ttl = ttl;
	echo->ttl[echo->first_hop->service_depth - 1] = ttl;
}

void lsping_echo_init_ping(const struct lsping_initiator *initiator,
			   const struct lsping_first_hop *first_hop, struct lsping_echo *echo)
{
	const struct lsping_request *request = &initiator->result.request;

	/* Any router may answer a ping, so its mapping cannot say what that router will see. */
	*echo = (struct lsping_echo){
		.first_hop = first_hop,
		.destination = initiator->result.destination,
		.fecs = first_hop ? first_hop->fecs : &initiator->result.fec,
		.fec_count = first_hop ? first_hop->fec_count : 1,
		.validate = request->validate_fec,
		.with_mapping = request->mapping != LSPING_ASK_DEFAULT,
		.dsmap = request->mapping == LSPING_ASK_DSMAP,
	};
	/* Linux does not hand a popped label's TTL down, so every label gets it. */
	memset(echo->ttl, (int)request->ttl, sizeof(echo->ttl));
	lsping_echo_set_service_ttl(echo, initiator->first_hops.service_ttl);
}

const struct lsping_first_hop *lsping_echo_ping_first_hop(const struct lsping_initiator *initiator)
{
	if (!initiator->first_hops.link_count)
		return NULL;
	return lsping_first_hops_select(&initiator->first_hops,
					lsping_destination_number(&initiator->result.destination));
}

uint32_t lsping_echo_min_padded_size(struct lsping_initiator *initiator)
{
	struct lsping_frame frame;
	struct lsping_echo echo;

	lsping_echo_init_ping(initiator, lsping_echo_ping_first_hop(initiator), &echo);
	fill_frame(initiator, &echo, &frame);
	return lsping_frame_ip_udp_length(&frame) +
	       lsping_msg_length(fill_message(initiator, &echo)) + PAD_TLV_MIN;
}

bool lsping_echo_check_size(struct lsping_initiator *initiator, struct lsping_failure *why)
{
	const struct lsping_request *request = &initiator->result.request;
	uint32_t size = request->size;
	uint32_t least;

	if (request->type == LSPING_RUN_SWEEP)
		size = request->sweep_max;
	else if (!size || request->type != LSPING_RUN_PING)
		return true;

	least = lsping_echo_min_padded_size(initiator);
	if (size >= least || (request->type == LSPING_RUN_PING && size == least - PAD_TLV_MIN))
		return true;
	return lsping_fail(
		why,
		"Size %u is too small: this request takes %u bytes, and at least %u with padding",
		size, least - PAD_TLV_MIN, least);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Labels, channel header, IP and UDP around an echo message. */
#include <zebra.h>

#include "lib/checksum.h"

#include "lib/base/lsping_cursor.h"
#include "lib/codec/lsping_frame.h"
#include "lib/codec/lsping_tlv.h"

#define IPV4_HEADER_LEN	     20
#define IPV6_HEADER_LEN	     40
#define UDP_HEADER_LEN	     8
#define IPV4_CHECKSUM_OFFSET 10
#define UDP_CHECKSUM_OFFSET  6

#define IPV4_DONT_FRAGMENT 0x4000
#define IPV4_FRAGMENT_BITS 0x3fff

/* RFC 4385 5: the first nibble, version 0, and the PPP protocol number of what follows. */
#define ACH_LEN	  4
#define ACH_START 0x10
#define ACH_IPV4  0x0021
#define ACH_IPV6  0x0057

/* RFC 6426 2.2.1: a global ID, then a node ID. */
#define SOURCE_ID_LEN 8

#define IPV4_OPTION_END	    0
#define IPV4_OPTION_NOP	    1
#define IPV4_OPTION_ALERT   148
#define IPV6_OPTION_PAD1    0
#define IPV6_OPTION_PADN    1
#define IPV6_OPTION_ALERT   5
#define IPV6_ALERT_MPLS_OAM 69 /* RFC 7506 */

static const uint8_t ipv4_alert[] = { IPV4_OPTION_ALERT, 4, 0, 0 };
static const uint8_t ipv6_alert[] = {
	IPPROTO_UDP, 0, IPV6_OPTION_ALERT, 2, 0, IPV6_ALERT_MPLS_OAM, IPV6_OPTION_PADN, 0,
};

/* In host order. Zero over a datagram that holds a right checksum. */
static uint16_t udp_checksum(const struct lsping_frame *frame, const uint8_t *udp, size_t length)
{
	if (IS_IPADDR_V6(&frame->source)) {
		const struct ipv6_ph pseudo_header = {
			.src = frame->source.ipaddr_v6,
			.dst = frame->destination.ipaddr_v6,
			.ulpl = htonl(length),
			.next_hdr = IPPROTO_UDP,
		};

		return ntohs(in_cksum_with_ph6(&pseudo_header, udp, length));
	}

	const struct ipv4_ph pseudo_header = {
		.src = frame->source.ipaddr_v4,
		.dst = frame->destination.ipaddr_v4,
		.proto = IPPROTO_UDP,
		.len = htons(length),
	};

	return ntohs(in_cksum_with_ph4(&pseudo_header, udp, length));
}

static enum lsping_frame_status parse_labels(struct lsping_cursor *in,
					     struct lsping_label_stack *labels)
{
	uint32_t word;

	do {
		word = lsping_get32(in);
		if (in->overrun)
			return LSPING_FRAME_MALFORMED;
		if (!lsping_label_stack_append(labels,
					       lsping_label_unpack(word, LSPING_LABELS_WITH_TTL)))
			return LSPING_FRAME_TOO_MANY_LABELS;
	} while (!(word & LSPING_LABEL_BOTTOM));
	return LSPING_FRAME_OK;
}

/* Only its first nibble identifies what is under the labels. Returns its ethertype, or 0. */
static uint16_t parse_label_payload(struct lsping_cursor *in, struct lsping_frame *frame)
{
	struct lsping_cursor ahead = *in;
	uint8_t first = lsping_get8(&ahead);
	uint16_t channel;

	if (first >> 4 == 4)
		return LSPING_ETHERTYPE_IPV4;
	if (first >> 4 == 6)
		return LSPING_ETHERTYPE_IPV6;
	if (first != ACH_START)
		return 0;

	frame->ach = true;
	lsping_take(in, 2);
	channel = lsping_get16(in);
	frame->non_ip = channel == LSPING_CHANNEL_NON_IP;
	if (channel == ACH_IPV4)
		return LSPING_ETHERTYPE_IPV4;
	return channel == ACH_IPV6 ? LSPING_ETHERTYPE_IPV6 : 0;
}

static bool parse_ipv4_options(struct lsping_cursor in, struct lsping_frame *frame)
{
	frame->ip_options = in.left > 0;
	while (in.left) {
		uint8_t type = lsping_get8(&in), length;

		if (type == IPV4_OPTION_END)
			break;
		if (type == IPV4_OPTION_NOP)
			continue;
		length = lsping_get8(&in);
		if (length < 2)
			return false;
		lsping_take(&in, length - 2);
		frame->router_alert |= type == IPV4_OPTION_ALERT;
	}
	return !in.overrun;
}

/* Keeps length bytes of in, dropping link-layer padding. False if there are fewer. */
static bool trim(struct lsping_cursor *in, size_t length, unsigned int options)
{
	if (length > in->left)
		return options & LSPING_FRAME_QUOTED;
	in->left = length;
	return true;
}

static enum lsping_frame_status parse_ipv4(struct lsping_cursor *in, struct lsping_frame *frame,
					   unsigned int options)
{
	const uint8_t *header = in->next;
	uint8_t first = lsping_get8(in), protocol;
	size_t header_length = (size_t)(first & 0x0f) * 4;
	uint16_t total_length, fragment;
	struct lsping_cursor ip_options;

	frame->tos = lsping_get8(in);
	total_length = lsping_get16(in);
	lsping_take(in, 2);
	fragment = lsping_get16(in);
	frame->ip_ttl = lsping_get8(in);
	protocol = lsping_get8(in);
	lsping_take(in, 2);
	lsping_get_ipaddr(in, &frame->source, AF_INET);
	lsping_get_ipaddr(in, &frame->destination, AF_INET);
	if (first >> 4 != 4 || header_length < IPV4_HEADER_LEN || total_length < header_length)
		return LSPING_FRAME_MALFORMED;
	ip_options = lsping_get_cursor(in, header_length - IPV4_HEADER_LEN);
	if (in->overrun)
		return LSPING_FRAME_MALFORMED;
	if (protocol != IPPROTO_UDP || (fragment & IPV4_FRAGMENT_BITS))
		return LSPING_FRAME_NOT_UDP;
	if (!parse_ipv4_options(ip_options, frame) ||
	    !trim(in, total_length - header_length, options))
		return LSPING_FRAME_MALFORMED;
	if (!(options & LSPING_FRAME_QUOTED) && in_cksum(header, header_length))
		return LSPING_FRAME_BAD_CHECKSUM;
	return LSPING_FRAME_OK;
}

/* Any Router Alert value will do: routers from before RFC 7506 send others. */
static bool parse_hop_by_hop(struct lsping_cursor *in, struct lsping_frame *frame,
			     uint8_t *next_header)
{
	struct lsping_cursor list;

	*next_header = lsping_get8(in);
	list = lsping_get_cursor(in, (size_t)lsping_get8(in) * 8 + 6);
	frame->ip_options = true;
	while (list.left) {
		uint8_t type = lsping_get8(&list);

		if (type != IPV6_OPTION_PAD1)
			lsping_take(&list, lsping_get8(&list));
		frame->router_alert |= type == IPV6_OPTION_ALERT;
	}
	return !list.overrun;
}

static enum lsping_frame_status parse_ipv6(struct lsping_cursor *in, struct lsping_frame *frame,
					   unsigned int options)
{
	uint32_t first = lsping_get32(in);
	uint16_t payload_length = lsping_get16(in);
	uint8_t next_header = lsping_get8(in);

	frame->tos = first >> 20;
	frame->ip_ttl = lsping_get8(in);
	lsping_get_ipaddr(in, &frame->source, AF_INET6);
	lsping_get_ipaddr(in, &frame->destination, AF_INET6);
	if (in->overrun || first >> 28 != 6 || !trim(in, payload_length, options))
		return LSPING_FRAME_MALFORMED;
	if (next_header == IPPROTO_HOPOPTS && !parse_hop_by_hop(in, frame, &next_header))
		return LSPING_FRAME_MALFORMED;
	return next_header == IPPROTO_UDP ? LSPING_FRAME_OK : LSPING_FRAME_NOT_UDP;
}

static enum lsping_frame_status parse_udp(struct lsping_cursor *in, struct lsping_frame *frame,
					  unsigned int options)
{
	const uint8_t *udp = in->next;
	uint16_t length, checksum;

	frame->source_port = lsping_get16(in);
	frame->destination_port = lsping_get16(in);
	length = lsping_get16(in);
	checksum = lsping_get16(in);
	if (in->overrun || length < UDP_HEADER_LEN || !trim(in, length - UDP_HEADER_LEN, options))
		return LSPING_FRAME_MALFORMED;
	frame->payload = in->next;
	frame->payload_length = in->left;

	if (options & (LSPING_FRAME_TRUST_CHECKSUM | LSPING_FRAME_QUOTED))
		return LSPING_FRAME_OK;
	/* The checksum is optional in IPv4 only. */
	if (checksum == 0)
		return IS_IPADDR_V4(&frame->source) ? LSPING_FRAME_OK : LSPING_FRAME_BAD_CHECKSUM;
	return udp_checksum(frame, udp, length) ? LSPING_FRAME_BAD_CHECKSUM : LSPING_FRAME_OK;
}

static void parse_non_ip(struct lsping_cursor in, struct lsping_frame *frame)
{
	struct lsping_tlv tlv;

	/* Nothing gives the length, but only a message with no TLV is short enough to be padded.
	 */
	if (in.left < LSPING_HEADER_LEN + 2 * LSPING_TLV_HEADER_LEN)
		in.left = MIN(in.left, LSPING_HEADER_LEN);
	frame->payload = in.next;
	frame->payload_length = in.left;

	lsping_take(&in, LSPING_HEADER_LEN);
	for (unsigned int i = 0; i < LSPING_MAX_TLVS && lsping_tlv_get(&in, &tlv); i++) {
		if (tlv.type == LSPING_TLV_SOURCE_ID && tlv.value.left == SOURCE_ID_LEN) {
			lsping_get32(&tlv.value);
			lsping_get_ipaddr(&tlv.value, &frame->source, AF_INET);
			return;
		}
	}
}

enum lsping_frame_status lsping_frame_parse(struct lsping_frame *frame, uint16_t ethertype,
					    const uint8_t *data, size_t length,
					    unsigned int options)
{
	struct lsping_cursor in = lsping_cursor(data, length);
	enum lsping_frame_status status;

	memset(frame, 0, offsetof(struct lsping_frame, labels));
	frame->labels.count = 0;
	if (ethertype == LSPING_ETHERTYPE_MPLS) {
		status = parse_labels(&in, &frame->labels);
		if (status != LSPING_FRAME_OK)
			return status;
		ethertype = parse_label_payload(&in, frame);
	}
	if (frame->non_ip) {
		parse_non_ip(in, frame);
		return LSPING_FRAME_OK;
	}
	if (ethertype == LSPING_ETHERTYPE_IPV4)
		status = parse_ipv4(&in, frame, options);
	else if (ethertype == LSPING_ETHERTYPE_IPV6)
		status = parse_ipv6(&in, frame, options);
	else
		status = LSPING_FRAME_NOT_UDP;
	return status == LSPING_FRAME_OK ? parse_udp(&in, frame, options) : status;
}

static unsigned int labels_on_wire(const struct lsping_frame *frame)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < frame->labels.count; i++)
		count += frame->labels.entry[i].label != LSPING_LABEL_IMPLICIT_NULL;
	return count;
}

size_t lsping_frame_ip_udp_length(const struct lsping_frame *frame)
{
	if (frame->non_ip)
		return 0;
	if (IS_IPADDR_V6(&frame->destination))
		return IPV6_HEADER_LEN + (frame->router_alert ? sizeof(ipv6_alert) : 0) +
		       UDP_HEADER_LEN;
	return IPV4_HEADER_LEN + (frame->router_alert ? sizeof(ipv4_alert) : 0) + UDP_HEADER_LEN;
}

size_t lsping_frame_header_length(const struct lsping_frame *frame)
{
	size_t labels = labels_on_wire(frame);

	return labels * LSPING_LABEL_LEN + (labels && frame->ach ? ACH_LEN : 0) +
	       lsping_frame_ip_udp_length(frame);
}

uint16_t lsping_frame_ethertype(const struct lsping_frame *frame)
{
	if (labels_on_wire(frame))
		return LSPING_ETHERTYPE_MPLS;
	return IS_IPADDR_V6(&frame->destination) ? LSPING_ETHERTYPE_IPV6 : LSPING_ETHERTYPE_IPV4;
}

static uint16_t channel_type(const struct lsping_frame *frame)
{
	if (frame->non_ip)
		return LSPING_CHANNEL_NON_IP;
	return IS_IPADDR_V6(&frame->destination) ? ACH_IPV6 : ACH_IPV4;
}

static void build_labels(struct lsping_writer *out, const struct lsping_frame *frame)
{
	unsigned int left = labels_on_wire(frame);

	if (!left)
		return;
	for (const struct lsping_label *entry = frame->labels.entry; left; entry++)
		if (entry->label != LSPING_LABEL_IMPLICIT_NULL)
			lsping_put32(out, lsping_label_pack(entry, LSPING_LABELS_WITH_TTL,
							    --left == 0));
	if (frame->ach) {
		lsping_put8(out, ACH_START);
		lsping_put_zeros(out, 1);
		lsping_put16(out, channel_type(frame));
	}
}

static void build_ipv4(struct lsping_writer *out, const struct lsping_frame *frame)
{
	size_t header_length = lsping_frame_ip_udp_length(frame) - UDP_HEADER_LEN;
	size_t start = out->length;

	lsping_put8(out, 4 << 4 | header_length / 4);
	lsping_put8(out, frame->tos);
	lsping_put16(out, header_length + UDP_HEADER_LEN + frame->payload_length);
	lsping_put16(out, 0);
	lsping_put16(out, IPV4_DONT_FRAGMENT);
	lsping_put8(out, frame->ip_ttl);
	lsping_put8(out, IPPROTO_UDP);
	lsping_put16(out, 0);
	lsping_put_ipaddr(out, &frame->source);
	lsping_put_ipaddr(out, &frame->destination);
	if (frame->router_alert)
		lsping_put_bytes(out, ipv4_alert, sizeof(ipv4_alert));
	lsping_patch16(out, start + IPV4_CHECKSUM_OFFSET,
		       ntohs(in_cksum(out->buf + start, header_length)));
}

static void build_ipv6(struct lsping_writer *out, const struct lsping_frame *frame)
{
	lsping_put32(out, 6U << 28 | (uint32_t)frame->tos << 20);
	lsping_put16(out,
		     lsping_frame_ip_udp_length(frame) - IPV6_HEADER_LEN + frame->payload_length);
	lsping_put8(out, frame->router_alert ? IPPROTO_HOPOPTS : IPPROTO_UDP);
	lsping_put8(out, frame->ip_ttl);
	lsping_put_ipaddr(out, &frame->source);
	lsping_put_ipaddr(out, &frame->destination);
	if (frame->router_alert)
		lsping_put_bytes(out, ipv6_alert, sizeof(ipv6_alert));
}

/* The payload is in its place already. */
static void build_udp(struct lsping_writer *out, const struct lsping_frame *frame)
{
	size_t length = UDP_HEADER_LEN + frame->payload_length;
	size_t start = out->length;
	uint16_t checksum;

	lsping_put16(out, frame->source_port);
	lsping_put16(out, frame->destination_port);
	lsping_put16(out, length);
	lsping_put16(out, 0);
	checksum = udp_checksum(frame, out->buf + start, length);
	lsping_patch16(out, start + UDP_CHECKSUM_OFFSET, checksum ? checksum : UINT16_MAX);
}

static bool can_be_built(const struct lsping_frame *frame)
{
	if (frame->non_ip)
		return frame->ach && labels_on_wire(frame);
	return !IS_IPADDR_NONE(&frame->source) &&
	       frame->source.ipa_type == frame->destination.ipa_type;
}

size_t lsping_frame_build(const struct lsping_frame *frame, uint8_t *buf, size_t size)
{
	struct lsping_writer out = lsping_writer(buf, size);
	size_t header_length = lsping_frame_header_length(frame);

	if (!can_be_built(frame))
		return 0;
	if (frame->payload_length > UINT16_MAX - lsping_frame_ip_udp_length(frame) ||
	    header_length + frame->payload_length > size)
		return 0;

	if (frame->payload_length && frame->payload != buf + header_length)
		memmove(buf + header_length, frame->payload, frame->payload_length);
	build_labels(&out, frame);
	if (frame->non_ip)
		return header_length + frame->payload_length;
	if (IS_IPADDR_V6(&frame->destination))
		build_ipv6(&out, frame);
	else
		build_ipv4(&out, frame);
	build_udp(&out, frame);
	return header_length + frame->payload_length;
}

struct ipaddr lsping_destination_address(int family, uint32_t number)
{
	struct in_addr v4 = { .s_addr = htonl(number) };
	struct ipaddr address;

	memset(&address, 0, sizeof(address));
	if (family == AF_INET6) {
		address.ipa_type = IPADDR_V6;
		ipv4_to_ipv4_mapped_ipv6(&address.ipaddr_v6, v4);
	} else {
		address.ipa_type = IPADDR_V4;
		address.ipaddr_v4 = v4;
	}
	return address;
}

uint32_t lsping_destination_number(const struct ipaddr *address)
{
	return ntohl(IS_IPADDR_V6(address) ? address->ipaddr_v6.s6_addr32[3]
					   : address->ipaddr_v4.s_addr);
}

bool lsping_destination_is_loopback(const struct ipaddr *address)
{
	if (IS_IPADDR_V6(address) && !IN6_IS_ADDR_V4MAPPED(&address->ipaddr_v6))
		return IN6_IS_ADDR_LOOPBACK(&address->ipaddr_v6);
	return !IS_IPADDR_NONE(address) &&
	       lsping_destination_number(address) >> 24 == IN_LOOPBACKNET;
}

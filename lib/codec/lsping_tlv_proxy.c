// SPDX-License-Identifier: GPL-2.0-or-later
/* The TLVs of proxy ping: RFC 7555 5. */
#include <zebra.h>

#include "lib/codec/lsping_tlv.h"

#define SUB_NEXT_HOP   1
#define ADDRESS_ABSENT 0

/* These TLVs borrow the two numbered address types to name a family. */
static int family_of_type(uint8_t type)
{
	if (type == LSPING_ADDR_IPV4)
		return AF_INET;
	return type == LSPING_ADDR_IPV6 ? AF_INET6 : AF_UNSPEC;
}

static uint8_t type_of_address(const struct ipaddr *address)
{
	if (IS_IPADDR_V4(address))
		return LSPING_ADDR_IPV4;
	return IS_IPADDR_V6(address) ? LSPING_ADDR_IPV6 : ADDRESS_ABSENT;
}

/* 5.1.1 */
static bool decode_sub_tlv(struct lsping_decoder *decoder, struct lsping_tlv *tlv, void *into)
{
	struct lsping_proxy_params *params = into;
	struct lsping_link_id *nexthop;

	if (tlv->type != SUB_NEXT_HOP) {
		lsping_skip_unknown_sub_tlv(decoder, tlv);
		return true;
	}
	if (params->nexthop_count == LSPING_MAX_PROXY_NEXTHOPS)
		return lsping_reject(decoder, LSPING_DECODE_TOO_MANY_TLVS, "too many next hops");
	nexthop = &params->nexthop[params->nexthop_count++];
	nexthop->type = lsping_get8(&tlv->value);
	lsping_take(&tlv->value, 3);
	if (nexthop->type == LSPING_ADDR_NON_IP || !lsping_link_id_decode(&tlv->value, nexthop))
		return lsping_malformed(decoder, "a next hop has an unknown address type");
	return true;
}

static void encode_nexthop(struct lsping_writer *out, const struct lsping_link_id *nexthop)
{
	size_t begin = lsping_tlv_begin(out, SUB_NEXT_HOP);

	lsping_put8(out, nexthop->type);
	lsping_put_zeros(out, 3);
	lsping_link_id_encode(out, nexthop);
	lsping_tlv_end(out, begin);
}

/* 5.1 */
bool lsping_proxy_params_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	struct lsping_proxy_params *params = &decoder->msg->proxy;
	int family = family_of_type(lsping_get8(in));

	if (family == AF_UNSPEC)
		return lsping_malformed(decoder,
					"the proxy parameters have an unknown address type");
	decoder->msg->has_proxy = true;
	params->reply_mode = lsping_get8(in);
	params->proxy_flags = lsping_get16(in);
	params->ttl = lsping_get8(in);
	params->dscp = lsping_get8(in);
	params->source_port = lsping_get16(in);
	params->global_flags = lsping_get16(in);
	params->payload_size = lsping_get16(in);
	lsping_get_ipaddr(in, &params->destination, family);
	params->nexthop_count = 0;
	return lsping_sub_tlvs_decode(decoder, in, decode_sub_tlv, params);
}

void lsping_proxy_params_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	const struct lsping_proxy_params *params = &msg->proxy;
	size_t begin;

	if (!msg->has_proxy)
		return;
	begin = lsping_tlv_begin(out, LSPING_TLV_PROXY);
	lsping_put8(out, type_of_address(&params->destination));
	lsping_put8(out, params->reply_mode);
	lsping_put16(out, params->proxy_flags);
	lsping_put8(out, params->ttl);
	lsping_put8(out, params->proxy_flags & LSPING_PROXY_EXPLICIT_DSCP ? params->dscp : 0);
	lsping_put16(out, params->source_port);
	lsping_put16(out, params->global_flags);
	lsping_put16(out, params->payload_size);
	lsping_put_ipaddr(out, &params->destination);
	for (unsigned int i = 0; i < params->nexthop_count; i++)
		encode_nexthop(out, &params->nexthop[i]);
	lsping_tlv_end(out, begin);
}

/* 5.2 */
bool lsping_reply_to_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	int family = family_of_type(lsping_get8(in));

	if (family == AF_UNSPEC)
		return lsping_malformed(decoder, "the reply-to address has an unknown type");
	lsping_take(in, 3);
	decoder->msg->has_reply_to = true;
	lsping_get_ipaddr(in, &decoder->msg->reply_to, family);
	return true;
}

void lsping_reply_to_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	size_t begin;

	if (!msg->has_reply_to)
		return;
	begin = lsping_tlv_begin(out, LSPING_TLV_REPLY_TO);
	lsping_put8(out, type_of_address(&msg->reply_to));
	lsping_put_zeros(out, 3);
	lsping_put_ipaddr(out, &msg->reply_to);
	lsping_tlv_end(out, begin);
}

/* 5.3, 5.4 */
static bool decode_neighbor(struct lsping_decoder *decoder, struct lsping_cursor *in,
			    struct lsping_proxy_neighbor *neighbor)
{
	uint8_t remote_type = lsping_get8(in);
	uint8_t local_type = lsping_get8(in);

	lsping_take(in, 2);
	lsping_get_ipaddr(in, &neighbor->remote, family_of_type(remote_type));
	lsping_get_ipaddr(in, &neighbor->local, family_of_type(local_type));
	if (type_of_address(&neighbor->remote) != remote_type ||
	    type_of_address(&neighbor->local) != local_type)
		return lsping_malformed(decoder, "a neighbor has an unknown address type");
	return true;
}

static void encode_neighbor(struct lsping_writer *out, uint16_t type,
			    const struct lsping_proxy_neighbor *neighbor)
{
	size_t begin = lsping_tlv_begin(out, type);

	lsping_put8(out, type_of_address(&neighbor->remote));
	lsping_put8(out, type_of_address(&neighbor->local));
	lsping_put_zeros(out, 2);
	lsping_put_ipaddr(out, &neighbor->remote);
	lsping_put_ipaddr(out, &neighbor->local);
	lsping_tlv_end(out, begin);
}

bool lsping_upstream_neighbor_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	decoder->msg->has_upstream = true;
	return decode_neighbor(decoder, in, &decoder->msg->upstream);
}

void lsping_upstream_neighbor_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	if (msg->has_upstream)
		encode_neighbor(out, LSPING_TLV_UPSTREAM_NEIGHBOR, &msg->upstream);
}

bool lsping_downstream_neighbor_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	struct lsping_msg *msg = decoder->msg;

	if (msg->downstream_count == LSPING_MAX_PROXY_NEXTHOPS)
		return lsping_reject(decoder, LSPING_DECODE_TOO_MANY_TLVS, "too many neighbors");
	return decode_neighbor(decoder, in, &msg->downstream[msg->downstream_count++]);
}

void lsping_downstream_neighbor_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	for (unsigned int i = 0; i < msg->downstream_count; i++)
		encode_neighbor(out, LSPING_TLV_DOWNSTREAM_NEIGHBOR, &msg->downstream[i]);
}

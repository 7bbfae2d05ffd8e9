// SPDX-License-Identifier: GPL-2.0-or-later
/* Interface and Label Stack (RFC 8029 3.7), and its detailed form (RFC 8611 10). */
#include <zebra.h>

#include "lib/codec/lsping_tlv.h"

enum {
	SUB_LABEL_STACK = 1,
	SUB_INDEX = 2,
};

#define INDEX_IS_MEMBER 0x0001

/* RFC 8611's table of lengths (K octets) gives four more than its figure. We follow the figure. */
static bool decode_start(struct lsping_decoder *decoder, struct lsping_cursor *in,
			 struct lsping_incoming *incoming)
{
	memset(incoming, 0, offsetof(struct lsping_incoming, labels));
	incoming->labels.count = 0;
	incoming->link.type = lsping_get8(in);
	lsping_take(in, 3);
	if (incoming->link.type >= LSPING_ADDR_NON_IP ||
	    !lsping_link_id_decode(in, &incoming->link))
		return lsping_malformed(decoder,
					"an incoming interface has an unknown address type");
	return true;
}

static size_t encode_start(struct lsping_writer *out, uint16_t type,
			   const struct lsping_link_id *link)
{
	size_t begin = lsping_tlv_begin(out, type);

	lsping_put8(out, link->type);
	lsping_put_zeros(out, 3);
	lsping_link_id_encode(out, link);
	return begin;
}

bool lsping_incoming_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	struct lsping_msg *msg = decoder->msg;
	struct lsping_incoming superseded;
	/* If both forms come, the detailed one has all that this one has. */
	struct lsping_incoming *incoming = msg->has_incoming ? &superseded : &msg->incoming;

	msg->has_incoming = true;
	return decode_start(decoder, in, incoming) &&
	       lsping_labels_decode(decoder, in, &incoming->labels, LSPING_LABELS_WITH_TTL);
}

void lsping_incoming_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	size_t begin;

	if (!msg->has_incoming || msg->incoming.detailed)
		return;
	begin = encode_start(out, LSPING_TLV_INCOMING, &msg->incoming.link);
	lsping_labels_encode(out, &msg->incoming.labels, LSPING_LABELS_WITH_TTL);
	lsping_tlv_end(out, begin);
}

static bool decode_sub_tlv(struct lsping_decoder *decoder, struct lsping_tlv *tlv, void *into)
{
	struct lsping_incoming *incoming = into;

	switch (tlv->type) {
	case SUB_LABEL_STACK:
		return lsping_labels_decode(decoder, &tlv->value, &incoming->labels,
					    LSPING_LABELS_WITH_TTL);
	case SUB_INDEX:
		incoming->has_index = true;
		incoming->is_member = lsping_get16(&tlv->value) & INDEX_IS_MEMBER;
		lsping_take(&tlv->value, 2);
		incoming->index = lsping_get32(&tlv->value);
		return true;
	default:
		lsping_skip_unknown_sub_tlv(decoder, tlv);
		return true;
	}
}

bool lsping_detailed_incoming_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	struct lsping_incoming *incoming = &decoder->msg->incoming;

	if (!decode_start(decoder, in, incoming))
		return false;
	decoder->msg->has_incoming = true;
	incoming->detailed = true;
	return lsping_sub_tlvs_decode(decoder, in, decode_sub_tlv, incoming);
}

void lsping_detailed_incoming_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	const struct lsping_incoming *incoming = &msg->incoming;
	size_t begin, sub_tlv;

	if (!msg->has_incoming || !incoming->detailed)
		return;
	begin = encode_start(out, LSPING_TLV_DETAILED_INCOMING, &incoming->link);
	if (incoming->labels.count) {
		sub_tlv = lsping_tlv_begin(out, SUB_LABEL_STACK);
		lsping_labels_encode(out, &incoming->labels, LSPING_LABELS_WITH_TTL);
		lsping_tlv_end(out, sub_tlv);
	}
	if (incoming->has_index) {
		sub_tlv = lsping_tlv_begin(out, SUB_INDEX);
		lsping_put16(out, incoming->is_member ? INDEX_IS_MEMBER : 0);
		lsping_put_zeros(out, 2);
		lsping_put32(out, incoming->index);
		lsping_tlv_end(out, sub_tlv);
	}
	lsping_tlv_end(out, begin);
}

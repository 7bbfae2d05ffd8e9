// SPDX-License-Identifier: GPL-2.0-or-later
/* The TLVs that hold one value, and the two that hold plain bytes. */
#include <zebra.h>

#include "lib/codec/lsping_tlv.h"

#define TOS_SHIFT 24
#define TC_SHIFT  29

/* RFC 8029 3.5 */
bool lsping_pad_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	struct lsping_pad *pad = &decoder->msg->pad;

	pad->length = in->left;
	pad->action = lsping_get8(in);
	pad->fill_length = in->left;
	pad->fill = lsping_take(in, in->left);
	return true;
}

/*
 * The Pad TLV is there to give a message an exact size, so nothing is added to align it. When it
 * is not aligned it is the last TLV.
 */
void lsping_pad_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	const struct lsping_pad *pad = &msg->pad;
	size_t left;

	if (!pad->length)
		return;
	lsping_put16(out, LSPING_TLV_PAD);
	lsping_put16(out, pad->length);
	lsping_put8(out, pad->action);
	left = pad->length - 1;
	while (pad->fill && pad->fill_length && left) {
		size_t step = MIN(left, pad->fill_length);

		lsping_put_bytes(out, pad->fill, step);
		left -= step;
	}
	lsping_put_zeros(out, left);
}

/* RFC 8029 3.8. These were bad TLVs, so one that is cut short just ends the list. */
bool lsping_errored_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	struct lsping_cursor list = lsping_get_cursor(in, in->left);
	struct lsping_tlv tlv;

	while (list.left && lsping_tlv_get(&list, &tlv))
		if (!lsping_raw_tlvs_add(decoder, &decoder->msg->errored, &tlv))
			return false;
	return true;
}

void lsping_errored_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	size_t begin;

	if (!msg->errored.count)
		return;
	begin = lsping_tlv_begin(out, LSPING_TLV_ERRORED);
	lsping_raw_tlvs_encode(out, &msg->errored);
	lsping_tlv_end(out, begin);
}

/* RFC 8611 6 */
bool lsping_capability_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	decoder->msg->has_capability = true;
	decoder->msg->capability = lsping_get32(in);
	return true;
}

void lsping_capability_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	if (msg->has_capability)
		lsping_tlv_put32(out, LSPING_TLV_CAPABILITY, msg->capability);
}

/* RFC 8029 3.6 */
bool lsping_vendor_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	decoder->msg->has_vendor = true;
	decoder->msg->vendor = lsping_get32(in);
	return true;
}

void lsping_vendor_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	if (msg->has_vendor)
		lsping_tlv_put32(out, LSPING_TLV_VENDOR, msg->vendor);
}

/* RFC 8029 3.9 */
bool lsping_reply_tos_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	decoder->msg->has_reply_tos = true;
	decoder->msg->reply_tos = lsping_get32(in) >> TOS_SHIFT;
	return true;
}

void lsping_reply_tos_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	if (msg->has_reply_tos)
		lsping_tlv_put32(out, LSPING_TLV_REPLY_TOS, (uint32_t)msg->reply_tos << TOS_SHIFT);
}

/* RFC 7110 4.4 */
bool lsping_reply_tc_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	decoder->msg->has_reply_tc = true;
	decoder->msg->reply_tc = lsping_get32(in) >> TC_SHIFT;
	return true;
}

void lsping_reply_tc_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	if (msg->has_reply_tc)
		lsping_tlv_put32(out, LSPING_TLV_REPLY_TC, (uint32_t)msg->reply_tc << TC_SHIFT);
}

/* RFC 6426 2.2 */
static void get_node_id(struct lsping_cursor *in, struct lsping_node_id *id)
{
	id->global_id = lsping_get32(in);
	lsping_get_bytes(in, &id->node_id, sizeof(id->node_id));
}

static void put_node_id(struct lsping_writer *out, uint16_t type, const struct lsping_node_id *id)
{
	size_t begin = lsping_tlv_begin(out, type);

	lsping_put32(out, id->global_id);
	lsping_put_bytes(out, &id->node_id, sizeof(id->node_id));
	lsping_tlv_end(out, begin);
}

bool lsping_source_id_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	decoder->msg->has_source_id = true;
	get_node_id(in, &decoder->msg->source_id);
	return true;
}

void lsping_source_id_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	if (msg->has_source_id)
		put_node_id(out, LSPING_TLV_SOURCE_ID, &msg->source_id);
}

bool lsping_destination_id_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	decoder->msg->has_destination_id = true;
	get_node_id(in, &decoder->msg->destination_id);
	return true;
}

void lsping_destination_id_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	if (msg->has_destination_id)
		put_node_id(out, LSPING_TLV_DESTINATION_ID, &msg->destination_id);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Decodes and encodes whole messages: the header, and a table that leads to each TLV's file. */
#include <zebra.h>

#include "lib/codec/lsping_tlv.h"

#define KNOWN_FLAGS (LSPING_FLAG_VALIDATE | LSPING_FLAG_TTL_EXPIRED | LSPING_FLAG_REVERSE)

struct tlv_kind {
	uint16_t type;
	bool (*decode)(struct lsping_decoder *decoder, struct lsping_cursor *in);
	void (*encode)(struct lsping_writer *out, const struct lsping_msg *msg);
	const char *wrong_length;
	const char *repeated; /* the error if it is repeated; NULL if that is allowed */
};

#define ROW(type, name, title, repeated)                                           \
	{                                                                          \
		LSPING_TLV_##type, lsping_##name##_decode, lsping_##name##_encode, \
			"the " title " TLV has the wrong length", repeated         \
	}
#define ONCE(type, name, title) ROW(type, name, title, "the " title " TLV is repeated")
#define MANY(type, name, title) ROW(type, name, title, NULL)

/* In the order of sending. */
static const struct tlv_kind tlv_kinds[] = {
	ONCE(TARGET, target, "Target FEC Stack"),
	MANY(DDMAP, ddmap, "Downstream Detailed Mapping"),
	MANY(DSMAP, dsmap, "Downstream Mapping"),
	MANY(DRAFT_BUNDLE, draft_bundle, "Link Bundle"),
	ONCE(INCOMING, incoming, "Interface and Label Stack"),
	ONCE(DETAILED_INCOMING, detailed_incoming, "Detailed Interface and Label Stack"),
	ONCE(CAPABILITY, capability, "LSR Capability"),
	MANY(VENDOR, vendor, "Vendor Enterprise Number"),
	ONCE(REPLY_TOS, reply_tos, "Reply TOS"),
	ONCE(REPLY_TC, reply_tc, "Reply TC"),
	ONCE(SOURCE_ID, source_id, "Source Identifier"),
	ONCE(DESTINATION_ID, destination_id, "Destination Identifier"),
	ONCE(REVERSE, reverse, "Reverse-path Target FEC Stack"),
	MANY(REPLY_PATH, reply_path, "Reply Path"),
	ONCE(PROXY, proxy_params, "Proxy Echo Parameters"),
	ONCE(REPLY_TO, reply_to, "Reply-to Address"),
	ONCE(UPSTREAM_NEIGHBOR, upstream_neighbor, "Upstream Neighbor Address"),
	MANY(DOWNSTREAM_NEIGHBOR, downstream_neighbor, "Downstream Neighbor Address"),
	MANY(ERRORED, errored, "Errored TLVs"),
	/* These two have reasons to be last: see encode_message(). */
	MANY(PAD, pad, "Pad"),
	MANY(REPLY_ORDER, reply_order, "Reply Mode Order"),
};

#define TRAILING_KINDS 2

/* Returns the version. */
static uint16_t get_header(struct lsping_cursor *in, struct lsping_header *header)
{
	uint16_t version = lsping_get16(in);

	header->flags = lsping_get16(in) & KNOWN_FLAGS;
	header->type = lsping_get8(in);
	header->reply_mode = lsping_get8(in);
	header->return_code = lsping_get8(in);
	header->return_subcode = lsping_get8(in);
	header->handle = lsping_get32(in);
	header->sequence = lsping_get32(in);
	header->sent = lsping_get64(in);
	header->received = lsping_get64(in);
	return version;
}

static void put_header(struct lsping_writer *out, const struct lsping_header *header)
{
	lsping_put16(out, LSPING_WIRE_VERSION);
	lsping_put16(out, header->flags & KNOWN_FLAGS);
	lsping_put8(out, header->type);
	lsping_put8(out, header->reply_mode);
	lsping_put8(out, header->return_code);
	lsping_put8(out, header->return_subcode);
	lsping_put32(out, header->handle);
	lsping_put32(out, header->sequence);
	lsping_put64(out, header->sent);
	lsping_put64(out, header->received);
}

bool lsping_header_decode(struct lsping_header *header, const uint8_t *data, size_t length)
{
	struct lsping_cursor in = lsping_cursor(data, length);

	get_header(&in, header);
	return !in.overrun;
}

static bool is_tlv_sequence(struct lsping_cursor in)
{
	struct lsping_tlv tlv;

	for (unsigned int count = 0; in.left && count < LSPING_MAX_TLVS; count++)
		if (!lsping_tlv_get(&in, &tlv))
			return false;
	return true;
}

/*
 * RFC 7737 gives its TLV no padding, unlike all others, and a sender may follow
 * either. What comes after it tells which.
 */
static bool get_top_tlv(struct lsping_cursor *in, struct lsping_tlv *tlv)
{
	struct lsping_cursor unpadded = *in;

	if (!lsping_tlv_get(in, tlv))
		return false;
	if (tlv->type == LSPING_TLV_REPLY_ORDER && !is_tlv_sequence(*in)) {
		lsping_take(&unpadded, LSPING_TLV_HEADER_LEN + tlv->value.left);
		*in = unpadded;
	}
	return true;
}

static const struct tlv_kind *find_kind(uint16_t type, unsigned int options)
{
	if (type == LSPING_TLV_DRAFT_BUNDLE && !(options & LSPING_DECODE_BUNDLE_DRAFT))
		return NULL;
	for (size_t i = 0; i < array_size(tlv_kinds); i++)
		if (tlv_kinds[i].type == type)
			return &tlv_kinds[i];
	return NULL;
}

/* seen has a bit for each row of the table. */
static bool decode_known(struct lsping_decoder *decoder, const struct tlv_kind *kind,
			 const struct lsping_tlv *tlv, uint32_t *seen)
{
	struct lsping_cursor value = tlv->value;
	uint32_t bit = 1U << (kind - tlv_kinds);

	if (kind->repeated && (*seen & bit))
		return lsping_malformed(decoder, kind->repeated);
	*seen |= bit;

	decoder->not_understood = false;
	if (!kind->decode(decoder, &value))
		return false;
	if (!lsping_tlv_fully_read(&value, tlv->value.left))
		return lsping_malformed(decoder, kind->wrong_length);
	if (decoder->not_understood)
		return lsping_raw_tlvs_add(decoder, &decoder->msg->not_understood, tlv);
	return true;
}

static bool decode_unknown(struct lsping_decoder *decoder, const struct lsping_tlv *tlv)
{
	struct lsping_msg *msg = decoder->msg;
	bool optional = tlv->type >= LSPING_TLV_FIRST_OPTIONAL;

	return lsping_raw_tlvs_add(decoder, optional ? &msg->ignored : &msg->not_understood, tlv);
}

static bool decode_tlvs(struct lsping_decoder *decoder, struct lsping_cursor *in,
			unsigned int options)
{
	uint32_t seen = 0;

	for (unsigned int count = 0; in->left; count++) {
		const struct tlv_kind *kind;
		struct lsping_tlv tlv;

		if (count == LSPING_MAX_TLVS)
			return lsping_reject(decoder, LSPING_DECODE_TOO_MANY_TLVS,
					     "too many TLVs");
		if (!get_top_tlv(in, &tlv))
			return lsping_malformed(decoder, "a TLV runs past the end of the message");
		kind = find_kind(tlv.type, options);
		if (!(kind ? decode_known(decoder, kind, &tlv, &seen)
			   : decode_unknown(decoder, &tlv)))
			return false;
	}
	return true;
}

/* A Target FEC Stack of unknown FECs counts as present: it calls for code 2, not code 1. */
static bool has_target(const struct lsping_msg *msg)
{
	for (unsigned int i = 0; i < msg->not_understood.count; i++)
		if (msg->not_understood.tlv[i].type == LSPING_TLV_TARGET)
			return true;
	return msg->target.count > 0;
}

/* RFC 8029 3.2 and 3.4, RFC 7555 3.1. */
static bool check_request(struct lsping_decoder *decoder)
{
	const struct lsping_msg *msg = decoder->msg;
	uint8_t type = msg->header.type;

	if (type != LSPING_MSG_REQUEST && type != LSPING_MSG_PROXY_REQUEST)
		return true;
	if (!has_target(msg))
		return lsping_malformed(decoder, "the request has no Target FEC Stack");
	if (type == LSPING_MSG_REQUEST && msg->mapping_count > 1)
		return lsping_malformed(decoder, "the request has more than one mapping");
	if (type == LSPING_MSG_PROXY_REQUEST && !msg->has_proxy)
		return lsping_malformed(decoder, "the proxy request has no parameters");
	return true;
}

enum lsping_decode_status lsping_msg_decode(struct lsping_msg *msg, const uint8_t *data,
					    size_t length, unsigned int options)
{
	struct lsping_cursor in = lsping_cursor(data, length);
	struct lsping_decoder decoder = { .msg = msg };

	lsping_msg_init(msg, LSPING_MSG_REQUEST);
	if (length < LSPING_HEADER_LEN)
		lsping_reject(&decoder, LSPING_DECODE_RUNT, "shorter than a header");
	else if (get_header(&in, &msg->header) != LSPING_WIRE_VERSION)
		lsping_malformed(&decoder, "the version is not 1");
	else if (decode_tlvs(&decoder, &in, options) && check_request(&decoder) &&
		 msg->not_understood.count)
		lsping_reject(&decoder, LSPING_DECODE_NOT_UNDERSTOOD,
			      "a mandatory TLV is not understood");
	msg->reason = decoder.reason;
	return decoder.status;
}

static void encode_message(struct lsping_writer *out, const struct lsping_msg *msg)
{
	put_header(out, &msg->header);
	for (size_t i = 0; i < array_size(tlv_kinds) - TRAILING_KINDS; i++)
		tlv_kinds[i].encode(out, msg);
	lsping_raw_tlvs_encode(out, &msg->ignored);

	/*
	 * Receivers disagree on whether Reply Mode Order is padded, so it goes last, where that
	 * does not matter. An unaligned Pad TLV must be last, though, and then takes its place.
	 */
	if (lsping_padding(msg->pad.length)) {
		lsping_reply_order_encode(out, msg);
		lsping_pad_encode(out, msg);
	} else {
		lsping_pad_encode(out, msg);
		lsping_reply_order_encode(out, msg);
	}
}

size_t lsping_msg_encode(const struct lsping_msg *msg, uint8_t *buf, size_t size)
{
	struct lsping_writer out = lsping_writer(buf, size);

	encode_message(&out, msg);
	return lsping_writer_ok(&out) ? out.length : 0;
}

size_t lsping_msg_length(const struct lsping_msg *msg)
{
	struct lsping_writer out = lsping_writer(NULL, 0);

	encode_message(&out, msg);
	return out.length;
}

bool lsping_msg_pad_to(struct lsping_msg *msg, size_t length)
{
	size_t bare;

	msg->pad.length = 0;
	bare = lsping_msg_length(msg);
	if (length == bare)
		return true;
	bare += LSPING_TLV_HEADER_LEN;
	if (length <= bare || length - bare > UINT16_MAX)
		return false;
	msg->pad.length = length - bare;
	return true;
}

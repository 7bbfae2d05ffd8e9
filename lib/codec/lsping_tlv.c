// SPDX-License-Identifier: GPL-2.0-or-later
/* TLV framing: RFC 8029 3. */
#include <zebra.h>

#include "lib/codec/lsping_tlv.h"

bool lsping_reject(struct lsping_decoder *decoder, enum lsping_decode_status status,
		   const char *reason)
{
	decoder->status = status;
	decoder->reason = reason;
	return false;
}

bool lsping_malformed(struct lsping_decoder *decoder, const char *reason)
{
	return lsping_reject(decoder, LSPING_DECODE_MALFORMED, reason);
}

void lsping_skip_unknown_sub_tlv(struct lsping_decoder *decoder, struct lsping_tlv *tlv)
{
	lsping_take(&tlv->value, tlv->value.left);
	if (tlv->type < LSPING_TLV_FIRST_OPTIONAL)
		decoder->not_understood = true;
}

bool lsping_tlv_get(struct lsping_cursor *in, struct lsping_tlv *tlv)
{
	uint16_t length;

	tlv->type = lsping_get16(in);
	length = lsping_get16(in);
	tlv->value = lsping_get_cursor(in, length);
	lsping_skip_optional(in, lsping_padding(length));
	return !in->overrun;
}

bool lsping_tlv_fully_read(const struct lsping_cursor *value, size_t length)
{
	if (value->overrun)
		return false;
	return value->left == 0 || value->left == lsping_padding(length - value->left);
}

bool lsping_sub_tlvs_decode(struct lsping_decoder *decoder, struct lsping_cursor *in,
			    lsping_sub_tlv_decoder decode, void *into)
{
	for (unsigned int count = 0; in->left; count++) {
		struct lsping_tlv tlv;
		size_t length;

		if (count == LSPING_MAX_TLVS)
			return lsping_reject(decoder, LSPING_DECODE_TOO_MANY_TLVS,
					     "too many sub-TLVs");
		if (!lsping_tlv_get(in, &tlv))
			return lsping_malformed(decoder, "a sub-TLV runs past the end of its TLV");
		length = tlv.value.left;
		if (!decode(decoder, &tlv, into))
			return false;
		if (!lsping_tlv_fully_read(&tlv.value, length))
			return lsping_malformed(decoder, "a sub-TLV has the wrong length");
	}
	return true;
}

size_t lsping_tlv_begin(struct lsping_writer *out, uint16_t type)
{
	lsping_put32(out, (uint32_t)type << 16);
	return out->length;
}

void lsping_tlv_end(struct lsping_writer *out, size_t begin)
{
	size_t length = out->length - begin;

	lsping_patch16(out, begin - 2, length);
	lsping_put_zeros(out, lsping_padding(length));
}

void lsping_tlv_put32(struct lsping_writer *out, uint16_t type, uint32_t value)
{
	size_t begin = lsping_tlv_begin(out, type);

	lsping_put32(out, value);
	lsping_tlv_end(out, begin);
}

bool lsping_raw_tlvs_add(struct lsping_decoder *decoder, struct lsping_raw_tlvs *list,
			 const struct lsping_tlv *tlv)
{
	if (list->count == LSPING_MAX_RAW_TLVS)
		return lsping_reject(decoder, LSPING_DECODE_TOO_MANY_TLVS,
				     "too many unknown TLVs");
	list->tlv[list->count++] = (struct lsping_raw_tlv){
		.type = tlv->type,
		.length = tlv->value.left,
		.value = tlv->value.next,
	};
	return true;
}

void lsping_raw_tlvs_encode(struct lsping_writer *out, const struct lsping_raw_tlvs *list)
{
	for (unsigned int i = 0; i < list->count; i++) {
		size_t begin = lsping_tlv_begin(out, list->tlv[i].type);

		lsping_put_bytes(out, list->tlv[i].value, list->tlv[i].length);
		lsping_tlv_end(out, begin);
	}
}

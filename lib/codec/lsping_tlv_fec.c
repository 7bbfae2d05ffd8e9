// SPDX-License-Identifier: GPL-2.0-or-later
/* The framing of FEC sub-TLVs, and the two TLVs that are plain stacks of them: RFC 8029 3.2. */
#include <zebra.h>

#include "lib/codec/lsping_tlv.h"

static void keep_opaque(struct lsping_fec *fec, struct lsping_tlv tlv)
{
	if (tlv.value.left > LSPING_OPAQUE_BYTES) {
		lsping_fec_init(fec, LSPING_FEC_NONE, AF_UNSPEC);
		return;
	}
	lsping_fec_init(fec, LSPING_FEC_OPAQUE, AF_UNSPEC);
	fec->opaque.type = tlv.type;
	fec->opaque.length = tlv.value.left;
	lsping_get_bytes(&tlv.value, fec->opaque.value, fec->opaque.length);
}

bool lsping_fec_decode(struct lsping_decoder *decoder, struct lsping_tlv *tlv,
		       struct lsping_fec *fec)
{
	struct lsping_tlv whole = *tlv;
	enum lsping_fec_validity validity = LSPING_FEC_UNSUPPORTED;

	if (lsping_fec_init_subtype(fec, tlv->type))
		validity = lsping_fec_info(fec->kind)->get(&tlv->value, fec);
	else
		lsping_take(&tlv->value, tlv->value.left);

	if (!lsping_tlv_fully_read(&tlv->value, whole.value.left))
		return lsping_malformed(decoder, "a FEC has the wrong length");
	if (validity == LSPING_FEC_BAD_PREFIX)
		return lsping_malformed(decoder, "a FEC's prefix is longer than its address");
	if (validity == LSPING_FEC_UNSUPPORTED)
		keep_opaque(fec, whole);
	return true;
}

void lsping_fec_encode(struct lsping_writer *out, const struct lsping_fec *fec)
{
	uint16_t subtype = lsping_fec_info(fec->kind)->subtype[fec->family == AF_INET6];
	size_t begin;

	if (fec->kind == LSPING_FEC_OPAQUE) {
		subtype = fec->opaque.type;
	} else if (!subtype) {
		out->invalid = true;
		return;
	}
	begin = lsping_tlv_begin(out, subtype);
	lsping_fec_info(fec->kind)->put(out, fec);
	lsping_tlv_end(out, begin);
}

static bool decode_stacked_fec(struct lsping_decoder *decoder, struct lsping_tlv *tlv, void *into)
{
	struct lsping_fec_stack *stack = into;
	struct lsping_fec fec;

	fec.kind = LSPING_FEC_NONE;
	if (!lsping_fec_decode(decoder, tlv, &fec))
		return false;
	if (fec.kind == LSPING_FEC_NONE || fec.kind == LSPING_FEC_OPAQUE) {
		lsping_skip_unknown_sub_tlv(decoder, tlv);
		return true;
	}
	if (stack->count == LSPING_MAX_FECS)
		return lsping_reject(decoder, LSPING_DECODE_TOO_MANY_FECS,
				     "too many FECs in a stack");
	stack->fec[stack->count++] = fec;
	return true;
}

bool lsping_fec_stack_decode(struct lsping_decoder *decoder, struct lsping_cursor *in,
			     struct lsping_fec_stack *stack)
{
	return lsping_sub_tlvs_decode(decoder, in, decode_stacked_fec, stack);
}

void lsping_fec_stack_encode(struct lsping_writer *out, const struct lsping_fec_stack *stack)
{
	for (unsigned int i = 0; i < stack->count; i++)
		lsping_fec_encode(out, &stack->fec[i]);
}

static void encode_stack_tlv(struct lsping_writer *out, uint16_t type,
			     const struct lsping_fec_stack *stack)
{
	size_t begin;

	if (!stack->count)
		return;
	begin = lsping_tlv_begin(out, type);
	lsping_fec_stack_encode(out, stack);
	lsping_tlv_end(out, begin);
}

bool lsping_target_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	return lsping_fec_stack_decode(decoder, in, &decoder->msg->target);
}

void lsping_target_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	encode_stack_tlv(out, LSPING_TLV_TARGET, &msg->target);
}

bool lsping_reverse_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	return lsping_fec_stack_decode(decoder, in, &decoder->msg->reverse);
}

void lsping_reverse_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	encode_stack_tlv(out, LSPING_TLV_REVERSE, &msg->reverse);
}

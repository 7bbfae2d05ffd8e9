// SPDX-License-Identifier: GPL-2.0-or-later
/* The TLVs that choose the return path: Reply Path (RFC 7110) and Reply Mode Order (RFC 7737). */
#include <zebra.h>

#include "lib/codec/lsping_tlv.h"

#define BOTH_PATH_FLAGS	  (LSPING_PATH_ALTERNATIVE | LSPING_PATH_BIDIRECTIONAL)
#define BOTH_TUNNEL_FLAGS (LSPING_TUNNEL_PRIMARY | LSPING_TUNNEL_SECONDARY)

/* RFC 7110 4.3.1 */
static bool wants_primary_and_secondary(const struct lsping_fec_stack *stack)
{
	for (unsigned int i = 0; i < stack->count; i++)
		if (lsping_fec_tunnel_flags(&stack->fec[i]) == BOTH_TUNNEL_FLAGS)
			return true;
	return false;
}

/* RFC 7110 4.2. This TLV has return codes of its own, so a bad one leaves the message valid. */
bool lsping_reply_path_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	struct lsping_reply_path *path = lsping_msg_add_reply_path(decoder->msg);
	struct lsping_cursor value = lsping_get_cursor(in, in->left);
	struct lsping_decoder inner = { .msg = decoder->msg };
	bool fecs_matter, fecs_good;

	if (!path)
		return lsping_reject(decoder, LSPING_DECODE_TOO_MANY_TLVS, "too many reply paths");
	path->code = lsping_get16(&value);
	path->flags = lsping_get16(&value) & BOTH_PATH_FLAGS;
	if (value.overrun || path->flags == BOTH_PATH_FLAGS)
		path->error_code = LSPING_PATH_CODE_MALFORMED;

	fecs_good = lsping_fec_stack_decode(&inner, &value, &path->fecs);
	if (!fecs_good && inner.status != LSPING_DECODE_MALFORMED)
		return lsping_reject(decoder, inner.status, inner.reason);
	if (!fecs_good)
		path->fecs.count = 0;

	/* With the A or B flag, a request's FECs are to be ignored. */
	fecs_matter = !path->flags || decoder->msg->header.type == LSPING_MSG_REPLY;
	if (path->error_code || !fecs_matter)
		return true;
	if (!fecs_good || wants_primary_and_secondary(&path->fecs))
		path->error_code = LSPING_PATH_CODE_MALFORMED;
	else if (inner.not_understood)
		path->error_code = LSPING_PATH_CODE_NOT_UNDERSTOOD;
	return true;
}

void lsping_reply_path_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	for (unsigned int i = 0; i < msg->reply_path_count; i++) {
		const struct lsping_reply_path *path = &msg->reply_path[i];
		size_t begin = lsping_tlv_begin(out, LSPING_TLV_REPLY_PATH);

		lsping_put16(out, path->code);
		lsping_put16(out, path->flags);
		lsping_fec_stack_encode(out, &path->fecs);
		lsping_tlv_end(out, begin);
	}
}

/* The TLV is optional, so one that is repeated or too long is left empty, and so invalid. */
bool lsping_reply_order_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	struct lsping_msg *msg = decoder->msg;
	bool usable = !msg->has_reply_order && in->left <= LSPING_MAX_REPLY_MODES;

	msg->has_reply_order = true;
	msg->reply_order.count = usable ? in->left : 0;
	lsping_get_bytes(in, msg->reply_order.mode, msg->reply_order.count);
	lsping_take(in, in->left);
	return true;
}

void lsping_reply_order_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	size_t begin;

	if (!msg->has_reply_order)
		return;
	begin = lsping_tlv_begin(out, LSPING_TLV_REPLY_ORDER);
	lsping_put_bytes(out, msg->reply_order.mode, msg->reply_order.count);
	lsping_tlv_end(out, begin);
}

/* RFC 7737 3.2, rules 6 to 9. */
const char *lsping_reply_order_check(const struct lsping_reply_order *order,
				     unsigned int reply_paths)
{
	unsigned int paths_needed = 0;

	if (order->count == 0)
		return "a reply mode order needs at least one mode (RFC 7737 rule 6)";
	for (unsigned int i = 0; i < order->count; i++) {
		uint8_t mode = order->mode[i];

		if (mode == LSPING_REPLY_NONE)
			return "\"do not reply\" cannot be in a reply mode order (RFC 7737 rule 9)";
		if (mode == LSPING_REPLY_PATH)
			paths_needed++;
		else if (memchr(order->mode, mode, i))
			return "only a specified path can be repeated in a reply mode order (RFC 7737 rule 7)";
	}
	/* Against rule 8, section 4.2 lets the last mode 5 lack a path: the reverse LSP. */
	if (paths_needed > reply_paths + 1)
		return "each repeated reply mode 5 needs a reply path of its own (RFC 7737 rule 8)";
	return NULL;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Chooses the reply's mode and path.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/responder/lsping_return.h"
#include "lib/responder/lsping_return_ip.h"
#include "lib/responder/lsping_return_lsp.h"

/* RFC 7110 4.2: a Reply Path TLV in the request calls for one in the reply. */
static void report_path(struct lsping_respond_ctx *ctx, enum lsping_path_code code)
{
	if (!ctx->reply.reply_path_count)
		lsping_msg_add_reply_path(&ctx->reply);
	ctx->reply.reply_path[0].code = code;
}

static bool means_reverse(const struct lsping_reply_path *path)
{
	return !path->error_code && (path->flags & LSPING_PATH_BIDIRECTIONAL);
}

static bool try_path(struct lsping_respond_ctx *ctx, const struct lsping_reply_path *path)
{
	bool found;

	/* RFC 7737 3.1: no Reply Path TLV means the same as one with the B flag. */
	if (!path || means_reverse(path))
		found = lsping_return_on_reverse(ctx, LSPING_REPLY_PATH);
	else if (path->error_code)
		found = false;
	else if (path->flags & LSPING_PATH_ALTERNATIVE)
		found = lsping_return_on_alternative(ctx);
	else
		found = lsping_return_on_specified(ctx, &path->fecs);

	if (found)
		report_path(ctx, LSPING_PATH_CODE_USED);
	return found;
}

static bool has_route_back(const struct lsping_respond_ctx *ctx)
{
	return ctx->env->has_route(&ctx->arrival->frame.source);
}

/* RFC 7737 3.2 and 4.2: the first available mode. Each mode 5 uses the next Reply Path TLV. */
static bool follow_order(struct lsping_respond_ctx *ctx)
{
	const struct lsping_msg *request = &ctx->request;
	unsigned int paths = 0;

	for (unsigned int i = 0; i < request->reply_order.count; i++) {
		uint8_t mode = request->reply_order.mode[i];

		switch (mode) {
		case LSPING_REPLY_UDP:
		case LSPING_REPLY_UDP_ALERT:
			if (!has_route_back(ctx))
				break;
			lsping_return_by_ip(ctx, mode);
			return true;
		case LSPING_REPLY_CONTROL_CHANNEL:
			if (lsping_return_on_reverse(ctx, mode))
				return true;
			break;
		case LSPING_REPLY_PATH:
			if (try_path(ctx, paths < request->reply_path_count
						  ? &request->reply_path[paths++]
						  : NULL))
				return true;
			break;
		default:
			break;
		}
	}
	return false;
}

/* RFC 7110 5.2: if the specified path is not available, report that over any other. */
static bool follow_path(struct lsping_respond_ctx *ctx)
{
	const struct lsping_msg *request = &ctx->request;
	const struct lsping_reply_path *path =
		request->reply_path_count ? request->reply_path : NULL;

	if (try_path(ctx, path))
		return true;
	/* RFC 7737 appendix A.2: a router that is not on the reverse LSP stays silent. */
	if (!path || means_reverse(path))
		return false;

	if (has_route_back(ctx) || !lsping_return_on_alternative(ctx))
		lsping_return_by_ip(ctx, LSPING_REPLY_UDP);
	if (path->error_code)
		report_path(ctx, path->error_code);
	return true;
}

static bool follow_mode(struct lsping_respond_ctx *ctx, uint8_t mode)
{
	if (mode == LSPING_REPLY_CONTROL_CHANNEL)
		return lsping_return_on_reverse(ctx, mode);
	if (mode == LSPING_REPLY_PATH)
		return follow_path(ctx);
	lsping_return_by_ip(ctx, mode);
	return true;
}

/* RFC 6426 3.3: with no IP header to say where else a reply could go, only mode 4 is available. */
static bool follow_without_ip(struct lsping_respond_ctx *ctx, bool ordered)
{
	const struct lsping_reply_order *order = &ctx->request.reply_order;
	const uint8_t mode = LSPING_REPLY_CONTROL_CHANNEL;

	if (ordered ? !memchr(order->mode, mode, order->count)
		    : ctx->request.header.reply_mode != mode)
		return false;
	return lsping_return_on_reverse(ctx, mode);
}

static bool follow(struct lsping_respond_ctx *ctx, bool ordered)
{
	if (ctx->arrival->frame.non_ip)
		return follow_without_ip(ctx, ordered);
	return ordered ? follow_order(ctx) : follow_mode(ctx, ctx->request.header.reply_mode);
}

/* RFC 7737 3.2 rule 4. */
static bool has_valid_order(struct lsping_respond_ctx *ctx)
{
	const struct lsping_msg *request = &ctx->request;

	if (!request->has_reply_order)
		return false;
	if (!lsping_reply_order_check(&request->reply_order, request->reply_path_count))
		return true;
	lsping_respond_count(ctx, LSPING_RESPOND_ORDER_IGNORED);
	return false;
}

static void finish_tlvs(struct lsping_respond_ctx *ctx)
{
	const struct lsping_msg *request = &ctx->request;
	struct lsping_msg *reply = &ctx->reply;
	const struct lsping_fec *reverse;

	if (reply->reply_path_count ? !reply->reply_path[0].code : request->reply_path_count)
		report_path(ctx,
			    ctx->packet.routed ? LSPING_PATH_CODE_IP : LSPING_PATH_CODE_OTHER_LSP);

	/* RFC 6426 3.4.2. */
	if (!(request->header.flags & LSPING_FLAG_REVERSE))
		return;
	reverse = lsping_return_reverse_fec(ctx);
	if (reverse)
		lsping_fec_stack_append(&reply->reverse, reverse);
}

bool lsping_return_choose(struct lsping_respond_ctx *ctx)
{
	uint8_t mode = ctx->request.header.reply_mode;
	bool ordered = has_valid_order(ctx);

	if (!ordered && (mode < LSPING_REPLY_NONE || mode > LSPING_REPLY_PATH))
		return false;

	if (!ordered && mode == LSPING_REPLY_NONE)
		lsping_respond_drop(ctx, LSPING_RESPOND_NO_REPLY);
	else if (follow(ctx, ordered))
		finish_tlvs(ctx);
	else
		lsping_respond_drop(ctx, LSPING_RESPOND_NO_RETURN_PATH);
	return true;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Fills in a reply's IP and UDP headers: RFC 8029 4.5. */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include "lib/responder/lsping_return_ip.h"

#define REPLY_TTL 255

/* Cached, since finding it takes several lookups. IPADDR_NONE if the router has none. */
static const struct ipaddr *router_address(struct lsping_respond_ctx *ctx)
{
	const struct lsping_db *db = ctx->env->db;
	uint64_t version = lsping_db_total_version(db);

	for (int v6 = 0; v6 <= 1 && version != ctx->router_version; v6++) {
		const struct ipaddr *address =
			lsping_db_router_address(db, v6 ? AF_INET6 : AF_INET);

		ctx->router[v6] = address ? *address : (struct ipaddr){};
	}
	ctx->router_version = version;
	return &ctx->router[IS_IPADDR_V6(&ctx->arrival->frame.source)];
}

void lsping_return_by_ip(struct lsping_respond_ctx *ctx, uint8_t mode)
{
	const struct lsping_frame *request = &ctx->arrival->frame;
	struct lsping_frame *frame = &ctx->packet.frame;

	ctx->packet.routed = true;
	ctx->packet.is_reply = true;
	ctx->reply.header.reply_mode = mode == LSPING_REPLY_UDP_ALERT ? mode : LSPING_REPLY_UDP;

	frame->labels.count = 0;
	frame->ach = false;
	frame->non_ip = false;
	frame->router_alert = mode == LSPING_REPLY_UDP_ALERT;
	frame->ip_ttl = REPLY_TTL;
	frame->tos = ctx->request.has_reply_tos ? ctx->request.reply_tos : 0;
	frame->source = *router_address(ctx);
	frame->destination = request->source;
	frame->source_port = LSPING_PORT;
	frame->destination_port = request->source_port;
}

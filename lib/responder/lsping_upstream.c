// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Compares a request's arrival with what the upstream router said of it.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/responder/lsping_upstream.h"

static bool names_this_router(const struct lsping_respond_ctx *ctx, const struct ipaddr *address)
{
	const struct lsping_db *db = ctx->env->db;
	const struct ipaddr *id = lsping_db_router_id(db, ipaddr_family(address));

	return lsping_db_has_address(db, ctx->arrival->ifindex, address) ||
	       lsping_db_has_address(db, 0, address) || (id && !ipaddr_cmp(id, address));
}

static bool names_this_interface(const struct lsping_respond_ctx *ctx,
				 const struct ipaddr *address)
{
	const struct lsping_db *db = ctx->env->db;
	ifindex_t ifindex = ctx->arrival->ifindex;

	if (lsping_db_has_address(db, ifindex, address))
		return true;
	/* Over an unnumbered link, a Linux neighbour's next hop is any address of ours. */
	return !lsping_db_link_address(db, ifindex, ipaddr_family(address)) &&
	       lsping_db_has_address(db, 0, address);
}

static bool link_matches(const struct lsping_respond_ctx *ctx, const struct lsping_link_id *link)
{
	switch (link->type) {
	case LSPING_ADDR_IPV4:
	case LSPING_ADDR_IPV6:
		return names_this_interface(ctx, &link->interface) &&
		       names_this_router(ctx, &link->address);
	case LSPING_ADDR_IPV4_UNNUMBERED:
	case LSPING_ADDR_IPV6_UNNUMBERED:
		/* The index is the upstream router's own, and means nothing here. */
		return lsping_link_id_is_unknown(link) || names_this_router(ctx, &link->address);
	default:
		return true;
	}
}

/* Labels above the expected ones may be there if they end here, as those of a pipe do. */
static bool labels_match(const struct lsping_arrival *arrival,
			 const struct lsping_label_stack *expected)
{
	const struct lsping_label_stack *received = &arrival->frame.labels;
	unsigned int left = received->count - lsping_arrival_gal(arrival);

	for (unsigned int i = expected->count; i-- > 0;) {
		uint32_t label = expected->entry[i].label;

		if (label == LSPING_LABEL_IMPLICIT_NULL || label == LSPING_LABEL_GAL)
			continue;
		if (!left || received->entry[--left].label != label)
			return false;
	}
	return left <= arrival->top;
}

static bool member_matches(const struct lsping_arrival *arrival,
			   const struct lsping_mapping *asked)
{
	ifindex_t arrived_on = arrival->member ? arrival->member : arrival->ifindex;

	return !asked->has_remote_index || asked->remote_index == (uint32_t)arrived_on;
}

bool lsping_upstream_verify(struct lsping_respond_ctx *ctx)
{
	const struct lsping_mapping *asked = ctx->asked;

	if (!asked || lsping_link_id_is_all_routers(&asked->link))
		return true;
	if (!link_matches(ctx, &asked->link) || !member_matches(ctx->arrival, asked))
		return false;
	if (!asked->labels.count)
		return true;
	if (!labels_match(ctx->arrival, &asked->labels))
		return false;

	ctx->check.expected = &asked->labels;
	return true;
}

/* The interface under the address that the upstream router used for it, if it used a right one. */
static struct lsping_link_id incoming_link(const struct lsping_respond_ctx *ctx)
{
	const struct lsping_db *db = ctx->env->db;
	ifindex_t ifindex = ctx->arrival->ifindex;
	int family = lsping_respond_family(ctx);
	const struct ipaddr *interface = NULL;
	const struct ipaddr *router;

	if (ctx->asked && !IS_IPADDR_NONE(&ctx->asked->link.interface) &&
	    lsping_db_has_address(db, ifindex, &ctx->asked->link.interface))
		interface = &ctx->asked->link.interface;
	if (!interface)
		interface = lsping_db_link_address(db, ifindex, family);

	router = lsping_db_router_address(db, interface ? ipaddr_family(interface) : family);
	if (interface)
		return lsping_link_id_numbered(router ? router : interface, interface);
	return router ? lsping_link_id_unnumbered(router, ifindex)
		      : lsping_link_id_unknown(family);
}

void lsping_upstream_report(struct lsping_respond_ctx *ctx)
{
	const struct lsping_arrival *arrival = ctx->arrival;
	struct lsping_incoming *incoming = &ctx->reply.incoming;

	ctx->reply.has_incoming = true;
	incoming->link = incoming_link(ctx);
	incoming->labels = arrival->frame.labels;

	/* RFC 8611 5.1.2. */
	incoming->detailed =
		ctx->asked && !ctx->request.dsmap && (ctx->asked->flags & LSPING_DS_LAG);
	incoming->has_index = incoming->detailed;
	incoming->is_member = arrival->member != 0;
	incoming->index = arrival->member ? arrival->member : arrival->ifindex;
}

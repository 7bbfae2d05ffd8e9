// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Compares a request's interface and labels with the upstream router's mapping.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/db/lsping_find.h"
#include "lib/responder/lsping_upstream.h"

static bool names_this_router(const struct lsping_respond_ctx *ctx, const struct ipaddr *address)
{
	const struct lsping_db *db = ctx->env->db;
	const struct ipaddr *id = lsping_db_router_id(db, ipaddr_family(address));

	return lsping_db_has_address(db, ctx->arrival->ifindex, address) ||
	       lsping_db_has_address(db, 0, address) || (id && lsping_address_equal(id, address));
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

/* Some routers give their own address on the link, beside ours, as the interface's. */
static bool names_far_end(const struct lsping_respond_ctx *ctx, const struct ipaddr *address)
{
	const struct lsping_db *db = ctx->env->db;

	/* Every link has the same link-local subnet. */
	return lsping_address_is_answerable(address) && !lsping_db_has_address(db, 0, address) &&
	       lsping_db_is_on_link(db, ctx->arrival->ifindex, address);
}

static bool link_matches(const struct lsping_respond_ctx *ctx, const struct lsping_link_id *link)
{
	switch (link->type) {
	case LSPING_ADDR_IPV4:
	case LSPING_ADDR_IPV6:
		return (names_this_interface(ctx, &link->interface) ||
			names_far_end(ctx, &link->interface)) &&
		       names_this_router(ctx, &link->address);
	case LSPING_ADDR_IPV4_UNNUMBERED:
	case LSPING_ADDR_IPV6_UNNUMBERED:
		/* The index is the upstream router's own, and means nothing here. */
		return lsping_link_id_is_unknown(link) || names_this_router(ctx, &link->address);
	default:
		return true;
	}
}

/* Labels above the expected ones may be there if they are popped here, as a pipe's are. */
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
			   const struct lsping_mapping *mapping)
{
	ifindex_t arrived_on = lsping_arrival_port(arrival);

	return !mapping->has_remote_index || mapping->remote_index == (uint32_t)arrived_on;
}

bool lsping_upstream_verify(struct lsping_respond_ctx *ctx)
{
	const struct lsping_mapping *mapping = ctx->request_mapping;

	if (ctx->arrival->other_host)
		return false;
	if (!mapping || lsping_link_id_is_all_routers(&mapping->link))
		return true;
	if (!link_matches(ctx, &mapping->link) || !member_matches(ctx->arrival, mapping))
		return false;
	if (!mapping->labels.count)
		return true;
	if (!labels_match(ctx->arrival, &mapping->labels))
		return false;

	ctx->validation.expected = &mapping->labels;
	return true;
}

/* Names the interface by the address in the request's mapping, if the interface has that one. */
static struct lsping_link_id incoming_link(const struct lsping_respond_ctx *ctx)
{
	const struct lsping_db *db = ctx->env->db;
	ifindex_t ifindex = ctx->arrival->ifindex;
	int family = lsping_respond_family(ctx);
	const struct ipaddr *interface = NULL;
	const struct ipaddr *router;

	if (ctx->request_mapping && !IS_IPADDR_NONE(&ctx->request_mapping->link.interface) &&
	    lsping_db_has_address(db, ifindex, &ctx->request_mapping->link.interface))
		interface = &ctx->request_mapping->link.interface;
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
	incoming->detailed = ctx->request_mapping && !ctx->request.dsmap &&
			     (ctx->request_mapping->flags & LSPING_DS_LAG);
	incoming->has_index = incoming->detailed;
	incoming->is_member = arrival->member != 0;
	incoming->index = lsping_arrival_port(arrival);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Follows a frame down its label stack, as the kernel does.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/responder/lsping_arrival.h"
#include "lib/db/lsping_service.h"
#include "lib/multipath/lsping_ecmp.h"

/* Whether the label at top sends the frame to the control plane: RFC 8029 4.4, RFC 5085 5.1. */
static bool is_exception(const struct lsping_arrival *arrival)
{
	return arrival->expired || arrival->alerted ||
	       (arrival->frame.ach && lsping_arrival_depth(arrival) == 1);
}

static enum lsping_disposition service_egress(struct lsping_arrival *arrival)
{
	arrival->service = true;
	return LSPING_ARRIVAL_EGRESS;
}

/*
 * The destination is an exception too (RFC 8029 4.4), and often the only one: a penultimate hop
 * may copy its TTL down to the VPN or pseudowire label.
 *
 * No PE routes a customer's packet to 127/8. But one may route it to ::ffff:127.0.0.0/104, and
 * without a control word a customer's frame may look like any packet. Then the source decides.
 */
static bool is_addressed_to_pe(const struct lsping_arrival *arrival, const struct lsping_db *db)
{
	const struct lsping_forwarding *forwarding = &arrival->forwarding;
	const struct lsping_frame *frame = &arrival->frame;

	if (!lsping_destination_is_loopback(&frame->destination))
		return false;
	if (lsping_service_ends_pseudowire(forwarding))
		return (forwarding->binding.lsp && forwarding->binding.lsp->control_word) ||
		       lsping_address_equal(&forwarding->binding.peer, &frame->source) ||
		       lsping_service_is_provider(db, arrival->ifindex, &frame->source);

	if (!lsping_service_surely_ends_vpn(forwarding))
		return false;
	return IS_IPADDR_V4(&frame->destination) ||
	       frame->labels.entry[arrival->top].ttl <= LSPING_VPN_TTL_MAX ||
	       lsping_service_is_provider(db, arrival->ifindex, &frame->source);
}

/* For a label that the kernel does not simply pop. */
static enum lsping_disposition classify_at_label(struct lsping_arrival *arrival,
						 const struct lsping_db *db)
{
	const struct lsping_forwarding *forwarding = &arrival->forwarding;

	if (lsping_service_ends_pseudowire(forwarding))
		return is_exception(arrival) || is_addressed_to_pe(arrival, db)
			       ? service_egress(arrival)
			       : LSPING_ARRIVAL_DATA;

	if (forwarding->action == LSPING_ACTION_DROP)
		return is_exception(arrival) ? LSPING_ARRIVAL_NO_ENTRY : LSPING_ARRIVAL_DATA;

	if (!arrival->expired && !arrival->alerted && !is_addressed_to_pe(arrival, db))
		return LSPING_ARRIVAL_DATA;
	return lsping_service_ends_vpn(forwarding) ? service_egress(arrival)
						   : LSPING_ARRIVAL_TRANSIT;
}

static bool accepts_labels(const struct lsping_db *db, const struct lsping_link *link)
{
	return (link && link->mpls_input) || lsping_db_data_plane(db);
}

/* Whether the frame ends here depends on the next hop that its own hash picks. */
static void follow_hash(struct lsping_arrival *arrival)
{
	struct lsping_forwarding *forwarding = &arrival->forwarding;
	bool dead[LSPING_HOPS_MAX];
	const struct lsping_ecmp_group group = { lsping_forwarding_nexthop_count(forwarding),
						 dead };

	for (unsigned int i = 0; i < group.count; i++)
		dead[i] = lsping_forwarding_is_dead(forwarding, i);
	lsping_forwarding_follow(
		forwarding,
		lsping_ecmp_select(&group, lsping_ecmp_hash(&arrival->frame, arrival->top)));
}

static void resolve_top(struct lsping_arrival *arrival, const struct lsping_db *db)
{
	lsping_resolve_label(db, arrival->frame.labels.entry[arrival->top].label,
			     &arrival->forwarding);
	if (arrival->forwarding.ambiguous) {
		arrival->ambiguous_depth = lsping_arrival_depth(arrival);
		follow_hash(arrival);
	}
	if (arrival->forwarding.blocked)
		arrival->blocked_depth = lsping_arrival_depth(arrival);
}

static enum lsping_disposition classify_labels(struct lsping_arrival *arrival,
					       const struct lsping_db *db)
{
	const struct lsping_label_stack *labels = &arrival->frame.labels;
	const struct lsping_link *link = arrival->link;

	for (; arrival->top < labels->count; arrival->top++) {
		const struct lsping_label *entry = &labels->entry[arrival->top];

		if (entry->ttl <= 1)
			arrival->expired = true;
		/* Traffic has no GAL, so it does not matter whether the link would take one. */
		if (entry->label == LSPING_LABEL_GAL)
			continue;
		if (!accepts_labels(db, link))
			return arrival->expired ? LSPING_ARRIVAL_EXPIRED_MPLS_OFF
						: LSPING_ARRIVAL_MPLS_OFF;

		/* Linux has no entry for this label or for the GAL, and drops the frame. */
		if (entry->label == LSPING_LABEL_ROUTER_ALERT) {
			arrival->alerted = true;
			continue;
		}

		resolve_top(arrival, db);
		if (arrival->forwarding.action != LSPING_ACTION_POP_LOCAL ||
		    lsping_service_ends_pseudowire(&arrival->forwarding))
			return classify_at_label(arrival, db);

		/* What lies under a popped label enters the kernel again, through the loopback. */
		link = lsping_db_link(db, LSPING_LOOPBACK_IFINDEX);
		if (link && !link->up && !lsping_db_data_plane(db))
			arrival->blocked_depth = lsping_arrival_depth(arrival);
	}
	arrival->ip_link = link;
	return LSPING_ARRIVAL_EGRESS;
}

bool lsping_arrival_classify(struct lsping_arrival *arrival, const struct lsping_db *db)
{
	const struct lsping_link *link = lsping_db_link(db, arrival->ifindex);

	arrival->link = link;
	arrival->top = 0;
	arrival->expired = false;
	arrival->alerted = false;
	arrival->service = false;
	arrival->ambiguous_depth = 0;
	arrival->blocked_depth = 0;
	arrival->ip_link = NULL;
	arrival->forwarding.has_binding = false;

	if (link && arrival->routed)
		arrival->disposition = LSPING_ARRIVAL_EGRESS;
	else if (!link || link->kind == LSPING_LINK_LOOPBACK || link->kind == LSPING_LINK_VRF)
		arrival->disposition = LSPING_ARRIVAL_DATA;
	else
		arrival->disposition = classify_labels(arrival, db);

	return arrival->disposition != LSPING_ARRIVAL_DATA &&
	       arrival->disposition != LSPING_ARRIVAL_MPLS_OFF;
}

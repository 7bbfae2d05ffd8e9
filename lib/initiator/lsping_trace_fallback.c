// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Simpler requests, for a hop of a trace that does not understand the one that it got.
 */
#include <zebra.h>

#include "lib/initiator/lsping_downstream_read.h"
#include "lib/initiator/lsping_fec_fallback.h"
#include "lib/initiator/lsping_trace_private.h"

const struct lsping_fec_fallback *lsping_fallback_fecs(const struct lsping_trace_node *node)
{
	const struct lsping_fec_fallback *fallback = node->fec_fallback;

	/* The hop's stack changes when a tunnel ends, or the node moves to another downstream. */
	return fallback && fallback->original == node->hop.fecs ? fallback : NULL;
}

/* Without RFC 8611's TLV (its section 3), then with a DSMAP, then with no mapping. */
static bool simplify_mapping(struct lsping_trace *trace, struct lsping_trace_node *node,
			     const struct lsping_msg *reply)
{
	const struct lsping_hop *hop = &node->hop;
	const bool named = reply->errored.count > 0;
	const bool drop_lag =
		node->ask_lag && lsping_reply_may_refuse(reply, LSPING_TLV_CAPABILITY);

	if (hop->probe.code != LSPING_RC_TLV_NOT_UNDERSTOOD || hop->no_mapping)
		return false;
	if (hop->dsmap && named && lsping_reply_may_refuse(reply, LSPING_TLV_DSMAP)) {
		lsping_tree_set_mapping(trace, node, LSPING_MAPPING_NONE);
	} else if (!hop->dsmap && lsping_reply_may_refuse(reply, LSPING_TLV_DDMAP) &&
		   (!drop_lag || named)) {
		lsping_tree_set_mapping(trace, node, LSPING_MAPPING_DSMAP);
		node->dsmap_guessed = !named;
	} else if (drop_lag) {
		node->hop.no_lag_info = true;
		node->ask_lag = false;
	} else {
		return false;
	}
	return true;
}

static bool simplify_fecs(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	struct lsping_hop *hop = &node->hop;
	const struct lsping_fec_fallback *next = lsping_fec_fallback_next(
		trace->initiator, lsping_fallback_fecs(node), hop->fecs, hop->fec_count, hop->via);

	if (!next)
		return false;
	node->fec_fallback = next;
	/* The DDMAP may not have been what it refused, and only a DDMAP reports FEC changes. */
	if (node->dsmap_guessed)
		hop->dsmap = node->dsmap_guessed = false;
	return true;
}

/* The hop says nothing of the LSP. It may still forward, as a silent one may. */
static void go_past(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	struct lsping_hop *hop = &node->hop;

	if ((hop->via && !lsping_hop_downstream_wire_labels(hop->via)) ||
	    hop->ttl == LSPING_LIMIT_TTL ||
	    (!hop->via && lsping_probe_same_router(&hop->probe, &hop->parent->probe))) {
		lsping_tree_end_at_hop(trace, node,
				       lsping_probe_reason(trace->initiator, &hop->probe));
		return;
	}
	lsping_tree_publish_hop(trace, node);
	lsping_silence_continue(trace, node, 0);
}

/*
 * Some routers give their own address on the link as the Downstream Interface Address. The next
 * router may then find a mismatch, though the Downstream Address is that of its interface.
 */
static bool drop_interface_address(struct lsping_trace_node *node)
{
	const struct lsping_hop_downstream *via = node->hop.via;
	const struct lsping_request_arrival *arrival = node->hop.probe.arrival;

	if (node->hop.probe.code != LSPING_RC_DOWNSTREAM_MISMATCH || !via ||
	    node->address_only == via || IS_IPADDR_NONE(&via->interface_address) ||
	    lsping_address_equal(&via->address, &via->interface_address) ||
	    (arrival && !lsping_address_equal(&arrival->interface_address, &via->address)))
		return false;
	node->address_only = via;
	return true;
}

bool lsping_fallback_handle_reply(struct lsping_trace *trace, struct lsping_trace_node *node,
				  const struct lsping_msg *reply)
{
	const struct lsping_hop *hop = &node->hop;

	if (hop->probe.code == LSPING_RC_NONE && !reply->mapping_count) {
		go_past(trace, node);
		return true;
	}
	if (!simplify_mapping(trace, node, reply) && !drop_interface_address(node)) {
		if (!lsping_fec_fallback_is_due(&hop->probe, reply, hop->fecs, hop->fec_count))
			return false;
		if (!simplify_fecs(trace, node)) {
			go_past(trace, node);
			return true;
		}
	}
	lsping_tree_queue(trace, node);
	return true;
}

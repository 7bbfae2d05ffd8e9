// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the outcome of a trace's probe means (RFC 8029 sections 4.6 and 4.8).
 */
#include <zebra.h>

#include "lib/initiator/lsping_downstream_read.h"
#include "lib/initiator/lsping_trace_private.h"

static void handle_not_sent(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	struct lsping_verdict verdict =
		lsping_verdict_of(lsping_probe_reason(trace->initiator, &node->hop.probe));

	verdict.downstream = node->first_hop->downstream;
	lsping_tree_publish_hop(trace, node);
	lsping_tree_end_path(trace, node, verdict);
}

static const struct lsping_hop_downstream *find_arrival(const struct lsping_probe *probe,
							const struct lsping_hop *upstream)
{
	for (unsigned int i = 0; i < upstream->downstream_count; i++)
		if (lsping_probe_arrived_by(probe, &upstream->downstreams[i]))
			return &upstream->downstreams[i];
	return NULL;
}

/* Only codes 5 and 11 can be given before the mapping is found to match (RFC 8029 4.4). */
static bool arrived_elsewhere(const struct lsping_trace_node *node)
{
	const struct lsping_probe *probe = &node->hop.probe;

	if (!node->downstream || lsping_probe_arrived_by(probe, node->downstream))
		return false;
	return probe->code == LSPING_RC_DOWNSTREAM_MISMATCH ||
	       (probe->code == LSPING_RC_NO_LABEL_ENTRY && probe->arrival);
}

/* The probe expired beyond the expected router. Whichever did answer is probed again. */
static void handle_overshoot(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	struct lsping_probe *probe = &node->hop.probe;

	*probe = (struct lsping_probe){ .sequence = probe->sequence,
					.size = probe->size,
					.outcome = LSPING_PROBE_HIDDEN,
					.first_hop = probe->first_hop };
	lsping_silence_infer_tunnel_ends(trace, &node->hop);
	lsping_tree_publish_hop(trace, node);
	lsping_tree_add_unknown_router(trace, node, node->hop.ttl);
}

/*
 * Moves the node to the downstream that the probe really took or, failing that, to the next guess.
 */
static bool follow_probe(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	const struct lsping_hop *ecmp = node->hop.upstream;
	const struct lsping_hop_downstream *downstream = find_arrival(&node->hop.probe, ecmp);

	if (node->parent == trace->root || (trace->multipath && !node->guessing) ||
	    ++node->redirects >= ecmp->downstream_count)
		return false;
	if (!downstream && node->guessing)
		downstream = &ecmp->downstreams[(node->downstream - ecmp->downstreams + 1) %
						ecmp->downstream_count];
	if (!downstream)
		return false;
	node->hop.mispredicted = !node->guessing;
	lsping_tree_set_downstream(trace, node, downstream);
	lsping_tree_queue(trace, node);
	return true;
}

/* A mismatch is no fault of the LSP if the probe may only have taken another of its paths. */
static bool is_mispredicted(const struct lsping_trace *trace, const struct lsping_trace_node *node)
{
	const struct lsping_result *result = trace->result;

	if (!trace->multipath || node->parent == trace->root)
		return false;
	if (node->valid_only_for &&
	    node->valid_only_for != lsping_destination_number(&node->hop.destination))
		return true;
	for (uint32_t i = 1; i < result->hop_count; i++)
		if (result->hops[i]->ttl == node->parent->hop.ttl &&
		    find_arrival(&node->hop.probe, result->hops[i]))
			return true;
	return false;
}

/* The probe expired at the parent again, which therefore switches on a lower label. */
static bool raise_lower_ttl(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	const struct lsping_hop *parent = &node->parent->hop;

	if (!parent->ttl || parent->ttl == node->hop.ttl || !node->ttls.untouched ||
	    !lsping_probe_same_router(&node->hop.probe, &parent->probe))
		return false;
	lsping_ttl_note_hop(&node->ttls, parent->ttl, node->ttls.untouched);
	lsping_tree_queue(trace, node);
	return true;
}

/* The probe came in on another link than predicted. Returns false if that is a fault. */
static bool handle_unexpected_arrival(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	if (raise_lower_ttl(trace, node))
		return true;
	if (node->may_overshoot && !find_arrival(&node->hop.probe, node->hop.upstream)) {
		handle_overshoot(trace, node);
		return true;
	}
	if (follow_probe(trace, node))
		return true;
	if (!is_mispredicted(trace, node))
		return false;
	node->hop.mispredicted = true;
	lsping_tree_end_at_hop(trace, node, LSPING_REASON_MISPREDICTED);
	return true;
}

static bool same_labels(const struct lsping_request_arrival *a,
			const struct lsping_request_arrival *b)
{
	return a && b && a->label_count == b->label_count &&
	       !memcmp(a->labels, b->labels, a->label_count * sizeof(*a->labels));
}

/*
 * An earlier hop of the path that is the same router, and forwards in the same way. A good path
 * may cross a router twice, as into a tunnel and out of it, so without labels it takes a third.
 */
static const struct lsping_hop *find_loop(const struct lsping_hop *hop)
{
	const struct lsping_hop *crossed = NULL;

	/* A reply with no IP header need not name its sender. */
	if (IS_IPADDR_NONE(&hop->probe.from))
		return NULL;
	for (const struct lsping_hop *other = hop->parent; other->ttl; other = other->parent) {
		if (other->ttl == hop->ttl || other->probe.outcome != LSPING_PROBE_REPLY ||
		    other->tunnels_ended ||
		    !lsping_probe_same_router(&other->probe, &hop->probe) ||
		    other->downstream_count != hop->downstream_count)
			continue;
		if (hop->downstream_count
			    ? lsping_hop_downstream_same(other->downstreams, hop->downstreams)
			    : same_labels(other->probe.arrival, hop->probe.arrival))
			return other;
		if (crossed && !hop->downstream_count)
			return crossed;
		crossed = other;
	}
	return NULL;
}

/* RFC 8611 5.1.3: another member of the bundle whose probe came in on the same member. */
static const struct lsping_hop *find_member_clash(const struct lsping_trace_node *node)
{
	const struct lsping_request_arrival *arrival = node->hop.probe.arrival;
	const struct lsping_trace_node *ecmp = node->parent;

	if (!ecmp->children || !node->downstream->member_count || !arrival ||
	    !arrival->member_index)
		return NULL;
	for (unsigned int i = 0; i < ecmp->hop.downstream_count; i++) {
		const struct lsping_trace_node *other = ecmp->children[i];

		if (other && other != node && other->published && other->hop.probe.arrival &&
		    lsping_hop_downstream_same_link(other->downstream, node->downstream) &&
		    other->hop.probe.arrival->member_index == arrival->member_index)
			return &other->hop;
	}
	return NULL;
}

static bool end_if_conflict(struct lsping_trace *trace, struct lsping_trace_node *node,
			    enum lsping_reason reason, const struct lsping_hop *other)
{
	struct lsping_verdict verdict = lsping_verdict_of(reason);

	if (!other)
		return false;
	verdict.other = other;
	lsping_tree_publish_hop(trace, node);
	lsping_tree_end_path(trace, node, verdict);
	return true;
}

/* After silent hops, the top FEC may have ended at any of them. */
static bool tunnel_surely_ends_here(const struct lsping_hop *hop)
{
	const struct lsping_probe *probe = &hop->probe;

	return hop->via || (probe->code == LSPING_RC_EGRESS &&
			    (!probe->subcode || probe->subcode >= hop->fec_count));
}

/* RFC 8029 4.6: pops the FEC, and asks the same router again. */
static void end_tunnel(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	struct lsping_hop *hop = &node->hop;

	if (!tunnel_surely_ends_here(hop) || lsping_fec_is_router_alert(hop->fecs)) {
		hop->fecs++;
		hop->fec_count--;
		hop->downstream_count = 0;
		hop->next = NULL;
		lsping_tree_queue(trace, node);
		return;
	}
	hop->tunnels_ended = 1;
	lsping_tree_publish_hop(trace, node);
	lsping_tree_add_same_router(trace, node);
}

static void handle_egress(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	if (node->hop.fec_count > trace->result->base_depth)
		end_tunnel(trace, node);
	else if (!lsping_stitch_verify_egress(trace, node))
		lsping_tree_end_at_hop(trace, node,
				       lsping_probe_reason(trace->initiator, &node->hop.probe));
}

/* A DSMAP has no return code: the header's applies only to the downstream that the probe takes. */
static void confine_dsmap_code(struct lsping_hop *hop)
{
	if (!hop->dsmap || hop->probe.code != LSPING_RC_NO_MPLS_FORWARDING || !hop->next)
		return;
	for (unsigned int i = 0; i < hop->downstream_count; i++)
		if (!lsping_hop_downstream_same_link(&hop->downstreams[i], hop->next))
			hop->downstreams[i].code = LSPING_RC_SWITCHED;
}

static void handle_transit(struct lsping_trace *trace, struct lsping_trace_node *node,
			   const struct lsping_msg *reply)
{
	struct lsping_hop *hop = &node->hop;

	if (lsping_downstreams_only_pop(hop) && hop->fec_count > trace->result->base_depth) {
		end_tunnel(trace, node);
		return;
	}
	if (end_if_conflict(trace, node, LSPING_REASON_LOOP, find_loop(hop)))
		return;
	if (hop->ttl == LSPING_LIMIT_TTL && trace->result->request.ttl < LSPING_LIMIT_TTL) {
		lsping_tree_end_at_hop(trace, node, LSPING_REASON_LOOP);
		return;
	}
	confine_dsmap_code(hop);
	lsping_tree_publish_hop(trace, node);
	if (hop->downstream_count)
		lsping_ecmp_expand(trace, node, reply);
	else
		lsping_silence_continue(trace, node, 0);
}

/* Code 13 is from a router that switches the VPN label (RFC 8029 4.7). */
static bool is_transit(const struct lsping_trace_node *node)
{
	const struct lsping_hop *hop = &node->hop;

	if (hop->probe.code == LSPING_RC_NONE || hop->probe.code == LSPING_RC_NO_MPLS_FORWARDING)
		return hop->downstream_count > 0;
	return lsping_code_is_transit(hop->probe.code) ||
	       (hop->probe.code == LSPING_RC_PREMATURE && node->first_hop->service_depth);
}

static void handle_reply(struct lsping_trace *trace, struct lsping_trace_node *node,
			 const struct lsping_msg *reply)
{
	struct lsping_hop *hop = &node->hop;

	if (lsping_fallback_handle_reply(trace, node, reply))
		return;
	if (arrived_elsewhere(node) && handle_unexpected_arrival(trace, node))
		return;
	if (!hop->via && lsping_code_is_transit(hop->probe.code) && raise_lower_ttl(trace, node))
		return;
	if (node->ask_lag &&
	    !(reply->has_capability && (reply->capability & LSPING_CAP_DOWNSTREAM_LAG)))
		hop->no_lag_info = true;

	/* Some routers send a mapping even as the egress. */
	if (hop->probe.code != LSPING_RC_EGRESS) {
		hop->dsmap |= reply->dsmap && reply->mapping_count;
		lsping_downstreams_read(trace->result, hop, reply);
		lsping_ecmp_predict(node, reply);
	}
	if (lsping_stitch_verify_fault(trace, node))
		return;
	if (hop->probe.code != LSPING_RC_EGRESS && !is_transit(node))
		lsping_tree_end_at_hop(trace, node,
				       lsping_probe_reason(trace->initiator, &hop->probe));
	else if (end_if_conflict(trace, node, LSPING_REASON_SAME_MEMBER, find_member_clash(node)))
		return;
	else if (hop->probe.code == LSPING_RC_EGRESS)
		handle_egress(trace, node);
	else
		handle_transit(trace, node, reply);
}

void lsping_hop_handle_outcome(struct lsping_trace *trace, struct lsping_trace_node *node,
			       const struct lsping_probe *probe, const struct lsping_msg *reply)
{
	bool silent = !reply && probe->outcome != LSPING_PROBE_NOT_SENT;

	node->hop.probe = *probe;
	if (!silent)
		lsping_silence_end_recheck(trace, node);
	else if (lsping_silence_try_again(trace, node))
		return;

	if (node->end_to_end)
		lsping_stitch_handle_outcome(trace, node);
	else if (silent)
		lsping_silence_handle(trace, node);
	else if (reply)
		handle_reply(trace, node, reply);
	else
		handle_not_sent(trace, node);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Where a stitched LSP ends, and stitches that no reply reports. The stitching router may hide the
 * new FEC behind a Nil FEC, be asked with a DSMAP, which cannot carry a FEC change, never report
 * one, or not reply at all. A later router's verdict on the FEC then proves little, so the
 * target's own FEC is tested.
 */
#include <zebra.h>

#include "lib/base/lsping_address.h"
#include "lib/initiator/lsping_downstream_read.h"
#include "lib/initiator/lsping_trace_private.h"

/* Replaces the hop's FEC stack with the target's FEC, and the Nil FEC of force-explicit-null. */
static void use_target_fec(struct lsping_result *result, struct lsping_hop *hop)
{
	const unsigned int count = MIN(hop->fec_count, result->base_depth);
	struct lsping_fec *fecs = lsping_result_copy(result, hop->fecs + hop->fec_count - count,
						     count * sizeof(*fecs));

	fecs[0] = result->fec;
	hop->fecs = fecs;
	hop->fec_count = count;
}

/* Whether the router that answered as the egress of the hop's FEC must be the target's too. */
static bool ends_target(const struct lsping_result *result, const struct lsping_hop *hop)
{
	struct prefix target, end;
	struct ipaddr endpoint;

	if (result->fec.kind == LSPING_FEC_NIL || lsping_fec_equal(hop->fecs, &result->fec))
		return true;
	/* A switched pseudowire or VPN route has another FEC at its far end, and must. */
	if (lsping_fec_is_pseudowire(&result->fec) || result->fec.kind == LSPING_FEC_VPN)
		return hop->fecs[0].kind == result->fec.kind;
	if (!lsping_fec_destination(&result->fec, &target))
		return false;
	return (lsping_fec_endpoint(&result->fec, &endpoint) &&
		lsping_probe_is_from(&hop->probe, &endpoint)) ||
	       (lsping_fec_destination(hop->fecs, &end) && prefix_same(&target, &end));
}

bool lsping_stitch_verify_egress(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	if (ends_target(trace->result, &node->hop))
		return false;
	node->ended_fec = node->hop.fecs;
	use_target_fec(trace->result, &node->hop);
	lsping_tree_queue(trace, node);
	return true;
}

/* The first hop that replaced the FEC without checking that the label was that FEC's, or NULL. */
static const struct lsping_hop *find_unchecked_stitch(const struct lsping_result *result,
						      const struct lsping_trace_node *node)
{
	const struct lsping_hop *found = NULL;

	for (; node->parent; node = node->parent) {
		const struct lsping_hop *hop = &node->parent->hop;

		if (hop->ttl && node->downstream && node->downstream->change_count &&
		    !node->downstream->changes[0].push && hop->fec_count <= result->base_depth &&
		    (!hop->via || !result->request.validate_fec))
			found = hop;
	}
	return found;
}

/* The egress of the last FEC is not the target's. */
static void end_at_wrong_router(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	const struct lsping_hop *stitch = find_unchecked_stitch(trace->result, node);
	struct lsping_verdict verdict = lsping_verdict_of(LSPING_REASON_RETURN_CODE);
	bool hidden = node->ended_fec->kind == LSPING_FEC_NIL;
	struct ipaddr endpoint;

	/* A policy must end at its endpoint. A stitched LSP may end where its FEC is unknown. */
	if (hidden && lsping_fec_endpoint(&trace->result->fec, &endpoint) &&
	    !lsping_probe_is_from_another(trace->initiator, &node->hop.probe, &endpoint)) {
		verdict = lsping_verdict_of(trace->initiator->first_hops.by_endpoint
						    ? LSPING_REASON_NOT_VALIDATED
						    : LSPING_REASON_FEC_UNKNOWN);
	} else if (stitch) {
		verdict = lsping_verdict_of(LSPING_REASON_WRONG_EGRESS);
		verdict.hop = stitch;
		verdict.other = &node->hop;
	} else if (!trace->initiator->first_hops.by_endpoint &&
		   (hidden || node->hop.probe.code == LSPING_RC_NO_MAPPING)) {
		verdict = lsping_verdict_of(LSPING_REASON_FEC_UNKNOWN);
	}
	lsping_tree_publish_hop(trace, node);
	lsping_tree_end_path(trace, node, verdict);
}

/* Whether the router before may have replaced the hop's FEC, and not said so. */
static bool change_may_be_unreported(const struct lsping_hop *hop)
{
	const struct lsping_hop *before = hop->parent;
	enum lsping_protocol expected = lsping_fec_protocol(hop->fecs);
	enum lsping_protocol sent = lsping_hop_downstream_protocol(hop->via, hop->fec_count);

	if (!before->ttl)
		return false;
	if (before->dsmap || before->probe.fec_fallback)
		return true;
	if (hop->upstream != before || hop->via->change_count ||
	    lsping_fec_has(hop->fecs, LSPING_TRAIT_PLACEHOLDER))
		return false;

	/* Some routers report no change ever. The label's protocol may still give it away. */
	if (expected == LSPING_PROTO_UNKNOWN)
		expected = lsping_hop_downstream_protocol(before->via, hop->fec_count);
	return sent == LSPING_PROTO_UNKNOWN || sent != expected;
}

/* Whether some router since the FEC was last validated could not report a change. */
static bool fec_may_be_stale(const struct lsping_result *result, const struct lsping_hop *hop)
{
	for (; hop->parent; hop = hop->parent) {
		const struct lsping_hop *before = hop->parent;

		if (!hop->via || change_may_be_unreported(hop))
			return true;
		if (before->via && result->request.validate_fec &&
		    before->fec_count <= result->base_depth &&
		    lsping_hop_downstream_wire_labels(before->via) <= before->fec_count)
			return false;
	}
	return false;
}

/* Deployed routers expect a pseudowire's FEC to come alone, and may fault the transport's. */
static bool may_want_pseudowire_alone(const struct lsping_result *result,
				      const struct lsping_hop *hop)
{
	return lsping_fec_is_pseudowire(&result->fec) && hop->fec_count > result->base_depth &&
	       hop->via && hop->via->label_count && !hop->downstream_count &&
	       hop->via->labels[0].label < LSPING_LABEL_FIRST_UNRESERVED;
}

bool lsping_stitch_verify_fault(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	struct lsping_result *result = trace->result;
	struct lsping_trace_node *check;

	if (!lsping_code_rejects_fec(node->hop.probe.code))
		return false;
	if (node->ended_fec) {
		end_at_wrong_router(trace, node);
		return true;
	}
	if (result->fec.kind == LSPING_FEC_NIL ||
	    !(fec_may_be_stale(result, &node->hop) ||
	      may_want_pseudowire_alone(result, &node->hop)) ||
	    !lsping_ttl_stops_at_service(&node->ttls))
		return false;

	lsping_tree_publish_hop(trace, node);
	check = lsping_tree_add_unknown_router(trace, node, LSPING_LIMIT_TTL);
	check->end_to_end = true;
	/* As a ping, which every router takes. */
	check->hop.no_mapping = true;
	check->hop.dsmap = check->ask_lag = false;
	use_target_fec(result, &check->hop);
	lsping_ttl_note_hop(&check->ttls, node->hop.ttl, 0);
	return true;
}

void lsping_stitch_handle_outcome(struct lsping_trace *trace, struct lsping_trace_node *check)
{
	const struct lsping_probe *probe = &check->hop.probe;
	const struct lsping_hop *rejecter = &check->parent->hop;
	bool replied = probe->outcome == LSPING_PROBE_REPLY;
	bool arrives = replied && probe->code == LSPING_RC_EGRESS;
	bool no_verdict = replied && probe->code <= LSPING_RC_TLV_NOT_UNDERSTOOD;

	/* The router that rejected the stale FEC is itself the target's egress. */
	if (arrives && !rejecter->downstream_count &&
	    lsping_probe_same_router(probe, &rejecter->probe)) {
		check->hop.ttl = rejecter->ttl;
		lsping_tree_end_at_hop(trace, check, lsping_probe_reason(trace->initiator, probe));
		return;
	}
	check->state = LSPING_NODE_DONE;
	lsping_tree_end_path(trace, check->parent,
			     lsping_verdict_of(arrives || no_verdict ? LSPING_REASON_FEC_UNKNOWN
								     : LSPING_REASON_RETURN_CODE));
}

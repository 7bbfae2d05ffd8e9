// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Stitches that no reply reports. The stitching router may hide the new FEC behind a Nil FEC, be
 * asked with a DSMAP, which cannot carry a FEC change, or not reply at all. A later router's
 * verdict on the FEC then proves little, so the target's own FEC is tested.
 */
#include <zebra.h>

#include "lib/base/lsping_address.h"
#include "lib/initiator/lsping_trace_private.h"

static bool is_host_prefix_of(const struct lsping_fec *fec, const struct ipaddr *router)
{
	const struct prefix host = lsping_host_prefix(router);
	struct prefix prefix;

	return lsping_fec_is_plain_prefix(fec) && lsping_fec_get_prefix(fec, &prefix) &&
	       prefix_same(&prefix, &host);
}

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

bool lsping_stitch_verify_egress(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	struct lsping_result *result = trace->result;

	if (node->hop.fecs[0].kind != LSPING_FEC_NIL || result->fec.kind == LSPING_FEC_NIL ||
	    is_host_prefix_of(&result->fec, &node->hop.probe.from))
		return false;
	use_target_fec(result, &node->hop);
	/* A policy must end at its endpoint. A stitched LSP may end where its FEC is unknown. */
	node->may_not_know_fec = !trace->initiator->first_hops.by_endpoint;
	lsping_tree_queue(trace, node);
	return true;
}

/* Whether some router since the FEC was last validated could not report a change. */
static bool fec_may_be_stale(const struct lsping_result *result, const struct lsping_hop *hop)
{
	for (; hop->parent; hop = hop->parent) {
		const struct lsping_hop *before = hop->parent;

		if (!hop->via || (before->ttl && before->dsmap))
			return true;
		if (before->via && result->request.validate_fec &&
		    before->fec_count <= result->base_depth)
			return false;
	}
	return false;
}

bool lsping_stitch_verify_fault(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	struct lsping_result *result = trace->result;
	struct lsping_trace_node *check;

	if (!lsping_code_rejects_fec(node->hop.probe.code))
		return false;
	if (node->may_not_know_fec) {
		lsping_tree_end_at_hop(trace, node, LSPING_REASON_FEC_UNKNOWN);
		return true;
	}
	if (result->fec.kind == LSPING_FEC_NIL || !fec_may_be_stale(result, &node->hop) ||
	    !lsping_ttl_stops_at_service(&node->ttls))
		return false;

	lsping_tree_publish_hop(trace, node);
	check = lsping_tree_add_unknown_router(trace, node, LSPING_LIMIT_TTL);
	check->end_to_end = true;
	use_target_fec(result, &check->hop);
	lsping_ttl_note_hop(&check->ttls, node->hop.ttl, 0);
	return true;
}

void lsping_stitch_handle_outcome(struct lsping_trace *trace, struct lsping_trace_node *check)
{
	const struct lsping_probe *probe = &check->hop.probe;
	const struct lsping_hop *rejecter = &check->parent->hop;
	bool arrives = probe->outcome == LSPING_PROBE_REPLY && probe->code == LSPING_RC_EGRESS;

	/* The router that rejected the stale FEC is itself the target's egress. */
	if (arrives && !rejecter->downstream_count &&
	    !ipaddr_cmp(&probe->from, &rejecter->probe.from)) {
		check->hop.ttl = rejecter->ttl;
		lsping_tree_end_at_hop(trace, check, lsping_probe_reason(trace->initiator, probe));
		return;
	}
	check->state = LSPING_NODE_DONE;
	lsping_tree_end_path(trace, check->parent,
			     lsping_verdict_of(arrives ? LSPING_REASON_FEC_UNKNOWN
						       : LSPING_REASON_RETURN_CODE));
}

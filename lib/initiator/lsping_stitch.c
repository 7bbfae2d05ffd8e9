// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Stitches that a trace was not told of. A router may hide the new FEC behind a Nil FEC, be asked
 * with a DSMAP, or not be heard at all. What later routers say of the FEC then proves little, so
 * the target's own FEC is put to the test.
 */
#include <zebra.h>

#include "lib/initiator/lsping_walk.h"
#include "lib/base/lsping_address.h"

static bool is_host_prefix_of(const struct lsping_fec *fec, const struct ipaddr *router)
{
	const struct prefix host = lsping_host_prefix(router);
	struct prefix prefix;

	return lsping_fec_is_plain_prefix(fec) && lsping_fec_get_prefix(fec, &prefix) &&
	       prefix_same(&prefix, &host);
}

/* Leaves the target's FEC alone in the hop's stack, above any Nil FEC of a forced null. */
static void name_target(struct lsping_result *result, struct lsping_hop *hop)
{
	const unsigned int count = MIN(hop->fec_count, result->base_depth);
	struct lsping_fec *fecs = lsping_record_copy(result, hop->fecs + hop->fec_count - count,
						     count * sizeof(*fecs));

	fecs[0] = result->fec;
	hop->fecs = fecs;
	hop->fec_count = count;
}

bool lsping_stitch_ask_egress(struct lsping_walk *walk, struct lsping_node *node)
{
	struct lsping_result *result = walk->result;

	if (node->hop.fecs[0].kind != LSPING_FEC_NIL || result->fec.kind == LSPING_FEC_NIL ||
	    is_host_prefix_of(&result->fec, &node->hop.probe.from))
		return false;
	name_target(result, &node->hop);
	/* A policy must end at its endpoint. A stitched LSP may end where its FEC is unknown. */
	node->may_not_know_fec = !walk->initiator->launch.by_endpoint;
	lsping_walk_queue(walk, node);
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

bool lsping_stitch_doubt(struct lsping_walk *walk, struct lsping_node *node)
{
	struct lsping_result *result = walk->result;
	struct lsping_node *check;

	if (!lsping_code_faults_fec(node->hop.probe.code))
		return false;
	if (node->may_not_know_fec) {
		lsping_hop_end(walk, node, LSPING_REASON_FEC_UNKNOWN);
		return true;
	}
	if (result->fec.kind == LSPING_FEC_NIL || !fec_may_be_stale(result, &node->hop) ||
	    !lsping_ttl_stops_at_service(&node->ttls))
		return false;

	lsping_hop_record(walk, node);
	check = lsping_walk_blind(walk, node, LSPING_LIMIT_TTL);
	check->end_to_end = true;
	name_target(result, &check->hop);
	lsping_ttl_pass(&check->ttls, node->hop.ttl, 0);
	return true;
}

void lsping_stitch_settle(struct lsping_walk *walk, struct lsping_node *check)
{
	const struct lsping_probe *probe = &check->hop.probe;
	const struct lsping_hop *doubter = &check->parent->hop;
	bool arrives = probe->outcome == LSPING_PROBE_REPLY && probe->code == LSPING_RC_EGRESS;

	/* The router that faulted the stale FEC is itself the target's egress. */
	if (arrives && !doubter->downstream_count &&
	    !ipaddr_cmp(&probe->from, &doubter->probe.from)) {
		check->hop.ttl = doubter->ttl;
		lsping_hop_end(walk, check, lsping_machine_judge(walk->initiator, probe));
		return;
	}
	check->state = LSPING_NODE_DONE;
	lsping_walk_end(walk, check->parent,
			lsping_verdict_of(arrives ? LSPING_REASON_FEC_UNKNOWN
						  : LSPING_REASON_RETURN_CODE));
}

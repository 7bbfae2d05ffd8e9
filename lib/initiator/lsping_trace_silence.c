// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hops of a trace that do not answer (RFC 8029 section 4.8): their rechecks, and the verdict on a
 * path that ends in silence.
 */
#include <zebra.h>

#include "lib/initiator/lsping_downstream_read.h"
#include "lib/initiator/lsping_icmp.h"
#include "lib/initiator/lsping_recheck.h"
#include "lib/initiator/lsping_trace_private.h"

/* After this many silent hops in a row, one probe with TTL 255 decides the path's verdict. */
#define SILENT_MAX 3

void lsping_silence_infer_tunnel_ends(const struct lsping_trace *trace, struct lsping_hop *hop)
{
	const struct lsping_hop_downstream *via = hop->via;

	if (!via || via->label_count < hop->fec_count)
		return;
	for (unsigned int i = via->label_count - hop->fec_count;
	     hop->fec_count - hop->tunnels_ended > trace->result->base_depth &&
	     via->labels[i].label == LSPING_LABEL_IMPLICIT_NULL;
	     i++)
		hop->tunnels_ended++;
}

/* The egress's address, if a FEC gives it. A service's is that of the LSP that carries it. */
static bool find_egress_address(const struct lsping_trace *trace,
				const struct lsping_first_hop *first_hop, struct ipaddr *address)
{
	const struct lsping_fec *fec = &trace->result->fec;
	unsigned int tunnels = first_hop->fec_count - trace->result->base_depth;
	struct prefix end;

	if (first_hop->service_depth) {
		/* That LSP may end at an AS border router, unless the service is a pseudowire. */
		if (!lsping_fec_is_pseudowire(fec))
			return false;
		while (tunnels && first_hop->fecs[tunnels - 1].kind == LSPING_FEC_NIL)
			tunnels--;
		if (!tunnels)
			return false;
		fec = &first_hop->fecs[tunnels - 1];
	}
	if (!lsping_fec_destination(fec, &end) || !is_host_route(&end))
		return false;
	if (end.family == AF_INET)
		*address = (struct ipaddr){ .ipa_type = IPADDR_V4, .ipaddr_v4 = end.u.prefix4 };
	else
		*address = (struct ipaddr){ .ipa_type = IPADDR_V6, .ipaddr_v6 = end.u.prefix6 };
	return true;
}

/* The probe is sure to expire at the far end of hop.via. */
static bool is_next_router_known(const struct lsping_trace_node *node)
{
	return node->hop.via && !node->guessing && !node->may_overshoot;
}

static void ask_next_router(struct lsping_trace *trace, struct lsping_trace_node *node,
			    const struct lsping_echo *echo)
{
	const struct lsping_hop_downstream *via = node->hop.via;

	/* Not the interface's address, for which some routers give their own. */
	lsping_recheck_router(trace->initiator, node->recheck, echo,
			      node->hop.ttl == 1 ? NULL : &via->address);
}

static void ask_egress(struct lsping_trace *trace, struct lsping_trace_node *node,
		       const struct lsping_echo *echo)
{
	struct ipaddr egress;

	if (find_egress_address(trace, node->first_hop, &egress))
		lsping_recheck_router(trace->initiator, node->recheck, echo, &egress);
	if (!trace->multipath)
		lsping_recheck_other_paths(trace->initiator, node->recheck);
}

void lsping_silence_recheck(struct lsping_trace *trace, struct lsping_trace_node *node,
			    const struct lsping_echo *echo)
{
	struct lsping_initiator *initiator = trace->initiator;

	/* Past a silent hop more silence is likely, so the recheck does not wait for it. */
	if (node->published || node->recheck || (!node->timed_out && !node->silent))
		return;
	node->recheck = lsping_recheck_new(initiator, echo);
	lsping_recheck_return_paths(initiator, node->recheck, echo, !node->timed_out);
	lsping_recheck_mappings(initiator, node->recheck, echo);
	if (!node->last_try && !node->hop.via)
		return;

	lsping_recheck_variants(initiator, node->recheck, echo);
	if (node->last_try && !IS_IPADDR_NONE(&trace->egress))
		return;
	lsping_recheck_sources(initiator, node->recheck, echo);
	if (node->last_try)
		ask_egress(trace, node, echo);
	else if (is_next_router_known(node))
		ask_next_router(trace, node, echo);
}

void lsping_silence_end_recheck(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	if (node->recheck)
		lsping_recheck_stop(trace->initiator, node->recheck);
	node->recheck = NULL;
	node->timed_out = node->followed_recheck = false;
}

static bool exceeds_mtu(const struct lsping_hop *hop)
{
	const struct lsping_hop_downstream *via = hop->via;

	return via && via->mtu &&
	       hop->probe.size + LSPING_LABEL_LEN * lsping_hop_downstream_wire_labels(via) >
		       via->mtu;
}

/* The probe did get to some router, though its reply is missing. */
static bool arrives(const struct lsping_trace *trace, const struct lsping_trace_node *node)
{
	return (node->recheck && node->recheck->arrives) ||
	       lsping_probe_was_late(trace->initiator, node->hop.probe.sequence);
}

/* A router whose other replies show that the node's probe is lost before it gets there. */
static const struct ipaddr *find_witness(const struct lsping_trace *trace,
					 const struct lsping_trace_node *node)
{
	if (!node->recheck || arrives(trace, node))
		return NULL;
	if (!IS_IPADDR_NONE(&node->recheck->witness))
		return &node->recheck->witness;
	return node->last_try && !IS_IPADDR_NONE(&trace->egress) ? &trace->egress : NULL;
}

/* Has the trace begin again, if the recheck got a reply at another source address. */
static bool change_source(struct lsping_trace *trace, const struct lsping_trace_node *node)
{
	const struct lsping_recheck_source *source =
		node->recheck ? lsping_recheck_source(node->recheck) : NULL;

	if (!source || arrives(trace, node) || find_witness(trace, node))
		return false;
	if (!trace->new_source)
		trace->new_source = source;
	return true;
}

/* Judges the silent hops that end at `last`. `final` is the node that was probed last. */
static void end_in_silence(struct lsping_trace *trace, struct lsping_trace_node *last,
			   const struct lsping_trace_node *final)
{
	const struct lsping_trace_node *first = last;
	const struct lsping_hop *dropped = NULL;
	const struct ipaddr *witness;
	struct lsping_verdict verdict;

	for (;; first = first->parent) {
		if (first->hop.probe.reply_error)
			dropped = &first->hop;
		if (!first->silent)
			break;
	}
	witness = find_witness(trace, first);
	if (!witness || arrives(trace, final))
		witness = find_witness(trace, final);

	if (dropped)
		verdict = lsping_verdict_of(LSPING_REASON_BAD_REPLY);
	else if (exceeds_mtu(&first->hop))
		verdict = lsping_verdict_of(LSPING_REASON_MTU);
	else if (witness)
		verdict = lsping_verdict_of(LSPING_REASON_NO_REPLY);
	else
		verdict = lsping_verdict_of(LSPING_REASON_SILENT);
	verdict.hop = dropped ? dropped : &first->hop;
	verdict.arrives = arrives(trace, final);
	if (verdict.reason == LSPING_REASON_MTU)
		verdict.downstream = first->hop.via;
	if (verdict.reason == LSPING_REASON_NO_REPLY && witness)
		verdict.witness = *witness;
	lsping_tree_end_path(trace, last, verdict);
}

/* The depth of the label that a hop with no mappings says that it switches on, or 0. */
static unsigned int reported_depth(const struct lsping_trace_node *node)
{
	const struct lsping_probe *probe = &node->hop.probe;

	if (probe->outcome != LSPING_PROBE_REPLY)
		return 0;
	if (probe->code == LSPING_RC_PREMATURE)
		return node->first_hop->service_depth;
	return lsping_code_is_transit(probe->code) ? probe->subcode : 0;
}

void lsping_silence_continue(struct lsping_trace *trace, struct lsping_trace_node *node,
			     unsigned int silent)
{
	bool last_try = silent >= SILENT_MAX;
	struct lsping_trace_node *next;

	/* For a ping's trace the ping itself was the last try. */
	if (silent && (node->hop.ttl == LSPING_LIMIT_TTL ||
		       (trace->initiator->parent && find_witness(trace, node)))) {
		end_in_silence(trace, node, node);
		return;
	}
	if (node->hop.ttl >= trace->result->request.ttl) {
		lsping_tree_end_path(trace, node, lsping_verdict_of(LSPING_REASON_TTL_LIMIT));
		return;
	}
	next = lsping_tree_add_unknown_router(trace, node,
					      last_try ? LSPING_LIMIT_TTL : node->hop.ttl + 1);
	next->silent = silent;
	next->last_try = last_try;
	lsping_ttl_note_hop(&next->ttls, node->hop.ttl, reported_depth(node));
	if (node->hop.probe.outcome == LSPING_PROBE_REPLY)
		lsping_tree_pop_unreported(trace, next, reported_depth(node));
	/* Where the probe is known to be lost, no path goes on. */
	if (!last_try && !find_witness(trace, node) && !(node->silent && !node->sampled))
		lsping_sample_begin(trace, next);
}

/* Time exceeded from a new router shows that the probes are still getting further. */
static bool shows_progress(const struct lsping_hop *hop)
{
	return lsping_probe_time_exceeded(&hop->probe) &&
	       ipaddr_cmp(&hop->probe.from, &hop->parent->probe.from);
}

static void end_too_big(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	struct lsping_verdict verdict = lsping_verdict_of(LSPING_REASON_MTU);

	if (exceeds_mtu(&node->hop))
		verdict.downstream = node->hop.via;
	lsping_tree_publish_hop(trace, node);
	lsping_tree_end_path(trace, node, verdict);
}

static void simplify_mapping(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	lsping_tree_set_mapping(trace, node, node->recheck->mapping);
	lsping_silence_end_recheck(trace, node);
	/* Routers that ignored the sample all looked like one. */
	if (node->sampled && node->parent->only_child == node)
		lsping_sample_begin(trace, node);
}

bool lsping_silence_try_again(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	const struct lsping_recheck *recheck = node->recheck;

	if (node->hop.probe.reply_error || shows_progress(&node->hop) ||
	    lsping_probe_too_big(&node->hop.probe))
		return false;
	if (!recheck) {
		node->timed_out = true;
	} else if (recheck->answered && !node->followed_recheck) {
		node->followed_recheck = true;
		node->fallback = recheck->answer.fallback;
	} else if (recheck->mapping != LSPING_MAPPING_DDMAP && !recheck->answered) {
		simplify_mapping(trace, node);
	} else {
		return change_source(trace, node);
	}
	lsping_tree_queue(trace, node);
	return true;
}

void lsping_silence_handle(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	if (lsping_probe_too_big(&node->hop.probe)) {
		end_too_big(trace, node);
		return;
	}
	if (node->last_try) {
		node->state = LSPING_NODE_DONE;
		end_in_silence(trace, node->parent, node);
		return;
	}
	lsping_silence_infer_tunnel_ends(trace, &node->hop);
	lsping_tree_publish_hop(trace, node);
	lsping_silence_continue(trace, node, shows_progress(&node->hop) ? 0 : node->silent + 1);
}

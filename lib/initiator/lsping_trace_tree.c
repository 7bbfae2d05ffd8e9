// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The nodes of a trace, and the paths that end at them.
 */
#include <zebra.h>

#include "lib/initiator/lsping_downstream_read.h"
#include "lib/initiator/lsping_trace_private.h"

/* Past max-paths, this many more downstreams are listed as unexplored. */
#define SURPLUS_PATHS 256

static struct lsping_trace_node *make_node(struct lsping_trace *trace,
					   struct lsping_trace_node *parent)
{
	const struct lsping_request *request = &trace->result->request;
	struct lsping_trace_node *node = lsping_result_alloc(trace->result, sizeof(*node));

	node->parent = parent;
	node->first_hop = parent->first_hop;
	node->ttls = parent->ttls;
	node->valid_only_for = parent->valid_only_for;
	node->fallback = parent->fallback;
	node->hop.parent = &parent->hop;
	node->hop.ttl = parent->hop.ttl;
	node->hop.fecs = parent->hop.fecs + parent->hop.tunnels_ended;
	node->hop.fec_count = parent->hop.fec_count - parent->hop.tunnels_ended;
	node->hop.dsmap =
		request->mapping == LSPING_ASK_DSMAP || request->bundles == LSPING_BUNDLES_DRAFT;
	node->ask_lag =
		trace->multipath && !node->hop.dsmap && request->bundles != LSPING_BUNDLES_OFF;
	node->next_node = trace->nodes;
	trace->nodes = node;
	return node;
}

static void leave_ingress(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	const struct lsping_first_hop *first_hop =
		&trace->initiator->first_hops
			 .entries[node->downstream - trace->root->hop.downstreams];

	node->first_hop = first_hop;
	node->hop.fecs = first_hop->fecs;
	node->hop.fec_count = first_hop->fec_count;
	lsping_ttl_init(&node->ttls, lsping_hop_downstream_wire_labels(node->downstream),
			first_hop->service_depth);
}

/* RFC 8029 4.6: the changes apply to this path alone. */
static void change_fecs(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	const struct lsping_hop *parent = &node->parent->hop;
	unsigned int labels = node->downstream->label_count;
	struct lsping_hop *hop = &node->hop;

	hop->fecs = parent->fecs;
	hop->fec_count = parent->fec_count;
	if (node->downstream->change_count) {
		struct lsping_fec_stack stack = { .count = parent->fec_count };

		memcpy(stack.fec, parent->fecs, stack.count * sizeof(*stack.fec));
		lsping_hop_downstream_apply_changes(node->downstream, &stack);
		hop->fecs = lsping_result_copy(trace->result, stack.fec,
					       stack.count * sizeof(*stack.fec));
		hop->fec_count = stack.count;
	}
	/* Fewer labels than FECs: tunnels have ended at hops that did not say so. */
	if (!parent->via && labels >= trace->result->base_depth && labels < hop->fec_count) {
		hop->fecs += hop->fec_count - labels;
		hop->fec_count = labels;
	}
}

/* The labels that reach a hop, bottom first. Returns how many, or 0 if they are not known. */
static unsigned int incoming_labels(const struct lsping_hop *hop,
				    mpls_label_t labels[LSPING_MAX_LABELS])
{
	const struct lsping_request_arrival *arrival = hop->probe.arrival;
	unsigned int count = 0;

	for (unsigned int i = arrival ? arrival->label_count : 0; i--;)
		labels[count++] = arrival->labels[i];
	for (unsigned int i = !arrival && hop->via ? hop->via->label_count : 0; i--;)
		if (hop->via->labels[i].label != LSPING_LABEL_IMPLICIT_NULL)
			labels[count++] = hop->via->labels[i].label;
	return count;
}

/* The switched label is no higher than the lowest that does not leave as it came. */
static unsigned int depth_by_labels(const struct lsping_hop_downstream *downstream,
				    const mpls_label_t *in, unsigned int in_count)
{
	unsigned int depth = 1;

	for (unsigned int i = downstream->label_count; i-- && depth < in_count;) {
		if (downstream->labels[i].label == LSPING_LABEL_IMPLICIT_NULL)
			continue;
		if (downstream->labels[i].label != in[depth - 1])
			break;
		depth++;
	}
	return depth;
}

/*
 * Nor is it higher than the one under the pushed labels, or the lowest of those if a stitch has
 * replaced it. A segment ends without being replaced. Returns 0 if the mapping lacks those labels.
 */
static unsigned int depth_by_changes(const struct lsping_hop_downstream *downstream)
{
	unsigned int pops = 0, pushes, depth = 1;
	bool replaced;

	while (pops < downstream->change_count && !downstream->changes[pops].push)
		pops++;
	pushes = downstream->change_count - pops;
	if (!downstream->label_count || pushes > downstream->label_count)
		return 0;

	replaced = pops && pushes &&
		   !lsping_fec_has(&downstream->changes[pops - 1].fec, LSPING_TRAIT_SEGMENT);
	for (unsigned int i = pushes + !replaced; i < downstream->label_count; i++)
		depth += downstream->labels[i].label != LSPING_LABEL_IMPLICIT_NULL;
	return depth;
}

/*
 * The depth of the label that the parent switches on, or 0. Code 15 has no subcode to give it
 * (RFC 8029 3.1), and some routers never give one; nor need they report what they push.
 */
static unsigned int switched_depth(const struct lsping_trace_node *node, const mpls_label_t *in,
				   unsigned int in_count)
{
	const struct lsping_hop_downstream *downstream = node->downstream;
	const unsigned int service = node->first_hop->service_depth;
	unsigned int depth;

	if (downstream->subcode && (!in_count || downstream->subcode <= in_count))
		return downstream->subcode;
	depth = depth_by_changes(downstream);
	if (depth && in_count)
		depth = MIN(depth, depth_by_labels(downstream, in, in_count));
	/* An inferred depth must not raise the TTL of a VPN label that has not been reached. */
	if (depth && node->parent->hop.fec_count > service && (!in_count || in_count > service))
		depth = MAX(depth, service + 1);
	return depth;
}

/* Returns the depth of the label that the parent switches on, or 0. */
static unsigned int update_ttls(struct lsping_trace_node *node, bool non_ip)
{
	const struct lsping_hop *parent = &node->parent->hop;
	mpls_label_t in[LSPING_MAX_LABELS];
	struct lsping_depths depths = {
		.in = incoming_labels(parent, in),
		.out = lsping_hop_downstream_wire_labels(node->downstream),
	};

	depths.switched = switched_depth(node, in, depths.in);
	/* Some routers count the GAL, which has no place in the plan. */
	if (non_ip && depths.in)
		depths.switched = MIN(depths.switched, depths.in);
	node->ttls = node->parent->ttls;
	node->may_overshoot = lsping_ttl_may_overshoot(&node->ttls, depths);
	lsping_ttl_note_hop(&node->ttls, parent->ttl, depths.switched);
	return depths.switched;
}

void lsping_tree_pop_unreported(const struct lsping_trace *trace, struct lsping_trace_node *node,
				unsigned int switched)
{
	const struct lsping_hop *parent = &node->parent->hop;
	struct lsping_hop *hop = &node->hop;
	unsigned int kept = 0;

	if (node->downstream && node->downstream->change_count)
		return;
	/* Code 13 says that it is the VPN label, whatever else arrived. */
	if (parent->probe.code != LSPING_RC_PREMATURE) {
		if (!parent->via)
			return;
		if (!switched)
			switched = lsping_hop_downstream_wire_labels(parent->via);
		kept = lsping_hop_downstream_fec_depth(parent->via, switched);
	}
	kept = MAX(kept, trace->result->base_depth);
	if (kept < hop->fec_count) {
		hop->fecs += hop->fec_count - kept;
		hop->fec_count = kept;
	}
}

void lsping_tree_set_downstream(struct lsping_trace *trace, struct lsping_trace_node *node,
				const struct lsping_hop_downstream *downstream)
{
	node->downstream = downstream;
	node->hop.upstream = &node->parent->hop;
	node->hop.via = downstream;
	if (node->parent == trace->root) {
		leave_ingress(trace, node);
		return;
	}
	change_fecs(trace, node);
	lsping_tree_pop_unreported(trace, node, update_ttls(node, trace->result->request.non_ip));
}

struct lsping_trace_node *lsping_tree_add_child(struct lsping_trace *trace,
						struct lsping_trace_node *parent,
						const struct lsping_hop_downstream *downstream)
{
	struct lsping_trace_node *node = make_node(trace, parent);

	/* A node past the last TTL is never probed, so it does no harm that 255 stays 255. */
	node->past_ttl_limit = parent->hop.ttl >= trace->result->request.ttl;
	node->hop.ttl += !node->past_ttl_limit;
	lsping_tree_set_downstream(trace, node, downstream);
	return node;
}

void lsping_tree_queue(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	node->state = node->published ? LSPING_NODE_REPROBING : LSPING_NODE_PROBING;
	node->next_ready = NULL;
	*trace->ready_tail = node;
	trace->ready_tail = &node->next_ready;
}

void lsping_tree_set_mapping(struct lsping_trace *trace, struct lsping_trace_node *node,
			     enum lsping_mapping_form form)
{
	trace->initiator->host->counters[LSPING_RUN_COUNT_MAPPING_FALLBACKS]++;
	node->hop.no_lag_info |= node->ask_lag;
	node->ask_lag = false;
	node->hop.dsmap = form == LSPING_MAPPING_DSMAP;
	node->hop.no_mapping = form == LSPING_MAPPING_NONE;
}

void lsping_tree_set_only_child(struct lsping_trace *trace, struct lsping_trace_node *parent,
				struct lsping_trace_node *child)
{
	parent->only_child = child;
	child->addresses = parent->addresses;
	parent->addresses.count = 0;
	lsping_tree_queue(trace, child);
}

void lsping_tree_add_same_router(struct lsping_trace *trace, struct lsping_trace_node *parent)
{
	struct lsping_trace_node *node = make_node(trace, parent);

	node->hop.upstream = parent->hop.upstream;
	node->hop.via = parent->hop.via;
	node->hop.dsmap = parent->hop.dsmap;
	node->hop.no_mapping = parent->hop.no_mapping;
	node->hop.no_lag_info = parent->hop.no_lag_info;
	node->address_only = parent->address_only;
	node->ask_lag = parent->ask_lag;
	lsping_tree_set_only_child(trace, parent, node);
}

struct lsping_trace_node *lsping_tree_add_unknown_router(struct lsping_trace *trace,
							 struct lsping_trace_node *parent,
							 unsigned int ttl)
{
	struct lsping_trace_node *node = make_node(trace, parent);

	node->hop.ttl = ttl;
	node->valid_only_for = lsping_destination_number(&parent->hop.destination);
	lsping_tree_set_only_child(trace, parent, node);
	return node;
}

struct ipaddr lsping_tree_destination(const struct lsping_trace *trace,
				      const struct lsping_trace_node *node)
{
	if (!trace->multipath)
		return trace->result->destination;
	if (!node->addresses.count)
		return (struct ipaddr){ .ipa_type = IPADDR_NONE };
	return lsping_destination_address(ipaddr_family(&trace->result->source),
					  LSPING_DESTINATION_BASE + node->addresses.head);
}

/* Once a guessed downstream is final, lists the parent's others as unexplored. */
static void skip_unguessed(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	struct lsping_hop *ecmp = &node->parent->hop;

	if (!node->guessing)
		return;
	node->guessing = false;
	for (unsigned int i = 0; trace->multipath && i < ecmp->downstream_count; i++)
		if (&ecmp->downstreams[i] != node->downstream)
			lsping_tree_skip_downstream(trace, node->parent, &ecmp->downstreams[i],
						    LSPING_REASON_NO_ADDRESS);
}

/* A reply shows that the hops just before it forward, though they did not say where to. */
static void mark_hiding_hops(struct lsping_trace *trace, const struct lsping_trace_node *node)
{
	if (!trace->multipath || node->hop.probe.outcome != LSPING_PROBE_REPLY)
		return;
	for (; !node->hop.via && !node->parent->hop.downstream_count; node = node->parent) {
		struct lsping_hop *hop = &node->parent->hop;

		/* A router that is asked twice is two hops with one TTL. */
		if (hop->hides_paths ||
		    (hop->probe.outcome == LSPING_PROBE_REPLY && hop->ttl == node->hop.ttl))
			continue;
		hop->hides_paths = true;
		trace->result->hiding_hops++;
	}
}

void lsping_tree_publish_hop(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	node->state = LSPING_NODE_DONE;
	node->published = true;
	lsping_result_add_hop(trace->result, &node->hop);
	mark_hiding_hops(trace, node);
	lsping_initiator_notify(trace->initiator,
				(struct lsping_progress){ .kind = LSPING_PROGRESS_HOP,
							  .hop = &node->hop,
							  .probe = &node->hop.probe });
	skip_unguessed(trace, node);
}

/* The path down to `last`, which it leaves by `downstream`. */
static struct lsping_path *make_path(struct lsping_trace *trace,
				     const struct lsping_trace_node *last,
				     const struct lsping_hop_downstream *downstream)
{
	struct lsping_path *path;
	unsigned int count = 0;

	for (const struct lsping_trace_node *node = last; node; node = node->parent)
		count++;
	path = lsping_result_alloc(trace->result, sizeof(*path) + count * sizeof(*path->steps));
	path->step_count = count;
	for (const struct lsping_trace_node *node = last; node; node = node->parent) {
		path->steps[--count] =
			(struct lsping_step){ &node->hop,
					      downstream ? downstream : node->hop.next };
		downstream = node->downstream;
	}
	return path;
}

static void add_path(struct lsping_trace *trace, struct lsping_path *path)
{
	const struct lsping_hop *hop = path->verdict.hop;

	if (path->verdict.reason == LSPING_REASON_TTL_LIMIT &&
	    lsping_probe_expires_like_traffic(trace->initiator, &hop->probe)) {
		path->verdict = lsping_verdict_of(LSPING_REASON_DEFAULT_TTL);
		path->verdict.hop = &trace->root->hop;
		path->verdict.other = hop;
	}
	path->verdict.probe = &path->verdict.hop->probe;
	lsping_result_add_path(trace->result, path);
	lsping_initiator_notify(
		trace->initiator,
		(struct lsping_progress){ .kind = LSPING_PROGRESS_PATH, .path = path });
}

/* A good path's other hop is the first whose replies came by another return path. */
static void note_good_path(struct lsping_trace *trace, const struct lsping_trace_node *last,
			   struct lsping_verdict *verdict)
{
	trace->egress = last->hop.probe.from;
	if (!IS_IPADDR_NONE(&trace->result->lost_source))
		verdict->reason = LSPING_REASON_REPLY_LOST;
	for (const struct lsping_hop *hop = &last->hop; hop; hop = hop->parent)
		if (hop->probe.fallback && hop->probe.outcome == LSPING_PROBE_REPLY) {
			verdict->reason = LSPING_REASON_REPLY_LOST;
			verdict->other = hop;
		}
}

void lsping_tree_end_path(struct lsping_trace *trace, struct lsping_trace_node *node,
			  struct lsping_verdict verdict)
{
	struct lsping_path *path = make_path(trace, node, NULL);

	if (verdict.status == LSPING_STATUS_OK)
		note_good_path(trace, node, &verdict);
	if (!verdict.hop)
		verdict.hop = &node->hop;
	verdict.code = verdict.hop->probe.code;
	verdict.subcode = verdict.hop->probe.subcode;
	path->verdict = verdict;
	path->destination = node->hop.destination;
	add_path(trace, path);
}

void lsping_tree_end_at_hop(struct lsping_trace *trace, struct lsping_trace_node *node,
			    enum lsping_reason reason)
{
	lsping_tree_publish_hop(trace, node);
	lsping_tree_end_path(trace, node, lsping_verdict_of(reason));
}

bool lsping_hop_downstream_is_faulty(const struct lsping_hop_downstream *downstream)
{
	return downstream->unlabelled ||
	       (downstream->code != LSPING_RC_NONE && !lsping_code_is_transit(downstream->code));
}

static struct lsping_path *make_unfinished_path(struct lsping_trace *trace,
						const struct lsping_trace_node *last,
						const struct lsping_hop_downstream *downstream,
						enum lsping_reason reason)
{
	struct lsping_path *path = make_path(trace, last, downstream);

	if (downstream && reason != LSPING_REASON_MEMBER_UNUSED &&
	    lsping_hop_downstream_is_faulty(downstream))
		reason = downstream->unlabelled ? LSPING_REASON_UNLABELLED
						: LSPING_REASON_RETURN_CODE;
	path->verdict = lsping_verdict_of(reason);
	path->verdict.hop = &last->hop;
	path->verdict.downstream = downstream;
	path->verdict.code = downstream ? downstream->code : last->hop.probe.code;
	path->verdict.subcode = downstream ? downstream->subcode : last->hop.probe.subcode;
	return path;
}

void lsping_tree_skip_node(struct lsping_trace *trace, struct lsping_trace_node *node,
			   enum lsping_reason reason)
{
	struct lsping_path *path =
		make_unfinished_path(trace, node->parent, node->downstream, reason);

	node->state = LSPING_NODE_DONE;
	path->destination = lsping_tree_destination(trace, node);
	add_path(trace, path);
	skip_unguessed(trace, node);
}

void lsping_tree_skip_downstream(struct lsping_trace *trace, struct lsping_trace_node *parent,
				 const struct lsping_hop_downstream *downstream,
				 enum lsping_reason reason)
{
	/* Beyond the limit none is listed: those before it already mark the run as incomplete. */
	if (trace->skipped++ < trace->result->request.max_paths + SURPLUS_PATHS)
		add_path(trace, make_unfinished_path(trace, parent, downstream, reason));
}

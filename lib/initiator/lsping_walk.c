// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The nodes of a trace, and the paths that end at them.
 */
#include <zebra.h>

#include "lib/initiator/lsping_echo.h"
#include "lib/initiator/lsping_exit.h"
#include "lib/initiator/lsping_walk.h"

/* Past max-paths, this many more branches are listed as unexplored. */
#define SURPLUS_PATHS 256

static struct lsping_node *make_node(struct lsping_walk *walk, struct lsping_node *parent)
{
	const struct lsping_request *request = &walk->result->request;
	struct lsping_node *node = lsping_record_alloc(walk->result, sizeof(*node));

	node->parent = parent;
	node->leg = parent->leg;
	node->ttls = parent->ttls;
	node->proven_for = parent->proven_for;
	node->hop.parent = &parent->hop;
	node->hop.ttl = parent->hop.ttl;
	node->hop.fecs = parent->hop.fecs + parent->hop.tunnels_ended;
	node->hop.fec_count = parent->hop.fec_count - parent->hop.tunnels_ended;
	node->hop.dsmap =
		request->mapping == LSPING_ASK_DSMAP || request->bundles == LSPING_BUNDLES_DRAFT;
	node->ask_lag =
		walk->multipath && !node->hop.dsmap && request->bundles != LSPING_BUNDLES_OFF;
	node->next_made = walk->made;
	walk->made = node;
	return node;
}

static void leave_ingress(struct lsping_walk *walk, struct lsping_node *node)
{
	const struct lsping_leg *leg =
		&walk->initiator->launch.legs[node->downstream - walk->root->hop.downstreams];

	node->leg = leg;
	node->hop.fecs = leg->fecs;
	node->hop.fec_count = leg->fec_count;
	lsping_ttl_init(&node->ttls, lsping_branch_wire_labels(node->downstream),
			leg->service_depth);
}

/* RFC 8029 4.6: the changes apply to this path alone. */
static void change_fecs(struct lsping_walk *walk, struct lsping_node *node)
{
	const struct lsping_hop *parent = &node->parent->hop;
	unsigned int labels = node->downstream->label_count;
	struct lsping_hop *hop = &node->hop;

	hop->fecs = parent->fecs;
	hop->fec_count = parent->fec_count;
	if (node->downstream->change_count) {
		struct lsping_fec_stack stack = { .count = parent->fec_count };

		memcpy(stack.fec, parent->fecs, stack.count * sizeof(*stack.fec));
		lsping_branch_apply(node->downstream, &stack);
		hop->fecs = lsping_record_copy(walk->result, stack.fec,
					       stack.count * sizeof(*stack.fec));
		hop->fec_count = stack.count;
	}
	/* Fewer labels than FECs: tunnels have ended at hops that did not say so. */
	if (!parent->via && labels >= walk->result->base_depth && labels < hop->fec_count) {
		hop->fecs += hop->fec_count - labels;
		hop->fec_count = labels;
	}
}

/*
 * The depth of the label that the parent switches on, or 0. Code 15 has no subcode to give it
 * (RFC 8029 3.1), so then it is read off the stack that leaves: under the pushed labels is the
 * one that was switched, unless a stitch has replaced it. A segment ends without being replaced.
 */
static unsigned int switched_depth(const struct lsping_node *node)
{
	const struct lsping_hop_downstream *downstream = node->downstream;
	unsigned int pops = 0, pushes, depth = 1;
	bool replaced;

	if (downstream->subcode)
		return downstream->subcode;
	while (pops < downstream->change_count && !downstream->changes[pops].push)
		pops++;
	pushes = downstream->change_count - pops;
	if (!downstream->label_count || pushes > downstream->label_count)
		return 0;

	replaced = pops && pushes &&
		   !lsping_fec_has(&downstream->changes[pops - 1].fec, LSPING_TRAIT_SEGMENT);
	for (unsigned int i = pushes + !replaced; i < downstream->label_count; i++)
		depth += downstream->labels[i].label != LSPING_LABEL_IMPLICIT_NULL;
	/* No reckoning may raise the TTL of a VPN label that has not been reached. */
	if (node->parent->hop.fec_count > node->leg->service_depth)
		depth = MAX(depth, node->leg->service_depth + 1U);
	return depth;
}

static void follow_ttls(struct lsping_node *node)
{
	const struct lsping_hop *parent = &node->parent->hop;
	struct lsping_depths depths = {
		.switched = switched_depth(node),
		.out = lsping_branch_wire_labels(node->downstream),
	};

	if (parent->probe.arrival)
		depths.in = parent->probe.arrival->label_count;
	else if (parent->via)
		depths.in = lsping_branch_wire_labels(parent->via);
	node->ttls = node->parent->ttls;
	node->may_overshoot = lsping_ttl_may_overshoot(&node->ttls, depths);
	lsping_ttl_pass(&node->ttls, parent->ttl, depths.switched);
}

void lsping_walk_redirect(struct lsping_walk *walk, struct lsping_node *node,
			  const struct lsping_hop_downstream *downstream)
{
	node->downstream = downstream;
	node->hop.upstream = &node->parent->hop;
	node->hop.via = downstream;
	if (node->parent == walk->root) {
		leave_ingress(walk, node);
		return;
	}
	change_fecs(walk, node);
	follow_ttls(node);
}

struct lsping_node *lsping_walk_branch(struct lsping_walk *walk, struct lsping_node *parent,
				       const struct lsping_hop_downstream *downstream)
{
	struct lsping_node *node = make_node(walk, parent);

	/* A node past the last TTL is never probed, so it does no harm that 255 stays 255. */
	node->beyond = parent->hop.ttl >= walk->result->request.ttl;
	node->hop.ttl += !node->beyond;
	lsping_walk_redirect(walk, node, downstream);
	return node;
}

void lsping_walk_queue(struct lsping_walk *walk, struct lsping_node *node)
{
	node->state = node->recorded ? LSPING_NODE_ASKING_AGAIN : LSPING_NODE_ASKING;
	node->next_ready = NULL;
	*walk->ready_tail = node;
	walk->ready_tail = &node->next_ready;
}

void lsping_walk_continue(struct lsping_walk *walk, struct lsping_node *parent,
			  struct lsping_node *child)
{
	parent->only = child;
	child->addresses = parent->addresses;
	parent->addresses.count = 0;
	lsping_walk_queue(walk, child);
}

void lsping_walk_again(struct lsping_walk *walk, struct lsping_node *parent)
{
	struct lsping_node *node = make_node(walk, parent);

	node->hop.upstream = parent->hop.upstream;
	node->hop.via = parent->hop.via;
	node->hop.dsmap = parent->hop.dsmap;
	node->hop.no_lag_info = parent->hop.no_lag_info;
	node->ask_lag = parent->ask_lag;
	lsping_walk_continue(walk, parent, node);
}

struct lsping_node *lsping_walk_blind(struct lsping_walk *walk, struct lsping_node *parent,
				      unsigned int ttl)
{
	struct lsping_node *node = make_node(walk, parent);

	node->hop.ttl = ttl;
	node->proven_for = lsping_destination_number(&parent->hop.destination);
	lsping_walk_continue(walk, parent, node);
	return node;
}

struct ipaddr lsping_walk_destination(const struct lsping_walk *walk,
				      const struct lsping_node *node)
{
	if (!walk->multipath)
		return walk->result->destination;
	if (!node->addresses.count)
		return (struct ipaddr){ .ipa_type = IPADDR_NONE };
	return lsping_destination_address(ipaddr_family(&walk->result->source),
					  LSPING_DESTINATION_BASE + node->addresses.head);
}

void lsping_walk_record(struct lsping_walk *walk, struct lsping_node *node)
{
	node->state = LSPING_NODE_DONE;
	node->recorded = true;
	lsping_record_hop(walk->result, &node->hop);
	lsping_machine_report(walk->initiator,
			      (struct lsping_progress){ .kind = LSPING_PROGRESS_HOP,
							.hop = &node->hop,
							.probe = &node->hop.probe });
}

/* The path down to `last`, which it leaves by `branch`. */
static struct lsping_path *make_path(struct lsping_walk *walk, const struct lsping_node *last,
				     const struct lsping_hop_downstream *downstream)
{
	struct lsping_path *path;
	unsigned int count = 0;

	for (const struct lsping_node *node = last; node; node = node->parent)
		count++;
	path = lsping_record_alloc(walk->result, sizeof(*path) + count * sizeof(*path->steps));
	path->step_count = count;
	for (const struct lsping_node *node = last; node; node = node->parent) {
		path->steps[--count] =
			(struct lsping_step){ &node->hop,
					      downstream ? downstream : node->hop.next };
		downstream = node->downstream;
	}
	return path;
}

static void add_path(struct lsping_walk *walk, struct lsping_path *path)
{
	path->verdict.probe = &path->verdict.hop->probe;
	lsping_record_path(walk->result, path);
	lsping_machine_report(
		walk->initiator,
		(struct lsping_progress){ .kind = LSPING_PROGRESS_PATH, .path = path });
}

void lsping_walk_end(struct lsping_walk *walk, struct lsping_node *node,
		     struct lsping_verdict verdict)
{
	struct lsping_path *path = make_path(walk, node, NULL);

	if (!verdict.hop)
		verdict.hop = &node->hop;
	verdict.code = verdict.hop->probe.code;
	verdict.subcode = verdict.hop->probe.subcode;
	path->verdict = verdict;
	path->destination = node->hop.destination;
	add_path(walk, path);
}

bool lsping_walk_is_faulty(const struct lsping_hop_downstream *downstream)
{
	return downstream->unlabelled ||
	       (downstream->code != LSPING_RC_NONE && !lsping_code_is_transit(downstream->code));
}

static struct lsping_path *make_cut_path(struct lsping_walk *walk, const struct lsping_node *last,
					 const struct lsping_hop_downstream *downstream,
					 enum lsping_reason reason)
{
	struct lsping_path *path = make_path(walk, last, downstream);

	if (downstream && reason != LSPING_REASON_MEMBER_UNUSED &&
	    lsping_walk_is_faulty(downstream))
		reason = downstream->unlabelled ? LSPING_REASON_UNLABELLED
						: LSPING_REASON_RETURN_CODE;
	path->verdict = lsping_verdict_of(reason);
	path->verdict.hop = &last->hop;
	path->verdict.downstream = downstream;
	path->verdict.code = downstream ? downstream->code : last->hop.probe.code;
	path->verdict.subcode = downstream ? downstream->subcode : last->hop.probe.subcode;
	return path;
}

void lsping_walk_abandon(struct lsping_walk *walk, struct lsping_node *node,
			 enum lsping_reason reason)
{
	struct lsping_path *path = make_cut_path(walk, node->parent, node->downstream, reason);

	node->state = LSPING_NODE_DONE;
	path->destination = lsping_walk_destination(walk, node);
	add_path(walk, path);
	lsping_fork_close_guess(walk, node);
}

void lsping_walk_pass_over(struct lsping_walk *walk, struct lsping_node *parent,
			   const struct lsping_hop_downstream *downstream,
			   enum lsping_reason reason)
{
	/* Those listed already keep the run from passing for complete. */
	if (walk->passed_over++ < walk->result->request.max_paths + SURPLUS_PATHS)
		add_path(walk, make_cut_path(walk, parent, downstream, reason));
}

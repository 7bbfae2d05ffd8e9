// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Traces: sending the probes of a walk, at a pace that responders' rate limits allow.
 */
#include <zebra.h>

#include "lib/initiator/lsping_exit.h"
#include "lib/initiator/lsping_walk.h"

#define IN_FLIGHT_MAX 128

/* 500 probes a second, in bursts of 32: half of what a responder allows one source by default. */
#define PACE_US 2000
#define BURST	32

static void trace_begin(struct lsping_initiator *initiator)
{
	struct lsping_result *result = &initiator->result;
	struct lsping_walk *walk = lsping_record_alloc(result, sizeof(*walk));
	struct lsping_node *root = lsping_record_alloc(result, sizeof(*root));

	root->hop = *initiator->launch.ingress;
	root->state = LSPING_NODE_DONE;
	root->recorded = true;
	result->ingress = &root->hop;
	lsping_record_hop(result, &root->hop);

	*walk = (struct lsping_walk){
		.initiator = initiator,
		.result = result,
		.multipath = result->request.type == LSPING_RUN_MULTIPATH,
		.root = root,
		.ready_tail = &walk->ready,
		.hungry = true,
	};
	if (walk->multipath)
		walk->next_address = XCALLOC(MTYPE_LSPING_RUN,
					     LSPING_WALK_ADDRESSES * sizeof(*walk->next_address));
	initiator->state = walk;
	lsping_machine_report(initiator,
			      (struct lsping_progress){ .kind = LSPING_PROGRESS_BEGAN });
	lsping_fork_ingress(walk);
}

static void send_probe(struct lsping_walk *walk, struct lsping_node *node)
{
	const struct lsping_request *request = &walk->result->request;
	struct lsping_hop *hop = &node->hop;
	struct lsping_mpset offer;
	struct lsping_echo echo;

	/* A fork that is asked again is reached as it was the first time. */
	if (!node->recorded)
		hop->destination = lsping_walk_destination(walk, node);
	lsping_fork_offer(walk, node, &offer);
	echo = (struct lsping_echo){
		.leg = node->leg,
		.destination = hop->destination,
		.size = request->size,
		.fecs = hop->fecs,
		.fec_count = hop->fec_count,
		/* RFC 8029 4.8: not while the stack may be out of date. */
		.validate = request->validate_fec && hop->via,
		.with_mapping = true,
		.dsmap = hop->dsmap,
		.ask_lag = node->ask_lag,
		.via = hop->via,
		.offer = lsping_mpset_view(&offer),
		.owner = node,
	};
	lsping_ttl_fill(&node->ttls, hop->ttl, echo.ttl);
	if (node->leg->service_depth)
		echo.service_ttl = echo.ttl[node->leg->service_depth - 1];
	lsping_machine_send(walk->initiator, &echo);
}

static bool is_spent(const struct lsping_walk *walk)
{
	return walk->initiator->probe_count >= walk->result->request.max_probes ||
	       walk->result->bytes >= LSPING_RECORD_BYTES_MAX;
}

static void take_turn(struct lsping_walk *walk)
{
	struct lsping_node *node = walk->ready;

	walk->ready = node->next_ready;
	if (!walk->ready)
		walk->ready_tail = &walk->ready;

	if (!node->recorded && node->downstream && lsping_walk_is_faulty(node->downstream)) {
		lsping_walk_abandon(walk, node, LSPING_REASON_RETURN_CODE);
	} else if (node->beyond) {
		lsping_walk_abandon(walk, node, LSPING_REASON_TTL_LIMIT);
	} else if (!is_spent(walk)) {
		walk->pace_us = MAX(walk->pace_us, walk->initiator->clock.now_us) + PACE_US;
		send_probe(walk, node);
	} else if (!node->recorded) {
		lsping_walk_abandon(walk, node, LSPING_REASON_PROBE_LIMIT);
	}
}

static int64_t trace_advance(struct lsping_initiator *initiator)
{
	struct lsping_walk *walk = initiator->state;

	while (initiator->pending < IN_FLIGHT_MAX) {
		int64_t due_us = walk->pace_us - (int64_t)(BURST - 1) * PACE_US;

		/* Last, so that one more question to a fork serves as many branches as it can. */
		if (!walk->ready && walk->hungry && !is_spent(walk)) {
			walk->hungry = false;
			lsping_fork_feed(walk);
		}
		if (!walk->ready)
			break;
		if (due_us > initiator->clock.now_us)
			return due_us;
		take_turn(walk);
	}
	return LSPING_NEVER;
}

static enum lsping_reply_error trace_screen(struct lsping_initiator *initiator, void *owner,
					    const struct lsping_msg *reply)
{
	const struct lsping_node *node = owner;

	/* An egress's mappings are not read. */
	if (reply->header.return_code == LSPING_RC_EGRESS)
		return LSPING_REPLY_ERROR_NONE;
	return lsping_exits_screen(reply, node->hop.fec_count,
				   initiator->result.request.bundles == LSPING_BUNDLES_DRAFT);
}

static void trace_settle(struct lsping_initiator *initiator, void *owner,
			 struct lsping_probe *probe, const struct lsping_msg *reply)
{
	struct lsping_walk *walk = initiator->state;
	struct lsping_node *node = owner;

	walk->hungry = true;
	if (node->recorded)
		lsping_fork_answered(walk, node, reply);
	else
		lsping_hop_settle(walk, node, probe, reply);
}

static bool trace_exhausted(const struct lsping_initiator *initiator)
{
	const struct lsping_walk *walk = initiator->state;

	return !walk->ready;
}

static void trace_conclude(struct lsping_initiator *initiator)
{
	struct lsping_walk *walk = initiator->state;
	bool cut_short = initiator->pending || !is_spent(walk);

	for (struct lsping_node *node = walk->made; node; node = node->next_made)
		if (node->state == LSPING_NODE_STARVED || node->state == LSPING_NODE_ASKING)
			lsping_walk_abandon(walk, node,
					    cut_short ? LSPING_REASON_CANCELLED
						      : LSPING_REASON_PROBE_LIMIT);
	lsping_record_judge_paths(walk->result);
	XFREE(MTYPE_LSPING_RUN, walk->next_address);
}

const struct lsping_mode lsping_trace_mode = {
	.begin = trace_begin,
	.advance = trace_advance,
	.screen = trace_screen,
	.settle = trace_settle,
	.exhausted = trace_exhausted,
	.conclude = trace_conclude,
};

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Traces: sends the probes of the tree's nodes, at a pace that responders' rate limits allow.
 */
#include <zebra.h>

#include "lib/initiator/lsping_downstream_read.h"
#include "lib/initiator/lsping_fec_fallback.h"
#include "lib/initiator/lsping_recheck.h"
#include "lib/initiator/lsping_trace_private.h"

#define IN_FLIGHT_MAX 128

/* 500 probes a second, in bursts of 32: half of what a responder allows one source by default. */
#define PACE_US 2000
#define BURST	32

static void begin_at_ingress(struct lsping_trace *trace)
{
	struct lsping_initiator *initiator = trace->initiator;
	struct lsping_result *result = &initiator->result;
	struct lsping_trace_node *root = lsping_result_alloc(result, sizeof(*root));

	root->hop = *initiator->first_hops.ingress;
	root->hop.probe.from = result->source;
	root->state = LSPING_NODE_DONE;
	root->published = true;
	result->ingress = &root->hop;
	lsping_result_add_hop(result, &root->hop);

	*trace = (struct lsping_trace){
		.initiator = initiator,
		.result = result,
		.multipath = result->request.type == LSPING_RUN_MULTIPATH,
		.root = root,
		.ready_tail = &trace->ready,
		.rescan = true,
		.pace_us = trace->pace_us,
		.next_address = trace->next_address,
	};
	lsping_initiator_notify(initiator,
				(struct lsping_progress){ .kind = LSPING_PROGRESS_BEGAN });
	lsping_ecmp_expand_ingress(trace);
}

static void trace_begin(struct lsping_initiator *initiator)
{
	struct lsping_trace *trace = lsping_result_alloc(&initiator->result, sizeof(*trace));

	trace->initiator = initiator;
	if (initiator->result.request.type == LSPING_RUN_MULTIPATH)
		trace->next_address =
			XCALLOC(MTYPE_LSPING_RUN,
				LSPING_TRACE_DESTINATIONS * sizeof(*trace->next_address));
	initiator->state = trace;
	begin_at_ingress(trace);
}

/* ECMP hashes on the source, so nothing that was learnt from the old one holds for the new. */
static void change_source(struct lsping_trace *trace)
{
	struct lsping_initiator *initiator = trace->initiator;
	struct lsping_result *result = trace->result;

	lsping_probes_abandon(initiator, initiator->sequence_base + 1, initiator->probe_count);
	lsping_result_clear_trace(result);
	result->lost_source = result->source;
	result->lost_from = trace->new_source->replier;
	result->source = trace->new_source->address;
	begin_at_ingress(trace);
}

static void send_probe(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	const struct lsping_request *request = &trace->result->request;
	struct lsping_hop *hop = &node->hop;
	struct lsping_mpset offer;
	struct lsping_echo echo;

	/* An ECMP node that is probed again keeps the destination that first reached it. */
	if (!node->published)
		hop->destination = lsping_tree_destination(trace, node);
	lsping_ecmp_offer(trace, node, &offer);
	echo = (struct lsping_echo){
		.first_hop = node->first_hop,
		.destination = hop->destination,
		.size = request->size,
		.fecs = hop->fecs,
		.fec_count = hop->fec_count,
		/* RFC 8029 4.8: not while the stack may be out of date. */
		.validate = request->validate_fec && hop->via,
		.with_mapping = !hop->no_mapping,
		.dsmap = hop->dsmap,
		.ask_lag = node->ask_lag,
		.via = hop->via,
		.address_only = hop->via && node->address_only == hop->via,
		.offer = lsping_mpset_view(&offer),
		.fallback = node->fallback,
		.owner = node,
	};
	lsping_fec_fallback_apply(lsping_fallback_fecs(node), &echo);
	lsping_ttl_fill(&node->ttls, hop->ttl, echo.ttl);
	if (node->first_hop->service_depth)
		echo.service_ttl = echo.ttl[node->first_hop->service_depth - 1];
	if (node->sample) {
		lsping_sample_send(trace, node, &echo);
		return;
	}
	lsping_silence_recheck(trace, node, &echo);
	lsping_probe_send(trace->initiator, &echo);
}

static bool limit_reached(const struct lsping_trace *trace)
{
	return trace->initiator->probe_count >= trace->result->request.max_probes ||
	       trace->result->bytes >= LSPING_RESULT_BYTES_MAX;
}

static void process_next_node(struct lsping_trace *trace)
{
	struct lsping_trace_node *node = trace->ready;

	trace->ready = node->next_ready;
	if (!trace->ready)
		trace->ready_tail = &trace->ready;

	if (!node->published && node->downstream &&
	    lsping_hop_downstream_is_faulty(node->downstream)) {
		lsping_tree_skip_node(trace, node, LSPING_REASON_RETURN_CODE);
	} else if (node->past_ttl_limit) {
		lsping_tree_skip_node(trace, node, LSPING_REASON_TTL_LIMIT);
	} else if (!limit_reached(trace)) {
		uint32_t before = trace->initiator->probe_count;

		send_probe(trace, node);
		trace->pace_us = MAX(trace->pace_us, trace->initiator->clock.now_us) +
				 (int64_t)(trace->initiator->probe_count - before) * PACE_US;
	} else if (!node->published) {
		lsping_tree_skip_node(trace, node, LSPING_REASON_PROBE_LIMIT);
	}
}

static int64_t trace_advance(struct lsping_initiator *initiator)
{
	struct lsping_trace *trace = initiator->state;

	if (trace->new_source)
		change_source(trace);
	while (initiator->pending - initiator->pending_rechecks < IN_FLIGHT_MAX) {
		int64_t due_us = trace->pace_us - (int64_t)(BURST - 1) * PACE_US;

		/*
		 * Only once the queue is empty, so that one more probe serves the most
		 * downstreams.
		 */
		if (!trace->ready && trace->rescan && !limit_reached(trace)) {
			trace->rescan = false;
			lsping_ecmp_find_destinations(trace);
		}
		if (!trace->ready)
			break;
		if (due_us > initiator->clock.now_us)
			return due_us;
		process_next_node(trace);
	}
	if (!trace->bonds_checked)
		lsping_bond_checks_send(trace);
	trace->bonds_checked = true;
	return LSPING_NEVER;
}

static enum lsping_reply_error trace_check_reply(struct lsping_initiator *initiator, void *owner,
						 const struct lsping_msg *reply)
{
	const struct lsping_trace_node *node = owner;

	/* An egress's mappings are not read. */
	if (reply->header.return_code == LSPING_RC_EGRESS)
		return LSPING_REPLY_ERROR_NONE;
	return lsping_downstreams_check(reply, node->hop.fec_count,
					initiator->result.request.bundles == LSPING_BUNDLES_DRAFT);
}

static void trace_outcome(struct lsping_initiator *initiator, void *owner,
			  struct lsping_probe *probe, const struct lsping_msg *reply)
{
	struct lsping_trace *trace = initiator->state;
	struct lsping_trace_node *node = owner;

	trace->rescan = true;
	if (node->published)
		lsping_ecmp_handle_outcome(trace, node, reply);
	else
		lsping_hop_handle_outcome(trace, node, probe, reply);
}

static bool trace_all_sent(const struct lsping_initiator *initiator)
{
	const struct lsping_trace *trace = initiator->state;

	return !trace->ready;
}

static void trace_conclude(struct lsping_initiator *initiator)
{
	struct lsping_trace *trace = initiator->state;
	bool cut_short = initiator->pending || !limit_reached(trace);

	for (struct lsping_trace_node *node = trace->nodes; node; node = node->next_node)
		if (node->state == LSPING_NODE_NEEDS_DESTINATION ||
		    node->state == LSPING_NODE_PROBING)
			lsping_tree_skip_node(trace, node,
					      cut_short ? LSPING_REASON_CANCELLED
							: LSPING_REASON_PROBE_LIMIT);
	lsping_bond_checks_judge(trace);
	lsping_result_judge_paths(trace->result);
	XFREE(MTYPE_LSPING_RUN, trace->next_address);
}

const struct lsping_mode lsping_trace_mode = {
	.begin = trace_begin,
	.advance = trace_advance,
	.check_reply = trace_check_reply,
	.outcome = trace_outcome,
	.all_sent = trace_all_sent,
	.conclude = trace_conclude,
};

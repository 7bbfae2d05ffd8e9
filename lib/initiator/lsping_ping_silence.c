// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Why a ping's probes got no reply.
 *
 * If a later probe was answered, they were merely lost. Otherwise the request is rechecked, and
 * meanwhile a trace looks for a router that reports a fault, or a link that loses the request.
 */
#include <zebra.h>

#include "lib/initiator/lsping_downstream_read.h"
#include "lib/initiator/lsping_echo.h"
#include "lib/initiator/lsping_icmp.h"
#include "lib/initiator/lsping_ping_private.h"
#include "lib/initiator/lsping_recheck.h"

struct lsping_ping_silence {
	struct lsping_ping_silence *next;
	const struct lsping_first_hop *first_hop;
	const struct lsping_hop_downstream *link; /* of the probes in question; NULL for all */

	uint32_t lost;
	uint16_t size; /* the largest since the last reply; 0 if the last probe got one */
	bool any_fault;

	struct lsping_recheck *recheck;
	bool second_recheck;
	struct lsping_initiator *trace;
	bool over;
	struct lsping_verdict verdict;
};

static bool covers(const struct lsping_ping_silence *silence, const struct lsping_probe *probe)
{
	return !silence->link ||
	       (lsping_hop_downstream_same_link(silence->link, probe->first_hop) &&
		silence->link->member_index == probe->first_hop->member_index &&
		!strcmp(silence->link->interface, probe->first_hop->interface));
}

static void tally(const struct lsping_result *result, struct lsping_ping_silence *silence)
{
	for (uint32_t i = 0; i < result->probe_count; i++) {
		const struct lsping_probe *probe = &result->probes[i];

		if (!covers(silence, probe))
			continue;
		if (probe->reason == LSPING_REASON_SILENT) {
			silence->lost++;
			silence->size = MAX(silence->size, probe->size);
		} else if (lsping_probe_too_big(probe)) {
			silence->any_fault = true;
		} else if (probe->outcome == LSPING_PROBE_REPLY) {
			silence->any_fault |=
				lsping_reason_status(probe->reason) == LSPING_STATUS_BROKEN;
			/* Those with no reason but another code were sent again, adapted. */
			if (probe->reason == LSPING_REASON_NONE &&
			    probe->code != LSPING_RC_EGRESS && !probe->at_endpoint)
				continue;
			silence->size = 0;
		}
	}
}

static void settle(struct lsping_initiator *initiator, struct lsping_ping_silence *silence,
		   enum lsping_reason reason)
{
	struct lsping_result *result = &initiator->result;

	if (silence->recheck)
		lsping_recheck_stop(initiator, silence->recheck);
	if (silence->trace)
		lsping_initiator_cancel(silence->trace);
	silence->over = true;
	silence->verdict.reason = reason;
	silence->verdict.status = lsping_reason_status(reason);
	for (uint32_t i = 0; i < result->probe_count; i++)
		if (result->probes[i].reason == LSPING_REASON_SILENT &&
		    covers(silence, &result->probes[i]))
			result->probes[i].reason = reason;
}

static bool any_late(const struct lsping_result *result, const struct lsping_ping_silence *silence)
{
	for (uint32_t i = 0; i < result->probe_count; i++)
		if (result->probes[i].late && covers(silence, &result->probes[i]))
			return true;
	return false;
}

/* The same request was answered later. One loss is put down to chance, but a delay is not. */
static enum lsping_reason loss_reason(const struct lsping_result *result,
				      const struct lsping_ping_silence *silence)
{
	return silence->lost == 1 && !any_late(result, silence) ? LSPING_REASON_ONE_LOST
								: LSPING_REASON_LOSS;
}

static void send_recheck(struct lsping_initiator *initiator, struct lsping_ping_silence *silence)
{
	const struct lsping_request *request = &initiator->result.request;
	bool padded = request->size || request->type == LSPING_RUN_SWEEP;
	struct lsping_echo echo;

	lsping_ping_echo(initiator, silence->first_hop, padded ? silence->size : 0, &echo);
	silence->recheck = lsping_recheck_new(initiator, &echo);
	lsping_recheck_return_paths(initiator, silence->recheck, &echo, true);
	lsping_recheck_mappings(initiator, silence->recheck, &echo);
	lsping_recheck_variants(initiator, silence->recheck, &echo);
}

/* Transit routers cannot reply on the reverse LSP, and a trace cannot go through a proxy. */
static bool can_trace(const struct lsping_request *request)
{
	return IS_IPADDR_NONE(&request->proxy) &&
	       (request->order.count ||
		request->reply.kind < LSPING_REPLY_CHOICE_CONTROL_CHANNEL ||
		request->reply.kind > LSPING_REPLY_CHOICE_BIDIRECTIONAL);
}

static void start_trace(struct lsping_initiator *initiator, struct lsping_ping_silence *silence)
{
	struct lsping_request request = initiator->result.request;

	if (!can_trace(&request))
		return;
	if (request.type == LSPING_RUN_SWEEP)
		request.size = silence->size;
	request.type = LSPING_RUN_TRACE;
	request.ttl = MIN(request.ttl, LSPING_DEFAULT_TRACE_TTL);
	request.every_first_hop = false;
	if (silence->link && request.target.kind != &lsping_target_nil) {
		request.nexthop = silence->link->interface_address;
		strlcpy(request.interface,
			silence->link->member[0] ? silence->link->member
						 : silence->link->interface,
			sizeof(request.interface));
	}
	silence->trace = lsping_initiator_add_child(initiator, &request);
}

static struct lsping_ping_silence *begin_one(struct lsping_initiator *initiator,
					     const struct lsping_first_hop *first_hop,
					     struct lsping_ping_silence *list)
{
	struct lsping_result *result = &initiator->result;
	struct lsping_ping_silence found = {
		.next = list,
		.first_hop = first_hop,
		.link = result->request.every_first_hop ? first_hop->downstream : NULL,
	};
	struct lsping_ping_silence *silence;

	tally(result, &found);
	if (!found.lost || found.any_fault)
		return list;
	silence = lsping_result_copy(result, &found, sizeof(found));
	if (!silence->size) {
		settle(initiator, silence, loss_reason(&initiator->result, silence));
	} else if (result->request.no_recheck || initiator->first_hops.gone ||
		   (first_hop && first_hop->downstream->unlabelled)) {
		settle(initiator, silence, LSPING_REASON_SILENT);
	} else {
		send_recheck(initiator, silence);
		start_trace(initiator, silence);
	}
	return silence;
}

struct lsping_ping_silence *lsping_ping_silence_begin(struct lsping_initiator *initiator)
{
	const struct lsping_first_hops *first_hops = &initiator->first_hops;
	struct lsping_ping_silence *list = NULL;

	if (!initiator->result.failed)
		return NULL;
	if (!initiator->result.request.every_first_hop)
		return begin_one(initiator, lsping_echo_ping_first_hop(initiator), NULL);
	for (unsigned int i = 0; i < first_hops->ingress->downstream_count; i++)
		list = begin_one(initiator, &first_hops->entries[i], list);
	return list;
}

static void settle_by_answer(struct lsping_initiator *initiator,
			     struct lsping_ping_silence *silence)
{
	struct lsping_probe *answer = &silence->recheck->answer;

	lsping_ping_judge(initiator, answer);
	silence->verdict.probe = answer;
	/* Code 13 asks for another request, and is no fault. */
	if (answer->code == LSPING_RC_PREMATURE && answer->service_ttl)
		answer->reason = LSPING_REASON_LOSS;
	if (answer->reason != LSPING_REASON_NONE)
		settle(initiator, silence, answer->reason);
	else
		settle(initiator, silence,
		       answer->fallback ? LSPING_REASON_REPLY_LOST
					: loss_reason(&initiator->result, silence));
}

static bool reports_fault(const struct lsping_result *trace)
{
	return trace && trace->verdict.status == LSPING_STATUS_BROKEN &&
	       trace->verdict.reason != LSPING_REASON_NO_REPLY &&
	       trace->verdict.reason != LSPING_REASON_BAD_REPLY &&
	       trace->verdict.reason != LSPING_REASON_RETURN_PATH;
}

/* The recheck has had no answer, and the trace, if there is one, is over. */
static void settle_unanswered(struct lsping_initiator *initiator,
			      struct lsping_ping_silence *silence,
			      const struct lsping_result *trace)
{
	struct lsping_verdict *verdict = &silence->verdict;
	struct lsping_result *result = &initiator->result;

	verdict->trace = trace;
	verdict->witness = silence->recheck->witness;
	if (silence->recheck->arrives || any_late(result, silence)) {
		verdict->arrives = true;
		verdict->ignores_mapping = silence->recheck->mapping != LSPING_MAPPING_DDMAP;
		settle(initiator, silence, LSPING_REASON_SILENT);
	} else if (trace && trace->success && !IS_IPADDR_NONE(&trace->lost_source)) {
		settle(initiator, silence, LSPING_REASON_REPLY_LOST);
	} else if (trace && trace->success && !silence->second_recheck) {
		/* The LSP may have come up between the recheck and the trace's last request. */
		silence->second_recheck = true;
		send_recheck(initiator, silence);
	} else if (!IS_IPADDR_NONE(&verdict->witness) ||
		   (trace &&
		    (trace->success || trace->verdict.reason == LSPING_REASON_NO_REPLY))) {
		settle(initiator, silence, LSPING_REASON_NO_REPLY);
	} else {
		settle(initiator, silence, LSPING_REASON_SILENT);
	}
}

static int64_t advance_one(struct lsping_initiator *initiator, struct lsping_ping_silence *silence)
{
	const struct lsping_recheck *recheck = silence->recheck;
	const struct lsping_result *trace = NULL;
	int64_t wake_us = LSPING_NEVER;

	if (recheck->answered && (!recheck->answer.fallback || !recheck->pending)) {
		settle_by_answer(initiator, silence);
		return LSPING_NEVER;
	}
	if (silence->trace) {
		wake_us = lsping_initiator_tick(silence->trace, &initiator->clock);
		trace = &silence->trace->result;
		if (trace->state == LSPING_STATE_RUNNING)
			return wake_us;
	}
	if (reports_fault(trace) && !recheck->answered) {
		silence->verdict.trace = trace;
		settle(initiator, silence, LSPING_REASON_NO_REPLY);
	} else if (!recheck->pending) {
		settle_unanswered(initiator, silence, trace);
		/* No timeout will come if the second recheck could not be sent. */
		if (!silence->over)
			wake_us = initiator->clock.now_us;
	}
	return wake_us;
}

int64_t lsping_ping_silence_advance(struct lsping_initiator *initiator,
				    struct lsping_ping_silence *list)
{
	int64_t wake_us = LSPING_NEVER;

	for (; list; list = list->next) {
		int64_t due_us = list->over ? LSPING_NEVER : advance_one(initiator, list);

		wake_us = MIN(wake_us, due_us);
	}
	return wake_us;
}

bool lsping_ping_silence_is_over(const struct lsping_ping_silence *list)
{
	for (; list; list = list->next)
		if (!list->over)
			return false;
	return true;
}

const struct lsping_verdict *lsping_ping_silence_verdict(const struct lsping_ping_silence *list,
							 const struct lsping_probe *probe)
{
	if (probe->outcome != LSPING_PROBE_TIMEOUT && probe->outcome != LSPING_PROBE_ICMP)
		return NULL;
	for (; list; list = list->next)
		if (list->over && list->verdict.reason == probe->reason && covers(list, probe))
			return &list->verdict;
	return NULL;
}

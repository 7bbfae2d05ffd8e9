// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "explain": once a failed run has its verdict, asks the routers at the fault for their findings.
 *
 * A question is a copy of the request that reached a router, with the Explain TLV added. The hop
 * before is asked too if the failing one is silent, or finds no fault of its own. A ping knows no
 * hop before, and so runs a trace when it needs one, unless silence has made it do so already.
 *
 * The questions and that trace have initiators of their own, under the run's handle. Thus nothing
 * that comes of them can touch the run's verdict or its totals.
 */
#include <zebra.h>

#include "lib/codec/lsping_explain.h"
#include "lib/initiator/lsping_ask.h"

/* Each failing hop and the one before it, and the router that answered a ping. */
#define QUESTIONS_MAX (2 * LSPING_EXPLAIN_HOPS_MAX + 1)

struct question {
	struct lsping_echo echo;
	const struct lsping_initiator *origin; /* that sent the request which is copied */
	const struct lsping_hop *hop;	       /* NULL for a ping's request */
	bool failing;			       /* it is for a failing hop, not the one before */
	struct lsping_explanation *explanation;
};

struct lsping_inquiry {
	struct lsping_initiator *run;
	struct lsping_initiator *asker;
	struct lsping_initiator *tracer; /* or NULL; its result is kept with the run's */
	bool wants_trace, tracing;
	bool asked_self;

	struct lsping_explanation **last;
	unsigned int sent, count;
	struct question questions[QUESTIONS_MAX];
};

const char *lsping_explanation_keyword(enum lsping_explanation_outcome outcome)
{
	static const char *const keywords[] = {
		[LSPING_EXPLANATION_PENDING] = "pending",
		[LSPING_EXPLANATION_ANSWERED] = "answered",
		[LSPING_EXPLANATION_SILENT] = "silent",
		[LSPING_EXPLANATION_IGNORED] = "ignored",
		[LSPING_EXPLANATION_LOADING] = "loading",
		[LSPING_EXPLANATION_MALFORMED] = "malformed",
	};

	return keywords[outcome];
}

/* No router's tables explain a limit, an MTU, a refused option or a fault on the return path. */
static bool can_be_explained(const struct lsping_verdict *verdict)
{
	const struct lsping_probe *probe = verdict->probe;

	if (!probe || verdict->status == LSPING_STATUS_OK)
		return false;
	switch (verdict->reason) {
	case LSPING_REASON_RETURN_CODE:
	case LSPING_REASON_LOOP:
	case LSPING_REASON_UNLABELLED:
	case LSPING_REASON_WRONG_EGRESS:
	case LSPING_REASON_FEC_UNKNOWN:
		return true;
	case LSPING_REASON_MTU:
	case LSPING_REASON_TTL_LIMIT:
	case LSPING_REASON_CANCELLED:
	case LSPING_REASON_RETURN_PATH:
	case LSPING_REASON_LOSS:
		return false;
	default:
		return probe->outcome == LSPING_PROBE_TIMEOUT ||
		       probe->outcome == LSPING_PROBE_ICMP;
	}
}

bool lsping_result_can_be_explained(const struct lsping_result *result)
{
	/* A sweep that some sizes pass has found an MTU. */
	if (result->request.type == LSPING_RUN_SWEEP && result->largest_size)
		return false;
	return lsping_request_can_explain(&result->request) && can_be_explained(&result->verdict);
}

void lsping_ask_note_echo(struct lsping_initiator *initiator, const struct lsping_echo *echo)
{
	const uint32_t index = initiator->probe_count - 1;

	initiator->echoes = lsping_result_grow(initiator->echoes, index, sizeof(*echo));
	initiator->echoes[index] = *echo;
}

static struct lsping_explanation *add_explanation(struct lsping_inquiry *inquiry)
{
	struct lsping_explanation *explanation =
		lsping_result_alloc(&inquiry->run->result, sizeof(*explanation));

	*inquiry->last = explanation;
	inquiry->last = &explanation->next;
	return explanation;
}

static void keep_findings(struct lsping_inquiry *inquiry, struct lsping_explanation *explanation,
			  const struct lsping_explain *explain)
{
	explanation->outcome = LSPING_EXPLANATION_ANSWERED;
	explanation->omitted = explain->omitted;
	explanation->finding_count = explain->count;
	explanation->findings = lsping_result_copy(&inquiry->run->result, explain->findings,
						   explain->count * sizeof(*explain->findings));
}

static bool add_own_finding(const struct lsping_finding *finding, const char *description,
			    void *arg)
{
	struct lsping_explain *explain = arg;

	if (explain->count == LSPING_EXPLAIN_FINDINGS_MAX)
		return ++explain->omitted < UINT8_MAX;
	explain->findings[explain->count++] = *finding;
	return true;
}

static void ask_self(struct lsping_inquiry *inquiry)
{
	const struct lsping_initiator_host *host = inquiry->run->host;
	const struct lsping_result *result = &inquiry->run->result;
	const struct lsping_fec_stack fecs = { 1, { result->fec } };
	const struct lsping_label_stack no_labels = {};
	const struct lsping_audit_scope scope = {
		.family = ipaddr_family(&result->source),
		.labels = &no_labels,
		.fecs = &fecs,
	};
	struct lsping_explanation *explanation;
	struct lsping_explain explain = {};

	if (inquiry->asked_self)
		return;
	inquiry->asked_self = true;
	explanation = add_explanation(inquiry);
	explanation->local = true;
	explanation->router = result->source;
	if (host->audit(host->db, &scope, add_own_finding, &explain) == LSPING_SOURCE_NONE)
		keep_findings(inquiry, explanation, &explain);
	else
		explanation->outcome = LSPING_EXPLANATION_LOADING;
}

static void add_question(struct lsping_inquiry *inquiry, struct question question,
			 const struct lsping_probe *probe)
{
	if (inquiry->count == QUESTIONS_MAX)
		return;
	question.explanation = add_explanation(inquiry);
	question.explanation->ttl = question.hop ? question.hop->ttl : 0;
	if (probe->outcome == LSPING_PROBE_REPLY)
		question.explanation->router = probe->from;

	question.echo =
		question.origin->echoes[probe->sequence - question.origin->sequence_base - 1];
	if (!question.echo.source)
		question.echo.source = &question.origin->result.source;
	question.echo.recheck = NULL;
	question.echo.size = 0;
	question.echo.offer = (struct lsping_multipath){};
	question.echo.ask_lag = false;
	question.echo.question = true;
	question.echo.owner = &inquiry->questions[inquiry->count];
	inquiry->questions[inquiry->count++] = question;
}

static bool has_replied(const struct lsping_hop *hop)
{
	return hop->probe.outcome == LSPING_PROBE_REPLY;
}

static bool has_asked(const struct lsping_inquiry *inquiry, const struct lsping_hop *hop)
{
	for (unsigned int i = 0; i < inquiry->count; i++)
		if (lsping_address_equal(&inquiry->questions[i].explanation->router,
					 &hop->probe.from))
			return true;
	return false;
}

/* The nearest hop before that one which has replied. The ingress always has. */
static const struct lsping_hop *hop_before(const struct lsping_hop *hop)
{
	const struct lsping_hop *before = hop->parent;

	while (before->ttl && (before->ttl == hop->ttl || !has_replied(before)))
		before = before->parent;
	return before;
}

static void ask_hop_before(struct lsping_inquiry *inquiry, const struct lsping_initiator *origin,
			   const struct lsping_hop *hop)
{
	const struct lsping_hop *before = hop_before(hop);

	if (!before->ttl)
		ask_self(inquiry);
	else if (!has_asked(inquiry, before))
		add_question(inquiry, (struct question){ .origin = origin, .hop = before },
			     &before->probe);
}

static void ask_failing_hop(struct lsping_inquiry *inquiry, const struct lsping_initiator *origin,
			    const struct lsping_hop *hop)
{
	if (!hop->ttl || hop->probe.outcome == LSPING_PROBE_NOT_SENT) {
		ask_self(inquiry);
		return;
	}
	/* A ping's trace may end at the router that the ping has asked already. */
	if (origin == inquiry->tracer && has_replied(hop) && has_asked(inquiry, hop)) {
		ask_hop_before(inquiry, origin, hop);
		return;
	}
	add_question(inquiry, (struct question){ .origin = origin, .hop = hop, .failing = true },
		     &hop->probe);
	if (!has_replied(hop))
		ask_hop_before(inquiry, origin, hop);
}

/* Paths that part and meet again fail at hops of their own, which may be one router and link. */
static bool same_place(const struct lsping_hop *a, const struct lsping_hop *b)
{
	if (!a->via || !b->via)
		return a == b;
	return lsping_address_equal(&a->upstream->probe.from, &b->upstream->probe.from) &&
	       lsping_address_equal(&a->via->address, &b->via->address) &&
	       lsping_address_equal(&a->via->interface_address, &b->via->interface_address);
}

static void ask_about_paths(struct lsping_inquiry *inquiry, const struct lsping_initiator *origin)
{
	const struct lsping_hop *asked[LSPING_EXPLAIN_HOPS_MAX];
	unsigned int count = 0;

	for (uint32_t i = 0; i < origin->result.path_count; i++) {
		const struct lsping_verdict *verdict = &origin->result.paths[i]->verdict;
		bool wanted = can_be_explained(verdict);

		for (unsigned int j = 0; wanted && j < count; j++)
			wanted = !same_place(asked[j], verdict->hop);
		if (wanted && count == array_size(asked)) {
			inquiry->run->result.explanations.unasked++;
		} else if (wanted) {
			asked[count++] = verdict->hop;
			ask_failing_hop(inquiry, origin, verdict->hop);
		}
	}
}

static void ask_about_ping(struct lsping_inquiry *inquiry)
{
	const struct lsping_verdict *verdict = &inquiry->run->result.verdict;

	if (verdict->probe->outcome == LSPING_PROBE_NOT_SENT)
		ask_self(inquiry);
	else if (verdict->probe->outcome == LSPING_PROBE_REPLY)
		add_question(inquiry, (struct question){ .origin = inquiry->run, .failing = true },
			     verdict->probe);
	else if (verdict->trace)
		ask_about_paths(inquiry, container_of(verdict->trace,
						      const struct lsping_initiator, result));
	else
		inquiry->wants_trace = true;
}

static void read_answer(struct lsping_inquiry *inquiry, struct lsping_explanation *explanation,
			const struct lsping_msg *reply)
{
	const struct lsping_raw_tlv *tlv =
		lsping_explain_find(reply, inquiry->run->result.request.explain_type);
	uint64_t *counters = inquiry->run->host->counters;
	struct lsping_explain explain;

	if (!tlv || lsping_explain_is_question(tlv)) {
		explanation->outcome = LSPING_EXPLANATION_IGNORED;
	} else if (!lsping_explain_decode(&explain, tlv)) {
		explanation->outcome = LSPING_EXPLANATION_MALFORMED;
		counters[LSPING_RUN_COUNT_MALFORMED]++;
	} else if (explain.status == LSPING_EXPLAIN_LOADING) {
		explanation->outcome = LSPING_EXPLANATION_LOADING;
	} else {
		keep_findings(inquiry, explanation, &explain);
		counters[LSPING_RUN_COUNT_EXPLAINED]++;
	}
}

/* A router that is sound, and gets a label that it should not, points at the one that sent it. */
static bool points_upstream(const struct lsping_explanation *explanation)
{
	if (explanation->outcome != LSPING_EXPLANATION_ANSWERED)
		return explanation->outcome == LSPING_EXPLANATION_SILENT;
	for (unsigned int i = 0; i < explanation->finding_count; i++)
		if (!lsping_finding_blames_sender(&explanation->findings[i]))
			return false;
	return true;
}

static void question_outcome(struct lsping_initiator *asker, void *owner,
			     struct lsping_probe *probe, const struct lsping_msg *reply)
{
	struct lsping_inquiry *inquiry = asker->state;
	const struct question *question = owner;
	struct lsping_explanation *explanation = question->explanation;

	explanation->outcome =
		probe->reply_error ? LSPING_EXPLANATION_MALFORMED : LSPING_EXPLANATION_SILENT;
	if (reply) {
		explanation->router = probe->from;
		read_answer(inquiry, explanation, reply);
	}
	if (!question->failing || !points_upstream(explanation))
		return;
	if (question->hop)
		ask_hop_before(inquiry, question->origin, question->hop);
	else
		inquiry->wants_trace = true;
}

static int64_t send_questions(struct lsping_initiator *asker)
{
	struct lsping_inquiry *inquiry = asker->state;

	while (inquiry->sent < inquiry->count) {
		asker->host->counters[LSPING_RUN_COUNT_QUESTIONS]++;
		lsping_probe_send(asker, &inquiry->questions[inquiry->sent++].echo);
	}
	return LSPING_NEVER;
}

/* An answer may always lead to another question, so the asker runs until it is cancelled. */
static bool never(const struct lsping_initiator *asker)
{
	return false;
}

static void no_verdict(struct lsping_initiator *asker)
{
}

static const struct lsping_mode asker_mode = {
	.advance = send_questions,
	.outcome = question_outcome,
	.all_sent = never,
	.conclude = no_verdict,
};

static struct lsping_initiator *new_helper(const struct lsping_initiator *run,
					   const struct lsping_request *request)
{
	struct lsping_initiator *helper =
		lsping_initiator_new(run->host, request, run->handle, run->arg);

	helper->is_helper = true;
	return helper;
}

/* A trace along the path of the ping's request that failed. */
static void start_trace(struct lsping_inquiry *inquiry)
{
	const struct lsping_result *ping = &inquiry->run->result;
	const struct lsping_probe *probe = ping->verdict.probe;
	struct lsping_request request = ping->request;
	struct lsping_failure why;

	request.type = LSPING_RUN_TRACE;
	request.ttl = MIN(request.ttl, LSPING_DEFAULT_TRACE_TTL);
	if (request.every_first_hop) {
		request.every_first_hop = false;
		request.nexthop = probe->first_hop->address;
		strlcpy(request.interface, probe->first_hop->interface, sizeof(request.interface));
	}
	inquiry->wants_trace = false;
	inquiry->tracer = new_helper(inquiry->run, &request);
	inquiry->tracing =
		lsping_initiator_prepare(inquiry->tracer, &why) <= LSPING_READY_UNLABELLED;
	if (!inquiry->tracing)
		ask_self(inquiry);
}

static int64_t inquiry_advance(struct lsping_initiator *run)
{
	struct lsping_inquiry *inquiry = run->inquiry;
	int64_t wake_us;

	if (inquiry->wants_trace)
		start_trace(inquiry);
	if (inquiry->tracing) {
		wake_us = lsping_initiator_tick(inquiry->tracer, &run->clock);
		if (inquiry->tracer->result.state == LSPING_STATE_RUNNING)
			return wake_us;
		inquiry->tracing = false;
		run->result.explanations.trace = &inquiry->tracer->result;
		run->result.bytes += lsping_initiator_bytes(inquiry->tracer);
		ask_about_paths(inquiry, inquiry->tracer);
	}
	wake_us = lsping_initiator_tick(inquiry->asker, &run->clock);
	return inquiry->wants_trace ? run->clock.now_us : wake_us;
}

static bool inquiry_is_over(const struct lsping_initiator *run)
{
	const struct lsping_inquiry *inquiry = run->inquiry;

	return !inquiry->wants_trace && !inquiry->tracing && !inquiry->asker->pending;
}

static void inquiry_conclude(struct lsping_initiator *run)
{
	struct lsping_inquiry *inquiry = run->inquiry;

	if (inquiry->tracer)
		lsping_initiator_cancel(inquiry->tracer);
	inquiry->tracing = false;
	lsping_initiator_free(inquiry->asker);
	inquiry->asker = NULL;
	XFREE(MTYPE_LSPING_RUN, run->echoes);
}

static const struct lsping_mode inquiry_mode = {
	.advance = inquiry_advance,
	.all_sent = inquiry_is_over,
	.conclude = inquiry_conclude,
};

static struct lsping_initiator *new_asker(struct lsping_inquiry *inquiry)
{
	const struct lsping_initiator *run = inquiry->run;
	struct lsping_initiator *asker = new_helper(run, &run->result.request);

	asker->result.request.pad_length = 0;
	asker->result.request.pad_copy = false;
	asker->result.source = run->result.source;
	asker->result.fec = run->result.fec;
	asker->first_hops = run->first_hops;
	asker->return_plan = run->return_plan;
	asker->mode = &asker_mode;
	asker->state = inquiry;
	return asker;
}

bool lsping_ask_begin(struct lsping_initiator *run)
{
	struct lsping_result *result = &run->result;
	struct lsping_inquiry *inquiry;

	if (!result->request.explain || run->is_helper || run->inquiry)
		return false;
	if (!lsping_result_can_be_explained(result)) {
		XFREE(MTYPE_LSPING_RUN, run->echoes);
		return false;
	}

	inquiry = lsping_result_alloc(result, sizeof(*inquiry));
	inquiry->run = run;
	inquiry->last = &result->explanations.first;
	inquiry->asker = new_asker(inquiry);
	run->inquiry = inquiry;
	run->mode = &inquiry_mode;
	if (lsping_request_is_trace(&result->request))
		ask_about_paths(inquiry, run);
	else
		ask_about_ping(inquiry);
	return true;
}

struct lsping_initiator *lsping_ask_sender(struct lsping_initiator *run)
{
	const struct lsping_inquiry *inquiry = run->inquiry;

	if (!inquiry || !inquiry->asker)
		return run;
	return inquiry->tracing ? inquiry->tracer : inquiry->asker;
}

void lsping_ask_free(struct lsping_initiator *run)
{
	if (run->inquiry && run->inquiry->tracer)
		lsping_initiator_free(run->inquiry->tracer);
	XFREE(MTYPE_LSPING_RUN, run->echoes);
}

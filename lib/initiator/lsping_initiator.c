// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The core of a run: probes in flight, the replies that match them, and their timeouts.
 */
#include <zebra.h>

#include "lib/initiator/lsping_ask.h"
#include "lib/initiator/lsping_echo.h"
#include "lib/initiator/lsping_initiator_private.h"

/* Each child has a block of sequence numbers, in the upper half of their range. */
#define CHILD_SEQUENCE_BASE  (1U << 31)
#define CHILD_SEQUENCE_BLOCK (2 * LSPING_LIMIT_PROBES)

/* In units of 2^-32 seconds: 4 ms, which covers a timestamp that was rounded to milliseconds. */
#define TIMESTAMP_ROUNDING (UINT64_C(1) << 24)

/* The state of a probe that is needed only while the run goes on. */
struct lsping_probe_state {
	uint64_t timestamp;
	int64_t sent_us;
	int64_t deadline_us;
	void *owner;
	lsping_recheck_fn *recheck;
	bool abandoned;
	bool icmp;
	bool awaits_neighbour; /* not sent yet: waits for ARP or ND */
};

static void count(struct lsping_initiator *initiator, enum lsping_run_counter counter)
{
	initiator->host->counters[counter]++;
}

/* To a ping, all that its trace sends is extra. */
static bool is_extra(const struct lsping_initiator *initiator,
		     const struct lsping_probe_state *state)
{
	return state->recheck || initiator->parent;
}

static struct lsping_result *top_result(struct lsping_initiator *initiator)
{
	return initiator->parent ? &initiator->parent->result : &initiator->result;
}

struct lsping_initiator *lsping_initiator_new(struct lsping_initiator_host *host,
					      const struct lsping_request *request,
					      uint32_t handle, void *arg)
{
	struct lsping_initiator *initiator = XCALLOC(MTYPE_LSPING_RUN, sizeof(*initiator));

	initiator->host = host;
	initiator->arg = arg;
	initiator->handle = handle;
	initiator->result.request = *request;
	initiator->result.verdict = lsping_verdict_of(LSPING_REASON_RUNNING);
	return initiator;
}

void lsping_initiator_free(struct lsping_initiator *initiator)
{
	lsping_initiator_cancel(initiator);
	lsping_ask_free(initiator);
	while (initiator->children) {
		struct lsping_initiator *child = initiator->children;

		initiator->children = child->next_child;
		lsping_initiator_free(child);
	}
	XFREE(MTYPE_LSPING_RUN, initiator->probes);
	lsping_result_free(&initiator->result);
	XFREE(MTYPE_LSPING_RUN, initiator);
}

const struct lsping_result *lsping_initiator_result(const struct lsping_initiator *initiator)
{
	return &initiator->result;
}

size_t lsping_initiator_bytes(const struct lsping_initiator *initiator)
{
	size_t bytes = sizeof(*initiator) + initiator->result.bytes +
		       initiator->probe_count * sizeof(struct lsping_probe);

	for (const struct lsping_initiator *child = initiator->children; child;
	     child = child->next_child)
		bytes += lsping_initiator_bytes(child);
	return bytes;
}

void lsping_initiator_notify(struct lsping_initiator *initiator, struct lsping_progress progress)
{
	progress.result = &initiator->result;
	if (!initiator->is_helper)
		initiator->host->progress(initiator->arg, &progress);
}

/* A run's own traces keep the prefix that it began with. */
static enum lsping_readiness match_address(struct lsping_initiator *initiator,
					   struct lsping_failure *why)
{
	struct lsping_request *request = &initiator->result.request;
	const struct lsping_db *db = initiator->host->db;

	if (IS_IPADDR_NONE(&request->address) || initiator->is_helper)
		return LSPING_READY;
	if (lsping_db_routes_loading(db) ||
	    lsping_db_state(db, LSPING_SOURCE_ZEBRA) == LSPING_SOURCE_LOADING) {
		lsping_fail(why, "The routes are still being read; try again");
		return LSPING_UNREADY_LOADING;
	}
	if (!lsping_route_longest_match(initiator->host->kernel, db, &request->address,
					&request->source, &request->target.prefix, why))
		return LSPING_UNREADY_TARGET;
	return LSPING_READY;
}

enum lsping_readiness lsping_initiator_prepare(struct lsping_initiator *initiator,
					       struct lsping_failure *why)
{
	const struct lsping_db *db = initiator->host->db;
	struct lsping_result *result = &initiator->result;
	enum lsping_readiness readiness = match_address(initiator, why);

	if (readiness == LSPING_READY)
		readiness = lsping_first_hops_resolve(&initiator->first_hops, db,
						      initiator->host->kernel, result, why);
	if (readiness > LSPING_READY_UNLABELLED)
		return readiness;
	if (!lsping_return_path_plan(&initiator->return_plan, db, result, why) ||
	    !lsping_echo_check_size(initiator, why))
		return LSPING_UNREADY_OPTION;
	return readiness;
}

struct lsping_initiator *lsping_initiator_add_child(struct lsping_initiator *parent,
						    const struct lsping_request *request)
{
	struct lsping_initiator *child =
		lsping_initiator_new(parent->host, request, parent->handle, parent->arg);
	struct lsping_failure why;

	child->parent = parent;
	child->is_helper = true;
	child->result.source = parent->result.source;
	if (lsping_initiator_prepare(child, &why) > LSPING_READY_UNLABELLED) {
		lsping_initiator_free(child);
		return NULL;
	}
	child->sequence_base = parent->children
				       ? parent->children->sequence_base + CHILD_SEQUENCE_BLOCK
				       : CHILD_SEQUENCE_BASE;
	child->next_child = parent->children;
	parent->children = child;
	return child;
}

/* The run itself, or the child that a sequence number belongs to. */
static struct lsping_initiator *find_sender(struct lsping_initiator *initiator, uint32_t sequence)
{
	for (struct lsping_initiator *child = initiator->children; child;
	     child = child->next_child)
		if (sequence > child->sequence_base)
			return child;
	return initiator;
}

void lsping_initiator_refuse(struct lsping_initiator *initiator, enum lsping_readiness readiness,
			     const struct lsping_failure *why)
{
	struct lsping_result *result = &initiator->result;

	result->start_failure = lsping_result_copy(result, why->text, strlen(why->text) + 1);
	result->verdict =
		lsping_verdict_of(readiness == LSPING_UNREADY_ROUTE ? LSPING_REASON_INGRESS_ROUTE
								    : LSPING_REASON_REFUSED);
	result->no_verdict =
		readiness != LSPING_UNREADY_TARGET && readiness != LSPING_UNREADY_ROUTE;
	result->state = LSPING_STATE_REFUSED;
}

static void finish(struct lsping_initiator *initiator, enum lsping_run_state state)
{
	struct lsping_result *result = &initiator->result;

	for (struct lsping_initiator *child = initiator->children; child;
	     child = child->next_child)
		lsping_initiator_cancel(child);
	if (initiator->mode)
		initiator->mode->conclude(initiator);
	else
		result->verdict = lsping_verdict_of(LSPING_REASON_CANCELLED);
	result->success = result->verdict.status == LSPING_STATUS_OK;
	if (state == LSPING_STATE_FINISHED && lsping_ask_begin(initiator))
		return;
	result->state = state;
	if (result->verdict.reason == LSPING_REASON_REPLY_LOST && !initiator->is_helper)
		count(initiator, LSPING_RUN_COUNT_REPLY_LOST);
	XFREE(MTYPE_LSPING_RUN, initiator->probe_states);
}

void lsping_initiator_cancel(struct lsping_initiator *initiator)
{
	if (initiator->result.state == LSPING_STATE_RUNNING)
		finish(initiator, LSPING_STATE_CANCELLED);
}

static struct lsping_probe_state *state_of(const struct lsping_initiator *initiator,
					   const struct lsping_probe *probe)
{
	return &initiator->probe_states[probe->sequence - initiator->sequence_base - 1];
}

static void set_outcome(struct lsping_initiator *initiator, struct lsping_probe *probe,
			enum lsping_outcome outcome, const struct lsping_msg *reply)
{
	const struct lsping_probe_state *state = state_of(initiator, probe);

	probe->outcome = outcome;
	initiator->pending--;
	if (state->recheck)
		initiator->pending_rechecks--;
	if (state->abandoned)
		return;
	if (state->recheck)
		state->recheck(initiator, state->owner, probe);
	else
		initiator->mode->outcome(initiator, state->owner, probe, reply);
}

uint32_t lsping_probe_next_sequence(const struct lsping_initiator *initiator)
{
	return initiator->sequence_base + initiator->probe_count + 1;
}

void lsping_probes_abandon(struct lsping_initiator *initiator, uint32_t sequence, uint32_t count)
{
	for (uint32_t index = sequence - initiator->sequence_base - 1; count; count--, index++) {
		if (initiator->probes[index].outcome != LSPING_PROBE_PENDING)
			continue;
		initiator->probe_states[index].abandoned = true;
		set_outcome(initiator, &initiator->probes[index], LSPING_PROBE_TIMEOUT, NULL);
	}
}

bool lsping_probe_was_late(const struct lsping_initiator *initiator, uint32_t sequence)
{
	return initiator->probes[sequence - initiator->sequence_base - 1].late;
}

static void set_not_sent(struct lsping_initiator *initiator, struct lsping_probe *probe, int error)
{
	if (!is_extra(initiator, state_of(initiator, probe)))
		count(initiator, LSPING_RUN_COUNT_SEND_ERRORS);
	probe->error = error;
	set_outcome(initiator, probe, LSPING_PROBE_NOT_SENT, NULL);
}

static struct lsping_probe *add_probe(struct lsping_initiator *initiator,
				      const struct lsping_echo *echo)
{
	struct lsping_result *result = &initiator->result;
	uint32_t index = initiator->probe_count++;
	int64_t now_us = initiator->clock.now_us;

	initiator->probes =
		lsping_result_grow(initiator->probes, index, sizeof(struct lsping_probe));
	initiator->probe_states = lsping_result_grow(initiator->probe_states, index,
						     sizeof(struct lsping_probe_state));
	initiator->probes[index] = (struct lsping_probe){
		.sequence = initiator->sequence_base + index + 1,
		.fallback = echo->fallback,
		.fec_fallback = echo->fec_fallback,
		.size = echo->size,
		.service_ttl = echo->service_ttl,
		.first_hop = echo->first_hop ? echo->first_hop->downstream : NULL,
	};
	initiator->probe_states[index] = (struct lsping_probe_state){
		.timestamp = initiator->clock.timestamp,
		.sent_us = now_us,
		.deadline_us = now_us + (int64_t)result->request.timeout_ms * LSPING_US_PER_MS,
		.owner = echo->owner,
		.recheck = echo->recheck,
	};
	initiator->pending++;
	if (echo->recheck)
		initiator->pending_rechecks++;
	if (result->request.explain)
		lsping_ask_note_echo(initiator, echo);

	if (!lsping_request_is_trace(&result->request)) {
		result->probes = initiator->probes;
		/* A ping's extra requests all come after its probes. */
		if (!echo->recheck)
			result->probe_count = initiator->probe_count;
	}
	return &initiator->probes[index];
}

void lsping_probe_fail(struct lsping_initiator *initiator, const struct lsping_echo *echo,
		       int error)
{
	set_not_sent(initiator, add_probe(initiator, echo), error);
}

void lsping_probe_send(struct lsping_initiator *initiator, const struct lsping_echo *echo)
{
	struct lsping_probe *probe = add_probe(initiator, echo);
	struct lsping_outgoing outgoing;
	int error = EMSGSIZE;

	if (lsping_echo_build(initiator, echo, probe, &outgoing))
		error = initiator->host->send(initiator->arg, &outgoing);
	state_of(initiator, probe)->awaits_neighbour = error == EINPROGRESS;
	if (error && error != EINPROGRESS) {
		set_not_sent(initiator, probe, error);
		return;
	}
	if (is_extra(initiator, state_of(initiator, probe))) {
		top_result(initiator)->rechecks++;
		count(initiator, LSPING_RUN_COUNT_RECHECKS);
		return;
	}
	initiator->result.sent++;
	count(initiator, LSPING_RUN_COUNT_REQUESTS);
	if (initiator->return_plan.mode == LSPING_REPLY_NONE && !error)
		set_outcome(initiator, probe, LSPING_PROBE_ONE_WAY, NULL);
}

/* All probes have the same timeout, so they expire in the order they were sent. */
static struct lsping_probe *oldest_pending(struct lsping_initiator *initiator)
{
	for (; initiator->oldest < initiator->probe_count; initiator->oldest++)
		if (initiator->probes[initiator->oldest].outcome == LSPING_PROBE_PENDING)
			return &initiator->probes[initiator->oldest];
	return NULL;
}

static void expire(struct lsping_initiator *initiator)
{
	struct lsping_probe *probe;

	while ((probe = oldest_pending(initiator))) {
		const struct lsping_probe_state *state = state_of(initiator, probe);

		if (state->deadline_us > initiator->clock.now_us)
			return;
		if (state->awaits_neighbour) {
			lsping_initiator_sent(initiator, probe->sequence, EHOSTUNREACH, 0);
			continue;
		}
		if (!is_extra(initiator, state))
			count(initiator, LSPING_RUN_COUNT_TIMEOUTS);
		set_outcome(initiator, probe,
			    state->icmp ? LSPING_PROBE_ICMP : LSPING_PROBE_TIMEOUT, NULL);
	}
}

int64_t lsping_initiator_tick(struct lsping_initiator *initiator, const struct lsping_clock *clock)
{
	const struct lsping_probe *oldest;
	int64_t wake_us;

	if (initiator->result.state != LSPING_STATE_RUNNING)
		return LSPING_NEVER;
	initiator->clock = *clock;
	if (!initiator->mode) {
		initiator->mode = lsping_request_is_trace(&initiator->result.request)
					  ? &lsping_trace_mode
					  : &lsping_ping_mode;
		initiator->mode->begin(initiator);
	}

	expire(initiator);
	wake_us = initiator->mode->advance(initiator);
	oldest = oldest_pending(initiator);
	if (oldest)
		return MIN(wake_us, state_of(initiator, oldest)->deadline_us);
	if (!initiator->mode->all_sent(initiator))
		return wake_us;
	finish(initiator, LSPING_STATE_FINISHED);
	return initiator->result.state == LSPING_STATE_RUNNING ? clock->now_us : LSPING_NEVER;
}

static struct lsping_probe *find_probe(const struct lsping_initiator *initiator, uint32_t sequence)
{
	uint32_t index = sequence - initiator->sequence_base - 1;

	if (initiator->result.state != LSPING_STATE_RUNNING || index >= initiator->probe_count)
		return NULL;
	return &initiator->probes[index];
}

/* Some responders copy the timestamp through a coarser format. */
static bool same_timestamp(uint64_t copied, uint64_t sent)
{
	return MIN(copied - sent, sent - copied) < TIMESTAMP_ROUNDING;
}

/* RFC 8029 4.6 and 5. A proxy stamps the request itself (RFC 7555 3.2.4.1). */
static struct lsping_probe *match(const struct lsping_initiator *initiator,
				  const struct lsping_header *header)
{
	struct lsping_probe *probe = find_probe(initiator, header->sequence);

	if (!probe || header->handle != initiator->handle ||
	    probe->outcome == LSPING_PROBE_NOT_SENT)
		return NULL;
	if (!IS_IPADDR_NONE(&initiator->result.request.proxy))
		return probe;
	if (header->type == LSPING_MSG_PROXY_REPLY && !state_of(initiator, probe)->recheck)
		return NULL;
	return same_timestamp(header->sent, state_of(initiator, probe)->timestamp) ? probe : NULL;
}

static uint32_t round_trip(const struct lsping_probe_state *state, int64_t received_us)
{
	return MIN(MAX(received_us - state->sent_us, 0), (int64_t)UINT32_MAX);
}

static void read_header(const struct lsping_initiator *initiator, struct lsping_probe *probe,
			const struct lsping_reply_arrival *arrival,
			const struct lsping_header *header)
{
	probe->from = arrival->from;
	probe->rtt_us = round_trip(state_of(initiator, probe), arrival->received_us);
	probe->code = header->return_code;
	probe->subcode = header->return_subcode;
	probe->reply_mode = header->reply_mode;
	probe->from_proxy = header->type == LSPING_MSG_PROXY_REPLY;
	probe->icmp_type = probe->icmp_code = 0;
	probe->icmp_mtu = 0;
	probe->reply_error = LSPING_REPLY_ERROR_NONE;
}

static const struct lsping_request_arrival *read_incoming(struct lsping_result *result,
							  const struct lsping_incoming *incoming)
{
	struct lsping_request_arrival *arrival = lsping_result_alloc(
		result, sizeof(*arrival) + incoming->labels.count * sizeof(mpls_label_t));

	arrival->address = incoming->link.address;
	arrival->interface_address = incoming->link.interface;
	arrival->interface_index = incoming->link.ifindex;
	if (incoming->detailed && incoming->has_index && incoming->is_member)
		arrival->member_index = incoming->index;
	/* Without the GAL, depths are those of the mappings (RFC 6426 3.7). */
	for (unsigned int i = 0; i < incoming->labels.count; i++)
		if (incoming->labels.entry[i].label != LSPING_LABEL_GAL)
			arrival->labels[arrival->label_count++] = incoming->labels.entry[i].label;
	return arrival;
}

static void handle_late_or_duplicate(struct lsping_initiator *initiator,
				     struct lsping_probe *probe,
				     const struct lsping_reply_arrival *arrival,
				     const struct lsping_header *header)
{
	struct lsping_probe copy = { .sequence = probe->sequence,
				     .size = probe->size,
				     .outcome = LSPING_PROBE_REPLY,
				     .first_hop = probe->first_hop };
	struct lsping_progress progress = { .probe = &copy };

	if (is_extra(initiator, state_of(initiator, probe)) ||
	    state_of(initiator, probe)->abandoned) {
		probe->late = true;
		return;
	}
	read_header(initiator, &copy, arrival, header);
	if (probe->outcome != LSPING_PROBE_REPLY && !probe->late) {
		probe->late = true;
		initiator->result.late++;
		count(initiator, LSPING_RUN_COUNT_LATE);
		progress.kind = LSPING_PROGRESS_LATE;
	} else {
		initiator->result.duplicates++;
		count(initiator, LSPING_RUN_COUNT_DUPLICATE);
		if (probe->duplicates == UINT16_MAX)
			return;
		probe->duplicates++;
		progress.kind = LSPING_PROGRESS_DUPLICATE;
	}
	lsping_initiator_notify(initiator, progress);
	if (progress.kind == LSPING_PROGRESS_DUPLICATE && initiator->mode->second_reply)
		initiator->mode->second_reply(initiator, probe, &copy);
}

static void accept_reply(struct lsping_initiator *initiator, struct lsping_probe *probe,
			 const struct lsping_reply_arrival *arrival,
			 const struct lsping_msg *reply)
{
	struct lsping_result *result = &initiator->result;

	read_header(initiator, probe, arrival, &reply->header);
	if (reply->errored.count)
		probe->errored_tlv = reply->errored.tlv[0].type;
	if (reply->has_incoming)
		probe->arrival = read_incoming(result, &reply->incoming);
	if (!probe->from_proxy && !probe->fallback)
		probe->return_path =
			lsping_return_path_read(initiator->host->db, result, arrival, reply);
	if (probe->return_path && probe->return_path->check == LSPING_RETURN_PATH_INVALID)
		count(initiator, LSPING_RUN_COUNT_RETURN_INVALID);
	/* RFC 7737 3.2, rule 1. */
	if (reply->has_reply_order)
		count(initiator, LSPING_RUN_COUNT_ORDER_IGNORED);

	if (is_extra(initiator, state_of(initiator, probe))) {
		top_result(initiator)->rechecks_answered++;
		count(initiator, LSPING_RUN_COUNT_RECHECKS_ANSWERED);
		set_outcome(initiator, probe, LSPING_PROBE_REPLY, reply);
		return;
	}
	if (!result->received || probe->rtt_us < result->rtt_min_us)
		result->rtt_min_us = probe->rtt_us;
	result->rtt_max_us = MAX(result->rtt_max_us, probe->rtt_us);
	result->rtt_sum_us += probe->rtt_us;
	result->received++;
	count(initiator, LSPING_RUN_COUNT_REPLIES);
	set_outcome(initiator, probe, LSPING_PROBE_REPLY, reply);
}

/* The probe goes on waiting, as if the reply had never come (RFC 8029 4.6). */
static void drop_reply(struct lsping_initiator *initiator, struct lsping_probe *probe,
		       const struct lsping_reply_arrival *arrival,
		       enum lsping_reply_error reply_error)
{
	probe->reply_error = reply_error;
	probe->from = arrival->from;
	state_of(initiator, probe)->icmp = false;
	if (is_extra(initiator, state_of(initiator, probe)))
		return;
	initiator->result.dropped++;
	if (reply_error != LSPING_REPLY_ERROR_MALFORMED)
		count(initiator, LSPING_RUN_COUNT_DROPPED);
}

static void check_reply(struct lsping_initiator *initiator, struct lsping_probe *probe,
			const struct lsping_reply_arrival *arrival, const struct lsping_msg *reply)
{
	enum lsping_reply_error reply_error = LSPING_REPLY_ERROR_NONE;

	if (initiator->mode->check_reply && !state_of(initiator, probe)->recheck)
		reply_error = initiator->mode->check_reply(
			initiator, state_of(initiator, probe)->owner, reply);
	if (reply_error == LSPING_REPLY_ERROR_NONE)
		accept_reply(initiator, probe, arrival, reply);
	else
		drop_reply(initiator, probe, arrival, reply_error);
}

void lsping_initiator_reply(struct lsping_initiator *run,
			    const struct lsping_reply_arrival *arrival)
{
	struct lsping_initiator *initiator = lsping_ask_sender(run);
	bool draft = initiator->result.request.bundles == LSPING_BUNDLES_DRAFT;
	struct lsping_msg *reply = &initiator->host->reply;
	enum lsping_decode_status status = lsping_msg_decode(
		reply, arrival->message, arrival->length, draft ? LSPING_DECODE_BUNDLE_DRAFT : 0);
	struct lsping_probe *probe = NULL;

	if (status != LSPING_DECODE_RUNT && (reply->header.type == LSPING_MSG_REPLY ||
					     reply->header.type == LSPING_MSG_PROXY_REPLY)) {
		initiator = find_sender(initiator, reply->header.sequence);
		probe = match(initiator, &reply->header);
	}

	if (status > LSPING_DECODE_NOT_UNDERSTOOD) {
		count(initiator, LSPING_RUN_COUNT_MALFORMED);
		if (probe && probe->outcome == LSPING_PROBE_PENDING)
			drop_reply(initiator, probe, arrival, LSPING_REPLY_ERROR_MALFORMED);
	} else if (!probe) {
		count(initiator, LSPING_RUN_COUNT_UNMATCHED);
	} else if (probe->outcome != LSPING_PROBE_PENDING) {
		handle_late_or_duplicate(initiator, probe, arrival, &reply->header);
	} else {
		check_reply(initiator, probe, arrival, reply);
	}
}

void lsping_initiator_icmp(struct lsping_initiator *run, const struct lsping_icmp_error *error)
{
	struct lsping_initiator *initiator =
		find_sender(lsping_ask_sender(run), error->quoted.sequence);
	struct lsping_probe *probe = match(initiator, &error->quoted);
	struct lsping_probe_state *state;

	if (!probe || probe->outcome != LSPING_PROBE_PENDING || probe->reply_error)
		return;
	count(initiator, LSPING_RUN_COUNT_ICMP);
	state = state_of(initiator, probe);
	state->icmp = true;
	probe->from = error->from;
	probe->icmp_type = error->type;
	probe->icmp_code = error->code;
	probe->icmp_mtu = error->mtu;
	probe->rtt_us = round_trip(state, error->received_us);
}

unsigned int lsping_initiator_find_too_big(const struct lsping_initiator *run,
					   struct lsping_icmp_error *error)
{
	const struct lsping_result *result = &run->result;
	bool one_path =
		!lsping_request_is_trace(&result->request) && !result->request.every_first_hop;
	unsigned int found = 0;

	if (result->state != LSPING_STATE_RUNNING ||
	    result->source.ipa_type != error->from.ipa_type)
		return 0;
	for (uint32_t i = run->oldest; i < run->probe_count && !(found && one_path); i++) {
		const struct lsping_probe *probe = &run->probes[i];

		/* Routers differ in whether the MTU that they give leaves room for the labels. */
		if (probe->outcome != LSPING_PROBE_PENDING || run->probe_states[i].icmp ||
		    (uint32_t)probe->size + LSPING_MAX_LABELS * LSPING_LABEL_LEN <= error->mtu)
			continue;
		error->quoted = (struct lsping_header){ .handle = run->handle,
							.sequence = probe->sequence,
							.sent = run->probe_states[i].timestamp };
		found++;
	}
	return found;
}

void lsping_initiator_sent(struct lsping_initiator *run, uint32_t sequence, int error,
			   int64_t now_us)
{
	struct lsping_initiator *initiator = find_sender(lsping_ask_sender(run), sequence);
	struct lsping_probe *probe = find_probe(initiator, sequence);

	if (!probe || probe->outcome != LSPING_PROBE_PENDING)
		return;
	if (error) {
		if (is_extra(initiator, state_of(initiator, probe)))
			top_result(initiator)->rechecks--;
		else
			initiator->result.sent--;
		set_not_sent(initiator, probe, error);
		return;
	}
	state_of(initiator, probe)->awaits_neighbour = false;
	state_of(initiator, probe)->sent_us = now_us;
	if (initiator->return_plan.mode == LSPING_REPLY_NONE)
		set_outcome(initiator, probe, LSPING_PROBE_ONE_WAY, NULL);
}

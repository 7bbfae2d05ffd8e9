// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Runs on the event loop: each is a state machine of lib/initiator, with a timer and a handle.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include "lib/network.h"
#include "lib/typesafe.h"

#include "lib/audit/lsping_audit.h"
#include "lib/initiator/lsping_initiator.h"
#include "lspingd/kernel/lsping_kernel.h"
#include "lspingd/kernel/lsping_route_lookup.h"
#include "lspingd/lsping_debug.h"
#include "lspingd/lsping_main.h"
#include "lspingd/net/lsping_net.h"
#include "lspingd/run/lsping_run.h"
#include "lspingd/run/lsping_run_sources.h"
#include "lspingd/source/lsping_source.h"
#include "lspingd/zapi/lsping_zapi.h"

DEFINE_MTYPE_STATIC(LSPINGD, RUN_ENTRY, "Run on the event loop");

#define US_PER_S 1000000

/* How long a run waits for incomplete tables or a slow daemon, and how often it looks. */
#define TABLES_WAIT_MS 10000
#define TABLES_POLL_MS 100

/* Runs begun in one turn of the event loop. */
#define BEGIN_BATCH 64

/*
 * A timer this late means that the daemon was stalled. It is then put off once by as much, so that
 * replies that are already queued are not counted as timeouts.
 */
#define STALL_MS 50

PREDECL_HASH(run_handles);
PREDECL_DLIST(run_list);
PREDECL_DLIST(run_queue);

struct lsping_run {
	struct run_handles_item by_handle; /* while it runs */
	struct run_list_item by_id;	   /* if it is listed */
	struct run_queue_item in_queue;	   /* from its start until the event loop gets to it */
	uint32_t handle;
	uint32_t id;
	unsigned int pins;

	struct lsping_initiator *initiator;
	struct lsping_run_watcher watcher;
	time_t started;
	int64_t start_us, end_us;

	struct event *timer;
	int64_t timer_us;
	bool stalled;
	struct lsping_source_waiter waiter;
	bool refreshed; /* the polled sources were read after the run started */
};

static int compare_handles(const struct lsping_run *a, const struct lsping_run *b)
{
	return numcmp(a->handle, b->handle);
}

/* The hash table uses the high bits, and handles are sequential, so spread them. */
static uint32_t hash_handle(const struct lsping_run *run)
{
	return run->handle * 0x9e3779b1U;
}

DECLARE_HASH(run_handles, struct lsping_run, by_handle, compare_handles, hash_handle);
DECLARE_DLIST(run_list, struct lsping_run, by_id);
DECLARE_DLIST(run_queue, struct lsping_run, in_queue);

uint64_t lsping_run_counters[LSPING_RUN_COUNTERS];

static struct {
	struct lsping_initiator_host host;
	struct lsping_run_config config;
	struct run_handles_head running;
	struct run_list_head listed;
	struct run_queue_head starting;
	struct event *starter;
	unsigned int listed_running;
	size_t history_bytes;
	uint32_t last_handle;
	uint32_t last_id;
} runs;

const struct lsping_result *lsping_run_result(const struct lsping_run *run)
{
	return lsping_initiator_result(run->initiator);
}

static bool is_running(const struct lsping_run *run)
{
	return lsping_run_result(run)->state == LSPING_STATE_RUNNING;
}

static struct lsping_run *find_by_handle(uint32_t handle)
{
	struct lsping_run key;

	key.handle = handle;
	return run_handles_find(&runs.running, &key);
}

static void run_free(struct lsping_run *run)
{
	run->watcher = (struct lsping_run_watcher){};
	lsping_initiator_free(run->initiator);
	XFREE(MTYPE_RUN_ENTRY, run);
}

static void trim_history(const struct lsping_run *newest)
{
	struct lsping_run *run;

	frr_each_safe (run_list, &runs.listed, run) {
		if (run_list_count(&runs.listed) - runs.listed_running <= LSPING_HISTORY_RUNS &&
		    runs.history_bytes <= LSPING_HISTORY_BYTES)
			return;
		if (run == newest || is_running(run))
			continue;
		runs.history_bytes -= lsping_initiator_bytes(run->initiator);
		run_list_del(&runs.listed, run);
		if (!run->pins)
			run_free(run);
		lsping_run_counters[LSPING_RUN_COUNT_FORGOTTEN]++;
	}
}

static void stop_waiting(struct lsping_run *run)
{
	if (run_queue_anywhere(run))
		run_queue_del(&runs.starting, run);
	event_cancel(&run->timer);
	lsping_source_cancel(&run->waiter);
}

/* The state machine is over. The watcher may free the run. */
static void finish_run(struct lsping_run *run)
{
	struct lsping_run_watcher watcher = run->watcher;

	stop_waiting(run);
	run_handles_del(&runs.running, run);
	run->end_us = lsping_now_us();
	run->watcher = (struct lsping_run_watcher){};
	if (run->id) {
		lsping_debug("Run %u is over: %s", run->id,
			     lsping_reason_keyword(lsping_run_result(run)->verdict.reason));
		runs.listed_running--;
		runs.history_bytes += lsping_initiator_bytes(run->initiator);
		trim_history(run);
	}
	if (watcher.finished)
		watcher.finished(watcher.arg, run);
}

static void on_timer(struct event *event);

/* Advances the state machine, and sets the timer for its next deadline. */
static void tick(struct lsping_run *run)
{
	struct lsping_clock clock = { .now_us = lsping_now_us() };
	struct timespec time_of_day;
	struct timeval delay;
	int64_t wake_us;

	clock_gettime(CLOCK_REALTIME, &time_of_day);
	clock.timestamp = lsping_timestamp(&time_of_day);
	wake_us = lsping_initiator_tick(run->initiator, &clock);
	if (!is_running(run)) {
		finish_run(run);
		return;
	}
	/* A tick that comes too early does no harm, and is cheaper than moving the timer. */
	if (run->timer && run->timer_us <= wake_us)
		return;
	event_cancel(&run->timer);
	run->timer_us = wake_us;
	wake_us = MAX(wake_us - clock.now_us, 0);
	delay = (struct timeval){ .tv_sec = wake_us / US_PER_S, .tv_usec = wake_us % US_PER_S };
	event_add_timer_tv(lsping_loop, on_timer, run, &delay, &run->timer);
}

static void on_timer(struct event *event)
{
	struct lsping_run *run = EVENT_ARG(event);

	/* Replies that came in time may be waiting unread, behind this timer. */
	run->stalled = !run->stalled && lsping_now_us() - run->timer_us > (int64_t)STALL_MS * 1000;
	if (run->stalled)
		event_add_timer_msec(lsping_loop, on_timer, run, STALL_MS, &run->timer);
	else
		tick(run);
}

static void refuse(struct lsping_run *run, enum lsping_readiness readiness,
		   const struct lsping_failure *why)
{
	lsping_run_counters[LSPING_RUN_COUNT_REFUSED]++;
	lsping_initiator_refuse(run->initiator, readiness, why);
	finish_run(run);
}

static void try_to_begin(struct lsping_run *run);

static void on_refreshed(struct lsping_source_waiter *waiter, bool fresh)
{
	struct lsping_run *run = container_of(waiter, struct lsping_run, waiter);
	char problem[LSPING_SOURCE_PROBLEM_SIZE];
	struct lsping_failure why;

	if (fresh) {
		run->refreshed = true;
		try_to_begin(run);
		return;
	}
	lsping_fail(&why, "%s", lsping_source_problem(waiter->signallers, problem));
	refuse(run, LSPING_UNREADY_LOADING, &why);
}

/* Starts to wait for a new reading. False if the run has had one, or depends on no signaller. */
static bool refresh(struct lsping_run *run, unsigned int signallers)
{
	if (run->refreshed || !signallers)
		return false;
	run->waiter = (struct lsping_source_waiter){
		.signallers = signallers,
		.label = MPLS_INVALID_LABEL,
		.negative = true,
		.timeout_ms = TABLES_WAIT_MS,
		.done = on_refreshed,
	};
	lsping_source_refresh(&run->waiter);
	return true;
}

static void on_begin(struct event *event)
{
	try_to_begin(EVENT_ARG(event));
}

/*
 * Resolves the target and sends the first request. A bad outcome is believed only after the polled
 * tables have been read again.
 */
static void try_to_begin(struct lsping_run *run)
{
	const struct lsping_request *request = &lsping_run_result(run)->request;
	unsigned int return_signallers = lsping_run_return_signallers(request);
	unsigned int signallers = request->target.kind->signallers | return_signallers;
	const char *problem = lsping_zapi_problem();
	enum lsping_readiness readiness;
	struct lsping_failure why;

	if (problem) {
		lsping_fail(&why, "%s", problem);
		refuse(run, LSPING_UNREADY_LOADING, &why);
		return;
	}
	if ((return_signallers || !lsping_source_trusted(signallers, MPLS_INVALID_LABEL)) &&
	    refresh(run, signallers))
		return;

	lsping_kernel_refresh_settings();
	readiness = lsping_initiator_prepare(run->initiator, &why);
	if (readiness != LSPING_READY && readiness != LSPING_UNREADY_OPTION &&
	    refresh(run, signallers))
		return;
	if (readiness <= LSPING_READY_UNLABELLED)
		tick(run);
	else if (readiness == LSPING_UNREADY_LOADING &&
		 lsping_run_elapsed_us(run) < (uint64_t)TABLES_WAIT_MS * 1000)
		event_add_timer_msec(lsping_loop, on_begin, run, TABLES_POLL_MS, &run->timer);
	else
		refuse(run, readiness, &why);
}

/* One event begins many runs, and their requests leave in one batch. */
static void begin_queued(struct event *event)
{
	struct lsping_run *run;

	for (int i = 0; i < BEGIN_BATCH && (run = run_queue_pop(&runs.starting)); i++)
		try_to_begin(run);
	if (run_queue_count(&runs.starting))
		event_add_event(lsping_loop, begin_queued, NULL, 0, &runs.starter);
}

static void apply_config(struct lsping_request *request, enum lsping_run_listing listing)
{
	const struct lsping_run_config *config = &runs.config;

	request->no_router_alert |= config->no_router_alert;
	if (request->bundles == LSPING_BUNDLES_DEFAULT && config->link_bundle_draft &&
	    request->type == LSPING_RUN_MULTIPATH && request->mapping != LSPING_ASK_DDMAP)
		request->bundles = LSPING_BUNDLES_DRAFT;
	if (!request->reply_given && !request->order.count &&
	    request->reply.kind == LSPING_REPLY_CHOICE_UDP)
		request->order = config->order;
	/* A monitor or a survey follows a failed ping with a trace, and only that one asks. */
	if (config->explain && !request->explain_given && lsping_request_can_explain(request))
		request->explain =
			listing == LSPING_RUN_LISTED || lsping_request_is_trace(request);
	if (config->explain_type)
		request->explain_type = config->explain_type;
}

static bool admit(enum lsping_run_listing listing, struct lsping_failure *why)
{
	bool listed = listing == LSPING_RUN_LISTED;
	size_t most = listed ? LSPING_RUNS_LISTED_MAX : LSPING_RUNS_UNLISTED_MAX;
	size_t running = listed ? runs.listed_running
				: run_handles_count(&runs.running) - runs.listed_running;

	if (running < most)
		return true;
	lsping_run_counters[LSPING_RUN_COUNT_OVER_LIMIT]++;
	return lsping_fail(why, "%zu runs are going on already, which is the limit", most);
}

/* Zero is what some routers put in a reply for any handle. */
static uint32_t next_handle(void)
{
	do
		runs.last_handle++;
	while (!runs.last_handle || find_by_handle(runs.last_handle));
	return runs.last_handle;
}

struct lsping_run *lsping_run_start(const struct lsping_request *request,
				    enum lsping_run_listing listing,
				    const struct lsping_run_watcher *watcher,
				    struct lsping_failure *why)
{
	struct lsping_request configured = *request;
	struct lsping_run *run;

	apply_config(&configured, listing);
	if (!lsping_request_validate(&configured, why)) {
		lsping_run_counters[LSPING_RUN_COUNT_REFUSED]++;
		return NULL;
	}
	if (!admit(listing, why))
		return NULL;

	run = XCALLOC(MTYPE_RUN_ENTRY, sizeof(*run));
	run->handle = next_handle();
	run->initiator = lsping_initiator_new(&runs.host, &configured, run->handle, run);
	run->started = time(NULL);
	run->start_us = lsping_now_us();
	if (watcher)
		run->watcher = *watcher;
	run_handles_add(&runs.running, run);
	if (listing == LSPING_RUN_LISTED) {
		run->id = ++runs.last_id;
		runs.listed_running++;
		run_list_add_tail(&runs.listed, run);
		lsping_debug("Run %u is a %s with handle %u", run->id,
			     lsping_run_type_keyword(request->type), run->handle);
	}
	lsping_run_counters[LSPING_RUN_COUNT_STARTED]++;
	run_queue_add_tail(&runs.starting, run);
	event_add_event(lsping_loop, begin_queued, NULL, 0, &runs.starter);
	return run;
}

bool lsping_run_cancel(struct lsping_run *run)
{
	if (!is_running(run))
		return false;
	lsping_run_counters[LSPING_RUN_COUNT_CANCELLED]++;
	lsping_initiator_cancel(run->initiator);
	finish_run(run);
	return true;
}

void lsping_run_release(struct lsping_run *run)
{
	run->watcher = (struct lsping_run_watcher){};
	lsping_run_cancel(run);
	if (!run->id)
		run_free(run);
}

void lsping_run_pin(struct lsping_run *run)
{
	run->pins++;
}

void lsping_run_unpin(struct lsping_run *run)
{
	if (!--run->pins && !run_list_anywhere(run))
		run_free(run);
}

uint32_t lsping_run_id(const struct lsping_run *run)
{
	return run->id;
}

time_t lsping_run_started(const struct lsping_run *run)
{
	return run->started;
}

uint64_t lsping_run_elapsed_us(const struct lsping_run *run)
{
	return (is_running(run) ? lsping_now_us() : run->end_us) - run->start_us;
}

struct lsping_run *lsping_run_find(uint32_t id)
{
	struct lsping_run *run;

	frr_each (run_list, &runs.listed, run)
		if (run->id == id)
			return run;
	return NULL;
}

struct lsping_run *lsping_run_next(const struct lsping_run *run)
{
	return run ? run_list_next(&runs.listed, (struct lsping_run *)run)
		   : run_list_first(&runs.listed);
}

void lsping_run_configure(const struct lsping_run_config *config)
{
	runs.config = *config;
}

static int host_send(void *arg, const struct lsping_outgoing *outgoing)
{
	struct lsping_net_frame frame = {
		.hop = { outgoing->ifindex, outgoing->member, outgoing->gateway },
		.ethertype = outgoing->ethertype,
		.bytes = outgoing->bytes,
		.len = outgoing->length,
		.tag = { outgoing->handle, outgoing->sequence },
	};

	if (outgoing->proxy)
		return lsping_net_send_udp(outgoing->source, outgoing->proxy, outgoing->bytes,
					   outgoing->length);
	return lsping_net_send_frame(&frame);
}

static void host_progress(void *arg, const struct lsping_progress *progress)
{
	const struct lsping_run *run = arg;

	if (run->watcher.progress)
		run->watcher.progress(run->watcher.arg, progress);
}

/* A run that has not begun has sent nothing, and must not be ticked. */
static struct lsping_run *find_sender(uint32_t handle)
{
	struct lsping_run *run = find_by_handle(handle);

	return run && lsping_run_result(run)->sent ? run : NULL;
}

static void on_reply(const struct lsping_net_reply *reply)
{
	struct lsping_header header;
	struct lsping_run *run;

	if (!lsping_header_decode(&header, reply->message, reply->len)) {
		lsping_run_counters[LSPING_RUN_COUNT_MALFORMED]++;
		return;
	}
	run = find_sender(header.handle);
	if (!run) {
		lsping_run_counters[LSPING_RUN_COUNT_UNMATCHED]++;
		return;
	}
	lsping_initiator_reply(run->initiator, &(struct lsping_reply_arrival){
						       .message = reply->message,
						       .length = reply->len,
						       .from = reply->from,
						       .received_us = reply->received_us,
						       .on_lsp = reply->on_lsp,
						       .ifindex = reply->ifindex,
						       .labels = reply->labels,
						       .label_count = reply->label_count,
					       });
	tick(run);
}

/* The error quotes no handle, so it counts only if just one path's requests can have caused it. */
static bool identify_too_big(struct lsping_icmp_error *error)
{
	unsigned int found = 0;
	struct lsping_run *run;

	frr_each (run_handles, &runs.running, run) {
		found += lsping_initiator_find_too_big(run->initiator, error);
		if (found > 1)
			break;
	}
	return found == 1;
}

static void on_icmp(const struct lsping_net_icmp *icmp)
{
	struct lsping_icmp_error error = {
		.from = icmp->from,
		.type = icmp->type,
		.code = icmp->code,
		.mtu = icmp->mtu,
		.received_us = icmp->received_us,
	};
	struct lsping_run *run;

	if (!lsping_header_decode(&error.quoted, icmp->message, icmp->len) &&
	    !(error.mtu && identify_too_big(&error)))
		return;
	run = find_sender(error.quoted.handle);
	if (run)
		lsping_initiator_icmp(run->initiator, &error);
}

static void on_sent(struct lsping_net_tag tag, int error)
{
	struct lsping_run *run = find_sender(tag.handle);

	if (!run)
		return;
	lsping_initiator_sent(run->initiator, tag.sequence, error, lsping_now_us());
	tick(run);
}

void lsping_run_init(void)
{
	static const struct lsping_net_listener listener = {
		.reply = on_reply,
		.icmp = on_icmp,
		.sent = on_sent,
	};

	runs.host.db = lsping_db;
	runs.host.kernel = &lsping_kernel_lookup;
	runs.host.port = lsping_net_port();
	runs.host.counters = lsping_run_counters;
	runs.host.send = host_send;
	runs.host.progress = host_progress;
	runs.host.audit = lsping_audit_packet;
	/* So that replies meant for an earlier lspingd match nothing. */
	runs.last_handle = frr_weak_random();
	runs.listed_running = 0;
	runs.history_bytes = 0;
	run_handles_init(&runs.running);
	run_list_init(&runs.listed);
	run_queue_init(&runs.starting);
	lsping_net_listen(&listener);
}

void lsping_run_fini(void)
{
	struct lsping_run *run;

	lsping_net_listen(NULL);
	event_cancel(&runs.starter);
	while ((run = run_handles_pop(&runs.running))) {
		stop_waiting(run);
		if (!run->id)
			run_free(run);
	}
	while ((run = run_list_pop(&runs.listed)))
		run_free(run);
	run_handles_fini(&runs.running);
	run_list_fini(&runs.listed);
	run_queue_fini(&runs.starting);
}

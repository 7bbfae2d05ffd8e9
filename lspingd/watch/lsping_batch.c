// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A queue of jobs, a window of runs in flight, and a clock that each request pushes forward.
 */
#include <zebra.h>

#include "lspingd/lsping_main.h"

#include "lib/typesafe.h"

#include "lib/db/lsping_link.h"
#include "lib/report/lsping_report.h"
#include "lspingd/watch/lsping_batch.h"
#include "lspingd/watch/lsping_survey.h"

DEFINE_MTYPE_STATIC(LSPINGD, BATCH, "Batch of runs");

/* Paced runs may all be waiting for a timeout; unpaced ones must fit a socket's buffer. */
#define PACED_WINDOW   2048
#define UNPACED_WINDOW 256

/* Runs that may be waiting for the tables, and will all send at once when those come. */
#define UNBEGUN_MAX 64

/* How far the sending may fall behind the clock and then catch up at once. */
#define BURST_US 20000

PREDECL_DLIST(entries);

struct entry {
	struct entries_item item;
	struct lsping_batch *batch;
	struct lsping_run *run;
	bool begun;
	struct lsping_job job;
};

DECLARE_DLIST(entries, struct entry, item);

struct lsping_batch {
	struct lsping_batch_options options;
	struct entries_head waiting;
	struct entries_head running;
	unsigned int unbegun;
	/* When the next request may leave: own_clock_us, or the shared one. */
	int64_t *clock_us;
	int64_t own_clock_us;
	struct event *pump;
};

static int64_t shared_clock_us;

static void pump(struct event *event);

static bool is_paced(const struct lsping_batch *batch)
{
	return batch->options.rate < LSPING_SURVEY_RATE_MAX;
}

static void charge(struct lsping_batch *batch, uint32_t requests)
{
	if (is_paced(batch))
		*batch->clock_us = MAX(*batch->clock_us, lsping_now_us() - BURST_US) +
				   (int64_t)requests * 1000000 / batch->options.rate;
}

static bool can_start(const struct lsping_batch *batch)
{
	return entries_count(&batch->waiting) && batch->unbegun < UNBEGUN_MAX &&
	       entries_count(&batch->running) < (is_paced(batch) ? PACED_WINDOW : UNPACED_WINDOW);
}

static void schedule(struct lsping_batch *batch)
{
	int64_t wait_us;

	if (batch->pump || !can_start(batch))
		return;
	wait_us = *batch->clock_us - lsping_now_us();
	if (wait_us > 0)
		event_add_timer_msec(lsping_loop, pump, batch, wait_us / 1000 + 1, &batch->pump);
	else
		event_add_event(lsping_loop, pump, batch, 0, &batch->pump);
}

static void note_begun(struct entry *entry)
{
	entry->batch->unbegun -= !entry->begun;
	entry->begun = true;
	schedule(entry->batch);
}

/* The batch may be gone when this returns. */
static void hand_over(struct entry *entry, const char *why)
{
	struct lsping_batch *batch = entry->batch;

	entries_del(&batch->running, entry);
	note_begun(entry);
	batch->options.done(batch->options.arg, &entry->job, entry->run, why);
	XFREE(MTYPE_BATCH, entry);
}

/* A start is charged as one request. The rest show only once the first hops are known. */
static void run_progress(void *arg, const struct lsping_progress *progress)
{
	struct entry *entry = arg;
	const struct lsping_hop *ingress = progress->result->ingress;

	if (progress->kind == LSPING_PROGRESS_HOP)
		charge(entry->batch, 1);
	if (progress->kind != LSPING_PROGRESS_BEGAN)
		return;
	if (!entry->job.trace && ingress->downstream_count > 1)
		charge(entry->batch, ingress->downstream_count - 1);
	note_begun(entry);
}

static void run_finished(void *arg, struct lsping_run *run)
{
	hand_over(arg, NULL);
}

static bool start(struct entry *entry, struct lsping_failure *why)
{
	const struct lsping_run_watcher watcher = { run_progress, run_finished, entry };
	const struct lsping_job *job = &entry->job;
	struct lsping_request request;

	lsping_request_init(&request, job->trace ? LSPING_RUN_TRACE : LSPING_RUN_PING);
	request.target = job->target;
	if (entry->batch->options.timeout_ms)
		request.timeout_ms = entry->batch->options.timeout_ms;
	if (!job->trace) {
		request.repeat = 1;
		request.interval_ms = 0;
		request.every_first_hop = true;
	} else if (job->target.kind != &lsping_target_nil) {
		request.nexthop = job->nexthop;
		strlcpy(request.interface, job->interface, sizeof(request.interface));
	}

	entry->run = lsping_run_start(&request, LSPING_RUN_UNLISTED, &watcher, why);
	return entry->run;
}

static void pump(struct event *event)
{
	struct lsping_batch *batch = EVENT_ARG(event);
	int64_t now = lsping_now_us();

	while (can_start(batch) && *batch->clock_us <= now) {
		struct entry *entry = entries_pop(&batch->waiting);
		struct lsping_failure why;

		entries_add_tail(&batch->running, entry);
		batch->unbegun++;
		charge(batch, 1);
		if (!start(entry, &why)) {
			hand_over(entry, why.text);
			return;
		}
	}
	schedule(batch);
}

struct lsping_batch *lsping_batch_new(const struct lsping_batch_options *options)
{
	struct lsping_batch *batch = XCALLOC(MTYPE_BATCH, sizeof(*batch));

	batch->options = *options;
	batch->clock_us = &batch->own_clock_us;
	if (!options->rate) {
		batch->options.rate = LSPING_SHARED_RATE;
		batch->clock_us = &shared_clock_us;
	}
	entries_init(&batch->waiting);
	entries_init(&batch->running);
	return batch;
}

void lsping_batch_free(struct lsping_batch *batch)
{
	struct entry *entry;

	if (!batch)
		return;
	event_cancel(&batch->pump);
	while ((entry = entries_pop(&batch->running))) {
		lsping_run_release(entry->run);
		XFREE(MTYPE_BATCH, entry);
	}
	while ((entry = entries_pop(&batch->waiting)))
		XFREE(MTYPE_BATCH, entry);
	entries_fini(&batch->running);
	entries_fini(&batch->waiting);
	XFREE(MTYPE_BATCH, batch);
}

void lsping_batch_add(struct lsping_batch *batch, const struct lsping_job *job)
{
	struct entry *entry = XMALLOC(MTYPE_BATCH, sizeof(*entry));

	*entry = (struct entry){ .batch = batch, .job = *job };
	if (job->trace)
		entries_add_head(&batch->waiting, entry);
	else
		entries_add_tail(&batch->waiting, entry);
	schedule(batch);
}

enum lsping_status lsping_batch_status(const struct lsping_run *run)
{
	const struct lsping_result *result = run ? lsping_run_result(run) : NULL;

	if (!result || result->no_verdict)
		return LSPING_STATUS_UNEXPLORED;
	return result->state == LSPING_STATE_REFUSED ? LSPING_STATUS_BROKEN
						     : result->verdict.status;
}

struct lsping_job lsping_batch_trace_job(const struct lsping_job *ping,
					 const struct lsping_probe *probe)
{
	const struct lsping_hop_downstream *first_hop = probe ? probe->first_hop : NULL;
	struct lsping_job job = { .target = ping->target, .trace = true, .tag = ping->tag };

	job.broken = probe && lsping_reason_status(probe->reason) == LSPING_STATUS_BROKEN;
	if (first_hop) {
		job.nexthop = first_hop->interface_address;
		strlcpy(job.interface,
			first_hop->member[0] ? first_hop->member : first_hop->interface,
			sizeof(job.interface));
	}
	return job;
}

struct lsping_failed_lsp lsping_batch_failure(const struct lsping_job *job,
					      const struct lsping_run *run, const char *why,
					      char diagnosis[LSPING_DIAGNOSIS_SIZE])
{
	const struct lsping_result *result = run ? lsping_run_result(run) : NULL;
	const struct ipaddr *self = lsping_db_router_address(lsping_db, AF_INET);
	struct lsping_failed_lsp failure = {
		.target = job->target,
		.status = job->broken ? LSPING_STATUS_BROKEN : lsping_batch_status(run),
		.nexthop = job->nexthop,
		.diagnosis = diagnosis,
	};

	strlcpy(failure.interface, job->interface, sizeof(failure.interface));
	if (!result) {
		strlcpy(diagnosis, why, LSPING_DIAGNOSIS_SIZE);
	} else if (result->success) {
		failure.status = job->broken ? LSPING_STATUS_BROKEN : LSPING_STATUS_UNEXPLORED;
		strlcpy(diagnosis, "Pings failed, but the trace that followed found no fault.",
			LSPING_DIAGNOSIS_SIZE);
	} else {
		lsping_diagnose(result, diagnosis, LSPING_DIAGNOSIS_SIZE);
		if (result->state != LSPING_STATE_REFUSED)
			failure.location = lsping_locate_fault(result, &result->verdict);
		else if (self && !result->no_verdict)
			failure.location.router = *self;
	}
	return failure;
}

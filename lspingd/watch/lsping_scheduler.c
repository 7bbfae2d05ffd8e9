// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A queue of jobs, a window of runs in flight, and a rate limit on their requests.
 */
#include <zebra.h>

#include "lspingd/lsping_main.h"

#include "lib/typesafe.h"

#include "lib/db/lsping_link.h"
#include "lib/report/lsping_report.h"
#include "lspingd/watch/lsping_scheduler.h"
#include "lspingd/watch/lsping_survey.h"

DEFINE_MTYPE_STATIC(LSPINGD, SCHEDULER, "Batch of runs");

/*
 * Runs in flight. With a rate limit they may all be waiting for a timeout; without one, their
 * replies must fit a socket's buffer.
 */
#define PACED_WINDOW   2048
#define UNPACED_WINDOW 256

/* Runs that may be waiting for the tables, and will all send at once when those come. */
#define PREPARING_MAX 64

/* How far sending may fall behind the rate, and then catch up in one burst. */
#define BURST_US 20000

PREDECL_DLIST(entries);

struct entry {
	struct entries_item item;
	struct lsping_scheduler *scheduler;
	struct lsping_run *run;
	bool begun;
	struct lsping_job job;
};

DECLARE_DLIST(entries, struct entry, item);

struct lsping_scheduler {
	struct lsping_scheduler_options options;
	struct entries_head waiting;
	struct entries_head running;
	/* Runs that have started, and have yet to resolve their target. */
	unsigned int preparing;
	/* When the next request may leave. Points to own_next_send_us, or to the shared one. */
	int64_t *next_send_us;
	int64_t own_next_send_us;
	struct event *timer;
};

static int64_t shared_next_send_us;

static void start_jobs(struct event *event);

static bool is_paced(const struct lsping_scheduler *scheduler)
{
	return scheduler->options.rate < LSPING_SURVEY_RATE_MAX;
}

static void count_requests(struct lsping_scheduler *scheduler, uint32_t requests)
{
	if (is_paced(scheduler))
		*scheduler->next_send_us =
			MAX(*scheduler->next_send_us, lsping_now_us() - BURST_US) +
			(int64_t)requests * 1000000 / scheduler->options.rate;
}

static bool can_start(const struct lsping_scheduler *scheduler)
{
	return entries_count(&scheduler->waiting) && scheduler->preparing < PREPARING_MAX &&
	       entries_count(&scheduler->running) <
		       (is_paced(scheduler) ? PACED_WINDOW : UNPACED_WINDOW);
}

static void arm_timer(struct lsping_scheduler *scheduler)
{
	int64_t wait_us;

	if (scheduler->timer || !can_start(scheduler))
		return;
	wait_us = *scheduler->next_send_us - lsping_now_us();
	if (wait_us > 0)
		event_add_timer_msec(lsping_loop, start_jobs, scheduler, wait_us / 1000 + 1,
				     &scheduler->timer);
	else
		event_add_event(lsping_loop, start_jobs, scheduler, 0, &scheduler->timer);
}

static void note_begun(struct entry *entry)
{
	entry->scheduler->preparing -= !entry->begun;
	entry->begun = true;
	arm_timer(entry->scheduler);
}

/* done() may free the scheduler. */
static void finish_job(struct entry *entry, const char *why)
{
	struct lsping_scheduler *scheduler = entry->scheduler;

	entries_del(&scheduler->running, entry);
	note_begun(entry);
	scheduler->options.done(scheduler->options.arg, &entry->job, entry->run, why);
	XFREE(MTYPE_SCHEDULER, entry);
}

/* Starting a job counts as one request. Count the others as they become known. */
static void run_progress(void *arg, const struct lsping_progress *progress)
{
	struct entry *entry = arg;
	const struct lsping_hop *ingress = progress->result->ingress;

	if (progress->kind == LSPING_PROGRESS_HOP)
		count_requests(entry->scheduler, 1);
	if (progress->kind != LSPING_PROGRESS_BEGAN)
		return;
	if (!entry->job.trace && ingress->downstream_count > 1)
		count_requests(entry->scheduler, ingress->downstream_count - 1);
	note_begun(entry);
}

static void run_finished(void *arg, struct lsping_run *run)
{
	struct entry *entry = arg;

	count_requests(entry->scheduler, lsping_run_result(run)->rechecks);
	finish_job(entry, NULL);
}

static bool start(struct entry *entry, struct lsping_failure *why)
{
	const struct lsping_run_watcher watcher = { run_progress, run_finished, entry };
	const struct lsping_job *job = &entry->job;
	struct lsping_request request;

	lsping_request_init(&request, job->trace ? LSPING_RUN_TRACE : LSPING_RUN_PING);
	request.target = job->target;
	if (entry->scheduler->options.timeout_ms)
		request.timeout_ms = entry->scheduler->options.timeout_ms;
	if (!job->trace) {
		request.repeat = 1;
		request.interval_ms = 0;
		request.every_first_hop = true;
		request.no_recheck = entry->scheduler->options.no_recheck;
	} else if (job->target.kind != &lsping_target_nil) {
		request.nexthop = job->nexthop;
		strlcpy(request.interface, job->interface, sizeof(request.interface));
	}

	entry->run = lsping_run_start(&request, LSPING_RUN_UNLISTED, &watcher, why);
	return entry->run;
}

static void start_jobs(struct event *event)
{
	struct lsping_scheduler *scheduler = EVENT_ARG(event);
	int64_t now = lsping_now_us();

	while (can_start(scheduler) && *scheduler->next_send_us <= now) {
		struct entry *entry = entries_pop(&scheduler->waiting);
		struct lsping_failure why;

		entries_add_tail(&scheduler->running, entry);
		scheduler->preparing++;
		count_requests(scheduler, 1);
		if (!start(entry, &why)) {
			finish_job(entry, why.text);
			return;
		}
	}
	arm_timer(scheduler);
}

struct lsping_scheduler *lsping_scheduler_new(const struct lsping_scheduler_options *options)
{
	struct lsping_scheduler *scheduler = XCALLOC(MTYPE_SCHEDULER, sizeof(*scheduler));

	scheduler->options = *options;
	scheduler->next_send_us = &scheduler->own_next_send_us;
	if (!options->rate) {
		scheduler->options.rate = LSPING_SHARED_RATE;
		scheduler->next_send_us = &shared_next_send_us;
	}
	entries_init(&scheduler->waiting);
	entries_init(&scheduler->running);
	return scheduler;
}

void lsping_scheduler_free(struct lsping_scheduler *scheduler)
{
	struct entry *entry;

	if (!scheduler)
		return;
	event_cancel(&scheduler->timer);
	while ((entry = entries_pop(&scheduler->running))) {
		lsping_run_release(entry->run);
		XFREE(MTYPE_SCHEDULER, entry);
	}
	while ((entry = entries_pop(&scheduler->waiting)))
		XFREE(MTYPE_SCHEDULER, entry);
	entries_fini(&scheduler->running);
	entries_fini(&scheduler->waiting);
	XFREE(MTYPE_SCHEDULER, scheduler);
}

void lsping_scheduler_add(struct lsping_scheduler *scheduler, const struct lsping_job *job)
{
	struct entry *entry = XMALLOC(MTYPE_SCHEDULER, sizeof(*entry));

	*entry = (struct entry){ .scheduler = scheduler, .job = *job };
	if (job->trace)
		entries_add_head(&scheduler->waiting, entry);
	else
		entries_add_tail(&scheduler->waiting, entry);
	arm_timer(scheduler);
}

enum lsping_status lsping_job_status(const struct lsping_run *run)
{
	const struct lsping_result *result = run ? lsping_run_result(run) : NULL;

	if (!result || result->no_verdict)
		return LSPING_STATUS_UNEXPLORED;
	return result->state == LSPING_STATE_REFUSED ? LSPING_STATUS_BROKEN
						     : result->verdict.status;
}

struct lsping_job lsping_job_for_trace(const struct lsping_job *ping,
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

struct lsping_failed_lsp lsping_job_failure(const struct lsping_job *job,
					    const struct lsping_run *run, const char *why,
					    char diagnosis[LSPING_DIAGNOSIS_SIZE])
{
	const struct lsping_result *result = run ? lsping_run_result(run) : NULL;
	const struct ipaddr *self = lsping_db_router_address(lsping_db, AF_INET);
	struct lsping_failed_lsp failure = {
		.target = job->target,
		.status = job->broken ? LSPING_STATUS_BROKEN : lsping_job_status(run),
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
		lsping_diagnose_with_cause(result, diagnosis, LSPING_DIAGNOSIS_SIZE);
		if (result->state != LSPING_STATE_REFUSED)
			failure.location = lsping_locate_fault(result, &result->verdict);
		else if (self && !result->no_verdict)
			failure.location.router = *self;
	}
	return failure;
}

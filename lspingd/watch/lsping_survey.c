// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A survey pings each LSP, pings it once more if that fails, and then traces the first hops that
 * failed the second time. One lost packet is therefore no fault.
 */
#include <zebra.h>

#include "lspingd/lsping_main.h"

#include "lib/typesafe.h"

#include "lib/report/lsping_report.h"
#include "lspingd/watch/lsping_scheduler.h"
#include "lspingd/watch/lsping_survey.h"
#include "lspingd/watch/lsping_target_scan.h"

DEFINE_MTYPE_STATIC(LSPINGD, SURVEY, "Survey");

#define PROGRESS_SECONDS 1

PREDECL_DLIST(suspects);

/* An LSP whose first ping failed. It is the tag of the jobs that follow. */
struct suspect {
	struct suspects_item item;
	unsigned int traces_left;
	bool failed, broken;
};

DECLARE_DLIST(suspects, struct suspect, item);

struct lsping_survey {
	struct lsping_survey_watcher watcher;
	struct lsping_survey_result result;
	struct lsping_target_scan scan;
	struct lsping_scheduler *scheduler; /* NULL once it is over */
	struct suspects_head suspects;
	struct event *progress;
};

static unsigned int surveys_running;

static void stop(struct lsping_survey *survey, enum lsping_run_state state)
{
	struct suspect *suspect;

	lsping_target_scan_cancel(&survey->scan);
	event_cancel(&survey->progress);
	lsping_scheduler_free(survey->scheduler);
	survey->scheduler = NULL;
	while ((suspect = suspects_pop(&survey->suspects)))
		XFREE(MTYPE_SURVEY, suspect);
	surveys_running--;
	lsping_survey_result_end(&survey->result, state);
}

static void finish(struct lsping_survey *survey, enum lsping_run_state state)
{
	stop(survey, state);
	if (survey->watcher.finished)
		survey->watcher.finished(survey->watcher.arg, survey);
}

static void report_progress(struct lsping_survey *survey);

static void progress_due(struct event *event)
{
	report_progress(EVENT_ARG(event));
}

static void report_progress(struct lsping_survey *survey)
{
	if (!survey->watcher.progress)
		return;
	event_add_timer(lsping_loop, progress_due, survey, PROGRESS_SECONDS, &survey->progress);
	survey->watcher.progress(survey->watcher.arg, &survey->result);
}

static void count_verdict(struct lsping_survey *survey, struct suspect *suspect, uint32_t *count)
{
	(*count)++;
	if (suspect) {
		suspects_del(&survey->suspects, suspect);
		XFREE(MTYPE_SURVEY, suspect);
	}
}

static void ping_again(struct lsping_survey *survey, const struct lsping_job *job)
{
	struct suspect *suspect = XCALLOC(MTYPE_SURVEY, sizeof(*suspect));
	struct lsping_job again = *job;

	suspects_add_tail(&survey->suspects, suspect);
	again.tag = suspect;
	lsping_scheduler_add(survey->scheduler, &again);
}

/* False if no probe failed: the ping was refused. */
static bool trace_failed_hops(struct lsping_survey *survey, const struct lsping_job *job,
			      const struct lsping_result *ping)
{
	struct suspect *suspect = job->tag;

	for (uint32_t i = 0; i < ping->probe_count; i++) {
		struct lsping_job trace;

		if (ping->probes[i].reason == LSPING_REASON_NONE)
			continue;
		trace = lsping_job_for_trace(job, &ping->probes[i]);
		lsping_scheduler_add(survey->scheduler, &trace);
		suspect->traces_left++;
	}
	return suspect->traces_left;
}

static void add_failure(struct lsping_survey *survey, const struct lsping_job *job,
			const struct lsping_run *run, const char *why)
{
	struct lsping_survey_result *result = &survey->result;
	struct suspect *suspect = job->tag;
	char diagnosis[LSPING_DIAGNOSIS_SIZE];
	struct lsping_failed_lsp failure = lsping_job_failure(job, run, why, diagnosis);

	/* A broken return path explains why the pings got no reply. */
	if (job->broken || !run ||
	    lsping_run_result(run)->verdict.reason != LSPING_REASON_REPLY_LOST) {
		lsping_survey_result_add(result, &failure);
		suspect->failed = true;
		suspect->broken |= failure.status == LSPING_STATUS_BROKEN;
	}
	if (job->trace && --suspect->traces_left)
		return;
	if (suspect->failed) {
		count_verdict(survey, suspect,
			      suspect->broken ? &result->broken : &result->unexplored);
	} else {
		result->reply_lost++;
		count_verdict(survey, suspect, &result->good);
	}
}

static void job_done(void *arg, const struct lsping_job *job, struct lsping_run *run,
		     const char *why)
{
	struct lsping_survey *survey = arg;
	struct lsping_survey_result *result = &survey->result;

	if (!job->trace && lsping_job_status(run) == LSPING_STATUS_OK) {
		result->bypassed += lsping_run_result(run)->bypass != NULL;
		count_verdict(survey, job->tag, &result->good);
	} else if (!job->tag) {
		ping_again(survey, job);
	} else if (job->trace || !run || !trace_failed_hops(survey, job, lsping_run_result(run))) {
		add_failure(survey, job, run, why);
	}

	if (run) {
		result->sent += lsping_run_result(run)->sent;
		result->received += lsping_run_result(run)->received;
		lsping_run_release(run);
	}
	if (result->good + result->broken + result->unexplored == result->total)
		finish(survey, LSPING_STATE_FINISHED);
}

static void add_target(const struct lsping_target *target, void *arg)
{
	struct lsping_survey *survey = arg;

	lsping_scheduler_add(survey->scheduler, &(struct lsping_job){ .target = *target });
	survey->result.total++;
}

static void scan_done(void *arg, const char *problem)
{
	struct lsping_survey *survey = arg;

	if (!problem && !survey->result.total)
		problem = "No such LSP starts at this router";
	if (problem) {
		lsping_fail(&survey->result.start_failure, "%s", problem);
		finish(survey, LSPING_STATE_REFUSED);
		return;
	}
	report_progress(survey);
}

struct lsping_survey *lsping_survey_start(const struct lsping_survey_options *options,
					  const struct lsping_survey_watcher *watcher,
					  struct lsping_failure *why)
{
	struct lsping_survey *survey;

	if (surveys_running >= LSPING_SURVEYS_MAX) {
		lsping_run_counters[LSPING_RUN_COUNT_OVER_LIMIT]++;
		lsping_fail(why, "The limit of %u runs of \"ping mpls all\" at once is reached",
			    LSPING_SURVEYS_MAX);
		return NULL;
	}

	surveys_running++;
	survey = XCALLOC(MTYPE_SURVEY, sizeof(*survey));
	if (watcher)
		survey->watcher = *watcher;
	survey->result.kinds = options->kinds;
	suspects_init(&survey->suspects);
	survey->scheduler = lsping_scheduler_new(&(struct lsping_scheduler_options){
		.rate = options->rate,
		.timeout_ms = options->timeout_ms,
		.no_recheck = true,
		.done = job_done,
		.arg = survey,
	});
	survey->scan = (struct lsping_target_scan){
		.kinds = options->kinds,
		.visit = add_target,
		.done = scan_done,
		.arg = survey,
	};
	lsping_target_scan_start(&survey->scan);
	return survey;
}

bool lsping_survey_cancel(struct lsping_survey *survey)
{
	if (!survey->scheduler)
		return false;
	finish(survey, LSPING_STATE_CANCELLED);
	return true;
}

void lsping_survey_free(struct lsping_survey *survey)
{
	if (survey->scheduler)
		stop(survey, LSPING_STATE_CANCELLED);
	suspects_fini(&survey->suspects);
	lsping_survey_result_fini(&survey->result);
	XFREE(MTYPE_SURVEY, survey);
}

const struct lsping_survey_result *lsping_survey_result(const struct lsping_survey *survey)
{
	return &survey->result;
}

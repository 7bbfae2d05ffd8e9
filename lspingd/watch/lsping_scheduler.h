// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Schedules the pings and traces of a survey or a monitor, no faster than responders will answer.
 */
#ifndef LSPING_SCHEDULER_H
#define LSPING_SCHEDULER_H

#include "lib/report/lsping_report.h"
#include "lspingd/run/lsping_run.h"

struct lsping_scheduler;

/*
 * A ping, with one request on each first hop; or a trace, on the given first hop or else on any.
 */
struct lsping_job {
	struct lsping_target target;
	bool trace;
	bool broken; /* a ping found it broken, whatever this trace finds */
	struct ipaddr nexthop;
	char interface[IFNAMSIZ];
	void *tag; /* the caller's own */
};

struct lsping_scheduler_options {
	uint32_t rate; /* as in struct lsping_survey_options */
	uint32_t timeout_ms;
	bool no_recheck; /* for pings: the caller traces those that fail */
	/*
	 * A job is over, and `run` is now the callee's to release. It is NULL, and `why` says why,
	 * if it could not start. The callee may add jobs, or free the scheduler.
	 */
	void (*done)(void *arg, const struct lsping_job *job, struct lsping_run *run,
		     const char *why);
	void *arg;
};

struct lsping_scheduler *lsping_scheduler_new(const struct lsping_scheduler_options *options);

/* Cancels what is left, without a callback. */
void lsping_scheduler_free(struct lsping_scheduler *scheduler);

/* Copies the job. Traces go ahead of pings that are still waiting. */
void lsping_scheduler_add(struct lsping_scheduler *scheduler, const struct lsping_job *job);

/* Whether a ping or trace that is over shows a fault, shows none, or cannot say. */
enum lsping_status lsping_job_status(const struct lsping_run *run);

/* The job that traces the first hop on which `probe` failed. */
struct lsping_job lsping_job_for_trace(const struct lsping_job *ping,
				       const struct lsping_probe *probe);

/* Describes the failure that a trace, or a refused ping, found. Takes the arguments of done(). */
struct lsping_failed_lsp lsping_job_failure(const struct lsping_job *job,
					    const struct lsping_run *run, const char *why,
					    char diagnosis[LSPING_DIAGNOSIS_SIZE]);

#endif /* LSPING_SCHEDULER_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A monitor looks its LSPs up again in every round, so it follows label changes. It keeps state
 * only for those that are failing.
 */
#include <zebra.h>

#include "lspingd/lsping_main.h"

#include "lib/network.h"
#include "lib/typesafe.h"

#include "lib/db/lsping_resolve.h"
#include "lspingd/lsping_errors.h"
#include "lspingd/watch/lsping_monitor.h"
#include "lspingd/watch/lsping_scheduler.h"
#include "lspingd/watch/lsping_target_scan.h"

DEFINE_MTYPE_STATIC(LSPINGD, MONITOR, "Monitor");

DEFINE_HOOK(lsping_monitor_changed, (const struct lsping_monitor *monitor), (monitor));

/* The first round comes within this, and each later one within a tenth of its interval. */
#define FIRST_ROUND_MS 1000
#define JITTER_DIVISOR 10

PREDECL_RBTREE_UNIQ(failing_lsps);
PREDECL_RBTREE_UNIQ(monitors);

/* An LSP that failed its last ping, or is down. */
struct failing_lsp {
	struct failing_lsps_item item;
	struct lsping_health health;
	uint64_t round; /* in which it was last pinged */
	bool tracing;
	/* The target is always set. With a diagnosis, the LSP counts as down. */
	struct lsping_failed_lsp failure;
};

struct monitor {
	struct lsping_monitor info;
	struct monitors_item item;
	struct failing_lsps_head failing_lsps;
	struct lsping_scheduler *scheduler;
	struct lsping_target_scan scan;
	struct lsping_run *trace;
	struct event *timer;
	struct lsping_target last_target;

	uint32_t rounds_without_verdict; /* in a row */

	/* The present round. */
	bool in_round;
	uint32_t targets;
	uint32_t pings_left;
	uint32_t verdicts;
	uint32_t good;
};

static int failing_lsp_cmp(const struct failing_lsp *a, const struct failing_lsp *b)
{
	return lsping_target_cmp(&a->failure.target, &b->failure.target);
}

static int monitor_cmp(const struct monitor *a, const struct monitor *b)
{
	return strcmp(a->info.name, b->info.name);
}

DECLARE_RBTREE_UNIQ(failing_lsps, struct failing_lsp, item, failing_lsp_cmp);
DECLARE_RBTREE_UNIQ(monitors, struct monitor, item, monitor_cmp);

static struct monitors_head monitors = INIT_RBTREE_UNIQ(monitors);

const char *lsping_monitor_state_keyword(enum lsping_monitor_state state)
{
	switch (state) {
	case LSPING_MONITOR_UP:
		return "up";
	case LSPING_MONITOR_DOWN:
		return "down";
	case LSPING_MONITOR_UNKNOWN:
		break;
	}
	return "unknown";
}

static void change_state(struct monitor *monitor, enum lsping_monitor_state state)
{
	struct lsping_monitor *info = &monitor->info;
	char target[LSPING_TARGET_TEXT_SIZE];

	if (info->state == state)
		return;
	info->state = state;
	info->since = time(NULL);
	info->changes++;

	if (state == LSPING_MONITOR_DOWN)
		flog_warn(EC_LSPING_MONITOR_DOWN, "Monitor %s is down: %s: %s", info->name,
			  lsping_target_text(&info->failure.target, target, sizeof(target)),
			  info->failure.diagnosis);
	else
		zlog_notice("Monitor %s is %s", info->name, lsping_monitor_state_keyword(state));
	hook_call(lsping_monitor_changed, info);
}

static void forget_failure(struct monitor *monitor)
{
	XFREE(MTYPE_MONITOR, monitor->info.failure.diagnosis);
	if (monitor->trace)
		lsping_run_release(monitor->trace);
	monitor->trace = NULL;
	monitor->info.trace = NULL;
}

/* Returns whether the monitor kept the run. */
static bool mark_down(struct monitor *monitor, struct failing_lsp *lsp,
		      const struct lsping_failed_lsp *failure, struct lsping_run *run)
{
	struct lsping_monitor *info = &monitor->info;

	lsp->failure = *failure;
	lsp->failure.diagnosis = XSTRDUP(MTYPE_MONITOR, failure->diagnosis);
	info->lsps_down++;
	if (info->state == LSPING_MONITOR_DOWN)
		return false;

	forget_failure(monitor);
	info->failure = *failure;
	info->failure.diagnosis = XSTRDUP(MTYPE_MONITOR, failure->diagnosis);
	info->failure_time = time(NULL);
	if (run && lsping_run_result(run)->state != LSPING_STATE_REFUSED) {
		monitor->trace = run;
		info->trace = lsping_run_result(run);
	}
	change_state(monitor, LSPING_MONITOR_DOWN);
	return monitor->trace;
}

static void failing_lsp_free(struct monitor *monitor, struct failing_lsp *lsp)
{
	if (lsp->failure.diagnosis)
		monitor->info.lsps_down--;
	failing_lsps_del(&monitor->failing_lsps, lsp);
	XFREE(MTYPE_MONITOR, lsp->failure.diagnosis);
	XFREE(MTYPE_MONITOR, lsp);
}

static struct failing_lsp *failing_lsp_get(struct monitor *monitor,
					   const struct lsping_target *target, bool create)
{
	const struct failing_lsp key = { .failure.target = *target };
	struct failing_lsp *lsp = failing_lsps_find(&monitor->failing_lsps, &key);

	if (!lsp && create) {
		lsp = XMALLOC(MTYPE_MONITOR, sizeof(*lsp));
		*lsp = key;
		failing_lsps_add(&monitor->failing_lsps, lsp);
	}
	return lsp;
}

/* A dead link cannot be told from a silent egress, and a monitor must not sleep through one. */
static enum lsping_status ping_status(const struct lsping_run *run)
{
	if (run && lsping_run_result(run)->verdict.reason == LSPING_REASON_SILENT)
		return LSPING_STATUS_BROKEN;
	return lsping_job_status(run);
}

static void judge_ping(struct monitor *monitor, const struct lsping_job *job,
		       const struct lsping_run *run)
{
	enum lsping_status status = ping_status(run);
	struct failing_lsp *lsp =
		failing_lsp_get(monitor, &job->target, status == LSPING_STATUS_BROKEN);
	struct lsping_job trace;
	bool changed;

	if (lsp)
		lsp->round = monitor->info.statistics.rounds;
	if (status == LSPING_STATUS_UNEXPLORED)
		return;

	lsping_statistics_add(&monitor->info.statistics, lsping_run_result(run));
	monitor->verdicts++;
	monitor->good += status == LSPING_STATUS_OK;
	if (!lsp || lsp->tracing)
		return;

	changed = lsping_health_note(&lsp->health, &monitor->info.config.thresholds,
				     status == LSPING_STATUS_OK);
	if (changed && lsp->health.down) {
		trace = lsping_job_for_trace(job, lsping_run_result(run)->verdict.probe);
		trace.tag = lsp;
		lsp->tracing = true;
		lsping_scheduler_add(monitor->scheduler, &trace);
	} else if (!lsp->health.down && !lsp->health.streak) {
		failing_lsp_free(monitor, lsp);
	}
}

/*
 * Ends a round, complete or not. Without verdicts, as when zebra is gone, "up" turns into
 * "unknown". "Down" stays until pings succeed.
 */
static void close_round(struct monitor *monitor)
{
	monitor->in_round = false;
	monitor->rounds_without_verdict =
		monitor->verdicts ? 0 : monitor->rounds_without_verdict + 1;
	if (monitor->info.state == LSPING_MONITOR_UP &&
	    monitor->rounds_without_verdict >= monitor->info.config.thresholds.down_after)
		change_state(monitor, LSPING_MONITOR_UNKNOWN);
}

/* Every ping of the round is over: update the statistics, and see whether the monitor is up. */
static void complete_round(struct monitor *monitor)
{
	struct lsping_monitor *info = &monitor->info;
	struct failing_lsp *lsp;

	/* Forget the LSPs that no longer start here. */
	frr_each_safe (failing_lsps, &monitor->failing_lsps, lsp)
		if (lsp->round != info->statistics.rounds && !lsp->tracing)
			failing_lsp_free(monitor, lsp);

	lsping_statistics_end_round(&info->statistics);
	info->lsps = monitor->targets;
	close_round(monitor);
	if (monitor->good && !info->lsps_down &&
	    (info->state == LSPING_MONITOR_DOWN || !failing_lsps_count(&monitor->failing_lsps)))
		change_state(monitor, LSPING_MONITOR_UP);
}

static void job_done(void *arg, const struct lsping_job *job, struct lsping_run *run,
		     const char *why)
{
	struct monitor *monitor = arg;
	bool kept = false;

	if (job->trace) {
		char diagnosis[LSPING_DIAGNOSIS_SIZE];
		struct lsping_failed_lsp failure = lsping_job_failure(job, run, why, diagnosis);
		struct failing_lsp *lsp = job->tag;

		lsp->tracing = false;
		kept = mark_down(monitor, lsp, &failure, run);
	} else {
		judge_ping(monitor, job, run);
		if (!--monitor->pings_left)
			complete_round(monitor);
	}
	if (run && !kept)
		lsping_run_release(run);
}

static void add_target(const struct lsping_target *target, void *arg)
{
	struct monitor *monitor = arg;

	lsping_scheduler_add(monitor->scheduler, &(struct lsping_job){ .target = *target });
	monitor->last_target = *target;
	monitor->targets++;
	monitor->pings_left++;
}

static void scan_found(const struct lsping_target *target, void *arg)
{
	struct failing_lsp *lsp = failing_lsp_get(arg, target, false);

	if (lsp)
		lsp->round = ((struct monitor *)arg)->info.statistics.rounds;
	add_target(target, arg);
}

/* A failing LSP that then loses its label is not found by the scan, but has not recovered. */
static void add_vanished_lsps(struct monitor *monitor)
{
	struct lsping_forwarding forwarding;
	struct failing_lsp *lsp;

	frr_each (failing_lsps, &monitor->failing_lsps, lsp) {
		enum lsping_ingress_status status;

		if (lsp->round == monitor->info.statistics.rounds)
			continue;
		status = lsping_resolve_target(lsping_db, &lsp->failure.target, &forwarding);
		if (status != LSPING_INGRESS_UNKNOWN && status != LSPING_INGRESS_EGRESS)
			add_target(&lsp->failure.target, monitor);
	}
}

static void scan_done(void *arg, const char *problem)
{
	struct monitor *monitor = arg;

	if (problem) {
		close_round(monitor);
		return;
	}

	add_vanished_lsps(monitor);
	if (!monitor->targets && !monitor->info.lsps)
		complete_round(monitor);
	else if (!monitor->targets)
		/* Losing every LSP at once is an outage, so keep pinging one to report it. */
		add_target(&monitor->last_target, monitor);
}

static void round_due(struct event *event)
{
	struct monitor *monitor = EVENT_ARG(event);
	const struct lsping_monitor_config *config = &monitor->info.config;
	long spread = config->interval_ms / JITTER_DIVISOR;

	event_add_timer_msec(lsping_loop, round_due, monitor,
			     config->interval_ms - spread + frr_weak_random() % (2 * spread + 1),
			     &monitor->timer);
	if (monitor->in_round)
		return;

	monitor->in_round = true;
	monitor->targets = 0;
	monitor->verdicts = 0;
	monitor->good = 0;
	if (config->kinds)
		lsping_target_scan_start(&monitor->scan);
	else
		add_target(&config->target, monitor);
}

static struct monitor *monitor_find(const char *name)
{
	struct monitor key;

	strlcpy(key.info.name, name, sizeof(key.info.name));
	return monitors_find(&monitors, &key);
}

static void monitor_free(struct monitor *monitor)
{
	struct failing_lsp *lsp;

	monitors_del(&monitors, monitor);
	event_cancel(&monitor->timer);
	lsping_target_scan_cancel(&monitor->scan);
	lsping_scheduler_free(monitor->scheduler);
	while ((lsp = failing_lsps_first(&monitor->failing_lsps)))
		failing_lsp_free(monitor, lsp);
	failing_lsps_fini(&monitor->failing_lsps);
	forget_failure(monitor);
	XFREE(MTYPE_MONITOR, monitor);
}

static bool config_same(const struct lsping_monitor_config *a,
			const struct lsping_monitor_config *b)
{
	return a->kinds == b->kinds && (a->kinds || !lsping_target_cmp(&a->target, &b->target)) &&
	       a->interval_ms == b->interval_ms && a->timeout_ms == b->timeout_ms &&
	       a->thresholds.down_after == b->thresholds.down_after &&
	       a->thresholds.up_after == b->thresholds.up_after;
}

void lsping_monitor_set(const char *name, const struct lsping_monitor_config *config)
{
	struct monitor *monitor = monitor_find(name);

	if (monitor && config_same(&monitor->info.config, config))
		return;
	if (monitor)
		monitor_free(monitor);

	monitor = XCALLOC(MTYPE_MONITOR, sizeof(*monitor));
	strlcpy(monitor->info.name, name, sizeof(monitor->info.name));
	monitor->info.config = *config;
	monitor->info.since = time(NULL);
	failing_lsps_init(&monitor->failing_lsps);
	monitor->scheduler = lsping_scheduler_new(&(struct lsping_scheduler_options){
		.timeout_ms = config->timeout_ms,
		.done = job_done,
		.arg = monitor,
	});
	monitor->scan = (struct lsping_target_scan){
		.kinds = config->kinds,
		.visit = scan_found,
		.done = scan_done,
		.arg = monitor,
	};
	monitors_add(&monitors, monitor);
	event_add_timer_msec(lsping_loop, round_due, monitor, frr_weak_random() % FIRST_ROUND_MS,
			     &monitor->timer);
}

void lsping_monitor_delete(const char *name)
{
	struct monitor *monitor = monitor_find(name);

	if (monitor)
		monitor_free(monitor);
}

void lsping_monitor_fini(void)
{
	struct monitor *monitor;

	while ((monitor = monitors_first(&monitors)))
		monitor_free(monitor);
}

const struct lsping_monitor *lsping_monitor_find(const char *name)
{
	const struct monitor *monitor = monitor_find(name);

	return monitor ? &monitor->info : NULL;
}

const struct lsping_monitor *lsping_monitor_next(const struct lsping_monitor *info)
{
	const struct monitor *next =
		info ? monitors_const_next(&monitors, container_of(info, struct monitor, info))
		     : monitors_const_first(&monitors);

	return next ? &next->info : NULL;
}

void lsping_monitor_walk_down(const struct lsping_monitor *info,
			      void (*visit)(const struct lsping_failed_lsp *failure, void *arg),
			      void *arg)
{
	const struct monitor *monitor = container_of(info, struct monitor, info);
	const struct failing_lsp *lsp;

	frr_each (failing_lsps_const, &monitor->failing_lsps, lsp)
		if (lsp->failure.diagnosis)
			visit(&lsp->failure, arg);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A monitor names its LSPs afresh in every round, so it follows label changes, and it keeps state
 * only for those that are in trouble.
 */
#include <zebra.h>

#include "lspingd/lsping_main.h"

#include "lib/network.h"
#include "lib/typesafe.h"

#include "lib/db/lsping_resolve.h"
#include "lspingd/lsping_errors.h"
#include "lspingd/watch/lsping_batch.h"
#include "lspingd/watch/lsping_listing.h"
#include "lspingd/watch/lsping_monitor.h"

DEFINE_MTYPE_STATIC(LSPINGD, MONITOR, "Monitor");

DEFINE_HOOK(lsping_monitor_changed, (const struct lsping_monitor *monitor), (monitor));

/* The first round comes within this, and each later one within a tenth of its interval. */
#define FIRST_ROUND_MS 1000
#define JITTER_DIVISOR 10

PREDECL_RBTREE_UNIQ(troubles);
PREDECL_RBTREE_UNIQ(monitors);

/* An LSP that failed its last ping, or is down. */
struct trouble {
	struct troubles_item item;
	struct lsping_health health;
	uint64_t round; /* in which it was last pinged */
	bool tracing;
	/* The target is always set. With a diagnosis, the LSP counts as down. */
	struct lsping_failed_lsp failure;
};

struct monitor {
	struct lsping_monitor shown;
	struct monitors_item item;
	struct troubles_head troubles;
	struct lsping_batch *batch;
	struct lsping_listing listing;
	struct lsping_run *trace;
	struct event *timer;
	struct lsping_target last_listed;

	uint32_t rounds_unjudged; /* in a row */

	/* The present round. */
	bool in_round;
	uint32_t listed;
	uint32_t pings_left;
	uint32_t judged;
	uint32_t good;
};

static int trouble_cmp(const struct trouble *a, const struct trouble *b)
{
	return lsping_target_cmp(&a->failure.target, &b->failure.target);
}

static int monitor_cmp(const struct monitor *a, const struct monitor *b)
{
	return strcmp(a->shown.name, b->shown.name);
}

DECLARE_RBTREE_UNIQ(troubles, struct trouble, item, trouble_cmp);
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
	struct lsping_monitor *shown = &monitor->shown;
	char target[LSPING_TARGET_TEXT_SIZE];

	if (shown->state == state)
		return;
	shown->state = state;
	shown->since = time(NULL);
	shown->changes++;

	if (state == LSPING_MONITOR_DOWN)
		flog_warn(EC_LSPING_MONITOR_DOWN, "Monitor %s is down: %s: %s", shown->name,
			  lsping_target_text(&shown->failure.target, target, sizeof(target)),
			  shown->failure.diagnosis);
	else
		zlog_notice("Monitor %s is %s", shown->name, lsping_monitor_state_keyword(state));
	hook_call(lsping_monitor_changed, shown);
}

static void forget_failure(struct monitor *monitor)
{
	XFREE(MTYPE_MONITOR, monitor->shown.failure.diagnosis);
	if (monitor->trace)
		lsping_run_release(monitor->trace);
	monitor->trace = NULL;
	monitor->shown.trace = NULL;
}

/* Returns whether the monitor kept the run. */
static bool mark_down(struct monitor *monitor, struct trouble *trouble,
		      const struct lsping_failed_lsp *failure, struct lsping_run *run)
{
	struct lsping_monitor *shown = &monitor->shown;

	trouble->failure = *failure;
	trouble->failure.diagnosis = XSTRDUP(MTYPE_MONITOR, failure->diagnosis);
	shown->lsps_down++;
	if (shown->state == LSPING_MONITOR_DOWN)
		return false;

	forget_failure(monitor);
	shown->failure = *failure;
	shown->failure.diagnosis = XSTRDUP(MTYPE_MONITOR, failure->diagnosis);
	shown->failure_time = time(NULL);
	if (run && lsping_run_result(run)->state != LSPING_STATE_REFUSED) {
		monitor->trace = run;
		shown->trace = lsping_run_result(run);
	}
	change_state(monitor, LSPING_MONITOR_DOWN);
	return monitor->trace;
}

static void trouble_free(struct monitor *monitor, struct trouble *trouble)
{
	if (trouble->failure.diagnosis)
		monitor->shown.lsps_down--;
	troubles_del(&monitor->troubles, trouble);
	XFREE(MTYPE_MONITOR, trouble->failure.diagnosis);
	XFREE(MTYPE_MONITOR, trouble);
}

static struct trouble *trouble_get(struct monitor *monitor, const struct lsping_target *target,
				   bool create)
{
	const struct trouble key = { .failure.target = *target };
	struct trouble *trouble = troubles_find(&monitor->troubles, &key);

	if (!trouble && create) {
		trouble = XMALLOC(MTYPE_MONITOR, sizeof(*trouble));
		*trouble = key;
		troubles_add(&monitor->troubles, trouble);
	}
	return trouble;
}

static void judge_ping(struct monitor *monitor, const struct lsping_job *job,
		       const struct lsping_run *run)
{
	enum lsping_status status = lsping_batch_status(run);
	struct trouble *trouble =
		trouble_get(monitor, &job->target, status == LSPING_STATUS_BROKEN);
	struct lsping_job trace;
	bool changed;

	if (trouble)
		trouble->round = monitor->shown.statistics.rounds;
	if (status == LSPING_STATUS_UNEXPLORED)
		return;

	lsping_statistics_add(&monitor->shown.statistics, lsping_run_result(run));
	monitor->judged++;
	monitor->good += status == LSPING_STATUS_OK;
	if (!trouble || trouble->tracing)
		return;

	changed = lsping_health_note(&trouble->health, &monitor->shown.config.thresholds,
				     status == LSPING_STATUS_OK);
	if (changed && trouble->health.down) {
		trace = lsping_batch_trace_job(job, lsping_run_result(run)->verdict.probe);
		trace.tag = trouble;
		trouble->tracing = true;
		lsping_batch_add(monitor->batch, &trace);
	} else if (!trouble->health.down && !trouble->health.streak) {
		trouble_free(monitor, trouble);
	}
}

/* Good news goes stale, as when zebra is gone. Bad news stands until it is disproved. */
static void leave_round(struct monitor *monitor)
{
	monitor->in_round = false;
	monitor->rounds_unjudged = monitor->judged ? 0 : monitor->rounds_unjudged + 1;
	if (monitor->shown.state == LSPING_MONITOR_UP &&
	    monitor->rounds_unjudged >= monitor->shown.config.thresholds.down_after)
		change_state(monitor, LSPING_MONITOR_UNKNOWN);
}

static void end_round(struct monitor *monitor)
{
	struct lsping_monitor *shown = &monitor->shown;
	struct trouble *trouble;

	/* An LSP that no longer starts here is no longer ours to watch. */
	frr_each_safe (troubles, &monitor->troubles, trouble)
		if (trouble->round != shown->statistics.rounds && !trouble->tracing)
			trouble_free(monitor, trouble);

	lsping_statistics_end_round(&shown->statistics);
	shown->lsps = monitor->listed;
	leave_round(monitor);
	if (monitor->good && !shown->lsps_down &&
	    (shown->state == LSPING_MONITOR_DOWN || !troubles_count(&monitor->troubles)))
		change_state(monitor, LSPING_MONITOR_UP);
}

static void job_done(void *arg, const struct lsping_job *job, struct lsping_run *run,
		     const char *why)
{
	struct monitor *monitor = arg;
	bool kept = false;

	if (job->trace) {
		char diagnosis[LSPING_DIAGNOSIS_SIZE];
		struct lsping_failed_lsp failure = lsping_batch_failure(job, run, why, diagnosis);
		struct trouble *trouble = job->tag;

		trouble->tracing = false;
		kept = mark_down(monitor, trouble, &failure, run);
	} else {
		judge_ping(monitor, job, run);
		if (!--monitor->pings_left)
			end_round(monitor);
	}
	if (run && !kept)
		lsping_run_release(run);
}

static void add_target(const struct lsping_target *target, void *arg)
{
	struct monitor *monitor = arg;

	lsping_batch_add(monitor->batch, &(struct lsping_job){ .target = *target });
	monitor->last_listed = *target;
	monitor->listed++;
	monitor->pings_left++;
}

static void list_target(const struct lsping_target *target, void *arg)
{
	struct trouble *trouble = trouble_get(arg, target, false);

	if (trouble)
		trouble->round = ((struct monitor *)arg)->shown.statistics.rounds;
	add_target(target, arg);
}

/* An LSP in trouble that then loses its label is off the list, but has not recovered. */
static void add_unlisted_troubles(struct monitor *monitor)
{
	struct lsping_forwarding forwarding;
	struct trouble *trouble;

	frr_each (troubles, &monitor->troubles, trouble) {
		enum lsping_ingress_status status;

		if (trouble->round == monitor->shown.statistics.rounds)
			continue;
		status = lsping_resolve_target(lsping_db, &trouble->failure.target, &forwarding);
		if (status != LSPING_INGRESS_UNKNOWN && status != LSPING_INGRESS_EGRESS)
			add_target(&trouble->failure.target, monitor);
	}
}

static void listed(void *arg, const char *problem)
{
	struct monitor *monitor = arg;

	if (problem) {
		leave_round(monitor);
		return;
	}

	add_unlisted_troubles(monitor);
	if (!monitor->listed && !monitor->shown.lsps)
		end_round(monitor);
	else if (!monitor->listed)
		/* Losing every LSP at once is an outage: go on asking for one of them. */
		add_target(&monitor->last_listed, monitor);
}

static void round_due(struct event *event)
{
	struct monitor *monitor = EVENT_ARG(event);
	const struct lsping_monitor_config *config = &monitor->shown.config;
	long spread = config->interval_ms / JITTER_DIVISOR;

	event_add_timer_msec(lsping_loop, round_due, monitor,
			     config->interval_ms - spread + frr_weak_random() % (2 * spread + 1),
			     &monitor->timer);
	if (monitor->in_round)
		return;

	monitor->in_round = true;
	monitor->listed = 0;
	monitor->judged = 0;
	monitor->good = 0;
	if (config->kinds)
		lsping_listing_start(&monitor->listing);
	else
		add_target(&config->target, monitor);
}

static struct monitor *monitor_find(const char *name)
{
	struct monitor key;

	strlcpy(key.shown.name, name, sizeof(key.shown.name));
	return monitors_find(&monitors, &key);
}

static void monitor_free(struct monitor *monitor)
{
	struct trouble *trouble;

	monitors_del(&monitors, monitor);
	event_cancel(&monitor->timer);
	lsping_listing_cancel(&monitor->listing);
	lsping_batch_free(monitor->batch);
	while ((trouble = troubles_first(&monitor->troubles)))
		trouble_free(monitor, trouble);
	troubles_fini(&monitor->troubles);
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

	if (monitor && config_same(&monitor->shown.config, config))
		return;
	if (monitor)
		monitor_free(monitor);

	monitor = XCALLOC(MTYPE_MONITOR, sizeof(*monitor));
	strlcpy(monitor->shown.name, name, sizeof(monitor->shown.name));
	monitor->shown.config = *config;
	monitor->shown.since = time(NULL);
	troubles_init(&monitor->troubles);
	monitor->batch = lsping_batch_new(&(struct lsping_batch_options){
		.timeout_ms = config->timeout_ms,
		.done = job_done,
		.arg = monitor,
	});
	monitor->listing = (struct lsping_listing){
		.kinds = config->kinds,
		.visit = list_target,
		.done = listed,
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

	return monitor ? &monitor->shown : NULL;
}

const struct lsping_monitor *lsping_monitor_next(const struct lsping_monitor *shown)
{
	const struct monitor *next =
		shown ? monitors_const_next(&monitors, container_of(shown, struct monitor, shown))
		      : monitors_const_first(&monitors);

	return next ? &next->shown : NULL;
}

void lsping_monitor_walk_down(const struct lsping_monitor *shown,
			      void (*visit)(const struct lsping_failed_lsp *failure, void *arg),
			      void *arg)
{
	const struct monitor *monitor = container_of(shown, struct monitor, shown);
	const struct trouble *trouble;

	frr_each (troubles_const, &monitor->troubles, trouble)
		if (trouble->failure.diagnosis)
			visit(&trouble->failure, arg);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A run is one ping or one trace. These are the runs on the event loop, and the history of those
 * that are over.
 */
#ifndef LSPING_RUN_H
#define LSPING_RUN_H

#include "lib/initiator/lsping_result.h"
#include "lib/initiator/lsping_run_counters.h"

/* Past these, a run is refused and counted. */
#define LSPING_RUNS_LISTED_MAX	 64
#define LSPING_RUNS_UNLISTED_MAX 16384

/* Past either of these, the oldest finished runs are forgotten; the newest is always kept. */
#define LSPING_HISTORY_RUNS  100
#define LSPING_HISTORY_BYTES (32U << 20)

struct lsping_run;

/*
 * Callbacks come from the event loop, never from lsping_run_start(). Either may be NULL.
 * progress must not cancel or release a run. finished comes once and last, also for a run that
 * was cancelled or refused, and may do anything.
 */
struct lsping_run_watcher {
	void (*progress)(void *arg, const struct lsping_progress *progress);
	void (*finished)(void *arg, struct lsping_run *run);
	void *arg;
};

enum lsping_run_listing {
	/* Shown by `show mpls oam runs`. The history owns it, so look it up by ID each time. */
	LSPING_RUN_LISTED,
	/* Part of a survey or a monitor. The caller owns it until lsping_run_release(). */
	LSPING_RUN_UNLISTED,
};

struct lsping_run_config {
	bool no_router_alert;
	bool link_bundle_draft;
	bool explain;
	uint16_t explain_type; /* or 0 for the default */
	struct lsping_reply_choices order;
};

void lsping_run_init(void);

/* Frees every run, without calling its watcher. Owners must have released theirs. */
void lsping_run_fini(void);

/* Applies to runs that start from now on. */
void lsping_run_configure(const struct lsping_run_config *config);

/*
 * Returns NULL, with the reason, for an invalid request or one past a limit. Resolving the target
 * may have to wait for ldpd or bgpd, so a target with no label is refused later: the run then
 * finishes in LSPING_STATE_REFUSED. The request and the watcher (which may be NULL) are copied.
 */
struct lsping_run *lsping_run_start(const struct lsping_request *request,
				    enum lsping_run_listing listing,
				    const struct lsping_run_watcher *watcher,
				    struct lsping_failure *why);

/* Ends a run with what it has so far, calling its watcher before returning. False if over. */
bool lsping_run_cancel(struct lsping_run *run);

/* Cancels without a callback, as when a vtysh has gone. An unlisted run is freed. */
void lsping_run_release(struct lsping_run *run);

/* A listed run stays readable while it is pinned, even if the history forgets it. */
void lsping_run_pin(struct lsping_run *run);
void lsping_run_unpin(struct lsping_run *run);

/* From 1, rising; 0 if unlisted. */
uint32_t lsping_run_id(const struct lsping_run *run);
const struct lsping_result *lsping_run_result(const struct lsping_run *run);

/* Time of day at the start, and the monotonic time it has taken so far. */
time_t lsping_run_started(const struct lsping_run *run);
uint64_t lsping_run_elapsed_us(const struct lsping_run *run);

/* Listed runs, running or kept. lsping_run_next(NULL) is the one with the lowest ID. */
struct lsping_run *lsping_run_find(uint32_t id);
struct lsping_run *lsping_run_next(const struct lsping_run *run);

extern uint64_t lsping_run_counters[LSPING_RUN_COUNTERS];

#endif /* LSPING_RUN_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Monitors: one LSP, or every LSP of a kind, pinged on every first hop in rounds.
 *
 * The thresholds apply to each LSP by itself, and the monitor is down while any LSP is. An LSP
 * that goes down is traced first, so that the notification says where it breaks.
 */
#ifndef LSPING_MONITOR_H
#define LSPING_MONITOR_H

#include "lib/hook.h"

#include "lib/watch/lsping_health.h"
#include "lib/initiator/lsping_survey_result.h"

#define LSPING_MONITOR_DEFAULT_INTERVAL_MS 10000
#define LSPING_MONITOR_DEFAULT_DOWN_AFTER  3
#define LSPING_MONITOR_DEFAULT_UP_AFTER	   2
#define LSPING_MONITOR_MIN_INTERVAL_MS	   100

struct lsping_monitor_config {
	uint32_t kinds; /* from lsping_target_group_kinds(), or 0 for the target */
	struct lsping_target target;
	uint32_t interval_ms;
	uint32_t timeout_ms;
	struct lsping_thresholds thresholds;
};

enum lsping_monitor_state {
	LSPING_MONITOR_UNKNOWN,
	LSPING_MONITOR_UP,
	LSPING_MONITOR_DOWN,
};

struct lsping_monitor {
	char name[LSPING_NAME_SIZE];
	struct lsping_monitor_config config;

	enum lsping_monitor_state state;
	time_t since; /* time of day */
	uint64_t changes;
	uint32_t lsps; /* in the last round */
	uint32_t lsps_down;
	struct lsping_statistics statistics;

	/* The last cause of going down, kept after recovery. With none, its diagnosis is NULL. */
	struct lsping_failed_lsp failure;
	time_t failure_time;
	const struct lsping_result *trace; /* NULL if nothing could be sent */
};

/* Once for each change of state. */
DECLARE_HOOK(lsping_monitor_changed, (const struct lsping_monitor *monitor), (monitor));

/* Starts a monitor. One that exists starts afresh, unless the configuration is the same. */
void lsping_monitor_set(const char *name, const struct lsping_monitor_config *config);
void lsping_monitor_delete(const char *name);
void lsping_monitor_fini(void);

/* In order of name. lsping_monitor_next(NULL) is the first. */
const struct lsping_monitor *lsping_monitor_find(const char *name);
const struct lsping_monitor *lsping_monitor_next(const struct lsping_monitor *monitor);

/* Visits the LSPs that are down now. */
void lsping_monitor_walk_down(const struct lsping_monitor *monitor,
			      void (*visit)(const struct lsping_failed_lsp *failure, void *arg),
			      void *arg);

/* "unknown", "up" or "down". */
const char *lsping_monitor_state_keyword(enum lsping_monitor_state state);

#endif /* LSPING_MONITOR_H */

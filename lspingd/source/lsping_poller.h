// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Polls one table of a routing daemon: decides when to read it, and does the reading.
 *
 * A reading asks for a summary, and then loads the table (lsping_reader.h). A small table is
 * loaded every time. A large one is loaded only if the summary shows a change, and only after a
 * backoff in proportion to how long the last load took.
 */
#ifndef LSPING_POLLER_H
#define LSPING_POLLER_H

#include "lib/source/lsping_reader.h"
#include "lspingd/lsping_main.h"
#include "lspingd/source/lsping_client.h"
#include "lspingd/source/lsping_instances.h"
#include "lspingd/source/lsping_source.h"

#define LSPING_MSEC 1000LL
#define LSPING_SEC  (1000 * LSPING_MSEC)

/* Times are microseconds of the monotonic clock. */
#define LSPING_LONG_AGO (INT64_MIN / 2)
#define LSPING_NEVER	(INT64_MAX / 2)

/* The delay for a timer that must not fire before `at_us`. */
static inline int64_t lsping_msec_until(int64_t at_us)
{
	const int64_t delay_us = at_us - lsping_now_us();

	return delay_us > 0 ? delay_us / LSPING_MSEC + 1 : 0;
}

struct lsping_poller {
	/* Set before lsping_poller_start(). */
	const char *name;
	const struct lsping_daemon *daemon;
	const struct lsping_source_ops *ops;
	/* Called when the state changes, and when a stage of a reading ends. */
	void (*changed)(struct lsping_poller *poller);

	enum lsping_polled_state state;
	/* The summary shows that a large table has changed, and the load is yet to finish. */
	bool load_pending;
	/* The start of the last reading that: */
	int64_t read_us;	 /* brought the table up to date */
	int64_t summary_read_us; /* completed its summary */
	int64_t failed_us;	 /* failed */
	/* The last call of lsping_poller_invalidate(). */
	int64_t invalidated_us;

	char error[256];
	uint64_t readings, failures;
	/* How long the last summary and the last load took. */
	int64_t summary_took_us, load_us;

	/* Private. */
	struct lsping_connection {
		int instance;
		struct lsping_client client; /* closed in a free slot */
	} connections[LSPING_INSTANCES_MAX];
	/* Those of this reading, as the reader numbers them. */
	struct lsping_client *clients[LSPING_INSTANCES_MAX];
	/* Since when an instance runs and does not listen, or LSPING_NEVER. */
	int64_t unreachable_us;
	struct lsping_reader *reader;
	enum lsping_stage stage;
	/* A reading is under way. */
	bool busy;
	/* A verdict is waiting, so the shorter backoff applies. */
	bool urgent;
	int64_t began_us, ended_us, load_began_us, load_ended_us;
	/* When the next reading is wanted. The backoff may delay it. */
	int64_t due_us;
	struct event *t_due;
};

void lsping_poller_start(struct lsping_poller *poller);
void lsping_poller_stop(struct lsping_poller *poller);

/* Three ways to ask for a reading, most urgent first. None of them calls changed() itself. */

/* A verdict is waiting: start a reading as soon as the backoff allows. */
void lsping_poller_read_urgently(struct lsping_poller *poller);
/* The table is in use: read it again before it is too old to trust. */
void lsping_poller_keep_fresh(struct lsping_poller *poller, int64_t now_us);
/* The table may have changed: stop trusting it, and read it again shortly. */
void lsping_poller_invalidate(struct lsping_poller *poller, int64_t now_us);

#endif /* LSPING_POLLER_H */

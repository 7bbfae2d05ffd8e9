// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Decides when one daemon is read, and reads it.
 *
 * A small table is read whole each time. A large one is first surveyed, and
 * loaded again only if the survey shows a change, and then only after a rest in
 * proportion to what the last load cost. Until then the poller is "behind".
 */
#ifndef LSPING_POLLER_H
#define LSPING_POLLER_H

#include "lib/source/lsping_reader.h"
#include "lspingd/source/lsping_client.h"
#include "lspingd/source/lsping_source.h"

#define LSPING_MSEC 1000LL
#define LSPING_SEC  (1000 * LSPING_MSEC)

/* Times are microseconds of the monotonic clock. */
#define LSPING_LONG_AGO (INT64_MIN / 2)
#define LSPING_NEVER	(INT64_MAX / 2)

struct lsping_poller {
	/* Set before lsping_poller_start(). */
	const char *name, *daemon;
	const struct lsping_source_ops *ops;
	/* It is read over its control socket, not its vty. */
	bool control;
	/* The state has changed, or a reading has got further. */
	void (*changed)(struct lsping_poller *poller);

	enum lsping_polled_state state;
	bool load_pending;
	/* When the last reading began that ... */
	int64_t read_us;	 /* ... left the table as the daemon has it; */
	int64_t summary_read_us; /* ... got through the survey; */
	int64_t failed_us;	 /* ... failed. */
	int64_t invalidated_us;

	char error[256];
	uint64_t readings, failures;
	/* How long the last of each took. */
	int64_t summary_took_us, load_us;

	/* Private. */
	char vty_path[PATH_MAX], control_path[PATH_MAX];
	struct lsping_client client;
	struct lsping_reader *reader;
	enum lsping_stage stage;
	bool busy;
	bool urgent;
	int64_t began_us, ended_us, load_began_us, load_ended_us;
	int64_t due_us;
	struct event *t_due;
};

void lsping_poller_start(struct lsping_poller *poller, const char *vty_dir);
void lsping_poller_stop(struct lsping_poller *poller);

/* Three reasons to read, most urgent first. None of them calls changed() itself. */

/* A verdict is waiting for a reading that begins from now on. */
void lsping_poller_read_urgently(struct lsping_poller *poller);
/* The table is in use. */
void lsping_poller_keep_fresh(struct lsping_poller *poller, int64_t now_us);
/* The table may have changed. */
void lsping_poller_invalidate(struct lsping_poller *poller, int64_t now_us);

#endif /* LSPING_POLLER_H */

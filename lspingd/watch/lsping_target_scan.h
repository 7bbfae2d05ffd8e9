// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds every LSP that starts here, once the tables are complete and fresh.
 */
#ifndef LSPING_TARGET_SCAN_H
#define LSPING_TARGET_SCAN_H

#include "lib/lsping_compat.h"

#include "lib/db/lsping_target_walk.h"
#include "lspingd/source/lsping_source.h"

/* Embed one, zeroed, and fill in the first four fields. */
struct lsping_target_scan {
	uint32_t kinds; /* LSPING_FEC_BIT()s */
	lsping_target_fn *visit;
	/* Called once, from the event loop. If there is a problem, nothing was visited. */
	void (*done)(void *arg, const char *problem);
	void *arg;

	/* Private. */
	struct lsping_source_waiter waiter;
	struct event *timer;
	unsigned int waited_ms;
};

void lsping_target_scan_start(struct lsping_target_scan *scan);
void lsping_target_scan_cancel(struct lsping_target_scan *scan);

#endif /* LSPING_TARGET_SCAN_H */

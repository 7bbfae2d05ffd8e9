// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Lists the LSPs that start here, once the tables are complete and fresh enough to trust the list.
 */
#ifndef LSPING_LISTING_H
#define LSPING_LISTING_H

#include "lib/lsping_compat.h"

#include "lib/db/lsping_target_walk.h"
#include "lspingd/source/lsping_source.h"

/* Embed one, zeroed, and fill in the first four fields. */
struct lsping_listing {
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

void lsping_listing_start(struct lsping_listing *listing);
void lsping_listing_cancel(struct lsping_listing *listing);

#endif /* LSPING_LISTING_H */

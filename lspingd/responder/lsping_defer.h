// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Defers echo requests that cannot be answered until a table has been read.
 */
#ifndef LSPING_DEFER_H
#define LSPING_DEFER_H

#include "lib/responder/lsping_arrival.h"
#include "lspingd/source/lsping_source.h"

/* In all, and for one source address: a flood of failing requests must leave room for others. */
#define LSPING_DEFER_MAX	2048
#define LSPING_DEFER_SOURCE_MAX 512

enum lsping_wait {
	LSPING_WAIT_NONE,
	LSPING_WAIT_REFRESH, /* for a new reading of the waiter's signallers */
	LSPING_WAIT_TABLES,  /* for a table that is being loaded again, as after a link flap */
};

/*
 * Copies the request, and counts it as deferred. If there is no room, or the wait fails or lasts
 * too long, it is dropped and counted. The waiter's callback is not used.
 */
void lsping_defer(const struct lsping_arrival *arrival, enum lsping_wait wait,
		  const struct lsping_source_waiter *waiter);

/*
 * Processes a deferred request again, from its label stack on. Returns what it must still wait
 * for, and fills in the waiter if that is a refresh.
 */
typedef enum lsping_wait lsping_resume_fn(struct lsping_arrival *arrival, bool refreshed,
					  struct lsping_source_waiter *waiter);

void lsping_defer_init(lsping_resume_fn *resume);
void lsping_defer_fini(void);

#endif /* LSPING_DEFER_H */

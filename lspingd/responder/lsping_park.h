// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Holds requests whose verdict must wait until a polled source has been read again.
 */
#ifndef LSPING_PARK_H
#define LSPING_PARK_H

#include "lib/responder/lsping_arrival.h"
#include "lspingd/source/lsping_source.h"

/* In all, and for one source address: a flood of failing requests must leave room for others. */
#define LSPING_PARK_MAX	       2048
#define LSPING_PARK_SOURCE_MAX 512

/*
 * Copies the request and asks for a refresh, as the public fields of `wait` describe; its
 * callback is not used. False if there is no room.
 */
bool lsping_park(const struct lsping_arrival *arrival, const struct lsping_source_waiter *wait);

/* resume() gets each request back, to be walked again. fresh is as lsping_source.h says. */
void lsping_park_init(void (*resume)(struct lsping_arrival *arrival, bool fresh));
void lsping_park_fini(void);

#endif /* LSPING_PARK_H */

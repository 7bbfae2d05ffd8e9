// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The rate limit on requests, in total and per source: RFC 8029 section 5.
 *
 * Each limit allows a burst of half a second's worth. A request that one limit refuses is not
 * charged to the other, so a flooding source takes no more of the total than its own share.
 */
#ifndef LSPING_RATE_H
#define LSPING_RATE_H

#include "lib/ipaddr.h"

/* The table of sources. Those that do not fit share another's allowance. */
#define LSPING_RATE_SETS     1024
#define LSPING_RATE_SET_SIZE 4

struct lsping_rate_source {
	struct ipaddr address;
	int64_t due_ns; /* when the next request would come, at exactly the limit */
};

struct lsping_rate {
	uint32_t seed;
	/* How far each request moves due_ns on; 0 is no limit. */
	int64_t total_interval_ns;
	int64_t source_interval_ns;
	int64_t due_ns;
	struct lsping_rate_source source[LSPING_RATE_SETS][LSPING_RATE_SET_SIZE];
};

enum lsping_rate_result {
	LSPING_RATE_PASS,
	LSPING_RATE_OVER_SOURCE,
	LSPING_RATE_OVER_TOTAL,
};

/* Requests a second, or 0 for no limit. Starts afresh. The seed should be hard to guess. */
void lsping_rate_init(struct lsping_rate *rate, uint32_t total, uint32_t per_source,
		      uint32_t seed);

/* now_ns is from a monotonic clock. */
enum lsping_rate_result lsping_rate_admit(struct lsping_rate *rate, const struct ipaddr *source,
					  int64_t now_ns);

#endif /* LSPING_RATE_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A monitor's arithmetic: when an LSP counts as down or up again, and its statistics.
 */
#ifndef LSPING_HEALTH_H
#define LSPING_HEALTH_H

#include "lib/initiator/lsping_result.h"

struct lsping_thresholds {
	uint32_t down_after; /* failures in a row */
	uint32_t up_after;   /* successes in a row */
};

/* All zero is the initial state: up. */
struct lsping_health {
	bool down;
	uint32_t streak; /* results in a row that contradict the state */
};

/* Returns whether `down` changed. */
bool lsping_health_note(struct lsping_health *health, const struct lsping_thresholds *thresholds,
			bool good);

struct lsping_statistics {
	uint64_t rounds;
	uint64_t sent; /* requests that were due, whether or not they could leave */
	uint64_t good; /* those that reached the egress */
	uint32_t rtt_min_us, rtt_max_us;
	uint64_t rtt_sum_us;

	/* Private. */
	uint64_t jitter_x16;
	uint64_t round_good, round_rtt_sum_us;
	uint32_t last_round_rtt_us;
};

/* Adds a ping to the present round. One that was refused counts as one lost request. */
void lsping_statistics_add(struct lsping_statistics *statistics, const struct lsping_result *ping);
void lsping_statistics_end_round(struct lsping_statistics *statistics);

uint32_t lsping_statistics_loss_percent(const struct lsping_statistics *statistics);
uint32_t lsping_statistics_rtt_avg_us(const struct lsping_statistics *statistics);

/* The change in mean round trip from one round to the next, smoothed as in RFC 3550 6.4.1. */
uint32_t lsping_statistics_jitter_us(const struct lsping_statistics *statistics);

#endif /* LSPING_HEALTH_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Thresholds and statistics for monitors.
 */
#include <zebra.h>

#include "lib/watch/lsping_health.h"

bool lsping_health_note(struct lsping_health *health, const struct lsping_thresholds *thresholds,
			bool good)
{
	if (good != health->down) {
		health->streak = 0;
		return false;
	}
	if (++health->streak < (good ? thresholds->up_after : thresholds->down_after))
		return false;
	health->down = !good;
	health->streak = 0;
	return true;
}

static void add_round_trip(struct lsping_statistics *statistics, uint32_t rtt_us)
{
	if (!statistics->good || rtt_us < statistics->rtt_min_us)
		statistics->rtt_min_us = rtt_us;
	statistics->rtt_max_us = MAX(statistics->rtt_max_us, rtt_us);
	statistics->good++;
	statistics->rtt_sum_us += rtt_us;
	statistics->round_good++;
	statistics->round_rtt_sum_us += rtt_us;
}

void lsping_statistics_add(struct lsping_statistics *statistics, const struct lsping_result *ping)
{
	statistics->sent += ping->probe_count ? ping->probe_count : 1;
	for (uint32_t i = 0; i < ping->probe_count; i++)
		if (ping->probes[i].outcome == LSPING_PROBE_REPLY &&
		    ping->probes[i].reason == LSPING_REASON_NONE)
			add_round_trip(statistics, ping->probes[i].rtt_us);
}

void lsping_statistics_end_round(struct lsping_statistics *statistics)
{
	uint32_t last = statistics->last_round_rtt_us, mean;

	statistics->rounds++;
	if (!statistics->round_good)
		return;

	mean = statistics->round_rtt_sum_us / statistics->round_good;
	if (statistics->good > statistics->round_good) {
		statistics->jitter_x16 -= (statistics->jitter_x16 + 8) / 16;
		statistics->jitter_x16 += mean > last ? mean - last : last - mean;
	}
	statistics->last_round_rtt_us = mean;
	statistics->round_good = 0;
	statistics->round_rtt_sum_us = 0;
}

uint32_t lsping_statistics_loss_percent(const struct lsping_statistics *statistics)
{
	return statistics->sent ? (statistics->sent - statistics->good) * 100 / statistics->sent
				: 0;
}

uint32_t lsping_statistics_rtt_avg_us(const struct lsping_statistics *statistics)
{
	return statistics->good ? statistics->rtt_sum_us / statistics->good : 0;
}

uint32_t lsping_statistics_jitter_us(const struct lsping_statistics *statistics)
{
	return statistics->jitter_x16 / 16;
}

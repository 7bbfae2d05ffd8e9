// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A monitor's thresholds and statistics.
 */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>

#include "lib/watch/lsping_health.h"

/* Plays results, '!' or '.', and checks the state after each: 'u' or 'd'. */
static void check_states(const char *results, const char *states)
{
	const struct lsping_thresholds thresholds = { .down_after = 3, .up_after = 2 };
	struct lsping_health health = {};

	for (size_t i = 0; results[i]; i++) {
		bool was_down = health.down;
		bool changed = lsping_health_note(&health, &thresholds, results[i] == '!');

		assert_int_equal(health.down ? 'd' : 'u', states[i]);
		assert_int_equal(changed, health.down != was_down);
	}
}

static void only_results_in_a_row_change_the_state(void **state)
{
	check_states("..!..!", "uuuuuu");
	check_states("....!.!!..", "uuddddduuu");
}

static void play_round(struct lsping_statistics *statistics, uint32_t rtt_us)
{
	struct lsping_probe probes[] = {
		{ .outcome = LSPING_PROBE_REPLY, .rtt_us = rtt_us },
		{ .outcome = LSPING_PROBE_REPLY,
		  .rtt_us = 1,
		  .reason = LSPING_REASON_RETURN_CODE },
	};
	const struct lsping_result ping = { .probe_count = array_size(probes), .probes = probes };

	lsping_statistics_add(statistics, &ping);
	lsping_statistics_end_round(statistics);
}

static void a_reply_that_reports_a_fault_is_a_loss(void **state)
{
	struct lsping_statistics statistics = {};

	play_round(&statistics, 1000);
	assert_int_equal(lsping_statistics_jitter_us(&statistics), 0);
	play_round(&statistics, 2600);

	assert_int_equal(statistics.rounds, 2);
	assert_int_equal(lsping_statistics_loss_percent(&statistics), 50);
	assert_int_equal(statistics.rtt_min_us, 1000);
	assert_int_equal(lsping_statistics_rtt_avg_us(&statistics), 1800);
	assert_int_equal(statistics.rtt_max_us, 2600);
	assert_int_equal(lsping_statistics_jitter_us(&statistics), 1600 / 16);
}

static void a_refused_ping_is_a_loss(void **state)
{
	const struct lsping_result refused = { .state = LSPING_STATE_REFUSED };
	struct lsping_statistics statistics = {};

	lsping_statistics_add(&statistics, &refused);
	assert_int_equal(lsping_statistics_loss_percent(&statistics), 100);
	assert_int_equal(lsping_statistics_rtt_avg_us(&statistics), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_results_in_a_row_change_the_state),
		cmocka_unit_test(a_reply_that_reports_a_fault_is_a_loss),
		cmocka_unit_test(a_refused_ping_is_a_loss),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

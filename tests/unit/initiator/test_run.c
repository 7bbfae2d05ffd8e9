// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Runs on a real event loop, with stand-ins for the sockets and the polled daemons: waiting for
 * tables, limits, history and ownership.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include "lspingd/kernel/lsping_kernel.h"
#include "lspingd/kernel/lsping_route_lookup.h"
#include "lspingd/lsping_debug.h"
#include "lspingd/lsping_main.h"
#include "lspingd/net/lsping_net.h"
#include "lspingd/run/lsping_run.h"
#include "lspingd/source/lsping_source.h"
#include "lspingd/zapi/lsping_zapi.h"
#include "tests/unit/initiator/sim.h"

DEFINE_MGROUP(LSPINGD, "lspingd");

struct event_loop *lsping_loop;
struct lsping_db *lsping_db;
struct debug lsping_debug_oam;

static struct {
	const struct lsping_net_listener *listener;
	struct lsping_source_waiter *waiter;
	const char *problem;
	struct lsping_msg request;
	int sent, finished;
} world;

static bool no_answer(const struct lsping_route_query *query, struct lsping_route_answer *answer)
{
	return false;
}

const struct lsping_route_lookup lsping_kernel_lookup = { .ask = no_answer };

void lsping_kernel_refresh_settings(void)
{
}

uint16_t lsping_net_port(void)
{
	return 40000;
}

void lsping_net_listen(const struct lsping_net_listener *listener)
{
	world.listener = listener;
}

int lsping_net_send_frame(const struct lsping_net_frame *frame)
{
	struct lsping_frame parsed;

	lsping_frame_parse(&parsed, frame->ethertype, frame->bytes, frame->len, 0);
	lsping_msg_decode(&world.request, parsed.payload, parsed.payload_length, 0);
	world.sent++;
	return 0;
}

int lsping_net_send_udp(const struct ipaddr *source, const struct ipaddr *destination,
			const uint8_t *message, size_t len)
{
	return ENETUNREACH;
}

const char *lsping_zapi_problem(void)
{
	return world.problem;
}

bool lsping_source_trusted(unsigned int signallers, mpls_label_t label)
{
	return true;
}

void lsping_source_refresh(struct lsping_source_waiter *waiter)
{
	world.waiter = waiter;
}

const char *lsping_source_problem(unsigned int signallers, char text[LSPING_SOURCE_PROBLEM_SIZE])
{
	return signallers & LSPING_SIGNALLER_BIT(LSPING_SIGNALLER_LDP) ? "ldpd is not answering"
								       : "another";
}

void lsping_source_cancel(struct lsping_source_waiter *waiter)
{
	if (world.waiter == waiter)
		world.waiter = NULL;
}

static int set_up(void **state)
{
	sim_set_up(state);
	sim_ldp_line(4);
	sim_request(LSPING_RUN_PING, 4)->repeat = 1;
	sim.request.timeout_ms = LSPING_LIMIT_TIMEOUT_MS;
	memset(&world, 0, sizeof(world));
	memset(lsping_run_counters, 0, sizeof(lsping_run_counters));
	lsping_db = sim_db(1);
	lsping_loop = event_master_create(NULL);
	lsping_run_init();
	lsping_run_configure(&(struct lsping_run_config){});
	return 0;
}

static int tear_down(void **state)
{
	lsping_run_fini();
	event_master_free(lsping_loop);
	return sim_tear_down(state);
}

static void run_one_event(void)
{
	struct event event;

	assert_non_null(event_fetch(lsping_loop, &event));
	event_call(&event);
}

static void count_finished(void *arg, struct lsping_run *run)
{
	world.finished++;
}

static struct lsping_run *start(enum lsping_run_listing listing)
{
	const struct lsping_run_watcher watcher = { .finished = count_finished };
	struct lsping_failure why;

	return lsping_run_start(&sim.request, listing, &watcher, &why);
}

static void answer_last_request(void)
{
	static struct lsping_msg reply;
	uint8_t bytes[LSPING_HEADER_LEN];

	lsping_msg_init_reply(&reply, &world.request.header);
	reply.header.return_code = LSPING_RC_EGRESS;
	world.listener->reply(&(struct lsping_net_reply){
		.message = bytes,
		.len = lsping_msg_encode(&reply, bytes, sizeof(bytes)),
		.from = build_address("192.0.2.4"),
	});
}

static void test_a_reply_finds_its_run(void **state)
{
	struct lsping_run *first = start(LSPING_RUN_LISTED);
	struct lsping_run *second = start(LSPING_RUN_LISTED);

	assert_int_equal(world.sent, 0);
	run_one_event();
	answer_last_request();
	assert_int_equal(lsping_run_result(first)->state, LSPING_STATE_RUNNING);
	assert_true(lsping_run_result(second)->success);
	assert_ptr_equal(lsping_run_find(lsping_run_id(second)), second);

	answer_last_request();
	assert_int_equal(lsping_run_counters[LSPING_RUN_COUNT_UNMATCHED], 1);
	assert_true(lsping_run_cancel(first));
	assert_false(lsping_run_cancel(first));
	assert_int_equal(world.finished, 2);
}

static void test_timeout(void **state)
{
	struct lsping_run *run;

	sim.request.timeout_ms = 1;
	run = start(LSPING_RUN_UNLISTED);
	while (!world.finished)
		run_one_event();
	assert_int_equal(lsping_run_result(run)->verdict.reason, LSPING_REASON_SILENT);
	assert_null(lsping_run_next(NULL));
	lsping_run_release(run);
}

static const struct lsping_result *start_unknown_fec(void)
{
	struct lsping_run *run;

	sim_request(LSPING_RUN_PING, 9);
	run = start(LSPING_RUN_LISTED);
	run_one_event();
	assert_int_equal(lsping_run_result(run)->state, LSPING_STATE_RUNNING);
	return lsping_run_result(run);
}

static void test_stale_tables_fail_no_run(void **state)
{
	const struct lsping_result *result = start_unknown_fec();

	world.waiter->done(world.waiter, true);
	assert_int_equal(result->state, LSPING_STATE_REFUSED);
	assert_false(result->no_verdict);

	result = start_unknown_fec();
	world.waiter->done(world.waiter, false);
	assert_true(result->no_verdict);
	assert_non_null(strstr(result->start_failure, "ldpd is not answering"));

	result = start_unknown_fec();
	sim_ldp(1, 9, 0, "2:902");
	world.waiter->done(world.waiter, true);
	assert_int_equal(result->sent, 1);
}

static void test_waits_for_loading_tables(void **state)
{
	struct lsping_run *run = start(LSPING_RUN_LISTED);

	lsping_db_set_state(lsping_db, LSPING_SOURCE_KERNEL, LSPING_SOURCE_LOADING);
	run_one_event();
	world.waiter->done(world.waiter, true);
	assert_int_equal(lsping_run_result(run)->state, LSPING_STATE_RUNNING);
	lsping_db_set_state(lsping_db, LSPING_SOURCE_KERNEL, LSPING_SOURCE_COMPLETE);
	run_one_event();
	assert_int_equal(world.sent, 1);
}

static void test_missing_module(void **state)
{
	struct lsping_run *run = start(LSPING_RUN_LISTED);

	world.problem = "zebra lacks the module";
	run_one_event();
	assert_string_equal(lsping_run_result(run)->start_failure, world.problem);
	assert_true(lsping_run_result(run)->no_verdict);
}

static void test_release_at_any_stage(void **state)
{
	struct lsping_run *run;

	lsping_run_release(start(LSPING_RUN_UNLISTED));
	run = start(LSPING_RUN_UNLISTED);
	run_one_event();
	lsping_run_release(run);
	answer_last_request();

	sim_request(LSPING_RUN_TRACE, 9);
	run = start(LSPING_RUN_UNLISTED);
	run_one_event();
	lsping_run_release(run);
	assert_null(world.waiter);
	assert_int_equal(world.sent, 1);
	assert_int_equal(world.finished, 0);
}

static void test_limits_on_runs(void **state)
{
	for (int i = 0; i < LSPING_RUNS_LISTED_MAX; i++)
		assert_non_null(start(LSPING_RUN_LISTED));
	assert_null(start(LSPING_RUN_LISTED));
	for (int i = 0; i < LSPING_RUNS_UNLISTED_MAX; i++)
		assert_non_null(start(LSPING_RUN_UNLISTED));
	assert_null(start(LSPING_RUN_UNLISTED));
	assert_int_equal(lsping_run_counters[LSPING_RUN_COUNT_OVER_LIMIT], 2);

	lsping_run_cancel(lsping_run_next(NULL));
	assert_non_null(start(LSPING_RUN_LISTED));
}

static void test_history_drops_the_oldest_that_is_over(void **state)
{
	uint32_t running = lsping_run_id(start(LSPING_RUN_LISTED));

	for (int i = 0; i < LSPING_HISTORY_RUNS + 2; i++)
		lsping_run_cancel(start(LSPING_RUN_LISTED));
	assert_int_equal(lsping_run_counters[LSPING_RUN_COUNT_FORGOTTEN], 2);
	assert_int_equal(lsping_run_id(lsping_run_next(lsping_run_find(running))), running + 3);
}

static void test_history_is_bounded_in_bytes(void **state)
{
	const size_t each = LSPING_LIMIT_REPEAT * sizeof(struct lsping_probe);

	sim.request.repeat = LSPING_LIMIT_REPEAT;
	sim.request.interval_ms = 0;
	sim.request.proxy = build_address("192.0.2.2");
	for (size_t bytes = 0; bytes <= LSPING_HISTORY_BYTES; bytes += each) {
		assert_int_equal(lsping_run_counters[LSPING_RUN_COUNT_FORGOTTEN], 0);
		start(LSPING_RUN_LISTED);
		for (world.finished = 0; !world.finished;)
			run_one_event();
	}
	assert_int_equal(lsping_run_counters[LSPING_RUN_COUNT_FORGOTTEN], 1);
}

static void test_configured_order_is_only_a_default(void **state)
{
	lsping_run_configure(&(struct lsping_run_config){ .order = { .count = 1 } });
	start(LSPING_RUN_LISTED);
	run_one_event();
	assert_true(world.request.has_reply_order);

	sim.request.reply_given = true;
	start(LSPING_RUN_LISTED);
	run_one_event();
	assert_false(world.request.has_reply_order);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(test_a_reply_finds_its_run),
		TEST(test_timeout),
		TEST(test_stale_tables_fail_no_run),
		TEST(test_waits_for_loading_tables),
		TEST(test_missing_module),
		TEST(test_release_at_any_stage),
		TEST(test_limits_on_runs),
		TEST(test_history_drops_the_oldest_that_is_over),
		TEST(test_history_is_bounded_in_bytes),
		TEST(test_configured_order_is_only_a_default),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

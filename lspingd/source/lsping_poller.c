// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Polls one table of a routing daemon.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/vrf.h"

#include "lspingd/lsping_debug.h"
#include "lspingd/lsping_errors.h"
#include "lspingd/lsping_main.h"
#include "lspingd/source/lsping_poller.h"

/* The least time between two readings, however urgent; and its bounds after a failure. */
#define BACKOFF_MIN	   (100 * LSPING_MSEC)
#define BACKOFF_FAILED_MIN (1 * LSPING_SEC)
#define BACKOFF_FAILED_MAX (30 * LSPING_SEC)

/* A table in use is read again at this age, well before it stops being trusted. */
#define REREAD_AGE (700 * LSPING_MSEC)

/*
 * After an invalidation, wait for a burst of changes to end. Then read once more a little later,
 * because the daemon may learn of the event after lspingd does.
 */
#define INVALIDATE_DELAY (250 * LSPING_MSEC)
#define RECHECK_DELAY	 (2 * LSPING_SEC)

#define IDLE_PERIOD  (60 * LSPING_SEC)
#define RETRY_PERIOD (5 * LSPING_SEC)

/* For this long, a daemon that runs and does not listen may be starting or stopping. */
#define STARTUP_PERIOD (3 * LSPING_SEC)
#define STARTUP_RETRY  (250 * LSPING_MSEC)

/* The backoff after a large answer, as a multiple of the time that the answer took. */
#define BACKOFF_FACTOR_URGENT  4
#define BACKOFF_FACTOR_CHANGED 20
#define BACKOFF_FACTOR_IDLE    2000

static void poller_begin(struct event *event);

static unsigned int poller_backoff_factor(const struct lsping_poller *poller)
{
	return poller->urgent ? BACKOFF_FACTOR_URGENT : BACKOFF_FACTOR_CHANGED;
}

static int64_t poller_backoff(const struct lsping_poller *poller)
{
	const int64_t spent = poller->ended_us - poller->began_us;

	if (poller->state == LSPING_POLLED_FAILED)
		return MIN(MAX(poller_backoff_factor(poller) * spent, BACKOFF_FAILED_MIN),
			   BACKOFF_FAILED_MAX);
	/* A summary too can be costly, as on a router with hundreds of BGP neighbours. */
	if (lsping_reader_summary_is_large(poller->reader))
		return MAX(poller_backoff_factor(poller) * poller->summary_took_us, BACKOFF_MIN);
	return BACKOFF_MIN;
}

static void poller_arm(struct lsping_poller *poller)
{
	int64_t at_us = MAX(poller->due_us, poller->ended_us + poller_backoff(poller));

	event_cancel(&poller->t_due);
	event_add_timer_msec(lsping_loop, poller_begin, poller, lsping_msec_until(at_us),
			     &poller->t_due);
}

/* Brings the next reading forward to `at_us`, unless it is due by then anyway. */
static void poller_read_by(struct lsping_poller *poller, int64_t at_us)
{
	if (at_us >= poller->due_us)
		return;
	poller->due_us = at_us;
	if (!poller->busy)
		poller_arm(poller);
}

static int64_t poller_load_backoff_end(const struct lsping_poller *poller, unsigned int factor)
{
	return poller->load_ended_us + factor * poller->load_us;
}

static int64_t poller_may_load_at(const struct lsping_poller *poller)
{
	return poller_load_backoff_end(poller, poller_backoff_factor(poller));
}

/* When to read next, if nothing asks for a reading before then. */
static int64_t poller_next_background_read(const struct lsping_poller *poller)
{
	if (poller->state == LSPING_POLLED_FAILED)
		return poller->ended_us + RETRY_PERIOD;
	if (poller->load_pending)
		return MIN(poller_may_load_at(poller), poller->ended_us + IDLE_PERIOD);
	if (poller->began_us < poller->invalidated_us + RECHECK_DELAY)
		return poller->invalidated_us + RECHECK_DELAY;
	return poller->ended_us + IDLE_PERIOD;
}

static void poller_end(struct lsping_poller *poller)
{
	poller->busy = false;
	poller->ended_us = lsping_now_us();
	/*
	 * Stay urgent while a load is pending, or if an urgent request came during this reading.
	 */
	if (!poller->load_pending || poller->state == LSPING_POLLED_FAILED)
		poller->urgent = poller->due_us == LSPING_LONG_AGO;
	poller->due_us = MIN(poller->due_us, poller_next_background_read(poller));
	poller_arm(poller);
	poller->changed(poller);
}

static void poller_succeed(struct lsping_poller *poller, enum lsping_polled_state state)
{
	if (poller->state == LSPING_POLLED_FAILED)
		zlog_notice("%s bindings are known again", poller->name);
	if (poller->state != state)
		lsping_debug("source %s: %s", poller->name, lsping_polled_state_name(state));

	poller->state = state;
	poller->error[0] = '\0';
	poller->load_pending = false;
	poller->read_us = poller->summary_read_us = poller->began_us;
	poller_end(poller);
}

static void poller_disconnect(struct lsping_poller *poller)
{
	for (size_t i = 0; i < LSPING_INSTANCES_MAX; i++)
		lsping_client_close(&poller->connections[i].client);
}

static struct lsping_client *poller_client(const struct lsping_poller *poller)
{
	return poller->clients[lsping_reader_instance(poller->reader)];
}

static void poller_fail(struct lsping_poller *poller, const char *why)
{
	snprintf(poller->error, sizeof(poller->error), "cannot read %s: %s", poller->daemon->name,
		 why);
	if (poller->state != LSPING_POLLED_FAILED)
		flog_warn(EC_LSPING_SOURCE, "No verdicts on %s bindings: %s", poller->name,
			  poller->error);

	poller_disconnect(poller);
	poller->state = LSPING_POLLED_FAILED;
	poller->failed_us = poller->began_us;
	poller->failures++;
	poller_end(poller);
}

static bool poller_must_load(const struct lsping_poller *poller)
{
	enum lsping_change change = lsping_reader_change(poller->reader);

	if (poller->load_pending || change == LSPING_CHANGE_LIKELY)
		return true;
	if (change == LSPING_CHANGE_POSSIBLE && poller->invalidated_us >= poller->read_us)
		return true;
	return poller->began_us >= poller_load_backoff_end(poller, BACKOFF_FACTOR_IDLE);
}

/* Begins the load, or ends the reading and returns false if the load is needless or must wait. */
static bool poller_summary_done(struct lsping_poller *poller)
{
	int64_t now = lsping_now_us();

	poller->summary_read_us = poller->began_us;
	poller->summary_took_us = now - poller->began_us;
	if (poller->state == LSPING_POLLED_READY && lsping_reader_is_large(poller->reader)) {
		if (!poller_must_load(poller)) {
			poller_succeed(poller, LSPING_POLLED_READY);
			return false;
		}
		poller->load_pending = true;
		if (now < poller_may_load_at(poller)) {
			poller_end(poller);
			return false;
		}
		/* Good verdicts need not wait for the load. */
		poller->changed(poller);
	}

	poller->stage = LSPING_STAGE_LOAD;
	poller->load_began_us = now;
	lsping_reader_begin(poller->reader, LSPING_STAGE_LOAD);
	return true;
}

static void poller_loaded(struct lsping_poller *poller)
{
	poller->load_ended_us = lsping_now_us();
	poller->load_us = poller->load_ended_us - poller->load_began_us;
	poller_succeed(poller, LSPING_POLLED_READY);
}

static void poller_ask_next(struct lsping_poller *poller)
{
	const char *command = lsping_reader_next(poller->reader);
	const char *problem = lsping_reader_error(poller->reader);
	const struct lsping_control_request *request;
	int error;

	if (!command && !*problem && poller->stage == LSPING_STAGE_SUMMARY) {
		if (!poller_summary_done(poller))
			return;
		command = lsping_reader_next(poller->reader);
		problem = lsping_reader_error(poller->reader);
	}
	if (*problem) {
		poller_fail(poller, problem);
		return;
	}
	if (!command) {
		poller_loaded(poller);
		return;
	}

	request = lsping_reader_control(poller->reader);
	error = request ? lsping_client_send_control(poller_client(poller), request)
			: lsping_client_send_command(poller_client(poller), command);
	if (error)
		poller_fail(poller, safe_strerror(error));
}

static void poller_unreachable(struct lsping_poller *poller, const char *path)
{
	char why[192];

	snprintf(why, sizeof(why), "it runs, but does not listen on %.150s", path);
	poller->unreachable_us = MIN(poller->unreachable_us, poller->began_us);
	if (poller->began_us - poller->unreachable_us >= STARTUP_PERIOD) {
		poller_fail(poller, why);
		return;
	}
	snprintf(poller->error, sizeof(poller->error), "cannot read %s: %s", poller->daemon->name,
		 why);
	poller->state = LSPING_POLLED_LOADING;
	poller->due_us = poller->began_us + STARTUP_RETRY;
	poller_end(poller);
}

/* The instance's connection if it has one, or else a free slot, or else NULL. */
static struct lsping_connection *poller_slot(struct lsping_poller *poller, int instance)
{
	struct lsping_connection *unused = NULL;

	for (size_t i = 0; i < LSPING_INSTANCES_MAX; i++) {
		struct lsping_connection *connection = &poller->connections[i];

		if (connection->client.fd < 0)
			unused = connection;
		else if (connection->instance == instance)
			return connection;
	}
	return unused;
}

/* Connects to each instance that runs, and counts them. If one fails, so does the reading. */
static bool poller_connect(struct lsping_poller *poller, struct lsping_reader_context *context)
{
	const struct lsping_daemon *daemon = poller->daemon;
	char path[PATH_MAX];
	int instance = -1;

	while ((instance = lsping_instance_next(daemon, instance)) >= 0) {
		struct lsping_connection *connection = poller_slot(poller, instance);
		int error = EMFILE;

		lsping_instance_socket(daemon, instance, path);
		if (connection) {
			connection->instance = instance;
			error = lsping_client_open(&connection->client, path, daemon->control);
		} else if (!lsping_client_has_listener(path)) {
			error = ECONNREFUSED;
		}

		/* A daemon that was killed leaves its socket behind, with nobody listening. */
		if (!error) {
			context->numbers[context->instances] = instance;
			poller->clients[context->instances++] = &connection->client;
		} else if (error != ENOENT && error != ECONNREFUSED) {
			poller_fail(poller, connection ? safe_strerror(error)
						       : "it has too many instances");
			return false;
		} else if (lsping_instance_runs(daemon, instance)) {
			poller_unreachable(poller, path);
			return false;
		}
	}
	poller->unreachable_us = LSPING_NEVER;
	return true;
}

static void poller_begin(struct event *event)
{
	struct lsping_poller *poller = EVENT_ARG(event);
	struct lsping_reader_context context = {
		.idle = poller->state == LSPING_POLLED_READY && !poller->urgent &&
			!poller->load_pending &&
			poller->began_us >= poller->invalidated_us + RECHECK_DELAY,
		/* zebra tells each of its clients. */
		.netns_vrfs = vrf_is_backend_netns(),
	};

	poller->busy = true;
	poller->began_us = lsping_now_us();
	poller->due_us = LSPING_NEVER;

	if (!poller_connect(poller, &context))
		return;
	if (!context.instances) {
		if (poller->state != LSPING_POLLED_ABSENT)
			lsping_reader_clear(poller->reader);
		poller_succeed(poller, LSPING_POLLED_ABSENT);
		return;
	}

	lsping_reader_set_context(poller->reader, &context);
	if (poller->state == LSPING_POLLED_ABSENT) {
		poller->state = LSPING_POLLED_LOADING;
		poller->changed(poller);
	}
	poller->readings++;
	poller->stage = LSPING_STAGE_SUMMARY;
	lsping_reader_begin(poller->reader, LSPING_STAGE_SUMMARY);
	poller_ask_next(poller);
}

static void poller_answered(void *arg, int status)
{
	struct lsping_poller *poller = arg;

	if (lsping_reader_answered(poller->reader, status))
		poller_ask_next(poller);
	else
		poller_fail(poller, lsping_reader_error(poller->reader));
}

static void poller_data(void *arg, const char *bytes, size_t length)
{
	struct lsping_poller *poller = arg;

	if (!lsping_reader_feed(poller->reader, bytes, length)) {
		poller_fail(poller, lsping_reader_error(poller->reader));
	} else if (lsping_reader_has_end_message(poller->reader)) {
		lsping_client_end_answer(poller_client(poller));
		poller_answered(poller, 0);
	}
}

static void poller_lost(void *arg, const char *why)
{
	struct lsping_poller *poller = arg;

	if (poller->busy) {
		poller_fail(poller, why);
		return;
	}

	/* The daemon has exited. If it restarts, it will have new labels. */
	poller->state = LSPING_POLLED_LOADING;
	poller->load_pending = false;
	poller_read_by(poller, LSPING_LONG_AGO);
	poller->changed(poller);
}

static const struct lsping_client_ops poller_client_ops = {
	.data = poller_data,
	.answered = poller_answered,
	.lost = poller_lost,
};

void lsping_poller_read_urgently(struct lsping_poller *poller)
{
	poller->urgent = true;
	poller_read_by(poller, LSPING_LONG_AGO);
}

void lsping_poller_keep_fresh(struct lsping_poller *poller, int64_t now_us)
{
	if (!poller->busy && now_us - poller->began_us >= REREAD_AGE)
		poller_read_by(poller, now_us);
}

void lsping_poller_invalidate(struct lsping_poller *poller, int64_t now_us)
{
	poller->invalidated_us = now_us;
	poller_read_by(poller, now_us + INVALIDATE_DELAY);
}

void lsping_poller_start(struct lsping_poller *poller)
{
	for (size_t i = 0; i < LSPING_INSTANCES_MAX; i++)
		lsping_client_init(&poller->connections[i].client, &poller_client_ops, poller);
	poller->unreachable_us = LSPING_NEVER;
	poller->reader = lsping_reader_new(poller->ops, lsping_db);

	poller->state = LSPING_POLLED_LOADING;
	poller->read_us = poller->summary_read_us = poller->failed_us = LSPING_LONG_AGO;
	poller->invalidated_us = poller->began_us = poller->ended_us = LSPING_LONG_AGO;
	poller->due_us = LSPING_LONG_AGO;
	poller_arm(poller);
}

void lsping_poller_stop(struct lsping_poller *poller)
{
	event_cancel(&poller->t_due);
	poller_disconnect(poller);
	lsping_reader_free(&poller->reader);
}

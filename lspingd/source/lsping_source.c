// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Decides whether the polled tables are fresh enough for a verdict, and queues those who wait for
 * a new reading.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/fec/lsping_fec.h"
#include "lspingd/lsping_main.h"
#include "lspingd/source/lsping_poller.h"
#include "lspingd/source/lsping_source.h"

/*
 * How long a reading is trusted. A change that neither zebra nor the kernel reports can go
 * unnoticed for this long.
 */
#define TRUST_PERIOD (1500 * LSPING_MSEC)

/* Labels are hashed into slots. A collision costs a needless wait, never a wrong verdict. */
#define LABEL_SLOTS 4096

DECLARE_DLIST(lsping_source_waiters, struct lsping_source_waiter, item);

static const struct lsping_daemon ldpd = { "ldpd", ZEBRA_ROUTE_LDP, .control = true };
static const struct lsping_daemon bgpd = { "bgpd", ZEBRA_ROUTE_BGP };
static const struct lsping_daemon isisd = { "isisd", ZEBRA_ROUTE_ISIS };
static const struct lsping_daemon ospfd = { "ospfd", ZEBRA_ROUTE_OSPF, .numbered = true };

static struct lsping_poller pollers[LSPING_SIGNALLER_COUNT] = {
	[LSPING_SIGNALLER_LDP] = { "ldp", &ldpd, &lsping_ldp_source_ops },
	[LSPING_SIGNALLER_BGP] = { "bgp", &bgpd, &lsping_bgp_source_ops },
	[LSPING_SIGNALLER_VPN] = { "vpn", &bgpd, &lsping_vpn_source_ops },
	[LSPING_SIGNALLER_ISIS] = { "isis", &isisd, &lsping_isis_source_ops },
	[LSPING_SIGNALLER_OSPF] = { "ospf", &ospfd, &lsping_ospf_source_ops },
};
static bool running;

/* When each label's LSP last changed. */
static int64_t label_changed_us[LABEL_SLOTS];

static struct lsping_source_waiters_head waiting;
static struct event *t_release;
static int64_t release_us = LSPING_NEVER;

static int64_t *label_changed_slot(mpls_label_t label)
{
	if (label < MPLS_LABEL_UNRESERVED_MIN)
		label = MPLS_LABEL_IMPLICIT_NULL;
	return &label_changed_us[label % LABEL_SLOTS];
}

static bool poller_trusted(const struct lsping_poller *poller, mpls_label_t label, int64_t now)
{
	/* A daemon that is not running has no bindings that could be stale. */
	if (poller->state == LSPING_POLLED_ABSENT)
		return true;
	if (poller->state != LSPING_POLLED_READY)
		return false;
	if (poller->invalidated_us < poller->read_us && now - poller->read_us < TRUST_PERIOD)
		return true;
	if (!lsping_reader_is_large(poller->reader))
		return false;

	/* In a large table some label is always changing, so distrust only those that have. */
	if (label != MPLS_INVALID_LABEL && *label_changed_slot(label) >= poller->read_us)
		return false;
	return poller->load_pending || now - poller->summary_read_us < TRUST_PERIOD;
}

bool lsping_source_trusted(unsigned int signallers, mpls_label_t label)
{
	int64_t now = lsping_now_us();
	bool trusted = true;

	for (unsigned int signaller = 0; signaller < LSPING_SIGNALLER_COUNT; signaller++) {
		if (!(signallers & LSPING_SIGNALLER_BIT(signaller)))
			continue;
		lsping_poller_keep_fresh(&pollers[signaller], now);
		trusted = trusted && poller_trusted(&pollers[signaller], label, now);
	}
	return trusted;
}

/* The signallers whose tables are not yet fresh enough for the waiter. */
static unsigned int waiter_missing(const struct lsping_source_waiter *waiter, int64_t now)
{
	unsigned int missing = 0;

	for (unsigned int signaller = 0; signaller < LSPING_SIGNALLER_COUNT; signaller++) {
		const struct lsping_poller *poller = &pollers[signaller];
		bool settled = poller->state == LSPING_POLLED_READY ||
			       poller->state == LSPING_POLLED_ABSENT;

		if (!(waiter->signallers & LSPING_SIGNALLER_BIT(signaller)))
			continue;
		if (settled && poller->read_us >= waiter->since_us)
			continue;
		if (waiter->negative || !poller_trusted(poller, waiter->label, now))
			missing |= LSPING_SIGNALLER_BIT(signaller);
	}
	return missing;
}

static int64_t waiter_deadline(const struct lsping_source_waiter *waiter)
{
	return waiter->since_us + waiter->timeout_ms * LSPING_MSEC;
}

/* Whether the wait has timed out, or a reading that it needs has failed. */
static bool waiter_has_failed(const struct lsping_source_waiter *waiter, unsigned int missing,
			      int64_t now)
{
	for (unsigned int signaller = 0; signaller < LSPING_SIGNALLER_COUNT; signaller++)
		if ((missing & LSPING_SIGNALLER_BIT(signaller)) &&
		    pollers[signaller].failed_us >= waiter->since_us)
			return true;
	return now >= waiter_deadline(waiter);
}

static void waiter_move(struct lsping_source_waiter *waiter, struct lsping_source_waiters_head *to)
{
	if (waiter->list)
		lsping_source_waiters_del(waiter->list, waiter);
	waiter->list = to;
	if (to)
		lsping_source_waiters_add_tail(to, waiter);
}

static void waiters_release(struct event *event);

static void waiters_release_by(int64_t at_us)
{
	if (at_us >= release_us)
		return;
	release_us = at_us;
	event_cancel(&t_release);
	event_add_timer_msec(lsping_loop, waiters_release, NULL, lsping_msec_until(at_us),
			     &t_release);
}

/* A callback may add or cancel any waiter, so the queue is first moved to a list of its own. */
static void waiters_release(struct event *event)
{
	struct lsping_source_waiters_head due;
	struct lsping_source_waiter *waiter;
	int64_t now = lsping_now_us();

	release_us = LSPING_NEVER;
	lsping_source_waiters_init(&due);
	while ((waiter = lsping_source_waiters_first(&waiting)))
		waiter_move(waiter, &due);

	while ((waiter = lsping_source_waiters_first(&due))) {
		unsigned int missing = waiter_missing(waiter, now);

		if (missing && !waiter_has_failed(waiter, missing, now)) {
			waiter_move(waiter, &waiting);
			waiters_release_by(waiter_deadline(waiter));
		} else {
			waiter_move(waiter, NULL);
			waiter->done(waiter, !missing);
		}
	}
	lsping_source_waiters_fini(&due);
}

void lsping_source_refresh(struct lsping_source_waiter *waiter)
{
	unsigned int missing;

	waiter->since_us = lsping_now_us();
	waiter_move(waiter, &waiting);

	missing = waiter_missing(waiter, waiter->since_us);
	for (unsigned int signaller = 0; signaller < LSPING_SIGNALLER_COUNT; signaller++)
		if (missing & LSPING_SIGNALLER_BIT(signaller))
			lsping_poller_read_urgently(&pollers[signaller]);
	waiters_release_by(missing ? waiter_deadline(waiter) : LSPING_LONG_AGO);
}

void lsping_source_cancel(struct lsping_source_waiter *waiter)
{
	waiter_move(waiter, NULL);
}

void lsping_source_invalidate(mpls_label_t label)
{
	int64_t now = lsping_now_us();

	if (!running)
		return;
	if (label != MPLS_INVALID_LABEL)
		*label_changed_slot(label) = now;
	for (unsigned int signaller = 0; signaller < LSPING_SIGNALLER_COUNT; signaller++)
		lsping_poller_invalidate(&pollers[signaller], now);
}

const char *lsping_polled_state_name(enum lsping_polled_state state)
{
	static const char *const names[] = {
		[LSPING_POLLED_LOADING] = "loading",
		[LSPING_POLLED_ABSENT] = "not-running",
		[LSPING_POLLED_READY] = "ready",
		[LSPING_POLLED_FAILED] = "failed",
	};

	return names[state];
}

void lsping_source_status(enum lsping_signaller signaller, struct lsping_source_status *status)
{
	const struct lsping_poller *poller = &pollers[signaller];

	*status = (struct lsping_source_status){
		.name = poller->name,
		.daemon = poller->daemon->name,
		.state = poller->state,
		.error = poller->error,
		.age_ms = -1,
		.readings = poller->readings,
		.failures = poller->failures,
		.load_bytes = lsping_reader_load_bytes(poller->reader),
		.load_us = poller->load_us,
	};
	if (poller->read_us != LSPING_LONG_AGO)
		status->age_ms = (lsping_now_us() - poller->read_us) / LSPING_MSEC;
}

const char *lsping_source_problem(unsigned int signallers, char text[LSPING_SOURCE_PROBLEM_SIZE])
{
	const struct lsping_poller *oldest = NULL;

	for (unsigned int signaller = 0; signaller < LSPING_SIGNALLER_COUNT; signaller++) {
		const struct lsping_poller *poller = &pollers[signaller];

		if (!(signallers & LSPING_SIGNALLER_BIT(signaller)))
			continue;
		if (poller->error[0]) {
			snprintf(text, LSPING_SOURCE_PROBLEM_SIZE,
				 "The %s labels are not known: %s", poller->name, poller->error);
			return text;
		}
		if (!oldest || poller->read_us < oldest->read_us)
			oldest = poller;
	}
	snprintf(text, LSPING_SOURCE_PROBLEM_SIZE,
		 "%s is not answering, so its labels are not known: see \"show mpls oam status\"",
		 oldest ? oldest->daemon->name : "A routing daemon");
	return text;
}

/* Where a daemon has two tables, one that cannot be read does not hold up the other. */
static enum lsping_source_state source_state(enum lsping_source source)
{
	enum lsping_source_state state = LSPING_SOURCE_LOADING;

	for (unsigned int signaller = 0; signaller < LSPING_SIGNALLER_COUNT; signaller++) {
		if (lsping_source_ops_source(pollers[signaller].ops) != source)
			continue;
		if (pollers[signaller].state == LSPING_POLLED_LOADING)
			return LSPING_SOURCE_LOADING;
		if (pollers[signaller].state == LSPING_POLLED_READY)
			state = LSPING_SOURCE_COMPLETE;
		else if (pollers[signaller].state == LSPING_POLLED_ABSENT &&
			 state == LSPING_SOURCE_LOADING)
			state = LSPING_SOURCE_ABSENT;
	}
	return state;
}

static void poller_changed(struct lsping_poller *poller)
{
	enum lsping_source source = lsping_source_ops_source(poller->ops);

	lsping_db_set_state(lsping_db, source, source_state(source));
	if (lsping_source_waiters_count(&waiting))
		waiters_release_by(LSPING_LONG_AGO);
}

void lsping_source_init(const char *vty_dir, lsping_zebra_client_fn *zebra_client)
{
	lsping_instances_init(vty_dir, zebra_client);
	lsping_source_waiters_init(&waiting);
	for (unsigned int signaller = 0; signaller < LSPING_SIGNALLER_COUNT; signaller++) {
		pollers[signaller].changed = poller_changed;
		lsping_poller_start(&pollers[signaller]);
	}
	running = true;
}

void lsping_source_fini(void)
{
	struct lsping_source_waiter *waiter;

	running = false;
	event_cancel(&t_release);
	while ((waiter = lsping_source_waiters_first(&waiting)))
		waiter_move(waiter, NULL);
	lsping_source_waiters_fini(&waiting);
	for (unsigned int signaller = 0; signaller < LSPING_SIGNALLER_COUNT; signaller++)
		lsping_poller_stop(&pollers[signaller]);
}

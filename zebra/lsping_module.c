// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds lspingd among zebra's clients, and decides when to walk each table for it.
 *
 * A table is walked when its fingerprint changes, and now and then in any case. The backoff after
 * a walk is in proportion to how long it took, which bounds the module's share of zebra's time at
 * any table size. Routes are many and have a hook, so those that change are rechecked one by one.
 */
#include <zebra.h>

#include "zebra/lsping_module.h"

#include "lib/libfrr.h"
#include "lib/module.h"
#include "lib/monotime.h"
#include "zebra/rib.h"
#include "zebra/zebra_router.h"

#include "lib/lsping_version.h"

#define BUSY_TICK_MS	  1
#define CHANGE_TICK_MS	  20
#define IDLE_TICK_MS	  100
#define NO_CLIENT_TICK_MS 250

#define US_PER_S	  1000000
#define CLIENTS_PERIOD_US (5 * (int64_t)US_PER_S)

/* The backoff after a walk, as a multiple of its cost: with a change waiting, and with none. */
#define CHANGED_BACKOFF_FACTOR 3
#define IDLE_BACKOFF_FACTOR    1000
#define IDLE_BACKOFF_MIN_US    ((int64_t)US_PER_S)
#define IDLE_BACKOFF_MAX_US    (300 * (int64_t)US_PER_S)

#define CHANGED_ROUTES_MAX 4096
#define RECHECK_SLICE	   256

/* One pass over a table: send the entries that changed, then withdraw those that are gone. */
struct pass {
	enum {
		IDLE,
		WALKING,
		WITHDRAWING
	} phase;
	struct lsping_walk walk;
	uint64_t fingerprint; /* when it began */
	bool resync_needed;   /* lspingd's copy is incomplete until a new pass has run */
	bool resyncing;	      /* this is that pass */
	int64_t cost_us, ended_us;
};

static struct {
	struct event *timer;
	struct zserv *client;
	struct pass passes[LSPING_TABLE_COUNT];
	int64_t clients_due_us;

	size_t changed_count;
	struct {
		uint32_t table_id;
		struct prefix prefix;
	} changed[CHANGED_ROUTES_MAX];
} feed;

static void tick(struct event *timer);

static int64_t now_us(void)
{
	struct timeval now;

	monotime(&now);
	return (int64_t)now.tv_sec * US_PER_S + now.tv_usec;
}

static void tick_within(unsigned long ms)
{
	if (feed.timer && event_timer_remain_msec(feed.timer) > ms)
		event_cancel(&feed.timer);
	event_add_timer_msec(zrouter.master, tick, NULL, ms, &feed.timer);
}

static bool is_due(const struct pass *pass, uint64_t fingerprint, int64_t now)
{
	const int64_t idle_us = now - pass->ended_us;

	if (pass->resync_needed || fingerprint != pass->fingerprint)
		return idle_us >= CHANGED_BACKOFF_FACTOR * pass->cost_us;
	return idle_us >= MIN(MAX(IDLE_BACKOFF_FACTOR * pass->cost_us, IDLE_BACKOFF_MIN_US),
			      IDLE_BACKOFF_MAX_US);
}

/* Does one slice of a table's pass, and returns whether there is more to do at once. */
static bool advance(Lsping__Pb__Record__Table id)
{
	const struct lsping_table *table = &lsping_tables[id];
	struct pass *pass = &feed.passes[id];
	const int64_t started = now_us();

	if (pass->phase == IDLE) {
		const uint64_t fingerprint = table->fingerprint ? table->fingerprint() : 0;

		if (!is_due(pass, fingerprint, started))
			return false;
		*pass = (struct pass){ WALKING, .fingerprint = fingerprint,
				       .resyncing = pass->resync_needed };
		lsping_sender_mark_stale(id);
	}
	if (pass->phase == WALKING && table->walk(&pass->walk))
		pass->phase = WITHDRAWING;
	if (pass->phase == WITHDRAWING && lsping_sender_withdraw_stale(id)) {
		pass->phase = IDLE;
		pass->resyncing = false;
	}
	pass->ended_us = now_us();
	pass->cost_us += pass->ended_us - started;
	return pass->phase != IDLE;
}

static void resync_every_table(void)
{
	for (size_t i = 0; i < array_size(feed.passes); i++)
		feed.passes[i].resync_needed = true;
}

static bool is_complete(void)
{
	for (size_t i = 0; i < array_size(feed.passes); i++)
		if (feed.passes[i].resync_needed || feed.passes[i].resyncing)
			return false;
	return true;
}

static bool work(void)
{
	bool more = false;

	for (int i = 0; i < RECHECK_SLICE && feed.changed_count; i++) {
		feed.changed_count--;
		lsping_route_recheck(feed.changed[feed.changed_count].table_id,
				     &feed.changed[feed.changed_count].prefix);
	}
	for (int id = 0; id < LSPING_TABLE_COUNT; id++)
		more |= advance(id);
	lsping_sender_flush(is_complete());
	if (now_us() >= feed.clients_due_us) {
		feed.clients_due_us = now_us() + CLIENTS_PERIOD_US;
		lsping_sender_clients();
	}
	return more || feed.changed_count;
}

static void drop_client(void)
{
	if (feed.client)
		lsping_sender_stop();
	feed.client = NULL;
}

static bool find_client(void)
{
	struct zserv *client = feed.client ? feed.client : zserv_find_client(LSPING_ROUTE_TYPE, 0);

	/* A closed client loses its thread at once, and may stay listed until the hook fires. */
	if (!client || !client->pthread) {
		drop_client();
		return false;
	}
	if (client == feed.client)
		return true;
	feed.client = client;
	lsping_sender_start(feed.client);
	memset(feed.passes, 0, sizeof(feed.passes));
	resync_every_table();
	feed.changed_count = 0;
	feed.clients_due_us = 0;
	return true;
}

static void tick(struct event *timer)
{
	if (!find_client()) {
		tick_within(NO_CLIENT_TICK_MS);
	} else if (lsping_sender_is_blocked()) {
		/*
		 * What is queued will be old when lspingd reads it, so mark the feed as
		 * incomplete.
		 */
		resync_every_table();
		lsping_sender_flush(false);
		tick_within(IDLE_TICK_MS);
	} else {
		tick_within(work() ? BUSY_TICK_MS : IDLE_TICK_MS);
	}
}

/* This fires before zebra has finished with the route, so only note it. */
static int route_changed(struct route_node *node, const char *reason)
{
	uint32_t table_id;

	if (!feed.client || !lsping_route_matters(node, &table_id))
		return 0;
	if (feed.changed_count == CHANGED_ROUTES_MAX) {
		feed.passes[LSPING__PB__RECORD__TABLE__ROUTE].resync_needed = true;
		return 0;
	}
	feed.changed[feed.changed_count].table_id = table_id;
	prefix_copy(&feed.changed[feed.changed_count].prefix, &node->p);
	if (!feed.changed_count++)
		tick_within(CHANGE_TICK_MS);
	return 0;
}

static int client_closed(struct zserv *client)
{
	if (client == feed.client)
		drop_client();
	/* It may have been a speaker, whose bindings go with it. */
	feed.clients_due_us = 0;
	return 0;
}

static int feed_start(struct event_loop *loop)
{
	hook_register(rib_update, route_changed);
	hook_register(zserv_client_close, client_closed);
	event_add_timer_msec(loop, tick, NULL, NO_CLIENT_TICK_MS, &feed.timer);
	return 0;
}

static int feed_stop(void)
{
	hook_unregister(rib_update, route_changed);
	hook_unregister(zserv_client_close, client_closed);
	event_cancel(&feed.timer);
	drop_client();
	return 0;
}

static int module_init(void)
{
	hook_register(frr_late_init, feed_start);
	hook_register(frr_early_fini, feed_stop);
	return 0;
}

FRR_MODULE_SETUP(.name = "zebra_lsping_feed", .version = LSPING_VERSION,
		 .description = "Feeds zebra's labels to lspingd", .init = module_init);

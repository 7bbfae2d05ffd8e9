// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A fixed pool of deferred requests.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/jhash.h"
#include "lib/network.h"
#include "lib/typesafe.h"

#include "lspingd/lsping_main.h"
#include "lspingd/net/lsping_net.h"
#include "lspingd/responder/lsping_defer.h"
#include "lspingd/responder/lsping_responder.h"

DEFINE_MTYPE_STATIC(LSPINGD, DEFERRED, "Waiting echo requests");

#define SOURCE_BUCKETS 256

/*
 * How a request waits for a table that is loading. In all, less than an initiator's usual timeout.
 */
#define RETRY_MS    50
#define RETRIES_MAX 30

PREDECL_LIST(slots);

struct deferred {
	struct slots_item item;
	struct lsping_source_waiter waiter;
	uint16_t *source_count;
	unsigned int retries;
	bool refreshed;
	struct lsping_arrival arrival;
	uint8_t payload[LSPING_NET_FRAME_MAX];
};

DECLARE_LIST(slots, struct deferred, item);

/* Slots are used from the front and reused newest first, so few pages are ever touched. */
static struct deferred *pool;
static unsigned int pool_used;
static struct slots_head free_slots, retrying;

static uint16_t source_counts[SOURCE_BUCKETS];
static uint32_t seed;
static lsping_resume_fn *resume_request;
static struct event *retry_event;

static void refreshed(struct lsping_source_waiter *waiter, bool fresh);
static void retry_all(struct event *event);

static struct deferred *take_slot(void)
{
	if (slots_count(&free_slots))
		return slots_pop(&free_slots);
	return pool_used < LSPING_DEFER_MAX ? &pool[pool_used++] : NULL;
}

static void release(struct deferred *slot)
{
	(*slot->source_count)--;
	slots_add_head(&free_slots, slot);
}

static void give_up(struct deferred *slot)
{
	lsping_responder_counters[LSPING_RESPOND_INCOMPLETE]++;
	release(slot);
}

static void wait_for(struct deferred *slot, enum lsping_wait wait)
{
	if (wait == LSPING_WAIT_NONE) {
		release(slot);
	} else if (wait == LSPING_WAIT_REFRESH) {
		slot->waiter.done = refreshed;
		lsping_source_refresh(&slot->waiter);
	} else if (slot->retries++ < RETRIES_MAX) {
		slots_add_tail(&retrying, slot);
		event_add_timer_msec(lsping_loop, retry_all, NULL, RETRY_MS, &retry_event);
	} else {
		give_up(slot);
	}
}

static void resume(struct deferred *slot)
{
	wait_for(slot, resume_request(&slot->arrival, slot->refreshed, &slot->waiter));
}

static void retry_all(struct event *event)
{
	for (size_t left = slots_count(&retrying); left; left--)
		resume(slots_pop(&retrying));
}

static void refreshed(struct lsping_source_waiter *waiter, bool fresh)
{
	struct deferred *slot = container_of(waiter, struct deferred, waiter);

	slot->refreshed = true;
	if (fresh)
		resume(slot);
	else
		give_up(slot);
}

void lsping_defer(const struct lsping_arrival *arrival, enum lsping_wait wait,
		  const struct lsping_source_waiter *waiter)
{
	const struct lsping_frame *frame = &arrival->frame;
	uint32_t hash = jhash(&frame->source.ip, IPADDRSZ(&frame->source), seed);
	uint16_t *source_count = &source_counts[hash % SOURCE_BUCKETS];
	struct deferred *slot = *source_count < LSPING_DEFER_SOURCE_MAX ? take_slot() : NULL;

	lsping_responder_counters[slot ? LSPING_RESPOND_DEFERRED : LSPING_RESPOND_BACKLOG]++;
	if (!slot)
		return;

	(*source_count)++;
	slot->source_count = source_count;
	slot->retries = 0;
	slot->refreshed = false;
	slot->arrival = *arrival;
	slot->arrival.frame.payload = memcpy(slot->payload, frame->payload, frame->payload_length);
	slot->waiter = *waiter;
	wait_for(slot, wait);
}

void lsping_defer_init(lsping_resume_fn *resume_fn)
{
	resume_request = resume_fn;
	seed = frr_weak_random();
	pool = XCALLOC(MTYPE_DEFERRED, LSPING_DEFER_MAX * sizeof(*pool));
	slots_init(&free_slots);
	slots_init(&retrying);
}

void lsping_defer_fini(void)
{
	event_cancel(&retry_event);
	for (unsigned int i = 0; i < pool_used; i++)
		lsping_source_cancel(&pool[i].waiter);
	XFREE(MTYPE_DEFERRED, pool);
	pool_used = 0;
	memset(source_counts, 0, sizeof(source_counts));
}

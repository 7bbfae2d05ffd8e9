// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A fixed pool of requests that wait for a refresh.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/jhash.h"
#include "lib/network.h"

#include "lspingd/lsping_main.h"
#include "lspingd/net/lsping_net.h"
#include "lspingd/responder/lsping_park.h"

DEFINE_MTYPE_STATIC(LSPINGD, PARKED, "Waiting echo requests");

#define SOURCE_BUCKETS 256

struct parked {
	struct lsping_source_waiter waiter;
	struct parked *next_free;
	uint16_t *source_count;
	struct lsping_arrival arrival;
	uint8_t payload[LSPING_NET_FRAME_MAX];
};

/* Slots are used from the front and reused newest first, so few pages are ever touched. */
static struct parked *pool;
static unsigned int pool_used;
static struct parked *free_slots;

static uint16_t source_counts[SOURCE_BUCKETS];
static uint32_t seed;
static void (*resume_request)(struct lsping_arrival *arrival, bool fresh);

static struct parked *take_slot(void)
{
	struct parked *slot = free_slots;

	if (!slot)
		return pool_used < LSPING_PARK_MAX ? &pool[pool_used++] : NULL;
	free_slots = slot->next_free;
	return slot;
}

static void refreshed(struct lsping_source_waiter *waiter, bool fresh)
{
	struct parked *slot = container_of(waiter, struct parked, waiter);

	resume_request(&slot->arrival, fresh);
	(*slot->source_count)--;
	slot->next_free = free_slots;
	free_slots = slot;
}

bool lsping_park(const struct lsping_arrival *arrival, const struct lsping_source_waiter *wait)
{
	const struct lsping_frame *frame = &arrival->frame;
	uint32_t hash = jhash(&frame->source.ip, IPADDRSZ(&frame->source), seed);
	uint16_t *source_count = &source_counts[hash % SOURCE_BUCKETS];
	struct parked *slot = *source_count < LSPING_PARK_SOURCE_MAX ? take_slot() : NULL;

	if (!slot)
		return false;

	(*source_count)++;
	slot->source_count = source_count;
	slot->arrival = *arrival;
	slot->arrival.frame.payload = memcpy(slot->payload, frame->payload, frame->payload_length);
	slot->waiter = *wait;
	slot->waiter.done = refreshed;
	lsping_source_refresh(&slot->waiter);
	return true;
}

void lsping_park_init(void (*resume)(struct lsping_arrival *arrival, bool fresh))
{
	resume_request = resume;
	seed = frr_weak_random();
	pool = XCALLOC(MTYPE_PARKED, LSPING_PARK_MAX * sizeof(*pool));
}

void lsping_park_fini(void)
{
	for (unsigned int i = 0; i < pool_used; i++)
		lsping_source_cancel(&pool[i].waiter);
	XFREE(MTYPE_PARKED, pool);
	pool_used = 0;
	free_slots = NULL;
	memset(source_counts, 0, sizeof(source_counts));
}

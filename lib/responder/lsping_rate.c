// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A rate limiter by the generic cell rate algorithm (GCRA), with a fixed table of sources.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/jhash.h"

#include "lib/responder/lsping_rate.h"

#define SECOND_NS INT64_C(1000000000)
#define BURST_NS  (SECOND_NS / 2)

void lsping_rate_init(struct lsping_rate *rate, uint32_t total, uint32_t per_source, uint32_t seed)
{
	memset(rate, 0, sizeof(*rate));
	rate->seed = seed;
	rate->total_interval_ns = total ? SECOND_NS / total : 0;
	rate->source_interval_ns = per_source ? SECOND_NS / per_source : 0;
}

/*
 * The table is set-associative. A new source replaces the least busy entry of its set and inherits
 * its due time: otherwise a flood could reset its limit by changing addresses.
 */
static struct lsping_rate_source *find_source(struct lsping_rate *rate,
					      const struct ipaddr *address)
{
	uint32_t hash = jhash(&address->ip, IPADDRSZ(address), rate->seed);
	struct lsping_rate_source *set = rate->source[hash % LSPING_RATE_SETS];
	struct lsping_rate_source *least = set;

	for (unsigned int i = 0; i < LSPING_RATE_SET_SIZE; i++) {
		if (!ipaddr_cmp(&set[i].address, address))
			return &set[i];
		if (set[i].due_ns < least->due_ns)
			least = &set[i];
	}
	least->address = *address;
	return least;
}

static bool conforms(int64_t due_ns, int64_t now_ns)
{
	return due_ns - now_ns < BURST_NS;
}

enum lsping_rate_result lsping_rate_admit(struct lsping_rate *rate, const struct ipaddr *source,
					  int64_t now_ns)
{
	struct lsping_rate_source *entry =
		rate->source_interval_ns ? find_source(rate, source) : NULL;

	if (entry && !conforms(entry->due_ns, now_ns))
		return LSPING_RATE_OVER_SOURCE;
	if (!conforms(rate->due_ns, now_ns))
		return LSPING_RATE_OVER_TOTAL;

	if (entry)
		entry->due_ns = MAX(entry->due_ns, now_ns) + rate->source_interval_ns;
	rate->due_ns = MAX(rate->due_ns, now_ns) + rate->total_interval_ns;
	return LSPING_RATE_PASS;
}

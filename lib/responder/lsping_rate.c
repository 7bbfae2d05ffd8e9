// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A virtual-scheduling rate limiter, with a fixed table of sources.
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
	rate->total_cost_ns = total ? SECOND_NS / total : 0;
	rate->source_cost_ns = per_source ? SECOND_NS / per_source : 0;
}

/*
 * A newcomer takes over the entry of its set that owes least, debt and all. Were the debt
 * forgiven, a flood could wipe its own record by changing addresses.
 */
static struct lsping_rate_source *find_source(struct lsping_rate *rate,
					      const struct ipaddr *address)
{
	uint32_t hash = jhash(&address->ip, IPADDRSZ(address), rate->seed);
	struct lsping_rate_source *set = rate->source[hash % LSPING_RATE_SETS];
	struct lsping_rate_source *least = set;

	for (unsigned int way = 0; way < LSPING_RATE_WAYS; way++) {
		if (!ipaddr_cmp(&set[way].address, address))
			return &set[way];
		if (set[way].paid_until_ns < least->paid_until_ns)
			least = &set[way];
	}
	least->address = *address;
	return least;
}

static bool has_credit(int64_t paid_until_ns, int64_t now_ns)
{
	return paid_until_ns - now_ns < BURST_NS;
}

enum lsping_rate_result lsping_rate_admit(struct lsping_rate *rate, const struct ipaddr *source,
					  int64_t now_ns)
{
	struct lsping_rate_source *entry = rate->source_cost_ns ? find_source(rate, source) : NULL;

	if (entry && !has_credit(entry->paid_until_ns, now_ns))
		return LSPING_RATE_OVER_SOURCE;
	if (!has_credit(rate->paid_until_ns, now_ns))
		return LSPING_RATE_OVER_TOTAL;

	if (entry)
		entry->paid_until_ns = MAX(entry->paid_until_ns, now_ns) + rate->source_cost_ns;
	rate->paid_until_ns = MAX(rate->paid_until_ns, now_ns) + rate->total_cost_ns;
	return LSPING_RATE_PASS;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The TTL of each label that the ingress imposes.
 */
#include <zebra.h>

#include "lib/initiator/lsping_ttl.h"

void lsping_ttl_init(struct lsping_ttl_plan *plan, unsigned int count, unsigned int service_depth)
{
	*plan = (struct lsping_ttl_plan){
		.count = count,
		.service_depth = service_depth,
		.untouched = count,
	};
}

void lsping_ttl_fill(const struct lsping_ttl_plan *plan, unsigned int hop,
		     uint8_t ttl[LSPING_MAX_LABELS])
{
	for (unsigned int i = 0; i < plan->count; i++)
		ttl[i] = plan->switched_at[i] ? hop - plan->switched_at[i] + 1 : 1;
}

bool lsping_ttl_stops_at_service(const struct lsping_ttl_plan *plan)
{
	return plan->service_depth <= plan->untouched;
}

void lsping_ttl_note_hop(struct lsping_ttl_plan *plan, unsigned int hop, unsigned int depth)
{
	/*
	 * A hop that says nothing may be the one where any label comes to the top, and with TTL 1
	 * no probe would get past it. But a guess must not let a probe reach a customer.
	 */
	if (!depth)
		depth = lsping_ttl_stops_at_service(plan) ? plan->service_depth + 1 : 1;
	for (; plan->untouched >= depth; plan->untouched--)
		plan->switched_at[plan->untouched - 1] = hop;
}

bool lsping_ttl_may_overshoot(const struct lsping_ttl_plan *plan, struct lsping_depths depths)
{
	/* The tail pops the tunnel's label itself; or this is the penultimate hop. */
	return depths.switched &&
	       ((depths.switched < depths.in && depths.switched > plan->untouched) ||
		(depths.out < depths.switched && depths.out > plan->untouched));
}

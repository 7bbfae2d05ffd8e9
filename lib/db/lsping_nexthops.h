// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Next hops, and the pool in which the database keeps one copy of each list of them.
 */
#ifndef LSPING_NEXTHOPS_H
#define LSPING_NEXTHOPS_H

#include "lib/if.h"
#include "lib/ipaddr.h"
#include "lib/mpls.h"
#include "lib/typesafe.h"

#include "lib/base/lsping_limits.h"

/* zebra's limits. A writer's longer stack or list is cut short. */
#define LSPING_STACK_MAX LSPING_MAX_LABELS
#define LSPING_HOPS_MAX	 256

struct lsping_nexthop {
	ifindex_t ifindex;
	struct ipaddr gateway; /* absent if the packet goes to the device itself */
	bool dead;	       /* the kernel skips it: RTNH_F_DEAD or RTNH_F_LINKDOWN */
	uint8_t label_count;
	mpls_label_t labels[LSPING_STACK_MAX]; /* top first; zebra's keep their implicit nulls */

	/* Only in zebra's recursive routes. */
	struct ipaddr via;  /* the next hop before it was resolved */
	uint32_t color;	    /* of the SR policy that resolved it, or 0 */
	uint8_t via_labels; /* how many of the top labels lead to `via` */
};

/* A list of next hops inside the database, in the order they were given. */
struct lsping_nexthops;

/* Null counts as an empty list. */
size_t lsping_nexthops_count(const struct lsping_nexthops *list);
void lsping_nexthops_get(const struct lsping_nexthops *list, size_t index,
			 struct lsping_nexthop *nexthop);

/* How many of a next hop's labels go on the wire, which an implicit null does not. */
size_t lsping_nexthop_wire_labels(const struct lsping_nexthop *nexthop);
bool lsping_nexthop_same_wire_labels(const struct lsping_nexthop *a,
				     const struct lsping_nexthop *b);
bool lsping_nexthops_have_wire_labels(const struct lsping_nexthops *list);

/* Finds the next hop with the interface and gateway of `like`, preferring one with its labels. */
bool lsping_nexthops_match(const struct lsping_nexthops *list, const struct lsping_nexthop *like,
			   struct lsping_nexthop *match);

PREDECL_HASH(lsping_lists);

struct lsping_nexthop_pool {
	struct lsping_lists_head lists;
};

void lsping_nexthop_pool_init(struct lsping_nexthop_pool *pool);
/* Every list must have been released. */
void lsping_nexthop_pool_fini(struct lsping_nexthop_pool *pool);

/* Takes a reference to the pool's list of these next hops. Equal lists are the same pointer. */
struct lsping_nexthops *lsping_nexthop_pool_hold(struct lsping_nexthop_pool *pool,
						 const struct lsping_nexthop *nexthops,
						 size_t count);
void lsping_nexthop_pool_release(struct lsping_nexthop_pool *pool, struct lsping_nexthops *list);

#endif /* LSPING_NEXTHOPS_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Forwarding, as zebra intends it and as the kernel does it. Wherever a function here takes a
 * source, that is LSPING_SOURCE_ZEBRA or LSPING_SOURCE_KERNEL.
 */
#ifndef LSPING_FIB_H
#define LSPING_FIB_H

#include "lib/if.h"

#include "lib/db/lsping_db.h"
#include "lib/db/lsping_nexthops.h"

/* Routes are keyed by kernel routing table; this is the default VRF's. */
#define LSPING_TABLE_MAIN 254

#define LSPING_POLICY_NAME_SIZE 64

/* Who gave zebra a label. */
enum lsping_owner {
	LSPING_OWNER_NONE,
	LSPING_OWNER_STATIC,
	LSPING_OWNER_LDP,
	LSPING_OWNER_BGP,
	LSPING_OWNER_OSPF_SR,
	LSPING_OWNER_ISIS_SR,
	LSPING_OWNER_SR_POLICY,
	LSPING_OWNER_OTHER,
};

/* What a writer gives for a label or a route. */
struct lsping_fib_update {
	enum lsping_owner owner; /* zebra only; for a route, of the labels that it adds */
	size_t count;		 /* zebra's label may have none, if no next hop is usable */
	const struct lsping_nexthop *nexthops;
	uint32_t metric; /* of the kernel's route */
};

/*
 * Takes a reference to a shared copy of the next hops. Release it before the database is freed.
 */
struct lsping_nexthops *lsping_nexthops_hold(struct lsping_db *db,
					     const struct lsping_fib_update *update);
void lsping_nexthops_release(struct lsping_db *db, struct lsping_nexthops *list);

/* What a reader gets. A null list means that the source has no entry. */
struct lsping_fib_entry {
	enum lsping_owner owner;
	const struct lsping_nexthops *zebra;
	const struct lsping_nexthops *kernel;
	uint32_t metric; /* of the kernel's route */
};

struct lsping_route_key {
	uint32_t table;
	struct prefix prefix;
};

struct lsping_policy {
	uint32_t color;
	struct ipaddr endpoint;
	char name[LSPING_POLICY_NAME_SIZE];
	bool up;
	mpls_label_t binding_sid;
	uint8_t segment_count;
	mpls_label_t segments[LSPING_STACK_MAX];
};

static inline bool lsping_label_is_unreserved(mpls_label_t label)
{
	return label >= MPLS_LABEL_UNRESERVED_MIN && label <= MPLS_LABEL_MAX;
}

const char *lsping_owner_name(enum lsping_owner owner);

void lsping_db_label_set(struct lsping_db *db, enum lsping_source source, mpls_label_t label,
			 const struct lsping_fib_update *update);
void lsping_db_label_delete(struct lsping_db *db, enum lsping_source source, mpls_label_t label);

/*
 * Give every next hop of a route. A route is kept only if some next hop has a label: setting one
 * that has none deletes it.
 */
void lsping_db_route_set(struct lsping_db *db, enum lsping_source source,
			 const struct lsping_route_key *key,
			 const struct lsping_fib_update *update);
void lsping_db_route_delete(struct lsping_db *db, enum lsping_source source,
			    const struct lsping_route_key *key);

/* These belong to LSPING_SOURCE_ZEBRA. The key is the color and the endpoint. */
void lsping_db_policy_set(struct lsping_db *db, const struct lsping_policy *policy);
void lsping_db_policy_delete(struct lsping_db *db, uint32_t color, const struct ipaddr *endpoint);

struct lsping_fib_entry lsping_db_label(const struct lsping_db *db, mpls_label_t label);
struct lsping_fib_entry lsping_db_route(const struct lsping_db *db,
					const struct lsping_route_key *key);

/*
 * The lowest label not below `from` that is in zebra, in the kernel or in a local binding, or
 * MPLS_INVALID_LABEL. A walk by this function may be spread over time.
 */
mpls_label_t lsping_db_label_next(const struct lsping_db *db, mpls_label_t from);

/*
 * Stores up to `max` of the labels that end here, in order: those that the kernel pops to a device
 * or to a neighbour in a VRF, and those of pseudowires. Returns how many, or more than `max`.
 */
size_t lsping_db_local_labels(const struct lsping_db *db, mpls_label_t *labels, size_t max);

typedef void lsping_route_fn(const struct lsping_route_key *key,
			     const struct lsping_fib_entry *entry, void *arg);
void lsping_db_route_walk(const struct lsping_db *db, lsping_route_fn *visit, void *arg);

const struct lsping_policy *lsping_db_policy(const struct lsping_db *db, uint32_t color,
					     const struct ipaddr *endpoint);
const struct lsping_policy *lsping_db_policy_by_sid(const struct lsping_db *db,
						    mpls_label_t binding_sid);
const struct lsping_policy *lsping_db_policy_next(const struct lsping_db *db,
						  const struct lsping_policy *prev);

#endif /* LSPING_FIB_H */

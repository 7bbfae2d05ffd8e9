// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Whether a user's packet would enter an LSP that starts here.
 *
 * An echo request leaves on a packet socket, past the kernel's rules and routes, and the database
 * holds only the routes that have labels. So the kernel itself is asked.
 */
#ifndef LSPING_ROUTE_CHECK_H
#define LSPING_ROUTE_CHECK_H

#include "lib/base/lsping_failure.h"
#include "lib/db/lsping_resolve.h"

/* A packet: one with this label or, if that is MPLS_INVALID_LABEL, an IP packet. */
struct lsping_route_query {
	mpls_label_t label;
	struct ipaddr destination;
	struct ipaddr source; /* or absent */
	ifindex_t vrf;	      /* or 0 */
};

enum lsping_route_type {
	LSPING_ROUTE_UNICAST,
	LSPING_ROUTE_LOCAL, /* the packet is for this router */
	/* The kernel does not say which route or rule gave these. */
	LSPING_ROUTE_NONE,
	LSPING_ROUTE_BLACKHOLE,
	LSPING_ROUTE_UNREACHABLE,
	LSPING_ROUTE_PROHIBIT,
};

/*
 * IPv6 routes with one next-hop object share its cache entry, and the kernel answers with
 * whichever route made that entry. Then only the next hop is sure to be the packet's.
 */
enum lsping_route_naming {
	LSPING_ROUTE_NAMED,
	LSPING_ROUTE_SHARED,   /* the key may be that of another route */
	LSPING_ROUTE_INFERRED, /* the key is from the database, and only one next hop is given */
	LSPING_ROUTE_UNNAMED,  /* there is no key */
};

/* The route that the packet matches. Only a unicast one has more than its type. */
struct lsping_route_answer {
	enum lsping_route_type type;
	struct lsping_route_key key; /* not of a label */
	enum lsping_route_naming naming;
	uint8_t protocol; /* RTPROT_* */
	bool by_zebra;
	struct lsping_fib_update route; /* its next hops are good until the next query */
};

struct lsping_route_lookup {
	/* False if the kernel gave no usable answer. The database is then believed. */
	bool (*ask)(const struct lsping_route_query *query, struct lsping_route_answer *answer);
	/* Writes the last answer to the database. */
	void (*store)(void);
};

enum lsping_route_check {
	LSPING_ROUTE_TAKEN,
	LSPING_ROUTE_BYPASSED, /* the route prefers another path, which is no fault */
	LSPING_ROUTE_LOST,     /* the route is gone, outranked or without its labels */
	LSPING_ROUTE_STALE,    /* the database is behind: store the last answer, and start again */
};

/*
 * For a target that resolved to `forwarding`, and packets from `source`. Unless the LSP is taken,
 * `why` is a sentence.
 */
enum lsping_route_check lsping_route_check(const struct lsping_route_lookup *kernel,
					   const struct lsping_target *target,
					   const struct lsping_forwarding *forwarding,
					   const struct ipaddr *source,
					   struct lsping_failure *why);

/*
 * For a target that did not resolve: adds the cause to the sentence in `why`, if the kernel's
 * route is one. Returns LSPING_ROUTE_LOST if traffic misses an LSP that should be there, or
 * LSPING_ROUTE_STALE; and otherwise LSPING_ROUTE_BYPASSED.
 */
enum lsping_route_check lsping_route_add_cause(const struct lsping_route_lookup *kernel,
					       const struct lsping_db *db,
					       const struct lsping_target *target,
					       enum lsping_ingress_status status,
					       struct lsping_failure *why);

/*
 * The prefix of the route that packets to an address follow. Fails, with a sentence, unless the
 * route is in the main table and has labels, which may be implicit null.
 */
bool lsping_route_longest_match(const struct lsping_route_lookup *kernel,
				const struct lsping_db *db, const struct ipaddr *address,
				const struct ipaddr *source, struct prefix *prefix,
				struct lsping_failure *why);

#endif /* LSPING_ROUTE_CHECK_H */

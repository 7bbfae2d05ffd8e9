// SPDX-License-Identifier: GPL-2.0-or-later
/* Puts the kernel's answer about a packet into words, for lsping_route_check.c. */
#ifndef LSPING_ROUTE_TEXT_H
#define LSPING_ROUTE_TEXT_H

#include "lib/db/lsping_route_check.h"

/* A packet to a prefix, what the kernel does with it, and what the database expects. */
struct lsping_route_sample {
	const struct lsping_db *db;
	struct lsping_route_key key;
	struct lsping_fib_entry entry; /* of `key` */
	struct lsping_route_query query;
	struct lsping_route_answer answer;
};

bool lsping_route_has_labels(const struct lsping_fib_update *route);

/* Whether the kernel lacks the route, so that the packet matches a wider one or none. */
bool lsping_route_is_missing(const struct lsping_route_sample *sample);

/* A clause on why the packet does not enter the LSP, and where to look. */
void lsping_route_say_cause(const struct lsping_route_sample *sample, struct fbuf *out);

/* A clause on where the packet goes. */
void lsping_route_say_path(const struct lsping_route_sample *sample, struct fbuf *out);

#endif /* LSPING_ROUTE_TEXT_H */

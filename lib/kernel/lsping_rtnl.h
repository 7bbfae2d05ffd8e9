// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turns rtnetlink messages into the database's kernel source.
 *
 * The kernel does not announce everything: when a link goes down it drops IPv4 routes and marks
 * next hops dead without a word. Where a message means that the tables may have changed in
 * silence, the reader asks its caller to load them again.
 */
#ifndef LSPING_RTNL_H
#define LSPING_RTNL_H

#include <libmnl/libmnl.h>

#include "lib/db/lsping_db.h"

struct lsping_rtnl;

/* What a message means beyond its own entry. */
#define LSPING_RTNL_RELOAD    0x1 /* dump the tables again */
#define LSPING_RTNL_CONNECTED 0x2 /* an address or a link came or went */
#define LSPING_RTNL_BOND      0x4 /* the members of a bond may be in another order */

struct lsping_rtnl *lsping_rtnl_new(struct lsping_db *db);
void lsping_rtnl_free(struct lsping_rtnl *rtnl);

/*
 * Bracket a dump of everything: links, addresses and labels; then next-hop objects and IP routes.
 * The second half can take seconds, and the responder need not wait for it.
 */
void lsping_rtnl_load_begin(struct lsping_rtnl *rtnl);
void lsping_rtnl_load_routes(struct lsping_rtnl *rtnl);
void lsping_rtnl_load_end(struct lsping_rtnl *rtnl);

/* Applies a notification, or one message of a dump. Returns LSPING_RTNL_* flags. */
unsigned int lsping_rtnl_apply(struct lsping_rtnl *rtnl, const struct nlmsghdr *message,
			       bool dumped);

/*
 * Whether a notification may mean that a running dump of IPv6 routes has gaps. The kernel resumes
 * that dump by counting, so for each route that has gone it skips another, and it does not flag
 * the dump as interrupted.
 */
bool lsping_rtnl_shifts_ipv6_dump(const struct nlmsghdr *message);

/* A message's attributes by type. None that we read has a higher number. */
struct lsping_rtnl_attrs {
	const struct nlattr *by_type[32];
};

/* Returns the message's fixed header, or NULL if the message is too short to have one. */
const void *lsping_rtnl_parse(const struct nlmsghdr *message, size_t header_size,
			      struct lsping_rtnl_attrs *attrs);

/* The result is IPADDR_NONE unless the attribute is there and holds an address of the family. */
struct ipaddr lsping_rtnl_address(const struct nlattr *attr, int family);

#endif /* LSPING_RTNL_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turns rtnetlink messages into the database's kernel source.
 *
 * The kernel does not announce everything: when a link goes down it drops IPv4 routes and marks
 * next hops dead with no notification. Where a message means that the tables may have changed that
 * way, the reader asks its caller to load them again.
 */
#ifndef LSPING_RTNL_H
#define LSPING_RTNL_H

#include <libmnl/libmnl.h>

#include "lib/db/lsping_db.h"
#include "lib/kernel/lsping_rtnl_attr.h"

struct lsping_rtnl;

/* What the caller must do or know after a message has been applied. */
#define LSPING_RTNL_RELOAD    0x1 /* dump the tables again */
#define LSPING_RTNL_CONNECTED 0x2 /* an address or a link came or went */
#define LSPING_RTNL_BOND      0x4 /* the members of a bond may be in another order */
#define LSPING_RTNL_LABELS    0x8 /* the label table may have another size */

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

#endif /* LSPING_RTNL_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/* Asks the kernel what it does with one packet. */
#ifndef LSPING_ROUTE_LOOKUP_H
#define LSPING_ROUTE_LOOKUP_H

#include "lib/db/lsping_route_check.h"

struct lsping_rtnl;

extern const struct lsping_route_lookup lsping_kernel_lookup;

/* `reader` knows the next-hop objects that an answer may name. */
void lsping_route_lookup_init(struct lsping_rtnl *reader);
void lsping_route_lookup_fini(void);

#endif /* LSPING_ROUTE_LOOKUP_H */

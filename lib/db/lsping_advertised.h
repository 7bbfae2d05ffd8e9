// SPDX-License-Identifier: GPL-2.0-or-later
/* Which of this router's addresses other routers have a route to. */
#ifndef LSPING_ADVERTISED_H
#define LSPING_ADVERTISED_H

#include "lib/db/lsping_db.h"

/*
 * `usual`, unless the label protocols show no sign that it is advertised, and do for a loopback
 * address of its family.
 */
const struct ipaddr *lsping_advertised_address(const struct lsping_db *db,
					       const struct ipaddr *usual);

#endif /* LSPING_ADVERTISED_H */

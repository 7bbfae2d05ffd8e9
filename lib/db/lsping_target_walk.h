// SPDX-License-Identifier: GPL-2.0-or-later
/* Lists the LSPs that start at this router. */
#ifndef LSPING_TARGET_WALK_H
#define LSPING_TARGET_WALK_H

#include "lib/db/lsping_binding.h"
#include "lib/fec/lsping_target.h"

typedef void lsping_target_fn(const struct lsping_target *target, void *arg);

/*
 * Visits each LSP that starts here once, if its kind of FEC is in the set `kinds`. Only the kinds
 * of target that have a `group` are listed: see lsping_target_group_kinds(). An LDP prefix for
 * which no neighbour gave a label is no LSP.
 */
void lsping_db_target_walk(const struct lsping_db *db, uint32_t kinds, lsping_target_fn *visit,
			   void *arg);

#endif /* LSPING_TARGET_WALK_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Applies the zebra module's records to the database's zebra source.
 */
#ifndef LSPING_FEED_H
#define LSPING_FEED_H

#include "lib/db/lsping_db.h"
#include "proto/lsping_pb.h"

/* False, and no change, if the record makes no sense. */
bool lsping_feed_apply(struct lsping_db *db, const Lsping__Pb__Record *record);

#endif /* LSPING_FEED_H */

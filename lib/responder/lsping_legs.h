// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The next hops of a switched label, as the reply's downstream mappings.
 */
#ifndef LSPING_LEGS_H
#define LSPING_LEGS_H

#include "lib/responder/lsping_respond_ctx.h"

/*
 * Adds a mapping for each live next hop, with its share of the offered multipath set, and returns
 * the header's code: 8, 9, 14 or 15. Unless the FEC is sound, the mappings carry no FEC changes
 * and no codes of their own.
 *
 * A reply that cannot hold everything covers a leading part of the set, and first of all the next
 * hops that this part leads to. The initiator finds the others by offering the rest.
 */
uint8_t lsping_legs_describe(struct lsping_respond_ctx *ctx, unsigned int fec_depth, bool sound);

/* 8 or 9, for the next hop that the request itself would have taken. */
uint8_t lsping_legs_own_code(const struct lsping_respond_ctx *ctx);

#endif /* LSPING_LEGS_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The next hops of a switched label, as the reply's downstream mappings.
 */
#ifndef LSPING_DOWNSTREAM_BUILD_H
#define LSPING_DOWNSTREAM_BUILD_H

#include "lib/responder/lsping_respond_ctx.h"

/*
 * Adds a mapping for each live next hop, with its share of the request's multipath set, and
 * returns the header's return code: 8, 9, 14 or 15. Unless fec_valid, the mappings carry no FEC
 * stack changes and no return codes of their own.
 *
 * A reply that cannot hold everything covers a leading part of the set, and first of all the next
 * hops that this part leads to. The initiator finds the others by sending the rest of the set.
 */
uint8_t lsping_downstream_build(struct lsping_respond_ctx *ctx, unsigned int fec_depth,
				bool fec_valid);

/* Return code 8 or 9, for the next hop that the request itself would have taken. */
uint8_t lsping_downstream_return_code(const struct lsping_respond_ctx *ctx);

#endif /* LSPING_DOWNSTREAM_BUILD_H */

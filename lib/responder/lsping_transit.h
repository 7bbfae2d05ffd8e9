// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The verdict of a transit router: RFC 8029 section 4.4, step 4.
 */
#ifndef LSPING_TRANSIT_H
#define LSPING_TRANSIT_H

#include "lib/responder/lsping_respond_ctx.h"

/* For LSPING_ARRIVAL_TRANSIT. Adds the downstream mappings to the reply, if they were asked for.
 */
struct lsping_rc lsping_transit_judge(struct lsping_respond_ctx *ctx);

#endif /* LSPING_TRANSIT_H */

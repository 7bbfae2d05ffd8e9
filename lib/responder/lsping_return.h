// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Chooses a reply's mode and return path: RFC 8029 section 4.5, RFC 7110, RFC 7737 and RFC 6426.
 */
#ifndef LSPING_RETURN_H
#define LSPING_RETURN_H

#include "lib/responder/lsping_respond_ctx.h"

/*
 * For a request that decoded. Addresses ctx->packet, and puts the mode that was chosen and
 * the Reply Path and reverse FEC TLVs in the reply. Drops the request if there is no return path.
 * Returns false for a reply mode that we do not know, which makes the request malformed.
 */
bool lsping_return_choose(struct lsping_respond_ctx *ctx);

#endif /* LSPING_RETURN_H */

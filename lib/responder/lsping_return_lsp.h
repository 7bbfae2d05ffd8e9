// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Replies that travel on an LSP or a control channel.
 *
 * Each lsping_return_on_ function returns false and changes nothing if its path is not available.
 * Otherwise it addresses ctx->packet, sets the reply's mode, and lists the path's FECs in a
 * Reply Path TLV where one is called for. That TLV's code is left to the caller.
 */
#ifndef LSPING_RETURN_LSP_H
#define LSPING_RETURN_LSP_H

#include "lib/responder/lsping_respond_ctx.h"

/*
 * On the reverse of the LSP under test, or else of the one whose label the request came with: as
 * mode 5, or as mode 4 in its associated channel.
 */
bool lsping_return_on_reverse(struct lsping_respond_ctx *ctx, enum lsping_reply_mode mode);

bool lsping_return_on_specified(struct lsping_respond_ctx *ctx,
				const struct lsping_fec_stack *fecs);

/* On an LSP to the requester that a routed reply would not take: RFC 7110's A flag. */
bool lsping_return_on_alternative(struct lsping_respond_ctx *ctx);

/*
 * For an encoded, routed reply in mode 3. On an LSP it would need the Router Alert label
 * (RFC 8029 4.5), which Linux drops; so it goes to the route's next hop with no label at all.
 */
void lsping_return_bypass_lsp(struct lsping_respond_ctx *ctx);

/* The FEC of the LSP that runs opposite to the one under test, or NULL. */
const struct lsping_fec *lsping_return_reverse_fec(const struct lsping_respond_ctx *ctx);

#endif /* LSPING_RETURN_LSP_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Acting as a proxy LSR for point-to-point LSPs: RFC 7555 section 3.2.
 */
#ifndef LSPING_PROXY_H
#define LSPING_PROXY_H

#include "lib/responder/lsping_respond_ctx.h"

/*
 * For a proxy request that decoded. Returns the code of a proxy reply, whose TLVs it has added; or
 * code 0, having set the outcome to LSPING_SEND_PROXIED.
 */
struct lsping_rc lsping_proxy_judge(struct lsping_respond_ctx *ctx);

/* Calls send with an echo request for each next hop. */
void lsping_proxy_send(struct lsping_respond_ctx *ctx,
		       void (*send)(const struct lsping_packet *packet));

#endif /* LSPING_PROXY_H */

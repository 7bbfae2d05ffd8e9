// SPDX-License-Identifier: GPL-2.0-or-later
/* Replies that are routed as plain IP. */
#ifndef LSPING_RETURN_IP_H
#define LSPING_RETURN_IP_H

#include "lib/responder/lsping_respond_ctx.h"

/* Addresses ctx->packet as a routed reply, in mode 3 if that is `mode` and else in mode 2. */
void lsping_return_by_ip(struct lsping_respond_ctx *ctx, uint8_t mode);

#endif /* LSPING_RETURN_IP_H */

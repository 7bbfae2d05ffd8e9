// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How a request arrived: checked against its mapping, and reported in the reply.
 */
#ifndef LSPING_UPSTREAM_H
#define LSPING_UPSTREAM_H

#include "lib/responder/lsping_respond_ctx.h"

/*
 * Whether the request came by the interface and with the labels that its mapping names
 * (RFC 8029 4.4 steps 4 and 5, RFC 8611 5.2). If the labels match, sets validation.expected.
 */
bool lsping_upstream_verify(struct lsping_respond_ctx *ctx);

/* Adds Interface and Label Stack to the reply, in its detailed form if the G flag asks. */
void lsping_upstream_report(struct lsping_respond_ctx *ctx);

#endif /* LSPING_UPSTREAM_H */

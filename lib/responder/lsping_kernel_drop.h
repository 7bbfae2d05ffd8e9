// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Withholds a good return code where the kernel drops the traffic that the request stands for.
 */
#ifndef LSPING_KERNEL_DROP_H
#define LSPING_KERNEL_DROP_H

#include "lib/responder/lsping_respond_ctx.h"

/* Given the outcome of RFC 8029's procedure, returns the one to send. */
struct lsping_rc lsping_kernel_drop_judge(struct lsping_respond_ctx *ctx,
					  struct lsping_rc verdict);

#endif /* LSPING_KERNEL_DROP_H */

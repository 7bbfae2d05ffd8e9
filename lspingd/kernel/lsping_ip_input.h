// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Asks the kernel what its IP input does with a packet, and remembers the answers.
 */
#ifndef LSPING_IP_INPUT_H
#define LSPING_IP_INPUT_H

#include "lib/db/lsping_settings.h"

extern const struct lsping_kernel_queries lsping_ip_input_queries;

/* A route, rule, link, address or setting has changed, so that any answer may have. */
void lsping_ip_input_invalidate(void);
void lsping_ip_input_fini(void);

#endif /* LSPING_IP_INPUT_H */

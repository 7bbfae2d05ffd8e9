// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Who is answered: the checks that come before a request is even decoded (RFC 8029 section 5).
 */
#ifndef LSPING_GUARD_H
#define LSPING_GUARD_H

#include "lib/responder/lsping_arrival.h"
#include "lspingd/responder/lsping_responder.h"

void lsping_guard_configure(const struct lsping_responder_config *config);

/* Returns false, and counts the reason, if the request is to be dropped. */
bool lsping_guard_admit(const struct lsping_arrival *arrival, int64_t now_ns);

bool lsping_guard_may_proxy_for(const struct ipaddr *source);

void lsping_guard_init(void);
void lsping_guard_fini(void);

#endif /* LSPING_GUARD_H */

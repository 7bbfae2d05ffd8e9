// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What every part of the daemon shares. All of it is set before any lsping_*_init() runs.
 */
#ifndef LSPING_MAIN_H
#define LSPING_MAIN_H

#include "lib/lsping_compat.h"

#include "lib/memory.h"
#include "lib/monotime.h"
#include "lib/privs.h"

DECLARE_MGROUP(LSPINGD);

extern struct event_loop *lsping_loop;

/* CAP_NET_RAW for packet sockets; CAP_NET_ADMIN to resolve neighbours and size socket buffers. */
extern struct zebra_privs_t lsping_privs;

/* Sources write it; the responder, the initiator and the audit only read it. */
extern struct lsping_db *lsping_db;

/* The event loop's clock, which never steps. */
static inline int64_t lsping_now_us(void)
{
	struct timeval now;

	monotime(&now);
	return (int64_t)now.tv_sec * 1000000 + now.tv_usec;
}

#endif /* LSPING_MAIN_H */

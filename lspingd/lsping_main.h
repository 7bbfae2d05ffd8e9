// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What every part of the daemon shares. All of it is set before any lsping_*_init() runs.
 */
#ifndef LSPING_MAIN_H
#define LSPING_MAIN_H

#include "lib/lsping_compat.h"

#include "lib/memory.h"
#include "lib/privs.h"

DECLARE_MGROUP(LSPINGD);

extern struct event_loop *lsping_loop;

/* CAP_NET_RAW for packet sockets; CAP_NET_ADMIN to resolve neighbours and size socket buffers. */
extern struct zebra_privs_t lsping_privs;

/* Sources write it; the responder, the initiator and the audit only read it. */
extern struct lsping_db *lsping_db;

#endif /* LSPING_MAIN_H */

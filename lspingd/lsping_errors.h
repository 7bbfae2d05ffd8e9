// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Codes for flog_err() and flog_warn(). `show error CODE` prints the remedy.
 */
#ifndef LSPING_ERRORS_H
#define LSPING_ERRORS_H

#include "lib/ferr.h"
#include "lib/log.h"

/* Well clear of the ranges that FRR hands to its own daemons. */
#define LSPING_FERR_START 0x35030001

enum lsping_log_refs {
	EC_LSPING_SOCKET = LSPING_FERR_START,
	EC_LSPING_NETLINK,
	EC_LSPING_MODULE_MISSING,
	EC_LSPING_FEED,
	EC_LSPING_BINDING_REFUSED,
	EC_LSPING_SOURCE,
	EC_LSPING_MONITOR_DOWN,
};

void lsping_errors_init(void);

#endif /* LSPING_ERRORS_H */

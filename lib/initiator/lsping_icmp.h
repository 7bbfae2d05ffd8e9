// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What an ICMP error that came in place of a reply says (RFC 792, RFC 4443).
 */
#ifndef LSPING_ICMP_H
#define LSPING_ICMP_H

#include "lib/initiator/lsping_result.h"

/* These two are false for a probe whose outcome is not LSPING_PROBE_ICMP. */
bool lsping_probe_too_big(const struct lsping_probe *probe);
bool lsping_probe_time_exceeded(const struct lsping_probe *probe);

/* Such as "time exceeded". NULL for an error that a request gives no cause for. */
const char *lsping_probe_icmp_name(const struct lsping_probe *probe);

#endif /* LSPING_ICMP_H */

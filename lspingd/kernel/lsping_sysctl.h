// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the kernel tells only in /proc and /sys.
 */
#ifndef LSPING_SYSCTL_H
#define LSPING_SYSCTL_H

#include "lib/db/lsping_link.h"

/* Returns whether the kernel has MPLS routing at all. */
bool lsping_sysctl_read_mpls(struct lsping_mpls_settings *settings);

/* Whether net.ipv6.conf.IFNAME.SETTING exists, and is not 0. */
bool lsping_sysctl_ipv6_is_on(const char *ifname, const char *setting);

#endif /* LSPING_SYSCTL_H */

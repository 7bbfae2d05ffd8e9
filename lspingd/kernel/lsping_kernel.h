// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The kernel source: keeps the database's copy of the kernel's tables current, over rtnetlink.
 * Whenever that copy may be wrong, the source is LSPING_SOURCE_LOADING.
 */
#ifndef LSPING_KERNEL_H
#define LSPING_KERNEL_H

#include <libmnl/libmnl.h>

#include "lib/mpls.h"

#include "lib/base/lsping_counter.h"

enum lsping_kernel_counter {
	LSPING_KERNEL_MESSAGES,
	LSPING_KERNEL_LOADS,
	LSPING_KERNEL_OVERRUNS,
	LSPING_KERNEL_COUNTER_COUNT,
};

extern const struct lsping_counter_info lsping_kernel_counter_info[LSPING_KERNEL_COUNTER_COUNT];
extern uint64_t lsping_kernel_counters[LSPING_KERNEL_COUNTER_COUNT];

/*
 * changed() is called with implicit null when an address or a link changes, since that may change
 * which FECs this router is the egress of.
 */
void lsping_kernel_init(void (*changed)(mpls_label_t label));
void lsping_kernel_fini(void);

/* Reads net.mpls.* now, as a slow timer also does: the kernel announces no change to them. */
void lsping_kernel_read_settings(void);
/* The same unless they have only just been read, as when thousands of runs start together. */
void lsping_kernel_refresh_settings(void);

/* Sends a request that needs CAP_NET_ADMIN, and does not wait for the outcome. */
void lsping_kernel_request(const struct nlmsghdr *request);

#endif /* LSPING_KERNEL_H */

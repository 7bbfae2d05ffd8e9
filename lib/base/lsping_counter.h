// SPDX-License-Identifier: GPL-2.0-or-later
/* How a module describes its counters to the northbound and the CLI. */
#ifndef LSPING_COUNTER_H
#define LSPING_COUNTER_H

struct lsping_counter_info {
	const char *name; /* of the YANG leaf: "requests-received" */
	const char *description;
};

#endif

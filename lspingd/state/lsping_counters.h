// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The counters of every part of the daemon, in one place.
 */
#ifndef LSPING_COUNTERS_H
#define LSPING_COUNTERS_H

#include "lib/json.h"

#include "lib/base/lsping_counter.h"

struct lsping_counter_group {
	const char *name; /* its container in the model */
	const char *title;
	const struct lsping_counter_info *info;
	uint64_t *values;
	size_t count;
};

/* Ends with a group that has no name. */
extern const struct lsping_counter_group lsping_counter_groups[];

/* The model's "statistics", under the rules of lsping_json.h. */
struct json_object *lsping_counters_json(void);

void lsping_counters_clear(void);

#endif /* LSPING_COUNTERS_H */

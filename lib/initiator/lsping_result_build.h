// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Building a result, and the memory that it owns. Private to lib/initiator.
 */
#ifndef LSPING_RESULT_BUILD_H
#define LSPING_RESULT_BUILD_H

#include "lib/memory.h"

#include "lib/initiator/lsping_result.h"

DECLARE_MTYPE(LSPING_RUN);

/* A run whose result has grown to this explores no further. */
#define LSPING_RESULT_BYTES_MAX (24U << 20)

/* Zeroed memory that stays where it is until the result is freed. */
void *lsping_result_alloc(struct lsping_result *result, size_t size);
void *lsping_result_copy(struct lsping_result *result, const void *data, size_t size);

/* Makes room for element number `count` in an array that only ever grows by this function. */
void *lsping_result_grow(void *array, size_t count, size_t element_size);

void lsping_result_add_hop(struct lsping_result *result, struct lsping_hop *hop);
void lsping_result_add_path(struct lsping_result *result, struct lsping_path *path);

/* Forgets a trace's hops and paths. Their memory stays. */
void lsping_result_clear_trace(struct lsping_result *result);

/* Sorts a trace's paths, and makes the run's verdict from theirs. */
void lsping_result_judge_paths(struct lsping_result *result);

/* A verdict that holds only the reason and its status. */
struct lsping_verdict lsping_verdict_of(enum lsping_reason reason);

/* Of several verdicts, the run's is the first for which this is highest. */
int lsping_verdict_severity(const struct lsping_verdict *verdict);

void lsping_result_free(struct lsping_result *result);

#endif /* LSPING_RESULT_BUILD_H */

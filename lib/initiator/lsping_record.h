// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Writing a result, and its memory. Only the state machines use this.
 */
#ifndef LSPING_RECORD_H
#define LSPING_RECORD_H

#include "lib/memory.h"

#include "lib/initiator/lsping_result.h"

DECLARE_MTYPE(LSPING_RUN);

/* A run whose result has grown to this explores no further. */
#define LSPING_RECORD_BYTES_MAX (24U << 20)

/* Zeroed memory that stays where it is until the result is freed. */
void *lsping_record_alloc(struct lsping_result *result, size_t size);
void *lsping_record_copy(struct lsping_result *result, const void *data, size_t size);

/* Makes room for element number `count` in an array that only ever grows by this function. */
void *lsping_record_grow(void *array, size_t count, size_t element_size);

void lsping_record_hop(struct lsping_result *result, struct lsping_hop *hop);
void lsping_record_path(struct lsping_result *result, struct lsping_path *path);

/* Sorts a trace's paths, and makes the run's verdict from theirs. */
void lsping_record_judge_paths(struct lsping_result *result);

/* A verdict that holds only the reason and its status. */
struct lsping_verdict lsping_verdict_of(enum lsping_reason reason);

void lsping_record_free(struct lsping_result *result);

#endif /* LSPING_RECORD_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/* Why a function failed, in words for the operator. */
#ifndef LSPING_FAILURE_H
#define LSPING_FAILURE_H

#include <stdbool.h>

#include "lib/printfrr.h"

/* One line, with no newline or full stop. */
struct lsping_failure {
	char text[384];
};

/* Fills in `why`, unless it is NULL, and returns false. Takes printfrr formats. */
bool lsping_fail(struct lsping_failure *why, const char *format, ...) PRINTFRR(2, 3);

#endif /* LSPING_FAILURE_H */

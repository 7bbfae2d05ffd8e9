// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads all that a fuzzed writer has put into a label database. */
#ifndef LSPING_FUZZ_DB_H
#define LSPING_FUZZ_DB_H

#include "tests/unit/db/lsping_db_builder.h"

/* A router with two links and a few labels for bindings to land on. */
struct lsping_db *fuzz_db_new(void);

/* Checks every binding, and returns a number that changes with them. */
uint32_t fuzz_db_digest(const struct lsping_db *db);

/* Resolves every binding's label, and audits. */
void fuzz_db_use(const struct lsping_db *db);

#endif

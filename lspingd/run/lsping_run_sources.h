// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which polled daemons a run depends on, as sets for lsping_source_refresh().
 */
#ifndef LSPING_RUN_SOURCES_H
#define LSPING_RUN_SOURCES_H

#include "lib/initiator/lsping_request.h"

/* The signallers needed to validate the request's replies, if those may come back on an LSP. */
unsigned int lsping_run_return_signallers(const struct lsping_request *request);

/* After a refresh has failed: the daemon of the set that has gone longest without being read. */
const char *lsping_run_slowest_daemon(unsigned int signallers);

#endif /* LSPING_RUN_SOURCES_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which polled daemons a run depends on, as sets for lsping_source_refresh().
 */
#ifndef LSPING_RUN_SOURCES_H
#define LSPING_RUN_SOURCES_H

#include "lib/initiator/lsping_request.h"

/* The signallers needed to validate the request's replies, if those may come back on an LSP. */
unsigned int lsping_run_return_signallers(const struct lsping_request *request);

#endif /* LSPING_RUN_SOURCES_H */

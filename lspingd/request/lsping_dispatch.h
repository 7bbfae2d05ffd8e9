// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Starts what a command or an RPC asks for.
 */
#ifndef LSPING_DISPATCH_H
#define LSPING_DISPATCH_H

#include "lspingd/request/lsping_options.h"
#include "lspingd/run/lsping_run.h"
#include "lspingd/watch/lsping_survey_history.h"

/* Both return NULL, with the reason, if nothing was started. The watcher may be NULL. */
struct lsping_run *lsping_dispatch_run(const struct lsping_options *options,
				       enum lsping_run_type type,
				       const struct lsping_run_watcher *watcher,
				       struct lsping_failure *why);
const struct lsping_kept_survey *
lsping_dispatch_survey(const struct lsping_survey_options *options,
		       const struct lsping_survey_watcher *watcher, struct lsping_failure *why);

/* Sets "kind", "timeout" or "rate" from text. Start with the options zeroed. */
bool lsping_survey_option_set(struct lsping_survey_options *options, const char *name,
			      const char *text, struct lsping_failure *why);

/* Both refuse an ID that is unknown or over. */
bool lsping_cancel_run(uint32_t id, struct lsping_failure *why);
bool lsping_cancel_survey(uint32_t id, struct lsping_failure *why);

#endif /* LSPING_DISPATCH_H */

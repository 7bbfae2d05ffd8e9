// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Starts what a command or an RPC asks for, and keeps surveys as lspingd/run keeps runs.
 */
#ifndef LSPING_DISPATCH_H
#define LSPING_DISPATCH_H

#include "lib/typesafe.h"

#include "lspingd/nb/lsping_options.h"
#include "lspingd/run/lsping_run.h"
#include "lspingd/watch/lsping_survey.h"

/* Past this, starting a survey forgets the oldest that is over. */
#define LSPING_HISTORY_SURVEYS 10

PREDECL_DLIST(lsping_kept_surveys);

struct lsping_kept_survey {
	uint32_t id; /* from 1, rising */
	time_t started;
	struct lsping_survey *survey;
	struct lsping_kept_surveys_item item;
};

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

/* lsping_kept_survey_next(NULL) is the oldest. */
const struct lsping_kept_survey *lsping_kept_survey_find(uint32_t id);
const struct lsping_kept_survey *lsping_kept_survey_next(const struct lsping_kept_survey *kept);

/* Frees the surveys, and calls nobody. */
void lsping_dispatch_fini(void);

#endif /* LSPING_DISPATCH_H */

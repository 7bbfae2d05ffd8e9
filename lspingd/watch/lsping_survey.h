// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A survey is one `ping mpls all`. It pings every LSP that starts here on every first hop, and
 * traces the failures.
 */
#ifndef LSPING_SURVEY_H
#define LSPING_SURVEY_H

#include "lib/initiator/lsping_survey_result.h"

/* Surveys running at once. */
#define LSPING_SURVEYS_MAX 4

/* Half of what a responder allows one source by default, shared by all surveys and monitors. */
#define LSPING_SHARED_RATE     500
#define LSPING_SURVEY_RATE_MAX 1000000 /* as fast as replies come */

struct lsping_survey;

struct lsping_survey_options {
	uint32_t kinds;	     /* LSPING_FEC_BIT()s; see lsping_target_group_kinds() */
	uint32_t timeout_ms; /* 0 for the default */
	uint32_t rate;	     /* requests a second; 0 for a share of LSPING_SHARED_RATE */
};

/* As for a run: called from the event loop, either may be NULL, and finished may free. */
struct lsping_survey_watcher {
	void (*progress)(void *arg, const struct lsping_survey_result *result);
	void (*finished)(void *arg, struct lsping_survey *survey);
	void *arg;
};

/* Returns NULL, with the reason, past the limit. The caller owns the survey until it frees it. */
struct lsping_survey *lsping_survey_start(const struct lsping_survey_options *options,
					  const struct lsping_survey_watcher *watcher,
					  struct lsping_failure *why);

/* Ends it with what it has so far, calling its watcher before returning. False if it is over. */
bool lsping_survey_cancel(struct lsping_survey *survey);

/* Cancels without a callback. */
void lsping_survey_free(struct lsping_survey *survey);

const struct lsping_survey_result *lsping_survey_result(const struct lsping_survey *survey);

#endif /* LSPING_SURVEY_H */

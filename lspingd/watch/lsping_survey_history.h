// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The surveys that are running or recent, for `show mpls oam surveys` and the YANG state.
 */
#ifndef LSPING_SURVEY_HISTORY_H
#define LSPING_SURVEY_HISTORY_H

#include "lib/typesafe.h"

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

/* Gives a survey that has just started its ID. The history owns it from then on. */
const struct lsping_kept_survey *lsping_survey_history_add(struct lsping_survey *survey);

/* lsping_survey_history_next(NULL) is the oldest. */
const struct lsping_kept_survey *lsping_survey_history_find(uint32_t id);
const struct lsping_kept_survey *lsping_survey_history_next(const struct lsping_kept_survey *kept);

/* Frees the surveys, without calling their watchers. */
void lsping_survey_history_fini(void);

#endif /* LSPING_SURVEY_HISTORY_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Numbers surveys, and keeps the most recent.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include "lspingd/lsping_main.h"
#include "lspingd/run/lsping_run.h"
#include "lspingd/watch/lsping_survey_history.h"

DEFINE_MTYPE_STATIC(LSPINGD, KEPT_SURVEY, "Kept survey");

DECLARE_DLIST(lsping_kept_surveys, struct lsping_kept_survey, item);

static struct lsping_kept_surveys_head surveys = INIT_DLIST(surveys);
static uint32_t last_survey_id;

static void forget_survey(struct lsping_kept_survey *kept)
{
	lsping_kept_surveys_del(&surveys, kept);
	lsping_survey_free(kept->survey);
	XFREE(MTYPE_KEPT_SURVEY, kept);
}

static void trim_history(void)
{
	struct lsping_kept_survey *kept;

	frr_each_safe (lsping_kept_surveys, &surveys, kept) {
		if (lsping_kept_surveys_count(&surveys) <= LSPING_HISTORY_SURVEYS ||
		    lsping_survey_result(kept->survey)->state == LSPING_STATE_RUNNING)
			continue;
		forget_survey(kept);
		lsping_run_counters[LSPING_RUN_COUNT_FORGOTTEN]++;
	}
}

const struct lsping_kept_survey *lsping_survey_history_add(struct lsping_survey *survey)
{
	struct lsping_kept_survey *kept = XCALLOC(MTYPE_KEPT_SURVEY, sizeof(*kept));

	kept->id = ++last_survey_id;
	kept->started = time(NULL);
	kept->survey = survey;
	lsping_kept_surveys_add_tail(&surveys, kept);
	trim_history();
	return kept;
}

const struct lsping_kept_survey *lsping_survey_history_find(uint32_t id)
{
	struct lsping_kept_survey *kept;

	frr_each (lsping_kept_surveys, &surveys, kept)
		if (kept->id == id)
			return kept;
	return NULL;
}

const struct lsping_kept_survey *lsping_survey_history_next(const struct lsping_kept_survey *kept)
{
	return kept ? lsping_kept_surveys_const_next(&surveys, kept)
		    : lsping_kept_surveys_const_first(&surveys);
}

void lsping_survey_history_fini(void)
{
	struct lsping_kept_survey *kept;

	frr_each_safe (lsping_kept_surveys, &surveys, kept)
		forget_survey(kept);
}

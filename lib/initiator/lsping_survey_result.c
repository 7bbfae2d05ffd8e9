// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Collects a survey's failures, and orders them by where they break.
 */
#include <zebra.h>

#include "lib/base/lsping_memory.h"
#include "lib/initiator/lsping_survey_result.h"

DEFINE_MTYPE_STATIC(LSPING, SURVEY_FAILURE, "Failure in a survey");

const struct ipaddr *lsping_fault_location_address(const struct lsping_fault_location *location)
{
	if (!IS_IPADDR_NONE(&location->router))
		return &location->router;
	return IS_IPADDR_NONE(&location->link) ? &location->sender : &location->link;
}

void lsping_survey_result_add(struct lsping_survey_result *survey,
			      const struct lsping_failed_lsp *failure)
{
	size_t count = survey->failure_count++;

	/* The array doubles whenever it holds a power of two. */
	if (!(count & (count - 1)))
		survey->failures = XREALLOC(MTYPE_SURVEY_FAILURE, survey->failures,
					    (count ? 2 * count : 1) * sizeof(*failure));
	survey->failures[count] = *failure;
	survey->failures[count].diagnosis = XSTRDUP(MTYPE_SURVEY_FAILURE, failure->diagnosis);
}

static int failure_cmp(const void *left, const void *right)
{
	const struct lsping_failed_lsp *a = left, *b = right;
	int order = numcmp(b->status, a->status);

	if (!order)
		order = ipaddr_cmp(lsping_fault_location_address(&a->location),
				   lsping_fault_location_address(&b->location));
	if (!order)
		order = lsping_target_cmp(&a->target, &b->target);
	return order ? order : ipaddr_cmp(&a->nexthop, &b->nexthop);
}

void lsping_survey_result_end(struct lsping_survey_result *survey, enum lsping_run_state state)
{
	survey->state = state;
	survey->success =
		state == LSPING_STATE_FINISHED && survey->total && survey->good == survey->total;
	if (survey->failure_count)
		qsort(survey->failures, survey->failure_count, sizeof(*survey->failures),
		      failure_cmp);
}

void lsping_survey_result_fini(struct lsping_survey_result *survey)
{
	for (uint32_t i = 0; i < survey->failure_count; i++)
		XFREE(MTYPE_SURVEY_FAILURE, survey->failures[i].diagnosis);
	XFREE(MTYPE_SURVEY_FAILURE, survey->failures);
	survey->failure_count = 0;
}

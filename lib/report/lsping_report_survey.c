// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The text of `ping mpls all`.
 */
#include <zebra.h>

#include "lib/report/lsping_report_private.h"

static uint32_t tested(const struct lsping_survey_result *survey)
{
	return survey->good + survey->broken + survey->unexplored;
}

void lsping_report_survey_progress(const struct lsping_sink *sink,
				   const struct lsping_survey_result *survey)
{
	if (!survey->sent && !tested(survey))
		lsping_sink_printf(sink, "Pinging %s on every first hop",
				   lsping_phrase_count(survey->total, "LSP").text);
	else
		lsping_sink_printf(sink, "  %u of %u tested, %u broken", tested(survey),
				   survey->total, survey->broken);
}

const char *lsping_diagnose_survey(const struct lsping_survey_result *survey, char *buf,
				   size_t size)
{
	struct fbuf text = lsping_text_begin(buf, size);

	if (survey->state == LSPING_STATE_REFUSED) {
		bputs(&text, survey->start_failure.text);
		return lsping_text_end(&text);
	}

	bprintfrr(&text, "%s: %u good, %u broken", lsping_phrase_count(survey->total, "LSP").text,
		  survey->good, survey->broken);
	if (survey->unexplored)
		bprintfrr(&text, ", %u with no verdict", survey->unexplored);
	if (tested(survey) < survey->total)
		bprintfrr(&text, ", %u not tested", survey->total - tested(survey));
	bputch(&text, '.');
	if (survey->reply_lost)
		bprintfrr(&text, " The return path is broken for %u of the good.",
			  survey->reply_lost);
	return lsping_text_end(&text);
}

static bool same_group(const struct lsping_failed_lsp *a, const struct lsping_failed_lsp *b)
{
	return a->status == b->status && !ipaddr_cmp(lsping_fault_location_address(&a->location),
						     lsping_fault_location_address(&b->location));
}

static void report_heading(const struct lsping_sink *sink, const struct lsping_failed_lsp *first)
{
	const struct lsping_fault_location *location = &first->location;

	if (first->status != LSPING_STATUS_BROKEN)
		lsping_sink_printf(sink, "No verdict:");
	else if (!IS_IPADDR_NONE(&location->router))
		lsping_sink_printf(sink, "Broken at %pIA:", &location->router);
	else if (!IS_IPADDR_NONE(&location->link))
		lsping_sink_printf(sink, "Broken on the link from %s to %pIA:",
				   lsping_phrase_address(&location->sender, "?").text,
				   &location->link);
	else
		lsping_sink_printf(sink, "Broken at an unknown hop:");
}

static void report_failure(const struct lsping_sink *sink, const struct lsping_failed_lsp *failure)
{
	char target[LSPING_TARGET_TEXT_SIZE];

	lsping_target_text(&failure->target, target, sizeof(target));
	if (IS_IPADDR_NONE(&failure->nexthop))
		lsping_sink_printf(sink, "  %s", target);
	else
		lsping_sink_printf(sink, "  %s via %pIA on %s", target, &failure->nexthop,
				   failure->interface);
	lsping_sink_printf(sink, "      %s", failure->diagnosis);
}

void lsping_report_survey(const struct lsping_sink *sink,
			  const struct lsping_survey_result *survey)
{
	char diagnosis[LSPING_DIAGNOSIS_SIZE];

	for (uint32_t i = 0; i < survey->failure_count; i++) {
		const struct lsping_failed_lsp *failure = &survey->failures[i];

		if (!i || !same_group(failure - 1, failure))
			report_heading(sink, failure);
		report_failure(sink, failure);
	}
	if (survey->bypassed)
		lsping_sink_printf(
			sink,
			"Traffic does not take %u of the good LSPs; a ping of each says why.",
			survey->bypassed);
	lsping_sink_printf(sink, "%s%s", survey->state == LSPING_STATE_REFUSED ? "% " : "",
			   lsping_diagnose_survey(survey, diagnosis, sizeof(diagnosis)));
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The text of a run: which lines appear when.
 */
#include <zebra.h>

#include "lib/report/lsping_report_private.h"

static void report_begin(const struct lsping_sink *sink, const struct lsping_result *result)
{
	if (lsping_request_is_widened(&result->request))
		lsping_sink_printf(sink, "The longest match for %pIA is %pFX.",
				   &result->request.address, &result->request.target.prefix);
	if (lsping_result_is_trace(result))
		lsping_report_trace_begin(sink, result);
	else
		lsping_report_ping_begin(sink, result);
}

static void report_extra_reply(const struct lsping_sink *sink,
			       const struct lsping_progress *progress, const char *remark)
{
	const struct lsping_probe *probe = progress->probe;

	if (lsping_result_is_trace(progress->result))
		lsping_sink_printf(sink, "    %s reply to request %u from %s: %s", remark,
				   probe->sequence, lsping_phrase_address(&probe->from, "*").text,
				   lsping_phrase_outcome(probe).text);
	else
		lsping_report_ping_probe(sink, progress->result, probe, remark);
}

void lsping_report_progress(const struct lsping_sink *sink, const struct lsping_progress *progress)
{
	const struct lsping_result *result = progress->result;
	/* The hops of many paths arrive mixed, so there a path is printed when it ends. */
	bool by_path = result->request.type == LSPING_RUN_MULTIPATH;

	switch (progress->kind) {
	case LSPING_PROGRESS_BEGAN:
		report_begin(sink, result);
		if (result->request.type == LSPING_RUN_TRACE && result->ingress)
			lsping_report_step(
				sink, result,
				&(struct lsping_step){ result->ingress, result->ingress->next });
		break;
	case LSPING_PROGRESS_PROBE:
		lsping_report_ping_probe(sink, result, progress->probe, NULL);
		break;
	case LSPING_PROGRESS_HOP:
		if (!by_path && progress->hop->ttl)
			lsping_report_step(
				sink, result,
				&(struct lsping_step){ progress->hop, progress->hop->next });
		break;
	case LSPING_PROGRESS_PATH:
		if (by_path)
			lsping_report_path(sink, result, progress->path);
		break;
	case LSPING_PROGRESS_LATE:
		report_extra_reply(sink, progress, "late");
		break;
	case LSPING_PROGRESS_DUPLICATE:
		report_extra_reply(sink, progress, "duplicate");
		break;
	}
}

static void report_advice(const struct lsping_sink *sink, const struct lsping_result *result)
{
	char line[LSPING_DIAGNOSIS_SIZE];
	struct fbuf advice = lsping_text_begin(line, sizeof(line));

	/* A sweep's diagnosis already says what to do. */
	if (result->success || (result->request.type == LSPING_RUN_SWEEP && result->largest_size))
		return;
	lsping_diagnose_verdict(result, &result->verdict, NULL, &advice);
	if (*lsping_text_end(&advice))
		lsping_sink_printf(sink, "%s", line);
}

void lsping_report_summary(const struct lsping_sink *sink, const struct lsping_result *result)
{
	char diagnosis[LSPING_DIAGNOSIS_SIZE];

	if (result->state == LSPING_STATE_REFUSED) {
		lsping_sink_printf(sink, "%% %s", result->start_failure);
		return;
	}

	if (!lsping_result_is_trace(result))
		lsping_report_ping_totals(sink, result);
	else if (result->request.type == LSPING_RUN_MULTIPATH)
		lsping_sink_printf(sink, "Paths: %u found, %u broken, %u unexplored; %s sent",
				   result->paths_ok, result->paths_broken,
				   result->paths_unexplored,
				   lsping_phrase_count(result->sent, "request").text);
	if (result->rechecks)
		lsping_sink_printf(sink, "Rechecks: %u sent, %u answered", result->rechecks,
				   result->rechecks_answered);
	if (result->bypass)
		lsping_sink_printf(sink, "%s.", result->bypass);
	lsping_sink_printf(sink, "%s", lsping_diagnose(result, diagnosis, sizeof(diagnosis)));
	/* Advice is a guess at what findings state. */
	if (!lsping_result_has_findings(result) && !result->explanations.trace)
		report_advice(sink, result);
	lsping_report_explanations(sink, result);
}

static bool has_begun(const struct lsping_result *result)
{
	return result->state != LSPING_STATE_REFUSED && result->ingress;
}

void lsping_report_head(const struct lsping_sink *sink, const struct lsping_result *result)
{
	if (has_begun(result))
		report_begin(sink, result);
}

void lsping_report_entry(const struct lsping_sink *sink, const struct lsping_result *result,
			 uint32_t index)
{
	if (!has_begun(result))
		return;

	if (!lsping_result_is_trace(result)) {
		lsping_report_ping_probe(sink, result, &result->probes[index], NULL);
	} else if (result->request.type == LSPING_RUN_MULTIPATH) {
		lsping_report_path(sink, result, result->paths[index]);
	} else if (index == 0) {
		for (unsigned int i = 0; i < result->paths[0]->step_count; i++)
			lsping_report_step(sink, result, &result->paths[0]->steps[i]);
	}
}

void lsping_report_result(const struct lsping_sink *sink, const struct lsping_result *result)
{
	lsping_report_head(sink, result);
	for (uint32_t i = 0; i < lsping_result_entries(result); i++)
		lsping_report_entry(sink, result, i);
	lsping_report_summary(sink, result);
}

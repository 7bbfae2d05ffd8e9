// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The diagnosis of a whole run, or of one path of a trace.
 */
#include <zebra.h>

#include "lib/report/lsping_report_private.h"

static void diagnose_good(const struct lsping_result *result, const struct lsping_probe *last,
			  struct fbuf *text)
{
	struct lsping_phrase egress = lsping_phrase_address(&last->from, "the last router");

	if (result->request.target.kind == &lsping_target_nil)
		bprintfrr(text, "The labels lead to %s. A Nil FEC is not validated.", egress.text);
	else if (lsping_fec_is_pseudowire(&result->fec))
		bprintfrr(
			text,
			"The LSP to %s is good, and that router gave this label to %s. This does not prove that frames are forwarded to the attachment circuit.",
			egress.text, lsping_phrase_target(result).text);
	else
		bprintfrr(text, "The LSP is good: %s is the egress of %s.", egress.text,
			  lsping_phrase_target(result).text);
}

static void diagnose_path(const struct lsping_result *result, const struct lsping_path *path,
			  struct fbuf *text)
{
	if (path->verdict.status == LSPING_STATUS_OK)
		diagnose_good(result, &path->steps[path->step_count - 1].hop->probe, text);
	else
		lsping_diagnose_verdict(result, &path->verdict, text, NULL);
}

const char *lsping_diagnose_path(const struct lsping_result *result,
				 const struct lsping_path *path, char *buf, size_t size)
{
	struct fbuf text = lsping_text_begin(buf, size);

	diagnose_path(result, path, &text);
	return lsping_text_end(&text);
}

static const struct lsping_probe *first_good_probe(const struct lsping_result *result)
{
	for (uint32_t i = 0; i < result->probe_count; i++)
		if (result->probes[i].outcome == LSPING_PROBE_REPLY &&
		    result->probes[i].reason == LSPING_REASON_NONE)
			return &result->probes[i];
	return NULL;
}

static void diagnose_ping(const struct lsping_result *result, struct fbuf *text)
{
	const struct lsping_verdict *verdict = &result->verdict;
	const struct lsping_probe *good = first_good_probe(result);
	bool sweep = result->request.type == LSPING_RUN_SWEEP && result->largest_size;

	if (sweep)
		bprintfrr(text, "The largest size that passes is %u bytes. ",
			  result->largest_size);

	if (result->success && good)
		diagnose_good(result, good, text);
	else if (sweep && verdict->reason == LSPING_REASON_NO_REPLY && verdict->probe &&
		 verdict->probe->size > result->largest_size)
		bprintfrr(
			text,
			"Larger requests are lost, as on a link with a small MTU: \"traceroute mpls ... size %u\" finds it.",
			verdict->probe->size);
	else
		lsping_diagnose_verdict(result, verdict, text, NULL);
}

const char *lsping_diagnose(const struct lsping_result *result, char *buf, size_t size)
{
	struct fbuf text = lsping_text_begin(buf, size);

	if (result->state == LSPING_STATE_REFUSED)
		bputs(&text, result->start_failure);
	else if (result->state == LSPING_STATE_RUNNING)
		bputs(&text, "No verdict: the run is not over.");
	else if (!lsping_result_is_trace(result))
		diagnose_ping(result, &text);
	else if (result->path_count > 1)
		lsping_diagnose_paths(result, &text);
	else if (result->path_count)
		diagnose_path(result, result->paths[0], &text);
	else
		lsping_diagnose_verdict(result, &result->verdict, &text, NULL);
	return lsping_text_end(&text);
}

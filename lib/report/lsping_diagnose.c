// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The diagnosis of a whole run, or of one path of a trace.
 */
#include <zebra.h>

#include "lib/report/lsping_report_private.h"

static const struct lsping_probe *last_probe(const struct lsping_path *path)
{
	return &path->steps[path->step_count - 1].hop->probe;
}

static const struct lsping_probe *first_lost_probe(const struct lsping_result *result)
{
	const struct lsping_probe *probe = result->probes;

	while (probe->reason != LSPING_REASON_ONE_LOST)
		probe++;
	return probe;
}

static void diagnose_good(const struct lsping_result *result, const struct lsping_verdict *verdict,
			  const struct lsping_probe *last, struct fbuf *text)
{
	bool reply_lost = verdict->reason == LSPING_REASON_REPLY_LOST;
	struct lsping_phrase egress = lsping_phrase_address(&last->from, "the last router");

	if (result->request.target.kind == &lsping_target_nil)
		bprintfrr(text, "The labels lead to %s. A Nil FEC is not validated.", egress.text);
	else if (lsping_fec_is_pseudowire(&result->fec))
		bprintfrr(
			text,
			"The LSP to %s is good, and that router gave this label to %s. This does not prove that frames are forwarded to the attachment circuit.",
			egress.text, lsping_phrase_target(result).text);
	else
		bprintfrr(text, "The LSP is good%s: %s is the egress of %s.",
			  reply_lost ? ", and the return path is broken" : "", egress.text,
			  lsping_phrase_target(result).text);

	if (reply_lost && (result->request.target.kind == &lsping_target_nil ||
			   lsping_fec_is_pseudowire(&result->fec)))
		bputs(text, " The return path is broken.");
	if (reply_lost)
		lsping_diagnose_lost_replies(result, verdict, text);
	if (verdict->reason == LSPING_REASON_ONE_LOST)
		bprintfrr(text, " Request %u got no reply, and the same request did later.",
			  first_lost_probe(result)->sequence);
}

static void diagnose_path(const struct lsping_result *result, const struct lsping_path *path,
			  struct fbuf *text)
{
	if (path->verdict.status == LSPING_STATUS_OK)
		diagnose_good(result, &path->verdict, last_probe(path), text);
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
	for (uint32_t i = 0; i < result->probe_count; i++) {
		const struct lsping_probe *probe = &result->probes[i];

		/* Those with no reason but another code were sent again, adapted. */
		if (probe->outcome == LSPING_PROBE_REPLY && probe->reason == LSPING_REASON_NONE &&
		    (probe->code == LSPING_RC_EGRESS || probe->at_endpoint))
			return probe;
	}
	if (!result->success)
		return NULL;
	/* Only a recheck was answered. */
	return result->verdict.trace ? last_probe(result->verdict.trace->paths[0])
				     : result->verdict.probe;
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
		diagnose_good(result, verdict, good, text);
	else if (sweep && verdict->reason == LSPING_REASON_NO_REPLY && verdict->probe &&
		 verdict->probe->size > result->largest_size)
		bprintfrr(
			text,
			"Larger requests are lost, as on a link with a small MTU: \"traceroute mpls ... size %u\" finds it.",
			verdict->probe->size);
	else
		lsping_diagnose_verdict(result, verdict, text, NULL);
}

/* A prefix's egress is often the router before the one that has the address. */
static void diagnose_beyond_egress(const struct lsping_result *result, struct fbuf *text)
{
	if (result->success && lsping_request_is_widened(&result->request))
		bprintfrr(
			text,
			" The LSP ends at the egress of %pFX: the way from there to %pIA was not tested.",
			&result->request.target.prefix, &result->request.address);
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
	diagnose_beyond_egress(result, &text);
	if (result->state != LSPING_STATE_RUNNING) {
		lsping_diagnose_fallbacks(result, &text);
		lsping_diagnose_coverage(result, &text);
	}
	return lsping_text_end(&text);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The lines of a trace. Each tunnel is a bracket down the left side, from its Push to its end.
 */
#include <zebra.h>

#include "lib/report/lsping_report_private.h"

/* Wide enough for a hop with one label, so that round trips stand in a column. */
#define BODY_WIDTH 40

struct trace_lines {
	const struct lsping_sink *sink;
	const struct lsping_result *result;
	/* Below 0 between the Pop and the Push of a stitch. */
	int tunnels;
};

static struct lsping_phrase phrase_bars(int tunnels)
{
	struct lsping_phrase phrase;
	struct fbuf text = lsping_text_begin(phrase.text, sizeof(phrase.text));

	for (int i = 0; i < tunnels; i++)
		bputs(&text, "| ");
	lsping_text_end(&text);
	return phrase;
}

static void report_push(struct trace_lines *lines, const struct lsping_fec *fec,
			const struct ipaddr *peer)
{
	lsping_sink_printf(
		lines->sink, "    %s%spush %s%s", phrase_bars(lines->tunnels).text,
		lines->tunnels < 0 ? "" : "+- ", lsping_phrase_fec(fec).text,
		!peer || IS_IPADDR_NONE(peer) ? "" : lsping_phrase(", peer %pIA", peer).text);
	lines->tunnels++;
}

static void report_pop(struct trace_lines *lines, const struct lsping_fec *fec, const char *verb)
{
	lines->tunnels--;
	lsping_sink_printf(lines->sink, "    %s%s%s %s", phrase_bars(lines->tunnels).text,
			   lines->tunnels < 0 ? "" : "+- ", verb, lsping_phrase_fec(fec).text);
}

static void report_changes(struct trace_lines *lines, const struct lsping_step *step)
{
	const struct lsping_hop *hop = step->hop;
	const struct lsping_hop_downstream *downstream = step->downstream;

	if (downstream && downstream->change_count) {
		for (size_t i = 0; i < downstream->change_count; i++) {
			const struct lsping_hop_change *change = &downstream->changes[i];

			if (change->push)
				report_push(lines, &change->fec, &change->peer);
			else
				report_pop(lines, &change->fec, "pop");
		}
	} else if (!hop->ttl) {
		for (size_t i = lsping_hop_tunnels(lines->result, hop); i > 0; i--)
			report_push(lines, &hop->fecs[i - 1], NULL);
	} else {
		for (size_t i = 0; i < hop->tunnels_ended && i < hop->fec_count; i++)
			report_pop(lines, &hop->fecs[i], "end of");
	}
}

static struct lsping_phrase phrase_forwarding(const struct lsping_hop_downstream *downstream)
{
	return lsping_phrase("via %s  MRU %u  labels %s",
			     lsping_phrase_downstream(downstream).text, downstream->mtu,
			     lsping_phrase_stack(downstream).text);
}

/* Under code 14 each downstream has a code of its own. */
static uint8_t step_code(const struct lsping_step *step)
{
	if (step->hop->probe.code == LSPING_RC_SEE_DDMAP && step->downstream)
		return step->downstream->code;
	return step->hop->probe.code;
}

static struct lsping_phrase phrase_body(const struct lsping_step *step)
{
	const struct lsping_hop *hop = step->hop;
	const struct lsping_hop_downstream *downstream = step->downstream;
	uint8_t code = step_code(step);

	if (hop->probe.outcome != LSPING_PROBE_REPLY || (!downstream && !hop->tunnels_ended))
		return hop->ttl ? lsping_phrase_outcome(&hop->probe) : lsping_phrase("%s", "");
	if (hop->tunnels_ended)
		return lsping_phrase("egress of the tunnel");
	if (!hop->ttl || code == LSPING_RC_SWITCHED || code == LSPING_RC_FEC_CHANGE)
		return phrase_forwarding(downstream);
	return lsping_phrase("%s  %s", phrase_forwarding(downstream).text,
			     lsping_phrase_code(code, downstream->subcode).text);
}

static char step_letter(const struct lsping_step *step)
{
	if (!step->hop->ttl)
		return ' ';
	if (step->hop->probe.outcome == LSPING_PROBE_REPLY)
		return lsping_return_code_letter(step_code(step));
	return lsping_probe_letter(&step->hop->probe);
}

static struct lsping_phrase phrase_router(const struct lsping_hop *hop)
{
	if (hop->probe.outcome == LSPING_PROBE_HIDDEN && hop->via)
		return lsping_phrase_address(lsping_hop_downstream_nexthop(hop->via), "*");
	return lsping_phrase_address(&hop->probe.from, "*");
}

static void report_hop(const struct trace_lines *lines, const struct lsping_step *step)
{
	const struct lsping_hop *hop = step->hop;
	const struct lsping_probe *probe = &hop->probe;
	bool timed = hop->ttl &&
		     (probe->outcome == LSPING_PROBE_REPLY || probe->outcome == LSPING_PROBE_ICMP);

	lsping_sink_printf(lines->sink, "%c%s%2u %s%s  %-*s  %s%s%s", step_letter(step),
			   hop->ttl > 99 ? " " : "", hop->ttl, phrase_bars(lines->tunnels).text,
			   phrase_router(hop).text, BODY_WIDTH, phrase_body(step).text,
			   timed ? lsping_phrase_rtt(probe->rtt_us).text : "",
			   lsping_phrase_return_path(lines->result, probe).text,
			   hop->mispredicted ? "  (not the predicted path)" : "");
}

static void report_verbose(const struct trace_lines *lines, const struct lsping_step *step)
{
	const struct lsping_hop *hop = step->hop;

	lsping_report_details(lines->sink, lines->result, &hop->probe);
	if (hop->dsmap)
		lsping_sink_printf(lines->sink, "      asked with a DSMAP");
	if (hop->no_mapping)
		lsping_sink_printf(lines->sink, "      asked with no mapping");
	if (hop->no_lag_info)
		lsping_sink_printf(lines->sink, "      does not describe link bundles (RFC 8611)");
	for (size_t i = 0; i < hop->downstream_count; i++)
		if (&hop->downstreams[i] != step->downstream)
			lsping_sink_printf(lines->sink, "      also %s",
					   phrase_forwarding(&hop->downstreams[i]).text);
}

/* Closes the brackets of tunnels that ended at routers which did not reply. */
static void report_unseen_ends(const struct trace_lines *lines, const struct lsping_hop *hop)
{
	const struct lsping_hop *parent = hop->parent;
	const struct lsping_hop_downstream *via = hop->upstream == parent ? hop->via : NULL;
	int open;

	if (!parent || (via && via->change_count))
		return;
	for (open = (int)lsping_hop_tunnels(lines->result, parent) - parent->tunnels_ended;
	     open > lines->tunnels; open--)
		lsping_sink_printf(lines->sink,
				   "    %s+- end of the tunnel, somewhere before this hop",
				   phrase_bars(open - 1).text);
}

void lsping_report_step(const struct lsping_sink *sink, const struct lsping_result *result,
			const struct lsping_step *step)
{
	struct trace_lines lines = {
		.sink = sink,
		.result = result,
		.tunnels = step->hop->ttl ? (int)lsping_hop_tunnels(result, step->hop) : 0,
	};

	report_unseen_ends(&lines, step->hop);
	report_hop(&lines, step);
	if (result->request.verbose)
		report_verbose(&lines, step);
	report_changes(&lines, step);
}

void lsping_report_trace_begin(const struct lsping_sink *sink, const struct lsping_result *result)
{
	if (!IS_IPADDR_NONE(&result->lost_source))
		lsping_sink_printf(sink,
				   "Replies from %pIA to %pIA are lost, so the source is changed",
				   &result->lost_from, &result->lost_source);
	lsping_sink_printf(sink, "Tracing %s%s from %pIA%s, timeout %s",
			   result->request.type == LSPING_RUN_MULTIPATH ? "every path of " : "",
			   lsping_phrase_target(result).text, &result->source,
			   result->request.non_ip ? " with no IP header" : "",
			   lsping_phrase_seconds(result->request.timeout_ms).text);
}

void lsping_report_path(const struct lsping_sink *sink, const struct lsping_result *result,
			const struct lsping_path *path)
{
	char diagnosis[LSPING_DIAGNOSIS_SIZE];

	if (path->verdict.reason == LSPING_REASON_MEMBER_UNUSED && path->verdict.downstream) {
		if (lsping_path_names_new_idle_member(result, path))
			lsping_sink_printf(
				sink, "Not exercised: %pIA to %s, an idle member of the bundle",
				&path->verdict.hop->probe.from,
				lsping_phrase_downstream(path->verdict.downstream).text);
		return;
	}

	if (IS_IPADDR_NONE(&path->destination))
		lsping_sink_printf(sink, "Path %s", lsping_status_keyword(path->verdict.status));
	else
		lsping_sink_printf(sink, "Path %s, destination %pIA",
				   lsping_status_keyword(path->verdict.status),
				   &path->destination);

	for (unsigned int i = 0; i < path->step_count; i++)
		lsping_report_step(sink, result, &path->steps[i]);
	if (path->verdict.status != LSPING_STATUS_OK)
		lsping_sink_printf(
			sink, "    %s",
			lsping_diagnose_path(result, path, diagnosis, sizeof(diagnosis)));
	lsping_sink_printf(sink, "%s", "");
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The lines of "explain": the routers' findings, or else the command that asks for them.
 */
#include <zebra.h>

#include "lib/report/lsping_report_private.h"

static struct lsping_phrase phrase_router(const struct lsping_explanation *explanation)
{
	if (explanation->local)
		return lsping_phrase("This router");
	if (!IS_IPADDR_NONE(&explanation->router))
		return lsping_phrase("%pIA", &explanation->router);
	return lsping_phrase("Hop %u", explanation->ttl);
}

const char *lsping_describe_finding(const struct lsping_explanation *explanation,
				    unsigned int index, char *buf, size_t size)
{
	return lsping_finding_describe(&explanation->findings[index],
				       phrase_router(explanation).text, buf, size);
}

/* A router that is asked over several links may give the same finding on each. */
static bool said_before(const struct lsping_result *result,
			const struct lsping_explanation *explanation, const char *sentence)
{
	char earlier[LSPING_FINDING_TEXT_SIZE];

	for (const struct lsping_explanation *other = result->explanations.first;
	     other != explanation; other = other->next)
		for (unsigned int i = 0; i < other->finding_count; i++)
			if (strmatch(lsping_describe_finding(other, i, earlier, sizeof(earlier)),
				     sentence))
				return true;
	return false;
}

static void report_findings(const struct lsping_sink *sink, const struct lsping_result *result,
			    const struct lsping_explanation *explanation)
{
	char text[LSPING_FINDING_TEXT_SIZE];

	for (unsigned int i = 0; i < explanation->finding_count; i++) {
		lsping_describe_finding(explanation, i, text, sizeof(text));
		if (said_before(result, explanation, text))
			continue;
		lsping_sink_printf(sink, "%s", text);
		lsping_sink_printf(
			sink, "  %s",
			lsping_finding_remedy(&explanation->findings[i], text, sizeof(text)));
	}
	if (explanation->omitted)
		lsping_sink_printf(sink, "%s has %s that did not fit: see its audit.",
				   phrase_router(explanation).text,
				   lsping_phrase_count(explanation->omitted, "finding").text);
}

static void report_explanation(const struct lsping_sink *sink, const struct lsping_result *result,
			       const struct lsping_explanation *explanation)
{
	static const char *const without_findings[] = {
		[LSPING_EXPLANATION_PENDING] = "had not answered when the run was cancelled",
		[LSPING_EXPLANATION_ANSWERED] = "finds no fault of its own on this LSP",
		[LSPING_EXPLANATION_SILENT] = "did not answer when asked for its findings",
		[LSPING_EXPLANATION_IGNORED] =
			"gives no findings: it does not know \"explain\", has it turned off, or uses another code point",
		[LSPING_EXPLANATION_LOADING] =
			"gives no findings, since it has not read all of its tables",
		[LSPING_EXPLANATION_MALFORMED] = "sent a malformed answer, which was dropped",
	};

	if (explanation->finding_count || explanation->omitted)
		report_findings(sink, result, explanation);
	else
		lsping_sink_printf(sink, "%s %s.", phrase_router(explanation).text,
				   without_findings[explanation->outcome]);
}

bool lsping_result_has_findings(const struct lsping_result *result)
{
	for (const struct lsping_explanation *one = result->explanations.first; one;
	     one = one->next)
		if (one->finding_count)
			return true;
	return false;
}

const char *lsping_diagnose_with_cause(const struct lsping_result *result, char *buf, size_t size)
{
	char sentence[LSPING_FINDING_TEXT_SIZE];

	lsping_diagnose(result, buf, size);
	for (const struct lsping_explanation *one = result->explanations.first; one;
	     one = one->next)
		for (unsigned int i = 0; i < one->finding_count; i++) {
			lsping_describe_finding(one, i, sentence, sizeof(sentence));
			if (strlen(buf) + 1 + strlen(sentence) >= size)
				return buf;
			strlcat(buf, " ", size);
			strlcat(buf, sentence, size);
		}
	return buf;
}

static void put_address_option(struct fbuf *text, const char *name, const struct ipaddr *address)
{
	if (!IS_IPADDR_NONE(address))
		bprintfrr(text, " %s %pIA", name, address);
}

/* The run's command, with just the options that choose its path and its return path. */
static void put_command(struct fbuf *text, const struct lsping_request *request)
{
	char target[LSPING_TARGET_TEXT_SIZE];

	bprintfrr(text, "%s mpls %s%s", lsping_request_is_trace(request) ? "traceroute" : "ping",
		  request->type == LSPING_RUN_MULTIPATH ? "multipath " : "",
		  lsping_target_text(&request->target, target, sizeof(target)));
	put_address_option(text, "source", &request->source);
	put_address_option(text, "destination", &request->destination);
	if (request->target.kind != &lsping_target_nil)
		put_address_option(text, "nexthop", &request->nexthop);
	if (request->interface[0])
		bprintfrr(text, " output interface %s", request->interface);
	if (request->every_first_hop)
		bputs(text, " every-first-hop");
	if (request->force_explicit_null)
		bputs(text, " force-explicit-null");
	if (request->reply.kind == LSPING_REPLY_CHOICE_ROUTER_ALERT)
		bputs(text, " reply mode router-alert");
}

void lsping_report_explanations(const struct lsping_sink *sink, const struct lsping_result *result)
{
	const struct lsping_explanations *all = &result->explanations;
	char line[LSPING_DIAGNOSIS_SIZE];

	if (!result->request.explain && lsping_result_can_be_explained(result)) {
		struct fbuf command = lsping_text_begin(line, sizeof(line));

		put_command(&command, &result->request);
		lsping_sink_printf(sink, "To ask the routers for the cause: %s explain",
				   lsping_text_end(&command));
	}

	if (all->trace && all->trace->success)
		lsping_sink_printf(sink, "A trace along the same path found no failing hop.");
	else if (all->trace)
		lsping_sink_printf(sink, "A trace along the same path says: %s",
				   lsping_diagnose(all->trace, line, sizeof(line)));
	for (const struct lsping_explanation *one = all->first; one; one = one->next)
		report_explanation(sink, result, one);
	if (all->unasked)
		lsping_sink_printf(sink, "Nobody was asked about %s.",
				   lsping_phrase_count(all->unasked, "further failing path").text);
}

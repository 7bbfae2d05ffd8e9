// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Diagnoses missing replies: what the rechecks showed, and what is still unknown.
 */
#include <zebra.h>

#include "lib/report/lsping_report_private.h"

/* The most hops that the diagnosis names as hiding paths. */
#define HIDING_HOPS_NAMED 3

static void say_what_is_missing(const struct lsping_diagnosis *diag)
{
	const struct lsping_result *result = diag->result;

	if (diag->via) {
		lsping_diagnose_sending(diag);
		bputs(diag->text, ", and nothing answers from there on");
	} else if (diag->verdict->hop && diag->verdict->status == LSPING_STATUS_BROKEN) {
		bputs(diag->text, "nothing answers from there on");
	} else if (diag->verdict->hop) {
		bprintfrr(diag->text, "nothing answers from hop %u on", diag->verdict->hop->ttl);
	} else if (result->received) {
		bprintfrr(diag->text, "%u of %u requests got no reply",
			  result->sent - result->received, result->sent);
	} else {
		bputs(diag->text, "no request got a reply");
	}
	if (diag->probe->outcome == LSPING_PROBE_ICMP)
		bprintfrr(diag->text, ", but for an error from %s (%s)", diag->router.text,
			  lsping_phrase_outcome(diag->probe).text);
}

/* The finding of a ping's own trace, as a further sentence. */
static void quote_trace(const struct lsping_diagnosis *diag, const struct lsping_result *trace)
{
	char sentence[LSPING_DIAGNOSIS_SIZE];
	struct fbuf text = lsping_text_begin(sentence, sizeof(sentence));

	lsping_diagnose_finding(trace, &trace->verdict, &text, diag->advice);
	bputs(diag->text, ". A trace finds that");
	if (trace->verdict.status == LSPING_STATUS_BROKEN && trace->verdict.hop->ttl)
		bprintfrr(diag->text, ", at hop %u,", trace->verdict.hop->ttl);
	bprintfrr(diag->text, " %s", lsping_text_end(&text));
}

void lsping_diagnose_lost_request(const struct lsping_diagnosis *diag)
{
	const struct lsping_verdict *verdict = diag->verdict;

	say_what_is_missing(diag);
	if (verdict->trace && verdict->trace->verdict.status == LSPING_STATUS_BROKEN) {
		quote_trace(diag, verdict->trace);
	} else if (verdict->trace && verdict->trace->success) {
		bputs(diag->text, ", though every hop answers a trace");
		bputs(diag->advice,
		      "If the egress runs lspingd, see \"show mpls oam audit\" there.");
	} else if (!verdict->hop) {
		bputs(diag->advice, "\"traceroute mpls\" shows how far the requests get.");
	} else if (!IS_IPADDR_NONE(&verdict->witness)) {
		bprintfrr(
			diag->advice,
			"%pIA answers other requests, so this one is lost on its way there. Check that link%s.",
			&verdict->witness, diag->result->request.size ? " and its MTU" : "");
	}
}

void lsping_diagnose_silent(const struct lsping_diagnosis *diag)
{
	const struct lsping_request *request = &diag->result->request;
	const struct lsping_verdict *verdict = diag->verdict;

	say_what_is_missing(diag);
	if (verdict->ignores_mapping) {
		bputs(diag->text, ", though the same request is answered without this mapping");
		bprintfrr(diag->advice, "Leave out \"%s\".",
			  request->mapping == LSPING_ASK_DSMAP ? "dsmap" : "ddmap");
	} else if (verdict->arrives) {
		bputs(diag->text, ", though the requests do arrive");
		bputs(diag->advice,
		      "That router may be slow, or unable to read its tables: raise \"timeout\", and see \"show mpls oam status\" there.");
	} else if (verdict->trace && verdict->trace->verdict.reason == LSPING_REASON_SILENT) {
		quote_trace(diag, verdict->trace);
	} else if (request->non_ip) {
		bputs(diag->advice,
		      "The reverse LSP may be missing or broken, or the router may need an IP header: try without \"non-ip\".");
	} else if (request->reply.kind >= LSPING_REPLY_CHOICE_CONTROL_CHANNEL ||
		   (request->reply_given && request->order.count)) {
		bputs(diag->advice,
		      "The return path that was asked for may be missing or broken: try \"reply mode udp\".");
	} else if (!IS_IPADDR_NONE(&request->proxy)) {
		bputs(diag->advice, "The proxy may be silent too. Ping from the proxy itself.");
	} else if (!verdict->hop) {
		bputs(diag->advice, "\"traceroute mpls\" shows how far the requests get.");
	} else {
		bputs(diag->text, ", nor could any router beyond be shown to answer at all");
		bprintfrr(
			diag->advice,
			"A dead link looks the same as routers that do not answer LSP ping, or have no route back to %pIA. Check that link, then \"show mpls oam statistics\" at its far end.",
			&diag->result->source);
	}
}

void lsping_diagnose_loss(const struct lsping_diagnosis *diag)
{
	const struct lsping_result *result = diag->result;

	bprintfrr(diag->text,
		  "%u of %u requests got no reply%s, and later ones did, so the LSP is not dead",
		  result->sent - result->received, result->sent, result->late ? " in time" : "");
	if (result->late)
		bputs(diag->advice, "Raise \"timeout\".");
	else
		bputs(diag->advice,
		      "The LSP or the return path loses packets, or a responder limits its rate: compare with \"show mpls oam statistics\" at the egress.");
}

void lsping_diagnose_lost_replies(const struct lsping_result *result,
				  const struct lsping_verdict *verdict, struct fbuf *text)
{
	const struct lsping_result *trace = verdict->trace ? verdict->trace : result;
	const struct lsping_probe *probe =
		verdict->other ? &verdict->other->probe : verdict->probe;

	if (!IS_IPADDR_NONE(&trace->lost_source))
		bprintfrr(text, " Replies from %pIA to %pIA are lost, and those to %pIA arrive.",
			  &trace->lost_from, &trace->lost_source, &trace->source);
	else if (probe->fallback == LSPING_FALLBACK_PORT)
		bprintfrr(text, " Replies from %pIA to %pIA are lost, except to UDP port %d.",
			  &probe->from, &result->source, LSPING_PORT);
	else
		bprintfrr(text,
			  " Replies from %pIA to %pIA are lost, except in reply mode %u (%s).",
			  &probe->from, &result->source, probe->reply_mode,
			  lsping_reply_mode_name(probe->reply_mode));
}

static struct lsping_phrase phrase_hiding_hop(const struct lsping_hop *hop)
{
	if (!IS_IPADDR_NONE(&hop->probe.from))
		return lsping_phrase("hop %u (%pIA)", hop->ttl, &hop->probe.from);
	if (hop->via)
		return lsping_phrase("hop %u (%s)", hop->ttl,
				     lsping_phrase_downstream(hop->via).text);
	return lsping_phrase("hop %u", hop->ttl);
}

static void diagnose_hiding_hop(const struct lsping_hop *hop, struct fbuf *text)
{
	bprintfrr(text, " Not covered: %s %s, and may have ", phrase_hiding_hop(hop).text,
		  hop->probe.outcome == LSPING_PROBE_REPLY ? "names no next hop"
							   : "did not answer");
	if (hop->addresses_tried)
		bprintfrr(text, "more next hops than the %u that %u addresses found.",
			  hop->branches_found, hop->addresses_tried);
	else
		bputs(text, "other next hops.");
}

void lsping_diagnose_coverage(const struct lsping_result *result, struct fbuf *text)
{
	unsigned int named = 0;

	for (uint32_t i = 0; i < result->hop_count && named < HIDING_HOPS_NAMED; i++) {
		if (!result->hops[i]->hides_paths)
			continue;
		diagnose_hiding_hop(result->hops[i], text);
		named++;
	}
	if (result->hiding_hops > named)
		bprintfrr(text, " The same holds for %s.",
			  lsping_phrase_count(result->hiding_hops - named, "more hop").text);
}

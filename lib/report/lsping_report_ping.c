// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The lines of a ping or a size sweep.
 */
#include <zebra.h>

#include "lib/report/lsping_report_private.h"

static struct lsping_phrase phrase_plan(const struct lsping_request *request)
{
	struct lsping_phrase requests = lsping_phrase_count(request->repeat, "request");

	if (request->type == LSPING_RUN_SWEEP)
		return lsping_phrase("sizes %u to %u in steps of %u", request->sweep_min,
				     request->sweep_max, request->sweep_step);
	if (request->size)
		requests = lsping_phrase("%s of %u bytes", requests.text, request->size);
	return request->every_first_hop ? lsping_phrase("%s on each first hop", requests.text)
					: requests;
}

void lsping_report_ping_begin(const struct lsping_sink *sink, const struct lsping_result *result)
{
	const struct lsping_request *request = &result->request;
	const struct lsping_hop_downstream *first = result->ingress ? result->ingress->next : NULL;

	lsping_sink_printf(
		sink, "Pinging %s from %pIA%s%s, %s, timeout %s",
		lsping_phrase_target(result).text, &result->source,
		request->non_ip ? " with no IP header" : "",
		IS_IPADDR_NONE(&request->proxy)
			? ""
			: lsping_phrase(" through the proxy %pIA", &request->proxy).text,
		phrase_plan(request).text, lsping_phrase_seconds(request->timeout_ms).text);
	if (request->verbose && first)
		lsping_sink_printf(sink, "    %svia %s on %s  MRU %u  labels %s",
				   request->non_ip
					   ? ""
					   : lsping_phrase("to %pIA  ", &result->destination).text,
				   lsping_phrase_downstream(first).text, first->interface,
				   first->mtu, lsping_phrase_stack(first).text);
}

void lsping_report_ping_probe(const struct lsping_sink *sink, const struct lsping_result *result,
			      const struct lsping_probe *probe, const char *remark)
{
	char line[LSPING_LINE_SIZE];
	struct fbuf text = lsping_text_begin(line, sizeof(line));

	bprintfrr(&text, "%c %u ", lsping_probe_letter(probe), probe->sequence);
	if (!IS_IPADDR_NONE(&probe->from))
		bprintfrr(&text, "%s  ", lsping_phrase_address(&probe->from, "").text);
	bputs(&text, lsping_phrase_outcome(probe).text);
	if (result->request.type == LSPING_RUN_SWEEP || result->request.verbose)
		bprintfrr(&text, "  %u bytes", probe->size);
	if (probe->outcome == LSPING_PROBE_REPLY || probe->outcome == LSPING_PROBE_ICMP)
		bprintfrr(&text, "  %s", lsping_phrase_rtt(probe->rtt_us).text);
	if (probe->service_ttl > 1 && result->fec.kind == LSPING_FEC_VPN)
		bprintfrr(&text, "  VPN label TTL %u", probe->service_ttl);
	bputs(&text, lsping_phrase_return_path(result, probe).text);
	if (remark)
		bprintfrr(&text, "  (%s)", remark);

	lsping_sink_printf(sink, "%s", lsping_text_end(&text));
	lsping_report_details(sink, result, probe);
}

void lsping_report_ping_totals(const struct lsping_sink *sink, const struct lsping_result *result)
{
	uint32_t judged = result->good + result->failed;
	char line[LSPING_LINE_SIZE];
	struct fbuf text = lsping_text_begin(line, sizeof(line));

	bprintfrr(&text, "%u sent, %u received", result->sent, result->received);
	if (result->probe_count > result->sent)
		bprintfrr(&text, ", %u not sent", result->probe_count - result->sent);
	if (result->late)
		bprintfrr(&text, ", %u late", result->late);
	if (result->duplicates)
		bprintfrr(&text, ", %u duplicate", result->duplicates);
	if (judged && result->verdict.reason != LSPING_REASON_ONE_WAY)
		bprintfrr(&text, ", %u%% success", result->good * 100 / judged);
	if (result->received)
		bprintfrr(&text, ", round trip min/avg/max %.3f/%.3f/%.3f ms",
			  result->rtt_min_us / 1000.0,
			  (double)result->rtt_sum_us / result->received / 1000.0,
			  result->rtt_max_us / 1000.0);
	lsping_sink_printf(sink, "%s", lsping_text_end(&text));
}

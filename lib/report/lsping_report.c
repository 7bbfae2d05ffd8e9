// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The text of a run: which lines appear when, and the parts that pings and traces share.
 */
#include <zebra.h>

#include "lib/log.h"

#include "lib/report/lsping_report_private.h"

struct lsping_words lsping_words_outcome(const struct lsping_probe *probe)
{
	switch (probe->outcome) {
	case LSPING_PROBE_REPLY:
		if (probe->at_endpoint)
			return lsping_words("the policy's endpoint");
		return lsping_words("%s%s", probe->from_proxy ? "proxy: " : "",
				    lsping_words_code(probe->code, probe->subcode).text);
	case LSPING_PROBE_TIMEOUT:
		if (probe->reply_error)
			return lsping_words("reply dropped (%s)",
					    lsping_reply_error_keyword(probe->reply_error));
		return lsping_words("no reply");
	case LSPING_PROBE_ICMP:
		return lsping_words("ICMP error, type %u code %u", probe->icmp_type,
				    probe->icmp_code);
	case LSPING_PROBE_NOT_SENT:
		if (probe->error == EHOSTUNREACH)
			return lsping_words("not sent: the next hop does not answer ARP or ND");
		if (probe->error == EMSGSIZE)
			return lsping_words("not sent: larger than the MTU");
		return lsping_words("not sent: %s", safe_strerror(probe->error));
	case LSPING_PROBE_ONE_WAY:
		return lsping_words("sent, no reply asked for");
	case LSPING_PROBE_HIDDEN:
		return lsping_words("passed over: no TTL expires here after the tunnel");
	case LSPING_PROBE_PENDING:
		break;
	}
	return lsping_words("no reply yet");
}

static const char *check_text(const struct lsping_return_path *return_path)
{
	switch (return_path->check) {
	case LSPING_RETURN_PATH_VALID:
		return ", valid";
	case LSPING_RETURN_PATH_INVALID:
		return ", NOT valid";
	case LSPING_RETURN_PATH_NOT_USED:
		return ", not the path asked for";
	case LSPING_RETURN_PATH_NO_REVERSE:
		return ", no reverse LSP";
	case LSPING_RETURN_PATH_UNCHECKED:
		break;
	}
	return "";
}

struct lsping_words lsping_words_way_back(const struct lsping_result *result,
					  const struct lsping_probe *probe)
{
	const struct lsping_request *request = &result->request;
	const struct lsping_return_path *return_path = probe->return_path;
	bool plain = probe->reply_mode == LSPING_REPLY_UDP && !return_path &&
		     !request->order.count && request->reply.kind == LSPING_REPLY_CHOICE_UDP;

	/* The ingress has an outcome, but no reply mode. */
	if (probe->outcome != LSPING_PROBE_REPLY || !probe->reply_mode ||
	    (plain && !request->verbose))
		return lsping_words("%s", "");
	return lsping_words("  reply mode %u (%s%s%s%s)", probe->reply_mode,
			    lsping_reply_mode_name(probe->reply_mode),
			    return_path && return_path->has_fec ? ": " : "",
			    return_path && return_path->has_fec
				    ? lsping_words_fec(&return_path->fec).text
				    : "",
			    return_path ? check_text(return_path) : "");
}

void lsping_report_details(const struct lsping_sink *sink, const struct lsping_result *result,
			   const struct lsping_probe *probe)
{
	const struct lsping_request_arrival *arrival = probe->arrival;

	if (!result->request.verbose || probe->outcome != LSPING_PROBE_REPLY || !probe->reply_mode)
		return;

	lsping_say(sink, "      return code %u (%s), subcode %u", probe->code,
		   lsping_return_code_name(probe->code), probe->subcode);
	if (!arrival)
		return;
	lsping_say(sink, "      received on %s%s with labels %s",
		   lsping_words_address(&arrival->interface_address,
					lsping_words("ifindex %u", arrival->interface_index).text)
			   .text,
		   arrival->member_index
			   ? lsping_words(", member ifindex %u,", arrival->member_index).text
			   : "",
		   lsping_words_label_list(arrival->labels, arrival->label_count).text);
}

static void report_begin(const struct lsping_sink *sink, const struct lsping_result *result)
{
	if (lsping_result_is_trace(result))
		lsping_report_trace_begin(sink, result);
	else
		lsping_report_ping_begin(sink, result);
}

static void report_stray(const struct lsping_sink *sink, const struct lsping_progress *progress,
			 const char *remark)
{
	const struct lsping_probe *probe = progress->probe;

	if (lsping_result_is_trace(progress->result))
		lsping_say(sink, "    %s reply to request %u from %pIA: %s", remark,
			   probe->sequence, &probe->from, lsping_words_outcome(probe).text);
	else
		lsping_report_probe(sink, progress->result, probe, remark);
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
		lsping_report_probe(sink, result, progress->probe, NULL);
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
		report_stray(sink, progress, "late");
		break;
	case LSPING_PROGRESS_DUPLICATE:
		report_stray(sink, progress, "duplicate");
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
	lsping_explain(result, &result->verdict, NULL, &advice);
	if (*lsping_text_end(&advice))
		lsping_say(sink, "%s", line);
}

void lsping_report_summary(const struct lsping_sink *sink, const struct lsping_result *result)
{
	char diagnosis[LSPING_DIAGNOSIS_SIZE];

	if (result->state == LSPING_STATE_REFUSED) {
		lsping_say(sink, "%% %s", result->start_failure);
		return;
	}

	if (!lsping_result_is_trace(result))
		lsping_report_ping_totals(sink, result);
	else if (result->request.type == LSPING_RUN_MULTIPATH)
		lsping_say(sink, "Paths: %u found, %u broken, %u unexplored; %s sent",
			   result->paths_ok, result->paths_broken, result->paths_unexplored,
			   lsping_words_count(result->sent, "request").text);
	lsping_say(sink, "%s", lsping_diagnose(result, diagnosis, sizeof(diagnosis)));
	report_advice(sink, result);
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
		lsping_report_probe(sink, result, &result->probes[index], NULL);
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

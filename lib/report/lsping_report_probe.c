// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The text for one probe, which pings and traces share.
 */
#include <zebra.h>

#include "lib/log.h"

#include "lib/initiator/lsping_icmp.h"
#include "lib/report/lsping_report_private.h"

static struct lsping_phrase phrase_icmp(const struct lsping_probe *probe)
{
	const char *name = lsping_probe_icmp_name(probe);

	if (!name)
		return lsping_phrase("ICMP error, type %u code %u", probe->icmp_type,
				     probe->icmp_code);
	if (probe->icmp_mtu)
		return lsping_phrase("ICMP %s, MTU %u", name, probe->icmp_mtu);
	if (probe->icmp_code && !lsping_probe_too_big(probe))
		return lsping_phrase("ICMP %s, code %u", name, probe->icmp_code);
	return lsping_phrase("ICMP %s", name);
}

struct lsping_phrase lsping_phrase_outcome(const struct lsping_probe *probe)
{
	switch (probe->outcome) {
	case LSPING_PROBE_REPLY:
		if (probe->at_endpoint)
			return lsping_phrase("the policy's endpoint");
		return lsping_phrase("%s%s", probe->from_proxy ? "proxy: " : "",
				     lsping_phrase_code(probe->code, probe->subcode).text);
	case LSPING_PROBE_TIMEOUT:
		if (probe->reply_error)
			return lsping_phrase("reply dropped (%s)",
					     lsping_reply_error_keyword(probe->reply_error));
		return lsping_phrase("no reply");
	case LSPING_PROBE_ICMP:
		return phrase_icmp(probe);
	case LSPING_PROBE_NOT_SENT:
		if (probe->error == EHOSTUNREACH)
			return lsping_phrase("not sent: the next hop does not answer ARP or ND");
		if (probe->error == EMSGSIZE)
			return lsping_phrase("not sent: larger than the MTU");
		return lsping_phrase("not sent: %s", safe_strerror(probe->error));
	case LSPING_PROBE_ONE_WAY:
		return lsping_phrase("sent, no reply asked for");
	case LSPING_PROBE_HIDDEN:
		return lsping_phrase("passed over: no TTL expires here after the tunnel");
	case LSPING_PROBE_PENDING:
		break;
	}
	return lsping_phrase("no reply yet");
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

struct lsping_phrase lsping_phrase_return_path(const struct lsping_result *result,
					       const struct lsping_probe *probe)
{
	const struct lsping_request *request = &result->request;
	const struct lsping_return_path *return_path = probe->return_path;
	bool plain = probe->reply_mode == LSPING_REPLY_UDP && !return_path && !probe->fallback &&
		     !request->order.count && request->reply.kind == LSPING_REPLY_CHOICE_UDP;

	/* The ingress has an outcome, but no reply mode. */
	if (probe->outcome != LSPING_PROBE_REPLY || !probe->reply_mode ||
	    (plain && !request->verbose))
		return lsping_phrase("%s", "");
	if (probe->fallback == LSPING_FALLBACK_PORT)
		return lsping_phrase("  reply to port %d", LSPING_PORT);
	return lsping_phrase("  reply mode %u (%s%s%s%s)", probe->reply_mode,
			     lsping_reply_mode_name(probe->reply_mode),
			     return_path && return_path->has_fec ? ": " : "",
			     return_path && return_path->has_fec
				     ? lsping_phrase_fec(&return_path->fec).text
				     : "",
			     return_path ? check_text(return_path) : "");
}

void lsping_report_details(const struct lsping_sink *sink, const struct lsping_result *result,
			   const struct lsping_probe *probe)
{
	const struct lsping_request_arrival *arrival = probe->arrival;

	if (!result->request.verbose || probe->outcome != LSPING_PROBE_REPLY || !probe->reply_mode)
		return;

	lsping_sink_printf(sink, "      return code %u (%s), subcode %u", probe->code,
			   lsping_return_code_name(probe->code), probe->subcode);
	if (probe->fec_fallback)
		lsping_sink_printf(sink, "      asked about %s",
				   lsping_phrase_fec(probe->fec_fallback->fecs).text);
	if (!arrival)
		return;
	lsping_sink_printf(
		sink, "      received on %s%s with labels %s",
		lsping_phrase_address(&arrival->interface_address,
				      lsping_phrase("ifindex %u", arrival->interface_index).text)
			.text,
		arrival->member_index
			? lsping_phrase(", member ifindex %u,", arrival->member_index).text
			: "",
		lsping_phrase_label_list(arrival->labels, arrival->label_count).text);
}

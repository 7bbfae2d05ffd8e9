// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a probe's outcome says of the LSP, in a ping and a trace alike.
 */
#include <zebra.h>

#include "lib/initiator/lsping_downstream_read.h"
#include "lib/initiator/lsping_initiator_private.h"

bool lsping_code_is_transit(uint8_t code)
{
	return code == LSPING_RC_SWITCHED || code == LSPING_RC_FEC_CHANGE ||
	       code == LSPING_RC_SEE_DDMAP || code == LSPING_RC_UPSTREAM_UNKNOWN;
}

bool lsping_code_rejects_fec(uint8_t code)
{
	return code == LSPING_RC_NO_MAPPING || code == LSPING_RC_WRONG_LABEL ||
	       code == LSPING_RC_NO_PROTOCOL;
}

bool lsping_probe_rejects_guess(const struct lsping_probe *probe)
{
	return probe->fec_fallback && probe->fec_fallback->guessed &&
	       lsping_code_rejects_fec(probe->code);
}

bool lsping_reply_may_refuse(const struct lsping_msg *reply, uint16_t type)
{
	for (unsigned int i = 0; i < reply->errored.count; i++)
		if (reply->errored.tlv[i].type == type)
			return true;
	return !reply->errored.count;
}

/* Any router is the egress of a Nil FEC, so only its address can show that it is the right one. */
static bool egress_is_unproved(const struct lsping_result *result,
			       const struct lsping_probe *probe)
{
	struct ipaddr endpoint;

	return probe->code == LSPING_RC_EGRESS && probe->fec_fallback &&
	       probe->fec_fallback->step == LSPING_FEC_FALLBACK_NIL &&
	       !(lsping_fec_endpoint(&result->fec, &endpoint) &&
		 lsping_probe_is_from(probe, &endpoint));
}

enum lsping_reason lsping_probe_reason(const struct lsping_initiator *initiator,
				       const struct lsping_probe *probe)
{
	if (probe->outcome == LSPING_PROBE_NOT_SENT) {
		if (probe->first_hop && probe->first_hop->unlabelled)
			return LSPING_REASON_UNLABELLED;
		return probe->error == EMSGSIZE && probe->first_hop ? LSPING_REASON_MTU
								    : LSPING_REASON_NOT_SENT;
	}
	if (probe->from_proxy)
		return LSPING_REASON_PROXY;
	/* RFC 7737 4.1, RFC 7110 5.4. */
	if (probe->code == LSPING_RC_MALFORMED && initiator->return_plan.mode == LSPING_REPLY_PATH)
		return LSPING_REASON_OLD_PEER;
	/* Codes 0 to 2 are about the request itself, and say nothing of the LSP. */
	if (probe->code <= LSPING_RC_TLV_NOT_UNDERSTOOD)
		return LSPING_REASON_NO_VERDICT;
	if (egress_is_unproved(&initiator->result, probe) ||
	    (lsping_probe_rejects_guess(probe) && !probe->at_endpoint))
		return LSPING_REASON_NOT_VALIDATED;
	if (probe->code != LSPING_RC_EGRESS && !probe->at_endpoint)
		return LSPING_REASON_RETURN_CODE;
	return probe->return_path && probe->return_path->check > LSPING_RETURN_PATH_VALID
		       ? LSPING_REASON_RETURN_PATH
		       : LSPING_REASON_NONE;
}

/* Traffic's VPN label has a TTL of its own, and so has each label of a deeper stack. */
bool lsping_probe_expires_like_traffic(const struct lsping_initiator *initiator,
				       const struct lsping_probe *probe)
{
	const struct lsping_first_hops *first_hops = &initiator->first_hops;
	unsigned int service;

	if (!initiator->result.default_ttl)
		return false;
	service = first_hops->entries[0].service_depth;
	for (unsigned int i = 0; i < first_hops->ingress->downstream_count; i++)
		if (lsping_hop_downstream_wire_labels(first_hops->entries[i].downstream) !=
		    service + 1)
			return false;
	return probe->outcome == LSPING_PROBE_REPLY && !probe->from_proxy &&
	       lsping_code_is_transit(probe->code) && (!service || probe->subcode > service);
}

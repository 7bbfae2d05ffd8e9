// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Rewrites the replies of a simulated router.
 */
#include <zebra.h>

#include <netinet/ip_icmp.h>

#include "lib/multipath/lsping_mpset.h"
#include "tests/unit/initiator/sim_peer.h"

#define MASK_BYTES 4

const char *const sim_behaviour_names[SIM_BEHAVIOURS] = {
	[SIM_SUBCODE_0] = "subcode-0",
	[SIM_EGRESS_SUBCODE_1] = "egress-subcode-1",
	[SIM_CODE_0] = "code-0",
	[SIM_INTERFACE_SOURCE] = "interface-source",
	[SIM_NO_INTERFACE_TLV] = "no-interface-tlv",
	[SIM_NO_FEC_CHANGE] = "no-fec-change",
	[SIM_PROTOCOL_0] = "protocol-0",
	[SIM_MASK_32] = "mask-32",
	[SIM_EGRESS_DSMAP] = "egress-dsmap",
	[SIM_OWN_INTERFACE] = "own-interface",
	[SIM_CHECKS_INTERFACE] = "checks-interface",
	[SIM_REFUSES_DDMAP] = "refuses-ddmap",
	[SIM_IGNORES_DDMAP] = "ignores-ddmap",
	[SIM_IGNORES_MAPPINGS] = "ignores-mappings",
	[SIM_LDP_ONLY] = "ldp-only",
	[SIM_LACKS_GENERIC] = "lacks-generic",
	[SIM_NIL_ONLY] = "nil-only",
	[SIM_NO_ERRORED_TLV] = "no-errored-tlv",
	[SIM_TIME_EXCEEDED] = "time-exceeded",
	[SIM_ROUNDS_TIMESTAMP] = "rounds-timestamp",
	[SIM_COPIES_TTL] = "copies-ttl",
};

static bool has(const struct sim_reply *reply, enum sim_behaviour behaviour)
{
	return sim.router[reply->router].behaviours & SIM_BIT(behaviour);
}

static struct ipaddr link_address(int link, int router)
{
	return (struct ipaddr){ .ipa_type = IPADDR_V4,
				.ipaddr_v4.s_addr = htonl(10U << 24 | link << 8 | router) };
}

/* Replies leave by the router's first link. */
static struct ipaddr outgoing_address(int router)
{
	int link = 0;

	while (sim.link[link].ends[0] != router && sim.link[link].ends[1] != router)
		link++;
	return link_address(link, router);
}

static bool is_transit(const struct lsping_msg *msg)
{
	const uint8_t code = msg->header.return_code;

	return code == LSPING_RC_SWITCHED || code == LSPING_RC_FEC_CHANGE ||
	       code == LSPING_RC_SEE_DDMAP;
}

static bool lacks(const struct sim_reply *reply, enum lsping_fec_kind kind)
{
	return (has(reply, SIM_LDP_ONLY) && kind != LSPING_FEC_LDP) ||
	       (has(reply, SIM_NIL_ONLY) && kind != LSPING_FEC_NIL) ||
	       (has(reply, SIM_LACKS_GENERIC) && kind == LSPING_FEC_GENERIC);
}

static void refuse(struct sim_reply *reply, uint16_t type)
{
	struct lsping_msg *msg = reply->msg;

	if (msg->header.return_code != LSPING_RC_TLV_NOT_UNDERSTOOD) {
		const struct lsping_header header = msg->header;

		lsping_msg_init(msg, LSPING_MSG_REPLY);
		msg->header = header;
		msg->header.return_code = LSPING_RC_TLV_NOT_UNDERSTOOD;
		msg->header.return_subcode = 0;
	}
	if (!has(reply, SIM_NO_ERRORED_TLV))
		msg->errored.tlv[msg->errored.count++] =
			(struct lsping_raw_tlv){ .type = type, .value = (const uint8_t *)"" };
}

static void check_request(struct sim_reply *reply)
{
	const struct lsping_msg *request = reply->request;
	const struct lsping_link_id *link = &request->mapping[0].link;
	const bool ddmap = request->mapping_count && !request->dsmap;

	if ((has(reply, SIM_IGNORES_DDMAP) && ddmap) ||
	    (has(reply, SIM_IGNORES_MAPPINGS) && request->mapping_count))
		reply->copies = 0;
	if (has(reply, SIM_CHECKS_INTERFACE) && request->mapping_count &&
	    link->type == LSPING_ADDR_IPV4 &&
	    !lsping_db_has_address(sim_db(reply->router), 0, &link->interface)) {
		reply->msg->header.return_code = LSPING_RC_DOWNSTREAM_MISMATCH;
		reply->msg->mapping_count = 0;
	}
	if (has(reply, SIM_REFUSES_DDMAP) && ddmap)
		refuse(reply, LSPING_TLV_DDMAP);
	for (unsigned int i = 0; i < request->target.count; i++)
		if (lacks(reply, request->target.fec[i].kind)) {
			refuse(reply, LSPING_TLV_TARGET);
			break;
		}
}

static void rewrite_mapping(const struct sim_reply *reply, struct lsping_mapping *mapping)
{
	struct lsping_multipath *multipath = &mapping->multipath;

	if (has(reply, SIM_SUBCODE_0))
		mapping->return_subcode = 0;
	if (has(reply, SIM_NO_FEC_CHANGE)) {
		mapping->change_count = 0;
		if (mapping->return_code == LSPING_RC_FEC_CHANGE)
			mapping->return_code = LSPING_RC_SWITCHED;
	}
	for (unsigned int i = 0; has(reply, SIM_PROTOCOL_0) && i < mapping->labels.count; i++)
		mapping->labels.entry[i].protocol = LSPING_PROTO_UNKNOWN;
	if (has(reply, SIM_MASK_32) && multipath->type == LSPING_MP_ADDRESS_MASK)
		multipath->length = MIN(multipath->length, sizeof(struct in_addr) + MASK_BYTES);
	if (has(reply, SIM_OWN_INTERFACE) && mapping->link.type == LSPING_ADDR_IPV4)
		mapping->link.interface =
			link_address(ntohl(mapping->link.interface.ipaddr_v4.s_addr) >> 8 & 0xff,
				     reply->router);
}

static void rewrite_codes(const struct sim_reply *reply)
{
	struct lsping_header *header = &reply->msg->header;
	const bool egress = header->return_code == LSPING_RC_EGRESS;

	if (has(reply, SIM_NO_FEC_CHANGE) && header->return_code == LSPING_RC_FEC_CHANGE)
		header->return_code = LSPING_RC_SWITCHED;
	if (has(reply, SIM_SUBCODE_0))
		header->return_subcode = 0;
	if (has(reply, SIM_EGRESS_SUBCODE_1) && egress)
		header->return_subcode = 1;
	if (has(reply, SIM_CODE_0) && is_transit(reply->msg))
		header->return_code = header->return_subcode = 0;
}

static void answer_as_deployed(struct sim_reply *reply)
{
	struct lsping_msg *msg = reply->msg;

	if (has(reply, SIM_INTERFACE_SOURCE))
		reply->from = outgoing_address(reply->router);
	if (msg->header.type != LSPING_MSG_REPLY)
		return;
	if (has(reply, SIM_TIME_EXCEEDED) && is_transit(msg)) {
		lsping_initiator_icmp(sim.initiator,
				      &(struct lsping_icmp_error){
					      .quoted = reply->request->header,
					      .from = outgoing_address(reply->router),
					      .type = ICMP_TIME_EXCEEDED,
				      });
		reply->copies = 0;
		return;
	}

	check_request(reply);
	for (unsigned int i = 0; i < msg->mapping_count; i++)
		rewrite_mapping(reply, &msg->mapping[i]);
	rewrite_codes(reply);
	if (has(reply, SIM_NO_INTERFACE_TLV))
		msg->has_incoming = false;
	if (has(reply, SIM_EGRESS_DSMAP) && msg->header.return_code == LSPING_RC_EGRESS) {
		msg->dsmap = true;
		lsping_msg_add_mapping(msg)->link = lsping_link_id_unknown(AF_INET);
	}
	if (has(reply, SIM_ROUNDS_TIMESTAMP))
		msg->header.sent &= ~UINT64_C(0xff);
}

void sim_peer(int router, unsigned int behaviours)
{
	sim.router[router].behaviours = behaviours;
	sim.router[router].uniform = behaviours & SIM_BIT(SIM_COPIES_TTL);
	sim.tamper = answer_as_deployed;
}

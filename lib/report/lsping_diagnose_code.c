// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What each return code says about the network (RFC 8029 section 3.1).
 */
#include <zebra.h>

#include "lib/initiator/lsping_downstream_read.h"
#include "lib/report/lsping_report_private.h"

struct wire_labels {
	size_t count;
	mpls_label_t label[LSPING_MAX_LABELS];
};

/* What the sender says that it puts on the wire. */
static struct wire_labels labels_sent(const struct lsping_hop_downstream *via)
{
	struct wire_labels sent = {};

	for (size_t i = 0; i < via->label_count && sent.count < LSPING_MAX_LABELS; i++)
		if (via->labels[i].label != LSPING_LABEL_IMPLICIT_NULL)
			sent.label[sent.count++] = via->labels[i].label;
	return sent;
}

/*
 * The labels that reached the router, as it or else the sender reports them. False if neither
 * does.
 */
static bool labels_received(const struct lsping_diagnosis *diag, struct wire_labels *received)
{
	const struct lsping_request_arrival *arrival = diag->probe->arrival;

	if (arrival) {
		received->count = MIN(arrival->label_count, array_size(received->label));
		memcpy(received->label, arrival->labels, received->count * sizeof(mpls_label_t));
	} else if (diag->via) {
		*received = labels_sent(diag->via);
	}
	return arrival || diag->via;
}

static struct lsping_phrase phrase_wire(const mpls_label_t *labels, size_t count)
{
	if (!count)
		return lsping_phrase("no label");
	return lsping_phrase("%s %s", count == 1 ? "label" : "labels",
			     lsping_phrase_label_list(labels, count).text);
}

/* Codes 4, 10, 12 and 35 give the depth of a FEC, counted from the bottom. */
static const struct lsping_fec *fec_at_fault(const struct lsping_diagnosis *diag)
{
	const struct lsping_hop *hop = diag->verdict->hop;
	uint8_t depth = diag->verdict->subcode;

	if (!hop && depth > diag->result->base_depth)
		hop = diag->result->ingress;
	if (!hop || !hop->fec_count)
		return &diag->result->fec;
	return &hop->fecs[depth && depth <= hop->fec_count ? hop->fec_count - depth : 0];
}

/* Without a depth, the router may mean any FEC of the stack. */
static struct lsping_phrase phrase_fec_at_fault(const struct lsping_diagnosis *diag)
{
	const struct lsping_hop *hop = diag->verdict->hop;
	const struct lsping_fec *fec = fec_at_fault(diag);

	if (diag->probe->fec_fallback && diag->probe->fec_fallback->not_validated == fec &&
	    diag->probe->fec_fallback->substitute)
		fec = diag->probe->fec_fallback->substitute;
	if (!diag->verdict->subcode && hop && hop->fec_count > diag->result->base_depth)
		return lsping_phrase("%s or a FEC beneath it", lsping_phrase_fec(fec).text);
	return lsping_phrase_fec(fec);
}

static bool names_a_fec(uint8_t code)
{
	return code == LSPING_RC_NO_MAPPING || code == LSPING_RC_WRONG_LABEL ||
	       code == LSPING_RC_NO_PROTOCOL || code == LSPING_RC_WRONG_INTERFACE;
}

/* At depth 0 no label is left, unless the router is one that gives no depth. */
static bool lost_after_last_pop(const struct lsping_verdict *verdict)
{
	return verdict->code == LSPING_RC_NO_MPLS_FORWARDING && !verdict->subcode &&
	       !verdict->downstream;
}

const struct lsping_fec *lsping_tunnel_at_fault(const struct lsping_diagnosis *diag)
{
	const struct lsping_hop *hop = diag->verdict->hop;
	const struct lsping_hop_downstream *via = diag->via;
	size_t depth;

	if (!hop || !hop->ttl || lost_after_last_pop(diag->verdict))
		return NULL;

	depth = hop->fec_count;
	if (names_a_fec(diag->verdict->code)) {
		if (diag->verdict->subcode)
			depth = MIN(depth, diag->verdict->subcode);
	} else if (diag->verdict->subcode && lsping_return_code_has_depth(diag->verdict->code)) {
		size_t labelled = lsping_hop_downstream_fec_depth(via, diag->verdict->subcode);

		depth = MIN(depth, labelled);
	} else if (via) {
		/* A tunnel whose label the previous router popped has already ended. */
		while (depth && depth <= via->label_count &&
		       via->labels[via->label_count - depth].label == LSPING_LABEL_IMPLICIT_NULL)
			depth--;
	}
	return depth > diag->result->base_depth ? &hop->fecs[hop->fec_count - depth] : NULL;
}

void lsping_diagnose_sending(const struct lsping_diagnosis *diag)
{
	struct wire_labels sent = labels_sent(diag->via);

	if (sent.count)
		bprintfrr(diag->text, "%s sends %s", diag->sender.text,
			  phrase_wire(sent.label, sent.count).text);
	else
		bprintfrr(diag->text, "%s sends the packet, %s,", diag->sender.text,
			  diag->via->label_count ? "with implicit null" : "with no label");
	bprintfrr(diag->text, " to %s", lsping_phrase_downstream(diag->via).text);
}

/* Opens a sentence that goes on with a verb: "A sends label 21, and B". */
static void begin_sentence(const struct lsping_diagnosis *diag, const struct wire_labels *received)
{
	if (diag->via)
		bprintfrr(diag->text, "%s sends %s, and ", diag->sender.text,
			  phrase_wire(received->label, received->count).text);
	else if (diag->probe->arrival)
		bprintfrr(diag->text, "the request arrives with %s, and ",
			  phrase_wire(received->label, received->count).text);
	bputs(diag->text, diag->router.text);
}

static struct lsping_phrase arrival_interface(const struct lsping_diagnosis *diag)
{
	const struct lsping_request_arrival *arrival = diag->probe->arrival;

	if (arrival && !IS_IPADDR_NONE(&arrival->interface_address))
		return lsping_phrase("its interface %pIA", &arrival->interface_address);
	if (arrival)
		return lsping_phrase("its interface with index %u", arrival->interface_index);
	if (diag->via && !IS_IPADDR_NONE(&diag->via->interface_address))
		return lsping_phrase("its interface %pIA", &diag->via->interface_address);
	return lsping_phrase("the interface that the request came in on");
}

static void advise_audit(const struct lsping_diagnosis *diag)
{
	if (diag->via)
		bprintfrr(diag->advice, "Check the label tables of %s and %s" AUDIT_HINT,
			  diag->sender.text, diag->router.text);
	else
		bprintfrr(diag->advice, "Check the label table of %s" AUDIT_HINT,
			  diag->router.text);
}

/* The FEC of the label for which code 11 was given. */
static const struct lsping_fec *fec_of_missing_label(const struct lsping_diagnosis *diag)
{
	const struct lsping_fec *tunnel = lsping_tunnel_at_fault(diag);
	const struct lsping_hop *ingress = diag->result->ingress;

	if (tunnel)
		return tunnel;
	if (!diag->verdict->hop && diag->verdict->subcode > diag->result->base_depth &&
	    ingress->fec_count)
		return &ingress->fecs[0];
	return &diag->result->fec;
}

/* Where the LSP beneath a VPN's or a pseudowire's should end, if its FEC names one router. */
static bool find_pe(const struct lsping_result *result, struct ipaddr *pe)
{
	const struct lsping_hop *ingress = result->ingress;

	return ingress->fec_count > result->base_depth &&
	       lsping_fec_endpoint(&ingress->fecs[ingress->fec_count - result->base_depth - 1],
				   pe);
}

/* Whether the hop has just answered as the egress of the transport LSP. */
static bool ends_transport(const struct lsping_hop *hop)
{
	return hop && hop->parent && hop->parent->ttl == hop->ttl && hop->parent->tunnels_ended &&
	       hop->parent->probe.outcome == LSPING_PROBE_REPLY;
}

/* Only the PE knows a service's label, so what matters is whether this router is the PE. */
static void advise_on_service_label(const struct lsping_diagnosis *diag)
{
	const char *router = diag->router.text;
	struct ipaddr pe;

	if (!find_pe(diag->result, &pe))
		bprintfrr(
			diag->advice,
			"Either the transport LSP ends at %s, before the PE, or that is the PE and the label is stale.",
			router);
	else if (lsping_probe_is_from(diag->probe, &pe) || ends_transport(diag->verdict->hop))
		bprintfrr(
			diag->advice,
			"The transport LSP is good, so the label is stale, or was never that router's, or is missing from its forwarding table. Compare \"show mpls oam bindings\" here with the labels that %s gives out.",
			router);
	else
		bprintfrr(
			diag->advice,
			"The PE is %pIA. Unless %s is another of its addresses, the transport LSP ends too early: trace that LSP.",
			&pe, router);
}

static void advise_on_missing_label(const struct lsping_diagnosis *diag)
{
	const struct lsping_fec *fec = fec_of_missing_label(diag);
	const struct lsping_target_kind *target = diag->result->request.target.kind;
	const char *router = diag->router.text;

	if (lsping_fec_has(fec, LSPING_TRAIT_SERVICE))
		advise_on_service_label(diag);
	else if (target == &lsping_target_nil || target == &lsping_target_sr_policy)
		bprintfrr(
			diag->advice,
			"Check that the label is one of %s's, and is in its forwarding table" AUDIT_HINT,
			router);
	else if (fec->kind == LSPING_FEC_SR_PREFIX)
		bprintfrr(
			diag->advice,
			"The SID's index may not fit the global block of %s or of its next hop, one of them may take no part in segment routing, or the label is missing from its forwarding table. Check there" AUDIT_HINT,
			router);
	else
		bprintfrr(
			diag->advice,
			"If the label is no longer %s's, the router before sends a stale one. If it is, check the forwarding table and the interface there" AUDIT_HINT,
			router);
}

/* RFC 8029 has one code for a label that a router lacks, and for an interface that takes none. */
static void no_label_entry(const struct lsping_diagnosis *diag)
{
	struct wire_labels received = {};
	uint8_t depth = diag->verdict->subcode;
	bool known = labels_received(diag, &received);

	begin_sentence(diag, &received);
	bputs(diag->text, " has no forwarding entry for ");
	if (!known && !depth)
		bputs(diag->text, "a label of the request");
	else if (!known && depth == diag->result->base_depth &&
		 diag->result->fec.kind == LSPING_FEC_VPN)
		bputs(diag->text, "the VPN label");
	else if (!known)
		bprintfrr(diag->text, "the label at depth %u", depth);
	else if (received.count < 2)
		bputs(diag->text, "it");
	else if (!depth || depth > received.count)
		bputs(diag->text, "one of them");
	else
		bprintfrr(diag->text, "label %u", received.label[received.count - depth]);

	if (depth && depth < received.count)
		bputs(diag->text, ", or accepts no label beneath one that it pops");
	else
		bprintfrr(diag->text, ", or accepts no labels on %s",
			  arrival_interface(diag).text);
	advise_on_missing_label(diag);
}

static void no_mapping(const struct lsping_diagnosis *diag)
{
	const struct lsping_fec *fec = fec_at_fault(diag);
	struct wire_labels received = {};

	labels_received(diag, &received);
	begin_sentence(diag, &received);
	bprintfrr(diag->text, " has no label binding for %s", phrase_fec_at_fault(diag).text);

	if (lsping_fec_is_pseudowire(fec))
		bprintfrr(diag->advice, "Both ends must agree on %s.",
			  lsping_fec_info(fec->kind)->identity);
	else if (fec->kind == LSPING_FEC_VPN)
		bprintfrr(diag->advice,
			  "Check that %s exports this prefix with this route distinguisher.",
			  diag->router.text);
	else
		bprintfrr(
			diag->advice,
			"Either the LSP leads to the wrong router, or the binding is gone: check the label bindings of %s.",
			diag->router.text);
}

static void wrong_label(const struct lsping_diagnosis *diag)
{
	const struct lsping_fec *fec = fec_at_fault(diag);
	struct lsping_phrase name = phrase_fec_at_fault(diag);
	struct wire_labels received = {};
	bool known = labels_received(diag, &received);

	begin_sentence(diag, &received);
	if (known && !received.count)
		bprintfrr(diag->text,
			  " expects one for %s: the LSP ends early, or at the wrong router",
			  name.text);
	else if (fec->kind == LSPING_FEC_VPN)
		bprintfrr(
			diag->text,
			" finds that the VPN label does not lead to %s: it is stale, or leads into the wrong VRF",
			name.text);
	else if (known)
		bprintfrr(diag->text, " has a different label for %s", name.text);
	else
		bprintfrr(diag->text, " receives the request under the wrong label for %s",
			  name.text);

	advise_audit(diag);
	if (diag->result->request.target.kind == &lsping_target_sr_policy)
		bputs(diag->advice, " A segment of the policy may be stale.");
	else if (fec->kind == LSPING_FEC_SR_PREFIX)
		bputs(diag->text,
		      ". Two prefixes may share one SID index: \"show mpls oam audit\" names them");
}

static void downstream_mismatch(const struct lsping_diagnosis *diag)
{
	const struct lsping_request_arrival *arrival = diag->probe->arrival;

	if (diag->via) {
		lsping_diagnose_sending(diag);
		bputs(diag->text, ", but ");
	}
	if (arrival)
		bprintfrr(diag->text, "%s receives %s on %s", diag->router.text,
			  phrase_wire(arrival->labels, arrival->label_count).text,
			  arrival_interface(diag).text);
	else
		bprintfrr(diag->text, "%s receives it on another interface or with other labels",
			  diag->router.text);
	bputs(diag->text, " (downstream mapping mismatch)");
	bputs(diag->advice,
	      "Check the cabling and the ARP or ND entry for that next hop, and anything between the two that rewrites labels.");
}

static void no_mpls_forwarding(const struct lsping_diagnosis *diag)
{
	const struct lsping_hop_downstream *downstream = diag->verdict->downstream;

	if (lost_after_last_pop(diag->verdict)) {
		bprintfrr(diag->text, "the LSP reaches %s, which does not deliver its traffic",
			  diag->router.text);
		bprintfrr(
			diag->advice,
			"If %s is the egress, check what it does with the packet once its label is gone; if not, check that it has a next hop that takes labels" AUDIT_HINT,
			diag->router.text);
		return;
	}
	if (!downstream) {
		bprintfrr(diag->text, "%s has no next hop that it can send labelled packets to",
			  diag->router.text);
		bprintfrr(diag->advice, "Check the links and the label protocol on %s.",
			  diag->router.text);
		return;
	}
	bprintfrr(diag->text,
		  "%s has no label from its next hop %s, and sends the packet on unlabelled",
		  diag->router.text, lsping_phrase_downstream(downstream).text);
	bputs(diag->advice,
	      "Plain IP still gets through, but VPN traffic does not. Check the label protocol's session and filters between the two.");
}

static void no_protocol(const struct lsping_diagnosis *diag)
{
	const struct lsping_fec *fec = fec_at_fault(diag);
	enum lsping_protocol protocol = lsping_fec_protocol(fec);
	const char *name = protocol ? lsping_protocol_name(protocol) : "the FEC's protocol";

	bprintfrr(diag->text, "%s does not run %s on %s", diag->router.text, name,
		  arrival_interface(diag).text);
	bprintfrr(diag->advice, "Enable %s on that interface.", name);
}

static void wrong_interface(const struct lsping_diagnosis *diag)
{
	bprintfrr(diag->text, "%s leads to the wrong link: the request reaches %s on %s",
		  lsping_phrase_fec(fec_at_fault(diag)).text, diag->router.text,
		  arrival_interface(diag).text);
	advise_audit(diag);
}

static void not_understood(const struct lsping_diagnosis *diag)
{
	if (diag->probe->errored_tlv)
		bprintfrr(diag->text, "%s does not understand TLV %u in the request",
			  diag->router.text, diag->probe->errored_tlv);
	else
		bprintfrr(diag->text, "%s does not understand part of the request",
			  diag->router.text);
	if (diag->probe->fec_fallback)
		bputs(diag->text, ", whichever kind of FEC it is asked about");
	else
		bputs(diag->advice, "Try again with fewer options.");
}

void lsping_diagnose_code(const struct lsping_diagnosis *diag)
{
	const struct lsping_verdict *verdict = diag->verdict;

	switch (verdict->code) {
	case LSPING_RC_NONE:
		bprintfrr(diag->text, "%s answers with no return code", diag->router.text);
		break;
	case LSPING_RC_MALFORMED:
		bprintfrr(diag->text, "%s finds the request malformed", diag->router.text);
		bputs(diag->advice, "Try again with fewer options.");
		break;
	case LSPING_RC_TLV_NOT_UNDERSTOOD:
		not_understood(diag);
		break;
	case LSPING_RC_NO_MAPPING:
		no_mapping(diag);
		break;
	case LSPING_RC_DOWNSTREAM_MISMATCH:
		downstream_mismatch(diag);
		break;
	case LSPING_RC_NO_MPLS_FORWARDING:
		no_mpls_forwarding(diag);
		break;
	case LSPING_RC_WRONG_LABEL:
		wrong_label(diag);
		break;
	case LSPING_RC_NO_LABEL_ENTRY:
		no_label_entry(diag);
		break;
	case LSPING_RC_NO_PROTOCOL:
		no_protocol(diag);
		break;
	case LSPING_RC_PREMATURE:
		bprintfrr(diag->text, "the label stack runs out at %s, short of the VPN's egress",
			  diag->router.text);
		bprintfrr(diag->advice, "Check the transport LSP beyond %s.", diag->router.text);
		break;
	case LSPING_RC_WRONG_INTERFACE:
		wrong_interface(diag);
		break;
	default:
		bprintfrr(diag->text, "%s answers with code %u, %s", diag->router.text,
			  verdict->code, lsping_return_code_name(verdict->code));
	}

	if (verdict->hop && !diag->via &&
	    (verdict->code == LSPING_RC_NO_MAPPING || verdict->code == LSPING_RC_WRONG_LABEL))
		bputs(diag->advice,
		      " The hop before was not heard, and may have stitched the LSP to another FEC.");
}

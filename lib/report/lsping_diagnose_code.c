// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What each return code says about the network (RFC 8029 section 3.1).
 */
#include <zebra.h>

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

/* What reached the router, by its own word or else by the sender's. False if neither spoke. */
static bool labels_received(const struct lsping_scene *scene, struct wire_labels *received)
{
	const struct lsping_request_arrival *arrival = scene->probe->arrival;

	if (arrival) {
		received->count = MIN(arrival->label_count, array_size(received->label));
		memcpy(received->label, arrival->labels, received->count * sizeof(mpls_label_t));
	} else if (scene->via) {
		*received = labels_sent(scene->via);
	}
	return arrival || scene->via;
}

static struct lsping_words words_wire(const mpls_label_t *labels, size_t count)
{
	if (!count)
		return lsping_words("no label");
	return lsping_words("%s %s", count == 1 ? "label" : "labels",
			    lsping_words_label_list(labels, count).text);
}

/* Codes 4, 10, 12 and 35 give the depth of a FEC, counted from the bottom. */
static const struct lsping_fec *fec_at_fault(const struct lsping_scene *scene)
{
	const struct lsping_hop *hop = scene->verdict->hop;
	uint8_t depth = scene->verdict->subcode;

	if (!hop && depth > scene->result->base_depth)
		hop = scene->result->ingress;
	if (!hop || !hop->fec_count)
		return &scene->result->fec;
	return &hop->fecs[depth && depth <= hop->fec_count ? hop->fec_count - depth : 0];
}

static bool names_a_fec(uint8_t code)
{
	return code == LSPING_RC_NO_MAPPING || code == LSPING_RC_WRONG_LABEL ||
	       code == LSPING_RC_NO_PROTOCOL || code == LSPING_RC_WRONG_INTERFACE;
}

/* A label's depth on the wire, as a depth among FECs, where implicit nulls count too. */
static size_t fec_depth_of_label(const struct lsping_hop_downstream *via, size_t label_depth)
{
	size_t depth = 0;

	while (via && label_depth && depth < via->label_count)
		if (via->labels[via->label_count - ++depth].label != LSPING_LABEL_IMPLICIT_NULL)
			label_depth--;
	return depth + label_depth;
}

const struct lsping_fec *lsping_tunnel_at_fault(const struct lsping_scene *scene)
{
	const struct lsping_hop *hop = scene->verdict->hop;
	const struct lsping_hop_downstream *via = scene->via;
	size_t depth;

	if (!hop || !hop->ttl)
		return NULL;

	depth = hop->fec_count;
	if (names_a_fec(scene->verdict->code)) {
		if (scene->verdict->subcode)
			depth = MIN(depth, scene->verdict->subcode);
	} else if (scene->verdict->subcode && lsping_return_code_has_depth(scene->verdict->code)) {
		size_t labelled = fec_depth_of_label(via, scene->verdict->subcode);

		depth = MIN(depth, labelled);
	} else if (via) {
		/* A tunnel whose label the router before has popped is behind us. */
		while (depth && depth <= via->label_count &&
		       via->labels[via->label_count - depth].label == LSPING_LABEL_IMPLICIT_NULL)
			depth--;
	}
	return depth > scene->result->base_depth ? &hop->fecs[hop->fec_count - depth] : NULL;
}

void lsping_explain_sending(const struct lsping_scene *scene)
{
	struct wire_labels sent = labels_sent(scene->via);

	if (sent.count)
		bprintfrr(scene->text, "%s sends %s", scene->sender.text,
			  words_wire(sent.label, sent.count).text);
	else
		bprintfrr(scene->text, "%s sends the packet, %s,", scene->sender.text,
			  scene->via->label_count ? "with implicit null" : "with no label");
	bprintfrr(scene->text, " to %s", lsping_words_branch(scene->via).text);
}

/* Opens a sentence that goes on with a verb: "A sends label 21, and B". */
static void introduce(const struct lsping_scene *scene, const struct wire_labels *received)
{
	if (scene->via)
		bprintfrr(scene->text, "%s sends %s, and ", scene->sender.text,
			  words_wire(received->label, received->count).text);
	else if (scene->probe->arrival)
		bprintfrr(scene->text, "the request arrives with %s, and ",
			  words_wire(received->label, received->count).text);
	bputs(scene->text, scene->router.text);
}

static struct lsping_words arrival_interface(const struct lsping_scene *scene)
{
	const struct lsping_request_arrival *arrival = scene->probe->arrival;

	if (arrival && !IS_IPADDR_NONE(&arrival->interface_address))
		return lsping_words("its interface %pIA", &arrival->interface_address);
	if (arrival)
		return lsping_words("its interface with index %u", arrival->interface_index);
	if (scene->via && !IS_IPADDR_NONE(&scene->via->interface_address))
		return lsping_words("its interface %pIA", &scene->via->interface_address);
	return lsping_words("the interface that the request came in on");
}

static void advise_audit(const struct lsping_scene *scene)
{
	if (scene->via)
		bprintfrr(scene->advice, "Run \"show mpls oam audit\" on %s and on %s.",
			  scene->sender.text, scene->router.text);
	else
		bprintfrr(scene->advice, "Run \"show mpls oam audit\" on %s.", scene->router.text);
}

static void no_label_entry(const struct lsping_scene *scene)
{
	struct wire_labels received = {};
	uint8_t depth = scene->verdict->subcode;
	bool known = labels_received(scene, &received);

	introduce(scene, &received);
	/* lspingd's way of saying that the kernel never looked the label up. */
	if (!depth) {
		bprintfrr(scene->text, " does not accept labelled packets on %s",
			  arrival_interface(scene).text);
		bprintfrr(
			scene->advice,
			"Check that MPLS input is on there: on Linux, net.mpls.conf.IFNAME.input%s.",
			received.count > 1 ? ", for lo as well" : "");
		return;
	}

	if (!known && depth == scene->result->base_depth &&
	    scene->result->fec.kind == LSPING_FEC_VPN)
		bputs(scene->text, " has no forwarding entry for the VPN label");
	else if (!known)
		bprintfrr(scene->text, " has no forwarding entry for the label at depth %u",
			  depth);
	else if (received.count > 1 && depth <= received.count)
		bprintfrr(scene->text, " has no forwarding entry for label %u",
			  received.label[received.count - depth]);
	else
		bputs(scene->text, " has no forwarding entry for it");
	bprintfrr(scene->advice,
		  "On %s, \"show mpls oam audit\" lists the labels that the kernel lacks.",
		  scene->router.text);
}

static void no_mapping(const struct lsping_scene *scene)
{
	const struct lsping_fec *fec = fec_at_fault(scene);
	struct wire_labels received = {};

	labels_received(scene, &received);
	introduce(scene, &received);
	bprintfrr(scene->text, " has no label binding for %s", lsping_words_fec(fec).text);

	if (lsping_fec_is_pseudowire(fec))
		bprintfrr(scene->advice, "Both ends must agree on %s.",
			  lsping_fec_info(fec->kind)->identity);
	else if (fec->kind == LSPING_FEC_VPN)
		bprintfrr(scene->advice,
			  "Check that %s exports this prefix with this route distinguisher.",
			  scene->router.text);
	else
		bprintfrr(
			scene->advice,
			"Either the LSP leads to the wrong router, or the binding is gone: see \"show mpls oam bindings\" on %s.",
			scene->router.text);
}

static void wrong_label(const struct lsping_scene *scene)
{
	const struct lsping_fec *fec = fec_at_fault(scene);
	struct lsping_words name = lsping_words_fec(fec);
	struct wire_labels received = {};
	bool known = labels_received(scene, &received);

	introduce(scene, &received);
	if (known && !received.count)
		bprintfrr(scene->text,
			  " expects one for %s: the LSP ends early, or at the wrong router",
			  name.text);
	else if (fec->kind == LSPING_FEC_VPN)
		bprintfrr(
			scene->text,
			" finds that the VPN label does not lead to %s: it is stale, or leads into the wrong VRF",
			name.text);
	else if (known)
		bprintfrr(scene->text, " has a different label for %s", name.text);
	else
		bprintfrr(scene->text, " receives the request under the wrong label for %s",
			  name.text);

	advise_audit(scene);
	if (scene->result->request.target.kind == &lsping_target_sr_policy)
		bputs(scene->advice, " A segment of the policy may be stale.");
	else if (fec->kind == LSPING_FEC_SR_PREFIX)
		bputs(scene->text,
		      ". Two prefixes may share one SID index: \"show mpls oam audit\" names them");
}

static void downstream_mismatch(const struct lsping_scene *scene)
{
	const struct lsping_request_arrival *arrival = scene->probe->arrival;

	if (scene->via) {
		lsping_explain_sending(scene);
		bputs(scene->text, ", but ");
	}
	if (arrival)
		bprintfrr(scene->text, "%s receives %s on %s", scene->router.text,
			  words_wire(arrival->labels, arrival->label_count).text,
			  arrival_interface(scene).text);
	else
		bprintfrr(scene->text, "%s receives it on another interface or with other labels",
			  scene->router.text);
	bputs(scene->text, " (downstream mapping mismatch)");
	bputs(scene->advice,
	      "Check the cabling and the ARP or ND entry for that next hop, and anything between the two that rewrites labels.");
}

static void no_mpls_forwarding(const struct lsping_scene *scene)
{
	const struct lsping_hop_downstream *downstream = scene->verdict->downstream;

	if (!downstream) {
		bprintfrr(scene->text, "%s has no next hop that it can send labelled packets to",
			  scene->router.text);
		bprintfrr(scene->advice, "Check the links and the label protocol on %s.",
			  scene->router.text);
		return;
	}
	bprintfrr(scene->text,
		  "%s has no label from its next hop %s, and sends the packet on unlabelled",
		  scene->router.text, lsping_words_branch(downstream).text);
	bputs(scene->advice,
	      "Plain IP still gets through, but VPN traffic does not. Check the label protocol's session and filters between the two.");
}

static void no_protocol(const struct lsping_scene *scene)
{
	const struct lsping_fec *fec = fec_at_fault(scene);
	enum lsping_protocol protocol = lsping_fec_protocol(fec);
	const char *name = protocol ? lsping_protocol_name(protocol) : "the FEC's protocol";

	bprintfrr(scene->text, "%s does not run %s on %s", scene->router.text, name,
		  arrival_interface(scene).text);
	bprintfrr(scene->advice, "Enable %s on that interface.", name);
}

static void wrong_interface(const struct lsping_scene *scene)
{
	bprintfrr(scene->text, "%s leads to the wrong link: the request reaches %s on %s",
		  lsping_words_fec(fec_at_fault(scene)).text, scene->router.text,
		  arrival_interface(scene).text);
	advise_audit(scene);
}

static void not_understood(const struct lsping_scene *scene)
{
	if (scene->probe->errored_tlv)
		bprintfrr(scene->text, "%s does not understand TLV %u in the request",
			  scene->router.text, scene->probe->errored_tlv);
	else
		bprintfrr(scene->text, "%s does not understand part of the request",
			  scene->router.text);
	bputs(scene->advice, "Try again with fewer options, or with \"generic\" for the FEC.");
}

void lsping_explain_code(const struct lsping_scene *scene)
{
	const struct lsping_verdict *verdict = scene->verdict;

	switch (verdict->code) {
	case LSPING_RC_NONE:
		bprintfrr(scene->text, "%s answers with no return code", scene->router.text);
		break;
	case LSPING_RC_MALFORMED:
		bprintfrr(scene->text, "%s finds the request malformed", scene->router.text);
		bputs(scene->advice, "Try again with fewer options.");
		break;
	case LSPING_RC_TLV_NOT_UNDERSTOOD:
		not_understood(scene);
		break;
	case LSPING_RC_NO_MAPPING:
		no_mapping(scene);
		break;
	case LSPING_RC_DOWNSTREAM_MISMATCH:
		downstream_mismatch(scene);
		break;
	case LSPING_RC_NO_MPLS_FORWARDING:
		no_mpls_forwarding(scene);
		break;
	case LSPING_RC_WRONG_LABEL:
		wrong_label(scene);
		break;
	case LSPING_RC_NO_LABEL_ENTRY:
		no_label_entry(scene);
		break;
	case LSPING_RC_NO_PROTOCOL:
		no_protocol(scene);
		break;
	case LSPING_RC_PREMATURE:
		bprintfrr(scene->text, "the label stack runs out at %s, short of the VPN's egress",
			  scene->router.text);
		bprintfrr(scene->advice, "Check the transport LSP beyond %s.", scene->router.text);
		break;
	case LSPING_RC_WRONG_INTERFACE:
		wrong_interface(scene);
		break;
	default:
		bprintfrr(scene->text, "%s answers with code %u, %s", scene->router.text,
			  verdict->code, lsping_return_code_name(verdict->code));
	}

	if (verdict->hop && !scene->via &&
	    (verdict->code == LSPING_RC_NO_MAPPING || verdict->code == LSPING_RC_WRONG_LABEL))
		bputs(scene->advice,
		      " The hop before was not heard, and may have stitched the LSP to another FEC.");
}

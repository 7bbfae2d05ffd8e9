// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Diagnoses one verdict: where it puts the fault, and one sentence for each reason.
 */
#include <zebra.h>

#include "lib/log.h"

#include "lib/initiator/lsping_icmp.h"
#include "lib/report/lsping_report_private.h"

/* Whether the fault is in a downstream of the verdict's hop, rather than on the link into it. */
static bool fault_is_downstream(const struct lsping_verdict *verdict)
{
	return verdict->downstream && verdict->reason != LSPING_REASON_MTU &&
	       (!verdict->hop || verdict->downstream != verdict->hop->via);
}

struct lsping_fault_location lsping_locate_fault(const struct lsping_result *result,
						 const struct lsping_verdict *verdict)
{
	const struct lsping_hop *hop = verdict->hop;
	const struct lsping_probe *probe = verdict->probe;
	struct lsping_fault_location location = { .hop = hop ? hop->ttl : 0 };

	if (verdict->reason == LSPING_REASON_DEFAULT_TTL)
		return (struct lsping_fault_location){ .router = result->source };
	if (probe && (probe->outcome == LSPING_PROBE_REPLY || lsping_probe_too_big(probe)))
		location.router = *lsping_probe_router(probe);

	if (hop && fault_is_downstream(verdict)) {
		location.router = location.sender = *lsping_probe_router(&hop->probe);
		location.link = *lsping_hop_downstream_nexthop(verdict->downstream);
	} else if (hop && hop->via) {
		location.sender = *lsping_probe_router(&hop->upstream->probe);
		location.link = *lsping_hop_downstream_nexthop(hop->via);
	} else if (!hop && verdict->downstream) {
		location.sender = result->source;
		location.link = *lsping_hop_downstream_nexthop(verdict->downstream);
	}
	return location;
}

static void wrong_egress(const struct lsping_diagnosis *diag)
{
	const struct lsping_hop *hop = diag->verdict->hop;

	bprintfrr(
		diag->text,
		"%s switches the packet onto an LSP that ends at %pIA, which is not the egress of %s",
		diag->router.text, &diag->verdict->other->probe.from,
		lsping_phrase_target(diag->result).text);
	bprintfrr(diag->advice,
		  "Hop %u may send another FEC's label. Check its label table, and that of %s.",
		  hop->ttl - 1U, diag->router.text);
}

static void reported_too_large(const struct lsping_diagnosis *diag)
{
	bprintfrr(diag->text, "%s cannot forward a request of %u bytes and its labels (%s)",
		  diag->router.text, diag->probe->size, lsping_phrase_outcome(diag->probe).text);
	bprintfrr(
		diag->advice,
		"Each label takes 4 bytes. Raise the MTU of the link that the LSP leaves %s by, at both ends.",
		diag->router.text);
}

static void too_large(const struct lsping_diagnosis *diag)
{
	const struct lsping_hop_downstream *downstream = diag->verdict->downstream;

	bprintfrr(diag->text, "a request of %u bytes and its labels do not fit the MTU",
		  diag->probe->size);
	if (downstream)
		bprintfrr(diag->text, " of %u from %s to %s", downstream->mtu,
			  diag->via ? diag->sender.text : "this router",
			  lsping_phrase_downstream(downstream).text);
	bputs(diag->advice, "Each label takes 4 bytes. Raise that link's MTU at both ends.");
}

static void not_sent(const struct lsping_diagnosis *diag)
{
	const struct lsping_hop_downstream *downstream = diag->probe->first_hop;

	if (diag->probe->error == EHOSTUNREACH && downstream) {
		bprintfrr(diag->text, "the next hop %s on %s does not answer ARP or ND",
			  lsping_phrase_downstream(downstream).text, downstream->interface);
		bprintfrr(diag->advice, "Check the link on %s.", downstream->interface);
	} else if (diag->probe->error == ENETUNREACH) {
		bputs(diag->text, "this router no longer has a label for the FEC");
	} else {
		bprintfrr(diag->text, "the request cannot be sent: %s",
			  safe_strerror(diag->probe->error));
	}
}

static void unlabelled(const struct lsping_diagnosis *diag)
{
	const struct lsping_hop_downstream *downstream = diag->verdict->downstream;

	bprintfrr(diag->text,
		  "this router has no label from its next hop %s, and sends the packet unlabelled",
		  downstream ? lsping_phrase_downstream(downstream).text : "");
	bputs(diag->advice, "Check the label protocol's session and filters with that neighbour.");
}

static void loop(const struct lsping_diagnosis *diag)
{
	if (!diag->verdict->other) {
		bprintfrr(diag->text, "forwarding loop, the largest TTL runs out at %s",
			  diag->router.text);
		bputs(diag->advice, "\"traceroute mpls\" shows the routers in the loop.");
		return;
	}
	bprintfrr(diag->text, "forwarding loop, the packet is back at %s as at hop %u",
		  diag->router.text, diag->verdict->other->ttl);
	bputs(diag->advice, "Check the label tables of the routers in the loop" AUDIT_HINT);
}

static const char *reply_error_text(enum lsping_reply_error reply_error)
{
	switch (reply_error) {
	case LSPING_REPLY_ERROR_POP_AFTER_PUSH:
		return "it has a Pop after a Push";
	case LSPING_REPLY_ERROR_EMPTY_STACK:
		return "it pops the last FEC off the stack";
	case LSPING_REPLY_ERROR_STACK_TOO_DEEP:
		return "it pushes more FECs than the stack can hold";
	case LSPING_REPLY_ERROR_BAD_CHANGE:
		return "it has a FEC stack change that makes no sense";
	case LSPING_REPLY_ERROR_BUNDLE:
		return "its link bundle and its components disagree";
	default:
		return "it is malformed, or past a limit";
	}
}

static void bad_return_path(const struct lsping_diagnosis *diag)
{
	const struct lsping_return_path *return_path = diag->probe->return_path;

	bprintfrr(diag->text, "the way out is good, but %s ", diag->router.text);
	if (return_path && return_path->check == LSPING_RETURN_PATH_INVALID)
		bprintfrr(diag->text, "names %s as the return path, which fails here: %s",
			  return_path->has_fec ? lsping_phrase_fec(&return_path->fec).text
					       : "an LSP",
			  lsping_return_code_name(return_path->code));
	else if (return_path && return_path->check == LSPING_RETURN_PATH_NO_REVERSE)
		bputs(diag->text, "names no reverse LSP");
	else if (return_path && return_path->path_code)
		bprintfrr(diag->text, "did not reply on the path asked for: %s",
			  lsping_path_code_name(return_path->path_code));
	else
		bputs(diag->text, "did not reply on the path asked for");
	bprintfrr(diag->advice, "Test the return LSP from %s.", diag->router.text);
}

static void default_ttl(const struct lsping_diagnosis *diag)
{
	const struct lsping_hop *last = diag->verdict->other;

	bprintfrr(
		diag->text,
		"its labels expire at %pIA, which is not the egress: net.mpls.default_ttl is %u, and net.mpls.ip_ttl_propagate is 0",
		last ? &last->probe.from : &diag->probe->from, diag->result->request.ttl);
	bputs(diag->advice, "Run \"sysctl -w net.mpls.default_ttl=255\" here.");
}

static void diagnose_broken(const struct lsping_diagnosis *diag)
{
	switch (diag->verdict->reason) {
	case LSPING_REASON_NO_REPLY:
		lsping_diagnose_lost_request(diag);
		break;
	case LSPING_REASON_BOND_DROPS:
		bprintfrr(
			diag->text,
			"requests that are sent on the members of %s get through, and those sent on the bond itself are lost",
			diag->verdict->downstream->interface);
		bputs(diag->advice, "Check the bond's egress filters and queues.");
		break;
	case LSPING_REASON_DEFAULT_TTL:
		default_ttl(diag);
		break;
	case LSPING_REASON_WRONG_EGRESS:
		wrong_egress(diag);
		break;
	case LSPING_REASON_MTU:
		if (lsping_probe_too_big(diag->probe))
			reported_too_large(diag);
		else
			too_large(diag);
		break;
	case LSPING_REASON_LOOP:
		loop(diag);
		break;
	case LSPING_REASON_UNLABELLED:
		unlabelled(diag);
		break;
	case LSPING_REASON_NOT_SENT:
		not_sent(diag);
		break;
	case LSPING_REASON_BAD_REPLY:
		bprintfrr(diag->text,
			  "the reply from %s was dropped because %s, and no other came",
			  diag->router.text, reply_error_text(diag->probe->reply_error));
		if (diag->verdict->hop)
			bputs(diag->advice, "\"dsmap\" asks for a simpler reply.");
		break;
	case LSPING_REASON_RETURN_PATH:
		bad_return_path(diag);
		break;
	case LSPING_REASON_SAME_MEMBER:
		bprintfrr(diag->text, "requests sent on two members of a bundle reach %s on one",
			  diag->router.text);
		bputs(diag->advice,
		      "Check the cabling and the bond at both ends. With a switch between them this is no fault.");
		break;
	default:
		lsping_diagnose_code(diag);
	}
}

static void expired(const struct lsping_diagnosis *diag)
{
	if (lsping_probe_time_exceeded(diag->probe))
		bprintfrr(
			diag->text,
			"the request's TTL runs out at %s, which sends ICMP time exceeded and no echo reply",
			diag->router.text);
	else if (diag->verdict->hop && diag->probe->outcome != LSPING_PROBE_REPLY)
		bprintfrr(diag->text, "hop %u, the last one to try, did not answer",
			  diag->verdict->hop->ttl);
	else if (diag->verdict->hop)
		bprintfrr(diag->text, "the LSP goes on beyond hop %u, the last one to try",
			  diag->verdict->hop->ttl);
	else
		bprintfrr(diag->text, "the request's TTL runs out at %s, which is not the egress",
			  diag->router.text);
	if (diag->result->default_ttl)
		bprintfrr(
			diag->advice,
			"This router's traffic may get no further either: net.mpls.default_ttl is %u, and net.mpls.ip_ttl_propagate is 0.",
			diag->result->request.ttl);
	else if (diag->result->request.ttl < UINT8_MAX)
		bputs(diag->advice, "Raise \"ttl\".");
}

static void not_exercised(const struct lsping_diagnosis *diag, const char *because)
{
	if (diag->verdict->downstream)
		bprintfrr(diag->text,
			  "the link from %s to %s was not exercised: ", diag->router.text,
			  lsping_phrase_downstream(diag->verdict->downstream).text);
	bputs(diag->text, because);
}

static void no_verdict(const struct lsping_diagnosis *diag)
{
	if (diag->verdict->code != LSPING_RC_PREMATURE) {
		lsping_diagnose_code(diag);
		return;
	}
	bprintfrr(diag->text, "the VPN label's TTL runs out at %s, and a proxy cannot raise it",
		  diag->router.text);
	bputs(diag->advice, "Ping from the proxy itself.");
}

static bool stitch_is_reported(const struct lsping_hop *hop)
{
	const struct lsping_hop_downstream *via = NULL;

	for (; hop && !via; hop = hop->parent)
		if (hop->via && hop->via->change_count && !hop->via->changes[0].push)
			via = hop->via;
	return via && via->changes[via->change_count - 1].fec.kind != LSPING_FEC_NIL;
}

static void fec_unknown(const struct lsping_diagnosis *diag)
{
	struct lsping_diagnosis without_advice = *diag;

	without_advice.advice = NULL;
	lsping_diagnose_code(&without_advice);
	bputs(diag->text,
	      stitch_is_reported(diag->verdict->hop)
		      ? ". The LSP is stitched to one that ends there"
		      : ". An earlier router may have stitched the LSP without naming the new FEC");
	bputs(diag->advice, "\"ping mpls\" tests the LSP from end to end.");
}

static void not_validated(const struct lsping_diagnosis *diag)
{
	bprintfrr(diag->text,
		  "the labels lead to %s, and nothing shows whether that is the egress of %s",
		  diag->router.text, lsping_phrase_target(diag->result).text);
	bprintfrr(diag->advice,
		  "Check that %s is an address of the router where the LSP should end.",
		  diag->router.text);
}

static void diagnose_unexplored(const struct lsping_diagnosis *diag)
{
	const struct lsping_verdict *verdict = diag->verdict;

	switch (verdict->reason) {
	case LSPING_REASON_CANCELLED:
		bputs(diag->text, "the run was cancelled");
		break;
	case LSPING_REASON_TTL_LIMIT:
		expired(diag);
		break;
	case LSPING_REASON_PATH_LIMIT:
		not_exercised(diag, "the limit on paths was reached");
		bputs(diag->advice, "Raise \"max-paths\".");
		break;
	case LSPING_REASON_PROBE_LIMIT:
		not_exercised(diag, "the limit on requests was reached");
		bputs(diag->advice, "Raise \"max-probes\".");
		break;
	case LSPING_REASON_NO_ADDRESS:
		not_exercised(diag, "no destination address takes it from here");
		bputs(diag->advice,
		      "Routers that hash on the same label choose alike. Trace from the router itself.");
		break;
	case LSPING_REASON_MEMBER_UNUSED:
		not_exercised(diag, "the bond sends labelled traffic down another member");
		break;
	case LSPING_REASON_MISPREDICTED:
		not_exercised(diag, "the request took another path than the one predicted");
		break;
	case LSPING_REASON_NO_VERDICT:
		no_verdict(diag);
		break;
	case LSPING_REASON_FEC_UNKNOWN:
		fec_unknown(diag);
		break;
	case LSPING_REASON_NOT_VALIDATED:
		not_validated(diag);
		break;
	case LSPING_REASON_SILENT:
		lsping_diagnose_silent(diag);
		break;
	case LSPING_REASON_LOSS:
		lsping_diagnose_loss(diag);
		break;
	case LSPING_REASON_ONE_WAY:
		bputs(diag->text, "no reply was asked for");
		bputs(diag->advice,
		      "\"show mpls oam statistics\" at the egress counts the requests.");
		break;
	case LSPING_REASON_OLD_PEER:
		bprintfrr(diag->text,
			  "%s is an older peer, which does not know this use of reply mode 5",
			  diag->router.text);
		bputs(diag->advice, "Name the return LSP with \"reply path\", or reply by IP.");
		break;
	case LSPING_REASON_PROXY:
		bprintfrr(diag->text, "the proxy %s sent no request: %s", diag->router.text,
			  lsping_return_code_name(verdict->code));
		break;
	case LSPING_REASON_RUNNING:
	case LSPING_REASON_NONE:
		bputs(diag->text, "the run is not over");
		break;
	default:
		lsping_diagnose_code(diag);
	}
}

static void diagnose_location(const struct lsping_diagnosis *diag)
{
	const struct lsping_verdict *verdict = diag->verdict;
	const struct lsping_hop *hop = verdict->hop;
	const struct lsping_fec *tunnel = lsping_tunnel_at_fault(diag);

	if (verdict->status != LSPING_STATUS_BROKEN) {
		bputs(diag->text, "No verdict: ");
		return;
	}
	if (verdict->reason == LSPING_REASON_RETURN_PATH) {
		bputs(diag->text, "Broken on the return path: ");
		return;
	}

	bputs(diag->text, "Broken");
	if (hop && hop->ttl)
		bprintfrr(diag->text, " at hop %u", hop->ttl);
	else if (hop || verdict->downstream || verdict->reason == LSPING_REASON_NOT_SENT ||
		 verdict->reason == LSPING_REASON_DEFAULT_TTL)
		bputs(diag->text, " at the ingress");
	if (tunnel)
		bprintfrr(diag->text, ", inside the tunnel of %s", lsping_phrase_fec(tunnel).text);
	bputs(diag->text, ": ");
}

static struct lsping_diagnosis begin_diagnosis(const struct lsping_result *result,
					       const struct lsping_verdict *verdict,
					       struct fbuf *text, struct fbuf *advice)
{
	static const struct lsping_probe no_probe;
	const struct lsping_hop *hop = verdict->hop;
	struct lsping_diagnosis diag = {
		.result = result,
		.verdict = verdict,
		.probe = verdict->probe ? verdict->probe
			 : hop		? &hop->probe
					: &no_probe,
		.via = hop ? hop->via : NULL,
		.text = text,
		.advice = advice,
	};

	diag.router = lsping_phrase_address(&diag.probe->from, "the next router");
	if (diag.via)
		diag.sender = lsping_phrase_address(&hop->upstream->probe.from, "the last router");
	return diag;
}

void lsping_diagnose_finding(const struct lsping_result *result,
			     const struct lsping_verdict *verdict, struct fbuf *text,
			     struct fbuf *advice)
{
	struct lsping_diagnosis diag = begin_diagnosis(result, verdict, text, advice);

	if (verdict->status == LSPING_STATUS_BROKEN)
		diagnose_broken(&diag);
	else
		diagnose_unexplored(&diag);
}

void lsping_diagnose_verdict(const struct lsping_result *result,
			     const struct lsping_verdict *verdict, struct fbuf *text,
			     struct fbuf *advice)
{
	struct lsping_diagnosis diag = begin_diagnosis(result, verdict, text, advice);

	diagnose_location(&diag);
	lsping_diagnose_finding(result, verdict, text, advice);
	bputch(text, '.');
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The diagnosis: where a verdict puts the fault, and one sentence for each reason.
 */
#include <zebra.h>

#include "lib/log.h"

#include "lib/report/lsping_report_private.h"

/* The trouble is the way out of the verdict's hop, not the way in. */
static bool fault_is_ahead(const struct lsping_verdict *verdict)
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

	if (probe && probe->outcome == LSPING_PROBE_REPLY)
		location.router = probe->from;

	if (hop && fault_is_ahead(verdict)) {
		location.router = location.sender = hop->probe.from;
		location.link = *lsping_branch_nexthop(verdict->downstream);
	} else if (hop && hop->via) {
		location.sender = hop->upstream->probe.from;
		location.link = *lsping_branch_nexthop(hop->via);
	} else if (!hop && verdict->downstream) {
		location.sender = result->source;
		location.link = *lsping_branch_nexthop(verdict->downstream);
	}
	return location;
}

static void no_reply(const struct lsping_scene *scene)
{
	const struct lsping_result *result = scene->result;

	if (scene->via) {
		lsping_explain_sending(scene);
		bputs(scene->text, ", and nothing answers from there on");
	} else if (scene->verdict->hop) {
		bputs(scene->text, "nothing answers from there on");
	} else if (result->good) {
		bprintfrr(scene->text, "%u of %u requests got no reply", result->failed,
			  result->good + result->failed);
	} else {
		bputs(scene->text, "no request got a reply");
	}

	if (scene->probe->outcome == LSPING_PROBE_ICMP)
		bprintfrr(scene->text, ", but for an ICMP error from %pIA", &scene->probe->from);
	if (result->request.reply.kind >= LSPING_REPLY_CHOICE_CONTROL_CHANNEL)
		bputs(scene->advice,
		      "The way back that was asked for may be missing or broken: try \"reply mode udp\".");
	else if (!scene->verdict->hop)
		bputs(scene->advice, "\"traceroute mpls\" shows how far the requests get.");
	else
		bprintfrr(
			scene->advice,
			"The packet may be lost there. It looks the same if the routers from there on do not answer LSP ping, or have no way back to %pIA.",
			&result->source);
}

static void too_large(const struct lsping_scene *scene)
{
	const struct lsping_hop_downstream *downstream = scene->verdict->downstream;

	bprintfrr(scene->text, "a request of %u bytes and its labels do not fit the MTU",
		  scene->probe->size);
	if (downstream)
		bprintfrr(scene->text, " of %u from %s to %s", downstream->mtu,
			  scene->via ? scene->sender.text : "this router",
			  lsping_words_branch(downstream).text);
	bputs(scene->advice, "Each label takes 4 bytes. Raise that link's MTU at both ends.");
}

static void not_sent(const struct lsping_scene *scene)
{
	const struct lsping_hop_downstream *downstream = scene->probe->first_hop;

	if (scene->probe->error == EHOSTUNREACH && downstream) {
		bprintfrr(scene->text, "the next hop %s on %s does not answer ARP or ND",
			  lsping_words_branch(downstream).text, downstream->interface);
		bprintfrr(scene->advice, "Check the link on %s.", downstream->interface);
	} else if (scene->probe->error == ENETUNREACH) {
		bputs(scene->text, "this router no longer has a label for the FEC");
	} else {
		bprintfrr(scene->text, "the request cannot be sent: %s",
			  safe_strerror(scene->probe->error));
	}
}

static void unlabelled(const struct lsping_scene *scene)
{
	const struct lsping_hop_downstream *downstream = scene->verdict->downstream;

	bprintfrr(scene->text,
		  "this router has no label from its next hop %s, and sends the packet unlabelled",
		  downstream ? lsping_words_branch(downstream).text : "");
	bputs(scene->advice,
	      "Check the label protocol's session and filters with that neighbour.");
}

static void loop(const struct lsping_scene *scene)
{
	if (!scene->verdict->other) {
		bprintfrr(scene->text, "forwarding loop, the largest TTL runs out at %s",
			  scene->router.text);
		bputs(scene->advice, "\"traceroute mpls\" shows the routers in the loop.");
		return;
	}
	bprintfrr(scene->text, "forwarding loop, the packet is back at %s as at hop %u",
		  scene->router.text, scene->verdict->other->ttl);
	bputs(scene->advice, "Run \"show mpls oam audit\" on the routers in the loop.");
}

static const char *flaw_text(enum lsping_reply_error reply_error)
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

static void bad_return_path(const struct lsping_scene *scene)
{
	const struct lsping_return_path *return_path = scene->probe->return_path;

	bprintfrr(scene->text, "the way out is good, but %s ", scene->router.text);
	if (return_path && return_path->check == LSPING_RETURN_PATH_INVALID)
		bprintfrr(scene->text, "names %s as the way back, which fails here: %s",
			  return_path->has_fec ? lsping_words_fec(&return_path->fec).text
					       : "an LSP",
			  lsping_return_code_name(return_path->code));
	else if (return_path && return_path->check == LSPING_RETURN_PATH_NO_REVERSE)
		bputs(scene->text, "names no reverse LSP");
	else if (return_path && return_path->path_code)
		bprintfrr(scene->text, "did not reply on the path asked for: %s",
			  lsping_path_code_name(return_path->path_code));
	else
		bputs(scene->text, "did not reply on the path asked for");
	bprintfrr(scene->advice, "Test the return LSP from %s.", scene->router.text);
}

static void explain_broken(const struct lsping_scene *scene)
{
	switch (scene->verdict->reason) {
	case LSPING_REASON_NO_REPLY:
		no_reply(scene);
		break;
	case LSPING_REASON_MTU:
		too_large(scene);
		break;
	case LSPING_REASON_LOOP:
		loop(scene);
		break;
	case LSPING_REASON_UNLABELLED:
		unlabelled(scene);
		break;
	case LSPING_REASON_NOT_SENT:
		not_sent(scene);
		break;
	case LSPING_REASON_BAD_REPLY:
		bprintfrr(scene->text,
			  "the reply from %s was dropped because %s, and no other came",
			  scene->router.text, flaw_text(scene->probe->reply_error));
		if (scene->verdict->hop)
			bputs(scene->advice, "\"dsmap\" asks for a simpler reply.");
		break;
	case LSPING_REASON_RETURN_PATH:
		bad_return_path(scene);
		break;
	case LSPING_REASON_SAME_MEMBER:
		bprintfrr(scene->text, "requests sent on two members of a bundle reach %s on one",
			  scene->router.text);
		bputs(scene->advice,
		      "Check the cabling and the bond at both ends. With a switch between them this is no fault.");
		break;
	default:
		lsping_explain_code(scene);
	}
}

static void expired(const struct lsping_scene *scene)
{
	if (scene->verdict->hop && scene->probe->outcome != LSPING_PROBE_REPLY)
		bprintfrr(scene->text, "hop %u, the last one to try, did not answer",
			  scene->verdict->hop->ttl);
	else if (scene->verdict->hop)
		bprintfrr(scene->text, "the LSP goes on beyond hop %u, the last one to try",
			  scene->verdict->hop->ttl);
	else
		bprintfrr(scene->text, "the request's TTL runs out at %s, which is not the egress",
			  scene->router.text);
	if (scene->result->request.ttl < UINT8_MAX)
		bputs(scene->advice, "Raise \"ttl\".");
}

static void not_exercised(const struct lsping_scene *scene, const char *because)
{
	if (scene->verdict->downstream)
		bprintfrr(scene->text,
			  "the link from %s to %s was not exercised: ", scene->router.text,
			  lsping_words_branch(scene->verdict->downstream).text);
	bputs(scene->text, because);
}

static void no_verdict(const struct lsping_scene *scene)
{
	if (scene->verdict->code != LSPING_RC_PREMATURE) {
		lsping_explain_code(scene);
		return;
	}
	bprintfrr(scene->text, "the VPN label's TTL runs out at %s, and a proxy cannot raise it",
		  scene->router.text);
	bputs(scene->advice, "Ping from the proxy itself.");
}

static void fec_unknown(const struct lsping_scene *scene)
{
	struct lsping_scene without_advice = *scene;

	without_advice.advice = NULL;
	lsping_explain_code(&without_advice);
	bputs(scene->text,
	      ". An earlier router may have stitched the LSP without naming the new FEC");
	bputs(scene->advice, "\"ping mpls\" tests the LSP from end to end.");
}

static void explain_unexplored(const struct lsping_scene *scene)
{
	const struct lsping_verdict *verdict = scene->verdict;

	switch (verdict->reason) {
	case LSPING_REASON_CANCELLED:
		bputs(scene->text, "the run was cancelled");
		break;
	case LSPING_REASON_TTL_LIMIT:
		expired(scene);
		break;
	case LSPING_REASON_PATH_LIMIT:
		not_exercised(scene, "the limit on paths was reached");
		bputs(scene->advice, "Raise \"max-paths\".");
		break;
	case LSPING_REASON_PROBE_LIMIT:
		not_exercised(scene, "the limit on requests was reached");
		bputs(scene->advice, "Raise \"max-probes\".");
		break;
	case LSPING_REASON_NO_ADDRESS:
		not_exercised(scene, "no destination address takes it from here");
		bputs(scene->advice,
		      "Routers that hash on the same label choose alike. Trace from the router itself.");
		break;
	case LSPING_REASON_MEMBER_UNUSED:
		not_exercised(scene, "the bond sends labelled traffic down another member");
		break;
	case LSPING_REASON_MISPREDICTED:
		not_exercised(scene, "the request took another path than the one predicted");
		break;
	case LSPING_REASON_NO_VERDICT:
		no_verdict(scene);
		break;
	case LSPING_REASON_FEC_UNKNOWN:
		fec_unknown(scene);
		break;
	case LSPING_REASON_ONE_WAY:
		bputs(scene->text, "no reply was asked for");
		bputs(scene->advice,
		      "\"show mpls oam statistics\" at the egress counts the requests.");
		break;
	case LSPING_REASON_OLD_PEER:
		bprintfrr(scene->text,
			  "%s is an older peer, which does not know this use of reply mode 5",
			  scene->router.text);
		bputs(scene->advice, "Name the return LSP with \"reply path\", or reply by IP.");
		break;
	case LSPING_REASON_PROXY:
		bprintfrr(scene->text, "the proxy %s sent no request: %s", scene->router.text,
			  lsping_return_code_name(verdict->code));
		break;
	case LSPING_REASON_RUNNING:
	case LSPING_REASON_NONE:
		bputs(scene->text, "the run is not over");
		break;
	default:
		lsping_explain_code(scene);
	}
}

static void say_where(const struct lsping_scene *scene)
{
	const struct lsping_verdict *verdict = scene->verdict;
	const struct lsping_hop *hop = verdict->hop;
	const struct lsping_fec *tunnel = lsping_tunnel_at_fault(scene);

	if (verdict->status != LSPING_STATUS_BROKEN) {
		bputs(scene->text, "No verdict: ");
		return;
	}
	if (verdict->reason == LSPING_REASON_RETURN_PATH) {
		bputs(scene->text, "Broken on the way back: ");
		return;
	}

	bputs(scene->text, "Broken");
	if (hop && hop->ttl)
		bprintfrr(scene->text, " at hop %u", hop->ttl);
	else if (hop || verdict->downstream || verdict->reason == LSPING_REASON_NOT_SENT)
		bputs(scene->text, " at the ingress");
	if (tunnel)
		bprintfrr(scene->text, ", inside the tunnel of %s", lsping_words_fec(tunnel).text);
	bputs(scene->text, ": ");
}

void lsping_explain(const struct lsping_result *result, const struct lsping_verdict *verdict,
		    struct fbuf *text, struct fbuf *advice)
{
	static const struct lsping_probe no_probe;
	const struct lsping_hop *hop = verdict->hop;
	struct lsping_scene scene = {
		.result = result,
		.verdict = verdict,
		.probe = verdict->probe ? verdict->probe
			 : hop		? &hop->probe
					: &no_probe,
		.via = hop ? hop->via : NULL,
		.text = text,
		.advice = advice,
	};

	scene.router = lsping_words_address(&scene.probe->from, "the next router");
	if (scene.via)
		scene.sender = lsping_words_address(&hop->upstream->probe.from, "the last router");

	say_where(&scene);
	if (verdict->status == LSPING_STATUS_BROKEN)
		explain_broken(&scene);
	else
		explain_unexplored(&scene);
	bputch(text, '.');
}

static void explain_good(const struct lsping_result *result, const struct lsping_probe *last,
			 struct fbuf *text)
{
	struct lsping_words egress = lsping_words_address(&last->from, "the last router");

	if (result->request.target.kind == &lsping_target_nil)
		bprintfrr(text, "The labels lead to %s. A Nil FEC is not validated.", egress.text);
	else if (lsping_fec_is_pseudowire(&result->fec))
		bprintfrr(
			text,
			"The LSP to %s is good, and that router gave this label to %s. This does not prove that frames are forwarded to the attachment circuit.",
			egress.text, lsping_words_target(result).text);
	else
		bprintfrr(text, "The LSP is good: %s is the egress of %s.", egress.text,
			  lsping_words_target(result).text);
}

static void explain_path(const struct lsping_result *result, const struct lsping_path *path,
			 struct fbuf *text)
{
	if (path->verdict.status == LSPING_STATUS_OK)
		explain_good(result, &path->steps[path->step_count - 1].hop->probe, text);
	else
		lsping_explain(result, &path->verdict, text, NULL);
}

const char *lsping_diagnose_path(const struct lsping_result *result,
				 const struct lsping_path *path, char *buf, size_t size)
{
	struct fbuf text = lsping_text_begin(buf, size);

	explain_path(result, path, &text);
	return lsping_text_end(&text);
}

static const struct lsping_probe *first_good_probe(const struct lsping_result *result)
{
	for (uint32_t i = 0; i < result->probe_count; i++)
		if (result->probes[i].outcome == LSPING_PROBE_REPLY &&
		    result->probes[i].reason == LSPING_REASON_NONE)
			return &result->probes[i];
	return NULL;
}

static void explain_ping(const struct lsping_result *result, struct fbuf *text)
{
	const struct lsping_verdict *verdict = &result->verdict;
	const struct lsping_probe *good = first_good_probe(result);
	bool sweep = result->request.type == LSPING_RUN_SWEEP && result->largest_size;

	if (sweep)
		bprintfrr(text, "The largest size that passes is %u bytes. ",
			  result->largest_size);

	if (result->success && good)
		explain_good(result, good, text);
	else if (sweep && verdict->reason == LSPING_REASON_NO_REPLY && verdict->probe &&
		 verdict->probe->size > result->largest_size)
		bprintfrr(
			text,
			"Larger requests are lost, as on a link with a small MTU: \"traceroute mpls ... size %u\" finds it.",
			verdict->probe->size);
	else
		lsping_explain(result, verdict, text, NULL);
}

const char *lsping_diagnose(const struct lsping_result *result, char *buf, size_t size)
{
	struct fbuf text = lsping_text_begin(buf, size);

	if (result->state == LSPING_STATE_REFUSED)
		bputs(&text, result->start_failure);
	else if (result->state == LSPING_STATE_RUNNING)
		bputs(&text, "No verdict: the run is not over.");
	else if (!lsping_result_is_trace(result))
		explain_ping(result, &text);
	else if (result->path_count > 1)
		lsping_explain_paths(result, &text);
	else if (result->path_count)
		explain_path(result, result->paths[0], &text);
	else
		lsping_explain(result, &result->verdict, &text, NULL);
	return lsping_text_end(&text);
}

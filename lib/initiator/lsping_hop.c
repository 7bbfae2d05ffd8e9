// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the outcome of a trace's probe means (RFC 8029 sections 4.6 and 4.8).
 */
#include <zebra.h>

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include "lib/initiator/lsping_echo.h"
#include "lib/initiator/lsping_exit.h"
#include "lib/initiator/lsping_walk.h"

/* After this many silent hops in a row, one probe with TTL 255 has the last word. */
#define SILENT_MAX 3

void lsping_hop_record(struct lsping_walk *walk, struct lsping_node *node)
{
	lsping_walk_record(walk, node);
	lsping_fork_close_guess(walk, node);
}

void lsping_hop_end(struct lsping_walk *walk, struct lsping_node *node, enum lsping_reason reason)
{
	lsping_hop_record(walk, node);
	lsping_walk_end(walk, node, lsping_verdict_of(reason));
}

/* A hop that is not heard is still known to end the tunnels that reach it without a label. */
static void infer_tunnel_ends(const struct lsping_walk *walk, struct lsping_hop *hop)
{
	const struct lsping_hop_downstream *via = hop->via;

	if (!via || via->label_count < hop->fec_count)
		return;
	for (unsigned int i = via->label_count - hop->fec_count;
	     hop->fec_count - hop->tunnels_ended > walk->result->base_depth &&
	     via->labels[i].label == LSPING_LABEL_IMPLICIT_NULL;
	     i++)
		hop->tunnels_ended++;
}

static bool exceeds_mtu(const struct lsping_hop *hop)
{
	const struct lsping_hop_downstream *via = hop->via;

	return via && via->mtu &&
	       hop->probe.size + LSPING_LABEL_LEN * lsping_branch_wire_labels(via) > via->mtu;
}

/* Blames the first of the silent hops that end at `last`. */
static void end_in_silence(struct lsping_walk *walk, struct lsping_node *last)
{
	struct lsping_verdict verdict = lsping_verdict_of(LSPING_REASON_NO_REPLY);
	const struct lsping_hop *flawed = NULL;
	const struct lsping_node *first = last;

	for (;; first = first->parent) {
		if (first->hop.probe.reply_error)
			flawed = &first->hop;
		if (!first->silent)
			break;
	}
	verdict.hop = &first->hop;
	if (flawed) {
		verdict.reason = LSPING_REASON_BAD_REPLY;
		verdict.hop = flawed;
	} else if (exceeds_mtu(&first->hop)) {
		verdict.reason = LSPING_REASON_MTU;
		verdict.downstream = first->hop.via;
	}
	lsping_walk_end(walk, last, verdict);
}

/* RFC 8029 4.8: on to the next TTL, knowing nothing of the router there. */
static void go_on_blind(struct lsping_walk *walk, struct lsping_node *node, unsigned int silent)
{
	const struct lsping_probe *probe = &node->hop.probe;
	bool switched = probe->outcome == LSPING_PROBE_REPLY && probe->code != LSPING_RC_NONE;
	bool last_try = silent >= SILENT_MAX;
	struct lsping_node *next;

	if (silent && node->hop.ttl == LSPING_LIMIT_TTL) {
		end_in_silence(walk, node);
		return;
	}
	if (node->hop.ttl >= walk->result->request.ttl) {
		lsping_walk_end(walk, node, lsping_verdict_of(LSPING_REASON_TTL_LIMIT));
		return;
	}
	next = lsping_walk_blind(walk, node, last_try ? LSPING_LIMIT_TTL : node->hop.ttl + 1);
	next->silent = silent;
	next->last_try = last_try;
	lsping_ttl_pass(&next->ttls, node->hop.ttl, switched ? probe->subcode : 0);
}

/* Time exceeded from a new router shows that the probes are still getting further. */
static bool shows_progress(const struct lsping_hop *hop)
{
	const struct lsping_probe *probe = &hop->probe;
	uint8_t exceeded = IS_IPADDR_V6(&probe->from) ? ICMP6_TIME_EXCEEDED : ICMP_TIME_EXCEEDED;

	return probe->outcome == LSPING_PROBE_ICMP && probe->icmp_type == exceeded &&
	       ipaddr_cmp(&probe->from, &hop->parent->probe.from);
}

static void take_silence(struct lsping_walk *walk, struct lsping_node *node)
{
	if (node->last_try) {
		node->state = LSPING_NODE_DONE;
		end_in_silence(walk, node->parent);
		return;
	}
	/* One lost packet must not hide the branches behind a fork. */
	if (walk->multipath && !node->retried && !node->silent && !node->hop.probe.reply_error) {
		node->retried = true;
		lsping_walk_queue(walk, node);
		return;
	}
	infer_tunnel_ends(walk, &node->hop);
	lsping_hop_record(walk, node);
	go_on_blind(walk, node, shows_progress(&node->hop) ? 0 : node->silent + 1);
}

static void take_unsent(struct lsping_walk *walk, struct lsping_node *node)
{
	struct lsping_verdict verdict =
		lsping_verdict_of(lsping_machine_judge(walk->initiator, &node->hop.probe));

	verdict.downstream = node->leg->downstream;
	lsping_hop_record(walk, node);
	lsping_walk_end(walk, node, verdict);
}

static bool lists_errored(const struct lsping_msg *reply, uint16_t type)
{
	for (unsigned int i = 0; i < reply->errored.count; i++)
		if (reply->errored.tlv[i].type == type)
			return true;
	return !reply->errored.count;
}

/* Code 2: asks again without RFC 8611's TLV (its section 3), and then with a DSMAP. */
static bool fall_back(struct lsping_walk *walk, struct lsping_node *node,
		      const struct lsping_msg *reply)
{
	bool drop_lag = node->ask_lag && lists_errored(reply, LSPING_TLV_CAPABILITY);
	bool drop_ddmap = !node->hop.dsmap && lists_errored(reply, LSPING_TLV_DDMAP) &&
			  (!drop_lag || reply->errored.count);

	if (!drop_lag && !drop_ddmap)
		return false;
	node->hop.no_lag_info |= node->ask_lag;
	node->hop.dsmap |= drop_ddmap;
	node->ask_lag = false;
	lsping_walk_queue(walk, node);
	return true;
}

/* Whether the reply says that the probe came in at the far end of that branch. */
static bool arrived_by(const struct lsping_probe *probe,
		       const struct lsping_hop_downstream *downstream)
{
	const struct lsping_request_arrival *arrival = probe->arrival;

	if (!arrival)
		return false;
	if (!IS_IPADDR_NONE(&downstream->interface_address) &&
	    downstream->interface_address.ipa_type == arrival->interface_address.ipa_type)
		return !ipaddr_cmp(&downstream->interface_address, &arrival->interface_address);
	return !ipaddr_cmp(&downstream->address, &arrival->address) ||
	       !ipaddr_cmp(&downstream->address, &probe->from);
}

static const struct lsping_hop_downstream *find_arrival(const struct lsping_probe *probe,
							const struct lsping_hop *upstream)
{
	for (unsigned int i = 0; i < upstream->downstream_count; i++)
		if (arrived_by(probe, &upstream->downstreams[i]))
			return &upstream->downstreams[i];
	return NULL;
}

/* Every other code comes after the responder has checked the mapping (RFC 8029 4.4). */
static bool arrived_elsewhere(const struct lsping_node *node)
{
	const struct lsping_probe *probe = &node->hop.probe;

	if (!node->downstream || arrived_by(probe, node->downstream))
		return false;
	return probe->code == LSPING_RC_DOWNSTREAM_MISMATCH ||
	       (probe->code == LSPING_RC_NO_LABEL_ENTRY && probe->arrival);
}

/* The probe passed the expected router by. Whoever did answer is asked again, blind. */
static void take_overshoot(struct lsping_walk *walk, struct lsping_node *node)
{
	struct lsping_probe *probe = &node->hop.probe;

	*probe = (struct lsping_probe){ .sequence = probe->sequence,
					.size = probe->size,
					.outcome = LSPING_PROBE_HIDDEN,
					.first_hop = probe->first_hop };
	infer_tunnel_ends(walk, &node->hop);
	lsping_hop_record(walk, node);
	lsping_walk_blind(walk, node, node->hop.ttl);
}

/* Follows the probe to the branch that it took or, failing that, tries the next guess. */
static bool follow_probe(struct lsping_walk *walk, struct lsping_node *node)
{
	const struct lsping_hop *fork = node->hop.upstream;
	const struct lsping_hop_downstream *downstream = find_arrival(&node->hop.probe, fork);

	if (node->parent == walk->root || (walk->multipath && !node->guessing) ||
	    ++node->redirects >= fork->downstream_count)
		return false;
	if (!downstream && node->guessing)
		downstream = &fork->downstreams[(node->downstream - fork->downstreams + 1) %
						fork->downstream_count];
	if (!downstream)
		return false;
	node->hop.mispredicted = !node->guessing;
	lsping_walk_redirect(walk, node, downstream);
	lsping_walk_queue(walk, node);
	return true;
}

/* A mismatch is no fault of the LSP if the probe may only have taken another of its paths. */
static bool is_mispredicted(const struct lsping_walk *walk, const struct lsping_node *node)
{
	const struct lsping_result *result = walk->result;

	if (!walk->multipath || node->parent == walk->root)
		return false;
	if (node->proven_for &&
	    node->proven_for != lsping_destination_number(&node->hop.destination))
		return true;
	for (uint32_t i = 1; i < result->hop_count; i++)
		if (result->hops[i]->ttl == node->parent->hop.ttl &&
		    find_arrival(&node->hop.probe, result->hops[i]))
			return true;
	return false;
}

/* Returns false if the reply stands as a fault. */
static bool explain_stray(struct lsping_walk *walk, struct lsping_node *node)
{
	if (node->may_overshoot && !find_arrival(&node->hop.probe, node->hop.upstream)) {
		take_overshoot(walk, node);
		return true;
	}
	if (follow_probe(walk, node))
		return true;
	if (!is_mispredicted(walk, node))
		return false;
	node->hop.mispredicted = true;
	lsping_hop_end(walk, node, LSPING_REASON_MISPREDICTED);
	return true;
}

/* An earlier hop of the path that is the same router, and forwards in the same way. */
static const struct lsping_hop *find_loop(const struct lsping_hop *hop)
{
	for (const struct lsping_hop *other = hop->parent; other->ttl; other = other->parent) {
		if (other->ttl == hop->ttl || other->probe.outcome != LSPING_PROBE_REPLY ||
		    other->tunnels_ended || ipaddr_cmp(&other->probe.from, &hop->probe.from) ||
		    other->downstream_count != hop->downstream_count)
			continue;
		if (hop->downstream_count
			    ? lsping_branch_same(other->downstreams, hop->downstreams)
			    : other->probe.subcode == hop->probe.subcode)
			return other;
	}
	return NULL;
}

/* RFC 8611 5.1.3: another member of the bundle whose probe came in on the same member. */
static const struct lsping_hop *find_member_clash(const struct lsping_node *node)
{
	const struct lsping_request_arrival *arrival = node->hop.probe.arrival;
	const struct lsping_node *fork = node->parent;

	if (!fork->children || !node->downstream->member_count || !arrival ||
	    !arrival->member_index)
		return NULL;
	for (unsigned int i = 0; i < fork->hop.downstream_count; i++) {
		const struct lsping_node *other = fork->children[i];

		if (other && other != node && other->recorded && other->hop.probe.arrival &&
		    lsping_branch_same_link(other->downstream, node->downstream) &&
		    other->hop.probe.arrival->member_index == arrival->member_index)
			return &other->hop;
	}
	return NULL;
}

static bool end_with_other(struct lsping_walk *walk, struct lsping_node *node,
			   enum lsping_reason reason, const struct lsping_hop *other)
{
	struct lsping_verdict verdict = lsping_verdict_of(reason);

	if (!other)
		return false;
	verdict.other = other;
	lsping_hop_record(walk, node);
	lsping_walk_end(walk, node, verdict);
	return true;
}

/* After hops that were not heard, the top FEC may have ended at any of them. */
static bool ends_here_for_sure(const struct lsping_hop *hop)
{
	const struct lsping_probe *probe = &hop->probe;

	return hop->via || (probe->code == LSPING_RC_EGRESS &&
			    (!probe->subcode || probe->subcode >= hop->fec_count));
}

/* RFC 8029 4.6: pops the FEC, and asks the same router again. */
static void end_tunnel(struct lsping_walk *walk, struct lsping_node *node)
{
	struct lsping_hop *hop = &node->hop;

	if (!ends_here_for_sure(hop)) {
		hop->fecs++;
		hop->fec_count--;
		hop->downstream_count = 0;
		hop->next = NULL;
		lsping_walk_queue(walk, node);
		return;
	}
	hop->tunnels_ended = 1;
	lsping_hop_record(walk, node);
	lsping_walk_again(walk, node);
}

static void take_egress(struct lsping_walk *walk, struct lsping_node *node)
{
	if (node->hop.fec_count > walk->result->base_depth)
		end_tunnel(walk, node);
	else if (!lsping_stitch_ask_egress(walk, node))
		lsping_hop_end(walk, node,
			       lsping_machine_judge(walk->initiator, &node->hop.probe));
}

/* A DSMAP has no code of its own: the header's is that of the branch the probe would take. */
static void narrow_code(struct lsping_hop *hop)
{
	if (!hop->dsmap || hop->probe.code != LSPING_RC_NO_MPLS_FORWARDING || !hop->next)
		return;
	for (unsigned int i = 0; i < hop->downstream_count; i++)
		if (!lsping_branch_same_link(&hop->downstreams[i], hop->next))
			hop->downstreams[i].code = LSPING_RC_SWITCHED;
}

static void take_transit(struct lsping_walk *walk, struct lsping_node *node,
			 const struct lsping_msg *reply)
{
	struct lsping_hop *hop = &node->hop;

	if (lsping_exits_pop_alone(hop) && hop->fec_count > walk->result->base_depth) {
		end_tunnel(walk, node);
		return;
	}
	if (end_with_other(walk, node, LSPING_REASON_LOOP, find_loop(hop)))
		return;
	if (hop->ttl == LSPING_LIMIT_TTL && walk->result->request.ttl < LSPING_LIMIT_TTL) {
		lsping_hop_end(walk, node, LSPING_REASON_LOOP);
		return;
	}
	narrow_code(hop);
	lsping_hop_record(walk, node);
	if (hop->downstream_count)
		lsping_fork_open(walk, node, reply);
	else
		go_on_blind(walk, node, 0);
}

/* Code 13 is from a router that switches the VPN label (RFC 8029 4.7). */
static bool passes_on(const struct lsping_node *node)
{
	const struct lsping_hop *hop = &node->hop;

	if (hop->probe.code == LSPING_RC_NONE || hop->probe.code == LSPING_RC_NO_MPLS_FORWARDING)
		return hop->downstream_count > 0;
	return lsping_code_is_transit(hop->probe.code) ||
	       (hop->probe.code == LSPING_RC_PREMATURE && node->leg->service_depth);
}

static void take_reply(struct lsping_walk *walk, struct lsping_node *node,
		       const struct lsping_msg *reply)
{
	struct lsping_hop *hop = &node->hop;

	if (hop->probe.code == LSPING_RC_TLV_NOT_UNDERSTOOD && fall_back(walk, node, reply))
		return;
	if (arrived_elsewhere(node) && explain_stray(walk, node))
		return;
	if (node->ask_lag &&
	    !(reply->has_capability && (reply->capability & LSPING_CAP_DOWNSTREAM_LAG)))
		hop->no_lag_info = true;

	/* Some routers send a mapping even as the egress. */
	if (hop->probe.code != LSPING_RC_EGRESS) {
		lsping_exits_record(walk->result, hop, reply);
		lsping_fork_predict(node, reply);
	}
	if (lsping_stitch_doubt(walk, node))
		return;
	if (hop->probe.code != LSPING_RC_EGRESS && !passes_on(node))
		lsping_hop_end(walk, node, lsping_machine_judge(walk->initiator, &hop->probe));
	else if (end_with_other(walk, node, LSPING_REASON_SAME_MEMBER, find_member_clash(node)))
		return;
	else if (hop->probe.code == LSPING_RC_EGRESS)
		take_egress(walk, node);
	else
		take_transit(walk, node, reply);
}

void lsping_hop_settle(struct lsping_walk *walk, struct lsping_node *node,
		       const struct lsping_probe *probe, const struct lsping_msg *reply)
{
	node->hop.probe = *probe;
	if (node->end_to_end)
		lsping_stitch_settle(walk, node);
	else if (probe->outcome == LSPING_PROBE_REPLY)
		take_reply(walk, node, reply);
	else if (probe->outcome == LSPING_PROBE_NOT_SENT)
		take_unsent(walk, node);
	else
		take_silence(walk, node);
}

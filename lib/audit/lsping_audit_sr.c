// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Checks segment routing: that each prefix SID has a label here and at its next hop, and that each
 * policy follows its first segment.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include <linux/rtnetlink.h>

#include "lib/audit/lsping_audit_private.h"
#include "lib/db/lsping_find.h"
#include "lib/db/lsping_route_check.h"
#include "lib/db/lsping_settings.h"

/*
 * The next hop of the IGP's route to a SID's prefix. The database keeps no route without labels,
 * so the kernel is asked. A SID outlives its router in the IGP's database, and then has no route.
 */
static bool find_igp_nexthop(const struct lsping_db *db, const struct lsping_sid *sid,
			     struct lsping_nexthop *nexthop)
{
	const struct lsping_kernel_queries *kernel = lsping_db_kernel_queries(db);
	const struct lsping_route_query query = {
		.label = MPLS_INVALID_LABEL,
		.destination = lsping_ip_to_ipaddr(&sid->fec.prefix.address, sid->fec.family),
	};
	struct lsping_route_answer answer;
	struct prefix prefix;

	if (!kernel || !kernel->route || !kernel->route(&query, &answer) ||
	    answer.type != LSPING_ROUTE_UNICAST || !answer.route.count ||
	    answer.protocol != (sid->source == LSPING_SOURCE_ISIS ? RTPROT_ISIS : RTPROT_OSPF))
		return false;
	*nexthop = answer.route.nexthops[0];
	return lsping_fec_get_prefix(&sid->fec, &prefix) &&
	       prefix_same(&prefix, &answer.key.prefix);
}

/* This router's adjacency SID to a next hop, which tells which node that is; or NULL. */
static const struct lsping_sid *find_adjacency(const struct lsping_audit *audit,
					       const struct lsping_nexthop *nexthop)
{
	const int family = ipaddr_family(&nexthop->gateway);
	const struct ipaddr *local = lsping_db_link_address(audit->db, nexthop->ifindex, family);
	const struct lsping_sid *sid = NULL;
	struct lsping_binding binding;
	struct lsping_fec fec;

	if (local) {
		lsping_fec_init(&fec, LSPING_FEC_SR_ADJACENCY, family);
		fec.adjacency.type = family == AF_INET ? LSPING_ADJ_IPV4 : LSPING_ADJ_IPV6;
		lsping_ip_from_ipaddr(&fec.adjacency.local, local);
		lsping_ip_from_ipaddr(&fec.adjacency.remote, &nexthop->gateway);
		sid = lsping_db_sid_by_fec(audit->db, &fec);
	}
	/* If the IGP floods no link addresses it takes a search, which no packet is worth. */
	if (!sid && !audit->scope && lsping_adjacency_find(audit->db, &nexthop->gateway, &binding))
		sid = lsping_db_sid_by_fec(audit->db, &binding.fec);
	return sid;
}

/* The IGP installs no label for a SID unless the next hop has one for it too. */
static void audit_sid_nexthop(struct lsping_audit *audit, const struct lsping_sid *sid,
			      mpls_label_t label)
{
	const struct lsping_sr_node *neighbour = NULL;
	const struct lsping_sid *adjacency;
	const struct lsping_link *link;
	struct lsping_nexthop nexthop;
	enum lsping_cause cause;

	if (!find_igp_nexthop(audit->db, sid, &nexthop))
		return;
	adjacency = find_adjacency(audit, &nexthop);
	if (adjacency)
		neighbour = lsping_db_sr_node(audit->db, adjacency->source, adjacency->end_node);

	if (!adjacency)
		cause = LSPING_CAUSE_NEXTHOP_LACKS_SID;
	else if (!neighbour)
		cause = LSPING_CAUSE_NEXTHOP_WITHOUT_SR;
	else if (sid->value >= neighbour->srgb_size)
		cause = LSPING_CAUSE_SID_OUTSIDE_NEXTHOP_BLOCK;
	else
		return;

	lsping_finding_begin(audit, cause, label, &sid->fec);
	audit->finding.value = sid->value;
	audit->finding.address = nexthop.gateway;
	link = lsping_db_link(audit->db, nexthop.ifindex);
	if (link)
		strlcpy(audit->finding.ifname, link->name, sizeof(audit->finding.ifname));
	lsping_finding_end(audit);
}

void lsping_audit_prefix_sid(struct lsping_audit *audit, const struct lsping_sid *sid)
{
	const struct lsping_sr_node *self = lsping_db_sr_self(audit->db, sid->source);
	struct lsping_binding binding;
	struct lsping_fib_entry entry;

	/* An anycast prefix has a SID at each of its nodes, and one of them stands for all. */
	if (!self || sid->fec.kind != LSPING_FEC_SR_PREFIX || !sid->is_index || audit->stopped ||
	    lsping_db_sid_by_fec(audit->db, &sid->fec) != sid)
		return;

	if (lsping_db_match(audit->db, &sid->fec, MPLS_INVALID_LABEL, &binding) ==
	    LSPING_MATCH_NONE) {
		if (sid->value < self->srgb_size)
			return;
		lsping_finding_begin(audit, LSPING_CAUSE_SID_OUTSIDE_BLOCK, MPLS_INVALID_LABEL,
				     &sid->fec);
		audit->finding.value = sid->value;
		lsping_finding_end(audit);
		return;
	}
	entry = lsping_db_label(audit->db, binding.label);
	if (binding.role == LSPING_ROLE_TRANSIT && !lsping_nexthops_count(entry.zebra) &&
	    !entry.kernel)
		audit_sid_nexthop(audit, sid, binding.label);
}

/* zebra copies the first segment's next hops to a binding SID, and can miss a change to them. */
void lsping_audit_policy(struct lsping_audit *audit, const struct lsping_policy *policy)
{
	const struct lsping_nexthops *own, *segment;
	struct lsping_nexthop nexthop, match;

	if (!policy->up || !policy->segment_count)
		return;
	own = lsping_db_label(audit->db, policy->binding_sid).zebra;
	segment = lsping_db_label(audit->db, policy->segments[0]).zebra;

	for (size_t i = 0; lsping_nexthops_count(segment) && i < lsping_nexthops_count(own); i++) {
		lsping_nexthops_get(own, i, &nexthop);
		if (nexthop.dead || lsping_nexthops_match(segment, &nexthop, &match))
			continue;
		lsping_nexthops_get(segment, 0, &match);
		lsping_finding_begin(audit, LSPING_CAUSE_POLICY_STALE_NEXTHOP, policy->binding_sid,
				     NULL);
		audit->finding.other_label = policy->segments[0];
		lsping_finding_say(
			audit, "Binding SID %u, of the SR policy with color %u to %pIA, is sent ",
			policy->binding_sid, policy->color, &policy->endpoint);
		lsping_finding_say_via(audit, &nexthop.gateway, nexthop.ifindex);
		lsping_finding_say(audit, ", but its first segment, %u, has moved and goes ",
				   policy->segments[0]);
		lsping_finding_say_via(audit, &match.gateway, match.ifindex);
		lsping_finding_say(audit, ".");
		lsping_finding_end(audit);
		return;
	}
}

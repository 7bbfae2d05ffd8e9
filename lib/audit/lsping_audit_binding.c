// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Checks the control plane's bindings against each other, and against zebra.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/audit/lsping_audit_private.h"

/*
 * Only ldpd and bgpd know whether a label was advertised; zebra's binding of it does not say.
 */
static bool note_advertised(const struct lsping_binding *binding, void *arg)
{
	bool *advertised = arg;

	if ((binding->source == LSPING_SOURCE_LDP && binding->fec.kind == LSPING_FEC_LDP) ||
	    (binding->source == LSPING_SOURCE_BGP && binding->fec.kind == LSPING_FEC_BGP))
		*advertised = binding->in_use;
	return *advertised;
}

bool lsping_audit_needs_entry(const struct lsping_db *db, const struct lsping_binding *binding)
{
	bool advertised = true;

	lsping_db_binding_walk_label(db, binding->label, note_advertised, &advertised);
	return advertised && !lsping_fec_is_pseudowire(&binding->fec);
}

static bool same_prefix(const struct lsping_fec *a, const struct lsping_fec *b)
{
	struct prefix first, second;

	return lsping_fec_get_prefix(a, &first) && lsping_fec_get_prefix(b, &second) &&
	       prefix_same(&first, &second);
}

/* Whether one label can serve both. */
static bool may_share(const struct lsping_binding *a, const struct lsping_binding *b)
{
	if (a->fec.kind == LSPING_FEC_VPN || b->fec.kind == LSPING_FEC_VPN)
		return a->fec.kind == b->fec.kind && a->vrf == b->vrf && a->role == b->role &&
		       lsping_address_equal(&a->peer, &b->peer);
	/* A pseudowire has a binding for each address by which its ends are known. */
	if (a->fec.kind == LSPING_FEC_PW128 && b->fec.kind == LSPING_FEC_PW128)
		return a->fec.pw128.id == b->fec.pw128.id;
	if (lsping_fec_equal(&a->fec, &b->fec) || same_prefix(&a->fec, &b->fec))
		return true;
	/* A set of adjacencies may have one SID. */
	if (a->fec.kind == LSPING_FEC_SR_ADJACENCY && b->fec.kind == LSPING_FEC_SR_ADJACENCY)
		return true;
	/* Any number of LSPs can end in one pop. */
	return a->role == LSPING_ROLE_EGRESS && b->role == LSPING_ROLE_EGRESS &&
	       !lsping_fec_is_pseudowire(&a->fec) && !lsping_fec_is_pseudowire(&b->fec);
}

struct conflict_search {
	const struct lsping_binding *binding;
	struct lsping_binding conflicting;
	bool found;
};

static bool find_conflict(const struct lsping_binding *other, void *arg)
{
	struct conflict_search *search = arg;

	search->found = !may_share(search->binding, other);
	if (search->found)
		search->conflicting = *other;
	return !search->found;
}

static void audit_sharing(struct lsping_audit *audit, mpls_label_t label,
			  const struct lsping_binding *binding)
{
	struct conflict_search search = { .binding = binding };
	bool sids;

	lsping_db_binding_walk_label(audit->db, label, find_conflict, &search);
	if (!search.found)
		return;

	sids = binding->fec.kind == LSPING_FEC_SR_PREFIX &&
	       search.conflicting.fec.kind == LSPING_FEC_SR_PREFIX;
	lsping_finding_begin(audit, sids ? LSPING_CAUSE_SHARED_SID : LSPING_CAUSE_SHARED_LABEL,
			     label, &binding->fec);
	audit->finding.other_fec = search.conflicting.fec;
	lsping_finding_say(audit, "Label %u stands for both ", label);
	lsping_finding_say_fec(audit, &binding->fec);
	lsping_finding_say(audit, " and ");
	lsping_finding_say_fec(audit, &search.conflicting.fec);
	lsping_finding_say(audit, ", and can lead to only one of them.");
	lsping_finding_end(audit);
}

/* Whose labels the route to a prefix FEC has, if any. */
static enum lsping_owner route_owner(const struct lsping_db *db, const struct lsping_fec *fec)
{
	struct lsping_route_key key = { .table = LSPING_TABLE_MAIN };

	lsping_fec_get_prefix(fec, &key.prefix);
	return lsping_db_route(db, &key).owner;
}

/* A SID outlives its router in the IGP's database, and then nothing should be installed. */
static bool is_unreachable_sid(const struct lsping_db *db, const struct lsping_binding *binding)
{
	enum lsping_owner owner;

	if (binding->fec.kind != LSPING_FEC_SR_PREFIX || binding->role != LSPING_ROLE_TRANSIT)
		return false;
	owner = route_owner(db, &binding->fec);
	return owner != LSPING_OWNER_ISIS_SR && owner != LSPING_OWNER_OSPF_SR;
}

static bool find_remote(const struct lsping_binding *binding, void *arg)
{
	bool *found = arg;

	*found = binding->role == LSPING_ROLE_REMOTE;
	return !*found;
}

static bool has_remote_label(const struct lsping_db *db, const struct lsping_fec *fec)
{
	bool found = false;

	lsping_db_binding_walk_fec(db, fec, find_remote, &found);
	return found;
}

static enum lsping_cause why_not_installed(const struct lsping_db *db,
					   const struct lsping_binding *binding)
{
	if (binding->source == LSPING_SOURCE_LDP && !has_remote_label(db, &binding->fec))
		return LSPING_CAUSE_NO_REMOTE_LABEL;
	if (binding->source == LSPING_SOURCE_CONFIG)
		return LSPING_CAUSE_CONFIGURED_NOT_INSTALLED;
	if (binding->source == LSPING_SOURCE_API)
		return LSPING_CAUSE_ANNOUNCED_NOT_INSTALLED;
	if (binding->fec.kind == LSPING_FEC_VPN && binding->role == LSPING_ROLE_TRANSIT)
		return LSPING_CAUSE_VPN_NOT_SWITCHED;
	if (binding->fec.kind == LSPING_FEC_BGP &&
	    route_owner(db, &binding->fec) != LSPING_OWNER_BGP)
		return LSPING_CAUSE_BGP_ROUTE_NOT_SELECTED;
	if (binding->fec.kind == LSPING_FEC_BGP)
		return LSPING_CAUSE_BGP_NEXTHOP_UNRESOLVED;
	return LSPING_CAUSE_NOT_INSTALLED;
}

static void audit_installed(struct lsping_audit *audit, const struct lsping_binding *binding)
{
	struct lsping_fib_entry entry = lsping_db_label(audit->db, binding->label);

	if (lsping_nexthops_count(entry.zebra) || entry.kernel ||
	    !lsping_audit_needs_entry(audit->db, binding) ||
	    is_unreachable_sid(audit->db, binding) ||
	    binding->label >= lsping_db_mpls_settings(audit->db)->platform_labels)
		return;

	lsping_finding_begin(audit, why_not_installed(audit->db, binding), binding->label,
			     &binding->fec);
	lsping_finding_say_label(audit);
	lsping_finding_say(audit, " is advertised, but zebra has no forwarding for it: packets "
				  "that come with it are dropped.");
	lsping_finding_end(audit);
}

static void audit_unlabelled_nexthops(struct lsping_audit *audit,
				      const struct lsping_binding *binding)
{
	struct lsping_forwarding forwarding;
	struct lsping_downstream downstream;

	lsping_resolve_label(audit->db, binding->label, &forwarding);
	for (size_t i = 0; i < forwarding.count; i++) {
		lsping_forwarding_downstream(&forwarding, i, &downstream);
		if (!downstream.unlabelled || downstream.dead)
			continue;

		lsping_finding_begin(audit, LSPING_CAUSE_UNLABELLED_NEXTHOP, binding->label,
				     &binding->fec);
		lsping_finding_say_label(audit);
		lsping_finding_say(audit, " goes on unlabelled ");
		lsping_finding_say_via(audit, &downstream.gateway, downstream.ifindex);
		if (forwarding.count > 1)
			lsping_finding_say(audit, ", one of %zu equal-cost next hops,",
					   forwarding.count);
		lsping_finding_say(audit, " because that neighbour gave no label.");
		lsping_finding_end(audit);
	}
}

void lsping_audit_label_bindings(struct lsping_audit *audit, mpls_label_t label)
{
	struct lsping_binding binding;

	if (!lsping_db_label_binding(audit->db, label, &binding))
		return;
	audit_sharing(audit, label, &binding);
	audit_installed(audit, &binding);
	if (binding.role == LSPING_ROLE_TRANSIT)
		audit_unlabelled_nexthops(audit, &binding);
}

/*
 * Our own prefix SID may be bound to a null label, yet no other prefix may have its index.
 */
void lsping_audit_own_sid(struct lsping_audit *audit, const struct lsping_sid *sid)
{
	const struct lsping_sr_node *self = lsping_db_sr_self(audit->db, sid->source);
	struct lsping_binding own;
	mpls_label_t label;

	if (!self || sid->node != self->id || !sid->is_index || sid->value >= self->srgb_size)
		return;
	label = self->srgb_base + sid->value;
	if (lsping_db_match(audit->db, &sid->fec, label, &own) == LSPING_MATCH_OTHER_LABEL)
		audit_sharing(audit, label, &own);
}

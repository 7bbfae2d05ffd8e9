// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Checks the labels that this router gives to VPN routes, and the LSPs to BGP's next hops.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/audit/lsping_audit_private.h"
#include "lib/db/lsping_find.h"

/* One finding stands for all the routes of a VRF or of a next hop, for this many of those. */
#define SUBJECTS_MAX 256

struct bgp_audit {
	struct lsping_audit *audit;
	size_t count;
	struct subject {
		enum lsping_cause cause;
		uint32_t number;
		struct ipaddr address;
	} reported[SUBJECTS_MAX];
};

static bool is_first(struct bgp_audit *bgp, struct subject subject)
{
	for (size_t i = 0; i < bgp->count; i++)
		if (bgp->reported[i].cause == subject.cause &&
		    bgp->reported[i].number == subject.number &&
		    lsping_address_equal(&bgp->reported[i].address, &subject.address))
			return false;
	if (bgp->count < SUBJECTS_MAX)
		bgp->reported[bgp->count++] = subject;
	return true;
}

static void begin_export(struct lsping_audit *audit, enum lsping_cause cause, mpls_label_t label,
			 const struct lsping_binding *export)
{
	lsping_finding_begin(audit, cause, label, &export->fec);
	strlcpy(audit->finding.ifname, export->vrf_name ? export->vrf_name : "default",
		sizeof(audit->finding.ifname));
}

static void audit_export(struct bgp_audit *bgp, const struct lsping_binding *export)
{
	struct lsping_audit *audit = bgp->audit;

	if (!export->in_use)
		return;
	/* The default VRF needs no label: its packets are routed as they come. */
	if (export->label < MPLS_LABEL_UNRESERVED_MIN && export->vrf) {
		if (!is_first(bgp, (struct subject){ LSPING_CAUSE_VPN_NO_LABEL,
						     export->vrf * 2 +
							     (export->fec.family == AF_INET6) }))
			return;
		begin_export(audit, LSPING_CAUSE_VPN_NO_LABEL, MPLS_INVALID_LABEL, export);
		lsping_finding_end(audit);
	} else if (export->tag && is_first(bgp, (struct subject){ LSPING_CAUSE_VPN_STALE_LABEL,
								  export->label })) {
		begin_export(audit, LSPING_CAUSE_VPN_STALE_LABEL, export->tag, export);
		audit->finding.other_label = export->label;
		lsping_finding_end(audit);
	}
}

/* Whether the import's VRF has another way to the prefix. */
static bool is_spare(const struct lsping_db *db, const struct lsping_binding *import)
{
	struct lsping_target target = { .kind = &lsping_target_vpn };
	struct lsping_binding best;

	lsping_fec_get_prefix(&import->fec, &target.prefix);
	strlcpy(target.name, import->vrf_name, sizeof(target.name));
	return lsping_vpn_import_find(db, &target, &best) &&
	       (best.role != LSPING_ROLE_REMOTE || best.in_use);
}

/* bgpd does not use a VPN route whose next hop it has no label for. */
static void audit_import(struct bgp_audit *bgp, const struct lsping_binding *import)
{
	const struct subject subject = { LSPING_CAUSE_NO_TRANSPORT, .address = import->peer };
	struct lsping_audit *audit = bgp->audit;
	struct lsping_forwarding forwarding;
	enum lsping_ingress_status status;

	if (import->in_use || !import->vrf_name || is_spare(audit->db, import))
		return;
	status = lsping_resolve_address(audit->db, &import->peer, &forwarding);
	if (status == LSPING_INGRESS_OK || status == LSPING_INGRESS_LOADING ||
	    lsping_link_towards(audit->db, &(struct lsping_target){ .address = import->peer }) ||
	    !is_first(bgp, subject))
		return;
	lsping_finding_begin(audit, LSPING_CAUSE_NO_TRANSPORT, MPLS_INVALID_LABEL, &import->fec);
	lsping_fec_get_prefix(&import->fec, &audit->finding.prefix);
	audit->finding.address = import->peer;
	lsping_finding_end(audit);
}

static bool audit_binding(const struct lsping_binding *binding, void *arg)
{
	struct bgp_audit *bgp = arg;
	const struct lsping_audit_scope *scope = bgp->audit->scope;

	if (binding->source != LSPING_SOURCE_BGP || binding->fec.kind != LSPING_FEC_VPN)
		return true;
	if (binding->role == LSPING_ROLE_EGRESS)
		audit_export(bgp, binding);
	else if (binding->role == LSPING_ROLE_REMOTE && !(scope && scope->ifindex))
		audit_import(bgp, binding);
	return !bgp->audit->stopped;
}

/*
 * The neighbour at the gateway may be the BGP next hop itself, and then no LSP is needed. Only a
 * label protocol on the link can tell.
 */
static bool goes_to_another_router(const struct lsping_db *db,
				   const struct lsping_nexthop *nexthop)
{
	const struct lsping_link *link = lsping_db_link(db, nexthop->ifindex);
	const struct lsping_peer *peer = NULL;
	bool known = false;

	if (!link || !IS_IPADDR_V4(&nexthop->via) || IS_IPADDR_NONE(&nexthop->gateway) ||
	    lsping_address_equal(&nexthop->via, &nexthop->gateway))
		return false;
	while ((peer = lsping_db_peer_next(db, link->name, peer))) {
		if (lsping_address_equal(&peer->router_id, &nexthop->via))
			return false;
		known |= lsping_address_equal(&peer->address, &nexthop->gateway) &&
			 !IS_IPADDR_NONE(&peer->router_id);
	}
	return known;
}

/* zebra installs a labelled route over a next hop that has no label of its own. */
static void audit_route(const struct lsping_route_key *key, const struct lsping_fib_entry *entry,
			void *arg)
{
	struct bgp_audit *bgp = arg;
	struct lsping_audit *audit = bgp->audit;
	struct lsping_nexthop nexthop;

	if (entry->owner != LSPING_OWNER_BGP)
		return;
	for (size_t i = 0; i < lsping_nexthops_count(entry->zebra) && !audit->stopped; i++) {
		lsping_nexthops_get(entry->zebra, i, &nexthop);
		if (nexthop.via_labels || nexthop.color || !lsping_nexthop_wire_labels(&nexthop) ||
		    !goes_to_another_router(audit->db, &nexthop) ||
		    !is_first(bgp, (struct subject){ LSPING_CAUSE_NO_TRANSPORT,
						     .address = nexthop.via }))
			continue;
		lsping_finding_begin(audit, LSPING_CAUSE_NO_TRANSPORT, MPLS_INVALID_LABEL, NULL);
		audit->finding.prefix = key->prefix;
		audit->finding.address = nexthop.via;
		lsping_finding_end(audit);
	}
}

void lsping_audit_bgp(struct lsping_audit *audit)
{
	struct bgp_audit bgp = { .audit = audit };

	lsping_db_binding_walk(audit->db, audit_binding, &bgp);
	lsping_db_route_walk(audit->db, audit_route, &bgp);
}

/* Whether the packet's transport LSP ends here, at a router that is not its endpoint. */
static void audit_early_end(struct lsping_audit *audit, const struct lsping_fec *transport)
{
	struct lsping_binding binding;
	struct ipaddr endpoint;

	if (!lsping_fec_is_plain_prefix(transport) ||
	    lsping_db_match(audit->db, transport, MPLS_INVALID_LABEL, &binding) ==
		    LSPING_MATCH_NONE ||
	    binding.role != LSPING_ROLE_EGRESS)
		return;
	lsping_fec_endpoint(transport, &endpoint);
	if (lsping_db_has_address(audit->db, 0, &endpoint))
		return;
	lsping_finding_begin(audit, LSPING_CAUSE_TRANSPORT_ENDS_EARLY, MPLS_INVALID_LABEL,
			     transport);
	lsping_finding_end(audit);
}

void lsping_audit_bgp_fec(struct lsping_audit *audit, const struct lsping_fec *fec)
{
	const struct lsping_audit_scope *scope = audit->scope;
	struct lsping_route_key key = { .table = LSPING_TABLE_MAIN };
	struct lsping_fib_entry entry;
	struct lsping_binding own;
	struct bgp_audit bgp;

	bgp.audit = audit;
	bgp.count = 0;
	if (fec->kind == LSPING_FEC_BGP && lsping_fec_get_prefix(fec, &key.prefix)) {
		entry = lsping_db_route(audit->db, &key);
		audit_route(&key, &entry, &bgp);
	} else if (fec->kind == LSPING_FEC_VPN) {
		lsping_db_binding_walk_fec(audit->db, fec, audit_binding, &bgp);
		if (scope->ifindex && fec != scope->fecs->fec &&
		    lsping_db_match(audit->db, fec, MPLS_INVALID_LABEL, &own) == LSPING_MATCH_NONE)
			audit_early_end(audit, fec - 1);
	}
}

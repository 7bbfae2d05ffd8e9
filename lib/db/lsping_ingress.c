// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds the forwarding of an LSP that starts at this router.
 */
#include <zebra.h>

#include "lib/db/lsping_find.h"
#include "lib/db/lsping_out_labels.h"
#include "lib/db/lsping_resolve.h"
#include "lib/db/lsping_segment_list.h"

/* At least one next hop must be alive, and have a label to send. */
static enum lsping_ingress_status forwarding_status(const struct lsping_forwarding *forwarding)
{
	struct lsping_downstream downstream;
	bool alive = false;

	if (forwarding->action == LSPING_ACTION_DROP)
		return LSPING_INGRESS_NOT_INSTALLED;
	if (forwarding->action != LSPING_ACTION_SWITCH)
		return LSPING_INGRESS_EGRESS;
	for (size_t i = 0; i < forwarding->count; i++) {
		lsping_forwarding_downstream(forwarding, i, &downstream);
		if (!downstream.dead && !downstream.unlabelled)
			return LSPING_INGRESS_OK;
		alive |= !downstream.dead;
	}
	if (!alive)
		return LSPING_INGRESS_DOWN;
	return forwarding->service ? LSPING_INGRESS_NO_TRANSPORT : LSPING_INGRESS_NO_LABEL;
}

static void bind_fec(struct lsping_forwarding *forwarding, const struct lsping_fec *fec)
{
	forwarding->has_binding = true;
	forwarding->binding = (struct lsping_binding){
		.source = LSPING_SOURCE_ZEBRA,
		.role = LSPING_ROLE_INGRESS,
		.label = MPLS_INVALID_LABEL,
		.fec = *fec,
	};
}

/*
 * The FEC of the label that a route itself adds, taken from the first next hop that has one.
 */
static bool route_label_fec(const struct lsping_forwarding *forwarding, struct lsping_fec *fec)
{
	const struct lsping_nexthops *zebra = forwarding->entry.zebra;
	struct lsping_nexthop nexthop;

	for (size_t i = 0; i < lsping_nexthops_count(zebra); i++) {
		lsping_nexthops_get(zebra, i, &nexthop);
		if (nexthop.label_count > nexthop.via_labels)
			return lsping_route_fec(forwarding->db, &forwarding->route, &nexthop, fec);
	}
	return false;
}

/* Leaves `forwarding` with no binding if nothing says what the route's label stands for. */
static bool use_route(struct lsping_forwarding *forwarding, const struct lsping_route_key *key)
{
	const struct lsping_fib_entry entry = lsping_db_route(forwarding->db, key);
	struct lsping_fec fec;

	lsping_forwarding_init(forwarding, forwarding->db);
	if (!entry.zebra && !entry.kernel)
		return false;
	lsping_forwarding_use(forwarding, &entry);
	forwarding->from_route = true;
	forwarding->route = *key;
	apply_mask(&forwarding->route.prefix);

	/*
	 * The kernel's copy of a route with only implicit nulls has no labels, so is not stored.
	 * Another data plane does not need the kernel to have the route at all.
	 */
	if (!entry.kernel && (!lsping_nexthops_have_wire_labels(entry.zebra) ||
			      lsping_db_data_plane(forwarding->db))) {
		forwarding->nexthops = entry.zebra;
		forwarding->count = lsping_nexthops_count(entry.zebra);
		forwarding->action = LSPING_ACTION_SWITCH;
	}
	if (key->table == LSPING_TABLE_MAIN &&
	    lsping_db_ingress_by_route(forwarding->db, &key->prefix, &forwarding->binding))
		forwarding->has_binding = true;
	else if (route_label_fec(forwarding, &fec))
		bind_fec(forwarding, &fec);
	return true;
}

static bool use_main_route(struct lsping_forwarding *forwarding, const struct prefix *prefix)
{
	return use_route(forwarding, &(struct lsping_route_key){ LSPING_TABLE_MAIN, *prefix });
}

/* For a binding that names the label table entry or the route which forwards it. */
static enum lsping_ingress_status use_label_or_route(struct lsping_forwarding *forwarding,
						     const struct lsping_binding *binding)
{
	if (binding->role == LSPING_ROLE_EGRESS)
		return LSPING_INGRESS_EGRESS;
	if (binding->label != MPLS_INVALID_LABEL) {
		lsping_resolve_label(forwarding->db, binding->label, forwarding);
		/* Two prefixes share a SID, and the label forwards the other. */
		if (forwarding->has_binding && binding->fec.kind == LSPING_FEC_SR_PREFIX &&
		    !lsping_fec_equal(&forwarding->binding.fec, &binding->fec))
			return LSPING_INGRESS_NO_LABEL;
	} else if (!binding->lsp || !binding->lsp->route.family) {
		return LSPING_INGRESS_NO_LABEL;
	} else if (!use_main_route(forwarding, &binding->lsp->route)) {
		return LSPING_INGRESS_NOT_INSTALLED;
	}
	forwarding->has_binding = true;
	forwarding->binding = *binding;
	return forwarding_status(forwarding);
}

static void bind_generic(struct lsping_forwarding *forwarding, const struct prefix *prefix)
{
	struct lsping_fec fec;

	lsping_fec_init_prefix(&fec, LSPING_FEC_GENERIC, prefix);
	if (forwarding->has_binding && !forwarding->from_route) {
		forwarding->has_underlying = true;
		forwarding->underlying = forwarding->binding;
	}
	bind_fec(forwarding, &fec);
	forwarding->generic = true;
}

static enum lsping_ingress_status by_address(struct lsping_forwarding *forwarding,
					     const struct ipaddr *address)
{
	enum lsping_ingress_status status = LSPING_INGRESS_UNKNOWN;
	struct lsping_binding binding;
	struct prefix prefix;

	prefix = lsping_host_prefix(address);
	if (!prefix.family)
		return status;
	do {
		if (use_main_route(forwarding, &prefix)) {
			status = forwarding_status(forwarding);
			break;
		}
	} while (prefix.prefixlen-- > 0);

	if (status == LSPING_INGRESS_OK && !forwarding->has_binding)
		bind_fec(forwarding, &(struct lsping_fec){ .kind = LSPING_FEC_NIL });
	if (status != LSPING_INGRESS_OK &&
	    lsping_db_ingress_by_endpoint(forwarding->db, address, &binding))
		return use_label_or_route(forwarding, &binding);
	return status;
}

/* A VPN or pseudowire label, under any LSP to the router that gave it. */
static enum lsping_ingress_status use_service(struct lsping_forwarding *forwarding,
					      const struct lsping_binding *binding,
					      mpls_label_t label)
{
	if (label > MPLS_LABEL_MAX)
		return LSPING_INGRESS_NO_LABEL;
	if (by_address(forwarding, &binding->peer) != LSPING_INGRESS_OK)
		return LSPING_INGRESS_NO_TRANSPORT;
	forwarding->has_underlying = true;
	forwarding->underlying = forwarding->binding;
	forwarding->binding = *binding;
	forwarding->service = true;
	forwarding->service_label = label;
	forwarding->control_word = binding->lsp && binding->lsp->control_word;
	return LSPING_INGRESS_OK;
}

static enum lsping_ingress_status use_binding(struct lsping_forwarding *forwarding,
					      const struct lsping_binding *binding)
{
	const struct lsping_lsp *lsp = binding->lsp;

	if (binding->role == LSPING_ROLE_REMOTE && binding->fec.kind == LSPING_FEC_VPN)
		return use_service(forwarding, binding, binding->label);
	if (binding->role == LSPING_ROLE_REMOTE)
		return binding->in_use ? LSPING_INGRESS_NOT_INSTALLED : LSPING_INGRESS_NO_LABEL;
	if (binding->role == LSPING_ROLE_INGRESS && binding->label == MPLS_INVALID_LABEL && lsp &&
	    !lsp->route.family)
		return use_service(forwarding, binding, lsp->remote_label);
	return use_label_or_route(forwarding, binding);
}

static enum lsping_ingress_status by_fec(struct lsping_forwarding *forwarding,
					 const struct lsping_fec *fec)
{
	struct lsping_binding binding;
	const enum lsping_found found = lsping_fec_find(forwarding->db, fec, &binding);
	struct prefix prefix;

	/* Our own traffic follows the route, so test that if it has this protocol's labels. */
	if (found != LSPING_FOUND_DECLARED && lsping_fec_is_plain_prefix(fec) &&
	    lsping_fec_get_prefix(fec, &prefix) && use_main_route(forwarding, &prefix) &&
	    (fec->kind == LSPING_FEC_GENERIC ||
	     (forwarding->has_binding && lsping_fec_matches(fec, &forwarding->binding.fec))))
		return forwarding_status(forwarding);
	if (found == LSPING_FOUND_UNKNOWN)
		return LSPING_INGRESS_UNKNOWN;
	if (found == LSPING_FOUND_UNLABELLED)
		return LSPING_INGRESS_NO_LABEL;
	return use_binding(forwarding, &binding);
}

static enum lsping_ingress_status by_generic_fec(struct lsping_forwarding *forwarding,
						 const struct prefix *prefix, bool keep_generic)
{
	enum lsping_ingress_status status;
	struct lsping_fec fec;

	lsping_fec_init_prefix(&fec, LSPING_FEC_GENERIC, prefix);
	status = by_fec(forwarding, &fec);
	if (status == LSPING_INGRESS_OK && (keep_generic || !forwarding->has_binding))
		bind_generic(forwarding, prefix);
	return status;
}

static enum lsping_ingress_status by_prefix(struct lsping_forwarding *forwarding,
					    const struct lsping_target *target)
{
	struct lsping_fec fec;

	lsping_target_fec(target, &fec);
	if (fec.kind == LSPING_FEC_GENERIC)
		return by_generic_fec(forwarding, &target->prefix, true);
	return by_fec(forwarding, &fec);
}

static enum lsping_ingress_status by_route(struct lsping_forwarding *forwarding,
					   const struct lsping_target *target)
{
	return by_generic_fec(forwarding, &target->prefix, false);
}

static enum lsping_ingress_status by_name(struct lsping_forwarding *forwarding,
					  const struct lsping_target *target)
{
	const struct lsping_target_kind *kind = target->kind;
	const uint32_t kinds = kind->any_fec ? LSPING_FEC_ANY_KIND : LSPING_FEC_BIT(kind->fec);
	struct lsping_binding binding;

	if (!lsping_db_binding_by_name(forwarding->db, target->name, kinds, &binding))
		return LSPING_INGRESS_UNKNOWN;
	return use_binding(forwarding, &binding);
}

/* The far PE finds the VRF by the VPN label, so implicit null will not do. */
static bool lacks_vpn_label(const struct lsping_forwarding *forwarding)
{
	const struct lsping_nexthops *zebra = forwarding->entry.zebra;
	struct lsping_nexthop nexthop;

	for (size_t i = 0; i < lsping_nexthops_count(zebra); i++) {
		lsping_nexthops_get(zebra, i, &nexthop);
		if (nexthop.label_count > nexthop.via_labels &&
		    nexthop.labels[nexthop.label_count - 1] == MPLS_LABEL_IMPLICIT_NULL)
			return true;
	}
	return false;
}

static enum lsping_ingress_status by_vpn(struct lsping_forwarding *forwarding,
					 const struct lsping_target *target)
{
	struct lsping_route_key key = { .prefix = target->prefix };
	struct lsping_binding binding;

	if (!lsping_vrf_table(forwarding->db, target->name, &key.table))
		return LSPING_INGRESS_UNKNOWN;
	if (use_route(forwarding, &key) && forwarding->has_binding &&
	    forwarding->binding.fec.kind == LSPING_FEC_VPN) {
		forwarding->service = true;
		return lacks_vpn_label(forwarding) ? LSPING_INGRESS_NO_SERVICE_LABEL
						   : forwarding_status(forwarding);
	}

	if (!lsping_vpn_import_find(forwarding->db, target, &binding))
		return LSPING_INGRESS_UNKNOWN;
	if (binding.role != LSPING_ROLE_REMOTE)
		return use_binding(forwarding, &binding);
	if (binding.label == MPLS_LABEL_IMPLICIT_NULL)
		return LSPING_INGRESS_NO_SERVICE_LABEL;
	/* The VRF's traffic follows its route, so without one there is nothing to test. */
	if (by_address(forwarding, &binding.peer) != LSPING_INGRESS_OK)
		return LSPING_INGRESS_NO_TRANSPORT;
	return LSPING_INGRESS_NOT_INSTALLED;
}

static enum lsping_ingress_status by_pseudowire(struct lsping_forwarding *forwarding,
						const struct lsping_target *target)
{
	struct lsping_binding binding;

	if (!lsping_pseudowire_find(forwarding->db, target, &binding))
		return LSPING_INGRESS_UNKNOWN;
	return use_binding(forwarding, &binding);
}

static enum lsping_ingress_status by_adjacency(struct lsping_forwarding *forwarding,
					       const struct lsping_target *target)
{
	struct lsping_binding binding;

	if (!lsping_adjacency_find(forwarding->db, &target->address, &binding))
		return LSPING_INGRESS_UNKNOWN;
	return use_label_or_route(forwarding, &binding);
}

static enum lsping_ingress_status by_policy(struct lsping_forwarding *forwarding,
					    const struct lsping_target *target)
{
	const struct lsping_db *db = forwarding->db;
	const struct lsping_policy *policy = lsping_db_policy(db, target->id, &target->address);
	struct lsping_out_label out_labels[LSPING_STACK_MAX];
	struct lsping_fib_entry entry;

	if (!policy)
		return LSPING_INGRESS_UNKNOWN;
	if (!policy->up || !policy->segment_count)
		return LSPING_INGRESS_DOWN;
	if (lsping_policy_misses_endpoint(db, policy))
		return LSPING_INGRESS_WRONG_END;

	entry = lsping_db_label(db, policy->binding_sid <= MPLS_LABEL_MAX ? policy->binding_sid
									  : policy->segments[0]);
	lsping_forwarding_use(forwarding, &entry);
	forwarding->policy = policy;
	lsping_policy_out_labels(db, policy, out_labels);
	bind_fec(forwarding, &out_labels[policy->segment_count - 1].fec);
	return forwarding_status(forwarding);
}

static enum lsping_ingress_status by_labels(struct lsping_forwarding *forwarding,
					    const struct lsping_target *target)
{
	const struct lsping_link *link = lsping_link_towards(forwarding->db, target);
	struct lsping_nexthop *explicit_nexthop = &forwarding->explicit_nexthop;
	struct lsping_fec fec;

	if (!link)
		return LSPING_INGRESS_NO_INTERFACE;
	if (!target->label_count || target->label_count > LSPING_STACK_MAX)
		return LSPING_INGRESS_NO_LABEL;
	*explicit_nexthop = (struct lsping_nexthop){
		.ifindex = link->ifindex,
		.gateway = target->address,
		.label_count = target->label_count,
	};
	memcpy(explicit_nexthop->labels, target->labels,
	       explicit_nexthop->label_count * sizeof(*explicit_nexthop->labels));
	forwarding->action = LSPING_ACTION_SWITCH;
	forwarding->count = 1;
	lsping_fec_init_nil(&fec, explicit_nexthop->labels[explicit_nexthop->label_count - 1]);
	bind_fec(forwarding, &fec);
	return forwarding_status(forwarding);
}

static enum lsping_ingress_status (*const lookups[])(struct lsping_forwarding *forwarding,
						     const struct lsping_target *target) = {
	[LSPING_BY_PREFIX] = by_prefix,	   [LSPING_BY_ROUTE] = by_route,
	[LSPING_BY_NAME] = by_name,	   [LSPING_BY_VRF] = by_vpn,
	[LSPING_BY_PW_ID] = by_pseudowire, [LSPING_BY_NEIGHBOUR] = by_adjacency,
	[LSPING_BY_POLICY] = by_policy,	   [LSPING_BY_LABELS] = by_labels,
};

static bool is_loading(const struct lsping_db *db, enum lsping_source source)
{
	return lsping_db_state(db, source) == LSPING_SOURCE_LOADING;
}

/*
 * No status is certain until both forwarding tables are loaded, and no failure is while a source
 * that might bind the FEC is loading.
 */
static enum lsping_ingress_status unless_loading(const struct lsping_db *db,
						 enum lsping_ingress_status status,
						 const struct lsping_fec *fec)
{
	if (lsping_db_routes_loading(db) || is_loading(db, LSPING_SOURCE_KERNEL) ||
	    is_loading(db, LSPING_SOURCE_ZEBRA) ||
	    (status != LSPING_INGRESS_OK && lsping_db_loading(db, fec) != LSPING_SOURCE_NONE))
		return LSPING_INGRESS_LOADING;
	return status;
}

/* zebra may leave out an IPv4 gateway, and install an IPv6 route that has only a device. */
static bool lacks_gateway(const struct lsping_forwarding *forwarding)
{
	const struct lsping_link *link;
	struct lsping_nexthop nexthop;

	if (!forwarding->from_route || forwarding->route.prefix.family != AF_INET6 ||
	    !forwarding->entry.kernel)
		return false;
	lsping_nexthops_get(forwarding->entry.kernel, 0, &nexthop);
	link = lsping_db_link(forwarding->db, nexthop.ifindex);
	return IS_IPADDR_NONE(&nexthop.gateway) && link && link->kind != LSPING_LINK_OTHER;
}

enum lsping_ingress_status lsping_resolve_target(const struct lsping_db *db,
						 const struct lsping_target *target,
						 struct lsping_forwarding *forwarding)
{
	enum lsping_ingress_status status;
	struct ipaddr mapped;
	struct lsping_fec fec;

	lsping_forwarding_init(forwarding, db);
	lsping_target_fec(target, &fec);
	/* A policy's FECs come from the IGP alone. */
	if (target->kind == &lsping_target_sr_policy &&
	    (is_loading(db, LSPING_SOURCE_OSPF) || is_loading(db, LSPING_SOURCE_ISIS)))
		return LSPING_INGRESS_LOADING;
	status = lookups[target->kind->lookup](forwarding, target);
	if ((status == LSPING_INGRESS_NOT_INSTALLED ||
	     (status == LSPING_INGRESS_OK && lacks_gateway(forwarding))) &&
	    lsping_mapped_nexthop_find(db, target, &mapped))
		status = LSPING_INGRESS_MAPPED_NEXTHOP;
	return unless_loading(db, status, &fec);
}

enum lsping_ingress_status lsping_resolve_fec(const struct lsping_db *db,
					      const struct lsping_fec *fec,
					      struct lsping_forwarding *forwarding)
{
	struct prefix prefix;

	lsping_forwarding_init(forwarding, db);
	if (fec->kind == LSPING_FEC_GENERIC && lsping_fec_get_prefix(fec, &prefix))
		return unless_loading(db, by_generic_fec(forwarding, &prefix, true), fec);
	return unless_loading(db, by_fec(forwarding, fec), fec);
}

enum lsping_ingress_status lsping_resolve_address(const struct lsping_db *db,
						  const struct ipaddr *address,
						  struct lsping_forwarding *forwarding)
{
	const struct lsping_fec none = { .kind = LSPING_FEC_NIL };

	lsping_forwarding_init(forwarding, db);
	return unless_loading(db, by_address(forwarding, address), &none);
}

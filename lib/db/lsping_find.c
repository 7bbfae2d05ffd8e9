// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds the binding, VRF or link that a target names.
 */
#include <zebra.h>

#include "lib/db/lsping_find.h"
#include "lib/db/lsping_segment.h"

/* How well a binding serves for sending on its LSP, worst first. */
enum rank {
	RANK_NONE,
	RANK_REMOTE,
	RANK_REMOTE_IN_USE,
	RANK_EGRESS,
	RANK_TRANSIT,
	RANK_DECLARED_TRANSIT,
	RANK_INGRESS_WITHOUT_LABEL,
	RANK_INGRESS,
};

/* The best binding found so far by which to send on an LSP. */
struct choice {
	const struct lsping_target *target;
	enum rank rank;
	bool has_remote;
	struct lsping_binding *binding;
};

static enum rank rank_of(const struct lsping_binding *binding)
{
	const struct lsping_lsp *lsp = binding->lsp;

	switch (binding->role) {
	case LSPING_ROLE_INGRESS:
		if (binding->label != MPLS_INVALID_LABEL ||
		    (lsp && (lsp->route.family || lsp->remote_label <= MPLS_LABEL_MAX)))
			return RANK_INGRESS;
		return RANK_INGRESS_WITHOUT_LABEL;
	case LSPING_ROLE_TRANSIT:
		return lsp && lsp->stack_count ? RANK_DECLARED_TRANSIT : RANK_TRANSIT;
	case LSPING_ROLE_EGRESS:
		return RANK_EGRESS;
	default:
		return binding->in_use ? RANK_REMOTE_IN_USE : RANK_REMOTE;
	}
}

static bool keep_best(const struct lsping_binding *binding, void *arg)
{
	struct choice *choice = arg;
	const enum rank rank = rank_of(binding);

	choice->has_remote |= rank == RANK_REMOTE_IN_USE;
	/* ldpd knows a pseudowire better than zebra does. */
	if (rank > choice->rank ||
	    (rank == choice->rank && binding->source == LSPING_SOURCE_LDP)) {
		choice->rank = rank;
		*choice->binding = *binding;
	}
	return true;
}

enum lsping_found lsping_fec_find(const struct lsping_db *db, const struct lsping_fec *fec,
				  struct lsping_binding *binding)
{
	struct choice choice = { .binding = binding };

	lsping_db_binding_walk_fec(db, fec, keep_best, &choice);
	if (choice.rank == RANK_NONE)
		return LSPING_FOUND_UNKNOWN;
	if (choice.rank >= RANK_DECLARED_TRANSIT)
		return LSPING_FOUND_DECLARED;
	/* ldpd has a local label for every route, whether or not it can forward it. */
	if (choice.rank == RANK_TRANSIT && binding->source == LSPING_SOURCE_LDP &&
	    !choice.has_remote && !lsping_db_label(db, binding->label).zebra)
		return LSPING_FOUND_UNLABELLED;
	return LSPING_FOUND_SIGNALLED;
}

bool lsping_vrf_table(const struct lsping_db *db, const char *name, uint32_t *table)
{
	const struct lsping_link *link = lsping_db_link_by_name(db, name);

	*table = LSPING_TABLE_MAIN;
	if (!link || link->kind != LSPING_LINK_VRF)
		return !strcmp(name, "default");
	*table = link->vrf_table;
	return true;
}

static bool keep_best_vpn(const struct lsping_binding *binding, void *arg)
{
	const struct choice *choice = arg;

	if (binding->fec.kind != LSPING_FEC_VPN || binding->role == LSPING_ROLE_TRANSIT ||
	    (binding->vrf_name && strcmp(binding->vrf_name, choice->target->name) != 0))
		return true;
	return keep_best(binding, arg);
}

bool lsping_vpn_import_find(const struct lsping_db *db, const struct lsping_target *target,
			    struct lsping_binding *binding)
{
	struct choice choice = { .target = target, .binding = binding };

	lsping_db_binding_walk_prefix(db, &target->prefix, keep_best_vpn, &choice);
	return choice.rank != RANK_NONE;
}

static bool keep_best_pseudowire(const struct lsping_binding *binding, void *arg)
{
	const struct ipaddr *wanted = &((const struct choice *)arg)->target->address;
	const struct ipaddr remote =
		lsping_ip_to_ipaddr(&binding->fec.pw128.remote, binding->fec.family);

	if (binding->role == LSPING_ROLE_INGRESS &&
	    (lsping_address_equal(&remote, wanted) ||
	     lsping_address_equal(&binding->peer, wanted) ||
	     (binding->lsp && lsping_address_equal(&binding->lsp->peer_id, wanted))))
		keep_best(binding, arg);
	return true;
}

bool lsping_pseudowire_find(const struct lsping_db *db, const struct lsping_target *target,
			    struct lsping_binding *binding)
{
	struct choice choice = { .target = target, .binding = binding };
	struct lsping_fec fec;

	lsping_fec_init(&fec, LSPING_FEC_PW128, AF_INET);
	fec.pw128.id = target->id;
	lsping_db_binding_walk_key(db, &fec, keep_best_pseudowire, &choice);
	return choice.rank != RANK_NONE;
}

bool lsping_service_find(const struct lsping_db *db, const struct lsping_target *target,
			 struct lsping_binding *binding)
{
	if (target->kind == &lsping_target_vpn)
		return lsping_vpn_import_find(db, target, binding);
	if (target->kind == &lsping_target_pw128)
		return lsping_pseudowire_find(db, target, binding);
	return lsping_db_binding_by_name(db, target->name, LSPING_FEC_ANY_KIND, binding);
}

bool lsping_mapped_nexthop_find(const struct lsping_db *db, const struct lsping_target *target,
				struct ipaddr *address)
{
	struct lsping_route_key key = { LSPING_TABLE_MAIN, target->prefix };
	const bool is_vpn = target->kind == &lsping_target_vpn;
	struct lsping_nexthop nexthop;
	struct lsping_binding binding;
	struct lsping_fib_entry entry;

	if (key.prefix.family != AF_INET6 ||
	    (is_vpn && !lsping_vrf_table(db, target->name, &key.table)))
		return false;
	entry = lsping_db_route(db, &key);
	if (lsping_db_mpls_settings(db)->iptunnel_missing)
		return false;
	if (lsping_nexthops_count(entry.zebra)) {
		lsping_nexthops_get(entry.zebra, 0, &nexthop);
		*address = IS_IPADDR_V4(&nexthop.via) ? nexthop.via : nexthop.gateway;
	} else if (is_vpn && lsping_vpn_import_find(db, target, &binding)) {
		*address = binding.peer;
	} else {
		return false;
	}
	return IS_IPADDR_V4(address);
}

static bool leads_to(const struct lsping_db *db, const struct lsping_sid *sid,
		     const struct ipaddr *address)
{
	const struct lsping_nexthops *zebra = lsping_db_label(db, sid->value).zebra;
	const struct ipaddr remote =
		lsping_ip_to_ipaddr(&sid->fec.adjacency.remote, sid->fec.family);
	struct lsping_nexthop nexthop;

	if (!lsping_nexthops_count(zebra))
		return lsping_address_equal(&remote, address);
	lsping_nexthops_get(zebra, 0, &nexthop);
	return lsping_address_equal(&remote, address) ||
	       lsping_address_equal(&nexthop.gateway, address);
}

bool lsping_adjacency_find(const struct lsping_db *db, const struct ipaddr *neighbour,
			   struct lsping_binding *binding)
{
	const struct lsping_sid *sid = NULL;

	*binding = (struct lsping_binding){ .label = MPLS_INVALID_LABEL };
	/* An adjacency may have a backup SID too; the lower label is the primary. */
	while ((sid = lsping_db_sid_next(db, sid))) {
		const struct lsping_sr_node *node = lsping_db_sr_node(db, sid->source, sid->node);

		if (!node || !node->self || sid->is_index || sid->value > binding->label ||
		    sid->fec.kind != LSPING_FEC_SR_ADJACENCY || !leads_to(db, sid, neighbour))
			continue;
		binding->source = sid->source;
		binding->label = sid->value;
		binding->fec = sid->fec;
	}
	return binding->label != MPLS_INVALID_LABEL;
}

struct tunnel_search {
	uint16_t id;
	char name[LSPING_NAME_SIZE], rival[LSPING_NAME_SIZE];
};

static bool note_tunnel(const struct lsping_binding *binding, void *arg)
{
	struct tunnel_search *search = arg;

	if (binding->role == LSPING_ROLE_INGRESS && binding->fec.kind == LSPING_FEC_RSVP &&
	    binding->fec.rsvp.tunnel_id == search->id &&
	    strcmp(binding->lsp->name, search->name) != 0)
		strlcpy(*search->name ? search->rival : search->name, binding->lsp->name,
			LSPING_NAME_SIZE);
	return !*search->rival;
}

bool lsping_tunnel_name_find(const struct lsping_db *db, uint16_t tunnel_id,
			     char name[LSPING_NAME_SIZE], struct lsping_failure *why)
{
	struct tunnel_search search = { .id = tunnel_id };

	lsping_db_binding_walk_named(db, note_tunnel, &search);
	if (!*search.name)
		return lsping_fail(why, "Unknown FEC: no RSVP LSP with tunnel ID %u starts here",
				   tunnel_id);
	if (*search.rival)
		return lsping_fail(why,
				   "Both %s and %s have tunnel ID %u: choose with \"rsvp NAME\"",
				   search.name, search.rival, tunnel_id);
	strlcpy(name, search.name, LSPING_NAME_SIZE);
	return true;
}

bool lsping_db_is_on_link(const struct lsping_db *db, ifindex_t ifindex,
			  const struct ipaddr *other)
{
	const struct prefix host = lsping_host_prefix(other);
	const struct lsping_address *address = NULL;
	struct prefix network;

	while ((address = lsping_db_address_next(db, ifindex, address))) {
		network = lsping_host_prefix(&address->address);
		network.prefixlen = address->prefixlen;
		if (network.family == host.family && prefix_match(&network, &host))
			return true;
	}
	return false;
}

const struct lsping_link *lsping_link_towards(const struct lsping_db *db,
					      const struct lsping_target *target)
{
	const struct lsping_link *link = NULL;

	if (target->name[0])
		return lsping_db_link_by_name(db, target->name);
	/* A link-local address is on every link. */
	if (IS_IPADDR_V6(&target->address) && IN6_IS_ADDR_LINKLOCAL(&target->address.ipaddr_v6))
		return NULL;
	while ((link = lsping_db_link_next(db, link)))
		if (link->kind != LSPING_LINK_LOOPBACK && !lsping_db_link_vrf(db, link->ifindex) &&
		    lsping_db_is_on_link(db, link->ifindex, &target->address))
			break;
	return link;
}

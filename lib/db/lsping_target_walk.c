// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Lists the LSPs that start at this router.
 */
#include <zebra.h>

#include "lib/db/lsping_find.h"
#include "lib/db/lsping_target_walk.h"

struct walk {
	const struct lsping_db *db;
	uint32_t kinds;
	lsping_target_fn *visit;
	void *arg;
	const char *last_name; /* of the named LSP visited last */
};

static void visit_if_wanted(const struct walk *walk, const struct lsping_target *target)
{
	if (walk->kinds & LSPING_FEC_BIT(target->kind->fec))
		walk->visit(target, walk->arg);
}

/* The kind of target for a route whose labels have this owner, or NULL. */
static const struct lsping_target_kind *routed_kind(enum lsping_owner owner)
{
	switch (owner) {
	case LSPING_OWNER_LDP:
		return &lsping_target_ldp;
	case LSPING_OWNER_BGP:
		return &lsping_target_bgp;
	case LSPING_OWNER_OSPF_SR:
	case LSPING_OWNER_ISIS_SR:
		return &lsping_target_sr;
	default:
		return NULL;
	}
}

static void visit_route(const struct lsping_route_key *key, const struct lsping_fib_entry *entry,
			void *arg)
{
	const struct lsping_target target = { routed_kind(entry->owner), key->prefix };

	if (key->table == LSPING_TABLE_MAIN && target.kind)
		visit_if_wanted(arg, &target);
}

/*
 * What one protocol's bindings of a prefix say: it has an LSP if it forwards the prefix and, for
 * LDP, uses a neighbour's label.
 */
struct lsp_state {
	bool forwards;
	bool lacks_remote;
};

static bool note_binding(const struct lsping_binding *binding, void *arg)
{
	struct lsp_state *lsp_state = arg;

	if (binding->role == LSPING_ROLE_REMOTE)
		lsp_state->lacks_remote &= !binding->in_use;
	else if (binding->role != LSPING_ROLE_EGRESS)
		lsp_state->forwards = true;
	if (binding->source != LSPING_SOURCE_LDP)
		lsp_state->lacks_remote = false;
	return true;
}

/* An LSP that a protocol forwards although the route has another's labels, or none. */
static void visit_unrouted(const struct walk *walk, const struct prefix *prefix)
{
	for (size_t i = 0; lsping_target_kinds[i]; i++) {
		const struct lsping_target_kind *kind = lsping_target_kinds[i];
		struct lsping_route_key key = { LSPING_TABLE_MAIN, *prefix };
		struct lsp_state lsp_state = { .lacks_remote = true };
		struct lsping_fec fec;

		if (kind->lookup != LSPING_BY_PREFIX || !kind->group)
			continue;
		lsping_fec_init_prefix(&fec, kind->fec, prefix);
		lsping_db_binding_walk_fec(walk->db, &fec, note_binding, &lsp_state);
		if (!lsp_state.forwards || lsp_state.lacks_remote)
			continue;
		if (routed_kind(lsping_db_route(walk->db, &key).owner) != kind)
			visit_if_wanted(walk, &(struct lsping_target){ kind, key.prefix });
	}
}

static bool visit_prefix(const struct lsping_binding *binding, void *arg)
{
	struct lsping_target target = { .kind = &lsping_target_vpn };
	const struct walk *walk = arg;
	struct lsping_binding best;

	lsping_fec_get_prefix(&binding->fec, &target.prefix);
	if (lsping_fec_is_plain_prefix(&binding->fec)) {
		visit_unrouted(walk, &target.prefix);
		return true;
	}
	/* An imported prefix has no LSP if the VRF also has that prefix itself. */
	strlcpy(target.name, binding->vrf_name, sizeof(target.name));
	if (lsping_vpn_import_find(walk->db, &target, &best) && best.role == LSPING_ROLE_REMOTE)
		visit_if_wanted(walk, &target);
	return true;
}

/* The kind of target that lists named LSPs with this kind of FEC, or NULL. */
static const struct lsping_target_kind *named_kind(enum lsping_fec_kind fec)
{
	for (size_t i = 0; lsping_target_kinds[i]; i++) {
		const struct lsping_target_kind *kind = lsping_target_kinds[i];

		if (kind->lookup == LSPING_BY_NAME && kind->group && kind->fec == fec)
			return kind;
	}
	return NULL;
}

static bool visit_named(const struct lsping_binding *binding, void *arg)
{
	struct lsping_target target = { named_kind(binding->fec.kind) };
	struct walk *walk = arg;

	if (binding->role != LSPING_ROLE_INGRESS || !target.kind ||
	    (walk->last_name && !strcmp(walk->last_name, binding->lsp->name)))
		return true;
	walk->last_name = binding->lsp->name;
	strlcpy(target.name, binding->lsp->name, sizeof(target.name));
	visit_if_wanted(walk, &target);
	return true;
}

static bool wants_prefixes(uint32_t wanted)
{
	for (size_t i = 0; lsping_target_kinds[i]; i++) {
		const struct lsping_target_kind *kind = lsping_target_kinds[i];

		if (kind->group && (wanted & LSPING_FEC_BIT(kind->fec)) &&
		    (lsping_fec_info(kind->fec)->traits & LSPING_TRAIT_PREFIX))
			return true;
	}
	return false;
}

void lsping_db_target_walk(const struct lsping_db *db, uint32_t wanted, lsping_target_fn *visit,
			   void *arg)
{
	struct walk walk = { db, wanted, visit, arg };
	const struct lsping_policy *policy = NULL;

	if (wants_prefixes(wanted)) {
		lsping_db_route_walk(db, visit_route, &walk);
		lsping_db_binding_walk_distinct(db, visit_prefix, &walk);
	}
	lsping_db_binding_walk_named(db, visit_named, &walk);
	while ((policy = lsping_db_policy_next(db, policy)))
		visit_if_wanted(&walk, &(struct lsping_target){ .kind = &lsping_target_sr_policy,
								.address = policy->endpoint,
								.id = policy->color });
}

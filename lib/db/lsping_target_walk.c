// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Lists the LSPs that start at this router.
 */
#include <zebra.h>

#include "lib/db/lsping_db_private.h"

struct walk {
	const struct lsping_db *db;
	uint32_t kinds;
	lsping_target_fn *visit;
	void *arg;
};

static void offer(const struct walk *walk, const struct lsping_target *target)
{
	if (walk->kinds & LSPING_FEC_BIT(target->kind->fec))
		walk->visit(target, walk->arg);
}

/* The kind of target that a route's own labels make, or NULL. */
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

static void offer_route(const struct lsping_route_key *key, const struct lsping_fib_entry *entry,
			void *arg)
{
	const struct lsping_target target = { routed_kind(entry->owner), key->prefix };

	if (key->table == LSPING_TABLE_MAIN && target.kind)
		offer(arg, &target);
}

/* What the bindings of one prefix say about one protocol's LSP. */
struct evidence {
	bool forwards;
	bool lacks_remote;
};

static bool weigh(const struct lsping_binding *binding, void *arg)
{
	struct evidence *evidence = arg;

	if (binding->role == LSPING_ROLE_REMOTE)
		evidence->lacks_remote &= !binding->in_use;
	else if (binding->role != LSPING_ROLE_EGRESS)
		evidence->forwards = true;
	if (binding->source != LSPING_SOURCE_LDP)
		evidence->lacks_remote = false;
	return true;
}

/* An LSP that a protocol forwards although the route has another's labels, or none. */
static void offer_unrouted(const struct walk *walk, const uint8_t *prefix_key)
{
	for (size_t i = 0; lsping_target_kinds[i]; i++) {
		const struct lsping_target_kind *kind = lsping_target_kinds[i];
		struct lsping_route_key key = { .table = LSPING_TABLE_MAIN };
		struct evidence evidence = { .lacks_remote = true };
		struct lsping_fec fec;

		if (kind->lookup != LSPING_BY_PREFIX || !kind->group)
			continue;
		lsping_fec_from_prefix_key(&fec, kind->fec, prefix_key);
		lsping_db_binding_walk_fec(walk->db, &fec, weigh, &evidence);
		if (!evidence.forwards || evidence.lacks_remote)
			continue;
		lsping_fec_get_prefix(&fec, &key.prefix);
		if (routed_kind(lsping_db_route(walk->db, &key).owner) != kind)
			offer(walk, &(struct lsping_target){ kind, key.prefix });
	}
}

static bool is_import(const struct lsping_record *record)
{
	return record->kind == LSPING_FEC_VPN && record->role == LSPING_ROLE_REMOTE &&
	       record->extra->vrf_name[0];
}

/* A VRF's prefix is offered by the last of its bindings, unless the VRF has the prefix itself. */
static void offer_import(const struct walk *walk, const struct lsping_record *record)
{
	struct lsping_target target = { .kind = &lsping_target_vpn };
	struct lsping_binding best;

	for (const struct lsping_item *item = record->by_fec.next; item; item = item->next) {
		const struct lsping_record *later =
			container_of(item, const struct lsping_record, by_fec);

		if (is_import(later) && !strcmp(later->extra->vrf_name, record->extra->vrf_name))
			return;
	}
	strlcpy(target.name, record->extra->vrf_name, sizeof(target.name));
	lsping_fec_get_prefix(&record->extra->fec, &target.prefix);
	if (lsping_vpn_import_find(walk->db, &target, &best) && best.role == LSPING_ROLE_REMOTE)
		offer(walk, &target);
}

static void walk_prefixes(struct walk *walk)
{
	const struct lsping_bucket *weighed = NULL;
	struct lsping_item *item = NULL;

	lsping_db_route_walk(walk->db, offer_route, walk);
	while ((item = lsping_index_next(&walk->db->index[LSPING_BINDINGS_BY_FEC], item))) {
		const struct lsping_record *record =
			container_of(item, struct lsping_record, by_fec);

		if (is_import(record)) {
			offer_import(walk, record);
		} else if (item->bucket != weighed &&
			   (lsping_fec_info(record->kind)->traits & LSPING_TRAIT_PREFIX) &&
			   record->kind != LSPING_FEC_VPN) {
			weighed = item->bucket;
			offer_unrouted(walk, lsping_item_key(item));
		}
	}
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

static void walk_names(const struct walk *walk)
{
	const struct lsping_bucket *offered = NULL;
	struct lsping_item *item = NULL;

	while ((item = lsping_index_next(&walk->db->index[LSPING_LSPS_BY_NAME], item))) {
		const struct lsping_stored_lsp *stored =
			container_of(item, struct lsping_stored_lsp, by_name);
		struct lsping_target target = { named_kind(stored->record->kind) };

		if (item->bucket == offered || stored->record->role != LSPING_ROLE_INGRESS ||
		    !target.kind)
			continue;
		offered = item->bucket;
		strlcpy(target.name, stored->lsp.name, sizeof(target.name));
		offer(walk, &target);
	}
}

void lsping_db_target_walk(const struct lsping_db *db, uint32_t wanted, lsping_target_fn *visit,
			   void *arg)
{
	const uint32_t prefix_kinds =
		LSPING_FEC_BIT(LSPING_FEC_LDP) | LSPING_FEC_BIT(LSPING_FEC_BGP) |
		LSPING_FEC_BIT(LSPING_FEC_SR_PREFIX) | LSPING_FEC_BIT(LSPING_FEC_VPN);
	struct walk walk = { db, wanted, visit, arg };
	const struct lsping_policy *policy = NULL;

	if (wanted & prefix_kinds)
		walk_prefixes(&walk);
	walk_names(&walk);
	while ((policy = lsping_db_policy_next(db, policy)))
		offer(&walk, &(struct lsping_target){ .kind = &lsping_target_sr_policy,
						      .address = policy->endpoint,
						      .id = policy->color });
}

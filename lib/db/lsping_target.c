// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Targets: their text, and the list of those that start here.
 */
#include <zebra.h>

#include "lib/printfrr.h"

#include "lib/db/lsping_db_private.h"

static const struct {
	const char *keyword;
	enum lsping_fec_kind fec;
} kinds[] = {
	[LSPING_TARGET_LDP] = { "ldp", LSPING_FEC_LDP },
	[LSPING_TARGET_BGP] = { "bgp", LSPING_FEC_BGP },
	[LSPING_TARGET_SR] = { "sr", LSPING_FEC_SR_PREFIX },
	[LSPING_TARGET_GENERIC] = { "generic", LSPING_FEC_GENERIC },
	[LSPING_TARGET_ROUTE] = { NULL, LSPING_FEC_GENERIC },
	[LSPING_TARGET_RSVP] = { "rsvp", LSPING_FEC_RSVP },
	[LSPING_TARGET_STATIC] = { "static", LSPING_FEC_STATIC },
	[LSPING_TARGET_FEC129] = { "fec129", LSPING_FEC_PW129 },
	[LSPING_TARGET_L2VPN] = { "l2vpn", LSPING_FEC_L2VPN },
	[LSPING_TARGET_VPN] = { "vpn vrf", LSPING_FEC_VPN },
	[LSPING_TARGET_PSEUDOWIRE] = { "pseudowire", LSPING_FEC_PW128 },
	[LSPING_TARGET_SR_ADJACENCY] = { "sr adjacency", LSPING_FEC_SR_ADJACENCY },
	[LSPING_TARGET_SR_POLICY] = { "sr-policy", LSPING_FEC_SR_PREFIX },
	[LSPING_TARGET_NIL] = { "nil-fec", LSPING_FEC_NIL },
};

void lsping_target_sample_fec(const struct lsping_target *target, struct lsping_fec *fec)
{
	if (target->kind <= LSPING_TARGET_ROUTE)
		lsping_fec_init_prefix(fec, kinds[target->kind].fec, &target->prefix);
	else
		lsping_fec_init(fec, kinds[target->kind].fec, AF_INET);
}

static int prefix_order(const struct prefix *a, const struct prefix *b)
{
	int order = numcmp(a->family, b->family);

	if (!order && a->family)
		order = memcmp(&a->u.prefix6, &b->u.prefix6, prefix_blen(a));
	return order ? order : numcmp(a->prefixlen, b->prefixlen);
}

int lsping_target_cmp(const struct lsping_target *a, const struct lsping_target *b)
{
	int order = numcmp(a->kind, b->kind);

	if (!order)
		order = prefix_order(&a->prefix, &b->prefix);
	if (!order)
		order = strcmp(a->name, b->name);
	if (!order)
		order = ipaddr_cmp(&a->address, &b->address);
	if (!order)
		order = numcmp(a->id, b->id);
	for (size_t i = 0; !order && i < MIN(a->label_count, b->label_count); i++)
		order = numcmp(a->labels[i], b->labels[i]);
	return order ? order : numcmp(a->label_count, b->label_count);
}

const char *lsping_target_text(const struct lsping_target *target, char *buf, size_t size)
{
	struct fbuf text = { .buf = buf, .pos = buf, .len = size - 1 };
	const char *keyword = kinds[target->kind].keyword;

	if (!keyword)
		keyword = target->prefix.family == AF_INET6 ? "ipv6" : "ipv4";
	bprintfrr(&text, "%s ", keyword);

	switch (target->kind) {
	case LSPING_TARGET_RSVP:
	case LSPING_TARGET_STATIC:
	case LSPING_TARGET_FEC129:
	case LSPING_TARGET_L2VPN:
		bprintfrr(&text, "%s", target->name);
		break;
	case LSPING_TARGET_VPN:
		bprintfrr(&text, "%s %pFX", target->name, &target->prefix);
		break;
	case LSPING_TARGET_PSEUDOWIRE:
		bprintfrr(&text, "%pIA %u", &target->address, target->id);
		break;
	case LSPING_TARGET_SR_ADJACENCY:
		bprintfrr(&text, "%pIA", &target->address);
		break;
	case LSPING_TARGET_SR_POLICY:
		bprintfrr(&text, "color %u endpoint %pIA", target->id, &target->address);
		break;
	case LSPING_TARGET_NIL:
		for (size_t i = 0; i < target->label_count; i++)
			bprintfrr(&text, "%s%u", i ? "/" : "labels ", target->labels[i]);
		bprintfrr(&text, " nexthop %pIA", &target->address);
		break;
	default:
		bprintfrr(&text, "%pFX", &target->prefix);
	}
	*text.pos = '\0';
	return buf;
}

struct walk {
	const struct lsping_db *db;
	uint32_t kinds;
	lsping_target_fn *visit;
	void *arg;
};

static void offer(const struct walk *walk, const struct lsping_target *target)
{
	if (walk->kinds & LSPING_TARGET_BIT(target->kind))
		walk->visit(target, walk->arg);
}

/* The kind of target that a route's own labels make, or ROUTE for none. */
static enum lsping_target_kind routed_kind(enum lsping_owner owner)
{
	switch (owner) {
	case LSPING_OWNER_LDP:
		return LSPING_TARGET_LDP;
	case LSPING_OWNER_BGP:
		return LSPING_TARGET_BGP;
	case LSPING_OWNER_OSPF_SR:
	case LSPING_OWNER_ISIS_SR:
		return LSPING_TARGET_SR;
	default:
		return LSPING_TARGET_ROUTE;
	}
}

static void offer_route(const struct lsping_route_key *key, const struct lsping_fib_entry *entry,
			void *arg)
{
	const struct lsping_target target = { routed_kind(entry->owner), key->prefix };

	if (key->table == LSPING_TABLE_MAIN && target.kind != LSPING_TARGET_ROUTE)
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
	for (int kind = LSPING_TARGET_LDP; kind <= LSPING_TARGET_SR; kind++) {
		struct lsping_route_key key = { .table = LSPING_TABLE_MAIN };
		struct evidence evidence = { .lacks_remote = true };
		struct lsping_fec fec;

		lsping_fec_from_prefix_key(&fec, kinds[kind].fec, prefix_key);
		lsping_db_binding_walk_fec(walk->db, &fec, weigh, &evidence);
		if (!evidence.forwards || evidence.lacks_remote)
			continue;
		lsping_fec_get_prefix(&fec, &key.prefix);
		if ((int)routed_kind(lsping_db_route(walk->db, &key).owner) != kind)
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
	struct lsping_target target = { .kind = LSPING_TARGET_VPN };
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
			   (record->kind == LSPING_FEC_LDP || record->kind == LSPING_FEC_BGP ||
			    record->kind == LSPING_FEC_SR_PREFIX)) {
			weighed = item->bucket;
			offer_unrouted(walk, lsping_item_key(item));
		}
	}
}

static void walk_names(const struct walk *walk)
{
	const struct lsping_bucket *offered = NULL;
	struct lsping_item *item = NULL;

	while ((item = lsping_index_next(&walk->db->index[LSPING_LSPS_BY_NAME], item))) {
		const struct lsping_stored_lsp *stored =
			container_of(item, struct lsping_stored_lsp, by_name);
		const uint8_t kind = stored->record->kind;
		struct lsping_target target = {};

		if (item->bucket == offered || stored->record->role != LSPING_ROLE_INGRESS ||
		    (kind != LSPING_FEC_RSVP && kind != LSPING_FEC_STATIC))
			continue;
		offered = item->bucket;
		target.kind = kind == LSPING_FEC_RSVP ? LSPING_TARGET_RSVP : LSPING_TARGET_STATIC;
		strlcpy(target.name, stored->lsp.name, sizeof(target.name));
		offer(walk, &target);
	}
}

void lsping_db_target_walk(const struct lsping_db *db, uint32_t wanted, lsping_target_fn *visit,
			   void *arg)
{
	const uint32_t prefix_kinds =
		LSPING_TARGET_BIT(LSPING_TARGET_LDP) | LSPING_TARGET_BIT(LSPING_TARGET_BGP) |
		LSPING_TARGET_BIT(LSPING_TARGET_SR) | LSPING_TARGET_BIT(LSPING_TARGET_VPN);
	struct walk walk = { db, wanted, visit, arg };
	const struct lsping_policy *policy = NULL;

	if (wanted & prefix_kinds)
		walk_prefixes(&walk);
	walk_names(&walk);
	while ((policy = lsping_db_policy_next(db, policy)))
		offer(&walk, &(struct lsping_target){ .kind = LSPING_TARGET_SR_POLICY,
						      .address = policy->endpoint,
						      .id = policy->color });
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reads zebra's LSPs, labelled routes, FECs, SR policies and pseudowires into records.
 */
#include <zebra.h>

#include "zebra/lsping_module.h"

#include "lib/hash.h"
#include "lib/srcdest_table.h"
#include "zebra/rib.h"
#include "zebra/zebra_mpls.h"
#include "zebra/zebra_pw.h"
#include "zebra/zebra_router.h"
#include "zebra/zebra_srte.h"
#include "zebra/zebra_vrf.h"

/* Entries read at a time, which takes about a millisecond. */
#define SLICE 512

#define TABLE(name) LSPING__PB__RECORD__TABLE__##name
#define OWNER(name) LSPING__PB__OWNER__##name

/* The record being built, and all that it points to. */
static struct {
	Lsping__Pb__Record record;
	Lsping__Pb__Prefix prefix_message;
	struct prefix prefix;
	Lsping__Pb__Nexthop nexthops[MULTIPATH_NUM];
	Lsping__Pb__Nexthop *list[MULTIPATH_NUM];
} draft;

static Lsping__Pb__Record *start_record(Lsping__Pb__Record__Table table, uint32_t id,
					const struct prefix *prefix)
{
	Lsping__Pb__Record *record = &draft.record;

	lsping__pb__record__init(record);
	record->table = table;
	record->has_id = true;
	record->id = id;
	record->nexthops = draft.list;
	if (prefix) {
		prefix_copy(&draft.prefix, prefix);
		lsping_pb_prefix(&draft.prefix_message, &draft.prefix);
		record->prefix = &draft.prefix_message;
	}
	return record;
}

static Lsping__Pb__Owner owner_of(enum lsp_types_t type)
{
	static const Lsping__Pb__Owner owners[] = {
		[ZEBRA_LSP_NONE] = OWNER(NONE),	      [ZEBRA_LSP_STATIC] = OWNER(STATIC),
		[ZEBRA_LSP_LDP] = OWNER(LDP),	      [ZEBRA_LSP_BGP] = OWNER(BGP),
		[ZEBRA_LSP_OSPF_SR] = OWNER(OSPF_SR), [ZEBRA_LSP_ISIS_SR] = OWNER(ISIS_SR),
		[ZEBRA_LSP_SHARP] = OWNER(OTHER),     [ZEBRA_LSP_SRTE] = OWNER(SR_POLICY),
	};

	return type < array_size(owners) ? owners[type] : OWNER(OTHER);
}

/* Next hops whose labels have different owners make a record that has no one owner. */
static void add_owner(Lsping__Pb__Record *record, enum lsp_types_t type)
{
	const Lsping__Pb__Owner owner = owner_of(type);

	record->owner = record->has_owner && record->owner != owner ? OWNER(OTHER) : owner;
	record->has_owner = true;
}

/* The types after SRTE keep something else in the label stack, such as EVPN's VNI. */
static size_t label_count(const struct nexthop *nexthop)
{
	if (!nexthop->nh_label || nexthop->nh_label_type > ZEBRA_LSP_SRTE)
		return 0;
	return MIN(nexthop->nh_label->num_labels, MPLS_MAX_LABELS);
}

static ProtobufCBinaryData gateway_of(struct nexthop *nexthop)
{
	if (nexthop->type == NEXTHOP_TYPE_IPV4 || nexthop->type == NEXTHOP_TYPE_IPV4_IFINDEX)
		return (ProtobufCBinaryData){ IPV4_MAX_BYTELEN, (uint8_t *)&nexthop->gate.ipv4 };
	if (nexthop->type == NEXTHOP_TYPE_IPV6 || nexthop->type == NEXTHOP_TYPE_IPV6_IFINDEX)
		return (ProtobufCBinaryData){ IPV6_MAX_BYTELEN, nexthop->gate.ipv6.s6_addr };
	return (ProtobufCBinaryData){};
}

static void add_nexthop(Lsping__Pb__Record *record, struct nexthop *nexthop)
{
	struct nexthop *parent = nexthop->rparent;
	Lsping__Pb__Nexthop *message;

	if (record->n_nexthops == MULTIPATH_NUM || nexthop->type == NEXTHOP_TYPE_BLACKHOLE)
		return;
	message = &draft.nexthops[record->n_nexthops];
	draft.list[record->n_nexthops++] = message;

	lsping__pb__nexthop__init(message);
	message->has_ifindex = true;
	message->ifindex = nexthop->ifindex;
	message->gateway = gateway_of(nexthop);
	message->has_gateway = message->gateway.len > 0;
	message->n_labels = label_count(nexthop);
	if (message->n_labels)
		message->labels = nexthop->nh_label->label;
	if (!parent)
		return;

	/* zebra puts the parent's labels beneath those of the route that resolves it. */
	message->via = gateway_of(parent);
	message->has_via = message->via.len > 0;
	message->has_via_labels = true;
	message->via_labels = message->n_labels - MIN(message->n_labels, label_count(parent));
	message->has_color = parent->srte_color != 0;
	message->color = parent->srte_color;
}

static struct zebra_vrf *default_vrf(void)
{
	return zebra_vrf_lookup_by_id(VRF_DEFAULT);
}

static void update_lsp(struct zebra_lsp *lsp)
{
	Lsping__Pb__Record *record = start_record(TABLE(LSP), lsp->ile.in_label, NULL);
	const struct zebra_nhlfe *any = NULL;
	struct zebra_nhlfe *nhlfe;

	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe) {
		if (!nhlfe->nexthop || CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_DELETED))
			continue;
		any = nhlfe;
		if (CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_SELECTED) &&
		    CHECK_FLAG(nhlfe->nexthop->flags, NEXTHOP_FLAG_ACTIVE)) {
			add_owner(record, nhlfe->type);
			add_nexthop(record, nhlfe->nexthop);
		}
	}
	if (!any)
		return;
	if (!record->has_owner)
		add_owner(record, any->type);
	lsping_sender_update(record);
}

/*
 * libfrr's hash_walk() cannot pause, and a walk of a whole large table would hold zebra up, so
 * this reads the buckets itself. The table only grows by doubling, which moves no entry to a lower
 * bucket, so a walk that resumes misses none.
 */
static bool walk_lsps(struct lsping_walk *walk)
{
	const struct zebra_vrf *zvrf = default_vrf();
	const struct hash *table = zvrf ? zvrf->lsp_table : NULL;

	for (int i = 0; table && walk->id < table->size; i++, walk->id++) {
		if (i == SLICE)
			return false;
		for (struct hash_bucket *entry = table->index[walk->id]; entry;
		     entry = entry->next)
			update_lsp(entry->data);
	}
	return true;
}

/* LSPs have no hook, but every change that reaches the dataplane is counted. */
static uint64_t lsp_fingerprint(void)
{
	const struct zebra_vrf *zvrf = default_vrf();

	if (!zvrf || !zvrf->lsp_table)
		return 0;
	return ((zvrf->lsp_installs_queued + zvrf->lsp_removals_queued + zvrf->lsp_installs +
		 zvrf->lsp_removals)
		<< 32) +
	       zvrf->lsp_table->count;
}

/* Returns true at the end of the table, when `walk` is ready for another. */
static bool walk_prefixes(struct route_table *table, struct lsping_walk *walk,
			  bool (*update)(uint32_t id, struct route_node *node))
{
	struct route_node *node;

	node = walk->last.family ? route_table_get_next(table, &walk->last) : route_top(table);
	for (int i = 1; node; i++, node = route_next(node)) {
		update(walk->id, node);
		if (i == SLICE) {
			prefix_copy(&walk->last, &node->p);
			route_unlock_node(node);
			return false;
		}
	}
	walk->last.family = AF_UNSPEC;
	return true;
}

static bool is_labelled(const struct route_entry *route)
{
	struct nexthop *nexthop;

	if (!route->nhe)
		return false;
	for (ALL_NEXTHOPS(route->nhe->nhg, nexthop))
		if (label_count(nexthop))
			return true;
	return false;
}

static bool update_route(uint32_t table_id, struct route_node *node)
{
	const rib_dest_t *dest = rib_dest_from_rnode(node);
	const struct route_entry *route = dest ? dest->selected_fib : NULL;
	Lsping__Pb__Record *record;
	struct nexthop *nexthop;

	if (!route || !is_labelled(route))
		return false;
	record = start_record(TABLE(ROUTE), table_id, &node->p);
	for (ALL_NEXTHOPS(route->nhe->nhg, nexthop)) {
		const struct nexthop *own = nexthop->rparent ? nexthop->rparent : nexthop;

		if (CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_RECURSIVE) ||
		    !NEXTHOP_IS_ACTIVE(nexthop->flags))
			continue;
		if (label_count(own))
			add_owner(record, own->nh_label_type);
		add_nexthop(record, nexthop);
	}
	lsping_sender_update(record);
	return true;
}

static bool is_unicast(afi_t afi, safi_t safi)
{
	return safi == SAFI_UNICAST && (afi == AFI_IP || afi == AFI_IP6);
}

static uint64_t table_rank(uint32_t id, afi_t afi)
{
	return (uint64_t)id * AFI_MAX + afi;
}

/* Tables come and go between slices, so the walk goes by number. */
static bool walk_routes(struct lsping_walk *walk)
{
	const uint64_t from = table_rank(walk->id, walk->afi);
	const struct zebra_vrf *zvrf = default_vrf();
	struct zebra_router_table *table, *next = NULL;

	if (!zvrf || !zvrf->zns)
		return true;
	RB_FOREACH (table, zebra_router_table_head, &zrouter.tables) {
		const uint64_t rank = table_rank(table->tableid, table->afi);

		if (is_unicast(table->afi, table->safi) && table->ns_id == zvrf->zns->ns_id &&
		    rank >= from && (!next || rank < table_rank(next->tableid, next->afi)))
			next = table;
	}
	if (!next)
		return true;
	if (table_rank(next->tableid, next->afi) != from)
		*walk = (struct lsping_walk){ .id = next->tableid, .afi = next->afi };
	if (walk_prefixes(next->table, walk, update_route))
		walk->afi++;
	return false;
}

/* Only bgpd registers FECs; the others are from `mpls label bind`. */
static bool update_fec(uint32_t id, struct route_node *node)
{
	const struct zebra_fec *fec = node->info;
	Lsping__Pb__Record *record;

	if (!fec || fec->label > MPLS_LABEL_MAX)
		return false;
	record = start_record(TABLE(FEC), id, &node->p);
	add_owner(record, fec->client_list && listcount(fec->client_list) ? ZEBRA_LSP_BGP
									  : ZEBRA_LSP_STATIC);
	record->has_label = true;
	record->label = fec->label;
	lsping_sender_update(record);
	return true;
}

static bool walk_fecs(struct lsping_walk *walk)
{
	const struct zebra_vrf *zvrf = default_vrf();

	for (walk->afi = MAX(walk->afi, (afi_t)AFI_IP); zvrf && walk->afi <= AFI_IP6; walk->afi++)
		if (zvrf->fec_table[walk->afi] &&
		    !walk_prefixes(zvrf->fec_table[walk->afi], walk, update_fec))
			return false;
	return true;
}

static uint64_t fec_fingerprint(void)
{
	const struct zebra_vrf *zvrf = default_vrf();
	uint64_t nodes = 0;

	for (afi_t afi = AFI_IP; zvrf && afi <= AFI_IP6; afi++)
		if (zvrf->fec_table[afi])
			nodes += route_table_count(zvrf->fec_table[afi]);
	return nodes ? nodes + lsp_fingerprint() : 0;
}

static void recheck(struct route_table *table, Lsping__Pb__Record__Table kind, uint32_t id,
		    const struct prefix *prefix)
{
	struct route_node *node = table ? route_node_lookup(table, prefix) : NULL;

	if (!node || !(kind == TABLE(ROUTE) ? update_route(id, node) : update_fec(id, node)))
		lsping_sender_withdraw(kind, id, prefix);
	if (node)
		route_unlock_node(node);
}

void lsping_route_recheck(uint32_t table_id, const struct prefix *prefix)
{
	const afi_t afi = family2afi(prefix->family);
	struct zebra_vrf *zvrf = default_vrf();

	if (!zvrf || !zvrf->zns)
		return;
	recheck(zebra_router_find_table(zvrf, table_id, afi, SAFI_UNICAST), TABLE(ROUTE), table_id,
		prefix);
	recheck(zvrf->fec_table[afi], TABLE(FEC), 0, prefix);
}

bool lsping_route_matters(struct route_node *node, uint32_t *table_id)
{
	const struct rib_table_info *info;
	struct route_entry *route;

	if (rnode_is_srcnode(node))
		return false;
	info = route_table_get_info(node->table);
	if (!info || !is_unicast(info->afi, info->safi))
		return false;
	*table_id = info->table_id;
	RNODE_FOREACH_RE(node, route)
	if (is_labelled(route))
		return true;
	return lsping_sender_has(TABLE(ROUTE), *table_id, &node->p);
}

static void update_policy(struct zebra_sr_policy *policy)
{
	struct prefix endpoint = { .family = AF_INET, .prefixlen = IPV4_MAX_BITLEN };
	char name[sizeof(policy->name) + 1];
	Lsping__Pb__Record *record;

	if (IS_IPADDR_V6(&policy->endpoint)) {
		endpoint = (struct prefix){ .family = AF_INET6, .prefixlen = IPV6_MAX_BITLEN };
		endpoint.u.prefix6 = policy->endpoint.ipaddr_v6;
	} else {
		endpoint.u.prefix4 = policy->endpoint.ipaddr_v4;
	}
	snprintf(name, sizeof(name), "%.*s", (int)sizeof(policy->name), policy->name);

	record = start_record(TABLE(POLICY), policy->color, &endpoint);
	record->name = name;
	record->has_up = record->up = policy->status == ZEBRA_SR_POLICY_UP;
	record->has_label = policy->segment_list.local_label <= MPLS_LABEL_MAX;
	record->label = policy->segment_list.local_label;
	record->n_labels = MIN(policy->segment_list.label_num, MPLS_MAX_LABELS);
	record->labels = policy->segment_list.labels;
	lsping_sender_update(record);
	record->name = NULL;
}

/* Policies and pseudowires are configured one by one, so they are few enough for one slice. */
static bool walk_policies(struct lsping_walk *walk)
{
	struct zebra_sr_policy *policy;

	RB_FOREACH (policy, zebra_sr_policy_instance_head, &zebra_sr_policy_instances)
		update_policy(policy);
	return true;
}

static bool walk_pseudowires(struct lsping_walk *walk)
{
	struct zebra_vrf *zvrf = default_vrf();
	struct zebra_pw *pw;

	if (!zvrf)
		return true;
	RB_FOREACH (pw, zebra_pw_head, &zvrf->pseudowires) {
		Lsping__Pb__Record *record = start_record(TABLE(PSEUDOWIRE), pw->ifindex, NULL);

		/* One that ldpd has yet to describe has no interface index to tell it by. */
		if (!pw->ifindex)
			continue;
		record->has_label = true;
		record->label = pw->local_label;
		record->n_labels = 1;
		record->labels = &pw->remote_label;
		record->has_up = record->up = pw->enabled != 0;
		lsping_sender_update(record);
	}
	return true;
}

const struct lsping_table lsping_tables[LSPING_TABLE_COUNT] = {
	[TABLE(LSP)] = { walk_lsps, lsp_fingerprint },
	[TABLE(ROUTE)] = { walk_routes },
	[TABLE(FEC)] = { walk_fecs, fec_fingerprint },
	[TABLE(POLICY)] = { walk_policies, lsp_fingerprint },
	[TABLE(PSEUDOWIRE)] = { walk_pseudowires },
};

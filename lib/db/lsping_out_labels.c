// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What each outgoing label stands for.
 *
 * zebra keeps a stack per next hop and no FEC per label. The FECs come from a binding's
 * declaration, from an SR policy's segments, or from following a recursive route through the
 * routes that resolve it. Labels are appended top first.
 */
#include <zebra.h>

#include "lib/db/lsping_out_labels.h"
#include "lib/db/lsping_segment_list.h"

/*
 * How deep recursive routes may nest. zebra allows no loop, but between two updates our copy of
 * its tables may have one.
 */
#define RECURSION_MAX 4

static struct lsping_out_label *append(struct lsping_downstream *downstream, mpls_label_t label,
				       const struct lsping_fec *fec)
{
	struct lsping_out_label *out;

	if (downstream->out_label_count < LSPING_STACK_MAX)
		downstream->out_label_count++;
	out = &downstream->out_labels[downstream->out_label_count - 1];
	lsping_out_label_init(out, label, fec);
	return out;
}

/* The labels of a next hop from `first` on: the bottom one stands for `fec`, the rest for Nil. */
static struct lsping_out_label *append_plain(struct lsping_downstream *downstream,
					     const struct lsping_nexthop *nexthop, size_t first,
					     const struct lsping_fec *fec)
{
	if (first >= nexthop->label_count)
		return append(downstream, MPLS_LABEL_IMPLICIT_NULL, fec);
	for (size_t i = first; i + 1 < nexthop->label_count; i++)
		append(downstream, nexthop->labels[i], NULL);
	return append(downstream, nexthop->labels[nexthop->label_count - 1], fec);
}

static const struct lsping_out_stack *declared_stack(const struct lsping_binding *binding,
						     const struct ipaddr *gateway)
{
	const struct lsping_out_stack *fallback = NULL;

	for (size_t i = 0; binding->lsp && i < binding->lsp->stack_count; i++) {
		const struct lsping_out_stack *stack = &binding->lsp->stacks[i];

		if (IS_IPADDR_NONE(&stack->gateway))
			fallback = stack;
		else if (lsping_address_equal(&stack->gateway, gateway))
			return stack;
	}
	return fallback;
}

/*
 * Pairs the declared FECs with the labels that zebra sends, from the bottom up. zebra's stack may
 * leave out implicit nulls; it has them if it is as long as the declared one.
 */
static void append_declared(struct lsping_downstream *downstream,
			    const struct lsping_nexthop *nexthop, size_t first,
			    const struct lsping_out_stack *stack)
{
	const size_t count = MIN(stack->count, (size_t)LSPING_STACK_MAX);
	const bool lists_nulls = nexthop->label_count - first == count;
	mpls_label_t labels[LSPING_STACK_MAX];
	size_t left = nexthop->label_count;

	for (size_t i = count; i-- > 0;) {
		labels[i] = MPLS_LABEL_IMPLICIT_NULL;
		if (!lists_nulls && stack->out_labels[i].label == MPLS_LABEL_IMPLICIT_NULL)
			continue;
		while (!lists_nulls && left > first &&
		       nexthop->labels[left - 1] == MPLS_LABEL_IMPLICIT_NULL)
			left--;
		if (left > first)
			labels[i] = nexthop->labels[--left];
	}
	for (size_t i = first; i < left; i++)
		if (nexthop->labels[i] != MPLS_LABEL_IMPLICIT_NULL)
			append(downstream, nexthop->labels[i], NULL);
	for (size_t i = 0; i < count; i++) {
		const struct lsping_out_label *declared = &stack->out_labels[i];
		struct lsping_out_label *out =
			append(downstream, labels[i], declared->has_fec ? &declared->fec : NULL);

		out->pipe = declared->pipe;
		out->peer = declared->peer;
	}
}

static void append_binding(struct lsping_downstream *downstream,
			   const struct lsping_nexthop *nexthop, size_t first,
			   const struct lsping_binding *binding)
{
	const struct lsping_out_stack *stack = declared_stack(binding, &nexthop->gateway);

	if (stack && stack->count)
		append_declared(downstream, nexthop, first, stack);
	else
		append_plain(downstream, nexthop, first, &binding->fec);
}

/* zebra leaves out the first segment when the next hop is where that segment ends. */
static void append_policy(const struct lsping_db *db, struct lsping_downstream *downstream,
			  const struct lsping_policy *policy, size_t wire_labels)
{
	lsping_policy_out_labels(db, policy, downstream->out_labels);
	downstream->out_label_count = policy->segment_count;
	if (wire_labels < policy->segment_count)
		downstream->out_labels[0].label = MPLS_LABEL_IMPLICIT_NULL;
}

struct vpn_search {
	const struct lsping_nexthop *nexthop;
	struct lsping_fec *fec;
	bool found;
};

static bool find_vpn_binding(const struct lsping_binding *binding, void *arg)
{
	struct vpn_search *search = arg;
	const struct lsping_nexthop *nexthop = search->nexthop;
	const struct ipaddr *pe =
		IS_IPADDR_NONE(&nexthop->via) ? &nexthop->gateway : &nexthop->via;

	if (binding->role != LSPING_ROLE_REMOTE || binding->fec.kind != LSPING_FEC_VPN ||
	    binding->label != nexthop->labels[nexthop->label_count - 1])
		return true;
	*search->fec = binding->fec;
	search->found = true;
	/* Two PEs may have chosen the same label. */
	return !lsping_address_equal(&binding->peer, pe);
}

bool lsping_route_fec(const struct lsping_db *db, const struct lsping_route_key *key,
		      const struct lsping_nexthop *nexthop, struct lsping_fec *fec)
{
	const enum lsping_owner owner = lsping_db_route(db, key).owner;
	struct vpn_search search = { .nexthop = nexthop, .fec = fec };

	if (owner == LSPING_OWNER_BGP && nexthop->label_count)
		lsping_db_binding_walk_prefix(db, &key->prefix, find_vpn_binding, &search);
	if (search.found || key->table != LSPING_TABLE_MAIN)
		return search.found;

	switch (owner) {
	case LSPING_OWNER_LDP:
		lsping_fec_init_prefix(fec, LSPING_FEC_LDP, &key->prefix);
		return true;
	case LSPING_OWNER_BGP:
		lsping_fec_init_prefix(fec, LSPING_FEC_BGP, &key->prefix);
		return true;
	case LSPING_OWNER_OSPF_SR:
	case LSPING_OWNER_ISIS_SR:
		lsping_fec_init_prefix(fec, LSPING_FEC_SR_PREFIX, &key->prefix);
		fec->prefix.igp =
			owner == LSPING_OWNER_ISIS_SR ? LSPING_IGP_ISIS : LSPING_IGP_OSPF;
		return true;
	default:
		return false;
	}
}

/* One level of a recursive route: a route, and the next hop of it that is in use. */
struct route_nexthop {
	struct lsping_route_key key;
	struct lsping_nexthop nexthop;
};

/* The labels that a route itself adds, beneath those that lead to its next hop. */
static void append_route_labels(const struct lsping_db *db, struct lsping_downstream *downstream,
				const struct route_nexthop *route)
{
	const struct lsping_nexthop *nexthop = &route->nexthop;
	const bool adds_labels = nexthop->label_count > nexthop->via_labels;
	struct lsping_binding declared;
	struct lsping_out_label *out;
	struct lsping_fec fec;

	if (!adds_labels && nexthop->label_count)
		return;
	if (route->key.table == LSPING_TABLE_MAIN &&
	    lsping_db_ingress_by_route(db, &route->key.prefix, &declared)) {
		append_binding(downstream, nexthop, nexthop->via_labels, &declared);
		return;
	}
	out = append_plain(downstream, nexthop, nexthop->via_labels,
			   lsping_route_fec(db, &route->key, nexthop, &fec) ? &fec : NULL);
	if (out->fec.kind == LSPING_FEC_BGP || out->fec.kind == LSPING_FEC_VPN)
		out->peer = IS_IPADDR_NONE(&nexthop->via) ? nexthop->gateway : nexthop->via;
}

/*
 * The longest route to a recursive next hop whose labels are that next hop's top labels.
 */
static bool find_resolving_route(const struct lsping_db *db, const struct lsping_nexthop *nexthop,
				 struct route_nexthop *resolving)
{
	struct lsping_nexthop leading = *nexthop;

	leading.label_count = nexthop->via_labels;
	resolving->key.table = LSPING_TABLE_MAIN;
	resolving->key.prefix = lsping_host_prefix(&nexthop->via);
	do {
		if (lsping_nexthops_match(lsping_db_route(db, &resolving->key).zebra, &leading,
					  &resolving->nexthop) &&
		    resolving->nexthop.label_count == leading.label_count) {
			apply_mask(&resolving->key.prefix);
			memcpy(resolving->nexthop.labels, leading.labels,
			       leading.label_count * sizeof(*leading.labels));
			return true;
		}
	} while (resolving->key.prefix.prefixlen-- > 0);
	return false;
}

/*
 * Whether a recursive next hop needs no transport label: it is the neighbour itself, or may be the
 * far end of an IP tunnel (RFC 4023). A tunnel with LDP on it is a link like any other, and leads
 * to its LDP neighbour.
 */
static bool is_adjacent(const struct lsping_db *db, const struct lsping_nexthop *nexthop)
{
	const struct lsping_link *link = lsping_db_link(db, nexthop->ifindex);
	const struct lsping_peer *peer = NULL;
	bool has_ldp = false;

	if (IS_IPADDR_NONE(&nexthop->via) ||
	    lsping_address_equal(&nexthop->via, &nexthop->gateway))
		return true;
	if (!link || link->kind != LSPING_LINK_OTHER)
		return false;
	while ((peer = lsping_db_peer_next(db, link->name, peer))) {
		if (lsping_address_equal(&peer->router_id, &nexthop->via))
			return true;
		has_ldp |= peer->source == LSPING_SOURCE_LDP;
	}
	return !has_ldp;
}

static void append_route(const struct lsping_db *db, struct lsping_downstream *downstream,
			 const struct lsping_route_key *key, const struct lsping_nexthop *nexthop)
{
	struct route_nexthop chain[RECURSION_MAX];
	const struct lsping_policy *policy = NULL;
	const struct lsping_nexthop *outer;
	size_t depth = 0;

	chain[0].key = *key;
	chain[0].nexthop = *nexthop;
	for (;; depth++) {
		outer = &chain[depth].nexthop;
		if (outer->color)
			policy = lsping_db_policy(db, outer->color, &outer->via);
		if (policy && (!policy->up || !policy->segment_count))
			policy = NULL;
		if (policy || !outer->via_labels || depth + 1 == RECURSION_MAX ||
		    !find_resolving_route(db, outer, &chain[depth + 1]))
			break;
	}

	if (policy)
		append_policy(db, downstream, policy, outer->via_labels);
	for (size_t i = 0; !policy && i < outer->via_labels; i++)
		append(downstream, outer->labels[i], NULL);

	/* With no LSP to the recursive next hop, the route's label reaches the wrong router. */
	if (!outer->label_count || (!policy && !outer->via_labels && !is_adjacent(db, outer)))
		downstream->unlabelled = true;
	do
		append_route_labels(db, downstream, &chain[depth]);
	while (depth-- > 0);
}

/* zebra builds the LSP of a BGP label from the route of its prefix, whoever labelled that. */
static bool append_bgp_route(const struct lsping_db *db, struct lsping_downstream *downstream,
			     const struct lsping_nexthop *nexthop,
			     const struct lsping_binding *binding)
{
	struct lsping_route_key key = { .table = LSPING_TABLE_MAIN };
	struct lsping_nexthop routed;

	if ((binding->fec.kind != LSPING_FEC_BGP && binding->fec.kind != LSPING_FEC_GENERIC) ||
	    binding->source == LSPING_SOURCE_API || binding->source == LSPING_SOURCE_CONFIG)
		return false;
	lsping_fec_get_prefix(&binding->fec, &key.prefix);
	if (!lsping_nexthops_match(lsping_db_route(db, &key).zebra, nexthop, &routed) ||
	    routed.label_count != nexthop->label_count)
		return false;
	memcpy(routed.labels, nexthop->labels, nexthop->label_count * sizeof(*routed.labels));
	append_route(db, downstream, &key, &routed);
	return true;
}

/* A border router swaps a VPN label, and pushes those of its route to the BGP next hop. */
static bool append_border_swap(const struct lsping_db *db, struct lsping_downstream *downstream,
			       const struct lsping_nexthop *nexthop,
			       const struct lsping_binding *binding)
{
	struct lsping_nexthop recursive = *nexthop;
	struct route_nexthop transport;

	if (binding->fec.kind != LSPING_FEC_VPN || binding->source != LSPING_SOURCE_BGP ||
	    IS_IPADDR_NONE(&binding->peer) || nexthop->label_count < 2)
		return false;
	recursive.via = binding->peer;
	recursive.via_labels = nexthop->label_count - 1;
	if (!find_resolving_route(db, &recursive, &transport))
		return false;
	append_route(db, downstream, &transport.key, &transport.nexthop);
	append_plain(downstream, nexthop, recursive.via_labels, &binding->fec);
	return true;
}

/*
 * Whether the binding's FEC ends here. A bottom label with no known FEC is taken to continue it,
 * unless the outgoing FECs were declared.
 */
static bool is_stitched(const struct lsping_binding *binding, const struct lsping_nexthop *nexthop,
			const struct lsping_out_label *bottom)
{
	const struct lsping_out_stack *stack = declared_stack(binding, &nexthop->gateway);

	if (!bottom->has_fec)
		return stack && stack->count;
	return !lsping_fec_equal(&bottom->fec, &binding->fec);
}

void lsping_intended_out_labels(const struct lsping_forwarding *forwarding,
				const struct lsping_nexthop *nexthop,
				struct lsping_downstream *downstream)
{
	const struct lsping_binding *binding = NULL;
	const struct lsping_db *db = forwarding->db;

	if (forwarding->has_underlying)
		binding = &forwarding->underlying;
	else if (forwarding->has_binding)
		binding = &forwarding->binding;

	downstream->out_label_count = 0;
	if (forwarding->from_route) {
		append_route(db, downstream, &forwarding->route, nexthop);
	} else if (forwarding->policy && forwarding->policy->segment_count) {
		append_policy(db, downstream, forwarding->policy,
			      lsping_nexthop_wire_labels(nexthop));
		downstream->stitched = true;
	} else if (binding) {
		if (!append_bgp_route(db, downstream, nexthop, binding) &&
		    !append_border_swap(db, downstream, nexthop, binding))
			append_binding(downstream, nexthop, 0, binding);
		downstream->stitched =
			is_stitched(binding, nexthop,
				    &downstream->out_labels[downstream->out_label_count - 1]);
	} else {
		append_plain(downstream, nexthop, 0, NULL);
	}
}

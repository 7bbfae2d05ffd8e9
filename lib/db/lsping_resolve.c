// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Resolves an arriving label, and builds each downstream: zebra and the bindings give its FECs,
 * and the kernel gives its next hop and label values.
 */
#include <zebra.h>

#include "lib/db/lsping_out_labels.h"
#include "lib/db/lsping_resolve.h"

void lsping_forwarding_init(struct lsping_forwarding *forwarding, const struct lsping_db *db)
{
	forwarding->action = LSPING_ACTION_DROP;
	forwarding->count = 0;
	forwarding->vrf = 0;
	forwarding->in_zebra = false;
	forwarding->ambiguous = false;
	forwarding->blocked = false;
	forwarding->has_binding = false;
	forwarding->service = false;
	forwarding->control_word = false;
	forwarding->db = db;
	forwarding->entry = (struct lsping_fib_entry){};
	forwarding->policy = NULL;
	forwarding->nexthops = NULL;
	forwarding->from_route = false;
	forwarding->has_underlying = false;
	forwarding->service_label = MPLS_INVALID_LABEL;
	forwarding->generic = false;
}

void lsping_forwarding_use(struct lsping_forwarding *forwarding,
			   const struct lsping_fib_entry *entry)
{
	forwarding->entry = *entry;
	forwarding->in_zebra = entry->zebra != NULL;
	forwarding->nexthops = entry->kernel;
	forwarding->count = lsping_nexthops_count(entry->kernel);
	forwarding->action = forwarding->count ? LSPING_ACTION_SWITCH : LSPING_ACTION_DROP;
}

size_t lsping_forwarding_nexthop_count(const struct lsping_forwarding *forwarding)
{
	return lsping_nexthops_count(forwarding->nexthops);
}

void lsping_forwarding_follow(struct lsping_forwarding *forwarding, size_t index)
{
	const struct lsping_link *vrf;
	struct lsping_nexthop nexthop;
	bool labelled, to_vrf_device;

	lsping_nexthops_get(forwarding->nexthops, index, &nexthop);
	labelled = lsping_nexthop_wire_labels(&nexthop);
	vrf = lsping_db_link_vrf(forwarding->db, nexthop.ifindex);
	to_vrf_device = vrf && vrf->ifindex == nexthop.ifindex;

	forwarding->vrf = vrf && !labelled ? vrf->ifindex : 0;
	if (!labelled && nexthop.ifindex == LSPING_LOOPBACK_IFINDEX)
		forwarding->action = LSPING_ACTION_POP_LOCAL;
	else if (!labelled && to_vrf_device)
		forwarding->action = LSPING_ACTION_POP_VRF;
	else
		forwarding->action = LSPING_ACTION_SWITCH;
	forwarding->count = forwarding->action == LSPING_ACTION_SWITCH
				    ? lsping_nexthops_count(forwarding->nexthops)
				    : 0;
	/* A VRF device sends nothing but IP. */
	forwarding->blocked = (labelled && to_vrf_device) ||
			      (nexthop.dead && (forwarding->vrf || !forwarding->count));
}

/* `lo`, a VRF device, or 0 for a neighbour in the default VRF. */
static ifindex_t place_of(const struct lsping_db *db, const struct lsping_nexthop *nexthop)
{
	const struct lsping_link *vrf;

	if (nexthop->ifindex == LSPING_LOOPBACK_IFINDEX)
		return LSPING_LOOPBACK_IFINDEX;
	vrf = lsping_db_link_vrf(db, nexthop->ifindex);
	return vrf ? vrf->ifindex : 0;
}

static bool only_swaps(const struct lsping_nexthops *list)
{
	struct lsping_nexthop nexthop;

	for (size_t i = 0; i < lsping_nexthops_count(list); i++) {
		lsping_nexthops_get(list, i, &nexthop);
		if (!lsping_nexthop_wire_labels(&nexthop) || IS_IPADDR_NONE(&nexthop.gateway))
			return false;
	}
	return true;
}

/* zebra merges what several owners install for one label, and the kernel balances among it all. */
static void find_local_delivery(struct lsping_forwarding *forwarding)
{
	struct lsping_nexthop nexthop;
	ifindex_t place = 0;
	size_t first = 0, live = 0;

	if (only_swaps(forwarding->nexthops))
		return;
	for (size_t i = 0; forwarding->count > 1 && i < forwarding->count; i++) {
		lsping_nexthops_get(forwarding->nexthops, i, &nexthop);
		if (nexthop.dead)
			continue;
		if (!live++) {
			first = i;
			place = place_of(forwarding->db, &nexthop);
		} else if (place_of(forwarding->db, &nexthop) != place) {
			forwarding->ambiguous = true;
		}
	}
	lsping_forwarding_follow(forwarding, first);
}

static bool kernel_holds(const struct lsping_db *db, mpls_label_t label)
{
	return label < lsping_db_mpls_settings(db)->platform_labels;
}

/* When two prefixes share a SID, the label forwards the one whose route is labelled. */
static bool choose_routed_prefix(const struct lsping_binding *binding, void *arg)
{
	struct lsping_route_key key = { .table = LSPING_TABLE_MAIN };
	struct lsping_forwarding *forwarding = arg;

	if (!lsping_fec_get_prefix(&binding->fec, &key.prefix) ||
	    !lsping_db_route(forwarding->db, &key).zebra)
		return true;
	forwarding->binding = *binding;
	return false;
}

void lsping_resolve_label(const struct lsping_db *db, mpls_label_t label,
			  struct lsping_forwarding *forwarding)
{
	struct lsping_fib_entry entry = lsping_db_label(db, label);

	lsping_forwarding_init(forwarding, db);
	if (lsping_label_is_explicit_null(label)) {
		/* The kernel's entries for these come and go with its table, unannounced. */
		if (kernel_holds(db, label) || lsping_db_data_plane(db))
			forwarding->action = LSPING_ACTION_POP_LOCAL;
		return;
	}
	/* The size of the kernel's table does not bind another data plane. */
	if (!entry.kernel && lsping_db_data_plane(db) && !kernel_holds(db, label))
		entry.kernel = entry.zebra;
	lsping_forwarding_use(forwarding, &entry);
	if (forwarding->count)
		find_local_delivery(forwarding);

	forwarding->has_binding = lsping_db_label_binding(db, label, &forwarding->binding);
	if (!forwarding->has_binding)
		forwarding->policy = lsping_db_policy_by_sid(db, label);
	else if (forwarding->binding.fec.kind == LSPING_FEC_SR_PREFIX &&
		 !forwarding->binding.lsp && lsping_db_label_is_shared(db, label))
		lsping_db_binding_walk_label(db, label, choose_routed_prefix, forwarding);
}

static void get_nexthop(const struct lsping_forwarding *forwarding, size_t index,
			struct lsping_nexthop *nexthop)
{
	if (forwarding->nexthops)
		lsping_nexthops_get(forwarding->nexthops, index, nexthop);
	else
		*nexthop = forwarding->explicit_nexthop;
}

/* The kernel flags its own dead next hops. Any other is dead if its link is down. */
static bool is_dead(const struct lsping_forwarding *forwarding,
		    const struct lsping_nexthop *nexthop)
{
	const struct lsping_link *link;

	if (forwarding->entry.kernel)
		return nexthop->dead;
	link = lsping_db_link(forwarding->db, nexthop->ifindex);
	return !link || !link->up;
}

bool lsping_forwarding_is_dead(const struct lsping_forwarding *forwarding, size_t index)
{
	struct lsping_nexthop nexthop;

	get_nexthop(forwarding, index, &nexthop);
	return is_dead(forwarding, &nexthop);
}

static size_t wire_label_count(const struct lsping_downstream *downstream)
{
	size_t count = 0;

	for (size_t i = 0; i < downstream->out_label_count; i++)
		count += downstream->out_labels[i].label != MPLS_LABEL_IMPLICIT_NULL;
	return count;
}

static void insert_on_top(struct lsping_downstream *downstream, mpls_label_t label)
{
	if (downstream->out_label_count < LSPING_STACK_MAX)
		downstream->out_label_count++;
	memmove(&downstream->out_labels[1], &downstream->out_labels[0],
		(downstream->out_label_count - 1) * sizeof(downstream->out_labels[0]));
	lsping_out_label_init(&downstream->out_labels[0], label, NULL);
}

/*
 * Replaces the labels that zebra intends by those that the kernel sends, from the bottom up. A
 * wrong label keeps the intended FEC, so that the next router reports the mismatch.
 */
static void apply_kernel_labels(struct lsping_downstream *downstream,
				const struct lsping_nexthop *sent)
{
	mpls_label_t labels[LSPING_STACK_MAX];
	size_t left = 0, surplus;

	for (size_t i = 0; i < sent->label_count; i++)
		if (sent->labels[i] != MPLS_LABEL_IMPLICIT_NULL)
			labels[left++] = sent->labels[i];
	surplus = left - MIN(left, wire_label_count(downstream));

	for (size_t i = downstream->out_label_count; i-- > 0;) {
		struct lsping_out_label *out = &downstream->out_labels[i];

		if (out->label == MPLS_LABEL_IMPLICIT_NULL) {
			if (!surplus)
				continue;
			surplus--;
		}
		out->label = left ? labels[--left] : MPLS_LABEL_IMPLICIT_NULL;
	}
	while (left)
		insert_on_top(downstream, labels[--left]);
}

/*
 * The LDP neighbour at the gateway, or else the only one on the link. `certain` is false if the
 * link is unknown, or has several neighbours and none at the gateway.
 */
static const struct lsping_peer *ldp_neighbour(const struct lsping_db *db,
					       const struct lsping_downstream *downstream,
					       bool *certain)
{
	const struct lsping_peer *peer = NULL, *only = NULL;

	*certain = downstream->link != NULL;
	while (downstream->link &&
	       (peer = lsping_db_peer_next(db, downstream->link->name, peer))) {
		if (peer->source != LSPING_SOURCE_LDP || IS_IPADDR_NONE(&peer->router_id))
			continue;
		if (lsping_address_equal(&peer->address, &downstream->gateway)) {
			*certain = true;
			return peer;
		}
		if (only && !lsping_address_equal(&only->router_id, &peer->router_id))
			*certain = false;
		only = peer;
	}
	return *certain ? only : NULL;
}

struct remote_search {
	const struct lsping_peer *neighbour; /* or NULL for any */
	bool found;
};

static bool find_remote_binding(const struct lsping_binding *binding, void *arg)
{
	struct remote_search *search = arg;

	search->found = binding->role == LSPING_ROLE_REMOTE &&
			(search->neighbour ? lsping_address_equal(&binding->peer,
								  &search->neighbour->router_id)
					   : binding->label == MPLS_LABEL_IMPLICIT_NULL);
	return !search->found;
}

/*
 * ldpd knows a neighbour by all its addresses, and so uses its label over a link without hellos
 * too. It labels the route's next hop only with a label that it was given.
 */
static bool ldp_labels_route(const struct lsping_forwarding *forwarding,
			     const struct lsping_downstream *downstream)
{
	const struct lsping_nexthop like = { .ifindex = downstream->ifindex,
					     .gateway = downstream->gateway };
	struct lsping_route_key key = { .table = LSPING_TABLE_MAIN };
	struct lsping_nexthop nexthop;
	struct lsping_fib_entry route;

	lsping_fec_get_prefix(&forwarding->binding.fec, &key.prefix);
	route = lsping_db_route(forwarding->db, &key);
	return route.owner == LSPING_OWNER_LDP &&
	       lsping_nexthops_match(route.zebra, &like, &nexthop) && nexthop.label_count;
}

/* ldpd pops when its next hop gave it no label. Only its remote bindings tell that from PHP. */
static bool ldp_lacks_label(const struct lsping_forwarding *forwarding,
			    const struct lsping_downstream *downstream)
{
	const struct lsping_binding *binding = &forwarding->binding;
	struct remote_search search = {};
	bool certain;

	if (!forwarding->has_binding || forwarding->from_route ||
	    binding->source != LSPING_SOURCE_LDP || binding->fec.kind != LSPING_FEC_LDP ||
	    binding->role != LSPING_ROLE_TRANSIT || wire_label_count(downstream) ||
	    lsping_db_state(forwarding->db, LSPING_SOURCE_LDP) != LSPING_SOURCE_COMPLETE)
		return false;
	search.neighbour = ldp_neighbour(forwarding->db, downstream, &certain);
	if (search.neighbour || !certain || ldp_labels_route(forwarding, downstream))
		lsping_db_binding_walk_fec(forwarding->db, &binding->fec, find_remote_binding,
					   &search);
	return !search.found;
}

/* RFC 8029 section 3.4.1.3: the peer of a pushed FEC is the one from which it was learned. */
static void fill_peers(const struct lsping_db *db, struct lsping_downstream *downstream)
{
	for (size_t i = 0; i < downstream->out_label_count; i++) {
		struct lsping_out_label *out = &downstream->out_labels[i];
		const struct lsping_peer *neighbour;
		bool certain;

		if (!out->has_fec || !IS_IPADDR_NONE(&out->peer))
			continue;
		if (lsping_fec_has(&out->fec, LSPING_TRAIT_EXPLICIT_ROUTE)) {
			lsping_fec_endpoint(&out->fec, &out->peer);
		} else if (i > 0) {
			/* It was learned from the far end of the tunnel above it. */
			lsping_fec_endpoint(&downstream->out_labels[i - 1].fec, &out->peer);
		} else if (out->fec.kind == LSPING_FEC_LDP &&
			   (neighbour = ldp_neighbour(db, downstream, &certain))) {
			out->peer = neighbour->router_id;
		} else {
			out->peer = downstream->gateway;
		}
	}
}

static void add_ingress_labels(const struct lsping_forwarding *forwarding,
			       struct lsping_downstream *downstream)
{
	struct lsping_out_label *bottom = &downstream->out_labels[downstream->out_label_count - 1];

	if (forwarding->generic) {
		bottom->fec = forwarding->binding.fec;
		bottom->has_fec = true;
	}
	if (forwarding->service_label == MPLS_INVALID_LABEL)
		return;
	if (downstream->out_label_count < LSPING_STACK_MAX) {
		downstream->out_label_count++;
		bottom++;
	}
	lsping_out_label_init(bottom, forwarding->service_label, &forwarding->binding.fec);
	bottom->peer = forwarding->binding.peer;
}

/* A policy with no binding SID has no entry: it is steered onto its first segment's next hops. */
static bool is_steered(const struct lsping_forwarding *forwarding)
{
	return forwarding->policy && forwarding->policy->binding_sid > MPLS_LABEL_MAX;
}

static void steer(const struct lsping_policy *policy, struct lsping_nexthop *nexthop)
{
	size_t first = lsping_nexthop_wire_labels(nexthop) ? 0 : 1;

	nexthop->label_count = policy->segment_count - first;
	memcpy(nexthop->labels, policy->segments + first,
	       nexthop->label_count * sizeof(*nexthop->labels));
}

/* Finds zebra's counterpart of a kernel next hop, and returns whether the two disagree. */
static bool differs_from_zebra(const struct lsping_forwarding *forwarding,
			       const struct lsping_nexthop *sent, struct lsping_nexthop *intended)
{
	const struct lsping_nexthops *zebra = forwarding->entry.zebra;

	if (!lsping_nexthops_count(zebra) || is_steered(forwarding)) {
		*intended = *sent;
		return zebra && !lsping_nexthops_count(zebra);
	}
	if (lsping_nexthops_match(zebra, sent, intended))
		return !lsping_nexthop_same_wire_labels(intended, sent);
	lsping_nexthops_get(zebra, 0, intended);
	return true;
}

void lsping_forwarding_downstream(const struct lsping_forwarding *forwarding, size_t index,
				  struct lsping_downstream *downstream)
{
	struct lsping_nexthop sent, intended;

	get_nexthop(forwarding, index, &sent);
	if (is_steered(forwarding))
		steer(forwarding->policy, &sent);

	downstream->ifindex = sent.ifindex;
	downstream->link = lsping_db_link(forwarding->db, sent.ifindex);
	downstream->gateway = sent.gateway;
	downstream->mtu = downstream->link ? downstream->link->mtu : 0;
	downstream->dead = is_dead(forwarding, &sent);
	downstream->unlabelled = false;
	downstream->stitched = false;
	downstream->differs = differs_from_zebra(forwarding, &sent, &intended);

	lsping_intended_out_labels(forwarding, &intended, downstream);
	/* A service label without its transport label would go to the wrong router. */
	if (forwarding->service &&
	    wire_label_count(downstream) > lsping_nexthop_wire_labels(&sent))
		downstream->unlabelled = true;
	apply_kernel_labels(downstream, &sent);
	/* If the kernel pops against zebra's intent, LDP's bindings are not the cause. */
	if (!downstream->differs && ldp_lacks_label(forwarding, downstream))
		downstream->unlabelled = true;
	fill_peers(forwarding->db, downstream);
	add_ingress_labels(forwarding, downstream);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds a destination address that exercises each downstream of a hop (RFC 8029 section 4.1).
 *
 * Every destination starts at the ingress, and moves down the tree as each router's Multipath
 * Information assigns it to a downstream. For a downstream that has none, the nearest node above
 * that still holds unassigned destinations is probed again.
 */
#include <zebra.h>

#include "lib/initiator/lsping_downstream_read.h"
#include "lib/initiator/lsping_trace_private.h"

/* One offer stays within an aligned block, which a bit mask of 128 bytes covers. */
#define OFFER_BLOCK 1024
/* Multipath types 2 and 4 take bytes for each address, so they offer fewer. */
#define OFFER_LISTED 32

/*
 * Before a downstream is given up, its router is queried at least this often, and has assigned
 * this many destinations for each downstream. An even hash then misses one at one router in 10^7.
 */
#define QUERIES_MIN		 3
#define ADDRESSES_PER_DOWNSTREAM 16

/* A router that assigns no destination this many times in a row is not queried again. */
#define EMPTY_REPLIES_MAX 3

#define UNCLAIMED UINT16_MAX

void lsping_ecmp_append(struct lsping_trace *trace, struct lsping_destination_list *list,
			uint16_t address)
{
	if (list->count++)
		trace->next_address[list->tail] = address;
	else
		list->head = address;
	list->tail = address;
}

static void prepend(struct lsping_trace *trace, struct lsping_destination_list *list,
		    uint16_t address)
{
	trace->next_address[address] = list->head;
	list->head = address;
	if (!list->count++)
		list->tail = address;
}

static uint16_t take_first(struct lsping_trace *trace, struct lsping_destination_list *list)
{
	uint16_t address = list->head;

	list->head = trace->next_address[address];
	list->count--;
	return address;
}

static void assign_destination(struct lsping_trace *trace, struct lsping_trace_node *node,
			       uint16_t address)
{
	if (!node)
		return;
	node->has_destination = true;
	while (node->only_child)
		node = node->only_child;
	lsping_ecmp_append(trace, &node->addresses, address);
	if (node->state == LSPING_NODE_NEEDS_DESTINATION)
		lsping_tree_queue(trace, node);
}

void lsping_ecmp_offer(struct lsping_trace *trace, struct lsping_trace_node *node,
		       struct lsping_mpset *offer)
{
	static const enum lsping_multipath_type types[] = {
		[LSPING_HASHKEY_BITMAP] = LSPING_MP_ADDRESS_MASK,
		[LSPING_HASHKEY_ADDRESSES] = LSPING_MP_ADDRESSES,
		[LSPING_HASHKEY_RANGE] = LSPING_MP_RANGES,
	};
	enum lsping_hashkey_option hashkey = trace->result->request.hashkey;
	unsigned int most = hashkey == LSPING_HASHKEY_BITMAP ? OFFER_BLOCK : OFFER_LISTED;
	uint16_t first = node->addresses.head;
	uint16_t address = first;

	lsping_mpset_init(offer, types[hashkey], ipaddr_family(&trace->result->source));
	if (!trace->multipath) {
		if (lsping_destination_number(&trace->result->destination) >=
		    LSPING_DESTINATION_BASE)
			lsping_mpset_add(offer,
					 lsping_destination_number(&trace->result->destination));
		return;
	}
	for (node->offered = 0; node->offered < MIN(node->addresses.count, most);
	     node->offered++) {
		if (address / OFFER_BLOCK != first / OFFER_BLOCK ||
		    !lsping_mpset_add(offer, LSPING_DESTINATION_BASE + address))
			break;
		address = trace->next_address[address];
	}
}

/* The destinations that a node was offered, and the downstream that its reply gives for each. */
struct claims {
	unsigned int count;
	unsigned int assigned;
	uint16_t address[OFFER_BLOCK];
	uint16_t downstream[OFFER_BLOCK];
};

static void read_claims(const struct lsping_trace *trace, const struct lsping_trace_node *node,
			const struct lsping_msg *reply, struct claims *claims)
{
	uint16_t address = node->addresses.head;

	claims->count = node->offered;
	claims->assigned = 0;
	for (unsigned int i = 0; i < claims->count; i++) {
		claims->address[i] = address;
		claims->downstream[i] = UNCLAIMED;
		address = trace->next_address[address];
	}
	for (unsigned int downstream = 0; downstream < node->hop.downstream_count; downstream++) {
		struct lsping_multipath multipath =
			lsping_downstreams_multipath(reply, downstream);

		for (unsigned int i = 0; multipath.length && i < claims->count; i++)
			if (claims->downstream[i] == UNCLAIMED &&
			    lsping_mp_contains(&multipath,
					       LSPING_DESTINATION_BASE + claims->address[i])) {
				claims->downstream[i] = downstream;
				claims->assigned++;
			}
	}
}

/*
 * RFC 8029 3.4.1.1.1: destinations that no downstream lists were skipped, and can be offered
 * again.
 */
static void assign_claimed(struct lsping_trace *trace, struct lsping_trace_node *node,
			   const struct claims *claims)
{
	for (unsigned int i = 0; i < claims->count; i++) {
		take_first(trace, &node->addresses);
		if (claims->downstream[i] != UNCLAIMED)
			assign_destination(trace, node->children[claims->downstream[i]],
					   claims->address[i]);
	}
	for (unsigned int i = claims->count; claims->assigned && i--;)
		if (claims->downstream[i] == UNCLAIMED)
			prepend(trace, &node->addresses, claims->address[i]);

	node->queries++;
	node->assigned += claims->assigned;
	node->empty_replies = claims->assigned ? 0 : node->empty_replies + 1;
}

static void add_child(struct lsping_trace *trace, struct lsping_trace_node *node,
		      unsigned int downstream)
{
	struct lsping_trace_node *child;

	if (node->children[downstream] || trace->path_count >= trace->result->request.max_paths)
		return;
	child = lsping_tree_add_child(trace, node, &node->hop.downstreams[downstream]);
	child->next_waiting = trace->waiting;
	trace->waiting = child;
	trace->path_count++;
	node->children[downstream] = child;
}

static bool sibling_has_destination(const struct lsping_trace_node *node,
				    const struct lsping_hop_downstream *member)
{
	for (unsigned int i = 0; i < node->hop.downstream_count; i++)
		if (node->children[i] && node->children[i]->has_destination &&
		    lsping_hop_downstream_same_link(&node->hop.downstreams[i], member))
			return true;
	return false;
}

/* If max-paths leaves room for only some downstreams, those with a destination come first. */
static void add_children(struct lsping_trace *trace, struct lsping_trace_node *node,
			 const struct claims *claims)
{
	const struct lsping_hop *hop = &node->hop;

	node->children =
		lsping_result_alloc(trace->result, hop->downstream_count * sizeof(void *));
	trace->path_count--;
	for (unsigned int i = 0; claims && i < claims->count; i++)
		if (claims->downstream[i] != UNCLAIMED)
			add_child(trace, node, claims->downstream[i]);
	for (unsigned int i = 0; i < hop->downstream_count; i++) {
		add_child(trace, node, i);
		if (!node->children[i])
			lsping_tree_skip_downstream(trace, node, &hop->downstreams[i],
						    LSPING_REASON_PATH_LIMIT);
	}
}

void lsping_ecmp_expand_ingress(struct lsping_trace *trace)
{
	const struct lsping_first_hops *first_hops = &trace->initiator->first_hops;
	struct lsping_trace_node *root = trace->root;

	trace->path_count = 1;
	if (!trace->multipath) {
		lsping_tree_set_only_child(trace, root,
					   lsping_tree_add_child(trace, root, root->hop.next));
		return;
	}
	add_children(trace, root, NULL);
	for (unsigned int address = 1; address < LSPING_TRACE_DESTINATIONS; address++)
		assign_destination(
			trace,
			root->children[lsping_first_hops_select(
					       first_hops, LSPING_DESTINATION_BASE + address) -
				       first_hops->entries],
			address);
}

void lsping_ecmp_predict(struct lsping_trace_node *node, const struct lsping_msg *reply)
{
	uint32_t number = lsping_destination_number(&node->hop.destination);
	struct lsping_hop *hop = &node->hop;

	hop->next = hop->downstream_count == 1 ? hop->downstreams : NULL;
	for (unsigned int i = 0; !hop->next && i < hop->downstream_count; i++) {
		struct lsping_multipath multipath = lsping_downstreams_multipath(reply, i);

		if (lsping_mp_contains(&multipath, number))
			hop->next = &hop->downstreams[i];
	}
}

/*
 * The reply predicts no downstream, so tries the first that has no fault. A Downstream Mapping
 * Mismatch will show if the probe took another.
 */
static void guess_downstream(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	const struct lsping_hop_downstream *downstream = node->hop.downstreams;
	struct lsping_trace_node *child;

	for (unsigned int i = node->hop.downstream_count; i--;)
		if (!lsping_hop_downstream_is_faulty(&node->hop.downstreams[i]))
			downstream = &node->hop.downstreams[i];
	child = lsping_tree_add_child(trace, node, downstream);
	child->guessing = true;
	child->valid_only_for = lsping_destination_number(&node->hop.destination);
	lsping_tree_set_only_child(trace, node, child);
}

void lsping_ecmp_expand(struct lsping_trace *trace, struct lsping_trace_node *node,
			const struct lsping_msg *reply)
{
	if (trace->multipath && node->hop.downstream_count > 1) {
		struct claims claims;

		read_claims(trace, node, reply, &claims);
		if (claims.assigned) {
			add_children(trace, node, &claims);
			assign_claimed(trace, node, &claims);
			return;
		}
	}
	if (node->hop.next)
		lsping_tree_set_only_child(trace, node,
					   lsping_tree_add_child(trace, node, node->hop.next));
	else
		guess_downstream(trace, node);
}

void lsping_ecmp_handle_outcome(struct lsping_trace *trace, struct lsping_trace_node *node,
				const struct lsping_msg *reply)
{
	struct claims claims;

	node->state = LSPING_NODE_DONE;
	if (!reply || !lsping_downstreams_unchanged(&node->hop, reply)) {
		node->empty_replies++;
		return;
	}
	read_claims(trace, node, reply, &claims);
	assign_claimed(trace, node, &claims);
}

/* The ECMP node to probe again so that a waiting node may get a destination, or NULL. */
static struct lsping_trace_node *find_node_to_reprobe(const struct lsping_trace_node *waiting)
{
	struct lsping_trace_node *ecmp = waiting->parent;

	if (ecmp->state == LSPING_NODE_REPROBING)
		return ecmp;
	if (ecmp->queries >= QUERIES_MIN &&
	    ecmp->assigned >= ADDRESSES_PER_DOWNSTREAM * ecmp->hop.downstream_count)
		return NULL;
	for (; ecmp; ecmp = ecmp->parent) {
		if (ecmp->cannot_assign || ecmp->empty_replies >= EMPTY_REPLIES_MAX)
			return NULL;
		if (ecmp->addresses.count)
			return ecmp;
	}
	return NULL;
}

static void give_up(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	bool unused = node->downstream->member_count &&
		      sibling_has_destination(node->parent, node->downstream);

	lsping_tree_skip_node(trace, node,
			      unused ? LSPING_REASON_MEMBER_UNUSED : LSPING_REASON_NO_ADDRESS);
}

void lsping_ecmp_find_destinations(struct lsping_trace *trace)
{
	for (struct lsping_trace_node **link = &trace->waiting; *link;) {
		struct lsping_trace_node *node = *link;

		if (node->state == LSPING_NODE_NEEDS_DESTINATION) {
			struct lsping_trace_node *ecmp = find_node_to_reprobe(node);

			if (!ecmp)
				give_up(trace, node);
			else if (ecmp->state == LSPING_NODE_DONE)
				lsping_tree_queue(trace, ecmp);
		}
		if (node->state == LSPING_NODE_NEEDS_DESTINATION)
			link = &node->next_waiting;
		else
			*link = node->next_waiting;
	}
}

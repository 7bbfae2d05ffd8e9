// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Going on along a hop's branches, and finding an address for each (RFC 8029 section 4.1).
 *
 * Every address starts at the ingress and moves down the tree as the forks say which way it goes.
 * A branch that has got none is fed from the nearest fork above it that still holds some.
 */
#include <zebra.h>

#include "lib/initiator/lsping_exit.h"
#include "lib/initiator/lsping_walk.h"

/* One offer stays within an aligned block, which a bit mask of 128 bytes covers. */
#define OFFER_BLOCK 1024
/* As a list, and split into ranges, each address costs bytes of its own. */
#define OFFER_LISTED 32

/*
 * A fork is asked at least this often for a branch that gets no address, and about this many
 * addresses for each of its branches. An even hash then misses a branch once in 10^7 forks.
 */
#define ASKS_MIN	     3
#define ADDRESSES_PER_BRANCH 16
#define BARREN_MAX	     3

#define UNCLAIMED UINT16_MAX

static void append(struct lsping_walk *walk, struct lsping_addresses *list, uint16_t address)
{
	if (list->count++)
		walk->next_address[list->tail] = address;
	else
		list->head = address;
	list->tail = address;
}

static void prepend(struct lsping_walk *walk, struct lsping_addresses *list, uint16_t address)
{
	walk->next_address[address] = list->head;
	list->head = address;
	if (!list->count++)
		list->tail = address;
}

static uint16_t take_first(struct lsping_walk *walk, struct lsping_addresses *list)
{
	uint16_t address = list->head;

	list->head = walk->next_address[address];
	list->count--;
	return address;
}

static void give(struct lsping_walk *walk, struct lsping_node *node, uint16_t address)
{
	if (!node)
		return;
	node->fed = true;
	while (node->only)
		node = node->only;
	append(walk, &node->addresses, address);
	if (node->state == LSPING_NODE_STARVED)
		lsping_walk_queue(walk, node);
}

void lsping_fork_offer(struct lsping_walk *walk, struct lsping_node *node,
		       struct lsping_mpset *offer)
{
	static const enum lsping_multipath_type types[] = {
		[LSPING_HASHKEY_BITMAP] = LSPING_MP_ADDRESS_MASK,
		[LSPING_HASHKEY_ADDRESSES] = LSPING_MP_ADDRESSES,
		[LSPING_HASHKEY_RANGE] = LSPING_MP_RANGES,
	};
	enum lsping_hashkey_option hashkey = walk->result->request.hashkey;
	unsigned int most = hashkey == LSPING_HASHKEY_BITMAP ? OFFER_BLOCK : OFFER_LISTED;
	uint16_t first = node->addresses.head;
	uint16_t address = first;

	lsping_mpset_init(offer, types[hashkey], ipaddr_family(&walk->result->source));
	if (!walk->multipath) {
		if (lsping_destination_number(&walk->result->destination) >=
		    LSPING_DESTINATION_BASE)
			lsping_mpset_add(offer,
					 lsping_destination_number(&walk->result->destination));
		return;
	}
	for (node->offered = 0; node->offered < MIN(node->addresses.count, most);
	     node->offered++) {
		if (address / OFFER_BLOCK != first / OFFER_BLOCK ||
		    !lsping_mpset_add(offer, LSPING_DESTINATION_BASE + address))
			break;
		address = walk->next_address[address];
	}
}

/* The addresses that a node was offered, and the branch that claims each. */
struct claims {
	unsigned int count;
	unsigned int placed;
	uint16_t address[OFFER_BLOCK];
	uint16_t downstream[OFFER_BLOCK];
};

static void read_claims(const struct lsping_walk *walk, const struct lsping_node *node,
			const struct lsping_msg *reply, struct claims *claims)
{
	uint16_t address = node->addresses.head;

	claims->count = node->offered;
	claims->placed = 0;
	for (unsigned int i = 0; i < claims->count; i++) {
		claims->address[i] = address;
		claims->downstream[i] = UNCLAIMED;
		address = walk->next_address[address];
	}
	for (unsigned int downstream = 0; downstream < node->hop.downstream_count; downstream++) {
		struct lsping_multipath share = lsping_exits_share(reply, downstream);

		for (unsigned int i = 0; share.length && i < claims->count; i++)
			if (claims->downstream[i] == UNCLAIMED &&
			    lsping_mp_contains(&share,
					       LSPING_DESTINATION_BASE + claims->address[i])) {
				claims->downstream[i] = downstream;
				claims->placed++;
			}
	}
}

/* RFC 8029 3.4.1.1.1: addresses that no branch claims were skipped, and can be offered again. */
static void hand_down(struct lsping_walk *walk, struct lsping_node *node,
		      const struct claims *claims)
{
	for (unsigned int i = 0; i < claims->count; i++) {
		take_first(walk, &node->addresses);
		if (claims->downstream[i] != UNCLAIMED)
			give(walk, node->children[claims->downstream[i]], claims->address[i]);
	}
	for (unsigned int i = claims->count; claims->placed && i--;)
		if (claims->downstream[i] == UNCLAIMED)
			prepend(walk, &node->addresses, claims->address[i]);

	node->asks++;
	node->placed += claims->placed;
	node->barren = claims->placed ? 0 : node->barren + 1;
}

static void add_child(struct lsping_walk *walk, struct lsping_node *node, unsigned int downstream)
{
	struct lsping_node *child;

	if (node->children[downstream] || walk->tips >= walk->result->request.max_paths)
		return;
	child = lsping_walk_branch(walk, node, &node->hop.downstreams[downstream]);
	child->next_starved = walk->starved;
	walk->starved = child;
	walk->tips++;
	node->children[downstream] = child;
}

static bool has_fed_sibling(const struct lsping_node *node,
			    const struct lsping_hop_downstream *member)
{
	for (unsigned int i = 0; i < node->hop.downstream_count; i++)
		if (node->children[i] && node->children[i]->fed &&
		    lsping_branch_same_link(&node->hop.downstreams[i], member))
			return true;
	return false;
}

/* If max-paths leaves room for only some branches, those with an address come first. */
static void add_children(struct lsping_walk *walk, struct lsping_node *node,
			 const struct claims *claims)
{
	const struct lsping_hop *hop = &node->hop;

	node->children = lsping_record_alloc(walk->result, hop->downstream_count * sizeof(void *));
	walk->tips--;
	for (unsigned int i = 0; claims && i < claims->count; i++)
		if (claims->downstream[i] != UNCLAIMED)
			add_child(walk, node, claims->downstream[i]);
	for (unsigned int i = 0; i < hop->downstream_count; i++) {
		add_child(walk, node, i);
		if (!node->children[i])
			lsping_walk_pass_over(walk, node, &hop->downstreams[i],
					      LSPING_REASON_PATH_LIMIT);
	}
}

void lsping_fork_ingress(struct lsping_walk *walk)
{
	const struct lsping_launch *launch = &walk->initiator->launch;
	struct lsping_node *root = walk->root;

	walk->tips = 1;
	if (!walk->multipath) {
		lsping_walk_continue(walk, root, lsping_walk_branch(walk, root, root->hop.next));
		return;
	}
	add_children(walk, root, NULL);
	for (unsigned int address = 1; address < LSPING_WALK_ADDRESSES; address++)
		give(walk,
		     root->children[lsping_launch_leg(launch, LSPING_DESTINATION_BASE + address) -
				    launch->legs],
		     address);
}

void lsping_fork_predict(struct lsping_node *node, const struct lsping_msg *reply)
{
	uint32_t number = lsping_destination_number(&node->hop.destination);
	struct lsping_hop *hop = &node->hop;

	hop->next = hop->downstream_count == 1 ? hop->downstreams : NULL;
	for (unsigned int i = 0; !hop->next && i < hop->downstream_count; i++) {
		struct lsping_multipath share = lsping_exits_share(reply, i);

		if (lsping_mp_contains(&share, number))
			hop->next = &hop->downstreams[i];
	}
}

/* Tries the first sound branch. A mismatch will tell if the probe took another. */
static void guess(struct lsping_walk *walk, struct lsping_node *node)
{
	const struct lsping_hop_downstream *downstream = node->hop.downstreams;
	struct lsping_node *child;

	for (unsigned int i = node->hop.downstream_count; i--;)
		if (!lsping_walk_is_faulty(&node->hop.downstreams[i]))
			downstream = &node->hop.downstreams[i];
	child = lsping_walk_branch(walk, node, downstream);
	child->guessing = true;
	child->proven_for = lsping_destination_number(&node->hop.destination);
	lsping_walk_continue(walk, node, child);
}

void lsping_fork_close_guess(struct lsping_walk *walk, struct lsping_node *node)
{
	struct lsping_hop *fork = &node->parent->hop;

	if (!node->guessing)
		return;
	node->guessing = false;
	for (unsigned int i = 0; walk->multipath && i < fork->downstream_count; i++)
		if (&fork->downstreams[i] != node->downstream)
			lsping_walk_pass_over(walk, node->parent, &fork->downstreams[i],
					      LSPING_REASON_NO_ADDRESS);
}

void lsping_fork_open(struct lsping_walk *walk, struct lsping_node *node,
		      const struct lsping_msg *reply)
{
	if (walk->multipath && node->hop.downstream_count > 1) {
		struct claims claims;

		read_claims(walk, node, reply, &claims);
		if (claims.placed) {
			add_children(walk, node, &claims);
			hand_down(walk, node, &claims);
			return;
		}
	}
	if (node->hop.next)
		lsping_walk_continue(walk, node, lsping_walk_branch(walk, node, node->hop.next));
	else
		guess(walk, node);
}

void lsping_fork_answered(struct lsping_walk *walk, struct lsping_node *node,
			  const struct lsping_msg *reply)
{
	struct claims claims;

	node->state = LSPING_NODE_DONE;
	if (!reply || !lsping_exits_unchanged(&node->hop, reply)) {
		node->barren++;
		return;
	}
	read_claims(walk, node, reply, &claims);
	hand_down(walk, node, &claims);
}

/* The fork whose answer would bring a starved node an address, or NULL. */
static struct lsping_node *find_supplier(const struct lsping_node *starved)
{
	struct lsping_node *fork = starved->parent;

	if (fork->state == LSPING_NODE_ASKING_AGAIN)
		return fork;
	if (fork->asks >= ASKS_MIN &&
	    fork->placed >= ADDRESSES_PER_BRANCH * fork->hop.downstream_count)
		return NULL;
	for (; fork; fork = fork->parent) {
		if (fork->barren >= BARREN_MAX)
			return NULL;
		if (fork->addresses.count)
			return fork;
	}
	return NULL;
}

static void give_up(struct lsping_walk *walk, struct lsping_node *node)
{
	bool unused =
		node->downstream->member_count && has_fed_sibling(node->parent, node->downstream);

	lsping_walk_abandon(walk, node,
			    unused ? LSPING_REASON_MEMBER_UNUSED : LSPING_REASON_NO_ADDRESS);
}

void lsping_fork_feed(struct lsping_walk *walk)
{
	for (struct lsping_node **link = &walk->starved; *link;) {
		struct lsping_node *node = *link;

		if (node->state == LSPING_NODE_STARVED) {
			struct lsping_node *supplier = find_supplier(node);

			if (!supplier)
				give_up(walk, node);
			else if (supplier->state == LSPING_NODE_DONE)
				lsping_walk_queue(walk, supplier);
		}
		if (node->state == LSPING_NODE_STARVED)
			link = &node->next_starved;
		else
			*link = node->next_starved;
	}
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A trace is a walk of the LSP's tree, and a plain trace follows one branch of it.
 *
 * A node is one hop that is to be asked or has been. It holds all that belongs to its path: the
 * FEC stack, the labels' TTLs, and the destination addresses that are known to reach it.
 *
 *	lsping_trace.c	sends the probes of the nodes that are ready
 *	lsping_hop.c	reads a probe's outcome: the path ends, or it goes on
 *	lsping_stitch.c	allows for stitches that no router has reported
 *	lsping_fork.c	goes on along the branches, and finds each one an address
 *	lsping_walk.c	makes nodes and paths
 */
#ifndef LSPING_WALK_H
#define LSPING_WALK_H

#include "lib/initiator/lsping_machine.h"
#include "lib/initiator/lsping_ttl.h"
#include "lib/multipath/lsping_mpset.h"

/* A multipath trace draws on 127.0.0.1 and up, this many less one. */
#define LSPING_WALK_ADDRESSES 32768

/* A list of those, linked through the walk's next_address. Each is in one list at most. */
struct lsping_addresses {
	uint16_t head, tail;
	uint16_t count;
};

enum lsping_node_state {
	LSPING_NODE_STARVED, /* no address is known to lead here */
	LSPING_NODE_ASKING,  /* queued, or in flight */
	LSPING_NODE_DONE,
	LSPING_NODE_ASKING_AGAIN, /* a fork, about more addresses */
};

struct lsping_node {
	struct lsping_hop hop; /* goes into the result once it has its outcome */
	enum lsping_node_state state;
	bool fed; /* its fork has given it an address */
	bool recorded;
	struct lsping_node *parent;
	const struct lsping_hop_downstream *downstream; /* the parent's that leads here, or NULL */
	const struct lsping_leg *leg;
	struct lsping_ttl_plan ttls;

	/* What has happened on the path so far. */
	uint8_t silent;	    /* hops in a row */
	bool may_overshoot; /* see lsping_ttl_may_overshoot() */
	bool beyond;	    /* past the last TTL that was asked for */
	bool last_try;	    /* the TTL is 255: is the egress there, behind the silent hops? */
	/* If not 0, the path has passed a choice that was seen for this destination alone. */
	uint32_t proven_for;

	/* How this hop is being asked. */
	bool ask_lag;
	bool retried;
	bool guessing; /* the parent did not say which branch the destination takes */
	uint16_t redirects;
	bool may_not_know_fec; /* the egress of a hidden FEC, asked about the target */
	bool end_to_end;       /* a probe to the egress, after the parent faulted the FEC */

	/* Those that reach this node, and whose way on is not known. The first few are on offer.
	 */
	struct lsping_addresses addresses;
	uint16_t offered;

	/* Where they go: all to one node, or to one for each branch (NULL if it is not walked). */
	struct lsping_node *only;
	struct lsping_node **children;
	uint16_t asks;
	uint8_t barren; /* asks in a row that placed no address */
	uint16_t placed;

	struct lsping_node *next_ready, *next_starved, *next_made;
};

struct lsping_walk {
	struct lsping_initiator *initiator;
	struct lsping_result *result;
	bool multipath;
	struct lsping_node *root;
	struct lsping_node *made; /* every node, newest first */
	struct lsping_node *ready, **ready_tail;
	struct lsping_node *starved;
	bool hungry;	   /* the starved nodes are to be looked at again */
	unsigned int tips; /* paths that have ended or are being walked */
	unsigned int passed_over;
	int64_t pace_us;
	uint16_t *next_address;
};

/* lsping_walk.c */

/* A starved node for the next TTL, along one of the parent's branches. */
struct lsping_node *lsping_walk_branch(struct lsping_walk *walk, struct lsping_node *parent,
				       const struct lsping_hop_downstream *downstream);

/* Moves a node that has no outcome yet to another of its parent's branches. */
void lsping_walk_redirect(struct lsping_walk *walk, struct lsping_node *node,
			  const struct lsping_hop_downstream *downstream);

/* The same router again, less the tunnels that end there. The new node is queued. */
void lsping_walk_again(struct lsping_walk *walk, struct lsping_node *parent);

/* Whichever router answers at that TTL, asked with the all-routers mapping; queued. */
struct lsping_node *lsping_walk_blind(struct lsping_walk *walk, struct lsping_node *parent,
				      unsigned int ttl);

/* Makes the child the one way on from the parent, and queues it. */
void lsping_walk_continue(struct lsping_walk *walk, struct lsping_node *parent,
			  struct lsping_node *child);

void lsping_walk_queue(struct lsping_walk *walk, struct lsping_node *node);

/* Puts the node's hop into the result, and reports it. */
void lsping_walk_record(struct lsping_walk *walk, struct lsping_node *node);

/* Ends the path at a node that is recorded. The verdict's hop defaults to the node's. */
void lsping_walk_end(struct lsping_walk *walk, struct lsping_node *node,
		     struct lsping_verdict verdict);

/* Ends the path short of a node that was never heard. A fault in its branch outranks `reason`. */
void lsping_walk_abandon(struct lsping_walk *walk, struct lsping_node *node,
			 enum lsping_reason reason);

/* The same for a branch that has no node. */
void lsping_walk_pass_over(struct lsping_walk *walk, struct lsping_node *parent,
			   const struct lsping_hop_downstream *downstream,
			   enum lsping_reason reason);

/* Whether its own router says that the branch is broken. */
bool lsping_walk_is_faulty(const struct lsping_hop_downstream *downstream);

/* The destination that a node is probed with, if it has one. */
struct ipaddr lsping_walk_destination(const struct lsping_walk *walk,
				      const struct lsping_node *node);

/* lsping_hop.c */

void lsping_hop_settle(struct lsping_walk *walk, struct lsping_node *node,
		       const struct lsping_probe *probe, const struct lsping_msg *reply);

/* Records a node that has its outcome. The second also ends the path there. */
void lsping_hop_record(struct lsping_walk *walk, struct lsping_node *node);
void lsping_hop_end(struct lsping_walk *walk, struct lsping_node *node, enum lsping_reason reason);

/* lsping_stitch.c. The first two return false if the reply stands as it is. */

/* Any router passes for the egress of a Nil FEC, so a stranger is asked about the target. */
bool lsping_stitch_ask_egress(struct lsping_walk *walk, struct lsping_node *node);

/* A router has faulted a FEC that may no longer be the LSP's. */
bool lsping_stitch_doubt(struct lsping_walk *walk, struct lsping_node *node);

/* The outcome of an end_to_end node. */
void lsping_stitch_settle(struct lsping_walk *walk, struct lsping_node *check);

/* lsping_fork.c */

void lsping_fork_ingress(struct lsping_walk *walk);

/* Sets hop.next. Comes before recording the hop, and lsping_fork_open() after. */
void lsping_fork_predict(struct lsping_node *node, const struct lsping_msg *reply);
void lsping_fork_open(struct lsping_walk *walk, struct lsping_node *node,
		      const struct lsping_msg *reply);

/* A guess is settled: lists the branches that it leaves unexplored. */
void lsping_fork_close_guess(struct lsping_walk *walk, struct lsping_node *node);

/* Chooses the addresses to ask the node about. */
void lsping_fork_offer(struct lsping_walk *walk, struct lsping_node *node,
		       struct lsping_mpset *offer);

/* The outcome of asking a fork again; reply is NULL if there was none. */
void lsping_fork_answered(struct lsping_walk *walk, struct lsping_node *node,
			  const struct lsping_msg *reply);

/* Has forks asked again for the starved nodes, and gives up on those for which it is no use. */
void lsping_fork_feed(struct lsping_walk *walk);

#endif /* LSPING_WALK_H */

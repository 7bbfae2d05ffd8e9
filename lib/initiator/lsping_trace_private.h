// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A trace explores the tree of an LSP's paths; a plain trace follows only one of them.
 *
 * A node is one hop, probed or still to be. It holds all the state of its path: the FEC stack, the
 * labels' TTLs, and the destination addresses that are known to reach it. An ECMP node is one with
 * several downstreams. Each of these files calls only those below it:
 *
 *	lsping_trace.c          sends the probes of the nodes that are ready
 *	lsping_trace_hop.c      decides from a probe's outcome whether the path ends or goes on
 *	lsping_trace_fallback.c asks a router that does not understand a request a simpler one
 *	lsping_trace_stitch.c   checks where a stitched LSP ends, and allows for unreported
 *stitches lsping_trace_silence.c  rechecks a hop that does not answer, and goes on past it
 *	lsping_trace_sample.c   finds the paths behind such a hop
 *	lsping_trace_ecmp.c     finds a destination address for each downstream
 *	lsping_trace_tree.c     makes nodes and paths
 */
#ifndef LSPING_TRACE_PRIVATE_H
#define LSPING_TRACE_PRIVATE_H

#include "lib/initiator/lsping_initiator_private.h"
#include "lib/initiator/lsping_ttl.h"
#include "lib/multipath/lsping_mpset.h"

/* A multipath trace's destinations are 127.0.0.0 + n, for n from 1 to just below this. */
#define LSPING_TRACE_DESTINATIONS 32768

/* A list of such n, linked through the trace's next_address. Each is in one list at most. */
struct lsping_destination_list {
	uint16_t head, tail;
	uint16_t count;
};

enum lsping_trace_node_state {
	LSPING_NODE_NEEDS_DESTINATION, /* no destination is known to reach it */
	LSPING_NODE_PROBING,	       /* queued, or in flight */
	LSPING_NODE_DONE,
	LSPING_NODE_REPROBING, /* an ECMP node, about more destinations */
};

struct lsping_trace_node {
	struct lsping_hop hop; /* goes into the result once it has its outcome */
	enum lsping_trace_node_state state;
	bool has_destination; /* its parent has assigned it at least one */
	bool published;	      /* the hop is in the result */
	struct lsping_trace_node *parent;
	const struct lsping_hop_downstream *downstream; /* of the parent, or NULL */
	const struct lsping_first_hop *first_hop;
	struct lsping_ttl_plan ttls;

	/* What has happened on the path so far. */
	uint8_t silent;	     /* unanswered hops in a row */
	bool may_overshoot;  /* see lsping_ttl_may_overshoot() */
	bool past_ttl_limit; /* past the request's ttl, so never probed */
	bool last_try;	     /* TTL 255, to look for the egress behind silent hops */
	/* If not 0, the path so far is known to be right only for this destination number. */
	uint32_t valid_only_for;
	enum lsping_fallback fallback; /* the return path that last worked */

	/* How this hop is being probed. */
	bool ask_lag;	    /* RFC 8611 */
	bool dsmap_guessed; /* after a code 2 that named no TLV */
	const struct lsping_fec_fallback *fec_fallback;
	/* The downstream whose interface address the router did not accept, or NULL. */
	const struct lsping_hop_downstream *address_only;
	bool timed_out;	       /* once, so that its next probe comes with a recheck */
	bool followed_recheck; /* it is asked by the return path that the recheck found */
	bool sampled;	       /* several destinations were tried to find it */
	bool guessing;	       /* the parent did not say which downstream the destination takes */
	uint16_t redirects;    /* moves to another downstream of the parent */
	/* It ended this other FEC as its egress, and is being asked about the target's. */
	const struct lsping_fec *ended_fec;
	bool end_to_end; /* sent to the egress, after the parent rejected the FEC */
	struct lsping_recheck *recheck;
	struct lsping_sample *sample; /* while those destinations are being tried */

	/*
	 * Destinations that reach this node, and are not yet assigned to one of its downstreams.
	 * The first `offered` of them are in the probe's Multipath Information.
	 */
	struct lsping_destination_list addresses;
	uint16_t offered;

	/* One child for all destinations, or one for each downstream (NULL if unexplored). */
	struct lsping_trace_node *only_child;
	struct lsping_trace_node **children;
	uint16_t queries;      /* replies whose Multipath Information was used */
	uint8_t empty_replies; /* queries in a row that assigned no destination */
	uint16_t assigned;     /* destinations, over all queries */
	bool cannot_assign;    /* it has several children, and lists no downstreams */

	struct lsping_trace_node *next_ready, *next_waiting, *next_node;
};

struct lsping_trace {
	struct lsping_initiator *initiator;
	struct lsping_result *result;
	bool multipath;
	struct lsping_trace_node *root;
	struct lsping_trace_node *nodes; /* every node, newest first */
	struct lsping_trace_node *ready, **ready_tail;
	struct lsping_trace_node *waiting; /* nodes that need a destination */
	bool rescan;			   /* the waiting nodes need another look */
	unsigned int path_count;	   /* paths that have ended or are being explored */
	unsigned int skipped;		   /* downstreams that got no node */
	unsigned int sampled;		   /* destinations, over all samples */
	struct ipaddr egress;		   /* once it has answered */
	/* If set, the trace is to begin again from that address. */
	const struct lsping_recheck_source *new_source;
	bool bonds_checked;
	struct lsping_bond_check *bond_checks;
	int64_t pace_us;
	uint16_t *next_address;
};

/* lsping_trace_tree.c */

/* A node for the next TTL, behind one of the parent's downstreams. It is not yet queued. */
struct lsping_trace_node *lsping_tree_add_child(struct lsping_trace *trace,
						struct lsping_trace_node *parent,
						const struct lsping_hop_downstream *downstream);

/* Puts a node that has no outcome yet behind another of its parent's downstreams. */
void lsping_tree_set_downstream(struct lsping_trace *trace, struct lsping_trace_node *node,
				const struct lsping_hop_downstream *downstream);

/*
 * Takes the tunnels above the label that its parent switches on off a node's FEC stack: they end
 * there, even if it reports no change. `switched` is that label's depth, or 0 if unknown.
 */
void lsping_tree_pop_unreported(const struct lsping_trace *trace, struct lsping_trace_node *node,
				unsigned int switched);

/* Queues a node that probes the same router again, without the FECs of tunnels that end there. */
void lsping_tree_add_same_router(struct lsping_trace *trace, struct lsping_trace_node *parent);

/* Queues a node for whichever router is at that TTL, with the ALLROUTERS mapping. */
struct lsping_trace_node *lsping_tree_add_unknown_router(struct lsping_trace *trace,
							 struct lsping_trace_node *parent,
							 unsigned int ttl);

/* Hands all the parent's destinations to the child, and queues it. */
void lsping_tree_set_only_child(struct lsping_trace *trace, struct lsping_trace_node *parent,
				struct lsping_trace_node *child);

void lsping_tree_queue(struct lsping_trace *trace, struct lsping_trace_node *node);

/* Has the node asked with a DSMAP, or with no mapping, from now on. */
void lsping_tree_set_mapping(struct lsping_trace *trace, struct lsping_trace_node *node,
			     enum lsping_mapping_form form);

/* Adds the hop of a node that has its outcome to the result, and reports it. */
void lsping_tree_publish_hop(struct lsping_trace *trace, struct lsping_trace_node *node);

/* Ends the path at a published node. The verdict's hop defaults to the node's. */
void lsping_tree_end_path(struct lsping_trace *trace, struct lsping_trace_node *node,
			  struct lsping_verdict verdict);

/* Publishes the hop, and ends the path there. */
void lsping_tree_end_at_hop(struct lsping_trace *trace, struct lsping_trace_node *node,
			    enum lsping_reason reason);

/* Ends the path before a node that has no outcome. A fault in its downstream outranks `reason`. */
void lsping_tree_skip_node(struct lsping_trace *trace, struct lsping_trace_node *node,
			   enum lsping_reason reason);

/* The same for a downstream that has no node. */
void lsping_tree_skip_downstream(struct lsping_trace *trace, struct lsping_trace_node *parent,
				 const struct lsping_hop_downstream *downstream,
				 enum lsping_reason reason);

/* Whether the router that listed the downstream also reported a fault in it. */
bool lsping_hop_downstream_is_faulty(const struct lsping_hop_downstream *downstream);

/* The destination that a node is probed with, if it has one. */
struct ipaddr lsping_tree_destination(const struct lsping_trace *trace,
				      const struct lsping_trace_node *node);

/* lsping_trace_hop.c */

void lsping_hop_handle_outcome(struct lsping_trace *trace, struct lsping_trace_node *node,
			       const struct lsping_probe *probe, const struct lsping_msg *reply);

/* lsping_trace_fallback.c */

/* Asks again in a simpler way, or goes past the hop. False if the reply calls for neither. */
bool lsping_fallback_handle_reply(struct lsping_trace *trace, struct lsping_trace_node *node,
				  const struct lsping_msg *reply);

/* What is to be sent in place of the hop's FECs, or NULL. */
const struct lsping_fec_fallback *lsping_fallback_fecs(const struct lsping_trace_node *node);

/* lsping_trace_stitch.c. The first two return false if the reply needs no further check. */

/*
 * After a stitch the last router answers as the egress of another FEC. Unless that FEC or the
 * router's address shows that the target ends there, this probes it again with the target's FEC.
 */
bool lsping_stitch_verify_egress(struct lsping_trace *trace, struct lsping_trace_node *node);

/* If a router rejects a FEC that an unreported stitch may have replaced, tests end to end. */
bool lsping_stitch_verify_fault(struct lsping_trace *trace, struct lsping_trace_node *node);

/* The outcome of an end_to_end node. */
void lsping_stitch_handle_outcome(struct lsping_trace *trace, struct lsping_trace_node *check);

/* lsping_trace_silence.c */

/* Sends the node's recheck, if one is due. Call it just before sending `echo`, its probe. */
void lsping_silence_recheck(struct lsping_trace *trace, struct lsping_trace_node *node,
			    const struct lsping_echo *echo);

/* The node's probe has an outcome other than silence. */
void lsping_silence_end_recheck(struct lsping_trace *trace, struct lsping_trace_node *node);

/* The node's probe got no reply. False if there is no other way to ask for one. */
bool lsping_silence_try_again(struct lsping_trace *trace, struct lsping_trace_node *node);

/* Accepts that the hop is silent, and goes on past it or ends the path. */
void lsping_silence_handle(struct lsping_trace *trace, struct lsping_trace_node *node);

/* RFC 8029 4.8: on to the next TTL, knowing nothing of the router there. */
void lsping_silence_continue(struct lsping_trace *trace, struct lsping_trace_node *node,
			     unsigned int silent);

/* Even without a reply, a tunnel whose label is implicit null is known to end at this hop. */
void lsping_silence_infer_tunnel_ends(const struct lsping_trace *trace, struct lsping_hop *hop);

/* lsping_trace_sample.c */

/* Has a queued node try several destinations first, and split if they take different paths. */
void lsping_sample_begin(struct lsping_trace *trace, struct lsping_trace_node *node);

/* Sends `echo`, the node's probe, to the next of them. */
void lsping_sample_send(struct lsping_trace *trace, struct lsping_trace_node *node,
			struct lsping_echo *echo);

/* lsping_trace_ecmp.c */

void lsping_ecmp_append(struct lsping_trace *trace, struct lsping_destination_list *list,
			uint16_t address);

/* Makes the nodes for the first hops, and shares the destinations among them. */
void lsping_ecmp_expand_ingress(struct lsping_trace *trace);

/* Sets hop.next. Call it before publishing the hop, and lsping_ecmp_expand() after. */
void lsping_ecmp_predict(struct lsping_trace_node *node, const struct lsping_msg *reply);

/* Makes the node's children, for the downstreams that the trace is to follow. */
void lsping_ecmp_expand(struct lsping_trace *trace, struct lsping_trace_node *node,
			const struct lsping_msg *reply);

/* Chooses the destinations for the Multipath Information of the node's probe. */
void lsping_ecmp_offer(struct lsping_trace *trace, struct lsping_trace_node *node,
		       struct lsping_mpset *offer);

/* The outcome of probing an ECMP node again; reply is NULL if there was none. */
void lsping_ecmp_handle_outcome(struct lsping_trace *trace, struct lsping_trace_node *node,
				const struct lsping_msg *reply);

/* For each node that needs a destination, probes an ECMP node above it again, or gives up. */
void lsping_ecmp_find_destinations(struct lsping_trace *trace);

/* lsping_trace_bond.c. Judging makes good paths broken if their bond lost all of its requests. */
void lsping_bond_checks_send(struct lsping_trace *trace);
void lsping_bond_checks_judge(struct lsping_trace *trace);

#endif /* LSPING_TRACE_PRIVATE_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The resolver: what happens to a label that arrives, or to an LSP that starts here.
 *
 * Next hops and label values are always the kernel's. zebra adds the implicit nulls, and the
 * bindings say what each label stands for. Resolving takes two steps, so that a caller pays only
 * for the next hops it looks at: fill in a struct lsping_forwarding, then ask it for each
 * downstream. Neither allocates, and both results are good until the database is next written.
 */
#ifndef LSPING_RESOLVE_H
#define LSPING_RESOLVE_H

#include "lib/db/lsping_binding.h"
#include "lib/db/lsping_link.h"
#include "lib/db/lsping_settings.h"
#include "lib/db/lsping_target_walk.h"

enum lsping_action {
	LSPING_ACTION_DROP,	 /* the kernel has no entry */
	LSPING_ACTION_SWITCH,	 /* swap, push or pop, and send to a neighbour */
	LSPING_ACTION_POP_LOCAL, /* pop, and look at what is beneath: explicit null, or to `lo` */
	LSPING_ACTION_POP_VRF,	 /* pop, and route in the VRF */
};

struct lsping_forwarding {
	enum lsping_action action;
	size_t count;  /* downstreams in the kernel's order, dead ones included; 0 unless SWITCH */
	ifindex_t vrf; /* the VRF device that the label leads into, by a pop or a next hop; or 0 */
	bool in_zebra; /* zebra has an entry, whether or not the kernel does */
	/* Its next hops lead to different places: this router, a VRF, another VRF, the core. */
	bool ambiguous;
	/* It leads to `lo` or into a VRF, by a link that is down or that takes no labels. */
	bool blocked;

	/* The label's local binding, or what is known of the LSP that starts here. */
	bool has_binding;
	struct lsping_binding binding;

	/* An LSP that starts here carries a VPN or a pseudowire in its bottom label. */
	bool service;
	bool control_word;

	/* The rest is private to the resolver. */
	const struct lsping_db *db;
	struct lsping_fib_entry entry;
	const struct lsping_policy *policy;
	const struct lsping_nexthops *nexthops;
	bool from_route; /* `entry` is that of `route`, not of a label */
	/* When `binding` is a service or a generic prefix: the binding of the LSP that is used. */
	bool has_underlying;
	struct lsping_binding underlying;
	mpls_label_t service_label;
	bool generic; /* the bottom label is to be tested as a generic prefix */
	struct lsping_route_key route;
	struct lsping_nexthop explicit_nexthop; /* a Nil target's, if `nexthops` is null */
};

/* One next hop, with the labels sent to it and their FECs: what a Downstream Mapping tells. */
struct lsping_downstream {
	ifindex_t ifindex;
	const struct lsping_link *link; /* NULL if the interface has just gone */
	struct ipaddr gateway;
	uint32_t mtu;
	bool dead;

	/* The neighbour gave no label: this looks like penultimate-hop popping, and is not. */
	bool unlabelled;
	/* The kernel does not send what zebra intends. */
	bool differs;
	/*
	 * The arriving label's FEC ends here, as at a stitching point or a binding SID: it is
	 * popped, and every outgoing FEC is pushed. Otherwise the bottom label continues it, and
	 * only the FECs above are pushed.
	 */
	bool stitched;

	size_t out_label_count;				      /* at least 1 */
	struct lsping_out_label out_labels[LSPING_STACK_MAX]; /* top first */
};

/* Whether this router can send on an LSP, and if not, why. */
enum lsping_ingress_status {
	LSPING_INGRESS_OK,
	LSPING_INGRESS_LOADING,		 /* a source is not complete: no verdict yet */
	LSPING_INGRESS_UNKNOWN,		 /* no such FEC, name, VRF, pseudowire or policy */
	LSPING_INGRESS_EGRESS,		 /* it ends at this router */
	LSPING_INGRESS_NO_LABEL,	 /* known, but nobody gave a label for it */
	LSPING_INGRESS_NOT_INSTALLED,	 /* it has a label, which the kernel lacks */
	LSPING_INGRESS_MAPPED_NEXTHOP,	 /* the same, for an IPv6 route with an IPv4 next hop */
	LSPING_INGRESS_NO_SERVICE_LABEL, /* the far PE gave implicit null as the VPN label */
	LSPING_INGRESS_NO_TRANSPORT,	 /* no LSP leads to the service's far end */
	LSPING_INGRESS_DOWN,		 /* the policy is down, or every next hop is dead */
	LSPING_INGRESS_WRONG_END,	 /* the policy's segments do not lead to its endpoint */
	LSPING_INGRESS_NO_INTERFACE,	 /* the given next hop is on no connected network */
};

void lsping_resolve_label(const struct lsping_db *db, mpls_label_t label,
			  struct lsping_forwarding *forwarding);

/* An ambiguous label is resolved by its first live next hop. These count them, and take another.
 */
size_t lsping_forwarding_nexthop_count(const struct lsping_forwarding *forwarding);
void lsping_forwarding_follow(struct lsping_forwarding *forwarding, size_t index);

/*
 * On success the action is SWITCH, and binding.fec is the FEC under test. A downstream's labels
 * are the whole stack to send: transport first, a VPN or pseudowire label last. Those of an SR
 * policy are its segments.
 */
enum lsping_ingress_status lsping_resolve_target(const struct lsping_db *db,
						 const struct lsping_target *target,
						 struct lsping_forwarding *forwarding);

/*
 * The same for a received FEC, such as a return path. It is matched as by lsping_db_match().
 */
enum lsping_ingress_status lsping_resolve_fec(const struct lsping_db *db,
					      const struct lsping_fec *fec,
					      struct lsping_forwarding *forwarding);

/* Any LSP to an address: its longest labelled route, or else a named LSP that ends there. */
enum lsping_ingress_status lsping_resolve_address(const struct lsping_db *db,
						  const struct ipaddr *address,
						  struct lsping_forwarding *forwarding);

/* One sentence, with no full stop, on why `target` gave `status`. Returns `buf`. */
const char *lsping_ingress_status_text(const struct lsping_db *db,
				       const struct lsping_target *target,
				       enum lsping_ingress_status status, char *buf, size_t size);

/*
 * `index` is below forwarding->count. Testing for a dead next hop costs far less than building it.
 */
bool lsping_forwarding_is_dead(const struct lsping_forwarding *forwarding, size_t index);
void lsping_forwarding_downstream(const struct lsping_forwarding *forwarding, size_t index,
				  struct lsping_downstream *downstream);

/* For the resolver's own files: start a forwarding empty, then give it a label's or route's entry.
 */
void lsping_forwarding_init(struct lsping_forwarding *forwarding, const struct lsping_db *db);
void lsping_forwarding_use(struct lsping_forwarding *forwarding,
			   const struct lsping_fib_entry *entry);

#endif /* LSPING_RESOLVE_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The control plane's bindings: which label stands for which FEC, here and at our neighbours.
 */
#ifndef LSPING_BINDING_H
#define LSPING_BINDING_H

#include "lib/db/lsping_fib.h"

enum lsping_role {
	/* Local bindings: `label` is the one this router gave out. */
	LSPING_ROLE_TRANSIT,
	LSPING_ROLE_EGRESS,
	/*
	 * The LSP starts here. `label`, if any, is that of the label table entry which forwards
	 * it.
	 */
	LSPING_ROLE_INGRESS,
	/* `peer` gave us `label`. */
	LSPING_ROLE_REMOTE,
};

/* One label of an outgoing stack, and what it stands for. */
struct lsping_out_label {
	mpls_label_t label; /* implicit null if nothing goes on the wire */
	bool has_fec;	    /* if not, `fec` is the Nil FEC with label 0 */
	bool pipe;	    /* a pipe-model tunnel, hidden from traceroute */
	struct ipaddr peer; /* who gave us the label, if known */
	struct lsping_fec fec;
};

/* With a null `fec`, nothing is known about the label. */
static inline void lsping_out_label_init(struct lsping_out_label *out, mpls_label_t label,
					 const struct lsping_fec *fec)
{
	*out = (struct lsping_out_label){ .label = label, .has_fec = fec != NULL };
	if (fec)
		out->fec = *fec;
	else
		lsping_fec_init_nil(&out->fec, 0);
}

/*
 * The FECs of the labels sent to one next hop, or to all others if `gateway` is absent. Each label
 * is implicit null, or MPLS_INVALID_LABEL for "the next one that zebra sends".
 */
struct lsping_out_stack {
	struct ipaddr gateway;
	size_t count;
	const struct lsping_out_label *out_labels; /* top first */
};

/*
 * What a speaker, the configuration or ldpd knows about an LSP or pseudowire, and zebra does not.
 */
struct lsping_lsp {
	const char *name;		  /* or NULL */
	const struct lsping_fec *reverse; /* the FEC of the opposite direction, or NULL */

	/* With none, the bottom outgoing label stands for the LSP's own FEC. */
	size_t stack_count;
	const struct lsping_out_stack *stacks;

	/*
	 * An ingress is forwarded by the binding's label; or else by this route, if it has a
	 * family; or else it is a pseudowire: `remote_label` under any LSP to the binding's peer.
	 */
	struct prefix route;
	mpls_label_t remote_label;
	bool control_word;
	struct ipaddr peer_id; /* a pseudowire's far end by LSR ID, if that is not its address */
};

/*
 * The key is the source, the FEC, the label, whether it is local, ingress or remote, a remote
 * binding's peer, and a VPN binding's VRF.
 *
 * A pseudowire is two bindings, each the other's reverse: an ingress for the FEC as we send it,
 * and an egress for the FEC as the peer sends it.
 */
struct lsping_binding {
	enum lsping_source source;
	enum lsping_role role;
	mpls_label_t label;
	struct ipaddr peer; /* LDP: the LSR ID. BGP: the next hop. A pseudowire: its far end. */
	bool in_use; /* remote: its protocol forwards on it. Local, if polled: advertised. */
	bool routed_by_peer; /* egress, from ldpd: a neighbour has a label for it, so a route */
	/* VPN only: the VRF that exports or imports the prefix. Writers give just the name. */
	const char *vrf_name;
	ifindex_t vrf;
	const struct lsping_lsp *lsp; /* or NULL; never with a remote binding */
	/*
	 * A speaker's: see lsping_db_binding_flush_tag(). An export of bgpd's: an earlier label
	 * that the neighbours still hold, or 0.
	 */
	uint32_t tag;
	struct lsping_fec fec;
};

const char *lsping_role_name(enum lsping_role role);

void lsping_db_binding_set(struct lsping_db *db, const struct lsping_binding *binding);
void lsping_db_binding_delete(struct lsping_db *db, const struct lsping_binding *key);

/* Deletes a source's bindings that have this tag. */
void lsping_db_binding_flush_tag(struct lsping_db *db, enum lsping_source source, uint32_t tag);

/* Looks up the binding that has the same key. */
bool lsping_db_binding_get(const struct lsping_db *db, const struct lsping_binding *key,
			   struct lsping_binding *binding);

/* Whether a FEC in a request is bound to the label it came under (RFC 8029 4.4.1). */
enum lsping_match {
	LSPING_MATCH_NONE,	  /* this router gave the FEC no label */
	LSPING_MATCH_OTHER_LABEL, /* `binding` is one that it gave, an egress if there is one */
	LSPING_MATCH_LABEL,	  /* `binding` has that label */
};

/*
 * Looks for a local binding of `fec`. Pass implicit null for a FEC that came under no label; the
 * two explicit nulls match each other. A generic prefix matches the bindings of every protocol, an
 * SR FEC for "any IGP" those of both, the deprecated FEC 128 those of the current form, and an
 * RFC 7110 tunnel those of its LSPs.
 */
enum lsping_match lsping_db_match(const struct lsping_db *db, const struct lsping_fec *fec,
				  mpls_label_t label, struct lsping_binding *binding);

/* A hint that lsping_db_match() is about to be asked about each of these. It changes nothing. */
void lsping_db_prefetch(const struct lsping_db *db, const struct lsping_fec *fecs, size_t count);

/*
 * A local binding of a label above the reserved range, preferring one with outgoing FECs.
 */
bool lsping_db_label_binding(const struct lsping_db *db, mpls_label_t label,
			     struct lsping_binding *binding);

/* The FEC of the LSP that runs opposite to `fec`, which passes or ends or starts here; or NULL. */
const struct lsping_fec *lsping_db_reverse_fec(const struct lsping_db *db,
					       const struct lsping_fec *fec);

/* Whether a label above the reserved range has more than one local binding. */
bool lsping_db_label_is_shared(const struct lsping_db *db, mpls_label_t label);

/* The binding of a named LSP whose kind of FEC is in the set `kinds`: an ingress, if any. */
bool lsping_db_binding_by_name(const struct lsping_db *db, const char *name, uint32_t kinds,
			       struct lsping_binding *binding);

/* A declared ingress that this route forwards, or whose LSP ends at this address. */
bool lsping_db_ingress_by_route(const struct lsping_db *db, const struct prefix *route,
				struct lsping_binding *binding);
bool lsping_db_ingress_by_endpoint(const struct lsping_db *db, const struct ipaddr *endpoint,
				   struct lsping_binding *binding);

/* The FEC of the LSP that has this name, in whatever role. */
bool lsping_db_named_fec(const struct lsping_db *db, const char *name, struct lsping_fec *fec);

/* Return false to end the walk. */
typedef bool lsping_binding_fn(const struct lsping_binding *binding, void *arg);

/* Every binding. Those of one prefix come together; there is no other order. */
void lsping_db_binding_walk(const struct lsping_db *db, lsping_binding_fn *visit, void *arg);
/* The bindings of a FEC in every role, matched as by lsping_db_match(). */
void lsping_db_binding_walk_fec(const struct lsping_db *db, const struct lsping_fec *fec,
				lsping_binding_fn *visit, void *arg);
/* The bindings of every FEC that has the same lsping_fec_key(), whether or not it matches. */
void lsping_db_binding_walk_key(const struct lsping_db *db, const struct lsping_fec *fec,
				lsping_binding_fn *visit, void *arg);
/* One binding of each prefix outside the VPNs, and one for each VRF that imports a prefix. */
void lsping_db_binding_walk_distinct(const struct lsping_db *db, lsping_binding_fn *visit,
				     void *arg);
/* The bindings of named LSPs. Those of one name come together. */
void lsping_db_binding_walk_named(const struct lsping_db *db, lsping_binding_fn *visit, void *arg);
/* The bindings of every FEC that has this prefix, VPN FECs included. */
void lsping_db_binding_walk_prefix(const struct lsping_db *db, const struct prefix *prefix,
				   lsping_binding_fn *visit, void *arg);
/* The local bindings of a label above the reserved range. */
void lsping_db_binding_walk_label(const struct lsping_db *db, mpls_label_t label,
				  lsping_binding_fn *visit, void *arg);

#endif /* LSPING_BINDING_H */

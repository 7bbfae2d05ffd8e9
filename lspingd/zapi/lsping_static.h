// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Configured FECs and bindings, for labels that `mpls lsp` or anything else installed.
 *
 * Bindings refer to FECs by name, and the two may be configured in any order: a binding takes
 * effect while every name that it uses is defined.
 */
#ifndef LSPING_STATIC_H
#define LSPING_STATIC_H

#include "lib/db/lsping_binding.h"

#define LSPING_STATIC_OUT_MAX 8

struct lsping_static_fec {
	char name[LSPING_NAME_SIZE];
	struct lsping_fec fec;
	bool pipe;	    /* a pipe-model tunnel */
	struct ipaddr peer; /* the remote peer to report when it is pushed; optional */
};

/* The key is the name and the role. An absent label is MPLS_INVALID_LABEL. */
struct lsping_static_binding {
	char name[LSPING_NAME_SIZE];
	enum lsping_role role; /* ingress, transit or egress */
	mpls_label_t label;

	/* An ingress has one of `label`, `route`, and `remote_label` with `peer`. */
	struct prefix route;
	mpls_label_t remote_label;
	struct ipaddr peer;
	bool control_word;

	/* The FECs of the outgoing labels, top first. With none, its own FEC goes on. */
	size_t out_count;
	struct {
		char name[LSPING_NAME_SIZE];
		bool implicit_null; /* it has no label on the wire */
	} out[LSPING_STATIC_OUT_MAX];

	char reverse[LSPING_NAME_SIZE]; /* or empty */
};

void lsping_static_fec_set(const struct lsping_static_fec *fec);
void lsping_static_fec_delete(const char *name);

/* Why the binding makes no sense, or NULL. Only one that passes may be set. */
const char *lsping_static_binding_check(const struct lsping_static_binding *binding);
void lsping_static_binding_set(const struct lsping_static_binding *binding);
void lsping_static_binding_delete(const char *name, enum lsping_role role);

void lsping_static_init(void);
void lsping_static_fini(void);

#endif /* LSPING_STATIC_H */

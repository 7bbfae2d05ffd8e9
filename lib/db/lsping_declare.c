// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The rules for a binding that a speaker or the configuration declares.
 */
#include <zebra.h>

#include "lib/db/lsping_declare.h"

const char *lsping_declared_name_check(const char *name)
{
	if (!name[0] || strlen(name) >= LSPING_NAME_SIZE)
		return "a name has 1 to 64 characters";
	for (; *name; name++)
		if (*name <= ' ' || *name > '~')
			return "a name is one word of printable ASCII";
	return NULL;
}

const char *lsping_declared_fec_check(const struct lsping_fec *fec)
{
	if (lsping_fec_has(fec, LSPING_TRAIT_PLACEHOLDER) || fec->kind == LSPING_FEC_OPAQUE)
		return "that kind of FEC stands for no LSP";
	if (lsping_fec_has(fec, LSPING_TRAIT_SELECTOR))
		return "that kind of FEC only selects an LSP; give the LSP's own";
	return lsping_fec_check(fec);
}

static const char *ingress_check(const struct lsping_binding *binding)
{
	const struct lsping_lsp *lsp = binding->lsp;
	const bool has_label = binding->label != MPLS_INVALID_LABEL;
	const bool has_remote = lsp->remote_label != MPLS_INVALID_LABEL;

	if (has_label + has_remote + (lsp->route.family != AF_UNSPEC) != 1)
		return "an ingress needs exactly one of a label, a route and a remote label";
	if ((has_label && !lsping_label_is_unreserved(binding->label)) ||
	    (has_remote && !lsping_label_is_unreserved(lsp->remote_label)))
		return "an ingress's label is 16 to 1048575";
	if (has_remote && IS_IPADDR_NONE(&binding->peer))
		return "a remote label needs the peer that gave it";
	if (has_remote && lsp->stack_count)
		return "a remote label goes over any LSP to its peer, so it has no outgoing FECs";
	return NULL;
}

const char *lsping_declared_role_check(const struct lsping_binding *binding)
{
	const struct lsping_lsp *lsp = binding->lsp;

	if (binding->role == LSPING_ROLE_INGRESS)
		return ingress_check(binding);
	if (lsp->route.family || lsp->remote_label != MPLS_INVALID_LABEL)
		return "only an ingress has a route or a remote label";
	if (binding->role == LSPING_ROLE_TRANSIT)
		return lsping_label_is_unreserved(binding->label)
			       ? NULL
			       : "a transit's label is 16 to 1048575";
	if (binding->role != LSPING_ROLE_EGRESS)
		return "the role is ingress, transit or egress";
	if (!lsping_label_is_unreserved(binding->label) &&
	    binding->label != MPLS_LABEL_IMPLICIT_NULL &&
	    !lsping_label_is_explicit_null(binding->label))
		return "an egress's label is a null label, or 16 to 1048575";
	return lsp->stack_count ? "an egress has no outgoing FECs" : NULL;
}

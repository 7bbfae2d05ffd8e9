// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The part of the label database that one packet meets: what "explain" asks the audit about.
 */
#ifndef LSPING_AUDIT_SCOPE_H
#define LSPING_AUDIT_SCOPE_H

#include "lib/if.h"

#include "lib/codec/lsping_finding.h"
#include "lib/db/lsping_db.h"

struct lsping_audit_scope {
	ifindex_t ifindex; /* that it arrived on; 0 if its LSP starts here */
	int family;	   /* of the IP packet beneath the labels */
	/* As it arrived, top first, and perhaps empty. */
	const struct lsping_label_stack *labels;
	/* How many of them this router looks up: those that it pops, and the one that decides. */
	unsigned int looked_up;
	/* Its Target FEC Stack. FECs beneath a label that is switched here are left out. */
	const struct lsping_fec_stack *fecs;
	bool rejected; /* the responder has found no entry for the label, or another FEC's */
};

/* lsping_audit_packet(), for the responder and the initiator, to which the daemon hands it. */
typedef enum lsping_source lsping_audit_packet_fn(const struct lsping_db *db,
						  const struct lsping_audit_scope *scope,
						  lsping_finding_fn *report, void *arg);

#endif /* LSPING_AUDIT_SCOPE_H */

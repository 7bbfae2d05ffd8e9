// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Compares the control plane, zebra and the kernel on this router, and sends nothing.
 */
#ifndef LSPING_AUDIT_H
#define LSPING_AUDIT_H

#include "lib/if.h"

#include "lib/db/lsping_db.h"

enum lsping_finding_kind {
	LSPING_FINDING_PLATFORM_LABELS,
	LSPING_FINDING_INPUT_OFF,
	LSPING_FINDING_NOT_INSTALLED,
	LSPING_FINDING_NOT_IN_KERNEL,
	LSPING_FINDING_KERNEL_DIFFERS,
	LSPING_FINDING_SHARED_LABEL,
	LSPING_FINDING_UNLABELLED_NEXTHOP,
};

struct lsping_finding {
	enum lsping_finding_kind kind;
	/* Each is MPLS_INVALID_LABEL, LSPING_FEC_NONE or "" if it does not apply. */
	mpls_label_t label;
	struct lsping_fec fec;
	char ifname[IFNAMSIZ];
	/* Whole sentences. */
	char description[1024];
	char remedy[256];
};

/*
 * "platform-labels", "mpls-input-off", "not-installed", "not-in-kernel",
 * "kernel-differs", "shared-label" or "unlabelled-leg".
 */
const char *lsping_finding_keyword(enum lsping_finding_kind kind);

/* Return false to end the audit. */
typedef bool lsping_finding_fn(const struct lsping_finding *finding, void *arg);

/*
 * Reports the router's settings, then its labels in order, then its routes.
 * While a source is loading, what it lacks proves nothing: then nothing is
 * reported, and that source is returned. Otherwise returns LSPING_SOURCE_NONE.
 */
enum lsping_source lsping_audit(const struct lsping_db *db, lsping_finding_fn *report, void *arg);

#endif /* LSPING_AUDIT_H */

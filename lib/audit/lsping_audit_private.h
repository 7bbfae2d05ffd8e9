// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the audit's checks share.
 */
#ifndef LSPING_AUDIT_PRIVATE_H
#define LSPING_AUDIT_PRIVATE_H

#include "lib/printfrr.h"

#include "lib/audit/lsping_audit.h"
#include "lib/db/lsping_resolve.h"

struct lsping_audit {
	const struct lsping_db *db;
	lsping_finding_fn *report;
	void *arg;
	bool stopped;

	/* The finding being written, and what is left of its description. */
	struct lsping_finding finding;
	struct fbuf text;
};

/* Starts a finding. fec may be NULL. */
void lsping_finding_begin(struct lsping_audit *audit, enum lsping_finding_kind kind,
			  mpls_label_t label, const struct lsping_fec *fec);
void lsping_finding_say(struct lsping_audit *audit, const char *format, ...) PRINTFRR(2, 3);
void lsping_finding_say_fec(struct lsping_audit *audit, const struct lsping_fec *fec);
/* "Label 19 (LDP 192.0.2.4/32)", for the finding's own label. */
void lsping_finding_say_label(struct lsping_audit *audit);
/* "via 10.0.12.2 on eth0", and notes the interface in the finding. */
void lsping_finding_say_via(struct lsping_audit *audit, const struct ipaddr *gateway,
			    ifindex_t ifindex);
/* Reports it, with this remedy. */
void lsping_finding_end(struct lsping_audit *audit, const char *format, ...) PRINTFRR(2, 3);

/*
 * False for a pseudowire's label, for which Linux has no entry, and for one never advertised.
 */
bool lsping_audit_needs_entry(const struct lsping_db *db, const struct lsping_binding *binding);

/* The control plane against zebra. */
void lsping_audit_label_bindings(struct lsping_audit *audit, mpls_label_t label);
void lsping_audit_own_sids(struct lsping_audit *audit);

/* zebra against the kernel. */
void lsping_audit_label_entry(struct lsping_audit *audit, mpls_label_t label);
void lsping_audit_routes(struct lsping_audit *audit);

#endif /* LSPING_AUDIT_PRIVATE_H */

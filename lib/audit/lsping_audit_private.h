// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the audit's checks share.
 */
#ifndef LSPING_AUDIT_PRIVATE_H
#define LSPING_AUDIT_PRIVATE_H

#include "lib/printfrr.h"

#include "lib/audit/lsping_audit.h"
#include "lib/db/lsping_resolve.h"
#include "lib/db/lsping_segment.h"

struct lsping_audit {
	const struct lsping_db *db;
	lsping_finding_fn *report;
	void *arg;
	bool stopped;
	const struct lsping_audit_scope *scope; /* NULL in an audit of the whole router */

	/* The finding being written, its description, and the room left in that. */
	struct lsping_finding finding;
	char description[LSPING_FINDING_TEXT_SIZE];
	struct fbuf text;
};

/* Starts a finding. fec may be NULL. Set its other fields in audit->finding. */
void lsping_finding_begin(struct lsping_audit *audit, enum lsping_cause cause, mpls_label_t label,
			  const struct lsping_fec *fec);
/* These write a fuller description than the cause's own sentence, for this router's operator. */
void lsping_finding_say(struct lsping_audit *audit, const char *format, ...) PRINTFRR(2, 3);
void lsping_finding_say_fec(struct lsping_audit *audit, const struct lsping_fec *fec);
/* "Label 19 (LDP 192.0.2.4/32)", for the finding's own label. */
void lsping_finding_say_label(struct lsping_audit *audit);
/* "via 10.0.12.2 on eth0", and notes the first such next hop in the finding. */
void lsping_finding_say_via(struct lsping_audit *audit, const struct ipaddr *gateway,
			    ifindex_t ifindex);
/* Reports it. If nothing was said, the cause's own sentence describes it. */
void lsping_finding_end(struct lsping_audit *audit);

/*
 * False for a pseudowire's label, for which Linux has no entry, and for one never advertised.
 */
bool lsping_audit_needs_entry(const struct lsping_db *db, const struct lsping_binding *binding);

/* The control plane against zebra. */
void lsping_audit_label_bindings(struct lsping_audit *audit, mpls_label_t label);
void lsping_audit_own_sid(struct lsping_audit *audit, const struct lsping_sid *sid);

/* BGP's labels and next hops: all of them, or those of one of the packet's FECs. */
void lsping_audit_bgp(struct lsping_audit *audit);
void lsping_audit_bgp_fec(struct lsping_audit *audit, const struct lsping_fec *fec);

/* zebra against the kernel. */
void lsping_audit_label_entry(struct lsping_audit *audit, mpls_label_t label);
void lsping_audit_routes(struct lsping_audit *audit);
/* The routes by which a FEC's LSP starts here. */
void lsping_audit_fec_routes(struct lsping_audit *audit, const struct lsping_fec *fec);

/* Segment routing. The policy has a binding SID. */
void lsping_audit_prefix_sid(struct lsping_audit *audit, const struct lsping_sid *sid);
void lsping_audit_policy(struct lsping_audit *audit, const struct lsping_policy *policy);

/* The packet's deciding label against its FEC. */
void lsping_audit_arriving_label(struct lsping_audit *audit);

/* Reports that net.mpls.platform_labels is not above the label. */
void lsping_audit_label_does_not_fit(struct lsping_audit *audit, mpls_label_t label);

/* What the kernel drops though its tables are right: of all LSPs, of one packet, of one label. */
void lsping_audit_settings(struct lsping_audit *audit);
void lsping_audit_packet_settings(struct lsping_audit *audit);
void lsping_audit_label_delivery(struct lsping_audit *audit, mpls_label_t label);

#endif /* LSPING_AUDIT_PRIVATE_H */

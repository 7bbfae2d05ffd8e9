// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Compares the control plane, zebra and the kernel on this router, and sends nothing.
 * lib/codec/lsping_finding.h says how to add a cause.
 */
#ifndef LSPING_AUDIT_H
#define LSPING_AUDIT_H

#include "lib/codec/lsping_finding.h"
#include "lib/db/lsping_audit_scope.h"

/*
 * Reports the router's settings, then its labels in order, then its routes.
 * While a source is loading, what it lacks proves nothing: then nothing is
 * reported, and that source is returned. Otherwise returns LSPING_SOURCE_NONE.
 */
enum lsping_source lsping_audit(const struct lsping_db *db, lsping_finding_fn *report, void *arg);

/*
 * The same for what one packet meets, which needs only the sources of its own labels and FECs. It
 * costs a few lookups, whatever the size of the tables.
 */
enum lsping_source lsping_audit_packet(const struct lsping_db *db,
				       const struct lsping_audit_scope *scope,
				       lsping_finding_fn *report, void *arg);

#endif /* LSPING_AUDIT_H */

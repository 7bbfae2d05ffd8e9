// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turns one of the resolver's downstreams into a downstream mapping (RFC 8029 3.4, 4.5.1).
 */
#ifndef LSPING_DESCRIBE_H
#define LSPING_DESCRIBE_H

#include "lib/codec/lsping_mapping.h"
#include "lib/db/lsping_resolve.h"

/*
 * Sets the mapping's MTU and link, and its labels as far as this router pushes them. A
 * pipe-model tunnel (RFC 3443) is left out, and its tail is named as the downstream router. family
 * is for the "unknown" address, if that router has none.
 */
void lsping_describe_downstream(const struct lsping_db *db, struct lsping_mapping *mapping,
				const struct lsping_downstream *downstream, int family);

/* The index of the outermost outgoing label that a mapping reports. */
unsigned int lsping_first_reported_label(const struct lsping_downstream *downstream);

#endif /* LSPING_DESCRIBE_H */

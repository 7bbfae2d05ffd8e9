// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turns one of the resolver's downstreams into a downstream mapping (RFC 8029 3.4, 4.5.1).
 */
#ifndef LSPING_DESCRIBE_H
#define LSPING_DESCRIBE_H

#include "lib/codec/lsping_mapping.h"
#include "lib/db/lsping_resolve.h"

/*
 * Sets the mapping's MTU and link, and its labels as far as this router imposes them. A pipe is
 * left out, and the router at its far end is named as the neighbour. family serves for a
 * downstream with no gateway.
 */
void lsping_describe_downstream(struct lsping_mapping *mapping,
				const struct lsping_downstream *downstream, int family);

/* The index of the highest layer that a trace is told about. */
unsigned int lsping_describe_first_layer(const struct lsping_downstream *downstream);

#endif /* LSPING_DESCRIBE_H */

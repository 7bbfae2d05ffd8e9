// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The labels under which an AS border router passes VPN routes on: RFC 4364 section 10, option B.
 *
 * With "mpls bgp l3vpn-multi-domain-switching", bgpd has a label of its own for each pair of next
 * hop and received label. Otherwise it advertises the label that it received, even to a neighbour
 * for which it is the next hop, and installs nothing. Either way the label is a transit binding.
 */
#ifndef LSPING_BORDER_H
#define LSPING_BORDER_H

#include "lib/typesafe.h"

#include "lib/db/lsping_binding.h"
#include "lib/source/lsping_source_ops.h"

PREDECL_RBTREE_UNIQ(lsping_border_labels);

/* Starts zeroed, and lasts for one reading. */
struct lsping_border {
	/* Those to which this router may give itself as the next hop. */
	struct lsping_border_neighbour *neighbours;
	struct lsping_border_labels_head labels;
};

/* Takes a record of "show bgp neighbors json". `families` are the keys of IPv4's and IPv6's. */
void lsping_border_take_neighbour(struct lsping_reader *reader, struct lsping_border *border,
				  const struct lsping_record *record,
				  const char *const families[2]);

/* Takes a line of "show bgp mplsvpn-nh-label-bind". */
void lsping_border_take_label(struct lsping_reader *reader, struct lsping_border *border,
			      const char *line);

/* Whether any route can have such a label. */
bool lsping_border_is_active(const struct lsping_border *border);

/* Stores the binding, if any, for the best path of a route. `received` is its remote binding. */
void lsping_border_store(struct lsping_reader *reader, const struct lsping_border *border,
			 struct json_object *route, struct json_object *path,
			 const struct lsping_binding *received);

#endif /* LSPING_BORDER_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds the binding, VRF or link that a target names.
 */
#ifndef LSPING_FIND_H
#define LSPING_FIND_H

#include "lib/db/lsping_binding.h"
#include "lib/db/lsping_link.h"
#include "lib/fec/lsping_target.h"

enum lsping_found {
	LSPING_FOUND_UNKNOWN,
	LSPING_FOUND_UNLABELLED, /* ldpd has a local label for it, and no label to send */
	LSPING_FOUND_SIGNALLED,
	LSPING_FOUND_DECLARED, /* an ingress, or a transit that declares its outgoing FECs */
};

/* The best binding by which to send on a FEC, and what sort it is. */
enum lsping_found lsping_fec_find(const struct lsping_db *db, const struct lsping_fec *fec,
				  struct lsping_binding *binding);

/* Our adjacency SID towards a neighbour. */
bool lsping_adjacency_find(const struct lsping_db *db, const struct ipaddr *neighbour,
			   struct lsping_binding *binding);

/* Our ingress binding of a FEC 128 pseudowire, preferring one that has a label to send. */
bool lsping_pseudowire_find(const struct lsping_db *db, const struct lsping_target *target,
			    struct lsping_binding *binding);

/* The best binding of a VPN target: a local one, or else a remote one that is in use. */
bool lsping_vpn_import_find(const struct lsping_db *db, const struct lsping_target *target,
			    struct lsping_binding *binding);

/* The binding of a VPN, pseudowire or named target. Its peer is the far end. */
bool lsping_service_find(const struct lsping_db *db, const struct lsping_target *target,
			 struct lsping_binding *binding);

/* The IPv4 next hop of a target's IPv6 route, as in 6PE and 6VPE. */
bool lsping_mapped_nexthop_find(const struct lsping_db *db, const struct lsping_target *target,
				struct ipaddr *address);

/* The name of the one RSVP-TE LSP that starts here and has this tunnel ID. */
bool lsping_tunnel_name_find(const struct lsping_db *db, uint16_t tunnel_id,
			     char name[LSPING_NAME_SIZE], struct lsping_failure *why);

/* Whether an address is in a subnet of that interface. */
bool lsping_db_is_on_link(const struct lsping_db *db, ifindex_t ifindex,
			  const struct ipaddr *other);

/* The link of a Nil target's next hop, or NULL. */
const struct lsping_link *lsping_link_towards(const struct lsping_db *db,
					      const struct lsping_target *target);

/* The routing table of a VRF, which may be "default". */
bool lsping_vrf_table(const struct lsping_db *db, const char *name, uint32_t *table);

#endif /* LSPING_FIND_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Interfaces: the kernel's links, addresses and MPLS settings, and the label protocols on them.
 */
#ifndef LSPING_LINK_H
#define LSPING_LINK_H

#include "lib/if.h"

#include "lib/db/lsping_db.h"

/* Linux gives `lo` this index in every namespace. */
#define LSPING_LOOPBACK_IFINDEX 1

enum lsping_link_kind {
	LSPING_LINK_ETHERNET,
	LSPING_LINK_LOOPBACK,
	LSPING_LINK_VRF,
	LSPING_LINK_BOND,
	LSPING_LINK_OTHER, /* no Ethernet header, as on a GRE tunnel */
};

struct lsping_link {
	ifindex_t ifindex;
	char name[IFNAMSIZ];
	enum lsping_link_kind kind;
	struct ethaddr mac;
	uint16_t hardware_type; /* ARPHRD_* */
	uint32_t mtu;
	bool up;		  /* enabled, and has carrier */
	bool mpls_input;	  /* net.mpls.conf.NAME.input */
	uint8_t rp_filter;	  /* net.ipv4.conf.NAME.rp_filter */
	bool ipv4_forwarding_off; /* net.ipv4.conf.NAME.forwarding is 0 */

	ifindex_t master;   /* the bond, bridge or VRF device above it, or 0 */
	uint32_t vrf_table; /* of a VRF device */

	uint8_t bond_mode;	  /* of a bond: BOND_MODE_* */
	uint8_t bond_hash_policy; /* of a bond: BOND_XMIT_POLICY_* */
	bool member_active;	  /* of a bond's member: the bond may transmit on it */
	uint32_t member_order;	  /* of a bond's member: lower joined earlier */
};

struct lsping_address {
	ifindex_t ifindex;
	struct ipaddr address;
	uint8_t prefixlen;
};

struct lsping_mpls_settings {
	uint32_t platform_labels; /* 0 if the kernel does not switch labels */
	bool ip_ttl_propagate;
	uint8_t default_ttl;   /* of labels pushed on IP without propagation; 0 if unknown */
	bool iptunnel_missing; /* mpls_iptunnel is not loaded, so no route can push labels */
};

/*
 * A label protocol on an interface and, if `address` is given, one of its neighbours there. A
 * targeted LDP neighbour has an empty interface name.
 */
struct lsping_peer {
	enum lsping_source source;
	char ifname[IFNAMSIZ];
	struct ipaddr address;	 /* as it appears in next hops */
	struct ipaddr router_id; /* as in `peer` of the bindings that it gave */
	struct ipaddr transport; /* the address of its LDP sessions, or absent */
};

/* These belong to LSPING_SOURCE_KERNEL. Deleting a link deletes its addresses. */
void lsping_db_link_set(struct lsping_db *db, const struct lsping_link *link);
void lsping_db_link_delete(struct lsping_db *db, ifindex_t ifindex);
void lsping_db_address_set(struct lsping_db *db, const struct lsping_address *address);
void lsping_db_address_delete(struct lsping_db *db, const struct lsping_address *address);
void lsping_db_mpls_settings_set(struct lsping_db *db, const struct lsping_mpls_settings *mpls);

/* The key is the source, the interface and the address. Only a purge removes a peer. */
void lsping_db_peer_set(struct lsping_db *db, const struct lsping_peer *peer);

const struct lsping_mpls_settings *lsping_db_mpls_settings(const struct lsping_db *db);

const struct lsping_link *lsping_db_link(const struct lsping_db *db, ifindex_t ifindex);
const struct lsping_link *lsping_db_link_by_name(const struct lsping_db *db, const char *name);

/* The link after `prev`, or the first if that is null, in no particular order. */
const struct lsping_link *lsping_db_link_next(const struct lsping_db *db,
					      const struct lsping_link *prev);

/* The VRF device that an interface is in, or is; NULL in the default VRF. */
const struct lsping_link *lsping_db_link_vrf(const struct lsping_db *db, ifindex_t ifindex);

/* Stores up to `max` members of a bond, by member_order, and returns how many it stored. */
size_t lsping_db_bond_members(const struct lsping_db *db, ifindex_t bond,
			      const struct lsping_link **members, size_t max);

/* An interface's address after `prev`, or its first if that is null. */
const struct lsping_address *lsping_db_address_next(const struct lsping_db *db, ifindex_t ifindex,
						    const struct lsping_address *prev);

/* Whether that interface has the address. With ifindex 0: any interface of the default VRF. */
bool lsping_db_has_address(const struct lsping_db *db, ifindex_t ifindex,
			   const struct ipaddr *address);

/* An interface's first address of a family, link-local only if it has no other; or NULL. */
const struct ipaddr *lsping_db_link_address(const struct lsping_db *db, ifindex_t ifindex,
					    int family);

/*
 * The address that stands for this router: the router ID if it is really ours, else a loopback's,
 * else any routable one of the default VRF; or NULL. A loopback's that is known to be advertised
 * goes before one that is not.
 */
const struct ipaddr *lsping_db_router_address(const struct lsping_db *db, int family);

/* An interface's peer after `prev`, or its first if that is null. */
const struct lsping_peer *lsping_db_peer_next(const struct lsping_db *db, const char *ifname,
					      const struct lsping_peer *prev);

/*
 * False only if it is certain that a source's protocol does not run on an interface
 * (RFC 8029 section 4.4.1, step 5). Pass the source of the FEC's local binding.
 */
bool lsping_db_protocol_on_link(const struct lsping_db *db, enum lsping_source source,
				ifindex_t ifindex);

/* Whether it is the broadcast address of a subnet of that interface. */
bool lsping_db_is_broadcast(const struct lsping_db *db, ifindex_t ifindex,
			    const struct ipaddr *address);

#endif /* LSPING_LINK_H */

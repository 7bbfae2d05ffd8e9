// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The VPN routes that each VRF has imported from other routers. zebra never
 * sees their route distinguishers, nor the routes that bgpd cannot use.
 */
#ifndef LSPING_VPNDB_H
#define LSPING_VPNDB_H

#include "lib/codec/lsping_fec.h"

#define LSPING_VPN_ANY_LABEL UINT32_MAX

struct lsping_vpndb;

struct lsping_vpn_route {
	const char *vrf;
	struct lsping_fec fec;
	uint32_t label;
	/* The remote PE. IPv4 also for an IPv6 route whose next hop is IPv4-mapped. */
	struct ipaddr nexthop;
	/* False if bgpd withholds it from zebra, as it does when no LSP leads to the PE. */
	bool usable;
	bool best;
};

struct lsping_vpndb *lsping_vpndb_new(void);
void lsping_vpndb_free(struct lsping_vpndb **vpndb);

/* The route with that VPN label, or for LSPING_VPN_ANY_LABEL the best there is. */
bool lsping_vpndb_find(const struct lsping_vpndb *vpndb, const char *vrf,
		       const struct prefix *prefix, uint32_t label,
		       struct lsping_vpn_route *route);

/* Visits each VRF's routes, one a prefix, in no order. */
void lsping_vpndb_each(const struct lsping_vpndb *vpndb,
		       void (*visit)(void *arg, const struct lsping_vpn_route *route), void *arg);

/*
 * For the source. A VRF's table has no distinguishers on FRR 8.4, so its routes
 * are added first, and named afterwards from the VPN table by prefix, label and
 * next hop. Routes that were never named are not found. The sweep drops
 * whatever was not added and named since the mark.
 */
void lsping_vpndb_mark(struct lsping_vpndb *vpndb);
void lsping_vpndb_add(struct lsping_vpndb *vpndb, const struct lsping_vpn_route *route);
void lsping_vpndb_name(struct lsping_vpndb *vpndb, const struct lsping_vpn_route *route);
void lsping_vpndb_sweep(struct lsping_vpndb *vpndb);

#endif /* LSPING_VPNDB_H */

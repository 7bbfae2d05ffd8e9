// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Fills a label database from text, for unit tests. Bad text fails the test.
 *
 * HOPS is a comma-separated list of next hops, each
 *
 *     GATEWAY|- dev IFNAME [labels L/L...] [dead] [via ADDRESS COUNT] [color N]
 *
 * Labels go top first, and 3 is implicit null. COUNT of them lead to the recursive next hop.
 * FEC is whatever lsping_fec_parse() reads, such as "ldp 192.0.2.4/32".
 */
#ifndef LSPING_DB_BUILDER_H
#define LSPING_DB_BUILDER_H

#include "lib/db/lsping_resolve.h"
#include "lib/db/lsping_segment.h"

/* A database with every source complete, and `lo` holding the router ID. */
struct lsping_db *build_db(const char *router_id);

struct ipaddr build_address(const char *text);
struct prefix build_prefix(const char *text);
struct lsping_fec build_fec(const char *text);

/* An Ethernet link that is up and takes labels, with MTU 1500 and perhaps an ADDRESS/LENGTH. */
ifindex_t build_link(struct lsping_db *db, const char *name, const char *address);
void build_link_address(struct lsping_db *db, const char *name, const char *address);
ifindex_t build_vrf(struct lsping_db *db, const char *name, uint32_t table);

/* A label or a route in zebra and, less its implicit nulls, in the kernel. */
void build_label(struct lsping_db *db, mpls_label_t label, enum lsping_owner owner,
		 const char *hops);
void build_route(struct lsping_db *db, const char *prefix, enum lsping_owner owner,
		 const char *hops);
void build_vrf_route(struct lsping_db *db, uint32_t table, const char *prefix, const char *hops);

/* A label or a route changed behind zebra's back. */
void build_kernel_label(struct lsping_db *db, mpls_label_t label, const char *hops);
void build_kernel_route(struct lsping_db *db, uint32_t table, const char *prefix,
			const char *hops);

/* A binding from the source that usually signals the FEC. */
void build_local(struct lsping_db *db, const char *fec, enum lsping_role role, mpls_label_t label);
void build_remote(struct lsping_db *db, const char *fec, const char *peer, mpls_label_t label);
void build_ldp_peer(struct lsping_db *db, const char *ifname, const char *address,
		    const char *lsr_id);

/*
 * A speaker's binding. `out` gives the FECs of the outgoing labels, top first and separated by
 * ";", each "-" for unknown or a FEC, perhaps after "pipe " or "null ". Any text may be NULL.
 */
struct build_lsp {
	const char *name, *fec, *out, *route, *reverse, *peer;
	enum lsping_role role;
	mpls_label_t label;	   /* 0 for none */
	mpls_label_t remote_label; /* 0 for none */
	bool control_word;
};

void build_declared(struct lsping_db *db, const struct build_lsp *lsp);

#endif /* LSPING_DB_BUILDER_H */

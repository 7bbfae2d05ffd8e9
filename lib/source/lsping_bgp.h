// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the readers of labelled unicast and of L3VPN routes share.
 */
#ifndef LSPING_BGP_H
#define LSPING_BGP_H

#include "lib/source/lsping_source_ops.h"

#define LSPING_BGP_NO_ROUTES "none of the routes that the summary counts was understood"

/* The paths in a prefix's record of "show bgp ... json detail". */
struct json_object *lsping_bgp_paths(const struct lsping_record *record);

/* This router put the path into BGP. */
bool lsping_bgp_path_is_local(struct json_object *path);
bool lsping_bgp_path_is_best(struct json_object *path);

/* Whether the route or path `holder` was advertised to a neighbour that `path` is not from. */
bool lsping_bgp_went_elsewhere(struct json_object *holder, struct json_object *path);

/* RFC 4659 section 3.2.1.2: an IPv6 route over an IPv4 core has an IPv4-mapped next hop. */
void lsping_bgp_unmap_address(struct ipaddr *address);

/*
 * Takes a record of "show bgp neighbors json". If the neighbour has either family, its UPDATE
 * counters go into the fingerprint.
 */
void lsping_bgp_fingerprint_updates(struct lsping_reader *reader,
				    const struct lsping_record *record,
				    const char *const families[2]);

#endif /* LSPING_BGP_H */

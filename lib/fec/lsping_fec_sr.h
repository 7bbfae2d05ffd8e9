// SPDX-License-Identifier: GPL-2.0-or-later
/* Segment routing prefix and adjacency SIDs: RFC 8287 5, RFC 8690 and RFC 9214. */
#ifndef LSPING_FEC_SR_H
#define LSPING_FEC_SR_H

#include "lib/base/lsping_address.h"
#include "lib/base/lsping_tokens.h"

/* The Protocol field of a segment routing FEC: RFC 8287 5, RFC 9214 4. */
enum lsping_igp {
	LSPING_IGP_ANY = 0,
	LSPING_IGP_OSPF = 1,
	LSPING_IGP_ISIS = 2,
	LSPING_IGP_OSPF3 = 3,
};

enum lsping_adjacency_type {
	LSPING_ADJ_UNNUMBERED = 0,
	LSPING_ADJ_PARALLEL = 1,
	LSPING_ADJ_IPV4 = 4,
	LSPING_ADJ_IPV6 = 6,
};

#define LSPING_NODE_ID_LEN 6

/* The FEC's family is AF_INET6 for LSPING_ADJ_IPV6, and AF_INET for the other types. */
struct lsping_fec_adjacency {
	union lsping_ip local; /* address, or link identifier in network order */
	union lsping_ip remote;
	uint8_t advertising[LSPING_NODE_ID_LEN]; /* system ID, or router ID in the first four */
	uint8_t receiving[LSPING_NODE_ID_LEN];
	uint8_t type; /* enum lsping_adjacency_type */
	uint8_t igp;  /* enum lsping_igp */
};

extern const struct lsping_fec_info lsping_fec_sr_prefix, lsping_fec_sr_adjacency;
extern const struct lsping_target_kind lsping_target_sr, lsping_target_sr_adjacency,
	lsping_target_sr_policy;

/* clang-format off */
#define SR_FEC_SYNTAX "sr " PREFIX_SYNTAX
#define SR_FEC_HELP "Segment routing prefix\n" PREFIX_HELP

#define SR_TARGET_SYNTAX \
	"sr <" PREFIX_SYNTAX "|adjacency " ADDRESS_SYNTAX ">" \
	"|sr-policy color " UINT32_SYNTAX " endpoint " ADDRESS_SYNTAX
#define SR_TARGET_HELP \
	"Segment routing prefix or adjacency SID\n" \
	PREFIX_HELP \
	"This router's adjacency SID\n" ADDRESS_HELP("Address of the neighbour") \
	"Segment routing policy\n" "Color of the policy\n" "Color\n" \
	"Endpoint of the policy\n" ADDRESS_HELP("Endpoint")
/* clang-format on */

#endif /* LSPING_FEC_SR_H */

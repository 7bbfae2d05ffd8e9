// SPDX-License-Identifier: GPL-2.0-or-later
/* LDP, BGP and generic prefixes: RFC 8029 3.2.1, 3.2.2 and 3.2.13 to 3.2.16. */
#ifndef LSPING_FEC_PREFIX_H
#define LSPING_FEC_PREFIX_H

#include "lib/base/lsping_address.h"
#include "lib/base/lsping_key.h"
#include "lib/base/lsping_tokens.h"
#include "lib/fec/lsping_rd.h"

/* VPN and segment routing prefixes use this too. */
struct lsping_fec_prefix {
	union lsping_ip address; /* bits beyond length are zero */
	uint8_t length;
	uint8_t igp;		   /* segment routing only: enum lsping_igp */
	uint8_t rd[LSPING_RD_LEN]; /* VPN only, as on the wire */
};

extern const struct lsping_fec_info lsping_fec_ldp, lsping_fec_bgp, lsping_fec_generic;
extern const struct lsping_target_kind lsping_target_ldp, lsping_target_bgp, lsping_target_generic,
	lsping_target_ipv4, lsping_target_ipv6;

/* clang-format off */
#define PREFIX_FEC_SYNTAX "<ldp|bgp|generic> " PREFIX_SYNTAX
#define PREFIX_FEC_HELP \
	"LDP prefix\n" "BGP labelled unicast prefix\n" "Generic prefix\n" PREFIX_HELP

#define PREFIX_TARGET_SYNTAX \
	"<ldp|bgp|generic> " PREFIX_SYNTAX \
	"|ipv4 <A.B.C.D/M|A.B.C.D>" \
	"|ipv6 <X:X::X:X/M|X:X::X:X>"
#define PREFIX_TARGET_HELP \
	"LDP prefix\n" \
	"BGP labelled unicast prefix\n" \
	"Prefix on the labels of its route, without naming their protocol\n" \
	PREFIX_HELP \
	"IPv4 prefix, whichever protocol labels its route\n" PREFIX4_HELP \
	"IPv6 prefix, whichever protocol labels its route\n" PREFIX6_HELP
/* clang-format on */

#endif /* LSPING_FEC_PREFIX_H */

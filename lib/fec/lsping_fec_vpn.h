// SPDX-License-Identifier: GPL-2.0-or-later
/* L3VPN prefixes: RFC 8029 3.2.5 and 3.2.6. */
#ifndef LSPING_FEC_VPN_H
#define LSPING_FEC_VPN_H

#include "lib/base/lsping_tokens.h"

extern const struct lsping_fec_info lsping_fec_vpn;
extern const struct lsping_target_kind lsping_target_vpn;

/* clang-format off */
#define VPN_FEC_SYNTAX "vpn " PREFIX_SYNTAX " rd RD"
#define VPN_FEC_HELP "L3VPN prefix\n" PREFIX_HELP "Route distinguisher\n" "Such as 65000:1\n"

#define VPN_TARGET_SYNTAX "vpn vrf NAME " PREFIX_SYNTAX
#define VPN_TARGET_HELP \
	"L3VPN route\n" "VRF that holds the route\n" "Name of the VRF\n" PREFIX_HELP
/* clang-format on */

#endif /* LSPING_FEC_VPN_H */

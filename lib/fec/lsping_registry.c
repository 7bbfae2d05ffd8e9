// SPDX-License-Identifier: GPL-2.0-or-later
/* Every kind of FEC and of target. */
#include <zebra.h>

#include "lib/fec/lsping_registry.h"

static const struct lsping_fec_info *const fec_kinds[LSPING_FEC_KINDS] = {
	[LSPING_FEC_NONE] = &lsping_fec_none,
	[LSPING_FEC_LDP] = &lsping_fec_ldp,
	[LSPING_FEC_BGP] = &lsping_fec_bgp,
	[LSPING_FEC_GENERIC] = &lsping_fec_generic,
	[LSPING_FEC_VPN] = &lsping_fec_vpn,
	[LSPING_FEC_RSVP] = &lsping_fec_rsvp,
	[LSPING_FEC_L2VPN] = &lsping_fec_l2vpn,
	[LSPING_FEC_PW128] = &lsping_fec_pw128,
	[LSPING_FEC_PW128_OLD] = &lsping_fec_pw128_old,
	[LSPING_FEC_PW129] = &lsping_fec_pw129,
	[LSPING_FEC_NIL] = &lsping_fec_nil,
	[LSPING_FEC_ENTROPY] = &lsping_fec_entropy,
	[LSPING_FEC_STATIC] = &lsping_fec_static,
	[LSPING_FEC_STATIC_PW] = &lsping_fec_static_pw,
	[LSPING_FEC_RSVP_TUNNEL] = &lsping_fec_rsvp_tunnel,
	[LSPING_FEC_STATIC_TUNNEL] = &lsping_fec_static_tunnel,
	[LSPING_FEC_SR_PREFIX] = &lsping_fec_sr_prefix,
	[LSPING_FEC_SR_ADJACENCY] = &lsping_fec_sr_adjacency,
	[LSPING_FEC_OPAQUE] = &lsping_fec_opaque,
};

/* clang-format off */
const struct lsping_target_kind *const lsping_target_kinds[] = {
	&lsping_target_ldp,
	&lsping_target_bgp,
	&lsping_target_sr,
	&lsping_target_generic,
	&lsping_target_ipv4,
	&lsping_target_ipv6,
	&lsping_target_rsvp,
	&lsping_target_static,
	&lsping_target_pw129,
	&lsping_target_l2vpn,
	&lsping_target_static_pw,
	&lsping_target_vpn,
	&lsping_target_pw128,
	&lsping_target_sr_adjacency,
	&lsping_target_sr_policy,
	&lsping_target_nil,
	NULL,
};
/* clang-format on */

const struct lsping_fec_info *lsping_fec_info(unsigned int kind)
{
	return fec_kinds[kind < LSPING_FEC_KINDS ? kind : LSPING_FEC_NONE];
}

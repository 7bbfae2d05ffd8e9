// SPDX-License-Identifier: GPL-2.0-or-later
/* L3VPN prefixes: RFC 8029 3.2.5 and 3.2.6. */
#include <zebra.h>

#include "lib/fec/lsping_family.h"

static enum lsping_fec_validity get_vpn(struct lsping_cursor *in, struct lsping_fec *fec)
{
	lsping_get_bytes(in, fec->prefix.rd, LSPING_RD_LEN);
	return lsping_prefix_fec_get(in, fec);
}

static void put_vpn(struct lsping_writer *out, const struct lsping_fec *fec)
{
	lsping_put_bytes(out, fec->prefix.rd, LSPING_RD_LEN);
	lsping_prefix_fec_put(out, fec);
}

/* clang-format off */
/* It has no destination: its prefix is a customer's, and does not say where the LSP ends. */
const struct lsping_fec_info lsping_fec_vpn = {
	.id = "vpn",
	.keyword = "vpn",
	.name = "VPN",
	.subtype = { 6, 7 },
	.protocol = LSPING_PROTO_BGP,
	.signallers = LSPING_SIGNALLER_BIT(LSPING_SIGNALLER_VPN),
	.traits = LSPING_TRAIT_PREFIX | LSPING_TRAIT_SERVICE,
	.size = LSPING_FEC_SIZE(prefix),
	.fields = {
		PREFIX_FIELD,
		REQUIRED_FIELD("rd", lsping_rd_field, prefix.rd),
	},
	.get = get_vpn,
	.put = put_vpn,
	.check = lsping_prefix_fec_check,
	.key = lsping_prefix_fec_key,
};

const struct lsping_target_kind lsping_target_vpn = {
	.words = { "vpn", "vrf", "NAME", "PREFIX" },
	.leaves = { "vrf", "prefix" },
	.needs = "A VPN FEC needs a VRF and a prefix",
	.fec = LSPING_FEC_VPN,
	.lookup = LSPING_BY_VRF,
	.signallers = LSPING_SIGNALLERS_ALL,
	.group = "vpn",
};
/* clang-format on */

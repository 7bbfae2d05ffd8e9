// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The labels and FECs of VPNs and pseudowires.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/db/lsping_find.h"
#include "lib/db/lsping_service.h"

bool lsping_service_ends_pseudowire(const struct lsping_forwarding *forwarding)
{
	return forwarding->action != LSPING_ACTION_SWITCH && forwarding->has_binding &&
	       forwarding->binding.role == LSPING_ROLE_EGRESS &&
	       lsping_fec_is_pseudowire(&forwarding->binding.fec);
}

bool lsping_service_ends_vpn(const struct lsping_forwarding *forwarding)
{
	if (forwarding->action == LSPING_ACTION_POP_VRF)
		return true;

	/*
	 * In a carriers' carrier VPN (RFC 4364 section 9) a transit label leads into a VRF, and
	 * the LSP goes on.
	 */
	return forwarding->vrf &&
	       (!forwarding->has_binding || forwarding->binding.role == LSPING_ROLE_EGRESS);
}

bool lsping_service_surely_ends_vpn(const struct lsping_forwarding *forwarding)
{
	return lsping_service_ends_vpn(forwarding) &&
	       (forwarding->action == LSPING_ACTION_POP_VRF || forwarding->has_binding ||
		forwarding->entry.owner == LSPING_OWNER_BGP);
}

bool lsping_service_is_provider(const struct lsping_db *db, ifindex_t ifindex,
				const struct ipaddr *address)
{
	struct lsping_forwarding back;

	if (lsping_db_is_on_link(db, ifindex, address))
		return true;
	if (lsping_resolve_address(db, address, &back) != LSPING_INGRESS_OK)
		return false;
	if (!back.from_route || is_host_route(&back.route.prefix))
		return true;
	return back.route.prefix.prefixlen && back.entry.owner != LSPING_OWNER_BGP;
}

bool lsping_service_vrf_agrees(const struct lsping_db *db, const struct lsping_binding *binding)
{
	const struct lsping_link *vrf = lsping_db_link(db, binding->vrf);
	struct lsping_forwarding forwarding;

	/* The default VRF can export prefixes too, and has no device. */
	if (!vrf || vrf->kind != LSPING_LINK_VRF)
		return true;

	lsping_resolve_label(db, binding->label, &forwarding);
	return forwarding.vrf == binding->vrf;
}

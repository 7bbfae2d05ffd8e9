// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The checks of Linux's IP input. A router on which none of these settings is in force pays only
 * for reading them.
 */
#include <zebra.h>

#include "lib/db/lsping_drop.h"

/* A default TTL below this is shorter than the paths of many networks. */
#define DEFAULT_TTL_LOW 16

uint8_t lsping_drop_low_default_ttl(const struct lsping_db *db)
{
	const struct lsping_mpls_settings *mpls = lsping_db_mpls_settings(db);

	if (mpls->ip_ttl_propagate || mpls->default_ttl >= DEFAULT_TTL_LOW ||
	    lsping_db_data_plane(db))
		return 0;
	return mpls->default_ttl;
}

uint8_t lsping_drop_rp_filter(const struct lsping_db *db, const struct lsping_link *link)
{
	return MAX(link->rp_filter, lsping_db_ip_settings(db)->rp_filter);
}

bool lsping_drop_forwarding_off(const struct lsping_db *db, const struct lsping_link *link,
				int family)
{
	const struct lsping_kernel_queries *kernel;

	if (family == AF_INET)
		return link->ipv4_forwarding_off;
	if (!lsping_db_ip_settings(db)->ipv6_forwarding_off)
		return false;
	kernel = lsping_db_kernel_queries(db);
	return !kernel || !kernel->ipv6_forwarding_forced(link);
}

static bool rp_filter_drops(const struct lsping_db *db, const struct lsping_payload *payload)
{
	const uint8_t mode = lsping_drop_rp_filter(db, payload->link);
	const struct lsping_kernel_queries *kernel;

	if (!mode)
		return false;
	/* No route to another router leads out of `lo`. */
	if (mode == LSPING_RP_FILTER_STRICT && payload->link->kind == LSPING_LINK_LOOPBACK)
		return true;
	/* A VPN's traffic comes from its customers, and a request from the ingress. */
	if (payload->fec && lsping_fec_has(payload->fec, LSPING_TRAIT_SERVICE))
		return false;
	kernel = lsping_db_kernel_queries(db);
	return kernel && payload->source && IS_IPADDR_V4(payload->source) &&
	       kernel->rejects_source(payload->link, payload->source);
}

/* Whether the prefix is one of this router's addresses, or a subnet of `lo`. */
static bool is_local(const struct lsping_db *db, const struct prefix *destination)
{
	struct ipaddr host = { .ipa_type =
				       destination->family == AF_INET ? IPADDR_V4 : IPADDR_V6 };
	const struct lsping_address *own = NULL;

	memcpy(&host.ip, &destination->u.prefix6, prefix_blen(destination));
	if (is_host_route(destination) && lsping_db_has_address(db, 0, &host))
		return true;

	while ((own = lsping_db_address_next(db, LSPING_LOOPBACK_IFINDEX, own))) {
		struct prefix subnet = { .family = ipaddr_family(&own->address),
					 .prefixlen = own->prefixlen };

		memcpy(&subnet.u.prefix6, &own->address.ip, prefix_blen(&subnet));
		if (subnet.family == destination->family && prefix_match(&subnet, destination))
			return true;
	}
	return false;
}

static bool ipv6_disabled(const struct lsping_db *db, const struct lsping_link *link)
{
	const struct lsping_kernel_queries *kernel = lsping_db_kernel_queries(db);

	return kernel && kernel->ipv6_disabled(link);
}

enum lsping_drop lsping_drop_after_pop(const struct lsping_db *db,
				       const struct lsping_payload *payload)
{
	const struct lsping_fec *fec = payload->fec;
	struct prefix destination;
	bool has_destination;
	int family;

	if (lsping_db_data_plane(db) || (fec && lsping_fec_is_pseudowire(fec)))
		return LSPING_DROP_NONE;

	/* A VPN FEC's prefix is what its traffic is for, though no LSP leads there by itself. */
	has_destination = fec && (lsping_fec_get_prefix(fec, &destination) ||
				  lsping_fec_destination(fec, &destination));
	family = has_destination ? destination.family : payload->family;

	if (family == AF_INET6 && ipv6_disabled(db, payload->link))
		return LSPING_DROP_IPV6_DISABLED;
	if (family == AF_INET && rp_filter_drops(db, payload))
		return LSPING_DROP_RP_FILTER;
	if (has_destination && lsping_drop_forwarding_off(db, payload->link, family) &&
	    !is_local(db, &destination))
		return family == AF_INET ? LSPING_DROP_IPV4_FORWARDING_OFF
					 : LSPING_DROP_IPV6_FORWARDING_OFF;
	return LSPING_DROP_NONE;
}

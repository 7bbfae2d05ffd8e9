// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Classifies the source address of a request.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/responder/lsping_address.h"

bool lsping_address_is_answerable(const struct ipaddr *address)
{
	const struct in6_addr *v6 = &address->ipaddr_v6;

	if (IS_IPADDR_V4(address)) {
		uint32_t first_octet = ntohl(address->ipaddr_v4.s_addr) >> 24;

		return first_octet != 0 && first_octet != IN_LOOPBACKNET && first_octet < 224;
	}

	/* A link-local source is not routable (RFC 8029 4.3), and says nothing of its link. */
	return IS_IPADDR_V6(address) && !IN6_IS_ADDR_UNSPECIFIED(v6) &&
	       !IN6_IS_ADDR_LOOPBACK(v6) && !IN6_IS_ADDR_MULTICAST(v6) &&
	       !IN6_IS_ADDR_V4MAPPED(v6) && !IN6_IS_ADDR_LINKLOCAL(v6);
}

bool lsping_address_is_broadcast(const struct lsping_db *db, ifindex_t ifindex,
				 const struct ipaddr *address)
{
	uint32_t value = ntohl(address->ipaddr_v4.s_addr);
	const struct lsping_address *own = NULL;

	/* The smallest subnet that has one is a /30. */
	if (!IS_IPADDR_V4(address) || (value & 3) != 3)
		return false;

	while ((own = lsping_db_address_next(db, ifindex, own)))
		if (IS_IPADDR_V4(&own->address) && own->prefixlen <= 30 &&
		    value == (ntohl(own->address.ipaddr_v4.s_addr) | UINT32_MAX >> own->prefixlen))
			return true;
	return false;
}

struct prefix lsping_address_prefix(const struct ipaddr *address)
{
	struct prefix prefix = {
		.family = ipaddr_family(address),
		.prefixlen = IPADDRSZ(address) * 8,
	};

	memcpy(prefix.u.val, &address->ip, IPADDRSZ(address));
	return prefix;
}

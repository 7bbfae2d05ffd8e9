// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * IP addresses, beyond what libfrr offers.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/base/lsping_address.h"
#include "lib/base/lsping_cursor.h"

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

struct prefix lsping_host_prefix(const struct ipaddr *address)
{
	struct prefix prefix;

	memset(&prefix, 0, sizeof(prefix));
	prefix.family = ipaddr_family(address);
	if (IS_IPADDR_V4(address)) {
		prefix.prefixlen = IPV4_MAX_BITLEN;
		prefix.u.prefix4 = address->ipaddr_v4;
	} else if (IS_IPADDR_V6(address)) {
		prefix.prefixlen = IPV6_MAX_BITLEN;
		prefix.u.prefix6 = address->ipaddr_v6;
	}
	return prefix;
}

void lsping_ip_from_ipaddr(union lsping_ip *ip, const struct ipaddr *address)
{
	memset(ip, 0, sizeof(*ip));
	if (IS_IPADDR_V6(address))
		ip->v6 = address->ipaddr_v6;
	else if (IS_IPADDR_V4(address))
		ip->v4 = address->ipaddr_v4;
}

struct ipaddr lsping_ip_to_ipaddr(const union lsping_ip *ip, int family)
{
	struct lsping_cursor in = lsping_cursor(ip->bytes, sizeof(ip->bytes));
	struct ipaddr address;

	lsping_get_ipaddr(&in, &address, family);
	return address;
}

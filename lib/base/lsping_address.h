// SPDX-License-Identifier: GPL-2.0-or-later
/* IP addresses, beyond what libfrr offers. */
#ifndef LSPING_ADDRESS_H
#define LSPING_ADDRESS_H

#include "lib/ipaddr.h"
#include "lib/prefix.h"

/* An address whose family is kept elsewhere. An IPv4 address leaves the other bytes zero. */
union lsping_ip {
	struct in6_addr v6;
	struct in_addr v4;
	uint8_t bytes[16];
};

void lsping_ip_from_ipaddr(union lsping_ip *ip, const struct ipaddr *address);
struct ipaddr lsping_ip_to_ipaddr(const union lsping_ip *ip, int family);

static inline bool lsping_ip_equal(const union lsping_ip *a, const union lsping_ip *b)
{
	return memcmp(a->bytes, b->bytes, sizeof(a->bytes)) == 0;
}

static inline bool lsping_address_equal(const struct ipaddr *a, const struct ipaddr *b)
{
	return ipaddr_cmp(a, b) == 0;
}

/* The /32 or /128. No address gives a prefix with no family. */
struct prefix lsping_host_prefix(const struct ipaddr *address);

/*
 * Whether a reply may be sent to it. False for unspecified, loopback, multicast, reserved,
 * link-local and IPv4-mapped addresses.
 */
bool lsping_address_is_answerable(const struct ipaddr *address);

#endif /* LSPING_ADDRESS_H */

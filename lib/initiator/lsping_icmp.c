// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reads the type and code of an ICMP error. The family of its sender tells ICMP from ICMPv6: a
 * router with no IPv6 address sends the latter from an IPv4-mapped one.
 */
#include <zebra.h>

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include "lib/initiator/lsping_icmp.h"

static bool has_type(const struct lsping_probe *probe, uint8_t ipv4, uint8_t ipv6)
{
	return probe->outcome == LSPING_PROBE_ICMP &&
	       probe->icmp_type == (IS_IPADDR_V6(&probe->from) ? ipv6 : ipv4);
}

bool lsping_probe_too_big(const struct lsping_probe *probe)
{
	return has_type(probe, ICMP_DEST_UNREACH, ICMP6_PACKET_TOO_BIG) &&
	       (IS_IPADDR_V6(&probe->from) || probe->icmp_code == ICMP_FRAG_NEEDED);
}

bool lsping_probe_time_exceeded(const struct lsping_probe *probe)
{
	return has_type(probe, ICMP_TIME_EXCEEDED, ICMP6_TIME_EXCEEDED);
}

const char *lsping_probe_icmp_name(const struct lsping_probe *probe)
{
	if (lsping_probe_too_big(probe))
		return IS_IPADDR_V6(&probe->from) ? "packet too big" : "fragmentation needed";
	if (lsping_probe_time_exceeded(probe))
		return "time exceeded";
	return has_type(probe, ICMP_DEST_UNREACH, ICMP6_DST_UNREACH) ? "unreachable" : NULL;
}

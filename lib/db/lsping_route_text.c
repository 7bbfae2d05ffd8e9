// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Puts the kernel's answer about a packet into words.
 */
#include <zebra.h>

#include <linux/rtnetlink.h>

#include "lib/db/lsping_route_text.h"

bool lsping_route_has_labels(const struct lsping_fib_update *route)
{
	for (size_t i = 0; i < route->count; i++)
		if (route->nexthops[i].label_count)
			return true;
	return false;
}

bool lsping_route_is_missing(const struct lsping_route_sample *sample)
{
	const struct lsping_route_answer *answer = &sample->answer;

	if (answer->type != LSPING_ROUTE_UNICAST)
		return answer->type == LSPING_ROUTE_NONE;
	if (answer->key.table == sample->key.table)
		return answer->key.prefix.prefixlen < sample->key.prefix.prefixlen;
	/* A lookup that fails in a VRF's table goes on to the main one. */
	return answer->key.table == LSPING_TABLE_MAIN && !sample->entry.kernel;
}

static const char *vrf_name(const struct lsping_route_sample *sample)
{
	const struct lsping_link *vrf = lsping_db_link(sample->db, sample->query.vrf);

	return vrf ? vrf->name : NULL;
}

static void say_packets(const struct lsping_route_sample *sample, struct fbuf *out)
{
	bprintfrr(out, "packets to %pIA", &sample->query.destination);
	if (vrf_name(sample))
		bprintfrr(out, " in VRF %s", vrf_name(sample));
}

/* As `ip route` prints it. */
static void say_protocol(uint8_t protocol, struct fbuf *out)
{
	static const char *const names[] = {
		[RTPROT_KERNEL] = "kernel", [RTPROT_BOOT] = "boot", [RTPROT_STATIC] = "static",
		[RTPROT_RA] = "ra",	    [RTPROT_BIRD] = "bird", [RTPROT_DHCP] = "dhcp",
	};

	if (protocol < array_size(names) && names[protocol])
		bprintfrr(out, "proto %s", names[protocol]);
	else
		bprintfrr(out, "proto %u", protocol);
}

static void say_route(const struct lsping_route_sample *sample, struct fbuf *out)
{
	const struct lsping_route_answer *answer = &sample->answer;
	const struct lsping_nexthop *nexthop = answer->route.nexthops;
	const struct lsping_link *link = lsping_db_link(sample->db, nexthop->ifindex);

	if (answer->naming == LSPING_ROUTE_UNNAMED)
		bputs(out, "a route");
	else
		bprintfrr(out, "%s route to %pFX", answer->by_zebra ? "the" : "another program's",
			  &answer->key.prefix);
	if (!answer->by_zebra) {
		bputs(out, " (");
		say_protocol(answer->protocol, out);
		bprintfrr(out, ", metric %u)", answer->route.metric);
	}
	if (!IS_IPADDR_NONE(&nexthop->gateway))
		bprintfrr(out, " via %pIA", &nexthop->gateway);
	if (link)
		bprintfrr(out, " on %s", link->name);
	if (!nexthop->label_count)
		bputs(out, " with no label");
	for (size_t i = 0; i < nexthop->label_count; i++)
		bprintfrr(out, "%s%u", i ? "/" : " with label ", nexthop->labels[i]);
}

void lsping_route_say_path(const struct lsping_route_sample *sample, struct fbuf *out)
{
	static const char *const fates[] = {
		[LSPING_ROUTE_UNICAST] = " follow ",
		[LSPING_ROUTE_LOCAL] = " stay in this router, which has that address",
		[LSPING_ROUTE_NONE] = " find no route",
		[LSPING_ROUTE_BLACKHOLE] = " are discarded by a blackhole route or rule",
		[LSPING_ROUTE_UNREACHABLE] = " are rejected by an unreachable route",
		[LSPING_ROUTE_PROHIBIT] = " are rejected by a prohibit route or rule",
	};

	say_packets(sample, out);
	bputs(out, fates[sample->answer.type]);
	if (sample->answer.type == LSPING_ROUTE_UNICAST)
		say_route(sample, out);
}

static const char *ip_command(const struct lsping_route_sample *sample)
{
	return sample->key.prefix.family == AF_INET6 ? "ip -6" : "ip";
}

static void say_commands(const struct lsping_route_sample *sample, struct fbuf *out)
{
	bprintfrr(out, "; see \"%s route show", ip_command(sample));
	if (vrf_name(sample))
		bprintfrr(out, " vrf %s", vrf_name(sample));
	bprintfrr(out, " match %pIA\" and \"%s rule\"", &sample->query.destination,
		  ip_command(sample));
}

static void say_missing(const struct lsping_route_sample *sample, struct fbuf *out)
{
	/* The route is there, and the lookup did not get to it. */
	if (sample->entry.kernel && sample->answer.type == LSPING_ROUTE_NONE) {
		say_packets(sample, out);
		bputs(out, " are rejected by a policy rule, or their route has just gone");
		say_commands(sample, out);
		return;
	}
	bprintfrr(out, "the kernel has no route to %pFX", &sample->key.prefix);
	if (vrf_name(sample))
		bprintfrr(out, " in VRF %s", vrf_name(sample));
	if (sample->entry.zebra)
		bputs(out, ", though zebra has; see \"show mpls oam audit\"");
}

void lsping_route_say_cause(const struct lsping_route_sample *sample, struct fbuf *out)
{
	const struct lsping_route_answer *answer = &sample->answer;

	if (lsping_db_mpls_settings(sample->db)->iptunnel_missing && !sample->entry.kernel &&
	    lsping_nexthops_have_wire_labels(sample->entry.zebra)) {
		bputs(out,
		      "no route can push labels, since the module mpls_iptunnel is not loaded");
		return;
	}
	if (lsping_route_is_missing(sample)) {
		say_missing(sample, out);
		return;
	}
	if (answer->type == LSPING_ROUTE_UNICAST && answer->key.table != sample->key.table)
		bprintfrr(out, "a policy rule selects table %u, so ", answer->key.table);
	lsping_route_say_path(sample, out);
	say_commands(sample, out);
}

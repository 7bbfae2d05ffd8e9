// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The sysctls that rtnetlink carries: MPLS input, forwarding and rp_filter.
 */
#include <zebra.h>

#include <linux/if_link.h>
#include <linux/netconf.h>

#include "lib/db/lsping_settings.h"
#include "lib/kernel/lsping_rtnl_private.h"

/* Places in IFLA_INET_CONF. <linux/ip.h> counts them from 1, and clashes with <netinet/ip.h>. */
#define INET_CONF_FORWARDING 0
#define INET_CONF_RP_FILTER  7

static uint8_t rp_filter_mode(uint32_t value)
{
	return (uint8_t)MIN(value, (uint32_t)LSPING_RP_FILTER_LOOSE);
}

/* A new link's settings are announced before the link is, so they are read from its message. */
void lsping_rtnl_netconf_of_link(const struct nlattr *af_spec, struct lsping_link *link)
{
	struct lsping_rtnl_attrs families, inet;
	const struct nlattr *conf;
	const uint32_t *values;

	lsping_rtnl_parse_nested(af_spec, &families);
	lsping_rtnl_parse_nested(families.by_type[AF_INET], &inet);
	conf = inet.by_type[IFLA_INET_CONF];
	if (!conf || mnl_attr_get_payload_len(conf) / sizeof(*values) <= INET_CONF_RP_FILTER)
		return;
	values = mnl_attr_get_payload(conf);
	link->ipv4_forwarding_off = !values[INET_CONF_FORWARDING];
	link->rp_filter = rp_filter_mode(values[INET_CONF_RP_FILTER]);
}

static void apply_to_all(struct lsping_db *db, int family, const struct lsping_rtnl_attrs *attrs)
{
	const struct nlattr *forwarding = attrs->by_type[NETCONFA_FORWARDING];
	const struct nlattr *rp_filter = attrs->by_type[NETCONFA_RP_FILTER];
	struct lsping_ip_settings settings = *lsping_db_ip_settings(db);

	if (family == AF_INET && rp_filter)
		settings.rp_filter = rp_filter_mode(lsping_rtnl_u32(rp_filter));
	if (family == AF_INET && forwarding)
		settings.ipv4_forwarding_off = !lsping_rtnl_u32(forwarding);
	if (family == AF_INET6 && forwarding)
		settings.ipv6_forwarding_off = !lsping_rtnl_u32(forwarding);
	lsping_db_ip_settings_set(db, &settings);
}

static void apply_to_link(struct lsping_db *db, struct lsping_link link, int family,
			  const struct lsping_rtnl_attrs *attrs)
{
	const struct nlattr *forwarding = attrs->by_type[NETCONFA_FORWARDING];
	const struct nlattr *rp_filter = attrs->by_type[NETCONFA_RP_FILTER];
	const struct nlattr *input = attrs->by_type[NETCONFA_INPUT];

	if (family == AF_MPLS && input)
		link.mpls_input = lsping_rtnl_u32(input);
	if (family == AF_INET && rp_filter)
		link.rp_filter = rp_filter_mode(lsping_rtnl_u32(rp_filter));
	if (family == AF_INET && forwarding)
		link.ipv4_forwarding_off = !lsping_rtnl_u32(forwarding);
	lsping_db_link_set(db, &link);
}

unsigned int lsping_rtnl_netconf(struct lsping_rtnl *rtnl, const struct nlmsghdr *message)
{
	struct lsping_rtnl_attrs attrs;
	const struct netconfmsg *header = lsping_rtnl_parse(message, sizeof(*header), &attrs);
	const struct lsping_link *link;
	ifindex_t ifindex;

	if (!header)
		return 0;
	ifindex = (ifindex_t)lsping_rtnl_u32(attrs.by_type[NETCONFA_IFINDEX]);

	/* Links that have no value of their own take the new default, unannounced. */
	if (ifindex == NETCONFA_IFINDEX_DEFAULT)
		return attrs.by_type[NETCONFA_RP_FILTER] ? LSPING_RTNL_RELOAD : 0;

	link = lsping_db_link(rtnl->db, ifindex);
	if (link)
		apply_to_link(rtnl->db, *link, header->ncm_family, &attrs);
	else if (ifindex == NETCONFA_IFINDEX_ALL)
		apply_to_all(rtnl->db, header->ncm_family, &attrs);
	return 0;
}

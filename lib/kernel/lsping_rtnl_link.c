// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Links and their addresses.
 */
#include <zebra.h>

#include <net/if_arp.h>
#include <linux/if_addr.h>
#include <linux/if_link.h>

#include "lib/db/lsping_link.h"
#include "lib/kernel/lsping_rtnl_private.h"

/* From <linux/if_bonding.h>, which cannot be included beside the C library's <net/if.h>. */
#define MEMBER_STATE_ACTIVE 0
#define MEMBER_LINK_UP	    0
#define MEMBER_LINK_FAILING 1

static const char *string_of(const struct nlattr *attr)
{
	if (!attr || mnl_attr_validate(attr, MNL_TYPE_NUL_STRING) < 0)
		return "";
	return mnl_attr_get_str(attr);
}

static void read_kind(const struct lsping_rtnl_attrs *info, struct lsping_link *link)
{
	const char *kind = string_of(info->by_type[IFLA_INFO_KIND]);
	struct lsping_rtnl_attrs data;

	lsping_rtnl_parse_nested(info->by_type[IFLA_INFO_DATA], &data);
	if (strmatch(kind, "vrf")) {
		link->kind = LSPING_LINK_VRF;
		link->vrf_table = lsping_rtnl_u32(data.by_type[IFLA_VRF_TABLE]);
	} else if (strmatch(kind, "bond")) {
		link->kind = LSPING_LINK_BOND;
		link->bond_mode = lsping_rtnl_u8(data.by_type[IFLA_BOND_MODE]);
		link->bond_hash_policy = lsping_rtnl_u8(data.by_type[IFLA_BOND_XMIT_HASH_POLICY]);
	} else if (link->hardware_type == ARPHRD_LOOPBACK) {
		link->kind = LSPING_LINK_LOOPBACK;
	} else if (link->hardware_type == ARPHRD_ETHER) {
		link->kind = LSPING_LINK_ETHERNET;
	} else {
		link->kind = LSPING_LINK_OTHER;
	}
}

/* Returns whether the link is a bond's member. */
static bool read_membership(const struct lsping_rtnl_attrs *info, struct lsping_link *link)
{
	struct lsping_rtnl_attrs data;
	uint8_t mii;

	if (!strmatch(string_of(info->by_type[IFLA_INFO_SLAVE_KIND]), "bond"))
		return false;

	lsping_rtnl_parse_nested(info->by_type[IFLA_INFO_SLAVE_DATA], &data);
	mii = lsping_rtnl_u8(data.by_type[IFLA_BOND_SLAVE_MII_STATUS]);
	link->member_active =
		link->up && (mii == MEMBER_LINK_UP || mii == MEMBER_LINK_FAILING) &&
		lsping_rtnl_u8(data.by_type[IFLA_BOND_SLAVE_STATE]) == MEMBER_STATE_ACTIVE;
	return true;
}

static unsigned int connectivity_changed(const struct lsping_rtnl *rtnl, ifindex_t ifindex)
{
	if (lsping_rtnl_oif_exists(&rtnl->oifs, ifindex))
		return LSPING_RTNL_CONNECTED | LSPING_RTNL_RELOAD;
	return LSPING_RTNL_CONNECTED;
}

unsigned int lsping_rtnl_link(struct lsping_rtnl *rtnl, const struct nlmsghdr *message)
{
	struct lsping_rtnl_attrs attrs, info;
	const struct ifinfomsg *header = lsping_rtnl_parse(message, sizeof(*header), &attrs);
	const struct lsping_link *old;
	const struct nlattr *mac;
	struct lsping_link link;
	unsigned int flags = 0;

	/* A bridge reports its ports with the same message types, under AF_BRIDGE. */
	if (!header || header->ifi_family != AF_UNSPEC)
		return 0;
	if (message->nlmsg_type == RTM_DELLINK) {
		lsping_db_link_delete(rtnl->db, header->ifi_index);
		return connectivity_changed(rtnl, header->ifi_index);
	}
	/* Wireless events come as link messages too, and describe nothing. */
	if (!attrs.by_type[IFLA_MTU])
		return 0;

	memset(&link, 0, sizeof(link));
	link.ifindex = header->ifi_index;
	link.hardware_type = header->ifi_type;
	link.up = (header->ifi_flags & IFF_UP) && (header->ifi_flags & IFF_RUNNING);
	link.mtu = lsping_rtnl_u32(attrs.by_type[IFLA_MTU]);
	link.master = (ifindex_t)lsping_rtnl_u32(attrs.by_type[IFLA_MASTER]);
	strlcpy(link.name, string_of(attrs.by_type[IFLA_IFNAME]), sizeof(link.name));
	mac = attrs.by_type[IFLA_ADDRESS];
	if (mac && mnl_attr_get_payload_len(mac) == sizeof(link.mac))
		memcpy(&link.mac, mnl_attr_get_payload(mac), sizeof(link.mac));

	lsping_rtnl_parse_nested(attrs.by_type[IFLA_LINKINFO], &info);
	read_kind(&info, &link);
	if (read_membership(&info, &link))
		flags |= LSPING_RTNL_BOND;

	old = lsping_db_link(rtnl->db, link.ifindex);
	if (old) {
		link.mpls_input = old->mpls_input;
		link.rp_filter = old->rp_filter;
		link.ipv4_forwarding_off = old->ipv4_forwarding_off;
		link.member_order = old->member_order;
		if (old->up != link.up)
			flags |= connectivity_changed(rtnl, link.ifindex);
	}
	lsping_rtnl_netconf_of_link(attrs.by_type[IFLA_AF_SPEC], &link);
	lsping_db_link_set(rtnl->db, &link);
	return flags;
}

static bool passed_dad(const struct ifaddrmsg *header)
{
	if (header->ifa_flags & IFA_F_DADFAILED)
		return false;
	return !(header->ifa_flags & IFA_F_TENTATIVE) || (header->ifa_flags & IFA_F_OPTIMISTIC);
}

unsigned int lsping_rtnl_link_address(struct lsping_rtnl *rtnl, const struct nlmsghdr *message)
{
	struct lsping_rtnl_attrs attrs;
	const struct ifaddrmsg *header = lsping_rtnl_parse(message, sizeof(*header), &attrs);
	const struct nlattr *local;
	struct lsping_address address;
	bool known;

	if (!header)
		return 0;

	/* On a point-to-point link IFA_ADDRESS is the far end's. */
	local = attrs.by_type[IFA_LOCAL] ? attrs.by_type[IFA_LOCAL] : attrs.by_type[IFA_ADDRESS];
	memset(&address, 0, sizeof(address));
	address.ifindex = (ifindex_t)header->ifa_index;
	address.prefixlen = header->ifa_prefixlen;
	address.address = lsping_rtnl_address(local, header->ifa_family);
	if (IS_IPADDR_NONE(&address.address))
		return 0;

	known = lsping_db_has_address(rtnl->db, address.ifindex, &address.address);
	if (message->nlmsg_type == RTM_NEWADDR && passed_dad(header)) {
		lsping_db_address_set(rtnl->db, &address);
		if (known)
			return 0;
	} else {
		if (!known)
			return 0;
		lsping_db_address_delete(rtnl->db, &address);
	}
	/* IPv4 next hops die and revive with the link's addresses, unannounced. */
	if (header->ifa_family == AF_INET)
		return connectivity_changed(rtnl, address.ifindex);
	return LSPING_RTNL_CONNECTED;
}

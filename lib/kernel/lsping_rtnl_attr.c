// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads netlink attributes without trusting their lengths. */
#include <zebra.h>

#include "lib/kernel/lsping_rtnl_attr.h"

void lsping_rtnl_parse_bytes(const void *bytes, size_t len, struct lsping_rtnl_attrs *attrs)
{
	const char *end = (const char *)bytes + len;

	memset(attrs, 0, sizeof(*attrs));
	for (const struct nlattr *attr = bytes; mnl_attr_ok(attr, (int)(end - (const char *)attr));
	     attr = mnl_attr_next(attr))
		if (mnl_attr_get_type(attr) < array_size(attrs->by_type))
			attrs->by_type[mnl_attr_get_type(attr)] = attr;
}

void lsping_rtnl_parse_nested(const struct nlattr *nest, struct lsping_rtnl_attrs *attrs)
{
	if (nest)
		lsping_rtnl_parse_bytes(mnl_attr_get_payload(nest), mnl_attr_get_payload_len(nest),
					attrs);
	else
		memset(attrs, 0, sizeof(*attrs));
}

const void *lsping_rtnl_parse(const struct nlmsghdr *message, size_t header_size,
			      struct lsping_rtnl_attrs *attrs)
{
	size_t len = mnl_nlmsg_get_payload_len(message);

	if (len < MNL_ALIGN(header_size))
		return NULL;
	lsping_rtnl_parse_bytes(mnl_nlmsg_get_payload_offset(message, header_size),
				len - MNL_ALIGN(header_size), attrs);
	return mnl_nlmsg_get_payload(message);
}

static bool has_bytes(const struct nlattr *attr, size_t size)
{
	return attr && mnl_attr_get_payload_len(attr) >= size;
}

uint8_t lsping_rtnl_u8(const struct nlattr *attr)
{
	return has_bytes(attr, sizeof(uint8_t)) ? mnl_attr_get_u8(attr) : 0;
}

uint16_t lsping_rtnl_u16(const struct nlattr *attr)
{
	return has_bytes(attr, sizeof(uint16_t)) ? mnl_attr_get_u16(attr) : 0;
}

uint32_t lsping_rtnl_u32(const struct nlattr *attr)
{
	return has_bytes(attr, sizeof(uint32_t)) ? mnl_attr_get_u32(attr) : 0;
}

struct ipaddr lsping_rtnl_address_bytes(const void *bytes, size_t len, int family)
{
	struct ipaddr address;

	memset(&address, 0, sizeof(address));
	if (family == AF_INET && len == sizeof(address.ipaddr_v4)) {
		address.ipa_type = IPADDR_V4;
		memcpy(&address.ipaddr_v4, bytes, len);
	} else if (family == AF_INET6 && len == sizeof(address.ipaddr_v6)) {
		address.ipa_type = IPADDR_V6;
		memcpy(&address.ipaddr_v6, bytes, len);
	}
	return address;
}

struct ipaddr lsping_rtnl_address(const struct nlattr *attr, int family)
{
	if (!attr)
		return lsping_rtnl_address_bytes(NULL, 0, AF_UNSPEC);
	return lsping_rtnl_address_bytes(mnl_attr_get_payload(attr),
					 mnl_attr_get_payload_len(attr), family);
}

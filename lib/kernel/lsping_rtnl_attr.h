// SPDX-License-Identifier: GPL-2.0-or-later
/* The attributes of an rtnetlink message. */
#ifndef LSPING_RTNL_ATTR_H
#define LSPING_RTNL_ATTR_H

#include <libmnl/libmnl.h>

#include "lib/ipaddr.h"

/* A message's attributes by type. None that we read has a higher number. */
struct lsping_rtnl_attrs {
	const struct nlattr *by_type[32];
};

/* Returns the message's fixed header, or NULL if the message is too short to have one. */
const void *lsping_rtnl_parse(const struct nlmsghdr *message, size_t header_size,
			      struct lsping_rtnl_attrs *attrs);

/* The result is IPADDR_NONE unless the attribute is there and holds an address of the family. */
struct ipaddr lsping_rtnl_address(const struct nlattr *attr, int family);

/* An attribute that is absent or too short reads as empty, or as 0. */
void lsping_rtnl_parse_bytes(const void *bytes, size_t len, struct lsping_rtnl_attrs *attrs);
void lsping_rtnl_parse_nested(const struct nlattr *nest, struct lsping_rtnl_attrs *attrs);
uint8_t lsping_rtnl_u8(const struct nlattr *attr);
uint16_t lsping_rtnl_u16(const struct nlattr *attr);
uint32_t lsping_rtnl_u32(const struct nlattr *attr);
struct ipaddr lsping_rtnl_address_bytes(const void *bytes, size_t len, int family);

#endif /* LSPING_RTNL_ATTR_H */

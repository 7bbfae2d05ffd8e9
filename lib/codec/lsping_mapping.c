// SPDX-License-Identifier: GPL-2.0-or-later
/* The addresses by which a downstream mapping names a router and its interface. */
#include <zebra.h>

#include "lib/codec/lsping_mapping.h"

struct special_address {
	uint8_t v4[4];
	uint8_t v6[16];
};

static const struct special_address unknown_neighbour = { { 127, 0, 0, 1 }, { [15] = 1 } };
static const struct special_address all_routers = { { 224, 0, 0, 2 }, { 0xff, 2, [15] = 2 } };

struct lsping_link_id lsping_link_id_numbered(const struct ipaddr *address,
					      const struct ipaddr *interface)
{
	return (struct lsping_link_id){
		.type = IS_IPADDR_V6(address) ? LSPING_ADDR_IPV6 : LSPING_ADDR_IPV4,
		.address = *address,
		.interface = *interface,
	};
}

struct lsping_link_id lsping_link_id_unnumbered(const struct ipaddr *address, uint32_t ifindex)
{
	return (struct lsping_link_id){
		.type = IS_IPADDR_V6(address) ? LSPING_ADDR_IPV6_UNNUMBERED
					      : LSPING_ADDR_IPV4_UNNUMBERED,
		.address = *address,
		.ifindex = ifindex,
	};
}

static struct lsping_link_id special_link(const struct special_address *special, int family)
{
	struct lsping_cursor in = lsping_cursor(family == AF_INET6 ? special->v6 : special->v4,
						lsping_address_length(family));
	struct ipaddr address;

	lsping_get_ipaddr(&in, &address, family == AF_INET6 ? AF_INET6 : AF_INET);
	return lsping_link_id_unnumbered(&address, 0);
}

/* The address alone decides: routers send these under the numbered types too. */
static bool is_special(const struct special_address *special, const struct ipaddr *address)
{
	if (IS_IPADDR_V6(address))
		return memcmp(&address->ipaddr_v6, special->v6, sizeof(special->v6)) == 0;
	return IS_IPADDR_V4(address) &&
	       memcmp(&address->ipaddr_v4, special->v4, sizeof(special->v4)) == 0;
}

struct lsping_link_id lsping_link_id_unknown(int family)
{
	return special_link(&unknown_neighbour, family);
}

struct lsping_link_id lsping_link_id_all_routers(int family)
{
	return special_link(&all_routers, family);
}

bool lsping_link_id_is_unknown(const struct lsping_link_id *link)
{
	return is_special(&unknown_neighbour, &link->address);
}

bool lsping_link_id_is_all_routers(const struct lsping_link_id *link)
{
	return is_special(&all_routers, &link->address);
}

void lsping_mapping_init(struct lsping_mapping *mapping)
{
	memset(mapping, 0, offsetof(struct lsping_mapping, labels));
	mapping->labels.count = 0;
}

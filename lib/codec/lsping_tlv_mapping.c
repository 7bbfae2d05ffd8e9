// SPDX-License-Identifier: GPL-2.0-or-later
/* The fields that the DDMAP and the DSMAP share. Other TLVs use the same address fields. */
#include <zebra.h>

#include "lib/codec/lsping_tlv.h"

/* What follows the Downstream Address: RFC 8029 3.4. */
enum second_field {
	SECOND_NONE,
	SECOND_ADDRESS,
	SECOND_INDEX,
};

static const struct {
	uint8_t family;
	uint8_t second;
} address_types[] = {
	[LSPING_ADDR_IPV4] = { AF_INET, SECOND_ADDRESS },
	[LSPING_ADDR_IPV4_UNNUMBERED] = { AF_INET, SECOND_INDEX },
	[LSPING_ADDR_IPV6] = { AF_INET6, SECOND_ADDRESS },
	[LSPING_ADDR_IPV6_UNNUMBERED] = { AF_INET6, SECOND_INDEX },
	[LSPING_ADDR_NON_IP] = { AF_UNSPEC, SECOND_INDEX },
	[LSPING_ADDR_IPV4_ADJACENCY] = { AF_INET, SECOND_NONE },
	[LSPING_ADDR_IPV6_ADJACENCY] = { AF_INET6, SECOND_NONE },
};

bool lsping_link_id_decode(struct lsping_cursor *in, struct lsping_link_id *link)
{
	uint8_t type = link->type;

	if (type == 0 || type >= array_size(address_types))
		return false;
	memset(link, 0, sizeof(*link));
	link->type = type;
	if (type == LSPING_ADDR_NON_IP)
		link->ingress_ifnum = lsping_get32(in);
	lsping_get_ipaddr(in, &link->address, address_types[type].family);
	if (address_types[type].second == SECOND_ADDRESS)
		lsping_get_ipaddr(in, &link->interface, address_types[type].family);
	else if (address_types[type].second == SECOND_INDEX)
		link->ifindex = lsping_get32(in);
	return true;
}

/* An address of the wrong family would shift every field after it. */
static void put_address(struct lsping_writer *out, const struct ipaddr *address, int family)
{
	if (ipaddr_family(address) != family)
		out->invalid = true;
	lsping_put_ipaddr(out, address);
}

void lsping_link_id_encode(struct lsping_writer *out, const struct lsping_link_id *link)
{
	uint8_t type = link->type;

	if (type == 0 || type >= array_size(address_types)) {
		out->invalid = true;
		return;
	}
	if (type == LSPING_ADDR_NON_IP)
		lsping_put32(out, link->ingress_ifnum);
	put_address(out, &link->address, address_types[type].family);
	if (address_types[type].second == SECOND_ADDRESS)
		put_address(out, &link->interface, address_types[type].family);
	else if (address_types[type].second == SECOND_INDEX)
		lsping_put32(out, link->ifindex);
}

void lsping_multipath_get(struct lsping_cursor *in, struct lsping_multipath *multipath,
			  uint16_t length)
{
	multipath->present = true;
	multipath->data = lsping_take(in, length);
	multipath->length = multipath->data ? length : 0;
}

struct lsping_mapping *lsping_mapping_decode_start(struct lsping_decoder *decoder,
						   struct lsping_cursor *in, bool dsmap)
{
	struct lsping_msg *msg = decoder->msg;
	struct lsping_mapping *mapping;

	if (msg->mapping_count && msg->dsmap != dsmap) {
		lsping_malformed(decoder, "a DSMAP and a DDMAP in one message");
		return NULL;
	}
	msg->dsmap = dsmap;
	mapping = lsping_msg_add_mapping(msg);
	if (!mapping) {
		lsping_reject(decoder, LSPING_DECODE_TOO_MANY_TLVS,
			      "too many downstream mappings");
		return NULL;
	}
	mapping->mtu = lsping_get16(in);
	mapping->link.type = lsping_get8(in);
	mapping->flags = lsping_get8(in);
	if (mapping->link.type > LSPING_ADDR_NON_IP ||
	    !lsping_link_id_decode(in, &mapping->link)) {
		lsping_malformed(decoder, "a downstream mapping has an unknown address type");
		return NULL;
	}
	return mapping;
}

void lsping_mapping_encode_start(struct lsping_writer *out, const struct lsping_mapping *mapping)
{
	lsping_put16(out, mapping->mtu);
	lsping_put8(out, mapping->link.type);
	lsping_put8(out, mapping->flags);
	lsping_link_id_encode(out, &mapping->link);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Between libfrr's addresses and prefixes, and those of lsping.proto.
 */
#ifndef LSPING_PB_H
#define LSPING_PB_H

#include "lib/ipaddr.h"
#include "lib/prefix.h"

#include "proto/lsping.pb-c.h"
#include "proto/lsping_opaque.h"

/* The result points into `address`, and is empty if that is absent. */
static inline ProtobufCBinaryData lsping_pb_address(struct ipaddr *address)
{
	if (IS_IPADDR_V4(address))
		return (ProtobufCBinaryData){ IPV4_MAX_BYTELEN, (uint8_t *)&address->ipaddr_v4 };
	if (IS_IPADDR_V6(address))
		return (ProtobufCBinaryData){ IPV6_MAX_BYTELEN, address->ipaddr_v6.s6_addr };
	return (ProtobufCBinaryData){};
}

/* The message points into `prefix`. */
static inline void lsping_pb_prefix(Lsping__Pb__Prefix *message, struct prefix *prefix)
{
	lsping__pb__prefix__init(message);
	message->address = (ProtobufCBinaryData){ prefix_blen(prefix), prefix->u.val };
	message->length = prefix->prefixlen;
}

/* No bytes give an absent address. False for any length but 0, 4 and 16. */
static inline bool lsping_pb_read_address(const ProtobufCBinaryData *bytes, struct ipaddr *address)
{
	*address = (struct ipaddr){};
	if (bytes->len == IPV4_MAX_BYTELEN) {
		address->ipa_type = IPADDR_V4;
		memcpy(&address->ipaddr_v4, bytes->data, IPV4_MAX_BYTELEN);
	} else if (bytes->len == IPV6_MAX_BYTELEN) {
		address->ipa_type = IPADDR_V6;
		memcpy(&address->ipaddr_v6, bytes->data, IPV6_MAX_BYTELEN);
	}
	return !bytes->len || !IS_IPADDR_NONE(address);
}

static inline bool lsping_pb_read_prefix(const Lsping__Pb__Prefix *message, struct prefix *prefix)
{
	struct ipaddr address;

	memset(prefix, 0, sizeof(*prefix));
	if (!message || !message->address.len ||
	    message->length > CHAR_BIT * message->address.len ||
	    !lsping_pb_read_address(&message->address, &address))
		return false;
	prefix->family = ipaddr_family(&address);
	prefix->prefixlen = message->length;
	prefix->u.prefix6 = address.ipaddr_v6;
	apply_mask(prefix);
	return true;
}

#endif /* LSPING_PB_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/* The transmit hash of Linux's bonding driver, for frames that it forwards. */
#include <zebra.h>

#include "lib/multipath/lsping_bond_hash.h"

#define MAC_LEN 6
#define OUI_LEN 3

static uint32_t hash_ethernet(const struct lsping_bond_flow *flow)
{
	uint16_t ethertype = LSPING_ETHERTYPE_MPLS;

	if (!flow->labelled)
		ethertype = IS_IPADDR_V6(&flow->frame->destination) ? LSPING_ETHERTYPE_IPV6
								    : LSPING_ETHERTYPE_IPV4;
	return flow->source_mac[MAC_LEN - 1] ^ flow->destination_mac[MAC_LEN - 1] ^ ethertype;
}

/* With no VLAN tag, this is the XOR of the two halves of the source MAC address. */
static uint32_t hash_source_mac(const uint8_t *mac)
{
	uint32_t hash = 0;

	for (size_t i = 0; i < OUI_LEN; i++)
		hash = hash << 8 | (mac[i] ^ mac[OUI_LEN + i]);
	return hash;
}

/* Linux hashes addresses and ports in network byte order. */
static uint32_t address_word(const struct ipaddr *address)
{
	const uint32_t *words = address->ipaddr_v6.s6_addr32;

	return IS_IPADDR_V6(address) ? words[0] ^ words[1] ^ words[2] ^ words[3]
				     : address->ipaddr_v4.s_addr;
}

static uint32_t ports_word(const struct lsping_frame *frame)
{
	const uint16_t ports[] = { htons(frame->source_port), htons(frame->destination_port) };
	uint32_t word;

	memcpy(&word, ports, sizeof(word));
	return word;
}

/* Under a label, the encap policies find no addresses or ports but carry on with zeros. */
static uint32_t hash_ip(const struct lsping_bond_flow *flow, bool with_ports)
{
	const struct lsping_frame *frame = flow->frame;
	uint32_t hash = with_ports ? 0 : hash_ethernet(flow);

	if (!flow->labelled) {
		hash ^= address_word(&frame->source) ^ address_word(&frame->destination);
		/* layer3+4 takes the ports only straight after the fixed IPv6 header. */
		if (with_ports &&
		    !(flow->policy == LSPING_BOND_LAYER34 && IS_IPADDR_V6(&frame->destination) &&
		      (frame->router_alert || frame->ip_options)))
			hash ^= ports_word(frame);
	}
	hash ^= hash >> 16;
	hash ^= hash >> 8;
	return with_ports ? hash >> 1 : hash;
}

bool lsping_bond_hash(const struct lsping_bond_flow *flow, uint32_t *hash)
{
	switch (flow->policy) {
	case LSPING_BOND_LAYER2:
		*hash = hash_ethernet(flow);
		return true;
	case LSPING_BOND_LAYER23:
	case LSPING_BOND_LAYER34:
		*hash = flow->labelled ? hash_ethernet(flow)
				       : hash_ip(flow, flow->policy == LSPING_BOND_LAYER34);
		return true;
	case LSPING_BOND_ENCAP23:
	case LSPING_BOND_ENCAP34:
		*hash = hash_ip(flow, flow->policy == LSPING_BOND_ENCAP34);
		return true;
	case LSPING_BOND_VLAN_SRCMAC:
		*hash = hash_source_mac(flow->source_mac);
		return true;
	default:
		return false;
	}
}

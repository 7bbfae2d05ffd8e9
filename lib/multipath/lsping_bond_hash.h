// SPDX-License-Identifier: GPL-2.0-or-later
/* Which member of a balance-xor or 802.3ad bond Linux will send a forwarded frame on. */
#ifndef LSPING_BOND_HASH_H
#define LSPING_BOND_HASH_H

#include "lib/codec/lsping_frame.h"

/* The values of IFLA_BOND_XMIT_HASH_POLICY. */
enum lsping_bond_policy {
	LSPING_BOND_LAYER2 = 0,
	LSPING_BOND_LAYER34 = 1,
	LSPING_BOND_LAYER23 = 2,
	LSPING_BOND_ENCAP23 = 3,
	LSPING_BOND_ENCAP34 = 4,
	LSPING_BOND_VLAN_SRCMAC = 5,
};

struct lsping_bond_flow {
	uint8_t policy;
	const uint8_t *source_mac;	  /* the bond's */
	const uint8_t *destination_mac;	  /* the neighbour's */
	bool labelled;			  /* as the frame leaves */
	const struct lsping_frame *frame; /* its addresses and ports count only if unlabelled */
};

/*
 * The member is hash % n, among the n members that can send (link up and, for 802.3ad, in the
 * active aggregator) in the order they joined the bond. False if the hash cannot be known.
 */
bool lsping_bond_hash(const struct lsping_bond_flow *flow, uint32_t *hash);

#endif

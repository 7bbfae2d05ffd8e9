// SPDX-License-Identifier: GPL-2.0-or-later
/* Downstream mappings, decoded: one structure serves the DDMAP and the older DSMAP. */
#ifndef LSPING_MAPPING_H
#define LSPING_MAPPING_H

#include "lib/fec/lsping_fec.h"

enum lsping_address_type {
	LSPING_ADDR_IPV4 = 1,
	LSPING_ADDR_IPV4_UNNUMBERED = 2,
	LSPING_ADDR_IPV6 = 3,
	LSPING_ADDR_IPV6_UNNUMBERED = 4,
	LSPING_ADDR_NON_IP = 5,		/* mappings only: RFC 6426 2.1 */
	LSPING_ADDR_IPV4_ADJACENCY = 6, /* proxy next hops only: RFC 7555 5.1.1 */
	LSPING_ADDR_IPV6_ADJACENCY = 7,
};

/* A router and one of its interfaces. What the type does not use is zero. */
struct lsping_link_id {
	uint8_t type;		 /* enum lsping_address_type */
	struct ipaddr address;	 /* router ID or interface address */
	struct ipaddr interface; /* numbered types */
	uint32_t ifindex;	 /* unnumbered types; for non-IP, the egress IF_Num */
	uint32_t ingress_ifnum;	 /* non-IP */
};

/* The two addresses must be of one family. */
struct lsping_link_id lsping_link_id_numbered(const struct ipaddr *address,
					      const struct ipaddr *interface);
struct lsping_link_id lsping_link_id_unnumbered(const struct ipaddr *address, uint32_t ifindex);

/* RFC 8029 3.4: 127.0.0.1 or ::1 skips the interface check; all-routers the label check too. */
struct lsping_link_id lsping_link_id_unknown(int family);
struct lsping_link_id lsping_link_id_all_routers(int family);
bool lsping_link_id_is_unknown(const struct lsping_link_id *link);
bool lsping_link_id_is_all_routers(const struct lsping_link_id *link);

/* DS flags, as IANA lists them. */
#define LSPING_DS_NON_IP	  0x01 /* N */
#define LSPING_DS_WANT_INCOMING	  0x02 /* I */
#define LSPING_DS_PUSHES_ENTROPY  0x04 /* E: RFC 8012 5 */
#define LSPING_DS_LABEL_BALANCED  0x08 /* L: RFC 8012 5 */
#define LSPING_DS_LAG		  0x10 /* G: RFC 8611 7 */
#define LSPING_DS_DRAFT_COMPONENT 0x04 /* the link-bundle draft's L, in a DSMAP */

enum lsping_multipath_type {
	LSPING_MP_NONE = 0,
	LSPING_MP_ADDRESSES = 2,
	LSPING_MP_RANGES = 4,
	LSPING_MP_ADDRESS_MASK = 8,
	LSPING_MP_LABEL_MASK = 9,
	LSPING_MP_ADDRESSES_AND_LABELS = 10, /* RFC 8012 6 */
};

/* Multipath Information, which points to its bytes. lib/multipath reads and builds them. */
struct lsping_multipath {
	bool present; /* a DSMAP always has the field: there, false is type 0 */
	uint8_t type;
	uint16_t length;
	const uint8_t *data;
};

/* RFC 8029 3.4.1.3. Decoding keeps the order and leaves the rules of 4.6 to the initiator. */
enum lsping_fec_operation {
	LSPING_FEC_PUSH = 1,
	LSPING_FEC_POP = 2,
};

struct lsping_fec_change {
	uint8_t operation;
	struct ipaddr peer;    /* IPADDR_NONE: unspecified */
	struct lsping_fec fec; /* LSPING_FEC_NONE: a Pop that names none */
};

/* One member's block of sub-TLVs: RFC 8611 4.2. */
struct lsping_lag_member {
	uint32_t local_index;
	bool has_remote_index;
	uint32_t remote_index;
	struct lsping_multipath multipath;
};

/* A DSMAP carries mtu, flags, link, multipath, depth_limit and labels, and drops the rest. */
struct lsping_mapping {
	uint16_t mtu;
	uint8_t flags; /* LSPING_DS_* */
	uint8_t return_code;
	uint8_t return_subcode;
	uint8_t depth_limit; /* DSMAP only */
	uint8_t change_count;
	uint8_t member_count;
	bool has_remote_index; /* in a request, the member to arrive on: RFC 8611 4.3 */
	uint32_t remote_index;
	struct lsping_link_id link;
	struct lsping_multipath multipath; /* outside any member's block */
	struct lsping_label_stack labels;  /* empty: no Label Stack sub-TLV */
	struct lsping_fec_change change[LSPING_MAX_FEC_CHANGES];
	struct lsping_lag_member member[LSPING_MAX_MEMBERS];
};

/* Makes the mapping empty without touching its arrays. */
void lsping_mapping_init(struct lsping_mapping *mapping);

/* The link-bundle draft's TLV. doc/multipath.md says how its fields are read. */
struct lsping_draft_component {
	uint32_t ifindex; /* 24 bits */
	uint8_t protocol;
	uint32_t mapping_index; /* which of the message's DSMAPs, from 0 */
};

struct lsping_draft_bundle {
	uint16_t mtu;
	uint8_t component_count;
	struct lsping_link_id link;
	struct lsping_multipath multipath;
	struct lsping_draft_component component[LSPING_MAX_MEMBERS];
};

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Echo and proxy messages, decoded.
 *
 * Nothing here allocates. A struct lsping_msg is large, so keep one and reuse it; only its counts
 * and has_ flags are ever cleared, and what they do not cover is undefined. Pointers in a decoded
 * message point into the packet. Those in a message to encode must stay valid until it is encoded.
 */
#ifndef LSPING_MSG_H
#define LSPING_MSG_H

#include <time.h>

#include "lib/codec/lsping_codes.h"
#include "lib/fec/lsping_fec.h"
#include "lib/codec/lsping_mapping.h"

#define LSPING_HEADER_LEN     32
#define LSPING_TLV_HEADER_LEN 4

enum lsping_tlv_type {
	LSPING_TLV_TARGET = 1,
	LSPING_TLV_DSMAP = 2,
	LSPING_TLV_PAD = 3,
	LSPING_TLV_CAPABILITY = 4,
	LSPING_TLV_VENDOR = 5,
	LSPING_TLV_DETAILED_INCOMING = 6,
	LSPING_TLV_INCOMING = 7,
	LSPING_TLV_ERRORED = 9,
	LSPING_TLV_REPLY_TOS = 10,
	LSPING_TLV_DRAFT_BUNDLE = 11,
	LSPING_TLV_SOURCE_ID = 13,
	LSPING_TLV_DESTINATION_ID = 14,
	LSPING_TLV_REVERSE = 16,
	LSPING_TLV_DDMAP = 20,
	LSPING_TLV_REPLY_PATH = 21,
	LSPING_TLV_REPLY_TC = 22,
	LSPING_TLV_PROXY = 23,
	LSPING_TLV_REPLY_TO = 24,
	LSPING_TLV_UPSTREAM_NEIGHBOR = 25,
	LSPING_TLV_DOWNSTREAM_NEIGHBOR = 26,
	LSPING_TLV_FIRST_OPTIONAL = 32768, /* for sub-TLVs too: RFC 9041 3.1 */
	LSPING_TLV_REPLY_ORDER = 32770,
};

struct lsping_header {
	uint16_t flags; /* LSPING_FLAG_* */
	uint8_t type;	/* enum lsping_msg_type */
	uint8_t reply_mode;
	uint8_t return_code;
	uint8_t return_subcode;
	uint32_t handle;
	uint32_t sequence;
	uint64_t sent; /* as on the wire: not every router uses NTP format */
	uint64_t received;
};

/* A TLV kept as bytes. */
struct lsping_raw_tlv {
	uint16_t type;
	uint16_t length;
	const uint8_t *value;
};

struct lsping_raw_tlvs {
	uint8_t count;
	struct lsping_raw_tlv tlv[LSPING_MAX_RAW_TLVS];
};

/* RFC 8029 3.5. */
enum lsping_pad_action {
	LSPING_PAD_DROP = 1,
	LSPING_PAD_COPY = 2,
};

struct lsping_pad {
	uint8_t action;
	uint16_t length;     /* of the value, the action octet included; 0 for no Pad TLV */
	const uint8_t *fill; /* repeated after the action octet; NULL for zeros */
	uint16_t fill_length;
};

/* LSR Capability flags: RFC 8611 6. */
#define LSPING_CAP_DOWNSTREAM_LAG 0x00000001
#define LSPING_CAP_UPSTREAM_LAG	  0x00000002

/* Interface and Label Stack (RFC 8029 3.7), or its detailed form (RFC 8611 10). */
struct lsping_incoming {
	bool detailed;
	bool has_index; /* detailed only */
	bool is_member; /* the index is that of a bundle member */
	uint32_t index;
	struct lsping_link_id link;
	struct lsping_label_stack labels;
};

/* Source and Destination Identifier: RFC 6426 2.2. */
struct lsping_node_id {
	uint32_t global_id;
	struct in_addr node_id;
};

/* Reply Path: RFC 7110 4.2. */
#define LSPING_PATH_BIDIRECTIONAL 0x0001 /* B */
#define LSPING_PATH_ALTERNATIVE	  0x0002 /* A */

struct lsping_reply_path {
	uint16_t code; /* enum lsping_path_code */
	uint16_t flags;
	/*
	 * Set by decoding: LSPING_PATH_CODE_MALFORMED or _NOT_UNDERSTOOD if that is the answer
	 * this TLV calls for, else 0. Such a TLV does not make the message malformed.
	 */
	uint16_t error_code;
	struct lsping_fec_stack fecs;
};

/* Reply Mode Order: RFC 7737 3.2. Decoding does not judge it; lsping_reply_order_check() does. */
struct lsping_reply_order {
	uint8_t count;
	uint8_t mode[LSPING_MAX_REPLY_MODES];
};

/* Proxy Echo Parameters: RFC 7555 5.1. */
#define LSPING_PROXY_WANT_NEIGHBORS 0x0001
#define LSPING_PROXY_WANT_DSMAP	    0x0002
#define LSPING_PROXY_WANT_DDMAP	    0x0004
#define LSPING_PROXY_EXPLICIT_DSCP  0x0008

struct lsping_proxy_params {
	uint8_t reply_mode;
	uint8_t ttl;
	uint8_t dscp;
	uint16_t proxy_flags;
	uint16_t source_port;
	uint16_t global_flags;
	uint16_t payload_size;
	struct ipaddr destination;
	uint8_t nexthop_count;
	struct lsping_link_id nexthop[LSPING_MAX_PROXY_NEXTHOPS];
};

/* Upstream and Downstream Neighbor Address: RFC 7555 5.3, 5.4. Either may be IPADDR_NONE. */
struct lsping_proxy_neighbor {
	struct ipaddr remote;
	struct ipaddr local;
};

struct lsping_msg {
	struct lsping_header header;
	const char *reason; /* after decoding: NULL, or what was wrong, as a static string */

	bool has_capability;
	bool has_vendor;
	bool has_reply_tos;
	bool has_reply_tc;
	bool has_incoming;
	bool has_source_id;
	bool has_destination_id;
	bool has_reply_order;
	bool has_proxy;
	bool has_reply_to;
	bool has_upstream;
	bool dsmap; /* the mappings are DSMAPs, not DDMAPs; never both */
	uint8_t mapping_count;
	uint8_t bundle_count;
	uint8_t reply_path_count;
	uint8_t downstream_count;
	struct lsping_pad pad;

	struct lsping_fec_stack target;	 /* empty: no such TLV */
	struct lsping_fec_stack reverse; /* likewise: RFC 6426 3.4.2 */
	uint32_t capability;
	uint32_t vendor;
	uint8_t reply_tos;
	uint8_t reply_tc;
	struct lsping_incoming incoming;
	struct lsping_node_id source_id;
	struct lsping_node_id destination_id;
	struct lsping_reply_order reply_order;
	struct lsping_proxy_params proxy;
	struct ipaddr reply_to;
	struct lsping_proxy_neighbor upstream;
	struct lsping_proxy_neighbor downstream[LSPING_MAX_PROXY_NEXTHOPS];

	/* Inside the Errored TLVs TLV. For code 2, copy the request's not_understood. */
	struct lsping_raw_tlvs errored;
	/* Mandatory TLVs that decoding did not understand, whole or in part. Never encoded. */
	struct lsping_raw_tlvs not_understood;
	/* Optional TLVs that decoding skipped. Encoded as they are, for a proxy to pass on. */
	struct lsping_raw_tlvs ignored;

	struct lsping_mapping mapping[LSPING_MAX_MAPPINGS];
	struct lsping_draft_bundle bundle[LSPING_MAX_BUNDLES];
	struct lsping_reply_path reply_path[LSPING_MAX_REPLY_PATHS];
};

enum lsping_decode_status {
	LSPING_DECODE_OK = 0,
	LSPING_DECODE_NOT_UNDERSTOOD,  /* see not_understood; all the rest is decoded */
	LSPING_DECODE_MALFORMED,       /* from here on, rely on the header only */
	LSPING_DECODE_TOO_MANY_TLVS,   /* or mappings, members, paths: see lsping_limits.h */
	LSPING_DECODE_TOO_MANY_FECS,   /* in a stack, or changes to one */
	LSPING_DECODE_TOO_MANY_LABELS, /* in a stack inside a TLV */
	LSPING_DECODE_RUNT,	       /* shorter than a header: nothing is decoded */
};

/* Read TLV 11 as the link-bundle draft's. Without this it is not understood. */
#define LSPING_DECODE_BUNDLE_DRAFT 0x01

/* Makes an empty message of that type, with a zero header. Cheap. */
void lsping_msg_init(struct lsping_msg *msg, enum lsping_msg_type type);

/* Makes an empty reply to an echo or proxy request: RFC 8029 4.5, RFC 7555 3.2.3. */
void lsping_msg_init_reply(struct lsping_msg *reply, const struct lsping_header *request);

/*
 * Decodes a UDP payload. Besides each TLV's own form it checks the version, that no TLV is
 * repeated that may not be, and that a request has a Target FEC Stack, an echo request at most one
 * mapping and a proxy request its parameters. Message type and reply mode are for the caller.
 */
enum lsping_decode_status lsping_msg_decode(struct lsping_msg *msg, const uint8_t *data,
					    size_t length, unsigned int options);

/* The header alone, whatever its version. False for a runt. */
bool lsping_header_decode(struct lsping_header *header, const uint8_t *data, size_t length);

/* Returns the length written, or 0 if the message does not fit. */
size_t lsping_msg_encode(const struct lsping_msg *msg, uint8_t *buf, size_t size);

/* The length that encoding would give. */
size_t lsping_msg_length(const struct lsping_msg *msg);

/*
 * Sets pad.length so that the message encodes to exactly that many bytes; set the rest of pad
 * yourself. False, leaving no Pad TLV, if it cannot: the message is longer already, or is short by
 * one to four bytes, less than the smallest Pad TLV.
 */
bool lsping_msg_pad_to(struct lsping_msg *msg, size_t length);

/*
 * Names the sender of a message that has no IP header (RFC 6426 2.2.2): as the source of the FEC
 * whose LSP it is sent on, if that is not NULL and is static, or else by its address, if that is
 * IPv4.
 */
void lsping_msg_set_source_id(struct lsping_msg *msg, const struct lsping_fec *fec,
			      const struct ipaddr *address);

/* Each appends an empty element and returns it, or NULL at the limit. */
struct lsping_mapping *lsping_msg_add_mapping(struct lsping_msg *msg);
struct lsping_draft_bundle *lsping_msg_add_bundle(struct lsping_msg *msg);
struct lsping_reply_path *lsping_msg_add_reply_path(struct lsping_msg *msg);

/* NULL if the order is valid beside that many Reply Path TLVs, else the rule that it breaks. */
const char *lsping_reply_order_check(const struct lsping_reply_order *order,
				     unsigned int reply_paths);

/* A CLOCK_REALTIME reading in the header's NTP format. */
uint64_t lsping_timestamp(const struct timespec *time);

#endif

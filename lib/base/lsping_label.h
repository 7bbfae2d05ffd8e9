// SPDX-License-Identifier: GPL-2.0-or-later
/* Label stacks, as they appear on a packet and inside TLVs. */
#ifndef LSPING_LABEL_H
#define LSPING_LABEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/base/lsping_limits.h"

enum {
	LSPING_LABEL_IPV4_NULL = 0,
	LSPING_LABEL_ROUTER_ALERT = 1,
	LSPING_LABEL_IPV6_NULL = 2,
	LSPING_LABEL_IMPLICIT_NULL = 3,
	LSPING_LABEL_ENTROPY_INDICATOR = 7,
	LSPING_LABEL_GAL = 13,
	LSPING_LABEL_FIRST_UNRESERVED = 16,
	LSPING_LABEL_MAX = 0xfffff,
};

/* Who distributed a label. Wire values: RFC 8029 3.4.1.2, RFC 8287 6, RFC 9214 5. */
enum lsping_protocol {
	LSPING_PROTO_UNKNOWN = 0,
	LSPING_PROTO_STATIC = 1,
	LSPING_PROTO_BGP = 2,
	LSPING_PROTO_LDP = 3,
	LSPING_PROTO_RSVP = 4,
	LSPING_PROTO_OSPF = 5,
	LSPING_PROTO_ISIS = 6,
	LSPING_PROTO_OSPF3 = 7,
};
#define LSPING_PROTO_COUNT 8

/* The link-bundle draft's meaning for 5, in a DSMAP with LSPING_DS_DRAFT_COMPONENT. */
#define LSPING_PROTO_DRAFT_COMPONENT 5

struct lsping_label {
	uint32_t label;
	uint8_t tc;
	uint8_t ttl;	  /* on a packet and in an Interface and Label Stack TLV */
	uint8_t protocol; /* in a downstream mapping: enum lsping_protocol */
};

/* Top label first. The bottom-of-stack bit follows from the position. */
struct lsping_label_stack {
	uint8_t count;
	struct lsping_label entry[LSPING_MAX_LABELS];
};

static inline bool lsping_label_is_explicit_null(uint32_t label)
{
	return label == LSPING_LABEL_IPV4_NULL || label == LSPING_LABEL_IPV6_NULL;
}

/* Adds an entry below the others. False, and no change, if the stack is full. */
static inline bool lsping_label_stack_append(struct lsping_label_stack *stack,
					     struct lsping_label entry)
{
	if (stack->count >= LSPING_MAX_LABELS)
		return false;
	stack->entry[stack->count++] = entry;
	return true;
}

/* Label stack entries end in a TTL on a packet, and in a protocol in a mapping. */
enum lsping_label_form {
	LSPING_LABELS_WITH_TTL,
	LSPING_LABELS_WITH_PROTOCOL,
};

#define LSPING_LABEL_BOTTOM 0x100

struct lsping_label lsping_label_unpack(uint32_t word, enum lsping_label_form form);
uint32_t lsping_label_pack(const struct lsping_label *entry, enum lsping_label_form form,
			   bool bottom);

/* "LDP", "RSVP", "IS-IS", ...; "unknown" for 0 and for unassigned values. */
const char *lsping_protocol_name(unsigned int protocol);

/* The same in lower case without punctuation ("ldp", "isis"), for JSON and YANG. */
const char *lsping_protocol_keyword(unsigned int protocol);

/* "19", "implicit-null", "explicit-null" or "router-alert". Returns buf. */
#define LSPING_LABEL_STRLEN 16
const char *lsping_label_str(uint32_t label, char *buf, size_t size);

/* The labels as above, top first, joined by "/"; empty for no labels. Returns buf. */
#define LSPING_LABEL_STACK_STRLEN (LSPING_MAX_LABELS * LSPING_LABEL_STRLEN)
const char *lsping_label_stack_str(const struct lsping_label_stack *stack, char *buf, size_t size);

#endif

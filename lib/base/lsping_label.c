// SPDX-License-Identifier: GPL-2.0-or-later
/* Label stacks: their wire form and their names. */
#include <zebra.h>

#include "printfrr.h"

#include "lib/base/lsping_label.h"

#define LABEL_SHIFT 12
#define TC_SHIFT    9
#define TC_MASK	    7

static const struct {
	const char *name;
	const char *keyword;
} protocols[LSPING_PROTO_COUNT] = {
	[LSPING_PROTO_UNKNOWN] = { "unknown", "unknown" },
	[LSPING_PROTO_STATIC] = { "static", "static" },
	[LSPING_PROTO_BGP] = { "BGP", "bgp" },
	[LSPING_PROTO_LDP] = { "LDP", "ldp" },
	[LSPING_PROTO_RSVP] = { "RSVP", "rsvp" },
	[LSPING_PROTO_OSPF] = { "OSPF", "ospf" },
	[LSPING_PROTO_ISIS] = { "IS-IS", "isis" },
	[LSPING_PROTO_OSPF3] = { "OSPFv3", "ospf3" },
};

const char *lsping_protocol_name(unsigned int protocol)
{
	return protocols[protocol < LSPING_PROTO_COUNT ? protocol : LSPING_PROTO_UNKNOWN].name;
}

const char *lsping_protocol_keyword(unsigned int protocol)
{
	return protocols[protocol < LSPING_PROTO_COUNT ? protocol : LSPING_PROTO_UNKNOWN].keyword;
}

const char *lsping_label_str(uint32_t label, char *buf, size_t size)
{
	if (label == LSPING_LABEL_IMPLICIT_NULL)
		strlcpy(buf, "implicit-null", size);
	else if (lsping_label_is_explicit_null(label))
		strlcpy(buf, "explicit-null", size);
	else if (label == LSPING_LABEL_ROUTER_ALERT)
		strlcpy(buf, "router-alert", size);
	else
		snprintfrr(buf, size, "%u", label);
	return buf;
}

const char *lsping_label_stack_str(const struct lsping_label_stack *stack, char *buf, size_t size)
{
	char label[LSPING_LABEL_STRLEN];

	strlcpy(buf, "", size);
	for (unsigned int i = 0; i < stack->count; i++) {
		if (i)
			strlcat(buf, "/", size);
		strlcat(buf, lsping_label_str(stack->entry[i].label, label, sizeof(label)), size);
	}
	return buf;
}

struct lsping_label lsping_label_unpack(uint32_t word, enum lsping_label_form form)
{
	return (struct lsping_label){
		.label = word >> LABEL_SHIFT,
		.tc = (word >> TC_SHIFT) & TC_MASK,
		.ttl = form == LSPING_LABELS_WITH_TTL ? (uint8_t)word : 0,
		.protocol = form == LSPING_LABELS_WITH_PROTOCOL ? (uint8_t)word : 0,
	};
}

uint32_t lsping_label_pack(const struct lsping_label *entry, enum lsping_label_form form,
			   bool bottom)
{
	return (entry->label & LSPING_LABEL_MAX) << LABEL_SHIFT |
	       (entry->tc & TC_MASK) << TC_SHIFT | (bottom ? LSPING_LABEL_BOTTOM : 0) |
	       (form == LSPING_LABELS_WITH_TTL ? entry->ttl : entry->protocol);
}

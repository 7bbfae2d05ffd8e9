// SPDX-License-Identifier: GPL-2.0-or-later
/* The FEC table, and FECs as values. */
#include <zebra.h>

#include "jhash.h"

#include "lib/base/lsping_cursor.h"
#include "lib/fec/lsping_fec.h"

#define HEAD_SIZE offsetof(struct lsping_fec, opaque)
/* In whole words, for hashing. */
#define SIZE(member) (HEAD_SIZE + (sizeof(((struct lsping_fec *)NULL)->member) + 3) / 4 * 4)

#define PW_TYPE_MAX 0x7fff

/* clang-format off */
static const struct lsping_fec_info table[LSPING_FEC_KINDS] = {
	[LSPING_FEC_NONE] =
		{ "none", "none", "no FEC", LSPING_PROTO_UNKNOWN, HEAD_SIZE, { 0, 0 } },
	[LSPING_FEC_LDP] =
		{ "ldp", "ldp", "LDP", LSPING_PROTO_LDP, SIZE(prefix), { 1, 2 } },
	[LSPING_FEC_BGP] =
		{ "bgp", "bgp", "BGP", LSPING_PROTO_BGP, SIZE(prefix), { 12, 13 } },
	[LSPING_FEC_GENERIC] =
		{ "generic", "generic", "generic", LSPING_PROTO_UNKNOWN, SIZE(prefix), { 14, 15 } },
	[LSPING_FEC_VPN] =
		{ "vpn", "vpn", "VPN", LSPING_PROTO_BGP, SIZE(prefix), { 6, 7 } },
	[LSPING_FEC_RSVP] =
		{ "rsvp", "rsvp", "RSVP", LSPING_PROTO_RSVP, SIZE(rsvp), { 3, 4 } },
	[LSPING_FEC_L2VPN] =
		{ "l2vpn", "l2vpn", "L2 VPN", LSPING_PROTO_BGP, SIZE(l2vpn), { 8, 0 } },
	[LSPING_FEC_PW128] =
		{ "pseudowire", "pseudowire", "pseudowire", LSPING_PROTO_LDP, SIZE(pw128),
		  { 10, 24 } },
	[LSPING_FEC_PW128_OLD] =
		{ "pseudowire", "pseudowire-old", "pseudowire", LSPING_PROTO_LDP, SIZE(pw128),
		  { 9, 0 } },
	[LSPING_FEC_PW129] =
		{ "fec129", "fec129", "FEC 129 pseudowire", LSPING_PROTO_LDP, SIZE(pw129),
		  { 11, 25 } },
	[LSPING_FEC_NIL] =
		{ "nil-fec", "nil-fec", "Nil FEC", LSPING_PROTO_UNKNOWN, SIZE(label), { 16, 0 } },
	[LSPING_FEC_ENTROPY] =
		{ "entropy", "entropy", "entropy label", LSPING_PROTO_UNKNOWN, SIZE(label),
		  { 33, 0 } },
	[LSPING_FEC_STATIC] =
		{ "static", "static", "static LSP", LSPING_PROTO_STATIC, SIZE(static_lsp),
		  { 22, 0 } },
	[LSPING_FEC_STATIC_PW] =
		{ "static", "static-pw", "static pseudowire", LSPING_PROTO_STATIC, SIZE(static_pw),
		  { 23, 0 } },
	[LSPING_FEC_RSVP_TUNNEL] =
		{ "rsvp", "rsvp-tunnel", "RSVP tunnel", LSPING_PROTO_RSVP, SIZE(rsvp), { 26, 27 } },
	[LSPING_FEC_STATIC_TUNNEL] =
		{ "static", "static-tunnel", "static tunnel", LSPING_PROTO_STATIC, SIZE(static_lsp),
		  { 28, 0 } },
	[LSPING_FEC_SR_PREFIX] =
		{ "sr", "sr", "SR", LSPING_PROTO_UNKNOWN, SIZE(prefix), { 34, 35 } },
	[LSPING_FEC_SR_ADJACENCY] =
		{ "sr", "sr-adjacency", "SR adjacency", LSPING_PROTO_UNKNOWN, SIZE(adjacency),
		  { 36, 36 } },
	[LSPING_FEC_OPAQUE] =
		{ "unknown", "unknown", "unknown FEC", LSPING_PROTO_UNKNOWN, SIZE(opaque),
		  { 0, 0 } },
};
/* clang-format on */

const struct lsping_fec_info *lsping_fec_info(unsigned int kind)
{
	return &table[kind < LSPING_FEC_KINDS ? kind : LSPING_FEC_NONE];
}

enum lsping_fec_kind lsping_fec_kind_by_id(const char *id)
{
	for (unsigned int kind = LSPING_FEC_NONE + 1; kind < LSPING_FEC_OPAQUE; kind++)
		if (strcmp(table[kind].id, id) == 0)
			return kind;
	return LSPING_FEC_NONE;
}

static bool has_prefix(unsigned int kind)
{
	return kind == LSPING_FEC_LDP || kind == LSPING_FEC_BGP || kind == LSPING_FEC_GENERIC ||
	       kind == LSPING_FEC_VPN || kind == LSPING_FEC_SR_PREFIX;
}

/* Kinds that hold no IP address have no family, so that equal FECs stay equal. */
static int family_of(unsigned int kind, int wanted)
{
	if (kind == LSPING_FEC_PW128_OLD)
		return wanted;
	return lsping_fec_info(kind)->subtype[1] ? wanted : AF_UNSPEC;
}

void lsping_fec_init(struct lsping_fec *fec, enum lsping_fec_kind kind, int family)
{
	memset(fec, 0, sizeof(*fec));
	fec->kind = kind;
	fec->family = family_of(kind, family);
}

void lsping_fec_init_nil(struct lsping_fec *fec, uint32_t label)
{
	lsping_fec_init(fec, LSPING_FEC_NIL, AF_UNSPEC);
	fec->label = label;
}

void lsping_fec_clear_host_bits(struct lsping_fec *fec)
{
	uint8_t *bytes = fec->prefix.address.bytes;
	size_t whole = fec->prefix.length / 8;

	if (whole >= lsping_address_length(fec->family))
		return;
	bytes[whole] &= 0xff00 >> (fec->prefix.length % 8);
	memset(bytes + whole + 1, 0, sizeof(fec->prefix.address) - whole - 1);
}

void lsping_fec_init_prefix(struct lsping_fec *fec, enum lsping_fec_kind kind,
			    const struct prefix *prefix)
{
	lsping_fec_init(fec, kind, prefix->family);
	if (prefix->family == AF_INET6)
		fec->prefix.address.v6 = prefix->u.prefix6;
	else
		fec->prefix.address.v4 = prefix->u.prefix4;
	fec->prefix.length = prefix->prefixlen;
	lsping_fec_clear_host_bits(fec);
}

bool lsping_fec_get_prefix(const struct lsping_fec *fec, struct prefix *prefix)
{
	if (!has_prefix(fec->kind))
		return false;
	memset(prefix, 0, sizeof(*prefix));
	prefix->family = fec->family;
	prefix->prefixlen = fec->prefix.length;
	prefix->u.prefix6 = fec->prefix.address.v6;
	return true;
}

static size_t pw129_offset(const struct lsping_fec_pw129 *pw, unsigned int which)
{
	size_t offset = 0;

	for (unsigned int i = 0; i < which; i++)
		offset += pw->id_length[i];
	return offset;
}

const uint8_t *lsping_fec_pw129_get(const struct lsping_fec *fec, enum lsping_pw129_id which)
{
	return fec->pw129.ids + pw129_offset(&fec->pw129, which);
}

bool lsping_fec_pw129_set(struct lsping_fec *fec, enum lsping_pw129_id which, uint8_t type,
			  const uint8_t *value, size_t length)
{
	struct lsping_fec_pw129 *pw = &fec->pw129;
	uint8_t ids[LSPING_PW129_ID_BYTES] = { 0 };
	struct lsping_writer out = lsping_writer(ids, sizeof(ids));

	for (unsigned int i = 0; i < LSPING_PW129_IDS; i++)
		if (i == which)
			lsping_put_bytes(&out, value, length);
		else
			lsping_put_bytes(&out, lsping_fec_pw129_get(fec, i), pw->id_length[i]);
	if (!lsping_writer_ok(&out))
		return false;
	memcpy(pw->ids, ids, sizeof(ids));
	pw->id_type[which] = type;
	pw->id_length[which] = length;
	return true;
}

size_t lsping_fec_size(const struct lsping_fec *fec)
{
	return lsping_fec_info(fec->kind)->size;
}

/* Kind and family come first and addresses are in network order, so bytes sort as promised. */
int lsping_fec_cmp(const struct lsping_fec *a, const struct lsping_fec *b)
{
	if (a->kind != b->kind)
		return a->kind - b->kind;
	return memcmp(a, b, lsping_fec_size(a));
}

bool lsping_fec_equal(const struct lsping_fec *a, const struct lsping_fec *b)
{
	return lsping_fec_cmp(a, b) == 0;
}

uint32_t lsping_fec_hash(const struct lsping_fec *fec)
{
	uint32_t words[sizeof(*fec) / sizeof(uint32_t)];
	size_t size = lsping_fec_size(fec);

	memcpy(words, fec, size);
	return jhash2(words, size / sizeof(uint32_t), 0);
}

enum lsping_protocol lsping_fec_protocol(const struct lsping_fec *fec)
{
	static const uint8_t of_igp[] = {
		[LSPING_IGP_ANY] = LSPING_PROTO_UNKNOWN,
		[LSPING_IGP_OSPF] = LSPING_PROTO_OSPF,
		[LSPING_IGP_ISIS] = LSPING_PROTO_ISIS,
		[LSPING_IGP_OSPF3] = LSPING_PROTO_OSPF3,
	};
	uint8_t igp;

	if (fec->kind == LSPING_FEC_SR_PREFIX)
		igp = fec->prefix.igp;
	else if (fec->kind == LSPING_FEC_SR_ADJACENCY)
		igp = fec->adjacency.igp;
	else
		return lsping_fec_info(fec->kind)->protocol;
	return igp < array_size(of_igp) ? of_igp[igp] : LSPING_PROTO_UNKNOWN;
}

static const char *check_family(const struct lsping_fec *fec)
{
	if (fec->kind == LSPING_FEC_PW128_OLD)
		return fec->family == AF_INET ? NULL : "the deprecated FEC 128 is for IPv4 only";
	if (lsping_fec_info(fec->kind)->subtype[1] && fec->family != AF_INET &&
	    fec->family != AF_INET6)
		return "the FEC needs an IPv4 or IPv6 address";
	return NULL;
}

static const char *check_igp(uint8_t igp, int family)
{
	if (igp > LSPING_IGP_OSPF3)
		return "the IGP is unknown";
	/* RFC 9214 4 */
	return igp == LSPING_IGP_OSPF && family == AF_INET6 ? "OSPFv2 has no IPv6 segments" : NULL;
}

static const char *check_adjacency(const struct lsping_fec *fec)
{
	uint8_t type = fec->adjacency.type;

	if (type != LSPING_ADJ_UNNUMBERED && type != LSPING_ADJ_PARALLEL &&
	    type != LSPING_ADJ_IPV4 && type != LSPING_ADJ_IPV6)
		return "the adjacency type is unknown";
	if ((type == LSPING_ADJ_IPV6) != (fec->family == AF_INET6))
		return "the adjacency type does not suit its addresses";
	return check_igp(fec->adjacency.igp, fec->family);
}

static const char *check_tunnel_flags(uint16_t flags)
{
	return flags > LSPING_TUNNEL_SECONDARY
		       ? "a tunnel's flags are 0, 1 (primary) or 2 (secondary)"
		       : NULL;
}

static const char *check_pw_type(uint16_t type)
{
	return type > PW_TYPE_MAX ? "the pseudowire type is above 32767" : NULL;
}

static const char *check_static(const struct lsping_fec_static *lsp)
{
	if (lsp->source.number > UINT16_MAX || lsp->destination.number > UINT16_MAX)
		return "a tunnel number is above 65535";
	return check_tunnel_flags(lsp->flags);
}

const char *lsping_fec_check(const struct lsping_fec *fec)
{
	const char *problem = check_family(fec);

	if (problem)
		return problem;
	if (has_prefix(fec->kind)) {
		if (fec->prefix.length > 8 * lsping_address_length(fec->family))
			return "the prefix is longer than its address";
		return check_igp(fec->prefix.igp, fec->family);
	}
	switch (fec->kind) {
	case LSPING_FEC_RSVP:
	case LSPING_FEC_RSVP_TUNNEL:
		return check_tunnel_flags(fec->rsvp.flags);
	case LSPING_FEC_L2VPN:
		return check_pw_type(fec->l2vpn.encapsulation);
	case LSPING_FEC_PW128:
	case LSPING_FEC_PW128_OLD:
		return fec->pw128.id ? check_pw_type(fec->pw128.type)
				     : "the pseudowire ID is zero";
	case LSPING_FEC_PW129:
		if (pw129_offset(&fec->pw129, LSPING_PW129_IDS) > LSPING_PW129_ID_BYTES)
			return "the AGI, SAII and TAII are too long";
		return check_pw_type(fec->pw129.type);
	case LSPING_FEC_NIL:
	case LSPING_FEC_ENTROPY:
		return fec->label > LSPING_LABEL_MAX ? "the label is above 1048575" : NULL;
	case LSPING_FEC_STATIC:
	case LSPING_FEC_STATIC_TUNNEL:
		return check_static(&fec->static_lsp);
	case LSPING_FEC_STATIC_PW:
		return NULL;
	case LSPING_FEC_SR_ADJACENCY:
		return check_adjacency(fec);
	case LSPING_FEC_OPAQUE:
		return fec->opaque.length > LSPING_OPAQUE_BYTES ? "the FEC is too long" : NULL;
	default:
		return "the kind of FEC is unknown";
	}
}

bool lsping_fec_stack_append(struct lsping_fec_stack *stack, const struct lsping_fec *fec)
{
	struct lsping_fec *slot;

	if (stack->count >= LSPING_MAX_FECS)
		return false;
	/* A table may hold no more of a FEC than its size. */
	slot = &stack->fec[stack->count++];
	memset(slot, 0, sizeof(*slot));
	memcpy(slot, fec, lsping_fec_size(fec));
	return true;
}

bool lsping_fec_stack_push(struct lsping_fec_stack *stack, const struct lsping_fec *fec)
{
	struct lsping_fec top;

	if (!lsping_fec_stack_append(stack, fec))
		return false;
	top = stack->fec[stack->count - 1];
	memmove(&stack->fec[1], &stack->fec[0], (stack->count - 1) * sizeof(top));
	stack->fec[0] = top;
	return true;
}

bool lsping_fec_stack_pop(struct lsping_fec_stack *stack)
{
	if (stack->count == 0)
		return false;
	stack->count--;
	memmove(&stack->fec[0], &stack->fec[1], stack->count * sizeof(stack->fec[0]));
	return true;
}

void lsping_fec_stack_copy(struct lsping_fec_stack *to, const struct lsping_fec_stack *from)
{
	to->count = from->count;
	memmove(to->fec, from->fec, from->count * sizeof(from->fec[0]));
}

const struct lsping_fec *lsping_fec_stack_at_depth(const struct lsping_fec_stack *stack,
						   unsigned int depth)
{
	return depth >= 1 && depth <= stack->count ? &stack->fec[stack->count - depth] : NULL;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* FECs as values, and stacks of them. What depends on the kind is asked of the registry. */
#include <zebra.h>

#include "jhash.h"

#include "lib/base/lsping_cursor.h"
#include "lib/fec/lsping_fec.h"

enum lsping_fec_kind lsping_fec_kind_by_id(const char *id)
{
	for (unsigned int kind = LSPING_FEC_NONE + 1; kind < LSPING_FEC_OPAQUE; kind++)
		if (strcmp(lsping_fec_info(kind)->id, id) == 0)
			return kind;
	return LSPING_FEC_NONE;
}

/* Kinds that hold no IP address have no family, so that equal FECs stay equal. */
static int family_of(unsigned int kind, int wanted)
{
	const struct lsping_fec_info *info = lsping_fec_info(kind);

	return info->subtype[1] || (info->traits & LSPING_TRAIT_IPV4_ONLY) ? wanted : AF_UNSPEC;
}

void lsping_fec_init(struct lsping_fec *fec, enum lsping_fec_kind kind, int family)
{
	memset(fec, 0, sizeof(*fec));
	fec->kind = kind;
	fec->family = family_of(kind, family);
}

bool lsping_fec_init_subtype(struct lsping_fec *fec, uint16_t subtype)
{
	for (unsigned int kind = LSPING_FEC_NONE + 1; subtype && kind < LSPING_FEC_OPAQUE;
	     kind++) {
		const uint16_t *subtypes = lsping_fec_info(kind)->subtype;

		if (subtype == subtypes[0] || subtype == subtypes[1]) {
			lsping_fec_init(fec, kind, subtype == subtypes[0] ? AF_INET : AF_INET6);
			return true;
		}
	}
	return false;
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
	const struct lsping_fec_info *info = lsping_fec_info(fec->kind);

	return info->protocol_of ? info->protocol_of(fec) : info->protocol;
}

const char *lsping_fec_check(const struct lsping_fec *fec)
{
	const struct lsping_fec_info *info = lsping_fec_info(fec->kind);

	if (info->subtype[1] && fec->family != AF_INET && fec->family != AF_INET6)
		return "the FEC needs an IPv4 or IPv6 address";
	return info->check ? info->check(fec) : NULL;
}

void lsping_fec_key(const struct lsping_fec *fec, struct lsping_key *key)
{
	const struct lsping_fec_info *info = lsping_fec_info(fec->kind);

	if (info->key)
		info->key(fec, key);
	else
		lsping_key_init(key, fec, info->size);
}

bool lsping_fec_matches(const struct lsping_fec *wanted, const struct lsping_fec *stored)
{
	const struct lsping_fec_info *info = lsping_fec_info(wanted->kind);

	if (wanted->family != stored->family)
		return false;
	return info->matches ? info->matches(wanted, stored) : lsping_fec_equal(wanted, stored);
}

bool lsping_fec_destination(const struct lsping_fec *fec, struct prefix *destination)
{
	const struct lsping_fec_info *info = lsping_fec_info(fec->kind);

	if (info->destination)
		*destination = info->destination(fec);
	return info->destination != NULL;
}

bool lsping_fec_endpoint(const struct lsping_fec *fec, struct ipaddr *endpoint)
{
	struct prefix destination;
	struct lsping_cursor in;

	if (lsping_fec_has(fec, LSPING_TRAIT_SERVICE | LSPING_TRAIT_SELECTOR) ||
	    !lsping_fec_destination(fec, &destination) || !is_host_route(&destination))
		return false;
	in = lsping_cursor(destination.u.val, sizeof(destination.u.val));
	lsping_get_ipaddr(&in, endpoint, destination.family);
	return true;
}

const struct lsping_static_end *lsping_fec_static_source(const struct lsping_fec *fec)
{
	const struct lsping_fec_info *info = lsping_fec_info(fec->kind);

	return info->static_source ? info->static_source(fec) : NULL;
}

bool lsping_fec_to_tunnel(struct lsping_fec *fec, uint16_t flags)
{
	const struct lsping_fec_info *info = lsping_fec_info(fec->kind);

	if (info->to_tunnel)
		info->to_tunnel(fec, flags);
	return info->to_tunnel != NULL;
}

uint16_t lsping_fec_tunnel_flags(const struct lsping_fec *fec)
{
	const struct lsping_fec_info *info = lsping_fec_info(fec->kind);

	return info->tunnel_flags ? info->tunnel_flags(fec) : 0;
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

unsigned int lsping_fec_stack_base_depth(const struct lsping_fec_stack *fecs)
{
	for (unsigned int depth = 1; depth <= fecs->count; depth++)
		if (!lsping_fec_has(&fecs->fec[fecs->count - depth], LSPING_TRAIT_PLACEHOLDER))
			return depth;
	return 0;
}

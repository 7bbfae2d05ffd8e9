// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which FECs stand for one another, and the index keys that bring them together.
 *
 * A key leaves out every field that a request may leave open, so one lookup finds all the
 * candidates and lsping_fec_matches() picks among them.
 */
#include <zebra.h>

#include "lib/db/lsping_db_private.h"

/* Every FEC that has a prefix is filed under this kind. */
#define PREFIX_KIND LSPING_FEC_GENERIC

struct prefix_key {
	uint8_t kind;
	uint8_t family;
	uint8_t length;
	uint8_t address[];
};

static size_t address_size(int family)
{
	return family == AF_INET ? sizeof(struct in_addr) : sizeof(struct in6_addr);
}

bool lsping_fec_is_plain_prefix(const struct lsping_fec *fec)
{
	return fec->kind == LSPING_FEC_LDP || fec->kind == LSPING_FEC_BGP ||
	       fec->kind == LSPING_FEC_GENERIC || fec->kind == LSPING_FEC_SR_PREFIX;
}

static void prefix_fec_key(const struct lsping_fec *fec, struct lsping_key *key)
{
	const uint8_t head[] = { PREFIX_KIND, fec->family, fec->prefix.length };

	lsping_key_init(key, head, sizeof(head));
	lsping_key_append(key, &fec->prefix.address, address_size(fec->family));
}

void lsping_prefix_key(const struct prefix *prefix, struct lsping_key *key)
{
	struct lsping_fec fec;

	lsping_fec_init_prefix(&fec, PREFIX_KIND, prefix);
	prefix_fec_key(&fec, key);
}

void lsping_fec_from_prefix_key(struct lsping_fec *fec, enum lsping_fec_kind kind,
				const uint8_t *key)
{
	const struct prefix_key *prefix = (const struct prefix_key *)key;

	lsping_fec_init(fec, kind, prefix->family);
	fec->prefix.length = prefix->length;
	memcpy(&fec->prefix.address, prefix->address, address_size(prefix->family));
}

static void start_key(struct lsping_key *key, uint8_t kind, const void *field, size_t size)
{
	lsping_key_init(key, &kind, sizeof(kind));
	lsping_key_append(key, field, size);
}

void lsping_fec_key(const struct lsping_fec *fec, struct lsping_key *key)
{
	size_t size = address_size(fec->family);

	if (lsping_fec_is_plain_prefix(fec) || fec->kind == LSPING_FEC_VPN) {
		prefix_fec_key(fec, key);
		return;
	}
	switch (fec->kind) {
	case LSPING_FEC_RSVP:
	case LSPING_FEC_RSVP_TUNNEL:
		start_key(key, LSPING_FEC_RSVP, &fec->rsvp.tunnel_id, sizeof(fec->rsvp.tunnel_id));
		lsping_key_append(key, &fec->rsvp.endpoint, size);
		lsping_key_append(key, &fec->rsvp.sender, size);
		break;
	case LSPING_FEC_STATIC:
	case LSPING_FEC_STATIC_TUNNEL:
		start_key(key, LSPING_FEC_STATIC, &fec->static_lsp.source,
			  sizeof(fec->static_lsp.source));
		lsping_key_append(key, &fec->static_lsp.destination,
				  sizeof(fec->static_lsp.destination));
		break;
	case LSPING_FEC_PW128:
	case LSPING_FEC_PW128_OLD:
		start_key(key, LSPING_FEC_PW128, &fec->pw128.id, sizeof(fec->pw128.id));
		break;
	case LSPING_FEC_SR_ADJACENCY:
		start_key(key, fec->kind, &fec->adjacency.local, size);
		lsping_key_append(key, &fec->adjacency.remote, size);
		break;
	default:
		lsping_key_init(key, fec, lsping_fec_size(fec));
	}
}

/* RFC 8287 section 7.4: a protocol that we do not know counts as "any". */
static bool is_any_igp(uint8_t igp)
{
	return igp == LSPING_IGP_ANY || igp > LSPING_IGP_OSPF3;
}

static bool same_ip(const union lsping_ip *a, const union lsping_ip *b)
{
	return !memcmp(a->bytes, b->bytes, sizeof(a->bytes));
}

bool lsping_fec_matches(const struct lsping_fec *wanted, const struct lsping_fec *stored)
{
	if (wanted->family != stored->family)
		return false;

	switch (wanted->kind) {
	case LSPING_FEC_GENERIC:
		return lsping_fec_is_plain_prefix(stored);
	case LSPING_FEC_SR_PREFIX:
		return stored->kind == LSPING_FEC_SR_PREFIX &&
		       (is_any_igp(wanted->prefix.igp) || is_any_igp(stored->prefix.igp) ||
			wanted->prefix.igp == stored->prefix.igp);
	case LSPING_FEC_SR_ADJACENCY:
		/* Without a protocol, the node identifiers are zero (RFC 8287 section 5.3). */
		if (is_any_igp(wanted->adjacency.igp))
			return wanted->adjacency.type == stored->adjacency.type;
		break;
	/* RFC 7110 section 4.3.1. Every LSP that is declared to us counts as a primary. */
	case LSPING_FEC_RSVP_TUNNEL:
		return !(wanted->rsvp.flags & LSPING_TUNNEL_SECONDARY) &&
		       same_ip(&wanted->rsvp.extended_id, &stored->rsvp.extended_id);
	case LSPING_FEC_STATIC_TUNNEL:
		return !(wanted->static_lsp.flags & LSPING_TUNNEL_SECONDARY);
	case LSPING_FEC_PW128_OLD:
		return wanted->pw128.type == stored->pw128.type &&
		       same_ip(&wanted->pw128.remote, &stored->pw128.remote);
	default:
		break;
	}
	return lsping_fec_equal(wanted, stored);
}

bool lsping_fec_endpoint(const struct lsping_fec *fec, struct ipaddr *endpoint)
{
	if (fec->kind == LSPING_FEC_RSVP) {
		*endpoint = lsping_ip_to_ipaddr(&fec->rsvp.endpoint, fec->family);
	} else if (fec->kind == LSPING_FEC_STATIC) {
		*endpoint = (struct ipaddr){ .ipa_type = IPADDR_V4 };
		endpoint->ipaddr_v4 = fec->static_lsp.destination.node_id;
	} else if (lsping_fec_is_plain_prefix(fec) &&
		   fec->prefix.length == CHAR_BIT * address_size(fec->family)) {
		*endpoint = lsping_ip_to_ipaddr(&fec->prefix.address, fec->family);
	} else {
		return false;
	}
	return true;
}

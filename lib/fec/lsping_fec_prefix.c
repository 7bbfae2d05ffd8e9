// SPDX-License-Identifier: GPL-2.0-or-later
/* LDP, BGP and generic prefixes: RFC 8029 3.2.1, 3.2.2 and 3.2.13 to 3.2.16. */
#include <zebra.h>

#include "lib/fec/lsping_family.h"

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
	if (!lsping_fec_has(fec, LSPING_TRAIT_PREFIX))
		return false;
	memset(prefix, 0, sizeof(*prefix));
	prefix->family = fec->family;
	prefix->prefixlen = fec->prefix.length;
	prefix->u.prefix6 = fec->prefix.address.v6;
	return true;
}

/* A sender only SHOULD clear the host bits. */
enum lsping_fec_validity lsping_prefix_fec_get(struct lsping_cursor *in, struct lsping_fec *fec)
{
	lsping_get_ip(in, fec, &fec->prefix.address);
	fec->prefix.length = lsping_get8(in);
	if (fec->prefix.length > 8 * lsping_address_length(fec->family))
		return LSPING_FEC_BAD_PREFIX;
	lsping_fec_clear_host_bits(fec);
	return LSPING_FEC_VALID;
}

void lsping_prefix_fec_put(struct lsping_writer *out, const struct lsping_fec *fec)
{
	lsping_put_ip(out, fec, &fec->prefix.address);
	lsping_put8(out, fec->prefix.length);
}

const char *lsping_prefix_fec_check(const struct lsping_fec *fec)
{
	if (fec->prefix.length > 8 * lsping_address_length(fec->family))
		return "the prefix is longer than its address";
	return NULL;
}

static void write_prefix(const struct lsping_fec *fec, const void *field, char *word)
{
	lsping_ip_field.write(fec, field, word);
	snprintfrr(word + strlen(word), LSPING_WORD_SIZE - strlen(word), "/%u",
		   fec->prefix.length);
}

static bool read_prefix(struct lsping_fec *fec, void *field, const char *word)
{
	struct prefix prefix;

	if (!lsping_parse_prefix(word, &prefix, NULL))
		return false;
	lsping_fec_init_prefix(fec, fec->kind, &prefix);
	return true;
}

const struct lsping_field_type lsping_prefix_field = { "an IPv4 or IPv6 prefix", write_prefix,
						       read_prefix };

/* The FECs of one prefix share a key, whatever their kind, since a generic FEC matches several. */
struct prefix_key {
	uint8_t kind;
	uint8_t family;
	uint8_t length;
	uint8_t address[];
};

void lsping_prefix_fec_key(const struct lsping_fec *fec, struct lsping_key *key)
{
	const uint8_t head[] = { LSPING_FEC_GENERIC, fec->family, fec->prefix.length };

	lsping_key_init(key, head, sizeof(head));
	lsping_key_append(key, &fec->prefix.address, lsping_address_length(fec->family));
}

void lsping_prefix_key(const struct prefix *prefix, struct lsping_key *key)
{
	struct lsping_fec fec;

	lsping_fec_init_prefix(&fec, LSPING_FEC_GENERIC, prefix);
	lsping_prefix_fec_key(&fec, key);
}

void lsping_fec_from_prefix_key(struct lsping_fec *fec, enum lsping_fec_kind kind,
				const uint8_t *key)
{
	const struct prefix_key *prefix = (const struct prefix_key *)key;

	lsping_fec_init(fec, kind, prefix->family);
	fec->prefix.length = prefix->length;
	memcpy(&fec->prefix.address, prefix->address, lsping_address_length(prefix->family));
}

struct prefix lsping_prefix_fec_destination(const struct lsping_fec *fec)
{
	struct prefix prefix = lsping_ip_prefix(&fec->prefix.address, fec->family);

	prefix.prefixlen = fec->prefix.length;
	return prefix;
}

static bool generic_matches(const struct lsping_fec *wanted, const struct lsping_fec *stored)
{
	return lsping_fec_is_plain_prefix(stored);
}

/* clang-format off */
#define PLAIN_PREFIX \
	.traits = LSPING_TRAIT_PREFIX, \
	.size = LSPING_FEC_SIZE(prefix), \
	.fields = { PREFIX_FIELD }, \
	.get = lsping_prefix_fec_get, \
	.put = lsping_prefix_fec_put, \
	.check = lsping_prefix_fec_check, \
	.key = lsping_prefix_fec_key, \
	.destination = lsping_prefix_fec_destination

const struct lsping_fec_info lsping_fec_ldp = {
	.id = "ldp",
	.keyword = "ldp",
	.name = "LDP",
	.subtype = { 1, 2 },
	.protocol = LSPING_PROTO_LDP,
	.signallers = LSPING_SIGNALLER_BIT(LSPING_SIGNALLER_LDP),
	PLAIN_PREFIX,
};

const struct lsping_fec_info lsping_fec_bgp = {
	.id = "bgp",
	.keyword = "bgp",
	.name = "BGP",
	.subtype = { 12, 13 },
	.protocol = LSPING_PROTO_BGP,
	.signallers = LSPING_SIGNALLER_BIT(LSPING_SIGNALLER_BGP),
	PLAIN_PREFIX,
};

const struct lsping_fec_info lsping_fec_generic = {
	.id = "generic",
	.keyword = "generic",
	.name = "generic",
	.subtype = { 14, 15 },
	.signallers = LSPING_SIGNALLERS_TRANSPORT,
	.matches = generic_matches,
	PLAIN_PREFIX,
};

const struct lsping_target_kind lsping_target_ldp = {
	.words = { "ldp", "PREFIX" },
	.leaves = { "prefix" },
	.fec = LSPING_FEC_LDP,
	.lookup = LSPING_BY_PREFIX,
	.signallers = LSPING_SIGNALLER_BIT(LSPING_SIGNALLER_LDP),
	.group = "ldp",
};

const struct lsping_target_kind lsping_target_bgp = {
	.words = { "bgp", "PREFIX" },
	.leaves = { "prefix" },
	.fec = LSPING_FEC_BGP,
	.lookup = LSPING_BY_PREFIX,
	.signallers = LSPING_SIGNALLERS_TRANSPORT,
	.group = "bgp",
};

const struct lsping_target_kind lsping_target_generic = {
	.words = { "generic", "PREFIX" },
	.leaves = { "prefix" },
	.fec = LSPING_FEC_GENERIC,
	.lookup = LSPING_BY_PREFIX,
	.signallers = LSPING_SIGNALLERS_TRANSPORT,
};

const struct lsping_target_kind lsping_target_ipv4 = {
	.words = { "ipv4", "PREFIX" },
	.leaves = { "prefix" },
	.family = AF_INET,
	.fec = LSPING_FEC_GENERIC,
	.lookup = LSPING_BY_ROUTE,
	.signallers = LSPING_SIGNALLERS_TRANSPORT,
};

const struct lsping_target_kind lsping_target_ipv6 = {
	.words = { "ipv6", "PREFIX" },
	.leaves = { "prefix" },
	.family = AF_INET6,
	.fec = LSPING_FEC_GENERIC,
	.lookup = LSPING_BY_ROUTE,
	.signallers = LSPING_SIGNALLERS_TRANSPORT,
};
/* clang-format on */

// SPDX-License-Identifier: GPL-2.0-or-later
/* Segment routing prefix and adjacency SIDs: RFC 8287 5, RFC 8690 and RFC 9214. */
#include <zebra.h>

#include "lib/fec/lsping_family.h"

#define ROUTER_ID_LEN 4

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

static const char *check_sr_prefix(const struct lsping_fec *fec)
{
	const char *problem = lsping_prefix_fec_check(fec);

	return problem ? problem : check_igp(fec->prefix.igp, fec->family);
}

/* An unknown IGP means any (RFC 8287 7.4), and so may OSPFv2 for IPv6 (RFC 9214 4). */
static uint8_t get_igp(struct lsping_cursor *in, int family)
{
	uint8_t igp = lsping_get8(in);

	if (igp > LSPING_IGP_OSPF3 || (igp == LSPING_IGP_OSPF && family == AF_INET6))
		return LSPING_IGP_ANY;
	return igp;
}

/* RFC 8287 5.1, 5.2. RFC 8690 counts the reserved bytes in; routers before it may not. */
static enum lsping_fec_validity get_sr_prefix(struct lsping_cursor *in, struct lsping_fec *fec)
{
	enum lsping_fec_validity validity = lsping_prefix_fec_get(in, fec);

	fec->prefix.igp = get_igp(in, fec->family);
	return validity;
}

static void put_sr_prefix(struct lsping_writer *out, const struct lsping_fec *fec)
{
	lsping_prefix_fec_put(out, fec);
	lsping_put8(out, fec->prefix.igp);
	lsping_put_zeros(out, 2);
}

static size_t node_id_length(uint8_t igp)
{
	return igp == LSPING_IGP_ISIS ? LSPING_NODE_ID_LEN : ROUTER_ID_LEN;
}

/* RFC 8287 5.3, with the lengths of RFC 8690 4.3. */
static enum lsping_fec_validity get_adjacency(struct lsping_cursor *in, struct lsping_fec *fec)
{
	struct lsping_fec_adjacency *adjacency = &fec->adjacency;

	adjacency->type = lsping_get8(in);
	fec->family = adjacency->type == LSPING_ADJ_IPV6 ? AF_INET6 : AF_INET;
	adjacency->igp = get_igp(in, fec->family);
	if (check_adjacency(fec)) {
		lsping_take(in, in->left);
		return LSPING_FEC_UNSUPPORTED;
	}
	lsping_take(in, 2);
	lsping_get_ip(in, fec, &adjacency->local);
	lsping_get_ip(in, fec, &adjacency->remote);
	lsping_get_bytes(in, adjacency->advertising, node_id_length(adjacency->igp));
	lsping_get_bytes(in, adjacency->receiving, node_id_length(adjacency->igp));
	return LSPING_FEC_VALID;
}

static void put_adjacency(struct lsping_writer *out, const struct lsping_fec *fec)
{
	const struct lsping_fec_adjacency *adjacency = &fec->adjacency;

	lsping_put8(out, adjacency->type);
	lsping_put8(out, adjacency->igp);
	lsping_put_zeros(out, 2);
	lsping_put_ip(out, fec, &adjacency->local);
	lsping_put_ip(out, fec, &adjacency->remote);
	lsping_put_bytes(out, adjacency->advertising, node_id_length(adjacency->igp));
	lsping_put_bytes(out, adjacency->receiving, node_id_length(adjacency->igp));
}

static void write_node(const struct lsping_fec *fec, const void *field, char *word)
{
	const uint8_t *id = field;

	if (fec->adjacency.igp != LSPING_IGP_ISIS)
		lsping_ipv4_field.write(fec, field, word);
	else
		snprintfrr(word, LSPING_WORD_SIZE, "%02x%02x.%02x%02x.%02x%02x", id[0], id[1],
			   id[2], id[3], id[4], id[5]);
}

/* Fields are read in the order of their list, so the IGP is known by now. */
static bool read_node(struct lsping_fec *fec, void *field, const char *word)
{
	char hex[2 * LSPING_NODE_ID_LEN + 1];

	if (fec->adjacency.igp != LSPING_IGP_ISIS)
		return lsping_ipv4_field.read(fec, field, word);
	if (strlen(word) != strlen("0000.0000.0000") || word[4] != '.' || word[9] != '.')
		return false;
	snprintfrr(hex, sizeof(hex), "%.4s%.4s%.4s", word, word + 5, word + 10);
	return lsping_parse_hex(hex, field, LSPING_NODE_ID_LEN) == LSPING_NODE_ID_LEN;
}

#define CHOICES 8

static const char *const igp_names[CHOICES] = {
	[LSPING_IGP_ANY] = "any",
	[LSPING_IGP_OSPF] = "ospf",
	[LSPING_IGP_ISIS] = "isis",
	[LSPING_IGP_OSPF3] = "ospf3",
};

static const char *const adjacency_names[CHOICES] = {
	[LSPING_ADJ_UNNUMBERED] = "unnumbered",
	[LSPING_ADJ_PARALLEL] = "parallel",
	[LSPING_ADJ_IPV4] = "ipv4",
	[LSPING_ADJ_IPV6] = "ipv6",
};

static void write_choice(const char *const *names, const uint8_t *field, char *word)
{
	strlcpy(word, *field < CHOICES && names[*field] ? names[*field] : "unknown",
		LSPING_WORD_SIZE);
}

static bool read_choice(const char *const *names, uint8_t *field, const char *word)
{
	for (*field = 0; *field < CHOICES; (*field)++)
		if (names[*field] && strcmp(names[*field], word) == 0)
			return true;
	return false;
}

static void write_igp(const struct lsping_fec *fec, const void *field, char *word)
{
	write_choice(igp_names, field, word);
}

static bool read_igp(struct lsping_fec *fec, void *field, const char *word)
{
	return read_choice(igp_names, field, word);
}

static void write_adjacency(const struct lsping_fec *fec, const void *field, char *word)
{
	write_choice(adjacency_names, field, word);
}

static bool read_adjacency(struct lsping_fec *fec, void *field, const char *word)
{
	return read_choice(adjacency_names, field, word);
}

static const struct lsping_field_type node_field = { "a system ID for IS-IS, or else a router ID",
						     write_node, read_node };
static const struct lsping_field_type igp_field = { "ospf, isis, ospf3 or any", write_igp,
						    read_igp };
static const struct lsping_field_type adjacency_field = { "ipv4, ipv6, parallel or unnumbered",
							  write_adjacency, read_adjacency };

static enum lsping_protocol igp_protocol(const struct lsping_fec *fec)
{
	static const uint8_t protocols[] = {
		[LSPING_IGP_ANY] = LSPING_PROTO_UNKNOWN,
		[LSPING_IGP_OSPF] = LSPING_PROTO_OSPF,
		[LSPING_IGP_ISIS] = LSPING_PROTO_ISIS,
		[LSPING_IGP_OSPF3] = LSPING_PROTO_OSPF3,
	};
	const uint8_t igp =
		fec->kind == LSPING_FEC_SR_PREFIX ? fec->prefix.igp : fec->adjacency.igp;

	return igp < array_size(protocols) ? protocols[igp] : LSPING_PROTO_UNKNOWN;
}

/* RFC 8287 section 7.4: a protocol that we do not know counts as "any". */
static bool is_any_igp(uint8_t igp)
{
	return igp == LSPING_IGP_ANY || igp > LSPING_IGP_OSPF3;
}

static bool sr_prefix_matches(const struct lsping_fec *wanted, const struct lsping_fec *stored)
{
	return stored->kind == LSPING_FEC_SR_PREFIX &&
	       (is_any_igp(wanted->prefix.igp) || is_any_igp(stored->prefix.igp) ||
		wanted->prefix.igp == stored->prefix.igp);
}

static void adjacency_key(const struct lsping_fec *fec, struct lsping_key *key)
{
	const size_t size = lsping_address_length(fec->family);

	lsping_fec_key_init(key, fec->kind, &fec->adjacency.local, size);
	lsping_key_append(key, &fec->adjacency.remote, size);
}

static bool adjacency_matches(const struct lsping_fec *wanted, const struct lsping_fec *stored)
{
	/* Without a protocol, the node identifiers are zero (RFC 8287 section 5.3). */
	if (is_any_igp(wanted->adjacency.igp))
		return wanted->adjacency.type == stored->adjacency.type;
	return lsping_fec_equal(wanted, stored);
}

/* clang-format off */
const struct lsping_fec_info lsping_fec_sr_prefix = {
	.id = "sr",
	.keyword = "sr",
	.name = "SR",
	.subtype = { 34, 35 },
	.signallers = LSPING_SIGNALLERS_IGP,
	.traits = LSPING_TRAIT_PREFIX | LSPING_TRAIT_SEGMENT,
	.size = LSPING_FEC_SIZE(prefix),
	.fields = {
		PREFIX_FIELD,
		OPTIONAL_FIELD("igp", igp_field, prefix.igp),
	},
	.get = get_sr_prefix,
	.put = put_sr_prefix,
	.check = check_sr_prefix,
	.key = lsping_prefix_fec_key,
	.matches = sr_prefix_matches,
	.destination = lsping_prefix_fec_destination,
	.protocol_of = igp_protocol,
};

const struct lsping_fec_info lsping_fec_sr_adjacency = {
	.id = "sr-adjacency",
	.keyword = "sr",
	.name = "SR adjacency",
	.subtype = { 36, 36 },
	.signallers = LSPING_SIGNALLERS_IGP,
	.traits = LSPING_TRAIT_SEGMENT,
	.size = LSPING_FEC_SIZE(adjacency),
	.fields = {
		REQUIRED_FIELD("remote address", lsping_ip_field, adjacency.remote),
		REQUIRED_FIELD("local", lsping_ip_field, adjacency.local),
		REQUIRED_FIELD("type", adjacency_field, adjacency.type),
		OPTIONAL_FIELD("igp", igp_field, adjacency.igp),
		OPTIONAL_FIELD("advertising", node_field, adjacency.advertising),
		OPTIONAL_FIELD("receiving", node_field, adjacency.receiving),
	},
	.get = get_adjacency,
	.put = put_adjacency,
	.check = check_adjacency,
	.key = adjacency_key,
	.matches = adjacency_matches,
	.protocol_of = igp_protocol,
};

const struct lsping_target_kind lsping_target_sr = {
	.words = { "sr", "PREFIX" },
	.leaves = { "prefix" },
	.fec = LSPING_FEC_SR_PREFIX,
	.lookup = LSPING_BY_PREFIX,
	.signallers = LSPING_SIGNALLERS_IGP,
	.group = "sr",
};

const struct lsping_target_kind lsping_target_sr_adjacency = {
	.words = { "sr", "adjacency", "ADDRESS" },
	.id = "sr-adjacency",
	.leaves = { "neighbor" },
	.fec = LSPING_FEC_SR_ADJACENCY,
	.lookup = LSPING_BY_NEIGHBOUR,
	.signallers = LSPING_SIGNALLERS_IGP,
};

const struct lsping_target_kind lsping_target_sr_policy = {
	.words = { "sr-policy", "color", "ID", "endpoint", "ADDRESS" },
	.leaves = { "color", "endpoint" },
	.fec = LSPING_FEC_SR_PREFIX,
	.lookup = LSPING_BY_POLICY,
	.signallers = LSPING_SIGNALLERS_IGP,
	.group = "sr",
};
/* clang-format on */

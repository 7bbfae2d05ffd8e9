// SPDX-License-Identifier: GPL-2.0-or-later
/* FECs as text, written and read from one table of fields. */
#include <zebra.h>

#include "printfrr.h"

#include "lib/fec/lsping_fec.h"
#include "lib/base/lsping_parse.h"

#define TOKEN_SIZE (2 * LSPING_OPAQUE_BYTES + 1)
#define MAX_FIELDS 8
#define SPACES	   " \t\r\n"

/* What a field holds, and how that is written and read. */
struct syntax {
	const char *expected;
	void (*write)(const struct lsping_fec *fec, const void *field, char *word);
	bool (*read)(struct lsping_fec *fec, void *field, const char *word);
};

struct field {
	const char *name; /* the first field goes without */
	const struct syntax *syntax;
	uint8_t offset;
	uint8_t size;
	bool optional;
};

static void write_u16(const struct lsping_fec *fec, const void *field, char *word)
{
	snprintfrr(word, TOKEN_SIZE, "%u", *(const uint16_t *)field);
}

static bool read_u16(struct lsping_fec *fec, void *field, const char *word)
{
	uint32_t number;

	if (!lsping_parse_number(word, UINT16_MAX, &number, NULL))
		return false;
	*(uint16_t *)field = number;
	return true;
}

static void write_u32(const struct lsping_fec *fec, const void *field, char *word)
{
	snprintfrr(word, TOKEN_SIZE, "%u", *(const uint32_t *)field);
}

static bool read_u32(struct lsping_fec *fec, void *field, const char *word)
{
	return lsping_parse_number(word, UINT32_MAX, field, NULL);
}

static void write_ip(const struct lsping_fec *fec, const void *field, char *word)
{
	inet_ntop(fec->family == AF_INET6 ? AF_INET6 : AF_INET, field, word, TOKEN_SIZE);
}

/* The first address sets the family, and the others must follow it. */
static bool read_ip(struct lsping_fec *fec, void *field, const char *word)
{
	if (fec->family == AF_UNSPEC)
		fec->family = strchr(word, ':') ? AF_INET6 : AF_INET;
	return inet_pton(fec->family, word, field) == 1;
}

static void write_ipv4(const struct lsping_fec *fec, const void *field, char *word)
{
	inet_ntop(AF_INET, field, word, TOKEN_SIZE);
}

static bool read_ipv4(struct lsping_fec *fec, void *field, const char *word)
{
	return inet_pton(AF_INET, word, field) == 1;
}

static void write_prefix(const struct lsping_fec *fec, const void *field, char *word)
{
	write_ip(fec, field, word);
	snprintfrr(word + strlen(word), TOKEN_SIZE - strlen(word), "/%u", fec->prefix.length);
}

static bool read_prefix(struct lsping_fec *fec, void *field, const char *word)
{
	char address[TOKEN_SIZE], *slash;
	uint32_t length;

	strlcpy(address, word, sizeof(address));
	slash = strchr(address, '/');
	if (slash)
		*slash = '\0';
	if (!read_ip(fec, field, address))
		return false;
	length = fec->family == AF_INET6 ? IPV6_MAX_BITLEN : IPV4_MAX_BITLEN;
	if (slash && !lsping_parse_number(slash + 1, length, &length, NULL))
		return false;
	fec->prefix.length = length;
	lsping_fec_clear_host_bits(fec);
	return true;
}

static void write_rd(const struct lsping_fec *fec, const void *field, char *word)
{
	lsping_rd_str(field, word, TOKEN_SIZE);
}

static bool read_rd(struct lsping_fec *fec, void *field, const char *word)
{
	return lsping_rd_parse(field, word);
}

static void write_service(const struct lsping_fec *fec, const void *field, char *word)
{
	lsping_hex_str(field, sizeof(fec->static_pw.service_id), word, TOKEN_SIZE);
}

static bool read_service(struct lsping_fec *fec, void *field, const char *word)
{
	const int size = sizeof(fec->static_pw.service_id);

	return lsping_parse_hex(word, field, size) == size;
}

static void write_opaque(const struct lsping_fec *fec, const void *field, char *word)
{
	lsping_hex_str(field, MIN(fec->opaque.length, LSPING_OPAQUE_BYTES), word, TOKEN_SIZE);
}

/* The field is the identifier's entry in id_type. */
static void write_pw129_id(const struct lsping_fec *fec, const void *field, char *word)
{
	size_t id = (const uint8_t *)field - fec->pw129.id_type;
	char hex[TOKEN_SIZE];

	lsping_hex_str(lsping_fec_pw129_get(fec, id), fec->pw129.id_length[id], hex, sizeof(hex));
	snprintfrr(word, TOKEN_SIZE, "%u:%s", fec->pw129.id_type[id], hex);
}

static bool read_pw129_id(struct lsping_fec *fec, void *field, const char *word)
{
	uint8_t value[LSPING_PW129_ID_BYTES];
	char copy[TOKEN_SIZE], *colon;
	uint32_t type;
	int length;

	strlcpy(copy, word, sizeof(copy));
	colon = strchr(copy, ':');
	if (!colon)
		return false;
	*colon = '\0';
	length = lsping_parse_hex(colon + 1, value, sizeof(value));
	return length >= 0 && lsping_parse_number(copy, UINT8_MAX, &type, NULL) &&
	       lsping_fec_pw129_set(fec, (uint8_t *)field - fec->pw129.id_type, type, value,
				    length);
}

static void write_node(const struct lsping_fec *fec, const void *field, char *word)
{
	const uint8_t *id = field;

	if (fec->adjacency.igp != LSPING_IGP_ISIS)
		write_ipv4(fec, field, word);
	else
		snprintfrr(word, TOKEN_SIZE, "%02x%02x.%02x%02x.%02x%02x", id[0], id[1], id[2],
			   id[3], id[4], id[5]);
}

/* Fields are read in the table's order, so the IGP is known by now. */
static bool read_node(struct lsping_fec *fec, void *field, const char *word)
{
	char hex[2 * LSPING_NODE_ID_LEN + 1];

	if (fec->adjacency.igp != LSPING_IGP_ISIS)
		return read_ipv4(fec, field, word);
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
	strlcpy(word, *field < CHOICES && names[*field] ? names[*field] : "unknown", TOKEN_SIZE);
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

#define SYNTAX(name, expected) \
	static const struct syntax name##_syntax = { expected, write_##name, read_##name }

SYNTAX(u16, "a number from 0 to 65535");
SYNTAX(u32, "a number from 0 to 4294967295");
SYNTAX(ip, "an IP address, of one family throughout");
SYNTAX(ipv4, "an IPv4 address");
SYNTAX(prefix, "an IPv4 or IPv6 prefix");
SYNTAX(rd, "a route distinguisher");
SYNTAX(service, "sixteen hex digits");
SYNTAX(pw129_id, "TYPE:HEX, with at most 36 bytes in agi, saii and taii together");
SYNTAX(node, "a system ID for IS-IS, or else a router ID");
SYNTAX(igp, "ospf, isis, ospf3 or any");
SYNTAX(adjacency, "ipv4, ipv6, parallel or unnumbered");
static const struct syntax opaque_syntax = { NULL, write_opaque, NULL };

#define FIELD(name, syntax, member, optional)                                 \
	{                                                                     \
		name, &syntax##_syntax, offsetof(struct lsping_fec, member),  \
			sizeof(((struct lsping_fec *)NULL)->member), optional \
	}
#define NEED(name, syntax, member) FIELD(name, syntax, member, false)
#define MAY(name, syntax, member)  FIELD(name, syntax, member, true)

#define PREFIX_FIELD NEED("prefix", prefix, prefix.address)

#define RSVP_FIELDS                                                                  \
	NEED("endpoint", ip, rsvp.endpoint), NEED("tunnel-id", u16, rsvp.tunnel_id), \
		MAY("extended-tunnel-id", ip, rsvp.extended_id), NEED("sender", ip, rsvp.sender)

#define STATIC_FIELDS                                                    \
	NEED("destination", ipv4, static_lsp.destination.node_id),       \
		NEED("tunnel", u32, static_lsp.destination.number),      \
		MAY("global-id", u32, static_lsp.destination.global_id), \
		NEED("source", ipv4, static_lsp.source.node_id),         \
		NEED("source-tunnel", u32, static_lsp.source.number),    \
		MAY("source-global-id", u32, static_lsp.source.global_id)

/* Each list ends with an empty field. */
static const struct field kinds[LSPING_FEC_KINDS][MAX_FIELDS] = {
	[LSPING_FEC_LDP] = { PREFIX_FIELD },
	[LSPING_FEC_BGP] = { PREFIX_FIELD },
	[LSPING_FEC_GENERIC] = { PREFIX_FIELD },
	[LSPING_FEC_VPN] = { PREFIX_FIELD, NEED("rd", rd, prefix.rd) },
	[LSPING_FEC_SR_PREFIX] = { PREFIX_FIELD, MAY("igp", igp, prefix.igp) },
	[LSPING_FEC_RSVP] = { RSVP_FIELDS, NEED("lsp-id", u16, rsvp.lsp_id) },
	[LSPING_FEC_RSVP_TUNNEL] = { RSVP_FIELDS, MAY("flags", u16, rsvp.flags) },
	[LSPING_FEC_STATIC] = { STATIC_FIELDS, NEED("lsp-id", u16, static_lsp.lsp_number) },
	[LSPING_FEC_STATIC_TUNNEL] = { STATIC_FIELDS, MAY("flags", u16, static_lsp.flags) },
	[LSPING_FEC_NIL] = { NEED("label", u32, label) },
	[LSPING_FEC_ENTROPY] = { NEED("label", u32, label) },
	[LSPING_FEC_L2VPN] = {
		NEED("rd", rd, l2vpn.rd),
		NEED("sender-ve", u16, l2vpn.sender_ve),
		NEED("receiver-ve", u16, l2vpn.receiver_ve),
		NEED("encapsulation", u16, l2vpn.encapsulation),
	},
	[LSPING_FEC_PW128] = {
		NEED("remote address", ip, pw128.remote),
		NEED("pw-id", u32, pw128.id),
		NEED("sender", ip, pw128.sender),
		NEED("pw-type", u16, pw128.type),
	},
	[LSPING_FEC_PW128_OLD] = {
		NEED("remote address", ip, pw128.remote),
		NEED("pw-id", u32, pw128.id),
		NEED("pw-type", u16, pw128.type),
	},
	[LSPING_FEC_PW129] = {
		NEED("remote address", ip, pw129.remote),
		NEED("sender", ip, pw129.sender),
		NEED("pw-type", u16, pw129.type),
		NEED("agi", pw129_id, pw129.id_type[LSPING_PW129_AGI]),
		NEED("saii", pw129_id, pw129.id_type[LSPING_PW129_SAII]),
		NEED("taii", pw129_id, pw129.id_type[LSPING_PW129_TAII]),
	},
	[LSPING_FEC_STATIC_PW] = {
		NEED("destination", ipv4, static_pw.destination.node_id),
		NEED("ac-id", u32, static_pw.destination.number),
		MAY("global-id", u32, static_pw.destination.global_id),
		NEED("source", ipv4, static_pw.source.node_id),
		NEED("source-ac-id", u32, static_pw.source.number),
		MAY("source-global-id", u32, static_pw.source.global_id),
		NEED("service-id", service, static_pw.service_id),
	},
	[LSPING_FEC_SR_ADJACENCY] = {
		NEED("remote address", ip, adjacency.remote),
		NEED("local", ip, adjacency.local),
		NEED("type", adjacency, adjacency.type),
		MAY("igp", igp, adjacency.igp),
		MAY("advertising", node, adjacency.advertising),
		MAY("receiving", node, adjacency.receiving),
	},
	[LSPING_FEC_OPAQUE] = {
		NEED("value", opaque, opaque.value),
		NEED("type", u16, opaque.type),
	},
};

static bool is_zero(const uint8_t *bytes, size_t size)
{
	while (size--)
		if (bytes[size])
			return false;
	return true;
}

const char *lsping_fec_str(const struct lsping_fec *fec, char *buf, size_t size)
{
	const struct field *fields = kinds[fec->kind < LSPING_FEC_KINDS ? fec->kind : 0];

	strlcpy(buf, "", size);
	for (const struct field *field = fields; field->name; field++) {
		const uint8_t *value = (const uint8_t *)fec + field->offset;
		char word[TOKEN_SIZE];

		if (field->optional && is_zero(value, field->size))
			continue;
		if (field != fields) {
			strlcat(buf, " ", size);
			strlcat(buf, field->name, size);
			strlcat(buf, " ", size);
		}
		field->syntax->write(fec, value, word);
		strlcat(buf, word, size);
	}
	return buf;
}

const char *lsping_fec_describe(const struct lsping_fec *fec, char *buf, size_t size)
{
	char value[LSPING_FEC_STRLEN];

	lsping_fec_str(fec, value, sizeof(value));
	snprintfrr(buf, size, "%s%s%s", lsping_fec_info(fec->kind)->name, *value ? " " : "",
		   value);
	return buf;
}

struct parser {
	char *rest;
	const struct field *fields;
	const char *words[MAX_FIELDS];
	char *error;
	size_t error_size;
};

static PRINTFRR(2, 3) bool fail(struct parser *parser, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintfrr(parser->error, parser->error_size, format, args);
	va_end(args);
	return false;
}

static const char *next_word(struct parser *parser)
{
	return strtok_r(NULL, SPACES, &parser->rest);
}

/* Finds each field's word, without reading it yet. */
static bool collect_words(struct parser *parser)
{
	const char *name;

	parser->words[0] = next_word(parser);
	while ((name = next_word(parser))) {
		size_t i = 1;

		while (parser->fields[i].name && strcmp(parser->fields[i].name, name) != 0)
			i++;
		if (!parser->fields[i].name)
			return fail(parser, "this kind of FEC has no field \"%s\"", name);
		if (parser->words[i])
			return fail(parser, "%s is given twice", name);
		parser->words[i] = next_word(parser);
		if (!parser->words[i])
			return fail(parser, "%s needs a value", name);
	}
	return true;
}

static bool read_fields(struct parser *parser, struct lsping_fec *fec)
{
	for (size_t i = 0; parser->fields[i].name; i++) {
		const struct field *field = &parser->fields[i];
		const char *word = parser->words[i];

		if (!word && !field->optional)
			return fail(parser, "%s is missing", field->name);
		if (word && (strlen(word) >= TOKEN_SIZE ||
			     !field->syntax->read(fec, (uint8_t *)fec + field->offset, word)))
			return fail(parser, "%s must be %s, not \"%s\"", field->name,
				    field->syntax->expected, word);
	}
	return true;
}

bool lsping_fec_parse(struct lsping_fec *fec, const char *text, char *error, size_t error_size)
{
	struct parser parser = { .error = error, .error_size = error_size };
	char copy[2 * LSPING_FEC_STRLEN];
	const char *id, *problem;

	if (strlcpy(copy, text, sizeof(copy)) >= sizeof(copy))
		return fail(&parser, "the FEC is longer than %zu characters", sizeof(copy) - 1);
	id = strtok_r(copy, SPACES, &parser.rest);
	if (!id)
		return fail(&parser, "the FEC is empty");
	lsping_fec_init(fec, lsping_fec_kind_by_id(id), AF_UNSPEC);
	if (fec->kind == LSPING_FEC_NONE)
		return fail(&parser, "\"%s\" is not a kind of FEC", id);
	parser.fields = kinds[fec->kind];
	if (!collect_words(&parser) || !read_fields(&parser, fec))
		return false;
	problem = lsping_fec_check(fec);
	return problem ? fail(&parser, "%s", problem) : true;
}

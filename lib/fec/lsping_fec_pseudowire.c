// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Pseudowires: the L2 VPN endpoint, FEC 128 and FEC 129 (RFC 8029 3.2.7 to 3.2.12 and A.1.1), and
 * the static pseudowire (RFC 6426 2.3.2).
 */
#include <zebra.h>

#include "lib/fec/lsping_family.h"

#define PW_TYPE_MAX 0x7fff

/* What the two ends of a signalled pseudowire must agree on. */
#define SIGNALLED_IDENTITY "the ID, the type and each other's address"

static const char *check_pw_type(uint16_t type)
{
	return type > PW_TYPE_MAX ? "the pseudowire type is above 32767" : NULL;
}

static enum lsping_fec_validity get_l2vpn(struct lsping_cursor *in, struct lsping_fec *fec)
{
	lsping_get_bytes(in, fec->l2vpn.rd, LSPING_RD_LEN);
	fec->l2vpn.sender_ve = lsping_get16(in);
	fec->l2vpn.receiver_ve = lsping_get16(in);
	fec->l2vpn.encapsulation = lsping_get16(in);
	return LSPING_FEC_VALID;
}

static void put_l2vpn(struct lsping_writer *out, const struct lsping_fec *fec)
{
	lsping_put_bytes(out, fec->l2vpn.rd, LSPING_RD_LEN);
	lsping_put16(out, fec->l2vpn.sender_ve);
	lsping_put16(out, fec->l2vpn.receiver_ve);
	lsping_put16(out, fec->l2vpn.encapsulation);
}

static const char *check_l2vpn(const struct lsping_fec *fec)
{
	return check_pw_type(fec->l2vpn.encapsulation);
}

/* clang-format off */
const struct lsping_fec_info lsping_fec_l2vpn = {
	.id = "l2vpn",
	.keyword = "l2vpn",
	.name = "L2 VPN",
	.identity = SIGNALLED_IDENTITY,
	.subtype = { 8 },
	.protocol = LSPING_PROTO_BGP,
	.traits = LSPING_TRAIT_SERVICE | LSPING_TRAIT_PSEUDOWIRE,
	.size = LSPING_FEC_SIZE(l2vpn),
	.fields = {
		REQUIRED_FIELD("rd", lsping_rd_field, l2vpn.rd),
		REQUIRED_FIELD("sender-ve", lsping_u16_field, l2vpn.sender_ve),
		REQUIRED_FIELD("receiver-ve", lsping_u16_field, l2vpn.receiver_ve),
		REQUIRED_FIELD("encapsulation", lsping_u16_field, l2vpn.encapsulation),
	},
	.get = get_l2vpn,
	.put = put_l2vpn,
	.check = check_l2vpn,
};

const struct lsping_target_kind lsping_target_l2vpn = {
	.words = { "l2vpn", "NAME" },
	.leaves = { "name" },
	.fec = LSPING_FEC_L2VPN,
	.lookup = LSPING_BY_NAME,
	.signallers = LSPING_SIGNALLERS_TRANSPORT,
};
/* clang-format on */

static enum lsping_fec_validity get_pw128(struct lsping_cursor *in, struct lsping_fec *fec)
{
	if (fec->kind == LSPING_FEC_PW128)
		lsping_get_ip(in, fec, &fec->pw128.sender);
	lsping_get_ip(in, fec, &fec->pw128.remote);
	fec->pw128.id = lsping_get32(in);
	fec->pw128.type = lsping_get16(in);
	return LSPING_FEC_VALID;
}

static void put_pw128(struct lsping_writer *out, const struct lsping_fec *fec)
{
	if (fec->kind == LSPING_FEC_PW128)
		lsping_put_ip(out, fec, &fec->pw128.sender);
	lsping_put_ip(out, fec, &fec->pw128.remote);
	lsping_put32(out, fec->pw128.id);
	lsping_put16(out, fec->pw128.type);
}

static const char *check_pw128(const struct lsping_fec *fec)
{
	if (fec->kind == LSPING_FEC_PW128_OLD && fec->family != AF_INET)
		return "the deprecated FEC 128 is for IPv4 only";
	return fec->pw128.id ? check_pw_type(fec->pw128.type) : "the pseudowire ID is zero";
}

static void pw128_key(const struct lsping_fec *fec, struct lsping_key *key)
{
	lsping_fec_key_init(key, LSPING_FEC_PW128, &fec->pw128.id, sizeof(fec->pw128.id));
}

static bool deprecated_matches(const struct lsping_fec *wanted, const struct lsping_fec *stored)
{
	return wanted->pw128.type == stored->pw128.type &&
	       lsping_ip_equal(&wanted->pw128.remote, &stored->pw128.remote);
}

static struct prefix pw128_destination(const struct lsping_fec *fec)
{
	return lsping_ip_prefix(&fec->pw128.remote, fec->family);
}

void lsping_fec_pw128_deprecate(struct lsping_fec *fec)
{
	if (fec->kind != LSPING_FEC_PW128)
		return;
	fec->kind = LSPING_FEC_PW128_OLD;
	memset(&fec->pw128.sender, 0, sizeof(fec->pw128.sender));
}

/* clang-format off */
const struct lsping_fec_info lsping_fec_pw128 = {
	.id = "pseudowire",
	.keyword = "pseudowire",
	.name = "pseudowire",
	.identity = SIGNALLED_IDENTITY,
	.subtype = { 10, 24 },
	.protocol = LSPING_PROTO_LDP,
	.signallers = LSPING_SIGNALLER_BIT(LSPING_SIGNALLER_LDP),
	.traits = LSPING_TRAIT_SERVICE | LSPING_TRAIT_PSEUDOWIRE,
	.size = LSPING_FEC_SIZE(pw128),
	.fields = {
		REQUIRED_FIELD("remote address", lsping_ip_field, pw128.remote),
		REQUIRED_FIELD("pw-id", lsping_u32_field, pw128.id),
		REQUIRED_FIELD("sender", lsping_ip_field, pw128.sender),
		REQUIRED_FIELD("pw-type", lsping_u16_field, pw128.type),
	},
	.get = get_pw128,
	.put = put_pw128,
	.check = check_pw128,
	.key = pw128_key,
	.destination = pw128_destination,
};

const struct lsping_fec_info lsping_fec_pw128_old = {
	.id = "pseudowire-old",
	.keyword = "pseudowire",
	.name = "pseudowire",
	.identity = SIGNALLED_IDENTITY,
	.subtype = { 9 },
	.protocol = LSPING_PROTO_LDP,
	.signallers = LSPING_SIGNALLER_BIT(LSPING_SIGNALLER_LDP),
	.traits = LSPING_TRAIT_SERVICE | LSPING_TRAIT_PSEUDOWIRE | LSPING_TRAIT_SELECTOR |
		  LSPING_TRAIT_IPV4_ONLY,
	.size = LSPING_FEC_SIZE(pw128),
	.fields = {
		REQUIRED_FIELD("remote address", lsping_ip_field, pw128.remote),
		REQUIRED_FIELD("pw-id", lsping_u32_field, pw128.id),
		REQUIRED_FIELD("pw-type", lsping_u16_field, pw128.type),
	},
	.get = get_pw128,
	.put = put_pw128,
	.check = check_pw128,
	.key = pw128_key,
	.matches = deprecated_matches,
	.destination = pw128_destination,
};

const struct lsping_target_kind lsping_target_pw128 = {
	.words = { "pseudowire", "ADDRESS", "ID" },
	.leaves = { "peer", "pw-id" },
	.needs = "A pseudowire needs a peer and an ID other than 0",
	.least_id = 1,
	.fec = LSPING_FEC_PW128,
	.lookup = LSPING_BY_PW_ID,
	.signallers = LSPING_SIGNALLERS_TRANSPORT,
};
/* clang-format on */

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

static enum lsping_fec_validity get_pw129(struct lsping_cursor *in, struct lsping_fec *fec)
{
	enum lsping_fec_validity validity = LSPING_FEC_VALID;

	lsping_get_ip(in, fec, &fec->pw129.sender);
	lsping_get_ip(in, fec, &fec->pw129.remote);
	fec->pw129.type = lsping_get16(in);
	for (unsigned int id = 0; id < LSPING_PW129_IDS; id++) {
		uint8_t type = lsping_get8(in);
		uint8_t length = lsping_get8(in);
		const uint8_t *value = lsping_take(in, length);

		if (value && !lsping_fec_pw129_set(fec, id, type, value, length))
			validity = LSPING_FEC_UNSUPPORTED;
	}
	return validity;
}

static void put_pw129(struct lsping_writer *out, const struct lsping_fec *fec)
{
	lsping_put_ip(out, fec, &fec->pw129.sender);
	lsping_put_ip(out, fec, &fec->pw129.remote);
	lsping_put16(out, fec->pw129.type);
	for (unsigned int id = 0; id < LSPING_PW129_IDS; id++) {
		lsping_put8(out, fec->pw129.id_type[id]);
		lsping_put8(out, fec->pw129.id_length[id]);
		lsping_put_bytes(out, lsping_fec_pw129_get(fec, id), fec->pw129.id_length[id]);
	}
}

static const char *check_pw129(const struct lsping_fec *fec)
{
	if (pw129_offset(&fec->pw129, LSPING_PW129_IDS) > LSPING_PW129_ID_BYTES)
		return "the AGI, SAII and TAII are too long";
	return check_pw_type(fec->pw129.type);
}

/* The field is the identifier's entry in id_type. */
static void write_pw129_id(const struct lsping_fec *fec, const void *field, char *word)
{
	size_t id = (const uint8_t *)field - fec->pw129.id_type;
	char hex[LSPING_WORD_SIZE];

	lsping_hex_str(lsping_fec_pw129_get(fec, id), fec->pw129.id_length[id], hex, sizeof(hex));
	snprintfrr(word, LSPING_WORD_SIZE, "%u:%s", fec->pw129.id_type[id], hex);
}

static bool read_pw129_id(struct lsping_fec *fec, void *field, const char *word)
{
	uint8_t value[LSPING_PW129_ID_BYTES];
	char copy[LSPING_WORD_SIZE], *colon;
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

static const struct lsping_field_type pw129_id_field = {
	"TYPE:HEX, with at most 36 bytes in agi, saii and taii together", write_pw129_id,
	read_pw129_id
};

static struct prefix pw129_destination(const struct lsping_fec *fec)
{
	return lsping_ip_prefix(&fec->pw129.remote, fec->family);
}

/* clang-format off */
const struct lsping_fec_info lsping_fec_pw129 = {
	.id = "fec129",
	.keyword = "fec129",
	.name = "FEC 129 pseudowire",
	.identity = SIGNALLED_IDENTITY,
	.subtype = { 11, 25 },
	.protocol = LSPING_PROTO_LDP,
	.traits = LSPING_TRAIT_SERVICE | LSPING_TRAIT_PSEUDOWIRE,
	.size = LSPING_FEC_SIZE(pw129),
	.fields = {
		REQUIRED_FIELD("remote address", lsping_ip_field, pw129.remote),
		REQUIRED_FIELD("sender", lsping_ip_field, pw129.sender),
		REQUIRED_FIELD("pw-type", lsping_u16_field, pw129.type),
		REQUIRED_FIELD("agi", pw129_id_field, pw129.id_type[LSPING_PW129_AGI]),
		REQUIRED_FIELD("saii", pw129_id_field, pw129.id_type[LSPING_PW129_SAII]),
		REQUIRED_FIELD("taii", pw129_id_field, pw129.id_type[LSPING_PW129_TAII]),
	},
	.get = get_pw129,
	.put = put_pw129,
	.check = check_pw129,
	.destination = pw129_destination,
};

const struct lsping_target_kind lsping_target_pw129 = {
	.words = { "fec129", "NAME" },
	.leaves = { "name" },
	.fec = LSPING_FEC_PW129,
	.lookup = LSPING_BY_NAME,
	.signallers = LSPING_SIGNALLERS_TRANSPORT,
};
/* clang-format on */

static enum lsping_fec_validity get_static_pw(struct lsping_cursor *in, struct lsping_fec *fec)
{
	struct lsping_fec_static_pw *pw = &fec->static_pw;

	lsping_get_bytes(in, pw->service_id, sizeof(pw->service_id));
	lsping_static_node_get(in, &pw->source);
	pw->source.number = lsping_get32(in);
	lsping_static_node_get(in, &pw->destination);
	pw->destination.number = lsping_get32(in);
	return LSPING_FEC_VALID;
}

static void put_static_pw(struct lsping_writer *out, const struct lsping_fec *fec)
{
	const struct lsping_fec_static_pw *pw = &fec->static_pw;

	lsping_put_bytes(out, pw->service_id, sizeof(pw->service_id));
	lsping_static_node_put(out, &pw->source);
	lsping_put32(out, pw->source.number);
	lsping_static_node_put(out, &pw->destination);
	lsping_put32(out, pw->destination.number);
}

static void write_service(const struct lsping_fec *fec, const void *field, char *word)
{
	lsping_hex_str(field, sizeof(fec->static_pw.service_id), word, LSPING_WORD_SIZE);
}

static bool read_service(struct lsping_fec *fec, void *field, const char *word)
{
	const int size = sizeof(fec->static_pw.service_id);

	return lsping_parse_hex(word, field, size) == size;
}

static const struct lsping_field_type service_id_field = { "sixteen hex digits", write_service,
							   read_service };

static const struct lsping_static_end *static_pw_source(const struct lsping_fec *fec)
{
	return &fec->static_pw.source;
}

static struct prefix static_pw_destination(const struct lsping_fec *fec)
{
	return lsping_static_node_prefix(&fec->static_pw.destination);
}

/* clang-format off */
const struct lsping_fec_info lsping_fec_static_pw = {
	.id = "static-pw",
	.keyword = "static",
	.name = "static pseudowire",
	.identity = "the service ID, and on the global, node and AC IDs of each end",
	.subtype = { 23 },
	.protocol = LSPING_PROTO_STATIC,
	.traits = LSPING_TRAIT_SERVICE | LSPING_TRAIT_PSEUDOWIRE,
	.size = LSPING_FEC_SIZE(static_pw),
	.fields = {
		REQUIRED_FIELD("destination", lsping_ipv4_field, static_pw.destination.node_id),
		REQUIRED_FIELD("ac-id", lsping_u32_field, static_pw.destination.number),
		OPTIONAL_FIELD("global-id", lsping_u32_field, static_pw.destination.global_id),
		REQUIRED_FIELD("source", lsping_ipv4_field, static_pw.source.node_id),
		REQUIRED_FIELD("source-ac-id", lsping_u32_field, static_pw.source.number),
		OPTIONAL_FIELD("source-global-id", lsping_u32_field, static_pw.source.global_id),
		REQUIRED_FIELD("service-id", service_id_field, static_pw.service_id),
	},
	.get = get_static_pw,
	.put = put_static_pw,
	.destination = static_pw_destination,
	.static_source = static_pw_source,
};

const struct lsping_target_kind lsping_target_static_pw = {
	.words = { "static-pw", "NAME" },
	.leaves = { "name" },
	.fec = LSPING_FEC_STATIC_PW,
	.lookup = LSPING_BY_NAME,
	.signallers = LSPING_SIGNALLERS_TRANSPORT,
};
/* clang-format on */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Explain TLV on the wire. Its type is configured, so the message codec leaves it among the
 * optional TLVs that it skips, and it costs nothing until somebody looks for it.
 */
#include <zebra.h>

#include "lib/codec/lsping_explain.h"
#include "lib/codec/lsping_tlv.h"

/* A question is the magic number, and zeros for the status, the omitted findings and the rest. */
static const uint8_t question[] = { 0xe7, 0x9c, 0x1a, 0x5d, 0, 0, 0, 0 };
#define MAGIC_LEN 4

/* A finding is a sub-TLV whose type is the cause. Each of its fields is a sub-TLV in turn. */
enum field {
	FIELD_LABEL = 1,
	FIELD_OTHER_LABEL = 2,
	FIELD_VALUE = 3,
	FIELD_INTERFACE = 4,
	FIELD_ADDRESS = 5,
	FIELD_PREFIX = 6,
	FIELD_FEC = 7,
	FIELD_OTHER_FEC = 8,
};

/* Narrower than what Linux allows, because the name is printed inside a command to paste. */
static bool is_plain_name(const char *name, size_t length)
{
	static const char plain[] =
		"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-";

	return length && length < IFNAMSIZ && strspn(name, plain) == length;
}

const struct lsping_raw_tlv *lsping_explain_find(const struct lsping_msg *msg, uint16_t type)
{
	for (unsigned int i = 0; i < msg->ignored.count; i++) {
		const struct lsping_raw_tlv *tlv = &msg->ignored.tlv[i];

		if (tlv->type == type && tlv->length >= sizeof(question) &&
		    !memcmp(tlv->value, question, MAGIC_LEN))
			return tlv;
	}
	return NULL;
}

bool lsping_explain_is_question(const struct lsping_raw_tlv *tlv)
{
	return tlv->value[MAGIC_LEN] == LSPING_EXPLAIN_QUESTION;
}

static bool get_label(struct lsping_cursor *in, mpls_label_t *label)
{
	*label = lsping_get32(in);
	return *label <= LSPING_LABEL_MAX;
}

static bool get_interface(struct lsping_cursor *in, char ifname[IFNAMSIZ])
{
	const size_t length = in->left;

	if (length >= IFNAMSIZ)
		return false;
	lsping_get_bytes(in, ifname, length);
	ifname[length] = '\0';
	return is_plain_name(ifname, length);
}

/* The length gives the family. */
static void get_address(struct lsping_cursor *in, struct ipaddr *address)
{
	lsping_get_ipaddr(in, address, in->left == sizeof(struct in_addr) ? AF_INET : AF_INET6);
}

static bool get_prefix(struct lsping_cursor *in, struct prefix *prefix)
{
	const uint8_t length = lsping_get8(in);
	struct ipaddr address;

	get_address(in, &address);
	*prefix = lsping_host_prefix(&address);
	if (length > prefix->prefixlen)
		return false;
	prefix->prefixlen = length;
	return true;
}

/* A kind of FEC that we do not know is as good as none. */
static bool get_fec(struct lsping_cursor *in, struct lsping_fec *fec)
{
	struct lsping_decoder decoder = {};
	struct lsping_tlv tlv;

	if (!lsping_tlv_get(in, &tlv) || !lsping_fec_decode(&decoder, &tlv, fec))
		return false;
	if (fec->kind == LSPING_FEC_OPAQUE)
		lsping_fec_init(fec, LSPING_FEC_NONE, AF_UNSPEC);
	return true;
}

static bool get_field(struct lsping_tlv *field, struct lsping_finding *finding)
{
	struct lsping_cursor *in = &field->value;

	switch (field->type) {
	case FIELD_LABEL:
		return get_label(in, &finding->label);
	case FIELD_OTHER_LABEL:
		return get_label(in, &finding->other_label);
	case FIELD_VALUE:
		finding->value = lsping_get32(in);
		return true;
	case FIELD_INTERFACE:
		return get_interface(in, finding->ifname);
	case FIELD_ADDRESS:
		get_address(in, &finding->address);
		return true;
	case FIELD_PREFIX:
		return get_prefix(in, &finding->prefix);
	case FIELD_FEC:
		return get_fec(in, &finding->fec);
	case FIELD_OTHER_FEC:
		return get_fec(in, &finding->other_fec);
	default:
		lsping_take(in, in->left);
		return true;
	}
}

static bool get_finding(struct lsping_cursor *in, struct lsping_finding *finding)
{
	struct lsping_tlv tlv, field;

	if (!lsping_tlv_get(in, &tlv))
		return false;
	lsping_finding_init(finding, tlv.type);
	while (tlv.value.left)
		if (!lsping_tlv_get(&tlv.value, &field) || !get_field(&field, finding) ||
		    field.value.overrun || field.value.left)
			return false;
	return true;
}

bool lsping_explain_decode(struct lsping_explain *explain, const struct lsping_raw_tlv *tlv)
{
	struct lsping_cursor in = lsping_cursor(tlv->value, tlv->length);
	struct lsping_finding finding;

	lsping_take(&in, MAGIC_LEN);
	explain->status = lsping_get8(&in);
	explain->omitted = lsping_get8(&in);
	explain->count = 0;
	lsping_get16(&in);
	while (in.left) {
		if (!get_finding(&in, &finding))
			return false;
		if (explain->count < LSPING_EXPLAIN_FINDINGS_MAX)
			explain->findings[explain->count++] = finding;
		else if (explain->omitted < UINT8_MAX)
			explain->omitted++;
	}
	return !in.overrun && explain->status <= LSPING_EXPLAIN_LOADING;
}

static void put_bytes(struct lsping_writer *out, enum field field, const void *bytes,
		      size_t length)
{
	size_t begin = lsping_tlv_begin(out, field);

	lsping_put_bytes(out, bytes, length);
	lsping_tlv_end(out, begin);
}

static void put_prefix(struct lsping_writer *out, const struct prefix *prefix)
{
	size_t begin = lsping_tlv_begin(out, FIELD_PREFIX);

	lsping_put8(out, prefix->prefixlen);
	lsping_put_bytes(out, &prefix->u.prefix6, lsping_address_length(prefix->family));
	lsping_tlv_end(out, begin);
}

static void put_fec(struct lsping_writer *out, enum field field, const struct lsping_fec *fec)
{
	size_t begin;

	if (!lsping_fec_info(fec->kind)->subtype[fec->family == AF_INET6])
		return;
	begin = lsping_tlv_begin(out, field);
	lsping_fec_encode(out, fec);
	lsping_tlv_end(out, begin);
}

static void put_finding(struct lsping_writer *out, const struct lsping_finding *finding)
{
	const size_t name_length = strlen(finding->ifname);
	size_t begin = lsping_tlv_begin(out, finding->cause);

	if (finding->label <= LSPING_LABEL_MAX)
		lsping_tlv_put32(out, FIELD_LABEL, finding->label);
	if (finding->other_label <= LSPING_LABEL_MAX)
		lsping_tlv_put32(out, FIELD_OTHER_LABEL, finding->other_label);
	if (finding->value)
		lsping_tlv_put32(out, FIELD_VALUE, finding->value);
	if (is_plain_name(finding->ifname, name_length))
		put_bytes(out, FIELD_INTERFACE, finding->ifname, name_length);
	if (!IS_IPADDR_NONE(&finding->address))
		put_bytes(out, FIELD_ADDRESS, &finding->address.ip, IPADDRSZ(&finding->address));
	if (finding->prefix.family)
		put_prefix(out, &finding->prefix);
	put_fec(out, FIELD_FEC, &finding->fec);
	put_fec(out, FIELD_OTHER_FEC, &finding->other_fec);
	lsping_tlv_end(out, begin);
}

static void put_answer(struct lsping_writer *out, const struct lsping_explain *explain)
{
	lsping_put_bytes(out, question, MAGIC_LEN);
	lsping_put8(out, explain->status);
	lsping_put8(out, explain->omitted);
	lsping_put16(out, 0);
	for (unsigned int i = 0; i < explain->count; i++)
		put_finding(out, &explain->findings[i]);
}

static void add_tlv(struct lsping_msg *msg, uint16_t type, const uint8_t *value, size_t length)
{
	assert(msg->ignored.count < LSPING_MAX_RAW_TLVS);
	msg->ignored.tlv[msg->ignored.count++] = (struct lsping_raw_tlv){ type, length, value };
}

void lsping_explain_add_question(struct lsping_msg *msg, uint16_t type)
{
	add_tlv(msg, type, question, sizeof(question));
}

bool lsping_explain_add_answer(struct lsping_msg *msg, uint16_t type,
			       struct lsping_explain *explain, uint8_t *buf, size_t size)
{
	for (;;) {
		struct lsping_writer out = lsping_writer(buf, size);

		put_answer(&out, explain);
		if (lsping_writer_ok(&out)) {
			add_tlv(msg, type, buf, out.length);
			return true;
		}
		if (!explain->count)
			return false;
		explain->count--;
		explain->omitted += explain->omitted < UINT8_MAX;
	}
}

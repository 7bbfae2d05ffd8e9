// SPDX-License-Identifier: GPL-2.0-or-later
/* FEC sub-TLVs, and the two TLVs that are plain stacks of them: RFC 8029 3.2. */
#include <zebra.h>

#include "lib/codec/lsping_tlv.h"

#define LABEL_SHIFT   12
#define ROUTER_ID_LEN 4

/* What reading a value can find, besides a wrong length. */
enum outcome {
	FEC_GOOD,
	FEC_BAD_PREFIX,
	FEC_UNSUPPORTED,
};

static void get_ip(struct lsping_cursor *in, const struct lsping_fec *fec, union lsping_ip *ip)
{
	lsping_get_bytes(in, ip, lsping_address_length(fec->family));
}

static void put_ip(struct lsping_writer *out, const struct lsping_fec *fec,
		   const union lsping_ip *ip)
{
	lsping_put_bytes(out, ip, lsping_address_length(fec->family));
}

/* 3.2.1, 3.2.2, 3.2.13 to 3.2.16. Clear host bits are only a SHOULD. */
static enum outcome get_prefix(struct lsping_cursor *in, struct lsping_fec *fec)
{
	get_ip(in, fec, &fec->prefix.address);
	fec->prefix.length = lsping_get8(in);
	if (fec->prefix.length > 8 * lsping_address_length(fec->family))
		return FEC_BAD_PREFIX;
	lsping_fec_clear_host_bits(fec);
	return FEC_GOOD;
}

static void put_prefix(struct lsping_writer *out, const struct lsping_fec *fec)
{
	put_ip(out, fec, &fec->prefix.address);
	lsping_put8(out, fec->prefix.length);
}

/* 3.2.5, 3.2.6 */
static enum outcome get_vpn(struct lsping_cursor *in, struct lsping_fec *fec)
{
	lsping_get_bytes(in, fec->prefix.rd, LSPING_RD_LEN);
	return get_prefix(in, fec);
}

static void put_vpn(struct lsping_writer *out, const struct lsping_fec *fec)
{
	lsping_put_bytes(out, fec->prefix.rd, LSPING_RD_LEN);
	put_prefix(out, fec);
}

static uint16_t get_tunnel_flags(struct lsping_cursor *in)
{
	return lsping_get16(in) & (LSPING_TUNNEL_PRIMARY | LSPING_TUNNEL_SECONDARY);
}

/* RFC 7110 4.3.1, 4.3.2 */
static enum outcome get_rsvp_tunnel(struct lsping_cursor *in, struct lsping_fec *fec)
{
	get_ip(in, fec, &fec->rsvp.endpoint);
	fec->rsvp.flags = get_tunnel_flags(in);
	fec->rsvp.tunnel_id = lsping_get16(in);
	get_ip(in, fec, &fec->rsvp.extended_id);
	get_ip(in, fec, &fec->rsvp.sender);
	return FEC_GOOD;
}

static void put_rsvp_tunnel(struct lsping_writer *out, const struct lsping_fec *fec)
{
	put_ip(out, fec, &fec->rsvp.endpoint);
	lsping_put16(out, fec->kind == LSPING_FEC_RSVP_TUNNEL ? fec->rsvp.flags : 0);
	lsping_put16(out, fec->rsvp.tunnel_id);
	put_ip(out, fec, &fec->rsvp.extended_id);
	put_ip(out, fec, &fec->rsvp.sender);
}

/* 3.2.3, 3.2.4: the tunnel without its flags, then the LSP. */
static enum outcome get_rsvp(struct lsping_cursor *in, struct lsping_fec *fec)
{
	get_rsvp_tunnel(in, fec);
	fec->rsvp.flags = 0;
	lsping_take(in, 2);
	fec->rsvp.lsp_id = lsping_get16(in);
	return FEC_GOOD;
}

static void put_rsvp(struct lsping_writer *out, const struct lsping_fec *fec)
{
	put_rsvp_tunnel(out, fec);
	lsping_put_zeros(out, 2);
	lsping_put16(out, fec->rsvp.lsp_id);
}

/* 3.2.7 */
static enum outcome get_l2vpn(struct lsping_cursor *in, struct lsping_fec *fec)
{
	lsping_get_bytes(in, fec->l2vpn.rd, LSPING_RD_LEN);
	fec->l2vpn.sender_ve = lsping_get16(in);
	fec->l2vpn.receiver_ve = lsping_get16(in);
	fec->l2vpn.encapsulation = lsping_get16(in);
	return FEC_GOOD;
}

static void put_l2vpn(struct lsping_writer *out, const struct lsping_fec *fec)
{
	lsping_put_bytes(out, fec->l2vpn.rd, LSPING_RD_LEN);
	lsping_put16(out, fec->l2vpn.sender_ve);
	lsping_put16(out, fec->l2vpn.receiver_ve);
	lsping_put16(out, fec->l2vpn.encapsulation);
}

/* 3.2.9, 3.2.11, A.1.1 */
static enum outcome get_pw128(struct lsping_cursor *in, struct lsping_fec *fec)
{
	if (fec->kind == LSPING_FEC_PW128)
		get_ip(in, fec, &fec->pw128.sender);
	get_ip(in, fec, &fec->pw128.remote);
	fec->pw128.id = lsping_get32(in);
	fec->pw128.type = lsping_get16(in);
	return FEC_GOOD;
}

static void put_pw128(struct lsping_writer *out, const struct lsping_fec *fec)
{
	if (fec->kind == LSPING_FEC_PW128)
		put_ip(out, fec, &fec->pw128.sender);
	put_ip(out, fec, &fec->pw128.remote);
	lsping_put32(out, fec->pw128.id);
	lsping_put16(out, fec->pw128.type);
}

/* 3.2.10, 3.2.12 */
static enum outcome get_pw129(struct lsping_cursor *in, struct lsping_fec *fec)
{
	enum outcome outcome = FEC_GOOD;

	get_ip(in, fec, &fec->pw129.sender);
	get_ip(in, fec, &fec->pw129.remote);
	fec->pw129.type = lsping_get16(in);
	for (unsigned int id = 0; id < LSPING_PW129_IDS; id++) {
		uint8_t type = lsping_get8(in);
		uint8_t length = lsping_get8(in);
		const uint8_t *value = lsping_take(in, length);

		if (value && !lsping_fec_pw129_set(fec, id, type, value, length))
			outcome = FEC_UNSUPPORTED;
	}
	return outcome;
}

static void put_pw129(struct lsping_writer *out, const struct lsping_fec *fec)
{
	put_ip(out, fec, &fec->pw129.sender);
	put_ip(out, fec, &fec->pw129.remote);
	lsping_put16(out, fec->pw129.type);
	for (unsigned int id = 0; id < LSPING_PW129_IDS; id++) {
		lsping_put8(out, fec->pw129.id_type[id]);
		lsping_put8(out, fec->pw129.id_length[id]);
		lsping_put_bytes(out, lsping_fec_pw129_get(fec, id), fec->pw129.id_length[id]);
	}
}

/* 3.2.17, RFC 8012 4 */
static enum outcome get_label(struct lsping_cursor *in, struct lsping_fec *fec)
{
	fec->label = lsping_get32(in) >> LABEL_SHIFT;
	return FEC_GOOD;
}

static void put_label(struct lsping_writer *out, const struct lsping_fec *fec)
{
	lsping_put32(out, fec->label << LABEL_SHIFT);
}

static void get_node(struct lsping_cursor *in, struct lsping_static_end *end)
{
	end->global_id = lsping_get32(in);
	lsping_get_bytes(in, &end->node_id, sizeof(end->node_id));
}

static void put_node(struct lsping_writer *out, const struct lsping_static_end *end)
{
	lsping_put32(out, end->global_id);
	lsping_put_bytes(out, &end->node_id, sizeof(end->node_id));
}

/* RFC 6426 2.3.1 */
static enum outcome get_static(struct lsping_cursor *in, struct lsping_fec *fec)
{
	struct lsping_fec_static *lsp = &fec->static_lsp;

	get_node(in, &lsp->source);
	lsp->source.number = lsping_get16(in);
	lsp->lsp_number = lsping_get16(in);
	get_node(in, &lsp->destination);
	lsp->destination.number = lsping_get16(in);
	return FEC_GOOD;
}

static void put_static(struct lsping_writer *out, const struct lsping_fec *fec)
{
	const struct lsping_fec_static *lsp = &fec->static_lsp;

	put_node(out, &lsp->source);
	lsping_put16(out, lsp->source.number);
	lsping_put16(out, lsp->lsp_number);
	put_node(out, &lsp->destination);
	lsping_put16(out, lsp->destination.number);
	lsping_put_zeros(out, 2);
}

/* RFC 7110 4.3.3 */
static enum outcome get_static_tunnel(struct lsping_cursor *in, struct lsping_fec *fec)
{
	struct lsping_fec_static *lsp = &fec->static_lsp;

	get_node(in, &lsp->source);
	get_node(in, &lsp->destination);
	lsp->source.number = lsping_get16(in);
	lsp->destination.number = lsping_get16(in);
	lsp->flags = get_tunnel_flags(in);
	return FEC_GOOD;
}

static void put_static_tunnel(struct lsping_writer *out, const struct lsping_fec *fec)
{
	const struct lsping_fec_static *lsp = &fec->static_lsp;

	put_node(out, &lsp->source);
	put_node(out, &lsp->destination);
	lsping_put16(out, lsp->source.number);
	lsping_put16(out, lsp->destination.number);
	lsping_put16(out, lsp->flags);
	lsping_put_zeros(out, 2);
}

/* RFC 6426 2.3.2 */
static enum outcome get_static_pw(struct lsping_cursor *in, struct lsping_fec *fec)
{
	struct lsping_fec_static_pw *pw = &fec->static_pw;

	lsping_get_bytes(in, pw->service_id, sizeof(pw->service_id));
	get_node(in, &pw->source);
	pw->source.number = lsping_get32(in);
	get_node(in, &pw->destination);
	pw->destination.number = lsping_get32(in);
	return FEC_GOOD;
}

static void put_static_pw(struct lsping_writer *out, const struct lsping_fec *fec)
{
	const struct lsping_fec_static_pw *pw = &fec->static_pw;

	lsping_put_bytes(out, pw->service_id, sizeof(pw->service_id));
	put_node(out, &pw->source);
	lsping_put32(out, pw->source.number);
	put_node(out, &pw->destination);
	lsping_put32(out, pw->destination.number);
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
static enum outcome get_sr_prefix(struct lsping_cursor *in, struct lsping_fec *fec)
{
	enum outcome outcome = get_prefix(in, fec);

	fec->prefix.igp = get_igp(in, fec->family);
	return outcome;
}

static void put_sr_prefix(struct lsping_writer *out, const struct lsping_fec *fec)
{
	put_prefix(out, fec);
	lsping_put8(out, fec->prefix.igp);
	lsping_put_zeros(out, 2);
}

static size_t node_id_length(uint8_t igp)
{
	return igp == LSPING_IGP_ISIS ? LSPING_NODE_ID_LEN : ROUTER_ID_LEN;
}

/* RFC 8287 5.3, with the lengths of RFC 8690 4.3. */
static enum outcome get_adjacency(struct lsping_cursor *in, struct lsping_fec *fec)
{
	struct lsping_fec_adjacency *adjacency = &fec->adjacency;

	adjacency->type = lsping_get8(in);
	fec->family = adjacency->type == LSPING_ADJ_IPV6 ? AF_INET6 : AF_INET;
	adjacency->igp = get_igp(in, fec->family);
	if (lsping_fec_check(fec)) {
		lsping_take(in, in->left);
		return FEC_UNSUPPORTED;
	}
	lsping_take(in, 2);
	get_ip(in, fec, &adjacency->local);
	get_ip(in, fec, &adjacency->remote);
	lsping_get_bytes(in, adjacency->advertising, node_id_length(adjacency->igp));
	lsping_get_bytes(in, adjacency->receiving, node_id_length(adjacency->igp));
	return FEC_GOOD;
}

static void put_adjacency(struct lsping_writer *out, const struct lsping_fec *fec)
{
	const struct lsping_fec_adjacency *adjacency = &fec->adjacency;

	lsping_put8(out, adjacency->type);
	lsping_put8(out, adjacency->igp);
	lsping_put_zeros(out, 2);
	put_ip(out, fec, &adjacency->local);
	put_ip(out, fec, &adjacency->remote);
	lsping_put_bytes(out, adjacency->advertising, node_id_length(adjacency->igp));
	lsping_put_bytes(out, adjacency->receiving, node_id_length(adjacency->igp));
}

static void put_opaque(struct lsping_writer *out, const struct lsping_fec *fec)
{
	lsping_put_bytes(out, fec->opaque.value, fec->opaque.length);
}

static const struct {
	enum outcome (*get)(struct lsping_cursor *in, struct lsping_fec *fec);
	void (*put)(struct lsping_writer *out, const struct lsping_fec *fec);
} layouts[LSPING_FEC_KINDS] = {
	[LSPING_FEC_LDP] = { get_prefix, put_prefix },
	[LSPING_FEC_BGP] = { get_prefix, put_prefix },
	[LSPING_FEC_GENERIC] = { get_prefix, put_prefix },
	[LSPING_FEC_VPN] = { get_vpn, put_vpn },
	[LSPING_FEC_RSVP] = { get_rsvp, put_rsvp },
	[LSPING_FEC_L2VPN] = { get_l2vpn, put_l2vpn },
	[LSPING_FEC_PW128] = { get_pw128, put_pw128 },
	[LSPING_FEC_PW128_OLD] = { get_pw128, put_pw128 },
	[LSPING_FEC_PW129] = { get_pw129, put_pw129 },
	[LSPING_FEC_NIL] = { get_label, put_label },
	[LSPING_FEC_ENTROPY] = { get_label, put_label },
	[LSPING_FEC_STATIC] = { get_static, put_static },
	[LSPING_FEC_STATIC_PW] = { get_static_pw, put_static_pw },
	[LSPING_FEC_RSVP_TUNNEL] = { get_rsvp_tunnel, put_rsvp_tunnel },
	[LSPING_FEC_STATIC_TUNNEL] = { get_static_tunnel, put_static_tunnel },
	[LSPING_FEC_SR_PREFIX] = { get_sr_prefix, put_sr_prefix },
	[LSPING_FEC_SR_ADJACENCY] = { get_adjacency, put_adjacency },
	[LSPING_FEC_OPAQUE] = { NULL, put_opaque },
};

static bool init_by_subtype(struct lsping_fec *fec, uint16_t subtype)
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

static void keep_opaque(struct lsping_fec *fec, struct lsping_tlv tlv)
{
	if (tlv.value.left > LSPING_OPAQUE_BYTES) {
		lsping_fec_init(fec, LSPING_FEC_NONE, AF_UNSPEC);
		return;
	}
	lsping_fec_init(fec, LSPING_FEC_OPAQUE, AF_UNSPEC);
	fec->opaque.type = tlv.type;
	fec->opaque.length = tlv.value.left;
	lsping_get_bytes(&tlv.value, fec->opaque.value, fec->opaque.length);
}

bool lsping_fec_decode(struct lsping_decoder *decoder, struct lsping_tlv *tlv,
		       struct lsping_fec *fec)
{
	struct lsping_tlv whole = *tlv;
	enum outcome outcome = FEC_UNSUPPORTED;

	if (init_by_subtype(fec, tlv->type))
		outcome = layouts[fec->kind].get(&tlv->value, fec);
	else
		lsping_take(&tlv->value, tlv->value.left);

	if (!lsping_tlv_fully_read(&tlv->value, whole.value.left))
		return lsping_malformed(decoder, "a FEC has the wrong length");
	if (outcome == FEC_BAD_PREFIX)
		return lsping_malformed(decoder, "a FEC's prefix is longer than its address");
	if (outcome == FEC_UNSUPPORTED)
		keep_opaque(fec, whole);
	return true;
}

void lsping_fec_encode(struct lsping_writer *out, const struct lsping_fec *fec)
{
	uint16_t subtype = lsping_fec_info(fec->kind)->subtype[fec->family == AF_INET6];
	size_t begin;

	if (fec->kind == LSPING_FEC_OPAQUE) {
		subtype = fec->opaque.type;
	} else if (!subtype) {
		out->invalid = true;
		return;
	}
	begin = lsping_tlv_begin(out, subtype);
	layouts[fec->kind].put(out, fec);
	lsping_tlv_end(out, begin);
}

static bool decode_stacked_fec(struct lsping_decoder *decoder, struct lsping_tlv *tlv, void *into)
{
	struct lsping_fec_stack *stack = into;
	struct lsping_fec fec;

	fec.kind = LSPING_FEC_NONE;
	if (!lsping_fec_decode(decoder, tlv, &fec))
		return false;
	if (fec.kind == LSPING_FEC_NONE || fec.kind == LSPING_FEC_OPAQUE) {
		lsping_skip_unknown_sub_tlv(decoder, tlv);
		return true;
	}
	if (stack->count == LSPING_MAX_FECS)
		return lsping_reject(decoder, LSPING_DECODE_TOO_MANY_FECS,
				     "too many FECs in a stack");
	stack->fec[stack->count++] = fec;
	return true;
}

bool lsping_fec_stack_decode(struct lsping_decoder *decoder, struct lsping_cursor *in,
			     struct lsping_fec_stack *stack)
{
	return lsping_sub_tlvs_decode(decoder, in, decode_stacked_fec, stack);
}

void lsping_fec_stack_encode(struct lsping_writer *out, const struct lsping_fec_stack *stack)
{
	for (unsigned int i = 0; i < stack->count; i++)
		lsping_fec_encode(out, &stack->fec[i]);
}

static void encode_stack_tlv(struct lsping_writer *out, uint16_t type,
			     const struct lsping_fec_stack *stack)
{
	size_t begin;

	if (!stack->count)
		return;
	begin = lsping_tlv_begin(out, type);
	lsping_fec_stack_encode(out, stack);
	lsping_tlv_end(out, begin);
}

bool lsping_target_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	return lsping_fec_stack_decode(decoder, in, &decoder->msg->target);
}

void lsping_target_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	encode_stack_tlv(out, LSPING_TLV_TARGET, &msg->target);
}

bool lsping_reverse_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	return lsping_fec_stack_decode(decoder, in, &decoder->msg->reverse);
}

void lsping_reverse_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	encode_stack_tlv(out, LSPING_TLV_REVERSE, &msg->reverse);
}

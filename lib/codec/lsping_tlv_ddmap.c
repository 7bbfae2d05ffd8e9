// SPDX-License-Identifier: GPL-2.0-or-later
/* The Downstream Detailed Mapping TLV and its sub-TLVs: RFC 8029 3.4, RFC 8611 8 and 9. */
#include <zebra.h>

#include "lib/codec/lsping_tlv.h"

enum {
	SUB_MULTIPATH = 1,
	SUB_LABEL_STACK = 2,
	SUB_FEC_CHANGE = 3,
	SUB_LOCAL_INDEX = 4,
	SUB_REMOTE_INDEX = 5,
};

/* The address types of a FEC change's remote peer, by number. */
static const uint8_t peer_families[] = { AF_UNSPEC, AF_INET, AF_INET6 };

/* The member whose block is still open: a Multipath sub-TLV ends it (RFC 8611 4.2). */
static struct lsping_lag_member *open_member(struct lsping_mapping *mapping)
{
	struct lsping_lag_member *last;

	if (!mapping->member_count)
		return NULL;
	last = &mapping->member[mapping->member_count - 1];
	return last->multipath.present ? NULL : last;
}

/* 3.4.1.1 */
static bool decode_multipath(struct lsping_decoder *decoder, struct lsping_cursor *in,
			     struct lsping_mapping *mapping)
{
	struct lsping_lag_member *member = open_member(mapping);
	struct lsping_multipath *multipath = member ? &member->multipath : &mapping->multipath;
	uint16_t length;

	if (multipath->present)
		return lsping_malformed(decoder, "a DDMAP has two Multipath sub-TLVs");
	multipath->type = lsping_get8(in);
	length = lsping_get16(in);
	lsping_take(in, 1);
	lsping_multipath_get(in, multipath, length);
	return true;
}

static void encode_multipath(struct lsping_writer *out, const struct lsping_multipath *multipath)
{
	size_t begin;

	if (!multipath->present)
		return;
	begin = lsping_tlv_begin(out, SUB_MULTIPATH);
	lsping_put8(out, multipath->type);
	lsping_put16(out, multipath->length);
	lsping_put_zeros(out, 1);
	lsping_put_bytes(out, multipath->data, multipath->length);
	lsping_tlv_end(out, begin);
}

/* 3.4.1.2 */
static bool decode_labels(struct lsping_decoder *decoder, struct lsping_cursor *in,
			  struct lsping_mapping *mapping)
{
	if (mapping->labels.count)
		return lsping_malformed(decoder, "a DDMAP has two Label Stack sub-TLVs");
	return lsping_labels_decode(decoder, in, &mapping->labels, LSPING_LABELS_WITH_PROTOCOL);
}

static void encode_labels(struct lsping_writer *out, const struct lsping_label_stack *labels)
{
	size_t begin;

	if (!labels->count)
		return;
	begin = lsping_tlv_begin(out, SUB_LABEL_STACK);
	lsping_labels_encode(out, labels, LSPING_LABELS_WITH_PROTOCOL);
	lsping_tlv_end(out, begin);
}

static bool decode_changed_fec(struct lsping_decoder *decoder, struct lsping_cursor in,
			       struct lsping_fec_change *change)
{
	struct lsping_tlv tlv;

	lsping_fec_init(&change->fec, LSPING_FEC_NONE, AF_UNSPEC);
	if (in.left) {
		if (!lsping_tlv_get(&in, &tlv) || in.left)
			return lsping_malformed(decoder, "a FEC change holds other than one FEC");
		if (!lsping_fec_decode(decoder, &tlv, &change->fec))
			return false;
	}
	if (change->operation == LSPING_FEC_PUSH && change->fec.kind == LSPING_FEC_NONE)
		return lsping_malformed(decoder, "a Push has no FEC, or one too long to keep");
	return true;
}

/* 3.4.1.3 */
static bool decode_change(struct lsping_decoder *decoder, struct lsping_cursor *in,
			  struct lsping_mapping *mapping)
{
	struct lsping_fec_change *change;
	uint8_t address_type, fec_length;

	if (mapping->change_count == LSPING_MAX_FEC_CHANGES)
		return lsping_reject(decoder, LSPING_DECODE_TOO_MANY_FECS, "too many FEC changes");
	change = &mapping->change[mapping->change_count++];
	change->operation = lsping_get8(in);
	address_type = lsping_get8(in);
	fec_length = lsping_get8(in);
	lsping_take(in, 1);
	if (change->operation != LSPING_FEC_PUSH && change->operation != LSPING_FEC_POP)
		return lsping_malformed(decoder, "a FEC change is neither Push nor Pop");
	if (address_type >= array_size(peer_families))
		return lsping_malformed(decoder, "a FEC change has an unknown address type");
	lsping_get_ipaddr(in, &change->peer, peer_families[address_type]);
	return decode_changed_fec(decoder, lsping_get_cursor(in, fec_length), change);
}

static void encode_change(struct lsping_writer *out, const struct lsping_fec_change *change)
{
	struct lsping_writer measure = lsping_writer(NULL, 0);
	bool has_fec = change->fec.kind != LSPING_FEC_NONE;
	size_t begin = lsping_tlv_begin(out, SUB_FEC_CHANGE);
	uint8_t address_type = 0;

	while (peer_families[address_type] != ipaddr_family(&change->peer))
		address_type++;
	if (has_fec)
		lsping_fec_encode(&measure, &change->fec);

	lsping_put8(out, change->operation);
	lsping_put8(out, address_type);
	lsping_put8(out, measure.length);
	lsping_put_zeros(out, 1);
	lsping_put_ipaddr(out, &change->peer);
	if (has_fec)
		lsping_fec_encode(out, &change->fec);
	lsping_tlv_end(out, begin);
}

/* RFC 8611 draws a bare index, but its prose puts a word of flags first. Take either. */
static uint32_t get_index(struct lsping_cursor *in)
{
	if (in->left == 2 * sizeof(uint32_t))
		lsping_get32(in);
	return lsping_get32(in);
}

static bool decode_local_index(struct lsping_decoder *decoder, struct lsping_cursor *in,
			       struct lsping_mapping *mapping)
{
	if (mapping->member_count == LSPING_MAX_MEMBERS)
		return lsping_reject(decoder, LSPING_DECODE_TOO_MANY_TLVS,
				     "too many members in a bundle");
	mapping->member[mapping->member_count++] =
		(struct lsping_lag_member){ .local_index = get_index(in) };
	return true;
}

static void decode_remote_index(struct lsping_cursor *in, struct lsping_mapping *mapping)
{
	struct lsping_lag_member *member = open_member(mapping);

	if (member) {
		member->has_remote_index = true;
		member->remote_index = get_index(in);
	} else {
		mapping->has_remote_index = true;
		mapping->remote_index = get_index(in);
	}
}

static void encode_member(struct lsping_writer *out, const struct lsping_lag_member *member)
{
	lsping_tlv_put32(out, SUB_LOCAL_INDEX, member->local_index);
	if (member->has_remote_index)
		lsping_tlv_put32(out, SUB_REMOTE_INDEX, member->remote_index);
	encode_multipath(out, &member->multipath);
}

static bool decode_sub_tlv(struct lsping_decoder *decoder, struct lsping_tlv *tlv, void *mapping)
{
	switch (tlv->type) {
	case SUB_MULTIPATH:
		return decode_multipath(decoder, &tlv->value, mapping);
	case SUB_LABEL_STACK:
		return decode_labels(decoder, &tlv->value, mapping);
	case SUB_FEC_CHANGE:
		return decode_change(decoder, &tlv->value, mapping);
	case SUB_LOCAL_INDEX:
		return decode_local_index(decoder, &tlv->value, mapping);
	case SUB_REMOTE_INDEX:
		decode_remote_index(&tlv->value, mapping);
		return true;
	default:
		lsping_skip_unknown_sub_tlv(decoder, tlv);
		return true;
	}
}

bool lsping_ddmap_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	struct lsping_mapping *mapping = lsping_mapping_decode_start(decoder, in, false);
	struct lsping_cursor sub_tlvs;

	if (!mapping)
		return false;
	mapping->return_code = lsping_get8(in);
	mapping->return_subcode = lsping_get8(in);
	sub_tlvs = lsping_get_cursor(in, lsping_get16(in));
	return lsping_sub_tlvs_decode(decoder, &sub_tlvs, decode_sub_tlv, mapping);
}

/* Sub-TLVs may come in any order. Dissectors cope best with labels first and multipath last. */
static void encode_mapping(struct lsping_writer *out, const struct lsping_mapping *mapping)
{
	size_t begin = lsping_tlv_begin(out, LSPING_TLV_DDMAP);
	size_t sub_tlvs;

	lsping_mapping_encode_start(out, mapping);
	lsping_put8(out, mapping->return_code);
	lsping_put8(out, mapping->return_subcode);
	lsping_put16(out, 0);
	sub_tlvs = out->length;

	encode_labels(out, &mapping->labels);
	for (unsigned int i = 0; i < mapping->change_count; i++)
		encode_change(out, &mapping->change[i]);
	if (mapping->has_remote_index)
		lsping_tlv_put32(out, SUB_REMOTE_INDEX, mapping->remote_index);
	encode_multipath(out, &mapping->multipath);
	for (unsigned int i = 0; i < mapping->member_count; i++)
		encode_member(out, &mapping->member[i]);

	lsping_patch16(out, sub_tlvs - 2, out->length - sub_tlvs);
	lsping_tlv_end(out, begin);
}

void lsping_ddmap_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	for (unsigned int i = 0; !msg->dsmap && i < msg->mapping_count; i++)
		encode_mapping(out, &msg->mapping[i]);
}

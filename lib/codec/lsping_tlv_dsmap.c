// SPDX-License-Identifier: GPL-2.0-or-later
/* The deprecated Downstream Mapping TLV (RFC 8029 A.2), and the link-bundle draft's TLV. */
#include <zebra.h>

#include "lib/codec/lsping_tlv.h"

#define COMPONENT_INDEX_MAX 0xffffff

/* Returns the depth limit, which lies in the middle of the multipath fields. */
static uint8_t get_multipath(struct lsping_cursor *in, struct lsping_multipath *multipath)
{
	uint8_t depth_limit;

	multipath->type = lsping_get8(in);
	depth_limit = lsping_get8(in);
	lsping_multipath_get(in, multipath, lsping_get16(in));
	multipath->present = multipath->type != LSPING_MP_NONE;
	return depth_limit;
}

static void put_multipath(struct lsping_writer *out, const struct lsping_multipath *multipath,
			  uint8_t depth_limit)
{
	uint16_t length = multipath->present ? multipath->length : 0;

	lsping_put8(out, multipath->present ? multipath->type : LSPING_MP_NONE);
	lsping_put8(out, depth_limit);
	lsping_put16(out, length);
	lsping_put_bytes(out, multipath->data, length);
}

bool lsping_dsmap_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	struct lsping_mapping *mapping = lsping_mapping_decode_start(decoder, in, true);

	if (!mapping)
		return false;
	mapping->depth_limit = get_multipath(in, &mapping->multipath);
	return lsping_labels_decode(decoder, in, &mapping->labels, LSPING_LABELS_WITH_PROTOCOL);
}

static void encode_mapping(struct lsping_writer *out, const struct lsping_mapping *mapping)
{
	size_t begin = lsping_tlv_begin(out, LSPING_TLV_DSMAP);

	lsping_mapping_encode_start(out, mapping);
	put_multipath(out, &mapping->multipath, mapping->depth_limit);
	lsping_labels_encode(out, &mapping->labels, LSPING_LABELS_WITH_PROTOCOL);
	lsping_tlv_end(out, begin);
}

void lsping_dsmap_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	for (unsigned int i = 0; msg->dsmap && i < msg->mapping_count; i++)
		encode_mapping(out, &msg->mapping[i]);
}

/* The draft's section 10, read by its figure: doc/multipath.md. */
bool lsping_draft_bundle_decode(struct lsping_decoder *decoder, struct lsping_cursor *in)
{
	struct lsping_draft_bundle *bundle = lsping_msg_add_bundle(decoder->msg);

	if (!bundle)
		return lsping_reject(decoder, LSPING_DECODE_TOO_MANY_TLVS, "too many bundles");
	bundle->mtu = lsping_get16(in);
	bundle->link.type = lsping_get8(in);
	lsping_take(in, 1);
	if (bundle->link.type >= LSPING_ADDR_NON_IP || !lsping_link_id_decode(in, &bundle->link))
		return lsping_malformed(decoder, "a Link Bundle TLV has an unknown address type");
	get_multipath(in, &bundle->multipath);

	while (in->left) {
		struct lsping_draft_component *component;
		uint32_t word = lsping_get32(in);

		if (bundle->component_count == LSPING_MAX_MEMBERS)
			return lsping_reject(decoder, LSPING_DECODE_TOO_MANY_TLVS,
					     "too many members in a bundle");
		component = &bundle->component[bundle->component_count++];
		component->ifindex = word >> 8;
		component->protocol = word;
		component->mapping_index = lsping_get32(in);
	}
	return true;
}

static void encode_bundle(struct lsping_writer *out, const struct lsping_draft_bundle *bundle)
{
	size_t begin = lsping_tlv_begin(out, LSPING_TLV_DRAFT_BUNDLE);

	lsping_put16(out, bundle->mtu);
	lsping_put8(out, bundle->link.type);
	lsping_put_zeros(out, 1);
	lsping_link_id_encode(out, &bundle->link);
	put_multipath(out, &bundle->multipath, 0);
	for (unsigned int i = 0; i < bundle->component_count; i++) {
		const struct lsping_draft_component *component = &bundle->component[i];

		lsping_put32(out, (component->ifindex & COMPONENT_INDEX_MAX) << 8 |
					  component->protocol);
		lsping_put32(out, component->mapping_index);
	}
	lsping_tlv_end(out, begin);
}

void lsping_draft_bundle_encode(struct lsping_writer *out, const struct lsping_msg *msg)
{
	for (unsigned int i = 0; i < msg->bundle_count; i++)
		encode_bundle(out, &msg->bundle[i]);
}

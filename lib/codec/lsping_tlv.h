// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Inside the codec: TLV framing, and what each TLV's file offers the table in lsping_msg_wire.c.
 *
 * A TLV's decoder gets a cursor over exactly its value. It returns false, through
 * lsping_reject(), only for a fault that it can name. Its caller notices if it reads too much or
 * too little, and reports a wrong length. An encoder writes all the TLVs of its kind that the
 * message holds, which may be none.
 */
#ifndef LSPING_TLV_H
#define LSPING_TLV_H

#include "lib/base/lsping_cursor.h"
#include "lib/codec/lsping_msg.h"

struct lsping_decoder {
	struct lsping_msg *msg;
	enum lsping_decode_status status;
	const char *reason;
	bool not_understood; /* the current TLV has an unknown mandatory sub-TLV */
};

/* Both record why decoding stops, and return false. */
bool lsping_reject(struct lsping_decoder *decoder, enum lsping_decode_status status,
		   const char *reason);
bool lsping_malformed(struct lsping_decoder *decoder, const char *reason);

struct lsping_tlv {
	uint16_t type;
	struct lsping_cursor value;
};

/* Reads one TLV and its padding, which the last may lack. False if it is cut short. */
bool lsping_tlv_get(struct lsping_cursor *in, struct lsping_tlv *tlv);

/* Whether a value was read to its end. Some routers count the padding in, so that may remain. */
bool lsping_tlv_fully_read(const struct lsping_cursor *value, size_t length);

/* Calls decode on each sub-TLV in what is left of in, with the same checks as for TLVs. */
typedef bool (*lsping_sub_tlv_decoder)(struct lsping_decoder *decoder, struct lsping_tlv *tlv,
				       void *into);
bool lsping_sub_tlvs_decode(struct lsping_decoder *decoder, struct lsping_cursor *in,
			    lsping_sub_tlv_decoder decode, void *into);

/* Skips an unknown sub-TLV. A mandatory one makes its TLV not understood. */
void lsping_skip_unknown_sub_tlv(struct lsping_decoder *decoder, struct lsping_tlv *tlv);

/* Write the value between these two. The length leaves out the padding that end adds. */
size_t lsping_tlv_begin(struct lsping_writer *out, uint16_t type);
void lsping_tlv_end(struct lsping_writer *out, size_t begin);

void lsping_tlv_put32(struct lsping_writer *out, uint16_t type, uint32_t value);
void lsping_raw_tlvs_encode(struct lsping_writer *out, const struct lsping_raw_tlvs *list);
bool lsping_raw_tlvs_add(struct lsping_decoder *decoder, struct lsping_raw_tlvs *list,
			 const struct lsping_tlv *tlv);

bool lsping_labels_decode(struct lsping_decoder *decoder, struct lsping_cursor *in,
			  struct lsping_label_stack *stack, enum lsping_label_form form);
void lsping_labels_encode(struct lsping_writer *out, const struct lsping_label_stack *stack,
			  enum lsping_label_form form);

/* The two address fields that link->type calls for. Decoding is false for an unknown type. */
bool lsping_link_id_decode(struct lsping_cursor *in, struct lsping_link_id *link);
void lsping_link_id_encode(struct lsping_writer *out, const struct lsping_link_id *link);

/* The length and bytes of Multipath Information; its type is the caller's. */
void lsping_multipath_get(struct lsping_cursor *in, struct lsping_multipath *multipath,
			  uint16_t length);

/* A FEC that we cannot represent, or do not know, comes out as LSPING_FEC_NONE or _OPAQUE. */
bool lsping_fec_decode(struct lsping_decoder *decoder, struct lsping_tlv *tlv,
		       struct lsping_fec *fec);
void lsping_fec_encode(struct lsping_writer *out, const struct lsping_fec *fec);
bool lsping_fec_stack_decode(struct lsping_decoder *decoder, struct lsping_cursor *in,
			     struct lsping_fec_stack *stack);
void lsping_fec_stack_encode(struct lsping_writer *out, const struct lsping_fec_stack *stack);

/* Appends a mapping and reads what DDMAP and DSMAP both start with. NULL after rejecting. */
struct lsping_mapping *lsping_mapping_decode_start(struct lsping_decoder *decoder,
						   struct lsping_cursor *in, bool dsmap);
void lsping_mapping_encode_start(struct lsping_writer *out, const struct lsping_mapping *mapping);

#define LSPING_DECLARE_TLV(name)                                                               \
	bool lsping_##name##_decode(struct lsping_decoder *decoder, struct lsping_cursor *in); \
	void lsping_##name##_encode(struct lsping_writer *out, const struct lsping_msg *msg)

LSPING_DECLARE_TLV(target);
LSPING_DECLARE_TLV(reverse);
LSPING_DECLARE_TLV(ddmap);
LSPING_DECLARE_TLV(dsmap);
LSPING_DECLARE_TLV(draft_bundle);
LSPING_DECLARE_TLV(incoming);
LSPING_DECLARE_TLV(detailed_incoming);
LSPING_DECLARE_TLV(pad);
LSPING_DECLARE_TLV(errored);
LSPING_DECLARE_TLV(capability);
LSPING_DECLARE_TLV(vendor);
LSPING_DECLARE_TLV(reply_tos);
LSPING_DECLARE_TLV(reply_tc);
LSPING_DECLARE_TLV(source_id);
LSPING_DECLARE_TLV(destination_id);
LSPING_DECLARE_TLV(reply_path);
LSPING_DECLARE_TLV(reply_order);
LSPING_DECLARE_TLV(proxy_params);
LSPING_DECLARE_TLV(reply_to);
LSPING_DECLARE_TLV(upstream_neighbor);
LSPING_DECLARE_TLV(downstream_neighbor);

#endif

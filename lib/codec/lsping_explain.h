// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Explain TLV, by which an initiator asks a responder for its findings. It is no standard: its
 * type is one of the four that RFC 9041 3.2 sets aside for experiments and that may be ignored.
 * Other experiments share them, so a TLV without our magic number is somebody else's.
 * doc/explain.md has the layout.
 */
#ifndef LSPING_EXPLAIN_H
#define LSPING_EXPLAIN_H

#include "lib/codec/lsping_finding.h"
#include "lib/codec/lsping_msg.h"

#define LSPING_EXPLAIN_TYPE_MIN	    64508
#define LSPING_EXPLAIN_TYPE_MAX	    64511
#define LSPING_EXPLAIN_TYPE_DEFAULT LSPING_EXPLAIN_TYPE_MIN

/* In one answer. Any more are only counted. */
#define LSPING_EXPLAIN_FINDINGS_MAX 8

enum lsping_explain_status {
	LSPING_EXPLAIN_QUESTION = 0,
	LSPING_EXPLAIN_ANSWER = 1,
	LSPING_EXPLAIN_LOADING = 2, /* the responder's tables are incomplete */
};

struct lsping_explain {
	uint8_t status;	 /* enum lsping_explain_status */
	uint8_t omitted; /* findings for which there was no room */
	uint8_t count;
	struct lsping_finding findings[LSPING_EXPLAIN_FINDINGS_MAX];
};

/* The message's TLV of that type that has the magic number, or NULL. */
const struct lsping_raw_tlv *lsping_explain_find(const struct lsping_msg *msg, uint16_t type);

bool lsping_explain_is_question(const struct lsping_raw_tlv *tlv);

/* False if any part is malformed or out of range; then none of it may be used. */
bool lsping_explain_decode(struct lsping_explain *explain, const struct lsping_raw_tlv *tlv);

void lsping_explain_add_question(struct lsping_msg *msg, uint16_t type);

/*
 * Adds the TLV, whose value is written to `buf` and is at most `size` bytes long. Findings that do
 * not fit are moved from `count` to `omitted`. False if not even an empty answer fits.
 */
bool lsping_explain_add_answer(struct lsping_msg *msg, uint16_t type,
			       struct lsping_explain *explain, uint8_t *buf, size_t size);

#endif /* LSPING_EXPLAIN_H */

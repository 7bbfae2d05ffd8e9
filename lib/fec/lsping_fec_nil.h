// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The FECs that name no LSP: the Nil FEC (RFC 8029 3.2.17), the Entropy Label FEC (RFC 8012 4),
 * and a FEC of a type that we do not know.
 */
#ifndef LSPING_FEC_NIL_H
#define LSPING_FEC_NIL_H

#include <stdint.h>

#define LSPING_OPAQUE_BYTES 72

struct lsping_fec_opaque {
	uint16_t type;
	uint16_t length;
	uint8_t value[LSPING_OPAQUE_BYTES];
};

extern const struct lsping_fec_info lsping_fec_none, lsping_fec_nil, lsping_fec_entropy,
	lsping_fec_opaque;
extern const struct lsping_target_kind lsping_target_nil;

/* clang-format off */
#define NIL_TARGET_SYNTAX "nil-fec labels LABELS"
#define NIL_TARGET_HELP \
	"Any label stack, with no FEC to check\n" "Labels to send\n" \
	"Labels between slashes, top first, such as 16/17\n"
/* clang-format on */

#endif /* LSPING_FEC_NIL_H */

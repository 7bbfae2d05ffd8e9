// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * FEC validation: RFC 8029 sections 4.4.1 and 4.4 step 6, with RFC 8287 section 7.4.
 */
#ifndef LSPING_VALIDATE_H
#define LSPING_VALIDATE_H

#include "lib/codec/lsping_codes.h"
#include "lib/db/lsping_resolve.h"

struct lsping_rc {
	uint8_t code;
	uint8_t subcode;
};

/* A Target FEC Stack, and the interface and labels with which it arrived. */
struct lsping_validation {
	const struct lsping_db *db;
	ifindex_t ifindex;
	const struct lsping_fec_stack *fecs;
	const struct lsping_label_stack *labels;
	/* The labels in the request's Downstream Mapping, implicit nulls included; or NULL. */
	const struct lsping_label_stack *expected;
};

/*
 * For a packet all of whose labels end here. Gives LSPING_RC_EGRESS with the depth of the highest
 * FEC that was validated, or the first failure with the depth of its FEC.
 */
struct lsping_rc lsping_validate_egress(const struct lsping_validation *input);

/* The same for the FECs above fec_depth alone, which the first label_count labels carried. */
struct lsping_rc lsping_validate_tunnels(const struct lsping_validation *input,
					 unsigned int fec_depth, unsigned int label_count);

/* Validates the FEC at fec_depth against the label at an index. Gives 0, or the failure's code. */
uint8_t lsping_validate_transit(const struct lsping_validation *input, unsigned int fec_depth,
				unsigned int label_index);

#endif /* LSPING_VALIDATE_H */

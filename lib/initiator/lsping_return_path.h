// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The return path (RFC 7110, RFC 7737): asking for one, and checking the one that a reply took.
 */
#ifndef LSPING_RETURN_PATH_H
#define LSPING_RETURN_PATH_H

#include "lib/initiator/lsping_initiator.h"

struct lsping_planned_path {
	uint16_t flags;
	struct lsping_fec fec; /* LSPING_FEC_NONE with a flag */
};

/* The request's reply choices in their wire form. The paths are in the result's memory. */
struct lsping_return_path_plan {
	uint8_t mode;
	struct lsping_reply_order order;
	uint8_t path_count;
	struct lsping_planned_path *paths;
};

/* Fails if a reply path names an LSP that is not known here. */
bool lsping_return_path_plan(struct lsping_return_path_plan *plan, const struct lsping_db *db,
			     struct lsping_result *result, struct lsping_failure *why);

/* Sets the reply mode, and adds the Reply Mode Order and Reply Path TLVs. */
void lsping_return_path_request(const struct lsping_return_path_plan *plan,
				enum lsping_fallback fallback, struct lsping_msg *request);

/*
 * Checks how a reply came back. Returns NULL for a plain IP reply that was allowed to be one, and
 * otherwise memory that belongs to the result.
 */
const struct lsping_return_path *
lsping_return_path_read(const struct lsping_db *db, struct lsping_result *result,
			const struct lsping_reply_arrival *arrival,
			const struct lsping_msg *reply);

#endif /* LSPING_RETURN_PATH_H */

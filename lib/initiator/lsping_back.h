// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The way back: asking for it (RFC 7110, RFC 7737), and checking the one that a reply took.
 */
#ifndef LSPING_BACK_H
#define LSPING_BACK_H

#include "lib/initiator/lsping_initiator.h"

struct lsping_back_path {
	uint16_t flags;
	struct lsping_fec fec; /* LSPING_FEC_NONE with a flag */
};

/* A request's ways to reply, as they go on the wire. The paths belong to the result. */
struct lsping_back_plan {
	uint8_t mode;
	struct lsping_reply_order order;
	uint8_t path_count;
	struct lsping_back_path *paths;
};

/* Refuses a path whose name is unknown. */
bool lsping_back_plan(struct lsping_back_plan *plan, const struct lsping_db *db,
		      struct lsping_result *result, struct lsping_failure *why);

/* Sets the reply mode, and adds the Reply Mode Order and Reply Path TLVs. */
void lsping_back_ask(const struct lsping_back_plan *plan, struct lsping_msg *request);

/* NULL for a reply that came by IP with nothing to say about it. The rest belong to the result. */
const struct lsping_return_path *lsping_back_read(const struct lsping_db *db,
						  struct lsping_result *result,
						  const struct lsping_reply_arrival *arrival,
						  const struct lsping_msg *reply);

#endif /* LSPING_BACK_H */

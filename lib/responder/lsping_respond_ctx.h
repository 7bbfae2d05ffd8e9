// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The state that the parts of the responder share. Private to lib/responder.
 */
#ifndef LSPING_RESPOND_CTX_H
#define LSPING_RESPOND_CTX_H

#include "lib/codec/lsping_msg.h"
#include "lib/multipath/lsping_mpset.h"
#include "lib/db/lsping_validate.h"
#include "lib/responder/lsping_respond.h"

/* The longest message that is built. */
#define LSPING_MESSAGE_MAX 9216

/* For a bond's members, when addresses that share a next hop leave by different ones. */
#define LSPING_MEMBER_SETS (2 * LSPING_MAX_MEMBERS)

struct lsping_respond_ctx {
	const struct lsping_respond_env *env;
	const struct lsping_arrival *arrival;

	/* The request's mapping, or NULL; and the way it says that the request should arrive. */
	const struct lsping_mapping *asked;
	struct lsping_validation check;

	uint64_t notes; /* a bit for each counter that sending will raise */
	enum {
		LSPING_SEND_NOTHING,
		LSPING_SEND_REPLY,
		LSPING_SEND_PROXIED,
	} outcome;
	size_t limit; /* of the reply's length */
	struct lsping_packet packet;

	/* This router's IPv4 and IPv6 addresses, as of that version of the tables. */
	struct ipaddr router[2];
	uint64_t router_version;

	struct lsping_msg request;
	struct lsping_msg reply;

	/* The offered multipath set, shared out by next hop and by member. */
	struct lsping_mpset share[LSPING_HOPS_MAX];
	struct lsping_mpset member_share[LSPING_MEMBER_SETS];
	unsigned int member_shares_used;

	struct lsping_forwarding proxied;
	uint8_t message[LSPING_MESSAGE_MAX];
};

static inline void lsping_respond_count(struct lsping_respond_ctx *ctx,
					enum lsping_respond_counter counter)
{
	ctx->notes |= UINT64_C(1) << counter;
}

/* Counts the reason, and sends nothing for this request. */
static inline void lsping_respond_drop(struct lsping_respond_ctx *ctx,
				       enum lsping_respond_counter reason)
{
	lsping_respond_count(ctx, reason);
	ctx->outcome = LSPING_SEND_NOTHING;
}

static inline struct lsping_rc lsping_rc(unsigned int code, unsigned int subcode)
{
	return (struct lsping_rc){ code, subcode };
}

static inline int lsping_respond_family(const struct lsping_respond_ctx *ctx)
{
	return ipaddr_family(&ctx->arrival->frame.source);
}

#endif /* LSPING_RESPOND_CTX_H */

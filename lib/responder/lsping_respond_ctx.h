// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The state that the parts of the responder share. Private to lib/responder.
 */
#ifndef LSPING_RESPOND_CTX_H
#define LSPING_RESPOND_CTX_H

#include "lib/codec/lsping_explain.h"
#include "lib/codec/lsping_msg.h"
#include "lib/multipath/lsping_mpset.h"
#include "lib/db/lsping_validate.h"
#include "lib/responder/lsping_respond.h"

/* The longest message that is built. */
#define LSPING_MESSAGE_MAX 9216
#define LSPING_ANSWER_MAX  1024

/* For a bond's members, when addresses that share a next hop leave by different ones. */
#define LSPING_MEMBER_SETS (2 * LSPING_MAX_MEMBERS)

struct lsping_respond_ctx {
	const struct lsping_respond_env *env;
	const struct lsping_arrival *arrival;

	/* The DDMAP or DSMAP in the request, or NULL. */
	const struct lsping_mapping *request_mapping;
	struct lsping_validation validation;

	uint64_t pending_counters; /* a bit for each counter to raise on sending */
	enum {
		LSPING_SEND_NOTHING,
		LSPING_SEND_REPLY,
		LSPING_SEND_PROXIED,
	} outcome;
	size_t limit; /* of the reply's length */
	bool asked;   /* for findings, which the reply will give */
	unsigned int answer_signallers;
	struct lsping_packet packet;

	/* This router's IPv4 and IPv6 addresses, cached for that version of the database. */
	struct ipaddr router[2];
	uint64_t router_version;

	struct lsping_msg request;
	struct lsping_msg reply;

	/* The request's multipath set, divided by next hop and by bond member. */
	struct lsping_mpset share[LSPING_HOPS_MAX];
	struct lsping_mpset member_share[LSPING_MEMBER_SETS];
	unsigned int member_shares_used;

	struct lsping_forwarding proxied;  /* the LSP that a proxy request names */
	uint8_t answer[LSPING_ANSWER_MAX]; /* the value of the reply's Explain TLV */
	uint8_t message[LSPING_MESSAGE_MAX];
};

/* Counting waits for lsping_respond_send(), because a request may be judged twice. */
static inline void lsping_respond_count(struct lsping_respond_ctx *ctx,
					enum lsping_respond_counter counter)
{
	ctx->pending_counters |= UINT64_C(1) << counter;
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
	return IS_IPADDR_V6(&ctx->arrival->frame.source) ? AF_INET6 : AF_INET;
}

#endif /* LSPING_RESPOND_CTX_H */

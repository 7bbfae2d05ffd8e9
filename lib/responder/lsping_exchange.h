// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The state that the parts of the responder share. Private to lib/responder.
 */
#ifndef LSPING_EXCHANGE_H
#define LSPING_EXCHANGE_H

#include "lib/codec/lsping_msg.h"
#include "lib/multipath/lsping_mpset.h"
#include "lib/db/lsping_validate.h"
#include "lib/responder/lsping_respond.h"

/* The longest message that is built. */
#define LSPING_MESSAGE_MAX 9216

/* For a bond's members, when addresses that share a next hop leave by different ones. */
#define LSPING_MEMBER_SETS (2 * LSPING_MAX_MEMBERS)

struct lsping_exchange {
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

static inline void lsping_exchange_note(struct lsping_exchange *exchange,
					enum lsping_respond_counter counter)
{
	exchange->notes |= UINT64_C(1) << counter;
}

/* Ends the exchange with no packet sent. */
static inline void lsping_exchange_drop(struct lsping_exchange *exchange,
					enum lsping_respond_counter reason)
{
	lsping_exchange_note(exchange, reason);
	exchange->outcome = LSPING_SEND_NOTHING;
}

static inline struct lsping_rc lsping_rc(unsigned int code, unsigned int subcode)
{
	return (struct lsping_rc){ code, subcode };
}

static inline int lsping_exchange_family(const struct lsping_exchange *exchange)
{
	return ipaddr_family(&exchange->arrival->frame.source);
}

#endif /* LSPING_EXCHANGE_H */

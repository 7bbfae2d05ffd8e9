// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The responder: a request and the label database in, the packets to send out.
 *
 * Judging and sending are two steps, because the caller may want fresher tables before it sends
 * a verdict. Nothing here allocates after lsping_respond_ctx_new().
 */
#ifndef LSPING_RESPOND_H
#define LSPING_RESPOND_H

#include "lib/db/lsping_audit_scope.h"
#include "lib/responder/lsping_arrival.h"
#include "lib/responder/lsping_respond_counters.h"

/* What the procedure needs beyond the request. */
struct lsping_respond_env {
	const struct lsping_db *db;
	uint64_t *counters; /* LSPING_RESPOND_COUNTERS of them */

	bool hide_fec;	      /* report pushed FECs as Nil FECs: RFC 8029 4.5.1 */
	bool bundle_draft;    /* answer a DSMAP with a bond's members */
	bool no_router_alert; /* in proxied requests */
	bool any_return_path; /* even an LSP that does not end at the requester */
	/* A reply is no longer than this, or than its request if that is longer. */
	size_t reply_size;

	uint16_t explain_type;	       /* of the Explain TLV */
	lsping_audit_packet_fn *audit; /* NULL to give no findings */

	bool (*has_route)(const struct ipaddr *destination);
	bool (*may_proxy_for)(const struct ipaddr *source);
	/* Six bytes, or NULL if they are not known. */
	const uint8_t *(*neighbour_mac)(ifindex_t ifindex, const struct ipaddr *address);
};

/* The workspace for one request and its reply. Large: keep one, and reuse it. */
struct lsping_respond_ctx;

struct lsping_respond_ctx *lsping_respond_ctx_new(const struct lsping_respond_env *env);
void lsping_respond_ctx_free(struct lsping_respond_ctx *ctx);

/* A cheap guess at the first FEC that judging this frame will look up. False if there is none. */
bool lsping_respond_peek(const struct lsping_frame *frame, struct lsping_fec *fec);

/*
 * For a frame with another host's MAC address: whether it is a request whose mapping names the
 * interface that it came in on. Then the sender's ARP or ND entry for us is wrong.
 */
bool lsping_respond_is_meant_for_us(const struct lsping_arrival *arrival,
				    const struct lsping_db *db);

/* Which bindings a verdict depends on, so that the caller can check that they are fresh. */
struct lsping_verdict_basis {
	/* The FECs whose bindings were looked at; NULL if the tables played no part. */
	const struct lsping_fec_stack *fecs;
	/* The FEC that the label at arrival->top is bound to, or NULL. */
	const struct lsping_fec *label_fec;
	/* The verdict is a failure that a missing or stale binding could explain. */
	bool negative;
	/* The reply has findings, which depend on these signallers' tables as well. */
	bool explains;
	unsigned int finding_signallers;
};

/*
 * Judges a frame that lsping_arrival_classify() accepted, and counts nothing. The arrival
 * must stay as it is, and the database unwritten, until lsping_respond_send() returns.
 */
struct lsping_verdict_basis lsping_respond_judge(struct lsping_respond_ctx *ctx,
						 const struct lsping_arrival *arrival);

struct lsping_packet {
	/* Send it from a UDP socket. Otherwise send the whole frame to this first hop. */
	bool routed;
	ifindex_t ifindex;
	struct ipaddr gateway;
	/* A reply with this code, or an echo request that is sent as a proxy. */
	bool is_reply;
	uint8_t return_code;
	struct lsping_frame frame; /* its payload is good until send() returns */
};

/* Counts the request that was last judged, and sends its reply or its proxied requests. */
void lsping_respond_send(struct lsping_respond_ctx *ctx,
			 void (*send)(const struct lsping_packet *packet));

#endif /* LSPING_RESPOND_H */

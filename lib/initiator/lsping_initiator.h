// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One ping or trace, as a state machine (RFC 8029 sections 4.3 and 4.6 to 4.8).
 *
 * It has no sockets and no clock. Its host hands it replies and the time, and is called back to
 * send. After anything that it hands in, the host calls lsping_initiator_tick(), which is the only
 * function that sends, until the result's state is no longer LSPING_STATE_RUNNING.
 */
#ifndef LSPING_INITIATOR_H
#define LSPING_INITIATOR_H

#include "lib/codec/lsping_frame.h"
#include "lib/codec/lsping_msg.h"
#include "lib/db/lsping_audit_scope.h"
#include "lib/db/lsping_route_check.h"
#include "lib/initiator/lsping_result.h"
#include "lib/initiator/lsping_run_counters.h"

#define LSPING_NEVER INT64_MAX

struct lsping_initiator;

struct lsping_clock {
	int64_t now_us;	    /* monotonic: every interval and deadline is on this clock */
	uint64_t timestamp; /* the time of day, for the header only */
};

struct lsping_outgoing {
	uint32_t handle;
	uint32_t sequence;
	/* A frame from its top label on; or, for a proxy, a UDP payload. */
	const uint8_t *bytes;
	size_t length;

	uint16_t ethertype;
	ifindex_t ifindex;
	ifindex_t member; /* or 0 for the bond's own choice */
	struct ipaddr gateway;

	const struct ipaddr *proxy; /* if set, route the payload there from source */
	const struct ipaddr *source;
};

/* What the daemon provides to all initiators. It is large, so there is only one. */
struct lsping_initiator_host {
	const struct lsping_db *db;
	const struct lsping_route_lookup *kernel; /* or NULL to go by the database alone */
	uint16_t port;
	uint64_t *counters; /* LSPING_RUN_COUNTERS of them */
	/*
	 * send returns 0 or an errno; EINPROGRESS promises a later lsping_initiator_sent().
	 * Neither callback may call back into the initiator.
	 */
	int (*send)(void *arg, const struct lsping_outgoing *outgoing);
	void (*progress)(void *arg, const struct lsping_progress *progress);
	lsping_audit_packet_fn *audit; /* for "explain", when this router is the hop before */

	/* Scratch space. */
	struct lsping_msg request;
	struct lsping_msg reply;
	uint8_t frame[LSPING_FRAME_HEADROOM + LSPING_LIMIT_SIZE];
};

/* An echo reply or a proxy reply, and how it came. */
struct lsping_reply_arrival {
	const uint8_t *message;
	size_t length;
	struct ipaddr from;
	int64_t received_us;
	/* It came along an LSP or a control channel. Then the rest is set. */
	bool on_lsp;
	ifindex_t ifindex;
	const mpls_label_t *labels; /* top first */
	unsigned int label_count;
};

/* An ICMP error that quotes the header of a request. */
struct lsping_icmp_error {
	struct lsping_header quoted;
	struct ipaddr from;
	uint8_t type, code;
	uint32_t mtu; /* or 0 */
	int64_t received_us;
};

/* The request must be valid. arg is for the host's callbacks. */
struct lsping_initiator *lsping_initiator_new(struct lsping_initiator_host *host,
					      const struct lsping_request *request,
					      uint32_t handle, void *arg);
void lsping_initiator_free(struct lsping_initiator *initiator);

const struct lsping_result *lsping_initiator_result(const struct lsping_initiator *initiator);

/* Roughly the memory that it holds. */
size_t lsping_initiator_bytes(const struct lsping_initiator *initiator);

enum lsping_readiness {
	LSPING_READY,
	LSPING_READY_UNLABELLED, /* it can begin, but a first hop has no label */
	LSPING_UNREADY_LOADING,
	LSPING_UNREADY_TARGET, /* fresher tables might help */
	LSPING_UNREADY_ROUTE,  /* the same, but traffic is known to miss the LSP */
	LSPING_UNREADY_OPTION,
};

/*
 * Resolves the target, and says why if the run cannot begin. May be repeated until the first tick.
 */
enum lsping_readiness lsping_initiator_prepare(struct lsping_initiator *initiator,
					       struct lsping_failure *why);

/* Ends a run that cannot begin, with the reason from lsping_initiator_prepare(). */
void lsping_initiator_refuse(struct lsping_initiator *initiator, enum lsping_readiness readiness,
			     const struct lsping_failure *why);

/* Times probes out and sends what is due. Returns when to call again, or LSPING_NEVER if over. */
int64_t lsping_initiator_tick(struct lsping_initiator *initiator,
			      const struct lsping_clock *clock);

void lsping_initiator_reply(struct lsping_initiator *run,
			    const struct lsping_reply_arrival *arrival);

/* The error becomes the probe's outcome only if no reply follows before the timeout. */
void lsping_initiator_icmp(struct lsping_initiator *run, const struct lsping_icmp_error *error);

/*
 * For an error about size that quotes no more than the UDP header, as RFC 792 allows. Returns how
 * many of the run's paths it may have come from, and fills in `quoted` for one of them.
 */
unsigned int lsping_initiator_find_too_big(const struct lsping_initiator *run,
					   struct lsping_icmp_error *error);

/*
 * Reports on a request that waited for ARP or ND: it has just been sent or, with an error,
 * dropped.
 */
void lsping_initiator_sent(struct lsping_initiator *run, uint32_t sequence, int error,
			   int64_t now_us);

void lsping_initiator_cancel(struct lsping_initiator *initiator);

#endif /* LSPING_INITIATOR_H */

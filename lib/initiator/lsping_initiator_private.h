// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The inside of an initiator. lsping_initiator.c sends probes, matches replies to them and times
 * them out; a mode (ping or trace) decides what to send and what the replies mean.
 */
#ifndef LSPING_INITIATOR_PRIVATE_H
#define LSPING_INITIATOR_PRIVATE_H

#include "lib/initiator/lsping_first_hop.h"
#include "lib/initiator/lsping_result_build.h"
#include "lib/initiator/lsping_return_path.h"

#define LSPING_US_PER_MS 1000

/* Takes the outcome of an extra request, in place of the mode. Must not send. */
typedef void lsping_recheck_fn(struct lsping_initiator *initiator, void *owner,
			       const struct lsping_probe *probe);

enum lsping_echo_form {
	LSPING_ECHO_FULL,
	LSPING_ECHO_BARE,	/* only a Nil FEC, and a reply by IP */
	LSPING_ECHO_BARE_PROXY, /* the same as a proxy ping request, for the router to refuse */
};

/* Best first. */
enum lsping_mapping_form {
	LSPING_MAPPING_DDMAP,
	LSPING_MAPPING_DSMAP,
	LSPING_MAPPING_NONE,
};

/* One request to send. */
struct lsping_echo {
	const struct lsping_first_hop *first_hop; /* NULL through a proxy */
	struct ipaddr destination;
	uint16_t size; /* to pad the IP packet to, or 0 */
	uint8_t service_ttl;
	/* For each label that is on the wire, bottom first. */
	uint8_t ttl[LSPING_MAX_LABELS];
	const struct lsping_fec *fecs;
	uint8_t fec_count;
	const struct lsping_fec_fallback *fec_fallback; /* that they come from, or NULL */
	bool validate;
	bool question; /* it has the Explain TLV */

	bool with_mapping;
	bool dsmap;
	bool ask_lag;				 /* RFC 8611 */
	const struct lsping_hop_downstream *via; /* for the Downstream Mapping; NULL if unknown */
	bool address_only;	       /* its Downstream Address is given as the interface's too */
	struct lsping_multipath offer; /* the Multipath Information to send */

	/* What may be changed after silence. */
	enum lsping_fallback fallback;
	const struct ipaddr *source; /* NULL for the run's */
	enum lsping_echo_form form;
	bool unlabelled;		/* to the first hop, as plain IP */
	const struct ipaddr *routed_to; /* to that address, by the routing table */

	/* If set, this is an extra request, which the result counts apart and does not list. */
	lsping_recheck_fn *recheck;
	void *owner; /* given back with the outcome */
};

/* What differs between a ping and a trace. */
struct lsping_mode {
	void (*begin)(struct lsping_initiator *initiator);
	/* Sends what is due. Returns when it next will, or LSPING_NEVER to await replies. */
	int64_t (*advance)(struct lsping_initiator *initiator);
	/* Why a reply must be dropped, if it must. May be NULL. */
	enum lsping_reply_error (*check_reply)(struct lsping_initiator *initiator, void *owner,
					       const struct lsping_msg *reply);
	/* A probe has its outcome; reply is NULL unless that is a reply. Must not send. */
	void (*outcome)(struct lsping_initiator *initiator, void *owner,
			struct lsping_probe *probe, const struct lsping_msg *reply);
	/* A further reply has come to a probe that has its outcome. May be NULL. */
	void (*second_reply)(struct lsping_initiator *initiator, struct lsping_probe *probe,
			     const struct lsping_probe *second);
	/* Whether there is nothing more to send. */
	bool (*all_sent)(const struct lsping_initiator *initiator);
	/* Sets the result's verdict, and frees the mode's working memory. */
	void (*conclude)(struct lsping_initiator *initiator);
};

extern const struct lsping_mode lsping_ping_mode;
extern const struct lsping_mode lsping_trace_mode;

struct lsping_initiator {
	struct lsping_result result;
	struct lsping_initiator_host *host;
	void *arg;
	uint32_t handle;
	struct lsping_clock clock;

	struct lsping_first_hops first_hops;
	struct lsping_return_path_plan return_plan;
	const struct lsping_mode *mode; /* NULL until the run begins */
	void *state;			/* the mode's */

	/* A ping may run traces of its own. They are helpers, and share its handle. */
	struct lsping_initiator *parent, *children, *next_child;
	uint32_t sequence_base;

	/* Both are indexed by sequence number - sequence_base - 1. */
	struct lsping_probe *probes;
	struct lsping_probe_state *probe_states;
	uint32_t probe_count;
	uint32_t oldest; /* no probe before it is pending */
	uint32_t pending;
	uint32_t pending_rechecks; /* of those */

	/* For "explain": see lsping_ask.c. */
	struct lsping_echo *echoes; /* indexed as the probes are */
	struct lsping_inquiry *inquiry;
	bool is_helper; /* it works for another initiator, and reports no progress */
};

/* A run for the parent to tick, which frees it too. NULL if it cannot begin. */
struct lsping_initiator *lsping_initiator_add_child(struct lsping_initiator *parent,
						    const struct lsping_request *request);

uint32_t lsping_probe_next_sequence(const struct lsping_initiator *initiator);

/* Gives up those of `count` probes that are pending. Nobody gets their outcomes. */
void lsping_probes_abandon(struct lsping_initiator *initiator, uint32_t sequence, uint32_t count);

bool lsping_probe_was_late(const struct lsping_initiator *initiator, uint32_t sequence);

/*
 * If the request cannot be sent or wants no reply, the mode gets its outcome before this returns.
 */
void lsping_probe_send(struct lsping_initiator *initiator, const struct lsping_echo *echo);

/* Adds a probe that fails with that errno, without trying to send it. */
void lsping_probe_fail(struct lsping_initiator *initiator, const struct lsping_echo *echo,
		       int error);

void lsping_initiator_notify(struct lsping_initiator *initiator, struct lsping_progress progress);

/* The reason for a probe that was not sent, or whose reply ends its path. NONE if it is good. */
enum lsping_reason lsping_probe_reason(const struct lsping_initiator *initiator,
				       const struct lsping_probe *probe);

/* For a probe with the run's last TTL: net.mpls.default_ttl makes traffic expire there too. */
bool lsping_probe_expires_like_traffic(const struct lsping_initiator *initiator,
				       const struct lsping_probe *probe);

/* Whether a router that gives this code passes the packet on. */
bool lsping_code_is_transit(uint8_t code);

/* Whether the code says that a FEC failed validation. */
bool lsping_code_rejects_fec(uint8_t code);

/* Whether the reply rejects FECs that were only a guess at what the router knows. */
bool lsping_probe_rejects_guess(const struct lsping_probe *probe);

/* Whether a reply with code 2 lists that TLV as not understood, or lists none. */
bool lsping_reply_may_refuse(const struct lsping_msg *reply, uint16_t type);

/* Whether the reply is surely not from the router that has this loopback address. */
bool lsping_probe_is_from_another(const struct lsping_initiator *initiator,
				  const struct lsping_probe *probe, const struct ipaddr *loopback);

#endif /* LSPING_INITIATOR_PRIVATE_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Rechecks: the extra requests that follow one that got no reply.
 *
 * Silence has three causes: the request was lost, the router does not answer, or the reply was
 * lost. Only the first is a fault of the LSP. An answer by another return path shows the third.
 * The first is shown when the router answers what reaches it in some other way, and nothing that
 * is sent like the lost request. The requests of a recheck all leave at once.
 */
#ifndef LSPING_RECHECK_H
#define LSPING_RECHECK_H

#include "lib/initiator/lsping_initiator_private.h"

#define LSPING_RECHECK_SOURCES 3

struct lsping_recheck {
	uint32_t first_sequence;
	uint16_t sent, pending;

	/* The lost request's own return path; and an answer by that one, or else by any other. */
	enum lsping_fallback fallback;
	bool answered;
	struct lsping_probe answer;

	/* Something that was sent like the lost request got a reply, so it is not lost on the way.
	 */
	bool arrives;
	/* A router that should have answered it, and did answer another request. */
	struct ipaddr witness;

	/* The best simpler mapping that got a reply; LSPING_MAPPING_DDMAP if none did. */
	enum lsping_mapping_form mapping;

	/* Other source addresses, best first. */
	uint8_t source_count;
	uint32_t source_sequence; /* of the request from the first */
	struct lsping_recheck_source {
		struct ipaddr address;
		struct ipaddr replier; /* if there was a reply */
	} sources[LSPING_RECHECK_SOURCES];
	const struct lsping_hop_downstream *via;
};

/* In the result's memory. No other request may be sent until all of the recheck's have been. */
struct lsping_recheck *lsping_recheck_new(struct lsping_initiator *initiator,
					  const struct lsping_echo *lost);

/* Sends the request again by the other return paths and, with `again`, by its own. */
void lsping_recheck_return_paths(struct lsping_initiator *initiator,
				 struct lsping_recheck *recheck, const struct lsping_echo *lost,
				 bool again);

/*
 * Sends it from other addresses. ECMP hashes on the source, so if the request has a `via`, only
 * one that came in by that link counts.
 */
void lsping_recheck_sources(struct lsping_initiator *initiator, struct lsping_recheck *recheck,
			    const struct lsping_echo *lost);

/* Sends it with a DSMAP and with no mapping: some routers ignore a request with a DDMAP. */
void lsping_recheck_mappings(struct lsping_initiator *initiator, struct lsping_recheck *recheck,
			     const struct lsping_echo *lost);

/* Sends it without its padding, and sends simpler requests with its labels and size. */
void lsping_recheck_variants(struct lsping_initiator *initiator, struct lsping_recheck *recheck,
			     const struct lsping_echo *lost);

/* Sends a ping twice as it is, and twice as a trace's request to the next router. */
#define LSPING_RECHECK_NEAR_AND_FAR 4
void lsping_recheck_near_and_far(struct lsping_initiator *initiator,
				 struct lsping_recheck *recheck, const struct lsping_echo *ping);

/* Asks a router by plain IP whether it answers at all. NULL is the first hop's neighbour. */
void lsping_recheck_router(struct lsping_initiator *initiator, struct lsping_recheck *recheck,
			   const struct lsping_echo *lost, const struct ipaddr *router);

/* Pings the egress with other destinations, which may take other paths. */
void lsping_recheck_other_paths(struct lsping_initiator *initiator,
				struct lsping_recheck *recheck);

/* Waits no longer for its replies. */
void lsping_recheck_stop(struct lsping_initiator *initiator, struct lsping_recheck *recheck);

/* The best other source address that got a reply, or NULL. */
const struct lsping_recheck_source *lsping_recheck_source(const struct lsping_recheck *recheck);

#endif /* LSPING_RECHECK_H */

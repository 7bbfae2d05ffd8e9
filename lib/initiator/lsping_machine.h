// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The inside of a state machine. Its core sends probes, matches replies to them and times them
 * out; a mode (ping or trace) decides what to send and what the answers mean.
 */
#ifndef LSPING_MACHINE_H
#define LSPING_MACHINE_H

#include "lib/initiator/lsping_launch.h"
#include "lib/initiator/lsping_record.h"
#include "lib/initiator/lsping_back.h"

#define LSPING_US_PER_MS 1000

/* One request to send. */
struct lsping_echo {
	const struct lsping_leg *leg; /* NULL through a proxy */
	struct ipaddr destination;
	uint16_t size; /* to pad the IP packet to, or 0 */
	uint8_t service_ttl;
	/* For each label that is on the wire, bottom first. */
	uint8_t ttl[LSPING_MAX_LABELS];
	const struct lsping_fec *fecs;
	uint8_t fec_count;
	bool validate;

	bool with_mapping;
	bool dsmap;
	bool ask_lag; /* RFC 8611 */
	const struct lsping_hop_downstream
		*via; /* what the receiver should see; NULL if unknown */
	struct lsping_multipath offer;

	void *owner; /* the mode's own, given back with the outcome */
};

struct lsping_mode {
	void (*begin)(struct lsping_initiator *initiator);
	/* Sends what is due, and returns when it next will; LSPING_NEVER if it waits for replies.
	 */
	int64_t (*advance)(struct lsping_initiator *initiator);
	/* Whether to drop a reply. May be NULL. */
	enum lsping_reply_error (*screen)(struct lsping_initiator *initiator, void *owner,
					  const struct lsping_msg *reply);
	/* A probe has its outcome; reply is NULL unless that is a reply. Must not send. */
	void (*settle)(struct lsping_initiator *initiator, void *owner, struct lsping_probe *probe,
		       const struct lsping_msg *reply);
	/* Another reply has come to a probe that is settled. May be NULL. */
	void (*second_reply)(struct lsping_initiator *initiator, struct lsping_probe *probe,
			     const struct lsping_probe *second);
	/* Whether there is nothing more to send. */
	bool (*exhausted)(const struct lsping_initiator *initiator);
	/* Sets the result's verdict, and frees what only the running needed. */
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

	struct lsping_launch launch;
	struct lsping_back_plan returns;
	const struct lsping_mode *mode; /* NULL until the run begins */
	void *state;			/* the mode's */

	/* Both by sequence number, less one. */
	struct lsping_probe *probes;
	struct lsping_flight *flights;
	uint32_t probe_count;
	uint32_t oldest; /* no probe before it is pending */
	uint32_t pending;
};

/* If the request cannot be sent or awaits no reply, it is settled before this returns. */
void lsping_machine_send(struct lsping_initiator *initiator, const struct lsping_echo *echo);

/* Records a request that cannot be sent, and settles it. */
void lsping_machine_withhold(struct lsping_initiator *initiator, const struct lsping_echo *echo,
			     int error);

void lsping_machine_report(struct lsping_initiator *initiator, struct lsping_progress progress);

/* Why a probe that did not leave, or whose reply is the last word on its path, is not OK. */
enum lsping_reason lsping_machine_judge(const struct lsping_initiator *initiator,
					const struct lsping_probe *probe);

/* Whether a router that gives this code passes the packet on. */
bool lsping_code_is_transit(uint8_t code);

/* Whether the code says that a FEC failed validation. */
bool lsping_code_faults_fec(uint8_t code);

#endif /* LSPING_MACHINE_H */

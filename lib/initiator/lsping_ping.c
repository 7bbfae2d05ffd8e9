// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Pings and size sweeps.
 */
#include <zebra.h>

#include "lib/initiator/lsping_echo.h"
#include "lib/initiator/lsping_fec_fallback.h"
#include "lib/initiator/lsping_icmp.h"
#include "lib/initiator/lsping_ping_private.h"
#include "lib/initiator/lsping_vpn_ttl.h"

/* The most that one tick sends, so that a run cannot hold up the event loop. */
#define BURST 64

/* After the last reply through a proxy, how long those of its other next hops are awaited. */
#define LINGER_MS 200

/* A probe to send again, with a DSMAP, other FECs or a higher VPN label TTL. */
struct retry {
	struct retry *next;
	const struct lsping_first_hop *first_hop;
	uint16_t size;
};

struct ping {
	uint32_t size;
	uint32_t repeats;	     /* made at this size */
	unsigned int next_first_hop; /* with every_first_hop */
	bool done;
	int64_t due_us;
	int64_t linger_us; /* when a ping through a proxy ends; 0 until its last outcome */

	uint8_t service_ttl;
	struct lsping_vpn_ttl vpn_ttl;
	bool dsmap;
	uint32_t last_ddmap; /* the sequence number of the last request before falling back */
	const struct lsping_fec_fallback *fec_fallback;
	struct retry *retries;

	bool probes_over; /* each has its outcome, and only rechecks remain */
	struct lsping_ping_silence *silence;
};

static void ping_begin(struct lsping_initiator *initiator)
{
	const struct lsping_request *request = &initiator->result.request;
	struct ping *ping = lsping_result_alloc(&initiator->result, sizeof(*ping));

	ping->size = request->size;
	if (request->type == LSPING_RUN_SWEEP) {
		uint32_t least = lsping_echo_min_padded_size(initiator);

		ping->size = request->sweep_min;
		if (ping->size < least)
			ping->size += roundup(least - ping->size, request->sweep_step);
		ping->size = MIN(ping->size, request->sweep_max);
	}
	ping->due_us = initiator->clock.now_us;
	ping->service_ttl = initiator->first_hops.service_ttl;
	ping->dsmap = request->mapping == LSPING_ASK_DSMAP;
	initiator->state = ping;
	lsping_initiator_notify(initiator,
				(struct lsping_progress){ .kind = LSPING_PROGRESS_BEGAN });
}

void lsping_ping_echo(const struct lsping_initiator *initiator,
		      const struct lsping_first_hop *first_hop, uint16_t size,
		      struct lsping_echo *echo)
{
	const struct ping *ping = initiator->state;

	lsping_echo_init_ping(initiator, first_hop, echo);
	lsping_echo_set_service_ttl(echo, ping->service_ttl);
	echo->size = size;
	echo->dsmap = ping->dsmap;
	lsping_fec_fallback_apply(ping->fec_fallback, echo);
}

static void send_probe(struct lsping_initiator *initiator,
		       const struct lsping_first_hop *first_hop, uint16_t size)
{
	struct lsping_echo echo;

	lsping_ping_echo(initiator, first_hop, size, &echo);
	echo.owner = (void *)first_hop;
	if (initiator->first_hops.gone || (first_hop && first_hop->downstream->unlabelled))
		lsping_probe_fail(initiator, &echo, ENETUNREACH);
	else
		lsping_probe_send(initiator, &echo);
}

static void end_round(struct lsping_initiator *initiator)
{
	const struct lsping_request *request = &initiator->result.request;
	struct ping *ping = initiator->state;

	ping->next_first_hop = 0;
	ping->due_us = initiator->clock.now_us + (int64_t)request->interval_ms * LSPING_US_PER_MS;
	if (++ping->repeats < request->repeat)
		return;
	ping->repeats = 0;
	ping->size += request->sweep_step;
	ping->done = request->type != LSPING_RUN_SWEEP || ping->size > request->sweep_max;
}

static void send_next(struct lsping_initiator *initiator)
{
	struct ping *ping = initiator->state;

	/* A long ping tests the LSP as it is now, not the labels that it had at the start. */
	if (!ping->next_first_hop && initiator->probe_count)
		lsping_first_hops_refresh(&initiator->first_hops, initiator->host->db,
					  &initiator->result);
	if (initiator->result.request.every_first_hop) {
		send_probe(initiator, &initiator->first_hops.entries[ping->next_first_hop++],
			   ping->size);
		if (ping->next_first_hop < initiator->first_hops.ingress->downstream_count)
			return;
	} else {
		send_probe(initiator, lsping_echo_ping_first_hop(initiator), ping->size);
	}
	end_round(initiator);
}

static bool is_proxied(const struct lsping_initiator *initiator)
{
	return !IS_IPADDR_NONE(&initiator->result.request.proxy);
}

/* Every request has been sent. Returns when to tick again. */
static int64_t wind_up(struct lsping_initiator *initiator)
{
	struct ping *ping = initiator->state;

	if (!ping->probes_over) {
		if (initiator->pending || ping->retries)
			return LSPING_NEVER;
		if (is_proxied(initiator) && !ping->linger_us)
			ping->linger_us =
				initiator->clock.now_us + (int64_t)LINGER_MS * LSPING_US_PER_MS;
		if (initiator->clock.now_us < ping->linger_us)
			return ping->linger_us;
		ping->probes_over = true;
		ping->silence = lsping_ping_silence_begin(initiator);
	}
	return lsping_ping_silence_advance(initiator, ping->silence);
}

static int64_t ping_advance(struct lsping_initiator *initiator)
{
	struct ping *ping = initiator->state;
	int64_t now_us = initiator->clock.now_us;

	while (ping->retries) {
		const struct retry *retry = ping->retries;

		ping->retries = retry->next;
		send_probe(initiator, retry->first_hop, retry->size);
	}
	for (int burst = 0; burst < BURST; burst++) {
		if (ping->done)
			return wind_up(initiator);
		/* The first hops of one round are probed together. */
		if (!ping->next_first_hop && !initiator->result.request.interval_ms &&
		    initiator->pending)
			return LSPING_NEVER;
		if (!ping->next_first_hop && ping->due_us > now_us)
			return ping->due_us;
		send_next(initiator);
	}
	return now_us;
}

/*
 * An early end calls for a higher VPN label TTL, and code 2 for a DSMAP. Makes that change for all
 * later requests, and returns whether this probe should be sent again.
 */
static bool adapt_request(struct lsping_initiator *initiator, const struct lsping_probe *probe)
{
	struct ping *ping = initiator->state;
	const uint8_t higher_ttl = lsping_vpn_ttl_next(&ping->vpn_ttl, &initiator->result, probe);

	if (higher_ttl) {
		ping->service_ttl = MAX(ping->service_ttl, higher_ttl);
		return true;
	}
	if (probe->outcome != LSPING_PROBE_REPLY || probe->from_proxy)
		return false;
	if (probe->code != LSPING_RC_TLV_NOT_UNDERSTOOD ||
	    initiator->result.request.mapping != LSPING_ASK_DDMAP)
		return false;
	if (!ping->dsmap)
		ping->last_ddmap = initiator->probe_count;
	ping->dsmap = true;
	return probe->sequence <= ping->last_ddmap;
}

/* The same for a router that lacks the kind of a FEC. */
static bool adapt_fecs(struct lsping_initiator *initiator,
		       const struct lsping_first_hop *first_hop, const struct lsping_probe *probe,
		       const struct lsping_msg *reply)
{
	struct ping *ping = initiator->state;
	const struct lsping_fec_fallback *next;

	if (!first_hop ||
	    !lsping_fec_fallback_is_due(probe, reply, first_hop->fecs, first_hop->fec_count))
		return false;
	if (probe->fec_fallback != ping->fec_fallback)
		return true;
	next = lsping_fec_fallback_next(initiator, ping->fec_fallback, first_hop->fecs,
					first_hop->fec_count, NULL);
	if (next)
		ping->fec_fallback = next;
	return next != NULL;
}

static bool meant_to_expire(const struct lsping_initiator *initiator,
			    const struct lsping_probe *probe)
{
	const struct lsping_result *result = &initiator->result;
	const struct ping *ping = initiator->state;

	return result->request.ttl < LSPING_LIMIT_TTL ||
	       lsping_vpn_ttl_ran_out(&ping->vpn_ttl, result, probe);
}

/* An SR policy's last label need only lead to the endpoint, and not to the endpoint's own SID. */
static bool rejects_endpoint_fec(const struct lsping_initiator *initiator,
				 const struct lsping_probe *probe)
{
	return initiator->first_hops.by_endpoint &&
	       initiator->result.request.ttl == LSPING_LIMIT_TTL &&
	       probe->outcome == LSPING_PROBE_REPLY && lsping_code_rejects_fec(probe->code);
}

static enum lsping_reason silence_reason(const struct lsping_request *request,
					 const struct lsping_probe *probe)
{
	if (probe->reply_error)
		return LSPING_REASON_BAD_REPLY;
	if (lsping_probe_too_big(probe))
		return LSPING_REASON_MTU;
	/* With the largest TTL it is no proof of a loop: an egress may let the IP TTL expire. */
	if (lsping_probe_time_exceeded(probe) && request->ttl < LSPING_LIMIT_TTL)
		return LSPING_REASON_TTL_LIMIT;
	return LSPING_REASON_SILENT;
}

static enum lsping_reason probe_reason(const struct lsping_initiator *initiator,
				       const struct lsping_probe *probe)
{
	if (probe->outcome == LSPING_PROBE_ONE_WAY)
		return LSPING_REASON_ONE_WAY;
	if (probe->outcome == LSPING_PROBE_TIMEOUT || probe->outcome == LSPING_PROBE_ICMP)
		return silence_reason(&initiator->result.request, probe);
	if (lsping_probe_expires_like_traffic(initiator, probe))
		return LSPING_REASON_DEFAULT_TTL;
	/* A ping that expires in transit was either meant to, or is in a loop. */
	if (probe->outcome == LSPING_PROBE_REPLY && !probe->from_proxy &&
	    lsping_code_is_transit(probe->code))
		return meant_to_expire(initiator, probe) ? LSPING_REASON_TTL_LIMIT
							 : LSPING_REASON_LOOP;
	/* A proxy cannot be asked for the higher TTL that would get past that router. */
	if (is_proxied(initiator) && !probe->from_proxy && probe->code == LSPING_RC_PREMATURE)
		return LSPING_REASON_NO_VERDICT;
	if (rejects_endpoint_fec(initiator, probe) && !probe->at_endpoint &&
	    !lsping_probe_is_from_another(initiator, probe,
					  &initiator->result.request.target.address))
		return LSPING_REASON_NOT_VALIDATED;
	return lsping_probe_reason(initiator, probe);
}

void lsping_ping_judge(const struct lsping_initiator *initiator, struct lsping_probe *probe)
{
	probe->at_endpoint =
		rejects_endpoint_fec(initiator, probe) &&
		lsping_probe_is_from(probe, &initiator->result.request.target.address);
	probe->reason = probe_reason(initiator, probe);
}

static void ping_outcome(struct lsping_initiator *initiator, void *owner,
			 struct lsping_probe *probe, const struct lsping_msg *reply)
{
	struct lsping_result *result = &initiator->result;
	struct ping *ping = initiator->state;

	if (adapt_request(initiator, probe) || adapt_fecs(initiator, owner, probe, reply)) {
		struct retry *retry = lsping_result_alloc(result, sizeof(*retry));

		*retry = (struct retry){ ping->retries, owner, probe->size };
		ping->retries = retry;
	} else {
		lsping_ping_judge(initiator, probe);
		if (probe->reason == LSPING_REASON_NONE) {
			result->good++;
			result->largest_size = MAX(result->largest_size, probe->size);
		} else {
			result->failed++;
		}
	}
	lsping_initiator_notify(initiator, (struct lsping_progress){ .kind = LSPING_PROGRESS_PROBE,
								     .probe = probe });
}

/* A proxy sends on each of its next hops, and one that is broken outranks those that are good. */
static void ping_second_reply(struct lsping_initiator *initiator, struct lsping_probe *probe,
			      const struct lsping_probe *second)
{
	const enum lsping_reason reason = probe_reason(initiator, second);
	const uint16_t duplicates = probe->duplicates;

	if (!is_proxied(initiator) || probe->reason != LSPING_REASON_NONE ||
	    probe->code != LSPING_RC_EGRESS ||
	    lsping_reason_status(reason) != LSPING_STATUS_BROKEN)
		return;
	*probe = *second;
	probe->duplicates = duplicates;
	probe->reason = reason;
	initiator->result.good--;
	initiator->result.failed++;
}

static bool ping_all_sent(const struct lsping_initiator *initiator)
{
	const struct ping *ping = initiator->state;

	return ping->probes_over && lsping_ping_silence_is_over(ping->silence);
}

static void ping_conclude(struct lsping_initiator *initiator)
{
	const struct ping *ping = initiator->state;
	struct lsping_result *result = &initiator->result;
	struct lsping_verdict *verdict = &result->verdict;

	*verdict = lsping_verdict_of(result->good ? LSPING_REASON_NONE : LSPING_REASON_CANCELLED);
	for (uint32_t i = 0; i < result->probe_count && verdict->status != LSPING_STATUS_BROKEN;
	     i++) {
		const struct lsping_probe *probe = &result->probes[i];
		const struct lsping_verdict *rechecked;
		struct lsping_verdict found = lsping_verdict_of(probe->reason);

		if (probe->reason == LSPING_REASON_NONE ||
		    (verdict->probe &&
		     lsping_verdict_severity(&found) <= lsping_verdict_severity(verdict)))
			continue;
		rechecked = lsping_ping_silence_verdict(ping->silence, probe);
		*verdict = rechecked ? *rechecked : found;
		if (!verdict->probe)
			verdict->probe = probe;
		verdict->code = verdict->probe->code;
		verdict->subcode = verdict->probe->subcode;
		if (probe->outcome == LSPING_PROBE_NOT_SENT)
			verdict->downstream = probe->first_hop;
	}
}

const struct lsping_mode lsping_ping_mode = {
	.begin = ping_begin,
	.advance = ping_advance,
	.outcome = ping_outcome,
	.second_reply = ping_second_reply,
	.all_sent = ping_all_sent,
	.conclude = ping_conclude,
};

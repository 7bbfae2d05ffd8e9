// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The requests of a recheck, and what their replies show.
 */
#include <zebra.h>

#include "lib/base/lsping_address.h"
#include "lib/db/lsping_link.h"
#include "lib/initiator/lsping_downstream_read.h"
#include "lib/initiator/lsping_echo.h"
#include "lib/initiator/lsping_recheck.h"

#define OTHER_PATHS 8

struct lsping_recheck *lsping_recheck_new(struct lsping_initiator *initiator,
					  const struct lsping_echo *lost)
{
	struct lsping_recheck *recheck = lsping_result_alloc(&initiator->result, sizeof(*recheck));

	recheck->first_sequence = lsping_probe_next_sequence(initiator);
	recheck->fallback = lost->fallback;
	recheck->via = lost->via;
	return recheck;
}

static void send_request(struct lsping_initiator *initiator, struct lsping_recheck *recheck,
			 struct lsping_echo echo, lsping_recheck_fn *note)
{
	const struct lsping_request *request = &initiator->result.request;

	/* One is left for the trace's own request. */
	if (lsping_request_is_trace(request) && initiator->probe_count + 1 >= request->max_probes)
		return;
	echo.offer = (struct lsping_multipath){};
	echo.recheck = note;
	echo.owner = recheck;
	recheck->sent++;
	recheck->pending++;
	lsping_probe_send(initiator, &echo);
}

/* Counts the outcome, and says whether it is a reply. */
static bool note_outcome(struct lsping_recheck *recheck, const struct lsping_probe *probe)
{
	recheck->pending--;
	return probe->outcome == LSPING_PROBE_REPLY;
}

static bool is_pinned(const struct lsping_request *request)
{
	return request->reply_given || request->reply.kind != LSPING_REPLY_CHOICE_UDP ||
	       request->validate_reverse;
}

static void note_return_path(struct lsping_initiator *initiator, void *owner,
			     const struct lsping_probe *probe)
{
	struct lsping_recheck *recheck = owner;
	struct lsping_probe answer = *probe;

	if (!note_outcome(recheck, probe) || probe->from_proxy)
		return;
	recheck->arrives = true;
	if (probe->fallback == LSPING_FALLBACK_ORDER) {
		/* An older router objects to the order, and says nothing of the LSP. */
		if (probe->code == LSPING_RC_MALFORMED ||
		    probe->code == LSPING_RC_TLV_NOT_UNDERSTOOD)
			return;
		if (probe->reply_mode == LSPING_REPLY_UDP)
			answer.fallback = initiator->result.request.order.count
						  ? LSPING_FALLBACK_UDP
						  : LSPING_FALLBACK_NONE;
	}
	if (recheck->answered &&
	    (recheck->answer.fallback == recheck->fallback ||
	     (answer.fallback != recheck->fallback && answer.fallback > recheck->answer.fallback)))
		return;
	recheck->answered = true;
	recheck->answer = answer;
}

void lsping_recheck_return_paths(struct lsping_initiator *initiator,
				 struct lsping_recheck *recheck, const struct lsping_echo *lost,
				 bool again)
{
	const struct lsping_request *request = &initiator->result.request;
	struct lsping_echo echo = *lost;

	for (echo.fallback = 0; echo.fallback < LSPING_FALLBACKS; echo.fallback++) {
		bool wanted = !is_pinned(request) &&
			      (echo.fallback != LSPING_FALLBACK_UDP || request->order.count);

		if (echo.fallback == lost->fallback ? again : wanted)
			send_request(initiator, recheck, echo, note_return_path);
	}
}

static void note_source(struct lsping_initiator *initiator, void *owner,
			const struct lsping_probe *probe)
{
	struct lsping_recheck *recheck = owner;

	if (note_outcome(recheck, probe) &&
	    (!recheck->via || lsping_probe_arrived_by(probe, recheck->via)))
		recheck->sources[probe->sequence - recheck->source_sequence].replier = probe->from;
}

static void add_source(const struct lsping_result *result, struct lsping_recheck *recheck,
		       const struct ipaddr *address)
{
	if (!address || recheck->source_count == LSPING_RECHECK_SOURCES ||
	    address->ipa_type != result->source.ipa_type ||
	    !lsping_address_is_answerable(address) ||
	    lsping_address_equal(address, &result->source))
		return;
	for (unsigned int i = 0; i < recheck->source_count; i++)
		if (lsping_address_equal(address, &recheck->sources[i].address))
			return;
	recheck->sources[recheck->source_count++].address = *address;
}

/* The first hop's own address comes first: the route to it is the likeliest to retrace the LSP. */
static void find_sources(const struct lsping_initiator *initiator, struct lsping_recheck *recheck,
			 ifindex_t first_hop)
{
	const struct lsping_result *result = &initiator->result;
	const struct lsping_db *db = initiator->host->db;
	const int family = ipaddr_family(&result->source);
	const struct lsping_address *address = NULL;
	const struct lsping_link *link = NULL;

	if (!lsping_db_link_vrf(db, first_hop))
		add_source(result, recheck, lsping_db_link_address(db, first_hop, family));
	while ((address = lsping_db_address_next(db, LSPING_LOOPBACK_IFINDEX, address)))
		add_source(result, recheck, &address->address);
	while (recheck->source_count < LSPING_RECHECK_SOURCES &&
	       (link = lsping_db_link_next(db, link)))
		if (link->up && link->mpls_input && !lsping_db_link_vrf(db, link->ifindex))
			add_source(result, recheck,
				   lsping_db_link_address(db, link->ifindex, family));
}

void lsping_recheck_sources(struct lsping_initiator *initiator, struct lsping_recheck *recheck,
			    const struct lsping_echo *lost)
{
	const struct lsping_result *result = &initiator->result;
	struct lsping_echo echo = *lost;

	/* A return LSP must end at the source, and a run changes its source only once. */
	if (!IS_IPADDR_NONE(&result->request.source) || !IS_IPADDR_NONE(&result->lost_source) ||
	    result->request.reply.kind >= LSPING_REPLY_CHOICE_CONTROL_CHANNEL ||
	    (result->request.reply_given && result->request.order.count))
		return;
	find_sources(initiator, recheck, lost->first_hop->ifindex);
	recheck->source_sequence = lsping_probe_next_sequence(initiator);
	echo.fallback = LSPING_FALLBACK_NONE;
	for (unsigned int i = 0; i < recheck->source_count; i++) {
		echo.source = &recheck->sources[i].address;
		send_request(initiator, recheck, echo, note_source);
	}
}

const struct lsping_recheck_source *lsping_recheck_source(const struct lsping_recheck *recheck)
{
	for (unsigned int i = 0; i < recheck->source_count; i++)
		if (!IS_IPADDR_NONE(&recheck->sources[i].replier))
			return &recheck->sources[i];
	return NULL;
}

static void note_arrival(struct lsping_initiator *initiator, void *owner,
			 const struct lsping_probe *probe)
{
	struct lsping_recheck *recheck = owner;

	if (note_outcome(recheck, probe))
		recheck->arrives = true;
}

void lsping_recheck_near_and_far(struct lsping_initiator *initiator,
				 struct lsping_recheck *recheck, const struct lsping_echo *ping)
{
	struct lsping_echo near = *ping;

	memset(near.ttl, 1, sizeof(near.ttl));
	near.with_mapping = true;
	for (unsigned int i = 0; i < LSPING_RECHECK_NEAR_AND_FAR; i++)
		send_request(initiator, recheck, i % 2 ? *ping : near, note_arrival);
}

static void note_dsmap(struct lsping_initiator *initiator, void *owner,
		       const struct lsping_probe *probe)
{
	struct lsping_recheck *recheck = owner;

	note_arrival(initiator, owner, probe);
	if (probe->outcome == LSPING_PROBE_REPLY)
		recheck->mapping = LSPING_MAPPING_DSMAP;
}

static void note_no_mapping(struct lsping_initiator *initiator, void *owner,
			    const struct lsping_probe *probe)
{
	struct lsping_recheck *recheck = owner;

	note_arrival(initiator, owner, probe);
	if (probe->outcome == LSPING_PROBE_REPLY && recheck->mapping != LSPING_MAPPING_DSMAP)
		recheck->mapping = LSPING_MAPPING_NONE;
}

void lsping_recheck_mappings(struct lsping_initiator *initiator, struct lsping_recheck *recheck,
			     const struct lsping_echo *lost)
{
	struct lsping_echo echo = *lost;

	if (!lost->with_mapping)
		return;
	echo.ask_lag = false;
	echo.dsmap = true;
	if (!lost->dsmap)
		send_request(initiator, recheck, echo, note_dsmap);
	echo.with_mapping = false;
	send_request(initiator, recheck, echo, note_no_mapping);
}

static void note_witness(struct lsping_initiator *initiator, void *owner,
			 const struct lsping_probe *probe)
{
	struct lsping_recheck *recheck = owner;

	if (note_outcome(recheck, probe))
		recheck->witness = probe->from;
}

static void note_egress(struct lsping_initiator *initiator, void *owner,
			const struct lsping_probe *probe)
{
	struct lsping_recheck *recheck = owner;

	if (note_outcome(recheck, probe) && probe->code == LSPING_RC_EGRESS)
		recheck->witness = probe->from;
}

/*
 * Routers differ in which of these two they answer. Both have a Nil FEC, which nobody validates
 * and no proxy can send a request for.
 */
static void send_bare(struct lsping_initiator *initiator, struct lsping_recheck *recheck,
		      struct lsping_echo echo, lsping_recheck_fn *note)
{
	echo.form = LSPING_ECHO_BARE;
	send_request(initiator, recheck, echo, note);
	echo.form = LSPING_ECHO_BARE_PROXY;
	send_request(initiator, recheck, echo, note);
}

/* A bare request's reply comes by IP, which proves nothing about a return LSP. */
static bool tries_ip(const struct lsping_request *request)
{
	return !is_pinned(request) || (!request->order.count &&
				       request->reply.kind < LSPING_REPLY_CHOICE_CONTROL_CHANNEL);
}

void lsping_recheck_variants(struct lsping_initiator *initiator, struct lsping_recheck *recheck,
			     const struct lsping_echo *lost)
{
	struct lsping_echo echo = *lost;

	if (!lost->first_hop)
		return;
	if (tries_ip(&initiator->result.request))
		send_bare(initiator, recheck, echo, note_arrival);
	echo.size = 0;
	if (lost->size)
		send_request(initiator, recheck, echo, note_witness);
}

void lsping_recheck_router(struct lsping_initiator *initiator, struct lsping_recheck *recheck,
			   const struct lsping_echo *lost, const struct ipaddr *router)
{
	const struct lsping_result *result = &initiator->result;
	struct lsping_echo echo = *lost;

	if (!tries_ip(&result->request) ||
	    (router && (router->ipa_type != result->source.ipa_type ||
			!lsping_address_is_answerable(router))))
		return;
	echo.size = 0;
	echo.unlabelled = true;
	echo.routed_to = router;
	send_bare(initiator, recheck, echo, note_witness);
	if (is_pinned(&result->request))
		return;
	echo.form = LSPING_ECHO_BARE_PROXY;
	echo.fallback = lost->fallback == LSPING_FALLBACK_ROUTER_ALERT
				? LSPING_FALLBACK_UDP
				: LSPING_FALLBACK_ROUTER_ALERT;
	send_request(initiator, recheck, echo, note_witness);
}

void lsping_recheck_other_paths(struct lsping_initiator *initiator, struct lsping_recheck *recheck)
{
	const struct lsping_result *result = &initiator->result;
	uint32_t number = lsping_destination_number(&result->destination);

	for (unsigned int i = 0; i < OTHER_PATHS; i++) {
		const struct lsping_first_hop *first_hop;
		struct lsping_echo echo;

		number = LSPING_DESTINATION_BASE + (number + 1) % (1U << 24);
		first_hop = lsping_first_hops_select(&initiator->first_hops, number);
		if (first_hop->downstream->unlabelled)
			continue;
		lsping_echo_init_ping(initiator, first_hop, &echo);
		memset(echo.ttl, LSPING_LIMIT_TTL, sizeof(echo.ttl));
		lsping_echo_set_service_ttl(&echo, initiator->first_hops.service_ttl);
		echo.destination =
			lsping_destination_address(ipaddr_family(&result->source), number);
		echo.fallback = recheck->fallback;
		echo.with_mapping = false;
		/* With the FECs of tunnels, the tail of one could pass for the egress. */
		echo.fecs += echo.fec_count - result->base_depth;
		echo.fec_count = result->base_depth;
		send_request(initiator, recheck, echo, note_egress);
	}
}

void lsping_recheck_stop(struct lsping_initiator *initiator, struct lsping_recheck *recheck)
{
	lsping_probes_abandon(initiator, recheck->first_sequence, recheck->sent);
	recheck->pending = 0;
}

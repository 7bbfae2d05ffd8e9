// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The FEC stacks that are tried after code 2.
 */
#include <zebra.h>

#include "lib/db/lsping_resolve.h"
#include "lib/initiator/lsping_downstream_read.h"
#include "lib/initiator/lsping_fec_fallback.h"

bool lsping_fec_fallback_is_due(const struct lsping_probe *probe, const struct lsping_msg *reply,
				const struct lsping_fec *fecs, unsigned int count)
{
	if (!reply || probe->from_proxy)
		return false;
	if (probe->code != LSPING_RC_TLV_NOT_UNDERSTOOD)
		return lsping_probe_rejects_guess(probe);

	/* The sub-TLV may be listed by itself, without the TLV around it. */
	for (unsigned int i = 0; i < count; i++)
		if (lsping_reply_may_refuse(
			    reply,
			    lsping_fec_info(fecs[i].kind)->subtype[fecs[i].family == AF_INET6]))
			return true;
	return lsping_reply_may_refuse(reply, LSPING_TLV_TARGET);
}

static enum lsping_fec_kind prefix_kind(enum lsping_protocol protocol)
{
	switch (protocol) {
	case LSPING_PROTO_LDP:
		return LSPING_FEC_LDP;
	case LSPING_PROTO_BGP:
		return LSPING_FEC_BGP;
	case LSPING_PROTO_OSPF:
	case LSPING_PROTO_OSPF3:
	case LSPING_PROTO_ISIS:
		return LSPING_FEC_SR_PREFIX;
	default:
		return LSPING_FEC_NONE;
	}
}

/* The kind that a generic FEC stands for: by its label, or else by this router's own route. */
static enum lsping_fec_kind specific_kind(const struct lsping_db *db, const struct prefix *prefix,
					  enum lsping_protocol protocol)
{
	const struct lsping_target route = {
		.kind = prefix->family == AF_INET ? &lsping_target_ipv4 : &lsping_target_ipv6,
		.prefix = *prefix,
	};
	struct lsping_forwarding forwarding;

	if (protocol != LSPING_PROTO_UNKNOWN)
		return prefix_kind(protocol);
	if (lsping_resolve_target(db, &route, &forwarding) != LSPING_INGRESS_OK ||
	    !lsping_fec_is_plain_prefix(&forwarding.binding.fec))
		return LSPING_FEC_NONE;
	return forwarding.binding.fec.kind;
}

/* A generic FEC is the likeliest to be lacking; failing one, it can stand in for any prefix. */
static void change_kinds(const struct lsping_db *db, struct lsping_fec_fallback *fallback,
			 struct lsping_fec *fecs, const struct lsping_hop_downstream *via)
{
	bool has_generic = false;

	for (unsigned int i = 0; i < fallback->count; i++)
		has_generic |= fecs[i].kind == LSPING_FEC_GENERIC;
	for (unsigned int i = 0; i < fallback->count; i++) {
		enum lsping_fec_kind kind = LSPING_FEC_GENERIC;
		struct prefix prefix;

		if (!lsping_fec_is_plain_prefix(&fecs[i]) ||
		    has_generic != (fecs[i].kind == LSPING_FEC_GENERIC))
			continue;
		lsping_fec_get_prefix(&fecs[i], &prefix);
		if (has_generic) {
			enum lsping_protocol protocol =
				lsping_hop_downstream_protocol(via, fallback->count - i);

			fallback->guessed |= protocol == LSPING_PROTO_UNKNOWN;
			kind = specific_kind(db, &prefix, protocol);
		}
		if (kind != LSPING_FEC_NONE)
			lsping_fec_init_prefix(&fecs[i], kind, &prefix);
	}
}

/* Some routers take a Nil FEC only for a reserved label, so their objection proves nothing. */
static void make_nil(struct lsping_fec_fallback *fallback, struct lsping_fec *fecs)
{
	fallback->guessed = true;
	for (unsigned int i = 0; i < fallback->count; i++)
		if (fecs[i].kind != LSPING_FEC_NIL)
			lsping_fec_init_nil(&fecs[i], 0);
}

/* Fills in the stack for the fallback's step. False if that step changes nothing. */
static bool take_step(struct lsping_initiator *initiator, struct lsping_fec_fallback *fallback,
		      unsigned int count, const struct lsping_hop_downstream *via)
{
	struct lsping_result *result = &initiator->result;
	/* A trace needs a FEC for each tunnel, to follow the changes to the stack. */
	const unsigned int dropped = lsping_request_is_trace(&result->request)
					     ? 0
					     : count - MIN(count, result->base_depth);
	const struct lsping_fec *kept = fallback->original + dropped;
	struct lsping_fec *fecs;

	fallback->count = count - dropped;
	if (fallback->step == LSPING_FEC_FALLBACK_NO_TUNNELS) {
		fallback->fecs = kept;
		fallback->not_validated = fallback->original;
		return dropped > 0;
	}

	fecs = lsping_result_copy(result, kept, fallback->count * sizeof(*fecs));
	fallback->fecs = fecs;
	if (fallback->step == LSPING_FEC_FALLBACK_OTHER_KIND)
		change_kinds(initiator->host->db, fallback, fecs, via);
	else
		make_nil(fallback, fecs);
	for (unsigned int i = 0; i < fallback->count; i++) {
		if (fecs[i].kind == kept[i].kind)
			continue;
		fallback->not_validated = &kept[i];
		fallback->substitute = fecs[i].kind == LSPING_FEC_NIL ? NULL : &fecs[i];
		return true;
	}
	return false;
}

const struct lsping_fec_fallback *lsping_fec_fallback_next(struct lsping_initiator *initiator,
							   const struct lsping_fec_fallback *last,
							   const struct lsping_fec *fecs,
							   unsigned int count,
							   const struct lsping_hop_downstream *via)
{
	struct lsping_result *result = &initiator->result;

	for (unsigned int step = last ? last->step + 1 : 0; step <= LSPING_FEC_FALLBACK_NIL;
	     step++) {
		struct lsping_fec_fallback next = { .step = step, .original = fecs };

		if (!take_step(initiator, &next, count, via))
			continue;
		initiator->host->counters[LSPING_RUN_COUNT_FEC_FALLBACKS]++;
		return lsping_result_copy(result, &next, sizeof(next));
	}
	return NULL;
}

void lsping_fec_fallback_apply(const struct lsping_fec_fallback *fallback,
			       struct lsping_echo *echo)
{
	if (!fallback)
		return;
	echo->fec_fallback = fallback;
	echo->fecs = fallback->fecs;
	echo->fec_count = fallback->count;
}

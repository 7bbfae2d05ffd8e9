// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A request's defaults, and the checks that need no label database.
 */
#include <zebra.h>

#include "lib/codec/lsping_explain.h"
#include "lib/codec/lsping_frame.h"
#include "lib/initiator/lsping_request.h"

#define TC_MAX	 7
#define DSCP_MAX 63

const char *lsping_run_type_keyword(enum lsping_run_type type)
{
	static const char *const keywords[] = {
		[LSPING_RUN_PING] = "ping",
		[LSPING_RUN_SWEEP] = "sweep",
		[LSPING_RUN_TRACE] = "trace",
		[LSPING_RUN_MULTIPATH] = "multipath",
	};

	return keywords[type];
}

void lsping_request_init(struct lsping_request *request, enum lsping_run_type type)
{
	memset(request, 0, sizeof(*request));
	request->type = type;
	request->timeout_ms = LSPING_DEFAULT_TIMEOUT_MS;
	request->ttl = lsping_request_is_trace(request) ? LSPING_DEFAULT_TRACE_TTL
							: LSPING_DEFAULT_PING_TTL;
	request->validate_fec = true;
	request->explain_type = LSPING_EXPLAIN_TYPE_DEFAULT;
	request->reply_dscp = LSPING_UNSET;
	request->reply_tc = LSPING_UNSET;
	request->repeat = type == LSPING_RUN_SWEEP ? 1 : LSPING_DEFAULT_REPEAT;
	request->interval_ms = LSPING_DEFAULT_INTERVAL_MS;
	request->sweep_step = LSPING_DEFAULT_SWEEP_STEP;
	request->max_paths = LSPING_DEFAULT_MAX_PATHS;
	request->max_probes = LSPING_DEFAULT_MAX_PROBES;
}

bool lsping_request_is_trace(const struct lsping_request *request)
{
	return request->type == LSPING_RUN_TRACE || request->type == LSPING_RUN_MULTIPATH;
}

bool lsping_request_is_widened(const struct lsping_request *request)
{
	return !IS_IPADDR_NONE(&request->address) && !is_host_route(&request->target.prefix);
}

bool lsping_request_can_explain(const struct lsping_request *request)
{
	return IS_IPADDR_NONE(&request->proxy) &&
	       request->reply.kind != LSPING_REPLY_CHOICE_NO_REPLY;
}

static bool check_ranges(const struct lsping_request *request, struct lsping_failure *why)
{
	const struct {
		const char *name;
		long long value, min, max;
	} ranges[] = {
		{ "timeout in milliseconds", request->timeout_ms, 1, LSPING_LIMIT_TIMEOUT_MS },
		{ "interval", request->interval_ms, 0, LSPING_LIMIT_INTERVAL_MS },
		{ "repeat", request->repeat, 1, LSPING_LIMIT_REPEAT },
		{ "ttl", request->ttl, 1, LSPING_LIMIT_TTL },
		{ "exp", request->exp, 0, TC_MAX },
		{ "size", request->size, 0, LSPING_LIMIT_SIZE },
		{ "pad pattern's length", request->pad_length, 0, LSPING_PAD_PATTERN_MAX },
		{ "reply dscp", request->reply_dscp == LSPING_UNSET ? 0 : request->reply_dscp, 0,
		  DSCP_MAX },
		{ "reply tc", request->reply_tc == LSPING_UNSET ? 0 : request->reply_tc, 0,
		  TC_MAX },
		{ "max-paths", request->max_paths, 1, LSPING_LIMIT_PATHS },
		{ "max-probes", request->max_probes, 1, LSPING_LIMIT_PROBES },
	};

	for (size_t i = 0; i < array_size(ranges); i++)
		if (ranges[i].value < ranges[i].min || ranges[i].value > ranges[i].max)
			return lsping_fail(why, "The %s must be from %lld to %lld, not %lld",
					   ranges[i].name, ranges[i].min, ranges[i].max,
					   ranges[i].value);
	return true;
}

static bool check_target(const struct lsping_request *request, struct lsping_failure *why)
{
	const struct lsping_target *target = &request->target;

	if (!lsping_target_check(target, why))
		return false;
	if (target->kind == &lsping_target_nil && IS_IPADDR_NONE(&target->address) &&
	    IS_IPADDR_NONE(&request->nexthop))
		return lsping_fail(why, "A Nil FEC needs a next hop");
	return true;
}

static bool check_addresses(const struct lsping_request *request, struct lsping_failure *why)
{
	const struct ipaddr *source = &request->source;

	if (!IS_IPADDR_NONE(&request->destination)) {
		if (request->type == LSPING_RUN_MULTIPATH)
			return lsping_fail(why, "A multipath trace chooses its own destinations");
		if (!lsping_destination_is_loopback(&request->destination))
			return lsping_fail(
				why,
				"Destination %pIA is not in 127.0.0.0/8 or ::ffff:127.0.0.0/104",
				&request->destination);
	}
	if (IS_IPADDR_NONE(source))
		return true;
	if (lsping_destination_is_loopback(source) ||
	    (IS_IPADDR_V6(source) && IN6_IS_ADDR_LINKLOCAL(&source->ipaddr_v6)))
		return lsping_fail(why, "Source %pIA is not routable, so no reply could reach it",
				   source);
	if (!IS_IPADDR_NONE(&request->proxy) && request->proxy.ipa_type != source->ipa_type)
		return lsping_fail(why, "The source and the proxy must be of one address family");
	return true;
}

static bool check_sweep(const struct lsping_request *request, struct lsping_failure *why)
{
	uint64_t sizes;

	if (request->type != LSPING_RUN_SWEEP)
		return true;
	if (request->size)
		return lsping_fail(why, "Give either a size or a sweep, not both");
	if (request->sweep_min > request->sweep_max)
		return lsping_fail(why, "The sweep's first size, %u, is above its last, %u",
				   request->sweep_min, request->sweep_max);
	if (request->sweep_max > LSPING_LIMIT_SIZE)
		return lsping_fail(why, "A sweep goes up to %d bytes at most", LSPING_LIMIT_SIZE);
	if (request->sweep_step < 1 || request->sweep_step > LSPING_LIMIT_SIZE)
		return lsping_fail(why, "The sweep's step must be from 1 to %d",
				   LSPING_LIMIT_SIZE);
	sizes = (request->sweep_max - request->sweep_min) / request->sweep_step + 1;
	if (sizes * request->repeat > LSPING_LIMIT_REPEAT)
		return lsping_fail(why, "The sweep would send more than %d requests",
				   LSPING_LIMIT_REPEAT);
	return true;
}

bool lsping_request_suits_fec(const struct lsping_request *request, enum lsping_fec_kind kind,
			      struct lsping_failure *why)
{
	const bool pseudowire = lsping_fec_info(kind)->traits & LSPING_TRAIT_PSEUDOWIRE;

	if (request->vccv != LSPING_VCCV_DEFAULT && !pseudowire)
		return lsping_fail(why, "Only a pseudowire has VCCV");
	if (request->non_ip && !pseudowire &&
	    !(lsping_fec_info(kind)->traits & LSPING_TRAIT_EXPLICIT_ROUTE))
		return lsping_fail(
			why,
			"non-ip needs a way back: a pseudowire, or a static or RSVP LSP with a reverse");
	if (request->force_explicit_null && pseudowire)
		return lsping_fail(
			why,
			"A pseudowire's label must be the last, so no explicit null can follow it");
	return true;
}

static bool check_combinations(const struct lsping_request *request, struct lsping_failure *why)
{
	bool trace = lsping_request_is_trace(request);
	bool proxy = !IS_IPADDR_NONE(&request->proxy);
	const struct lsping_target_kind *kind = request->target.kind;
	const struct {
		bool broken;
		const char *rule;
	} rules[] = {
		{ trace && request->reply.kind == LSPING_REPLY_CHOICE_NO_REPLY,
		  "A trace cannot work without replies" },
		{ request->explain && !lsping_request_can_explain(request),
		  "explain works neither through a proxy nor with reply mode no-reply" },
		{ trace && proxy, "Only a ping can go through a proxy" },
		{ request->every_first_hop && (request->type != LSPING_RUN_PING || proxy),
		  "Only a plain ping can use every first hop" },
		{ request->bundles == LSPING_BUNDLES_DRAFT && request->mapping == LSPING_ASK_DDMAP,
		  "The link-bundle draft works with dsmap, not ddmap" },
		{ request->bundles == LSPING_BUNDLES_RFC8611 &&
			  request->mapping == LSPING_ASK_DSMAP,
		  "RFC 8611 works with ddmap, not dsmap" },
		{ request->deprecated_fec && kind != &lsping_target_pw128,
		  "Only a FEC 128 pseudowire has a deprecated form" },
		{ proxy && (request->force_explicit_null || request->exp ||
			    request->vccv != LSPING_VCCV_DEFAULT || request->interface[0]),
		  "A proxy cannot be asked for force-explicit-null, exp, vccv or an output interface" },
		{ proxy && (kind == &lsping_target_nil || kind == &lsping_target_sr_policy),
		  "A proxy needs a FEC that it can look up, not this router's labels or policy" },
		{ request->non_ip &&
			  (request->order.count ||
			   (request->reply.kind != LSPING_REPLY_CHOICE_CONTROL_CHANNEL &&
			    request->reply.kind != LSPING_REPLY_CHOICE_NO_REPLY)),
		  "With non-ip, replies can come only in reply mode control-channel" },
		{ request->non_ip && (proxy || request->force_explicit_null ||
				      request->reply_dscp != LSPING_UNSET ||
				      !IS_IPADDR_NONE(&request->destination) ||
				      request->type == LSPING_RUN_MULTIPATH),
		  "proxy, force-explicit-null, reply dscp, destination and multipath need an IP header, which non-ip leaves out" },
		{ request->order.count && request->reply.kind >= LSPING_REPLY_CHOICE_BIDIRECTIONAL,
		  "With a reply order, name the reply paths in the order" },
		{ request->order.count && request->reply.kind == LSPING_REPLY_CHOICE_NO_REPLY,
		  "A reply order overrides reply mode no-reply" },
	};

	for (size_t i = 0; i < array_size(rules); i++)
		if (rules[i].broken)
			return lsping_fail(why, "%s", rules[i].rule);
	return kind->any_fec || lsping_request_suits_fec(request, kind->fec, why);
}

bool lsping_request_validate(const struct lsping_request *request, struct lsping_failure *why)
{
	return check_target(request, why) && check_ranges(request, why) &&
	       check_addresses(request, why) && check_sweep(request, why) &&
	       check_combinations(request, why) &&
	       lsping_reply_choices_validate(&request->order, why);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The diagnosis of a trace with several paths: the link or router that the broken ones share.
 */
#include <zebra.h>

#include "lib/report/lsping_report_private.h"

static bool is_broken(const struct lsping_path *path)
{
	return path->verdict.status == LSPING_STATUS_BROKEN;
}

static void keep_if_same(struct ipaddr *shared, const struct ipaddr *other)
{
	if (ipaddr_cmp(shared, other))
		shared->ipa_type = IPADDR_NONE;
}

/* The parts of their fault locations on which all broken paths agree. */
static struct lsping_fault_location shared_location(const struct lsping_result *result)
{
	struct lsping_fault_location shared = lsping_locate_fault(result, &result->verdict);

	for (uint32_t i = 0; i < result->path_count; i++) {
		struct lsping_fault_location location;

		if (!is_broken(result->paths[i]))
			continue;
		location = lsping_locate_fault(result, &result->paths[i]->verdict);
		keep_if_same(&shared.sender, &location.sender);
		keep_if_same(&shared.link, &location.link);
		keep_if_same(&shared.router, &location.router);
	}
	return shared;
}

static bool crosses(const struct lsping_path *path, const struct ipaddr *router)
{
	for (unsigned int i = 1; i < path->step_count; i++)
		if (lsping_probe_is_from(&path->steps[i].hop->probe, router))
			return true;
	return false;
}

/* Every broken path crosses the router, and no good one does. */
static bool is_suspect(const struct lsping_result *result, const struct ipaddr *router)
{
	for (uint32_t i = 0; i < result->path_count; i++) {
		const struct lsping_path *path = result->paths[i];

		if (path->verdict.status != LSPING_STATUS_UNEXPLORED &&
		    crosses(path, router) != is_broken(path))
			return false;
	}
	return true;
}

static const struct ipaddr *last_suspect(const struct lsping_result *result)
{
	for (const struct lsping_hop *hop = result->verdict.hop; hop && hop->ttl;
	     hop = hop->parent)
		if (!IS_IPADDR_NONE(&hop->probe.from) &&
		    is_suspect(result, lsping_probe_router(&hop->probe)))
			return lsping_probe_router(&hop->probe);
	return NULL;
}

/* The member that all broken paths fail on, if they fail on one member of a bundle. */
static const struct lsping_hop_downstream *shared_member(const struct lsping_result *result)
{
	const struct lsping_hop_downstream *shared = NULL;

	for (uint32_t i = 0; i < result->path_count; i++) {
		const struct lsping_hop *hop = result->paths[i]->verdict.hop;

		if (!is_broken(result->paths[i]))
			continue;
		if (!hop || !hop->via || !hop->via->member_count ||
		    (shared && shared->member_index != hop->via->member_index))
			return NULL;
		shared = hop->via;
	}
	return shared;
}

static void diagnose_shared(const struct lsping_result *result, struct fbuf *text)
{
	struct lsping_fault_location shared = shared_location(result);
	const struct lsping_hop_downstream *member = shared_member(result);
	const struct ipaddr *suspect = last_suspect(result);
	const char *subject = result->paths_broken == 1 ? "It fails" : "They all fail";

	if (!IS_IPADDR_NONE(&shared.sender) && !IS_IPADDR_NONE(&shared.link))
		bprintfrr(
			text, " %s on the link from %pIA to %s.", subject, &shared.sender,
			member && !ipaddr_cmp(lsping_hop_downstream_nexthop(member), &shared.link)
				? lsping_phrase_downstream(member).text
				: lsping_phrase_address(&shared.link, "").text);
	else if (!IS_IPADDR_NONE(&shared.router))
		bprintfrr(text, " %s at the router %pIA.", subject, &shared.router);
	else if (!IS_IPADDR_NONE(&shared.sender))
		bprintfrr(text, " %s on leaving the router %pIA.", subject, &shared.sender);
	else if (suspect)
		bprintfrr(text, " They fail in different places, all after the router %pIA.",
			  suspect);
	else if (result->paths_broken > 1)
		bputs(text, " They fail in different places.");
}

static bool is_idle_member(const struct lsping_path *path)
{
	return path->verdict.reason == LSPING_REASON_MEMBER_UNUSED && path->verdict.downstream;
}

bool lsping_path_names_new_idle_member(const struct lsping_result *result,
				       const struct lsping_path *path)
{
	if (!is_idle_member(path))
		return false;
	for (uint32_t i = 0; i < result->path_count && result->paths[i] != path; i++) {
		const struct lsping_path *earlier = result->paths[i];

		if (is_idle_member(earlier) &&
		    earlier->verdict.downstream->member_index ==
			    path->verdict.downstream->member_index &&
		    lsping_probe_same_router(&earlier->verdict.hop->probe,
					     &path->verdict.hop->probe))
			return false;
	}
	return true;
}

static void diagnose_success(const struct lsping_result *result, struct fbuf *text)
{
	unsigned int idle = 0, untaken = 0;

	for (uint32_t i = 0; i < result->path_count; i++) {
		idle += lsping_path_names_new_idle_member(result, result->paths[i]);
		untaken += result->paths[i]->verdict.tested_elsewhere;
	}
	if (result->paths_unexplored)
		bprintfrr(text, "The LSP is good on the %s in use.",
			  lsping_phrase_count(result->paths_ok, "path").text);
	else
		bprintfrr(text, "The LSP is good on all %u paths%s.", result->path_count,
			  result->hiding_hops ? " that were found" : "");
	if (idle)
		bprintfrr(text, " Not exercised: %s.",
			  lsping_phrase_count(idle, "idle bundle member").text);
	if (untaken)
		bprintfrr(
			text,
			" Not exercised: %s that no address takes, whose links other paths have tested.",
			lsping_phrase_count(untaken, "path").text);
	if (result->verdict.reason == LSPING_REASON_REPLY_LOST) {
		bputs(text, " The return path is broken.");
		lsping_diagnose_lost_replies(result, &result->verdict, text);
	}
}

void lsping_diagnose_paths(const struct lsping_result *result, struct fbuf *text)
{
	if (result->success) {
		diagnose_success(result, text);
		return;
	}

	if (result->paths_broken) {
		bprintfrr(text, "%u of %u paths %s broken.", result->paths_broken,
			  result->path_count, result->paths_broken == 1 ? "is" : "are");
		diagnose_shared(result, text);
	} else {
		bprintfrr(text, "%u of %u paths %s good, and none was found broken.",
			  result->paths_ok, result->path_count,
			  result->paths_ok == 1 ? "is" : "are");
	}
	bputch(text, ' ');
	lsping_diagnose_verdict(result, &result->verdict, text, NULL);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A multipath trace sends on each member of the ingress's bond, and so passes by the filters and
 * queues of the bond itself. A few extra requests go through the bond, as traffic does.
 */
#include <zebra.h>

#include "lib/initiator/lsping_downstream_read.h"
#include "lib/initiator/lsping_echo.h"
#include "lib/initiator/lsping_recheck.h"
#include "lib/initiator/lsping_trace_private.h"

/* 127.255.255.254, which is beyond the destinations of the paths. */
#define CHECK_DESTINATION (LSPING_DESTINATION_BASE + 0xfffffe)

struct lsping_bond_check {
	struct lsping_bond_check *next;
	struct lsping_first_hop first_hop;
	struct lsping_hop_downstream bond;
	struct lsping_recheck *recheck;
};

static void send_check(struct lsping_trace *trace, const struct lsping_first_hop *member)
{
	struct lsping_result *result = trace->result;
	struct lsping_bond_check *check = lsping_result_alloc(result, sizeof(*check));
	struct lsping_echo echo;

	check->bond = *member->downstream;
	check->bond.member_index = check->bond.member_count = 0;
	check->bond.member[0] = '\0';
	check->first_hop = *member;
	check->first_hop.downstream = &check->bond;
	check->next = trace->bond_checks;
	trace->bond_checks = check;

	lsping_echo_init_ping(trace->initiator, &check->first_hop, &echo);
	echo.destination =
		lsping_destination_address(ipaddr_family(&result->source), CHECK_DESTINATION);
	echo.size = result->request.size;
	echo.with_mapping = false;
	echo.dsmap |= result->request.bundles == LSPING_BUNDLES_DRAFT;
	check->recheck = lsping_recheck_new(trace->initiator, &echo);
	lsping_recheck_near_and_far(trace->initiator, check->recheck, &echo);
}

void lsping_bond_checks_send(struct lsping_trace *trace)
{
	const struct lsping_first_hops *first_hops = &trace->initiator->first_hops;

	for (unsigned int i = 0; trace->multipath && i < first_hops->ingress->downstream_count;
	     i++) {
		const struct lsping_hop_downstream *member = first_hops->entries[i].downstream;

		if (member->member_count && !member->member_number && !member->unlabelled &&
		    strcmp(member->member, trace->result->request.interface) != 0)
			send_check(trace, &first_hops->entries[i]);
	}
}

static void blame_bond(struct lsping_trace *trace, const struct lsping_hop_downstream *bond)
{
	struct lsping_result *result = trace->result;

	for (uint32_t i = 0; i < result->path_count; i++) {
		struct lsping_path *path = result->paths[i];
		const struct lsping_hop_downstream *member = path->steps[0].downstream;

		if (path->verdict.status != LSPING_STATUS_OK ||
		    !lsping_hop_downstream_same_link(member, bond))
			continue;
		path->verdict = lsping_verdict_of(LSPING_REASON_BOND_DROPS);
		path->verdict.hop = &trace->root->hop;
		path->verdict.probe = &trace->root->hop.probe;
		path->verdict.downstream = bond;
		result->paths_ok--;
		result->paths_broken++;
	}
}

/* Any other fault, or a return path that is broken, may be why the checks got no reply. */
static bool is_faultless(const struct lsping_result *result)
{
	for (uint32_t i = 0; i < result->path_count; i++) {
		const enum lsping_reason reason = result->paths[i]->verdict.reason;

		if (reason != LSPING_REASON_NONE && reason != LSPING_REASON_MEMBER_UNUSED &&
		    reason != LSPING_REASON_NO_ADDRESS)
			return false;
	}
	return true;
}

void lsping_bond_checks_judge(struct lsping_trace *trace)
{
	if (!trace->bond_checks || !is_faultless(trace->result))
		return;
	for (struct lsping_bond_check *check = trace->bond_checks; check; check = check->next) {
		const struct lsping_recheck *recheck = check->recheck;

		if (recheck->sent == LSPING_RECHECK_NEAR_AND_FAR && !recheck->pending &&
		    !recheck->arrives)
			blame_bond(trace, &check->bond);
	}
}

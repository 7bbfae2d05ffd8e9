// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The keywords and letters for what a result holds.
 */
#include <zebra.h>

#include "lib/codec/lsping_codes.h"
#include "lib/initiator/lsping_result.h"

#define LETTER_NO_OUTCOME '-'

static const struct {
	const char *keyword;
	enum lsping_status status;
} reasons[] = {
	[LSPING_REASON_NONE] = { "none", LSPING_STATUS_OK },
	[LSPING_REASON_ONE_LOST] = { "one-lost", LSPING_STATUS_OK },
	[LSPING_REASON_REPLY_LOST] = { "reply-lost", LSPING_STATUS_OK },
	[LSPING_REASON_RETURN_CODE] = { "return-code", LSPING_STATUS_BROKEN },
	[LSPING_REASON_NO_REPLY] = { "no-reply", LSPING_STATUS_BROKEN },
	[LSPING_REASON_MTU] = { "mtu", LSPING_STATUS_BROKEN },
	[LSPING_REASON_LOOP] = { "loop", LSPING_STATUS_BROKEN },
	[LSPING_REASON_UNLABELLED] = { "unlabelled", LSPING_STATUS_BROKEN },
	[LSPING_REASON_INGRESS_ROUTE] = { "ingress-route", LSPING_STATUS_BROKEN },
	[LSPING_REASON_NOT_SENT] = { "not-sent", LSPING_STATUS_BROKEN },
	[LSPING_REASON_BAD_REPLY] = { "bad-reply", LSPING_STATUS_BROKEN },
	[LSPING_REASON_RETURN_PATH] = { "return-path", LSPING_STATUS_BROKEN },
	[LSPING_REASON_SAME_MEMBER] = { "same-member", LSPING_STATUS_BROKEN },
	[LSPING_REASON_BOND_DROPS] = { "bond-drops", LSPING_STATUS_BROKEN },
	[LSPING_REASON_DEFAULT_TTL] = { "default-ttl", LSPING_STATUS_BROKEN },
	[LSPING_REASON_WRONG_EGRESS] = { "wrong-egress", LSPING_STATUS_BROKEN },
	[LSPING_REASON_RUNNING] = { "running", LSPING_STATUS_UNEXPLORED },
	[LSPING_REASON_CANCELLED] = { "cancelled", LSPING_STATUS_UNEXPLORED },
	[LSPING_REASON_TTL_LIMIT] = { "ttl-limit", LSPING_STATUS_UNEXPLORED },
	[LSPING_REASON_PATH_LIMIT] = { "path-limit", LSPING_STATUS_UNEXPLORED },
	[LSPING_REASON_PROBE_LIMIT] = { "probe-limit", LSPING_STATUS_UNEXPLORED },
	[LSPING_REASON_NO_ADDRESS] = { "no-address", LSPING_STATUS_UNEXPLORED },
	[LSPING_REASON_MEMBER_UNUSED] = { "member-unused", LSPING_STATUS_UNEXPLORED },
	[LSPING_REASON_MISPREDICTED] = { "mispredicted", LSPING_STATUS_UNEXPLORED },
	[LSPING_REASON_NO_VERDICT] = { "no-verdict", LSPING_STATUS_UNEXPLORED },
	[LSPING_REASON_FEC_UNKNOWN] = { "fec-unknown", LSPING_STATUS_UNEXPLORED },
	[LSPING_REASON_ONE_WAY] = { "one-way", LSPING_STATUS_UNEXPLORED },
	[LSPING_REASON_OLD_PEER] = { "old-peer", LSPING_STATUS_UNEXPLORED },
	[LSPING_REASON_PROXY] = { "proxy", LSPING_STATUS_UNEXPLORED },
	[LSPING_REASON_REFUSED] = { "refused", LSPING_STATUS_UNEXPLORED },
	[LSPING_REASON_SILENT] = { "silent", LSPING_STATUS_UNEXPLORED },
	[LSPING_REASON_LOSS] = { "loss", LSPING_STATUS_UNEXPLORED },
	[LSPING_REASON_NOT_VALIDATED] = { "not-validated", LSPING_STATUS_UNEXPLORED },
};

const char *lsping_reason_keyword(enum lsping_reason reason)
{
	return reasons[reason].keyword;
}

enum lsping_status lsping_reason_status(enum lsping_reason reason)
{
	return reasons[reason].status;
}

const char *lsping_status_keyword(enum lsping_status status)
{
	static const char *const keywords[] = {
		[LSPING_STATUS_UNEXPLORED] = "unexplored",
		[LSPING_STATUS_OK] = "ok",
		[LSPING_STATUS_BROKEN] = "broken",
	};

	return keywords[status];
}

const char *lsping_outcome_keyword(enum lsping_outcome outcome)
{
	static const char *const keywords[] = {
		[LSPING_PROBE_PENDING] = "pending",   [LSPING_PROBE_REPLY] = "reply",
		[LSPING_PROBE_TIMEOUT] = "timeout",   [LSPING_PROBE_ICMP] = "icmp",
		[LSPING_PROBE_NOT_SENT] = "not-sent", [LSPING_PROBE_ONE_WAY] = "one-way",
		[LSPING_PROBE_HIDDEN] = "hidden",
	};

	return keywords[outcome];
}

const char *lsping_reply_error_keyword(enum lsping_reply_error reply_error)
{
	static const char *const keywords[] = {
		[LSPING_REPLY_ERROR_NONE] = "none",
		[LSPING_REPLY_ERROR_POP_AFTER_PUSH] = "pop-after-push",
		[LSPING_REPLY_ERROR_EMPTY_STACK] = "empty-stack",
		[LSPING_REPLY_ERROR_STACK_TOO_DEEP] = "stack-too-deep",
		[LSPING_REPLY_ERROR_BAD_CHANGE] = "bad-change",
		[LSPING_REPLY_ERROR_BUNDLE] = "bundle",
		[LSPING_REPLY_ERROR_MALFORMED] = "malformed",
	};

	return keywords[reply_error];
}

const char *lsping_return_path_check_keyword(enum lsping_return_path_check check)
{
	static const char *const keywords[] = {
		[LSPING_RETURN_PATH_UNCHECKED] = "unchecked",
		[LSPING_RETURN_PATH_VALID] = "valid",
		[LSPING_RETURN_PATH_INVALID] = "invalid",
		[LSPING_RETURN_PATH_NOT_USED] = "not-used",
		[LSPING_RETURN_PATH_NO_REVERSE] = "no-reverse",
	};

	return keywords[check];
}

const char *lsping_run_state_keyword(enum lsping_run_state state)
{
	static const char *const keywords[] = {
		[LSPING_STATE_RUNNING] = "running",
		[LSPING_STATE_FINISHED] = "finished",
		[LSPING_STATE_CANCELLED] = "cancelled",
		[LSPING_STATE_REFUSED] = "refused",
	};

	return keywords[state];
}

const char *lsping_fallback_keyword(enum lsping_fallback fallback)
{
	static const char *const keywords[] = {
		[LSPING_FALLBACK_NONE] = "none",
		[LSPING_FALLBACK_UDP] = "udp",
		[LSPING_FALLBACK_ROUTER_ALERT] = "router-alert",
		[LSPING_FALLBACK_ORDER] = "order",
		[LSPING_FALLBACK_PORT] = "port",
	};

	return keywords[fallback];
}

char lsping_probe_letter(const struct lsping_probe *probe)
{
	switch (probe->outcome) {
	case LSPING_PROBE_REPLY:
		return lsping_return_code_letter(probe->at_endpoint ? LSPING_RC_EGRESS
								    : probe->code);
	case LSPING_PROBE_TIMEOUT:
	case LSPING_PROBE_ICMP:
		return LSPING_LETTER_TIMEOUT;
	case LSPING_PROBE_NOT_SENT:
		return LSPING_LETTER_NOT_SENT;
	case LSPING_PROBE_PENDING:
	case LSPING_PROBE_ONE_WAY:
	case LSPING_PROBE_HIDDEN:
		break;
	}
	return LETTER_NO_OUTCOME;
}

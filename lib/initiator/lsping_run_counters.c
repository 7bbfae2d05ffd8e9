// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The names of the runs' counters.
 */
#include <zebra.h>

#include "lib/initiator/lsping_run_counters.h"

const struct lsping_counter_info lsping_run_counter_info[LSPING_RUN_COUNTERS] = {
	[LSPING_RUN_COUNT_STARTED] = { "runs-started", "Runs started" },
	[LSPING_RUN_COUNT_REFUSED] = { "runs-refused",
				       "Runs refused for their target or options" },
	[LSPING_RUN_COUNT_OVER_LIMIT] = { "runs-over-limit", "Runs refused as too many at once" },
	[LSPING_RUN_COUNT_CANCELLED] = { "runs-cancelled", "Runs cancelled" },
	[LSPING_RUN_COUNT_FORGOTTEN] = { "runs-forgotten", "Results dropped from the history" },
	[LSPING_RUN_COUNT_REQUESTS] = { "requests-sent", "Requests sent" },
	[LSPING_RUN_COUNT_SEND_ERRORS] = { "send-errors", "Requests that could not be sent" },
	[LSPING_RUN_COUNT_TIMEOUTS] = { "timeouts", "Requests not answered in time" },
	[LSPING_RUN_COUNT_REPLIES] = { "replies-received", "Replies received in time" },
	[LSPING_RUN_COUNT_LATE] = { "replies-late", "Replies after their timeout" },
	[LSPING_RUN_COUNT_DUPLICATE] = { "replies-duplicate", "Further replies to one request" },
	[LSPING_RUN_COUNT_UNMATCHED] = { "replies-unmatched", "Replies to no request of a run" },
	[LSPING_RUN_COUNT_MALFORMED] = { "replies-malformed",
					 "Replies malformed or past a limit" },
	[LSPING_RUN_COUNT_DROPPED] = { "replies-dropped",
				       "Replies that break FEC stack or bundle rules" },
	[LSPING_RUN_COUNT_ORDER_IGNORED] = { "reply-orders-ignored",
					     "Reply Mode Order TLVs ignored in replies" },
	[LSPING_RUN_COUNT_RETURN_INVALID] = { "return-paths-invalid",
					      "Replies whose return FEC failed validation" },
	[LSPING_RUN_COUNT_ICMP] = { "icmp-errors", "ICMP errors that quoted a request" },
	[LSPING_RUN_COUNT_RECHECKS] = { "rechecks-sent", "Extra requests sent after silence" },
	[LSPING_RUN_COUNT_RECHECKS_ANSWERED] = { "rechecks-answered", "Extra requests answered" },
	[LSPING_RUN_COUNT_REPLY_LOST] = { "return-paths-broken",
					  "Runs on a good LSP with a broken return path" },
	[LSPING_RUN_COUNT_MAPPING_FALLBACKS] = { "mapping-fallbacks",
						 "Hops asked again with a DSMAP or no mapping" },
	[LSPING_RUN_COUNT_FEC_FALLBACKS] = { "fec-fallbacks",
					     "Routers asked again with other FECs" },
	[LSPING_RUN_COUNT_QUESTIONS] = { "explain-sent", "Requests for findings" },
	[LSPING_RUN_COUNT_EXPLAINED] = { "explain-received", "Answers to requests for findings" },
};

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Names and descriptions of the responder's counters.
 */
#include <zebra.h>

#include "lib/responder/lsping_respond_counters.h"

const struct lsping_counter_info lsping_respond_counter_info[LSPING_RESPOND_COUNTERS] = {
	[LSPING_RESPOND_RECEIVED] = {
		"requests-received",
		"Echo and proxy requests that ended at this router",
	},
	[LSPING_RESPOND_REPLIES] = {
		"replies-sent",
		"Echo and proxy replies sent",
	},
	[LSPING_RESPOND_NO_REPLY] = {
		"no-reply-wanted",
		"Requests with reply mode 1",
	},
	[LSPING_RESPOND_NON_IP] = {
		"requests-non-ip",
		"Requests with no IP header that passed the guards",
	},
	[LSPING_RESPOND_MALFORMED] = {
		"requests-malformed",
		"Malformed requests",
	},
	[LSPING_RESPOND_NOT_UNDERSTOOD] = {
		"requests-not-understood",
		"Requests with an unknown mandatory TLV",
	},
	[LSPING_RESPOND_OVER_LIMIT] = {
		"requests-over-limit",
		"Requests with more FECs, labels or TLVs than the stated limits",
	},
	[LSPING_RESPOND_RUNT] = {
		"dropped-runt",
		"Messages shorter than the echo header",
	},
	[LSPING_RESPOND_BAD_FRAME] = {
		"dropped-bad-frame",
		"Packets with a bad IP or UDP header, length or checksum",
	},
	[LSPING_RESPOND_LABEL_DEPTH] = {
		"dropped-label-depth",
		"Packets with more labels than the stated limit",
	},
	[LSPING_RESPOND_NOT_REQUEST] = {
		"dropped-not-request",
		"Messages on port 3503 that are not requests",
	},
	[LSPING_RESPOND_ROUTED] = {
		"dropped-routed",
		"Echo requests sent to an address of this router, not along an LSP",
	},
	[LSPING_RESPOND_MPLS_OFF] = {
		"dropped-mpls-input-off",
		"Labelled requests that the kernel refuses on their interface",
	},
	[LSPING_RESPOND_TTL_FLAG] = {
		"dropped-ttl-not-expired",
		"Requests with the T flag whose TTL had not expired",
	},
	[LSPING_RESPOND_DISABLED] = {
		"dropped-disabled",
		"Requests with the responder off, wholly or on their interface",
	},
	[LSPING_RESPOND_VRF] = {
		"dropped-vrf",
		"Requests from an interface that belongs to a VRF",
	},
	[LSPING_RESPOND_BAD_SOURCE] = {
		"dropped-bad-source",
		"Requests from a multicast, broadcast, loopback or zero source",
	},
	[LSPING_RESPOND_SOURCE_DENIED] = {
		"dropped-source-denied",
		"Requests denied by the source list",
	},
	[LSPING_RESPOND_REPLY_DENIED] = {
		"dropped-reply-denied",
		"Requests whose reply the reply list denies",
	},
	[LSPING_RESPOND_RATE_SOURCE] = {
		"dropped-rate-source",
		"Requests over the rate limit for one source",
	},
	[LSPING_RESPOND_RATE_TOTAL] = {
		"dropped-rate-total",
		"Requests over the total rate limit",
	},
	[LSPING_RESPOND_INCOMPLETE] = {
		"dropped-incomplete",
		"Requests given no verdict, because the tables were incomplete",
	},
	[LSPING_RESPOND_BACKLOG] = {
		"dropped-backlog",
		"Requests dropped because too many were waiting for a refresh",
	},
	[LSPING_RESPOND_NO_RETURN_PATH] = {
		"dropped-no-return-path",
		"Requests none of whose return paths was available",
	},
	[LSPING_RESPOND_OVERRUN] = {
		"dropped-overrun",
		"Packets that the kernel dropped because a socket was full",
	},
	[LSPING_RESPOND_DEFERRED] = {
		"requests-deferred",
		"Requests that waited for a label source to be read again",
	},
	[LSPING_RESPOND_TRIMMED] = {
		"replies-trimmed",
		"Replies shortened to fit the size limit",
	},
	[LSPING_RESPOND_SEND_ERROR] = {
		"send-errors",
		"Replies that the kernel would not send",
	},
	[LSPING_RESPOND_ORDER_IGNORED] = {
		"reply-order-ignored",
		"Reply Mode Order TLVs ignored as invalid",
	},
	[LSPING_RESPOND_PROXY_SENT] = {
		"proxy-requests-sent",
		"Echo requests sent on behalf of another router",
	},
	[LSPING_RESPOND_PROXY_DENIED] = {
		"proxy-denied",
		"Proxy requests that were not authorized",
	},
	[LSPING_RESPOND_EXPLAINED] = {
		"explain-answered",
		"Requests for findings that were answered",
	},
	[LSPING_RESPOND_EXPLAIN_REFUSED] = {
		"explain-refused",
		"Requests for findings that were ignored, as configured",
	},
};

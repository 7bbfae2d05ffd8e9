// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A finding: a fault that a router has found in itself, as a numeric cause and bounded fields.
 * "show mpls oam audit" prints them, and "explain" carries them to the initiator, which has its
 * own copy of the sentences. No text of the responder's is ever sent.
 *
 * To add a cause:
 *
 * 1. Give it the next number of its group below. The numbers are sent, so none is ever reused.
 * 2. Give it a row in lsping_finding.c.
 * 3. Raise it in lib/audit: lsping_finding_begin(), set the fields that the row's sentences use,
 *    and lsping_finding_end(). Call the check from one of the audit_...() functions in
 *    lsping_audit.c, which serve both the whole audit and "explain".
 * 4. List a new kind in the YANG model and in doc/troubleshooting.md.
 */
#ifndef LSPING_FINDING_H
#define LSPING_FINDING_H

#include "lib/if.h"
#include "lib/mpls.h"

#include "lib/fec/lsping_fec.h"

enum lsping_cause {
	/* Labels and routes: the control plane, zebra and the kernel disagree. */
	LSPING_CAUSE_NOT_INSTALLED = 1,
	LSPING_CAUSE_NO_REMOTE_LABEL = 2,
	LSPING_CAUSE_CONFIGURED_NOT_INSTALLED = 3,
	LSPING_CAUSE_ANNOUNCED_NOT_INSTALLED = 4,
	LSPING_CAUSE_BGP_ROUTE_NOT_SELECTED = 5,
	LSPING_CAUSE_BGP_NEXTHOP_UNRESOLVED = 6,
	LSPING_CAUSE_NOT_IN_KERNEL = 7,
	LSPING_CAUSE_KERNEL_DIFFERS = 8,
	LSPING_CAUSE_SHARED_LABEL = 9,
	LSPING_CAUSE_SHARED_SID = 10,
	LSPING_CAUSE_UNLABELLED_NEXTHOP = 11,
	LSPING_CAUSE_UNLABELLED_ROUTE_NEXTHOP = 12,
	LSPING_CAUSE_IPV4_NEXTHOP = 13,
	LSPING_CAUSE_FOREIGN_ROUTE = 14,

	/* Segment routing. */
	LSPING_CAUSE_SID_OUTSIDE_BLOCK = 40,
	LSPING_CAUSE_SID_OUTSIDE_NEXTHOP_BLOCK = 41,
	LSPING_CAUSE_NEXTHOP_WITHOUT_SR = 42,
	LSPING_CAUSE_NEXTHOP_LACKS_SID = 43, /* one of the last two */
	LSPING_CAUSE_POLICY_STALE_NEXTHOP = 44,

	/* A packet came with a label that is not the one for its FEC. */
	LSPING_CAUSE_UNKNOWN_LABEL = 70,
	LSPING_CAUSE_STALE_LABEL = 71,
	LSPING_CAUSE_STALE_VPN_LABEL = 72,
	LSPING_CAUSE_LABEL_OF_ANOTHER_FEC = 73,
	LSPING_CAUSE_FEC_NOT_HERE = 74,
	LSPING_CAUSE_SERVICE_NOT_HERE = 75,
	LSPING_CAUSE_NO_SEGMENT_ROUTING = 76,

	/* The kernel's settings and modules. */
	LSPING_CAUSE_NO_LABEL_TABLE = 100,
	LSPING_CAUSE_PLATFORM_LABELS = 101,
	LSPING_CAUSE_INPUT_OFF = 102,
	LSPING_CAUSE_LOOPBACK_INPUT_OFF = 103,
	LSPING_CAUSE_NO_IPTUNNEL = 104,
	LSPING_CAUSE_DEFAULT_TTL = 105,
	LSPING_CAUSE_RP_FILTER_ALL = 106,
	LSPING_CAUSE_RP_FILTER_LINK = 107,
	LSPING_CAUSE_SOURCE_REJECTED_ALL = 108,
	LSPING_CAUSE_SOURCE_REJECTED_LINK = 109,
	LSPING_CAUSE_IPV4_FORWARDING_OFF = 110,
	LSPING_CAUSE_IPV6_FORWARDING_OFF = 111,
	LSPING_CAUSE_LINK_FORWARDING_OFF = 112,
	LSPING_CAUSE_IPV6_DISABLED = 113,
	LSPING_CAUSE_LOOPBACK_DOWN = 114,
	LSPING_CAUSE_LINK_DOWN = 115,
	LSPING_CAUSE_AMBIGUOUS_LABEL = 116,

	/* BGP and VPNs. */
	LSPING_CAUSE_VPN_NO_LABEL = 200,
	LSPING_CAUSE_VPN_STALE_LABEL = 201,
	LSPING_CAUSE_VPN_NOT_SWITCHED = 202,
	LSPING_CAUSE_NO_TRANSPORT = 203,
	LSPING_CAUSE_TRANSPORT_ENDS_EARLY = 204,
};

/* A field that does not apply is MPLS_INVALID_LABEL, or else all zeros. */
struct lsping_finding {
	uint16_t cause; /* enum lsping_cause, or one that only a newer responder knows */
	mpls_label_t label;
	mpls_label_t other_label;
	uint32_t value; /* a setting, a count or an index, as the cause says */
	char ifname[IFNAMSIZ];
	struct ipaddr address;
	struct prefix prefix; /* of a route */
	struct lsping_fec fec;
	struct lsping_fec other_fec;
};

void lsping_finding_init(struct lsping_finding *finding, uint16_t cause);

/* The audit's keyword for the cause, such as "not-in-kernel"; "unknown" if it has no row. */
const char *lsping_finding_kind(const struct lsping_finding *finding);

#define LSPING_FINDING_TEXT_SIZE 1024

/* A sentence whose subject is `router`. An unknown cause is given by number. Returns buf. */
const char *lsping_finding_describe(const struct lsping_finding *finding, const char *router,
				    char *buf, size_t size);

/* What to do on that router, in whole sentences. Returns buf. */
const char *lsping_finding_remedy(const struct lsping_finding *finding, char *buf, size_t size);

/* Whether it says that a packet came with a label that it should not have. */
bool lsping_finding_blames_sender(const struct lsping_finding *finding);

/*
 * Takes each finding of an audit. `description` is in whole sentences, and may say more than the
 * finding's fields do. Return false to end the audit.
 */
typedef bool lsping_finding_fn(const struct lsping_finding *finding, const char *description,
			       void *arg);

#endif /* LSPING_FINDING_H */

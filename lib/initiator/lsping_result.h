// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The one result of a run, from which text, JSON, dot and YANG state are made.
 *
 * A ping is a list of probes. A trace is a tree of hops whose root is this router, and a list of
 * paths through that tree; a plain trace has one path. A result can be read at any time while its
 * run goes on. Hops, downstreams and paths never move; the arrays of the result itself may.
 *
 * Stacks of labels and FECs are top first. An unknown address is of type IPADDR_NONE.
 */
#ifndef LSPING_RESULT_H
#define LSPING_RESULT_H

#include "lib/initiator/lsping_explanation.h"
#include "lib/initiator/lsping_request.h"

enum lsping_status {
	LSPING_STATUS_UNEXPLORED, /* proved neither good nor broken */
	LSPING_STATUS_OK,
	LSPING_STATUS_BROKEN,
};

/* What is amiss with a probe, path or run. Each reason belongs to one status. */
enum lsping_reason {
	LSPING_REASON_NONE,

	/* OK, though replies are missing. */
	LSPING_REASON_ONE_LOST, /* one probe of a ping, and the same request was answered later */
	LSPING_REASON_REPLY_LOST, /* they come only by another return path */

	/* Broken. */
	LSPING_REASON_RETURN_CODE,   /* a router reported a fault: see the verdict's code */
	LSPING_REASON_NO_REPLY,	     /* the request is lost from this hop on */
	LSPING_REASON_MTU,	     /* the request exceeds the downstream's MTU, or icmp_mtu */
	LSPING_REASON_LOOP,	     /* this hop forwards just as the other hop did */
	LSPING_REASON_UNLABELLED,    /* the downstream gave this router no label */
	LSPING_REASON_INGRESS_ROUTE, /* traffic does not enter the LSP: see start_failure */
	LSPING_REASON_NOT_SENT,	     /* see the probe's error; EHOSTUNREACH if ARP or ND failed */
	LSPING_REASON_BAD_REPLY,     /* as NO_REPLY, but see the probe's reply_error */
	LSPING_REASON_RETURN_PATH,   /* the LSP is good, but not the probe's return_path */
	LSPING_REASON_SAME_MEMBER,   /* RFC 8611 5.1.3: two members' probes arrived on one */
	LSPING_REASON_BOND_DROPS,    /* the ingress's bond loses what its members pass */
	LSPING_REASON_DEFAULT_TTL,   /* the ingress's labels expire short of the egress */
	LSPING_REASON_WRONG_EGRESS,  /* this hop's stitch leads to the other hop, no egress */

	/* Unexplored. */
	LSPING_REASON_RUNNING,
	LSPING_REASON_CANCELLED,
	LSPING_REASON_TTL_LIMIT, /* a trace's last hop, or a ping that expired in transit */
	LSPING_REASON_PATH_LIMIT,
	LSPING_REASON_PROBE_LIMIT,
	LSPING_REASON_NO_ADDRESS,    /* no destination was found for this downstream */
	LSPING_REASON_MEMBER_UNUSED, /* the bond sends labelled traffic down another member */
	LSPING_REASON_MISPREDICTED,  /* the probe took another path than predicted */
	LSPING_REASON_NO_VERDICT,    /* code 0, 1 or 2; through a proxy, also 13 */
	LSPING_REASON_FEC_UNKNOWN,   /* an unreported stitch may have ended the faulted FEC */
	LSPING_REASON_ONE_WAY,	     /* no reply was asked for */
	LSPING_REASON_OLD_PEER,	     /* code 1 for reply mode 5 (RFC 7737 section 4.1) */
	LSPING_REASON_PROXY,	     /* the proxy sent no request: see the verdict's code */
	LSPING_REASON_REFUSED,	     /* the run never began: see start_failure */
	LSPING_REASON_SILENT,	     /* no reply, and nothing shows that the request was lost */
	LSPING_REASON_LOSS, /* several probes of a ping, and the same request was answered later */
	LSPING_REASON_NOT_VALIDATED, /* the last router cannot say whether it is the egress */
};

/* The return path that a request asks for in place of the run's own. Best first. */
enum lsping_fallback {
	LSPING_FALLBACK_NONE,
	LSPING_FALLBACK_UDP,	      /* reply mode 2, without the configured order */
	LSPING_FALLBACK_ROUTER_ALERT, /* reply mode 3 */
	LSPING_FALLBACK_ORDER,	      /* an order: any other LSP, or the control channel */
	LSPING_FALLBACK_PORT,	      /* reply mode 2, to UDP port 3503 */
	LSPING_FALLBACKS,
};

enum lsping_outcome {
	LSPING_PROBE_PENDING, /* in a run that is over: cancelled in flight */
	LSPING_PROBE_REPLY,   /* the only one with code, subcode and reply_mode */
	LSPING_PROBE_TIMEOUT,
	LSPING_PROBE_ICMP, /* an ICMP error came instead; from and rtt_us are the error's */
	LSPING_PROBE_NOT_SENT,
	LSPING_PROBE_ONE_WAY,
	/*
	 * No TTL expires at this hop. Linux does not copy a popped label's TTL to the label
	 * below, so the first routers after a tunnel may be passed over. This is no fault.
	 */
	LSPING_PROBE_HIDDEN,
};

/* Why a reply was dropped. */
enum lsping_reply_error {
	LSPING_REPLY_ERROR_NONE,
	LSPING_REPLY_ERROR_POP_AFTER_PUSH,
	LSPING_REPLY_ERROR_EMPTY_STACK,
	LSPING_REPLY_ERROR_STACK_TOO_DEEP,
	LSPING_REPLY_ERROR_BAD_CHANGE, /* an unknown operation, or a Push with no FEC */
	LSPING_REPLY_ERROR_BUNDLE,     /* components and Link Bundle TLVs disagree */
	LSPING_REPLY_ERROR_MALFORMED,  /* or past one of the limits on a message */
};

struct lsping_hop_label {
	mpls_label_t label; /* implicit nulls are kept */
	uint8_t protocol;   /* as in the Label Stack sub-TLV */
};

/* A FEC Stack Change sub-TLV (RFC 8029 3.4.1.3). */
struct lsping_hop_change {
	bool push;
	struct lsping_fec fec; /* for a Pop, the FEC that was on top */
	struct ipaddr peer;
};

/* A router's downstream. Each member of a bundle counts as one. */
struct lsping_hop_downstream {
	struct ipaddr address;		 /* the next router */
	struct ipaddr interface_address; /* its interface; unknown on an unnumbered link */
	uint32_t interface_index;	 /* on an unnumbered link, the sender's index for it */
	uint16_t mtu;
	/* The DDMAP's return code if the reply's is 14, else the reply's. 0 at the ingress. */
	uint8_t code, subcode;

	uint8_t label_count;
	uint8_t change_count;
	struct lsping_hop_label *labels;
	struct lsping_hop_change *changes;

	/*
	 * The members of a bundle are adjacent in the array. member_count is 0 for a plain link.
	 */
	uint8_t member_count;
	uint8_t member_number;	/* from 0 */
	uint32_t member_index;	/* the sender's interface index for this member */
	uint32_t remote_member; /* the next router's, or 0 */

	/* At the ingress only. */
	char interface[IFNAMSIZ];
	char member[IFNAMSIZ];
	bool unlabelled; /* the next hop gave no label */
};

/* Where a router says that the request came in (Interface and Label Stack, plain or detailed). */
struct lsping_request_arrival {
	struct ipaddr address;
	struct ipaddr interface_address; /* unknown on an unnumbered link */
	uint32_t interface_index;	 /* on an unnumbered link */
	uint32_t member_index;		 /* the bundle member, or 0 */
	uint8_t label_count;
	mpls_label_t labels[];
};

enum lsping_return_path_check {
	LSPING_RETURN_PATH_UNCHECKED, /* the reply came by IP, as it was allowed to */
	LSPING_RETURN_PATH_VALID,
	LSPING_RETURN_PATH_INVALID,    /* its FEC fails validation here: see code */
	LSPING_RETURN_PATH_NOT_USED,   /* the responder used another path: see path_code */
	LSPING_RETURN_PATH_NO_REVERSE, /* the R flag was set, and no reverse FEC came back */
};

/* How a reply came back, when an LSP or a control channel was asked for or used. */
struct lsping_return_path {
	enum lsping_return_path_check check;
	uint8_t code;	    /* this router's return code for the FEC, as its egress */
	uint16_t path_code; /* the Reply Path return code, or 0 */
	bool has_fec;
	struct lsping_fec fec; /* the LSP that the responder says it used, or the reverse LSP */
	uint8_t label_count;   /* what was left on the reply when it got here */
	mpls_label_t labels[];
};

enum lsping_fec_fallback_step {
	LSPING_FEC_FALLBACK_NO_TUNNELS, /* in a ping: the target's FEC alone */
	LSPING_FEC_FALLBACK_OTHER_KIND, /* the same prefixes, as generic FECs or the reverse */
	LSPING_FEC_FALLBACK_NIL,
};

/* The FEC stack that is sent to a router which does not understand the original. */
struct lsping_fec_fallback {
	uint8_t step;
	bool guessed; /* the router may reject it though the LSP is good */
	uint8_t count;
	const struct lsping_fec *fecs;
	const struct lsping_fec *original;
	/* The first FEC that is not sent, and what is in its place: NULL for Nil or nothing. */
	const struct lsping_fec *not_validated, *substitute;
};

/* One request, and what came of it. */
struct lsping_probe {
	uint32_t sequence; /* from 1 */
	uint16_t size;	   /* of the IP packet */
	enum lsping_outcome outcome;
	enum lsping_reason reason; /* in a ping, why this probe failed */

	struct ipaddr from;
	uint32_t rtt_us;
	uint8_t code, subcode;
	uint8_t reply_mode;
	uint8_t fallback; /* an enum lsping_fallback */
	bool from_proxy;  /* a Proxy Ping Reply */
	/*
	 * An SR policy's endpoint rejected the FEC that stood in for the unknown last segment. The
	 * probe still got to the right router, so it counts as good.
	 */
	bool at_endpoint;
	uint8_t icmp_type, icmp_code;
	uint32_t icmp_mtu; /* that an error about size gives, or 0 */
	int error;	   /* LSPING_PROBE_NOT_SENT: an errno */

	/* These do not change the outcome. With a reply_error, `from` sent the dropped reply. */
	enum lsping_reply_error reply_error;
	bool late;
	uint16_t duplicates;

	uint8_t service_ttl;  /* above 1 after code 13 (RFC 8029 section 4.7); 0 if no service */
	uint16_t errored_tlv; /* with code 2, the first TLV that was not understood, or 0 */

	const struct lsping_hop_downstream *first_hop;	/* NULL through a proxy */
	const struct lsping_request_arrival *arrival;	/* or NULL */
	const struct lsping_return_path *return_path;	/* or NULL */
	const struct lsping_fec_fallback *fec_fallback; /* or NULL */
};

/*
 * One reply in a trace, or the lack of one. A router where tunnels end is asked again for each
 * of them (RFC 8029 section 4.6), so it is several hops in a row with the same TTL.
 */
struct lsping_hop {
	unsigned int index; /* in the result's hops */
	uint8_t ttl;	    /* 0 for the ingress */
	const struct lsping_hop *parent;

	/*
	 * The hop that forwarded the request here, and which of its downstreams it used; that may
	 * differ from the prediction in upstream->next. Both are NULL after a hop that listed
	 * none.
	 */
	const struct lsping_hop *upstream;
	const struct lsping_hop_downstream *via;

	struct ipaddr destination;
	/* The ingress is LSPING_PROBE_REPLY with code 0, from the source address. */
	struct lsping_probe probe;
	bool dsmap;	   /* it was asked with the deprecated mapping */
	bool no_mapping;   /* it was asked with neither */
	bool no_lag_info;  /* it was asked for RFC 8611, and lacks it */
	bool mispredicted; /* the probe came by another downstream than predicted */

	/* The FEC stack it was asked about. Those above the result's base_depth are tunnels. */
	uint8_t fec_count;
	const struct lsping_fec *fecs;
	/* How many of them, from the top, end here. More than 1 only if the hop did not reply. */
	uint8_t tunnels_ended;

	/* If it listed no downstreams: the destinations sent past it, and the paths they took. */
	uint8_t addresses_tried, branches_found;
	bool hides_paths; /* in a multipath trace: it listed none, and a later hop answered */

	uint16_t downstream_count;
	struct lsping_hop_downstream *downstreams;
	/* The downstream that `destination` is predicted to take, or NULL. */
	const struct lsping_hop_downstream *next;
};

struct lsping_result;

/* Where and why a path or a run is not OK. Pointers that do not apply are NULL. */
struct lsping_verdict {
	enum lsping_status status;
	enum lsping_reason reason;
	uint8_t code, subcode;
	/* The hop at fault: the one that said so, or the first that is silent. NULL in a ping. */
	const struct lsping_hop *hop;
	/* That hop's probe; in a ping, the first that failed. */
	const struct lsping_probe *probe;
	/*
	 * Set when the fault is in one of the hop's downstreams (code 9, no label, or not
	 * explored). For LSPING_REASON_MTU it is the link that is too small: hop->via, or a ping's
	 * first hop.
	 */
	const struct lsping_hop_downstream *downstream;
	const struct lsping_hop *other;
	bool tested_elsewhere; /* no address takes the downstream here, but one does on another
				  path */

	/* After silence: a router that should have replied, and answers other requests. */
	struct ipaddr witness;
	bool arrives; /* the request is not lost: a reply was late, or a simpler request got one */
	bool ignores_mapping; /* that simpler request lacked only the ping's mapping */
	const struct lsping_result *trace; /* that a ping ran to find out, or NULL */
};

/* One hop of one path. */
struct lsping_step {
	const struct lsping_hop *hop;
	const struct lsping_hop_downstream *downstream; /* that this path takes, or NULL */
};

struct lsping_path {
	struct lsping_verdict verdict;
	struct ipaddr destination; /* reproduces the path; unknown if none was found */
	unsigned int step_count;
	struct lsping_step steps[]; /* steps[0] is the ingress */
};

enum lsping_run_state {
	LSPING_STATE_RUNNING,
	LSPING_STATE_FINISHED,
	LSPING_STATE_CANCELLED,
	LSPING_STATE_REFUSED, /* see start_failure; nothing was sent */
};

struct lsping_result {
	struct lsping_request request; /* with the configured defaults filled in */
	enum lsping_run_state state;
	const char *start_failure;
	/* start_failure is not the LSP's fault: tables are incomplete, or an option is bad. */
	bool no_verdict;

	/* Set when the run begins. */
	struct lsping_fec fec; /* the target's; for an SR policy, its last segment's */
	uint8_t base_depth;    /* 1, or 2 with the Nil FEC of force-explicit-null */
	struct ipaddr source;
	/* If a trace began again from `source`: its first, and a router that has no way to it. */
	struct ipaddr lost_source, lost_from;
	struct ipaddr destination;
	enum lsping_vccv_option vccv;	  /* the type in use; DEFAULT if not a pseudowire */
	const struct lsping_hop *ingress; /* has no downstreams when a proxy sends */
	const char *bypass; /* why the router's own traffic takes another path, or NULL */
	bool default_ttl;   /* request.ttl was lowered to net.mpls.default_ttl */

	/*
	 * Set when it ends. Success needs every probe or path to be OK, except for unused bundle
	 * members, which carry no traffic. The verdict is the first broken one, else the first
	 * unexplored one.
	 */
	bool success;
	struct lsping_verdict verdict;

	uint32_t sent;	   /* requests that left */
	uint32_t received; /* those answered in time */
	uint32_t late, duplicates, dropped;
	uint32_t rechecks, rechecks_answered; /* extra requests, which the above leave out */
	uint32_t rtt_min_us, rtt_max_us;
	uint64_t rtt_sum_us; /* over received */

	/* Ping and sweep. */
	uint32_t probe_count;
	struct lsping_probe *probes;
	uint32_t good, failed; /* probes; those cancelled in flight are neither */
	uint16_t largest_size; /* that reached the egress, or 0 */

	/* Traces. hops[0] is the ingress, and a hop comes after its parent. */
	uint32_t hop_count;
	struct lsping_hop **hops;
	/* In the order they end; sorted into the order of the tree when the run does. */
	uint32_t path_count;
	struct lsping_path **paths;
	uint32_t paths_ok, paths_broken, paths_unexplored;
	uint32_t hiding_hops; /* those with hides_paths */

	struct lsping_explanations explanations;

	/* Private. */
	struct lsping_result_block *blocks;
	size_t bytes;
};

/* The Nil FEC of VCCV's Router Alert label lies above a pseudowire's, and is no tunnel. */
static inline bool lsping_fec_is_router_alert(const struct lsping_fec *fec)
{
	return fec->kind == LSPING_FEC_NIL && fec->label == MPLS_LABEL_ROUTER_ALERT;
}

/* A result's entries are a ping's probes, or a trace's paths. It never has both. */
static inline uint32_t lsping_result_entries(const struct lsping_result *result)
{
	return result->probe_count + result->path_count;
}

enum lsping_progress_kind {
	LSPING_PROGRESS_BEGAN,	   /* the target is resolved, and the ingress known */
	LSPING_PROGRESS_PROBE,	   /* probe: a ping's probe has its outcome */
	LSPING_PROGRESS_HOP,	   /* hop, probe: a trace's hop has its outcome */
	LSPING_PROGRESS_PATH,	   /* path: a path has its verdict */
	LSPING_PROGRESS_LATE,	   /* probe: a temporary copy, for a reply after the timeout */
	LSPING_PROGRESS_DUPLICATE, /* probe: a temporary copy, for a second reply */
};

/* An event in a run, for printing lines as replies arrive. */
struct lsping_progress {
	enum lsping_progress_kind kind;
	const struct lsping_result *result;
	const struct lsping_probe *probe;
	const struct lsping_hop *hop;
	const struct lsping_path *path;
};

/* Keywords in lower case with hyphens, for JSON and YANG. */
const char *lsping_status_keyword(enum lsping_status status);
const char *lsping_reason_keyword(enum lsping_reason reason);
const char *lsping_outcome_keyword(enum lsping_outcome outcome);
const char *lsping_reply_error_keyword(enum lsping_reply_error reply_error);
const char *lsping_return_path_check_keyword(enum lsping_return_path_check check);
const char *lsping_run_state_keyword(enum lsping_run_state state);

const char *lsping_fallback_keyword(enum lsping_fallback fallback);

enum lsping_status lsping_reason_status(enum lsping_reason reason);

/* The replier's router ID if the reply gives it, else the reply's source address. */
const struct ipaddr *lsping_probe_router(const struct lsping_probe *probe);

/* Whether the replies show that it is so. A router has addresses that its replies do not show. */
bool lsping_probe_is_from(const struct lsping_probe *probe, const struct ipaddr *address);
bool lsping_probe_same_router(const struct lsping_probe *a, const struct lsping_probe *b);

/* The result letter: the return code's, '.' for silence, 'Q' if not sent, '-' if hidden. */
char lsping_probe_letter(const struct lsping_probe *probe);

#endif /* LSPING_RESULT_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What an operator asks for: a target and its options.
 *
 * A request is a plain value that needs no label database. Start from lsping_request_init() and
 * overwrite what was given. An address of type IPADDR_NONE, or an empty name, is "not given".
 */
#ifndef LSPING_REQUEST_H
#define LSPING_REQUEST_H

#include "lib/printfrr.h"

#include "lib/base/lsping_failure.h"
#include "lib/fec/lsping_target.h"

#define LSPING_REPLY_CHOICES_MAX 8
#define LSPING_PAD_PATTERN_MAX	 16

#define LSPING_DEFAULT_REPEAT	   5
#define LSPING_DEFAULT_INTERVAL_MS 100
#define LSPING_DEFAULT_TIMEOUT_MS  2000
#define LSPING_DEFAULT_PING_TTL	   255
#define LSPING_DEFAULT_TRACE_TTL   30
#define LSPING_DEFAULT_SWEEP_STEP  4
#define LSPING_DEFAULT_MAX_PATHS   256
#define LSPING_DEFAULT_MAX_PROBES  8192

#define LSPING_LIMIT_REPEAT	 100000 /* also the requests of one sweep */
#define LSPING_LIMIT_INTERVAL_MS 3600000
#define LSPING_LIMIT_TIMEOUT_MS	 3600000
#define LSPING_LIMIT_TTL	 255
#define LSPING_LIMIT_SIZE	 9216
#define LSPING_LIMIT_PATHS	 4096
#define LSPING_LIMIT_PROBES	 32768

/* For the options where zero is a value. */
#define LSPING_UNSET (-1)

enum lsping_run_type {
	LSPING_RUN_PING,
	LSPING_RUN_SWEEP,
	LSPING_RUN_TRACE,
	LSPING_RUN_MULTIPATH,
};

enum lsping_reply_choice_kind {
	LSPING_REPLY_CHOICE_UDP,	     /* reply mode 2 */
	LSPING_REPLY_CHOICE_NO_REPLY,	     /* 1 */
	LSPING_REPLY_CHOICE_ROUTER_ALERT,    /* 3 */
	LSPING_REPLY_CHOICE_CONTROL_CHANNEL, /* 4 */
	LSPING_REPLY_CHOICE_REVERSE_LSP,     /* 5, with no Reply Path TLV */
	LSPING_REPLY_CHOICE_BIDIRECTIONAL,   /* 5, with the B flag */
	LSPING_REPLY_CHOICE_ALTERNATIVE,     /* 5, with the A flag */
	LSPING_REPLY_CHOICE_LSP,	     /* 5, with a FEC: one particular LSP */
	LSPING_REPLY_CHOICE_TUNNEL,    /* 5, any LSP of a named tunnel (RFC 7110 section 4.3) */
	LSPING_REPLY_CHOICE_PRIMARY,   /* the same, with the P flag */
	LSPING_REPLY_CHOICE_SECONDARY, /* the same, with the S flag */
};

/*
 * A reply mode and, for mode 5, its path. Kinds from LSPING_REPLY_CHOICE_LSP on name an LSP that
 * ends here.
 */
struct lsping_reply_choice {
	enum lsping_reply_choice_kind kind;
	const struct lsping_target_kind *lsp; /* LDP, BGP, SR, GENERIC; RSVP, STATIC */
	struct prefix prefix;
	char name[LSPING_NAME_SIZE];
};

/* A reply order (RFC 7737): the choices, best first. */
struct lsping_reply_choices {
	uint8_t count;
	struct lsping_reply_choice choices[LSPING_REPLY_CHOICES_MAX];
};

enum lsping_mapping_option {
	LSPING_ASK_DEFAULT, /* ping: none; trace: DDMAP */
	LSPING_ASK_DDMAP,   /* falls back to DSMAP at a router that answers code 2 */
	LSPING_ASK_DSMAP,
};

enum lsping_bundle_option {
	LSPING_BUNDLES_DEFAULT, /* as configured, else RFC 8611 */
	LSPING_BUNDLES_RFC8611,
	LSPING_BUNDLES_DRAFT, /* implies DSMAP */
	LSPING_BUNDLES_OFF,
};

/* RFC 5085 section 5.1. */
enum lsping_vccv_option {
	LSPING_VCCV_DEFAULT, /* the control word if the pseudowire has one, else Router Alert */
	LSPING_VCCV_CONTROL_WORD,
	LSPING_VCCV_ROUTER_ALERT,
	LSPING_VCCV_TTL_EXPIRY,
};

/* The type of Multipath Information in a trace's requests. */
enum lsping_hashkey_option {
	LSPING_HASHKEY_BITMAP,	  /* multipath type 8 */
	LSPING_HASHKEY_ADDRESSES, /* 2 */
	LSPING_HASHKEY_RANGE,	  /* 4 */
};

struct lsping_request {
	enum lsping_run_type type;
	struct lsping_target target;
	/* If given, the target's prefix becomes that of the kernel's route to this address. */
	struct ipaddr address;
	enum lsping_igp igp; /* that must have given a segment routing prefix its SID */

	uint32_t timeout_ms;
	struct ipaddr source;
	/* Chooses the path, first hop and bond member included. Not for a multipath trace. */
	struct ipaddr destination;
	uint32_t ttl; /* for a trace, the last hop to try */
	uint32_t exp;
	uint32_t size; /* of the IP packet; 0 for no padding */
	uint8_t pad_length;
	uint8_t pad_pattern[LSPING_PAD_PATTERN_MAX];
	bool pad_copy;
	bool force_explicit_null;
	char interface[IFNAMSIZ]; /* may be a member of a bond */
	struct ipaddr nexthop;	  /* for a Nil FEC, this or the target's address */
	enum lsping_mapping_option mapping;
	bool validate_fec;
	bool no_router_alert;
	bool non_ip;  /* RFC 6426 3.3; the reply mode must be the control channel, or none */
	bool verbose; /* changes only the text */

	/* After a failure, ask for findings. As configured, unless explain_given is set. */
	bool explain, explain_given;
	uint16_t explain_type; /* of the TLV */

	/* The configured order applies unless reply_given is set. */
	bool reply_given;
	/* With an order, this is for routers that do not know RFC 7737. */
	struct lsping_reply_choice reply;
	struct lsping_reply_choices order;
	int32_t reply_dscp; /* or LSPING_UNSET */
	int32_t reply_tc;   /* or LSPING_UNSET */
	bool validate_reverse;

	/* Pseudowires. */
	enum lsping_vccv_option vccv;
	bool deprecated_fec;

	/* Ping and sweep. A sweep sends each size `repeat` times. */
	uint32_t repeat;
	uint32_t interval_ms; /* 0: send when the last request is answered or lost */
	uint32_t sweep_min, sweep_max, sweep_step;
	bool every_first_hop; /* each repeat is one request on each first hop */
	struct ipaddr proxy;
	bool no_recheck; /* silence gets no verdict: the caller will trace */

	/* Traces. Only a multipath trace uses RFC 8611. */
	enum lsping_bundle_option bundles;
	enum lsping_hashkey_option hashkey;
	uint32_t max_paths;
	uint32_t max_probes;
};

/* Every option at its default for this type of run (a sweep repeats once), and no target. */
void lsping_request_init(struct lsping_request *request, enum lsping_run_type type);

/* Checks all that can be checked without the label database. */
bool lsping_request_validate(const struct lsping_request *request, struct lsping_failure *why);

bool lsping_request_is_trace(const struct lsping_request *request);

/* Whether an address was given, and its route is for a wider prefix. */
bool lsping_request_is_widened(const struct lsping_request *request);

/* "explain" needs replies, to requests that this router sends itself. */
bool lsping_request_can_explain(const struct lsping_request *request);

/* The options that only some kinds of FEC can have. A name's kind is known once it is resolved. */
bool lsping_request_suits_fec(const struct lsping_request *request, enum lsping_fec_kind kind,
			      struct lsping_failure *why);

/* "ping", "sweep", "trace", "multipath". */
const char *lsping_run_type_keyword(enum lsping_run_type type);

/*
 * A choice is one word: no-reply, udp, router-alert, control-channel, reverse-lsp, bidirectional,
 * alternative, {ldp,bgp,sr,generic}:PREFIX, {rsvp,static}:NAME or
 * {rsvp,static}-{tunnel,primary,secondary}:NAME.
 */
bool lsping_reply_choice_parse(const char *word, struct lsping_reply_choice *choice,
			       struct lsping_failure *why);
const char *lsping_reply_choice_text(const struct lsping_reply_choice *choice, char *buf,
				     size_t size);

/* Its Reply Mode on the wire. */
uint8_t lsping_reply_choice_mode(const struct lsping_reply_choice *choice);

/* Choices separated by commas, or "none". Fails on an order that RFC 7737 section 3.2 forbids. */
bool lsping_reply_choices_parse(const char *text, struct lsping_reply_choices *order,
				struct lsping_failure *why);
bool lsping_reply_choices_validate(const struct lsping_reply_choices *order,
				   struct lsping_failure *why);

#endif /* LSPING_REQUEST_H */

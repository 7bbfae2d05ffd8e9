// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The responder in the daemon: its configuration, its counters and its start-up.
 */
#ifndef LSPING_RESPONDER_H
#define LSPING_RESPONDER_H

#include "lib/lsping_compat.h"

#include "lib/responder/lsping_respond_counters.h"

/* Requests a second. */
#define LSPING_RATE_TOTAL_DEFAULT  5000
#define LSPING_RATE_SOURCE_DEFAULT 1000
#define LSPING_RATE_MAX		   10000000

/* Bytes of a reply, as UDP payload. The default fits 1500 bytes with IPv6 and a few labels. */
#define LSPING_REPLY_SIZE_DEFAULT 1400
#define LSPING_REPLY_SIZE_MIN	  512
#define LSPING_REPLY_SIZE_MAX	  9000

enum lsping_filter_use {
	LSPING_FILTER_SOURCE, /* who may ask */
	LSPING_FILTER_REPLY,  /* where replies may go */
	LSPING_FILTER_PROXY,  /* who may use this router as a proxy; nobody without a list */
	LSPING_FILTER_USES,
};

/* Names of FRR's lists, or NULL. Each list named must exist and permit the address. */
struct lsping_filter_config {
	const char *access_list;
	const char *prefix_list;
};

struct lsping_responder_config {
	bool disabled;
	/* Report pushed FECs as Nil (RFC 8029 section 4.5.1). */
	bool hide_fec;
	/* Describe bonds in a DSMAP as the link-bundle draft does. */
	bool bundle_draft;
	/* RFC 9570's form, in the requests that we send as a proxy. */
	bool no_router_alert;
	/* Reply on a specified LSP even if it is not known to end at the requester. */
	bool any_return_path;
	/* Answer the Explain TLV, which has this type. */
	bool explain;
	uint16_t explain_type;
	/* 0 is no limit. */
	uint32_t rate_total;
	uint32_t rate_per_source;
	uint16_t reply_size;
	/* Once one family has a list, the other family is denied until it has one too. */
	struct lsping_filter_config ipv4[LSPING_FILTER_USES];
	struct lsping_filter_config ipv6[LSPING_FILTER_USES];
};

/* Replaces the whole configuration, and copies the names. */
void lsping_responder_configure(const struct lsping_responder_config *config);

enum lsping_interface_mode {
	LSPING_INTERFACE_DEFAULT, /* answer, unless the interface belongs to a VRF */
	LSPING_INTERFACE_ENABLE,
	LSPING_INTERFACE_DISABLE,
};

/* The interface need not exist yet. */
void lsping_responder_set_interface(const char *name, enum lsping_interface_mode mode);

/* Described by lsping_respond_counter_info. */
extern uint64_t lsping_responder_counters[LSPING_RESPOND_COUNTERS];

/* Replies sent, by return code. */
extern uint64_t lsping_responder_codes[UINT8_MAX + 1];

/* After lsping_net_init(). */
void lsping_responder_init(void);
void lsping_responder_fini(void);

#endif /* LSPING_RESPONDER_H */

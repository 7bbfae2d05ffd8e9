// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A responder on the test bench: router 192.0.2.2, asked by 192.0.2.1.
 *
 * Its links are west (10.0.12.2, 2001:db8:12::2), where requests arrive, and east (10.0.23.2).
 * FECs are lsping_fec_parse() texts, top first, separated by ";". Label stacks are "L/L", top
 * first; on a packet each label may have ":TTL", which is otherwise 255.
 */
#ifndef LSPING_RIG_H
#define LSPING_RIG_H

#include <setjmp.h>
#include <stdarg.h>
#include <cmocka.h>

#include "lib/codec/lsping_msg.h"
#include "lib/responder/lsping_respond.h"
#include "tests/unit/db/lsping_db_builder.h"

struct rig {
	struct lsping_db *db;
	struct lsping_respond_env env;
	uint64_t counters[LSPING_RESPOND_COUNTERS];
	bool has_route;
	bool may_proxy;

	struct lsping_msg request;
	struct lsping_arrival arrival;
	struct lsping_verdict_basis basis;

	/* How many packets the last request led to, and the last of them, decoded. */
	unsigned int sent;
	struct lsping_packet packet;
	struct lsping_msg reply;
};

extern struct rig rig;

int rig_setup(void **state);
int rig_teardown(void **state);
#define rig_test(test) cmocka_unit_test_setup_teardown(test, rig_setup, rig_teardown)

/* Starts a request with the V flag and reply mode 2, to arrive on west. */
void rig_request(const char *fecs);

/* Gives it a numbered DDMAP. The two bypass addresses make an unnumbered one. */
struct lsping_mapping *rig_mapping(const char *address, const char *labels);

/* Has it arrive with no IP header, in reply mode 4, from that node ID or from none. */
void rig_without_ip(const char *node_id);

void rig_reply_path(uint16_t flags, const char *fecs);

/* Each gives "CODE/SUBCODE", "proxied", "silent" (judged and dropped) or "not ours". */
const char *rig_send(const char *labels);
const char *rig_send_bytes(const char *labels, const uint8_t *bytes, size_t length);
const char *rig_ping(const char *fecs, const char *labels);
const char *rig_trace(const char *fecs, const char *expected, const char *labels);

/* The reply's mapping as "ADDRESS LABEL(PROTOCOL)/...", then ", pop FEC" or ", push FEC @PEER". */
const char *rig_downstream(unsigned int index);

/* The last packet's path: "ip", or "LINK LABEL:TTL/..." with " ach" if it has that header. */
const char *rig_return_path(void);

/* A link to change, and to write back with lsping_db_link_set(). */
struct lsping_link rig_link(const char *name);

/* An LDP transit LSP, with the label that the neighbour on east gave for it. */
void rig_ldp_transit(const char *prefix, mpls_label_t in, mpls_label_t out);

#endif /* LSPING_RIG_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An LSP that starts here, as an operator names it. A target needs no database to be filled in,
 * and stays valid when labels change.
 */
#ifndef LSPING_TARGET_H
#define LSPING_TARGET_H

#include "lib/db/lsping_binding.h"

enum lsping_target_kind {
	LSPING_TARGET_LDP,	    /* prefix */
	LSPING_TARGET_BGP,	    /* prefix */
	LSPING_TARGET_SR,	    /* prefix */
	LSPING_TARGET_GENERIC,	    /* prefix: its route's labels, under a generic FEC */
	LSPING_TARGET_ROUTE,	    /* prefix: its route's labels, under their protocol's FEC */
	LSPING_TARGET_RSVP,	    /* name */
	LSPING_TARGET_STATIC,	    /* name: a named LSP, whatever its FEC */
	LSPING_TARGET_FEC129,	    /* name */
	LSPING_TARGET_L2VPN,	    /* name */
	LSPING_TARGET_VPN,	    /* name of the VRF, prefix */
	LSPING_TARGET_PSEUDOWIRE,   /* address of the peer, id */
	LSPING_TARGET_SR_ADJACENCY, /* address of the neighbour */
	LSPING_TARGET_SR_POLICY,    /* id is the color, address the endpoint */
	LSPING_TARGET_NIL, /* labels, address of the next hop, perhaps an interface name */
};

struct lsping_target {
	enum lsping_target_kind kind;
	struct prefix prefix;
	char name[LSPING_NAME_SIZE];
	struct ipaddr address;
	uint32_t id;
	uint8_t label_count;
	mpls_label_t labels[LSPING_STACK_MAX]; /* top first */
};

/* A total order: by kind, then prefix, name, address, ID and labels. */
int lsping_target_cmp(const struct lsping_target *a, const struct lsping_target *b);

#define LSPING_TARGET_TEXT_SIZE 256

/* The target as it is typed after `ping mpls`. Returns `buf`. */
const char *lsping_target_text(const struct lsping_target *target, char *buf, size_t size);

#define LSPING_TARGET_BIT(kind) (1U << (kind))

typedef void lsping_target_fn(const struct lsping_target *target, void *arg);

/*
 * Visits each LSP that starts here once, if its kind's bit is in `kinds`. The kinds that can be
 * listed are LDP, BGP, SR, RSVP, STATIC, VPN and SR_POLICY. An LDP prefix for which no
 * neighbour gave a label is no LSP.
 */
void lsping_db_target_walk(const struct lsping_db *db, uint32_t kinds, lsping_target_fn *visit,
			   void *arg);

#endif /* LSPING_TARGET_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * lsping-speaker: installs the LSPs of a file in zebra, and announces them to lspingd.
 *
 * It stands in for a signalling daemon. lsping_speaker_zapi.c is the part to copy into a real one.
 */
#ifndef LSPING_SPEAKER_H
#define LSPING_SPEAKER_H

#include "lib/lsping_compat.h"

#include "lib/if.h"
#include "lib/mpls.h"
#include "lib/typesafe.h"

#include "lib/fec/lsping_fec.h"
#include "proto/lsping_pb.h"

#define LSPING_SPEAKER_PATHS_MAX 16

PREDECL_RBTREE_UNIQ(lsping_speaker_fecs);

struct lsping_speaker_fec {
	struct lsping_speaker_fecs_item item;
	char *name;
	char *text;
	enum lsping_fec_kind kind;
	int family;
	bool pipe;
	struct ipaddr peer;
};

struct lsping_speaker_path {
	struct ipaddr gateway;
	ifindex_t ifindex; /* or 0 */
	uint8_t count;
	mpls_label_t labels[MPLS_MAX_LABELS];		  /* top first */
	struct lsping_speaker_fec *fecs[MPLS_MAX_LABELS]; /* NULL where unknown */
};

struct lsping_speaker_lsp {
	struct lsping_speaker_lsp *next;
	Lsping__Pb__Binding__Role role;
	struct lsping_speaker_fec *fec;
	struct lsping_speaker_fec *reverse; /* or NULL */
	mpls_label_t label;		    /* each of these two may be MPLS_INVALID_LABEL */
	mpls_label_t remote_label;
	struct prefix route; /* or of no family */
	struct ipaddr peer;
	bool control_word;
	bool install;
	size_t path_count;
	struct lsping_speaker_path *paths;
};

struct lsping_speaker_table {
	struct lsping_speaker_fecs_head fecs;
	struct lsping_speaker_lsp *lsps;
};

/* lsping_speaker_file.c. On an error it prints the line and the reason, and returns NULL. */
struct lsping_speaker_table *lsping_speaker_read(const char *path);
void lsping_speaker_table_free(struct lsping_speaker_table *table);

/* lsping_speaker_zapi.c. zebra and lspingd may each come and go. */
void lsping_speaker_start(struct event_loop *loop, uint16_t instance);

/* Removes the labels from zebra, then calls `stopped`, which must not return. */
void lsping_speaker_stop(void (*stopped)(void));

/* Takes the table, and withdraws whatever only the one before it had. */
void lsping_speaker_use(struct lsping_speaker_table *table);

#endif /* LSPING_SPEAKER_H */

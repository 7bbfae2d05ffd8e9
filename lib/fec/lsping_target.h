// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A target is an LSP that starts here, as an operator names it after `ping mpls`. It needs no
 * database to be filled in, and stays valid when labels change.
 */
#ifndef LSPING_TARGET_H
#define LSPING_TARGET_H

#include "lib/mpls.h"

#include "lib/fec/lsping_fec.h"

/* How the resolver finds a target's LSP. The comments name the members of the target it uses. */
enum lsping_lookup {
	LSPING_BY_PREFIX,    /* prefix, in a FEC of the target's kind */
	LSPING_BY_ROUTE,     /* prefix: its route's labels, with the FEC of whoever gave them */
	LSPING_BY_NAME,	     /* name, from a speaker or the configuration */
	LSPING_BY_VRF,	     /* name of the VRF, prefix */
	LSPING_BY_PW_ID,     /* address of the peer, id */
	LSPING_BY_NEIGHBOUR, /* address at the far end of an adjacency */
	LSPING_BY_POLICY,    /* id is the color, address the endpoint */
	LSPING_BY_LABELS,    /* labels, address of the next hop, perhaps name of the interface */
};

#define LSPING_TARGET_WORDS  6
#define LSPING_TARGET_LEAVES 2

/* All that is known about one kind of target. lsping_target_kinds[] lists them. */
struct lsping_target_kind {
	/* Its text, ending with NULL. PREFIX, NAME, ADDRESS, ID and LABELS stand for members. */
	const char *words[LSPING_TARGET_WORDS];
	const char *id; /* its fec-type in the RPCs, if that is not its first word */
	/* The RPCs' leaf for each member that the words require, in their order. */
	const char *leaves[LSPING_TARGET_LEAVES];
	uint8_t optional_words; /* how many may be left off the end, all together */
	uint8_t family;		/* that the prefix must have, if any */
	uint8_t least_id;
	const char *needs; /* what to say if a member is missing, where there are several */

	enum lsping_fec_kind fec;
	bool any_fec; /* its name may also be that of an LSP with another kind of FEC */
	enum lsping_lookup lookup;
	uint8_t signallers; /* the set that may give labels to it, or to an LSP that carries it */
	const char *group;  /* that "ping mpls all" tests it in, or NULL if that leaves it out */
};

struct lsping_target {
	const struct lsping_target_kind *kind;
	struct prefix prefix;
	char name[LSPING_NAME_SIZE];
	struct ipaddr address;
	uint32_t id;
	uint8_t label_count;
	mpls_label_t labels[LSPING_MAX_LABELS]; /* top first */
};

/* Reads the words after `ping mpls`, such as "vpn vrf red 198.51.100.0/24". */
bool lsping_target_parse(const char *text, struct lsping_target *target,
			 struct lsping_failure *why);

/* The same from a value for each of the kind's leaves. */
bool lsping_target_from_leaves(const struct lsping_target_kind *kind,
			       const char *const values[LSPING_TARGET_LEAVES],
			       struct lsping_target *target, struct lsping_failure *why);

/* A kind's fec-type, and the kind that has one, or NULL. */
const char *lsping_target_kind_id(const struct lsping_target_kind *kind);
const struct lsping_target_kind *lsping_target_kind_by_id(const char *id);

#define LSPING_TARGET_TEXT_SIZE 256

/* The words that lsping_target_parse() reads. Returns `buf`. */
const char *lsping_target_text(const struct lsping_target *target, char *buf, size_t size);

/* Whether it has a kind, and every member that its kind needs. */
bool lsping_target_check(const struct lsping_target *target, struct lsping_failure *why);

/* A total order: by kind, then prefix, name, address, ID and labels. */
int lsping_target_cmp(const struct lsping_target *a, const struct lsping_target *b);

/*
 * A FEC of the target's kind. Returns true if that is all of the FEC, as with a prefix, and false
 * if only the database knows the rest.
 */
bool lsping_target_fec(const struct lsping_target *target, struct lsping_fec *fec);

/* The set of the kinds of FEC in a group, such as "ldp", or in every group if that is NULL. */
uint32_t lsping_target_group_kinds(const char *group);

#endif /* LSPING_TARGET_H */

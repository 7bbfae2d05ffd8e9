// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Cuts a daemon's answer into records while it is still arriving.
 *
 * A table of 100,000 routes is tens of megabytes of JSON, and several times
 * that as a json-c tree. So only the outer levels are scanned here, and each
 * entry goes to json-c alone: memory is that of the largest entry, and the
 * time spent in one call is in proportion to the bytes passed to it.
 */
#ifndef LSPING_SPLIT_H
#define LSPING_SPLIT_H

#include "lib/json.h"

#define LSPING_SPLIT_DEPTH_MAX	4
#define LSPING_SPLIT_KEY_SIZE	128
#define LSPING_SPLIT_RECORD_MAX (8 * 1024 * 1024)

/* A depth that stands for the binary messages of lib/imsg.h. */
#define LSPING_SPLIT_IMSG UINT_MAX

/* Valid during the callback only. */
struct lsping_split_record {
	/* JSON: the value, and the keys that lead to it ("" for an array element). */
	struct json_object *value;
	unsigned int depth;
	char keys[LSPING_SPLIT_DEPTH_MAX][LSPING_SPLIT_KEY_SIZE];
	/* Text: one line, without its end. */
	const char *line;
	/* A message: its type, and its body, aligned for any structure. */
	uint32_t type;
	const void *body;
	size_t size;
};

typedef void lsping_split_fn(void *arg, const struct lsping_split_record *record);

struct lsping_split;

/*
 * depth 0 cuts text into lines. Otherwise a record is each JSON value inside
 * depth containers, and each scalar inside fewer. An answer that does not begin
 * with a container is a message, as in "% No BGP process", and has no records.
 */
struct lsping_split *lsping_split_new(unsigned int depth, lsping_split_fn *fn, void *arg);
void lsping_split_free(struct lsping_split **split);

/* Each returns NULL, or what is wrong with the answer. After an error nothing is delivered. */
const char *lsping_split_feed(struct lsping_split *split, const char *bytes, size_t length);
const char *lsping_split_end(struct lsping_split *split);

#endif /* LSPING_SPLIT_H */

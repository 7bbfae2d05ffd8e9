// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Parses a daemon's answer into records, one for each entry, while it is still arriving.
 *
 * A table of 100,000 routes is tens of megabytes of JSON, and several times
 * that as a json-c tree. So only the outer levels are scanned here, and each
 * entry goes to json-c alone: memory is that of the largest entry, and the
 * time spent in one call is in proportion to the bytes passed to it.
 */
#ifndef LSPING_RECORD_PARSER_H
#define LSPING_RECORD_PARSER_H

#include "lib/json.h"

#define LSPING_RECORD_DEPTH_MAX 4
#define LSPING_RECORD_KEY_SIZE	128
#define LSPING_RECORD_SIZE_MAX	(8 * 1024 * 1024)

/* A depth that stands for the binary messages of lib/imsg.h. */
#define LSPING_RECORD_IMSG UINT_MAX

/* Valid during the callback only. */
struct lsping_record {
	/* JSON: the value, and the keys that lead to it ("" for an array element). */
	struct json_object *value;
	unsigned int depth;
	char keys[LSPING_RECORD_DEPTH_MAX][LSPING_RECORD_KEY_SIZE];
	/* Text: one line, without its end. */
	const char *line;
	/* A message: its type, and its body, aligned for any structure. */
	uint32_t type;
	const void *body;
	size_t size;
};

typedef void lsping_record_fn(void *arg, const struct lsping_record *record);

struct lsping_record_parser;

/*
 * depth 0 cuts text into lines. Otherwise a record is each JSON value inside
 * depth containers, and each scalar inside fewer. An answer that does not begin
 * with a container is a message, as in "% No BGP process", and has no records.
 */
struct lsping_record_parser *lsping_record_parser_new(unsigned int depth, lsping_record_fn *fn,
						      void *arg);
void lsping_record_parser_free(struct lsping_record_parser **parser);

/* Each returns NULL, or what is wrong with the answer. After an error nothing is delivered. */
const char *lsping_record_parser_feed(struct lsping_record_parser *parser, const char *bytes,
				      size_t length);
const char *lsping_record_parser_end(struct lsping_record_parser *parser);

/* Whether JSON was expected, and the answer is a message. */
bool lsping_record_parser_saw_message(const struct lsping_record_parser *parser);

#endif /* LSPING_RECORD_PARSER_H */

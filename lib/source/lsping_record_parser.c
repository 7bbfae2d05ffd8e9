// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Parses a daemon's answer into records, one for each entry, while it is still arriving.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/queue.h"
#include "lib/imsg.h"
#include "lib/memory.h"

#include "lib/base/lsping_memory.h"
#include "lib/source/lsping_record_parser.h"

DEFINE_MTYPE_STATIC(LSPING, RECORD_PARSER, "Polled answer buffer");

enum parser_state {
	PARSER_START,
	PARSER_BETWEEN, /* in the outer containers, outside any token */
	PARSER_WORD,	/* a number, true, false or null */
	PARSER_NESTED,	/* a string or a container */
	PARSER_DONE,
	PARSER_MESSAGE, /* the answer is not JSON */
};

struct lsping_record_parser {
	unsigned int record_depth;
	lsping_record_fn *fn;
	void *arg;
	const char *error;

	enum parser_state state;
	bool in_object[LSPING_RECORD_DEPTH_MAX];
	bool key_expected;
	struct lsping_record record;

	/* The token being collected. */
	char *text;
	size_t length, size;
	size_t nesting;
	bool in_string, escaped;
	struct json_tokener *tokener;
};

struct lsping_record_parser *lsping_record_parser_new(unsigned int depth, lsping_record_fn *fn,
						      void *arg)
{
	struct lsping_record_parser *parser = XCALLOC(MTYPE_RECORD_PARSER, sizeof(*parser));

	assert(depth <= LSPING_RECORD_DEPTH_MAX || depth == LSPING_RECORD_IMSG);
	parser->record_depth = depth;
	parser->fn = fn;
	parser->arg = arg;
	parser->size = depth == LSPING_RECORD_IMSG ? MAX_IMSGSIZE : 1024;
	parser->text = XMALLOC(MTYPE_RECORD_PARSER, parser->size);
	parser->tokener = json_tokener_new();
	return parser;
}

void lsping_record_parser_free(struct lsping_record_parser **parser)
{
	if (!*parser)
		return;
	json_tokener_free((*parser)->tokener);
	XFREE(MTYPE_RECORD_PARSER, (*parser)->text);
	XFREE(MTYPE_RECORD_PARSER, *parser);
}

static bool is_blank(char c)
{
	return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

/* Always leaves room for a terminator. */
static void collect(struct lsping_record_parser *parser, char c)
{
	if (parser->length + 1 == parser->size) {
		if (parser->size >= LSPING_RECORD_SIZE_MAX) {
			parser->error = "one entry is larger than 8 MiB";
			return;
		}
		parser->size *= 2;
		parser->text = XREALLOC(MTYPE_RECORD_PARSER, parser->text, parser->size);
	}
	parser->text[parser->length++] = c;
}

static void deliver_line(struct lsping_record_parser *parser)
{
	parser->text[parser->length] = '\0';
	parser->length = 0;
	parser->record.line = parser->text;
	parser->fn(parser->arg, &parser->record);
}

static void scan_text(struct lsping_record_parser *parser, char c)
{
	if (c == '\n')
		deliver_line(parser);
	else if (c != '\r')
		collect(parser, c);
}

static struct json_object *parse_token(struct lsping_record_parser *parser)
{
	struct json_object *value;

	/* json-c needs the terminator to see that a number has ended. */
	json_tokener_reset(parser->tokener);
	value = json_tokener_parse_ex(parser->tokener, parser->text, (int)parser->length + 1);
	if (json_tokener_get_error(parser->tokener) != json_tokener_success)
		parser->error = "it is not valid JSON";
	return value;
}

static void take_key(struct lsping_record_parser *parser)
{
	char *key = parser->record.keys[parser->record.depth - 1];
	struct json_object *decoded;

	parser->key_expected = false;
	if (parser->text[0] != '"') {
		parser->error = "it is not valid JSON";
	} else if (strchr(parser->text, '\\')) {
		decoded = parse_token(parser);
		strlcpy(key, decoded ? json_object_get_string(decoded) : "",
			LSPING_RECORD_KEY_SIZE);
		json_object_put(decoded);
	} else {
		parser->text[parser->length - 1] = '\0';
		strlcpy(key, parser->text + 1, LSPING_RECORD_KEY_SIZE);
	}
}

static void end_token(struct lsping_record_parser *parser)
{
	parser->text[parser->length] = '\0';
	if (parser->key_expected) {
		take_key(parser);
	} else {
		parser->record.value = parse_token(parser);
		if (parser->record.value)
			parser->fn(parser->arg, &parser->record);
		json_object_put(parser->record.value);
	}
	parser->length = 0;
	parser->state = PARSER_BETWEEN;
}

static void scan_nested(struct lsping_record_parser *parser, char c)
{
	if (parser->escaped)
		parser->escaped = false;
	else if (c == '"')
		parser->in_string = !parser->in_string;
	else if (parser->in_string)
		parser->escaped = c == '\\';
	else if (c == '{' || c == '[')
		parser->nesting++;
	else if (c == '}' || c == ']')
		parser->nesting--;
	else if (is_blank(c))
		return;

	collect(parser, c);
	if (!parser->in_string && !parser->nesting && !parser->error)
		end_token(parser);
}

static void open_container(struct lsping_record_parser *parser, bool object)
{
	parser->record.keys[parser->record.depth][0] = '\0';
	parser->in_object[parser->record.depth++] = object;
	parser->key_expected = object;
	parser->state = PARSER_BETWEEN;
}

static void scan_between(struct lsping_record_parser *parser, char c)
{
	bool opens = c == '{' || c == '[';

	if (is_blank(c) || c == ':')
		return;

	if (c == ',') {
		parser->key_expected = parser->in_object[parser->record.depth - 1];
	} else if (c == '}' || c == ']') {
		parser->key_expected = false;
		if (--parser->record.depth == 0)
			parser->state = PARSER_DONE;
	} else if (opens && parser->record.depth < parser->record_depth) {
		open_container(parser, c == '{');
	} else if (opens || c == '"') {
		parser->state = PARSER_NESTED;
		scan_nested(parser, c);
	} else {
		parser->state = PARSER_WORD;
		collect(parser, c);
	}
}

static void scan_json(struct lsping_record_parser *parser, char c)
{
	switch (parser->state) {
	case PARSER_START:
		if (c == '{' || c == '[')
			open_container(parser, c == '{');
		else if (!is_blank(c))
			parser->state = PARSER_MESSAGE;
		break;
	case PARSER_BETWEEN:
		scan_between(parser, c);
		break;
	case PARSER_WORD:
		if (c == ',' || c == '}' || c == ']' || is_blank(c)) {
			end_token(parser);
			scan_between(parser, c);
		} else {
			collect(parser, c);
		}
		break;
	case PARSER_NESTED:
		scan_nested(parser, c);
		break;
	case PARSER_DONE:
	case PARSER_MESSAGE:
		break;
	}
}

/* Returns how many of the bytes it has used. */
static size_t scan_message(struct lsping_record_parser *parser, const char *bytes, size_t length)
{
	const struct imsg_hdr *header = (const void *)parser->text;
	const size_t wanted = parser->length < sizeof(*header) ? sizeof(*header) : header->len;

	length = MIN(length, wanted - parser->length);
	memcpy(parser->text + parser->length, bytes, length);
	parser->length += length;
	if (parser->length < sizeof(*header))
		return length;

	if (header->len < sizeof(*header) || header->len > parser->size) {
		parser->error = "a message has an impossible length";
	} else if (parser->length == header->len) {
		parser->record.type = header->type;
		parser->record.body = header + 1;
		parser->record.size = header->len - sizeof(*header);
		parser->length = 0;
		parser->fn(parser->arg, &parser->record);
	}
	return length;
}

const char *lsping_record_parser_feed(struct lsping_record_parser *parser, const char *bytes,
				      size_t length)
{
	if (parser->record_depth == LSPING_RECORD_IMSG) {
		for (size_t used = 0; used < length && !parser->error;)
			used += scan_message(parser, bytes + used, length - used);
		return parser->error;
	}

	for (size_t i = 0; i < length && !parser->error; i++) {
		if (parser->record_depth)
			scan_json(parser, bytes[i]);
		else
			scan_text(parser, bytes[i]);
	}
	return parser->error;
}

const char *lsping_record_parser_end(struct lsping_record_parser *parser)
{
	if (parser->error)
		return parser->error;
	if (parser->record.depth || (parser->length && parser->record_depth == LSPING_RECORD_IMSG))
		return "it stops in the middle";
	if (parser->length)
		deliver_line(parser);
	return NULL;
}

bool lsping_record_parser_saw_message(const struct lsping_record_parser *parser)
{
	return parser->state == PARSER_MESSAGE;
}

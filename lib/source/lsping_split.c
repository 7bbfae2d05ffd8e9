// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Cuts a daemon's answer into records while it is still arriving.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/queue.h"
#include "lib/imsg.h"
#include "lib/memory.h"

#include "lib/base/lsping_memory.h"
#include "lib/source/lsping_split.h"

DEFINE_MTYPE_STATIC(LSPING, SPLIT, "Polled answer buffer");

enum split_state {
	SPLIT_START,
	SPLIT_BETWEEN, /* in the outer containers, outside any token */
	SPLIT_WORD,    /* a number, true, false or null */
	SPLIT_NESTED,  /* a string or a container */
	SPLIT_DONE,
};

struct lsping_split {
	unsigned int record_depth;
	lsping_split_fn *fn;
	void *arg;
	const char *error;

	enum split_state state;
	bool in_object[LSPING_SPLIT_DEPTH_MAX];
	bool key_expected;
	struct lsping_split_record record;

	/* The token being collected. */
	char *text;
	size_t length, size;
	size_t nesting;
	bool in_string, escaped;
	struct json_tokener *tokener;
};

struct lsping_split *lsping_split_new(unsigned int depth, lsping_split_fn *fn, void *arg)
{
	struct lsping_split *split = XCALLOC(MTYPE_SPLIT, sizeof(*split));

	assert(depth <= LSPING_SPLIT_DEPTH_MAX || depth == LSPING_SPLIT_IMSG);
	split->record_depth = depth;
	split->fn = fn;
	split->arg = arg;
	split->size = depth == LSPING_SPLIT_IMSG ? MAX_IMSGSIZE : 1024;
	split->text = XMALLOC(MTYPE_SPLIT, split->size);
	split->tokener = json_tokener_new();
	return split;
}

void lsping_split_free(struct lsping_split **split)
{
	if (!*split)
		return;
	json_tokener_free((*split)->tokener);
	XFREE(MTYPE_SPLIT, (*split)->text);
	XFREE(MTYPE_SPLIT, *split);
}

static bool is_blank(char c)
{
	return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

/* Always leaves room for a terminator. */
static void collect(struct lsping_split *split, char c)
{
	if (split->length + 1 == split->size) {
		if (split->size >= LSPING_SPLIT_RECORD_MAX) {
			split->error = "one entry is larger than 8 MiB";
			return;
		}
		split->size *= 2;
		split->text = XREALLOC(MTYPE_SPLIT, split->text, split->size);
	}
	split->text[split->length++] = c;
}

static void deliver_line(struct lsping_split *split)
{
	split->text[split->length] = '\0';
	split->length = 0;
	split->record.line = split->text;
	split->fn(split->arg, &split->record);
}

static void scan_text(struct lsping_split *split, char c)
{
	if (c == '\n')
		deliver_line(split);
	else if (c != '\r')
		collect(split, c);
}

static struct json_object *parse_token(struct lsping_split *split)
{
	struct json_object *value;

	/* json-c needs the terminator to see that a number has ended. */
	json_tokener_reset(split->tokener);
	value = json_tokener_parse_ex(split->tokener, split->text, (int)split->length + 1);
	if (json_tokener_get_error(split->tokener) != json_tokener_success)
		split->error = "it is not valid JSON";
	return value;
}

static void take_key(struct lsping_split *split)
{
	char *key = split->record.keys[split->record.depth - 1];
	struct json_object *decoded;

	split->key_expected = false;
	if (split->text[0] != '"') {
		split->error = "it is not valid JSON";
	} else if (strchr(split->text, '\\')) {
		decoded = parse_token(split);
		strlcpy(key, decoded ? json_object_get_string(decoded) : "",
			LSPING_SPLIT_KEY_SIZE);
		json_object_put(decoded);
	} else {
		split->text[split->length - 1] = '\0';
		strlcpy(key, split->text + 1, LSPING_SPLIT_KEY_SIZE);
	}
}

static void end_token(struct lsping_split *split)
{
	split->text[split->length] = '\0';
	if (split->key_expected) {
		take_key(split);
	} else {
		split->record.value = parse_token(split);
		if (split->record.value)
			split->fn(split->arg, &split->record);
		json_object_put(split->record.value);
	}
	split->length = 0;
	split->state = SPLIT_BETWEEN;
}

static void scan_nested(struct lsping_split *split, char c)
{
	if (split->escaped)
		split->escaped = false;
	else if (c == '"')
		split->in_string = !split->in_string;
	else if (split->in_string)
		split->escaped = c == '\\';
	else if (c == '{' || c == '[')
		split->nesting++;
	else if (c == '}' || c == ']')
		split->nesting--;
	else if (is_blank(c))
		return;

	collect(split, c);
	if (!split->in_string && !split->nesting && !split->error)
		end_token(split);
}

static void open_container(struct lsping_split *split, bool object)
{
	split->record.keys[split->record.depth][0] = '\0';
	split->in_object[split->record.depth++] = object;
	split->key_expected = object;
	split->state = SPLIT_BETWEEN;
}

static void scan_between(struct lsping_split *split, char c)
{
	bool opens = c == '{' || c == '[';

	if (is_blank(c) || c == ':')
		return;

	if (c == ',') {
		split->key_expected = split->in_object[split->record.depth - 1];
	} else if (c == '}' || c == ']') {
		split->key_expected = false;
		if (--split->record.depth == 0)
			split->state = SPLIT_DONE;
	} else if (opens && split->record.depth < split->record_depth) {
		open_container(split, c == '{');
	} else if (opens || c == '"') {
		split->state = SPLIT_NESTED;
		scan_nested(split, c);
	} else {
		split->state = SPLIT_WORD;
		collect(split, c);
	}
}

static void scan_json(struct lsping_split *split, char c)
{
	switch (split->state) {
	case SPLIT_START:
		if (c == '{' || c == '[')
			open_container(split, c == '{');
		else if (!is_blank(c))
			split->state = SPLIT_DONE;
		break;
	case SPLIT_BETWEEN:
		scan_between(split, c);
		break;
	case SPLIT_WORD:
		if (c == ',' || c == '}' || c == ']' || is_blank(c)) {
			end_token(split);
			scan_between(split, c);
		} else {
			collect(split, c);
		}
		break;
	case SPLIT_NESTED:
		scan_nested(split, c);
		break;
	case SPLIT_DONE:
		break;
	}
}

/* Returns how many of the bytes it has used. */
static size_t scan_message(struct lsping_split *split, const char *bytes, size_t length)
{
	const struct imsg_hdr *header = (const void *)split->text;
	const size_t wanted = split->length < sizeof(*header) ? sizeof(*header) : header->len;

	length = MIN(length, wanted - split->length);
	memcpy(split->text + split->length, bytes, length);
	split->length += length;
	if (split->length < sizeof(*header))
		return length;

	if (header->len < sizeof(*header) || header->len > split->size) {
		split->error = "a message has an impossible length";
	} else if (split->length == header->len) {
		split->record.type = header->type;
		split->record.body = header + 1;
		split->record.size = header->len - sizeof(*header);
		split->length = 0;
		split->fn(split->arg, &split->record);
	}
	return length;
}

const char *lsping_split_feed(struct lsping_split *split, const char *bytes, size_t length)
{
	if (split->record_depth == LSPING_SPLIT_IMSG) {
		for (size_t used = 0; used < length && !split->error;)
			used += scan_message(split, bytes + used, length - used);
		return split->error;
	}

	for (size_t i = 0; i < length && !split->error; i++) {
		if (split->record_depth)
			scan_json(split, bytes[i]);
		else
			scan_text(split, bytes[i]);
	}
	return split->error;
}

const char *lsping_split_end(struct lsping_split *split)
{
	if (split->error)
		return split->error;
	if (split->record.depth || (split->length && split->record_depth == LSPING_SPLIT_IMSG))
		return "it stops in the middle";
	if (split->length)
		deliver_line(split);
	return NULL;
}

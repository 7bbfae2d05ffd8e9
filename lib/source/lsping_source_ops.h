// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The interface between the reader and each protocol's file. A struct lsping_source_ops lists the
 * show commands of each stage, each with a callback for the records of its answer.
 */
#ifndef LSPING_SOURCE_OPS_H
#define LSPING_SOURCE_OPS_H

#include "lib/db/lsping_db.h"
#include "lib/source/lsping_reader.h"
#include "lib/source/lsping_record_parser.h"

#define LSPING_COMMAND_SIZE   160
#define LSPING_PART_BIT(part) (1U << (part))

struct lsping_query {
	const char *command;
	/* As for lsping_record_parser_new(): 0 is text. */
	unsigned int depth;
	void (*take)(struct lsping_reader *reader, const struct lsping_record *record);

	/* Optional: whether to ask at all. */
	bool (*wanted)(const struct lsping_reader *reader);
	/* Instead of command: writes another one each time, and returns false when done. */
	bool (*compose)(struct lsping_reader *reader, char command[LSPING_COMMAND_SIZE]);
	/* A CMD_* result other than success that, with no records, is an empty answer. */
	int empty_status;
	/* What to send, if depth is LSPING_RECORD_IMSG. */
	struct lsping_control_request control;
};

struct lsping_stage_plan {
	/* Ends with a row of zeros. */
	const struct lsping_query *queries;
	/* The parts of the source that this stage rewrites, as LSPING_PART_BIT()s. */
	unsigned int parts;
	/* Optional: called after an instance's last answer, before stale rows are removed. */
	void (*finish)(struct lsping_reader *reader);
};

struct lsping_source_ops {
	enum lsping_source source;
	size_t state_size, history_size;
	struct lsping_stage_plan stages[LSPING_STAGES];
};

struct lsping_reader {
	struct lsping_db *db;
	struct lsping_reader_context context;
	/* The protocol's own: one for each instance, zeroed at the start of each reading. */
	void *state;
	/* The same, but one for all, and kept for as long as the daemon runs. */
	void *history;
	/* The summary sets this if no binding can change without changing the fingerprint. */
	bool fingerprint_is_complete;

	/* Private. */
	const struct lsping_source_ops *ops;
	void **states;
	size_t instance;
	const struct lsping_stage_plan *plan;
	const struct lsping_query *query;
	char command[LSPING_COMMAND_SIZE];
	struct lsping_record_parser *parser;
	struct lsping_scratch *scratch;
	bool had_records, has_end_message, has_loaded;
	uint64_t bytes, summary_bytes, load_bytes;
	uint64_t fingerprint, load_fingerprint;
	char error[256];
};

/* Zeroed memory that lasts as long as the state. */
void *lsping_reader_alloc(struct lsping_reader *reader, size_t size);

/*
 * Mixes in a counter that changes when the table does. While the fingerprint stays as it was at
 * the last load, a large table need not be loaded again.
 */
void lsping_reader_add_to_fingerprint(struct lsping_reader *reader, uint64_t counter);

/* A wanted() for commands that serve only the fingerprint, which a small table does not need. */
bool lsping_reader_needs_fingerprint(const struct lsping_reader *reader);

/* Gives up on this reading. */
void lsping_reader_fail(struct lsping_reader *reader, const char *why);

/*
 * Members of an object. All of these take anything, NULL included, and treat a
 * member of the wrong type as missing: NULL, "", false or no elements.
 */
struct json_object *lsping_field_get(struct json_object *object, const char *key);
const char *lsping_field_text(struct json_object *object, const char *key);
bool lsping_field_flag(struct json_object *object, const char *key);
bool lsping_field_address(struct json_object *object, const char *key, struct ipaddr *address);
/* A number or a string of digits. Anything else gives `fallback`. */
uint32_t lsping_field_number(struct json_object *object, const char *key, uint32_t fallback);
/* The same, but MPLS_INVALID_LABEL unless it fits a label. */
mpls_label_t lsping_field_label(struct json_object *object, const char *key);
struct json_object *lsping_field_element(struct json_object *array, size_t index);

#define lsping_json_each(array, element) \
	for (size_t element##_index = 0; \
	     ((element) = lsping_field_element((array), element##_index)); element##_index++)

/* An IPv4 or IPv6 prefix, and no other kind. */
bool lsping_text_prefix(const char *text, struct prefix *prefix);

/* What follows `start`, if the line begins with it after its indentation; or NULL. */
const char *lsping_text_after(const char *line, const char *start);

/* The number after the first occurrence of `mark` in the line, or `fallback`. */
uint32_t lsping_text_number(const char *line, const char *mark, uint32_t fallback);

/* Copies text, which may be NULL, up to a space or a comma. False if that is empty or too long. */
bool lsping_text_word(const char *text, char *word, size_t size);
bool lsping_text_address(const char *text, struct ipaddr *address);

#endif /* LSPING_SOURCE_OPS_H */

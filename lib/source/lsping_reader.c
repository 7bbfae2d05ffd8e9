// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Runs a protocol's commands in order, and then removes the rows that their answers did not renew.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/command.h"
#include "lib/memory.h"

#include "lib/base/lsping_memory.h"
#include "lib/source/lsping_source_ops.h"

DEFINE_MTYPE_STATIC(LSPING, READER, "Polled source reader");

/* Some 500 LDP bindings. Below this a daemon answers in a few milliseconds. */
#define LARGE_BYTES (128 * 1024)

/* FNV-1a's 64-bit prime. */
#define FINGERPRINT_PRIME 0x100000001b3ULL

struct lsping_scratch {
	struct lsping_scratch *next;
	max_align_t bytes[];
};

void *lsping_reader_alloc(struct lsping_reader *reader, size_t size)
{
	struct lsping_scratch *scratch = XCALLOC(MTYPE_READER, sizeof(*scratch) + size);

	scratch->next = reader->scratch;
	reader->scratch = scratch;
	return scratch->bytes;
}

static void reader_drop_state(struct lsping_reader *reader)
{
	struct lsping_scratch *scratch;

	while ((scratch = reader->scratch)) {
		reader->scratch = scratch->next;
		XFREE(MTYPE_READER, scratch);
	}
	reader->state = reader->states = NULL;
}

struct lsping_reader *lsping_reader_new(const struct lsping_source_ops *ops, struct lsping_db *db)
{
	struct lsping_reader *reader = XCALLOC(MTYPE_READER, sizeof(*reader));

	reader->ops = ops;
	reader->db = db;
	reader->context.instances = 1;
	if (ops->history_size)
		reader->history = XCALLOC(MTYPE_READER, ops->history_size);
	return reader;
}

void lsping_reader_set_context(struct lsping_reader *reader,
			       const struct lsping_reader_context *context)
{
	assert(context->instances);
	reader->context = *context;
}

size_t lsping_reader_instance(const struct lsping_reader *reader)
{
	return reader->instance;
}

void lsping_reader_free(struct lsping_reader **reader)
{
	if (!*reader)
		return;
	lsping_record_parser_free(&(*reader)->parser);
	reader_drop_state(*reader);
	XFREE(MTYPE_READER, (*reader)->history);
	XFREE(MTYPE_READER, *reader);
}

static void reader_each_part(struct lsping_reader *reader, const struct lsping_stage_plan *plan,
			     void (*apply)(struct lsping_db *, enum lsping_source,
					   enum lsping_part))
{
	for (unsigned int part = 0; part < LSPING_PART_COUNT; part++)
		if (plan->parts & LSPING_PART_BIT(part))
			apply(reader->db, reader->ops->source, part);
}

static void reader_begin_instance(struct lsping_reader *reader, size_t instance)
{
	if (!reader->states[instance])
		reader->states[instance] = lsping_reader_alloc(reader, reader->ops->state_size);
	reader->instance = instance;
	reader->state = reader->states[instance];
	reader->query = reader->plan->queries;
}

void lsping_reader_begin(struct lsping_reader *reader, enum lsping_stage stage)
{
	if (stage == LSPING_STAGE_SUMMARY) {
		reader_drop_state(reader);
		reader->states =
			lsping_reader_alloc(reader, reader->context.instances * sizeof(void *));
		reader->fingerprint_is_complete = false;
		reader->fingerprint = 0;
	}

	assert(reader->states);
	lsping_record_parser_free(&reader->parser);
	reader->plan = &reader->ops->stages[stage];
	reader_begin_instance(reader, 0);
	reader->bytes = 0;
	reader->error[0] = '\0';
	reader_each_part(reader, reader->plan, lsping_db_mark_part_stale);
}

static bool reader_is_loading(const struct lsping_reader *reader)
{
	return reader->plan == &reader->ops->stages[LSPING_STAGE_LOAD];
}

static void reader_finish(struct lsping_reader *reader)
{
	reader_each_part(reader, reader->plan, lsping_db_purge_part);

	if (reader_is_loading(reader)) {
		reader->has_loaded = true;
		reader->load_bytes = reader->bytes;
		reader->load_fingerprint = reader->fingerprint;
		reader_drop_state(reader);
	} else {
		reader->summary_bytes = reader->bytes;
	}
}

static void reader_take(void *arg, const struct lsping_record *record)
{
	struct lsping_reader *reader = arg;

	reader->had_records = true;
	if (record->body && record->type == reader->query->control.end_type)
		reader->has_end_message = true;
	else if (!reader->error[0])
		reader->query->take(reader, record);
}

static bool reader_compose(struct lsping_reader *reader)
{
	const struct lsping_query *query = reader->query;

	if (query->wanted && !query->wanted(reader))
		return false;
	if (query->compose)
		return query->compose(reader, reader->command);
	strlcpy(reader->command, query->command, sizeof(reader->command));
	return true;
}

static bool reader_next_of_instance(struct lsping_reader *reader)
{
	for (; reader->query->take && !reader->error[0]; reader->query++) {
		if (!reader_compose(reader))
			continue;
		reader->had_records = reader->has_end_message = false;
		reader->parser =
			lsping_record_parser_new(reader->query->depth, reader_take, reader);
		return true;
	}
	if (reader->plan->finish && !reader->error[0])
		reader->plan->finish(reader);
	return false;
}

const char *lsping_reader_next(struct lsping_reader *reader)
{
	for (;;) {
		if (reader_next_of_instance(reader))
			return reader->command;
		if (reader->error[0])
			return NULL;
		if (reader->instance + 1 == reader->context.instances)
			break;
		reader_begin_instance(reader, reader->instance + 1);
	}
	reader_finish(reader);
	return NULL;
}

const struct lsping_control_request *lsping_reader_control(const struct lsping_reader *reader)
{
	return reader->query->depth == LSPING_RECORD_IMSG ? &reader->query->control : NULL;
}

bool lsping_reader_has_end_message(const struct lsping_reader *reader)
{
	return reader->has_end_message;
}

void lsping_reader_fail(struct lsping_reader *reader, const char *why)
{
	if (why && !reader->error[0])
		snprintf(reader->error, sizeof(reader->error), "\"%s\": %s", reader->command, why);
}

bool lsping_reader_feed(struct lsping_reader *reader, const char *bytes, size_t length)
{
	reader->bytes += length;
	lsping_reader_fail(reader, lsping_record_parser_feed(reader->parser, bytes, length));
	return !reader->error[0];
}

/*
 * A warning with no table is how a daemon tells the summary that the protocol is off. Any other
 * answer that is not a whole table must not be taken for an empty one.
 */
static const char *reader_status_error(const struct lsping_reader *reader, int status)
{
	if (lsping_reader_control(reader) && !reader->has_end_message)
		return "it stops in the middle";
	if (status == CMD_SUCCESS)
		return lsping_record_parser_saw_message(reader->parser) ? "it is not JSON" : NULL;
	if (status == CMD_WARNING && reader->query->depth && reader->had_records)
		return "the command failed part way";
	if (status == reader->query->empty_status ||
	    (status == CMD_WARNING && !reader_is_loading(reader)))
		return NULL;
	return "the command was refused";
}

bool lsping_reader_answered(struct lsping_reader *reader, int status)
{
	lsping_reader_fail(reader, lsping_record_parser_end(reader->parser));
	lsping_reader_fail(reader, reader_status_error(reader, status));
	lsping_record_parser_free(&reader->parser);
	if (!reader->query->compose)
		reader->query++;
	return !reader->error[0];
}

const char *lsping_reader_error(const struct lsping_reader *reader)
{
	return reader->error;
}

void lsping_reader_clear(struct lsping_reader *reader)
{
	for (unsigned int stage = 0; stage < LSPING_STAGES; stage++) {
		reader_each_part(reader, &reader->ops->stages[stage], lsping_db_mark_part_stale);
		reader_each_part(reader, &reader->ops->stages[stage], lsping_db_purge_part);
	}
	if (reader->history)
		memset(reader->history, 0, reader->ops->history_size);
	reader->has_loaded = false;
	reader->summary_bytes = reader->load_bytes = 0;
}

uint64_t lsping_reader_load_bytes(const struct lsping_reader *reader)
{
	return reader->load_bytes;
}

bool lsping_reader_is_large(const struct lsping_reader *reader)
{
	return reader->load_bytes > LARGE_BYTES;
}

bool lsping_reader_summary_is_large(const struct lsping_reader *reader)
{
	return reader->summary_bytes > LARGE_BYTES;
}

bool lsping_reader_needs_fingerprint(const struct lsping_reader *reader)
{
	return !reader->has_loaded || lsping_reader_is_large(reader);
}

void lsping_reader_add_to_fingerprint(struct lsping_reader *reader, uint64_t counter)
{
	reader->fingerprint = (reader->fingerprint ^ (counter + 1)) * FINGERPRINT_PRIME;
}

enum lsping_change lsping_reader_change(const struct lsping_reader *reader)
{
	if (!reader->has_loaded || reader->fingerprint != reader->load_fingerprint)
		return LSPING_CHANGE_LIKELY;
	return reader->fingerprint_is_complete ? LSPING_CHANGE_NONE : LSPING_CHANGE_POSSIBLE;
}

enum lsping_source lsping_source_ops_source(const struct lsping_source_ops *ops)
{
	return ops->source;
}

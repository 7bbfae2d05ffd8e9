// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reads one label protocol's bindings out of its daemon's show commands, into
 * the label database. A reader does no I/O: it names the next command, and is
 * fed the answer in slices of any size.
 *
 * A reading has two stages. The summary is the cheap one: interfaces, neighbours,
 * and counters that move when a binding does. The load is the table itself.
 *
 *	lsping_reader_begin(reader, stage);
 *	while ((command = lsping_reader_next(reader))) {
 *		lsping_reader_feed(reader, bytes, length);	as often as needed
 *		lsping_reader_answered(reader, status);
 *	}
 *
 * Rows that the daemon no longer has are removed when lsping_reader_next()
 * returns NULL, unless lsping_reader_error() then says that the answers do not fit
 * together. After an error, or to give up, just begin again with a summary.
 */
#ifndef LSPING_READER_H
#define LSPING_READER_H

#include "lib/db/lsping_db.h"

struct lsping_reader;
struct lsping_source_ops;

/* One for each protocol. */
extern const struct lsping_source_ops lsping_ldp_source_ops;
extern const struct lsping_source_ops lsping_bgp_source_ops;
extern const struct lsping_source_ops lsping_vpn_source_ops;
extern const struct lsping_source_ops lsping_isis_source_ops;
extern const struct lsping_source_ops lsping_ospf_source_ops;

/* The database source that it writes. BGP labelled unicast and L3VPN share one. */
enum lsping_source lsping_source_ops_source(const struct lsping_source_ops *ops);

enum lsping_stage {
	LSPING_STAGE_SUMMARY,
	LSPING_STAGE_LOAD,
};
#define LSPING_STAGES 2

enum lsping_change {
	LSPING_CHANGE_NONE,
	LSPING_CHANGE_POSSIBLE, /* the fingerprint is the same, but misses some changes */
	LSPING_CHANGE_LIKELY,
};

struct lsping_reader *lsping_reader_new(const struct lsping_source_ops *ops, struct lsping_db *db);
void lsping_reader_free(struct lsping_reader **reader);

/* How many instances of one daemon can be read. */
#define LSPING_INSTANCES_MAX 16

/* What a reading depends on besides the answers. */
struct lsping_reader_context {
	/* How many instances of the daemon run. Each stage is asked of one after the other. */
	size_t instances;
	/* The number that each was started with, or 0. */
	uint16_t numbers[LSPING_INSTANCES_MAX];
	/* No verdict is waiting, and nothing has hinted at a change. */
	bool idle;
	/* zebra's VRFs are network namespaces, which lspingd does not look into. */
	bool netns_vrfs;
};

/* Call it between readings. A new reader has one instance, and the rest false. */
void lsping_reader_set_context(struct lsping_reader *reader,
			       const struct lsping_reader_context *context);

/* Which instance the command is for, from 0. */
size_t lsping_reader_instance(const struct lsping_reader *reader);

void lsping_reader_begin(struct lsping_reader *reader, enum lsping_stage stage);
const char *lsping_reader_next(struct lsping_reader *reader);

/* What to send in place of the command, to a daemon that is read over its control socket. */
struct lsping_control_request {
	uint32_t type;
	size_t size; /* of a body of zeros */
	/* The type of the answer's last message. */
	uint32_t end_type;
};

/* NULL for a command that goes to a vty. */
const struct lsping_control_request *lsping_reader_control(const struct lsping_reader *reader);

/* Whether the last message of an answer from a control socket has been fed. */
bool lsping_reader_has_end_message(const struct lsping_reader *reader);

/* status is the command's CMD_* result. Both return false if the answer cannot be used. */
bool lsping_reader_feed(struct lsping_reader *reader, const char *bytes, size_t length);
bool lsping_reader_answered(struct lsping_reader *reader, int status);

/* Why the last answer could not be used, or "". */
const char *lsping_reader_error(const struct lsping_reader *reader);

/* The daemon is not running: removes everything that was read from it. */
void lsping_reader_clear(struct lsping_reader *reader);

/* The size of the answers in the last complete load, and whether that is costly to repeat. */
uint64_t lsping_reader_load_bytes(const struct lsping_reader *reader);
bool lsping_reader_is_large(const struct lsping_reader *reader);
bool lsping_reader_summary_is_large(const struct lsping_reader *reader);

/* After the summary of a large table: has it changed since the last complete load? */
enum lsping_change lsping_reader_change(const struct lsping_reader *reader);

#endif /* LSPING_READER_H */

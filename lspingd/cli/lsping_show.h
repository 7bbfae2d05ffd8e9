// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What each `show mpls oam` command prints, as text or as JSON.
 */
#ifndef LSPING_SHOW_H
#define LSPING_SHOW_H

#include "lspingd/cli/lsping_stream.h"
#include "lspingd/state/lsping_json.h"

struct lsping_show {
	struct lsping_stream *stream;
	bool json;

	/* What was asked about. Zero or empty means everything. */
	struct lsping_binding_filter bindings;
	uint32_t id;
	const char *name;
};

/* Each returns false, having said why, if there is no such thing or nothing can be said yet. */
bool lsping_show_bindings(const struct lsping_show *show);
bool lsping_show_audit(const struct lsping_show *show);
bool lsping_show_status(const struct lsping_show *show);
bool lsping_show_statistics(const struct lsping_show *show);
bool lsping_show_runs(const struct lsping_show *show);
bool lsping_show_surveys(const struct lsping_show *show);
bool lsping_show_monitors(const struct lsping_show *show);

/* Prints all that a listed run has found. Only closing the stream may follow. */
void lsping_show_run(struct lsping_stream *stream, struct lsping_run *run, bool json);

/* Prints a reason, and returns false. */
bool lsping_show_fail(const struct lsping_show *show, const char *format, ...) PRINTFRR(2, 3);

/* Prints `json` as it is or through `layout`, takes the reference to it, and returns true. */
bool lsping_show_print(const struct lsping_show *show, struct json_object *json,
		       void (*layout)(struct lsping_stream *stream,
				      const struct json_object *json));

#endif /* LSPING_SHOW_H */

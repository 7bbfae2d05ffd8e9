// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Prints one whole run, which may have 100,000 probes, a page at a time.
 */
#include <zebra.h>

#include "lspingd/cli/lsping_show.h"

#include "lspingd/lsping_main.h"
#include "lspingd/run/lsping_run.h"

DEFINE_MTYPE_STATIC(LSPINGD, RUN_PRINTER, "Run being shown");

struct run_printer {
	struct lsping_run *run;
	bool json;
	uint32_t next, count; /* of its probes or paths */
};

/* Leaves the object open, at the start of its last member. */
static void print_json_head(struct lsping_stream *stream, const struct lsping_run *run)
{
	struct json_object *summary = lsping_json_run_summary(run);
	const char *text = json_object_to_json_string_ext(summary, LSPING_STREAM_JSON_STYLE);

	lsping_stream_print(stream, "%.*s,\n  \"%s\":[", (int)(strrchr(text, '\n') - text), text,
			    lsping_json_entries_key(lsping_run_result(run)));
	json_object_put(summary);
}

static void print_json_entry(struct lsping_stream *stream, struct json_object *entry, bool last)
{
	const char *line = json_object_to_json_string_ext(entry, LSPING_STREAM_JSON_STYLE);
	const char *end;

	for (; (end = strchr(line, '\n')); line = end + 1)
		lsping_stream_print(stream, "    %.*s", (int)(end - line), line);
	lsping_stream_print(stream, "    %s%s", line, last ? "" : ",");
	json_object_put(entry);
}

static bool print_next(struct lsping_stream *stream, void *arg)
{
	struct run_printer *printer = arg;
	const struct lsping_result *result = lsping_run_result(printer->run);
	const struct lsping_sink sink = lsping_stream_sink(stream);
	const uint32_t index = printer->next++;

	if (index == printer->count) {
		if (printer->json)
			lsping_stream_print(stream, "  ]\n}");
		else
			lsping_report_summary(&sink, result);
		return false;
	}

	if (printer->json)
		print_json_entry(stream, lsping_json_entry(result, index),
				 printer->next == printer->count);
	else
		lsping_report_entry(&sink, result, index);
	return true;
}

static void release(void *arg)
{
	struct run_printer *printer = arg;

	lsping_run_unpin(printer->run);
	XFREE(MTYPE_RUN_PRINTER, printer);
}

void lsping_show_run(struct lsping_stream *stream, struct lsping_run *run, bool json)
{
	struct run_printer *printer = XCALLOC(MTYPE_RUN_PRINTER, sizeof(*printer));
	const struct lsping_result *result = lsping_run_result(run);
	const struct lsping_sink sink = lsping_stream_sink(stream);

	*printer = (struct run_printer){ run, json, .count = lsping_result_entries(result) };
	lsping_run_pin(run);
	if (json)
		print_json_head(stream, run);
	else
		lsping_report_head(&sink, result);

	/* A trace sorts its paths when it ends, which must not happen between two pages. */
	if (result->state == LSPING_STATE_RUNNING && result->path_count) {
		while (print_next(stream, printer))
			;
		release(printer);
		return;
	}
	lsping_stream_page(stream, &(struct lsping_pager){ print_next, release, printer });
}

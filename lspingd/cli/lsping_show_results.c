// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shows what has been tested: runs, surveys and monitors.
 */
#include <zebra.h>

#include "lspingd/cli/lsping_show.h"

#include "lib/report/lsping_report.h"
#include "lspingd/run/lsping_run.h"
#include "lspingd/watch/lsping_monitor.h"
#include "lspingd/watch/lsping_survey_history.h"

#define RUN_ROW	    "%-6s %-25s %-9s %-9s %-10s %s"
#define SURVEY_ROW  "%-6s %-25s %-5s %-9s %7s %7s %7s"
#define MONITOR_ROW "%-16s %-7s %-25s %5s %5s %4s%s %s"

static const char *text(const struct json_object *json, const char *key)
{
	return lsping_json_str(json, key, "-");
}

static struct json_object *wrap(const char *key, struct json_object *array)
{
	struct json_object *json = json_object_new_object();

	json_object_object_add(json, key, array);
	return json;
}

static void layout_runs(struct lsping_stream *stream, const struct json_object *json)
{
	const struct json_object *runs = json_object_object_get(json, "runs");
	const struct json_object *run;

	lsping_stream_print(stream, RUN_ROW, "ID", "Started", "Type", "State", "Status", "Target");
	for (size_t i = 0; (run = lsping_json_at(runs, i)); i++)
		lsping_stream_print(stream, RUN_ROW, text(run, "id"), text(run, "started"),
				    text(run, "type"), text(run, "state"), text(run, "status"),
				    text(run, "target"));
}

static bool show_run(const struct lsping_show *show)
{
	struct lsping_run *run = lsping_run_find(show->id);

	if (!run)
		return lsping_show_fail(show, "There is no run %u", show->id);
	lsping_show_run(show->stream, run, show->json);
	return true;
}

bool lsping_show_runs(const struct lsping_show *show)
{
	if (show->id)
		return show_run(show);
	return lsping_show_print(show, wrap("runs", lsping_json_runs()), layout_runs);
}

static void layout_surveys(struct lsping_stream *stream, const struct json_object *json)
{
	const struct json_object *surveys = json_object_object_get(json, "surveys");
	const struct json_object *survey;

	lsping_stream_print(stream, SURVEY_ROW, "ID", "Started", "Kind", "State", "LSPs", "Good",
			    "Broken");
	for (size_t i = 0; (survey = lsping_json_at(surveys, i)); i++)
		lsping_stream_print(stream, SURVEY_ROW, text(survey, "id"),
				    text(survey, "started"), text(survey, "kind"),
				    text(survey, "state"), text(survey, "total"),
				    text(survey, "good"), text(survey, "broken"));
}

bool lsping_show_surveys(const struct lsping_show *show)
{
	const struct lsping_sink sink = lsping_stream_sink(show->stream);
	const struct lsping_kept_survey *kept = lsping_survey_history_find(show->id);
	const struct lsping_survey_result *result;

	if (!show->id)
		return lsping_show_print(show, wrap("surveys", lsping_json_surveys()),
					 layout_surveys);
	if (!kept)
		return lsping_show_fail(show, "There is no survey %u", show->id);

	result = lsping_survey_result(kept->survey);
	if (show->json)
		lsping_stream_json(show->stream, lsping_json_survey(kept));
	else if (result->state == LSPING_STATE_RUNNING)
		lsping_report_survey_progress(&sink, result);
	else
		lsping_report_survey(&sink, result);
	return true;
}

static const char *monitored_text(const struct json_object *monitor, char *buf, size_t size)
{
	const char *kind = lsping_json_str(monitor, "kind", NULL);

	if (!kind || strcmp(kind, "all") == 0)
		return kind ? kind : text(monitor, "target");
	snprintf(buf, size, "all %s", kind);
	return buf;
}

static void layout_failures(struct lsping_stream *stream, const struct json_object *monitor)
{
	const struct json_object *failures = json_object_object_get(monitor, "failures");
	const struct json_object *failure;

	for (size_t i = 0; (failure = lsping_json_at(failures, i)); i++)
		lsping_stream_print(stream, "  %s: %s", text(failure, "target"),
				    text(failure, "diagnosis"));
}

static void layout_monitors(struct lsping_stream *stream, const struct json_object *json)
{
	const struct json_object *monitors = json_object_object_get(json, "monitors");
	const struct json_object *monitor;
	char buf[32];

	lsping_stream_print(stream, MONITOR_ROW, "Name", "State", "Since", "LSPs", "Down", "Loss",
			    " ", "Target");
	for (size_t i = 0; (monitor = lsping_json_at(monitors, i)); i++) {
		lsping_stream_print(stream, MONITOR_ROW, text(monitor, "name"),
				    text(monitor, "state"), text(monitor, "since"),
				    text(monitor, "lsps"), text(monitor, "lspsDown"),
				    text(monitor, "lossPercent"), "%",
				    monitored_text(monitor, buf, sizeof(buf)));
		layout_failures(stream, monitor);
	}
}

static double milliseconds(const struct json_object *json, const char *key)
{
	return (double)lsping_json_int(json, key) / 1000;
}

static void layout_monitor(struct lsping_stream *stream, const struct json_object *json)
{
	const struct json_object *monitor =
		lsping_json_at(json_object_object_get(json, "monitors"), 0);
	const struct json_object *last = json_object_object_get(monitor, "lastFailure");

	layout_monitors(stream, json);
	lsping_stream_print(stream, "\n%s rounds, %s requests, %s good, %s changes of state",
			    text(monitor, "rounds"), text(monitor, "sent"), text(monitor, "good"),
			    text(monitor, "changes"));
	if (lsping_json_int(monitor, "good"))
		lsping_stream_print(
			stream, "Round trip min/avg/max/jitter %.3f/%.3f/%.3f/%.3f ms",
			milliseconds(monitor, "rttMinUs"), milliseconds(monitor, "rttAvgUs"),
			milliseconds(monitor, "rttMaxUs"), milliseconds(monitor, "jitterUs"));
	if (last)
		lsping_stream_print(stream, "\nLast went down at %s, for %s:", text(last, "time"),
				    text(last, "target"));
	if (last && !json_object_object_get(monitor, "trace"))
		lsping_stream_print(stream, "%s", text(last, "diagnosis"));
}

bool lsping_show_monitors(const struct lsping_show *show)
{
	const struct lsping_sink sink = lsping_stream_sink(show->stream);
	const struct lsping_monitor *monitor;
	struct json_object *monitors;

	if (!show->name)
		return lsping_show_print(show, wrap("monitors", lsping_json_monitors()),
					 layout_monitors);
	monitor = lsping_monitor_find(show->name);
	if (!monitor)
		return lsping_show_fail(show, "There is no monitor \"%s\"", show->name);

	monitors = json_object_new_array();
	json_object_array_add(monitors, lsping_json_monitor(monitor));
	lsping_show_print(show, wrap("monitors", monitors), layout_monitor);
	if (monitor->trace && !show->json)
		lsping_report_result(&sink, monitor->trace);
	return true;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Surveys and monitors as JSON.
 */
#include <zebra.h>

#include "lspingd/state/lsping_json.h"

#include "lib/report/lsping_report.h"
#include "lspingd/watch/lsping_monitor.h"
#include "lspingd/watch/lsping_survey_history.h"

static void add_failure(struct json_object *json, const struct lsping_failed_lsp *failure)
{
	const struct lsping_fault_location *location = &failure->location;

	lsping_json_add_target(json, &failure->target);
	json_object_string_add(json, "status", lsping_status_keyword(failure->status));
	lsping_json_add_text(json, "interface", failure->interface);
	lsping_json_add_address(json, "nexthop", &failure->nexthop);
	json_object_int_add(json, "faultTtl", location->hop);
	lsping_json_add_address(json, "location", lsping_fault_location_address(location));
	lsping_json_add_address(json, "lastSender", &location->sender);
	lsping_json_add_address(json, "lastNexthop", &location->link);
	lsping_json_add_address(json, "reportedBy", &location->router);
	lsping_json_add_text(json, "diagnosis", failure->diagnosis);
}

static void append_failure(const struct lsping_failed_lsp *failure, void *array)
{
	add_failure(lsping_json_append_indexed(array), failure);
}

/* The keyword that gives these kinds, or "all". */
static const char *kind_keyword(uint32_t kinds)
{
	static const char *const keywords[] = { "ldp", "bgp", "sr", "rsvp", "vpn" };

	for (size_t i = 0; i < array_size(keywords); i++)
		if (lsping_target_group_kinds(keywords[i]) == kinds)
			return keywords[i];
	return "all";
}

static void add_survey_totals(struct json_object *json, const struct lsping_survey_result *result)
{
	json_object_int_add(json, "total", result->total);
	json_object_int_add(json, "good", result->good);
	json_object_int_add(json, "bypassed", result->bypassed);
	json_object_int_add(json, "broken", result->broken);
	json_object_int_add(json, "unexplored", result->unexplored);
	if (result->reply_lost)
		json_object_int_add(json, "replyLost", result->reply_lost);
	json_object_int_add(json, "sent", result->sent);
	json_object_int_add(json, "received", result->received);
}

struct json_object *lsping_json_survey(const struct lsping_kept_survey *kept)
{
	const struct lsping_survey_result *result = lsping_survey_result(kept->survey);
	struct json_object *json = json_object_new_object();
	struct json_object *failures;
	char diagnosis[LSPING_DIAGNOSIS_SIZE];

	json_object_int_add(json, "id", kept->id);
	lsping_json_add_time(json, "started", kept->started);
	json_object_string_add(json, "kind", kind_keyword(result->kinds));
	json_object_string_add(json, "state", lsping_run_state_keyword(result->state));
	json_object_boolean_add(json, "success", result->success);
	lsping_json_add_text(json, "error", result->start_failure.text);
	if (result->state != LSPING_STATE_RUNNING)
		lsping_json_add_text(json, "diagnosis",
				     lsping_diagnose_survey(result, diagnosis, sizeof(diagnosis)));
	add_survey_totals(json, result);

	failures = lsping_json_add_array(json, "failures");
	for (size_t i = 0; i < result->failure_count; i++)
		append_failure(&result->failures[i], failures);
	return json;
}

static void add_statistics(struct json_object *json, const struct lsping_statistics *statistics)
{
	json_object_int_add(json, "rounds", (int64_t)statistics->rounds);
	json_object_int_add(json, "sent", (int64_t)statistics->sent);
	json_object_int_add(json, "good", (int64_t)statistics->good);
	json_object_int_add(json, "lossPercent", lsping_statistics_loss_percent(statistics));
	if (statistics->good == 0)
		return;
	json_object_int_add(json, "rttMinUs", statistics->rtt_min_us);
	json_object_int_add(json, "rttAvgUs", lsping_statistics_rtt_avg_us(statistics));
	json_object_int_add(json, "rttMaxUs", statistics->rtt_max_us);
	json_object_int_add(json, "jitterUs", lsping_statistics_jitter_us(statistics));
}

static void add_last_failure(struct json_object *json, const struct lsping_monitor *monitor)
{
	lsping_json_add_time(json, "time", monitor->failure_time);
	add_failure(json, &monitor->failure);
}

struct json_object *lsping_json_monitor(const struct lsping_monitor *monitor)
{
	struct json_object *json = json_object_new_object();

	json_object_string_add(json, "name", monitor->name);
	if (monitor->config.kinds)
		json_object_string_add(json, "kind", kind_keyword(monitor->config.kinds));
	else
		lsping_json_add_target(json, &monitor->config.target);
	json_object_string_add(json, "state", lsping_monitor_state_keyword(monitor->state));
	lsping_json_add_time(json, "since", monitor->since);
	json_object_int_add(json, "changes", (int64_t)monitor->changes);
	json_object_int_add(json, "lsps", monitor->lsps);
	json_object_int_add(json, "lspsDown", monitor->lsps_down);
	add_statistics(json, &monitor->statistics);

	lsping_monitor_walk_down(monitor, append_failure, lsping_json_add_array(json, "failures"));
	if (monitor->failure.diagnosis)
		add_last_failure(lsping_json_add_object(json, "lastFailure"), monitor);
	if (monitor->trace)
		lsping_json_add_trace(lsping_json_add_object(json, "trace"), monitor->trace);
	return json;
}

struct json_object *lsping_json_surveys(void)
{
	struct json_object *array = json_object_new_array();
	const struct lsping_kept_survey *kept = NULL;

	while ((kept = lsping_survey_history_next(kept)))
		json_object_array_add(array, lsping_json_survey(kept));
	return array;
}

struct json_object *lsping_json_monitors(void)
{
	struct json_object *array = json_object_new_array();
	const struct lsping_monitor *monitor = NULL;

	while ((monitor = lsping_monitor_next(monitor)))
		json_object_array_add(array, lsping_json_monitor(monitor));
	return array;
}

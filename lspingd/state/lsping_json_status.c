// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The health of the label database as JSON: the state of its sources, and the audit.
 */
#include <zebra.h>

#include "lspingd/state/lsping_json.h"

#include "lib/audit/lsping_audit.h"
#include "lib/db/lsping_settings.h"
#include "lib/lsping_version.h"
#include "lspingd/kernel/lsping_kernel.h"
#include "lspingd/lsping_main.h"
#include "lspingd/source/lsping_source.h"
#include "lspingd/zapi/lsping_zapi.h"

static void add_source(struct json_object *json, enum lsping_source source)
{
	enum lsping_source_state state = lsping_db_state(lsping_db, source);

	json_object_string_add(json, "name", lsping_source_name(source));
	json_object_string_add(json, "state", lsping_source_state_name(state));
	json_object_boolean_add(json, "complete", state != LSPING_SOURCE_LOADING);
	json_object_int_add(json, "entries", (int64_t)lsping_db_count(lsping_db, source));
}

static void add_polled_table(struct json_object *json, enum lsping_signaller signaller)
{
	struct lsping_source_status status;

	lsping_source_status(signaller, &status);
	json_object_string_add(json, "name", status.name);
	json_object_string_add(json, "daemon", status.daemon);
	json_object_string_add(json, "state", lsping_polled_state_name(status.state));
	lsping_json_add_text(json, "error", status.error);
	if (status.age_ms >= 0)
		json_object_int_add(json, "ageMs", status.age_ms);
	json_object_int_add(json, "readings", (int64_t)status.readings);
	json_object_int_add(json, "failedReadings", (int64_t)status.failures);
	json_object_int_add(json, "loadBytes", (int64_t)status.load_bytes);
	json_object_int_add(json, "loadUs", (int64_t)status.load_us);
}

/* Why no verdict can be given on some table, or NULL. */
static const char *find_failed_table(char text[LSPING_SOURCE_PROBLEM_SIZE])
{
	struct lsping_source_status status;

	for (enum lsping_signaller signaller = 0; signaller < LSPING_SIGNALLER_COUNT;
	     signaller++) {
		lsping_source_status(signaller, &status);
		if (status.state == LSPING_POLLED_FAILED)
			return lsping_source_problem(LSPING_SIGNALLER_BIT(signaller), text);
	}
	return NULL;
}

struct json_object *lsping_json_status(void)
{
	struct json_object *json = json_object_new_object();
	char text[LSPING_SOURCE_PROBLEM_SIZE];
	const char *problem =
		lsping_zapi_problem() ? lsping_zapi_problem() : find_failed_table(text);
	bool loading = lsping_db_loading(lsping_db, NULL) != LSPING_SOURCE_NONE;
	struct json_object *list;

	json_object_string_add(json, "version", LSPING_VERSION);
	json_object_boolean_add(json, "ready", !problem && !loading);
	lsping_json_add_text(json, "error", problem);
	lsping_json_add_text(json, "dataPlaneModule", lsping_db_data_plane(lsping_db));

	list = lsping_json_add_array(json, "sources");
	for (enum lsping_source source = 0; source < LSPING_SOURCE_COUNT; source++)
		add_source(lsping_json_append_object(list), source);
	list = lsping_json_add_array(json, "polls");
	for (enum lsping_signaller signaller = 0; signaller < LSPING_SIGNALLER_COUNT; signaller++)
		add_polled_table(lsping_json_append_object(list), signaller);
	return json;
}

static bool add_finding(const struct lsping_finding *finding, const char *description, void *arg)
{
	struct json_object *audit = arg;
	struct json_object *findings = json_object_object_get(audit, "findings");

	if (json_object_array_length(findings) == LSPING_JSON_FINDINGS_MAX) {
		json_object_boolean_true_add(audit, "truncated");
		return false;
	}
	lsping_json_append_finding(findings, finding, description);
	return true;
}

struct json_object *lsping_json_audit(void)
{
	struct json_object *json = json_object_new_object();
	struct json_object *findings = lsping_json_add_array(json, "findings");
	char text[LSPING_SOURCE_PROBLEM_SIZE];
	const char *problem = find_failed_table(text);
	enum lsping_source loading;

	if (problem) {
		json_object_boolean_false_add(json, "success");
		json_object_string_add(json, "error", problem);
		return json;
	}
	lsping_kernel_read_settings();
	loading = lsping_audit(lsping_db, add_finding, json);
	json_object_boolean_add(json, "success",
				loading == LSPING_SOURCE_NONE &&
					json_object_array_length(findings) == 0);
	if (loading != LSPING_SOURCE_NONE)
		json_object_string_addf(json, "error",
					"No audit yet: the labels of %s are still being read",
					lsping_source_name(loading));
	return json;
}

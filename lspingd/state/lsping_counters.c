// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The counters of every part of the daemon, in one place.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include "lspingd/kernel/lsping_kernel.h"
#include "lspingd/responder/lsping_responder.h"
#include "lspingd/run/lsping_run.h"
#include "lspingd/state/lsping_counters.h"
#include "lspingd/state/lsping_json.h"
#include "lspingd/zapi/lsping_zapi.h"

#define COUNTERS(info, values) info, values, array_size(values)

const struct lsping_counter_group lsping_counter_groups[] = {
	{ "responder", "Responder",
	  COUNTERS(lsping_respond_counter_info, lsping_responder_counters) },
	{ "initiator", "Initiator", COUNTERS(lsping_run_counter_info, lsping_run_counters) },
	{ "zebra", "zebra and speakers",
	  COUNTERS(lsping_zapi_counter_info, lsping_zapi_counters) },
	{ "kernel", "Kernel", COUNTERS(lsping_kernel_counter_info, lsping_kernel_counters) },
	{},
};

static void add_group(struct json_object *json, const struct lsping_counter_group *group)
{
	char key[LSPING_JSON_KEY_SIZE];

	for (size_t i = 0; i < group->count; i++) {
		const char *name = group->info[i].name;

		json_object_int_add(json, lsping_json_key(name, strlen(name), key),
				    (int64_t)group->values[i]);
	}
}

static void add_return_codes(struct json_object *array)
{
	for (size_t code = 0; code < array_size(lsping_responder_codes); code++) {
		struct json_object *entry;

		if (lsping_responder_codes[code] == 0)
			continue;
		entry = lsping_json_append_object(array);
		json_object_int_add(entry, "returnCode", (int64_t)code);
		json_object_int_add(entry, "replies", (int64_t)lsping_responder_codes[code]);
	}
}

struct json_object *lsping_counters_json(void)
{
	struct json_object *json = json_object_new_object();

	for (const struct lsping_counter_group *group = lsping_counter_groups; group->name;
	     group++)
		add_group(lsping_json_add_object(json, group->name), group);
	add_return_codes(lsping_json_add_array(json, "returnCodes"));
	return json;
}

void lsping_counters_clear(void)
{
	for (const struct lsping_counter_group *group = lsping_counter_groups; group->name;
	     group++)
		memset(group->values, 0, group->count * sizeof(*group->values));
	memset(lsping_responder_codes, 0, sizeof(lsping_responder_codes));
}

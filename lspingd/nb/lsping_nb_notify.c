// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The notification of a monitor's change of state.
 */
#include <zebra.h>

#include "lspingd/nb/lsping_nb.h"

#include "lspingd/state/lsping_json.h"
#include "lspingd/watch/lsping_monitor.h"

#define NOTIFICATION "/" LSPING_YANG_MODULE ":monitor-state-change"

/* The leaves are a few members of the monitor's JSON. */
static void copy_leaf(struct list *leaves, const struct json_object *json, const char *name)
{
	char key[LSPING_JSON_KEY_SIZE], xpath[XPATH_MAXLEN];
	const char *value = lsping_json_str(json, lsping_json_key(name, strlen(name), key), NULL);

	if (!value)
		return;
	snprintf(xpath, sizeof(xpath), "%s/%s", NOTIFICATION, name);
	listnode_add(leaves, yang_data_new(xpath, value));
}

static int monitor_changed(const struct lsping_monitor *monitor)
{
	struct json_object *json = lsping_json_monitor(monitor);
	struct list *leaves = yang_data_list_new();

	copy_leaf(leaves, json, "name");
	copy_leaf(leaves, json, "state");
	if (monitor->state == LSPING_MONITOR_DOWN) {
		const struct json_object *failure = json_object_object_get(json, "lastFailure");

		copy_leaf(leaves, failure, "target");
		copy_leaf(leaves, failure, "location");
		copy_leaf(leaves, failure, "diagnosis");
	}
	json_object_put(json);
	nb_notification_send(NOTIFICATION, leaves);
	return 0;
}

void lsping_nb_notify_init(void)
{
	hook_register(lsping_monitor_changed, monitor_changed);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Serves the model's state from the JSON that the commands print.
 *
 * A list entry, to libfrr, is the JSON value of that entry. Each child of "state" is built when a
 * query first touches it, and dropped as soon as the event loop is free again. libfrr pauses a
 * walk only in a list that has lookup_next, which none of ours has.
 */
#include <zebra.h>

#include "lspingd/nb/lsping_nb.h"

#include <malloc.h>

#include "lspingd/lsping_main.h"
#include "lspingd/nb/lsping_nb_adapter.h"
#include "lspingd/run/lsping_run.h"
#include "lspingd/state/lsping_counters.h"
#include "lspingd/state/lsping_json.h"

/* After an answer this large, the heap is worth giving back to the kernel. */
#define MANY_LEAVES 10000

static struct json_object *snapshot;
static size_t leaves_served;
static struct event *t_drop_snapshot;

/* An entry that libfrr walks though the query is for another: see lsping_nb_leaf_path(). */
static const void *unwanted_entry;

static struct json_object *build_bindings(void)
{
	const struct lsping_binding_filter all = { .label = MPLS_INVALID_LABEL };
	struct lsping_binding_list *list = lsping_binding_list_new(&all);
	struct json_object *array = json_object_new_array();
	struct json_object *binding;

	while ((binding = lsping_binding_list_next(list)))
		json_object_array_add(array, binding);
	lsping_binding_list_free(list);
	return array;
}

static const struct {
	const char *key;
	struct json_object *(*build)(void);
} sections[] = {
	{ "status", lsping_json_status },   { "statistics", lsping_counters_json },
	{ "bindings", build_bindings },	    { "runs", lsping_json_runs },
	{ "surveys", lsping_json_surveys }, { "monitors", lsping_json_monitors },
	{ "audit", lsping_json_audit },
};

static void drop_snapshot(struct event *event)
{
	json_object_put(snapshot);
	snapshot = NULL;
	unwanted_entry = NULL;
	if (leaves_served > MANY_LEAVES)
		malloc_trim(0);
	leaves_served = 0;
}

static struct json_object *section(const char *key)
{
	if (!snapshot) {
		snapshot = json_object_new_object();
		event_add_event(lsping_loop, drop_snapshot, NULL, 0, &t_drop_snapshot);
	}
	for (size_t i = 0; i < array_size(sections); i++)
		if (strcmp(sections[i].key, key) == 0 && !json_object_object_get(snapshot, key))
			json_object_object_add(snapshot, key, sections[i].build());
	return json_object_object_get(snapshot, key);
}

/* Follows names between slashes down from a list entry, or from "state" if there is none. */
static struct json_object *descend(const struct json_object *entry, const char *path)
{
	struct json_object *json;

	do {
		size_t length = strcspn(path, "/");
		char key[LSPING_JSON_KEY_SIZE];

		lsping_json_key(path, length, key);
		json = entry ? json_object_object_get(entry, key) : section(key);
		entry = json;
		path += length;
	} while (json && *path++);
	return json;
}

static struct yang_data *leaf_data(const char *xpath, const void *value)
{
	char buffer[XPATH_MAXLEN];

	xpath = lsping_nb_leaf_path(xpath, buffer);
	if (!xpath || !value)
		return NULL;
	leaves_served++;
	return yang_data_new(xpath, json_object_get_string((struct json_object *)value));
}

static struct yang_data *get_leaf(struct nb_cb_get_elem_args *args)
{
	const char *above =
		args->list_entry ? strrchr(args->xpath, ']') : strstr(args->xpath, "state");
	const char *slash = above ? strchr(above, '/') : NULL;
	char buffer[XPATH_MAXLEN];

	unwanted_entry = lsping_nb_leaf_path(args->xpath, buffer) ? NULL : args->list_entry;
	return leaf_data(args->xpath, slash ? descend(args->list_entry, slash + 1) : NULL);
}

static struct yang_data *get_leaf_list_value(struct nb_cb_get_elem_args *args)
{
	return leaf_data(args->xpath, args->list_entry);
}

/*
 * Adds a run's probes or paths on demand, so that a client that polls one run does not pay for the
 * whole history.
 */
static void complete_run(struct json_object *json)
{
	const struct lsping_run *run = lsping_run_find((uint32_t)lsping_json_int(json, "id"));

	if (run && !json_object_object_get(json, "probes") &&
	    !json_object_object_get(json, "paths"))
		lsping_json_add_entries(json, lsping_run_result(run));
}

static struct json_object *list_at(const void *parent, const char *path)
{
	if (parent && parent == unwanted_entry)
		return NULL;
	if (parent && (strcmp(path, "probes") == 0 || strcmp(path, "paths") == 0))
		complete_run((struct json_object *)parent);
	return descend(parent, path);
}

static const char *key_of(const struct json_object *entry)
{
	struct json_object_iterator first = json_object_iter_begin((struct json_object *)entry);

	return json_object_get_string(json_object_iter_peek_value(&first));
}

static int get_keys(struct nb_cb_get_keys_args *args)
{
	args->keys->num = 1;
	strlcpy(args->keys->key[0], key_of(args->list_entry), sizeof(args->keys->key[0]));
	return NB_OK;
}

/* libfrr gives only the last entry, so the first call links each entry to the next. */
static const void *next_entry(const struct nb_cb_get_next_args *args, const char *path)
{
	struct json_object *array, *entry;

	if (args->list_entry)
		return json_object_get_userdata((struct json_object *)args->list_entry);

	array = list_at(args->parent_list_entry, path);
	for (size_t i = 0; (entry = lsping_json_at(array, i)); i++)
		json_object_set_userdata(entry, lsping_json_at(array, i + 1), NULL);
	return lsping_json_at(array, 0);
}

static const void *find_entry(const struct nb_cb_lookup_entry_args *args, const char *path)
{
	struct json_object *array = list_at(args->parent_list_entry, path);
	struct json_object *entry;

	for (size_t i = 0; (entry = lsping_json_at(array, i)); i++)
		if (strcmp(key_of(entry), args->keys->key[0]) == 0)
			return entry;
	return NULL;
}

/*
 * libfrr does not tell a list's callbacks which list they serve, so each list and leaf-list needs
 * its own. A row has the path from the list above. lspingd will not start if one is missing.
 */
/* clang-format off */
#define STATE_LISTS(ROW) \
	ROW(sources, "status/sources") \
	ROW(polls, "status/polls") \
	ROW(return_codes, "statistics/return-codes") \
	ROW(bindings, "bindings") \
	ROW(downstreams, "downstreams") \
	ROW(runs, "runs") \
	ROW(probes, "probes") \
	ROW(paths, "paths") \
	ROW(hops, "hops") \
	ROW(labels, "labels") \
	ROW(label_protocols, "label-protocols") \
	ROW(fec_stack, "fec-stack") \
	ROW(fec_changes, "fec-changes") \
	ROW(ingress_labels, "ingress/labels") \
	ROW(ingress_protocols, "ingress/label-protocols") \
	ROW(arrival_labels, "arrival/labels") \
	ROW(return_labels, "return-path/labels") \
	ROW(surveys, "surveys") \
	ROW(failures, "failures") \
	ROW(monitors, "monitors") \
	ROW(trace_paths, "trace/paths") \
	ROW(explanations, "explanations") \
	ROW(trace_explanations, "trace/explanations") \
	ROW(their_findings, "findings") \
	ROW(findings, "audit/findings")

#define LIST_CALLBACKS(name, path) \
	static const void *next_in_##name(struct nb_cb_get_next_args *args) \
	{ \
		return next_entry(args, path); \
	} \
	static const void *find_in_##name(struct nb_cb_lookup_entry_args *args) \
	{ \
		return find_entry(args, path); \
	}
#define LIST_ROW(name, path) { path, next_in_##name, find_in_##name },

STATE_LISTS(LIST_CALLBACKS)

static const struct {
	const char *path;
	const void *(*get_next)(struct nb_cb_get_next_args *args);
	const void *(*lookup_entry)(struct nb_cb_lookup_entry_args *args);
} lists[] = { STATE_LISTS(LIST_ROW) };
/* clang-format on */

/* The part of a node's path that lies below the list above it, or else below "state". */
static const char *path_below_list(const struct lysc_node *snode, const char *xpath)
{
	const struct lysc_node *list = snode->parent;
	char above[XPATH_MAXLEN] = LSPING_YANG_STATE;

	while (list && list->nodetype != LYS_LIST)
		list = list->parent;
	if (list)
		lysc_path(list, LYSC_PATH_DATA, above, sizeof(above));
	return xpath + strlen(above) + 1;
}

static void bind_list(const struct lysc_node *snode, const char *path, struct nb_callbacks *cbs)
{
	bool keyed = snode->nodetype == LYS_LIST && !CHECK_FLAG(snode->flags, LYS_KEYLESS);

	for (size_t i = 0; i < array_size(lists); i++) {
		if (strcmp(lists[i].path, path) != 0)
			continue;
		cbs->get_next = lists[i].get_next;
		if (keyed) {
			cbs->get_keys = get_keys;
			cbs->lookup_entry = lists[i].lookup_entry;
		}
	}
}

void lsping_nb_state_bind(const struct lysc_node *snode, const char *xpath,
			  struct nb_callbacks *cbs)
{
	if (snode->nodetype == LYS_LEAF)
		cbs->get_elem = get_leaf;
	if (snode->nodetype == LYS_LEAFLIST)
		cbs->get_elem = get_leaf_list_value;
	if (CHECK_FLAG(snode->nodetype, LYS_LIST | LYS_LEAFLIST))
		bind_list(snode, path_below_list(snode, xpath), cbs);
}

void lsping_nb_state_fini(void)
{
	event_cancel(&t_drop_snapshot);
	drop_snapshot(NULL);
}

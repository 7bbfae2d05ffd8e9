// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The label database's bindings as JSON, each with what the kernel does for it.
 */
#include <zebra.h>

#include "lspingd/state/lsping_json.h"

#include "lib/db/lsping_resolve.h"
#include "lspingd/lsping_main.h"

DEFINE_MTYPE_STATIC(LSPINGD, BINDING_LIST, "Bindings being shown");

/*
 * The key of a binding. It has no pointer into the database, which may change between two calls.
 */
struct entry {
	struct lsping_binding key;
	char vrf_name[IFNAMSIZ];
};

struct lsping_binding_list {
	mpls_label_t label; /* wanted, or MPLS_INVALID_LABEL */
	struct entry *entries;
	size_t count, capacity;
	size_t next, given;
};

static bool select_binding(const struct lsping_binding *binding, void *arg)
{
	struct lsping_binding_list *list = arg;
	struct entry *entry;

	if (list->label != MPLS_INVALID_LABEL &&
	    (binding->label != list->label || binding->role == LSPING_ROLE_REMOTE))
		return true;

	if (list->count == list->capacity) {
		list->capacity = list->capacity * 2 + 16;
		list->entries = XREALLOC(MTYPE_BINDING_LIST, list->entries,
					 list->capacity * sizeof(*entry));
	}
	entry = &list->entries[list->count++];
	entry->key = *binding;
	entry->key.lsp = NULL;
	entry->key.vrf_name = NULL;
	strlcpy(entry->vrf_name, binding->vrf_name ? binding->vrf_name : "", IFNAMSIZ);
	return true;
}

static void select_bindings(struct lsping_binding_list *list,
			    const struct lsping_binding_filter *filter)
{
	list->label = filter->label;
	if (filter->prefix.family)
		lsping_db_binding_walk_prefix(lsping_db, &filter->prefix, select_binding, list);
	else /* The index by label lacks the reserved labels, and ingress bindings. */
		lsping_db_binding_walk(lsping_db, select_binding, list);
}

static int compare_entries(const void *left, const void *right)
{
	const struct lsping_binding *a = &((const struct entry *)left)->key;
	const struct lsping_binding *b = &((const struct entry *)right)->key;
	int order = lsping_fec_cmp(&a->fec, &b->fec);

	if (order == 0)
		order = numcmp(a->role, b->role);
	if (order == 0)
		order = ipaddr_cmp(&a->peer, &b->peer);
	return order ? order : numcmp(a->label, b->label);
}

static void add_downstream(struct json_object *json, const struct lsping_downstream *downstream)
{
	struct json_object *labels;

	if (downstream->link)
		lsping_json_add_text(json, "interface", downstream->link->name);
	lsping_json_add_address(json, "nexthop", &downstream->gateway);
	json_object_boolean_add(json, "dead", downstream->dead);
	json_object_boolean_add(json, "unlabelled", downstream->unlabelled);

	labels = lsping_json_add_array(json, "labels");
	for (size_t i = 0; i < downstream->out_label_count; i++)
		json_object_array_add(labels,
				      json_object_new_int64(downstream->out_labels[i].label));
}

static const char *const action_keywords[] = {
	[LSPING_ACTION_DROP] = "not-installed",
	[LSPING_ACTION_SWITCH] = "switch",
	[LSPING_ACTION_POP_LOCAL] = "pop",
	[LSPING_ACTION_POP_VRF] = "pop-to-vrf",
};

/* False for a binding that the kernel has no part in. */
static bool resolve(const struct lsping_binding *binding, struct lsping_forwarding *forwarding)
{
	if (binding->role == LSPING_ROLE_INGRESS)
		return lsping_resolve_fec(lsping_db, &binding->fec, forwarding) ==
		       LSPING_INGRESS_OK;
	if (binding->role == LSPING_ROLE_REMOTE || binding->label == MPLS_INVALID_LABEL ||
	    binding->label <= MPLS_LABEL_RESERVED_MAX)
		return false;
	lsping_resolve_label(lsping_db, binding->label, forwarding);
	return true;
}

static void add_forwarding(struct json_object *json, const struct lsping_binding *binding)
{
	struct json_object *downstreams = lsping_json_add_array(json, "downstreams");
	struct lsping_forwarding forwarding;
	struct lsping_downstream downstream;

	if (!resolve(binding, &forwarding))
		return;
	json_object_string_add(json, "action", action_keywords[forwarding.action]);
	for (size_t i = 0; i < forwarding.count; i++) {
		lsping_forwarding_downstream(&forwarding, i, &downstream);
		add_downstream(lsping_json_append_object(downstreams), &downstream);
	}
}

static struct json_object *binding_json(const struct lsping_binding *binding, size_t index)
{
	struct json_object *json = json_object_new_object();

	json_object_int_add(json, "index", (int64_t)index);
	lsping_json_add_fec(json, &binding->fec);
	lsping_json_add_text(json, "name", binding->lsp ? binding->lsp->name : NULL);
	lsping_json_add_text(json, "vrf", binding->vrf_name);
	json_object_string_add(json, "source", lsping_source_name(binding->source));
	json_object_string_add(json, "role", lsping_role_name(binding->role));
	lsping_json_add_address(json, "peer", &binding->peer);

	if (binding->role == LSPING_ROLE_REMOTE) {
		if (binding->label != MPLS_INVALID_LABEL)
			json_object_int_add(json, "remoteLabel", binding->label);
		json_object_boolean_add(json, "inUse", binding->in_use);
	} else if (binding->label != MPLS_INVALID_LABEL) {
		json_object_int_add(json, "localLabel", binding->label);
	}
	add_forwarding(json, binding);
	return json;
}

struct lsping_binding_list *lsping_binding_list_new(const struct lsping_binding_filter *filter)
{
	struct lsping_binding_list *list = XCALLOC(MTYPE_BINDING_LIST, sizeof(*list));

	select_bindings(list, filter);
	if (list->count)
		qsort(list->entries, list->count, sizeof(*list->entries), compare_entries);
	return list;
}

struct json_object *lsping_binding_list_next(struct lsping_binding_list *list)
{
	struct lsping_binding binding;

	while (list->next < list->count) {
		struct entry *entry = &list->entries[list->next++];

		entry->key.vrf_name = entry->vrf_name;
		if (lsping_db_binding_get(lsping_db, &entry->key, &binding))
			return binding_json(&binding, ++list->given);
	}
	return NULL;
}

void lsping_binding_list_free(struct lsping_binding_list *list)
{
	XFREE(MTYPE_BINDING_LIST, list->entries);
	XFREE(MTYPE_BINDING_LIST, list);
}

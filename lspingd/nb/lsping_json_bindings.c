// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The label database's bindings as JSON, each with what the kernel does for it.
 */
#include <zebra.h>

#include "lspingd/nb/lsping_json.h"

#include "lib/db/lsping_resolve.h"
#include "lspingd/lsping_main.h"

DEFINE_MTYPE_STATIC(LSPINGD, BINDING_LIST, "Bindings being shown");

struct selection {
	const struct lsping_binding_filter *filter;
	struct lsping_binding *bindings;
	size_t count, capacity;
};

static bool select_binding(const struct lsping_binding *binding, void *arg)
{
	struct selection *selection = arg;
	mpls_label_t wanted = selection->filter->label;

	if (wanted != MPLS_INVALID_LABEL &&
	    (binding->label != wanted || binding->role == LSPING_ROLE_REMOTE))
		return true;

	if (selection->count == selection->capacity) {
		selection->capacity = selection->capacity * 2 + 16;
		selection->bindings = XREALLOC(MTYPE_BINDING_LIST, selection->bindings,
					       selection->capacity * sizeof(*binding));
	}
	selection->bindings[selection->count++] = *binding;
	return true;
}

static void select_bindings(struct selection *selection)
{
	const struct lsping_binding_filter *filter = selection->filter;

	if (filter->prefix.family)
		lsping_db_binding_walk_prefix(lsping_db, &filter->prefix, select_binding,
					      selection);
	else if (filter->label != MPLS_INVALID_LABEL && filter->label > MPLS_LABEL_RESERVED_MAX)
		lsping_db_binding_walk_label(lsping_db, filter->label, select_binding, selection);
	else
		lsping_db_binding_walk(lsping_db, select_binding, selection);
}

static int compare_bindings(const void *left, const void *right)
{
	const struct lsping_binding *a = left, *b = right;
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
	for (size_t i = 0; i < downstream->layer_count; i++)
		json_object_array_add(labels, json_object_new_int64(downstream->layers[i].label));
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

void lsping_json_bindings(const struct lsping_binding_filter *filter,
			  void (*take)(struct json_object *binding, void *arg), void *arg)
{
	struct selection selection = { .filter = filter };

	select_bindings(&selection);
	if (selection.count == 0)
		return;

	qsort(selection.bindings, selection.count, sizeof(*selection.bindings), compare_bindings);
	for (size_t i = 0; i < selection.count; i++)
		take(binding_json(&selection.bindings[i], i + 1), arg);
	XFREE(MTYPE_BINDING_LIST, selection.bindings);
}

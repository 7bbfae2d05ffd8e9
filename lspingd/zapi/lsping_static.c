// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Configured FECs and bindings. Any change rewrites all of them in the database, once the present
 * batch of commands is done.
 */
#include <zebra.h>

#include "lspingd/lsping_main.h"

#include "lib/typesafe.h"

#include "lib/db/lsping_declare.h"
#include "lspingd/zapi/lsping_static.h"

DEFINE_MTYPE_STATIC(LSPINGD, STATIC_FEC, "Configured FEC");
DEFINE_MTYPE_STATIC(LSPINGD, STATIC_BINDING, "Configured binding");

PREDECL_RBTREE_UNIQ(fecs);
PREDECL_RBTREE_UNIQ(bindings);

struct fec_entry {
	struct fecs_item item;
	struct lsping_static_fec value;
};

struct binding_entry {
	struct bindings_item item;
	struct lsping_static_binding value;
};

static int fec_cmp(const struct fec_entry *a, const struct fec_entry *b)
{
	return strcmp(a->value.name, b->value.name);
}

static int binding_cmp(const struct binding_entry *a, const struct binding_entry *b)
{
	const int order = strcmp(a->value.name, b->value.name);

	return order ? order : numcmp(a->value.role, b->value.role);
}

DECLARE_RBTREE_UNIQ(fecs, struct fec_entry, item, fec_cmp);
DECLARE_RBTREE_UNIQ(bindings, struct binding_entry, item, binding_cmp);

static struct fecs_head fecs;
static struct bindings_head bindings;
static struct event *rewrite_due;

static struct fec_entry *fec_find(const char *name)
{
	struct fec_entry wanted;

	strlcpy(wanted.value.name, name, sizeof(wanted.value.name));
	return fecs_find(&fecs, &wanted);
}

static const struct lsping_static_fec *usable_fec(const char *name)
{
	const struct fec_entry *entry = fec_find(name);

	return entry && !lsping_declared_fec_check(&entry->value.fec) ? &entry->value : NULL;
}

/* Fills in the parts of a binding that do not refer to a named FEC. */
static void init_binding(const struct lsping_static_binding *from, struct lsping_binding *binding,
			 struct lsping_lsp *lsp)
{
	*lsp = (struct lsping_lsp){
		.name = from->name,
		.stack_count = from->out_count > 0,
		.route = from->route,
		.remote_label = from->remote_label,
		.control_word = from->control_word,
	};
	*binding = (struct lsping_binding){
		.source = LSPING_SOURCE_CONFIG,
		.role = from->role,
		.label = from->label,
		.peer = from->peer,
		.lsp = lsp,
	};
}

static void write_binding(const struct lsping_static_binding *from)
{
	const struct lsping_static_fec *own = usable_fec(from->name);
	const struct lsping_static_fec *reverse = usable_fec(from->reverse);
	struct lsping_out_label layers[LSPING_STATIC_OUT_MAX];
	const struct lsping_out_stack stack = { .count = from->out_count, .out_labels = layers };
	struct lsping_binding binding;
	struct lsping_lsp lsp;

	if (!own || (from->reverse[0] && !reverse))
		return;
	for (size_t i = 0; i < from->out_count; i++) {
		const struct lsping_static_fec *out = usable_fec(from->out[i].name);

		if (!out)
			return;
		layers[i] = (struct lsping_out_label){
			.label = from->out[i].implicit_null ? MPLS_LABEL_IMPLICIT_NULL
							    : MPLS_INVALID_LABEL,
			.has_fec = true,
			.pipe = out->pipe && i + 1 < from->out_count,
			.peer = out->peer,
			.fec = out->fec,
		};
	}
	init_binding(from, &binding, &lsp);
	binding.fec = own->fec;
	lsp.stacks = &stack;
	lsp.reverse = reverse ? &reverse->fec : NULL;
	lsping_db_binding_set(lsping_db, &binding);
}

static void rewrite(struct event *timer)
{
	struct binding_entry *entry;

	lsping_db_mark_stale(lsping_db, LSPING_SOURCE_CONFIG);
	frr_each (bindings, &bindings, entry)
		write_binding(&entry->value);
	lsping_db_purge(lsping_db, LSPING_SOURCE_CONFIG);
}

static void schedule_rewrite(void)
{
	event_add_event(lsping_loop, rewrite, NULL, 0, &rewrite_due);
}

void lsping_static_fec_delete(const char *name)
{
	struct fec_entry *entry = fec_find(name);

	if (entry)
		fecs_del(&fecs, entry);
	XFREE(MTYPE_STATIC_FEC, entry);
	schedule_rewrite();
}

void lsping_static_fec_set(const struct lsping_static_fec *fec)
{
	struct fec_entry *entry = XCALLOC(MTYPE_STATIC_FEC, sizeof(*entry));

	entry->value = *fec;
	lsping_static_fec_delete(fec->name);
	fecs_add(&fecs, entry);
}

const char *lsping_static_binding_check(const struct lsping_static_binding *from)
{
	const char *error = lsping_declared_name_check(from->name);
	struct lsping_binding binding;
	struct lsping_lsp lsp;

	if (from->out_count > LSPING_STATIC_OUT_MAX)
		return "a binding has at most 8 outgoing FECs";
	init_binding(from, &binding, &lsp);
	return error ? error : lsping_declared_role_check(&binding);
}

void lsping_static_binding_delete(const char *name, enum lsping_role role)
{
	struct binding_entry wanted = { .value.role = role }, *entry;

	strlcpy(wanted.value.name, name, sizeof(wanted.value.name));
	entry = bindings_find(&bindings, &wanted);
	if (entry)
		bindings_del(&bindings, entry);
	XFREE(MTYPE_STATIC_BINDING, entry);
	schedule_rewrite();
}

void lsping_static_binding_set(const struct lsping_static_binding *binding)
{
	struct binding_entry *entry = XCALLOC(MTYPE_STATIC_BINDING, sizeof(*entry));

	entry->value = *binding;
	lsping_static_binding_delete(binding->name, binding->role);
	bindings_add(&bindings, entry);
}

void lsping_static_init(void)
{
	fecs_init(&fecs);
	bindings_init(&bindings);
	lsping_db_set_state(lsping_db, LSPING_SOURCE_CONFIG, LSPING_SOURCE_COMPLETE);
}

void lsping_static_fini(void)
{
	struct binding_entry *binding;
	struct fec_entry *fec;

	event_cancel(&rewrite_due);
	while ((binding = bindings_pop(&bindings)))
		XFREE(MTYPE_STATIC_BINDING, binding);
	while ((fec = fecs_pop(&fecs)))
		XFREE(MTYPE_STATIC_FEC, fec);
}

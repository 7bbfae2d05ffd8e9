// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a signaller declares about an LSP: storing it, and finding it by name, route or endpoint.
 */
#include <zebra.h>

#include "lib/base/lsping_memory.h"
#include "lib/db/lsping_lsp_table.h"

DEFINE_MTYPE_STATIC(LSPING, DECLARED_LSP, "Declared LSP");

void lsping_lsp_table_init(struct lsping_lsp_table *table)
{
	lsping_index_init(&table->by_name);
	lsping_index_init(&table->by_route);
	lsping_index_init(&table->by_endpoint);
}

void lsping_lsp_table_fini(struct lsping_lsp_table *table)
{
	lsping_index_fini(&table->by_name);
	lsping_index_fini(&table->by_route);
	lsping_index_fini(&table->by_endpoint);
}

/* Copies `size` bytes to `*end`, which it advances, and returns where they went. */
static void *append(uint8_t **end, const void *from, size_t size)
{
	void *to = *end;

	if (size)
		memcpy(to, from, size);
	*end += size;
	return to;
}

static size_t entry_size(const struct lsping_lsp *lsp)
{
	size_t size = sizeof(struct lsping_lsp_entry) + lsp->stack_count * sizeof(*lsp->stacks);

	for (size_t i = 0; i < lsp->stack_count; i++)
		size += lsp->stacks[i].count * sizeof(struct lsping_out_label);
	if (lsp->reverse)
		size += sizeof(*lsp->reverse);
	return lsp->name ? size + strlen(lsp->name) + 1 : size;
}

/* The most strictly aligned parts go first, so that none needs padding. */
static struct lsping_lsp_entry *lsp_copy(const struct lsping_lsp *lsp)
{
	struct lsping_lsp_entry *entry = XCALLOC(MTYPE_DECLARED_LSP, entry_size(lsp));
	uint8_t *end = (uint8_t *)(entry + 1);
	struct lsping_out_stack *stacks;

	entry->lsp = *lsp;
	stacks = append(&end, lsp->stacks, lsp->stack_count * sizeof(*stacks));
	entry->lsp.stacks = stacks;
	for (size_t i = 0; i < lsp->stack_count; i++)
		stacks[i].out_labels =
			append(&end, lsp->stacks[i].out_labels,
			       lsp->stacks[i].count * sizeof(struct lsping_out_label));
	if (lsp->reverse)
		entry->lsp.reverse = append(&end, lsp->reverse, sizeof(*lsp->reverse));
	if (lsp->name)
		entry->lsp.name = append(&end, lsp->name, strlen(lsp->name) + 1);
	return entry;
}

struct lsping_lsp_entry *lsping_lsp_table_add(struct lsping_lsp_table *table,
					      struct lsping_binding_entry *owner,
					      const struct lsping_binding *binding)
{
	struct lsping_lsp_entry *entry = lsp_copy(binding->lsp);
	const struct lsping_lsp *lsp = &entry->lsp;
	struct ipaddr endpoint;
	struct lsping_key key;

	entry->owner = owner;
	if (lsp->name) {
		lsping_key_init(&key, lsp->name, strlen(lsp->name));
		lsping_index_add(&table->by_name, &key, &entry->by_name);
	}
	if (binding->role != LSPING_ROLE_INGRESS)
		return entry;
	if (lsp->route.family) {
		lsping_prefix_key(&lsp->route, &key);
		lsping_index_add(&table->by_route, &key, &entry->by_route);
	}
	if (lsping_fec_endpoint(&binding->fec, &endpoint) &&
	    (lsp->route.family || binding->label != MPLS_INVALID_LABEL)) {
		key.size = 0;
		lsping_key_append_address(&key, &endpoint);
		lsping_index_add(&table->by_endpoint, &key, &entry->by_endpoint);
	}
	return entry;
}

void lsping_lsp_table_remove(struct lsping_lsp_table *table, struct lsping_lsp_entry *entry)
{
	lsping_index_remove(&table->by_name, &entry->by_name);
	lsping_index_remove(&table->by_route, &entry->by_route);
	lsping_index_remove(&table->by_endpoint, &entry->by_endpoint);
	XFREE(MTYPE_DECLARED_LSP, entry);
}

static bool stack_equal(const struct lsping_out_stack *a, const struct lsping_out_stack *b)
{
	if (a->count != b->count || !lsping_address_equal(&a->gateway, &b->gateway))
		return false;
	for (size_t i = 0; i < a->count; i++) {
		const struct lsping_out_label *x = &a->out_labels[i], *y = &b->out_labels[i];

		if (x->label != y->label || x->has_fec != y->has_fec || x->pipe != y->pipe ||
		    !lsping_address_equal(&x->peer, &y->peer) ||
		    (x->has_fec && !lsping_fec_equal(&x->fec, &y->fec)))
			return false;
	}
	return true;
}

bool lsping_lsp_equal(const struct lsping_lsp *a, const struct lsping_lsp *b)
{
	if (!a || !b)
		return a == b;
	if (a->name && b->name ? strcmp(a->name, b->name) != 0 : a->name != b->name)
		return false;
	if (a->reverse && b->reverse ? !lsping_fec_equal(a->reverse, b->reverse)
				     : a->reverse != b->reverse)
		return false;
	if ((a->route.family || b->route.family) && !prefix_same(&a->route, &b->route))
		return false;
	if (a->remote_label != b->remote_label || a->control_word != b->control_word ||
	    a->stack_count != b->stack_count || !lsping_address_equal(&a->peer_id, &b->peer_id))
		return false;
	for (size_t i = 0; i < a->stack_count; i++)
		if (!stack_equal(&a->stacks[i], &b->stacks[i]))
			return false;
	return true;
}

const struct lsping_lsp_entry *lsping_lsp_table_named_next(const struct lsping_lsp_table *table,
							   const char *name,
							   const struct lsping_lsp_entry *prev)
{
	const struct lsping_index_item *item;
	struct lsping_key key;

	if (!name) {
		item = lsping_index_next(&table->by_name, prev ? &prev->by_name : NULL);
	} else if (prev) {
		item = prev->by_name.next;
	} else {
		lsping_key_init(&key, name, strlen(name));
		item = lsping_index_find(&table->by_name, &key);
	}
	return item ? container_of(item, const struct lsping_lsp_entry, by_name) : NULL;
}

const struct lsping_lsp_entry *lsping_lsp_table_by_route(const struct lsping_lsp_table *table,
							 const struct prefix *route)
{
	const struct lsping_index_item *item;
	struct lsping_key key;

	lsping_prefix_key(route, &key);
	item = lsping_index_find(&table->by_route, &key);
	return item ? container_of(item, const struct lsping_lsp_entry, by_route) : NULL;
}

const struct lsping_lsp_entry *lsping_lsp_table_by_endpoint(const struct lsping_lsp_table *table,
							    const struct ipaddr *endpoint)
{
	const struct lsping_index_item *item;
	struct lsping_key key = {};

	lsping_key_append_address(&key, endpoint);
	item = lsping_index_find(&table->by_endpoint, &key);
	return item ? container_of(item, const struct lsping_lsp_entry, by_endpoint) : NULL;
}

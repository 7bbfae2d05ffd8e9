// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a signaller declares about an LSP: storing it, and finding it by name, route or endpoint.
 */
#include <zebra.h>

#include "lib/db/lsping_db_private.h"

DEFINE_MTYPE_STATIC(LSPING, DECLARED_LSP, "Declared LSP");

/* Copies `size` bytes to the free end of an allocation, and returns where. */
static void *take(uint8_t **room, const void *from, size_t size)
{
	void *to = *room;

	if (size)
		memcpy(to, from, size);
	*room += size;
	return to;
}

static size_t stored_size(const struct lsping_lsp *lsp)
{
	size_t size = sizeof(struct lsping_stored_lsp) + lsp->stack_count * sizeof(*lsp->stacks);

	for (size_t i = 0; i < lsp->stack_count; i++)
		size += lsp->stacks[i].count * sizeof(struct lsping_out_label);
	if (lsp->reverse)
		size += sizeof(*lsp->reverse);
	return lsp->name ? size + strlen(lsp->name) + 1 : size;
}

/* The parts go in order of falling alignment. */
static struct lsping_stored_lsp *lsp_copy(const struct lsping_lsp *lsp)
{
	struct lsping_stored_lsp *stored = XCALLOC(MTYPE_DECLARED_LSP, stored_size(lsp));
	uint8_t *room = (uint8_t *)(stored + 1);
	struct lsping_out_stack *stacks;

	stored->lsp = *lsp;
	stacks = take(&room, lsp->stacks, lsp->stack_count * sizeof(*stacks));
	stored->lsp.stacks = stacks;
	for (size_t i = 0; i < lsp->stack_count; i++)
		stacks[i].out_labels =
			take(&room, lsp->stacks[i].out_labels,
			     lsp->stacks[i].count * sizeof(struct lsping_out_label));
	if (lsp->reverse)
		stored->lsp.reverse = take(&room, lsp->reverse, sizeof(*lsp->reverse));
	if (lsp->name)
		stored->lsp.name = take(&room, lsp->name, strlen(lsp->name) + 1);
	return stored;
}

struct lsping_stored_lsp *lsping_lsp_store(struct lsping_db *db, struct lsping_record *record,
					   const struct lsping_binding *binding)
{
	struct lsping_stored_lsp *stored = lsp_copy(binding->lsp);
	const struct lsping_lsp *lsp = &stored->lsp;
	struct ipaddr endpoint;
	struct lsping_key key;

	stored->record = record;
	if (lsp->name) {
		lsping_key_init(&key, lsp->name, strlen(lsp->name));
		lsping_index_add(&db->index[LSPING_LSPS_BY_NAME], &key, &stored->by_name);
	}
	if (binding->role != LSPING_ROLE_INGRESS)
		return stored;
	if (lsp->route.family) {
		lsping_prefix_key(&lsp->route, &key);
		lsping_index_add(&db->index[LSPING_LSPS_BY_ROUTE], &key, &stored->by_route);
	}
	if (lsping_fec_endpoint(&binding->fec, &endpoint) &&
	    (lsp->route.family || binding->label != MPLS_INVALID_LABEL)) {
		key.size = 0;
		lsping_key_append_address(&key, &endpoint);
		lsping_index_add(&db->index[LSPING_LSPS_BY_ENDPOINT], &key, &stored->by_endpoint);
	}
	return stored;
}

void lsping_lsp_free(struct lsping_db *db, struct lsping_stored_lsp *stored)
{
	lsping_index_remove(&db->index[LSPING_LSPS_BY_NAME], &stored->by_name);
	lsping_index_remove(&db->index[LSPING_LSPS_BY_ROUTE], &stored->by_route);
	lsping_index_remove(&db->index[LSPING_LSPS_BY_ENDPOINT], &stored->by_endpoint);
	XFREE(MTYPE_DECLARED_LSP, stored);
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

/* One name may stand for an LSP in several roles; the earlier on its path, the better. */
static int role_rank(enum lsping_role role)
{
	return role == LSPING_ROLE_INGRESS ? 2 : role == LSPING_ROLE_TRANSIT;
}

bool lsping_lsp_by_name(const struct lsping_db *db, const char *name, uint32_t kinds,
			struct lsping_binding *binding)
{
	const struct lsping_record *best = NULL;
	struct lsping_item *item;
	struct lsping_key key;

	lsping_key_init(&key, name, strlen(name));
	item = lsping_index_find(&db->index[LSPING_LSPS_BY_NAME], &key);
	for (; item; item = item->next) {
		const struct lsping_record *record =
			container_of(item, struct lsping_stored_lsp, by_name)->record;

		if ((kinds & LSPING_FEC_BIT(record->kind)) &&
		    (!best || role_rank(record->role) > role_rank(best->role)))
			best = record;
	}
	if (best)
		lsping_record_read(db, best, binding);
	return best != NULL;
}

bool lsping_db_named_fec(const struct lsping_db *db, const char *name, struct lsping_fec *fec)
{
	struct lsping_binding binding;

	if (!lsping_lsp_by_name(db, name, LSPING_FEC_ANY_KIND, &binding))
		return false;
	*fec = binding.fec;
	return true;
}

bool lsping_lsp_by_route(const struct lsping_db *db, const struct prefix *route,
			 struct lsping_binding *binding)
{
	struct lsping_item *item;
	struct lsping_key key;

	lsping_prefix_key(route, &key);
	item = lsping_index_find(&db->index[LSPING_LSPS_BY_ROUTE], &key);
	if (item)
		lsping_record_read(db,
				   container_of(item, struct lsping_stored_lsp, by_route)->record,
				   binding);
	return item != NULL;
}

bool lsping_lsp_by_endpoint(const struct lsping_db *db, const struct ipaddr *endpoint,
			    struct lsping_binding *binding)
{
	struct lsping_key key = {};
	struct lsping_item *item;

	lsping_key_append_address(&key, endpoint);
	item = lsping_index_find(&db->index[LSPING_LSPS_BY_ENDPOINT], &key);
	if (item)
		lsping_record_read(
			db, container_of(item, struct lsping_stored_lsp, by_endpoint)->record,
			binding);
	return item != NULL;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What is declared about LSPs, indexed by name, route and endpoint. An entry belongs to a binding,
 * and comes and goes with it.
 */
#ifndef LSPING_LSP_TABLE_H
#define LSPING_LSP_TABLE_H

#include "lib/db/lsping_binding.h"
#include "lib/db/lsping_index.h"

/* One allocation, with all that `lsp` points to. */
struct lsping_lsp_entry {
	struct lsping_binding_entry *owner;
	struct lsping_index_item by_name;
	struct lsping_index_item by_route;
	struct lsping_index_item by_endpoint;
	struct lsping_lsp lsp;
};

struct lsping_lsp_table {
	struct lsping_index by_name;
	struct lsping_index by_route;
	struct lsping_index by_endpoint;
};

/* A table starts zeroed, and must be empty when it is finished. */
void lsping_lsp_table_init(struct lsping_lsp_table *table);
void lsping_lsp_table_fini(struct lsping_lsp_table *table);

/* Copies `binding->lsp`. Only an ingress is indexed by route and endpoint. */
struct lsping_lsp_entry *lsping_lsp_table_add(struct lsping_lsp_table *table,
					      struct lsping_binding_entry *owner,
					      const struct lsping_binding *binding);
void lsping_lsp_table_remove(struct lsping_lsp_table *table, struct lsping_lsp_entry *entry);

/* Either may be NULL. */
bool lsping_lsp_equal(const struct lsping_lsp *a, const struct lsping_lsp *b);

/* The entry of that name after `prev`, or the first. A null `name` means any name. */
const struct lsping_lsp_entry *lsping_lsp_table_named_next(const struct lsping_lsp_table *table,
							   const char *name,
							   const struct lsping_lsp_entry *prev);
const struct lsping_lsp_entry *lsping_lsp_table_by_route(const struct lsping_lsp_table *table,
							 const struct prefix *route);
const struct lsping_lsp_entry *lsping_lsp_table_by_endpoint(const struct lsping_lsp_table *table,
							    const struct ipaddr *endpoint);

#endif /* LSPING_LSP_TABLE_H */

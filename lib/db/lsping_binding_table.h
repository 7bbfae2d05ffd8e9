// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The control plane's bindings, indexed by FEC and by local label. The index by label is in the
 * FIB table's rows, and the link table gives a VRF's ifindex.
 */
#ifndef LSPING_BINDING_TABLE_H
#define LSPING_BINDING_TABLE_H

#include "lib/db/lsping_binding.h"
#include "lib/db/lsping_fib_table.h"
#include "lib/db/lsping_link_table.h"
#include "lib/db/lsping_lsp_table.h"

struct lsping_binding_table {
	struct lsping_tracker *tracker;
	struct lsping_fib_table *fib;
	const struct lsping_link_table *links;
	struct lsping_index by_fec;
	struct lsping_lsp_table lsps;
};

/* A table starts zeroed, and must be empty when it is finished. */
void lsping_binding_table_init(struct lsping_binding_table *table, struct lsping_tracker *tracker,
			       struct lsping_fib_table *fib,
			       const struct lsping_link_table *links);
void lsping_binding_table_fini(struct lsping_binding_table *table);

/* Removes the stale entries of the source and part that `current` names. */
void lsping_binding_table_purge(struct lsping_binding_table *table,
				const struct lsping_origin *current);

/* Knows nothing of adjacency SIDs that end here, which have no binding. */
enum lsping_match lsping_binding_table_match(const struct lsping_binding_table *table,
					     const struct lsping_fec *fec, mpls_label_t label,
					     struct lsping_binding *binding);

/* These serve the lsping_db_...() functions that lsping_binding.h describes. */
void lsping_binding_table_prefetch(const struct lsping_binding_table *table,
				   const struct lsping_fec *fecs, size_t count);
void lsping_binding_table_set(struct lsping_binding_table *table,
			      const struct lsping_binding *binding);
void lsping_binding_table_delete(struct lsping_binding_table *table,
				 const struct lsping_binding *key);
void lsping_binding_table_flush_tag(struct lsping_binding_table *table, enum lsping_source source,
				    uint32_t tag);
bool lsping_binding_table_get(const struct lsping_binding_table *table,
			      const struct lsping_binding *key, struct lsping_binding *binding);
bool lsping_binding_table_label_binding(const struct lsping_binding_table *table,
					mpls_label_t label, struct lsping_binding *binding);
const struct lsping_fec *lsping_binding_table_reverse_fec(const struct lsping_binding_table *table,
							  const struct lsping_fec *fec);
void lsping_binding_table_walk(const struct lsping_binding_table *table, lsping_binding_fn *visit,
			       void *arg);
void lsping_binding_table_walk_fec(const struct lsping_binding_table *table,
				   const struct lsping_fec *fec, lsping_binding_fn *visit,
				   void *arg);
void lsping_binding_table_walk_key(const struct lsping_binding_table *table,
				   const struct lsping_fec *fec, lsping_binding_fn *visit,
				   void *arg);
void lsping_binding_table_walk_prefix(const struct lsping_binding_table *table,
				      const struct prefix *prefix, lsping_binding_fn *visit,
				      void *arg);
void lsping_binding_table_walk_label(const struct lsping_binding_table *table, mpls_label_t label,
				     lsping_binding_fn *visit, void *arg);
bool lsping_binding_table_by_name(const struct lsping_binding_table *table, const char *name,
				  uint32_t kinds, struct lsping_binding *binding);
bool lsping_binding_table_ingress_by_route(const struct lsping_binding_table *table,
					   const struct prefix *route,
					   struct lsping_binding *binding);
bool lsping_binding_table_ingress_by_endpoint(const struct lsping_binding_table *table,
					      const struct ipaddr *endpoint,
					      struct lsping_binding *binding);
void lsping_binding_table_walk_named(const struct lsping_binding_table *table,
				     lsping_binding_fn *visit, void *arg);
void lsping_binding_table_walk_distinct(const struct lsping_binding_table *table,
					lsping_binding_fn *visit, void *arg);
size_t lsping_binding_table_local_labels(const struct lsping_binding_table *table,
					 mpls_label_t *labels, size_t max);
bool lsping_binding_table_label_is_shared(const struct lsping_binding_table *table,
					  mpls_label_t label);

#endif /* LSPING_BINDING_TABLE_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The database's readers and writers that concern one table, each passed to that table.
 */
#include <zebra.h>

#include "lib/db/lsping_db_tables.h"

/* The next hop pool. */

struct lsping_nexthops *lsping_nexthops_hold(struct lsping_db *db,
					     const struct lsping_fib_update *update)
{
	return lsping_nexthop_pool_hold(&db->nexthops, update->nexthops, update->count);
}

void lsping_nexthops_release(struct lsping_db *db, struct lsping_nexthops *list)
{
	lsping_nexthop_pool_release(&db->nexthops, list);
}

/* The link table. */

void lsping_db_link_set(struct lsping_db *db, const struct lsping_link *link)
{
	lsping_link_table_set(&db->links, link);
}

void lsping_db_link_delete(struct lsping_db *db, ifindex_t ifindex)
{
	lsping_link_table_delete(&db->links, ifindex);
}

const struct lsping_link *lsping_db_link(const struct lsping_db *db, ifindex_t ifindex)
{
	return lsping_link_table_get(&db->links, ifindex);
}

const struct lsping_link *lsping_db_link_by_name(const struct lsping_db *db, const char *name)
{
	return lsping_link_table_by_name(&db->links, name);
}

const struct lsping_link *lsping_db_link_next(const struct lsping_db *db,
					      const struct lsping_link *prev)
{
	return lsping_link_table_next(&db->links, prev);
}

const struct lsping_link *lsping_db_link_vrf(const struct lsping_db *db, ifindex_t ifindex)
{
	return lsping_link_table_vrf(&db->links, ifindex);
}

size_t lsping_db_bond_members(const struct lsping_db *db, ifindex_t bond,
			      const struct lsping_link **members, size_t max)
{
	return lsping_link_table_bond_members(&db->links, bond, members, max);
}

void lsping_db_address_set(struct lsping_db *db, const struct lsping_address *address)
{
	lsping_link_table_address_set(&db->links, address);
}

void lsping_db_address_delete(struct lsping_db *db, const struct lsping_address *address)
{
	lsping_link_table_address_delete(&db->links, address);
}

const struct lsping_address *lsping_db_address_next(const struct lsping_db *db, ifindex_t ifindex,
						    const struct lsping_address *prev)
{
	return lsping_link_table_address_next(&db->links, ifindex, prev);
}

bool lsping_db_has_address(const struct lsping_db *db, ifindex_t ifindex,
			   const struct ipaddr *address)
{
	return lsping_link_table_has_address(&db->links, ifindex, address);
}

const struct ipaddr *lsping_db_link_address(const struct lsping_db *db, ifindex_t ifindex,
					    int family)
{
	return lsping_link_table_address(&db->links, ifindex, family);
}

void lsping_db_mpls_settings_set(struct lsping_db *db, const struct lsping_mpls_settings *mpls)
{
	lsping_link_table_mpls_settings_set(&db->links, mpls);
}

const struct lsping_mpls_settings *lsping_db_mpls_settings(const struct lsping_db *db)
{
	return lsping_link_table_mpls_settings(&db->links);
}

bool lsping_db_is_broadcast(const struct lsping_db *db, ifindex_t ifindex,
			    const struct ipaddr *address)
{
	return lsping_link_table_is_broadcast(&db->links, ifindex, address);
}

/* The peer table. */

void lsping_db_peer_set(struct lsping_db *db, const struct lsping_peer *peer)
{
	lsping_peer_table_set(&db->peers, peer);
}

const struct lsping_peer *lsping_db_peer_next(const struct lsping_db *db, const char *ifname,
					      const struct lsping_peer *prev)
{
	return lsping_peer_table_next(&db->peers, ifname, prev);
}

/* The policy table. */

void lsping_db_policy_delete(struct lsping_db *db, uint32_t color, const struct ipaddr *endpoint)
{
	lsping_policy_table_delete(&db->policies, color, endpoint);
}

void lsping_db_policy_set(struct lsping_db *db, const struct lsping_policy *policy)
{
	lsping_policy_table_set(&db->policies, policy);
}

const struct lsping_policy *lsping_db_policy(const struct lsping_db *db, uint32_t color,
					     const struct ipaddr *endpoint)
{
	return lsping_policy_table_get(&db->policies, color, endpoint);
}

const struct lsping_policy *lsping_db_policy_by_sid(const struct lsping_db *db,
						    mpls_label_t binding_sid)
{
	return lsping_policy_table_by_sid(&db->policies, binding_sid);
}

const struct lsping_policy *lsping_db_policy_next(const struct lsping_db *db,
						  const struct lsping_policy *prev)
{
	return lsping_policy_table_next(&db->policies, prev);
}

/* The segment table. */

void lsping_db_sr_node_set(struct lsping_db *db, const struct lsping_sr_node *node)
{
	lsping_segment_table_sr_node_set(&db->segments, node);
}

const struct lsping_sr_node *lsping_db_sr_node(const struct lsping_db *db,
					       enum lsping_source source, uint64_t id)
{
	return lsping_segment_table_sr_node(&db->segments, source, id);
}

const struct lsping_sr_node *lsping_db_sr_self(const struct lsping_db *db,
					       enum lsping_source source)
{
	return lsping_segment_table_sr_self(&db->segments, source);
}

void lsping_db_sid_set(struct lsping_db *db, const struct lsping_sid *sid)
{
	lsping_segment_table_sid_set(&db->segments, sid);
}

const struct lsping_sid *lsping_db_sid_by_fec(const struct lsping_db *db,
					      const struct lsping_fec *fec)
{
	return lsping_segment_table_sid_by_fec(&db->segments, fec);
}

const struct lsping_sid *lsping_db_sid_by_label(const struct lsping_db *db,
						const struct lsping_sr_node *node,
						mpls_label_t label)
{
	return lsping_segment_table_sid_by_label(&db->segments, node, label);
}

bool lsping_db_adjacency_ends_here(const struct lsping_db *db, const struct lsping_fec *fec)
{
	return lsping_segment_table_adjacency_ends_here(&db->segments, fec);
}

const struct lsping_sid *lsping_db_sid_next(const struct lsping_db *db,
					    const struct lsping_sid *prev)
{
	return lsping_segment_table_sid_next(&db->segments, prev);
}

bool lsping_db_sid_ends_elsewhere(const struct lsping_db *db, const struct lsping_fec *fec,
				  uint64_t node)
{
	return lsping_segment_table_sid_ends_elsewhere(&db->segments, fec, node);
}

const struct lsping_sr_node *lsping_db_sr_node_next(const struct lsping_db *db,
						    const struct lsping_sr_node *prev)
{
	return lsping_segment_table_sr_node_next(&db->segments, prev);
}

/* The FIB table. */

void lsping_db_label_set(struct lsping_db *db, enum lsping_source source, mpls_label_t label,
			 const struct lsping_fib_update *update)
{
	lsping_fib_table_label_set(&db->fib, source, label, update);
}

void lsping_db_label_delete(struct lsping_db *db, enum lsping_source source, mpls_label_t label)
{
	lsping_fib_table_label_delete(&db->fib, source, label);
}

size_t lsping_db_local_labels(const struct lsping_db *db, mpls_label_t *labels, size_t max)
{
	return lsping_binding_table_local_labels(&db->bindings, labels, max);
}

struct lsping_fib_entry lsping_db_label(const struct lsping_db *db, mpls_label_t label)
{
	return lsping_fib_table_label(&db->fib, label);
}

mpls_label_t lsping_db_label_next(const struct lsping_db *db, mpls_label_t from)
{
	return lsping_fib_table_label_next(&db->fib, from);
}

void lsping_db_route_set(struct lsping_db *db, enum lsping_source source,
			 const struct lsping_route_key *key,
			 const struct lsping_fib_update *update)
{
	lsping_fib_table_route_set(&db->fib, source, key, update);
}

void lsping_db_route_delete(struct lsping_db *db, enum lsping_source source,
			    const struct lsping_route_key *key)
{
	lsping_fib_table_route_delete(&db->fib, source, key);
}

struct lsping_fib_entry lsping_db_route(const struct lsping_db *db,
					const struct lsping_route_key *key)
{
	return lsping_fib_table_route(&db->fib, key);
}

void lsping_db_route_walk(const struct lsping_db *db, lsping_route_fn *visit, void *arg)
{
	lsping_fib_table_route_walk(&db->fib, visit, arg);
}

/* The binding table. */

void lsping_db_prefetch(const struct lsping_db *db, const struct lsping_fec *fecs, size_t count)
{
	lsping_binding_table_prefetch(&db->bindings, fecs, count);
}

void lsping_db_binding_set(struct lsping_db *db, const struct lsping_binding *binding)
{
	lsping_binding_table_set(&db->bindings, binding);
}

void lsping_db_binding_delete(struct lsping_db *db, const struct lsping_binding *key)
{
	lsping_binding_table_delete(&db->bindings, key);
}

void lsping_db_binding_flush_tag(struct lsping_db *db, enum lsping_source source, uint32_t tag)
{
	lsping_binding_table_flush_tag(&db->bindings, source, tag);
}

bool lsping_db_binding_get(const struct lsping_db *db, const struct lsping_binding *key,
			   struct lsping_binding *binding)
{
	return lsping_binding_table_get(&db->bindings, key, binding);
}

bool lsping_db_label_binding(const struct lsping_db *db, mpls_label_t label,
			     struct lsping_binding *binding)
{
	return lsping_binding_table_label_binding(&db->bindings, label, binding);
}

const struct lsping_fec *lsping_db_reverse_fec(const struct lsping_db *db,
					       const struct lsping_fec *fec)
{
	return lsping_binding_table_reverse_fec(&db->bindings, fec);
}

void lsping_db_binding_walk(const struct lsping_db *db, lsping_binding_fn *visit, void *arg)
{
	lsping_binding_table_walk(&db->bindings, visit, arg);
}

void lsping_db_binding_walk_fec(const struct lsping_db *db, const struct lsping_fec *fec,
				lsping_binding_fn *visit, void *arg)
{
	lsping_binding_table_walk_fec(&db->bindings, fec, visit, arg);
}

void lsping_db_binding_walk_key(const struct lsping_db *db, const struct lsping_fec *fec,
				lsping_binding_fn *visit, void *arg)
{
	lsping_binding_table_walk_key(&db->bindings, fec, visit, arg);
}

void lsping_db_binding_walk_prefix(const struct lsping_db *db, const struct prefix *prefix,
				   lsping_binding_fn *visit, void *arg)
{
	lsping_binding_table_walk_prefix(&db->bindings, prefix, visit, arg);
}

void lsping_db_binding_walk_label(const struct lsping_db *db, mpls_label_t label,
				  lsping_binding_fn *visit, void *arg)
{
	lsping_binding_table_walk_label(&db->bindings, label, visit, arg);
}

bool lsping_db_binding_by_name(const struct lsping_db *db, const char *name, uint32_t kinds,
			       struct lsping_binding *binding)
{
	return lsping_binding_table_by_name(&db->bindings, name, kinds, binding);
}

bool lsping_db_ingress_by_route(const struct lsping_db *db, const struct prefix *route,
				struct lsping_binding *binding)
{
	return lsping_binding_table_ingress_by_route(&db->bindings, route, binding);
}

bool lsping_db_ingress_by_endpoint(const struct lsping_db *db, const struct ipaddr *endpoint,
				   struct lsping_binding *binding)
{
	return lsping_binding_table_ingress_by_endpoint(&db->bindings, endpoint, binding);
}

void lsping_db_binding_walk_named(const struct lsping_db *db, lsping_binding_fn *visit, void *arg)
{
	lsping_binding_table_walk_named(&db->bindings, visit, arg);
}

void lsping_db_binding_walk_distinct(const struct lsping_db *db, lsping_binding_fn *visit,
				     void *arg)
{
	lsping_binding_table_walk_distinct(&db->bindings, visit, arg);
}

bool lsping_db_label_is_shared(const struct lsping_db *db, mpls_label_t label)
{
	return lsping_binding_table_label_is_shared(&db->bindings, label);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The label database as a whole: its life cycle, the state of its sources, and the questions that
 * take more than one table to answer.
 */
#include <zebra.h>

#include "lib/base/lsping_memory.h"
#include "lib/db/lsping_db.h"
#include "lib/db/lsping_advertised.h"
#include "lib/db/lsping_db_tables.h"

DEFINE_MTYPE_STATIC(LSPING, DATABASE, "Label database");

#define SOURCE_BIT(name) (1U << LSPING_SOURCE_##name)
#define ALL_SOURCES	 ((1U << LSPING_SOURCE_COUNT) - 1)

struct lsping_db *lsping_db_new(void)
{
	struct lsping_db *db = XCALLOC(MTYPE_DATABASE, sizeof(*db));

	db->loading = ALL_SOURCES;
	lsping_nexthop_pool_init(&db->nexthops);
	lsping_peer_table_init(&db->peers, &db->tracker);
	lsping_link_table_init(&db->links, &db->tracker);
	lsping_policy_table_init(&db->policies, &db->tracker);
	lsping_segment_table_init(&db->segments, &db->tracker);
	lsping_fib_table_init(&db->fib, &db->tracker, &db->nexthops, &db->links);
	lsping_binding_table_init(&db->bindings, &db->tracker, &db->fib, &db->links);
	return db;
}

void lsping_db_free(struct lsping_db *db)
{
	if (!db)
		return;
	db->tracker.filter_changed = NULL;
	for (int source = 0; source < LSPING_SOURCE_COUNT; source++)
		lsping_db_flush(db, source);
	lsping_binding_table_fini(&db->bindings);
	lsping_fib_table_fini(&db->fib);
	lsping_segment_table_fini(&db->segments);
	lsping_policy_table_fini(&db->policies);
	lsping_link_table_fini(&db->links);
	lsping_peer_table_fini(&db->peers);
	lsping_nexthop_pool_fini(&db->nexthops);
	XFREE(MTYPE_DATABASE, db);
}

void lsping_db_set_state(struct lsping_db *db, enum lsping_source source,
			 enum lsping_source_state state)
{
	db->state[source] = state;
	if (state == LSPING_SOURCE_LOADING)
		db->loading |= 1U << source;
	else
		db->loading &= ~(1U << source);
}

enum lsping_source_state lsping_db_state(const struct lsping_db *db, enum lsping_source source)
{
	return db->state[source];
}

void lsping_db_set_routes_loading(struct lsping_db *db, bool loading)
{
	db->routes_loading = loading;
}

bool lsping_db_routes_loading(const struct lsping_db *db)
{
	return db->routes_loading;
}

/* The FRR daemons that may hold bindings of a FEC. */
static uint32_t signallers(const struct lsping_fec *fec)
{
	static const uint32_t daemons[LSPING_SIGNALLER_COUNT] = {
		[LSPING_SIGNALLER_LDP] = SOURCE_BIT(LDP),
		[LSPING_SIGNALLER_BGP] = SOURCE_BIT(BGP),
		[LSPING_SIGNALLER_VPN] = SOURCE_BIT(BGP),
		[LSPING_SIGNALLER_ISIS] = SOURCE_BIT(ISIS),
		[LSPING_SIGNALLER_OSPF] = SOURCE_BIT(OSPF),
	};
	uint32_t sources = 0;

	for (unsigned int i = 0; i < LSPING_SIGNALLER_COUNT; i++)
		if (lsping_fec_info(fec->kind)->signallers & LSPING_SIGNALLER_BIT(i))
			sources |= daemons[i];
	return sources;
}

enum lsping_source lsping_db_loading(const struct lsping_db *db, const struct lsping_fec *fec)
{
	const uint32_t declarers = SOURCE_BIT(API) | SOURCE_BIT(CONFIG);
	uint32_t waiting = db->loading;
	struct lsping_binding binding;

	if (!fec && db->routes_loading)
		return LSPING_SOURCE_KERNEL;
	if (waiting && fec) {
		waiting &= SOURCE_BIT(KERNEL) | SOURCE_BIT(ZEBRA) | declarers | signallers(fec);
		/* Do not wait for a declaration of a FEC that a daemon has bound. */
		if ((waiting & declarers) &&
		    lsping_db_match(db, fec, MPLS_INVALID_LABEL, &binding) != LSPING_MATCH_NONE &&
		    !(declarers & (1U << binding.source)))
			waiting &= ~declarers;
	}
	return waiting ? (enum lsping_source)__builtin_ctz(waiting) : LSPING_SOURCE_NONE;
}

void lsping_db_mark_part_stale(struct lsping_db *db, enum lsping_source source,
			       enum lsping_part part)
{
	lsping_tracker_mark_stale(&db->tracker, source, part);
}

void lsping_db_purge_part(struct lsping_db *db, enum lsping_source source, enum lsping_part part)
{
	const struct lsping_origin current = { source, part,
					       db->tracker.parts[source][part].generation };

	/* Small tables first, so that a large one is searched only if it must be. */
	if (lsping_tracker_has_stale(&db->tracker, &current))
		lsping_peer_table_purge(&db->peers, &current);
	if (lsping_tracker_has_stale(&db->tracker, &current))
		lsping_link_table_purge(&db->links, &current);
	if (lsping_tracker_has_stale(&db->tracker, &current))
		lsping_policy_table_purge(&db->policies, &current);
	if (lsping_tracker_has_stale(&db->tracker, &current))
		lsping_segment_table_purge(&db->segments, &current);
	if (lsping_tracker_has_stale(&db->tracker, &current))
		lsping_fib_table_purge(&db->fib, &current);
	if (lsping_tracker_has_stale(&db->tracker, &current))
		lsping_binding_table_purge(&db->bindings, &current);
}

void lsping_db_mark_stale(struct lsping_db *db, enum lsping_source source)
{
	for (int part = 0; part < LSPING_PART_COUNT; part++)
		lsping_db_mark_part_stale(db, source, part);
}

void lsping_db_purge(struct lsping_db *db, enum lsping_source source)
{
	for (int part = 0; part < LSPING_PART_COUNT; part++)
		lsping_db_purge_part(db, source, part);
}

void lsping_db_flush(struct lsping_db *db, enum lsping_source source)
{
	lsping_db_mark_stale(db, source);
	lsping_db_purge(db, source);
}

size_t lsping_db_count(const struct lsping_db *db, enum lsping_source source)
{
	size_t count = 0;

	for (int part = 0; part < LSPING_PART_COUNT; part++)
		count += db->tracker.parts[source][part].count;
	return count;
}

uint64_t lsping_db_version(const struct lsping_db *db, enum lsping_source source)
{
	return db->tracker.version[source];
}

uint64_t lsping_db_total_version(const struct lsping_db *db)
{
	uint64_t version = 0;

	for (int source = 0; source < LSPING_SOURCE_COUNT; source++)
		version += db->tracker.version[source];
	return version;
}

void lsping_db_on_filter_change(struct lsping_db *db, void (*changed)(void))
{
	db->tracker.filter_changed = changed;
}

void lsping_db_set_router_id(struct lsping_db *db, int family, const struct ipaddr *id)
{
	struct ipaddr *stored = &db->router_id[family == AF_INET6];
	const struct ipaddr value = id ? *id : (struct ipaddr){};

	if (!lsping_address_equal(stored, &value))
		lsping_tracker_changed(&db->tracker, LSPING_SOURCE_ZEBRA);
	*stored = value;
}

const struct ipaddr *lsping_db_router_id(const struct lsping_db *db, int family)
{
	const struct ipaddr *id = &db->router_id[family == AF_INET6];

	return ipaddr_is_zero(id) ? NULL : id;
}

bool lsping_db_protocol_on_link(const struct lsping_db *db, enum lsping_source source,
				ifindex_t ifindex)
{
	const struct lsping_link *link = lsping_db_link(db, ifindex);

	if (!link || db->state[source] != LSPING_SOURCE_COMPLETE)
		return true;
	/* A targeted neighbour's packets may come in anywhere. */
	if (source == LSPING_SOURCE_LDP)
		return lsping_peer_table_has_source(&db->peers, source, link->name) ||
		       lsping_peer_table_has_source(&db->peers, source, "");
	/* The other protocols need not list their interfaces at all. */
	return !db->tracker.parts[source][LSPING_PART_PEERS].count ||
	       lsping_peer_table_has_source(&db->peers, source, link->name);
}

/* An adjacency SID has no label at the router it leads to (RFC 8287 section 7.3). */
static enum lsping_match match_adjacency_end(const struct lsping_db *db,
					     const struct lsping_fec *fec, mpls_label_t label,
					     struct lsping_binding *binding)
{
	const struct lsping_sid *sid;

	if (fec->kind != LSPING_FEC_SR_ADJACENCY || !lsping_db_adjacency_ends_here(db, fec))
		return LSPING_MATCH_NONE;
	sid = lsping_db_sid_by_fec(db, fec);
	*binding = (struct lsping_binding){
		.source = sid->source,
		.role = LSPING_ROLE_EGRESS,
		.label = MPLS_LABEL_IMPLICIT_NULL,
		.fec = sid->fec,
	};
	return label == MPLS_LABEL_IMPLICIT_NULL ? LSPING_MATCH_LABEL : LSPING_MATCH_OTHER_LABEL;
}

enum lsping_match lsping_db_match(const struct lsping_db *db, const struct lsping_fec *fec,
				  mpls_label_t label, struct lsping_binding *binding)
{
	const enum lsping_match match =
		lsping_binding_table_match(&db->bindings, fec, label, binding);

	return match != LSPING_MATCH_NONE ? match : match_adjacency_end(db, fec, label, binding);
}

const struct ipaddr *lsping_db_router_address(const struct lsping_db *db, int family)
{
	const struct ipaddr *usual = lsping_link_table_router_address(
		&db->links, family, lsping_db_router_id(db, family));

	return usual ? lsping_advertised_address(db, usual) : NULL;
}

bool lsping_db_named_fec(const struct lsping_db *db, const char *name, struct lsping_fec *fec)
{
	struct lsping_binding binding;

	if (!lsping_db_binding_by_name(db, name, LSPING_FEC_ANY_KIND, &binding))
		return false;
	*fec = binding.fec;
	return true;
}

void lsping_db_ip_settings_set(struct lsping_db *db, const struct lsping_ip_settings *settings)
{
	db->ip_settings = *settings;
}

const struct lsping_ip_settings *lsping_db_ip_settings(const struct lsping_db *db)
{
	return &db->ip_settings;
}

void lsping_db_set_kernel_queries(struct lsping_db *db,
				  const struct lsping_kernel_queries *queries)
{
	db->kernel_queries = queries;
}

const struct lsping_kernel_queries *lsping_db_kernel_queries(const struct lsping_db *db)
{
	return db->kernel_queries;
}

void lsping_db_set_data_plane(struct lsping_db *db, const char *module)
{
	strlcpy(db->data_plane, module ? module : "", sizeof(db->data_plane));
}

const char *lsping_db_data_plane(const struct lsping_db *db)
{
	return db->data_plane[0] ? db->data_plane : NULL;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The label database's life cycle, the state of its sources, and marking and sweeping.
 */
#include <zebra.h>

#include "lib/db/lsping_db_private.h"

DEFINE_MTYPE_STATIC(LSPING, DATABASE, "Label database");

#define SOURCE_BIT(name) (1U << LSPING_SOURCE_##name)
#define ALL_SOURCES	 ((1U << LSPING_SOURCE_COUNT) - 1)

struct lsping_db *lsping_db_new(void)
{
	struct lsping_db *db = XCALLOC(MTYPE_DATABASE, sizeof(*db));

	db->loading = ALL_SOURCES;
	for (size_t i = 0; i < array_size(db->index); i++)
		lsping_index_init(&db->index[i]);
	lsping_nexthops_init(db);
	lsping_fib_init(db);
	return db;
}

void lsping_db_free(struct lsping_db *db)
{
	if (!db)
		return;
	db->filter_changed = NULL;
	for (int source = 0; source < LSPING_SOURCE_COUNT; source++)
		lsping_db_flush(db, source);
	lsping_fib_fini(db);
	lsping_nexthops_fini(db);
	for (size_t i = 0; i < array_size(db->index); i++)
		lsping_index_fini(&db->index[i]);
	XFREE(MTYPE_DATABASE, db);
}

const char *lsping_source_name(enum lsping_source source)
{
	static const char *const names[] = {
		[LSPING_SOURCE_KERNEL] = "kernel", [LSPING_SOURCE_ZEBRA] = "zebra",
		[LSPING_SOURCE_LDP] = "ldpd",	   [LSPING_SOURCE_BGP] = "bgpd",
		[LSPING_SOURCE_OSPF] = "ospfd",	   [LSPING_SOURCE_ISIS] = "isisd",
		[LSPING_SOURCE_API] = "speaker",   [LSPING_SOURCE_CONFIG] = "configuration",
	};

	return source < array_size(names) ? names[source] : "none";
}

const char *lsping_source_state_name(enum lsping_source_state state)
{
	static const char *const names[] = {
		[LSPING_SOURCE_LOADING] = "loading",
		[LSPING_SOURCE_COMPLETE] = "complete",
		[LSPING_SOURCE_ABSENT] = "absent",
	};

	return names[state];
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
		/* Any FEC may be declared, but a slow speaker must not hold up LDP's. */
		if ((waiting & declarers) &&
		    lsping_db_match(db, fec, MPLS_INVALID_LABEL, &binding) != LSPING_MATCH_NONE &&
		    !(declarers & (1U << binding.source)))
			waiting &= ~declarers;
	}
	return waiting ? (enum lsping_source)__builtin_ctz(waiting) : LSPING_SOURCE_NONE;
}

void lsping_stamp_add(struct lsping_db *db, struct lsping_stamp *stamp, enum lsping_source source,
		      enum lsping_part part)
{
	struct lsping_unit *unit = &db->units[source][part];

	*stamp = (struct lsping_stamp){ .source = source, .part = part, .epoch = unit->epoch };
	unit->count++;
	unit->fresh++;
	db->version[source]++;
}

void lsping_stamp_refresh(struct lsping_db *db, struct lsping_stamp *stamp)
{
	struct lsping_unit *unit = &db->units[stamp->source][stamp->part];

	if (stamp->epoch != unit->epoch) {
		stamp->epoch = unit->epoch;
		unit->fresh++;
	}
}

void lsping_stamp_drop(struct lsping_db *db, const struct lsping_stamp *stamp)
{
	struct lsping_unit *unit = &db->units[stamp->source][stamp->part];

	unit->count--;
	if (stamp->epoch == unit->epoch)
		unit->fresh--;
	db->version[stamp->source]++;
}

void lsping_db_mark_part_stale(struct lsping_db *db, enum lsping_source source,
			       enum lsping_part part)
{
	struct lsping_unit *unit = &db->units[source][part];

	/* With nothing fresh, all is marked already; loads that keep failing cannot wrap the
	 * epoch. */
	if (unit->fresh) {
		unit->epoch++;
		unit->fresh = 0;
	}
}

void lsping_db_purge_part(struct lsping_db *db, enum lsping_source source, enum lsping_part part)
{
	/* Small tables first: the sweep ends as soon as nothing stale is left. */
	static void (*const sweepers[])(struct lsping_db *, const struct lsping_stamp *) = {
		lsping_peers_sweep,    lsping_links_sweep, lsping_policies_sweep,
		lsping_segments_sweep, lsping_fib_sweep,   lsping_bindings_sweep,
	};
	const struct lsping_unit *unit = &db->units[source][part];
	const struct lsping_stamp now = { .source = source, .part = part, .epoch = unit->epoch };

	for (size_t i = 0; i < array_size(sweepers) && unit->fresh != unit->count; i++)
		sweepers[i](db, &now);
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
		count += db->units[source][part].count;
	return count;
}

uint64_t lsping_db_version(const struct lsping_db *db, enum lsping_source source)
{
	return db->version[source];
}

uint64_t lsping_db_filter_version(const struct lsping_db *db)
{
	return db->filter_version;
}

void lsping_db_on_filter_change(struct lsping_db *db, void (*changed)(void))
{
	db->filter_changed = changed;
}

void lsping_db_filter_changed(struct lsping_db *db)
{
	db->filter_version++;
	if (db->filter_changed)
		db->filter_changed();
}

void lsping_db_set_router_id(struct lsping_db *db, int family, const struct ipaddr *id)
{
	struct ipaddr *stored = &db->router_id[family == AF_INET6];
	const struct ipaddr value = id ? *id : (struct ipaddr){};

	if (!lsping_address_equal(stored, &value))
		db->version[LSPING_SOURCE_ZEBRA]++;
	*stored = value;
}

const struct ipaddr *lsping_db_router_id(const struct lsping_db *db, int family)
{
	const struct ipaddr *id = &db->router_id[family == AF_INET6];

	return ipaddr_is_zero(id) ? NULL : id;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The label database: its life cycle, and the sources that write it.
 *
 * It keeps three views of a router apart: the control plane's bindings (lsping_binding.h,
 * lsping_segment.h), zebra's tables and the kernel's (lsping_fib.h, lsping_link.h). The resolver
 * (lsping_resolve.h) joins them.
 *
 * Writers pass plain values, which are copied. Setting an entry again replaces it. Readers never
 * allocate; a pointer that a reader gets is good until the next write, and a walk's callback must
 * not write. An address whose type is IPADDR_NONE is absent, as is the label MPLS_INVALID_LABEL.
 */
#ifndef LSPING_DB_H
#define LSPING_DB_H

#include "lib/ipaddr.h"
#include "lib/mpls.h"
#include "lib/prefix.h"

#include "lib/db/lsping_db_source.h"
#include "lib/fec/lsping_fec.h"

struct lsping_db;

struct lsping_db *lsping_db_new(void);
void lsping_db_free(struct lsping_db *db);

void lsping_db_set_state(struct lsping_db *db, enum lsping_source source,
			 enum lsping_source_state state);
enum lsping_source_state lsping_db_state(const struct lsping_db *db, enum lsping_source source);

/*
 * The kernel's routes take long to read and play no part in answering a request, so they may still
 * be loading when the rest of the kernel source is complete. No LSP starts here meanwhile.
 */
void lsping_db_set_routes_loading(struct lsping_db *db, bool loading);
bool lsping_db_routes_loading(const struct lsping_db *db);

/*
 * A source that is still loading and on which a verdict about `fec` depends, or
 * LSPING_SOURCE_NONE. A null `fec` asks about every source, and the kernel's routes too.
 */
enum lsping_source lsping_db_loading(const struct lsping_db *db, const struct lsping_fec *fec);

/*
 * To reload a source: mark its entries stale, set each that still exists, and purge the rest.
 * Stale entries stay readable meanwhile, and the source's state is not touched. A purge that has
 * nothing to remove costs nothing. A flush removes all of a source's entries.
 */
void lsping_db_mark_stale(struct lsping_db *db, enum lsping_source source);
void lsping_db_purge(struct lsping_db *db, enum lsping_source source);
void lsping_db_flush(struct lsping_db *db, enum lsping_source source);

/* The same for one part of a source. */
void lsping_db_mark_part_stale(struct lsping_db *db, enum lsping_source source,
			       enum lsping_part part);
void lsping_db_purge_part(struct lsping_db *db, enum lsping_source source, enum lsping_part part);

/* How many entries of all kinds a source has. */
size_t lsping_db_count(const struct lsping_db *db, enum lsping_source source);

/* Grows whenever a source's entries really change, so that readers can tell when to look again. */
uint64_t lsping_db_version(const struct lsping_db *db, enum lsping_source source);
/* The same for all sources together. */
uint64_t lsping_db_total_version(const struct lsping_db *db);

/*
 * Sets the one function that is called when the capture filter may be out of date: a link has
 * changed, or a label that may end at this router has come or gone. That is one which the kernel
 * pops to a device, or an egress binding's. It is called during a write, so may only set a timer.
 */
void lsping_db_on_filter_change(struct lsping_db *db, void (*changed)(void));

/* zebra's router ID for AF_INET or AF_INET6. The reader returns NULL if there is none. */
void lsping_db_set_router_id(struct lsping_db *db, int family, const struct ipaddr *id);
const struct ipaddr *lsping_db_router_id(const struct lsping_db *db, int family);

#endif /* LSPING_DB_H */

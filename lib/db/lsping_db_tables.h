// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the label database is made of. Only lsping_db.c and lsping_db_tables.c include this: no
 * table sees the whole, and everything else goes through the lsping_db_...() functions.
 */
#ifndef LSPING_DB_TABLES_H
#define LSPING_DB_TABLES_H

#include "lib/db/lsping_binding_table.h"
#include "lib/db/lsping_fib_table.h"
#include "lib/db/lsping_link_table.h"
#include "lib/db/lsping_peer_table.h"
#include "lib/db/lsping_policy_table.h"
#include "lib/db/lsping_segment_table.h"
#include "lib/db/lsping_settings.h"

struct lsping_db {
	enum lsping_source_state state[LSPING_SOURCE_COUNT];
	uint32_t loading; /* a bit for each source in that state */
	bool routes_loading;
	struct ipaddr router_id[2]; /* IPv4, IPv6 */
	struct lsping_ip_settings ip_settings;
	const struct lsping_kernel_queries *kernel_queries;
	char data_plane[LSPING_DATA_PLANE_SIZE];

	struct lsping_tracker tracker;
	struct lsping_nexthop_pool nexthops;
	struct lsping_peer_table peers;
	struct lsping_link_table links;
	struct lsping_policy_table policies;
	struct lsping_segment_table segments;
	struct lsping_fib_table fib;
	struct lsping_binding_table bindings;
};

#endif /* LSPING_DB_TABLES_H */

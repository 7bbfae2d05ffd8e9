// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The connection to zebra. It writes the database's zebra and speaker sources, and the router ID.
 */
#ifndef LSPING_ZAPI_H
#define LSPING_ZAPI_H

#include "lib/lsping_compat.h"

#include "lib/mpls.h"

#include "lib/base/lsping_counter.h"

enum lsping_zapi_state {
	LSPING_ZAPI_DISCONNECTED,
	LSPING_ZAPI_WAITING, /* connected, and nothing has come from the module yet */
	LSPING_ZAPI_NO_MODULE,
	LSPING_ZAPI_READY,
};

enum lsping_zapi_counter {
	LSPING_ZAPI_FEED_RECORDS,
	LSPING_ZAPI_FEED_ERRORS,
	LSPING_ZAPI_BINDINGS_ACCEPTED,
	LSPING_ZAPI_BINDINGS_REFUSED,
	LSPING_ZAPI_COUNTER_COUNT,
};

extern const struct lsping_counter_info lsping_zapi_counter_info[LSPING_ZAPI_COUNTER_COUNT];
extern uint64_t lsping_zapi_counters[LSPING_ZAPI_COUNTER_COUNT];

/*
 * changed() is called with the incoming label of each LSP that changes in zebra, and with
 * MPLS_INVALID_LABEL for a route, a FEC or a pseudowire. These two also start and end the
 * configured bindings (lsping_static.h).
 */
void lsping_zapi_init(void (*changed)(mpls_label_t label));
void lsping_zapi_fini(void);

enum lsping_zapi_state lsping_zapi_state(void);

/*
 * The lowest instance above `after` among zebra's clients of a ZEBRA_ROUTE_* type, or -1. Speakers
 * are left out. changed() is called when the number of clients changes.
 */
int lsping_zapi_next_client(int route_type, int after);

/*
 * Why commands cannot work, as one line that says what to do; or NULL. For a missing module it
 * names the line to change in FRR's daemons file.
 */
const char *lsping_zapi_problem(void);

#endif /* LSPING_ZAPI_H */

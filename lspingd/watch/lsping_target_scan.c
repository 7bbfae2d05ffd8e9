// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Waits for the sources, then walks the database's targets.
 */
#include <zebra.h>

#include "lspingd/lsping_main.h"
#include "lspingd/watch/lsping_target_scan.h"
#include "lspingd/zapi/lsping_zapi.h"

#define TABLES_WAIT_MS 30000
#define TABLES_POLL_MS 100

static unsigned int signallers_of(uint32_t kinds)
{
	unsigned int signallers = 0;

	/* Only the VPN table tells a VPN route in the default VRF from a labelled unicast one. */
	if (kinds & LSPING_FEC_BIT(LSPING_FEC_BGP))
		signallers |= LSPING_SIGNALLER_BIT(LSPING_SIGNALLER_VPN);
	for (size_t i = 0; lsping_target_kinds[i]; i++)
		if (kinds & LSPING_FEC_BIT(lsping_target_kinds[i]->fec))
			signallers |= lsping_target_kinds[i]->signallers;
	return signallers;
}

static bool is_loading(enum lsping_source source)
{
	return lsping_db_state(lsping_db, source) == LSPING_SOURCE_LOADING;
}

static void walk_when_loaded(struct event *event)
{
	struct lsping_target_scan *scan = EVENT_ARG(event);
	const char *problem = lsping_zapi_problem();

	if (problem) {
		scan->done(scan->arg, problem);
	} else if (!is_loading(LSPING_SOURCE_KERNEL) && !is_loading(LSPING_SOURCE_ZEBRA) &&
		   !is_loading(LSPING_SOURCE_API) && !lsping_db_routes_loading(lsping_db)) {
		lsping_db_target_walk(lsping_db, scan->kinds, scan->visit, scan->arg);
		scan->done(scan->arg, NULL);
	} else if (scan->waited_ms >= TABLES_WAIT_MS) {
		scan->done(scan->arg, "lspingd is still reading the label tables");
	} else {
		scan->waited_ms += TABLES_POLL_MS;
		event_add_timer_msec(lsping_loop, walk_when_loaded, scan, TABLES_POLL_MS,
				     &scan->timer);
	}
}

static void refreshed(struct lsping_source_waiter *waiter, bool fresh)
{
	struct lsping_target_scan *scan = container_of(waiter, struct lsping_target_scan, waiter);
	char problem[LSPING_SOURCE_PROBLEM_SIZE];

	if (fresh) {
		event_add_event(lsping_loop, walk_when_loaded, scan, 0, &scan->timer);
		return;
	}
	scan->done(scan->arg, lsping_source_problem(waiter->signallers, problem));
}

void lsping_target_scan_start(struct lsping_target_scan *scan)
{
	scan->waited_ms = 0;
	scan->waiter = (struct lsping_source_waiter){
		.signallers = signallers_of(scan->kinds),
		.label = MPLS_INVALID_LABEL,
		.timeout_ms = TABLES_WAIT_MS,
		.done = refreshed,
	};
	if (lsping_source_trusted(scan->waiter.signallers, MPLS_INVALID_LABEL))
		refreshed(&scan->waiter, true);
	else
		lsping_source_refresh(&scan->waiter);
}

void lsping_target_scan_cancel(struct lsping_target_scan *scan)
{
	lsping_source_cancel(&scan->waiter);
	event_cancel(&scan->timer);
}

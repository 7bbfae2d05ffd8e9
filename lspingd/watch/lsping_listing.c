// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Waits for the sources, then walks the database's targets.
 */
#include <zebra.h>

#include "lspingd/lsping_main.h"
#include "lspingd/run/lsping_run_sources.h"
#include "lspingd/watch/lsping_listing.h"
#include "lspingd/zapi/lsping_zapi.h"

#define PATIENCE_MS 30000
#define POLL_MS	    100

static unsigned int sources_for(uint32_t kinds)
{
	unsigned int set = 0;

	/* Only the VPN table tells a VPN route in the default VRF from a labelled unicast one. */
	if (kinds & LSPING_FEC_BIT(LSPING_FEC_BGP))
		set |= LSPING_SIGNALLER_BIT(LSPING_SIGNALLER_VPN);
	for (size_t i = 0; lsping_target_kinds[i]; i++)
		if (kinds & LSPING_FEC_BIT(lsping_target_kinds[i]->fec))
			set |= lsping_target_kinds[i]->signallers;
	return set;
}

static bool is_loading(enum lsping_source source)
{
	return lsping_db_state(lsping_db, source) == LSPING_SOURCE_LOADING;
}

static void walk_when_loaded(struct event *event)
{
	struct lsping_listing *listing = EVENT_ARG(event);
	const char *problem = lsping_zapi_problem();

	if (problem) {
		listing->done(listing->arg, problem);
	} else if (!is_loading(LSPING_SOURCE_KERNEL) && !is_loading(LSPING_SOURCE_ZEBRA) &&
		   !is_loading(LSPING_SOURCE_API) && !lsping_db_routes_loading(lsping_db)) {
		lsping_db_target_walk(lsping_db, listing->kinds, listing->visit, listing->arg);
		listing->done(listing->arg, NULL);
	} else if (listing->waited_ms >= PATIENCE_MS) {
		listing->done(listing->arg, "lspingd is still reading the label tables");
	} else {
		listing->waited_ms += POLL_MS;
		event_add_timer_msec(lsping_loop, walk_when_loaded, listing, POLL_MS,
				     &listing->timer);
	}
}

static void refreshed(struct lsping_source_waiter *waiter, bool fresh)
{
	struct lsping_listing *listing = container_of(waiter, struct lsping_listing, waiter);
	char problem[128];

	if (fresh) {
		event_add_event(lsping_loop, walk_when_loaded, listing, 0, &listing->timer);
		return;
	}
	snprintf(problem, sizeof(problem), "%s is not answering, so its labels are not known",
		 lsping_run_slowest_daemon(waiter->set));
	listing->done(listing->arg, problem);
}

void lsping_listing_start(struct lsping_listing *listing)
{
	listing->waited_ms = 0;
	listing->waiter = (struct lsping_source_waiter){
		.set = sources_for(listing->kinds),
		.label = MPLS_INVALID_LABEL,
		.timeout_ms = PATIENCE_MS,
		.done = refreshed,
	};
	if (lsping_source_trusted(listing->waiter.set, MPLS_INVALID_LABEL))
		refreshed(&listing->waiter, true);
	else
		lsping_source_refresh(&listing->waiter);
}

void lsping_listing_cancel(struct lsping_listing *listing)
{
	lsping_source_cancel(&listing->waiter);
	event_cancel(&listing->timer);
}

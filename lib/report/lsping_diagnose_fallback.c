// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Says which FECs were not validated, because a router needed a simpler request.
 */
#include <zebra.h>

#include "lib/report/lsping_report_private.h"

/* The most routers that the diagnosis names. */
#define ROUTERS_NAMED 3

struct routers {
	unsigned int count;
	const struct lsping_probe *probe[ROUTERS_NAMED];
	bool more;
};

/* False if the router has been named already, or there is no room for it. */
static bool add_router(struct routers *routers, const struct lsping_probe *probe)
{
	for (unsigned int i = 0; i < routers->count; i++)
		if (lsping_probe_same_router(routers->probe[i], probe))
			return false;
	if (routers->count == ROUTERS_NAMED) {
		routers->more = true;
		return false;
	}
	routers->probe[routers->count++] = probe;
	return true;
}

static void diagnose_probe(const struct lsping_probe *probe, struct routers *routers,
			   struct fbuf *text)
{
	const struct lsping_fec_fallback *fallback = probe->fec_fallback;

	if (!fallback || probe->outcome != LSPING_PROBE_REPLY || !add_router(routers, probe))
		return;
	bprintfrr(text, " Not validated: %s at %pIA, which does not understand the request for it",
		  lsping_phrase_fec(fallback->not_validated).text, &probe->from);
	if (fallback->substitute)
		bprintfrr(text, ", and was asked about %s instead",
			  lsping_phrase_fec(fallback->substitute).text);
	bputch(text, '.');
}

/* RFC 8029 4.4: without a mapping only an egress validates. */
static void diagnose_hop(const struct lsping_hop *hop, struct routers *routers, struct fbuf *text)
{
	diagnose_probe(&hop->probe, routers, text);
	if (hop->no_mapping && hop->probe.outcome == LSPING_PROBE_REPLY &&
	    hop->probe.code == LSPING_RC_SWITCHED && add_router(routers, &hop->probe))
		bprintfrr(text, " Not validated: %s at %pIA, which takes no downstream mapping.",
			  lsping_phrase_fec(hop->fecs).text, &hop->probe.from);
}

void lsping_diagnose_fallbacks(const struct lsping_result *result, struct fbuf *text)
{
	struct routers routers = {};

	/* A ping's last request has the fallback that it settled on. */
	for (uint32_t i = result->probe_count; i--;)
		diagnose_probe(&result->probes[i], &routers, text);
	for (uint32_t i = 0; i < result->hop_count; i++)
		diagnose_hop(result->hops[i], &routers, text);
	if (routers.more)
		bputs(text, " The same holds for further routers.");
}

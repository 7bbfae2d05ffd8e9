// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which of this router's addresses other routers have a route to. zebra takes the highest loopback
 * address as its router ID, whether or not any protocol carries it.
 */
#include <zebra.h>

#include "lib/db/lsping_advertised.h"
#include "lib/db/lsping_binding.h"
#include "lib/db/lsping_link.h"

/* Each run chooses afresh, and a loopback may hold thousands of service addresses. */
#define CANDIDATES_MAX 64

/* Weakest first: BGP also carries service and anycast addresses, and may not reach P routers. */
enum advertised {
	ADVERTISED_UNKNOWN,
	ADVERTISED_BY_BGP,
	ADVERTISED_BY_IGP,
};

/* ldpd binds every address of the router, so its own label is no sign. */
static bool note_binding(const struct lsping_binding *binding, void *arg)
{
	enum advertised *advertised = arg;

	if (binding->role != LSPING_ROLE_EGRESS)
		return true;
	if (binding->routed_by_peer || binding->fec.kind == LSPING_FEC_SR_PREFIX)
		*advertised = ADVERTISED_BY_IGP;
	else if (binding->fec.kind == LSPING_FEC_BGP)
		*advertised = ADVERTISED_BY_BGP;
	return *advertised != ADVERTISED_BY_IGP;
}

static enum advertised how_advertised(const struct lsping_db *db, const struct ipaddr *address)
{
	const struct prefix host = lsping_host_prefix(address);
	enum advertised advertised = ADVERTISED_UNKNOWN;

	lsping_db_binding_walk_prefix(db, &host, note_binding, &advertised);
	return advertised;
}

const struct ipaddr *lsping_advertised_address(const struct lsping_db *db,
					       const struct ipaddr *usual)
{
	enum advertised best = how_advertised(db, usual);
	const struct lsping_address *candidate = NULL;
	const struct ipaddr *chosen = usual;

	for (int i = 0; i < CANDIDATES_MAX && best != ADVERTISED_BY_IGP; i++) {
		enum advertised advertised;

		candidate = lsping_db_address_next(db, LSPING_LOOPBACK_IFINDEX, candidate);
		if (!candidate)
			break;
		if (candidate->address.ipa_type != usual->ipa_type ||
		    !lsping_address_is_answerable(&candidate->address))
			continue;
		advertised = how_advertised(db, &candidate->address);
		if (advertised > best) {
			best = advertised;
			chosen = &candidate->address;
		}
	}
	return chosen;
}

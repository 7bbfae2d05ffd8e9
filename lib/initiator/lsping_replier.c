// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which router a reply is from. Many routers send theirs from the interface that it leaves by, so
 * a source address that differs from a router's loopback does not show that it is another router.
 */
#include <zebra.h>

#include "lib/db/lsping_fib.h"
#include "lib/db/lsping_segment.h"
#include "lib/initiator/lsping_initiator_private.h"

/* RFC 8029 3.7 allows the router ID in that field, or the interface's address once more. */
static const struct ipaddr *router_id(const struct lsping_probe *probe)
{
	const struct lsping_request_arrival *arrival = probe->arrival;

	if (!arrival || arrival->address.ipa_type != probe->from.ipa_type ||
	    !lsping_address_is_answerable(&arrival->address) ||
	    lsping_address_equal(&arrival->address, &arrival->interface_address))
		return NULL;
	return &arrival->address;
}

const struct ipaddr *lsping_probe_router(const struct lsping_probe *probe)
{
	const struct ipaddr *id = router_id(probe);

	return id ? id : &probe->from;
}

bool lsping_probe_is_from(const struct lsping_probe *probe, const struct ipaddr *address)
{
	const struct lsping_request_arrival *arrival = probe->arrival;

	if (IS_IPADDR_NONE(address))
		return false;
	return lsping_address_equal(&probe->from, address) ||
	       (arrival && lsping_address_is_answerable(address) &&
		(lsping_address_equal(&arrival->address, address) ||
		 lsping_address_equal(&arrival->interface_address, address)));
}

bool lsping_probe_same_router(const struct lsping_probe *a, const struct lsping_probe *b)
{
	return lsping_probe_is_from(a, &b->from) ||
	       lsping_probe_is_from(a, lsping_probe_router(b));
}

/* An LSP or a segment leads to this one address, as none does to a link's. */
static bool is_loopback(const struct lsping_db *db, const struct ipaddr *address)
{
	const struct lsping_route_key key = { .table = LSPING_TABLE_MAIN,
					      .prefix = lsping_host_prefix(address) };
	struct lsping_fec segment;

	lsping_fec_init_prefix(&segment, LSPING_FEC_SR_PREFIX, &key.prefix);
	return lsping_db_sid_by_fec(db, &segment) ||
	       lsping_nexthops_count(lsping_db_route(db, &key).zebra);
}

bool lsping_probe_is_from_another(const struct lsping_initiator *initiator,
				  const struct lsping_probe *probe, const struct ipaddr *loopback)
{
	return !lsping_probe_is_from(probe, loopback) &&
	       (router_id(probe) || is_loopback(initiator->host->db, &probe->from));
}

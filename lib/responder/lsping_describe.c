// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Describes a downstream router, its link and its labels.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/base/lsping_address.h"
#include "lib/responder/lsping_describe.h"

unsigned int lsping_first_reported_label(const struct lsping_downstream *downstream)
{
	/* A pipe-model tunnel hides those that carry it too. The bottom label always shows. */
	for (unsigned int below = downstream->out_label_count - 1; below > 0; below--)
		if (downstream->out_labels[below - 1].pipe)
			return below;
	return 0;
}

static struct lsping_link_id pipe_end(const struct lsping_downstream *downstream,
				      const struct lsping_out_label *pipe, int family)
{
	struct prefix end;
	union lsping_ip ip = {};
	struct ipaddr address;

	if (!lsping_fec_destination(&pipe->fec, &end) || end.prefixlen != prefix_blen(&end) * 8)
		return lsping_link_id_unknown(family);

	memcpy(ip.bytes, end.u.val, prefix_blen(&end));
	address = lsping_ip_to_ipaddr(&ip, end.family);
	return lsping_link_id_unnumbered(&address, downstream->ifindex);
}

/*
 * RFC 8029 3.4 allows the router's ID in place of its interface's address. The ingress cannot
 * reach a link-local one, and so could not ask a silent router whether it answers at all.
 */
static const struct ipaddr *router_address(const struct lsping_db *db,
					   const struct lsping_downstream *downstream)
{
	const struct lsping_peer *peer = NULL;

	if (!downstream->link || lsping_address_is_answerable(&downstream->gateway))
		return &downstream->gateway;
	while ((peer = lsping_db_peer_next(db, downstream->link->name, peer)))
		if (lsping_address_equal(&peer->address, &downstream->gateway) &&
		    peer->transport.ipa_type == peer->address.ipa_type &&
		    lsping_address_is_answerable(&peer->transport))
			return &peer->transport;
	return &downstream->gateway;
}

void lsping_describe_downstream(const struct lsping_db *db, struct lsping_mapping *mapping,
				const struct lsping_downstream *downstream, int family)
{
	unsigned int first = lsping_first_reported_label(downstream);

	mapping->mtu = MIN(downstream->mtu, UINT16_MAX);
	if (first)
		mapping->link = pipe_end(downstream, &downstream->out_labels[first - 1], family);
	else if (IS_IPADDR_NONE(&downstream->gateway))
		mapping->link = lsping_link_id_unknown(family);
	else
		mapping->link = lsping_link_id_numbered(router_address(db, downstream),
							&downstream->gateway);

	mapping->labels.count = 0;
	for (unsigned int i = first; i < downstream->out_label_count; i++) {
		const struct lsping_out_label *out_label = &downstream->out_labels[i];
		struct lsping_label entry = { .label = out_label->label };

		if (out_label->has_fec && !downstream->unlabelled)
			entry.protocol = lsping_fec_protocol(&out_label->fec);
		lsping_label_stack_append(&mapping->labels, entry);
	}
}

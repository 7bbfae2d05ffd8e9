// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Describes a downstream router, its link and its labels.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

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

void lsping_describe_downstream(struct lsping_mapping *mapping,
				const struct lsping_downstream *downstream, int family)
{
	unsigned int first = lsping_first_reported_label(downstream);

	mapping->mtu = MIN(downstream->mtu, UINT16_MAX);
	if (first)
		mapping->link = pipe_end(downstream, &downstream->out_labels[first - 1], family);
	else if (IS_IPADDR_NONE(&downstream->gateway))
		mapping->link = lsping_link_id_unknown(family);
	else
		mapping->link =
			lsping_link_id_numbered(&downstream->gateway, &downstream->gateway);

	mapping->labels.count = 0;
	for (unsigned int i = first; i < downstream->out_label_count; i++) {
		const struct lsping_out_label *out_label = &downstream->out_labels[i];
		struct lsping_label entry = { .label = out_label->label };

		if (out_label->has_fec && !downstream->unlabelled)
			entry.protocol = lsping_fec_protocol(&out_label->fec);
		lsping_label_stack_append(&mapping->labels, entry);
	}
}

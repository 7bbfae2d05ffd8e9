// SPDX-License-Identifier: GPL-2.0-or-later
/* A set of interface indexes. */
#include <zebra.h>

#include "lib/base/lsping_memory.h"
#include "lib/kernel/lsping_rtnl_oif.h"

DEFINE_MTYPE_STATIC(LSPING, RTNL_OIF, "Outgoing interface");

struct oif {
	struct lsping_rtnl_oifs_item item;
	ifindex_t ifindex;
};

static int oif_cmp(const struct oif *a, const struct oif *b)
{
	return numcmp(a->ifindex, b->ifindex);
}

static uint32_t oif_hash(const struct oif *oif)
{
	/* libfrr's tables index by the top bits. */
	return (uint32_t)oif->ifindex * 0x9e3779b1U;
}

DECLARE_HASH(lsping_rtnl_oifs, struct oif, item, oif_cmp, oif_hash);

void lsping_rtnl_oif_reset(struct lsping_rtnl_oifs_head *oifs)
{
	struct oif *oif;

	while ((oif = lsping_rtnl_oifs_pop(oifs)))
		XFREE(MTYPE_RTNL_OIF, oif);
	lsping_rtnl_oifs_init(oifs);
}

bool lsping_rtnl_oif_exists(const struct lsping_rtnl_oifs_head *oifs, ifindex_t ifindex)
{
	const struct oif key = { .ifindex = ifindex };

	return lsping_rtnl_oifs_const_find(oifs, &key);
}

void lsping_rtnl_oif_add(struct lsping_rtnl_oifs_head *oifs, ifindex_t ifindex)
{
	struct oif *oif;

	if (lsping_rtnl_oif_exists(oifs, ifindex))
		return;
	oif = XCALLOC(MTYPE_RTNL_OIF, sizeof(*oif));
	oif->ifindex = ifindex;
	lsping_rtnl_oifs_add(oifs, oif);
}

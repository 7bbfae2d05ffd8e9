// SPDX-License-Identifier: GPL-2.0-or-later
/* The outgoing interfaces of labels and labelled routes. Only their flaps call for a reload. */
#ifndef LSPING_RTNL_OIF_H
#define LSPING_RTNL_OIF_H

#include "lib/if.h"
#include "lib/typesafe.h"

PREDECL_HASH(lsping_rtnl_oifs);

/* Empties the set, which must be zeroed before the first call. */
void lsping_rtnl_oif_reset(struct lsping_rtnl_oifs_head *oifs);
void lsping_rtnl_oif_add(struct lsping_rtnl_oifs_head *oifs, ifindex_t ifindex);
bool lsping_rtnl_oif_exists(const struct lsping_rtnl_oifs_head *oifs, ifindex_t ifindex);

#endif /* LSPING_RTNL_OIF_H */

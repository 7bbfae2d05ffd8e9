// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Asks the bonding driver for its members, by position.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include <sys/ioctl.h>
#include <linux/if_bonding.h>
#include <linux/sockios.h>

#include "lib/db/lsping_link.h"
#include "lspingd/kernel/lsping_bond_order.h"
#include "lspingd/lsping_main.h"

static void read_bond(int fd, const char *name)
{
	struct ifslave query = {};
	struct ifreq request = { .ifr_data = (char *)&query };

	strlcpy(request.ifr_name, name, sizeof(request.ifr_name));
	for (; ioctl(fd, SIOCBONDSLAVEINFOQUERY, &request) == 0; query.slave_id++) {
		const struct lsping_link *old =
			lsping_db_link_by_name(lsping_db, query.slave_name);
		struct lsping_link member;

		if (!old || old->member_order == (uint32_t)query.slave_id)
			continue;
		member = *old;
		member.member_order = query.slave_id;
		lsping_db_link_set(lsping_db, &member);
	}
}

void lsping_bond_order_read(int fd)
{
	const struct lsping_link *link = NULL;

	while ((link = lsping_db_link_next(lsping_db, link))) {
		ifindex_t ifindex = link->ifindex;

		if (link->kind != LSPING_LINK_BOND)
			continue;
		read_bond(fd, link->name);
		/* The database may have been written. */
		link = lsping_db_link(lsping_db, ifindex);
	}
}

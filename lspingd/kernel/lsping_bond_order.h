// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The order in which a bond's members joined. Its hash counts them in that order, and rtnetlink
 * does not give it.
 */
#ifndef LSPING_BOND_ORDER_H
#define LSPING_BOND_ORDER_H

/* Sets member_order in the members of every bond. Any socket will do. */
void lsping_bond_order_read(int fd);

#endif /* LSPING_BOND_ORDER_H */

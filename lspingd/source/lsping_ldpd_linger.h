// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hangs up on ldpd politely, however lspingd ends.
 *
 * ldpd exits if a write to a control connection fails, as one does when the
 * client has just closed it. So a small process holds the connection too. Once
 * lspingd has let go, or has been killed, it asks ldpd to close first.
 */
#ifndef LSPING_LDPD_LINGER_H
#define LSPING_LDPD_LINGER_H

/* Returns a descriptor to close along with the connection, or -1 with errno set. */
int lsping_ldpd_linger_start(int connection);

#endif /* LSPING_LDPD_LINGER_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeps a connection to ldpd's control socket open until ldpd closes it, however lspingd ends.
 *
 * ldpd exits if a write to a control connection fails, as one does when the client has just closed
 * it. So a small process, "lsping-closer" in ps, holds the connection too. Once lspingd has closed
 * its copy, or has been killed, that process shuts down the sending side and reads until ldpd
 * closes.
 */
#ifndef LSPING_LDPD_LINGER_H
#define LSPING_LDPD_LINGER_H

/* Returns a descriptor to close along with the connection, or -1 with errno set. */
int lsping_ldpd_linger_start(int connection);

#endif /* LSPING_LDPD_LINGER_H */

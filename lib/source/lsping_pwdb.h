// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * FEC 128 pseudowires as ldpd has signalled them. zebra hears of one only once
 * both ends agree, so this is the only place that knows why they do not.
 */
#ifndef LSPING_PWDB_H
#define LSPING_PWDB_H

#include "lib/codec/lsping_fec.h"

#define LSPING_PW_NO_LABEL UINT32_MAX

struct lsping_pwdb;

struct lsping_pwdb_entry {
	struct in_addr peer_id, own_id; /* LSR IDs */
	/* The ends of the LDP session, IPv4 or IPv6; the LSR IDs while there is none. */
	struct ipaddr peer_address, own_address;
	uint32_t id;
	uint16_t type;
	/* No local label: the peer offers it, and it is not configured here. */
	uint32_t local_label, remote_label;
	uint16_t local_mtu, remote_mtu;
	bool session_up;
	/* Both ends have agreed on the control word. */
	bool control_word;
};

struct lsping_pwdb *lsping_pwdb_new(void);
void lsping_pwdb_free(struct lsping_pwdb **pwdb);

/* Entries are valid until control returns to the event loop. */

/* The pseudowire configured here. peer is its LSR ID or its address. */
const struct lsping_pwdb_entry *lsping_pwdb_find(const struct lsping_pwdb *pwdb,
						 const struct ipaddr *peer, uint32_t id);

/*
 * The pseudowire that a received FEC 128 names, whether it gives LSR IDs or
 * session addresses. source is the request's source address, which stands for
 * the sender in the deprecated form (RFC 8029 A.1.1).
 */
const struct lsping_pwdb_entry *lsping_pwdb_match(const struct lsping_pwdb *pwdb,
						  const struct lsping_fec *fec,
						  const struct ipaddr *source);

/*
 * The FEC of each direction (RFC 8029 3.2.9). The label database has the local
 * label under the incoming one. The outgoing one is what a request carries.
 */
void lsping_pwdb_incoming(const struct lsping_pwdb_entry *pw, struct lsping_fec *fec);
void lsping_pwdb_outgoing(const struct lsping_pwdb_entry *pw, struct lsping_fec *fec);

/* False if the two ends agree. Otherwise a sentence on how they do not is in buf. */
bool lsping_pwdb_fault(const struct lsping_pwdb *pwdb, const struct lsping_pwdb_entry *pw,
		       char *buf, size_t size);

/* For the source. Readers see the old entries until the commit. */
void lsping_pwdb_begin(struct lsping_pwdb *pwdb);
void lsping_pwdb_add(struct lsping_pwdb *pwdb, const struct lsping_pwdb_entry *pw);
void lsping_pwdb_commit(struct lsping_pwdb *pwdb);

#endif /* LSPING_PWDB_H */

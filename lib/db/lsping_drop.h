// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Whether the kernel drops the IP packets that enter or leave an LSP here.
 *
 * The responder reads requests from a packet socket, ahead of the kernel's IP input, so it has to
 * repeat the checks that a user's packet meets there. doc/kernel.md lists them.
 */
#ifndef LSPING_DROP_H
#define LSPING_DROP_H

#include "lib/db/lsping_settings.h"

enum lsping_drop {
	LSPING_DROP_NONE,
	LSPING_DROP_RP_FILTER,
	LSPING_DROP_IPV4_FORWARDING_OFF,
	LSPING_DROP_IPV6_FORWARDING_OFF,
	LSPING_DROP_IPV6_DISABLED,
};

/* The traffic of an LSP, after its last pop. */
struct lsping_payload {
	/* Where it enters IP: `lo` after a pop here, or the link that it came on unlabelled. */
	const struct lsping_link *link;
	const struct lsping_fec *fec; /* or NULL */
	int family;		      /* counts only if the FEC names no destination */
	const struct ipaddr *source;  /* or NULL, to find only what drops every source */
};

/* A pop into a VRF takes the VRF's output path, which has none of these checks. */
enum lsping_drop lsping_drop_after_pop(const struct lsping_db *db,
				       const struct lsping_payload *payload);

/* The rp_filter that is in force on a link: the higher of its own and that of "all". */
uint8_t lsping_drop_rp_filter(const struct lsping_db *db, const struct lsping_link *link);

/* Whether packets of that family which come in on the link are not forwarded. */
bool lsping_drop_forwarding_off(const struct lsping_db *db, const struct lsping_link *link,
				int family);

/* The TTL of the labels pushed on IP packets, if that is fixed and too low for some LSPs; or 0. */
uint8_t lsping_drop_low_default_ttl(const struct lsping_db *db);

#endif /* LSPING_DROP_H */

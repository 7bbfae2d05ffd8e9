// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the IS-IS and OSPF readers share: turning a domain's SIDs into this router's bindings.
 */
#ifndef LSPING_IGP_H
#define LSPING_IGP_H

#include "lib/db/lsping_segment.h"
#include "lib/source/lsping_source_ops.h"

#define LSPING_IGP_NO_OWN_BLOCK "SR is on, and this router's global block is not in its database"

/* What a prefix SID's owner asks of the penultimate hop: its P and E flags. */
enum lsping_last_hop {
	LSPING_LAST_HOP_POPS,
	LSPING_LAST_HOP_KEEPS,
	LSPING_LAST_HOP_EXPLICIT_NULL,
};

struct lsping_igp_prefix {
	struct lsping_igp_prefix *next;
	struct lsping_sid sid;
	enum lsping_last_hop last_hop;
};

/* An adjacency SID, with the addresses of its link if the IGP carries them. */
struct lsping_igp_adjacency {
	uint64_t node, neighbour;
	struct ipaddr local, remote;
	bool is_index;
	uint32_t value;
};

/* One load's view of a domain. Zero it, and fill in source and self. */
struct lsping_igp_domain {
	enum lsping_source source;
	struct lsping_sr_node self;
	struct lsping_igp_prefix *own_prefixes, *other_prefixes;
};

/* Stores an SR node. The router's own must be given too. */
void lsping_igp_node(struct lsping_reader *reader, struct lsping_igp_domain *domain,
		     const struct lsping_sr_node *node);

/* Notes a prefix SID, and returns it for the caller to give its value. */
struct lsping_igp_prefix *lsping_igp_prefix(struct lsping_reader *reader,
					    struct lsping_igp_domain *domain, uint64_t node,
					    const struct prefix *prefix);

/* These two need this router's SRGB, so call them after the last node. */
void lsping_igp_store_prefixes(struct lsping_reader *reader,
			       const struct lsping_igp_domain *domain);
void lsping_igp_store_adjacency(struct lsping_reader *reader,
				const struct lsping_igp_domain *domain,
				const struct lsping_igp_adjacency *adjacency);

#endif /* LSPING_IGP_H */

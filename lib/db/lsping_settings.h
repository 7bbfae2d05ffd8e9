// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What decides the fate of packets in the kernel, besides its tables and each link's own settings.
 */
#ifndef LSPING_SETTINGS_H
#define LSPING_SETTINGS_H

#include "lib/db/lsping_link.h"

struct lsping_route_answer;
struct lsping_route_query;

/* The values of rp_filter. Linux takes any higher one as loose. */
#define LSPING_RP_FILTER_STRICT 1
#define LSPING_RP_FILTER_LOOSE	2

/* Those under net.ipv4.conf.all and net.ipv6.conf.all. All zeros drop nothing. */
struct lsping_ip_settings {
	uint8_t rp_filter;
	bool ipv4_forwarding_off;
	bool ipv6_forwarding_off;
};

void lsping_db_ip_settings_set(struct lsping_db *db, const struct lsping_ip_settings *settings);
const struct lsping_ip_settings *lsping_db_ip_settings(const struct lsping_db *db);

/*
 * What the kernel does not announce, or depends on routes that the database does not keep. Each
 * answers false unless it is sure, and none writes the database.
 */
struct lsping_kernel_queries {
	/* Whether the reverse path check drops an IPv4 packet from `source` on that link. */
	bool (*rejects_source)(const struct lsping_link *link, const struct ipaddr *source);
	/* A source for which that was true of late, and still is. */
	bool (*rejected_source)(const struct lsping_link *link, struct ipaddr *source);
	/* net.ipv6.conf.NAME.disable_ipv6 */
	bool (*ipv6_disabled)(const struct lsping_link *link);
	/* net.ipv6.conf.NAME.force_forwarding, which overrides net.ipv6.conf.all.forwarding */
	bool (*ipv6_forwarding_forced)(const struct lsping_link *link);
	/* The route that a packet matches: see lsping_route_check.h. */
	bool (*route)(const struct lsping_route_query *query, struct lsping_route_answer *answer);
};

/* The table is not copied. The reader returns NULL if there is no kernel to ask. */
void lsping_db_set_kernel_queries(struct lsping_db *db,
				  const struct lsping_kernel_queries *queries);
const struct lsping_kernel_queries *lsping_db_kernel_queries(const struct lsping_db *db);

#define LSPING_DATA_PLANE_SIZE 32

/*
 * The zebra module that hands forwarding to another data plane, or NULL if the kernel forwards.
 * With such a module, none of the kernel's settings may shape a verdict or a finding.
 */
void lsping_db_set_data_plane(struct lsping_db *db, const char *module);
const char *lsping_db_data_plane(const struct lsping_db *db);

#endif /* LSPING_SETTINGS_H */

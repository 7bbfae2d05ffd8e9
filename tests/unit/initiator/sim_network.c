// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Builds the simulated network.
 */
#include <zebra.h>

#include <linux/if_bonding.h>

#include "lib/audit/lsping_audit.h"
#include "lib/codec/lsping_explain.h"
#include "tests/unit/initiator/sim.h"

struct sim sim;

static uint64_t responder_counters[LSPING_RESPOND_COUNTERS];

static bool always(const struct ipaddr *address)
{
	return true;
}

static const uint8_t *any_mac(ifindex_t ifindex, const struct ipaddr *address)
{
	static const uint8_t mac[ETH_ALEN] = { 2, 0, 0, 0, 0, 1 };

	return mac;
}

int sim_set_up(void **state)
{
	memset(&sim, 0, sizeof(sim));
	return 0;
}

int sim_tear_down(void **state)
{
	if (sim.initiator)
		lsping_initiator_free(sim.initiator);
	for (int i = 0; i < SIM_ROUTERS; i++)
		if (sim.router[i].db)
			lsping_db_free(sim.router[i].db);
	return 0;
}

struct lsping_db *sim_db(int number)
{
	struct sim_router *router = &sim.router[number];
	char id[32];

	if (router->db)
		return router->db;
	snprintf(id, sizeof(id), "192.0.2.%d", number);
	router->db = build_db(id);
	router->env = (struct lsping_respond_env){
		.db = router->db,
		.counters = responder_counters,
		.reply_size = 1400,
		.explain_type = LSPING_EXPLAIN_TYPE_DEFAULT,
		.audit = lsping_audit_packet,
		.has_route = always,
		.may_proxy_for = always,
		.neighbour_mac = any_mac,
	};
	return router->db;
}

struct sim_link *sim_link(int a, int b)
{
	int number = sim.link_count++;
	struct sim_link *link = &sim.link[number];
	char name[IFNAMSIZ], address[32], id[32];

	assert_true(number < SIM_LINKS);
	*link = (struct sim_link){ .ends = { a, b } };
	snprintf(name, sizeof(name), "e%d", number);
	for (int end = 0; end < 2; end++) {
		struct lsping_db *db = sim_db(link->ends[end]);

		snprintf(address, sizeof(address), "10.0.%d.%d/24", number, link->ends[end]);
		link->ifindex[end] = build_link(db, name, address);
		snprintf(address, sizeof(address), "10.0.%d.%d", number, link->ends[!end]);
		snprintf(id, sizeof(id), "192.0.2.%d", link->ends[!end]);
		build_ldp_peer(db, name, address, id);
	}
	return link;
}

/* The members' indexes follow the bond's. */
struct sim_link *sim_bond(int a, int b)
{
	struct sim_link *link = sim_link(a, b);

	link->bond = true;
	for (int end = 0; end < 2; end++) {
		struct lsping_db *db = sim_db(link->ends[end]);
		struct lsping_link bond = *lsping_db_link(db, link->ifindex[end]);

		for (int i = 0; i < SIM_MEMBERS; i++) {
			struct lsping_link member = bond;

			member.ifindex = bond.ifindex + 1 + i;
			member.master = bond.ifindex;
			member.member_active = true;
			member.member_order = i;
			snprintf(member.name, sizeof(member.name), "%.8sm%d", bond.name, i);
			lsping_db_link_set(db, &member);
		}
		bond.kind = LSPING_LINK_BOND;
		bond.bond_mode = BOND_MODE_XOR;
		lsping_db_link_set(db, &bond);
	}
	return link;
}

void sim_set_mtu(const struct sim_link *link, uint32_t mtu)
{
	for (int end = 0; end < 2; end++) {
		struct lsping_db *db = sim_db(link->ends[end]);
		struct lsping_link changed = *lsping_db_link(db, link->ifindex[end]);

		changed.mtu = mtu;
		lsping_db_link_set(db, &changed);
	}
}

static bool joins(const struct sim_link *link, int a, int b)
{
	return (link->ends[0] == a && link->ends[1] == b) ||
	       (link->ends[0] == b && link->ends[1] == a);
}

static void add_hops(struct fbuf *out, int router, int neighbour, const char *labels)
{
	bool linked = false;

	for (int i = 0; i < sim.link_count; i++)
		linked |= joins(&sim.link[i], router, neighbour);
	if (!linked)
		sim_link(router, neighbour);
	for (int i = 0; i < sim.link_count; i++) {
		if (!joins(&sim.link[i], router, neighbour))
			continue;
		bprintfrr(out, "10.0.%d.%d dev e%d", i, neighbour, i);
		if (*labels != '-')
			bprintfrr(out, " labels %.*s", (int)strcspn(labels, ","), labels);
		bputch(out, ',');
	}
}

const char *sim_hops(int router, const char *next)
{
	static char text[2048];
	struct fbuf out = { .buf = text, .pos = text, .len = sizeof(text) - 1 };

	if (!strcmp(next, "lo"))
		return "- dev lo labels 3";
	for (; next; next = strchr(next, ',')) {
		char *labels;
		long neighbour = strtol(next + (*next == ','), &labels, 10);

		add_hops(&out, router, (int)neighbour, labels + 1);
		next = labels;
	}
	*out.pos = '\0';
	return text;
}

void sim_ldp(int router, int egress, mpls_label_t label, const char *next)
{
	struct lsping_db *db = sim_db(router);
	char fec[48], peer[32];
	const char *prefix = fec + strlen("ldp ");

	snprintf(fec, sizeof(fec), "ldp 192.0.2.%d/32", egress);
	if (router == egress) {
		build_local(db, fec, LSPING_ROLE_EGRESS, label);
		return;
	}
	build_route(db, prefix, LSPING_OWNER_LDP, sim_hops(router, next));
	if (label) {
		build_local(db, fec, LSPING_ROLE_TRANSIT, label);
		build_label(db, label, LSPING_OWNER_LDP, sim_hops(router, next));
	}
	for (; next; next = strchr(next, ',')) {
		char *labels;
		long neighbour = strtol(next + (*next == ','), &labels, 10);
		mpls_label_t remote = strtoul(labels + 1, NULL, 10);

		snprintf(peer, sizeof(peer), "192.0.2.%ld", neighbour);
		if (remote)
			if (remote != MPLS_LABEL_IMPLICIT_NULL || neighbour == egress)
				build_remote(db, fec, peer, remote);
		next = labels;
	}
}

void sim_ldp_line(int egress)
{
	char next[32];

	for (int router = 1; router < egress; router++) {
		snprintf(next, sizeof(next), "%d:%d", router + 1,
			 router + 1 == egress ? 3 : 101 + router);
		sim_ldp(router, egress, router == 1 ? 0 : 100 + router, next);
	}
	sim_ldp(egress, egress, MPLS_LABEL_IMPLICIT_NULL, NULL);
}

void sim_transit(int router, const char *fec, mpls_label_t label, const char *out,
		 const char *next)
{
	struct lsping_db *db = sim_db(router);

	build_declared(db, &(struct build_lsp){ .fec = fec, .label = label, .out = out });
	build_label(db, label, LSPING_OWNER_STATIC, sim_hops(router, next));
}

void sim_egress(int router, const char *fec, mpls_label_t label)
{
	struct lsping_db *db = sim_db(router);

	build_declared(
		db, &(struct build_lsp){ .fec = fec, .role = LSPING_ROLE_EGRESS, .label = label });
	if (label != MPLS_LABEL_IMPLICIT_NULL)
		build_label(db, label, LSPING_OWNER_STATIC, sim_hops(router, "lo"));
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The label database's tables: storing, matching, purging stale entries, and their size.
 */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>

#include "lib/memory.h"

#include "tests/unit/db/lsping_db_builder.h"

#define LDP4 "ldp 192.0.2.4/32"

static struct lsping_db *db;
static struct lsping_binding binding;

static int set_up(void **state)
{
	db = build_db("192.0.2.2");
	build_link(db, "eth-r3", "10.0.23.2/24");
	return 0;
}

static int tear_down(void **state)
{
	lsping_db_free(db);
	return 0;
}

static enum lsping_match match(const char *text, mpls_label_t label)
{
	const struct lsping_fec fec = build_fec(text);

	return lsping_db_match(db, &fec, label, &binding);
}

static void test_matching(void **state)
{
	build_local(db, LDP4, LSPING_ROLE_TRANSIT, 17);
	build_remote(db, "ldp 192.0.2.5/32", "192.0.2.3", 18);
	build_local(db, "ldp 2001:db8::2/128", LSPING_ROLE_EGRESS, 2);
	assert_int_equal(match(LDP4, 17), LSPING_MATCH_LABEL);
	assert_int_equal(match(LDP4, 18), LSPING_MATCH_OTHER_LABEL);
	assert_int_equal(binding.label, 17);
	assert_int_equal(match("ldp 192.0.2.4/31", 17), LSPING_MATCH_NONE);
	assert_int_equal(match("bgp 192.0.2.4/32", 17), LSPING_MATCH_NONE);
	assert_int_equal(match("ldp 192.0.2.5/32", 18), LSPING_MATCH_NONE);
	assert_int_equal(match("ldp 2001:db8::2/128", 0), LSPING_MATCH_LABEL);
}

static void test_fecs_that_leave_fields_open(void **state)
{
	build_local(db, "sr 192.0.2.4/32 igp isis", LSPING_ROLE_TRANSIT, 16004);
	build_local(db, "vpn 192.0.2.4/32 rd 65000:1", LSPING_ROLE_EGRESS, 80);
	assert_int_equal(match("generic 192.0.2.4/32", 16004), LSPING_MATCH_LABEL);
	assert_int_equal(match("generic 192.0.2.4/32", 80), LSPING_MATCH_OTHER_LABEL);
	assert_int_equal(match("sr 192.0.2.4/32", 16004), LSPING_MATCH_LABEL);
	assert_int_equal(match("sr 192.0.2.4/32 igp ospf", 16004), LSPING_MATCH_NONE);
	assert_int_equal(match("vpn 192.0.2.4/32 rd 65000:2", 80), LSPING_MATCH_NONE);

	build_local(db, "pseudowire 192.0.2.2 pw-id 7 sender 192.0.2.4 pw-type 5",
		    LSPING_ROLE_EGRESS, 60);
	assert_int_equal(match("pseudowire-old 192.0.2.2 pw-id 7 pw-type 5", 60),
			 LSPING_MATCH_LABEL);
	assert_int_equal(match("pseudowire-old 192.0.2.2 pw-id 7 pw-type 4", 60),
			 LSPING_MATCH_NONE);

	build_local(db, "rsvp 192.0.2.4 tunnel-id 1 sender 192.0.2.1 lsp-id 5",
		    LSPING_ROLE_TRANSIT, 70);
	assert_int_equal(match("rsvp-tunnel 192.0.2.4 tunnel-id 1 sender 192.0.2.1", 70),
			 LSPING_MATCH_LABEL);
	assert_int_equal(match("rsvp-tunnel 192.0.2.4 tunnel-id 1 sender 192.0.2.1 flags 2", 70),
			 LSPING_MATCH_NONE);
	assert_int_equal(match("rsvp 192.0.2.4 tunnel-id 1 sender 192.0.2.1 lsp-id 6", 70),
			 LSPING_MATCH_NONE);
}

static void test_an_adjacency_ends_at_its_neighbour(void **state)
{
	const char *text =
		"sr-adjacency 10.0.23.2 local 10.0.23.3 type ipv4 igp ospf advertising 192.0.2.3 receiving 192.0.2.2";
	struct lsping_sid sid = { LSPING_SOURCE_OSPF, 3, 2, false, 15000, build_fec(text) };

	lsping_db_sr_node_set(db, &(struct lsping_sr_node){ LSPING_SOURCE_OSPF, 2, true });
	lsping_db_sid_set(db, &sid);
	assert_int_equal(match(text, MPLS_LABEL_IMPLICIT_NULL), LSPING_MATCH_LABEL);
	assert_int_equal(binding.role, LSPING_ROLE_EGRESS);
	sid.end_node = 5;
	lsping_db_sid_set(db, &sid);
	assert_int_equal(match(text, MPLS_LABEL_IMPLICIT_NULL), LSPING_MATCH_NONE);
}

static void test_a_purge_takes_only_what_was_not_set_again(void **state)
{
	uint64_t version;

	build_local(db, LDP4, LSPING_ROLE_TRANSIT, 17);
	build_local(db, "ldp 192.0.2.5/32", LSPING_ROLE_TRANSIT, 18);
	build_local(db, "bgp 192.0.2.5/32", LSPING_ROLE_TRANSIT, 80);
	build_ldp_peer(db, "eth-r3", "10.0.23.3", "192.0.2.3");
	version = lsping_db_version(db, LSPING_SOURCE_LDP);

	lsping_db_mark_part_stale(db, LSPING_SOURCE_LDP, LSPING_PART_MAIN);
	build_local(db, LDP4, LSPING_ROLE_TRANSIT, 17);
	assert_int_equal(lsping_db_version(db, LSPING_SOURCE_LDP), version);
	assert_int_equal(match("ldp 192.0.2.5/32", 18), LSPING_MATCH_LABEL);
	lsping_db_purge_part(db, LSPING_SOURCE_LDP, LSPING_PART_MAIN);

	assert_int_equal(match(LDP4, 17), LSPING_MATCH_LABEL);
	assert_int_equal(match("ldp 192.0.2.5/32", 18), LSPING_MATCH_NONE);
	assert_false(lsping_db_label_binding(db, 18, &binding));
	assert_int_equal(match("bgp 192.0.2.5/32", 80), LSPING_MATCH_LABEL);
	assert_non_null(lsping_db_peer_next(db, "eth-r3", NULL));
}

static void test_zebra_and_the_kernel_stay_apart(void **state)
{
	const struct lsping_route_key key = { LSPING_TABLE_MAIN, build_prefix("192.0.2.4/32") };

	build_label(db, 17, LSPING_OWNER_LDP, "10.0.23.3 dev eth-r3 labels 19");
	build_label(db, MPLS_LABEL_MAX, LSPING_OWNER_LDP, "fe80::3 dev eth-r3 labels 20/21");
	build_route(db, "192.0.2.4/32", LSPING_OWNER_LDP, "10.0.23.3 dev eth-r3 labels 19");
	assert_int_equal(lsping_db_label_next(db, 0), 17);
	assert_int_equal(lsping_db_label_next(db, 18), MPLS_LABEL_MAX);

	lsping_db_flush(db, LSPING_SOURCE_ZEBRA);
	assert_null(lsping_db_label(db, 17).zebra);
	assert_null(lsping_db_route(db, &key).zebra);
	assert_int_equal(lsping_nexthops_count(lsping_db_label(db, 17).kernel), 1);
	assert_int_equal(lsping_nexthops_count(lsping_db_route(db, &key).kernel), 1);

	lsping_db_flush(db, LSPING_SOURCE_KERNEL);
	assert_int_equal(lsping_db_label_next(db, 0), MPLS_INVALID_LABEL);
	assert_null(lsping_db_link_next(db, NULL));
}

static void test_loading_holds_up_only_what_depends_on_it(void **state)
{
	const struct lsping_fec ldp = build_fec(LDP4), other = build_fec("ldp 192.0.2.5/32");

	build_local(db, LDP4, LSPING_ROLE_TRANSIT, 17);
	lsping_db_set_state(db, LSPING_SOURCE_BGP, LSPING_SOURCE_LOADING);
	lsping_db_set_state(db, LSPING_SOURCE_API, LSPING_SOURCE_LOADING);
	assert_int_equal(lsping_db_loading(db, &ldp), LSPING_SOURCE_NONE);
	assert_int_equal(lsping_db_loading(db, &other), LSPING_SOURCE_API);
	assert_int_equal(lsping_db_loading(db, NULL), LSPING_SOURCE_BGP);
	lsping_db_set_state(db, LSPING_SOURCE_KERNEL, LSPING_SOURCE_LOADING);
	assert_int_equal(lsping_db_loading(db, &ldp), LSPING_SOURCE_KERNEL);
}

static void test_protocol_on_link(void **state)
{
	const ifindex_t bare = build_link(db, "eth-r5", NULL);

	build_ldp_peer(db, "eth-r3", NULL, NULL);
	assert_true(lsping_db_protocol_on_link(db, LSPING_SOURCE_LDP, bare - 1));
	assert_false(lsping_db_protocol_on_link(db, LSPING_SOURCE_LDP, bare));
	assert_true(lsping_db_protocol_on_link(db, LSPING_SOURCE_API, bare));
	build_ldp_peer(db, "", "192.0.2.9", "192.0.2.9");
	assert_true(lsping_db_protocol_on_link(db, LSPING_SOURCE_LDP, bare));
}

static void test_addresses_and_bonds(void **state)
{
	const struct ipaddr in_vrf = build_address("10.9.9.1");
	const ifindex_t red = build_vrf(db, "red", 10),
			bond = build_link(db, "bond0", "10.9.9.1/24");
	struct lsping_link link = *lsping_db_link(db, bond);
	const struct lsping_link *members[2];

	assert_true(lsping_db_has_address(db, 0, &in_vrf));
	link.master = red;
	lsping_db_link_set(db, &link);
	assert_false(lsping_db_has_address(db, 0, &in_vrf));
	assert_true(lsping_db_has_address(db, bond, &in_vrf));

	for (int i = 0; i < 3; i++)
		lsping_db_link_set(db, &(struct lsping_link){ 20 + i,
							      { 'm', '0' + i },
							      .master = bond,
							      .member_order = 9 - i });
	assert_int_equal(lsping_db_bond_members(db, bond, members, 2), 2);
	assert_string_equal(members[0]->name, "m2");
	assert_string_equal(members[1]->name, "m1");
	assert_int_equal(lsping_db_link_vrf(db, 20)->ifindex, red);

	build_link_address(db, "eth-r3", "fe80::2/64");
	assert_null(lsping_db_router_address(db, AF_INET6));
	lsping_db_link_delete(db, bond);
	assert_false(lsping_db_has_address(db, bond, &in_vrf));
}

/* What glibc's malloc takes for a block. */
static int add_chunks(void *arg, struct memgroup *group, struct memtype *type)
{
	const size_t header = sizeof(size_t), grain = 2 * sizeof(size_t);

	if (type && type->n_alloc)
		*(size_t *)arg +=
			type->n_alloc *
			((type->total / type->n_alloc + header + grain - 1) / grain * grain);
	return 0;
}

static size_t heap_bytes(void)
{
	size_t bytes = 0;

	qmem_walk(add_chunks, &bytes);
	return bytes;
}

static void test_a_transit_fec_takes_under_500_bytes(void **state)
{
	const size_t count = 20000, before = heap_bytes();
	char fec[64], hops[128];

	for (unsigned int i = 0; i < count; i++) {
		snprintf(fec, sizeof(fec), "ldp 10.200.%u.%u/32", i / 256, i % 256);
		snprintf(hops, sizeof(hops), "10.0.23.3 dev eth-r3 labels %u", 500000 + i);
		build_local(db, fec, LSPING_ROLE_TRANSIT, 16 + i);
		build_remote(db, fec, "192.0.2.3", 500000 + i);
		build_label(db, 16 + i, LSPING_OWNER_LDP, hops);
		build_route(db, fec + strlen("ldp "), LSPING_OWNER_LDP, hops);
	}
	print_message("%zu bytes a FEC\n", (heap_bytes() - before) / count);
	assert_in_range((heap_bytes() - before) / count, 100, 500);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(test_matching),
		TEST(test_fecs_that_leave_fields_open),
		TEST(test_an_adjacency_ends_at_its_neighbour),
		TEST(test_a_purge_takes_only_what_was_not_set_again),
		TEST(test_zebra_and_the_kernel_stay_apart),
		TEST(test_loading_holds_up_only_what_depends_on_it),
		TEST(test_protocol_on_link),
		TEST(test_addresses_and_bonds),
		TEST(test_a_transit_fec_takes_under_500_bytes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Equal-cost next hops and bonds in a reply.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "tests/unit/responder/lsping_rig.h"
#include <linux/if_bonding.h>

#include "lib/multipath/lsping_ecmp.h"

#define FEC  "ldp 192.0.2.4/32"
#define BASE 0x7f000100

static struct lsping_mpset offer;

/* Label 20 gets next hops 10.0.23.3 and up. One of them may be dead, and one give no label. */
static void build_nexthops(unsigned int count, int dead, int unlabelled)
{
	static struct lsping_nexthop hops[LSPING_HOPS_MAX];
	struct lsping_fib_update update = { LSPING_OWNER_LDP, count, hops };
	char address[32], id[32];

	build_local(rig.db, FEC, LSPING_ROLE_TRANSIT, 20);
	for (int i = 0; i < (int)count; i++) {
		snprintf(address, sizeof(address), "10.0.23.%d", i + 3);
		snprintf(id, sizeof(id), "198.18.0.%d", i + 3);
		build_ldp_peer(rig.db, "east", address, id);
		if (i != unlabelled)
			build_remote(rig.db, FEC, id, 100 + i);
		hops[i] = (struct lsping_nexthop){
			.ifindex = rig_link("east").ifindex,
			.gateway = build_address(address),
			.dead = i == dead,
			.label_count = i != unlabelled,
			.labels = { 100 + i },
		};
	}
	lsping_db_label_set(rig.db, LSPING_SOURCE_ZEBRA, 20, &update);
	lsping_db_label_set(rig.db, LSPING_SOURCE_KERNEL, 20, &update);
}

static struct lsping_mapping *request_offering(enum lsping_multipath_type type, unsigned int count)
{
	struct lsping_mapping *mapping;

	lsping_mpset_init(&offer, type, AF_INET);
	assert_int_equal(lsping_mpset_add_run(&offer, BASE, count), count);
	rig_request(FEC);
	mapping = rig_mapping("10.0.12.2", "20");
	mapping->multipath = lsping_mpset_view(&offer);
	return mapping;
}

/* Every address must be listed where the kernel sends it. Returns how many were listed. */
static unsigned int count_true_shares(unsigned int nexthops, const bool *dead)
{
	struct lsping_ecmp_group group = { nexthops, dead };
	struct lsping_frame frame = rig.arrival.frame;
	unsigned int total = 0;
	struct lsping_mp_iter iter;
	uint32_t value;

	for (unsigned int i = 0; i < rig.reply.mapping_count; i++) {
		const struct lsping_mapping *mapping = &rig.reply.mapping[i];

		lsping_mp_iter_init(&iter, &mapping->multipath);
		for (; lsping_mp_next(&iter, &value); total++) {
			frame.destination = lsping_destination_address(AF_INET, value);
			assert_int_equal(
				100 + lsping_ecmp_select(&group, lsping_ecmp_hash(&frame, 0)),
				mapping->labels.entry[0].label);
		}
	}
	return total;
}

static void test_the_set_is_divided_among_live_next_hops(void **state)
{
	static const uint8_t types[] = { LSPING_MP_ADDRESSES, LSPING_MP_RANGES,
					 LSPING_MP_ADDRESS_MASK };
	static const bool dead[] = { false, true, false, false };

	build_nexthops(4, 1, -1);
	for (size_t i = 0; i < array_size(types); i++) {
		request_offering(types[i], 64);
		assert_string_equal(rig_send("20:1"), "8/1");
		assert_int_equal(rig.reply.mapping_count, 3);
		assert_int_equal(rig.reply.mapping[0].multipath.type, types[i]);
		assert_int_equal(count_true_shares(4, dead), 64);
	}
}

static void test_no_set_in_the_request_gives_none_in_the_reply(void **state)
{
	build_nexthops(2, -1, -1);
	assert_string_equal(rig_trace(FEC, "20", "20:1"), "8/1");
	assert_int_equal(rig.reply.mapping_count, 2);
	assert_false(rig.reply.mapping[0].multipath.present);

	request_offering(LSPING_MP_ADDRESSES, 1);
	assert_string_equal(rig_send("20:1"), "8/1");
	assert_int_equal(rig.reply.mapping[0].multipath.type + rig.reply.mapping[1].multipath.type,
			 LSPING_MP_ADDRESSES);
}

static void test_a_bad_set_is_malformed(void **state)
{
	struct lsping_mapping *mapping = request_offering(LSPING_MP_RANGES, 4);

	build_nexthops(2, -1, -1);
	mapping->multipath.length = 4;
	assert_string_equal(rig_send("20:1"), "1/0");

	lsping_mpset_init(&offer, LSPING_MP_LABEL_MASK, AF_INET);
	lsping_mpset_add(&offer, 1000);
	lsping_mpset_wrap(&offer);
	mapping->multipath = lsping_mpset_view(&offer);
	assert_string_equal(rig_send("20:1"), "1/0");
}

static void test_a_large_set_is_answered_in_part(void **state)
{
	build_nexthops(16, -1, -1);
	request_offering(LSPING_MP_RANGES, 100000);
	assert_string_equal(rig_send("20:1"), "8/1");
	assert_int_equal(rig.reply.mapping_count, 16);
	assert_in_range(count_true_shares(16, NULL), 16, LSPING_MP_MAX_VALUES);
}

static void test_too_many_next_hops_leave_the_reachable_ones(void **state)
{
	build_nexthops(200, -1, -1);
	for (uint32_t i = 0; i < 50; i++) {
		struct lsping_mapping *mapping = request_offering(LSPING_MP_ADDRESS_MASK, 1);

		lsping_mpset_init(&offer, LSPING_MP_ADDRESS_MASK, AF_INET);
		lsping_mpset_add_run(&offer, BASE + i, 32);
		mapping->multipath = lsping_mpset_view(&offer);
		assert_string_equal(rig_send("20:1"), "8/1");
		assert_int_not_equal(count_true_shares(200, NULL), 0);
	}
	assert_int_equal(rig.counters[LSPING_RESPOND_TRIMMED], 50);
}

static void test_next_hops_that_differ_give_code_14(void **state)
{
	build_nexthops(2, -1, 1);
	assert_string_equal(rig_trace(FEC, "20", "20:1"), "14/0");
	assert_int_equal(rig.reply.mapping[0].return_code, 8);
	assert_int_equal(rig.reply.mapping[1].return_code, 9);
	assert_int_equal(rig.reply.mapping[1].return_subcode, 1);

	/* A DSMAP has no code of its own, so the header gives that of the request's next hop. */
	rig.request.dsmap = true;
	for (uint32_t i = 0; i < 8; i++) {
		const char *verdict;

		rig.arrival.frame.destination = lsping_destination_address(AF_INET, BASE + i);
		verdict = rig_send("20:1");
		assert_string_equal(verdict,
				    lsping_ecmp_hash(&rig.arrival.frame, 0) % 2 ? "9/1" : "8/1");
	}
}

/* Makes a link a bond of three. They joined in falling order of index. */
static void build_bond(const char *name, uint8_t mode, uint8_t policy, ifindex_t members[3])
{
	struct lsping_link link = rig_link(name);
	ifindex_t bond = link.ifindex;
	char member[IFNAMSIZ];

	link.kind = LSPING_LINK_BOND;
	link.bond_mode = mode;
	link.bond_hash_policy = policy;
	link.mac = (struct ethaddr){ { 2, 0, 0, 0, 0, 0x22 } };
	lsping_db_link_set(rig.db, &link);

	for (int i = 0; i < 3; i++) {
		snprintf(member, sizeof(member), "%s-m%d", name, i);
		members[i] = build_link(rig.db, member, NULL);
		link = rig_link(member);
		link.master = bond;
		link.member_active = mode != BOND_MODE_ACTIVEBACKUP || i == 1;
		link.member_order = 10 - i;
		lsping_db_link_set(rig.db, &link);
	}
}

static void assert_member_shares(unsigned int first, unsigned int second, unsigned int third)
{
	const struct lsping_mapping *mapping = &rig.reply.mapping[0];

	assert_true(mapping->flags & LSPING_DS_LAG);
	assert_int_equal(mapping->member_count, 3);
	assert_int_equal(lsping_mp_count(&mapping->member[0].multipath), first);
	assert_int_equal(lsping_mp_count(&mapping->member[1].multipath), second);
	assert_int_equal(lsping_mp_count(&mapping->member[2].multipath), third);
}

static void test_a_labelled_flow_takes_one_member(void **state)
{
	ifindex_t members[3];

	build_nexthops(1, -1, -1);
	build_bond("east", BOND_MODE_8023AD, BOND_XMIT_POLICY_LAYER2, members);
	request_offering(LSPING_MP_ADDRESS_MASK, 32);
	assert_string_equal(rig_send("20:1"), "8/1");
	assert_int_equal(rig.reply.mapping[0].member_count, 0);
	assert_false(rig.reply.has_capability);

	/* (0x22 ^ 0x33 ^ 0x8847) % 3 is 0: the first to have joined, which has the last index. */
	request_offering(LSPING_MP_ADDRESS_MASK, 32)->flags = LSPING_DS_LAG;
	rig.request.has_capability = true;
	assert_string_equal(rig_send("20:1"), "8/1");
	assert_member_shares(0, 0, 32);
	for (int i = 0; i < 3; i++)
		assert_int_equal(rig.reply.mapping[0].member[i].local_index, members[i]);
	assert_true(rig.reply.has_capability);
	assert_int_equal(rig.reply.capability, 3);
}

static void test_after_the_last_pop_addresses_choose_the_member(void **state)
{
	const struct lsping_lag_member *member = rig.reply.mapping[0].member;
	unsigned int total = 0;
	ifindex_t members[3];

	rig_ldp_transit("192.0.2.4/32", 20, 3);
	build_bond("east", BOND_MODE_XOR, BOND_XMIT_POLICY_LAYER23, members);
	request_offering(LSPING_MP_ADDRESS_MASK, 64)->flags = LSPING_DS_LAG;
	assert_string_equal(rig_send("20:1"), "8/1");
	for (int i = 0; i < 3; i++) {
		assert_in_range(lsping_mp_count(&member[i].multipath), 1, 62);
		total += lsping_mp_count(&member[i].multipath);
	}
	assert_int_equal(total, 64);

	lsping_mpset_wrap(&offer);
	rig.request.mapping[0].multipath = lsping_mpset_view(&offer);
	assert_string_equal(rig_send("20:1"), "8/1");
	assert_int_equal(member[0].multipath.type, LSPING_MP_ADDRESSES_AND_LABELS);
}

static void test_active_backup(void **state)
{
	ifindex_t members[3];

	build_nexthops(1, -1, -1);
	build_bond("east", BOND_MODE_ACTIVEBACKUP, 0, members);
	request_offering(LSPING_MP_ADDRESS_MASK, 32)->flags = LSPING_DS_LAG;
	assert_string_equal(rig_send("20:1"), "8/1");
	assert_member_shares(0, 32, 0);
}

static void test_round_robin_is_one_link(void **state)
{
	ifindex_t members[3];

	build_nexthops(1, -1, -1);
	build_bond("east", BOND_MODE_ROUNDROBIN, 0, members);
	request_offering(LSPING_MP_ADDRESS_MASK, 32)->flags = LSPING_DS_LAG;
	assert_string_equal(rig_send("20:1"), "8/1");
	assert_int_equal(rig.reply.mapping[0].flags, 0);
	assert_int_equal(lsping_mp_count(&rig.reply.mapping[0].multipath), 32);
}

static void test_the_incoming_member(void **state)
{
	struct lsping_mapping *mapping;
	ifindex_t members[3];

	build_nexthops(1, -1, -1);
	build_bond("west", BOND_MODE_8023AD, 0, members);
	mapping = request_offering(LSPING_MP_ADDRESS_MASK, 1);
	mapping->flags = LSPING_DS_LAG | LSPING_DS_WANT_INCOMING;
	rig.arrival.member = members[1];
	assert_string_equal(rig_send("20:1"), "8/1");
	assert_true(rig.reply.incoming.detailed && rig.reply.incoming.is_member);
	assert_int_equal(rig.reply.incoming.index, members[1]);

	mapping->has_remote_index = true;
	mapping->remote_index = members[1];
	assert_string_equal(rig_send("20:1"), "8/1");
	mapping->remote_index = members[2];
	assert_string_equal(rig_send("20:1"), "5/1");
}

static void test_the_link_bundle_draft(void **state)
{
	const struct lsping_draft_bundle *bundle = rig.reply.bundle;
	ifindex_t members[3];

	build_nexthops(1, -1, -1);
	build_bond("east", BOND_MODE_8023AD, BOND_XMIT_POLICY_LAYER2, members);
	request_offering(LSPING_MP_ADDRESS_MASK, 32);
	rig.request.dsmap = true;
	assert_string_equal(rig_send("20:1"), "8/1");
	assert_int_equal(rig.reply.mapping_count, 1);
	assert_int_equal(rig.reply.bundle_count, 0);

	rig.env.bundle_draft = true;
	assert_string_equal(rig_send("20:1"), "8/1");
	assert_int_equal(rig.reply.mapping_count, 3);
	assert_int_equal(rig.reply.bundle_count, 1);
	assert_int_equal(bundle->component_count, 3);
	assert_int_equal(lsping_mp_count(&bundle->multipath), 32);
	for (int i = 0; i < 3; i++) {
		const struct lsping_mapping *mapping = &rig.reply.mapping[i];

		assert_int_equal(mapping->flags, 0x04);
		assert_int_equal(mapping->link.ifindex, members[i]);
		assert_int_equal(mapping->labels.entry[0].protocol, 5);
		assert_int_equal(lsping_mp_count(&mapping->multipath), i == 2 ? 32 : 0);
		assert_int_equal(bundle->component[i].ifindex, members[i]);
		assert_int_equal(bundle->component[i].mapping_index, i);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(test_the_set_is_divided_among_live_next_hops),
		rig_test(test_no_set_in_the_request_gives_none_in_the_reply),
		rig_test(test_a_bad_set_is_malformed),
		rig_test(test_a_large_set_is_answered_in_part),
		rig_test(test_too_many_next_hops_leave_the_reachable_ones),
		rig_test(test_next_hops_that_differ_give_code_14),
		rig_test(test_a_labelled_flow_takes_one_member),
		rig_test(test_after_the_last_pop_addresses_choose_the_member),
		rig_test(test_active_backup),
		rig_test(test_round_robin_is_one_link),
		rig_test(test_the_incoming_member),
		rig_test(test_the_link_bundle_draft),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* The ECMP and bond hashes, against choices recorded from Linux 6.1 in the lab. */
#include <zebra.h>

#include "lib/multipath/lsping_bond_hash.h"
#include "lib/multipath/lsping_ecmp.h"
#include "tests/unit/codec/wire.h"

#define FIRST_DESTINATION 0x7f000400
#define FIRST_LABEL	  204800
#define RECORDED	  40
#define NEXTHOPS	  5
#define VARIED		  0xfffff

/* In a record, digit N is the next hop or member that the Nth address or label took. */
#define ONE_LABEL "4403211142413110222312042132432243211344"
#define ENTROPY	  "4123124111301244224403233232134013324134"

static const struct {
	int family;
	bool router_alert, ach;
	unsigned int top;
	uint32_t labels[6]; /* ends at a 3 */
	const char *record;
} shapes[] = {
	{ AF_INET, true, false, 0, { 9000, 3 }, ONE_LABEL },
	{ AF_INET6, true, false, 0, { 9000, 3 }, "1140021224413320140032143234432410113024" },
	{ AF_INET6, false, false, 0, { 9000, 3 }, "4322423232334231100122202244034233221342" },
	{ AF_INET,
	  true,
	  false,
	  0,
	  { 9000, 300, 2, 400, 3 },
	  "4311210344043414230440433422313211432324" },
	{ AF_INET,
	  true,
	  false,
	  0,
	  { 9000, 300, 400, 500, 600, 3 },
	  "1111111111111111111111111111111111111111" },
	{ AF_INET,
	  true,
	  false,
	  1,
	  { 0, 9000, 300, 400, 500, 3 },
	  "4040204144231412044010423202332100240432" },
	{ AF_INET,
	  true,
	  false,
	  0,
	  { 9000, 300, VARIED, 3 },
	  "2212013004144124334433042342443242421434" },
	{ AF_INET, true, false, 0, { 9000, 7, VARIED, 300, 3 }, ENTROPY },
	{ AF_INET,
	  true,
	  false,
	  0,
	  { 9000, 7, 7777, 3 },
	  "2222222222222222222222222222222222222222" },
	{ AF_INET, true, true, 0, { 9000, 300, 3 }, "2222222222222222222222222222222222222222" },
};

static struct lsping_frame frame;
static struct lsping_mpset offer, share[NEXTHOPS];
static struct lsping_multipath offered;

/* Offers RECORDED values in that type, or as labels if the shape varies one. */
static struct lsping_ecmp_query prepare(size_t shape, enum lsping_multipath_type type)
{
	struct lsping_ecmp_query query = { &offered, &frame,	   shapes[shape].top,
					   0,	     { NEXTHOPS }, 4000 };
	int family = shapes[shape].family;

	frame = (struct lsping_frame){
		.ach = shapes[shape].ach,
		.router_alert = shapes[shape].router_alert,
		.source = address_of(family == AF_INET ? "192.0.2.2" : "2001:db8::2"),
		.destination = lsping_destination_address(family, FIRST_DESTINATION),
	};
	for (const uint32_t *label = shapes[shape].labels; *label != 3; label++) {
		if (*label == VARIED)
			query.label_index = frame.labels.count;
		lsping_label_stack_append(&frame.labels, (struct lsping_label){ .label = *label });
	}
	lsping_mpset_init(&offer, query.label_index ? LSPING_MP_LABEL_MASK : type, family);
	lsping_mpset_add_run(&offer, query.label_index ? FIRST_LABEL : FIRST_DESTINATION,
			     RECORDED);
	offered = lsping_mpset_view(&offer);
	return query;
}

static const char *split_record(const struct lsping_ecmp_query *query)
{
	static char record[RECORDED + 1];
	unsigned int shared = lsping_ecmp_split(query, share);

	memset(record, 0, sizeof(record));
	for (unsigned int nexthop = 0; nexthop < query->group.count; nexthop++) {
		struct lsping_multipath view = lsping_mpset_view(&share[nexthop]);
		struct lsping_mp_iter iter;
		uint32_t value;

		lsping_mp_iter_init(&iter, &view);
		while (lsping_mp_next(&iter, &value)) {
			assert_int_equal(record[value % 1024], 0);
			record[value % 1024] = (char)('0' + nexthop);
		}
	}
	assert_int_equal(strlen(record), shared);
	return record;
}

static void test_each_stack_shape(void **state)
{
	for (size_t i = 0; i < array_size(shapes); i++) {
		struct lsping_ecmp_query query = prepare(i, LSPING_MP_ADDRESS_MASK);

		assert_string_equal(split_record(&query), shapes[i].record);
	}
}

static void test_shares_are_in_the_type_of_the_set(void **state)
{
	for (int type = LSPING_MP_ADDRESSES; type <= LSPING_MP_ADDRESS_MASK; type *= 2) {
		struct lsping_ecmp_query query = prepare(0, type);

		assert_string_equal(split_record(&query), ONE_LABEL);
		assert_int_equal(lsping_mpset_view(&share[0]).type, type);
	}
}

static void test_dead_next_hops(void **state)
{
	const bool two[NEXTHOPS] = { [1] = true, [3] = true }, all[NEXTHOPS] = { 1, 1, 1, 1, 1 };
	struct lsping_ecmp_query query = prepare(0, LSPING_MP_ADDRESS_MASK);

	query.group.dead = two;
	assert_string_equal(split_record(&query), "2024002024424202224004004224220402404042");
	query.group.dead = all;
	assert_string_equal(split_record(&query), "");
}

static void test_little_room_gets_a_leading_part(void **state)
{
	struct lsping_ecmp_query query = prepare(0, LSPING_MP_ADDRESSES);

	query.room = 30;
	assert_string_equal(split_record(&query), "4403211");
	query.group.count = 1;
	assert_string_equal(split_record(&query), "0000000");
	query.room = 160;
	assert_int_equal(strspn(split_record(&query), "0"), RECORDED);
}

static void test_the_switched_label_cannot_be_varied(void **state)
{
	struct lsping_ecmp_query query = prepare(7, LSPING_MP_LABEL_MASK);

	query.label_index = 0;
	assert_string_equal(split_record(&query), "");
}

static void test_type_10_is_answered_in_kind(void **state)
{
	struct lsping_ecmp_query query = prepare(7, LSPING_MP_LABEL_MASK);
	struct lsping_multipath view;

	lsping_mpset_wrap(&offer);
	offered = lsping_mpset_view(&offer);
	assert_true(lsping_ecmp_is_label_based(&frame, 0));
	assert_string_equal(split_record(&query), ENTROPY);
	view = lsping_mpset_view(&share[0]);
	assert_int_equal(view.type, 10);
	assert_bytes(view.data, view.length,
		     hex("00 0000 00  09 0008 00 00032000 00100801  0000 0000"));
}

static const char *bond_record(struct lsping_bond_flow flow, int family, bool router_alert)
{
	static char record[17];
	uint32_t hash;

	frame = (struct lsping_frame){
		.router_alert = router_alert,
		.source = address_of(family == AF_INET ? "192.0.2.1" : "2001:db8::1"),
		.source_port = 49153,
		.destination_port = LSPING_PORT,
	};
	for (unsigned int i = 0; i < sizeof(record) - 1; i++) {
		frame.destination = lsping_destination_address(family, FIRST_DESTINATION + i);
		assert_true(lsping_bond_hash(&flow, &hash));
		record[i] = (char)('0' + hash % 3);
	}
	return record;
}

static void test_each_bond_policy(void **state)
{
	/* Labelled; then unlabelled IPv4, IPv6 with Router Alert, and IPv6 without. */
	static const char *const records[][4] = {
		[LSPING_BOND_LAYER2] = { "2222222222222222", "0000000000000000",
					 "0000000000000000", "0000000000000000" },
		[LSPING_BOND_LAYER23] = { "2222222222222222", "2121212102020202",
					  "1010212102021010", "1010212102021010" },
		[LSPING_BOND_LAYER34] = { "2222222222222222", "2121101021211010",
					  "2121212110101010", "2121020221210202" },
		[LSPING_BOND_ENCAP23] = { "0000000000000000", "2121212102020202",
					  "1010212102021010", "1010212102021010" },
		[LSPING_BOND_ENCAP34] = { "0000000000000000", "2121101021211010",
					  "2121020221210202", "2121020221210202" },
		[LSPING_BOND_VLAN_SRCMAC] = { "1111111111111111", "1111111111111111",
					      "1111111111111111", "1111111111111111" },
	};
	struct lsping_bond_flow flow = {
		.source_mac = hex("02 00 00 00 02 03").data,
		.destination_mac = hex("02 00 00 00 03 02").data,
		.frame = &frame,
	};
	uint32_t hash;

	for (flow.policy = 0; flow.policy < array_size(records); flow.policy++) {
		flow.labelled = true;
		assert_string_equal(bond_record(flow, AF_INET, true), records[flow.policy][0]);
		flow.labelled = false;
		assert_string_equal(bond_record(flow, AF_INET, true), records[flow.policy][1]);
		assert_string_equal(bond_record(flow, AF_INET6, true), records[flow.policy][2]);
		assert_string_equal(bond_record(flow, AF_INET6, false), records[flow.policy][3]);
	}
	assert_false(lsping_bond_hash(&flow, &hash));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_each_stack_shape),
		cmocka_unit_test(test_shares_are_in_the_type_of_the_set),
		cmocka_unit_test(test_dead_next_hops),
		cmocka_unit_test(test_little_room_gets_a_leading_part),
		cmocka_unit_test(test_the_switched_label_cannot_be_varied),
		cmocka_unit_test(test_type_10_is_answered_in_kind),
		cmocka_unit_test(test_each_bond_policy),
	};

	return cmocka_run_group_tests(tests, NULL, release_bytes);
}

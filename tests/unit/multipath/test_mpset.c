// SPDX-License-Identifier: GPL-2.0-or-later
/* Multipath sets, against the examples of RFC 8029 3.4.1.1.1. */
#include <zebra.h>

#include "lib/multipath/lsping_mpset.h"
#include "tests/unit/codec/wire.h"

#define MAPPED "00000000 00000000 0000ffff "

static struct lsping_multipath view_of(uint8_t type, const char *text)
{
	struct bytes wire = hex(text);

	return (struct lsping_multipath){ true, type, wire.length, wire.data };
}

static void assert_set(const struct lsping_mpset *set, uint8_t type, const char *text)
{
	struct lsping_multipath view = lsping_mpset_view(set);

	assert_true(view.present);
	assert_int_equal(view.type, type);
	assert_bytes(view.data, view.length, hex(text));
}

/* The values, as four bytes each. */
static void assert_values(struct lsping_multipath set, const char *text)
{
	struct lsping_mp_iter iter;
	uint32_t values[64], value;
	size_t count = 0;

	lsping_mp_iter_init(&iter, &set);
	while (count < array_size(values) && lsping_mp_next(&iter, &value)) {
		assert_true(lsping_mp_contains(&set, value));
		values[count++] = htonl(value);
	}
	assert_bytes((uint8_t *)values, count * sizeof(value), hex(text));
}

static void add_rfc_addresses(struct lsping_mpset *set, enum lsping_multipath_type type,
			      int family)
{
	lsping_mpset_init(set, type, family);
	assert_true(lsping_mpset_add(set, 0x7f020100));
	assert_int_equal(lsping_mpset_add_run(set, 0x7f020105, 11), 11);
	assert_int_equal(lsping_mpset_add_run(set, 0x7f020114, 10), 10);
}

static void test_rfc_address_example(void **state)
{
	struct lsping_mpset set;

	add_rfc_addresses(&set, LSPING_MP_ADDRESS_MASK, AF_INET);
	assert_set(&set, 8, "7f020100 87ff0ffc");
	add_rfc_addresses(&set, LSPING_MP_ADDRESS_MASK, AF_INET6);
	assert_set(&set, 8, MAPPED "7f020100 87ff0ffc");
	add_rfc_addresses(&set, LSPING_MP_RANGES, AF_INET);
	assert_set(&set, 4, "7f020100 7f020100 7f020105 7f02010f 7f020114 7f02011d");
}

static void test_rfc_label_example(void **state)
{
	struct lsping_mpset set;

	lsping_mpset_init(&set, LSPING_MP_LABEL_MASK, AF_INET6);
	for (uint32_t label = 1279; label > 1152; label -= 2)
		assert_true(lsping_mpset_add(&set, label));
	assert_set(&set, 9, "00000480 55555555 55555555 55555555 55555555");
}

static void test_reading_each_type(void **state)
{
	assert_values(view_of(0, ""), "");
	assert_values(view_of(2, "7f000009 7f000002"), "7f000009 7f000002");
	assert_values(view_of(2, MAPPED "7f000009"), "7f000009");
	assert_values(view_of(4, "7f0000ff 7f000100 7f000200 7f000200"),
		      "7f0000ff 7f000100 7f000200");
	assert_values(view_of(4, MAPPED "7f000001" MAPPED "7f000002"), "7f000001 7f000002");
	assert_values(view_of(8, "7f000040 80000001"), "7f000040 7f00005f");
	assert_values(view_of(8, MAPPED "7f000000 00000000 40000000"), "7f000021");
	assert_values(view_of(9, "00000480 c0000000"), "00000480 00000481");
	assert_values(view_of(10, "02 0004 00 7f000009 09 0008 00 00000480 c0000000 00000000"),
		      "7f000009");
	assert_values(view_of(10, "00 0000 00 09 0008 00 00000480 80000000 00000000"), "00000480");
	assert_values(view_of(77, "7f000009"), "");
}

static void test_routable_addresses_are_passed_over(void **state)
{
	assert_values(view_of(2, "c0000201 7f000001"), "7f000001");
	assert_values(view_of(4, "00000000 7f000001 7fffffff ffffffff fffffff0 ffffffff"),
		      "7f000000 7f000001 7fffffff");
	assert_values(view_of(8, "7ffffffe f0000000"), "7ffffffe 7fffffff");
	assert_values(view_of(9, "ffffffff ffffffff"), "");
}

static void test_lengths_that_do_not_suit(void **state)
{
	const struct lsping_multipath bad[] = {
		view_of(2, "7f0000"),
		view_of(4, "7f000001"),
		view_of(4, MAPPED "7f000001"),
		view_of(8, "7f00"),
		view_of(10, "02 0008 00 7f000009"),
	};

	for (size_t i = 0; i < array_size(bad); i++) {
		assert_false(lsping_mp_well_formed(&bad[i]));
		assert_int_equal(lsping_mp_count(&bad[i]), 0);
	}
}

static void test_work_and_size_are_bounded(void **state)
{
	struct lsping_multipath everything = view_of(4, "7f000000 7fffffff");
	struct bytes wide = hex_repeated("7f000000", "ff", 1024);
	struct lsping_multipath view = { true, 8, wide.length, wide.data };
	struct lsping_mpset set;

	assert_int_equal(lsping_mp_count(&everything), LSPING_MP_MAX_VALUES);
	lsping_mpset_copy(&set, &view);
	view = lsping_mpset_view(&set);
	assert_int_equal(view.length, 4 + 512);
	assert_int_equal(lsping_mp_count(&view), 4096);
	assert_false(lsping_mpset_add(&set, 0x7f001000));

	lsping_mpset_init(&set, LSPING_MP_ADDRESSES, AF_INET6);
	assert_int_equal(lsping_mpset_add_run(&set, 0x7f000001, 1000), 33);
}

static void test_an_empty_set_is_type_0(void **state)
{
	struct lsping_multipath zeros = view_of(8, "7f000000 00000000");
	struct lsping_mpset set;

	lsping_mpset_copy(&set, &zeros);
	assert_set(&set, 0, "");
}

static void test_intersection(void **state)
{
	struct lsping_multipath mask = view_of(8, "7f020100 87ff0ffc");
	struct lsping_multipath range = view_of(4, "7f02010e 7f020115");
	struct lsping_mpset set;

	lsping_mpset_intersect(&set, &mask, &range);
	assert_set(&set, 8, "7f020100 00030c00");
	lsping_mpset_intersect(&set, &range, &mask);
	assert_set(&set, 4, "7f02010e 7f02010f 7f020114 7f020115");
}

static void test_a_mask_holds_just_what_was_added(void **state)
{
	for (unsigned int seed = 0; seed < 50; seed++) {
		bool added[LSPING_MP_MAX_VALUES] = { 0 };
		struct lsping_multipath view;
		struct lsping_mpset set;

		seed_random(seed);
		lsping_mpset_init(&set, LSPING_MP_ADDRESS_MASK, seed % 2 ? AF_INET : AF_INET6);
		for (unsigned int i = 0; i <= seed; i++) {
			uint32_t offset = random_below(LSPING_MP_MAX_VALUES);

			added[offset] = true;
			assert_true(lsping_mpset_add(&set, 0x7f123000 + offset));
		}
		view = lsping_mpset_view(&set);
		for (uint32_t offset = 0; offset < LSPING_MP_MAX_VALUES; offset++)
			assert_int_equal(lsping_mp_contains(&view, 0x7f123000 + offset),
					 added[offset]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_rfc_address_example),
		cmocka_unit_test(test_rfc_label_example),
		cmocka_unit_test(test_reading_each_type),
		cmocka_unit_test(test_routable_addresses_are_passed_over),
		cmocka_unit_test(test_lengths_that_do_not_suit),
		cmocka_unit_test(test_work_and_size_are_bounded),
		cmocka_unit_test(test_an_empty_set_is_type_0),
		cmocka_unit_test(test_intersection),
		cmocka_unit_test(test_a_mask_holds_just_what_was_added),
	};

	return cmocka_run_group_tests(tests, NULL, release_bytes);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The zebra module's records, as the database takes them.
 */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>

#include "lib/db/lsping_feed.h"
#include "tests/unit/db/lsping_db_builder.h"

#define TABLE(name) LSPING__PB__RECORD__TABLE__##name

static struct lsping_db *db;

/* A record with every field that any table uses. */
static Lsping__Pb__Record record;
static Lsping__Pb__Nexthop nexthop;
static Lsping__Pb__Prefix prefix_message;
static struct prefix prefix;
static uint32_t labels[LSPING_STACK_MAX + 1] = { 19, 3 };

static int set_up(void **state)
{
	static Lsping__Pb__Nexthop *nexthops[] = { &nexthop };
	static struct ipaddr gateway, via;

	db = build_db("192.0.2.2");
	gateway = build_address("fe80::3");
	via = build_address("::ffff:192.0.2.4");
	prefix = build_prefix("2001:db8::9/128");
	lsping_pb_prefix(&prefix_message, &prefix);

	lsping__pb__nexthop__init(&nexthop);
	nexthop.gateway = lsping_pb_address(&gateway);
	nexthop.via = lsping_pb_address(&via);
	nexthop.via_labels = 1;
	nexthop.n_labels = 2;
	nexthop.labels = labels;

	lsping__pb__record__init(&record);
	record.id = LSPING_TABLE_MAIN;
	record.prefix = &prefix_message;
	record.owner = LSPING__PB__OWNER__BGP;
	record.n_nexthops = 1;
	record.nexthops = nexthops;
	record.has_label = true;
	record.label = 81;
	record.n_labels = 2;
	record.labels = labels;
	return 0;
}

static int tear_down(void **state)
{
	lsping_db_free(db);
	return 0;
}

static void test_each_table_takes_and_drops_its_entry(void **state)
{
	for (record.table = TABLE(LSP); record.table <= TABLE(POLICY); record.table++) {
		record.deleted = false;
		assert_true(lsping_feed_apply(db, &record));
		assert_int_equal(lsping_db_count(db, LSPING_SOURCE_ZEBRA), 1);
		record.deleted = true;
		assert_true(lsping_feed_apply(db, &record));
		assert_int_equal(lsping_db_count(db, LSPING_SOURCE_ZEBRA), 0);
	}
}

static void test_a_recursive_route_keeps_its_parts(void **state)
{
	const struct lsping_route_key key = { LSPING_TABLE_MAIN, prefix };
	const struct ipaddr via = build_address("192.0.2.4");
	struct lsping_nexthop stored;

	record.table = TABLE(ROUTE);
	assert_true(lsping_feed_apply(db, &record));
	assert_int_equal(lsping_db_route(db, &key).owner, LSPING_OWNER_BGP);
	lsping_nexthops_get(lsping_db_route(db, &key).zebra, 0, &stored);
	assert_int_equal(stored.label_count, 2);
	assert_int_equal(stored.labels[1], MPLS_LABEL_IMPLICIT_NULL);
	assert_int_equal(stored.via_labels, 1);
	assert_int_equal(ipaddr_cmp(&stored.via, &via), 0);
}

static void test_a_fec_has_only_its_latest_label(void **state)
{
	struct lsping_binding binding;

	record.table = TABLE(FEC);
	assert_true(lsping_feed_apply(db, &record));
	record.label = 82;
	assert_true(lsping_feed_apply(db, &record));
	assert_false(lsping_db_label_binding(db, 81, &binding));
	assert_true(lsping_db_label_binding(db, 82, &binding));
	assert_int_equal(binding.fec.kind, LSPING_FEC_BGP);
}

static void test_nonsense_changes_nothing(void **state)
{
	nexthop.n_labels = array_size(labels);
	assert_false(lsping_feed_apply(db, &record));
	nexthop.n_labels = 0;
	assert_false(lsping_feed_apply(db, &record));

	record.table = TABLE(FEC);
	prefix_message.length = 129;
	assert_false(lsping_feed_apply(db, &record));
	record.table = TABLE(POLICY);
	record.prefix = NULL;
	assert_false(lsping_feed_apply(db, &record));
	assert_int_equal(lsping_db_count(db, LSPING_SOURCE_ZEBRA), 0);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(test_each_table_takes_and_drops_its_entry),
		TEST(test_a_recursive_route_keeps_its_parts),
		TEST(test_a_fec_has_only_its_latest_label),
		TEST(test_nonsense_changes_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

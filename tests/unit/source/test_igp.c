// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * isisd's and ospfd's answers, as r4 of the sr topologies gave them. All five routers had the
 * same host name.
 */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>

#include "lib/db/lsping_segment.h"
#include "tests/unit/source/lsping_transcript.h"

#define ISIS_R2_R3 "igp isis advertising 0000.0000.0002 receiving 0000.0000.0003\n"

static void expect_blocks(enum lsping_source source, uint64_t first_id)
{
	for (unsigned int i = 0; i < 5; i++) {
		const struct lsping_sr_node *node = lsping_db_sr_node(db, source, first_id + i);

		assert_non_null(node);
		assert_int_equal(node->srgb_base, 16000 + 1000 * i);
		assert_int_equal(node->srgb_size, 1000);
		assert_int_equal(node->self, i == 3);
	}
}

static void test_isis_prefixes(void **release)
{
	transcript_open(&lsping_isis_source_ops, "isis", release);
	assert_true(transcript_play());
	expect_blocks(LSPING_SOURCE_ISIS, 1);
	assert_string_equal(list_bindings("sr 192."), "egress sr 192.0.2.4/32 igp isis 19004\n"
						      "transit sr 192.0.2.1/32 igp isis 19001\n"
						      "transit sr 192.0.2.2/32 igp isis 19002\n"
						      "transit sr 192.0.2.3/32 igp isis 19003\n"
						      "transit sr 192.0.2.5/32 igp isis 19005\n");
	assert_string_equal(list_bindings("sr 2001:db8::5"),
			    "transit sr 2001:db8::5/128 igp isis 19105\n");
	assert_string_equal(list_peers("eth-r5"),
			    "- -\n10.0.45.5 -\n2001:db8:45::5 -\nfe80::ff:fe00:504 -\n");
}

static void test_isis_null_labels(void **release)
{
	transcript_open(&lsping_isis_source_ops, "isis", release);
	transcript_replace("Index: 4, Algorithm: 0, Flags: NODE NO-PHP",
			   "Index: 4, Algorithm: 0, Flags: NODE PHP");
	transcript_replace("Index: 104, Algorithm: 0, Flags: NODE NO-PHP",
			   "Index: 104, Algorithm: 0, Flags: NODE NO-PHP EXPLICIT-NULL");
	assert_true(transcript_play());
	assert_string_equal(list_bindings("egress"), "egress sr 192.0.2.4/32 igp isis 3\n"
						     "egress sr 2001:db8::4/128 igp isis 2\n");
}

static void test_isis_sids_that_have_no_label_here(void **release)
{
	transcript_open(&lsping_isis_source_ops, "isis", release);
	transcript_replace("Index: 2, Algorithm: 0", "Index: 1000, Algorithm: 0");
	transcript_replace("Index: 3, Algorithm: 0", "Index: 3, Algorithm: 128");
	/* Anycast: r5 has r4's prefix too. */
	transcript_replace("192.0.2.5/32", "192.0.2.4/32");
	assert_true(transcript_play());
	assert_string_equal(list_bindings("sr 192."), "egress sr 192.0.2.4/32 igp isis 19004\n"
						      "transit sr 192.0.2.1/32 igp isis 19001\n");
}

static void test_isis_parallel_links_and_a_lan(void **release)
{
	transcript_open(&lsping_isis_source_ops, "isis", release);
	assert_true(transcript_play());
	assert_non_null(strstr(list_sids(ISIS_R2_R3), "10.0.23.3 local 10.0.23.2 type ipv4"));
	assert_non_null(strstr(list_sids(ISIS_R2_R3), "10.1.23.3 local 10.1.23.2 type ipv4"));
	assert_non_null(
		strstr(list_sids(ISIS_R2_R3), "2001:db8:123::3 local 2001:db8:123::2 type ipv6"));
	assert_non_null(strstr(list_bindings("transit sr-adjacency"),
			       "10.0.34.3 local 10.0.34.4 type ipv4 igp isis "
			       "advertising 0000.0000.0004 receiving 0000.0000.0003"));
}

static void test_isis_without_traffic_engineering_names_only_the_nodes(void **release)
{
	transcript_open(&lsping_isis_source_ops, "isis", release);
	transcript_replace("Interface IP", "Other");
	assert_true(transcript_play());
	assert_non_null(strstr(list_sids(ISIS_R2_R3), "type parallel"));
	assert_string_equal(list_sids("type ipv"), "");
}

static void test_isis_host_names_are_only_names(void **release)
{
	transcript_open(&lsping_isis_source_ops, "isis", release);
	transcript_replace("Hostname: lab", "Hostname: Reachability: 10.9.9.9/32");
	transcript_replace(" lab", " a.long-name.example.net");
	transcript_replace("\nlab.00-00           ", "\na.long-name.ex.00-00");
	assert_true(transcript_play());
	expect_blocks(LSPING_SOURCE_ISIS, 1);
	assert_string_equal(list_sids("10.9.9.9"), "");
}

static void test_isis_without_sr_is_asked_nothing_more(void **release)
{
	transcript_open(&lsping_isis_source_ops, "isis", release);
	assert_true(transcript_play());
	transcript_answer("show isis segment-routing node",
			  "Area core:\n Segment Routing is disabled");
	assert_true(transcript_play());
	assert_false(transcript_was_asked("database"));
	assert_int_equal(lsping_db_count(db, LSPING_SOURCE_ISIS), 0);
}

static void test_ospf_prefixes(void **release)
{
	transcript_open(&lsping_ospf_source_ops, "ospf", release);
	assert_true(transcript_play());
	expect_blocks(LSPING_SOURCE_OSPF, 0xc0000201);
	assert_string_equal(list_bindings("sr 192."), "egress sr 192.0.2.4/32 igp ospf 19004\n"
						      "transit sr 192.0.2.1/32 igp ospf 19001\n"
						      "transit sr 192.0.2.2/32 igp ospf 19002\n"
						      "transit sr 192.0.2.3/32 igp ospf 19003\n"
						      "transit sr 192.0.2.5/32 igp ospf 19005\n");
	assert_string_equal(list_peers("eth-r5"), "- -\n10.0.45.5 192.0.2.5\n");
}

static void test_ospf_sr_that_started_before_the_router_had_an_id(void **release)
{
	transcript_open(&lsping_ospf_source_ops, "ospf", release);
	transcript_replace("ID\":\"192.0.2.4\"", "ID\":\"0.0.0.0\"");
	assert_true(transcript_play());
	expect_blocks(LSPING_SOURCE_OSPF, 0xc0000201);
	assert_string_equal(list_bindings("egress"), "egress sr 192.0.2.4/32 igp ospf 19004\n");
}

static void test_ospf_null_labels(void **release)
{
	transcript_open(&lsping_ospf_source_ops, "ospf", release);
	transcript_replace("Algorithm: 0\n\tFlags: 0x40", "Algorithm: 0\n\tFlags: 0x50");
	assert_true(transcript_play());
	assert_string_equal(list_bindings("egress"), "egress sr 192.0.2.4/32 igp ospf 0\n");

	transcript_replace("Algorithm: 0\n\tFlags: 0x50", "Algorithm: 0\n\tFlags: 0x0");
	assert_true(transcript_play());
	assert_string_equal(list_bindings("egress"), "egress sr 192.0.2.4/32 igp ospf 3\n");
}

static void test_ospf_adjacencies(void **release)
{
	const char *second_link = "10.1.23.3 local 10.1.23.2 type ipv4 igp ospf "
				  "advertising 192.0.2.2 receiving 192.0.2.3";

	transcript_open(&lsping_ospf_source_ops, "ospf", release);
	assert_true(transcript_play());
	assert_string_not_equal(list_sids(second_link), "");

	/* On a LAN the neighbour is given by its router ID. */
	transcript_replace("\"nexthop\":\"10.1.23.3\"", "\"nexthop\":\"192.0.2.3\"");
	assert_true(transcript_play());
	assert_string_not_equal(list_sids(second_link), "");
}

static void test_ospf_without_sr_is_asked_nothing_more(void **release)
{
	transcript_open(&lsping_ospf_source_ops, "ospf", release);
	assert_true(transcript_play());
	transcript_answer("show ip ospf database segment-routing self-originate json",
			  "Segment Routing is disabled on this router\n[status 1]");
	assert_true(transcript_play());
	assert_false(transcript_was_asked("interface"));
	assert_int_equal(lsping_db_count(db, LSPING_SOURCE_OSPF), 0);
}

static void test_isis_areas_have_their_own_blocks(void **release)
{
	transcript_open(&lsping_isis_source_ops, "isis", release);
	transcript_replace("database detail\nArea core:\n",
			   "database detail\nArea edge:\n"
			   "lab.00-00            *    295   0x00000004  0xc36a    1194    0/0/0\n"
			   "    Segment Routing: I:1 V:1, Global Block Base: 30000 Range: 1000\n"
			   "0000.0000.0009.00-00      212   0x00000002  0xd66e    1178    0/0/0\n"
			   "  Extended IP Reachability: 192.0.2.9/32 (Metric: 10)\n"
			   "      SR Prefix-SID Index: 9, Algorithm: 0, Flags: NODE PHP\n"
			   "Area core:\n");
	assert_true(transcript_play());
	assert_string_equal(list_bindings("sr 192.0.2.9"),
			    "transit sr 192.0.2.9/32 igp isis 30009\n");
	assert_string_equal(list_bindings("sr 192.0.2.5"),
			    "transit sr 192.0.2.5/32 igp isis 19005\n");
}

static void expect_kept(enum lsping_source source, const char *old, const char *replacement)
{
	size_t count;

	assert_true(transcript_play());
	count = lsping_db_count(db, source);
	transcript_replace(old, replacement);
	assert_false(transcript_play());
	assert_true(lsping_db_count(db, source) >= count);
	transcript_replace(replacement, old);
}

static void test_isis_answers_of_another_form_are_not_empty(void **release)
{
	transcript_open(&lsping_isis_source_ops, "isis", release);
	expect_kept(LSPING_SOURCE_ISIS, "Global Block Base", "SRGB start");
	expect_kept(LSPING_SOURCE_ISIS, "* 0000.0000.0004", "self 0000.0000.000x");
	expect_kept(LSPING_SOURCE_ISIS, "Area core", "Instance core");
}

static void test_ospf_answers_of_another_form_are_not_empty(void **release)
{
	transcript_open(&lsping_ospf_source_ops, "ospf", release);
	expect_kept(LSPING_SOURCE_OSPF, "srgbLabel", "blockStart");
	expect_kept(LSPING_SOURCE_OSPF, "srdbID", "databaseId");
}

/* The first instance has SR and the second has not, and must not remove the first's rows. */
static void test_ospf_instances_share_one_table(void **release)
{
	size_t count;

	transcript_open(&lsping_ospf_source_ops, "ospf", release);
	assert_true(transcript_play());
	count = lsping_db_count(db, LSPING_SOURCE_OSPF);

	lsping_reader_set_context(reader, &(struct lsping_reader_context){ .instances = 2 });
	transcript_answer("2: show ip ospf database segment-routing self-originate json",
			  "Segment Routing is disabled on this router\n[status 1]");
	assert_true(transcript_play());
	assert_true(transcript_was_asked("2: show"));
	assert_int_equal(lsping_db_count(db, LSPING_SOURCE_OSPF), count);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		on_both_releases(test_isis_prefixes),
		on_both_releases(test_isis_null_labels),
		on_both_releases(test_isis_sids_that_have_no_label_here),
		on_both_releases(test_isis_parallel_links_and_a_lan),
		on_both_releases(test_isis_without_traffic_engineering_names_only_the_nodes),
		on_both_releases(test_isis_host_names_are_only_names),
		on_both_releases(test_isis_without_sr_is_asked_nothing_more),
		on_both_releases(test_isis_areas_have_their_own_blocks),
		on_both_releases(test_isis_answers_of_another_form_are_not_empty),
		on_both_releases(test_ospf_answers_of_another_form_are_not_empty),
		on_both_releases(test_ospf_instances_share_one_table),
		on_both_releases(test_ospf_prefixes),
		on_both_releases(test_ospf_sr_that_started_before_the_router_had_an_id),
		on_both_releases(test_ospf_null_labels),
		on_both_releases(test_ospf_adjacencies),
		on_both_releases(test_ospf_without_sr_is_asked_nothing_more),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

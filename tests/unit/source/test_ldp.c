// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ldpd's answers, as r1 of the pseudowire topologies gave them. In the IPv4 one, r4's
 * pseudowire 101 had been renumbered to 102.
 */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>

#include "tests/unit/source/lsping_transcript.h"

#define BINDINGS    "show mpls ldp binding detail json"
#define PSEUDOWIRES "show l2vpn atom binding"

static void load(const char *name, void **release)
{
	transcript_open(&lsping_dialect_ldp, name, release);
	assert_true(transcript_play());
}

static void test_prefixes_and_neighbours(void **release)
{
	load("ldp", release);
	assert_string_equal(list_bindings("ldp 192.0.2."),
			    "egress ldp 192.0.2.1/32 3\n"
			    "remote ldp 192.0.2.2/32 3 from 192.0.2.2\n"
			    "remote ldp 192.0.2.3/32 18 from 192.0.2.2\n"
			    "remote ldp 192.0.2.4/32 19 from 192.0.2.2\n"
			    "transit ldp 192.0.2.2/32 19\n"
			    "transit ldp 192.0.2.3/32 21\n"
			    "transit ldp 192.0.2.4/32 22\n");
	assert_string_equal(list_peers("eth-r2"), "- -\n10.0.12.2 192.0.2.2\n");
	assert_string_equal(list_peers(""), "192.0.2.4 192.0.2.4\n");
}

static void test_explicit_null_follows_the_family(void **release)
{
	transcript_open(&lsping_dialect_ldp, "ldp", release);
	transcript_answer(BINDINGS, "{\"192.0.2.1/32\":{\"localLabel\":\"exp-null\"},"
				    "\"2001:db8::1/128\":{\"localLabel\":\"exp-null\"}}");
	assert_true(transcript_play());
	assert_string_equal(list_bindings(" ldp "),
			    "egress ldp 192.0.2.1/32 0\negress ldp 2001:db8::1/128 2\n");
}

static void test_what_is_no_label_or_no_prefix_is_left_out(void **release)
{
	transcript_open(&lsping_dialect_ldp, "ldp", release);
	transcript_answer(BINDINGS, "{\"10.0.0.0/8\":{\"localLabel\":\"-\",\"remoteLabels\":7},"
				    "\"10.1.0.0/16\":{\"localLabel\":\"1048576\"},"
				    "\"10.2.0.0/33\":{\"localLabel\":\"16\"},"
				    "\"10.3.0.0/16\":[], \"10.4.0.0/16\":{\"localLabel\":-1},"
				    "\"10.5.0.0/16\":{\"localLabel\":\"1048575\"}}");
	assert_true(transcript_play());
	assert_string_equal(list_bindings(" ldp "), "transit ldp 10.5.0.0/16 1048575\n");
}

static void test_pseudowires(void **release)
{
	load("ldp", release);
	assert_string_equal(
		list_bindings("pw-id 100"),
		"egress pseudowire 192.0.2.1 pw-id 100 sender 192.0.2.4 pw-type 5 16 from 192.0.2.4 cw\n"
		"ingress pseudowire 192.0.2.4 pw-id 100 sender 192.0.2.1 pw-type 5 - from 192.0.2.4 sends 16 cw\n"
		"remote pseudowire 192.0.2.4 pw-id 100 sender 192.0.2.1 pw-type 5 16 from 192.0.2.4\n");
	assert_string_equal(
		list_bindings("ingress pseudowire 192.0.2.4 pw-id 101"),
		"ingress pseudowire 192.0.2.4 pw-id 101 sender 192.0.2.1 pw-type 5 - from 192.0.2.4 sends -\n");
	assert_string_equal(
		list_bindings("pw-id 102"),
		"remote pseudowire 192.0.2.4 pw-id 102 sender 192.0.2.1 pw-type 5 23 from 192.0.2.4 unused\n");
}

static void test_both_sides_of_a_type_mismatch_are_kept(void **release)
{
	transcript_open(&lsping_dialect_ldp, "ldp", release);
	transcript_answer(PSEUDOWIRES, "  Destination Address: 192.0.2.4, VC ID: 7\n"
				       "    Local Label: unassigned\n"
				       "    Remote Label: 30\n"
				       "        Cbit: 0,    VC Type: Eth Tagged,    GroupID: 0\n"
				       "        MTU: 1500\n"
				       "  Destination Address: 192.0.2.4, VC ID: 7\n"
				       "    Local Label:  16\n"
				       "        Cbit: 0,    VC Type: Ethernet,    GroupID: 0\n"
				       "        MTU: 1500\n"
				       "    Remote Label: unassigned\n");
	assert_true(transcript_play());
	assert_string_equal(
		list_bindings("pseudowire 192.0.2.4"),
		"ingress pseudowire 192.0.2.4 pw-id 7 sender 192.0.2.1 pw-type 5 - from 192.0.2.4 sends -\n"
		"remote pseudowire 192.0.2.4 pw-id 7 sender 192.0.2.1 pw-type 4 30 from 192.0.2.4 unused\n");
}

static void test_a_pseudowire_with_two_mtus_sends_nothing(void **release)
{
	transcript_open(&lsping_dialect_ldp, "ldp", release);
	transcript_replace("MTU: 1500\n        Last", "MTU: 9000\n        Last");
	assert_true(transcript_play());
	assert_string_equal(list_bindings("sends 16"), "");
	assert_non_null(strstr(list_bindings("pw-id 100"), "16 from 192.0.2.4 unused"));
}

static void test_an_ipv6_pseudowire_goes_to_its_address_under_either_name(void **release)
{
	load("ldp-ipv6", release);
	assert_string_equal(
		list_bindings("ingress"),
		"ingress pseudowire 192.0.2.4 pw-id 100 sender 192.0.2.1 pw-type 5 - from 2001:db8::4 sends 16 cw\n"
		"ingress pseudowire 2001:db8::4 pw-id 100 sender 2001:db8::1 pw-type 5 - from 2001:db8::4 sends 16 cw\n");
	assert_string_equal(list_peers("eth-r2"),
			    "- -\n10.0.12.2 192.0.2.2\nfe80::ff:fe00:201 192.0.2.2\n");
}

static void test_what_ldpd_has_dropped_goes(void **release)
{
	load("ldp", release);
	transcript_answer("show mpls ldp interface json", "{\n}");
	transcript_answer("show mpls ldp discovery detail json", "{\"interfaces\":{}}");
	transcript_answer(BINDINGS, "");
	transcript_answer(PSEUDOWIRES, "");
	assert_true(transcript_play());
	assert_int_equal(lsping_db_count(db, LSPING_SOURCE_LDP), 0);
}

static void test_everything_goes_with_the_daemon(void **release)
{
	load("ldp", release);
	lsping_reader_clear(reader);
	assert_int_equal(lsping_db_count(db, LSPING_SOURCE_LDP), 0);
}

static void expect_refusal(const char *answer, const char *why)
{
	const size_t before = lsping_db_count(db, LSPING_SOURCE_LDP);

	transcript_answer(BINDINGS, answer);
	assert_false(transcript_play());
	assert_string_equal(lsping_reader_error(reader), why);
	assert_int_equal(lsping_db_count(db, LSPING_SOURCE_LDP), before);
}

static void test_a_bad_answer_removes_nothing(void **release)
{
	load("ldp", release);
	expect_refusal("{\"192.0.2.1/32\":{\"localLabel\":\"imp-null\"},",
		       "\"" BINDINGS "\": it stops in the middle");
	expect_refusal("{\"192.0.2.1/32\":{\"localLabel\":\"imp-null\"}}\n[status 1]",
		       "\"" BINDINGS "\": the command failed part way");
	expect_refusal("% Unknown command\n[status 2]",
		       "\"" BINDINGS "\": the command was refused");
}

static enum lsping_change survey(void)
{
	assert_true(transcript_play_stage(LSPING_STAGE_SURVEY));
	return lsping_reader_change(reader);
}

static void test_a_large_table_is_watched_by_its_counters(void **release)
{
	static char table[200 * 1024];

	memset(table, ' ', sizeof(table) - 1);
	transcript_open(&lsping_dialect_ldp, "ldp", release);
	transcript_answer(BINDINGS, table);
	assert_true(transcript_play());
	assert_true(lsping_reader_is_large(reader));

	transcript_replace("\"keepalive\":", "\"keepalive\":7");
	assert_int_equal(survey(), LSPING_CHANGE_NONE);
	transcript_replace("\"labelWithdraw\":", "\"labelWithdraw\":7");
	assert_int_equal(survey(), LSPING_CHANGE_LIKELY);
	assert_int_equal(survey(), LSPING_CHANGE_LIKELY);

	transcript_answer("show mpls ldp neighbor detail json", "{}");
	assert_true(transcript_play());
	assert_int_equal(survey(), LSPING_CHANGE_UNSEEN);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		on_both_releases(test_prefixes_and_neighbours),
		on_both_releases(test_pseudowires),
		on_both_releases(test_a_large_table_is_watched_by_its_counters),
		on_release(test_explicit_null_follows_the_family, "8.4"),
		on_release(test_what_is_no_label_or_no_prefix_is_left_out, "8.4"),
		on_release(test_both_sides_of_a_type_mismatch_are_kept, "8.4"),
		on_release(test_a_pseudowire_with_two_mtus_sends_nothing, "8.4"),
		on_release(test_an_ipv6_pseudowire_goes_to_its_address_under_either_name, "8.4"),
		on_release(test_what_ldpd_has_dropped_goes, "8.4"),
		on_release(test_everything_goes_with_the_daemon, "8.4"),
		on_release(test_a_bad_answer_removes_nothing, "8.4"),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

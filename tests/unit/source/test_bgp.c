// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * bgpd's answers, as r1 of the l3vpn topology gave them; for labelled unicast, once each PE
 * had been given a prefix of each family to advertise. A border router's answers are cut down to
 * the members that are read.
 */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>

#include "lib/db/lsping_binding.h"
#include "tests/unit/source/lsping_transcript.h"

static bool is_8_4(void **release)
{
	return !strcmp(*release, "8.4");
}

static void test_labelled_unicast(void **release)
{
	transcript_open(&lsping_bgp_source_ops, "bgp", release);
	assert_true(transcript_play());
	assert_string_equal(list_bindings("egress"), "egress bgp 198.18.1.0/24 3 advertised\n"
						     "egress bgp 2001:db8:f1::/48 3 advertised\n");
	assert_string_equal(list_bindings("transit"),
			    is_8_4(release) ? "" : "transit bgp 198.18.4.0/24 82\n");
}

/* Of a route from r4, for which zebra has label 82, in the form that FRR 8.4 prints. */
static const char *bindings_if_advertised_to(const char *peers)
{
	struct lsping_binding zebras = { .source = LSPING_SOURCE_ZEBRA, .label = 82 };
	char answer[512];

	assert_true(lsping_fec_parse(&zebras.fec, "bgp 198.18.4.0/24", NULL));
	lsping_db_binding_set(db, &zebras);
	snprintf(answer, sizeof(answer),
		 "{\"routes\":{\"198.18.4.0/24\":[{\"advertisedTo\":{%s}},{\"remoteLabel\":3,"
		 "\"bestpath\":{\"overall\":true},\"peer\":{\"peerId\":\"192.0.2.4\"}}]}}",
		 peers);
	transcript_answer("show bgp ipv4 labeled-unicast json detail", answer);
	assert_true(transcript_play());
	lsping_db_binding_delete(db, &zebras);
	return list_bindings("198.18.4");
}

static void test_a_label_that_only_went_back_is_marked(void **release)
{
	transcript_open(&lsping_bgp_source_ops, "bgp", release);
	assert_string_equal(bindings_if_advertised_to("\"192.0.2.4\":{}"),
			    "transit bgp 198.18.4.0/24 82\n");
	assert_string_equal(bindings_if_advertised_to("\"192.0.2.9\":{}"), "");
	assert_string_equal(bindings_if_advertised_to("\"192.0.2.4\":{},\"eth0\":{}"), "");
}

static void test_a_route_learnt_without_a_label_ends_here(void **release)
{
	transcript_open(&lsping_bgp_source_ops, "bgp", release);
	transcript_replace("\"remoteLabel\":3,", "");
	assert_true(transcript_play());
	assert_string_equal(list_bindings("198.18.4"), "egress bgp 198.18.4.0/24 3\n");
	/* That one is not valid, so it is not advertised. */
	assert_string_equal(list_bindings("2001:db8:f4"), "");
}

static void test_no_table_is_read_without_labelled_neighbours(void **release)
{
	transcript_open(&lsping_bgp_source_ops, "vpn", release);
	assert_true(transcript_play());
	assert_false(transcript_was_asked("unicast"));
}

static void test_of_a_huge_table_only_own_routes_are_read(void **release)
{
	transcript_open(&lsping_bgp_source_ops, "bgp", release);
	transcript_answer("show bgp summary json",
			  "{\"ipv4Unicast\":{\"peers\":{\"192.0.2.9\":{\"pfxRcd\":950000}}},"
			  "\"ipv4LabeledUnicast\":{\"peers\":{\"192.0.2.4\":{\"pfxRcd\":1}}}}");
	assert_true(transcript_play());
	assert_false(transcript_was_asked("json detail"));
	assert_string_equal(list_bindings(""), "egress bgp 198.18.1.0/24 0 advertised\n"
					       "egress bgp 198.18.1.0/24 3 advertised\n");
}

static void test_vpn_routes_get_their_vrf_and_distinguisher(void **release)
{
	transcript_open(&lsping_vpn_source_ops, "vpn", release);
	assert_true(transcript_play());
	assert_string_equal(
		list_bindings("vrf red"),
		is_8_4(release)
			? "egress vpn 203.0.113.1/32 rd 65000:11 80 vrf red advertised\n"
			  "remote vpn 198.51.100.0/24 rd 65000:41 80 from 192.0.2.4 vrf red\n"
			  "remote vpn 2001:db8:100::/64 rd 65000:41 81 from 192.0.2.4 vrf red\n"
			: "egress vpn 203.0.113.1/32 rd 65000:11 81 vrf red advertised\n"
			  "remote vpn 198.51.100.0/24 rd 65000:41 83 from 192.0.2.4 vrf red\n"
			  "remote vpn 2001:db8:100::/64 rd 65000:41 80 from 192.0.2.4 vrf red\n");
	assert_non_null(strstr(list_bindings("vrf blue"), "198.51.100.0/24 rd 192.0.2.4:2 "));
	assert_int_equal(transcript_was_asked("vpn 198.51.100.0/24 json"), is_8_4(release));
}

static void test_a_vpn_route_that_bgpd_cannot_use_is_kept(void **release)
{
	transcript_open(&lsping_vpn_source_ops, "vpn", release);
	transcript_replace("\"bestpath\"", "\"absent\"");
	assert_true(transcript_play());
	assert_non_null(strstr(list_bindings("198.51.100.0/24 rd 65000:41"), "vrf red unused"));
}

static void test_a_dotted_distinguisher(void **release)
{
	transcript_open(&lsping_vpn_source_ops, "vpn", release);
	transcript_replace("65000:41", "1.10:41");
	assert_true(transcript_play());
	assert_non_null(strstr(list_bindings("vrf red"), "198.51.100.0/24 rd 65546:41 "));
}

static void test_a_route_reflectors_table_is_not_read(void **release)
{
	transcript_open(&lsping_vpn_source_ops, "vpn", release);
	transcript_answer("show bgp vrfs json", "{\"vrfs\":{\"default\":{\"type\":\"DFLT\"}}}");
	assert_true(transcript_play());
	assert_false(transcript_was_asked("json detail"));
}

static void test_a_vrf_name_never_becomes_part_of_a_command(void **release)
{
	transcript_open(&lsping_vpn_source_ops, "vpn", release);
	transcript_answer("show bgp vrfs json", "{\"vrfs\":{\"a|b\":{\"type\":\"VRF\"}}}");
	assert_true(transcript_play());
	assert_false(transcript_was_asked("a|b"));
	assert_non_null(strstr(list_bindings("remote"), "198.51.100.0/24 rd 65000:41 "));
}

static void test_a_huge_vrf_is_not_read(void **release)
{
	transcript_open(&lsping_vpn_source_ops, "vpn", release);
	transcript_answer(
		"show bgp vrf all summary json",
		"{\"red\":{\"ipv4Unicast\":{\"peers\":{\"10.9.9.9\":{\"pfxRcd\":950000}}}}}");
	assert_true(transcript_play());
	assert_false(transcript_was_asked("vrf red"));
	assert_non_null(strstr(list_bindings("egress"), "vrf red"));
	assert_non_null(strstr(list_bindings("remote"), "198.51.100.0/24 rd 65000:41 "));
}

static void test_a_huge_vpn_table_is_refused(void **release)
{
	transcript_open(&lsping_vpn_source_ops, "vpn", release);
	transcript_replace("\"pfxRcd\":3", "\"pfxRcd\":300000");
	assert_false(transcript_play());
	assert_non_null(strstr(lsping_reader_error(reader), "more than 200000 paths"));
	assert_false(transcript_was_asked("json detail"));
}

static void test_vrfs_in_network_namespaces_fail_the_table(void **release)
{
	transcript_open(&lsping_vpn_source_ops, "vpn", release);
	lsping_reader_set_context(reader,
				  &(struct lsping_reader_context){ 1, .netns_vrfs = true });
	assert_false(transcript_play());
	assert_non_null(strstr(lsping_reader_error(reader), "zebra -n"));
}

static mpls_label_t stale_label_of_red(mpls_label_t label)
{
	struct lsping_fec fec;
	struct lsping_binding binding;

	assert_true(transcript_play());
	assert_true(lsping_fec_parse(&fec, "vpn 203.0.113.1/32 rd 65000:11", NULL));
	assert_int_equal(lsping_db_match(db, &fec, label, &binding), LSPING_MATCH_LABEL);
	return binding.tag;
}

static void test_a_new_label_is_stale_until_an_update_is_sent(void **release)
{
	transcript_open(&lsping_vpn_source_ops, "vpn", release);
	assert_int_equal(stale_label_of_red(80), 0);
	transcript_replace("\"remoteLabel\":80", "\"remoteLabel\":812");
	assert_int_equal(stale_label_of_red(812), 80);

	lsping_reader_set_context(reader, &(struct lsping_reader_context){ 1, .idle = true });
	assert_int_equal(stale_label_of_red(812), 80);
	assert_false(transcript_was_asked("neighbors"));

	lsping_reader_set_context(reader, &(struct lsping_reader_context){ 1 });
	transcript_replace("\"updatesSent\":", "\"updatesSent\":7");
	assert_int_equal(stale_label_of_red(812), 0);
}

/* r2 has a route from r4 in its own AS, and passes it on to r1 with these settings. */
static const char *border_bindings(const char *link, const char *family)
{
	char answer[512];

	snprintf(answer, sizeof(answer),
		 "{\"10.0.12.1\":{%s,\"addressFamilyInfo\":{\"ipv4Vpn\":{%s}}}}", link, family);
	transcript_answer("show bgp neighbors json", answer);
	assert_true(transcript_play());
	return list_bindings("");
}

#define EXTERNAL  "\"nbrExternalLink\":true"
#define ROUTE_MAP "\"routeMapForOutgoingAdvertisements\":\"out\""
#define PASSED_ON "transit vpn 203.0.113.4/32 rd 65000:4 904 from 192.0.2.4 advertised\n"

static void test_a_border_router_that_passes_a_label_on(void **release)
{
	transcript_open(&lsping_vpn_source_ops, "border", release);
	assert_string_equal(border_bindings(EXTERNAL, ""), PASSED_ON);
	assert_string_equal(border_bindings(EXTERNAL, ROUTE_MAP), PASSED_ON);

	assert_string_equal(border_bindings(EXTERNAL, "\"unchangedNextHopPropogatedToNbr\":true"),
			    "");
	assert_false(transcript_was_asked("json detail"));
	assert_string_equal(
		border_bindings(EXTERNAL ",\"externalBgpNbrMaxHopsAway\":255", ROUTE_MAP), "");
	assert_string_equal(
		border_bindings("\"nbrInternalLink\":true", "\"routerAlwaysNextHop\":true"), "");
	transcript_replace("\"type\":\"internal\"", "\"type\":\"external\"");
	assert_true(transcript_play());
	assert_string_equal(list_bindings(""), PASSED_ON);
}

static void test_a_border_router_with_a_label_of_its_own(void **release)
{
	transcript_open(&lsping_vpn_source_ops, "border", release);
	assert_true(transcript_play());
	assert_string_equal(
		list_bindings(""),
		"transit vpn 203.0.113.4/32 rd 65000:4 84 from 192.0.2.4 advertised\n");
	transcript_replace("192.0.2.4, label", "192.0.2.9, label");
	assert_true(transcript_play());
	assert_string_equal(list_bindings(""), PASSED_ON);
}

static void expect_refusal(const char *answer, const char *why)
{
	const size_t before = lsping_db_count(db, LSPING_SOURCE_BGP);

	transcript_answer("show bgp ipv4 labeled-unicast json detail", answer);
	assert_false(transcript_play());
	assert_non_null(strstr(lsping_reader_error(reader), why));
	assert_int_equal(lsping_db_count(db, LSPING_SOURCE_BGP), before);
}

static void test_a_bad_answer_removes_nothing(void **release)
{
	transcript_open(&lsping_bgp_source_ops, "bgp", release);
	assert_true(transcript_play());
	expect_refusal("{\"routes\":{", "json detail\": it stops in the middle");
	expect_refusal("{\"vrfId\":0}\n[status 1]", "the command failed part way");
	expect_refusal("% Unknown command\n[status 2]", "the command was refused");
	expect_refusal("% No such table\n[status 1]", "the command was refused");
	expect_refusal("Network Next Hop", "it is not JSON");
	expect_refusal("{\"table\":{\"v2\":{\"198.18.4.0/24\":{}}}}", "none of the routes");
}

static void test_a_large_table_is_watched_by_its_updates(void **release)
{
	static char table[200 * 1024];

	snprintf(table, sizeof(table), "%*s", (int)sizeof(table) - 1,
		 "{\"routes\":{\"198.18.4.0/24\":[{}]}}");
	transcript_open(&lsping_bgp_source_ops, "bgp", release);
	transcript_answer("show bgp ipv4 labeled-unicast json detail", table);
	assert_true(transcript_play());

	transcript_replace("\"keepalivesRecv\":", "\"keepalivesRecv\":7");
	assert_true(transcript_play_stage(LSPING_STAGE_SUMMARY));
	assert_int_equal(lsping_reader_change(reader), LSPING_CHANGE_NONE);
	transcript_replace("\"updatesSent\":", "\"updatesSent\":7");
	assert_true(transcript_play_stage(LSPING_STAGE_SUMMARY));
	assert_int_equal(lsping_reader_change(reader), LSPING_CHANGE_LIKELY);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		on_both_releases(test_labelled_unicast),
		on_release(test_a_bad_answer_removes_nothing, "10.3"),
		on_both_releases(test_a_large_table_is_watched_by_its_updates),
		on_release(test_a_label_that_only_went_back_is_marked, "8.4"),
		on_release(test_a_route_learnt_without_a_label_ends_here, "8.4"),
		on_both_releases(test_no_table_is_read_without_labelled_neighbours),
		on_both_releases(test_of_a_huge_table_only_own_routes_are_read),
		on_both_releases(test_vpn_routes_get_their_vrf_and_distinguisher),
		on_both_releases(test_a_vpn_route_that_bgpd_cannot_use_is_kept),
		on_release(test_a_dotted_distinguisher, "10.3"),
		on_release(test_a_route_reflectors_table_is_not_read, "10.3"),
		on_both_releases(test_a_vrf_name_never_becomes_part_of_a_command),
		on_both_releases(test_a_huge_vrf_is_not_read),
		on_release(test_a_huge_vpn_table_is_refused, "10.3"),
		on_both_releases(test_vrfs_in_network_namespaces_fail_the_table),
		on_release(test_a_new_label_is_stale_until_an_update_is_sent, "8.4"),
		on_release(test_a_border_router_that_passes_a_label_on, "8.4"),
		on_release(test_a_border_router_with_a_label_of_its_own, "10.3"),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

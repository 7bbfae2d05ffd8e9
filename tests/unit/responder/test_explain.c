// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The responder's answer to the Explain TLV.
 */
#include <zebra.h>

#include "lib/codec/lsping_explain.h"
#include "tests/unit/responder/lsping_rig.h"

#define LDP4 "ldp 192.0.2.4/32"

static struct lsping_explain answer;

/* Asks the request that the rig holds. Returns the findings' sentences, or NULL for no answer. */
static const char *send_question(const char *labels, const char *verdict)
{
	static char text[4096];
	char sentence[LSPING_FINDING_TEXT_SIZE];
	const struct lsping_raw_tlv *tlv;

	lsping_explain_add_question(&rig.request, LSPING_EXPLAIN_TYPE_DEFAULT);
	assert_string_equal(rig_send(labels), verdict);
	tlv = lsping_explain_find(&rig.reply, rig.env.explain_type);
	if (!tlv)
		return NULL;
	assert_true(lsping_explain_decode(&answer, tlv));
	text[0] = '\0';
	for (unsigned int i = 0; i < answer.count; i++)
		strlcat(text,
			lsping_finding_describe(&answer.findings[i], "R", sentence,
						sizeof(sentence)),
			sizeof(text));
	return text;
}

static const char *ask(const char *fecs, const char *labels, const char *verdict)
{
	rig_request(fecs);
	return send_question(labels, verdict);
}

static void lose_label(void)
{
	rig_ldp_transit("192.0.2.4/32", 20, 21);
	lsping_db_label_delete(rig.db, LSPING_SOURCE_KERNEL, 20);
}

static void test_only_a_question_gets_findings(void **state)
{
	lose_label();
	assert_string_equal(rig_ping(LDP4, "20:1"), "11/1");
	assert_true(!rig.reply.ignored.count && !rig.basis.explains);

	assert_string_equal(ask(LDP4, "20:1", "11/1"),
			    "R has label 20 (LDP 192.0.2.4/32) in zebra, but not in the kernel.");
	assert_true(rig.basis.explains);
	assert_int_equal(rig.counters[LSPING_RESPOND_EXPLAINED], 1);
}

static void test_findings_are_about_the_packet_alone(void **state)
{
	lose_label();
	rig_ldp_transit("192.0.2.5/32", 22, 23);
	assert_string_equal(ask("ldp 192.0.2.5/32", "22:1/20", "8/2"), "");
}

static void test_the_causes_of_a_label_that_is_not_ours(void **state)
{
	static const char vpn[] = "vpn 198.51.100.0/24 rd 65000:1";
	static const struct {
		const char *fec, *labels, *verdict;
		enum lsping_cause cause;
	} cases[] = {
		{ "nil-fec 99", "99:1", "11/1", LSPING_CAUSE_UNKNOWN_LABEL },
		{ LDP4, "99:1", "11/1", LSPING_CAUSE_STALE_LABEL },
		{ "ldp 192.0.2.9/32", "99:1", "11/1", LSPING_CAUSE_FEC_NOT_HERE },
		{ "sr 192.0.2.9/32", "99:1", "11/1", LSPING_CAUSE_NO_SEGMENT_ROUTING },
		{ "vpn 203.0.113.0/24 rd 65000:1", "99:1", "11/1", LSPING_CAUSE_SERVICE_NOT_HERE },
		{ vpn, "99:1", "11/1", LSPING_CAUSE_STALE_VPN_LABEL },
		{ vpn, "20:1", "10/1", LSPING_CAUSE_LABEL_OF_ANOTHER_FEC },
	};

	rig_ldp_transit("192.0.2.4/32", 20, 21);
	build_vrf(rig.db, "red", 10);
	build_label(rig.db, 80, LSPING_OWNER_BGP, "- dev red");
	lsping_db_binding_set(rig.db, &(struct lsping_binding){ .source = LSPING_SOURCE_BGP,
								.role = LSPING_ROLE_EGRESS,
								.label = 80,
								.vrf_name = "red",
								.fec = build_fec(vpn) });
	for (size_t i = 0; i < array_size(cases); i++) {
		ask(cases[i].fec, cases[i].labels, cases[i].verdict);
		assert_int_equal(answer.count, 1);
		assert_int_equal(answer.findings[0].cause, cases[i].cause);
	}

	assert_non_null(strstr(ask(vpn, "99:1", "11/1"), "its label is 80."));
	rig.env.hide_fec = true;
	assert_non_null(strstr(ask(vpn, "99:1", "11/1"), "its label is not given."));
}

static void test_turned_off_or_at_another_code_point(void **state)
{
	lose_label();
	rig.env.explain_type = 64511;
	assert_null(ask(LDP4, "20:1", "11/1"));

	rig.env.explain_type = LSPING_EXPLAIN_TYPE_DEFAULT;
	rig.env.audit = NULL;
	assert_null(ask(LDP4, "20:1", "11/1"));
	assert_int_equal(rig.counters[LSPING_RESPOND_EXPLAIN_REFUSED], 1);
	assert_false(rig.basis.explains);
}

static void test_hide_fec_names_only_what_was_asked_about(void **state)
{
	rig_ldp_transit("192.0.2.4/32", 20, 21);
	build_local(rig.db, "bgp 192.0.2.9/32", LSPING_ROLE_TRANSIT, 20);
	assert_non_null(strstr(ask(LDP4, "20:1", "8/1"), "BGP 192.0.2.9/32"));
	assert_true(rig.basis.finding_signallers & LSPING_SIGNALLER_BIT(LSPING_SIGNALLER_BGP));

	rig.env.hide_fec = true;
	assert_null(strstr(ask(LDP4, "20:1", "8/1"), "192.0.2.9"));
	assert_non_null(strstr(ask(LDP4, "20:1", "8/1"), "LDP 192.0.2.4/32"));
	assert_null(strstr(ask("nil-fec 20", "20:1", "8/1"), "192.0.2."));
}

static void test_no_findings_from_a_table_that_is_loading(void **state)
{
	lose_label();
	lsping_db_set_state(rig.db, LSPING_SOURCE_OSPF, LSPING_SOURCE_LOADING);
	assert_string_not_equal(ask(LDP4, "20:1", "11/1"), "");

	lsping_db_set_state(rig.db, LSPING_SOURCE_LDP, LSPING_SOURCE_LOADING);
	assert_string_equal(ask(LDP4, "20:1", "11/1"), "");
	assert_int_equal(answer.status, LSPING_EXPLAIN_LOADING);
	assert_string_equal(ask("nil-fec 20", "20:1", "11/1"), "");
	assert_int_equal(answer.status, LSPING_EXPLAIN_LOADING);
}

/* The rig checks each reply's length. */
static void test_findings_keep_to_the_reply_size(void **state)
{
	char hops[2048] = "";

	for (int i = 10; i < 40; i++)
		snprintf(hops + strlen(hops), sizeof(hops) - strlen(hops),
			 "%s10.0.23.%d dev east labels 3", *hops ? ", " : "", i);
	build_local(rig.db, LDP4, LSPING_ROLE_TRANSIT, 20);
	build_label(rig.db, 20, LSPING_OWNER_LDP, hops);
	rig.env.reply_size = 512;
	rig_request(LDP4);
	rig_mapping("10.0.12.2", "20");
	send_question("20:1", "9/1");
	assert_true(rig.reply.mapping_count && answer.count && answer.omitted);
	assert_int_equal(answer.count + answer.omitted, 30);
	assert_int_equal(rig.counters[LSPING_RESPOND_TRIMMED], 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(test_only_a_question_gets_findings),
		rig_test(test_findings_are_about_the_packet_alone),
		rig_test(test_the_causes_of_a_label_that_is_not_ours),
		rig_test(test_turned_off_or_at_another_code_point),
		rig_test(test_hide_fec_names_only_what_was_asked_about),
		rig_test(test_no_findings_from_a_table_that_is_loading),
		rig_test(test_findings_keep_to_the_reply_size),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

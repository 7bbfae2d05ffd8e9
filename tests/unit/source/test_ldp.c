// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ldpd's answers on its control socket, at r1 with the one neighbour r2 and a pseudowire to r4.
 * Given a file name, this writes them there as a transcript instead, to seed the fuzzer.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include <setjmp.h>
#include <cmocka.h>

#include "ldpd/ldpd.h"

#include "tests/unit/source/lsping_transcript.h"

#define R2 "192.0.2.2"
#define R4 "192.0.2.4"

enum {
	INTERFACES,
	ADJACENCIES,
	NEIGHBOURS,
	PREFIXES,
	PSEUDOWIRES,
	ANSWERS
};

static struct answer {
	const char *command;
	enum imsg_type request;
	size_t length;
	char bytes[256 * 1024];
} answers[ANSWERS] = {
	{ "show mpls ldp interface", IMSG_CTL_SHOW_INTERFACE },
	{ "show mpls ldp discovery", IMSG_CTL_SHOW_DISCOVERY },
	{ "show mpls ldp neighbor", IMSG_CTL_SHOW_NBR },
	{ "show mpls ldp binding", IMSG_CTL_SHOW_LIB },
	{ "show l2vpn atom binding", IMSG_CTL_SHOW_L2VPN_BINDING },
};
static const struct imsg_hdr end = { .type = IMSG_CTL_END, .len = sizeof(end) };

static void add(int which, enum imsg_type type, const void *body, size_t size)
{
	const struct imsg_hdr header = { .type = type, .len = sizeof(header) + size };
	struct answer *answer = &answers[which];

	assert_true(answer->length + header.len <= sizeof(answer->bytes));
	memcpy(answer->bytes + answer->length, &header, sizeof(header));
	memcpy(answer->bytes + answer->length + sizeof(header), body, size);
	answer->length += header.len;
}

static int parse(const char *text, void *address)
{
	const int family = strchr(text, ':') ? AF_INET6 : AF_INET;

	assert_int_equal(inet_pton(family, text, address), 1);
	return family;
}

static void add_interface(const char *name, int state)
{
	struct ctl_iface interface = { .af = AF_INET, .state = state };

	strlcpy(interface.name, name, sizeof(interface.name));
	add(INTERFACES, IMSG_CTL_SHOW_INTERFACE, &interface, sizeof(interface));
}

static void add_adjacency(const char *ifname, const char *source, const char *id)
{
	struct ctl_adj adjacency = { .type = ifname[0] ? HELLO_LINK : HELLO_TARGETED };

	strlcpy(adjacency.ifname, ifname, sizeof(adjacency.ifname));
	adjacency.af = parse(source, &adjacency.src_addr);
	parse(id, &adjacency.id);
	add(ADJACENCIES, IMSG_CTL_SHOW_DISCOVERY, &adjacency, sizeof(adjacency));
}

static void add_session(const char *id, const char *own, const char *peer, struct ldp_stats stats)
{
	struct ctl_nbr neighbour = { .nbr_state = NBR_STA_OPER, .stats = stats };

	parse(id, &neighbour.id);
	parse(own, &neighbour.laddr);
	neighbour.af = parse(peer, &neighbour.raddr);
	add(NEIGHBOURS, IMSG_CTL_SHOW_NBR, &neighbour, sizeof(neighbour));
	add(NEIGHBOURS, IMSG_CTL_SHOW_NBR_END, "", 0);
}

/* As a remote label: there is none, and r2 was not given ours either. */
#define WITHDRAWN (NO_LABEL - 1)

/* r2 is the next hop if it gave a label. r4 gives one too, which is not in use. */
static void add_prefix(const char *address, uint8_t length, uint32_t local, uint32_t remote)
{
	struct ctl_rt route = { .prefixlen = length, .local_label = local };

	route.af = parse(address, &route.prefix);
	add(PREFIXES, IMSG_CTL_SHOW_LIB_BEGIN, &route, sizeof(route));
	parse(R2, &route.nexthop);
	if (remote != WITHDRAWN)
		add(PREFIXES, IMSG_CTL_SHOW_LIB_SENT, &route, sizeof(route));
	if (remote < WITHDRAWN) {
		route.remote_label = remote;
		route.in_use = true;
		add(PREFIXES, IMSG_CTL_SHOW_LIB_RCVD, &route, sizeof(route));
	}
	parse(R4, &route.nexthop);
	route.remote_label = 400;
	route.in_use = false;
	add(PREFIXES, IMSG_CTL_SHOW_LIB_RCVD, &route, sizeof(route));
	add(PREFIXES, IMSG_CTL_SHOW_LIB_END, &route, sizeof(route));
}

static struct ctl_pw pseudowire(uint32_t local, uint32_t remote)
{
	struct ctl_pw pw = { .type = PW_TYPE_ETHERNET, .pwid = 100 };

	parse(R4, &pw.lsr_id);
	pw.local_label = local;
	pw.remote_label = remote;
	pw.local_ifmtu = pw.remote_ifmtu = 1500;
	pw.local_cword = pw.remote_cword = true;
	return pw;
}

static void add_pseudowire(struct ctl_pw pw)
{
	add(PSEUDOWIRES, IMSG_CTL_SHOW_L2VPN_BINDING, &pw, sizeof(pw));
}

static int set_up(void **state)
{
	for (int which = 0; which < ANSWERS; which++)
		answers[which].length = 0;
	add_interface("eth-r2", IF_STA_ACTIVE);
	add_interface("eth-r9", IF_STA_DOWN);
	add_adjacency("eth-r2", "10.0.12.2", R2);
	add_adjacency("eth-r2", "fe80::2", R2);
	add_adjacency("", R4, R4);
	add_session(R4, "192.0.2.1", R4, (struct ldp_stats){});
	add_prefix("192.0.2.1", 32, MPLS_LABEL_IMPLICIT_NULL, NO_LABEL);
	add_prefix("2001:db8::1", 128, MPLS_LABEL_IPV6_EXPLICIT_NULL, NO_LABEL);
	add_prefix(R4, 32, 22, 19);
	add_pseudowire(pseudowire(16, 17));

	db = lsping_db_new();
	reader = lsping_reader_new(&lsping_ldp_source_ops, db);
	return 0;
}

static bool play_answer(const char *command)
{
	const struct answer *answer = answers;

	while (strcmp(answer->command, command) != 0)
		assert_true(++answer < answers + ANSWERS);
	assert_int_equal(lsping_reader_control(reader)->type, answer->request);

	for (size_t at = 0; at < answer->length; at += 7)
		if (!lsping_reader_feed(reader, answer->bytes + at, MIN(7, answer->length - at)))
			return false;
	assert_false(lsping_reader_has_end_message(reader));
	return lsping_reader_feed(reader, (const char *)&end, sizeof(end)) &&
	       lsping_reader_answered(reader, 0);
}

static bool play_stage(enum lsping_stage stage)
{
	const char *command;

	lsping_reader_begin(reader, stage);
	while ((command = lsping_reader_next(reader)))
		if (!play_answer(command))
			return false;
	return true;
}

static bool play(void)
{
	return play_stage(LSPING_STAGE_SUMMARY) && play_stage(LSPING_STAGE_LOAD);
}

static void test_prefixes_and_neighbours(void **state)
{
	assert_true(play());
	assert_string_equal(list_bindings(" ldp "), "egress ldp 192.0.2.1/32 3 advertised\n"
						    "egress ldp 2001:db8::1/128 2 advertised\n"
						    "remote ldp 192.0.2.4/32 19 from 192.0.2.2\n"
						    "transit ldp 192.0.2.4/32 22 advertised\n");
	assert_string_equal(list_peers("eth-r2"), "- -\n10.0.12.2 " R2 "\nfe80::2 " R2 "\n");
	assert_string_equal(list_peers("eth-r9"), "");
	assert_string_equal(list_peers(""), R4 " " R4 "\n");
}

static void test_what_is_no_label_or_no_prefix_is_left_out(void **state)
{
	add_prefix("10.0.0.0", 8, NO_LABEL, NO_LABEL);
	add_prefix("10.1.0.0", 16, MPLS_LABEL_MAX + 1, NO_LABEL);
	add_prefix("10.2.0.0", 33, 16, 16);
	add_prefix("10.3.0.0", 16, MPLS_LABEL_MAX, WITHDRAWN);
	assert_true(play());
	assert_string_equal(list_bindings("ldp 10."), "transit ldp 10.3.0.0/16 1048575\n");
}

static void test_a_withdrawn_egress_label_is_no_binding(void **state)
{
	add_prefix("10.0.0.1", 32, MPLS_LABEL_IMPLICIT_NULL, WITHDRAWN);
	assert_true(play());
	assert_string_equal(list_bindings("ldp 10."), "");

	/* With nobody to tell, that it was not told shows nothing. */
	answers[NEIGHBOURS].length = 0;
	assert_true(play());
	assert_string_equal(list_bindings("ldp 10."), "egress ldp 10.0.0.1/32 3\n");
}

static void test_a_pseudowire_is_bound_both_ways(void **state)
{
	assert_true(play());
	assert_string_equal(list_bindings("pseudowire"),
			    "egress pseudowire 192.0.2.1 pw-id 100 sender 192.0.2.4 pw-type 5 16 "
			    "from 192.0.2.4 cw\n"
			    "ingress pseudowire 192.0.2.4 pw-id 100 sender 192.0.2.1 pw-type 5 - "
			    "from 192.0.2.4 sends 17 cw\n"
			    "remote pseudowire 192.0.2.4 pw-id 100 sender 192.0.2.1 pw-type 5 17 "
			    "from 192.0.2.4\n");
}

static void test_both_sides_of_a_type_mismatch_are_kept(void **state)
{
	struct ctl_pw theirs = pseudowire(NO_LABEL, 30);

	answers[PSEUDOWIRES].length = 0;
	theirs.type = PW_TYPE_ETHERNET_TAGGED;
	add_pseudowire(theirs);
	add_pseudowire(pseudowire(16, NO_LABEL));
	assert_true(play());
	assert_string_equal(list_bindings("pseudowire 192.0.2.4"),
			    "ingress pseudowire 192.0.2.4 pw-id 100 sender 192.0.2.1 pw-type 5 - "
			    "from 192.0.2.4 sends - cw\n"
			    "remote pseudowire 192.0.2.4 pw-id 100 sender 192.0.2.1 pw-type 4 30 "
			    "from 192.0.2.4 unused\n");
}

static void test_a_pseudowire_with_two_mtus_sends_nothing(void **state)
{
	struct ctl_pw pw = pseudowire(16, 17);

	answers[PSEUDOWIRES].length = 0;
	pw.remote_ifmtu = 9000;
	add_pseudowire(pw);
	assert_true(play());
	assert_non_null(strstr(list_bindings("ingress"), "sends -"));
	assert_non_null(strstr(list_bindings("remote pseudowire"), "unused"));
}

static void test_a_pseudowire_is_named_by_its_session_and_follows_its_hellos(void **state)
{
	answers[ADJACENCIES].length = answers[NEIGHBOURS].length = 0;
	add_adjacency("", "2001:db8::44", R4);
	add_session(R4, "2001:db8::1", "2001:db8::4", (struct ldp_stats){});
	assert_true(play());
	assert_string_equal(
		list_bindings("ingress"),
		"ingress pseudowire 2001:db8::4 pw-id 100 sender 2001:db8::1 pw-type 5 - "
		"from 2001:db8::44 sends 17 cw\n");
}

static void test_an_ldpd_that_is_not_configured_has_no_bindings(void **state)
{
	assert_true(play());
	answers[INTERFACES].length = answers[ADJACENCIES].length = 0;
	answers[NEIGHBOURS].length = answers[PSEUDOWIRES].length = 0;
	assert_true(play());
	assert_int_equal(lsping_db_count(db, LSPING_SOURCE_LDP), 0);
}

static void test_everything_goes_with_the_daemon(void **state)
{
	assert_true(play());
	lsping_reader_clear(reader);
	assert_int_equal(lsping_db_count(db, LSPING_SOURCE_LDP), 0);
}

static void expect_refusal(const char *why)
{
	const size_t before = lsping_db_count(db, LSPING_SOURCE_LDP);

	assert_false(play());
	assert_non_null(strstr(lsping_reader_error(reader), why));
	assert_int_equal(lsping_db_count(db, LSPING_SOURCE_LDP), before);
}

static void test_a_bad_answer_removes_nothing(void **state)
{
	const struct ctl_rt route = {};

	assert_true(play());
	answers[PREFIXES].length = 0;
	add(PREFIXES, IMSG_CTL_SHOW_LIB_END, &route, sizeof(route) - 4);
	expect_refusal("ldpd is not of the FRR version");

	answers[PREFIXES].length = sizeof(struct imsg_hdr);
	expect_refusal("it stops in the middle");

	memset(answers[PREFIXES].bytes, 0, sizeof(struct imsg_hdr));
	expect_refusal("impossible length");
}

static enum lsping_change summary_with(struct ldp_stats stats)
{
	answers[NEIGHBOURS].length = 0;
	add_session(R4, "192.0.2.1", R4, stats);
	assert_true(play_stage(LSPING_STAGE_SUMMARY));
	return lsping_reader_change(reader);
}

static void test_a_large_table_is_watched_by_its_counters(void **state)
{
	assert_true(play());
	assert_false(lsping_reader_is_large(reader));
	for (int i = 0; i < 500; i++)
		add_prefix(R4, 32, 22, 19);
	assert_true(play());
	assert_true(lsping_reader_is_large(reader));

	assert_int_equal(summary_with((struct ldp_stats){ .kalive_rcvd = 7 }), LSPING_CHANGE_NONE);
	for (int i = 0; i < 2; i++)
		assert_int_equal(summary_with((struct ldp_stats){ .labelwdraw_sent = 1 }),
				 LSPING_CHANGE_LIKELY);

	answers[NEIGHBOURS].length = 0;
	assert_true(play());
	assert_true(play_stage(LSPING_STAGE_SUMMARY));
	assert_int_equal(lsping_reader_change(reader), LSPING_CHANGE_POSSIBLE);
}

static int write_transcript(const char *path)
{
	FILE *file = fopen(path, "w");

	assert_non_null(file);
	set_up(NULL);
	for (const struct answer *answer = answers; answer < answers + ANSWERS; answer++) {
		fprintf(file, "\n$ %s\n", answer->command);
		fwrite(answer->bytes, 1, answer->length, file);
		fwrite(&end, 1, sizeof(end), file);
	}
	transcript_tear_down(NULL);
	return fclose(file) != 0;
}

#define ldp_test(test) cmocka_unit_test_setup_teardown(test, set_up, transcript_tear_down)

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		ldp_test(test_prefixes_and_neighbours),
		ldp_test(test_what_is_no_label_or_no_prefix_is_left_out),
		ldp_test(test_a_withdrawn_egress_label_is_no_binding),
		ldp_test(test_a_pseudowire_is_bound_both_ways),
		ldp_test(test_both_sides_of_a_type_mismatch_are_kept),
		ldp_test(test_a_pseudowire_with_two_mtus_sends_nothing),
		ldp_test(test_a_pseudowire_is_named_by_its_session_and_follows_its_hellos),
		ldp_test(test_an_ldpd_that_is_not_configured_has_no_bindings),
		ldp_test(test_everything_goes_with_the_daemon),
		ldp_test(test_a_bad_answer_removes_nothing),
		ldp_test(test_a_large_table_is_watched_by_its_counters),
	};

	return argc > 1 ? write_transcript(argv[1]) : cmocka_run_group_tests(tests, NULL, NULL);
}

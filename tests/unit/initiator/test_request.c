// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Requests that are refused before any table is read, and the text of reply choices.
 */
#include <zebra.h>

#include "tests/unit/initiator/sim.h"

static void assert_refused(const char *words)
{
	struct lsping_failure why;

	assert_false(lsping_request_validate(&sim.request, &why));
	if (!strstr(why.text, words))
		fail_msg("\"%s\" lacks \"%s\"", why.text, words);
}

static void test_ranges(void **state)
{
	sim_request(LSPING_RUN_PING, 4)->ttl = 256;
	assert_refused("The ttl must be from 1 to 255, not 256");
	sim_request(LSPING_RUN_PING, 4)->repeat = 0;
	assert_refused("repeat");
	sim_request(LSPING_RUN_PING, 4)->reply_dscp = 64;
	assert_refused("dscp");
	sim_request(LSPING_RUN_SWEEP, 4)->sweep_min = 1;
	assert_refused("is above its last");
	sim_request(LSPING_RUN_SWEEP, 4)->sweep_max = 9000;
	sim.request.repeat = 100;
	assert_refused("more than 100000 requests");
	sim.request.sweep_step = 0;
	assert_refused("step");
}

static void test_addresses_and_targets(void **state)
{
	sim_request(LSPING_RUN_PING, 4)->destination = build_address("192.0.2.4");
	assert_refused("is not in 127.0.0.0/8");
	sim_request(LSPING_RUN_PING, 4)->source = build_address("fe80::1");
	assert_refused("not routable");
	sim_request(LSPING_RUN_PING, 4)->target.kind = &lsping_target_vpn;
	assert_refused("needs a VRF");
	sim.request.target = (struct lsping_target){ .kind = &lsping_target_nil,
						     .label_count = 1,
						     .labels = { 1 << 20 } };
	assert_refused("Label 1048576");
}

static void test_options_that_conflict(void **state)
{
	sim_request(LSPING_RUN_TRACE, 4)->reply.kind = LSPING_REPLY_CHOICE_NO_REPLY;
	assert_refused("without replies");
	sim_request(LSPING_RUN_TRACE, 4)->proxy = build_address("192.0.2.2");
	assert_refused("Only a ping");
	sim_request(LSPING_RUN_PING, 4)->vccv = LSPING_VCCV_TTL_EXPIRY;
	assert_refused("Only a pseudowire");
	sim_request(LSPING_RUN_MULTIPATH, 4)->destination = build_address("127.0.0.1");
	assert_refused("chooses its own");
}

static void test_reply_choices_round_trip(void **state)
{
	static const char *const words[] = { "udp", "reverse-lsp", "ldp:2001:db8::/64", "rsvp:a:b",
					     "static-primary:west" };
	struct lsping_failure why;
	struct lsping_reply_choice choice;
	char text[128];

	for (size_t i = 0; i < array_size(words); i++) {
		assert_true(lsping_reply_choice_parse(words[i], &choice, &why));
		assert_string_equal(lsping_reply_choice_text(&choice, text, sizeof(text)),
				    words[i]);
	}
}

static void test_forbidden_orders(void **state)
{
	static const char *const cases[][2] = {
		{ "", "rule 6" },
		{ "udp,reverse-lsp,udp", "rule 7" },
		{ "udp,no-reply", "rule 9" },
		{ "udp,", "no way to reply" },
		{ "udp:x", "no way to reply" },
		{ "rsvp:", "rsvp:NAME" },
		{ "ldp:west", "not a prefix" },
		{ "ldp:192.0.2.1/abc", "not a prefix" },
		{ "ldp:192.0.2.1/288", "not a prefix" },
		{ "rsvp:1,rsvp:2,rsvp:3,rsvp:4,rsvp:5,rsvp:6,rsvp:7,rsvp:8,udp", "at most 8" },
	};
	struct lsping_failure why;
	struct lsping_reply_choices order;

	for (size_t i = 0; i < array_size(cases); i++) {
		assert_false(lsping_reply_choices_parse(cases[i][0], &order, &why));
		assert_non_null(strstr(why.text, cases[i][1]));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SIM_TEST(test_ranges),
		SIM_TEST(test_addresses_and_targets),
		SIM_TEST(test_options_that_conflict),
		SIM_TEST(test_reply_choices_round_trip),
		SIM_TEST(test_forbidden_orders),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ICMP errors in place of replies, and replies that do not copy the timestamp exactly.
 */
#include <zebra.h>

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include "tests/unit/initiator/sim.h"

static struct lsping_icmp_error error;
static int first_to_fail;
static bool quotes_header;

static void send_icmp(struct sim_reply *reply)
{
	if (reply->router < first_to_fail)
		return;
	reply->copies = 0;
	if (quotes_header)
		error.quoted = reply->request->header;
	else if (lsping_initiator_find_too_big(sim.initiator, &error) != 1)
		return;
	lsping_initiator_icmp(sim.initiator, &error);
}

/* Requests for that router and those beyond it get the error. */
static void fail_from(int router, const char *from, uint8_t type, uint8_t code, uint32_t mtu)
{
	sim_ldp_line(4);
	error = (struct lsping_icmp_error){
		.from = build_address(from), .type = type, .code = code, .mtu = mtu
	};
	first_to_fail = router;
	quotes_header = true;
	sim.tamper = send_icmp;
}

static void assert_text(const char *part)
{
	if (!strstr(sim.text, part))
		fail_msg("\"%s\" is not in:\n%s", part, sim.text);
}

static void test_fragmentation_needed(void **state)
{
	fail_from(3, "10.0.0.2", ICMP_DEST_UNREACH, ICMP_FRAG_NEEDED, 1396);
	for (int quote = 0; quote < 2; quote++) {
		quotes_header = quote;
		sim_request(LSPING_RUN_PING, 4)->size = 1450;
		assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_MTU);
		assert_int_equal(sim.result->probes[4].icmp_mtu, 1396);
		assert_int_equal(sim.result->rechecks, 0);
		assert_text("Broken: 10.0.0.2 cannot forward a request of 1450 bytes");
		assert_text("ICMP fragmentation needed, MTU 1396");

		sim_request(LSPING_RUN_TRACE, 4)->size = 1450;
		assert_string_equal(sim_trace(), "L2 .: mtu");
		assert_text("Broken at hop 2: 10.0.0.2 cannot forward");
	}
}

static void test_a_short_quote_is_not_pinned_on_a_small_request(void **state)
{
	fail_from(4, "10.0.0.2", ICMP_DEST_UNREACH, ICMP_FRAG_NEEDED, 1396);
	quotes_header = false;
	sim_request(LSPING_RUN_PING, 4);
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_SILENT);
	assert_int_equal(sim.counters[LSPING_RUN_COUNT_ICMP], 0);
}

static void test_packet_too_big_from_an_ipv4_core(void **state)
{
	fail_from(4, "::ffff:10.0.1.3", ICMP6_PACKET_TOO_BIG, 0, 1280);
	sim_request(LSPING_RUN_PING, 4)->size = 1450;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_MTU);
	assert_text("ICMP packet too big, MTU 1280");
}

static void test_a_ping_that_is_meant_to_expire(void **state)
{
	fail_from(2, "10.0.1.3", ICMP_TIME_EXCEEDED, 0, 0);
	sim_request(LSPING_RUN_PING, 4)->ttl = 2;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_TTL_LIMIT);
	assert_text("TTL runs out at 10.0.1.3, which sends ICMP time exceeded");
}

static void test_other_errors_are_no_verdict(void **state)
{
	fail_from(4, "10.0.2.4", ICMP_DEST_UNREACH, ICMP_PORT_UNREACH, 0);
	sim_request(LSPING_RUN_PING, 4);
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_SILENT);
	assert_text("an error from 10.0.2.4 (ICMP unreachable, code 3)");
}

static int64_t timestamp_error;

static void shift_timestamp(struct sim_reply *reply)
{
	reply->msg->header.sent += timestamp_error;
}

static void test_rounded_timestamps(void **state)
{
	const int64_t millisecond = (INT64_C(1) << 32) / 1000;

	sim_ldp_line(4);
	sim.tamper = shift_timestamp;
	for (int sign = -1; sign <= 1; sign += 2) {
		sim_request(LSPING_RUN_PING, 4);
		timestamp_error = sign * millisecond;
		assert_true(sim_run()->success);
		timestamp_error = millisecond * sign * 5;
		assert_int_equal(sim_run()->received, 0);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SIM_TEST(test_fragmentation_needed),
		SIM_TEST(test_a_short_quote_is_not_pinned_on_a_small_request),
		SIM_TEST(test_packet_too_big_from_an_ipv4_core),
		SIM_TEST(test_a_ping_that_is_meant_to_expire),
		SIM_TEST(test_other_errors_are_no_verdict),
		SIM_TEST(test_rounded_timestamps),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

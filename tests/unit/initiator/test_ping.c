// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Pings and sweeps: what is sent, how replies are matched, and the verdict.
 */
#include <zebra.h>

#include "tests/unit/initiator/sim.h"

static struct lsping_request *ping_line(enum lsping_run_type type)
{
	sim_ldp_line(4);
	return sim_request(type, 4);
}

static void test_good_lsp(void **state)
{
	const struct lsping_result *result;

	ping_line(LSPING_RUN_PING);
	result = sim_run();
	assert_string_equal(sim_letters(), "!!!!!");
	assert_true(result->success);
	assert_int_equal(result->sent, 5);
	assert_int_equal(result->received, 5);
	assert_int_equal(sim_replier(&result->probes[4]), 4);
	assert_int_equal(result->probes[4].sequence, 5);
	assert_int_equal(result->rtt_max_us, SIM_RTT_US);
	assert_int_equal(sim.now_us, 4 * 100000 + SIM_RTT_US);
	assert_int_equal(sim.progress[LSPING_PROGRESS_PROBE], 5);
}

static void set_default_ttl(uint8_t ttl)
{
	const struct lsping_mpls_settings mpls = { .platform_labels = 1000, .default_ttl = ttl };

	lsping_db_mpls_settings_set(sim_db(1), &mpls);
}

static void test_goes_no_further_than_the_default_ttl(void **state)
{
	ping_line(LSPING_RUN_PING)->repeat = 1;
	set_default_ttl(3);
	assert_true(sim_run()->success);
	set_default_ttl(2);
	for (int trace = 1; trace >= 0; trace--) {
		sim.request.type = trace ? LSPING_RUN_TRACE : LSPING_RUN_PING;
		assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_DEFAULT_TTL);
		assert_non_null(
			strstr(sim.text, "at the ingress: its labels expire at 192.0.2.3"));
		assert_non_null(strstr(sim.text, "net.mpls.default_ttl is 2"));
	}
	set_default_ttl(1);
	assert_non_null(strstr(sim_start_failure(), "net.mpls.default_ttl is 1"));

	lsping_db_set_data_plane(sim_db(1), "dplane_fpm_nl");
	assert_true(sim_run()->success);
}

static int check_first_request(const struct lsping_outgoing *outgoing)
{
	/* Worked out from RFC 8029 sections 3 and 4.3. */
	static const uint8_t label[] = { 0x00, 0x06, 0x61, 0xff };
	static const uint8_t addresses[] = { 192, 0, 2, 1, 127, 0, 0, 1, 0x94, 4, 0, 0 };
	static const uint8_t header[] = { 0, 1, 0, 1, 1, 2, 0, 0, 0, 0, 0x12, 0x34, 0, 0, 0, 1 };
	static const uint8_t target[] = { 0, 1, 0, 12, 0, 1, 0, 5, 192, 0, 2, 4, 32, 0, 0, 0 };

	assert_int_equal(outgoing->length, 4 + 24 + 8 + 32 + 16);
	assert_memory_equal(outgoing->bytes, label, sizeof(label));
	assert_int_equal(outgoing->bytes[4 + 8], 1);
	assert_memory_equal(outgoing->bytes + 4 + 12, addresses, sizeof(addresses));
	assert_memory_equal(outgoing->bytes + 36, header, sizeof(header));
	assert_memory_equal(outgoing->bytes + 68, target, sizeof(target));
	return 0;
}

static void test_default_request_bytes(void **state)
{
	ping_line(LSPING_RUN_PING)->repeat = 1;
	sim.on_send = check_first_request;
	assert_int_equal(sim_run()->sent, 1);
}

static void test_options_reach_the_wire(void **state)
{
	struct lsping_request *request = ping_line(LSPING_RUN_PING);

	request->exp = 5;
	request->size = 301;
	request->pad_length = 2;
	request->pad_pattern[0] = 0xab;
	request->pad_pattern[1] = 0xcd;
	request->pad_copy = true;
	request->validate_fec = false;
	request->no_router_alert = true;
	request->reply_dscp = 46;
	request->reply.kind = LSPING_REPLY_CHOICE_ROUTER_ALERT;
	request->source = build_address("10.0.0.1");
	request->destination = build_address("127.1.2.3");
	assert_true(sim_run()->success);

	assert_int_equal(sim.frame.labels.entry[0].tc, 5);
	assert_int_equal(20 + 8 + sim.frame.payload_length, 301);
	assert_false(sim.frame.router_alert);
	assert_int_equal(ipaddr_cmp(&sim.frame.source, &request->source), 0);
	assert_int_equal(ipaddr_cmp(&sim.frame.destination, &request->destination), 0);
	assert_int_equal(sim.sent.header.flags, 0);
	assert_int_equal(sim.sent.reply_tos, 0xb8);
	assert_int_equal(sim.sent.pad.action, LSPING_PAD_COPY);
	assert_memory_equal(sim.sent.pad.fill, "\xab\xcd\xab\xcd", 4);
	assert_int_equal(sim.result->probes[0].reply_mode, 3);
}

static void test_ipv6(void **state)
{
	struct lsping_request *request = ping_line(LSPING_RUN_PING);
	struct ipaddr expected = build_address("::ffff:127.0.0.1");

	build_link_address(sim_db(1), "lo", "2001:db8::1/128");
	build_link_address(sim_db(4), "lo", "2001:db8::4/128");
	request->source = build_address("2001:db8::1");
	request->force_explicit_null = true;
	assert_true(sim_run()->success);
	assert_int_equal(ipaddr_cmp(&sim.frame.destination, &expected), 0);
	assert_int_equal(sim.frame.labels.entry[1].label, LSPING_LABEL_IPV6_NULL);
	assert_int_equal(sim.sent.target.fec[1].kind, LSPING_FEC_NIL);
}

static void test_wrong_egress(void **state)
{
	ping_line(LSPING_RUN_PING)->repeat = 2;
	build_kernel_label(sim_db(3), 103, sim_hops(3, "5:3"));
	assert_false(sim_run()->success);
	assert_string_equal(sim_letters(), "FF");
	assert_int_equal(sim.result->verdict.reason, LSPING_REASON_RETURN_CODE);
	assert_int_equal(sim_replier(sim.result->verdict.probe), 5);
}

static void test_expiry_in_transit_proves_nothing(void **state)
{
	ping_line(LSPING_RUN_PING)->ttl = 2;
	assert_false(sim_run()->success);
	assert_int_equal(sim_replier(&sim.result->probes[0]), 3);
	assert_int_equal(sim.result->verdict.reason, LSPING_REASON_TTL_LIMIT);
}

static void test_loop(void **state)
{
	ping_line(LSPING_RUN_PING)->repeat = 1;
	build_kernel_label(sim_db(3), 103, sim_hops(3, "2:102"));
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_LOOP);
}

static void disturb(struct sim_reply *reply)
{
	struct lsping_header *header = &reply->msg->header;

	if (header->sequence == 1)
		reply->delay_us = 2500000;
	else if (header->sequence == 2)
		reply->copies = 3;
	else if (header->sequence == 3)
		header->sent += UINT64_C(1) << 32;
	else if (header->sequence == 4)
		header->handle++;
	else if (header->sequence == 5)
		header->sequence = 99;
	else if (header->sequence == 6)
		header->type = LSPING_MSG_PROXY_REPLY;
}

static void test_matching(void **state)
{
	struct lsping_request *request = ping_line(LSPING_RUN_PING);

	request->repeat = 7;
	request->interval_ms = 0;
	sim.tamper = disturb;
	assert_false(sim_run()->success);
	assert_string_equal(sim_letters(), ".!....!");
	assert_true(sim.result->probes[0].late);
	assert_int_equal(sim.result->probes[1].duplicates, 2);
	assert_int_equal(sim.result->received, 2);
	assert_int_equal(sim.progress[LSPING_PROGRESS_LATE], 1);
	assert_int_equal(sim.progress[LSPING_PROGRESS_DUPLICATE], 2);
	assert_int_equal(sim.counters[LSPING_RUN_COUNT_UNMATCHED], 4);
	assert_int_equal(sim.result->verdict.reason, LSPING_REASON_LOSS);
}

static void cut_short(struct sim_reply *reply)
{
	reply->msg->has_vendor = true;
	reply->cut = 2;
}

static void test_malformed_reply_names_its_sender(void **state)
{
	struct ipaddr egress = build_address("192.0.2.4");

	ping_line(LSPING_RUN_PING)->repeat = 1;
	sim.tamper = cut_short;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_BAD_REPLY);
	assert_int_equal(ipaddr_cmp(&sim.result->probes[0].from, &egress), 0);
	assert_int_equal(sim.counters[LSPING_RUN_COUNT_MALFORMED], 1);
}

static void clear_code(struct sim_reply *reply)
{
	reply->msg->header.return_code = 0;
}

static void test_no_verdict(void **state)
{
	ping_line(LSPING_RUN_PING);
	sim.tamper = clear_code;
	assert_false(sim_run()->success);
	assert_int_equal(sim.result->verdict.reason, LSPING_REASON_NO_VERDICT);

	sim.request.reply.kind = LSPING_REPLY_CHOICE_NO_REPLY;
	assert_false(sim_run()->success);
	assert_int_equal(sim.result->verdict.reason, LSPING_REASON_ONE_WAY);
	assert_int_equal(sim.result->sent, 5);
}

static void test_sweep_finds_the_narrow_link(void **state)
{
	struct lsping_request *request = ping_line(LSPING_RUN_SWEEP);

	sim_set_mtu(&sim.link[1], 1400);
	request->sweep_min = 1394;
	request->sweep_max = 1399;
	request->sweep_step = 1;
	assert_false(sim_run()->success);
	assert_string_equal(sim_letters(), "!!!...");
	assert_int_equal(sim.result->largest_size, 1396);
}

static void test_sweep_past_both_ends(void **state)
{
	struct lsping_request *request = ping_line(LSPING_RUN_SWEEP);

	request->sweep_min = 0;
	request->sweep_max = 1500;
	request->sweep_step = 500;
	sim_run();
	assert_string_equal(sim_letters(), "!!Q");
	assert_int_equal(sim.result->probes[0].size, 500);
	assert_int_equal(sim.result->verdict.reason, LSPING_REASON_MTU);
	assert_int_equal(sim.result->sent, 2);
}

static void refuse_ddmap(struct sim_reply *reply)
{
	if (!reply->request->dsmap)
		reply->msg->header.return_code = LSPING_RC_TLV_NOT_UNDERSTOOD;
}

static void test_falls_back_to_dsmap(void **state)
{
	ping_line(LSPING_RUN_PING)->mapping = LSPING_ASK_DDMAP;
	sim.tamper = refuse_ddmap;
	assert_true(sim_run()->success);
	assert_string_equal(sim_letters(), "m!!!!!");
}

static void test_cancel_keeps_what_is_known(void **state)
{
	ping_line(LSPING_RUN_PING);
	sim.cancel_at_us = 200000 + SIM_RTT_US;
	assert_true(sim_run()->success);
	assert_string_equal(sim_letters(), "!!-");
	assert_int_equal(sim.result->state, LSPING_STATE_CANCELLED);

	sim.cancel_at_us = 1;
	assert_false(sim_run()->success);
	assert_int_equal(sim.result->verdict.reason, LSPING_REASON_CANCELLED);
}

static int change_label(const struct lsping_outgoing *outgoing)
{
	const struct lsping_route_key key = { LSPING_TABLE_MAIN, sim.request.target.prefix };

	if (outgoing->sequence == 2) {
		sim_ldp(2, 4, 202, "3:103");
		sim_ldp(1, 4, 0, "2:202");
	} else if (outgoing->sequence == 4) {
		lsping_db_route_delete(sim_db(1), LSPING_SOURCE_KERNEL, &key);
	}
	return 0;
}

static void test_follows_label_changes(void **state)
{
	ping_line(LSPING_RUN_PING);
	sim.on_send = change_label;
	sim_run();
	assert_string_equal(sim_letters(), "!!!!Q");
	assert_int_equal(sim.result->probes[1].first_hop->labels[0].label, 102);
	assert_int_equal(sim.result->probes[2].first_hop->labels[0].label, 202);
	assert_int_equal(sim.result->probes[4].error, ENETUNREACH);
}

static int change_another_lsp(const struct lsping_outgoing *outgoing)
{
	build_local(sim_db(1), "ldp 192.0.2.9/32", LSPING_ROLE_TRANSIT, 900 + outgoing->sequence);
	return 0;
}

static void test_other_changes_cost_no_memory(void **state)
{
	size_t bytes;

	ping_line(LSPING_RUN_PING)->repeat = 50;
	bytes = sim_run()->bytes;
	sim.on_send = change_another_lsp;
	assert_int_equal(sim_run()->bytes, bytes);
}

static void test_first_hops(void **state)
{
	struct lsping_request *request = ping_line(LSPING_RUN_PING);

	sim_ldp(1, 4, 0, "5:-,2:102,3:103");
	request->repeat = 1;
	assert_true(sim_run()->success);
	assert_int_equal(sim.frame.labels.entry[0].label, 102);

	request->nexthop = build_address("10.0.4.3");
	assert_true(sim_run()->success);
	assert_int_equal(sim.frame.labels.entry[0].label, 103);

	request->nexthop = build_address(NULL);
	request->every_first_hop = true;
	assert_false(sim_run()->success);
	assert_string_equal(sim_letters(), "Q!!");
	assert_int_equal(sim.result->verdict.reason, LSPING_REASON_UNLABELLED);
	assert_string_equal(sim.result->verdict.downstream->interface, "e3");
}

static int fail_second(const struct lsping_outgoing *outgoing)
{
	return outgoing->sequence == 2 ? ENETDOWN : 0;
}

static void test_send_error(void **state)
{
	ping_line(LSPING_RUN_PING)->repeat = 3;
	sim.on_send = fail_second;
	assert_int_equal(sim_run()->verdict.reason, LSPING_REASON_NOT_SENT);
	assert_string_equal(sim_letters(), "!Q!");
	assert_int_equal(sim.result->verdict.probe->error, ENETDOWN);
}

static void test_start_failures(void **state)
{
	struct lsping_request *request = ping_line(LSPING_RUN_PING);

	request->source = build_address("192.0.2.9");
	assert_string_equal(
		sim_start_failure(),
		"Source 192.0.2.9 is not an address of this router in the default VRF");
	sim_request(LSPING_RUN_PING, 4)->size = 82;
	assert_string_equal(
		sim_start_failure(),
		"Size 82 is too small: this request takes 80 bytes, and at least 85 with padding");
	strlcpy(sim_request(LSPING_RUN_PING, 4)->interface, "e7", IFNAMSIZ);
	assert_string_equal(sim_start_failure(), "There is no interface e7");
	sim_request(LSPING_RUN_PING, 4)->nexthop = build_address("10.0.0.9");
	assert_string_equal(sim_start_failure(),
			    "The LSP for ldp 192.0.2.4/32 has no live next hop 10.0.0.9");
	sim_request(LSPING_RUN_PING, 9);
	assert_non_null(strstr(sim_start_failure(), "192.0.2.9/32"));
}

static bool blackhole(const struct lsping_route_query *query, struct lsping_route_answer *answer)
{
	*answer = (struct lsping_route_answer){ .type = LSPING_ROUTE_BLACKHOLE };
	return true;
}

static void a_kernel_that_discards_the_traffic_breaks_the_lsp_if_it_forwards(void **state)
{
	static const struct lsping_route_lookup kernel = { .ask = blackhole };
	struct lsping_failure why;

	sim_ldp_line(3);
	sim.kernel = &kernel;
	sim_request(LSPING_RUN_PING, 3);
	assert_non_null(strstr(sim_start_failure(), "blackhole"));
	lsping_initiator_refuse(sim.initiator, lsping_initiator_prepare(sim.initiator, &why),
				&why);
	assert_int_equal(sim.result->verdict.status, LSPING_STATUS_BROKEN);

	lsping_db_set_data_plane(sim_db(1), "dplane_fpm_nl");
	assert_true(sim_run()->success);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SIM_TEST(a_kernel_that_discards_the_traffic_breaks_the_lsp_if_it_forwards),
		SIM_TEST(test_good_lsp),
		SIM_TEST(test_default_request_bytes),
		SIM_TEST(test_options_reach_the_wire),
		SIM_TEST(test_ipv6),
		SIM_TEST(test_wrong_egress),
		SIM_TEST(test_expiry_in_transit_proves_nothing),
		SIM_TEST(test_loop),
		SIM_TEST(test_matching),
		SIM_TEST(test_malformed_reply_names_its_sender),
		SIM_TEST(test_no_verdict),
		SIM_TEST(test_sweep_finds_the_narrow_link),
		SIM_TEST(test_sweep_past_both_ends),
		SIM_TEST(test_falls_back_to_dsmap),
		SIM_TEST(test_cancel_keeps_what_is_known),
		SIM_TEST(test_follows_label_changes),
		SIM_TEST(test_other_changes_cost_no_memory),
		SIM_TEST(test_first_hops),
		SIM_TEST(test_goes_no_further_than_the_default_ttl),
		SIM_TEST(test_send_error),
		SIM_TEST(test_start_failures),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

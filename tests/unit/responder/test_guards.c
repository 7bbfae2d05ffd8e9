// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The rate limit, the source address check and the packet filters.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "tests/unit/responder/lsping_rig.h"
#include "lib/base/lsping_address.h"
#include "lib/responder/lsping_bpf.h"
#include "lib/responder/lsping_rate.h"

#define SECOND INT64_C(1000000000)

static struct lsping_rate rate;

static bool admit(uint32_t source, int64_t now_ns)
{
	struct ipaddr address = { .ipa_type = IPADDR_V4, .ipaddr_v4.s_addr = htonl(source) };

	return lsping_rate_admit(&rate, &address, now_ns) == LSPING_RATE_PASS;
}

static void test_a_flood_gets_its_share_and_no_more(void **state)
{
	unsigned int flooder = 0, other = 0;

	lsping_rate_init(&rate, 5000, 1000, 1);
	for (int64_t i = 0; i < 200000; i++) {
		int64_t now = SECOND + i * (SECOND / 100000);

		flooder += admit(1, now);
		if (i % 100 == 0)
			other += admit(2, now);
	}
	/* Two seconds' worth, and the burst. */
	assert_int_equal(flooder, 2500);
	assert_int_equal(other, 2000);
}

static void test_many_sources_meet_the_total(void **state)
{
	unsigned int passed = 0;

	lsping_rate_init(&rate, 5000, 1000, 1);
	for (uint32_t source = 1; source <= 100000; source++)
		passed += admit(source, SECOND);
	assert_int_equal(passed, 2500);
	assert_true(admit(7, 2 * SECOND));
}

static void test_slow_and_absent_limits(void **state)
{
	lsping_rate_init(&rate, 0, 1, 1);
	assert_true(admit(1, SECOND));
	assert_false(admit(1, SECOND + SECOND / 4));
	assert_true(admit(1, 2 * SECOND));

	lsping_rate_init(&rate, 0, 0, 1);
	for (int i = 0; i < 100000; i++)
		assert_true(admit(1, SECOND));
}

static bool answerable(const char *text)
{
	struct ipaddr address = build_address(text);

	return lsping_address_is_answerable(&address) &&
	       !lsping_db_is_broadcast(rig.db, rig_link("west").ifindex, &address);
}

static void test_sources(void **state)
{
	static const char *const bad[] = {
		"0.0.0.0", "127.0.0.1", "224.0.0.2", "255.255.255.255",	 "10.0.12.255",
		"::",	   "::1",	"ff02::2",   "::ffff:192.0.2.1", "fe80::1",
	};

	for (size_t i = 0; i < array_size(bad); i++)
		assert_false(answerable(bad[i]));
	assert_true(answerable("192.0.2.1") && answerable("10.0.12.3") &&
		    answerable("10.0.13.255"));
	assert_true(answerable("2001:db8::1"));
}

static struct lsping_bpf_spec spec;

/* The kernel runs the program, on a local socket: that has no link, but the same bytes. */
static bool passes(const struct lsping_frame *frame)
{
	struct sock_filter code[LSPING_BPF_LENGTH_MAX];
	struct sock_fprog program = { .filter = code };
	uint8_t bytes[256];
	ssize_t length = (ssize_t)lsping_frame_build(frame, bytes, sizeof(bytes));
	int pair[2];
	bool passed;

	spec.ethertype = lsping_frame_ethertype(frame);
	program.len = lsping_bpf_build(&spec, code);
	assert_int_equal(socketpair(AF_UNIX, SOCK_DGRAM, 0, pair), 0);
	assert_int_equal(
		setsockopt(pair[0], SOL_SOCKET, SO_ATTACH_FILTER, &program, sizeof(program)), 0);
	assert_int_equal(send(pair[1], bytes, length, 0), length);
	passed = recv(pair[0], bytes, sizeof(bytes), MSG_DONTWAIT) == length;
	close(pair[0]);
	close(pair[1]);
	return passed;
}

/* Label 3 stands for none. */
static struct lsping_frame frame_to(const char *destination, uint32_t label, uint8_t ttl)
{
	static const uint8_t payload[32];

	return (struct lsping_frame){
		.source = build_address(strchr(destination, ':') ? "2001:db8::1" : "192.0.2.1"),
		.destination = build_address(destination),
		.source_port = 40000,
		.destination_port = LSPING_PORT,
		.payload = payload,
		.payload_length = sizeof(payload),
		.labels = { 1, { { .label = label, .ttl = ttl } } },
	};
}

static void test_the_filter_by_destination_and_label(void **state)
{
	static const struct {
		const char *destination;
		uint32_t label;
		uint8_t ttl;
		bool passes;
	} cases[] = {
		{ "127.9.9.9", 3, 0, true },
		{ "::ffff:127.9.9.9", 3, 0, true },
		{ "::1", 3, 0, true },
		{ "192.0.2.2", 3, 0, false },
		{ "::2", 3, 0, false },
		{ "::ffff:128.0.0.1", 3, 0, false },
		{ "2001:db8::ffff:127.0.0.1", 3, 0, false },
		{ "127.0.0.1", 20, 1, true },
		{ "::ffff:127.0.0.1", 20, 0, true },
		{ "127.0.0.1", 20, 2, false },
		{ "127.0.0.1", 70, 255, true },
		{ "192.0.2.2", 70, 255, false },
		{ "127.0.0.1", 0, 255, true },
		{ "2001:db8::2", 2, 255, false },
		{ "192.0.2.2", 1, 255, true },
	};

	spec = (struct lsping_bpf_spec){ .label_count = 2, .labels = { 60, 70 } };
	for (size_t i = 0; i < array_size(cases) * 2; i++) {
		struct lsping_frame frame =
			frame_to(cases[i / 2].destination, cases[i / 2].label, cases[i / 2].ttl);

		frame.router_alert = i % 2;
		assert_int_equal(passes(&frame), cases[i / 2].passes);
		frame.destination_port = 3504;
		assert_false(passes(&frame));
		frame.source_port = LSPING_PORT;
		assert_int_equal(passes(&frame), cases[i / 2].passes);
	}
}

static void test_the_filter_on_stacks_and_channels(void **state)
{
	struct lsping_frame frame = frame_to("192.0.2.2", 50, 255);
	struct lsping_label inner = { .label = 99, .ttl = 1 };

	spec = (struct lsping_bpf_spec){};
	frame.ach = true;
	assert_true(passes(&frame));
	lsping_label_stack_append(&frame.labels, inner);
	assert_false(passes(&frame));

	frame = frame_to("127.0.0.1", 20, 1);
	while (lsping_label_stack_append(&frame.labels, inner))
		assert_true(passes(&frame));

	spec.label_count = SIZE_MAX;
	frame = frame_to("127.0.0.1", 20, 255);
	assert_true(passes(&frame));
	frame = frame_to("192.0.2.4", 20, 255);
	assert_false(passes(&frame));
}

static void test_the_filter_under_a_label_that_ends_here(void **state)
{
	struct lsping_frame frame = frame_to("192.0.2.2", 0, 255);
	struct lsping_label *second = &frame.labels.entry[frame.labels.count++];

	spec = (struct lsping_bpf_spec){};
	*second = (struct lsping_label){ .label = 50, .ttl = 255 };
	assert_false(passes(&frame));
	second->ttl = 1;
	assert_true(passes(&frame));
	*second = (struct lsping_label){ .label = LSPING_LABEL_ROUTER_ALERT, .ttl = 255 };
	assert_true(passes(&frame));
}

static void test_the_filter_without_ip(void **state)
{
	struct lsping_frame frame = frame_to("127.0.0.1", 20, 255);

	spec = (struct lsping_bpf_spec){ .label_count = 1, .labels = { 70 } };
	frame.ach = frame.non_ip = true;
	lsping_label_stack_append(&frame.labels,
				  (struct lsping_label){ .label = LSPING_LABEL_GAL, .ttl = 1 });
	assert_false(passes(&frame));
	frame.labels.entry[0].label = 70;
	assert_true(passes(&frame));
	frame.labels.entry[0] = (struct lsping_label){ .label = 20, .ttl = 1 };
	assert_true(passes(&frame));
}

static void test_the_longest_filter_loads(void **state)
{
	struct lsping_frame frame = frame_to("127.0.0.1", 20, 255);

	spec = (struct lsping_bpf_spec){
		.only_links = true,
		.link_count = LSPING_BPF_LINKS_MAX,
		.label_count = LSPING_BPF_LABELS_MAX,
	};
	assert_false(passes(&frame));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(test_a_flood_gets_its_share_and_no_more),
		rig_test(test_many_sources_meet_the_total),
		rig_test(test_slow_and_absent_limits),
		rig_test(test_sources),
		rig_test(test_the_filter_by_destination_and_label),
		rig_test(test_the_filter_on_stacks_and_channels),
		rig_test(test_the_filter_under_a_label_that_ends_here),
		rig_test(test_the_filter_without_ip),
		rig_test(test_the_longest_filter_loads),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

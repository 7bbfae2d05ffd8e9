// SPDX-License-Identifier: GPL-2.0-or-later
/* Any series of replies to a run, which must end, keep to its limits, and be printable. */
#include <zebra.h>

#include "lib/audit/lsping_audit.h"
#include "lib/initiator/lsping_initiator.h"
#include "lib/report/lsping_report.h"
#include "tests/fuzz/fuzz.h"
#include "tests/unit/initiator/sim.h"

#define HANDLE	       0x1234
#define TIMESTAMP      0x0102030405060708
#define MAX_PROBES     200
#define MAX_TICKS      (10 * MAX_PROBES)
#define REPLY_DELAY_US 3000

/* Where a header has the handle, which the sequence number and the timestamp follow. */
#define HANDLE_OFFSET 8

enum option {
	DSMAP = 1 << 0,
	BUNDLE_DRAFT = 1 << 1,
	EXPLICIT_NULL = 1 << 2,
	VALIDATE_REVERSE = 1 << 3,
	RETURN_ON_LSP = 1 << 4,
	LISTED_ADDRESSES = 1 << 5,
	FEW_PATHS = 1 << 6,
	VERBOSE = 1 << 7,
};

/* The low bits of this byte say how many requests back the one being answered is. */
enum delivery {
	AGE_MASK = 0x0f,
	AFTER_A_TIMEOUT = 1 << 4,
	ON_LSP = 1 << 5,
	AS_ICMP = 1 << 6,
	THEN_CANCEL = 1 << 7,
};

static struct lsping_initiator_host host;
static uint64_t counters[LSPING_RUN_COUNTERS];
static struct lsping_clock clock_now;
static uint32_t last_sequence;

/* Whatever the replies were, what we send stays well formed and cannot be routed. */
static int check_request(void *arg, const struct lsping_outgoing *outgoing)
{
	static struct lsping_msg msg;
	struct lsping_frame frame;

	/* A recheck by plain IP is routed, and so must name no FEC. */
	if (outgoing->proxy) {
		assert_true(lsping_msg_decode(&msg, outgoing->bytes, outgoing->length, 0) <=
			    LSPING_DECODE_NOT_UNDERSTOOD);
		assert_true(msg.target.count == 1 && msg.target.fec[0].kind == LSPING_FEC_NIL);
		last_sequence = outgoing->sequence;
		return 0;
	}
	assert_int_equal(lsping_frame_parse(&frame, outgoing->ethertype, outgoing->bytes,
					    outgoing->length, 0),
			 LSPING_FRAME_OK);
	assert_true(lsping_destination_is_loopback(&frame.destination));
	assert_true(lsping_msg_decode(&msg, frame.payload, frame.payload_length, 0) <=
		    LSPING_DECODE_NOT_UNDERSTOOD);
	last_sequence = outgoing->sequence;
	return 0;
}

static void check_line(void *arg, const char *text)
{
	for (; *text; text++)
		assert_true(isprint((unsigned char)*text));
}

static const struct lsping_sink sink = { check_line };

static void report(void *arg, const struct lsping_progress *progress)
{
	lsping_report_progress(&sink, progress);
}

/* The LSP to router 4 has one first hop. That to router 5 has a link and a bond. */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	sim_set_up(NULL);
	sim_ldp(1, 4, 0, "2:102");
	sim_bond(1, 3);
	sim_ldp(1, 5, 0, "2:202,3:203");
	host.db = sim_db(1);
	host.counters = counters;
	host.port = 40000;
	host.send = check_request;
	host.progress = report;
	host.audit = lsping_audit_packet;
	return 0;
}

static const struct lsping_request *get_request(struct lsping_cursor *in)
{
	static const enum lsping_run_type types[] = { LSPING_RUN_TRACE, LSPING_RUN_MULTIPATH,
						      LSPING_RUN_PING };
	enum lsping_run_type type = types[lsping_get8(in) % array_size(types)];
	uint8_t lsp = lsping_get8(in);
	struct lsping_request *request = sim_request(type, 4 + lsp % 2);
	uint8_t options = lsping_get8(in);

	if (options & DSMAP)
		request->mapping = LSPING_ASK_DSMAP;
	if (options & BUNDLE_DRAFT)
		request->bundles = LSPING_BUNDLES_DRAFT;
	if (options & RETURN_ON_LSP)
		request->reply.kind = LSPING_REPLY_CHOICE_BIDIRECTIONAL;
	if (options & LISTED_ADDRESSES)
		request->hashkey = LSPING_HASHKEY_ADDRESSES;
	if (options & FEW_PATHS)
		request->max_paths = 3;
	request->reply_given = true;
	request->explain = lsp & FUZZ_TRACE_EXPLAIN;
	request->force_explicit_null = options & EXPLICIT_NULL;
	request->validate_reverse = options & VALIDATE_REVERSE;
	request->verbose = options & VERBOSE;
	if (type != LSPING_RUN_PING)
		request->max_probes = MAX_PROBES;
	return request;
}

/* Makes the message an answer to that request, which mutation alone would hardly do. */
static void address_to(uint8_t *message, size_t length, uint32_t sequence)
{
	struct lsping_writer out = lsping_writer(message, length);

	lsping_reserve(&out, HANDLE_OFFSET);
	lsping_put32(&out, HANDLE);
	lsping_put32(&out, sequence);
	lsping_put64(&out, TIMESTAMP);
}

static void deliver(struct lsping_initiator *initiator, struct lsping_cursor *in, uint8_t how)
{
	static const mpls_label_t labels[] = { 0, 101 };
	const union lsping_ip from = { .bytes = { 192, 0, 2, lsping_get8(in) } };
	struct lsping_reply_arrival arrival = {
		.from = lsping_ip_to_ipaddr(&from, AF_INET),
		.received_us = clock_now.now_us,
		.on_lsp = how & ON_LSP,
		.ifindex = sim.link[0].ifindex[0],
		.labels = labels,
		.label_count = how & ON_LSP ? from.bytes[3] % (array_size(labels) + 1) : 0,
	};
	struct lsping_icmp_error error = { .from = arrival.from,
					   .type = how & ON_LSP ? 3 : 11,
					   .code = how & ON_LSP ? 4 : 0,
					   .received_us = clock_now.now_us };
	uint8_t *message = fuzz_get_piece(in, &arrival.length);

	arrival.message = message;
	address_to(message, arrival.length, last_sequence - (how & AGE_MASK));
	if (!(how & AS_ICMP))
		lsping_initiator_reply(initiator, &arrival);
	else if (lsping_header_decode(&error.quoted, message, arrival.length))
		lsping_initiator_icmp(initiator, &error);
	free(message);
}

static void run(struct lsping_initiator *initiator, struct lsping_cursor *in)
{
	const struct lsping_result *result = lsping_initiator_result(initiator);
	unsigned int idle_ticks = 0;

	clock_now = (struct lsping_clock){ .now_us = 1, .timestamp = TIMESTAMP };
	for (;;) {
		int64_t wake_us = lsping_initiator_tick(initiator, &clock_now);
		uint8_t how = in->left ? lsping_get8(in) : AFTER_A_TIMEOUT;

		if (result->state != LSPING_STATE_RUNNING)
			return;
		assert_true(wake_us != LSPING_NEVER && idle_ticks < MAX_TICKS);
		clock_now.now_us = how & AFTER_A_TIMEOUT ? MAX(wake_us, clock_now.now_us)
							 : clock_now.now_us + REPLY_DELAY_US;
		if (!in->left)
			idle_ticks++;
		else
			deliver(initiator, in, how);
		if (how & THEN_CANCEL)
			lsping_initiator_cancel(initiator);
	}
}

static void check_result(const struct lsping_result *result)
{
	assert_true(result->sent <= MAX_PROBES);
	assert_true(!result->success ||
		    (!result->paths_broken && result->paths_ok + result->good));
	for (uint32_t i = 0; i < result->path_count; i++) {
		const struct lsping_path *path = result->paths[i];
		const struct lsping_probe *last = &path->steps[path->step_count - 1].hop->probe;
		char diagnosis[LSPING_DIAGNOSIS_SIZE];

		if (path->verdict.status == LSPING_STATUS_OK)
			assert_true(last->outcome == LSPING_PROBE_REPLY &&
				    last->code == LSPING_RC_EGRESS);
		check_line(NULL, lsping_diagnose_path(result, path, diagnosis, sizeof(diagnosis)));
	}
	lsping_report_result(&sink, result);
	if (result->path_count)
		lsping_report_dot(&sink, result);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct lsping_cursor in = lsping_cursor(data, size);
	struct lsping_request request = *get_request(&in);
	struct lsping_initiator *initiator;
	struct lsping_failure why;

	if (!lsping_request_validate(&request, &why))
		return 0;
	initiator = lsping_initiator_new(&host, &request, HANDLE, NULL);
	assert_int_equal(lsping_initiator_prepare(initiator, &why), LSPING_READY);
	run(initiator, &in);
	check_result(lsping_initiator_result(initiator));
	lsping_initiator_free(initiator);
	return 0;
}

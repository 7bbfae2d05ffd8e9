// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turns the unit tests into seeds. A test is linked with this file and --wrap for the functions
 * below, and whatever it passes to them is written into the folders responder, trace and bindings
 * under the current one.
 */
#include <zebra.h>

#include "jhash.h"

#include "lib/db/lsping_api.h"
#include "lib/initiator/lsping_initiator.h"
#include "tests/fuzz/fuzz.h"

#define SEED_SIZE 4096
#define MAX_SEEDS 150 /* for one target, from one test program */

/* The linker chooses the two names. */
#define WRAP(type, name, ...)                                   \
	type real_##name(__VA_ARGS__) __asm__("__real_" #name); \
	type wrap_##name(__VA_ARGS__) __asm__("__wrap_" #name); \
	type wrap_##name(__VA_ARGS__)

struct seed {
	const char *target;
	unsigned int saved;
	size_t length;
	uint8_t bytes[SEED_SIZE];
};

static struct seed responder = { "responder" }, trace = { "trace" }, bindings = { "bindings" };

static void save(struct seed *seed)
{
	char path[PATH_MAX];
	FILE *file;

	if (seed->length && seed->saved++ < MAX_SEEDS) {
		snprintf(path, sizeof(path), "%s/%08x", seed->target,
			 jhash(seed->bytes, seed->length, 0));
		file = fopen(path, "wb");
		assert_non_null(file);
		assert_int_equal(fwrite(seed->bytes, seed->length, 1, file), 1);
		fclose(file);
	}
	seed->length = 0;
}

static void append(struct seed *seed, const void *bytes, size_t length)
{
	length = MIN(length, SEED_SIZE - seed->length);
	if (length)
		memcpy(seed->bytes + seed->length, bytes, length);
	seed->length += length;
}

static void append_piece(struct seed *seed, const uint8_t *bytes, size_t length)
{
	const uint16_t prefix = htons(length);

	append(seed, &prefix, sizeof(prefix));
	append(seed, bytes, length);
}

/* The settings vary from seed to seed, so that fuzzing starts from each of them. */
static void save_request(const uint8_t *bytes, size_t length)
{
	const uint32_t settings = jhash(bytes, length, responder.saved);

	append(&responder, &settings, FUZZ_RESPONDER_SETTINGS);
	append(&responder, bytes, length);
	save(&responder);
}

WRAP(enum lsping_decode_status, lsping_msg_decode, struct lsping_msg *msg, const uint8_t *data,
     size_t length, unsigned int options)
{
	enum lsping_decode_status status = real_lsping_msg_decode(msg, data, length, options);

	if (msg->header.type == LSPING_MSG_REQUEST || msg->header.type == LSPING_MSG_PROXY_REQUEST)
		save_request(data, length);
	return status;
}

WRAP(enum lsping_frame_status, lsping_frame_parse, struct lsping_frame *frame, uint16_t ethertype,
     const uint8_t *data, size_t length, unsigned int options)
{
	save_request(data, length);
	return real_lsping_frame_parse(frame, ethertype, data, length, options);
}

static bool trace_is_running;

WRAP(int64_t, lsping_initiator_tick, struct lsping_initiator *initiator,
     const struct lsping_clock *clock)
{
	const bool was_running = trace_is_running;
	int64_t wake_us;

	trace_is_running = true;
	wake_us = real_lsping_initiator_tick(initiator, clock);
	trace_is_running = was_running;
	return wake_us;
}

WRAP(struct lsping_initiator *, lsping_initiator_new, struct lsping_initiator_host *host,
     const struct lsping_request *request, uint32_t handle, void *arg)
{
	uint8_t settings[FUZZ_TRACE_SETTINGS] = { request->type == LSPING_RUN_MULTIPATH };

	if (request->type == LSPING_RUN_PING)
		settings[0] = 2;
	if (request->explain)
		settings[1] = FUZZ_TRACE_EXPLAIN;
	/* The initiators that "explain" makes for a run go on with the run's seed. */
	if (trace_is_running)
		return real_lsping_initiator_new(host, request, handle, arg);
	save(&trace);
	append(&trace, settings, sizeof(settings));
	return real_lsping_initiator_new(host, request, handle, arg);
}

WRAP(void, lsping_initiator_reply, struct lsping_initiator *initiator,
     const struct lsping_reply_arrival *arrival)
{
	const uint8_t settings[FUZZ_REPLY_SETTINGS] = { 0, lsping_destination_number(
								   &arrival->from) };

	append(&trace, settings, sizeof(settings));
	append_piece(&trace, arrival->message, arrival->length);
	real_lsping_initiator_reply(initiator, arrival);
}

WRAP(bool, lsping_api_receive, struct lsping_api *api, const uint8_t *data, size_t size,
     struct lsping_api_result *result)
{
	bool accepted = real_lsping_api_receive(api, data, size, result);

	append_piece(&bindings, data, size);
	if (!accepted || bindings.length > SEED_SIZE / 4)
		save(&bindings);
	return accepted;
}

static __attribute__((destructor)) void save_the_last(void)
{
	save(&trace);
	save(&bindings);
}

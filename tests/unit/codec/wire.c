// SPDX-License-Identifier: GPL-2.0-or-later
/* Helpers for the codec's tests. */
#include <zebra.h>

#include "lib/base/lsping_parse.h"
#include "tests/unit/codec/wire.h"

struct block {
	struct block *next;
	uint8_t data[];
};

static struct block *blocks;
static uint64_t random_state;

struct bytes hex(const char *text)
{
	char *digits = calloc(strlen(text) + 1, 1);
	struct block *block;
	size_t count = 0;

	for (; *text; text++)
		if (*text != ' ')
			digits[count++] = *text;
	block = malloc(sizeof(*block) + count / 2);
	block->next = blocks;
	blocks = block;
	assert_int_equal(lsping_parse_hex(digits, block->data, count / 2), count / 2);
	free(digits);
	return (struct bytes){ block->data, count / 2 };
}

struct bytes hex_repeated(const char *head, const char *piece, unsigned int times)
{
	static char text[65536];

	strlcpy(text, head, sizeof(text));
	while (times--)
		assert_true(strlcat(text, piece, sizeof(text)) < sizeof(text));
	return hex(text);
}

int release_bytes(void **state)
{
	while (blocks) {
		struct block *next = blocks->next;

		free(blocks);
		blocks = next;
	}
	return 0;
}

void assert_bytes(const uint8_t *data, size_t length, struct bytes expected)
{
	assert_int_equal(length, expected.length);
	assert_memory_equal(data, expected.data, length);
}

void assert_address(const struct ipaddr *address, const char *expected)
{
	char text[INET6_ADDRSTRLEN];

	assert_string_equal(ipaddr2str(address, text, sizeof(text)), expected);
}

void assert_fec(const struct lsping_fec *fec, const char *expected)
{
	char value[LSPING_FEC_STRLEN], text[2 * LSPING_FEC_STRLEN];

	snprintf(text, sizeof(text), "%s %s", lsping_fec_info(fec->kind)->id,
		 lsping_fec_str(fec, value, sizeof(value)));
	assert_string_equal(text, expected);
}

struct ipaddr address_of(const char *text)
{
	struct ipaddr address;

	assert_int_equal(str2ipaddr(text, &address), 0);
	return address;
}

struct lsping_fec fec_of(const char *text)
{
	struct lsping_fec fec;
	struct lsping_failure why;

	if (!lsping_fec_parse(&fec, text, &why))
		fail_msg("%s: %s", text, why.text);
	return fec;
}

struct lsping_msg *decode(struct bytes wire, enum lsping_decode_status expected)
{
	static struct lsping_msg msg;
	enum lsping_decode_status status;

	memset(&msg, 0xa5, sizeof(msg));
	status = lsping_msg_decode(&msg, wire.data, wire.length, LSPING_DECODE_BUNDLE_DRAFT);
	if (status != expected)
		fail_msg("status %d, not %d: %s", status, expected,
			 msg.reason ? msg.reason : "good");
	assert_int_equal(msg.reason == NULL, status == LSPING_DECODE_OK);
	return &msg;
}

struct lsping_msg *round_trip(const char *text)
{
	struct bytes wire = hex(text);
	struct lsping_msg *msg = decode(wire, LSPING_DECODE_OK);
	uint8_t buf[2048];

	assert_bytes(buf, lsping_msg_encode(msg, buf, sizeof(buf)), wire);
	assert_int_equal(lsping_msg_length(msg), wire.length);
	return msg;
}

void assert_refused(const char *text, const char *reason)
{
	assert_string_equal(decode(hex(text), LSPING_DECODE_MALFORMED)->reason, reason);
}

void seed_random(uint64_t seed)
{
	random_state = seed;
}

/* A linear congruential generator, of which only the top bits are any good. */
uint32_t random_word(void)
{
	random_state = random_state * 6364136223846793005ULL + 1442695040888963407ULL;
	return random_state >> 32;
}

uint32_t random_below(uint32_t limit)
{
	return ((uint64_t)random_word() * limit) >> 32;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* The Explain TLV, against bytes worked out from RFC 8029 section 3 and doc/explain.md. */
#include <zebra.h>

#include "lib/codec/lsping_explain.h"
#include "tests/unit/codec/wire.h"

#define MAGIC "e79c1a5d "

static struct lsping_explain explain;
static char text[LSPING_FINDING_TEXT_SIZE];

/* Decodes an answer that has these findings. */
static bool read_answer(struct bytes value)
{
	const struct lsping_raw_tlv tlv = { LSPING_EXPLAIN_TYPE_DEFAULT, value.length,
					    value.data };

	return lsping_explain_decode(&explain, &tlv);
}

#define ANSWER MAGIC "01 00 0000 "

static const char *first_sentence(void)
{
	return lsping_finding_describe(explain.findings, "R", text, sizeof(text));
}

static void test_a_question(void **state)
{
	struct lsping_msg *msg = decode(hex(REQUEST TARGET), LSPING_DECODE_OK);
	uint8_t bytes[128];

	lsping_explain_add_question(msg, 64510);
	assert_bytes(bytes, lsping_msg_encode(msg, bytes, sizeof(bytes)),
		     hex(REQUEST TARGET "fbfe 0008 " MAGIC "00 00 0000"));
}

static void test_another_experiments_tlv_is_not_ours(void **state)
{
	const struct lsping_msg *msg =
		decode(hex(REQUEST TARGET "fbfc 0008 e79c1a5e 00000000  fbfc 0004 " MAGIC
					  "fbfd 0008 " MAGIC "00000000"),
		       LSPING_DECODE_OK);

	assert_null(lsping_explain_find(msg, 64508));
	assert_true(lsping_explain_is_question(lsping_explain_find(msg, 64509)));
}

/* A length leaves out its own padding, and counts that of what it contains. */
static void test_an_answer_with_every_field(void **state)
{
	struct lsping_msg *msg = decode(hex(REPLY), LSPING_DECODE_OK);
	struct lsping_finding sent;
	uint8_t value[256], bytes[512];

	lsping_finding_init(&sent, LSPING_CAUSE_KERNEL_DIFFERS);
	sent.label = 19;
	sent.other_label = 3;
	sent.value = 7;
	strlcpy(sent.ifname, "eth.7", sizeof(sent.ifname));
	sent.address = address_of("2001:db8::3");
	assert_true(str2prefix("198.51.100.0/24", &sent.prefix));
	sent.fec = fec_of("ldp 192.0.2.4/32");
	sent.other_fec = fec_of("bgp 192.0.2.9/32");
	explain = (struct lsping_explain){ LSPING_EXPLAIN_ANSWER, 2, 1, { sent } };

	assert_true(lsping_explain_add_answer(msg, 64508, &explain, value, sizeof(value)));
	assert_bytes(bytes, lsping_msg_encode(msg, bytes, sizeof(bytes)),
		     hex(REPLY "fbfc 0070 " MAGIC "01 02 0000  0008 0064 "
			       "0001 0004 00000013  0002 0004 00000003  0003 0004 00000007 "
			       "0004 0005 6574682e37 000000  "
			       "0005 0010 20010db8 00000000 00000000 00000003 "
			       "0006 0005 18 c6336400 000000 "
			       "0007 000c 0001 0005 c0000204 20 000000 "
			       "0008 000c 000c 0005 c0000209 20 000000"));

	memset(&explain, 0xff, sizeof(explain));
	assert_true(lsping_explain_decode(&explain, lsping_explain_find(msg, 64508)));
	assert_true(explain.count == 1 && explain.omitted == 2);
	assert_memory_equal(explain.findings, &sent, sizeof(sent));
}

static void test_what_is_out_of_bounds_spoils_the_answer(void **state)
{
	static const char *const bad[] = {
		ANSWER "0066 0008 0001 0004 00100000", /* a label of 21 bits */
		ANSWER "0066 0008 0001 0002 00130000", /* a short label */
		ANSWER "0066 0008 0004 0004 1b5b324a", /* a terminal's escape */
		ANSWER "0066 0008 0004 0004 613b7262", /* "a;rb" */
		ANSWER "0066 0008 0004 0004 61006262", /* a zero inside a name */
		ANSWER "0066 0004 0004 0000",	       /* an empty name */
		ANSWER "0066 0014 0004 0010 61616161 61616161 61616161 61616161",
		ANSWER "0066 000c 0005 0008 c0000204 c0000204", /* neither IP version */
		ANSWER "0066 000c 0006 0005 21 c6336400 000000",
		ANSWER "0066 0010 0007 000c 0001 0005 c0000204 21 000000",
		ANSWER "0066 0008 0001 0004",
		MAGIC "03 00 0000",
	};

	for (size_t i = 0; i < array_size(bad); i++)
		assert_false(read_answer(hex(bad[i])));
}

static void test_what_a_newer_responder_sends(void **state)
{
	assert_true(read_answer(hex(ANSWER "1234 0008 0063 0003 41424300")));
	assert_string_equal(first_sentence(),
			    "R reports cause 4660, which this version of lspingd does not know.");
	assert_string_equal(lsping_finding_kind(explain.findings), "unknown");

	assert_true(read_answer(hex_repeated(ANSWER, "0007 0000", 11)));
	assert_true(explain.count == LSPING_EXPLAIN_FINDINGS_MAX && explain.omitted == 3);
}

static void test_a_name_that_is_not_plain_is_not_sent(void **state)
{
	struct lsping_msg *msg = decode(hex(REPLY), LSPING_DECODE_OK);
	uint8_t value[64];

	explain = (struct lsping_explain){ .status = LSPING_EXPLAIN_ANSWER, .count = 1 };
	lsping_finding_init(explain.findings, LSPING_CAUSE_INPUT_OFF);
	strlcpy(explain.findings[0].ifname, "a$(b)", IFNAMSIZ);
	assert_true(lsping_explain_add_answer(msg, 64508, &explain, value, sizeof(value)));
	assert_true(lsping_explain_decode(&explain, lsping_explain_find(msg, 64508)));
	assert_non_null(strstr(first_sentence(), "net.mpls.conf.IFNAME.input"));
}

static void test_every_cause_has_whole_sentences(void **state)
{
	for (uint16_t cause = 0; cause < 1000; cause++) {
		lsping_finding_init(explain.findings, cause);
		assert_null(strpbrk(first_sentence(), "{}"));
		lsping_finding_remedy(explain.findings, text, sizeof(text));
		assert_null(strpbrk(text, "{}"));
		assert_int_equal(text[strlen(text) - 1], '.');
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_question),
		cmocka_unit_test(test_another_experiments_tlv_is_not_ours),
		cmocka_unit_test(test_an_answer_with_every_field),
		cmocka_unit_test(test_what_is_out_of_bounds_spoils_the_answer),
		cmocka_unit_test(test_what_a_newer_responder_sends),
		cmocka_unit_test(test_a_name_that_is_not_plain_is_not_sent),
		cmocka_unit_test(test_every_cause_has_whole_sentences),
	};

	return cmocka_run_group_tests(tests, NULL, release_bytes);
}

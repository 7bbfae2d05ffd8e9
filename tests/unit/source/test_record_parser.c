// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Parsing answers into records, wherever the slices happen to end.
 */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>

#include "lib/printfrr.h"

#include "lib/source/lsping_record_parser.h"

static char seen[1024];

static void note(void *arg, const struct lsping_record *record)
{
	struct fbuf *out = arg;

	for (unsigned int i = 0; i < record->depth; i++)
		bprintfrr(out, "/%s", record->keys[i]);
	if (record->line)
		bprintfrr(out, "<%s>", record->line);
	else
		bprintfrr(out, "=%s;",
			  json_object_to_json_string_ext(record->value, JSON_C_TO_STRING_PLAIN));
}

static const char *parse_in_slices(unsigned int depth, const char *text, size_t slice)
{
	struct fbuf out = { .buf = seen, .pos = seen, .len = sizeof(seen) - 1 };
	struct lsping_record_parser *parser = lsping_record_parser_new(depth, note, &out);
	const size_t length = strlen(text);
	const char *error;

	for (size_t at = 0; at < length; at += slice)
		lsping_record_parser_feed(parser, text + at, MIN(slice, length - at));
	error = lsping_record_parser_end(parser);
	if (error)
		bprintfrr(&out, "!%s", error);
	lsping_record_parser_free(&parser);
	*out.pos = '\0';
	return seen;
}

static void expect(unsigned int depth, const char *text, const char *records)
{
	for (size_t slice = 1; slice <= strlen(text) + 1; slice++)
		assert_string_equal(parse_in_slices(depth, text, slice), records);
}

static void test_records_come_with_their_keys(void **state)
{
	const char *text =
		"{ \"n\": 12, \"t\" : { \"a\":[1, {\"b\": 2}],\n\"c\":\"x y\" }, \"e\":true}";

	expect(1, text, "/n=12;/t={\"a\":[1,{\"b\":2}],\"c\":\"x y\"};/e=true;");
	expect(2, text, "/n=12;/t/a=[1,{\"b\":2}];/t/c=\"x y\";/e=true;");
	expect(3, text, "/n=12;/t/a/=1;/t/a/={\"b\":2};/t/c=\"x y\";/e=true;");
}

static void test_brackets_and_quotes_inside_strings_are_text(void **state)
{
	expect(1, "{\"a\\\"}\":{\"k\":\"}\\\\\",\"l\":\"\\\"]\"},\"b\":1}",
	       "/a\"}={\"k\":\"}\\\\\",\"l\":\"\\\"]\"};/b=1;");
}

static void test_nothing_or_a_message_is_an_empty_table(void **state)
{
	expect(1, "", "");
	expect(1, "{\n}\n", "");
	expect(1, "% BGP instance {default} not found\n", "");
}

static void test_a_table_cut_short_is_an_error(void **state)
{
	expect(1, "{\"a\":1,\"b\":{\"c\":", "/a=1;!it stops in the middle");
	expect(2, "{\"a\":{\"b\":1}", "/a/b=1;!it stops in the middle");
}

static void test_nothing_is_delivered_after_bad_json(void **state)
{
	expect(1, "{\"a\":{\"b\" 1},\"c\":2}", "!it is not valid JSON");
	expect(1, "{a:1}", "!it is not valid JSON");
}

static void test_text_is_cut_into_lines(void **state)
{
	expect(0, " one\r\n\n{two", "< one><><{two>");
}

static void test_an_endless_record_is_refused(void **state)
{
	const size_t size = LSPING_RECORD_SIZE_MAX + 16;
	char *text = test_calloc(1, size + 1);

	memset(text, '[', size);
	assert_string_equal(parse_in_slices(1, text, 4096), "!one entry is larger than 8 MiB");
	test_free(text);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_records_come_with_their_keys),
		cmocka_unit_test(test_brackets_and_quotes_inside_strings_are_text),
		cmocka_unit_test(test_nothing_or_a_message_is_an_empty_table),
		cmocka_unit_test(test_a_table_cut_short_is_an_error),
		cmocka_unit_test(test_nothing_is_delivered_after_bad_json),
		cmocka_unit_test(test_text_is_cut_into_lines),
		cmocka_unit_test(test_an_endless_record_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* The parser of numbers, addresses and prefixes. */
#include <zebra.h>

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#include "lib/base/lsping_parse.h"

static struct lsping_failure why;

static void test_numbers(void **state)
{
	static const char *const bad[] = { "",
					   "-1",
					   "+1",
					   " 1",
					   "1 ",
					   "0x10",
					   "1e3",
					   "1.0",
					   "256",
					   "4294967297",
					   "18446744073709551617" };
	uint32_t number = 0;

	assert_true(lsping_parse_number("255", 255, &number, NULL));
	for (size_t i = 0; i < array_size(bad); i++) {
		assert_false(lsping_parse_number(bad[i], 255, &number, &why));
		assert_non_null(strstr(why.text, "is not a number from 0 to 255"));
		assert_int_equal(number, 255);
	}
}

static void test_seconds(void **state)
{
	static const struct {
		const char *text;
		uint32_t milliseconds;
	} good[] = { { "2", 2000 }, { "0.25", 250 }, { ".5", 500 }, { "1.001", 1001 } };
	static const char *const bad[] = {
		"", ".", "-1", "1,5", "1e3", "2s", "0.0001", "4294968"
	};
	uint32_t milliseconds;

	for (size_t i = 0; i < array_size(good); i++) {
		assert_true(lsping_parse_seconds(good[i].text, &milliseconds, &why));
		assert_int_equal(milliseconds, good[i].milliseconds);
	}
	for (size_t i = 0; i < array_size(bad); i++)
		assert_false(lsping_parse_seconds(bad[i], &milliseconds, &why));
}

static void test_prefixes(void **state)
{
	/* As typed, masked and unmasked. */
	static const char *const cases[][3] = {
		{ "192.0.2.1", "192.0.2.1/32", "192.0.2.1/32" },
		{ "192.0.2.129/25", "192.0.2.128/25", "192.0.2.129/25" },
		{ "192.0.2.1/0", "0.0.0.0/0", "192.0.2.1/0" },
		{ "2001:DB8::1", "2001:db8::1/128", "2001:db8::1/128" },
		{ "2001:db8::1/64", "2001:db8::/64", "2001:db8::1/64" },
	};
	char text[PREFIX_STRLEN];
	struct prefix prefix;

	for (size_t i = 0; i < array_size(cases); i++) {
		assert_true(lsping_parse_prefix(cases[i][0], &prefix, NULL));
		assert_string_equal(prefix2str(&prefix, text, sizeof(text)), cases[i][1]);
		assert_true(lsping_parse_prefix_unmasked(cases[i][0], &prefix, NULL));
		assert_string_equal(prefix2str(&prefix, text, sizeof(text)), cases[i][2]);
	}
}

static void test_bad_prefixes(void **state)
{
	static const char *const bad[] = {
		"",
		"/",
		"/24",
		"192.0.2.1/",
		"192.0.2.1/abc",
		"192.0.2.1/33",
		"192.0.2.1/256",
		"192.0.2.1/288",
		"192.0.2.1/-1",
		"192.0.2.1/24x",
		"192.0.2.1/24/8",
		"192.0.2/24",
		"192.0.2.1 /24",
		"2001:db8::/129",
		"2001:db8::/384",
		"fe80::1%lo",
		"02:00:00:00:00:01",
	};
	struct prefix prefix;

	for (size_t i = 0; i < array_size(bad); i++) {
		assert_false(lsping_parse_prefix(bad[i], &prefix, &why));
		assert_non_null(strstr(why.text, "is not an IPv4 or IPv6 prefix"));
	}
}

static void test_masks(void **state)
{
	static const char *const bad[] = { "0.0.0.255", "255.0.255.0", "255.255.255.253", "24",
					   "" };
	uint8_t length;

	assert_true(lsping_parse_mask("0.0.0.0", &length, NULL));
	assert_int_equal(length, 0);
	assert_true(lsping_parse_mask("255.255.240.0", &length, NULL));
	assert_int_equal(length, 20);
	assert_true(lsping_parse_mask("255.255.255.255", &length, NULL));
	assert_int_equal(length, 32);
	for (size_t i = 0; i < array_size(bad); i++)
		assert_false(lsping_parse_mask(bad[i], &length, NULL));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_numbers),	 cmocka_unit_test(test_seconds),
		cmocka_unit_test(test_prefixes), cmocka_unit_test(test_bad_prefixes),
		cmocka_unit_test(test_masks),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

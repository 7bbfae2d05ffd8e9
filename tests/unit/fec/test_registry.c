// SPDX-License-Identifier: GPL-2.0-or-later
/* The registry's rows agree with each other, and with the syntax of the commands. */
#include <zebra.h>

#include <setjmp.h>
#include <stdarg.h>
#include <cmocka.h>

#include "lib/base/lsping_tokens.h"
#include "lib/fec/lsping_target.h"

/* Whether a command's syntax has the keyword as a whole token. */
static bool has_keyword(const char *syntax, const char *keyword)
{
	static const char separators[] = " <>|{}[]";
	const size_t length = strlen(keyword);

	for (const char *at = syntax; (at = strstr(at, keyword)); at++)
		if ((at == syntax || strchr(separators, at[-1])) && strchr(separators, at[length]))
			return true;
	return false;
}

static void assert_keyword(const char *syntax, const char *keyword)
{
	if (!has_keyword(syntax, keyword))
		fail_msg("\"%s\" is not in \"%s\"", keyword, syntax);
}

static void test_every_kind_has_a_row_and_its_own_id(void **state)
{
	for (unsigned int kind = LSPING_FEC_NONE + 1; kind < LSPING_FEC_KINDS; kind++) {
		const struct lsping_fec_info *info = lsping_fec_info(kind);

		assert_non_null(info);
		assert_non_null(info->id);
		assert_non_null(info->keyword);
		assert_non_null(info->name);
		assert_non_null(info->put);
		assert_in_range(info->size, 1, sizeof(struct lsping_fec));
		for (unsigned int other = LSPING_FEC_NONE + 1; other < kind; other++)
			assert_string_not_equal(info->id, lsping_fec_info(other)->id);
	}
}

/* A sub-type that two rows claim can lead back to only one of them. */
static void test_every_sub_type_leads_back_to_its_kind(void **state)
{
	for (unsigned int kind = LSPING_FEC_NONE + 1; kind < LSPING_FEC_OPAQUE; kind++) {
		const struct lsping_fec_info *info = lsping_fec_info(kind);
		struct lsping_fec fec;

		assert_non_null(info->get);
		assert_int_not_equal(info->subtype[0], 0);
		for (size_t i = 0; i < array_size(info->subtype) && info->subtype[i]; i++) {
			assert_true(lsping_fec_init_subtype(&fec, info->subtype[i]));
			assert_int_equal(fec.kind, kind);
		}
	}
}

/* A keyword stands for itself. */
static const char *example_of(const char *word, int family)
{
	const char *const examples[][2] = {
		{ "PREFIX", family == AF_INET6 ? "2001:db8::4/128" : "192.0.2.4/32" },
		{ "ADDRESS", "192.0.2.4" },
		{ "NAME", "red" },
		{ "ID", "100" },
		{ "LABELS", "16/17" },
	};

	for (size_t i = 0; i < array_size(examples); i++)
		if (strmatch(word, examples[i][0]))
			return examples[i][1];
	return word;
}

static void test_every_target_reads_back(void **state)
{
	for (size_t i = 0; lsping_target_kinds[i]; i++) {
		const struct lsping_target_kind *kind = lsping_target_kinds[i];
		char text[LSPING_TARGET_TEXT_SIZE] = "", written[LSPING_TARGET_TEXT_SIZE];
		struct lsping_target target;
		struct lsping_failure why;

		for (size_t word = 0; kind->words[word]; word++) {
			strlcat(text, word ? " " : "", sizeof(text));
			strlcat(text, example_of(kind->words[word], kind->family), sizeof(text));
		}
		if (!lsping_target_parse(text, &target, &why) ||
		    !lsping_target_check(&target, &why))
			fail_msg("%s: %s", text, why.text);
		assert_ptr_equal(target.kind, kind);
		assert_string_equal(lsping_target_text(&target, written, sizeof(written)), text);
	}
}

/* The words that may be left off are options of the command, and not part of its target. */
static void test_commands_have_every_target(void **state)
{
	for (size_t i = 0; lsping_target_kinds[i]; i++) {
		const struct lsping_target_kind *kind = lsping_target_kinds[i];

		for (size_t word = 0; kind->words[word + kind->optional_words]; word++)
			if (islower((unsigned char)kind->words[word][0]))
				assert_keyword(TARGETS_SYNTAX "|" NIL_TARGET_SYNTAX,
					       kind->words[word]);
	}
}

/* A FEC that a target can name can also be configured, with each field that it requires. */
static void test_commands_have_every_configurable_fec(void **state)
{
	unsigned int checked = 0;

	for (size_t i = 0; lsping_target_kinds[i]; i++) {
		const struct lsping_target_kind *kind = lsping_target_kinds[i];
		const struct lsping_fec_info *info = lsping_fec_info(kind->fec);

		/* Adjacencies come only from an IGP, and a Nil FEC has no binding. */
		if (kind->fec == LSPING_FEC_NONE || kind->lookup == LSPING_BY_NEIGHBOUR ||
		    (info->traits & LSPING_TRAIT_PLACEHOLDER))
			continue;
		assert_keyword(FEC_VALUE_SYNTAX, info->id);
		for (const struct lsping_field *field = &info->fields[1]; field->name; field++)
			if (!field->optional)
				assert_keyword(FEC_VALUE_SYNTAX, field->name);
		checked++;
	}
	assert_int_not_equal(checked, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_every_kind_has_a_row_and_its_own_id),
		cmocka_unit_test(test_every_sub_type_leads_back_to_its_kind),
		cmocka_unit_test(test_every_target_reads_back),
		cmocka_unit_test(test_commands_have_every_target),
		cmocka_unit_test(test_commands_have_every_configurable_fec),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

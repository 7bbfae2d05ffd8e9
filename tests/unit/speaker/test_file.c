// SPDX-License-Identifier: GPL-2.0-or-later
/* The speaker's file, as different editors save it. */
#include <zebra.h>

#include <setjmp.h>
#include <stdarg.h>
#include <cmocka.h>

#include "speaker/lsping_speaker.h"

#define BOM	"\xef\xbb\xbf"
#define COMMENT "# One LSP"
#define FEC	"fec far ldp 192.0.2.4/32"
#define EGRESS	"egress far label 1000"

static char complaint[512];

/* Leaves what the reader printed in `complaint`. */
static struct lsping_speaker_table *read_bytes(const char *bytes, size_t length)
{
	char path[] = "/tmp/lsping-speaker-XXXXXX";
	struct lsping_speaker_table *table;
	FILE *real_stderr = stderr;
	int fd = mkstemp(path);

	assert_int_equal(write(fd, bytes, length), length);
	close(fd);
	*complaint = '\0';
	stderr = fmemopen(complaint, sizeof(complaint), "w");
	table = lsping_speaker_read(path);
	fclose(stderr);
	stderr = real_stderr;
	unlink(path);
	return table;
}

static void assert_read(const char *text)
{
	struct lsping_speaker_table *table = read_bytes(text, strlen(text));

	assert_string_equal(complaint, "");
	assert_non_null(table->lsps);
	assert_string_equal(table->lsps->fec->text, "ldp 192.0.2.4/32");
	assert_int_equal(table->lsps->label, 1000);
	assert_null(table->lsps->next);
	lsping_speaker_table_free(table);
}

static void assert_refused(const char *bytes, size_t length, const char *cause)
{
	assert_null(read_bytes(bytes, length));
	if (!strstr(complaint, cause))
		fail_msg("expected \"%s\" in: %s", cause, complaint);
}

static void test_utf8_byte_order_mark_is_skipped(void **state)
{
	assert_read(BOM FEC "\n" EGRESS "\n");
	assert_read(BOM COMMENT "\r\n" FEC "\r\n" EGRESS "\r\n");
	assert_read(BOM FEC "\n" BOM EGRESS "\n");
}

static void test_cr_beside_a_line_end_is_harmless(void **state)
{
	assert_read(FEC "\r\r\n" EGRESS "\r");
	assert_read(FEC "\n\r" EGRESS "\n\r");
}

static void test_cr_alone_is_named(void **state)
{
	static const char *const texts[] = {
		FEC "\r" EGRESS "\r",
		COMMENT "\r" FEC "\r" EGRESS "\r",
		FEC "\n" COMMENT "\r" EGRESS "\n",
	};

	for (size_t i = 0; i < array_size(texts); i++)
		assert_refused(texts[i], strlen(texts[i]), "CR alone");
}

static void assert_utf16_is_named(const char *text, bool big_endian)
{
	char bytes[256] = {};
	size_t length = 2;

	bytes[big_endian] = '\xff';
	bytes[!big_endian] = '\xfe';
	for (; *text; text++, length += 2)
		bytes[length + big_endian] = *text;
	assert_refused(bytes, length, "is in UTF-16");
	assert_refused(bytes + 2, length - 2, "may be in UTF-16");
}

static void test_utf16_is_named(void **state)
{
	static const char *const texts[] = {
		FEC "\n" EGRESS "\n",
		COMMENT "\r\n" FEC "\r\n" EGRESS "\r\n",
		"\n" FEC "\n" EGRESS "\n",
	};

	for (size_t i = 0; i < array_size(texts); i++) {
		assert_utf16_is_named(texts[i], false);
		assert_utf16_is_named(texts[i], true);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_utf8_byte_order_mark_is_skipped),
		cmocka_unit_test(test_cr_beside_a_line_end_is_harmless),
		cmocka_unit_test(test_cr_alone_is_named),
		cmocka_unit_test(test_utf16_is_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

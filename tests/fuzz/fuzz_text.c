// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Any text that an operator may write: a speaker's file, and on each line a FEC, a target or a
 * reply order. What is accepted must read back from its own text as the same.
 */
#include <zebra.h>

#include <sys/mman.h>

#include "lib/base/lsping_parse.h"
#include "lib/initiator/lsping_request.h"
#include "speaker/lsping_speaker.h"
#include "tests/fuzz/fuzz.h"

static int file;
static char path[32];

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	file = memfd_create("speaker.conf", 0);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", file);
	/* The speaker complains of nearly every input. libFuzzer keeps the real stream. */
	stderr = fopen("/dev/null", "w");
	return 0;
}

static void try_fec(const char *line)
{
	char value[LSPING_FEC_STRLEN], text[2 * LSPING_FEC_STRLEN];
	struct lsping_fec fec, again;

	if (!lsping_fec_parse(&fec, line, NULL))
		return;
	snprintf(text, sizeof(text), "%s %s", lsping_fec_info(fec.kind)->id,
		 lsping_fec_str(&fec, value, sizeof(value)));
	assert_true(lsping_fec_parse(&again, text, NULL));
	assert_true(lsping_fec_equal(&fec, &again));
}

static void try_target(const char *line)
{
	char text[LSPING_TARGET_TEXT_SIZE];
	struct lsping_target target, again;

	/* A label stack is written with its next hop, which the command's options may yet give. */
	if (!lsping_target_parse(line, &target, NULL) ||
	    (target.kind->optional_words && IS_IPADDR_NONE(&target.address)))
		return;
	assert_true(lsping_target_parse(lsping_target_text(&target, text, sizeof(text)), &again,
					NULL));
	assert_int_equal(lsping_target_cmp(&target, &again), 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size), *rest = text;
	struct lsping_reply_choices order;
	uint8_t length;

	assert_int_equal(ftruncate(file, 0), 0);
	assert_int_equal(pwrite(file, data, size, 0), size);
	lsping_speaker_table_free(lsping_speaker_read(path));

	while (rest) {
		const char *line = strsep(&rest, "\n");

		try_fec(line);
		try_target(line);
		lsping_parse_mask(line, &length, NULL);
		lsping_reply_choices_parse(line, &order, NULL);
	}
	free(text);
	return 0;
}

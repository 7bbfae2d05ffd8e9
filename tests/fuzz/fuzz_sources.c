// SPDX-License-Identifier: GPL-2.0-or-later
/* Any answers from ldpd, bgpd, isisd and ospfd, in the form of the unit tests' transcripts. */
#include <zebra.h>

#include "lib/source/lsping_reader.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/fuzz_db.h"

#define MAX_COMMANDS 64
#define NEXT_HEADING "\n$ "

/* The text under the line "$ COMMAND". */
static bool find_answer(struct lsping_cursor transcript, const char *command,
			struct lsping_cursor *answer)
{
	const uint8_t *start, *end = transcript.next + transcript.left, *next;
	char heading[256];

	snprintf(heading, sizeof(heading), "$ %s\n", command);
	start = memmem(transcript.next, transcript.left, heading, strlen(heading));
	if (!start)
		return false;
	start += strlen(heading);
	next = memmem(start, end - start, NEXT_HEADING, strlen(NEXT_HEADING));
	*answer = lsping_cursor(start, (next ? next : end) - start);
	return true;
}

/* The answer's length picks the size of its slices, so that they end anywhere. */
static bool feed(struct lsping_reader *reader, struct lsping_cursor answer)
{
	static const char mark[] = "\n[status ";
	const uint8_t *last = memmem(answer.next, answer.left, mark, strlen(mark));
	size_t slice = 1 + answer.left % 997;
	int status = 0;

	if (last && last + strlen(mark) < answer.next + answer.left) {
		status = last[strlen(mark)] - '0';
		answer.left = last - answer.next;
	}
	while (answer.left) {
		size_t length = MIN(slice, answer.left);

		if (!lsping_reader_feed(reader, (const char *)lsping_take(&answer, length),
					length))
			return false;
	}
	return lsping_reader_answered(reader, status);
}

static bool play(struct lsping_reader *reader, enum lsping_stage stage,
		 struct lsping_cursor transcript)
{
	const char *command;

	lsping_reader_begin(reader, stage);
	for (int count = 0; (command = lsping_reader_next(reader)); count++) {
		struct lsping_cursor answer;

		/* A name from an answer must not be able to add a command of its own. */
		assert_true(strncmp(command, "show ", strlen("show ")) == 0 &&
			    !strchr(command, '\n'));
		if (count == MAX_COMMANDS || !find_answer(transcript, command, &answer))
			return false;
		if (!feed(reader, answer)) {
			assert_true(lsping_reader_error(reader)[0]);
			return false;
		}
	}
	return !lsping_reader_error(reader)[0];
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const struct lsping_source_ops *const all_ops[] = {
		&lsping_ldp_source_ops,	 &lsping_bgp_source_ops,  &lsping_vpn_source_ops,
		&lsping_isis_source_ops, &lsping_ospf_source_ops,
	};
	struct lsping_cursor transcript = lsping_cursor(data, size);
	struct lsping_db *db = fuzz_db_new();

	for (size_t i = 0; i < array_size(all_ops); i++) {
		struct lsping_reader *reader = lsping_reader_new(all_ops[i], db);

		/* A second reading meets what the first has left. */
		for (size_t instances = 1; instances <= 2; instances++) {
			lsping_reader_set_context(reader,
						  &(struct lsping_reader_context){ instances });
			if (!play(reader, LSPING_STAGE_SUMMARY, transcript))
				break;
			play(reader, LSPING_STAGE_LOAD, transcript);
			fuzz_db_use(db);
		}
		lsping_reader_clear(reader);
		lsping_reader_free(&reader);
	}
	lsping_db_free(db);
	return 0;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Any series of messages to the binding API. A refused one has a reason, and changes nothing. */
#include <zebra.h>

#include "lib/db/lsping_api.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/fuzz_db.h"

static void receive(struct lsping_api *api, struct lsping_cursor *in)
{
	uint32_t before = fuzz_db_digest(api->db);
	struct lsping_api_result result;
	size_t length;
	uint8_t *message = fuzz_get_piece(in, &length);

	if (!lsping_api_receive(api, message, length, &result)) {
		assert_int_equal(fuzz_db_digest(api->db), before);
		assert_true(result.failure.text[0]);
		for (const char *letter = result.failure.text; *letter; letter++)
			assert_true(isprint((unsigned char)*letter));
	}
	free(message);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct lsping_cursor in = lsping_cursor(data, size);
	struct lsping_api api = { .db = fuzz_db_new() };

	while (in.left)
		receive(&api, &in);
	fuzz_db_use(api.db);
	lsping_db_free(api.db);
	return 0;
}

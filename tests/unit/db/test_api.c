// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The binding API.
 */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>

#include "lib/db/lsping_api.h"
#include "tests/unit/db/lsping_db_builder.h"

#define ROLE(name) LSPING__PB__BINDING__ROLE__##name

static char rsvp[] = "rsvp 192.0.2.4 tunnel-id 1 sender 192.0.2.2 lsp-id 1";
static char ldp[] = "ldp 192.0.2.5/32";

static struct lsping_api api;
static struct lsping_api_result result;

/* A good message of two bindings, which a test may then spoil. The second goes into a tunnel. */
static Lsping__Pb__Announcement message;
static Lsping__Pb__Client speaker;
static Lsping__Pb__Binding first, second;
static Lsping__Pb__Stack stack;
static Lsping__Pb__Layer tunnel, inner;

static void fresh_message(void)
{
	static Lsping__Pb__Binding *bindings[] = { &first, &second };
	static Lsping__Pb__Layer *layers[] = { &tunnel, &inner };
	static Lsping__Pb__Stack *stacks[] = { &stack, &stack };

	lsping__pb__client__init(&speaker);
	speaker.protocol = 23;
	lsping__pb__layer__init(&tunnel);
	inner = tunnel;
	tunnel.fec = rsvp;
	inner.fec = ldp;
	lsping__pb__stack__init(&stack);
	stack.n_layers = 2;
	stack.layers = layers;

	lsping__pb__binding__init(&first);
	first.role = ROLE(TRANSIT);
	first.has_label = true;
	second = first;
	first.fec = rsvp;
	first.label = 100;
	second.fec = ldp;
	second.label = 101;
	second.n_stacks = 1;
	second.stacks = stacks;

	lsping__pb__announcement__init(&message);
	message.version = LSPING_PROTO_VERSION;
	message.speaker = &speaker;
	message.n_announce = 2;
	message.announce = message.withdraw = bindings;
}

static int set_up(void **state)
{
	api = (struct lsping_api){ .db = build_db("192.0.2.2") };
	fresh_message();
	return 0;
}

static int tear_down(void **state)
{
	lsping_db_free(api.db);
	return 0;
}

/* Why the message failed, or "". */
static const char *send_message(void)
{
	uint8_t data[LSPING_OPAQUE_MAX];
	const size_t size = lsping__pb__announcement__pack(&message, data);
	const bool applied = lsping_api_receive(&api, data, size, &result);

	assert_int_equal(applied, !result.failure.text[0]);
	return result.failure.text;
}

static size_t held(void)
{
	return lsping_db_count(api.db, LSPING_SOURCE_API);
}

static void assert_refused(const char *reason)
{
	const uint64_t version = lsping_db_version(api.db, LSPING_SOURCE_API);

	if (!strstr(send_message(), reason))
		fail_msg("\"%s\" does not say \"%s\"", result.failure.text, reason);
	assert_int_equal(lsping_db_version(api.db, LSPING_SOURCE_API), version);
	fresh_message();
}

static void test_announce_and_withdraw(void **state)
{
	struct lsping_binding binding;

	assert_string_equal(send_message(), "");
	assert_true(lsping_db_label_binding(api.db, 101, &binding));
	assert_int_equal(binding.lsp->stacks[0].out_labels[0].fec.rsvp.tunnel_id, 1);

	message.n_announce = 0;
	message.n_withdraw = 1;
	assert_string_equal(send_message(), "");
	assert_false(lsping_db_label_binding(api.db, 100, &binding));
	assert_int_equal(held(), 1);
}

/* Worked out from lsping.proto: what a speaker in any language would send. */
static void test_the_wire_format_is_stable(void **state)
{
	static const uint8_t data[] = "\x08\x01\x12\x02\x08\x17\x18\x07\x32\x16"
				      "\x0a\x10ldp 192.0.2.5/32\x10\x03\x18\x03";
	const struct lsping_fec fec = build_fec(ldp);
	struct lsping_binding binding;

	assert_true(lsping_api_receive(&api, data, sizeof(data) - 1, &result));
	assert_int_equal(result.sequence, 7);
	assert_int_equal(lsping_db_match(api.db, &fec, 3, &binding), LSPING_MATCH_LABEL);
	assert_int_equal(binding.role, LSPING_ROLE_EGRESS);

	assert_false(lsping_api_receive(&api, data, sizeof(data) - 2, &result));
	assert_false(result.has_speaker);
}

static void test_a_bad_message_changes_nothing(void **state)
{
	static char bad_fec[] = "ldp 192.0.2.\n", nil[] = "nil-fec 16", bad_name[] = "a b";

	message.version = 2;
	assert_refused("version 2 is not supported");
	second.fec = bad_fec;
	assert_refused("announce[1]: ");
	assert_null(strchr(result.failure.text, '\n'));
	tunnel.fec = nil;
	assert_refused("stands for no LSP");
	second.name = bad_name;
	assert_refused("one word");
	second.label = 3;
	assert_refused("a transit's label");
	second.label = MPLS_LABEL_MAX + 1;
	assert_refused("at most 1048575");
	second.role = 9;
	assert_refused("the role is");
	second.role = ROLE(EGRESS);
	assert_refused("an egress has no outgoing FECs");
	second.role = ROLE(INGRESS);
	second.has_label = false;
	assert_refused("exactly one of");
	stack.n_layers = 0;
	assert_refused("1 to 16 layers");
	second.n_stacks = 2;
	assert_refused("the same gateway");
	tunnel.has_peer = true;
	tunnel.peer = (ProtobufCBinaryData){ 3, (uint8_t *)ldp };
	assert_refused("4 or 16 bytes");
	message.has_end = message.end = true;
	assert_refused("end without begin");
	assert_int_equal(held(), 0);
}

static void test_a_whole_table_replaces_the_last(void **state)
{
	assert_string_equal(send_message(), "");
	message.has_begin = message.begin = true;
	message.n_announce = 1;
	assert_string_equal(send_message(), "");
	assert_true(lsping_api_is_loading(&api));
	assert_int_equal(held(), 2);

	message.begin = false;
	message.has_end = message.end = true;
	message.n_announce = 0;
	assert_string_equal(send_message(), "");
	assert_false(lsping_api_is_loading(&api));
	assert_int_equal(held(), 1);
}

static void test_bindings_belong_to_their_speaker(void **state)
{
	Lsping__Pb__Clients clients = LSPING__PB__CLIENTS__INIT;
	Lsping__Pb__Client *list[] = { &speaker };
	struct lsping_binding binding;

	assert_string_equal(send_message(), "");
	speaker.protocol++;
	assert_refused("another speaker holds");
	speaker.protocol++;
	message.n_withdraw = 1;
	assert_refused("withdraw[0]: another speaker holds");

	speaker.protocol++;
	first.label = 200;
	message.n_announce = 1;
	assert_string_equal(send_message(), "");
	clients.n_clients = 1;
	clients.clients = list;
	lsping_api_keep_only(&api, &clients);
	assert_int_equal(held(), 1);
	assert_true(lsping_db_label_binding(api.db, 200, &binding));
}

static void test_speakers_are_limited(void **state)
{
	message.n_announce = 0;
	speaker.has_instance = true;
	for (; speaker.instance < LSPING_API_SPEAKERS_MAX; speaker.instance++)
		assert_string_equal(send_message(), "");
	assert_refused("at most 64 speakers");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(test_announce_and_withdraw),
		TEST(test_the_wire_format_is_stable),
		TEST(test_a_bad_message_changes_nothing),
		TEST(test_a_whole_table_replaces_the_last),
		TEST(test_bindings_belong_to_their_speaker),
		TEST(test_speakers_are_limited),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Requests made from text, and the option table against the model's RPCs.
 */
#include <zebra.h>

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>
#include <libyang/libyang.h>

#include "lspingd/request/lsping_options.h"
#include "yang/lsping_model.h"

static struct lsping_request request;
static struct lsping_failure why;

/* Takes names and values in turn, up to a NULL. */
static bool build(enum lsping_run_type type, const char *const pairs[])
{
	struct lsping_options options = {};

	for (; *pairs; pairs += 2)
		if (!lsping_options_set(&options, pairs[0], pairs[1], &why))
			return false;
	return lsping_options_request(&options, type, &request, &why);
}

#define RUN(type, ...) \
	build(type, (const char *[]){ "target", "ldp 192.0.2.4", __VA_ARGS__, NULL })
#define PING(...)  RUN(LSPING_RUN_PING, __VA_ARGS__)
#define TRACE(...) RUN(LSPING_RUN_TRACE, __VA_ARGS__)

static void assert_said(const char *words)
{
	if (!strstr(why.text, words))
		fail_msg("no \"%s\" in \"%s\"", words, why.text);
}

static void assert_address(const struct ipaddr *address, const char *expected)
{
	char text[INET6_ADDRSTRLEN];

	assert_string_equal(ipaddr2str(address, text, sizeof(text)), expected);
}

static void test_targets_read_back_as_typed(void **state)
{
	static const char *const targets[] = {
		"ldp 192.0.2.4/32",
		"bgp 2001:db8::/48",
		"sr 192.0.2.5/32",
		"sr adjacency 10.0.12.2",
		"generic 192.0.2.0/24",
		"ipv4 192.0.2.4/32",
		"ipv6 2001:db8::4/128",
		"rsvp east",
		"static west",
		"fec129 pw",
		"l2vpn site",
		"vpn vrf red 198.51.100.0/24",
		"pseudowire 192.0.2.4 4294967295",
		"sr-policy color 7 endpoint 192.0.2.5",
		"nil-fec labels 16/1048575 nexthop 10.0.12.2",
	};
	char text[LSPING_TARGET_TEXT_SIZE];
	struct lsping_target target;

	for (size_t i = 0; i < array_size(targets); i++) {
		assert_true(lsping_target_parse(targets[i], &target, &why));
		assert_string_equal(lsping_target_text(&target, text, sizeof(text)), targets[i]);
	}
}

static void test_targets_are_normalised(void **state)
{
	static const char *const cases[][2] = {
		{ "ldp 192.0.2.4", "ldp 192.0.2.4/32" },
		{ "ldp 2001:DB8:0::4", "ldp 2001:db8::4/128" },
		{ " ldp\t 192.0.2.77/24 \r\n", "ldp 192.0.2.0/24" },
	};
	char text[LSPING_TARGET_TEXT_SIZE];
	struct lsping_target target;

	for (size_t i = 0; i < array_size(cases); i++) {
		assert_true(lsping_target_parse(cases[i][0], &target, &why));
		assert_string_equal(lsping_target_text(&target, text, sizeof(text)), cases[i][1]);
	}
}

static void test_bad_targets_name_the_cause(void **state)
{
	static const char *const cases[][2] = {
		{ "", "is not a FEC" },
		{ "ospf 192.0.2.4", "is not a FEC" },
		{ "ldp", "the form ldp PREFIX" },
		{ "ldp 192.0.2.4 repeat 3", "the form ldp PREFIX" },
		{ "vpn red 198.51.100.0/24", "the form vpn vrf NAME PREFIX" },
		{ "nil-fec labels 16 nexthop 10.0.12.2 more words", "the form nil-fec" },
		{ "ldp 192.0.2.4/33", "\"192.0.2.4/33\" is not an IPv4 or IPv6 prefix" },
		{ "ldp 192.0.2.4/256", "prefix" },
		{ "ldp 192.0.2.4/abc", "prefix" },
		{ "ldp 192.0.2.4/", "prefix" },
		{ "ldp 192.0.2", "prefix" },
		{ "ipv4 2001:db8::4", "not an ipv4 prefix" },
		{ "pseudowire 192.0.2.4 4294967296", "not a number" },
		{ "nil-fec labels 16//17", "\"\" is not a label" },
		{ "nil-fec labels 1048576", "not a label" },
		{ "nil-fec labels 1/2/3/4/5/6/7/8/9/10/11/12/13/14/15/16/17", "at most 16" },
		{ "rsvp 12345678901234567890123456789012345678901234567890123456789012345",
		  "1 to 64" },
	};
	struct lsping_target target;

	for (size_t i = 0; i < array_size(cases); i++) {
		assert_false(lsping_target_parse(cases[i][0], &target, &why));
		assert_said(cases[i][1]);
	}
}

static void test_ping_options_reach_their_fields(void **state)
{
	assert_true(PING("repeat", "7", "interval", "0", "timeout", "0.5", "size", "200", "ttl",
			 "9", "exp", "5", "pad", "0xAB01", "source", "192.0.2.1", "destination",
			 "127.0.0.9", "nexthop", "10.0.12.2", "output-interface", "eth-r2",
			 "mapping", "dsmap", "validate-fec", "false", "no-router-alert", "true",
			 "reply-dscp", "46", "reply-pad-tlv", "true", "reply-mode",
			 "router-alert"));
	assert_int_equal(request.type, LSPING_RUN_PING);
	assert_int_equal(request.repeat, 7);
	assert_int_equal(request.interval_ms, 0);
	assert_int_equal(request.timeout_ms, 500);
	assert_int_equal(request.size, 200);
	assert_int_equal(request.ttl, 9);
	assert_int_equal(request.exp, 5);
	assert_int_equal(request.pad_length, 2);
	assert_memory_equal(request.pad_pattern, "\xab\x01", 2);
	assert_address(&request.source, "192.0.2.1");
	assert_address(&request.destination, "127.0.0.9");
	assert_address(&request.nexthop, "10.0.12.2");
	assert_string_equal(request.interface, "eth-r2");
	assert_int_equal(request.mapping, LSPING_ASK_DSMAP);
	assert_false(request.validate_fec);
	assert_true(request.no_router_alert && request.pad_copy && request.reply_given);
	assert_int_equal(request.reply_dscp, 46);
	assert_int_equal(request.reply.kind, LSPING_REPLY_CHOICE_ROUTER_ALERT);
}

static void test_options_choose_the_type(void **state)
{
	assert_true(PING("sweep-max", "1500", "sweep-min", "100", "sweep-step", "50"));
	assert_int_equal(request.type, LSPING_RUN_SWEEP);
	assert_int_equal(request.repeat, 1);
	assert_int_equal(request.sweep_min, 100);
	assert_int_equal(request.sweep_max, 1500);
	assert_int_equal(request.sweep_step, 50);

	assert_true(TRACE("max-paths", "3", "multipath", "true", "hashkey", "range"));
	assert_int_equal(request.type, LSPING_RUN_MULTIPATH);
	assert_int_equal(request.max_paths, 3);
	assert_int_equal(request.hashkey, LSPING_HASHKEY_RANGE);

	assert_true(TRACE("multipath", "false"));
	assert_int_equal(request.type, LSPING_RUN_TRACE);
}

static void test_a_label_stack_takes_its_next_hop_from_the_options(void **state)
{
	assert_true(build(LSPING_RUN_PING, (const char *[]){ "target", "nil-fec labels 16",
							     "nexthop", "10.0.12.2", NULL }));
	assert_address(&request.target.address, "10.0.12.2");
}

static void test_bad_options_name_the_cause(void **state)
{
	static const char *const cases[][3] = {
		{ "colour", "red", "no option \"colour\"" },
		{ "target", "ldp 192.0.2.3", "target is given twice" },
		{ "repeat", "many", "repeat: \"many\"" },
		{ "reply-dscp", "4294967295", "reply-dscp: \"4294967295\"" },
		{ "exp", "8", "exp" },
		{ "verbose", "yes", "neither true nor false" },
		{ "mapping", "both", "not one of ddmap, dsmap" },
		{ "pad", "ABC", "in hex" },
		{ "source", "r1", "source: \"r1\"" },
		{ "multipath", "true", "only a trace" },
		{ "sweep-max", "1500", "sweep-min" },
		{ "reply-order", "udp,udp", "reply-order: " },
	};

	for (size_t i = 0; i < array_size(cases); i++) {
		assert_false(PING(cases[i][0], cases[i][1]));
		assert_said(cases[i][2]);
	}
	assert_false(build(LSPING_RUN_PING, (const char *[]){ NULL }));
	assert_said("No target");
}

#define NAMED(...) build(LSPING_RUN_PING, (const char *[]){ __VA_ARGS__, NULL })

static void assert_target(bool built, const char *expected)
{
	char text[LSPING_TARGET_TEXT_SIZE];

	if (!built)
		fail_msg("%s: %s", expected, why.text);
	assert_string_equal(lsping_target_text(&request.target, text, sizeof(text)), expected);
}

static void test_leaves_name_the_target(void **state)
{
	assert_target(NAMED("fec-type", "bgp", "prefix", "2001:db8::/48"), "bgp 2001:db8::/48");
	assert_target(NAMED("prefix", "192.0.2.4/32"), "ipv4 192.0.2.4/32");
	assert_target(NAMED("fec-type", "rsvp", "name", "east"), "rsvp east");
	assert_target(NAMED("prefix", "198.51.100.0/24", "vrf", "red", "fec-type", "vpn"),
		      "vpn vrf red 198.51.100.0/24");
	assert_target(NAMED("fec-type", "pseudowire", "pw-id", "7", "peer", "192.0.2.4"),
		      "pseudowire 192.0.2.4 7");
	assert_target(NAMED("fec-type", "sr-adjacency", "neighbor", "10.0.12.2"),
		      "sr adjacency 10.0.12.2");
	assert_target(NAMED("fec-type", "sr-policy", "endpoint", "192.0.2.5", "color", "0"),
		      "sr-policy color 0 endpoint 192.0.2.5");
	assert_target(NAMED("fec-type", "nil-fec", "labels", "16,17", "nexthop", "10.0.12.2"),
		      "nil-fec labels 16/17 nexthop 10.0.12.2");
	assert_target(NAMED("igp", "isis", "target", "ipv4 192.0.2.5"), "sr 192.0.2.5/32");
	assert_int_equal(request.igp, LSPING_IGP_ISIS);
}

static void test_only_a_bare_address_is_left_to_the_route(void **state)
{
	assert_target(NAMED("target", "2001:db8::4"), "ipv6 2001:db8::4/128");
	assert_address(&request.address, "2001:db8::4");
	assert_target(NAMED("address", "10.0.34.4", "fec-type", "ldp"), "ldp 10.0.34.4/32");
	assert_address(&request.address, "10.0.34.4");

	assert_target(NAMED("target", "10.0.34.4/32"), "ipv4 10.0.34.4/32");
	assert_true(IS_IPADDR_NONE(&request.address));
	assert_target(NAMED("target", "ldp 10.0.34.4"), "ldp 10.0.34.4/32");
	assert_true(IS_IPADDR_NONE(&request.address));
}

static void test_bad_leaves_name_the_cause(void **state)
{
	static const char *const cases[][6] = {
		{ "not one of ldp, bgp", "fec-type", "ospf" },
		{ "fec-type vpn needs vrf", "fec-type", "vpn", "prefix", "10.0.0.0/8" },
		{ "fec-type ldp has no name", "fec-type", "ldp", "name", "east" },
		{ "name needs a fec-type", "name", "east" },
		{ "either target or prefix", "target", "ldp 10.0.0.1", "prefix", "10.0.0.1" },
		{ "either target or address", "target", "10.0.0.1", "address", "10.0.0.1" },
		{ "address: \"10.0.0.0/8\"", "address", "10.0.0.0/8" },
		{ "prefix: \"r4\"", "prefix", "r4" },
		{ "not an ipv6 prefix", "fec-type", "ipv6", "prefix", "10.0.0.0/8" },
		{ "fec-type rsvp contradicts", "fec-type", "rsvp", "address", "10.0.0.1" },
		{ "has an IGP, and not ldp", "fec-type", "ldp", "igp", "isis" },
	};

	for (size_t i = 0; i < array_size(cases); i++) {
		assert_false(build(LSPING_RUN_PING, &cases[i][1]));
		assert_said(cases[i][0]);
	}
}

static bool is_input(const struct ly_ctx *context, const char *rpc, const char *name)
{
	const struct lysc_node *node = lys_find_path(context, NULL, rpc, false);

	return lys_find_child(node, node->module, name, 0, LYS_LEAF, 0) != NULL;
}

static void assert_inputs_are_options(const struct ly_ctx *context, const char *rpc)
{
	const struct lysc_node *parent = lys_find_path(context, NULL, rpc, false);
	const struct lysc_node *leaf = NULL;
	struct lsping_options options = {};

	while ((leaf = lys_getnext(leaf, parent, NULL, 0)))
		if (!lsping_options_set(&options, leaf->name, "", &why))
			fail_msg("%s: %s", rpc, why.text);
}

/* fec-type has exactly the kinds of target, and each member of a kind is a leaf. */
static void assert_inputs_follow_the_registry(const struct ly_ctx *context)
{
	const struct lysc_node_leaf *leaf = (const struct lysc_node_leaf *)lys_find_path(
		context, NULL, "/frr-lspingd:ping/fec-type", false);
	const struct lysc_type_union *either = (const struct lysc_type_union *)leaf->type;
	const struct lysc_type_enum *types = (const struct lysc_type_enum *)either->types[0];
	size_t count;

	for (count = 0; lsping_target_kinds[count]; count++) {
		const struct lsping_target_kind *kind = lsping_target_kinds[count];
		size_t members = 0;

		assert_true(count < LY_ARRAY_COUNT(types->enums));
		assert_ptr_equal(lsping_target_kind_by_id(types->enums[count].name), kind);
		for (size_t i = 0; kind->words[i + kind->optional_words]; i++) {
			if (!isupper((unsigned char)kind->words[i][0]))
				continue;
			assert_true(members < LSPING_TARGET_LEAVES && kind->leaves[members]);
			assert_true(
				is_input(context, "/frr-lspingd:ping", kind->leaves[members++]));
		}
	}
	assert_int_equal(count, LY_ARRAY_COUNT(types->enums));
}

static void test_the_rpcs_have_exactly_the_options(void **state)
{
	struct ly_ctx *context;
	const char *name;

	assert_int_equal(ly_ctx_new(NULL, LY_CTX_DISABLE_SEARCHDIRS, &context), LY_SUCCESS);
	assert_int_equal(lys_parse_mem(context, lsping_model_text, LYS_IN_YANG, NULL), LY_SUCCESS);

	for (size_t i = 0; (name = lsping_option_name(i)); i++)
		if (!is_input(context, "/frr-lspingd:ping", name) &&
		    !is_input(context, "/frr-lspingd:traceroute", name))
			fail_msg("no RPC has %s", name);
	assert_inputs_follow_the_registry(context);
	assert_inputs_are_options(context, "/frr-lspingd:ping");
	assert_inputs_are_options(context, "/frr-lspingd:traceroute");
	ly_ctx_destroy(context);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_targets_read_back_as_typed),
		cmocka_unit_test(test_targets_are_normalised),
		cmocka_unit_test(test_bad_targets_name_the_cause),
		cmocka_unit_test(test_ping_options_reach_their_fields),
		cmocka_unit_test(test_options_choose_the_type),
		cmocka_unit_test(test_a_label_stack_takes_its_next_hop_from_the_options),
		cmocka_unit_test(test_bad_options_name_the_cause),
		cmocka_unit_test(test_leaves_name_the_target),
		cmocka_unit_test(test_only_a_bare_address_is_left_to_the_route),
		cmocka_unit_test(test_bad_leaves_name_the_cause),
		cmocka_unit_test(test_the_rpcs_have_exactly_the_options),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

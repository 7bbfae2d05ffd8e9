// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Whether traffic enters an LSP, against a scripted kernel; and the address that replies go to.
 */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>
#include <linux/rtnetlink.h>

#include "lib/db/lsping_route_check.h"
#include "tests/unit/db/lsping_db_builder.h"

#define LDP4	  "ldp 192.0.2.4/32"
#define VPN	  "vpn 198.51.100.0/24 rd 65000:1"
#define RED	  "vpn vrf red 198.51.100.0/24"
#define RED_TABLE 10
#define TO_R3	  "10.0.23.3 dev eth-r3"
#define NO_LABEL  0

static struct lsping_db *db;
static struct lsping_failure why;

/* The kernel's routes, of which the first that matches wins, and its label table. */
static struct {
	struct lsping_route_answer routes[4];
	struct lsping_nexthop nexthops[4];
	size_t count;
	mpls_label_t label;
	struct lsping_nexthop swap;
	unsigned int asked;
	struct lsping_route_query query;
	const char *cached; /* the route that is named in place of the one that matches, or NULL */
} kernel;

static bool ask(const struct lsping_route_query *query, struct lsping_route_answer *answer)
{
	const struct prefix host = lsping_host_prefix(&query->destination);

	kernel.asked++;
	kernel.query = *query;
	*answer = (struct lsping_route_answer){ .type = LSPING_ROUTE_NONE };
	if (query->label == kernel.label)
		*answer = (struct lsping_route_answer){ .route = { .count = 1,
								   .nexthops = &kernel.swap } };
	for (size_t i = kernel.count; query->label == MPLS_INVALID_LABEL && i-- > 0;)
		if (prefix_match(&kernel.routes[i].key.prefix, &host))
			*answer = kernel.routes[i];
	if (kernel.cached) {
		answer->key.prefix = build_prefix(kernel.cached);
		answer->naming = LSPING_ROUTE_SHARED;
	}
	return true;
}

static const struct lsping_route_lookup lookup = { .ask = ask };

static struct lsping_nexthop to_r3(mpls_label_t label)
{
	return (struct lsping_nexthop){
		.ifindex = lsping_db_link_by_name(db, "eth-r3")->ifindex,
		.gateway = build_address("10.0.23.3"),
		.label_count = label != NO_LABEL,
		.labels = { label },
	};
}

static struct lsping_route_answer *add_route(const char *prefix, mpls_label_t label, bool by_zebra)
{
	kernel.nexthops[kernel.count] = to_r3(label);
	kernel.routes[kernel.count] = (struct lsping_route_answer){
		.key = { LSPING_TABLE_MAIN, build_prefix(prefix) },
		.protocol = by_zebra ? RTPROT_ZEBRA : RTPROT_BOOT,
		.by_zebra = by_zebra,
		.route = { .count = 1, .nexthops = &kernel.nexthops[kernel.count] },
	};
	return &kernel.routes[kernel.count++];
}

static int set_up(void **state)
{
	memset(&kernel, 0, sizeof(kernel));
	db = build_db("192.0.2.2");
	build_link(db, "eth-r3", "10.0.23.2/24");
	build_vrf(db, "red", RED_TABLE);
	build_route(db, "192.0.2.4/32", LSPING_OWNER_LDP, TO_R3 " labels 104");
	return 0;
}

static int tear_down(void **state)
{
	lsping_db_free(db);
	return 0;
}

static enum lsping_route_check check(const char *text)
{
	const struct ipaddr source = build_address("192.0.2.2");
	struct lsping_forwarding forwarding;
	enum lsping_ingress_status status;
	struct lsping_target target;

	assert_true(lsping_target_parse(text, &target, &why));
	status = lsping_resolve_target(db, &target, &forwarding);
	if (status == LSPING_INGRESS_OK)
		return lsping_route_check(&lookup, &target, &forwarding, &source, &why);
	lsping_ingress_status_text(db, &target, status, why.text, sizeof(why.text));
	return lsping_route_add_cause(&lookup, db, &target, status, &why);
}

static void expect(const char *target, enum lsping_route_check outcome, const char *words)
{
	assert_int_equal(check(target), outcome);
	if (!strstr(why.text, words))
		fail_msg("\"%s\" lacks \"%s\"", why.text, words);
}

static void forget_kernel_route(const char *prefix)
{
	lsping_db_route_delete(
		db, LSPING_SOURCE_KERNEL,
		&(struct lsping_route_key){ LSPING_TABLE_MAIN, build_prefix(prefix) });
}

static void a_route_that_is_taken_costs_one_lookup(void **state)
{
	add_route("192.0.2.4/32", 104, true);
	assert_int_equal(check(LDP4), LSPING_ROUTE_TAKEN);
	assert_int_equal(kernel.asked, 1);
	assert_true(IS_IPADDR_V4(&kernel.query.source));
}

static bool longest_match(const char *text, struct prefix *prefix)
{
	const struct ipaddr address = build_address(text), source = {};

	return lsping_route_longest_match(&lookup, db, &address, &source, prefix, &why);
}

static void another_route_with_the_same_next_hop_may_be_named(void **state)
{
	static const char *const others[] = { "2001:db8::2/128", "2001:db8:45::/64", "::/0" };
	const struct prefix subnet = build_prefix("2001:db8:34::/64");
	struct prefix found;

	build_route(db, "2001:db8:34::/64", LSPING_OWNER_LDP, TO_R3 " labels 104");
	add_route("2001:db8:34::/64", 104, true);
	add_route("2001:db8:99::/64", NO_LABEL, true);
	for (size_t i = 0; i < array_size(others); i++) {
		kernel.cached = others[i];
		assert_int_equal(check("ldp 2001:db8:34::/64"), LSPING_ROUTE_TAKEN);
		assert_true(longest_match("2001:db8:34::4", &found));
		assert_true(prefix_same(&found, &subnet));
	}

	kernel.cached = others[0];
	build_route(db, others[0], LSPING_OWNER_LDP, TO_R3 " labels 102");
	assert_false(longest_match("2001:db8:99::9", &found));
	assert_non_null(strstr(why.text, "follow a route via 10.0.23.3 on eth-r3 with no label"));
	kernel.nexthops[0] = to_r3(NO_LABEL);
	assert_int_equal(check("ldp 2001:db8:34::/64"), LSPING_ROUTE_LOST);
}

static void a_route_that_is_gone_is_not_replaced_by_a_default(void **state)
{
	add_route("0.0.0.0/0", NO_LABEL, false);
	expect(LDP4, LSPING_ROUTE_LOST, "no route to 192.0.2.4/32, though zebra has");
	forget_kernel_route("192.0.2.4/32");
	expect(LDP4, LSPING_ROUTE_LOST, "no route to 192.0.2.4/32, though zebra has");
}

static void a_rule_that_leads_to_the_same_labels_is_no_fault(void **state)
{
	add_route("192.0.2.4/32", 104, false)->key.table = 7;
	assert_int_equal(check(LDP4), LSPING_ROUTE_TAKEN);
	kernel.nexthops[0] = to_r3(NO_LABEL);
	expect(LDP4, LSPING_ROUTE_LOST, "a policy rule selects table 7");
}

static void a_route_without_labels_is_named(void **state)
{
	forget_kernel_route("192.0.2.4/32");
	add_route("192.0.2.4/32", NO_LABEL, false)->route.metric = 5;
	expect(LDP4, LSPING_ROUTE_LOST,
	       "another program's route to 192.0.2.4/32 (proto boot, metric 5) via 10.0.23.3 on eth-r3 with no label");
}

static void a_missing_module_is_named_unless_another_data_plane_forwards(void **state)
{
	const struct lsping_mpls_settings mpls = { .platform_labels = 1000,
						   .iptunnel_missing = true };
	struct lsping_forwarding forwarding;
	const struct lsping_fec fec = build_fec(LDP4);

	forget_kernel_route("192.0.2.4/32");
	lsping_db_mpls_settings_set(db, &mpls);
	expect(LDP4, LSPING_ROUTE_LOST, "mpls_iptunnel");
	lsping_db_set_data_plane(db, "dplane_fpm_nl");
	assert_int_equal(lsping_resolve_fec(db, &fec, &forwarding), LSPING_INGRESS_OK);
}

static void a_copy_that_differs_from_the_kernel_gives_no_verdict(void **state)
{
	add_route("192.0.2.4/32", 999, true);
	assert_int_equal(check(LDP4), LSPING_ROUTE_STALE);
	forget_kernel_route("192.0.2.4/32");
	assert_int_equal(check(LDP4), LSPING_ROUTE_STALE);
}

static void more_specific_routes_are_a_fault_only_if_foreign_and_everywhere(void **state)
{
	struct lsping_route_answer *low = add_route("2001:db8:4::/49", NO_LABEL, false);
	struct lsping_route_answer *rest = add_route("2001:db8:4::/48", 106, true);

	build_route(db, "2001:db8:4::/48", LSPING_OWNER_LDP, TO_R3 " labels 106");
	expect("ldp 2001:db8:4::/48", LSPING_ROUTE_BYPASSED,
	       "Some traffic does not take this LSP: packets to 2001:db8:4::1 follow");
	rest->type = LSPING_ROUTE_BLACKHOLE;
	expect("ldp 2001:db8:4::/48", LSPING_ROUTE_LOST, "2001:db8:4::/49");
	low->by_zebra = true;
	assert_int_equal(check("ldp 2001:db8:4::/48"), LSPING_ROUTE_BYPASSED);
}

static void an_lsp_beside_the_route_is_bypassed_while_the_route_is_zebras(void **state)
{
	struct lsping_route_answer *route = add_route("192.0.2.4/32", 16004, true);

	build_route(db, "192.0.2.4/32", LSPING_OWNER_ISIS_SR, TO_R3 " labels 16004");
	build_local(db, LDP4, LSPING_ROLE_TRANSIT, 204);
	build_label(db, 204, LSPING_OWNER_LDP, TO_R3 " labels 104");
	expect(LDP4, LSPING_ROUTE_LOST, "no entry for label 204");

	kernel.label = 204;
	kernel.swap = to_r3(104);
	expect(LDP4, LSPING_ROUTE_BYPASSED, "with label 16004");
	route->by_zebra = false;
	expect(LDP4, LSPING_ROUTE_LOST, "another program's route");
	route->type = LSPING_ROUTE_PROHIBIT;
	expect(LDP4, LSPING_ROUTE_LOST, "prohibit");
}

static void an_unknown_fec_is_not_blamed_on_a_missing_route(void **state)
{
	check("ldp 192.0.2.9/32");
	assert_null(strstr(why.text, "kernel"));
	add_route("192.0.2.9/32", NO_LABEL, false)->type = LSPING_ROUTE_BLACKHOLE;
	expect("ldp 192.0.2.9/32", LSPING_ROUTE_BYPASSED, "blackhole");
}

static void a_vpn_label_of_implicit_null_is_the_far_pes_fault(void **state)
{
	build_remote(db, VPN, "192.0.2.4", MPLS_LABEL_IMPLICIT_NULL);
	expect(RED, LSPING_ROUTE_LOST, "192.0.2.4 advertises it with implicit null");
	build_vrf_route(db, RED_TABLE, "198.51.100.0/24", TO_R3 " labels 104/3 via 192.0.2.4 1");
	expect(RED, LSPING_ROUTE_LOST, "192.0.2.4 advertises it with implicit null");
}

static void an_ipv6_route_that_lost_its_ipv4_gateway_is_named(void **state)
{
	build_remote(db, "vpn 2001:db8:100::/64 rd 65000:1", "192.0.2.4", 811);
	build_vrf_route(db, RED_TABLE, "2001:db8:100::/64",
			TO_R3 " labels 104/811 via 192.0.2.4 1");
	build_kernel_route(db, RED_TABLE, "2001:db8:100::/64", "- dev eth-r3 labels 104/811");
	expect("vpn vrf red 2001:db8:100::/64", LSPING_ROUTE_LOST, "::ffff:192.0.2.4");
}

static void only_a_tunnel_without_ldp_stands_in_for_a_transport_label(void **state)
{
	struct lsping_link link = *lsping_db_link_by_name(db, "eth-r3");

	build_remote(db, VPN, "192.0.2.4", 811);
	build_vrf_route(db, RED_TABLE, "198.51.100.0/24", TO_R3 " labels 811 via 192.0.2.4 0");
	add_route("198.51.100.0/24", 811, true)->key.table = RED_TABLE;
	expect(RED, LSPING_ROUTE_BYPASSED, "has no transport label");

	link.kind = LSPING_LINK_OTHER;
	lsping_db_link_set(db, &link);
	assert_int_equal(check(RED), LSPING_ROUTE_TAKEN);
	assert_int_equal(kernel.query.vrf, lsping_db_link_by_name(db, "red")->ifindex);

	build_ldp_peer(db, "eth-r3", "10.0.23.3", "192.0.2.3");
	expect(RED, LSPING_ROUTE_BYPASSED, "has no transport label");
}

static const char *router_address(int family)
{
	static char text[INET6_ADDRSTRLEN];

	return ipaddr2str(lsping_db_router_address(db, family), text, sizeof(text));
}

static void routed_by_peer(const char *fec)
{
	lsping_db_binding_set(db, &(struct lsping_binding){ .source = LSPING_SOURCE_LDP,
							    .role = LSPING_ROLE_EGRESS,
							    .label = MPLS_LABEL_IMPLICIT_NULL,
							    .routed_by_peer = true,
							    .fec = build_fec(fec) });
}

static void the_router_id_gives_way_to_an_advertised_loopback(void **state)
{
	build_link_address(db, "lo", "192.0.2.20/32");
	build_link_address(db, "lo", "192.0.2.21/32");
	build_local(db, "ldp 192.0.2.20/32", LSPING_ROLE_EGRESS, MPLS_LABEL_IMPLICIT_NULL);
	assert_string_equal(router_address(AF_INET), "192.0.2.2");
	build_local(db, "bgp 192.0.2.20/32", LSPING_ROLE_EGRESS, MPLS_LABEL_IMPLICIT_NULL);
	assert_string_equal(router_address(AF_INET), "192.0.2.20");
	routed_by_peer("ldp 192.0.2.21/32");
	assert_string_equal(router_address(AF_INET), "192.0.2.21");
	routed_by_peer("ldp 192.0.2.2/32");
	assert_string_equal(router_address(AF_INET), "192.0.2.2");

	build_link_address(db, "lo", "2001:db8:ffff::2/128");
	build_link_address(db, "lo", "2001:db8::2/128");
	assert_string_equal(router_address(AF_INET6), "2001:db8:ffff::2");
	routed_by_peer("ldp 2001:db8::2/128");
	assert_string_equal(router_address(AF_INET6), "2001:db8::2");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_route_that_is_taken_costs_one_lookup),
		TEST(another_route_with_the_same_next_hop_may_be_named),
		TEST(a_route_that_is_gone_is_not_replaced_by_a_default),
		TEST(a_rule_that_leads_to_the_same_labels_is_no_fault),
		TEST(a_route_without_labels_is_named),
		TEST(a_missing_module_is_named_unless_another_data_plane_forwards),
		TEST(a_copy_that_differs_from_the_kernel_gives_no_verdict),
		TEST(more_specific_routes_are_a_fault_only_if_foreign_and_everywhere),
		TEST(an_lsp_beside_the_route_is_bypassed_while_the_route_is_zebras),
		TEST(an_unknown_fec_is_not_blamed_on_a_missing_route),
		TEST(a_vpn_label_of_implicit_null_is_the_far_pes_fault),
		TEST(an_ipv6_route_that_lost_its_ipv4_gateway_is_named),
		TEST(only_a_tunnel_without_ldp_stands_in_for_a_transport_label),
		TEST(the_router_id_gives_way_to_an_advertised_loopback),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

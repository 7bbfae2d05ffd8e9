// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The audit of router 2, healthy and with each fault.
 */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>

#include <linux/rtnetlink.h>

#include "lib/audit/lsping_audit.h"
#include "lib/db/lsping_route_check.h"
#include "lib/db/lsping_settings.h"
#include "tests/unit/db/lsping_db_builder.h"

#define LDP4  "ldp 192.0.2.4/32"
#define SR4   "sr 192.0.2.4/32 igp isis"
#define TO_R3 "10.0.23.3 dev eth-r3"
#define TO_R5 "10.0.25.5 dev eth-r5"

static struct lsping_db *db;
static struct lsping_finding last;
static char found[4096], remedy[LSPING_FINDING_TEXT_SIZE];

static void set_platform_labels(uint32_t size)
{
	lsping_db_mpls_settings_set(db, &(struct lsping_mpls_settings){ .platform_labels = size });
}

static void advertise(const char *fec, mpls_label_t label)
{
	struct lsping_binding binding = { .label = label, .in_use = true, .fec = build_fec(fec) };

	binding.source =
		binding.fec.kind == LSPING_FEC_LDP ? LSPING_SOURCE_LDP : LSPING_SOURCE_BGP;
	lsping_db_binding_set(db, &binding);
}

/* One healthy LDP LSP, through r3. */
static int set_up(void **state)
{
	db = build_db("192.0.2.2");
	set_platform_labels(100000);
	build_link(db, "eth-r3", "10.0.23.2/24");
	build_link(db, "eth-r5", "10.0.25.2/24");
	build_ldp_peer(db, "eth-r3", "10.0.23.3", "192.0.2.3");
	build_local(db, "ldp 192.0.2.2/32", LSPING_ROLE_EGRESS, MPLS_LABEL_IMPLICIT_NULL);
	advertise(LDP4, 19);
	build_remote(db, LDP4, "192.0.2.3", 21);
	build_label(db, 19, LSPING_OWNER_LDP, TO_R3 " labels 21");
	build_route(db, "192.0.2.4/32", LSPING_OWNER_LDP, TO_R3 " labels 21");
	return 0;
}

static int tear_down(void **state)
{
	lsping_db_free(db);
	return 0;
}

static bool note(const struct lsping_finding *finding, const char *description, void *arg)
{
	last = *finding;
	lsping_finding_remedy(finding, remedy, sizeof(remedy));
	assert_int_equal(remedy[strlen(remedy) - 1], '.');
	assert_null(strchr(remedy, '{'));
	strlcat(found, lsping_finding_kind(finding), sizeof(found));
	strlcat(found, ": ", sizeof(found));
	strlcat(found, description, sizeof(found));
	return !arg;
}

static const char *audit(void)
{
	found[0] = '\0';
	assert_int_equal(lsping_audit(db, note, NULL), LSPING_SOURCE_NONE);
	return found;
}

/* What a packet for `fec` meets that comes from r3 with this label. */
static const char *audit_packet(mpls_label_t label, const char *fec)
{
	const struct lsping_label_stack labels = { .count = 1, .entry = { { .label = label } } };
	const struct lsping_fec_stack fecs = { 1, { build_fec(fec) } };
	const struct lsping_audit_scope scope = {
		lsping_db_link_by_name(db, "eth-r3")->ifindex, AF_INET, &labels, 1, &fecs,
	};

	found[0] = '\0';
	assert_int_equal(lsping_audit_packet(db, &scope, note, NULL), LSPING_SOURCE_NONE);
	return found;
}

/* The last finding, as another router prints it. */
static const char *from_afar(void)
{
	return lsping_finding_describe(&last, "192.0.2.2", found, sizeof(found));
}

static void bind_vpn(const char *fec, const char *vrf, mpls_label_t label)
{
	lsping_db_binding_set(db, &(struct lsping_binding){ .source = LSPING_SOURCE_BGP,
							    .role = LSPING_ROLE_EGRESS,
							    .label = label,
							    .vrf_name = vrf,
							    .fec = build_fec(fec) });
}

static void test_a_healthy_router_lists_nothing(void **state)
{
	build_vrf(db, "red", 10);
	bind_vpn("vpn 198.51.100.0/24 rd 65000:1", "red", 80);
	bind_vpn("vpn 203.0.113.0/24 rd 65000:1", "red", 80);
	build_label(db, 80, LSPING_OWNER_BGP, "- dev red");

	/* Penultimate-hop popping. */
	advertise("ldp 192.0.2.3/32", 20);
	build_remote(db, "ldp 192.0.2.3/32", "192.0.2.3", MPLS_LABEL_IMPLICIT_NULL);
	build_label(db, 20, LSPING_OWNER_LDP, TO_R3 " labels 3");
	build_route(db, "192.0.2.3/32", LSPING_OWNER_LDP, TO_R3 " labels 3");

	/* A pseudowire, the SID of a router that has gone, and a label that is none of FRR's. */
	build_local(db, "pseudowire 192.0.2.2 pw-id 1 sender 192.0.2.4 pw-type 5",
		    LSPING_ROLE_EGRESS, 200000);
	build_local(db, "sr 192.0.2.9/32 igp isis", LSPING_ROLE_TRANSIT, 16009);
	build_kernel_label(db, 500, TO_R3 " labels 501");

	/* Nobody was given these two, of which zebra knows one. */
	struct lsping_binding unused = { .source = LSPING_SOURCE_BGP, .label = 90 };

	unused.fec = build_fec("bgp 192.0.2.9/32");
	lsping_db_binding_set(db, &unused);
	unused.source = LSPING_SOURCE_ZEBRA;
	lsping_db_binding_set(db, &unused);
	build_local(db, "ldp 2001:db8::4/128", LSPING_ROLE_TRANSIT, 30);

	/* No neighbour sends labels there. */
	struct lsping_link link = *lsping_db_link_by_name(db, "eth-r5");

	link.mpls_input = false;
	lsping_db_link_set(db, &link);
	assert_string_equal(audit(), "");
}

static void test_advertised_but_not_installed(void **state)
{
	advertise("bgp 192.0.2.9/32", 80);
	assert_string_equal(
		audit(), "not-installed: Label 80 (BGP 192.0.2.9/32) is advertised, but zebra has "
			 "no forwarding for it: packets that come with it are dropped.");
	assert_int_equal(last.label, 80);
	assert_non_null(strstr(remedy, "Remove the route that has won"));

	build_route(db, "192.0.2.9/32", LSPING_OWNER_BGP, TO_R3 " labels 21/90 via 192.0.2.4 1");
	audit();
	assert_non_null(strstr(remedy, "mpls fec nexthop-resolution"));

	advertise("ldp 192.0.2.8/32", 81);
	assert_non_null(strstr(audit(), "not-installed: Label 81 (LDP 192.0.2.8/32)"));
	assert_non_null(strstr(remedy, "The next hop gave no label."));
}

static void test_in_zebra_but_not_in_the_kernel(void **state)
{
	lsping_db_label_delete(db, LSPING_SOURCE_KERNEL, 19);
	assert_string_equal(
		audit(), "not-in-kernel: Label 19 (LDP 192.0.2.4/32) is in zebra but not in the "
			 "kernel: packets that come with it are dropped.");
}

static void test_another_label_in_the_kernel(void **state)
{
	build_kernel_label(db, 19, TO_R3 " labels 99/98");
	assert_string_equal(
		audit(), "kernel-differs: Label 19 (LDP 192.0.2.4/32) is sent by the kernel via "
			 "10.0.23.3 on eth-r3 with label 99/98, but zebra has it via 10.0.23.3 on "
			 "eth-r3 with label 21.");
}

static void test_next_hops_are_compared_in_any_order(void **state)
{
	build_label(db, 100, LSPING_OWNER_STATIC, TO_R3 " labels 30, " TO_R5 " labels 50");
	build_kernel_label(db, 100, TO_R5 " labels 50, " TO_R3 " labels 30");
	assert_string_equal(audit(), "");

	build_kernel_label(db, 100, TO_R3 " labels 30");
	assert_string_equal(audit(),
			    "kernel-differs: Label 100 lacks a next hop in the kernel: zebra "
			    "also has it via 10.0.25.5 on eth-r5 with label 50.");
}

static void test_routes(void **state)
{
	build_vrf(db, "red", 10);
	build_vrf_route(db, 10, "198.51.100.0/24", TO_R3 " labels 21/80 via 192.0.2.4 1");
	assert_string_equal(audit(), "");

	build_kernel_route(db, 10, "198.51.100.0/24", TO_R3 " labels 80");
	assert_string_equal(
		audit(), "kernel-differs: The route to 198.51.100.0/24 in VRF red is sent by the "
			 "kernel via 10.0.23.3 on eth-r3 with label 80, but zebra has it via "
			 "10.0.23.3 on eth-r3 with label 21/80.");

	build_kernel_route(db, 10, "198.51.100.0/24", TO_R3);
	assert_string_equal(audit(), "not-in-kernel: The route to 198.51.100.0/24 in VRF red has "
				     "labels in zebra, and none in the kernel.");
}

static void test_a_label_shared_by_two_fecs(void **state)
{
	build_local(db, "bgp 192.0.2.9/32", LSPING_ROLE_TRANSIT, 19);
	assert_non_null(strstr(audit(), "shared-label: Label 19 stands for both "));
	assert_non_null(strstr(found, "BGP 192.0.2.9/32"));
	assert_non_null(strstr(found, "LDP 192.0.2.4/32"));
}

static void test_a_label_shared_by_two_vrfs(void **state)
{
	build_vrf(db, "red", 10);
	build_vrf(db, "blue", 20);
	bind_vpn("vpn 198.51.100.0/24 rd 65000:1", "red", 80);
	bind_vpn("vpn 198.51.100.0/24 rd 65000:2", "blue", 80);
	build_label(db, 80, LSPING_OWNER_BGP, "- dev red");
	assert_non_null(strstr(audit(), "shared-label: Label 80 stands for both "));
}

static void test_another_prefix_with_our_own_sid(void **state)
{
	const struct lsping_sr_node self = { LSPING_SOURCE_ISIS, 2, true, {}, 16000, 1000 };
	struct lsping_sid sid = { LSPING_SOURCE_ISIS, 2, 2, true, 2 };

	sid.fec = build_fec("sr 192.0.2.2/32 igp isis");
	lsping_db_sr_node_set(db, &self);
	lsping_db_sid_set(db, &sid);
	build_local(db, "sr 192.0.2.2/32 igp isis", LSPING_ROLE_EGRESS, MPLS_LABEL_IMPLICIT_NULL);
	assert_string_equal(audit(), "");

	build_local(db, SR4, LSPING_ROLE_TRANSIT, 16002);
	assert_non_null(strstr(audit(), "shared-label: Label 16002 stands for both "));
	assert_non_null(strstr(remedy, "SID index"));
}

static void test_an_ldp_next_hop_with_no_label(void **state)
{
	build_label(db, 19, LSPING_OWNER_LDP, TO_R3 " labels 21, " TO_R5 " labels 3");
	build_route(db, "192.0.2.4/32", LSPING_OWNER_LDP, TO_R3 " labels 21, " TO_R5);
	assert_string_equal(
		audit(),
		"unlabelled-leg: Label 19 (LDP 192.0.2.4/32) goes on unlabelled via "
		"10.0.25.5 on eth-r5, one of 2 equal-cost next hops, because that neighbour "
		"gave no label.");
	assert_string_equal(last.ifname, "eth-r5");
}

static void test_a_next_hop_that_only_the_route_has(void **state)
{
	build_route(db, "192.0.2.4/32", LSPING_OWNER_LDP, TO_R3 " labels 21, " TO_R5);
	assert_string_equal(audit(), "unlabelled-leg: The route to 192.0.2.4/32 has no label via "
				     "10.0.25.5 on eth-r5, one of 2 equal-cost next hops.");
}

static void test_mpls_input_off(void **state)
{
	struct lsping_link link = *lsping_db_link(db, build_link(db, "eth0.7", "10.7.0.2/24"));

	link.mpls_input = false;
	lsping_db_link_set(db, &link);
	build_ldp_peer(db, "eth0.7", "10.7.0.7", "192.0.2.7");
	assert_string_equal(audit(), "mpls-input-off: MPLS input is off on eth0.7, so the kernel "
				     "drops the labelled packets of LDP neighbour 10.7.0.7.");
	assert_string_equal(remedy, "Run \"sysctl -w net.mpls.conf.eth0/7.input=1\".");
}

static void test_platform_labels_is_one_finding(void **state)
{
	set_platform_labels(20);
	assert_string_equal(audit(), "");

	set_platform_labels(19);
	build_label(db, MPLS_LABEL_MAX, LSPING_OWNER_STATIC, TO_R3 " labels 30");
	lsping_db_label_delete(db, LSPING_SOURCE_KERNEL, MPLS_LABEL_MAX);
	lsping_db_label_delete(db, LSPING_SOURCE_KERNEL, 19);
	assert_string_equal(audit(), "platform-labels: net.mpls.platform_labels is 19, so the "
				     "kernel cannot hold 2 labels, up to 1048575.");
}

static void test_nothing_is_found_while_a_source_loads(void **state)
{
	lsping_db_label_delete(db, LSPING_SOURCE_KERNEL, 19);
	lsping_db_set_state(db, LSPING_SOURCE_KERNEL, LSPING_SOURCE_LOADING);
	found[0] = '\0';
	assert_int_equal(lsping_audit(db, note, NULL), LSPING_SOURCE_KERNEL);
	assert_string_equal(found, "");
}

static void test_the_caller_can_stop_it(void **state)
{
	advertise("bgp 192.0.2.8/32", 80);
	advertise("bgp 192.0.2.9/32", 81);
	lsping_audit(db, note, db);
	assert_int_equal(last.label, 80);
}

static void test_a_packet_meets_only_its_own_faults(void **state)
{
	advertise("bgp 192.0.2.9/32", 80);
	assert_string_equal(audit_packet(19, LDP4), "");

	build_kernel_label(db, 19, TO_R5 " labels 21");
	audit_packet(19, LDP4);
	assert_string_equal(
		from_afar(),
		"192.0.2.2 does not forward label 19 (LDP 192.0.2.4/32) as zebra intends: the kernel differs at next hop 10.0.25.5 on eth-r5.");

	set_platform_labels(19);
	audit_packet(19, LDP4);
	assert_string_equal(from_afar(),
			    "192.0.2.2 cannot hold label 19: net.mpls.platform_labels is 19.");
}

/* The kernel's one route that the database does not have: to 192.0.2.4/32, through r3. */
static uint8_t route_protocol;

static bool find_route(const struct lsping_route_query *query, struct lsping_route_answer *answer)
{
	static struct lsping_nexthop r3;

	r3.ifindex = lsping_db_link_by_name(db, "eth-r3")->ifindex;
	r3.gateway = build_address("10.0.23.3");
	*answer = (struct lsping_route_answer){
		.type = route_protocol ? LSPING_ROUTE_UNICAST : LSPING_ROUTE_NONE,
		.key = { LSPING_TABLE_MAIN, build_prefix("192.0.2.4/32") },
		.protocol = route_protocol,
		.by_zebra = route_protocol == RTPROT_ISIS,
		.route = { .count = 1, .nexthops = &r3 },
	};
	return true;
}

static bool no_source(const struct lsping_link *link, struct ipaddr *source)
{
	return false;
}

static void set_kernel_route(uint8_t protocol)
{
	static const struct lsping_kernel_queries queries = { .rejected_source = no_source,
							      .route = find_route };

	route_protocol = protocol;
	lsping_db_set_kernel_queries(db, &queries);
}

static void add_sr_node(uint64_t id, uint32_t block)
{
	lsping_db_sr_node_set(
		db, &(struct lsping_sr_node){ LSPING_SOURCE_ISIS, id, id == 2, {}, 16000, block });
}

static void add_sid_of_r4(uint32_t index)
{
	lsping_db_sid_set(
		db, &(struct lsping_sid){ LSPING_SOURCE_ISIS, 4, 4, true, index, build_fec(SR4) });
}

static void test_a_sid_outside_our_block(void **state)
{
	add_sr_node(2, 500);
	add_sid_of_r4(500);
	assert_string_equal(
		audit(),
		"sid-outside-block: This router has no label for SR 192.0.2.4/32 igp isis: SID index 500 does not fit its global block.");
	audit_packet(16500, SR4);
	assert_int_equal(last.cause, LSPING_CAUSE_SID_OUTSIDE_BLOCK);
}

static void test_a_sid_that_the_next_hop_has_no_label_for(void **state)
{
	struct lsping_sid to_r3 = { LSPING_SOURCE_ISIS, 2, 3, false, 15000 };
	const struct ipaddr local = build_address("10.0.23.2"),
			    remote = build_address("10.0.23.3");

	add_sr_node(2, 1000);
	add_sid_of_r4(500);
	build_local(db, SR4, LSPING_ROLE_TRANSIT, 16500);
	set_kernel_route(0);
	assert_string_equal(audit(), "");

	set_kernel_route(RTPROT_ISIS);
	assert_non_null(strstr(audit(), "10.0.23.3 on eth-r3, has no label for SID index 500."));

	lsping_fec_init(&to_r3.fec, LSPING_FEC_SR_ADJACENCY, AF_INET);
	to_r3.fec.adjacency.type = LSPING_ADJ_IPV4;
	lsping_ip_from_ipaddr(&to_r3.fec.adjacency.local, &local);
	lsping_ip_from_ipaddr(&to_r3.fec.adjacency.remote, &remote);
	lsping_db_sid_set(db, &to_r3);
	assert_non_null(strstr(audit_packet(16500, SR4), "takes no part in segment routing."));

	add_sr_node(3, 500);
	assert_non_null(strstr(audit(), "does not fit the global block of the next hop"));
	add_sr_node(3, 501);
	assert_string_equal(audit(), "");
}

static void test_a_binding_sid_that_stays_behind(void **state)
{
	lsping_db_policy_set(db, &(struct lsping_policy){ .color = 9,
							  .endpoint = build_address("192.0.2.4"),
							  .up = true,
							  .binding_sid = 1119,
							  .segment_count = 2,
							  .segments = { 16003, 16004 } });
	build_label(db, 16003, LSPING_OWNER_ISIS_SR, TO_R3 " labels 3, " TO_R5 " labels 16003");
	build_label(db, 1119, LSPING_OWNER_SR_POLICY, TO_R5 " labels 16003/16004");
	assert_string_equal(audit(), "");

	build_label(db, 16003, LSPING_OWNER_ISIS_SR, TO_R3 " labels 3");
	assert_string_equal(
		audit(),
		"policy-stale-next-hop: Binding SID 1119, of the SR policy with color 9 to 192.0.2.4, is sent via 10.0.25.5 on eth-r5, but its first segment, 16003, has moved and goes via 10.0.23.3 on eth-r3.");
}

static void test_a_second_link_to_an_ldp_neighbour_needs_no_hellos(void **state)
{
	build_link(db, "eth-r3-2", "10.1.23.2/24");
	advertise("ldp 192.0.2.3/32", 20);
	build_remote(db, "ldp 192.0.2.3/32", "192.0.2.3", MPLS_LABEL_IMPLICIT_NULL);
	build_label(db, 20, LSPING_OWNER_LDP, TO_R3 " labels 3, 10.1.23.3 dev eth-r3-2 labels 3");
	build_route(db, "192.0.2.3/32", LSPING_OWNER_LDP,
		    TO_R3 " labels 3, 10.1.23.3 dev eth-r3-2 labels 3");
	assert_string_equal(audit(), "");

	build_route(db, "192.0.2.3/32", LSPING_OWNER_LDP,
		    TO_R3 " labels 3, 10.1.23.3 dev eth-r3-2");
	assert_non_null(strstr(audit(), "gave no label"));
}

static void test_routes_that_a_restart_would_not_bring_back(void **state)
{
	build_vrf(db, "red", 10);
	build_vrf_route(db, 10, "2001:db8:100::/64", TO_R3 " labels 21/80 via 192.0.2.4 1");
	assert_string_equal(audit(), "");
	build_kernel_route(db, 10, "2001:db8:100::/64", TO_R3);
	assert_string_equal(
		audit(),
		"ipv4-next-hop: The route to 2001:db8:100::/64 in VRF red is not usable in the kernel, which refuses its IPv4-mapped next hop, ::ffff:192.0.2.4.");
	build_kernel_route(db, 10, "2001:db8:100::/64", "- dev eth-r3 labels 21/80");
	assert_non_null(strstr(audit(), "ipv4-next-hop: "));

	build_vrf_route(db, 10, "2001:db8:100::/64", TO_R3 " labels 21/80 via 192.0.2.4 1");
	build_kernel_route(db, LSPING_TABLE_MAIN, "192.0.2.4/32", TO_R3);
	set_kernel_route(RTPROT_BOOT);
	assert_non_null(strstr(audit(), "192.0.2.4/32 that the kernel uses is another program's"));

	lsping_db_mpls_settings_set(db,
				    &(struct lsping_mpls_settings){ .platform_labels = 100000,
								    .iptunnel_missing = true });
	assert_null(strstr(audit(), "The route to"));
	assert_non_null(strstr(found, "mpls_iptunnel"));
}

#define audit_test(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

#define VPN_A "vpn 198.51.100.0/24 rd 65000:1"
#define VPN_B "vpn 203.0.113.0/24 rd 65000:1"

static void bind_vpn_as(const char *fec, enum lsping_role role, mpls_label_t label, bool in_use)
{
	struct lsping_binding binding = {
		.source = LSPING_SOURCE_BGP,
		.role = role,
		.label = label,
		.in_use = in_use,
		.vrf_name = role == LSPING_ROLE_TRANSIT ? NULL : "red",
		.fec = build_fec(fec),
	};

	if (role != LSPING_ROLE_EGRESS)
		binding.peer = build_address("192.0.2.9");
	lsping_db_binding_set(db, &binding);
}

static void test_a_vrf_that_exports_with_no_label_is_named_once(void **state)
{
	build_vrf(db, "red", 10);
	bind_vpn_as(VPN_A, LSPING_ROLE_EGRESS, MPLS_LABEL_IMPLICIT_NULL, false);
	assert_string_equal(audit(), "");
	bind_vpn_as(VPN_A, LSPING_ROLE_EGRESS, MPLS_LABEL_IMPLICIT_NULL, true);
	bind_vpn_as(VPN_B, LSPING_ROLE_EGRESS, MPLS_LABEL_IMPLICIT_NULL, true);
	assert_non_null(strstr(audit(), "VRF red with no label"));
	assert_null(strstr(found + 1, "vpn-no-label"));
}

static void test_a_vpn_label_that_is_passed_on_and_not_switched(void **state)
{
	bind_vpn_as(VPN_A, LSPING_ROLE_TRANSIT, 904, true);
	audit();
	assert_int_equal(last.cause, LSPING_CAUSE_VPN_NOT_SWITCHED);
	build_label(db, 904, LSPING_OWNER_BGP, TO_R3 " labels 21/904");
	assert_string_equal(audit(), "");
}

static void test_a_bgp_next_hop_with_no_lsp(void **state)
{
	build_route(db, "198.18.0.0/24", LSPING_OWNER_BGP, TO_R3 " labels 70 via 192.0.2.3 0");
	assert_string_equal(audit(), "");
	build_route(db, "198.18.0.0/24", LSPING_OWNER_BGP, TO_R3 " labels 70 via 192.0.2.8 0");
	assert_non_null(strstr(audit(), "no LSP to 192.0.2.8, the BGP next hop of 198.18.0.0/24"));

	bind_vpn_as(VPN_A, LSPING_ROLE_REMOTE, 80, false);
	assert_non_null(strstr(audit(), "no LSP to 192.0.2.9"));
	build_route(db, "192.0.2.9/32", LSPING_OWNER_LDP, TO_R3 " labels 29");
	assert_null(strstr(audit(), "192.0.2.9"));
}

static const char *audit_vpn_request(const char *transport, mpls_label_t label)
{
	const struct lsping_label_stack labels = { .count = 1, .entry = { { .label = label } } };
	const struct lsping_fec_stack fecs = { .count = 2,
					       .fec = { build_fec(transport), build_fec(VPN_A) } };
	const struct lsping_audit_scope scope = {
		.ifindex = lsping_db_link_by_name(db, "eth-r3")->ifindex,
		.family = AF_INET,
		.labels = &labels,
		.looked_up = 1,
		.fecs = &fecs,
	};

	found[0] = '\0';
	assert_int_equal(lsping_audit_packet(db, &scope, note, NULL), LSPING_SOURCE_NONE);
	return found;
}

static void test_a_transport_lsp_that_ends_before_the_pe(void **state)
{
	build_local(db, "ldp 192.0.2.9/32", LSPING_ROLE_EGRESS, MPLS_LABEL_IMPLICIT_NULL);
	assert_non_null(strstr(audit_vpn_request("ldp 192.0.2.9/32", 80), "short of the router"));
	assert_null(strstr(audit_vpn_request("ldp 192.0.2.2/32", 80), "short of the router"));

	build_vrf(db, "red", 10);
	bind_vpn_as(VPN_A, LSPING_ROLE_EGRESS, 812, true);
	build_label(db, 812, LSPING_OWNER_BGP, "- dev red");
	assert_string_equal(audit_vpn_request("ldp 192.0.2.2/32", 812), "");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		audit_test(test_a_healthy_router_lists_nothing),
		audit_test(test_advertised_but_not_installed),
		audit_test(test_in_zebra_but_not_in_the_kernel),
		audit_test(test_another_label_in_the_kernel),
		audit_test(test_next_hops_are_compared_in_any_order),
		audit_test(test_routes),
		audit_test(test_a_label_shared_by_two_fecs),
		audit_test(test_a_label_shared_by_two_vrfs),
		audit_test(test_another_prefix_with_our_own_sid),
		audit_test(test_an_ldp_next_hop_with_no_label),
		audit_test(test_a_next_hop_that_only_the_route_has),
		audit_test(test_mpls_input_off),
		audit_test(test_platform_labels_is_one_finding),
		audit_test(test_nothing_is_found_while_a_source_loads),
		audit_test(test_the_caller_can_stop_it),
		audit_test(test_a_sid_outside_our_block),
		audit_test(test_a_sid_that_the_next_hop_has_no_label_for),
		audit_test(test_a_binding_sid_that_stays_behind),
		audit_test(test_a_second_link_to_an_ldp_neighbour_needs_no_hellos),
		audit_test(test_routes_that_a_restart_would_not_bring_back),
		audit_test(test_a_packet_meets_only_its_own_faults),
		audit_test(test_a_vrf_that_exports_with_no_label_is_named_once),
		audit_test(test_a_vpn_label_that_is_passed_on_and_not_switched),
		audit_test(test_a_bgp_next_hop_with_no_lsp),
		audit_test(test_a_transport_lsp_that_ends_before_the_pe),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

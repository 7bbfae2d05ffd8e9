// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The resolver, on the tables of router 2: arriving labels, and LSPs that start here.
 */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>

#include "lib/printfrr.h"

#include "tests/unit/db/lsping_db_builder.h"

#define LDP4   "ldp 192.0.2.4/32"
#define BGP9   "bgp 192.0.2.9/32"
#define RSVP_A "rsvp 192.0.2.4 tunnel-id 1 sender 192.0.2.2 lsp-id 1"
#define RSVP_B "rsvp 192.0.2.5 tunnel-id 2 sender 192.0.2.2 lsp-id 1"
#define VPN    "vpn 198.51.100.0/24 rd 65000:1"
#define PW     "pseudowire 192.0.2.4 pw-id 100 sender 192.0.2.2 pw-type 5"
#define TO_R3  "10.0.23.3 dev eth-r3"
#define TO_R5  "10.0.25.5 dev eth-r5"

static struct lsping_db *db;
static struct lsping_forwarding forwarding;
static struct lsping_downstream downstream;

static int set_up(void **state)
{
	db = build_db("192.0.2.2");
	build_link(db, "eth-r3", "10.0.23.2/24");
	build_link(db, "eth-r5", "10.0.25.2/24");
	build_ldp_peer(db, "eth-r3", "10.0.23.3", "192.0.2.3");
	return 0;
}

static int tear_down(void **state)
{
	lsping_db_free(db);
	return 0;
}

/* "LABEL=KIND ..." from the top, then the flags. */
static const char *stack_of(size_t index)
{
	static char text[512];
	struct fbuf out = { .buf = text, .pos = text, .len = sizeof(text) - 1 };

	assert_int_equal(forwarding.action, LSPING_ACTION_SWITCH);
	assert_true(index < forwarding.count);
	lsping_forwarding_downstream(&forwarding, index, &downstream);
	for (size_t i = 0; i < downstream.out_label_count; i++) {
		const struct lsping_out_label *label = &downstream.out_labels[i];

		bprintfrr(&out, "%s%u=%s%s", i ? " " : "", label->label,
			  label->has_fec ? lsping_fec_info(label->fec.kind)->id : "?",
			  label->pipe ? "(pipe)" : "");
	}
	bprintfrr(&out, "%s%s%s%s", downstream.stitched ? " stitched" : "",
		  downstream.unlabelled ? " unlabelled" : "", downstream.differs ? " differs" : "",
		  downstream.dead ? " dead" : "");
	*out.pos = '\0';
	return text;
}

static const char *switched(mpls_label_t label)
{
	lsping_resolve_label(db, label, &forwarding);
	return stack_of(0);
}

/* The first stack of a target, or why there is none. */
static const char *sent(struct lsping_target target)
{
	static char text[512];
	enum lsping_ingress_status status = lsping_resolve_target(db, &target, &forwarding);

	if (status == LSPING_INGRESS_OK)
		return stack_of(0);
	return lsping_ingress_status_text(db, &target, status, text, sizeof(text));
}

static const char *sent_to(const struct lsping_target_kind *kind, const char *prefix)
{
	return sent((struct lsping_target){ kind, build_prefix(prefix) });
}

static void assert_out_label(size_t index, const char *fec, const char *peer)
{
	const struct lsping_fec expected = build_fec(fec);
	char text[INET6_ADDRSTRLEN];

	assert_true(lsping_fec_equal(&downstream.out_labels[index].fec, &expected));
	assert_string_equal(ipaddr2str(&downstream.out_labels[index].peer, text, sizeof(text)),
			    peer);
}

static void add_ldp_lsp(void)
{
	build_local(db, LDP4, LSPING_ROLE_TRANSIT, 17);
	build_remote(db, LDP4, "192.0.2.3", 19);
	build_label(db, 17, LSPING_OWNER_LDP, TO_R3 " labels 19");
	build_route(db, "192.0.2.4/32", LSPING_OWNER_LDP, TO_R3 " labels 19");
}

static void test_ldp_swap(void **state)
{
	add_ldp_lsp();
	assert_string_equal(switched(17), "19=ldp");
	assert_out_label(0, LDP4, "192.0.2.3");
	assert_int_equal(downstream.mtu, 1500);
}

static void test_the_kernel_has_the_last_word(void **state)
{
	add_ldp_lsp();
	build_kernel_label(db, 17, TO_R3 " labels 99");
	assert_string_equal(switched(17), "99=ldp differs");
	build_kernel_label(db, 17, TO_R3);
	assert_string_equal(switched(17), "3=ldp differs");
	build_kernel_label(db, 17, TO_R5);
	assert_string_equal(switched(17), "3=ldp differs");
	build_kernel_label(db, 17, TO_R5 " labels 98/99");
	assert_string_equal(switched(17), "98=? 99=ldp differs");
	assert_string_equal(downstream.link->name, "eth-r5");

	lsping_db_label_delete(db, LSPING_SOURCE_KERNEL, 17);
	lsping_resolve_label(db, 17, &forwarding);
	assert_int_equal(forwarding.action, LSPING_ACTION_DROP);
	assert_true(forwarding.in_zebra && forwarding.has_binding);
}

static void test_popping_is_told_from_having_no_label(void **state)
{
	build_ldp_peer(db, "eth-r5", "10.0.25.5", "192.0.2.5");
	build_local(db, LDP4, LSPING_ROLE_TRANSIT, 17);
	build_remote(db, LDP4, "192.0.2.3", 3);
	build_label(db, 17, LSPING_OWNER_LDP, TO_R3 " labels 3, " TO_R5 " labels 3 dead");
	assert_string_equal(switched(17), "3=ldp");
	assert_string_equal(stack_of(1), "3=ldp unlabelled dead");

	lsping_db_set_state(db, LSPING_SOURCE_LDP, LSPING_SOURCE_LOADING);
	assert_string_equal(stack_of(1), "3=ldp dead");
}

static void test_pops_to_devices(void **state)
{
	const ifindex_t red = build_vrf(db, "red", 10);
	mpls_label_t labels[4];

	build_label(db, 80, LSPING_OWNER_BGP, "- dev red labels 3");
	build_label(db, 4000, LSPING_OWNER_STATIC, "- dev lo labels 3");
	add_ldp_lsp();
	lsping_resolve_label(db, 80, &forwarding);
	assert_int_equal(forwarding.action, LSPING_ACTION_POP_VRF);
	assert_int_equal(forwarding.vrf, red);
	lsping_resolve_label(db, 4000, &forwarding);
	assert_int_equal(forwarding.action, LSPING_ACTION_POP_LOCAL);

	assert_int_equal(lsping_db_local_labels(db, labels, array_size(labels)), 2);
	assert_int_equal(labels[1], 4000);
	build_kernel_label(db, 80, TO_R3);
	assert_int_equal(lsping_db_local_labels(db, labels, array_size(labels)), 1);
}

static void test_declared_tunnels(void **state)
{
	struct build_lsp lsp = { .fec = LDP4, .label = 100, .out = RSVP_A ";" RSVP_B ";" LDP4 };

	build_declared(db, &lsp);
	build_label(db, 100, LSPING_OWNER_STATIC, TO_R3 " labels 200/300/104");
	assert_string_equal(switched(100), "200=rsvp 300=rsvp 104=ldp");
	assert_out_label(0, RSVP_A, "192.0.2.4");
	assert_out_label(2, LDP4, "192.0.2.5");

	/* The implicit null may be in zebra, or only in the declaration. */
	build_label(db, 100, LSPING_OWNER_STATIC, TO_R3 " labels 200/3/104");
	assert_string_equal(switched(100), "200=rsvp 3=rsvp 104=ldp");
	lsp.out = "pipe " RSVP_A "; null " RSVP_B ";" LDP4;
	build_declared(db, &lsp);
	build_label(db, 100, LSPING_OWNER_STATIC, TO_R3 " labels 200/104");
	assert_string_equal(switched(100), "200=rsvp(pipe) 3=rsvp 104=ldp");

	/* A declaration never changes what is sent. */
	build_label(db, 100, LSPING_OWNER_STATIC, TO_R3 " labels 50/200/104/105");
	assert_string_equal(switched(100), "50=? 200=? 104=rsvp(pipe) 3=rsvp 105=ldp");
}

static void test_declared_stitch(void **state)
{
	build_declared(db, &(struct build_lsp){ .fec = LDP4, .label = 100, .out = BGP9 });
	build_declared(db, &(struct build_lsp){ .fec = BGP9, .label = 101, .out = "-" });
	build_label(db, 100, LSPING_OWNER_STATIC, TO_R3 " labels 200");
	build_label(db, 101, LSPING_OWNER_STATIC, TO_R3 " labels 201");
	assert_string_equal(switched(100), "200=bgp stitched");
	assert_string_equal(switched(101), "201=? stitched");
}

static void test_bgp_over_ldp(void **state)
{
	add_ldp_lsp();
	build_local(db, BGP9, LSPING_ROLE_TRANSIT, 81);
	build_route(db, "192.0.2.9/32", LSPING_OWNER_BGP, TO_R3 " labels 19/144 via 192.0.2.4 1");
	build_label(db, 81, LSPING_OWNER_BGP, TO_R3 " labels 19/144");
	assert_string_equal(switched(81), "19=ldp 144=bgp");
	assert_out_label(0, LDP4, "192.0.2.3");
	assert_out_label(1, BGP9, "192.0.2.4");
	assert_string_equal(sent_to(&lsping_target_bgp, "192.0.2.9/32"), "19=ldp 144=bgp");

	build_route(db, "192.0.2.9/32", LSPING_OWNER_BGP, TO_R3 " labels 144 via 192.0.2.4 0");
	build_label(db, 81, LSPING_OWNER_BGP, TO_R3 " labels 144");
	assert_string_equal(switched(81), "144=bgp unlabelled");
}

static void test_bgp_label_onto_an_ldp_route_is_a_stitch(void **state)
{
	add_ldp_lsp();
	build_local(db, "bgp 192.0.2.4/32", LSPING_ROLE_TRANSIT, 81);
	build_label(db, 81, LSPING_OWNER_LDP, TO_R3 " labels 19");
	assert_string_equal(switched(81), "19=ldp stitched");
}

static void test_bgp_over_a_declared_route(void **state)
{
	build_declared(db, &(struct build_lsp){ .name = "east",
						.fec = RSVP_A,
						.role = LSPING_ROLE_INGRESS,
						.route = "192.0.2.4/32" });
	build_route(db, "192.0.2.4/32", LSPING_OWNER_STATIC, TO_R3 " labels 200");
	build_route(db, "192.0.2.9/32", LSPING_OWNER_BGP, TO_R3 " labels 200/3 via 192.0.2.4 1");
	assert_string_equal(sent_to(&lsping_target_bgp, "192.0.2.9/32"), "200=rsvp 3=bgp");
	assert_string_equal(sent((struct lsping_target){ &lsping_target_rsvp, .name = "east" }),
			    "200=rsvp");
	assert_string_equal(
		sent((struct lsping_target){ &lsping_target_rsvp, .name = "west" }),
		"Unknown FEC: no speaker declares rsvp west, nor does an `mpls oam fec` with its `mpls oam binding`");
}

static void test_prefix_targets(void **state)
{
	add_ldp_lsp();
	assert_string_equal(sent_to(&lsping_target_ldp, "192.0.2.4/32"), "19=ldp");
	assert_string_equal(sent_to(&lsping_target_ipv4, "192.0.2.4/32"), "19=ldp");
	assert_string_equal(sent_to(&lsping_target_generic, "192.0.2.4/32"), "19=generic");
	assert_string_equal(sent_to(&lsping_target_bgp, "192.0.2.4/32"),
			    "Unknown FEC: this router has no label for bgp 192.0.2.4/32");

	build_kernel_route(db, LSPING_TABLE_MAIN, "192.0.2.4/32", TO_R3);
	assert_string_equal(
		sent_to(&lsping_target_ldp, "192.0.2.4/32"),
		"ldp 192.0.2.4/32 has a label, but the kernel has no forwarding entry for it");

	build_route(db, "192.0.2.3/32", LSPING_OWNER_LDP, TO_R3 " labels 3, " TO_R5);
	assert_string_equal(sent_to(&lsping_target_ldp, "192.0.2.3/32"), "3=ldp");
	assert_string_equal(stack_of(1), "3=ldp unlabelled");

	build_local(db, "ldp 192.0.2.7/32", LSPING_ROLE_TRANSIT, 27);
	assert_string_equal(sent_to(&lsping_target_ldp, "192.0.2.7/32"),
			    "The next hop gave no label for ldp 192.0.2.7/32");
	build_label(db, 27, LSPING_OWNER_LDP, TO_R3 " labels 3");
	assert_string_equal(sent_to(&lsping_target_ldp, "192.0.2.7/32"),
			    "The next hop gave no label for ldp 192.0.2.7/32");

	build_local(db, "ldp 192.0.2.2/32", LSPING_ROLE_EGRESS, 3);
	assert_string_equal(
		sent_to(&lsping_target_ipv4, "192.0.2.2/32"),
		"This router is the egress for ipv4 192.0.2.2/32, so there is no LSP to test");
}

static void test_no_failure_while_loading(void **state)
{
	const struct lsping_target ldp = { &lsping_target_ldp, build_prefix("192.0.2.8/32") };

	lsping_db_set_state(db, LSPING_SOURCE_BGP, LSPING_SOURCE_LOADING);
	assert_int_equal(lsping_resolve_target(db, &ldp, &forwarding), LSPING_INGRESS_UNKNOWN);
	lsping_db_set_state(db, LSPING_SOURCE_LDP, LSPING_SOURCE_LOADING);
	assert_int_equal(lsping_resolve_target(db, &ldp, &forwarding), LSPING_INGRESS_LOADING);
}

static void test_loading_routes_hold_up_only_what_starts_here(void **state)
{
	const struct lsping_fec fec = build_fec(LDP4);

	add_ldp_lsp();
	lsping_db_set_routes_loading(db, true);
	assert_int_equal(lsping_db_loading(db, &fec), LSPING_SOURCE_NONE);
	assert_string_equal(
		sent_to(&lsping_target_ldp, "192.0.2.4/32"),
		"The kernel table is not complete yet, so ldp 192.0.2.4/32 cannot be judged; try again");

	lsping_db_mark_part_stale(db, LSPING_SOURCE_KERNEL, LSPING_PART_ROUTES);
	lsping_db_purge_part(db, LSPING_SOURCE_KERNEL, LSPING_PART_ROUTES);
	lsping_db_set_routes_loading(db, false);
	assert_int_equal(lsping_resolve_fec(db, &fec, &forwarding), LSPING_INGRESS_NOT_INSTALLED);
	assert_string_equal(switched(17), "19=ldp");
}

static void test_nil_target(void **state)
{
	struct lsping_target target = { &lsping_target_nil, .address = build_address("10.0.25.5"),
					.label_count = 2, .labels = { 30, 40 } };

	assert_string_equal(sent(target), "30=? 40=nil-fec");
	assert_string_equal(downstream.link->name, "eth-r5");
	target.address = build_address("10.9.9.9");
	assert_int_equal(lsping_resolve_target(db, &target, &forwarding),
			 LSPING_INGRESS_NO_INTERFACE);
}

static void test_vpn(void **state)
{
	const struct lsping_target red = { &lsping_target_vpn, build_prefix("198.51.100.0/24"),
					   "red" };
	const char *no_transport =
		"vpn vrf red 198.51.100.0/24 has no transport label: no LSP carries it to 192.0.2.4";

	assert_string_equal(sent(red), "Unknown VRF red");
	build_vrf(db, "red", 10);
	build_remote(db, "vpn 198.51.100.0/24 rd 65000:2", "192.0.2.4", 81);
	build_remote(db, VPN, "192.0.2.4", 80);
	assert_string_equal(sent(red), no_transport);

	add_ldp_lsp();
	build_vrf_route(db, 10, "198.51.100.0/24", TO_R3 " labels 19/80 via ::ffff:192.0.2.4 1");
	assert_string_equal(sent(red), "19=ldp 80=vpn");
	assert_out_label(1, VPN, "192.0.2.4");
	assert_true(forwarding.service);

	build_kernel_route(db, 10, "198.51.100.0/24", TO_R3 " labels 80");
	assert_string_equal(sent(red), no_transport);
}

static void test_pseudowire(void **state)
{
	const struct lsping_target target = { &lsping_target_pw128,
					      .address = build_address("192.0.2.4"), .id = 100 };
	struct build_lsp ours = { .fec = PW, .role = LSPING_ROLE_INGRESS, .peer = "192.0.2.4" };

	add_ldp_lsp();
	build_declared(db, &ours);
	assert_string_equal(sent(target), "192.0.2.4 gave no label for PW ID 100");
	build_remote(db, "pseudowire 192.0.2.4 pw-id 100 sender 192.0.2.2 pw-type 4", "192.0.2.4",
		     60);
	assert_string_equal(
		sent(target),
		"PW type mismatch: ours is Ethernet, and 192.0.2.4 signals Ethernet tagged");

	ours.remote_label = 61;
	ours.control_word = true;
	build_declared(db, &ours);
	assert_string_equal(sent(target), "19=ldp 61=pseudowire");
	assert_true(forwarding.service && forwarding.control_word);
}

/* Router N has index N, and an SRGB that starts at N thousand. */
static void add_sr_domain(void)
{
	struct lsping_sid sid = { .source = LSPING_SOURCE_ISIS, .is_index = true };
	char text[64];

	for (unsigned int n = 2; n <= 5; n++) {
		lsping_db_sr_node_set(db, &(struct lsping_sr_node){ LSPING_SOURCE_ISIS, n, n == 2,
								    .srgb_base = n * 1000,
								    .srgb_size = 100 });
		snprintf(text, sizeof(text), "sr 192.0.2.%u/32 igp isis", n);
		sid.node = sid.end_node = sid.value = n;
		sid.fec = build_fec(text);
		lsping_db_sid_set(db, &sid);
	}
	sid = (struct lsping_sid){ LSPING_SOURCE_ISIS, .node = 3, .end_node = 4, .value = 15000 };
	sid.fec = build_fec("sr-adjacency 10.0.34.4 local 10.0.34.3 type ipv4 igp isis");
	lsping_db_sid_set(db, &sid);
}

static void test_sr_policy(void **state)
{
	struct lsping_policy policy = { 1, build_address("192.0.2.5"), "p", true, 1111,
					3, { 2003, 15000, 4005 } };
	const struct lsping_target target = { &lsping_target_sr_policy, .address = policy.endpoint,
					      .id = 1 };

	add_sr_domain();
	lsping_db_policy_set(db, &policy);
	build_label(db, 2003, LSPING_OWNER_ISIS_SR, TO_R3 " labels 3");
	build_label(db, 1111, LSPING_OWNER_SR_POLICY, TO_R3 " labels 15000/4005");
	assert_string_equal(switched(1111), "3=sr 15000=sr-adjacency 4005=sr stitched");

	policy.binding_sid = MPLS_INVALID_LABEL;
	lsping_db_policy_set(db, &policy);
	assert_string_equal(sent(target), "3=sr 15000=sr-adjacency 4005=sr stitched");

	/* Router 5's label for itself means nothing at router 4. */
	policy.segments[2] = 5005;
	lsping_db_policy_set(db, &policy);
	assert_string_equal(sent(target), "3=sr 15000=sr-adjacency 5005=? stitched");

	policy.segments[2] = 4003;
	lsping_db_policy_set(db, &policy);
	assert_int_equal(lsping_resolve_target(db, &target, &forwarding),
			 LSPING_INGRESS_WRONG_END);
}

static void count_target(const struct lsping_target *target, void *arg)
{
	((int *)arg)[target->kind->fec]++;
}

static void test_ldp_beside_sr(void **state)
{
	int counts[LSPING_FEC_KINDS] = {};

	add_ldp_lsp();
	build_local(db, "sr 192.0.2.4/32 igp isis", LSPING_ROLE_TRANSIT, 2004);
	build_label(db, 2004, LSPING_OWNER_ISIS_SR, TO_R3 " labels 3004");
	build_route(db, "192.0.2.4/32", LSPING_OWNER_ISIS_SR, TO_R3 " labels 3004");
	assert_string_equal(sent_to(&lsping_target_ldp, "192.0.2.4/32"), "19=ldp");
	assert_string_equal(sent_to(&lsping_target_sr, "192.0.2.4/32"), "3004=sr");

	build_local(db, "ldp 192.0.2.7/32", LSPING_ROLE_TRANSIT, 27);
	build_local(db, "ldp 192.0.2.2/32", LSPING_ROLE_EGRESS, 3);
	lsping_db_target_walk(db, UINT32_MAX, count_target, counts);
	assert_int_equal(counts[LSPING_FEC_LDP], 1);
	assert_int_equal(counts[LSPING_FEC_SR_PREFIX], 1);
}

static void add_vpn_binding(const char *fec, const char *vrf, enum lsping_role role,
			    mpls_label_t label)
{
	lsping_db_binding_set(db, &(struct lsping_binding){ .source = LSPING_SOURCE_BGP,
							    .role = role,
							    .label = label,
							    .vrf_name = vrf,
							    .fec = build_fec(fec) });
}

static void test_each_import_and_named_lsp_is_listed_once(void **state)
{
	int counts[LSPING_FEC_KINDS] = {};

	add_vpn_binding(VPN, "red", LSPING_ROLE_REMOTE, 80);
	add_vpn_binding("vpn 198.51.100.0/24 rd 65000:2", "red", LSPING_ROLE_REMOTE, 81);
	add_vpn_binding(VPN, "blue", LSPING_ROLE_REMOTE, 80);
	/* This VRF has the prefix itself. */
	add_vpn_binding(VPN, "green", LSPING_ROLE_REMOTE, 80);
	add_vpn_binding("vpn 198.51.100.0/24 rd 65000:3", "green", LSPING_ROLE_EGRESS, 82);

	build_declared(db, &(struct build_lsp){ "east", RSVP_A, .role = LSPING_ROLE_INGRESS,
						.label = 100 });
	build_declared(db, &(struct build_lsp){ "east", RSVP_A, .role = LSPING_ROLE_INGRESS,
						.label = 101 });
	build_declared(db, &(struct build_lsp){ "west", RSVP_B, .role = LSPING_ROLE_TRANSIT,
						.label = 102 });

	lsping_db_target_walk(db, UINT32_MAX, count_target, counts);
	assert_int_equal(counts[LSPING_FEC_VPN], 2);
	assert_int_equal(counts[LSPING_FEC_RSVP], 1);
}

static void test_two_prefixes_share_a_sid(void **state)
{
	const struct lsping_sid twin = {
		LSPING_SOURCE_ISIS, 5, 5, true, 4, build_fec("sr 192.0.2.50/32 igp isis")
	};

	add_sr_domain();
	lsping_db_sid_set(db, &twin);
	build_local(db, "sr 192.0.2.4/32 igp isis", LSPING_ROLE_TRANSIT, 2004);
	build_local(db, "sr 192.0.2.50/32 igp isis", LSPING_ROLE_TRANSIT, 2004);
	build_label(db, 2004, LSPING_OWNER_ISIS_SR, TO_R3 " labels 3004");
	build_route(db, "192.0.2.4/32", LSPING_OWNER_ISIS_SR, TO_R3 " labels 3004");
	assert_string_equal(switched(2004), "3004=sr");
	assert_out_label(0, "sr 192.0.2.4/32 igp isis", "10.0.23.3");
	assert_string_equal(
		sent_to(&lsping_target_sr, "192.0.2.50/32"),
		"sr 192.0.2.50/32 has no label of its own: it shares SID index 4 with 192.0.2.4/32 igp isis");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(test_ldp_swap),
		TEST(test_the_kernel_has_the_last_word),
		TEST(test_popping_is_told_from_having_no_label),
		TEST(test_pops_to_devices),
		TEST(test_declared_tunnels),
		TEST(test_declared_stitch),
		TEST(test_bgp_over_ldp),
		TEST(test_bgp_label_onto_an_ldp_route_is_a_stitch),
		TEST(test_bgp_over_a_declared_route),
		TEST(test_prefix_targets),
		TEST(test_no_failure_while_loading),
		TEST(test_loading_routes_hold_up_only_what_starts_here),
		TEST(test_nil_target),
		TEST(test_vpn),
		TEST(test_pseudowire),
		TEST(test_sr_policy),
		TEST(test_ldp_beside_sr),
		TEST(test_each_import_and_named_lsp_is_listed_once),
		TEST(test_two_prefixes_share_a_sid),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

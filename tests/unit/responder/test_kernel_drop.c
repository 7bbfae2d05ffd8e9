// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the kernel drops behind the responder's back: the return code, and the audit's finding.
 */
#include <zebra.h>

#include "lib/audit/lsping_audit.h"
#include "tests/unit/responder/lsping_rig.h"

#define OWN	"ldp 192.0.2.2/32"
#define OWN6	"ldp 2001:db8::2/128"
#define SUBNET	"ldp 10.0.23.0/24"
#define SUBNET6 "ldp 2001:db8:12::/64"
#define VPN	"vpn 198.51.100.0/24 rd 65000:1"

static struct mock_kernel {
	const char *rejecting, *without_ipv6; /* the names of links */
	bool forced;
	unsigned int questions;
} kernel;

static char found[4096];

static bool rejects_source(const struct lsping_link *link, const struct ipaddr *source)
{
	kernel.questions++;
	return strmatch(link->name, kernel.rejecting);
}

static bool rejected_source(const struct lsping_link *link, struct ipaddr *source)
{
	*source = build_address("192.0.2.1");
	return rejects_source(link, source);
}

static bool ipv6_disabled(const struct lsping_link *link)
{
	return strmatch(link->name, kernel.without_ipv6);
}

static bool ipv6_forwarding_forced(const struct lsping_link *link)
{
	return kernel.forced;
}

static int set_up(void **state)
{
	static const struct lsping_kernel_queries queries = {
		rejects_source,
		rejected_source,
		ipv6_disabled,
		ipv6_forwarding_forced,
	};

	rig_setup(state);
	kernel = (struct mock_kernel){ "", "" };
	lsping_db_set_kernel_queries(rig.db, &queries);
	return 0;
}

static bool note(const struct lsping_finding *finding, const char *description, void *arg)
{
	strlcat(found, description, sizeof(found));
	return true;
}

static const char *audit(void)
{
	found[0] = '\0';
	assert_int_equal(lsping_audit(rig.db, note, NULL), LSPING_SOURCE_NONE);
	return found;
}

/* The findings about the last request, all of whose labels were looked up. */
static const char *audit_request(void)
{
	const struct lsping_label_stack *labels = &rig.arrival.frame.labels;
	const struct lsping_audit_scope scope = {
		.ifindex = rig.arrival.ifindex,
		.family = AF_INET,
		.labels = labels,
		.looked_up = labels->count,
		.fecs = &rig.request.target,
	};

	found[0] = '\0';
	assert_int_equal(lsping_audit_packet(rig.db, &scope, note, NULL), LSPING_SOURCE_NONE);
	return found;
}

#define assert_says(text, part) assert_non_null(strstr(text, part))

#define SET_LINK(name, field, value)                      \
	do {                                              \
		struct lsping_link link = rig_link(name); \
                                                          \
		link.field = (value);                     \
		lsping_db_link_set(rig.db, &link);        \
	} while (0)

#define SET_ALL(...) lsping_db_ip_settings_set(rig.db, &(struct lsping_ip_settings){ __VA_ARGS__ })

static void own(const char *fec, mpls_label_t label)
{
	build_local(rig.db, fec, LSPING_ROLE_EGRESS, label);
}

static void export_from_red(const char *hops)
{
	const struct lsping_binding binding = {
		.source = LSPING_SOURCE_BGP,
		.role = LSPING_ROLE_EGRESS,
		.label = 700,
		.vrf_name = "red",
		.fec = build_fec(VPN),
	};

	if (!lsping_db_link_by_name(rig.db, "red")) {
		build_vrf(rig.db, "red", 10);
		build_vrf(rig.db, "blue", 20);
	}
	lsping_db_binding_set(rig.db, &binding);
	build_label(rig.db, 700, LSPING_OWNER_BGP, hops);
}

static void strict_rp_filter_drops_what_is_popped_to_lo(void **state)
{
	SET_ALL(.rp_filter = 1);
	assert_string_equal(audit(), "");
	own(OWN, 0);
	assert_string_equal(rig_ping(OWN, "0"), "9/0");
	assert_false(rig.basis.negative);
	assert_says(audit(), "net.ipv4.conf.all.rp_filter is 1");
	assert_says(audit_request(), "net.ipv4.conf.all.rp_filter is 1");

	/* The higher value counts, and loose is higher. */
	SET_LINK("lo", rp_filter, 2);
	assert_string_equal(rig_ping(OWN, "0"), "3/1");
	assert_string_equal(audit(), "");

	SET_ALL(.rp_filter = 0);
	SET_LINK("lo", rp_filter, 1);
	assert_string_equal(rig_ping(OWN, "0"), "9/0");
	assert_says(audit(), "net.ipv4.conf.lo.rp_filter is 1");

	own(OWN6, 2);
	assert_string_equal(rig_ping(OWN6, "2"), "3/1");
	export_from_red("- dev red");
	assert_string_equal(rig_ping(OWN ";" VPN, "0/700:1"), "3/2");
}

static void the_kernel_judges_a_source_only_under_rp_filter(void **state)
{
	own(OWN, 3);
	kernel.rejecting = "west";
	assert_string_equal(rig_ping(OWN, ""), "3/1");
	assert_int_equal(kernel.questions, 0);

	SET_LINK("west", rp_filter, 1);
	assert_string_equal(rig_ping(OWN, ""), "9/0");
	assert_says(audit(),
		    "from 192.0.2.1 that leave an LSP on west: net.ipv4.conf.west.rp_filter");
	assert_says(audit_request(), "net.ipv4.conf.west.rp_filter is 1");

	kernel.rejecting = "east";
	assert_string_equal(rig_ping(OWN, ""), "3/1");
	assert_string_equal(audit(), "");
}

static void forwarding_matters_beyond_our_own_addresses(void **state)
{
	own(OWN, 3);
	own(SUBNET, 3);
	own("ldp 203.0.113.0/24", 3);
	build_link_address(rig.db, "lo", "203.0.113.1/24");
	rig_ldp_transit("192.0.2.4/32", 19, 21);
	SET_LINK("west", ipv4_forwarding_off, true);
	assert_string_equal(rig_ping(OWN, ""), "3/1");
	assert_string_equal(rig_ping("ldp 203.0.113.0/24", ""), "3/1");
	assert_string_equal(rig_ping("ldp 192.0.2.4/32", "19:1"), "8/1");
	assert_string_equal(rig_ping(SUBNET, ""), "9/0");
	assert_says(audit(), "net.ipv4.conf.west.forwarding is 0");

	SET_ALL(.ipv4_forwarding_off = true, .ipv6_forwarding_off = true);
	assert_says(audit(), "net.ipv4.ip_forward is 0");
	assert_null(strstr(found, "ipv6"));

	own(SUBNET6, 3);
	assert_string_equal(rig_ping(SUBNET6, ""), "9/0");
	assert_says(audit_request(), "net.ipv6.conf.all.forwarding is 0");
	kernel.forced = true;
	assert_string_equal(rig_ping(SUBNET6, ""), "3/1");
}

static void a_vrf_without_lsps_need_not_forward(void **state)
{
	const ifindex_t vrf = build_vrf(rig.db, "mgmt", 30);

	build_link(rig.db, "eth0", "203.0.113.9/24");
	SET_LINK("eth0", master, vrf);
	SET_LINK("eth0", ipv4_forwarding_off, true);
	assert_string_equal(audit(), "");
	build_vrf_route(rig.db, 30, "198.51.100.0/24", "10.0.23.3 dev east labels 21/80");
	assert_says(audit(), "net.ipv4.conf.eth0.forwarding is 0");
}

static void ipv6_must_be_enabled_where_the_packet_enters(void **state)
{
	own(OWN6, 2);
	own(OWN, 0);
	kernel.without_ipv6 = "west";
	assert_string_equal(rig_ping(OWN6, "2"), "3/1");
	kernel.without_ipv6 = "lo";
	assert_string_equal(rig_ping(OWN6, "2"), "9/0");
	assert_string_equal(rig_ping(OWN, "0"), "3/1");
	assert_says(audit(), "net.ipv6.conf.lo.disable_ipv6 is 1");
}

static void explicit_null_needs_its_family_its_entry_and_lo(void **state)
{
	own(OWN, 3);
	assert_string_equal(rig_ping(OWN, "0"), "3/1");
	assert_string_equal(rig_ping(OWN, "2"), "10/1");

	own(OWN, 0);
	SET_LINK("lo", up, false);
	assert_string_equal(rig_ping(OWN, "0"), "9/0");
	assert_says(audit(), "lo, which is down");
	SET_LINK("lo", up, true);

	SET_LINK("lo", mpls_input, false);
	assert_string_equal(audit(), "");
	export_from_red("- dev red");
	assert_says(audit(), "net.mpls.conf.lo.input is 0");

	lsping_db_mpls_settings_set(rig.db, &(struct lsping_mpls_settings){});
	assert_string_equal(rig_ping(OWN, "0:1"), "11/1");
	assert_string_equal(rig_ping(OWN, "0"), "not ours");
	assert_says(audit_request(), "net.mpls.platform_labels is 0");
}

static void every_live_next_hop_must_lead_into_the_vrf(void **state)
{
	export_from_red("- dev red, - dev blue");
	assert_string_equal(rig_ping(VPN, "700:1"), "10/1");
	assert_says(audit(), "label 700 (VPN");
	export_from_red("- dev blue, - dev red");
	assert_string_equal(rig_ping(VPN, "700:1"), "10/1");
	export_from_red("- dev blue dead, - dev red");
	assert_string_equal(rig_ping(VPN, "700:1"), "3/1");
	export_from_red("- dev red dead");
	assert_string_equal(rig_ping(VPN, "700:1"), "9/0");
	assert_says(audit(), "red is down");
}

static void a_label_that_both_ends_and_goes_on_is_wrong(void **state)
{
	unsigned int answered = 0;

	rig_ldp_transit("192.0.2.4/32", 19, 21);
	build_label(rig.db, 19, LSPING_OWNER_LDP, "10.0.23.3 dev east labels 21, - dev lo");
	for (uint32_t host = 1; host <= 16; host++) {
		rig_request("ldp 192.0.2.4/32");
		rig.arrival.frame.destination.ipaddr_v4.s_addr = htonl(0x7f000000 + host);
		assert_string_equal(rig_send("19:1"), "10/1");
		answered += strmatch(rig_send("19"), "10/1");
	}
	/* The others are forwarded. */
	assert_in_range(answered, 1, 15);
}

static void the_ingress_needs_its_module_and_a_ttl(void **state)
{
	const struct lsping_mpls_settings mpls = {
		.platform_labels = 1000,
		.default_ttl = 2,
		.iptunnel_missing = true,
	};

	lsping_db_mpls_settings_set(rig.db, &mpls);
	assert_string_equal(audit(), "");
	rig_ldp_transit("192.0.2.4/32", 19, 21);
	assert_says(audit(), "mpls_iptunnel");
	assert_says(audit(), "net.mpls.default_ttl is 2");
}

static void settings_do_not_bind_another_data_plane(void **state)
{
	own(OWN, 0);
	rig_ldp_transit("192.0.2.4/32", 19, 21);
	lsping_db_label_delete(rig.db, LSPING_SOURCE_KERNEL, 19);
	lsping_db_mpls_settings_set(rig.db, &(struct lsping_mpls_settings){ .default_ttl = 1 });
	SET_ALL(.rp_filter = 1);
	SET_LINK("west", mpls_input, false);
	assert_string_equal(rig_ping(OWN, "0:1"), "11/1");

	lsping_db_set_data_plane(rig.db, "dplane_fpm_nl");
	assert_string_equal(rig_ping(OWN, "0"), "3/1");
	assert_string_equal(audit_request(), "");
	assert_string_equal(rig_ping("ldp 192.0.2.4/32", "19:1"), "8/1");
	assert_string_equal(audit_request(), "");
	assert_string_equal(audit(), "");
}

#define TEST(test) cmocka_unit_test_setup_teardown(test, set_up, rig_teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(strict_rp_filter_drops_what_is_popped_to_lo),
		TEST(the_kernel_judges_a_source_only_under_rp_filter),
		TEST(forwarding_matters_beyond_our_own_addresses),
		TEST(a_vrf_without_lsps_need_not_forward),
		TEST(ipv6_must_be_enabled_where_the_packet_enters),
		TEST(explicit_null_needs_its_family_its_entry_and_lo),
		TEST(every_live_next_hop_must_lead_into_the_vrf),
		TEST(a_label_that_both_ends_and_goes_on_is_wrong),
		TEST(the_ingress_needs_its_module_and_a_ttl),
		TEST(settings_do_not_bind_another_data_plane),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

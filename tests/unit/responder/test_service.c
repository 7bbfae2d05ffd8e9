// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * VPNs, pseudowires and segment routing.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "tests/unit/responder/lsping_rig.h"

#define TRANSPORT "ldp 192.0.2.2/32"
#define RED	  "vpn 198.51.100.0/24 rd 65000:1"
#define BLUE	  "vpn 198.51.100.0/24 rd 65000:2"
#define PW	  "pseudowire 192.0.2.2 pw-id 100 sender 192.0.2.1 pw-type 5"
#define PW_BACK	  "pseudowire 192.0.2.1 pw-id 100 sender 192.0.2.2 pw-type 5"
#define OUR_SID	  "sr 192.0.2.2/32 igp isis"
#define FAR_SID	  "sr 192.0.2.5/32 igp isis"
#define ADJACENCY                                                                          \
	"sr-adjacency 10.0.12.2 local 10.0.12.1 type ipv4 igp ospf advertising 192.0.2.1 " \
	"receiving 192.0.2.2"

static void export_prefix(const char *fec, const char *vrf, mpls_label_t label)
{
	struct lsping_binding binding = {
		.source = LSPING_SOURCE_BGP,
		.role = LSPING_ROLE_EGRESS,
		.label = label,
		.vrf_name = vrf,
		.fec = build_fec(fec),
	};
	char hops[32];

	build_vrf(rig.db, vrf, label);
	lsping_db_binding_set(rig.db, &binding);
	snprintf(hops, sizeof(hops), "- dev %s", vrf);
	build_label(rig.db, label, LSPING_OWNER_BGP, hops);
}

static void build_vpns(void)
{
	build_local(rig.db, TRANSPORT, LSPING_ROLE_EGRESS, 3);
	export_prefix(RED, "red", 80);
	export_prefix(BLUE, "blue", 81);
}

static void test_vpn_egress(void **state)
{
	build_vpns();
	assert_string_equal(rig_ping(TRANSPORT ";" RED, "80:1"), "3/1");
	assert_string_equal(rig_ping(RED, "80:1"), "3/1");
	assert_string_equal(rig_ping(TRANSPORT ";" BLUE, "0/81:1"), "3/2");
	assert_string_equal(rig_ping(TRANSPORT ";" RED ";nil-fec 0", "80:1/0"), "3/2");
	assert_string_equal(rig_trace(TRANSPORT ";" RED, "3/80", "80:1"), "3/2");

	/* As it comes from behind a border router. */
	assert_string_equal(rig_ping(RED, "80:2"), "3/1");
	assert_string_equal(rig_ping(BLUE, "80:255"), "10/1");
}

static const char *ping_to(const char *destination, const char *labels)
{
	rig_request(RED);
	rig.arrival.frame.destination = build_address(destination);
	if (IS_IPADDR_V6(&rig.arrival.frame.destination))
		rig.arrival.frame.source = build_address("2001:db8:200::1");
	return rig_send(labels);
}

static void test_what_a_customer_can_send_is_not_ours(void **state)
{
	build_vpns();
	assert_string_equal(ping_to("198.51.100.9", "80:2"), "not ours");
	assert_string_equal(ping_to("::ffff:127.0.0.1", "80:254"), "not ours");
	assert_string_equal(ping_to("::ffff:127.0.0.1", "80:2"), "3/1");
}

static void test_any_ttl_will_do_from_the_provider(void **state)
{
	static const char hop[] = "10.0.12.1 dev west labels 11";

	build_vpns();
	assert_string_equal(ping_to("127.0.0.1", "80:253"), "3/1");

	/* These may lead to customers. */
	build_route(rig.db, "::/0", LSPING_OWNER_LDP, hop);
	assert_string_equal(ping_to("::ffff:127.0.0.1", "80:253"), "not ours");
	build_route(rig.db, "2001:db8:200::/48", LSPING_OWNER_BGP, hop);
	assert_string_equal(ping_to("::ffff:127.0.0.1", "80:253"), "not ours");

	build_route(rig.db, "2001:db8:200::/64", LSPING_OWNER_LDP, hop);
	assert_string_equal(ping_to("::ffff:127.0.0.1", "80:253"), "3/1");
	build_route(rig.db, "2001:db8:200::1/128", LSPING_OWNER_BGP, hop);
	assert_string_equal(ping_to("::ffff:127.0.0.1", "80:253"), "3/1");
}

static void assert_local_labels(size_t count, mpls_label_t first)
{
	mpls_label_t labels[4];

	assert_int_equal(lsping_db_local_labels(rig.db, labels, array_size(labels)), count);
	assert_int_equal(labels[0], first);
}

static void test_vpn_faults(void **state)
{
	build_vpns();
	assert_string_equal(rig_ping(RED, "81:1"), "10/1");
	assert_string_equal(rig_ping(RED, ""), "10/1");
	assert_string_equal(rig_ping("vpn 198.51.100.0/24 rd 65000:3", "80:1"), "4/1");
	assert_string_equal(rig_ping("vpn 203.0.113.0/24 rd 65000:1", "80:1"), "4/1");
	assert_string_equal(rig_ping(TRANSPORT, "80:1"), "10/1");

	build_kernel_label(rig.db, 80, "- dev blue");
	assert_string_equal(rig_ping(RED, "80:1"), "10/1");
	build_kernel_label(rig.db, 80, "- dev lo");
	assert_string_equal(rig_ping(RED, "80:1"), "10/1");
	lsping_db_label_delete(rig.db, LSPING_SOURCE_KERNEL, 80);
	assert_string_equal(rig_ping(RED, "80:1"), "11/1");
}

static void test_a_label_for_each_next_hop(void **state)
{
	struct lsping_link link;

	build_vpns();
	build_link(rig.db, "ce", "198.51.100.1/24");
	link = rig_link("ce");
	link.master = rig_link("red").ifindex;
	lsping_db_link_set(rig.db, &link);
	build_label(rig.db, 80, LSPING_OWNER_BGP, "198.51.100.9 dev ce");
	assert_string_equal(rig_ping(RED, "80:1"), "3/1");
	assert_string_equal(rig_ping(RED, "80:9"), "3/1");
	assert_local_labels(2, 80);

	/* bgpd has yet to be asked about this one. Without its word, the next may be a carrier's.
	 */
	build_label(rig.db, 82, LSPING_OWNER_BGP, "198.51.100.9 dev ce");
	assert_string_equal(rig_ping(RED, "82:9"), "10/1");
	build_label(rig.db, 83, LSPING_OWNER_STATIC, "198.51.100.9 dev ce");
	assert_string_equal(rig_ping(RED, "83:9"), "not ours");
}

static void test_premature_termination(void **state)
{
	build_local(rig.db, RED, LSPING_ROLE_TRANSIT, 90);
	build_label(rig.db, 90, LSPING_OWNER_BGP, "10.0.23.3 dev east labels 91");
	assert_string_equal(rig_ping(TRANSPORT ";" RED, "90:1"), "13/0");
	assert_string_equal(rig_trace(RED, "90", "90:1"), "8/1");

	rig_ldp_transit("192.0.2.4/32", 20, 21);
	assert_string_equal(rig_ping("ldp 192.0.2.4/32;" RED, "20:1/90:1"), "8/2");
	assert_string_equal(rig_ping(BLUE, "20:1"), "4/1");
}

static void test_a_border_router_validates_the_vpn_label(void **state)
{
	build_local(rig.db, RED, LSPING_ROLE_TRANSIT, 90);
	build_label(rig.db, 90, LSPING_OWNER_BGP, "10.0.23.3 dev east labels 91");
	assert_string_equal(rig_ping(BLUE, "90:1"), "4/1");

	/* It was passed on unchanged, and ldpd has the same number. */
	rig_ldp_transit("192.0.2.4/32", 20, 21);
	build_local(rig.db, BLUE, LSPING_ROLE_TRANSIT, 20);
	assert_string_equal(rig_ping(BLUE, "90:1"), "10/1");
	assert_string_equal(rig_ping(BLUE, "20:1"), "10/1");
	assert_string_equal(rig_trace("ldp 192.0.2.4/32", "20", "20:1"), "8/1");
}

static void build_pseudowire(const char *in, const char *out, bool control_word)
{
	build_remote(rig.db, "ldp 192.0.2.1/32", "192.0.2.1", 11);
	build_route(rig.db, "192.0.2.1/32", LSPING_OWNER_LDP, "10.0.12.1 dev west labels 11");
	build_declared(rig.db, &(struct build_lsp){ .fec = in,
						    .role = LSPING_ROLE_EGRESS,
						    .label = 50,
						    .reverse = out,
						    .control_word = control_word });
	build_declared(rig.db, &(struct build_lsp){ .fec = out,
						    .role = LSPING_ROLE_INGRESS,
						    .remote_label = 51,
						    .peer = "192.0.2.1",
						    .reverse = in,
						    .control_word = control_word });
}

static const char *vccv(const char *fec, const char *labels, bool ach)
{
	rig_request(fec);
	rig.request.header.reply_mode = LSPING_REPLY_CONTROL_CHANNEL;
	rig.arrival.frame.ach = ach;
	return rig_send(labels);
}

static void test_each_channel_type_is_answered_in_kind(void **state)
{
	build_pseudowire(PW, PW_BACK, true);
	assert_string_equal(vccv(PW, "50", true), "3/1");
	assert_string_equal(rig_return_path(), "west 11:255/51:255 ach");
	assert_int_equal(rig.reply.header.reply_mode, 4);
	assert_string_equal(vccv(PW, "1/50", true), "3/1");
	assert_string_equal(rig_return_path(), "west 11:255/1:255/51:255 ach");
	assert_string_equal(vccv(PW, "50:1", true), "3/1");
	assert_string_equal(rig_return_path(), "west 11:255/51:1 ach");

	/* RFC 6426 3.2. */
	assert_int_equal(ipaddr_cmp(&rig.packet.frame.destination, &rig.arrival.frame.source), 0);
	assert_int_equal(rig.packet.frame.ip_ttl, 255);
}

static const char *pseudowire_ping_from(const char *source, const char *destination)
{
	rig_request(PW);
	rig.arrival.frame.source = build_address(source);
	rig.arrival.frame.destination = build_address(destination);
	return rig_send("50:253");
}

static void test_a_pseudowire_label_may_have_any_ttl(void **state)
{
	build_pseudowire(PW, PW_BACK, false);
	assert_local_labels(1, 50);
	assert_string_equal(pseudowire_ping_from("192.0.2.1", "127.0.0.1"), "3/1");
	assert_string_equal(pseudowire_ping_from("10.0.12.1", "127.0.0.1"), "3/1");

	/* Without a control word, these can be a customer's frames. */
	assert_string_equal(pseudowire_ping_from("198.51.100.9", "127.0.0.1"), "not ours");
	assert_string_equal(pseudowire_ping_from("192.0.2.1", "192.0.2.2"), "not ours");
	build_pseudowire(PW, PW_BACK, true);
	assert_string_equal(pseudowire_ping_from("198.51.100.9", "127.0.0.1"), "3/1");
}

static void test_a_pseudowire_without_ip(void **state)
{
	build_pseudowire(PW, PW_BACK, true);
	rig_request(PW);
	rig_without_ip(NULL);
	assert_string_equal(rig_send("50"), "3/1");
	assert_string_equal(rig_return_path(), "west 11:255/51:255 ach");
	assert_true(rig.packet.frame.non_ip);
	assert_string_equal(rig_send("50/13:1"), "3/1");
	assert_string_equal(rig_return_path(), "west 11:255/51:255/13:1 ach");
}

static void test_pseudowire_faults(void **state)
{
	build_pseudowire(PW, PW_BACK, false);
	assert_string_equal(rig_ping("pseudowire-old 192.0.2.2 pw-id 100 pw-type 5", "50:1"),
			    "3/1");
	assert_string_equal(rig_ping(PW, "59:1"), "11/1");
	assert_string_equal(rig_ping(PW, ""), "10/1");
	assert_string_equal(
		rig_ping("pseudowire 192.0.2.2 pw-id 100 sender 192.0.2.1 pw-type 4", "50:1"),
		"4/1");

	assert_string_equal(
		vccv("pseudowire 192.0.2.2 pw-id 101 sender 192.0.2.1 pw-type 5", "50:1", false),
		"4/1");
	assert_string_equal(rig_return_path(), "west 11:255/51:1");
}

static void test_declared_layer_2_services(void **state)
{
	const char *fec129 =
		"fec129 192.0.2.2 sender 192.0.2.1 pw-type 5 agi 1:0a saii 1:01 taii 1:02";

	build_pseudowire("l2vpn 65000:9 sender-ve 1 receiver-ve 2 encapsulation 5",
			 "l2vpn 65000:9 sender-ve 2 receiver-ve 1 encapsulation 5", false);
	build_local(rig.db, fec129, LSPING_ROLE_EGRESS, 60);
	assert_string_equal(
		rig_ping("l2vpn 65000:9 sender-ve 1 receiver-ve 2 encapsulation 5", "50:1"),
		"3/1");
	assert_string_equal(
		rig_ping("l2vpn 65000:9 sender-ve 1 receiver-ve 3 encapsulation 5", "50:1"),
		"4/1");
	assert_string_equal(rig_ping(fec129, "60:1"), "3/1");
	assert_string_equal(rig_ping(fec129, "50:1"), "10/1");
}

static void build_segments(mpls_label_t own)
{
	for (int source = LSPING_SOURCE_OSPF; source <= LSPING_SOURCE_ISIS; source++)
		lsping_db_peer_set(rig.db,
				   &(struct lsping_peer){ .source = source, .ifname = "west" });
	build_local(rig.db, OUR_SID, LSPING_ROLE_EGRESS, own);
	if (own != LSPING_LABEL_IMPLICIT_NULL)
		build_label(rig.db, own, LSPING_OWNER_ISIS_SR, "- dev lo");
	build_local(rig.db, FAR_SID, LSPING_ROLE_TRANSIT, 16005);
	build_label(rig.db, 16005, LSPING_OWNER_ISIS_SR, "10.0.23.3 dev east labels 17005");
}

static void test_a_prefix_segment_ends_with_a_pop(void **state)
{
	build_segments(3);
	assert_string_equal(rig_ping(OUR_SID, ""), "3/1");
	assert_string_equal(rig_ping("sr 192.0.2.2/32", ""), "3/1");
	assert_string_equal(rig_ping("sr 192.0.2.2/32 igp ospf", ""), "4/1");
	assert_string_equal(rig_trace(OUR_SID ";" FAR_SID, "3/16005", "16005:1"), "15/0");
	assert_string_equal(rig_downstream(0), "10.0.23.3 17005(isis), pop sr 192.0.2.2/32");
	assert_string_equal(rig_trace("sr 192.0.2.9/32;" FAR_SID, "3/16005", "16005:1"), "4/2");
}

static void test_a_segment_without_penultimate_hop_popping(void **state)
{
	build_segments(16002);
	assert_string_equal(rig_ping(OUR_SID, "16002"), "3/1");
	assert_string_equal(rig_ping(OUR_SID, ""), "10/1");
	assert_string_equal(rig_trace(OUR_SID ";" FAR_SID, "16002/16005", "16002:1/16005"),
			    "15/0");
	assert_string_equal(rig_downstream(0), "10.0.23.3 17005(isis), pop sr 192.0.2.2/32");
}

static void test_an_adjacency_must_arrive_on_its_link(void **state)
{
	struct lsping_sr_node self = { .source = LSPING_SOURCE_OSPF,
				       .id = 0xc0000202,
				       .self = true };
	struct lsping_sid sid = {
		.source = LSPING_SOURCE_OSPF,
		.node = 0xc0000201,
		.end_node = self.id,
		.value = 15000,
		.fec = build_fec(ADJACENCY),
	};

	build_segments(3);
	lsping_db_sr_node_set(rig.db, &self);
	assert_string_equal(rig_ping(ADJACENCY, ""), "35/1");
	assert_string_equal(rig_trace(ADJACENCY ";" FAR_SID, "3/18005", "18005:1"), "35/2");
	assert_string_equal(rig_trace(ADJACENCY ";" FAR_SID, "3/3", ""), "35/2");

	lsping_db_sid_set(rig.db, &sid);
	assert_string_equal(rig_ping(ADJACENCY, ""), "3/1");
	assert_string_equal(rig_trace(ADJACENCY ";" FAR_SID, "3/16005", "16005:1"), "15/0");

	rig_request(ADJACENCY ";" FAR_SID);
	rig_mapping("10.0.23.2", "3/16005");
	rig.arrival.ifindex = rig_link("east").ifindex;
	assert_string_equal(rig_send("16005:1"), "35/2");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(test_vpn_egress),
		rig_test(test_any_ttl_will_do_from_the_provider),
		rig_test(test_vpn_faults),
		rig_test(test_a_label_for_each_next_hop),
		rig_test(test_premature_termination),
		rig_test(test_a_border_router_validates_the_vpn_label),
		rig_test(test_what_a_customer_can_send_is_not_ours),
		rig_test(test_each_channel_type_is_answered_in_kind),
		rig_test(test_a_pseudowire_label_may_have_any_ttl),
		rig_test(test_a_pseudowire_without_ip),
		rig_test(test_pseudowire_faults),
		rig_test(test_declared_layer_2_services),
		rig_test(test_a_prefix_segment_ends_with_a_pop),
		rig_test(test_a_segment_without_penultimate_hop_popping),
		rig_test(test_an_adjacency_must_arrive_on_its_link),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

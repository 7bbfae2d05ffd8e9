// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The rtnetlink reader, on messages laid out as the kernel sends them.
 */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>
#include <net/if_arp.h>
#include <linux/lwtunnel.h>
#include <linux/mpls_iptunnel.h>
#include <linux/netconf.h>
#include <linux/nexthop.h>
#include <linux/rtnetlink.h>

#include "lib/db/lsping_fib.h"
#include "lib/db/lsping_settings.h"
#include "lib/kernel/lsping_rtnl.h"
#include "lib/kernel/lsping_rtnl_lookup.h"

#define UP	     (IFF_UP | IFF_RUNNING)
#define NO_LABEL     0
#define ZEBRA_METRIC 20

static struct lsping_db *db;
static struct lsping_rtnl *rtnl;
static uint32_t buffer[256];

static int set_up(void **state)
{
	db = lsping_db_new();
	rtnl = lsping_rtnl_new(db);
	return 0;
}

static int tear_down(void **state)
{
	lsping_rtnl_free(rtnl);
	lsping_db_free(db);
	return 0;
}

static struct nlmsghdr *begin(uint16_t type, const void *header, size_t size)
{
	struct nlmsghdr *message = mnl_nlmsg_put_header(memset(buffer, 0, sizeof(buffer)));

	message->nlmsg_type = type;
	memcpy(mnl_nlmsg_put_extra_header(message, size), header, size);
	return message;
}

static unsigned int notify(const struct nlmsghdr *message)
{
	return lsping_rtnl_apply(rtnl, message, false);
}

static struct nlmsghdr *link_message(int ifindex, unsigned int flags)
{
	const struct ifinfomsg header = {
		.ifi_index = ifindex,
		.ifi_type = ARPHRD_ETHER,
		.ifi_flags = flags,
	};
	struct nlmsghdr *message = begin(RTM_NEWLINK, &header, sizeof(header));
	char name[IFNAMSIZ];

	snprintf(name, sizeof(name), "eth%d", ifindex);
	mnl_attr_put_strz(message, IFLA_IFNAME, name);
	mnl_attr_put_u32(message, IFLA_MTU, 1500);
	return message;
}

static void put_label(struct nlmsghdr *message, uint16_t type, mpls_label_t label)
{
	mnl_attr_put_u32(message, type, htonl(label << 12 | 0x100));
}

static void put_encapsulation(struct nlmsghdr *message, uint16_t type, uint16_t nest_type,
			      mpls_label_t label)
{
	struct nlattr *nest = mnl_attr_nest_start(message, nest_type);

	put_label(message, MPLS_IPTUNNEL_DST, label);
	mnl_attr_nest_end(message, nest);
	mnl_attr_put_u16(message, type, LWTUNNEL_ENCAP_MPLS);
}

static void put_nexthop(struct nlmsghdr *message, int ifindex, uint8_t flags, mpls_label_t label)
{
	const struct {
		uint16_t family;
		uint8_t address[4];
	} via = { AF_INET, { 10, 0, 0, ifindex } };
	struct rtnexthop *rtnh = mnl_nlmsg_put_extra_header(message, sizeof(*rtnh));

	rtnh->rtnh_ifindex = ifindex;
	rtnh->rtnh_flags = flags;
	if (label)
		put_label(message, RTA_NEWDST, label);
	mnl_attr_put(message, RTA_VIA, sizeof(via), &via);
	rtnh->rtnh_len = (char *)mnl_nlmsg_get_payload_tail(message) - (char *)rtnh;
}

/* Label 100: swapped to 200 on link 2, which is dead, or popped on link 3. */
static struct nlmsghdr *label_message(uint16_t type)
{
	const struct rtmsg header = { .rtm_family = AF_MPLS, .rtm_type = RTN_UNICAST };
	struct nlmsghdr *message = begin(type, &header, sizeof(header));
	struct nlattr *nest;

	put_label(message, RTA_DST, 100);
	nest = mnl_attr_nest_start(message, RTA_MULTIPATH);
	put_nexthop(message, 2, RTNH_F_LINKDOWN, 200);
	put_nexthop(message, 3, 0, NO_LABEL);
	mnl_attr_nest_end(message, nest);
	return message;
}

/* A route to 192.0.2.4/32, as yet without a next hop. */
static struct nlmsghdr *bare_route(uint16_t type, uint32_t metric)
{
	const struct rtmsg header = {
		.rtm_family = AF_INET,
		.rtm_dst_len = 32,
		.rtm_table = RT_TABLE_MAIN,
		.rtm_type = RTN_UNICAST,
	};
	struct nlmsghdr *message = begin(type, &header, sizeof(header));

	mnl_attr_put_u32(message, RTA_DST, inet_addr("192.0.2.4"));
	mnl_attr_put_u32(message, RTA_PRIORITY, metric);
	return message;
}

static struct nlmsghdr *route(uint16_t type, uint32_t metric, mpls_label_t label)
{
	struct nlmsghdr *message = bare_route(type, metric);

	mnl_attr_put_u32(message, RTA_OIF, 2);
	if (label)
		put_encapsulation(message, RTA_ENCAP_TYPE, RTA_ENCAP, label);
	return message;
}

static struct nlmsghdr *object(uint32_t id, mpls_label_t label)
{
	const struct nhmsg header = { .nh_family = AF_INET };
	struct nlmsghdr *message = begin(RTM_NEWNEXTHOP, &header, sizeof(header));

	mnl_attr_put_u32(message, NHA_ID, id);
	if (label) {
		mnl_attr_put_u32(message, NHA_OIF, 2);
		put_encapsulation(message, NHA_ENCAP_TYPE, NHA_ENCAP, label);
	}
	return message;
}

static mpls_label_t pushed_label(void)
{
	struct lsping_route_key key = { .table = LSPING_TABLE_MAIN };
	const struct lsping_nexthops *hops;
	struct lsping_nexthop hop;

	assert_true(str2prefix("192.0.2.4/32", &key.prefix));
	hops = lsping_db_route(db, &key).kernel;
	if (!hops)
		return NO_LABEL;
	lsping_nexthops_get(hops, 0, &hop);
	return hop.labels[0];
}

static void label_keeps_its_nexthops_in_order(void **state)
{
	struct lsping_nexthop first, second;

	notify(label_message(RTM_NEWROUTE));
	assert_int_equal(lsping_nexthops_count(lsping_db_label(db, 100).kernel), 2);
	lsping_nexthops_get(lsping_db_label(db, 100).kernel, 0, &first);
	lsping_nexthops_get(lsping_db_label(db, 100).kernel, 1, &second);
	assert_true(first.dead);
	assert_int_equal(first.labels[0], 200);
	assert_int_equal(first.gateway.ipaddr_v4.s_addr, inet_addr("10.0.0.2"));
	assert_false(second.dead);
	assert_int_equal(second.label_count, 0);
	assert_int_equal(second.ifindex, 3);

	notify(label_message(RTM_DELROUTE));
	assert_null(lsping_db_label(db, 100).kernel);
}

static void only_a_link_that_carries_labels_costs_a_reload(void **state)
{
	notify(link_message(2, UP));
	notify(link_message(9, UP));
	notify(label_message(RTM_NEWROUTE));

	assert_int_equal(notify(link_message(2, UP)), 0);
	assert_int_equal(notify(link_message(9, IFF_UP)), LSPING_RTNL_CONNECTED);
	assert_int_equal(notify(link_message(2, IFF_UP)),
			 LSPING_RTNL_CONNECTED | LSPING_RTNL_RELOAD);
}

static void mpls_input_outlives_link_messages(void **state)
{
	const struct netconfmsg header = { .ncm_family = AF_MPLS };
	struct nlmsghdr *message;

	notify(link_message(2, UP));
	assert_false(lsping_db_link(db, 2)->mpls_input);

	message = begin(RTM_NEWNETCONF, &header, sizeof(header));
	mnl_attr_put_u32(message, NETCONFA_IFINDEX, 2);
	mnl_attr_put_u32(message, NETCONFA_INPUT, 1);
	notify(message);
	notify(link_message(2, UP));
	assert_true(lsping_db_link(db, 2)->mpls_input);
}

static unsigned int netconf(int family, int ifindex, uint16_t type, uint32_t value)
{
	const struct netconfmsg header = { .ncm_family = family };
	struct nlmsghdr *message = begin(RTM_NEWNETCONF, &header, sizeof(header));

	mnl_attr_put_u32(message, NETCONFA_IFINDEX, ifindex);
	mnl_attr_put_u32(message, type, value);
	return notify(message);
}

static void ip_settings_come_with_a_link_and_are_followed(void **state)
{
	const uint32_t conf[32] = { [7] = 2 };
	struct nlmsghdr *message = link_message(2, UP);
	struct nlattr *families = mnl_attr_nest_start(message, IFLA_AF_SPEC);
	struct nlattr *inet = mnl_attr_nest_start(message, AF_INET);

	mnl_attr_put(message, IFLA_INET_CONF, sizeof(conf), conf);
	mnl_attr_nest_end(message, inet);
	mnl_attr_nest_end(message, families);
	notify(message);
	assert_int_equal(lsping_db_link(db, 2)->rp_filter, 2);
	assert_true(lsping_db_link(db, 2)->ipv4_forwarding_off);

	netconf(AF_INET, 2, NETCONFA_RP_FILTER, 1);
	netconf(AF_INET, 2, NETCONFA_FORWARDING, 1);
	netconf(AF_INET6, 2, NETCONFA_FORWARDING, 0);
	assert_int_equal(lsping_db_link(db, 2)->rp_filter, 1);
	assert_false(lsping_db_link(db, 2)->ipv4_forwarding_off);

	netconf(AF_INET, NETCONFA_IFINDEX_ALL, NETCONFA_RP_FILTER, 256);
	netconf(AF_INET6, NETCONFA_IFINDEX_ALL, NETCONFA_FORWARDING, 0);
	assert_int_equal(lsping_db_ip_settings(db)->rp_filter, LSPING_RP_FILTER_LOOSE);
	assert_true(lsping_db_ip_settings(db)->ipv6_forwarding_off);
	assert_false(lsping_db_ip_settings(db)->ipv4_forwarding_off);
	assert_int_equal(netconf(AF_INET, NETCONFA_IFINDEX_DEFAULT, NETCONFA_RP_FILTER, 1),
			 LSPING_RTNL_RELOAD);
}

static void a_port_leaving_a_bridge_is_no_deleted_link(void **state)
{
	const struct ifinfomsg header = { .ifi_family = AF_BRIDGE, .ifi_index = 2 };

	notify(link_message(2, UP));
	notify(begin(RTM_DELLINK, &header, sizeof(header)));
	assert_non_null(lsping_db_link(db, 2));
}

static void the_route_with_the_lowest_metric_forwards(void **state)
{
	notify(route(RTM_NEWROUTE, ZEBRA_METRIC, 200));
	notify(route(RTM_NEWROUTE, 1000, NO_LABEL));
	notify(route(RTM_DELROUTE, 1000, NO_LABEL));
	assert_int_equal(pushed_label(), 200);

	notify(route(RTM_NEWROUTE, 0, 300));
	notify(route(RTM_DELROUTE, ZEBRA_METRIC, 200));
	assert_int_equal(pushed_label(), 300);

	assert_int_equal(notify(route(RTM_DELROUTE, 0, 300)), LSPING_RTNL_RELOAD);
	assert_int_equal(pushed_label(), NO_LABEL);
}

static void a_second_route_with_the_same_metric_takes_nothing_away(void **state)
{
	struct nlmsghdr *second;

	notify(route(RTM_NEWROUTE, ZEBRA_METRIC, 200));
	second = route(RTM_NEWROUTE, ZEBRA_METRIC, NO_LABEL);
	second->nlmsg_flags = NLM_F_CREATE;
	assert_int_equal(notify(second), LSPING_RTNL_RELOAD);
	assert_int_equal(notify(route(RTM_DELROUTE, ZEBRA_METRIC, NO_LABEL)), LSPING_RTNL_RELOAD);
	assert_int_equal(pushed_label(), 200);

	assert_int_equal(notify(route(RTM_DELROUTE, ZEBRA_METRIC, 200)), 0);
	assert_int_equal(pushed_label(), NO_LABEL);
}

static void a_load_drops_what_went_in_silence(void **state)
{
	notify(label_message(RTM_NEWROUTE));
	notify(route(RTM_NEWROUTE, ZEBRA_METRIC, 200));

	lsping_rtnl_load_begin(rtnl);
	assert_int_equal(lsping_db_state(db, LSPING_SOURCE_KERNEL), LSPING_SOURCE_LOADING);
	lsping_rtnl_load_routes(rtnl);
	assert_int_equal(lsping_db_state(db, LSPING_SOURCE_KERNEL), LSPING_SOURCE_COMPLETE);
	assert_null(lsping_db_label(db, 100).kernel);
	assert_true(lsping_db_routes_loading(db));

	lsping_rtnl_apply(rtnl, route(RTM_NEWROUTE, 0, NO_LABEL), true);
	lsping_rtnl_apply(rtnl, route(RTM_NEWROUTE, ZEBRA_METRIC, 200), true);
	lsping_rtnl_load_end(rtnl);
	assert_false(lsping_db_routes_loading(db));
	assert_int_equal(pushed_label(), NO_LABEL);
}

static void an_interrupted_dump_is_repeated(void **state)
{
	struct nlmsghdr *message = link_message(2, UP);

	message->nlmsg_flags = NLM_F_MULTI | NLM_F_DUMP_INTR;
	assert_int_equal(lsping_rtnl_apply(rtnl, message, true), LSPING_RTNL_RELOAD);
}

static void only_what_removes_ipv6_routes_shifts_their_dump(void **state)
{
	const struct rtmsg ipv6 = { .rtm_family = AF_INET6 };

	assert_true(lsping_rtnl_shifts_ipv6_dump(begin(RTM_DELROUTE, &ipv6, sizeof(ipv6))));
	assert_true(lsping_rtnl_shifts_ipv6_dump(link_message(2, 0)));
	assert_false(lsping_rtnl_shifts_ipv6_dump(begin(RTM_NEWROUTE, &ipv6, sizeof(ipv6))));
	assert_false(lsping_rtnl_shifts_ipv6_dump(route(RTM_DELROUTE, ZEBRA_METRIC, 200)));
}

static void a_route_may_only_name_its_next_hops(void **state)
{
	const struct nexthop_grp member = { .id = 5 };
	struct nlmsghdr *message;

	notify(object(5, 200));
	message = object(6, NO_LABEL);
	mnl_attr_put(message, NHA_GROUP, sizeof(member), &member);
	notify(message);
	message = bare_route(RTM_NEWROUTE, ZEBRA_METRIC);
	mnl_attr_put_u32(message, RTA_NH_ID, 6);
	notify(message);
	assert_int_equal(pushed_label(), 200);

	assert_int_equal(notify(object(5, 200)), 0);
	assert_int_equal(notify(object(5, 201)), LSPING_RTNL_RELOAD);
}

static unsigned int delete_object(uint32_t id, uint32_t port)
{
	struct nlmsghdr *message = object(id, 200);

	notify(message);
	message->nlmsg_type = RTM_DELNEXTHOP;
	message->nlmsg_pid = port;
	return notify(message);
}

static void only_another_programs_deleting_an_object_costs_a_reload(void **state)
{
	struct nlmsghdr *message = route(RTM_NEWROUTE, ZEBRA_METRIC, 200);
	struct rtmsg *header = mnl_nlmsg_get_payload(message);

	header->rtm_protocol = RTPROT_OSPF;
	message->nlmsg_pid = 77;
	notify(message);
	message->nlmsg_type = RTM_DELROUTE;
	message->nlmsg_pid = 78;
	notify(message);
	assert_int_equal(delete_object(5, 77), 0);
	assert_int_equal(delete_object(6, 78), LSPING_RTNL_RELOAD);
}

static void a_lookups_answer_can_replace_the_copy(void **state)
{
	struct lsping_route_answer answer;
	struct nlmsghdr *message;

	notify(route(RTM_NEWROUTE, 5, 200));
	message = route(RTM_NEWROUTE, ZEBRA_METRIC, 201);
	assert_true(lsping_rtnl_lookup_answer(rtnl, message, &answer));
	assert_int_equal(answer.type, LSPING_ROUTE_UNICAST);
	assert_int_equal(answer.route.nexthops[0].labels[0], 201);
	assert_int_equal(pushed_label(), 200);
	lsping_rtnl_lookup_store(rtnl, message);
	assert_int_equal(pushed_label(), 201);

	message = begin(NLMSG_ERROR, &(int){ -EACCES }, sizeof(int));
	assert_true(lsping_rtnl_lookup_answer(rtnl, message, &answer));
	assert_int_equal(answer.type, LSPING_ROUTE_PROHIBIT);
	message = begin(NLMSG_ERROR, &(int){ -ENOBUFS }, sizeof(int));
	assert_false(lsping_rtnl_lookup_answer(rtnl, message, &answer));
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(label_keeps_its_nexthops_in_order),
		TEST(only_a_link_that_carries_labels_costs_a_reload),
		TEST(mpls_input_outlives_link_messages),
		TEST(ip_settings_come_with_a_link_and_are_followed),
		TEST(a_port_leaving_a_bridge_is_no_deleted_link),
		TEST(the_route_with_the_lowest_metric_forwards),
		TEST(a_second_route_with_the_same_metric_takes_nothing_away),
		TEST(a_load_drops_what_went_in_silence),
		TEST(an_interrupted_dump_is_repeated),
		TEST(only_what_removes_ipv6_routes_shifts_their_dump),
		TEST(a_route_may_only_name_its_next_hops),
		TEST(only_another_programs_deleting_an_object_costs_a_reload),
		TEST(a_lookups_answer_can_replace_the_copy),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An answer is kept until the kernel announces a change, so a stream of requests costs one
 * question. Some changes are not announced: those that could alter an answer bound its age.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>

#include "lib/jhash.h"
#include "lib/monotime.h"

#include "lspingd/kernel/lsping_ip_input.h"
#include "lspingd/kernel/lsping_route_lookup.h"
#include "lspingd/kernel/lsping_sysctl.h"
#include "lspingd/lsping_main.h"

#define ANSWERS	      1024
#define ANSWER_AGE_US 1000000

enum question {
	REJECTS_SOURCE,
	IPV6_DISABLED,
	IPV6_FORWARDING_FORCED,
};

struct answer {
	enum question question;
	ifindex_t ifindex;
	struct in_addr source;
	bool yes;
	uint64_t epoch;
	struct timeval asked;
};

static struct {
	struct mnl_socket *socket;
	uint32_t sequence;
	uint64_t epoch;
	struct answer answers[ANSWERS];
} input;

/* The errno with which the kernel refuses to route such a packet; 0 if it would, or is silent. */
static int route_input_error(ifindex_t ifindex, struct in_addr source, struct in_addr destination)
{
	uint32_t buffer[256] = {};
	struct nlmsghdr *message = mnl_nlmsg_put_header(buffer);
	struct rtmsg *route = mnl_nlmsg_put_extra_header(message, sizeof(*route));
	const struct nlmsgerr *outcome = mnl_nlmsg_get_payload(message);
	ssize_t len;

	message->nlmsg_type = RTM_GETROUTE;
	message->nlmsg_flags = NLM_F_REQUEST;
	message->nlmsg_seq = ++input.sequence;
	route->rtm_family = AF_INET;
	route->rtm_src_len = route->rtm_dst_len = IPV4_MAX_BITLEN;
	mnl_attr_put_u32(message, RTA_IIF, (uint32_t)ifindex);
	mnl_attr_put_u32(message, RTA_SRC, source.s_addr);
	mnl_attr_put_u32(message, RTA_DST, destination.s_addr);

	if (!input.socket)
		input.socket = mnl_socket_open2(NETLINK_ROUTE, SOCK_NONBLOCK | SOCK_CLOEXEC);
	if (!input.socket || mnl_socket_sendto(input.socket, message, message->nlmsg_len) < 0)
		return 0;

	/* The kernel has answered by the time that sending returns. */
	while ((len = mnl_socket_recvfrom(input.socket, buffer, sizeof(buffer))) > 0)
		if (mnl_nlmsg_ok(message, (int)len) && message->nlmsg_seq == input.sequence)
			break;
	if (len < (ssize_t)mnl_nlmsg_size(sizeof(*outcome)) || message->nlmsg_type != NLMSG_ERROR)
		return 0;
	return -outcome->error;
}

static bool ask_rejects_source(const struct lsping_link *link, struct in_addr source)
{
	const struct ipaddr sender = { .ipa_type = IPADDR_V4, .ipaddr_v4 = source };
	const struct ipaddr *router = lsping_db_router_address(lsping_db, AF_INET);
	int error;

	/* Our own address, as in a ping that a proxy sends for us, is no source of the traffic. */
	if (!router || lsping_db_has_address(lsping_db, 0, &sender))
		return false;
	/* EXDEV is rp_filter's own error, and EINVAL that of any other martian source. */
	error = route_input_error(link->ifindex, source, router->ipaddr_v4);
	return error == EXDEV || error == EINVAL;
}

static bool ask(enum question question, const struct lsping_link *link, struct in_addr source)
{
	if (question == REJECTS_SOURCE)
		return ask_rejects_source(link, source);
	if (question == IPV6_FORWARDING_FORCED)
		return lsping_sysctl_ipv6_is_on(link->name, "force_forwarding");
	return lsping_sysctl_ipv6_is_on(link->name, "disable_ipv6");
}

/* Disabling IPv6 is not announced, but deletes the link's addresses, and that is. */
static bool is_settled(enum question question, const struct lsping_link *link)
{
	return question == IPV6_DISABLED &&
	       lsping_db_link_address(lsping_db, link->ifindex, AF_INET6);
}

static bool is_fresh(const struct answer *answer)
{
	return answer->epoch == input.epoch &&
	       (!timerisset(&answer->asked) ||
		monotime_since(&answer->asked, NULL) < ANSWER_AGE_US);
}

static bool recall(enum question question, const struct lsping_link *link, struct in_addr source)
{
	const uint32_t hash = jhash_3words(question, (uint32_t)link->ifindex, source.s_addr, 0);
	struct answer *answer = &input.answers[hash % ANSWERS];

	if (answer->question == question && answer->ifindex == link->ifindex &&
	    answer->source.s_addr == source.s_addr && is_fresh(answer))
		return answer->yes;

	*answer = (struct answer){ question, link->ifindex, source, .epoch = input.epoch };
	if (!is_settled(question, link)) {
		answer->yes = ask(question, link, source);
		monotime(&answer->asked);
	}
	return answer->yes;
}

static bool rejects_source(const struct lsping_link *link, const struct ipaddr *source)
{
	return recall(REJECTS_SOURCE, link, source->ipaddr_v4);
}

static bool rejected_source(const struct lsping_link *link, struct ipaddr *source)
{
	const struct answer *latest = NULL;

	for (const struct answer *answer = input.answers; answer < input.answers + ANSWERS;
	     answer++)
		if (answer->yes && answer->question == REJECTS_SOURCE &&
		    answer->ifindex == link->ifindex &&
		    (!latest || timercmp(&answer->asked, &latest->asked, >)))
			latest = answer;
	if (!latest)
		return false;
	*source = (struct ipaddr){ .ipa_type = IPADDR_V4, .ipaddr_v4 = latest->source };
	return rejects_source(link, source);
}

static bool ipv6_disabled(const struct lsping_link *link)
{
	return recall(IPV6_DISABLED, link, (struct in_addr){});
}

static bool ipv6_forwarding_forced(const struct lsping_link *link)
{
	return recall(IPV6_FORWARDING_FORCED, link, (struct in_addr){});
}

static bool find_route(const struct lsping_route_query *query, struct lsping_route_answer *answer)
{
	return lsping_kernel_lookup.ask(query, answer);
}

const struct lsping_kernel_queries lsping_ip_input_queries = {
	.route = find_route,
	.rejects_source = rejects_source,
	.rejected_source = rejected_source,
	.ipv6_disabled = ipv6_disabled,
	.ipv6_forwarding_forced = ipv6_forwarding_forced,
};

void lsping_ip_input_invalidate(void)
{
	input.epoch++;
}

void lsping_ip_input_fini(void)
{
	if (input.socket)
		mnl_socket_close(input.socket);
	input.socket = NULL;
}

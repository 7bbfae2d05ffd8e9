// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Route lookups, on a socket of their own. The kernel answers before the request's send() returns,
 * so nothing is waited for.
 */
#include <zebra.h>

#include "lib/kernel/lsping_rtnl_lookup.h"
#include "lspingd/kernel/lsping_route_lookup.h"
#include "lspingd/lsping_errors.h"

#define ANSWER_BYTES 32768

static struct {
	struct lsping_rtnl *reader;
	struct mnl_socket *socket;
	uint32_t sequence;
	uint32_t answer[ANSWER_BYTES / sizeof(uint32_t)];
} lookup;

static bool ask(const struct lsping_route_query *query, struct lsping_route_answer *answer)
{
	const struct nlmsghdr *message = (const struct nlmsghdr *)lookup.answer;
	uint32_t buffer[LSPING_RTNL_LOOKUP_BYTES / sizeof(uint32_t)] = {};
	struct nlmsghdr *request = lsping_rtnl_lookup_request(buffer, query);
	ssize_t len;

	request->nlmsg_seq = ++lookup.sequence;
	if (!lookup.socket || mnl_socket_sendto(lookup.socket, request, request->nlmsg_len) < 0)
		return false;
	do {
		len = mnl_socket_recvfrom(lookup.socket, lookup.answer, sizeof(lookup.answer));
		if (len < 0 || !mnl_nlmsg_ok(message, (int)len))
			return false;
	} while (message->nlmsg_seq != lookup.sequence);
	return lsping_rtnl_lookup_answer(lookup.reader, message, answer);
}

static void store(void)
{
	lsping_rtnl_lookup_store(lookup.reader, (const struct nlmsghdr *)lookup.answer);
}

const struct lsping_route_lookup lsping_kernel_lookup = { .ask = ask, .store = store };

void lsping_route_lookup_init(struct lsping_rtnl *reader)
{
	lookup.reader = reader;
	lookup.socket = mnl_socket_open2(NETLINK_ROUTE, SOCK_NONBLOCK | SOCK_CLOEXEC);
	if (!lookup.socket)
		flog_err(EC_LSPING_NETLINK, "Cannot open a socket for route lookups: %s",
			 safe_strerror(errno));
}

void lsping_route_lookup_fini(void)
{
	if (lookup.socket)
		mnl_socket_close(lookup.socket);
	lookup.socket = NULL;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The rtnetlink socket. Dumps and notifications share it, so they arrive in the order they
 * happened. Each load starts on a new socket, which leaves behind whatever was still queued.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include <linux/netconf.h>
#include <linux/nexthop.h>
#include <linux/rtnetlink.h>

#include "lib/db/lsping_link.h"
#include "lib/kernel/lsping_rtnl.h"
#include "lspingd/kernel/lsping_bond_order.h"
#include "lspingd/kernel/lsping_ip_input.h"
#include "lspingd/kernel/lsping_kernel.h"
#include "lspingd/kernel/lsping_neighbour.h"
#include "lspingd/kernel/lsping_route_lookup.h"
#include "lspingd/kernel/lsping_sysctl.h"
#include "lspingd/lsping_debug.h"
#include "lspingd/lsping_errors.h"
#include "lspingd/lsping_main.h"

#define QUEUE_BYTES	   (16 << 20)
#define READ_BYTES	   65536
#define DUMP_READS	   2
#define NOTIFICATION_READS 256
#define RELOAD_DELAY_MS	   50
#define RETRY_DELAY_MS	   5000
#define SETTINGS_SECONDS   5
#define SETTINGS_SOON_MS   100

/*
 * An IPv6 dump skips routes if others are deleted meanwhile, so it is repeated, and each pass
 * fills the gaps of those before. A busy router may never allow a clean one.
 */
#define IPV6_PASSES_MAX 4

const struct lsping_counter_info lsping_kernel_counter_info[LSPING_KERNEL_COUNTER_COUNT] = {
	[LSPING_KERNEL_MESSAGES] = { "messages", "rtnetlink messages read" },
	[LSPING_KERNEL_LOADS] = { "loads", "Complete readings of the kernel's tables" },
	[LSPING_KERNEL_OVERRUNS] = { "overruns", "Times that the kernel dropped notifications" },
};

uint64_t lsping_kernel_counters[LSPING_KERNEL_COUNTER_COUNT];

static const unsigned int groups[] = {
	RTNLGRP_LINK,	    RTNLGRP_NEIGH,	  RTNLGRP_IPV4_IFADDR,	RTNLGRP_IPV6_IFADDR,
	RTNLGRP_IPV4_ROUTE, RTNLGRP_IPV6_ROUTE,	  RTNLGRP_MPLS_ROUTE,	RTNLGRP_MPLS_NETCONF,
	RTNLGRP_NEXTHOP,    RTNLGRP_IPV4_NETCONF, RTNLGRP_IPV6_NETCONF, RTNLGRP_IPV4_RULE,
};

static const struct dump {
	uint16_t type;
	uint8_t family;
	uint8_t header_size;
} dumps[] = {
	{ RTM_GETLINK, AF_UNSPEC, sizeof(struct ifinfomsg) },
	{ RTM_GETNETCONF, AF_UNSPEC, sizeof(struct netconfmsg) },
	{ RTM_GETADDR, AF_UNSPEC, sizeof(struct ifaddrmsg) },
	{ RTM_GETNEIGH, AF_UNSPEC, sizeof(struct ndmsg) },
	{ RTM_GETROUTE, AF_MPLS, sizeof(struct rtmsg) },
	{ RTM_GETNEXTHOP, AF_UNSPEC, sizeof(struct nhmsg) },
	{ RTM_GETROUTE, AF_INET, sizeof(struct rtmsg) },
	{ RTM_GETROUTE, AF_INET6, sizeof(struct rtmsg) },
};

static struct {
	void (*changed)(mpls_label_t label);
	struct lsping_rtnl *reader;
	struct mnl_socket *socket;
	/* How many dumps of this load were asked for; also the running one's sequence number. */
	size_t dumps_begun;
	unsigned int ipv6_passes;
	/* A route was changed during this dump, which may therefore have skipped others. */
	bool dump_shifted;
	bool loading;
	bool has_mpls;
	struct timeval settings_read;
	struct event *read;
	struct event *load;
	struct event *settings;
	struct event *settings_soon;
} kernel;

static void load(struct event *event);

static void close_socket(void)
{
	event_cancel(&kernel.read);
	if (kernel.socket)
		mnl_socket_close(kernel.socket);
	kernel.socket = NULL;
}

static void reload_after(long delay_ms)
{
	close_socket();
	lsping_db_set_state(lsping_db, LSPING_SOURCE_KERNEL, LSPING_SOURCE_LOADING);
	event_add_timer_msec(lsping_loop, load, NULL, delay_ms, &kernel.load);
}

static void fail(const char *action, int error)
{
	flog_err(EC_LSPING_NETLINK, "Cannot %s: %s", action, safe_strerror(error));
	reload_after(RETRY_DELAY_MS);
}

static void store_settings(void)
{
	struct lsping_mpls_settings settings;

	monotime(&kernel.settings_read);
	kernel.has_mpls = lsping_sysctl_read_mpls(&settings);
	lsping_db_mpls_settings_set(lsping_db, &settings);
}

void lsping_kernel_read_settings(void)
{
	bool had_labels = lsping_db_mpls_settings(lsping_db)->platform_labels;

	store_settings();
	/* A new label table comes with the explicit nulls already in it. */
	if (!had_labels && lsping_db_mpls_settings(lsping_db)->platform_labels)
		reload_after(0);
}

void lsping_kernel_refresh_settings(void)
{
	if (monotime_since(&kernel.settings_read, NULL) >= SETTINGS_SOON_MS * INT64_C(1000))
		lsping_kernel_read_settings();
}

static void settings_due(struct event *event)
{
	lsping_kernel_read_settings();
	event_add_timer(lsping_loop, settings_due, NULL, SETTINGS_SECONDS, &kernel.settings);
}

static void settings_suspect(struct event *event)
{
	lsping_kernel_read_settings();
}

static void load_finished(void)
{
	kernel.loading = false;
	lsping_rtnl_load_end(kernel.reader);
	lsping_kernel_counters[LSPING_KERNEL_LOADS]++;
	lsping_debug("Read %zu entries from the kernel",
		     lsping_db_count(lsping_db, LSPING_SOURCE_KERNEL));
}

static void next_dump(void)
{
	uint32_t buffer[16] = {};
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
	const struct dump *dump;
	struct rtgenmsg *header;

	/* Asked for a family that it lacks, the kernel dumps all the others. */
	do {
		if (kernel.dumps_begun == array_size(dumps)) {
			load_finished();
			return;
		}
		dump = &dumps[kernel.dumps_begun++];
	} while (dump->family == AF_MPLS && !kernel.has_mpls);

	if (dump->type == RTM_GETNEXTHOP) {
		lsping_rtnl_load_routes(kernel.reader);
		lsping_bond_order_read(mnl_socket_get_fd(kernel.socket));
	}

	kernel.dump_shifted = false;
	request->nlmsg_type = dump->type;
	request->nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP;
	request->nlmsg_seq = kernel.dumps_begun;
	header = mnl_nlmsg_put_extra_header(request, dump->header_size);
	header->rtgen_family = dump->family;
	if (mnl_socket_sendto(kernel.socket, request, request->nlmsg_len) < 0)
		fail("ask the kernel for its tables", errno);
}

static bool dump_needs_repeating(void)
{
	return dumps[kernel.dumps_begun - 1].family == AF_INET6 && kernel.dump_shifted &&
	       ++kernel.ipv6_passes < IPV6_PASSES_MAX;
}

/* Both NLMSG_DONE and NLMSG_ERROR start with the outcome. */
static void dump_ended(const struct nlmsghdr *message)
{
	int outcome = 0;

	if (mnl_nlmsg_get_payload_len(message) >= sizeof(outcome))
		memcpy(&outcome, mnl_nlmsg_get_payload(message), sizeof(outcome));

	/* A kernel without next-hop objects or IPv6 has none to list. */
	if (outcome < 0 && outcome != -EOPNOTSUPP && outcome != -EAFNOSUPPORT) {
		fail("read the kernel's tables", -outcome);
		return;
	}
	if (dump_needs_repeating())
		kernel.dumps_begun--;
	next_dump();
}

static void handle_message(const struct nlmsghdr *message)
{
	bool dumped = kernel.loading && message->nlmsg_seq == kernel.dumps_begun &&
		      message->nlmsg_pid == mnl_socket_get_portid(kernel.socket);
	unsigned int flags;

	lsping_kernel_counters[LSPING_KERNEL_MESSAGES]++;
	if (message->nlmsg_type == NLMSG_DONE || message->nlmsg_type == NLMSG_ERROR) {
		if (dumped)
			dump_ended(message);
		return;
	}
	if (message->nlmsg_type == RTM_NEWNEIGH || message->nlmsg_type == RTM_DELNEIGH) {
		lsping_neighbour_update(message);
		return;
	}

	if (!dumped && lsping_rtnl_shifts_ipv6_dump(message))
		kernel.dump_shifted = true;
	lsping_ip_input_invalidate();
	flags = lsping_rtnl_apply(kernel.reader, message, dumped);
	if ((flags & LSPING_RTNL_LABELS) && !dumped)
		event_add_timer_msec(lsping_loop, settings_suspect, NULL, SETTINGS_SOON_MS,
				     &kernel.settings_soon);
	if (flags & LSPING_RTNL_CONNECTED)
		kernel.changed(MPLS_LABEL_IMPLICIT_NULL);
	if ((flags & LSPING_RTNL_BOND) && !dumped)
		lsping_bond_order_read(mnl_socket_get_fd(kernel.socket));
	if (flags & LSPING_RTNL_RELOAD)
		reload_after(RELOAD_DELAY_MS);
}

/* False when there is no more to read. */
static bool read_once(void)
{
	static uint32_t buffer[READ_BYTES / sizeof(uint32_t)];
	int len = (int)mnl_socket_recvfrom(kernel.socket, buffer, sizeof(buffer));

	if (len < 0 && errno == ENOBUFS) {
		lsping_kernel_counters[LSPING_KERNEL_OVERRUNS]++;
		lsping_debug("The kernel dropped notifications; reading its tables again");
		reload_after(RELOAD_DELAY_MS);
	} else if (len < 0 && errno != EAGAIN && errno != EINTR) {
		fail("read from rtnetlink", errno);
	}

	for (const struct nlmsghdr *message = (const struct nlmsghdr *)buffer;
	     kernel.socket && mnl_nlmsg_ok(message, len); message = mnl_nlmsg_next(message, &len))
		handle_message(message);
	return len >= 0 && kernel.socket;
}

static void readable(struct event *event)
{
	/* A read returns one notification, but hundreds of entries of a dump. */
	int reads = kernel.loading ? DUMP_READS : NOTIFICATION_READS;

	event_add_read(lsping_loop, readable, NULL, EVENT_FD(event), &kernel.read);
	while (reads-- && read_once())
		;
}

static bool open_socket(void)
{
	int queue_bytes = QUEUE_BYTES;

	/* The kernel checks the rights of whoever opened the socket as well as the sender's. */
	frr_with_privs (&lsping_privs) {
		kernel.socket = mnl_socket_open2(NETLINK_ROUTE, SOCK_NONBLOCK | SOCK_CLOEXEC);
		if (kernel.socket)
			setsockopt(mnl_socket_get_fd(kernel.socket), SOL_SOCKET, SO_RCVBUFFORCE,
				   &queue_bytes, sizeof(queue_bytes));
	}
	if (!kernel.socket || mnl_socket_bind(kernel.socket, 0, MNL_SOCKET_AUTOPID) < 0)
		return false;

	for (size_t i = 0; i < array_size(groups); i++) {
		unsigned int group = groups[i];

		/* EINVAL: this kernel is too old to have the group. */
		if (mnl_socket_setsockopt(kernel.socket, NETLINK_ADD_MEMBERSHIP, &group,
					  sizeof(group)) < 0 &&
		    errno != EINVAL)
			return false;
	}
	return true;
}

static void load(struct event *event)
{
	if (!open_socket()) {
		fail("open an rtnetlink socket", errno);
		return;
	}
	event_add_read(lsping_loop, readable, NULL, mnl_socket_get_fd(kernel.socket),
		       &kernel.read);

	store_settings();
	lsping_neighbour_flush();
	lsping_rtnl_load_begin(kernel.reader);
	kernel.loading = true;
	kernel.dumps_begun = 0;
	kernel.ipv6_passes = 0;
	next_dump();
}

void lsping_kernel_request(const struct nlmsghdr *request)
{
	if (!kernel.socket)
		return;
	frr_with_privs (&lsping_privs) {
		if (mnl_socket_sendto(kernel.socket, request, request->nlmsg_len) < 0)
			lsping_debug("rtnetlink request failed: %s", safe_strerror(errno));
	}
}

void lsping_kernel_init(void (*changed)(mpls_label_t label))
{
	kernel.changed = changed;
	kernel.reader = lsping_rtnl_new(lsping_db);
	lsping_route_lookup_init(kernel.reader);
	lsping_db_set_kernel_queries(lsping_db, &lsping_ip_input_queries);
	reload_after(0);
	event_add_timer(lsping_loop, settings_due, NULL, SETTINGS_SECONDS, &kernel.settings);
}

void lsping_kernel_fini(void)
{
	close_socket();
	event_cancel(&kernel.load);
	event_cancel(&kernel.settings);
	event_cancel(&kernel.settings_soon);
	lsping_ip_input_fini();
	lsping_neighbour_fini();
	lsping_route_lookup_fini();
	lsping_rtnl_free(kernel.reader);
}

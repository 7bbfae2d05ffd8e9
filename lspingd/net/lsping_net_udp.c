// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The UDP sockets: port 3503 for the responder, and a port of their own for the runs.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include <linux/errqueue.h>

#include "lib/codec/lsping_codes.h"
#include "lib/codec/lsping_msg.h"
#include "lspingd/lsping_main.h"
#include "lspingd/net/lsping_net_private.h"

#define PORT_ATTEMPTS 32

/* RFC 2113; and RFC 7506 in a hop-by-hop header, whose first byte the kernel fills in. */
static const uint8_t ipv4_alert[] = { 148, 4, 0, 0 };
static const uint8_t ipv6_alert[] = { 0, 0, 5, 2, 0, 69, 1, 0 };

struct family {
	struct lsping_rx_socket server;
	struct lsping_rx_socket client;
	int route_fd; /* connected to an address only to see whether that works */
	struct lsping_tx replies;
	bool needs_privileges; /* a reply in the batch has a hop-by-hop header */
};

static struct family ipv4, ipv6;
static uint16_t client_port;

static struct family *family_of(const struct ipaddr *address)
{
	return IS_IPADDR_V4(address) ? &ipv4 : &ipv6;
}

uint16_t lsping_net_port(void)
{
	return client_port;
}

static void set_source(struct msghdr *msg, const struct ipaddr *source)
{
	if (IS_IPADDR_V4(source)) {
		struct in_pktinfo info = { .ipi_spec_dst = source->ipaddr_v4 };

		lsping_tx_add_control(msg, IPPROTO_IP, IP_PKTINFO, &info, sizeof(info));
	} else if (IS_IPADDR_V6(source)) {
		struct in6_pktinfo info = { .ipi6_addr = source->ipaddr_v6 };

		lsping_tx_add_control(msg, IPPROTO_IPV6, IPV6_PKTINFO, &info, sizeof(info));
	}
}

static void reply_failed(struct lsping_net_tag tag, int error)
{
	lsping_net_server->counters[LSPING_RESPOND_SEND_ERROR]++;
}

static void flush_replies(struct family *family)
{
	if (!family->replies.count)
		return;
	frr_with_privs (family->needs_privileges ? &lsping_privs : NULL)
		lsping_tx_flush(&family->replies, family->server.fd, reply_failed);
	family->needs_privileges = false;
}

void lsping_udp_flush(void)
{
	flush_replies(&ipv4);
	flush_replies(&ipv6);
}

void lsping_net_send_reply(const struct lsping_frame *reply)
{
	union lsping_sockaddr to =
		lsping_sockaddr_from(&reply->destination, reply->destination_port);
	struct family *family = family_of(&reply->destination);
	bool v4 = family == &ipv4;
	int tos = reply->tos;
	struct msghdr *msg;

	if (!lsping_tx_has_room(&family->replies, reply->payload_length))
		flush_replies(family);
	msg = lsping_tx_add(&family->replies, &to, reply->payload, reply->payload_length);

	set_source(msg, &reply->source);
	if (tos)
		lsping_tx_add_control(msg, v4 ? IPPROTO_IP : IPPROTO_IPV6,
				      v4 ? IP_TOS : IPV6_TCLASS, &tos, sizeof(tos));
	if (reply->router_alert && v4) {
		lsping_tx_add_control(msg, IPPROTO_IP, IP_RETOPTS, ipv4_alert, sizeof(ipv4_alert));
	} else if (reply->router_alert) {
		lsping_tx_add_control(msg, IPPROTO_IPV6, IPV6_HOPOPTS, ipv6_alert,
				      sizeof(ipv6_alert));
		family->needs_privileges = true;
	}
	lsping_net_flush_soon();
}

int lsping_net_send_udp(const struct ipaddr *source, const struct ipaddr *destination,
			const uint8_t *message, size_t len)
{
	struct lsping_batch_slot slot = {
		.iov = { (void *)message, len },
		.peer = lsping_sockaddr_from(destination, LSPING_PORT),
	};
	struct msghdr msg = {
		.msg_name = &slot.peer,
		.msg_namelen = lsping_sockaddr_len(&slot.peer),
		.msg_iov = &slot.iov,
		.msg_iovlen = 1,
		.msg_control = slot.control,
	};
	int fd = family_of(destination)->client.fd;

	if (fd < 0)
		return EAFNOSUPPORT;
	set_source(&msg, source);

	/* The first attempt may only collect an ICMP error about some earlier probe. */
	for (int attempt = 0; attempt < 2; attempt++)
		if (sendmsg(fd, &msg, MSG_DONTWAIT) >= 0)
			return 0;
	return errno;
}

bool lsping_net_has_route(const struct ipaddr *destination)
{
	static const struct sockaddr nowhere = { .sa_family = AF_UNSPEC };
	union lsping_sockaddr to = lsping_sockaddr_from(destination, LSPING_PORT);
	int fd = family_of(destination)->route_fd;

	/* Disconnecting gives up the source address and the port that connecting chose. */
	return connect(fd, &to.any, lsping_sockaddr_len(&to)) == 0 &&
	       connect(fd, &nowhere, sizeof(nowhere)) == 0;
}

static bool get_destination(const struct msghdr *msg, struct lsping_arrival *arrival)
{
	const struct in_pktinfo *v4 = lsping_rx_control(msg, IPPROTO_IP, IP_PKTINFO, sizeof(*v4));
	const struct in6_pktinfo *v6 =
		lsping_rx_control(msg, IPPROTO_IPV6, IPV6_PKTINFO, sizeof(*v6));
	struct ipaddr *destination = &arrival->frame.destination;

	if (v4) {
		*destination = (struct ipaddr){ .ipa_type = IPADDR_V4, .ipaddr_v4 = v4->ipi_addr };
		arrival->ifindex = v4->ipi_ifindex;
	} else if (v6) {
		*destination =
			(struct ipaddr){ .ipa_type = IPADDR_V6, .ipaddr_v6 = v6->ipi6_addr };
		arrival->ifindex = (ifindex_t)v6->ipi6_ifindex;
	}
	return v4 || v6;
}

static void receive_request(const struct lsping_rx_socket *sock, const struct lsping_rx *rx,
			    unsigned int index)
{
	const union lsping_sockaddr *peer = &rx->slot[index].peer;
	struct lsping_arrival arrival = { .routed = true, .timestamp = rx->timestamp };
	struct lsping_frame *frame = &arrival.frame;

	/* With route_localnet the kernel delivers a copy of what a packet socket has had. */
	if (!get_destination(&rx->msg[index].msg_hdr, &arrival) ||
	    lsping_destination_is_loopback(&frame->destination))
		return;
	if (!lsping_db_has_address(lsping_db, 0, &frame->destination)) {
		lsping_net_server->counters[LSPING_RESPOND_ROUTED]++;
		return;
	}

	frame->source = lsping_sockaddr_address(peer);
	frame->source_port =
		ntohs(IS_IPADDR_V4(&frame->source) ? peer->v4.sin_port : peer->v6.sin6_port);
	frame->destination_port = LSPING_PORT;
	frame->payload = rx->bytes[index];
	frame->payload_length = rx->msg[index].msg_len;
	if (lsping_arrival_classify(&arrival, lsping_db))
		lsping_net_server->request(&arrival, rx->monotonic_ns);
}

static void receive_reply(const struct lsping_rx_socket *sock, const struct lsping_rx *rx,
			  unsigned int index)
{
	struct lsping_net_reply reply = {
		.message = rx->bytes[index],
		.len = rx->msg[index].msg_len,
		.from = lsping_sockaddr_address(&rx->slot[index].peer),
		.received_us = rx->monotonic_ns / 1000,
	};

	lsping_net_listener->reply(&reply);
}

/* Port 3503 also gets the replies to those rechecks that were sent from it. */
static void receive_on_server(const struct lsping_rx_socket *sock, const struct lsping_rx *rx,
			      unsigned int index)
{
	struct lsping_header header;

	if (lsping_header_decode(&header, rx->bytes[index], rx->msg[index].msg_len) &&
	    header.type == LSPING_MSG_REPLY)
		receive_reply(sock, rx, index);
	else
		receive_request(sock, rx, index);
}

static void receive_error(bool v4, const struct lsping_rx *rx, unsigned int index)
{
	const struct sock_extended_err *error;
	size_t sender_size = v4 ? sizeof(struct sockaddr_in) : sizeof(struct sockaddr_in6);
	union lsping_sockaddr sender = {};
	struct lsping_net_icmp icmp;

	error = lsping_rx_control(&rx->msg[index].msg_hdr, v4 ? IPPROTO_IP : IPPROTO_IPV6,
				  v4 ? IP_RECVERR : IPV6_RECVERR, sizeof(*error) + sender_size);
	if (!error || error->ee_origin != (v4 ? SO_EE_ORIGIN_ICMP : SO_EE_ORIGIN_ICMP6))
		return;

	memcpy(&sender, error + 1, sender_size);
	icmp = (struct lsping_net_icmp){
		.from = lsping_sockaddr_address(&sender),
		.type = error->ee_type,
		.code = error->ee_code,
		.mtu = error->ee_errno == EMSGSIZE ? error->ee_info : 0,
		.message = rx->bytes[index],
		.len = rx->msg[index].msg_len,
		.received_us = rx->monotonic_ns / 1000,
	};
	lsping_net_listener->icmp(&icmp);
}

/* The kernel matches an ICMP error to a socket by the ports it quotes, whoever sent the probe. */
static void read_errors(const struct lsping_rx_socket *sock)
{
	const struct lsping_rx *rx = lsping_rx_read(sock->fd, MSG_ERRQUEUE);

	for (unsigned int i = 0; i < rx->count; i++)
		receive_error(sock == &ipv4.client, rx, i);
}

static bool set_options(int fd, int domain, bool server)
{
	/*
	 * RFC 8029 4.5 gives the TTL. A long message is better fragmented than lost. Under
	 * IP_PMTUDISC_DONT the kernel would keep "fragmentation needed" from the runs.
	 */
	if (domain == AF_INET)
		return lsping_net_set_option(fd, IPPROTO_IP, IP_TTL, 255) &&
		       lsping_net_set_option(fd, IPPROTO_IP, server ? IP_PKTINFO : IP_RECVERR,
					     1) &&
		       lsping_net_set_option(fd, IPPROTO_IP, IP_MTU_DISCOVER, IP_PMTUDISC_OMIT);
	return lsping_net_set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, 1) &&
	       lsping_net_set_option(fd, IPPROTO_IPV6, IPV6_UNICAST_HOPS, 255) &&
	       lsping_net_set_option(fd, IPPROTO_IPV6, server ? IPV6_RECVPKTINFO : IPV6_RECVERR,
				     1);
}

/* Returns the socket, or -1 and errno. Port 0 lets the kernel choose. */
static int open_bound(int domain, uint16_t port)
{
	struct ipaddr any = { .ipa_type = domain == AF_INET ? IPADDR_V4 : IPADDR_V6 };
	union lsping_sockaddr local = lsping_sockaddr_from(&any, port);
	int fd = lsping_net_socket(domain, IPPROTO_UDP);
	int error;

	if (fd < 0)
		return -1;
	if (set_options(fd, domain, port == LSPING_PORT) &&
	    bind(fd, &local.any, lsping_sockaddr_len(&local)) == 0)
		return fd;

	error = errno;
	close(fd);
	errno = error;
	return -1;
}

/* A kernel may lack IPv6 altogether. */
static bool opened(int fd, int domain)
{
	return fd >= 0 || (domain == AF_INET6 && errno == EAFNOSUPPORT);
}

/* Both families get the same port. */
static void open_clients(void)
{
	for (int attempt = 0; attempt < PORT_ATTEMPTS; attempt++) {
		struct sockaddr_in local = {};
		socklen_t size = sizeof(local);

		ipv4.client.fd = open_bound(AF_INET, 0);
		if (ipv4.client.fd < 0 ||
		    getsockname(ipv4.client.fd, (struct sockaddr *)&local, &size) < 0)
			break;
		client_port = ntohs(local.sin_port);

		ipv6.client.fd = open_bound(AF_INET6, client_port);
		if (opened(ipv6.client.fd, AF_INET6))
			return;
		close(ipv4.client.fd);
	}
	lsping_net_fail("a UDP port for echo replies");
}

static void start_family(struct family *family, int domain)
{
	family->route_fd = socket(domain, SOCK_DGRAM | SOCK_CLOEXEC, IPPROTO_UDP);
	if (!opened(family->route_fd, domain))
		lsping_net_fail("a UDP socket");
	if (family->server.fd < 0)
		return;

	family->server.receive = receive_on_server;
	lsping_rx_socket_start(&family->server);
	family->client.receive = receive_reply;
	family->client.on_empty = read_errors;
	lsping_rx_socket_start(&family->client);
}

static void open_server(struct family *family, int domain)
{
	family->server.fd = open_bound(domain, LSPING_PORT);
	if (!opened(family->server.fd, domain))
		lsping_net_fail("UDP port 3503");
}

void lsping_udp_init(void)
{
	open_server(&ipv4, AF_INET);
	open_server(&ipv6, AF_INET6);
	open_clients();
	start_family(&ipv4, AF_INET);
	start_family(&ipv6, AF_INET6);
}

static void stop_family(struct family *family)
{
	lsping_rx_socket_stop(&family->server);
	lsping_rx_socket_stop(&family->client);
	if (family->route_fd >= 0)
		close(family->route_fd);
}

void lsping_udp_fini(void)
{
	stop_family(&ipv4);
	stop_family(&ipv6);
}

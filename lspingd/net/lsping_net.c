// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Starts and stops packet I/O, and runs its sockets on the event loop.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lspingd/lsping_errors.h"
#include "lspingd/lsping_main.h"
#include "lspingd/net/lsping_net_private.h"

/* A flooded socket gives way to the rest of the daemon after this many batches. */
#define BATCHES_PER_TURN 8

/* A limit, not an allocation: thousands of probes may be in flight, or wait for a neighbour. */
#define SOCKET_BUFFER (4 * 1024 * 1024)

static void ignore_reply(const struct lsping_net_reply *reply)
{
}

static void ignore_icmp(const struct lsping_net_icmp *icmp)
{
}

static void ignore_sent(struct lsping_net_tag tag, int error)
{
}

static void ignore_request(const struct lsping_arrival *arrival, int64_t now_ns)
{
}

static uint64_t uncounted[LSPING_RESPOND_COUNTERS];
static const struct lsping_net_listener no_listener = { ignore_reply, ignore_icmp, ignore_sent };
static const struct lsping_net_server no_server = { ignore_request, uncounted };

const struct lsping_net_listener *lsping_net_listener = &no_listener;
const struct lsping_net_server *lsping_net_server = &no_server;

static struct event *flush_event;
static bool reading; /* a flush will follow without being asked for */

void lsping_net_listen(const struct lsping_net_listener *listener)
{
	lsping_net_listener = listener ? listener : &no_listener;
}

void lsping_net_serve(const struct lsping_net_server *server)
{
	lsping_net_server = server ? server : &no_server;
}

void lsping_net_flush(void)
{
	lsping_udp_flush();
	lsping_transmit_flush();
}

static void flush_batches(struct event *event)
{
	lsping_net_flush();
}

void lsping_net_flush_soon(void)
{
	if (!reading && !flush_event)
		event_add_event(lsping_loop, flush_batches, NULL, 0, &flush_event);
}

static unsigned int read_batch(const struct lsping_rx_socket *sock)
{
	const struct lsping_rx *rx = lsping_rx_read(sock->fd, 0);

	if (rx->count > 1 && sock->prefetch)
		sock->prefetch(rx);
	for (unsigned int i = 0; i < rx->count; i++)
		sock->receive(sock, rx, i);
	lsping_net_flush();
	return rx->count;
}

static void read_socket(struct event *event)
{
	struct lsping_rx_socket *sock = EVENT_ARG(event);
	unsigned int batches = 0;
	unsigned int count;

	reading = true;
	do {
		count = read_batch(sock);
	} while (count == LSPING_BATCH && ++batches < BATCHES_PER_TURN);
	reading = false;

	if (!count && sock->on_empty)
		sock->on_empty(sock);
	if (batches && sock->on_backlog)
		sock->on_backlog(sock);

	/* Last, because it costs a system call that the replies need not wait for. */
	lsping_rx_socket_start(sock);
}

void lsping_rx_socket_start(struct lsping_rx_socket *sock)
{
	event_add_read(lsping_loop, read_socket, sock, sock->fd, &sock->event);
}

void lsping_rx_socket_stop(struct lsping_rx_socket *sock)
{
	if (!sock->event)
		return;
	event_cancel(&sock->event);
	close(sock->fd);
	sock->fd = -1;
}

bool lsping_net_set_option(int fd, int level, int name, int value)
{
	return setsockopt(fd, level, name, &value, sizeof(value)) == 0;
}

static void enlarge_buffers(int fd)
{
	/* In a user namespace only the sizes that the system allows anybody can be had. */
	if (!lsping_net_set_option(fd, SOL_SOCKET, SO_RCVBUFFORCE, SOCKET_BUFFER))
		lsping_net_set_option(fd, SOL_SOCKET, SO_RCVBUF, SOCKET_BUFFER);
	if (!lsping_net_set_option(fd, SOL_SOCKET, SO_SNDBUFFORCE, SOCKET_BUFFER))
		lsping_net_set_option(fd, SOL_SOCKET, SO_SNDBUF, SOCKET_BUFFER);
}

int lsping_net_socket(int domain, int protocol)
{
	int error = 0;
	int fd = -1;

	frr_with_privs (&lsping_privs) {
		fd = socket(domain, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol);
		error = errno;
		if (fd >= 0)
			enlarge_buffers(fd);
	}
	errno = error;
	return fd;
}

void lsping_net_fail(const char *what)
{
	const char *cause = safe_strerror(errno);

	flog_err(EC_LSPING_SOCKET, "cannot open %s: %s", what, cause);
	zlog_tls_buffer_flush();
	fprintf(stderr, "lspingd: cannot open %s: %s\n", what, cause);
	exit(1);
}

void lsping_net_init(lsping_net_resolve_fn *resolve)
{
	lsping_udp_init();
	lsping_transmit_init(resolve);
	lsping_capture_init();
}

void lsping_net_fini(void)
{
	event_cancel(&flush_event);
	lsping_capture_fini();
	lsping_transmit_fini();
	lsping_udp_fini();
}

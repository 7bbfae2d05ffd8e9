// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the parts of lspingd/net share.
 */
#ifndef LSPING_NET_PRIVATE_H
#define LSPING_NET_PRIVATE_H

#include "lspingd/net/lsping_net_batch.h"
#include "lspingd/net/lsping_net_server.h"

/* Never NULL, and neither are their callbacks. */
extern const struct lsping_net_listener *lsping_net_listener;
extern const struct lsping_net_server *lsping_net_server;

/* A socket that the event loop reads. Zero it, then set fd and receive. */
struct lsping_rx_socket {
	int fd;
	void (*receive)(const struct lsping_rx_socket *sock, const struct lsping_rx *rx,
			unsigned int index);
	/* Optional: warms the CPU cache for a whole batch, before receive() gets any of it. */
	void (*prefetch)(const struct lsping_rx *rx);
	/* Optional: the socket was readable but had no data, as when an error is queued. */
	void (*on_empty)(const struct lsping_rx_socket *sock);
	/* Optional: a full batch was read, so the kernel may have dropped packets. */
	void (*on_backlog)(const struct lsping_rx_socket *sock);
	struct event *event;
};

void lsping_rx_socket_start(struct lsping_rx_socket *sock);
/* Closes the socket, if it was started. */
void lsping_rx_socket_stop(struct lsping_rx_socket *sock);

/* A non-blocking socket with large buffers, or -1 and errno. */
int lsping_net_socket(int domain, int protocol);

bool lsping_net_set_option(int fd, int level, int name, int value);

/* Logs why the daemon cannot go on, with errno, and exits. */
_Noreturn void lsping_net_fail(const char *what);

/* Has the transmit batches sent once the present event is over. */
void lsping_net_flush_soon(void);

void lsping_capture_init(void);
void lsping_capture_fini(void);

void lsping_transmit_init(lsping_net_resolve_fn *resolve);
void lsping_transmit_flush(void);
void lsping_transmit_fini(void);

void lsping_udp_init(void);
void lsping_udp_flush(void);
void lsping_udp_fini(void);

#endif /* LSPING_NET_PRIVATE_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Packet I/O, for the initiator and for the responder.
 *
 * Linux gives an echo request to no UDP socket: it drops one whose label TTL expires, and at the
 * egress it drops the 127/8 destination as a martian. So whatever travels an LSP is read from
 * filtered packet sockets and sent on one, and UDP sockets carry only what is routed. Both
 * directions work in batches of fixed buffers.
 */
#ifndef LSPING_NET_H
#define LSPING_NET_H

#include "lib/lsping_compat.h"

#include "lib/if.h"
#include "lib/ipaddr.h"

#include "lib/base/lsping_lladdr.h"

/* The largest frame sent or received, from its top label on. */
#define LSPING_NET_FRAME_MAX 9216

/* A first hop. */
struct lsping_net_hop {
	ifindex_t ifindex;
	/* The bond member to leave by, or 0 to let the bond choose. */
	ifindex_t member;
	/* Not needed on a link without link-layer addresses. */
	struct ipaddr gateway;
};

/* Identifies a probe to the listener's sent(). With handle 0, sent() is not called. */
struct lsping_net_tag {
	uint32_t handle;
	uint32_t sequence;
};

struct lsping_net_frame {
	struct lsping_net_hop hop;
	/* ETH_P_MPLS_UC, ETH_P_IP or ETH_P_IPV6, in host order. */
	uint16_t ethertype;
	const uint8_t *bytes;
	size_t len;
	struct lsping_net_tag tag;
};

/*
 * Copies the frame into the batch, which leaves when it is full or when control returns to the
 * event loop. Returns 0, or ENODEV, ENETDOWN, EMSGSIZE (above the link's MTU) or ENOBUFS (too
 * many frames wait for neighbours). A tagged frame that has to wait for its neighbour gives
 * EINPROGRESS. What happens later comes through the listener's sent().
 */
int lsping_net_send_frame(const struct lsping_net_frame *frame);

/* Sends a routed message from lsping_net_port() to port 3503, at once. Returns 0 or an errno. */
int lsping_net_send_udp(const struct ipaddr *source, const struct ipaddr *destination,
			const uint8_t *message, size_t len);

/* Sends the batch now, for a caller that is timing it. */
void lsping_net_flush(void);

/*
 * The source port of our own requests. It has its own socket, so a flood on port 3503 drops no
 * reply.
 */
uint16_t lsping_net_port(void);

/* An echo reply or a proxy reply. Valid during the callback only. */
struct lsping_net_reply {
	/* The UDP payload, not yet decoded. */
	const uint8_t *message;
	size_t len;
	struct ipaddr from;
	/* CLOCK_MONOTONIC, in microseconds. */
	int64_t received_us;
	/*
	 * The reply came on an LSP or a control channel, and was read from a packet socket. Only
	 * then are the fields below set. There may be no labels, after penultimate-hop popping.
	 */
	bool on_lsp;
	bool ach;
	ifindex_t ifindex;
	/* Label values, top first. */
	const uint32_t *labels;
	unsigned int label_count;
};

/* An ICMP error that quotes one of our probes. An echo reply to the probe may still follow. */
struct lsping_net_icmp {
	struct ipaddr from;
	uint8_t type;
	uint8_t code;
	/* The next hop's MTU, if the error is about size. */
	uint32_t mtu;
	/* The probe's UDP payload, as far as it was quoted. */
	const uint8_t *message;
	size_t len;
	int64_t received_us;
};

/* Called from the event loop, never from a function above. They may send. */
struct lsping_net_listener {
	void (*reply)(const struct lsping_net_reply *reply);
	void (*icmp)(const struct lsping_net_icmp *icmp);
	/*
	 * A frame was delayed, or could not be sent. With error 0 it waited for its neighbour and
	 * leaves now; with EHOSTUNREACH the neighbour never answered.
	 */
	void (*sent)(struct lsping_net_tag tag, int error);
};

/* The listener must outlive the call. NULL stops the callbacks. */
void lsping_net_listen(const struct lsping_net_listener *listener);

/*
 * Returns a neighbour's link-layer address. If it returns NULL, the frame is held until
 * lsping_net_neighbour_resolved() gives the address, or gives NULL because there was no answer.
 */
typedef const struct lsping_lladdr *lsping_net_resolve_fn(ifindex_t ifindex,
							  const struct ipaddr *address);
int lsping_net_neighbour_resolved(ifindex_t ifindex, const struct ipaddr *address,
				  const struct lsping_lladdr *lladdr);

/* Exits with a logged reason if a socket cannot be had: without them the daemon is of no use. */
void lsping_net_init(lsping_net_resolve_fn *resolve);
void lsping_net_fini(void);

#endif /* LSPING_NET_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sends frames to a first hop, and holds them while its link-layer address is found.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/typesafe.h"

#include "lspingd/lsping_main.h"
#include "lspingd/net/lsping_net_private.h"

DEFINE_MTYPE_STATIC(LSPINGD, HELD_FRAME, "Frame waiting for a neighbour");

#define HELD_MAX    1024
#define NOTICES_MAX (2 * HELD_MAX)

PREDECL_DLIST(held_frames);

struct held_frame {
	struct held_frames_item item;
	struct lsping_net_frame frame;
	uint8_t bytes[];
};

DECLARE_DLIST(held_frames, struct held_frame, item);

struct sent_notice {
	struct lsping_net_tag tag;
	int error;
};

static int fd = -1;
static lsping_net_resolve_fn *resolve_neighbour;
static struct lsping_tx batch;
static struct held_frames_head held;

/* Calls of the listener's sent(). They are queued, since it may be in the middle of sending. */
static struct sent_notice notices[NOTICES_MAX];
static unsigned int notice_count;
static struct event *notice_event;

static void deliver_notices(struct event *event)
{
	for (unsigned int i = 0; i < notice_count; i++)
		lsping_net_listener->sent(notices[i].tag, notices[i].error);
	notice_count = 0;
}

static void notify_sent(struct lsping_net_tag tag, int error)
{
	if (!tag.handle) {
		if (error)
			lsping_net_server->counters[LSPING_RESPOND_SEND_ERROR]++;
		return;
	}

	/* Without a notice, the probe just times out. */
	if (notice_count == NOTICES_MAX)
		return;
	notices[notice_count++] = (struct sent_notice){ tag, error };
	event_add_event(lsping_loop, deliver_notices, NULL, 0, &notice_event);
}

void lsping_transmit_flush(void)
{
	if (batch.count)
		lsping_tx_flush(&batch, fd, notify_sent);
}

static ifindex_t port_of(const struct lsping_net_hop *hop)
{
	return hop->member ? hop->member : hop->ifindex;
}

static void enqueue(const struct lsping_net_frame *frame, const struct lsping_lladdr *lladdr)
{
	union lsping_sockaddr to = { .long_link = {} };

	to.link.sll_family = AF_PACKET;
	to.link.sll_protocol = htons(frame->ethertype);
	to.link.sll_ifindex = port_of(&frame->hop);
	if (lladdr) {
		to.link.sll_halen = lladdr->len;
		memcpy(to.link.sll_addr, lladdr->bytes, lladdr->len);
	}

	if (!lsping_tx_has_room(&batch, frame->len))
		lsping_transmit_flush();
	lsping_tx_add(&batch, &to, frame->bytes, frame->len);
	batch.slot[batch.count - 1].tag = frame->tag;
	lsping_net_flush_soon();
}

static int hold(const struct lsping_net_frame *frame)
{
	struct held_frame *copy;

	if (held_frames_count(&held) >= HELD_MAX)
		return ENOBUFS;

	copy = XCALLOC(MTYPE_HELD_FRAME, sizeof(*copy) + frame->len);
	copy->frame = *frame;
	copy->frame.bytes = memcpy(copy->bytes, frame->bytes, frame->len);
	held_frames_add_tail(&held, copy);
	return frame->tag.handle ? EINPROGRESS : 0;
}

int lsping_net_neighbour_resolved(ifindex_t ifindex, const struct ipaddr *address,
				  const struct lsping_lladdr *lladdr)
{
	struct held_frame *waiting;

	frr_each_safe (held_frames, &held, waiting) {
		const struct lsping_net_frame *frame = &waiting->frame;

		if (frame->hop.ifindex != ifindex || ipaddr_cmp(&frame->hop.gateway, address))
			continue;
		notify_sent(frame->tag, lladdr ? 0 : EHOSTUNREACH);
		if (lladdr)
			enqueue(frame, lladdr);
		held_frames_del(&held, waiting);
		XFREE(MTYPE_HELD_FRAME, waiting);
	}
	return 0;
}

int lsping_net_send_frame(const struct lsping_net_frame *frame)
{
	const struct lsping_net_hop *hop = &frame->hop;
	const struct lsping_link *port = lsping_db_link(lsping_db, port_of(hop));
	const struct lsping_lladdr *lladdr = NULL;

	if (!port)
		return ENODEV;
	if (!port->up)
		return ENETDOWN;
	if (frame->len > port->mtu || frame->len > LSPING_NET_FRAME_MAX)
		return EMSGSIZE;

	if (port->kind != LSPING_LINK_OTHER && !IS_IPADDR_NONE(&hop->gateway)) {
		lladdr = resolve_neighbour(hop->ifindex, &hop->gateway);
		if (!lladdr)
			return hold(frame);
	}
	enqueue(frame, lladdr);
	return 0;
}

void lsping_transmit_init(lsping_net_resolve_fn *resolve)
{
	/* With no protocol it receives nothing. */
	fd = lsping_net_socket(AF_PACKET, 0);
	if (fd < 0)
		lsping_net_fail("a packet socket");

	held_frames_init(&held);
	resolve_neighbour = resolve;
}

void lsping_transmit_fini(void)
{
	struct held_frame *waiting;

	while ((waiting = held_frames_pop(&held)))
		XFREE(MTYPE_HELD_FRAME, waiting);
	held_frames_fini(&held);

	event_cancel(&notice_event);
	notice_count = 0;
	close(fd);
	fd = -1;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Receives what travels an LSP, on filtered packet sockets.
 *
 * A packet socket names either the interface that a frame belongs to or the port that it came in
 * by, never both. So bonds have sockets of their own, which name the member; the bond follows from
 * it.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/codec/lsping_msg.h"
#include "lib/responder/lsping_bpf.h"
#include "lib/responder/lsping_respond.h"
#include "lspingd/lsping_errors.h"
#include "lspingd/lsping_main.h"
#include "lspingd/net/lsping_net_private.h"

/* From <linux/if_packet.h>, which cannot be included beside <netpacket/packet.h>. */
#define STATUS_CSUM_NOT_READY (1 << 3)
#define STATUS_CSUM_VALID     (1 << 7)

struct packet_totals {
	unsigned int received;
	unsigned int dropped;
};

#define RETRY_SECONDS 1

static const uint16_t ethertypes[] = {
	LSPING_ETHERTYPE_MPLS,
	LSPING_ETHERTYPE_IPV4,
	LSPING_ETHERTYPE_IPV6,
};

static struct lsping_rx_socket sockets[array_size(ethertypes)];
static struct lsping_rx_socket bond_sockets[array_size(ethertypes)];
static struct event *refilter_event;

static void count(enum lsping_respond_counter counter)
{
	lsping_net_server->counters[counter]++;
}

static bool parse(struct lsping_frame *frame, const struct lsping_rx *rx, unsigned int index)
{
	const struct msghdr *msg = &rx->msg[index].msg_hdr;
	/* The status is the first word of the auxiliary data. */
	const uint32_t *status =
		lsping_rx_control(msg, SOL_PACKET, PACKET_AUXDATA, sizeof(*status));
	bool checked = status && (*status & (STATUS_CSUM_NOT_READY | STATUS_CSUM_VALID));

	switch (lsping_frame_parse(frame, ntohs(rx->slot[index].peer.link.sll_protocol),
				   rx->bytes[index], rx->msg[index].msg_len,
				   checked ? LSPING_FRAME_TRUST_CHECKSUM : 0)) {
	case LSPING_FRAME_OK:
		return true;
	case LSPING_FRAME_MALFORMED:
	case LSPING_FRAME_BAD_CHECKSUM:
		count(LSPING_RESPOND_BAD_FRAME);
		break;
	case LSPING_FRAME_TOO_MANY_LABELS:
		count(LSPING_RESPOND_LABEL_DEPTH);
		break;
	case LSPING_FRAME_NOT_UDP:
		break;
	}
	return false;
}

static void deliver_request(const struct lsping_arrival *arrival, int64_t now_ns)
{
	if (arrival->disposition == LSPING_ARRIVAL_MPLS_OFF)
		count(LSPING_RESPOND_MPLS_OFF);
	/* Not to 127/8, so this is a routed packet whose TTL happened to expire in an LSP. */
	else if (!arrival->frame.non_ip &&
		 !lsping_destination_is_loopback(&arrival->frame.destination))
		count(LSPING_RESPOND_ROUTED);
	else
		lsping_net_server->request(arrival, now_ns);
}

/* A reply to an address of ours is left to the UDP socket, if the kernel will get it there. */
static bool is_reply_for_us(const struct lsping_arrival *arrival)
{
	const struct lsping_frame *frame = &arrival->frame;

	if (arrival->disposition != LSPING_ARRIVAL_EGRESS)
		return false;
	if (frame->non_ip)
		return true;
	if (frame->destination_port != lsping_net_port())
		return false;
	if (lsping_destination_is_loopback(&frame->destination))
		return true;
	return (frame->ach || arrival->alerted || arrival->expired) &&
	       lsping_db_has_address(lsping_db, 0, &frame->destination);
}

static void deliver_reply(const struct lsping_arrival *arrival, int64_t now_ns)
{
	const struct lsping_frame *frame = &arrival->frame;
	uint32_t labels[LSPING_MAX_LABELS];
	struct lsping_net_reply reply = {
		.message = frame->payload,
		.len = frame->payload_length,
		.from = frame->source,
		.received_us = now_ns / 1000,
		.on_lsp = true,
		.ach = frame->ach,
		.ifindex = arrival->ifindex,
		.labels = labels,
		.label_count = frame->labels.count,
	};

	for (unsigned int i = 0; i < frame->labels.count; i++)
		labels[i] = frame->labels.entry[i].label;
	lsping_net_listener->reply(&reply);
}

static bool is_for_responder(const struct lsping_frame *frame)
{
	struct lsping_header header;

	if (!frame->non_ip)
		return frame->destination_port == LSPING_PORT;
	return !lsping_header_decode(&header, frame->payload, frame->payload_length) ||
	       header.type != LSPING_MSG_REPLY;
}

static void deliver(const struct lsping_rx *rx, unsigned int index, ifindex_t ifindex,
		    ifindex_t member)
{
	struct lsping_arrival arrival;

	if (!parse(&arrival.frame, rx, index))
		return;

	arrival.ifindex = ifindex;
	arrival.member = member;
	arrival.timestamp = rx->timestamp;
	arrival.routed = false;
	arrival.other_host = rx->slot[index].peer.link.sll_pkttype == PACKET_OTHERHOST;
	if (arrival.other_host && (!is_for_responder(&arrival.frame) ||
				   !lsping_respond_is_meant_for_us(&arrival, lsping_db)))
		return;
	lsping_arrival_classify(&arrival, lsping_db);
	if (arrival.disposition == LSPING_ARRIVAL_DATA)
		return;

	if (is_for_responder(&arrival.frame))
		deliver_request(&arrival, rx->monotonic_ns);
	else if (is_reply_for_us(&arrival))
		deliver_reply(&arrival, rx->monotonic_ns);
}

static void receive(const struct lsping_rx_socket *sock, const struct lsping_rx *rx,
		    unsigned int index)
{
	deliver(rx, index, rx->slot[index].peer.link.sll_ifindex, 0);
}

static void receive_from_member(const struct lsping_rx_socket *sock, const struct lsping_rx *rx,
				unsigned int index)
{
	ifindex_t ifindex = rx->slot[index].peer.link.sll_ifindex;
	const struct lsping_link *member = lsping_db_link(lsping_db, ifindex);

	if (member && member->master)
		deliver(rx, index, member->master, ifindex);
}

/* In a large table a lookup is mostly cache misses. Prefetching lets those of a batch overlap. */
static void prefetch_bindings(const struct lsping_rx *rx)
{
	struct lsping_fec fecs[LSPING_BATCH];
	struct lsping_frame frame;
	size_t found = 0;

	for (unsigned int i = 0; i < rx->count; i++)
		if (lsping_frame_parse(&frame, ntohs(rx->slot[i].peer.link.sll_protocol),
				       rx->bytes[i], rx->msg[i].msg_len,
				       LSPING_FRAME_QUOTED) == LSPING_FRAME_OK)
			found += lsping_respond_peek(&frame, &fecs[found]);
	lsping_db_prefetch(lsping_db, fecs, found);
}

static void count_overruns(const struct lsping_rx_socket *sock)
{
	struct packet_totals totals;
	socklen_t size = sizeof(totals);

	if (getsockopt(sock->fd, SOL_PACKET, PACKET_STATISTICS, &totals, &size) == 0)
		lsping_net_server->counters[LSPING_RESPOND_OVERRUN] += totals.dropped;
}

static bool attach_filter(int fd, const struct lsping_bpf_spec *spec)
{
	struct sock_filter code[LSPING_BPF_LENGTH_MAX];
	struct sock_fprog program = { .len = lsping_bpf_build(spec, code), .filter = code };

	return setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &program, sizeof(program)) == 0;
}

/* The socket gets its protocol last, so that nothing arrives before the filter is in place. */
static bool open_socket(struct lsping_rx_socket *sock, const struct lsping_bpf_spec *spec)
{
	struct sockaddr_ll any = { .sll_family = AF_PACKET,
				   .sll_protocol = htons(spec->ethertype) };
	int fd = lsping_net_socket(AF_PACKET, 0);
	int error;

	if (fd < 0)
		return false;
	if (!attach_filter(fd, spec) ||
	    !lsping_net_set_option(fd, SOL_PACKET, PACKET_AUXDATA, 1) ||
	    !lsping_net_set_option(fd, SOL_PACKET, PACKET_ORIGDEV, spec->only_links) ||
	    bind(fd, (struct sockaddr *)&any, sizeof(any)) < 0) {
		error = errno;
		close(fd);
		errno = error;
		return false;
	}

	*sock = (struct lsping_rx_socket){
		.fd = fd,
		.receive = spec->only_links ? receive_from_member : receive,
		.prefetch = prefetch_bindings,
		.on_backlog = count_overruns,
	};
	lsping_rx_socket_start(sock);
	return true;
}

static bool update_socket(struct lsping_rx_socket *sock, const struct lsping_bpf_spec *spec)
{
	if (spec->only_links && !spec->link_count) {
		lsping_rx_socket_stop(sock);
		return true;
	}
	return sock->event ? attach_filter(sock->fd, spec) : open_socket(sock, spec);
}

static bool update_sockets(void)
{
	struct lsping_bpf_spec spec = {};
	const struct lsping_link *link = NULL;

	while ((link = lsping_db_link_next(lsping_db, link)))
		if (link->kind == LSPING_LINK_BOND && spec.link_count < LSPING_BPF_LINKS_MAX)
			spec.links[spec.link_count++] = link->ifindex;
	spec.label_count = lsping_db_local_labels(lsping_db, spec.labels, LSPING_BPF_LABELS_MAX);

	/* Take a new bond off the common socket first, so that no frame is read twice. */
	for (size_t i = 0; i < array_size(ethertypes); i++) {
		spec.ethertype = ethertypes[i];
		spec.only_links = false;
		if (!update_socket(&sockets[i], &spec))
			return false;
		spec.only_links = true;
		if (!update_socket(&bond_sockets[i], &spec))
			return false;
	}
	return true;
}

static void refilter(struct event *event)
{
	if (update_sockets())
		return;
	flog_err(EC_LSPING_SOCKET, "cannot update a packet filter: %s", safe_strerror(errno));
	event_add_timer(lsping_loop, refilter, NULL, RETRY_SECONDS, &refilter_event);
}

static void filter_changed(void)
{
	if (!refilter_event)
		event_add_event(lsping_loop, refilter, NULL, 0, &refilter_event);
}

void lsping_capture_init(void)
{
	if (!update_sockets())
		lsping_net_fail("a packet socket");
	lsping_db_on_filter_change(lsping_db, filter_changed);
}

void lsping_capture_fini(void)
{
	lsping_db_on_filter_change(lsping_db, NULL);
	event_cancel(&refilter_event);
	for (size_t i = 0; i < array_size(ethertypes); i++) {
		lsping_rx_socket_stop(&sockets[i]);
		lsping_rx_socket_stop(&bond_sockets[i]);
	}
}

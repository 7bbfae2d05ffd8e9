// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The benchmarks' traffic source. Prints the nanoseconds that COUNT packets took.
 *
 *   lsping-load serial  IFNAME MAC SOURCE COUNT FECS       one request at a time
 *   lsping-load backlog IFNAME MAC SOURCE COUNT FECS PID   requests queued for a stopped PID
 *   lsping-load data    IFNAME MAC SOURCE COUNT LABEL      data at full speed; 3 is no label
 *
 * A sender is no faster than a responder, so a steady stream would time the sender. A backlog
 * times the responder alone. Any reply that is missing, or is not code 3, is an error.
 */
#include <zebra.h>

#include <err.h>
#include <netpacket/packet.h>

#include "lib/codec/lsping_frame.h"
#include "lib/codec/lsping_msg.h"

#define BATCH	      64
#define BACKLOG	      4096
#define SOCKET_BUFFER (16 * 1024 * 1024)
#define FIRST_FEC     0xc6120000 /* 198.18.0.0/15 is set aside for benchmarks */
#define DISCARD_PORT  9

/* A prime, so that the FECs are all visited, and in an order that no cache can foresee. */
#define FEC_STRIDE 7919

static int wire, udp;
static struct sockaddr_ll neighbour = { .sll_family = AF_PACKET, .sll_halen = ETH_ALEN };
static struct lsping_frame frame = { .destination_port = LSPING_PORT, .ip_ttl = 1 };
static struct lsping_msg request;

static uint8_t packets[BATCH][128];
static struct iovec iov[BATCH];
static struct mmsghdr batch[BATCH];

static int64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
}

static void open_sockets(const char *ifname, const char *mac, const char *source)
{
	struct timeval patience = { .tv_sec = 30 };
	struct sockaddr_in local = { .sin_family = AF_INET };
	socklen_t length = sizeof(local);
	int size = SOCKET_BUFFER;
	struct ethaddr address;

	neighbour.sll_ifindex = (int)if_nametoindex(ifname);
	if (!neighbour.sll_ifindex || !prefix_str2mac(mac, &address) ||
	    str2ipaddr(source, &frame.source))
		errx(2, "bad interface or address");
	memcpy(neighbour.sll_addr, address.octet, ETH_ALEN);

	wire = socket(AF_PACKET, SOCK_DGRAM, 0);
	udp = socket(AF_INET, SOCK_DGRAM, 0);
	if (wire < 0 || udp < 0 || bind(udp, (struct sockaddr *)&local, length) < 0 ||
	    getsockname(udp, (struct sockaddr *)&local, &length) < 0 ||
	    setsockopt(udp, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)) < 0 ||
	    setsockopt(udp, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience)) < 0)
		err(1, "cannot open the sockets");
	frame.source_port = ntohs(local.sin_port);
}

static void put_frame(int slot)
{
	neighbour.sll_protocol = htons(lsping_frame_ethertype(&frame));
	iov[slot] = (struct iovec){ packets[slot], lsping_frame_build(&frame, packets[slot],
								      sizeof(packets[slot])) };
	batch[slot].msg_hdr = (struct msghdr){ &neighbour, sizeof(neighbour), &iov[slot], 1 };
}

static void put_request(int slot, uint64_t fecs)
{
	static uint8_t message[64];
	struct prefix prefix = { .family = AF_INET, .prefixlen = IPV4_MAX_BITLEN };
	uint64_t sequence = ++request.header.sequence;

	prefix.u.prefix4.s_addr = htonl(FIRST_FEC + sequence * FEC_STRIDE % fecs);
	request.target.count = 1;
	lsping_fec_init_prefix(&request.target.fec[0], LSPING_FEC_LDP, &prefix);
	frame.payload = message;
	frame.payload_length = lsping_msg_encode(&request, message, sizeof(message));
	put_frame(slot);
}

static void send_batch(int count)
{
	if (sendmmsg(wire, batch, count, 0) != count)
		err(1, "cannot send");
}

static void take_replies(int wanted)
{
	while (wanted > 0) {
		int count = MIN(wanted, BATCH);

		for (int i = 0; i < count; i++) {
			iov[i] = (struct iovec){ packets[i], sizeof(packets[i]) };
			batch[i].msg_hdr = (struct msghdr){ .msg_iov = &iov[i], .msg_iovlen = 1 };
		}
		count = recvmmsg(udp, batch, count, MSG_WAITFORONE, NULL);
		if (count <= 0)
			err(1, "%d replies are missing", wanted);

		for (int i = 0; i < count; i++)
			if (packets[i][6] != LSPING_RC_EGRESS)
				errx(1, "a reply has code %u", packets[i][6]);
		wanted -= count;
	}
}

static int64_t run_serial(long count, long fecs)
{
	int64_t total = 0;

	while (count-- > 0) {
		int64_t start;

		put_request(0, fecs);
		start = now_ns();
		send_batch(1);
		take_replies(1);
		total += now_ns() - start;
	}
	return total;
}

/* Looks for replies now and then. A receiver that sleeps in the socket costs the sender a wake-up.
 */
static int64_t drain_backlog(pid_t responder)
{
	const struct timespec pause = { .tv_nsec = 200000 };
	int64_t start = now_ns();
	int left = BACKLOG;
	uint8_t byte;

	kill(responder, SIGCONT);
	for (int waits = 0; left > BATCH && waits < 100000;) {
		if (recv(udp, &byte, 1, MSG_PEEK | MSG_DONTWAIT) < 0) {
			nanosleep(&pause, NULL);
			waits++;
		} else {
			take_replies(BATCH);
			left -= BATCH;
		}
	}
	take_replies(left);
	return now_ns() - start;
}

static int64_t run_backlog(long count, long fecs, pid_t responder)
{
	int64_t total = 0;

	if (responder <= 0 || count % BACKLOG)
		errx(2, "a backlog needs a process ID, and a count that is a multiple of %d",
		     BACKLOG);

	for (; count > 0; count -= BACKLOG) {
		if (kill(responder, SIGSTOP) < 0)
			err(1, "cannot stop the responder");
		for (int sent = 0; sent < BACKLOG; sent += BATCH) {
			for (int slot = 0; slot < BATCH; slot++)
				put_request(slot, fecs);
			send_batch(BATCH);
		}
		total += drain_backlog(responder);
	}
	return total;
}

static int64_t run_data(long count, uint32_t label)
{
	static const uint8_t payload[18];
	int64_t start;

	frame.ip_ttl = 64;
	if (label != LSPING_LABEL_IMPLICIT_NULL)
		lsping_label_stack_append(&frame.labels,
					  (struct lsping_label){ .label = label, .ttl = 64 });
	frame.destination.ipaddr_v4.s_addr = htonl(FIRST_FEC);
	frame.destination_port = DISCARD_PORT;
	frame.router_alert = false;
	frame.payload = payload;
	frame.payload_length = sizeof(payload);
	for (int slot = 0; slot < BATCH; slot++)
		put_frame(slot);

	for (start = now_ns(); count > 0; count -= BATCH)
		send_batch((int)MIN(count, BATCH));
	return now_ns() - start;
}

static long number(const char *text)
{
	char *end;
	long value = strtol(text, &end, 10);

	if (*end || value <= 0)
		errx(2, "%s is not a positive number", text);
	return value;
}

int main(int argc, char **argv)
{
	int64_t elapsed;

	if (argc < 7)
		errx(2, "usage: lsping-load serial|backlog|data IFNAME MAC SOURCE COUNT ...");
	open_sockets(argv[2], argv[3], argv[4]);

	lsping_msg_init(&request, LSPING_MSG_REQUEST);
	request.header.flags = LSPING_FLAG_VALIDATE;
	request.header.reply_mode = LSPING_REPLY_UDP;
	frame.destination = lsping_destination_address(AF_INET, INADDR_LOOPBACK);
	frame.router_alert = true;

	if (!strcmp(argv[1], "serial")) {
		/* The first request after a pause waits for the label sources to be read. */
		run_serial(1, number(argv[6]));
		elapsed = run_serial(number(argv[5]), number(argv[6]));
	} else if (!strcmp(argv[1], "backlog") && argc == 8) {
		run_serial(1, number(argv[6]));
		elapsed = run_backlog(number(argv[5]), number(argv[6]), (pid_t)number(argv[7]));
	} else if (!strcmp(argv[1], "data")) {
		elapsed = run_data(number(argv[5]), number(argv[6]));
	} else {
		errx(2, "unknown mode %s", argv[1]);
	}
	printf("%" PRId64 "\n", elapsed);
	return 0;
}

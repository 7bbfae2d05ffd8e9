// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The benchmarks' baseline: returns each unlabelled IPv4 echo request as a reply with code 3,
 * through the same kinds of socket as lspingd, with no event loop, no checks and no copies.
 */
#include <zebra.h>

#include <err.h>
#include <netinet/udp.h>

#include "lib/codec/lsping_frame.h"
#include "lib/codec/lsping_msg.h"

#define BATCH	      64
#define SOCKET_BUFFER (4 * 1024 * 1024)

static _Alignas(struct ip) uint8_t packets[BATCH][256];
static struct iovec in_iov[BATCH], out_iov[BATCH];
static struct mmsghdr in[BATCH], out[BATCH];
static struct sockaddr_in peers[BATCH];

static void turn_round(int from, int to)
{
	const struct ip *ip = (const struct ip *)packets[from];
	uint8_t *udp = packets[from] + (size_t)ip->ip_hl * 4;
	uint8_t *message = udp + sizeof(struct udphdr);

	peers[to] = (struct sockaddr_in){ .sin_family = AF_INET, .sin_addr = ip->ip_src };
	memcpy(&peers[to].sin_port, udp, sizeof(peers[to].sin_port));
	message[4] = LSPING_MSG_REPLY;
	message[6] = LSPING_RC_EGRESS;
	out_iov[to] = (struct iovec){ message, LSPING_HEADER_LEN };
}

int main(void)
{
	struct sockaddr_in local = { .sin_family = AF_INET, .sin_port = htons(LSPING_PORT) };
	int wire = socket(AF_PACKET, SOCK_DGRAM, htons(LSPING_ETHERTYPE_IPV4));
	int udp = socket(AF_INET, SOCK_DGRAM, 0);
	int size = SOCKET_BUFFER;

	if (wire < 0 || udp < 0 || bind(udp, (struct sockaddr *)&local, sizeof(local)) < 0 ||
	    setsockopt(wire, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)) < 0)
		err(1, "cannot open the sockets");

	for (int i = 0; i < BATCH; i++) {
		in_iov[i] = (struct iovec){ packets[i], sizeof(packets[i]) };
		in[i].msg_hdr = (struct msghdr){ .msg_iov = &in_iov[i], .msg_iovlen = 1 };
		out[i].msg_hdr = (struct msghdr){ &peers[i], sizeof(peers[i]), &out_iov[i], 1 };
	}

	for (;;) {
		int count = recvmmsg(wire, in, BATCH, MSG_WAITFORONE, NULL);
		int replies = 0;

		for (int i = 0; i < count; i++)
			if (((const struct ip *)packets[i])->ip_p == IPPROTO_UDP)
				turn_round(i, replies++);
		if (replies && sendmmsg(udp, out, replies, 0) < 0)
			err(1, "cannot reply");
	}
}

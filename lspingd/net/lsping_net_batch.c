// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reads and writes sockets in batches.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/codec/lsping_msg.h"
#include "lspingd/lsping_main.h"
#include "lspingd/net/lsping_net_batch.h"

static struct lsping_rx rx;

static void prepare_slot(unsigned int i)
{
	struct lsping_batch_slot *slot = &rx.slot[i];

	slot->iov = (struct iovec){ rx.bytes[i], LSPING_NET_FRAME_MAX };
	rx.msg[i].msg_hdr = (struct msghdr){
		.msg_name = &slot->peer,
		.msg_namelen = sizeof(slot->peer),
		.msg_iov = &slot->iov,
		.msg_iovlen = 1,
		.msg_control = slot->control,
		.msg_controllen = sizeof(slot->control),
	};
}

const struct lsping_rx *lsping_rx_read(int fd, int flags)
{
	/* The kernel has changed only the slots that it filled. */
	unsigned int stale = rx.msg[0].msg_hdr.msg_iov ? rx.count : LSPING_BATCH;
	struct timespec now;
	int count;

	for (unsigned int i = 0; i < stale; i++)
		prepare_slot(i);

	count = recvmmsg(fd, rx.msg, LSPING_BATCH, flags | MSG_DONTWAIT, NULL);
	rx.count = MAX(count, 0);

	rx.monotonic_ns = lsping_now_us() * 1000;
	clock_gettime(CLOCK_REALTIME, &now);
	rx.timestamp = lsping_timestamp(&now);
	return &rx;
}

const void *lsping_rx_control(const struct msghdr *msg, int level, int type, size_t size)
{
	struct msghdr *header = (struct msghdr *)msg;

	for (struct cmsghdr *cmsg = CMSG_FIRSTHDR(header); cmsg; cmsg = CMSG_NXTHDR(header, cmsg))
		if (cmsg->cmsg_level == level && cmsg->cmsg_type == type &&
		    cmsg->cmsg_len >= CMSG_LEN(size))
			return CMSG_DATA(cmsg);
	return NULL;
}

struct msghdr *lsping_tx_add(struct lsping_tx *tx, const union lsping_sockaddr *to,
			     const uint8_t *bytes, size_t len)
{
	struct lsping_batch_slot *slot = &tx->slot[tx->count];
	struct msghdr *msg = &tx->msg[tx->count].msg_hdr;

	assert(lsping_tx_has_room(tx, len));
	slot->iov = (struct iovec){ memcpy(tx->bytes + tx->used, bytes, len), len };
	slot->peer = *to;
	slot->tag = (struct lsping_net_tag){};
	*msg = (struct msghdr){
		.msg_name = &slot->peer,
		.msg_namelen = lsping_sockaddr_len(to),
		.msg_iov = &slot->iov,
		.msg_iovlen = 1,
		.msg_control = slot->control,
	};

	tx->used += len;
	tx->count++;
	return msg;
}

void lsping_tx_add_control(struct msghdr *msg, int level, int type, const void *data, size_t size)
{
	struct cmsghdr *cmsg =
		(struct cmsghdr *)((uint8_t *)msg->msg_control + msg->msg_controllen);

	msg->msg_controllen += CMSG_SPACE(size);
	assert(msg->msg_controllen <= LSPING_CONTROL_MAX);
	*cmsg = (struct cmsghdr){ CMSG_LEN(size), level, type };
	memcpy(CMSG_DATA(cmsg), data, size);
}

void lsping_tx_flush(struct lsping_tx *tx, int fd,
		     void (*failed)(struct lsping_net_tag, int error))
{
	unsigned int done = 0;

	while (done < tx->count) {
		int sent = sendmmsg(fd, &tx->msg[done], tx->count - done, MSG_DONTWAIT);

		if (sent > 0)
			done += sent;
		else
			failed(tx->slot[done++].tag, errno);
	}
	tx->count = 0;
	tx->used = 0;
}

union lsping_sockaddr lsping_sockaddr_from(const struct ipaddr *address, uint16_t port)
{
	union lsping_sockaddr result = { .v6 = {} };

	if (IS_IPADDR_V4(address)) {
		result.v4.sin_family = AF_INET;
		result.v4.sin_port = htons(port);
		result.v4.sin_addr = address->ipaddr_v4;
	} else {
		result.v6.sin6_family = AF_INET6;
		result.v6.sin6_port = htons(port);
		result.v6.sin6_addr = address->ipaddr_v6;
	}
	return result;
}

socklen_t lsping_sockaddr_len(const union lsping_sockaddr *address)
{
	if (address->any.sa_family == AF_INET)
		return sizeof(address->v4);
	return address->any.sa_family == AF_INET6 ? sizeof(address->v6)
						  : sizeof(address->long_link);
}

struct ipaddr lsping_sockaddr_address(const union lsping_sockaddr *address)
{
	struct ipaddr result = { .ipa_type = IPADDR_NONE };

	if (address->any.sa_family == AF_INET) {
		result.ipa_type = IPADDR_V4;
		result.ipaddr_v4 = address->v4.sin_addr;
	} else if (address->any.sa_family == AF_INET6) {
		result.ipa_type = IPADDR_V6;
		result.ipaddr_v6 = address->v6.sin6_addr;
	}
	return result;
}

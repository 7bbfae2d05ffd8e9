// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Fixed batches for recvmmsg() and sendmmsg().
 */
#ifndef LSPING_NET_BATCH_H
#define LSPING_NET_BATCH_H

#include <netpacket/packet.h>

#include "lspingd/net/lsping_net.h"

#define LSPING_BATCH 64

union lsping_sockaddr {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
	struct sockaddr_ll link;
	/* The kernel wants room for the device's address, which on ip6gre outgrows sll_addr. */
	uint8_t long_link[offsetof(struct sockaddr_ll, sll_addr) + sizeof(struct in6_addr)];
};

/* Room for the ancillary data of one message; an error from the error queue needs most. */
#define LSPING_CONTROL_MAX 128

struct lsping_batch_slot {
	struct iovec iov;
	union lsping_sockaddr peer;
	_Alignas(struct cmsghdr) uint8_t control[LSPING_CONTROL_MAX];
	struct lsping_net_tag tag;
};

/* One for all sockets: a batch is dealt with before the next is read. */
struct lsping_rx {
	unsigned int count;
	int64_t monotonic_ns;
	uint64_t timestamp; /* in NTP format */
	struct mmsghdr msg[LSPING_BATCH];
	struct lsping_batch_slot slot[LSPING_BATCH];
	/* One cache line more, or every fourth buffer would start in the same cache set. */
	_Alignas(64) uint8_t bytes[LSPING_BATCH][LSPING_NET_FRAME_MAX + 64];
};

/* Never blocks. The batch is good until the next call, and is empty after an error. */
const struct lsping_rx *lsping_rx_read(int fd, int flags);

/* The data of an ancillary message that is at least size long, or NULL. */
const void *lsping_rx_control(const struct msghdr *msg, int level, int type, size_t size);

struct lsping_tx {
	unsigned int count;
	size_t used;
	struct mmsghdr msg[LSPING_BATCH];
	struct lsping_batch_slot slot[LSPING_BATCH];
	uint8_t bytes[8 * LSPING_NET_FRAME_MAX];
};

static inline bool lsping_tx_has_room(const struct lsping_tx *tx, size_t len)
{
	return tx->count < LSPING_BATCH && len <= sizeof(tx->bytes) - tx->used;
}

/* Copies a message into a batch that has room for it. Ancillary data may be added afterwards. */
struct msghdr *lsping_tx_add(struct lsping_tx *tx, const union lsping_sockaddr *to,
			     const uint8_t *bytes, size_t len);
void lsping_tx_add_control(struct msghdr *msg, int level, int type, const void *data, size_t size);

/* Sends and empties the batch. failed() hears of each message that the kernel refuses. */
void lsping_tx_flush(struct lsping_tx *tx, int fd,
		     void (*failed)(struct lsping_net_tag, int error));

union lsping_sockaddr lsping_sockaddr_from(const struct ipaddr *address, uint16_t port);
socklen_t lsping_sockaddr_len(const union lsping_sockaddr *address);
struct ipaddr lsping_sockaddr_address(const union lsping_sockaddr *address);

#endif /* LSPING_NET_BATCH_H */

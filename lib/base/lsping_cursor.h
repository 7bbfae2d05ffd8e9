// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Bounded cursors over wire bytes.
 *
 * Reading past the end yields zeros and sets a flag that stays set, so a decoder reads a whole
 * structure and checks once. Writing past the end stores nothing but goes on counting, so a writer
 * with no buffer measures. libfrr's streams will not do: they assert on overrun, and allocate.
 */
#ifndef LSPING_CURSOR_H
#define LSPING_CURSOR_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "ipaddr.h"

struct lsping_cursor {
	const uint8_t *next;
	size_t left;
	bool overrun;
};

struct lsping_writer {
	uint8_t *buf;
	size_t size;
	size_t length;
	bool invalid; /* something could not be put into its field */
};

/* The bytes that bring a length to a multiple of four. */
static inline size_t lsping_padding(size_t length)
{
	return (4 - length % 4) % 4;
}

static inline size_t lsping_address_length(int family)
{
	return family == AF_INET6 ? sizeof(struct in6_addr) : sizeof(struct in_addr);
}

static inline struct lsping_cursor lsping_cursor(const uint8_t *data, size_t length)
{
	return (struct lsping_cursor){ .next = data, .left = length };
}

/* Steps over count bytes and returns them, or NULL if there are fewer. */
static inline const uint8_t *lsping_take(struct lsping_cursor *in, size_t count)
{
	const uint8_t *start = in->next;

	if (count > in->left) {
		in->overrun = true;
		in->left = 0;
		return NULL;
	}
	if (count) {
		in->next += count;
		in->left -= count;
	}
	return start;
}

/* Steps over up to count bytes: for trailing zeros that some senders leave out. */
static inline void lsping_skip_optional(struct lsping_cursor *in, size_t count)
{
	lsping_take(in, count < in->left ? count : in->left);
}

/* A cursor over the next count bytes. If there are fewer, both cursors are overrun. */
static inline struct lsping_cursor lsping_get_cursor(struct lsping_cursor *in, size_t count)
{
	const uint8_t *start = lsping_take(in, count);

	return (struct lsping_cursor){ in->overrun ? NULL : start, in->overrun ? 0 : count,
				       in->overrun };
}

static inline void lsping_get_bytes(struct lsping_cursor *in, void *to, size_t count)
{
	const uint8_t *start = lsping_take(in, count);

	if (start)
		memcpy(to, start, count);
	else
		memset(to, 0, count);
}

static inline uint8_t lsping_get8(struct lsping_cursor *in)
{
	const uint8_t *start = lsping_take(in, 1);

	return start ? *start : 0;
}

static inline uint16_t lsping_get16(struct lsping_cursor *in)
{
	uint16_t value;

	lsping_get_bytes(in, &value, sizeof(value));
	return ntohs(value);
}

static inline uint32_t lsping_get32(struct lsping_cursor *in)
{
	uint32_t value;

	lsping_get_bytes(in, &value, sizeof(value));
	return ntohl(value);
}

static inline uint64_t lsping_get64(struct lsping_cursor *in)
{
	uint64_t high = lsping_get32(in);

	return high << 32 | lsping_get32(in);
}

/* AF_UNSPEC reads nothing, and gives no address. */
static inline void lsping_get_ipaddr(struct lsping_cursor *in, struct ipaddr *address, int family)
{
	memset(address, 0, sizeof(*address));
	if (family == AF_INET) {
		address->ipa_type = IPADDR_V4;
		lsping_get_bytes(in, &address->ipaddr_v4, sizeof(address->ipaddr_v4));
	} else if (family == AF_INET6) {
		address->ipa_type = IPADDR_V6;
		lsping_get_bytes(in, &address->ipaddr_v6, sizeof(address->ipaddr_v6));
	}
}

static inline struct lsping_writer lsping_writer(uint8_t *buf, size_t size)
{
	return (struct lsping_writer){ .buf = buf, .size = size };
}

static inline bool lsping_writer_ok(const struct lsping_writer *out)
{
	return !out->invalid && out->length <= out->size;
}

/* Counts count bytes and returns where they go, or NULL if there is nothing to store. */
static inline uint8_t *lsping_reserve(struct lsping_writer *out, size_t count)
{
	out->length += count;
	return count && out->length <= out->size ? out->buf + (out->length - count) : NULL;
}

static inline void lsping_put_bytes(struct lsping_writer *out, const void *from, size_t count)
{
	uint8_t *start = lsping_reserve(out, count);

	if (start)
		memcpy(start, from, count);
}

static inline void lsping_put_zeros(struct lsping_writer *out, size_t count)
{
	uint8_t *start = lsping_reserve(out, count);

	if (start)
		memset(start, 0, count);
}

static inline void lsping_put8(struct lsping_writer *out, uint8_t value)
{
	lsping_put_bytes(out, &value, sizeof(value));
}

static inline void lsping_put16(struct lsping_writer *out, uint16_t value)
{
	value = htons(value);
	lsping_put_bytes(out, &value, sizeof(value));
}

static inline void lsping_put32(struct lsping_writer *out, uint32_t value)
{
	value = htonl(value);
	lsping_put_bytes(out, &value, sizeof(value));
}

static inline void lsping_put64(struct lsping_writer *out, uint64_t value)
{
	lsping_put32(out, value >> 32);
	lsping_put32(out, value);
}

/* No address writes nothing. */
static inline void lsping_put_ipaddr(struct lsping_writer *out, const struct ipaddr *address)
{
	if (IS_IPADDR_V4(address))
		lsping_put_bytes(out, &address->ipaddr_v4, sizeof(address->ipaddr_v4));
	else if (IS_IPADDR_V6(address))
		lsping_put_bytes(out, &address->ipaddr_v6, sizeof(address->ipaddr_v6));
}

/* Fills in a 16-bit field written earlier. */
static inline void lsping_patch16(struct lsping_writer *out, size_t offset, size_t value)
{
	if (value > UINT16_MAX)
		out->invalid = true;
	if (offset + 2 <= out->size) {
		out->buf[offset] = value >> 8;
		out->buf[offset + 1] = value;
	}
}

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* The key of a hash table: a short string of bytes, built field by field. */
#ifndef LSPING_KEY_H
#define LSPING_KEY_H

#include "lib/ipaddr.h"

#define LSPING_KEY_MAX 96

struct lsping_key {
	size_t size;
	uint8_t bytes[LSPING_KEY_MAX];
};

/* What does not fit is left out, so keys that long may collide. */
void lsping_key_init(struct lsping_key *key, const void *bytes, size_t size);
void lsping_key_append(struct lsping_key *key, const void *bytes, size_t size);
void lsping_key_append_address(struct lsping_key *key, const struct ipaddr *address);

#endif /* LSPING_KEY_H */

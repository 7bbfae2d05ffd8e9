// SPDX-License-Identifier: GPL-2.0-or-later
/* The key of a hash table. */
#include <zebra.h>

#include "lib/base/lsping_key.h"

void lsping_key_init(struct lsping_key *key, const void *bytes, size_t size)
{
	key->size = 0;
	lsping_key_append(key, bytes, size);
}

void lsping_key_append(struct lsping_key *key, const void *bytes, size_t size)
{
	if (size > sizeof(key->bytes) - key->size)
		size = sizeof(key->bytes) - key->size;
	memcpy(key->bytes + key->size, bytes, size);
	key->size += size;
}

void lsping_key_append_address(struct lsping_key *key, const struct ipaddr *address)
{
	if (IS_IPADDR_V4(address))
		lsping_key_append(key, &address->ipaddr_v4, sizeof(address->ipaddr_v4));
	else if (IS_IPADDR_V6(address))
		lsping_key_append(key, &address->ipaddr_v6, sizeof(address->ipaddr_v6));
}

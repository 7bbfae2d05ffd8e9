// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A hash table from a short string of bytes to any number of items. A key is stored once, and an
 * item, which is embedded in the entry that it indexes, costs two pointers.
 */
#ifndef LSPING_INDEX_H
#define LSPING_INDEX_H

#include "lib/typesafe.h"

#include "lib/base/lsping_key.h"

struct lsping_index_item {
	struct lsping_index_item *next; /* with the same key, oldest first */
	struct lsping_bucket *bucket;
};

PREDECL_HASH(lsping_buckets);

struct lsping_index {
	struct lsping_buckets_head buckets;
};

void lsping_index_init(struct lsping_index *index);
/* The index must be empty. */
void lsping_index_fini(struct lsping_index *index);

void lsping_index_add(struct lsping_index *index, const struct lsping_key *key,
		      struct lsping_index_item *item);
/* Does nothing to a zeroed item, or to one that was already removed. */
void lsping_index_remove(struct lsping_index *index, struct lsping_index_item *item);

/* The first item with that key, or NULL. */
struct lsping_index_item *lsping_index_find(const struct lsping_index *index,
					    const struct lsping_key *key);

/* Brings the first items of these keys into the cache. Keys beyond the limit are left out. */
#define LSPING_PREFETCH_MAX 64
void lsping_index_prefetch(const struct lsping_index *index, const struct lsping_key *keys,
			   size_t count);

/* The item after `prev` in the whole index, or the first. `prev` may then be removed. */
struct lsping_index_item *lsping_index_next(const struct lsping_index *index,
					    const struct lsping_index_item *prev);

const uint8_t *lsping_index_item_key(const struct lsping_index_item *item);

#endif /* LSPING_INDEX_H */

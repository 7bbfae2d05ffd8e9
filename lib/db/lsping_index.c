// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The hash table behind most of the database's lookups.
 */
#include <zebra.h>

#include "lib/jhash.h"

#include "lib/base/lsping_memory.h"
#include "lib/db/lsping_index.h"

DEFINE_MTYPE_STATIC(LSPING, INDEX_KEY, "Index key");

struct lsping_bucket {
	struct lsping_buckets_item hash;
	struct lsping_index_item *items;
	uint8_t size;
	uint8_t key[];
};

union bucket_buffer {
	struct lsping_bucket bucket;
	uint8_t bytes[sizeof(struct lsping_bucket) + LSPING_KEY_MAX];
};

static int bucket_cmp(const struct lsping_bucket *a, const struct lsping_bucket *b)
{
	if (a->size != b->size)
		return numcmp(a->size, b->size);
	return memcmp(a->key, b->key, a->size);
}

static uint32_t bucket_hash(const struct lsping_bucket *bucket)
{
	return jhash(bucket->key, bucket->size, 0);
}

DECLARE_HASH(lsping_buckets, struct lsping_bucket, hash, bucket_cmp, bucket_hash);

void lsping_index_init(struct lsping_index *index)
{
	lsping_buckets_init(&index->buckets);
}

void lsping_index_fini(struct lsping_index *index)
{
	lsping_buckets_fini(&index->buckets);
}

static const struct lsping_bucket *find_bucket(const struct lsping_index *index,
					       const struct lsping_key *key)
{
	union bucket_buffer wanted;

	wanted.bucket.size = key->size;
	memcpy(wanted.bytes + offsetof(struct lsping_bucket, key), key->bytes, key->size);
	return lsping_buckets_const_find(&index->buckets, &wanted.bucket);
}

void lsping_index_add(struct lsping_index *index, const struct lsping_key *key,
		      struct lsping_index_item *item)
{
	struct lsping_index_item *last = lsping_index_find(index, key);

	item->next = NULL;
	if (last) {
		while (last->next)
			last = last->next;
		last->next = item;
		item->bucket = last->bucket;
		return;
	}

	size_t size = offsetof(struct lsping_bucket, key) + key->size;

	item->bucket = XCALLOC(MTYPE_INDEX_KEY, MAX(size, sizeof(*item->bucket)));
	item->bucket->items = item;
	item->bucket->size = key->size;
	memcpy(item->bucket->key, key->bytes, key->size);
	lsping_buckets_add(&index->buckets, item->bucket);
}

void lsping_index_remove(struct lsping_index *index, struct lsping_index_item *item)
{
	struct lsping_bucket *bucket = item->bucket;
	struct lsping_index_item **link;

	if (!bucket)
		return;
	for (link = &bucket->items; *link != item; link = &(*link)->next)
		;
	*link = item->next;
	item->bucket = NULL;
	if (!bucket->items) {
		lsping_buckets_del(&index->buckets, bucket);
		XFREE(MTYPE_INDEX_KEY, bucket);
	}
}

struct lsping_index_item *lsping_index_find(const struct lsping_index *index,
					    const struct lsping_key *key)
{
	const struct lsping_bucket *bucket = find_bucket(index, key);

	return bucket ? bucket->items : NULL;
}

/* Neither a bucket nor an indexed entry starts on a cache line, so each may span two. */
static void prefetch_found(const struct lsping_bucket *bucket)
{
	__builtin_prefetch((const char *)bucket + 63);
	__builtin_prefetch(bucket->items);
	__builtin_prefetch((const char *)bucket->items + 63);
}

/*
 * Advances all the lookups one pointer at a time, so that their cache misses overlap. That takes
 * the insides of libfrr's hash table, whose interface can only do a whole lookup.
 *
 * Measured on an AMD EPYC with batches of 64 random keys, a lookup among 100,000 takes 90 ns with
 * this and 220 ns without, and among a million 160 ns against 415. Prefetching by whole lookups
 * gains nothing. Among 1,000 keys, which stay in the cache, this adds 20 ns.
 *
 * It only gives hints: if libfrr changes the order of its chains, lookups are slower, not wrong.
 */
void lsping_index_prefetch(const struct lsping_index *index, const struct lsping_key *keys,
			   size_t count)
{
	const struct thash_head *head = &index->buckets.hh;
	const struct thash_item *at[LSPING_PREFETCH_MAX];
	uint32_t hash[LSPING_PREFETCH_MAX];

	count = head->tabshift ? MIN(count, LSPING_PREFETCH_MAX) : 0;
	for (size_t i = 0; i < count; i++) {
		hash[i] = jhash(keys[i].bytes, keys[i].size, 0);
		__builtin_prefetch(&head->entries[HASH_KEY(*head, hash[i])]);
	}
	for (size_t i = 0; i < count; i++) {
		at[i] = head->entries[HASH_KEY(*head, hash[i])];
		__builtin_prefetch(at[i]);
	}
	for (bool more = true; more;) {
		more = false;
		for (size_t i = 0; i < count; i++) {
			if (!at[i])
				continue;
			if (at[i]->hashval == hash[i])
				prefetch_found(
					container_of(at[i], const struct lsping_bucket, hash.hi));
			at[i] = at[i]->hashval < hash[i] ? at[i]->next : NULL;
			__builtin_prefetch(at[i]);
			more = true;
		}
	}
}

struct lsping_index_item *lsping_index_next(const struct lsping_index *index,
					    const struct lsping_index_item *prev)
{
	const struct lsping_bucket *bucket;

	if (prev && prev->next)
		return prev->next;
	if (prev)
		bucket = lsping_buckets_const_next(&index->buckets, prev->bucket);
	else
		bucket = lsping_buckets_const_first(&index->buckets);
	return bucket ? bucket->items : NULL;
}

const uint8_t *lsping_index_item_key(const struct lsping_index_item *item)
{
	return item->bucket->key;
}

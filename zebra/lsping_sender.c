// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Remembers what lspingd has been told, and tells it the differences in batches.
 */
#include <zebra.h>

#include "zebra/lsping_module.h"

#include "lib/jhash.h"
#include "lib/module.h"
#include "lib/typesafe.h"
#include "zebra/zebra_router.h"

DEFINE_MTYPE_STATIC(ZEBRA, LSPING_DIGEST, "lsping feed digest");

/* Messages waiting in zebra for lspingd, beyond which the feed pauses. */
#define QUEUE_MAX 16

#define WITHDRAW_SLICE 1024
#define CLIENTS_MAX    512

#define DATA_PLANE_SIZE 32

/* Room in each message for the fields around its records. */
#define RECORDS_MAX (LSPING_OPAQUE_MAX - 32 - DATA_PLANE_SIZE)

PREDECL_HASH(digests);
PREDECL_DLIST(by_age);

/* A hash of the record that lspingd was last sent for one entry. */
struct digest {
	struct digests_item hash;
	struct by_age_item age;
	struct digest_key {
		uint32_t id;
		uint8_t table;
		uint8_t address_size;
		uint16_t length;
		uint8_t address[IPV6_MAX_BYTELEN];
	} key;
	uint32_t epoch;
	uint32_t value[2];
};

static int digest_cmp(const struct digest *a, const struct digest *b)
{
	return memcmp(&a->key, &b->key, sizeof(a->key));
}

static uint32_t digest_hash(const struct digest *digest)
{
	return jhash(&digest->key, sizeof(digest->key), 0);
}

DECLARE_HASH(digests, struct digest, hash, digest_cmp, digest_hash);
DECLARE_DLIST(by_age, struct digest, age);

static struct {
	struct zserv *client;
	bool begun, complete; /* as lspingd was last told */
	char data_plane[DATA_PLANE_SIZE];

	struct digests_head digests;
	struct by_age_head ages[LSPING_TABLE_COUNT]; /* least recently updated first */
	uint32_t epochs[LSPING_TABLE_COUNT];

	/* Packed Feeds, which a reader merges into one. */
	uint8_t batch[LSPING_OPAQUE_MAX];
	size_t batch_size;
} sender;

/* FRR's are dplane_fpm_nl and zebra_fpm, and vendors name theirs alike. */
static void find_fpm_module(void)
{
	for (const struct frrmod_runtime *module = frrmod_list; module; module = module->next)
		if (module->info->name && strstr(module->info->name, "fpm"))
			strlcpy(sender.data_plane, module->info->name, sizeof(sender.data_plane));
}

void lsping_sender_start(struct zserv *client)
{
	memset(&sender, 0, sizeof(sender));
	sender.client = client;
	find_fpm_module();
	digests_init(&sender.digests);
	for (size_t i = 0; i < array_size(sender.ages); i++)
		by_age_init(&sender.ages[i]);
}

static void forget(struct digest *digest)
{
	digests_del(&sender.digests, digest);
	by_age_del(&sender.ages[digest->key.table], digest);
	XFREE(MTYPE_LSPING_DIGEST, digest);
}

void lsping_sender_stop(void)
{
	struct digest *digest;

	for (size_t i = 0; i < array_size(sender.ages); i++) {
		while ((digest = by_age_first(&sender.ages[i])))
			forget(digest);
		by_age_fini(&sender.ages[i]);
	}
	digests_fini(&sender.digests);
	sender.client = NULL;
}

bool lsping_sender_is_blocked(void)
{
	return stream_fifo_count_safe(sender.client->obuf_fifo) >= QUEUE_MAX;
}

/* Straight to the client: zebra's queue for opaque messages has no bound, and hides its length. */
static void send_batch(Lsping__Pb__Feed *feed)
{
	struct stream *s;

	feed->has_version = true;
	feed->version = LSPING_PROTO_VERSION;
	feed->has_begin = feed->begin = !sender.begun;
	if (feed->begin && sender.data_plane[0])
		feed->data_plane = sender.data_plane;
	feed->has_complete = feed->complete = sender.complete;
	if (sender.batch_size + lsping__pb__feed__get_packed_size(feed) > sizeof(sender.batch))
		return;
	sender.batch_size += lsping__pb__feed__pack(feed, sender.batch + sender.batch_size);

	s = stream_new(sender.batch_size + ZEBRA_MAX_PACKET_SIZ - LSPING_OPAQUE_MAX);
	zclient_create_header(s, ZEBRA_OPAQUE_MESSAGE, VRF_DEFAULT);
	lsping_opaque_put_header(s, LSPING_OPAQUE_FEED);
	stream_put(s, sender.batch, sender.batch_size);
	stream_putw_at(s, 0, stream_get_endp(s));
	zserv_send_message(sender.client, s);
	sender.batch_size = 0;
	sender.begun = true;
}

void lsping_sender_flush(bool complete)
{
	Lsping__Pb__Feed feed = LSPING__PB__FEED__INIT;

	if (!sender.batch_size && sender.begun && sender.complete == complete)
		return;
	sender.complete = complete;
	send_batch(&feed);
}

void lsping_sender_clients(void)
{
	static Lsping__Pb__Client entries[CLIENTS_MAX], *list[CLIENTS_MAX];
	Lsping__Pb__Clients clients = LSPING__PB__CLIENTS__INIT;
	Lsping__Pb__Feed feed = LSPING__PB__FEED__INIT;

	for (struct listnode *node = listhead(zrouter.client_list); node; node = node->next) {
		const struct zserv *client = node->data;
		Lsping__Pb__Client *entry = &entries[clients.n_clients];

		/* A partial list would cost live speakers their bindings. */
		if (clients.n_clients == CLIENTS_MAX)
			return;
		lsping__pb__client__init(entry);
		entry->protocol = client->proto;
		entry->has_instance = entry->has_session = true;
		entry->instance = client->instance;
		entry->session = client->session_id;
		list[clients.n_clients++] = entry;
	}
	clients.clients = list;
	feed.clients = &clients;
	lsping_sender_flush(sender.complete);
	send_batch(&feed);
}

/* Packs a record after the batch, and returns its size. It is not part of the batch yet. */
static size_t pack_record(Lsping__Pb__Record *record)
{
	Lsping__Pb__Feed feed = LSPING__PB__FEED__INIT;
	size_t size;

	feed.n_records = 1;
	feed.records = &record;
	/* Only hundreds of next hops with the deepest stacks outgrow a message. */
	while ((size = lsping__pb__feed__get_packed_size(&feed)) > RECORDS_MAX &&
	       record->n_nexthops)
		record->n_nexthops--;
	if (sender.batch_size + size > RECORDS_MAX)
		lsping_sender_flush(sender.complete);
	return lsping__pb__feed__pack(&feed, sender.batch + sender.batch_size);
}

static struct digest_key make_key(Lsping__Pb__Record__Table table, uint32_t id,
				  const Lsping__Pb__Prefix *prefix)
{
	struct digest_key key = { .id = id, .table = table };

	if (prefix) {
		key.length = prefix->length;
		key.address_size = MIN(prefix->address.len, sizeof(key.address));
		memcpy(key.address, prefix->address.data, key.address_size);
	}
	return key;
}

void lsping_sender_update(Lsping__Pb__Record *record)
{
	struct digest wanted = { .key = make_key(record->table, record->id, record->prefix) };
	struct digest *digest = digests_find(&sender.digests, &wanted);
	const size_t size = pack_record(record);

	wanted.value[0] = jhash(sender.batch + sender.batch_size, size, 0);
	wanted.value[1] = jhash(sender.batch + sender.batch_size, size, 1);
	if (!digest || memcmp(digest->value, wanted.value, sizeof(wanted.value)) != 0)
		sender.batch_size += size;

	if (digest) {
		by_age_del(&sender.ages[record->table], digest);
	} else {
		digest = XCALLOC(MTYPE_LSPING_DIGEST, sizeof(*digest));
		digest->key = wanted.key;
		digests_add(&sender.digests, digest);
	}
	memcpy(digest->value, wanted.value, sizeof(wanted.value));
	digest->epoch = sender.epochs[record->table];
	by_age_add_tail(&sender.ages[record->table], digest);
}

static void withdraw(struct digest *digest)
{
	Lsping__Pb__Record record = LSPING__PB__RECORD__INIT;
	Lsping__Pb__Prefix prefix = LSPING__PB__PREFIX__INIT;
	size_t size;

	record.table = digest->key.table;
	record.has_id = true;
	record.id = digest->key.id;
	record.has_deleted = record.deleted = true;
	if (digest->key.address_size) {
		prefix.address.len = digest->key.address_size;
		prefix.address.data = digest->key.address;
		prefix.length = digest->key.length;
		record.prefix = &prefix;
	}
	size = pack_record(&record);
	sender.batch_size += size;
	forget(digest);
}

static struct digest *find(Lsping__Pb__Record__Table table, uint32_t id,
			   const struct prefix *prefix)
{
	Lsping__Pb__Prefix message;
	struct digest wanted;
	struct prefix copy;

	prefix_copy(&copy, prefix);
	lsping_pb_prefix(&message, &copy);
	wanted.key = make_key(table, id, &message);
	return digests_find(&sender.digests, &wanted);
}

bool lsping_sender_has(Lsping__Pb__Record__Table table, uint32_t id, const struct prefix *prefix)
{
	return find(table, id, prefix) != NULL;
}

void lsping_sender_withdraw(Lsping__Pb__Record__Table table, uint32_t id,
			    const struct prefix *prefix)
{
	struct digest *digest = find(table, id, prefix);

	if (digest)
		withdraw(digest);
}

void lsping_sender_mark_stale(Lsping__Pb__Record__Table table)
{
	sender.epochs[table]++;
}

bool lsping_sender_withdraw_stale(Lsping__Pb__Record__Table table)
{
	for (int i = 0; i < WITHDRAW_SLICE; i++) {
		struct digest *oldest = by_age_first(&sender.ages[table]);

		if (!oldest || oldest->epoch == sender.epochs[table])
			return true;
		withdraw(oldest);
	}
	return false;
}

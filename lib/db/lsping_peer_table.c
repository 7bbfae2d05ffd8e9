// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The label protocols and their neighbours on each interface.
 */
#include <zebra.h>

#include "lib/base/lsping_memory.h"
#include "lib/db/lsping_peer_table.h"

DEFINE_MTYPE_STATIC(LSPING, PEER, "Label protocol neighbour");

struct peer {
	struct lsping_peer value;
	struct lsping_index_item by_ifname;
	struct lsping_origin origin;
};

void lsping_peer_table_init(struct lsping_peer_table *table, struct lsping_tracker *tracker)
{
	table->tracker = tracker;
	lsping_index_init(&table->by_ifname);
}

void lsping_peer_table_fini(struct lsping_peer_table *table)
{
	lsping_index_fini(&table->by_ifname);
}

static struct peer *peer_of(struct lsping_index_item *item)
{
	return container_of(item, struct peer, by_ifname);
}

static struct lsping_index_item *first_on(const struct lsping_peer_table *table,
					  const char *ifname)
{
	struct lsping_key key;

	lsping_key_init(&key, ifname, strnlen(ifname, IFNAMSIZ));
	return lsping_index_find(&table->by_ifname, &key);
}

void lsping_peer_table_set(struct lsping_peer_table *table, const struct lsping_peer *value)
{
	struct lsping_key key;
	struct peer *peer;

	for (struct lsping_index_item *item = first_on(table, value->ifname); item;
	     item = item->next) {
		peer = peer_of(item);
		if (peer->value.source != value->source ||
		    !lsping_address_equal(&peer->value.address, &value->address))
			continue;
		if (!lsping_address_equal(&peer->value.router_id, &value->router_id))
			lsping_tracker_changed(table->tracker, value->source);
		peer->value = *value;
		lsping_tracker_refresh(table->tracker, &peer->origin);
		return;
	}
	peer = XCALLOC(MTYPE_PEER, sizeof(*peer));
	peer->value = *value;
	lsping_tracker_add(table->tracker, &peer->origin, value->source, LSPING_PART_PEERS);
	lsping_key_init(&key, value->ifname, strnlen(value->ifname, IFNAMSIZ));
	lsping_index_add(&table->by_ifname, &key, &peer->by_ifname);
}

const struct lsping_peer *lsping_peer_table_next(const struct lsping_peer_table *table,
						 const char *ifname,
						 const struct lsping_peer *prev)
{
	struct lsping_index_item *item;

	if (prev)
		item = container_of(prev, const struct peer, value)->by_ifname.next;
	else
		item = first_on(table, ifname);
	return item ? &peer_of(item)->value : NULL;
}

bool lsping_peer_table_has_source(const struct lsping_peer_table *table, enum lsping_source source,
				  const char *ifname)
{
	for (struct lsping_index_item *item = first_on(table, ifname); item; item = item->next)
		if (peer_of(item)->value.source == source)
			return true;
	return false;
}

void lsping_peer_table_purge(struct lsping_peer_table *table, const struct lsping_origin *current)
{
	struct lsping_index *all = &table->by_ifname;
	struct lsping_index_item *item, *next;

	for (item = lsping_index_next(all, NULL); item; item = next) {
		struct peer *peer = peer_of(item);

		next = lsping_index_next(all, item);
		if (!lsping_origin_is_stale(&peer->origin, current))
			continue;
		lsping_index_remove(all, item);
		lsping_tracker_remove(table->tracker, &peer->origin);
		XFREE(MTYPE_PEER, peer);
	}
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The label protocols and their neighbours on each interface.
 */
#include <zebra.h>

#include "lib/db/lsping_db_private.h"

DEFINE_MTYPE_STATIC(LSPING, PEER, "Label protocol neighbour");

struct peer {
	struct lsping_peer value;
	struct lsping_item by_ifname;
	struct lsping_stamp stamp;
};

static struct peer *peer_of(struct lsping_item *item)
{
	return container_of(item, struct peer, by_ifname);
}

static struct lsping_item *first_on(const struct lsping_db *db, const char *ifname)
{
	struct lsping_key key;

	lsping_key_init(&key, ifname, strnlen(ifname, IFNAMSIZ));
	return lsping_index_find(&db->index[LSPING_PEERS_BY_IFNAME], &key);
}

void lsping_db_peer_set(struct lsping_db *db, const struct lsping_peer *value)
{
	struct lsping_key key;
	struct peer *peer;

	for (struct lsping_item *item = first_on(db, value->ifname); item; item = item->next) {
		peer = peer_of(item);
		if (peer->value.source != value->source ||
		    !lsping_address_equal(&peer->value.address, &value->address))
			continue;
		if (!lsping_address_equal(&peer->value.router_id, &value->router_id))
			db->version[value->source]++;
		peer->value = *value;
		lsping_stamp_refresh(db, &peer->stamp);
		return;
	}
	peer = XCALLOC(MTYPE_PEER, sizeof(*peer));
	peer->value = *value;
	lsping_stamp_add(db, &peer->stamp, value->source, LSPING_PART_PEERS);
	lsping_key_init(&key, value->ifname, strnlen(value->ifname, IFNAMSIZ));
	lsping_index_add(&db->index[LSPING_PEERS_BY_IFNAME], &key, &peer->by_ifname);
}

const struct lsping_peer *lsping_db_peer_next(const struct lsping_db *db, const char *ifname,
					      const struct lsping_peer *prev)
{
	struct lsping_item *item;

	if (prev)
		item = container_of(prev, const struct peer, value)->by_ifname.next;
	else
		item = first_on(db, ifname);
	return item ? &peer_of(item)->value : NULL;
}

static bool runs_on(const struct lsping_db *db, enum lsping_source source, const char *ifname)
{
	for (struct lsping_item *item = first_on(db, ifname); item; item = item->next)
		if (peer_of(item)->value.source == source)
			return true;
	return false;
}

bool lsping_db_protocol_on_link(const struct lsping_db *db, enum lsping_source source,
				ifindex_t ifindex)
{
	const struct lsping_link *link = lsping_db_link(db, ifindex);

	if (!link || db->state[source] != LSPING_SOURCE_COMPLETE)
		return true;
	/* A targeted neighbour's packets may come in anywhere. */
	if (source == LSPING_SOURCE_LDP)
		return runs_on(db, source, link->name) || runs_on(db, source, "");
	/* The other protocols need not list their interfaces at all. */
	return !db->units[source][LSPING_PART_PEERS].count || runs_on(db, source, link->name);
}

void lsping_peers_sweep(struct lsping_db *db, const struct lsping_stamp *now)
{
	struct lsping_index *all = &db->index[LSPING_PEERS_BY_IFNAME];
	struct lsping_item *item, *next;

	for (item = lsping_index_next(all, NULL); item; item = next) {
		struct peer *peer = peer_of(item);

		next = lsping_index_next(all, item);
		if (!lsping_stamp_is_stale(&peer->stamp, now))
			continue;
		lsping_index_remove(all, item);
		lsping_stamp_drop(db, &peer->stamp);
		XFREE(MTYPE_PEER, peer);
	}
}

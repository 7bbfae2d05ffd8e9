// SPDX-License-Identifier: GPL-2.0-or-later
/* The nodes and SIDs of an SR domain. */
#include <zebra.h>

#include "lib/base/lsping_memory.h"
#include "lib/db/lsping_segment_table.h"

DEFINE_MTYPE_STATIC(LSPING, SR_NODE, "SR node");
DEFINE_MTYPE_STATIC(LSPING, SID, "SR segment");

struct node {
	struct lsping_sr_node value;
	struct lsping_index_item by_id;
	struct lsping_origin origin;
};

struct sid {
	struct lsping_sid value;
	struct lsping_index_item by_value;
	struct lsping_index_item by_fec;
	struct lsping_origin origin;
};

void lsping_segment_table_init(struct lsping_segment_table *table, struct lsping_tracker *tracker)
{
	table->tracker = tracker;
	lsping_index_init(&table->nodes_by_id);
	lsping_index_init(&table->sids_by_value);
	lsping_index_init(&table->sids_by_fec);
}

void lsping_segment_table_fini(struct lsping_segment_table *table)
{
	lsping_index_fini(&table->nodes_by_id);
	lsping_index_fini(&table->sids_by_value);
	lsping_index_fini(&table->sids_by_fec);
}

static struct node *node_of(struct lsping_index_item *item)
{
	return item ? container_of(item, struct node, by_id) : NULL;
}

static struct sid *sid_of(struct lsping_index_item *by_value)
{
	return by_value ? container_of(by_value, struct sid, by_value) : NULL;
}

static void node_key(uint8_t source, uint64_t id, struct lsping_key *key)
{
	lsping_key_init(key, &source, sizeof(source));
	lsping_key_append(key, &id, sizeof(id));
}

static struct node *node_find(const struct lsping_segment_table *table, enum lsping_source source,
			      uint64_t id)
{
	struct lsping_key key;

	node_key(source, id, &key);
	return node_of(lsping_index_find(&table->nodes_by_id, &key));
}

static bool node_equal(const struct lsping_sr_node *a, const struct lsping_sr_node *b)
{
	return a->self == b->self && lsping_address_equal(&a->router_id, &b->router_id) &&
	       a->srgb_base == b->srgb_base && a->srgb_size == b->srgb_size;
}

static void node_free(struct lsping_segment_table *table, struct node *node)
{
	if (table->sr_self[node->value.source] == &node->value)
		table->sr_self[node->value.source] = NULL;
	lsping_index_remove(&table->nodes_by_id, &node->by_id);
	lsping_tracker_remove(table->tracker, &node->origin);
	XFREE(MTYPE_SR_NODE, node);
}

void lsping_segment_table_sr_node_set(struct lsping_segment_table *table,
				      const struct lsping_sr_node *value)
{
	struct node *node = node_find(table, value->source, value->id);
	struct lsping_key key;

	if (!node) {
		node = XCALLOC(MTYPE_SR_NODE, sizeof(*node));
		lsping_tracker_add(table->tracker, &node->origin, value->source, LSPING_PART_MAIN);
		node_key(value->source, value->id, &key);
		lsping_index_add(&table->nodes_by_id, &key, &node->by_id);
	} else if (!node_equal(&node->value, value)) {
		lsping_tracker_changed(table->tracker, value->source);
	}
	lsping_tracker_refresh(table->tracker, &node->origin);
	node->value = *value;
	if (value->self)
		table->sr_self[value->source] = &node->value;
	else if (table->sr_self[value->source] == &node->value)
		table->sr_self[value->source] = NULL;
}

const struct lsping_sr_node *lsping_segment_table_sr_node(const struct lsping_segment_table *table,
							  enum lsping_source source, uint64_t id)
{
	const struct node *node = node_find(table, source, id);

	return node ? &node->value : NULL;
}

const struct lsping_sr_node *lsping_segment_table_sr_self(const struct lsping_segment_table *table,
							  enum lsping_source source)
{
	return table->sr_self[source];
}

/* A SID index means the same at every node, and a label only at the node that gave it. */
static void value_key(const struct lsping_sid *sid, struct lsping_key *key)
{
	node_key(sid->source, sid->is_index ? 0 : sid->node, key);
	lsping_key_append(key, &sid->is_index, sizeof(sid->is_index));
	lsping_key_append(key, &sid->value, sizeof(sid->value));
}

static struct lsping_index_item *first_with_value(const struct lsping_segment_table *table,
						  const struct lsping_sid *sid)
{
	struct lsping_key key;

	value_key(sid, &key);
	return lsping_index_find(&table->sids_by_value, &key);
}

void lsping_segment_table_sid_set(struct lsping_segment_table *table,
				  const struct lsping_sid *value)
{
	struct lsping_key key;
	struct sid *sid;

	for (sid = sid_of(first_with_value(table, value)); sid; sid = sid_of(sid->by_value.next)) {
		if (sid->value.node != value->node ||
		    !lsping_fec_equal(&sid->value.fec, &value->fec))
			continue;
		if (sid->value.end_node != value->end_node)
			lsping_tracker_changed(table->tracker, value->source);
		sid->value.end_node = value->end_node;
		lsping_tracker_refresh(table->tracker, &sid->origin);
		return;
	}
	sid = XCALLOC(MTYPE_SID, sizeof(*sid));
	sid->value = *value;
	lsping_tracker_add(table->tracker, &sid->origin, value->source, LSPING_PART_MAIN);
	value_key(value, &key);
	lsping_index_add(&table->sids_by_value, &key, &sid->by_value);
	lsping_fec_key(&value->fec, &key);
	lsping_index_add(&table->sids_by_fec, &key, &sid->by_fec);
}

static const struct lsping_sid *sid_matching(const struct lsping_segment_table *table,
					     const struct lsping_fec *fec)
{
	struct lsping_index_item *item;
	struct lsping_key key;

	lsping_fec_key(fec, &key);
	item = lsping_index_find(&table->sids_by_fec, &key);
	for (; item; item = item->next) {
		const struct lsping_sid *sid = &container_of(item, struct sid, by_fec)->value;

		if (lsping_fec_matches(fec, &sid->fec))
			return sid;
	}
	return NULL;
}

const struct lsping_sid *lsping_segment_table_sid_by_fec(const struct lsping_segment_table *table,
							 const struct lsping_fec *fec)
{
	const struct lsping_sid *sid = sid_matching(table, fec);
	struct lsping_fec bare;

	if (sid || fec->kind != LSPING_FEC_SR_ADJACENCY || fec->adjacency.igp != LSPING_IGP_ISIS)
		return sid;
	/* Without traffic engineering IS-IS floods no link addresses: only the nodes are known. */
	lsping_fec_init(&bare, LSPING_FEC_SR_ADJACENCY, AF_INET);
	bare.adjacency.type = LSPING_ADJ_PARALLEL;
	bare.adjacency.igp = fec->adjacency.igp;
	memcpy(bare.adjacency.advertising, fec->adjacency.advertising, LSPING_NODE_ID_LEN);
	memcpy(bare.adjacency.receiving, fec->adjacency.receiving, LSPING_NODE_ID_LEN);
	return sid_matching(table, &bare);
}

const struct lsping_sid *
lsping_segment_table_sid_by_label(const struct lsping_segment_table *table,
				  const struct lsping_sr_node *node, mpls_label_t label)
{
	struct lsping_sid wanted = { .source = node->source, .node = node->id, .value = label };
	const struct sid *sid = sid_of(first_with_value(table, &wanted));

	if (!sid && label >= node->srgb_base && label - node->srgb_base < node->srgb_size) {
		wanted.is_index = true;
		wanted.value = label - node->srgb_base;
		sid = sid_of(first_with_value(table, &wanted));
	}
	return sid ? &sid->value : NULL;
}

bool lsping_segment_table_adjacency_ends_here(const struct lsping_segment_table *table,
					      const struct lsping_fec *fec)
{
	const struct lsping_sid *sid = lsping_segment_table_sid_by_fec(table, fec);
	const struct lsping_sr_node *end;

	if (!sid || sid->fec.kind != LSPING_FEC_SR_ADJACENCY)
		return false;
	/* Each instance of an IGP may know this router by another ID. */
	end = lsping_segment_table_sr_node(table, sid->source, sid->end_node);
	return end && end->self;
}

const struct lsping_sid *lsping_segment_table_sid_next(const struct lsping_segment_table *table,
						       const struct lsping_sid *prev)
{
	const struct lsping_index_item *item = NULL;
	const struct sid *sid;

	if (prev)
		item = &container_of(prev, const struct sid, value)->by_value;
	sid = sid_of(lsping_index_next(&table->sids_by_value, item));
	return sid ? &sid->value : NULL;
}

void lsping_segment_table_purge(struct lsping_segment_table *table,
				const struct lsping_origin *current)
{
	struct lsping_index *nodes = &table->nodes_by_id;
	struct lsping_index *sids = &table->sids_by_value;
	struct lsping_index_item *item, *next;

	for (item = lsping_index_next(nodes, NULL); item; item = next) {
		next = lsping_index_next(nodes, item);
		if (lsping_origin_is_stale(&node_of(item)->origin, current))
			node_free(table, node_of(item));
	}
	for (item = lsping_index_next(sids, NULL); item; item = next) {
		struct sid *sid = sid_of(item);

		next = lsping_index_next(sids, item);
		if (!lsping_origin_is_stale(&sid->origin, current))
			continue;
		lsping_index_remove(sids, item);
		lsping_index_remove(&table->sids_by_fec, &sid->by_fec);
		lsping_tracker_remove(table->tracker, &sid->origin);
		XFREE(MTYPE_SID, sid);
	}
}

bool lsping_segment_table_sid_ends_elsewhere(const struct lsping_segment_table *table,
					     const struct lsping_fec *fec, uint64_t node)
{
	const struct lsping_sid *first = sid_matching(table, fec);
	const struct lsping_index_item *item;

	if (!first)
		return false;
	/* An anycast prefix has a SID at each of its nodes. */
	for (item = &container_of(first, const struct sid, value)->by_fec; item; item = item->next)
		if (container_of(item, const struct sid, by_fec)->value.end_node == node)
			return false;
	return true;
}

const struct lsping_sr_node *
lsping_segment_table_sr_node_next(const struct lsping_segment_table *table,
				  const struct lsping_sr_node *prev)
{
	const struct lsping_index_item *item = NULL;
	const struct node *node;

	if (prev)
		item = &container_of(prev, const struct node, value)->by_id;
	node = node_of(lsping_index_next(&table->nodes_by_id, item));
	return node ? &node->value : NULL;
}

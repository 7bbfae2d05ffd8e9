// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The nodes and SIDs of an SR domain, and the meaning of the labels in a segment list.
 */
#include <zebra.h>

#include "lib/db/lsping_db_private.h"

DEFINE_MTYPE_STATIC(LSPING, SR_NODE, "SR node");
DEFINE_MTYPE_STATIC(LSPING, SID, "SR segment");

struct node {
	struct lsping_sr_node value;
	struct lsping_item by_id;
	struct lsping_stamp stamp;
};

struct sid {
	struct lsping_sid value;
	struct lsping_item by_value;
	struct lsping_item by_fec;
	struct lsping_stamp stamp;
};

static struct node *node_of(struct lsping_item *item)
{
	return item ? container_of(item, struct node, by_id) : NULL;
}

static struct sid *sid_of(struct lsping_item *by_value)
{
	return by_value ? container_of(by_value, struct sid, by_value) : NULL;
}

static void node_key(uint8_t source, uint64_t id, struct lsping_key *key)
{
	lsping_key_init(key, &source, sizeof(source));
	lsping_key_append(key, &id, sizeof(id));
}

static struct node *node_find(const struct lsping_db *db, enum lsping_source source, uint64_t id)
{
	struct lsping_key key;

	node_key(source, id, &key);
	return node_of(lsping_index_find(&db->index[LSPING_SR_NODES_BY_ID], &key));
}

static bool node_equal(const struct lsping_sr_node *a, const struct lsping_sr_node *b)
{
	return a->self == b->self && lsping_address_equal(&a->router_id, &b->router_id) &&
	       a->srgb_base == b->srgb_base && a->srgb_size == b->srgb_size;
}

static void node_free(struct lsping_db *db, struct node *node)
{
	if (db->sr_self[node->value.source] == &node->value)
		db->sr_self[node->value.source] = NULL;
	lsping_index_remove(&db->index[LSPING_SR_NODES_BY_ID], &node->by_id);
	lsping_stamp_drop(db, &node->stamp);
	XFREE(MTYPE_SR_NODE, node);
}

void lsping_db_sr_node_set(struct lsping_db *db, const struct lsping_sr_node *value)
{
	struct node *node = node_find(db, value->source, value->id);
	struct lsping_key key;

	if (!node) {
		node = XCALLOC(MTYPE_SR_NODE, sizeof(*node));
		lsping_stamp_add(db, &node->stamp, value->source, LSPING_PART_MAIN);
		node_key(value->source, value->id, &key);
		lsping_index_add(&db->index[LSPING_SR_NODES_BY_ID], &key, &node->by_id);
	} else if (!node_equal(&node->value, value)) {
		db->version[value->source]++;
	}
	lsping_stamp_refresh(db, &node->stamp);
	node->value = *value;
	if (value->self)
		db->sr_self[value->source] = &node->value;
	else if (db->sr_self[value->source] == &node->value)
		db->sr_self[value->source] = NULL;
}

const struct lsping_sr_node *lsping_db_sr_node(const struct lsping_db *db,
					       enum lsping_source source, uint64_t id)
{
	const struct node *node = node_find(db, source, id);

	return node ? &node->value : NULL;
}

const struct lsping_sr_node *lsping_db_sr_self(const struct lsping_db *db,
					       enum lsping_source source)
{
	return db->sr_self[source];
}

/* An index means the same everywhere; a label, only at its node. */
static void value_key(const struct lsping_sid *sid, struct lsping_key *key)
{
	node_key(sid->source, sid->is_index ? 0 : sid->node, key);
	lsping_key_append(key, &sid->is_index, sizeof(sid->is_index));
	lsping_key_append(key, &sid->value, sizeof(sid->value));
}

static struct lsping_item *first_with_value(const struct lsping_db *db,
					    const struct lsping_sid *sid)
{
	struct lsping_key key;

	value_key(sid, &key);
	return lsping_index_find(&db->index[LSPING_SIDS_BY_VALUE], &key);
}

void lsping_db_sid_set(struct lsping_db *db, const struct lsping_sid *value)
{
	struct lsping_key key;
	struct sid *sid;

	for (sid = sid_of(first_with_value(db, value)); sid; sid = sid_of(sid->by_value.next)) {
		if (sid->value.node != value->node ||
		    !lsping_fec_equal(&sid->value.fec, &value->fec))
			continue;
		if (sid->value.end_node != value->end_node)
			db->version[value->source]++;
		sid->value.end_node = value->end_node;
		lsping_stamp_refresh(db, &sid->stamp);
		return;
	}
	sid = XCALLOC(MTYPE_SID, sizeof(*sid));
	sid->value = *value;
	lsping_stamp_add(db, &sid->stamp, value->source, LSPING_PART_MAIN);
	value_key(value, &key);
	lsping_index_add(&db->index[LSPING_SIDS_BY_VALUE], &key, &sid->by_value);
	lsping_fec_key(&value->fec, &key);
	lsping_index_add(&db->index[LSPING_SIDS_BY_FEC], &key, &sid->by_fec);
}

static const struct lsping_sid *sid_matching(const struct lsping_db *db,
					     const struct lsping_fec *fec)
{
	struct lsping_item *item;
	struct lsping_key key;

	lsping_fec_key(fec, &key);
	item = lsping_index_find(&db->index[LSPING_SIDS_BY_FEC], &key);
	for (; item; item = item->next) {
		const struct lsping_sid *sid = &container_of(item, struct sid, by_fec)->value;

		if (lsping_fec_matches(fec, &sid->fec))
			return sid;
	}
	return NULL;
}

const struct lsping_sid *lsping_db_sid_by_fec(const struct lsping_db *db,
					      const struct lsping_fec *fec)
{
	const struct lsping_sid *sid = sid_matching(db, fec);
	struct lsping_fec bare;

	if (sid || fec->kind != LSPING_FEC_SR_ADJACENCY || fec->adjacency.igp != LSPING_IGP_ISIS)
		return sid;
	/* Without traffic engineering IS-IS floods no link addresses: only the nodes are known. */
	lsping_fec_init(&bare, LSPING_FEC_SR_ADJACENCY, AF_INET);
	bare.adjacency.type = LSPING_ADJ_PARALLEL;
	bare.adjacency.igp = fec->adjacency.igp;
	memcpy(bare.adjacency.advertising, fec->adjacency.advertising, LSPING_NODE_ID_LEN);
	memcpy(bare.adjacency.receiving, fec->adjacency.receiving, LSPING_NODE_ID_LEN);
	return sid_matching(db, &bare);
}

const struct lsping_sid *lsping_db_sid_by_label(const struct lsping_db *db,
						const struct lsping_sr_node *node,
						mpls_label_t label)
{
	struct lsping_sid wanted = { .source = node->source, .node = node->id, .value = label };
	const struct sid *sid = sid_of(first_with_value(db, &wanted));

	if (!sid && label >= node->srgb_base && label - node->srgb_base < node->srgb_size) {
		wanted.is_index = true;
		wanted.value = label - node->srgb_base;
		sid = sid_of(first_with_value(db, &wanted));
	}
	return sid ? &sid->value : NULL;
}

bool lsping_db_adjacency_ends_here(const struct lsping_db *db, const struct lsping_fec *fec)
{
	const struct lsping_sid *sid = lsping_db_sid_by_fec(db, fec);
	const struct lsping_sr_node *self = sid ? db->sr_self[sid->source] : NULL;

	return self && sid->fec.kind == LSPING_FEC_SR_ADJACENCY && sid->end_node == self->id;
}

const struct lsping_sid *lsping_db_sid_next(const struct lsping_db *db,
					    const struct lsping_sid *prev)
{
	const struct lsping_item *item = NULL;
	const struct sid *sid;

	if (prev)
		item = &container_of(prev, const struct sid, value)->by_value;
	sid = sid_of(lsping_index_next(&db->index[LSPING_SIDS_BY_VALUE], item));
	return sid ? &sid->value : NULL;
}

/* The SID of a label of this router, in whichever IGP has it. */
static const struct lsping_sid *own_sid(const struct lsping_db *db, mpls_label_t label)
{
	const struct lsping_sid *sid = NULL;

	for (int source = 0; source < LSPING_SOURCE_COUNT && !sid; source++)
		if (db->sr_self[source])
			sid = lsping_db_sid_by_label(db, db->sr_self[source], label);
	return sid;
}

/* After a label that we cannot read, the next one's router is unknown: all must agree on it. */
static const struct lsping_sid *agreed_sid(const struct lsping_db *db, mpls_label_t label)
{
	const struct lsping_sid *agreed = NULL;
	struct lsping_item *item = NULL;

	while ((item = lsping_index_next(&db->index[LSPING_SR_NODES_BY_ID], item))) {
		const struct lsping_sid *sid =
			lsping_db_sid_by_label(db, &node_of(item)->value, label);

		if (!sid || (agreed && sid != agreed))
			return NULL;
		agreed = sid;
	}
	return agreed;
}

/* Reads a segment at the node `*reader`, and moves that on to where the segment ends. */
static const struct lsping_sid *read_segment(const struct lsping_db *db,
					     const struct lsping_policy *policy, size_t index,
					     const struct lsping_sr_node **reader)
{
	const mpls_label_t label = policy->segments[index];
	const struct lsping_sid *sid;

	if (index == 0)
		sid = own_sid(db, label);
	else if (*reader)
		sid = lsping_db_sid_by_label(db, *reader, label);
	else
		sid = agreed_sid(db, label);
	*reader = sid ? lsping_db_sr_node(db, sid->source, sid->end_node) : NULL;
	return sid;
}

bool lsping_policy_misses_endpoint(const struct lsping_db *db, const struct lsping_policy *policy)
{
	const struct lsping_sr_node *end = NULL;
	const struct lsping_sid *endpoint;
	struct lsping_fec fec;
	struct prefix host;

	for (size_t i = 0; i < policy->segment_count; i++)
		read_segment(db, policy, i, &end);
	if (!end)
		return false;
	host = lsping_host_prefix(&policy->endpoint);
	lsping_fec_init_prefix(&fec, LSPING_FEC_SR_PREFIX, &host);
	fec.prefix.igp = end->source == LSPING_SOURCE_ISIS ? LSPING_IGP_ISIS : LSPING_IGP_OSPF;
	endpoint = sid_matching(db, &fec);
	if (!endpoint)
		return false;
	/* An anycast endpoint has a SID at each of its nodes. */
	for (const struct lsping_item *item =
		     &container_of(endpoint, const struct sid, value)->by_fec;
	     item; item = item->next)
		if (container_of(item, const struct sid, by_fec)->value.end_node == end->id)
			return false;
	return true;
}

void lsping_policy_layers(const struct lsping_db *db, const struct lsping_policy *policy,
			  struct lsping_out_label *layers)
{
	const struct lsping_sr_node *reader = NULL;
	struct lsping_binding binding;

	for (size_t i = 0; i < policy->segment_count; i++) {
		const mpls_label_t label = policy->segments[i];
		const struct lsping_sid *sid = read_segment(db, policy, i, &reader);

		lsping_out_label_init(&layers[i], label, sid ? &sid->fec : NULL);
		if (reader)
			layers[i].peer = reader->router_id;
		/* zebra resolves the first segment in its label table, so any LSP can be one. */
		if (i == 0 && !sid && lsping_db_label_binding(db, label, &binding))
			lsping_out_label_init(&layers[i], label, &binding.fec);
	}
}

void lsping_segments_sweep(struct lsping_db *db, const struct lsping_stamp *now)
{
	struct lsping_index *nodes = &db->index[LSPING_SR_NODES_BY_ID];
	struct lsping_index *sids = &db->index[LSPING_SIDS_BY_VALUE];
	struct lsping_item *item, *next;

	for (item = lsping_index_next(nodes, NULL); item; item = next) {
		next = lsping_index_next(nodes, item);
		if (lsping_stamp_is_stale(&node_of(item)->stamp, now))
			node_free(db, node_of(item));
	}
	for (item = lsping_index_next(sids, NULL); item; item = next) {
		struct sid *sid = sid_of(item);

		next = lsping_index_next(sids, item);
		if (!lsping_stamp_is_stale(&sid->stamp, now))
			continue;
		lsping_index_remove(sids, item);
		lsping_index_remove(&db->index[LSPING_SIDS_BY_FEC], &sid->by_fec);
		lsping_stamp_drop(db, &sid->stamp);
		XFREE(MTYPE_SID, sid);
	}
}

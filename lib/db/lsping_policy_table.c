// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * zebra's SR policies.
 */
#include <zebra.h>

#include "lib/base/lsping_memory.h"
#include "lib/db/lsping_policy_table.h"

DEFINE_MTYPE_STATIC(LSPING, POLICY, "SR policy");

struct policy {
	struct lsping_policy value;
	struct lsping_index_item by_key;
	struct lsping_index_item by_sid;
	struct lsping_origin origin;
};

void lsping_policy_table_init(struct lsping_policy_table *table, struct lsping_tracker *tracker)
{
	table->tracker = tracker;
	lsping_index_init(&table->by_key);
	lsping_index_init(&table->by_sid);
}

void lsping_policy_table_fini(struct lsping_policy_table *table)
{
	lsping_index_fini(&table->by_key);
	lsping_index_fini(&table->by_sid);
}

static struct policy *policy_of(struct lsping_index_item *by_key)
{
	return by_key ? container_of(by_key, struct policy, by_key) : NULL;
}

static void policy_key(uint32_t color, const struct ipaddr *endpoint, struct lsping_key *key)
{
	lsping_key_init(key, &color, sizeof(color));
	lsping_key_append_address(key, endpoint);
}

static struct policy *policy_find(const struct lsping_policy_table *table, uint32_t color,
				  const struct ipaddr *endpoint)
{
	struct lsping_key key;

	policy_key(color, endpoint, &key);
	return policy_of(lsping_index_find(&table->by_key, &key));
}

static void policy_free(struct lsping_policy_table *table, struct policy *policy)
{
	lsping_index_remove(&table->by_key, &policy->by_key);
	lsping_index_remove(&table->by_sid, &policy->by_sid);
	lsping_tracker_remove(table->tracker, &policy->origin);
	XFREE(MTYPE_POLICY, policy);
}

void lsping_policy_table_delete(struct lsping_policy_table *table, uint32_t color,
				const struct ipaddr *endpoint)
{
	struct policy *policy = policy_find(table, color, endpoint);

	if (policy)
		policy_free(table, policy);
}

void lsping_policy_table_set(struct lsping_policy_table *table, const struct lsping_policy *value)
{
	struct policy *policy = XCALLOC(MTYPE_POLICY, sizeof(*policy));
	struct lsping_key key;

	policy->value = *value;
	policy->value.segment_count = MIN(value->segment_count, LSPING_STACK_MAX);
	lsping_policy_table_delete(table, value->color, &policy->value.endpoint);
	lsping_tracker_add(table->tracker, &policy->origin, LSPING_SOURCE_ZEBRA, LSPING_PART_MAIN);

	policy_key(policy->value.color, &policy->value.endpoint, &key);
	lsping_index_add(&table->by_key, &key, &policy->by_key);
	if (policy->value.binding_sid <= MPLS_LABEL_MAX) {
		lsping_key_init(&key, &policy->value.binding_sid, sizeof(mpls_label_t));
		lsping_index_add(&table->by_sid, &key, &policy->by_sid);
	}
}

const struct lsping_policy *lsping_policy_table_get(const struct lsping_policy_table *table,
						    uint32_t color, const struct ipaddr *endpoint)
{
	const struct policy *policy = policy_find(table, color, endpoint);

	return policy ? &policy->value : NULL;
}

const struct lsping_policy *lsping_policy_table_by_sid(const struct lsping_policy_table *table,
						       mpls_label_t binding_sid)
{
	struct lsping_index_item *item;
	struct lsping_key key;

	lsping_key_init(&key, &binding_sid, sizeof(binding_sid));
	item = lsping_index_find(&table->by_sid, &key);
	return item ? &container_of(item, struct policy, by_sid)->value : NULL;
}

const struct lsping_policy *lsping_policy_table_next(const struct lsping_policy_table *table,
						     const struct lsping_policy *prev)
{
	const struct lsping_index_item *item = NULL;
	const struct policy *policy;

	if (prev)
		item = &container_of(prev, const struct policy, value)->by_key;
	policy = policy_of(lsping_index_next(&table->by_key, item));
	return policy ? &policy->value : NULL;
}

void lsping_policy_table_purge(struct lsping_policy_table *table,
			       const struct lsping_origin *current)
{
	const struct lsping_index *all = &table->by_key;
	struct lsping_index_item *item, *next;

	for (item = lsping_index_next(all, NULL); item; item = next) {
		next = lsping_index_next(all, item);
		if (lsping_origin_is_stale(&policy_of(item)->origin, current))
			policy_free(table, policy_of(item));
	}
}

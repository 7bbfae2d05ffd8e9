// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * zebra's SR policies.
 */
#include <zebra.h>

#include "lib/db/lsping_db_private.h"

DEFINE_MTYPE_STATIC(LSPING, POLICY, "SR policy");

struct policy {
	struct lsping_policy value;
	struct lsping_item by_key;
	struct lsping_item by_sid;
	struct lsping_stamp stamp;
};

static struct policy *policy_of(struct lsping_item *by_key)
{
	return by_key ? container_of(by_key, struct policy, by_key) : NULL;
}

static void policy_key(uint32_t color, const struct ipaddr *endpoint, struct lsping_key *key)
{
	lsping_key_init(key, &color, sizeof(color));
	lsping_key_append_address(key, endpoint);
}

static struct policy *policy_find(const struct lsping_db *db, uint32_t color,
				  const struct ipaddr *endpoint)
{
	struct lsping_key key;

	policy_key(color, endpoint, &key);
	return policy_of(lsping_index_find(&db->index[LSPING_POLICIES_BY_KEY], &key));
}

static void policy_free(struct lsping_db *db, struct policy *policy)
{
	lsping_index_remove(&db->index[LSPING_POLICIES_BY_KEY], &policy->by_key);
	lsping_index_remove(&db->index[LSPING_POLICIES_BY_SID], &policy->by_sid);
	lsping_stamp_drop(db, &policy->stamp);
	XFREE(MTYPE_POLICY, policy);
}

void lsping_db_policy_delete(struct lsping_db *db, uint32_t color, const struct ipaddr *endpoint)
{
	struct policy *policy = policy_find(db, color, endpoint);

	if (policy)
		policy_free(db, policy);
}

void lsping_db_policy_set(struct lsping_db *db, const struct lsping_policy *value)
{
	struct policy *policy = XCALLOC(MTYPE_POLICY, sizeof(*policy));
	struct lsping_key key;

	policy->value = *value;
	policy->value.segment_count = MIN(value->segment_count, LSPING_STACK_MAX);
	lsping_db_policy_delete(db, value->color, &policy->value.endpoint);
	lsping_stamp_add(db, &policy->stamp, LSPING_SOURCE_ZEBRA, LSPING_PART_MAIN);

	policy_key(policy->value.color, &policy->value.endpoint, &key);
	lsping_index_add(&db->index[LSPING_POLICIES_BY_KEY], &key, &policy->by_key);
	if (policy->value.binding_sid <= MPLS_LABEL_MAX) {
		lsping_key_init(&key, &policy->value.binding_sid, sizeof(mpls_label_t));
		lsping_index_add(&db->index[LSPING_POLICIES_BY_SID], &key, &policy->by_sid);
	}
}

const struct lsping_policy *lsping_db_policy(const struct lsping_db *db, uint32_t color,
					     const struct ipaddr *endpoint)
{
	const struct policy *policy = policy_find(db, color, endpoint);

	return policy ? &policy->value : NULL;
}

const struct lsping_policy *lsping_db_policy_by_sid(const struct lsping_db *db,
						    mpls_label_t binding_sid)
{
	struct lsping_item *item;
	struct lsping_key key;

	lsping_key_init(&key, &binding_sid, sizeof(binding_sid));
	item = lsping_index_find(&db->index[LSPING_POLICIES_BY_SID], &key);
	return item ? &container_of(item, struct policy, by_sid)->value : NULL;
}

const struct lsping_policy *lsping_db_policy_next(const struct lsping_db *db,
						  const struct lsping_policy *prev)
{
	const struct lsping_item *item = NULL;
	const struct policy *policy;

	if (prev)
		item = &container_of(prev, const struct policy, value)->by_key;
	policy = policy_of(lsping_index_next(&db->index[LSPING_POLICIES_BY_KEY], item));
	return policy ? &policy->value : NULL;
}

void lsping_policies_sweep(struct lsping_db *db, const struct lsping_stamp *now)
{
	const struct lsping_index *all = &db->index[LSPING_POLICIES_BY_KEY];
	struct lsping_item *item, *next;

	for (item = lsping_index_next(all, NULL); item; item = next) {
		next = lsping_index_next(all, item);
		if (lsping_stamp_is_stale(&policy_of(item)->stamp, now))
			policy_free(db, policy_of(item));
	}
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Applies the zebra module's records to the database's zebra source.
 */
#include <zebra.h>

#include "lib/db/lsping_binding.h"
#include "lib/db/lsping_feed.h"

static_assert((int)LSPING__PB__OWNER__OTHER == (int)LSPING_OWNER_OTHER,
	      "lsping.proto numbers the owners as the database does");

static bool read_labels(const uint32_t *from, size_t count, mpls_label_t *to)
{
	if (count > LSPING_STACK_MAX)
		return false;
	for (size_t i = 0; i < count; i++)
		to[i] = from[i] & MPLS_LABEL_MAX;
	return true;
}

static bool read_nexthop(const Lsping__Pb__Nexthop *message, struct lsping_nexthop *nexthop)
{
	*nexthop = (struct lsping_nexthop){
		.ifindex = (ifindex_t)message->ifindex,
		.label_count = message->n_labels,
		.color = message->color,
		.via_labels = message->via_labels,
	};
	return message->via_labels <= message->n_labels &&
	       read_labels(message->labels, message->n_labels, nexthop->labels) &&
	       lsping_pb_read_address(&message->gateway, &nexthop->gateway) &&
	       lsping_pb_read_address(&message->via, &nexthop->via);
}

static bool apply_forwarding(struct lsping_db *db, const Lsping__Pb__Record *record)
{
	struct lsping_nexthop nexthops[LSPING_HOPS_MAX];
	struct lsping_route_key key = { .table = record->id };
	const struct lsping_fib_update update = {
		.owner = (enum lsping_owner)record->owner,
		.count = record->deleted ? 0 : MIN(record->n_nexthops, array_size(nexthops)),
		.nexthops = nexthops,
	};

	if (update.owner > LSPING_OWNER_OTHER)
		return false;
	for (size_t i = 0; i < update.count; i++)
		if (!read_nexthop(record->nexthops[i], &nexthops[i]))
			return false;

	if (record->table == LSPING__PB__RECORD__TABLE__ROUTE) {
		if (!lsping_pb_read_prefix(record->prefix, &key.prefix))
			return false;
		lsping_db_route_set(db, LSPING_SOURCE_ZEBRA, &key, &update);
	} else if (record->deleted) {
		lsping_db_label_delete(db, LSPING_SOURCE_ZEBRA, record->id);
	} else {
		lsping_db_label_set(db, LSPING_SOURCE_ZEBRA, record->id, &update);
	}
	return true;
}

static bool find_zebra_binding(const struct lsping_binding *binding, void *arg)
{
	if (binding->source == LSPING_SOURCE_ZEBRA)
		*(struct lsping_binding *)arg = *binding;
	return binding->source != LSPING_SOURCE_ZEBRA;
}

static bool apply_fec(struct lsping_db *db, const Lsping__Pb__Record *record)
{
	struct lsping_binding binding = { .source = LSPING_SOURCE_NONE };
	struct prefix prefix;

	if (!lsping_pb_read_prefix(record->prefix, &prefix) || record->label > MPLS_LABEL_MAX)
		return false;
	lsping_db_binding_walk_prefix(db, &prefix, find_zebra_binding, &binding);
	if (binding.source == LSPING_SOURCE_ZEBRA)
		lsping_db_binding_delete(db, &binding);
	if (record->deleted)
		return true;

	binding = (struct lsping_binding){ .source = LSPING_SOURCE_ZEBRA, .label = record->label };
	if (record->label < MPLS_LABEL_UNRESERVED_MIN)
		binding.role = LSPING_ROLE_EGRESS;
	lsping_fec_init_prefix(&binding.fec,
			       record->owner == LSPING__PB__OWNER__BGP ? LSPING_FEC_BGP
								       : LSPING_FEC_GENERIC,
			       &prefix);
	lsping_db_binding_set(db, &binding);
	return true;
}

static bool apply_policy(struct lsping_db *db, const Lsping__Pb__Record *record)
{
	struct lsping_policy policy = {
		.color = record->id,
		.up = record->up,
		.binding_sid = record->has_label ? record->label : MPLS_INVALID_LABEL,
		.segment_count = record->n_labels,
	};

	if (!record->prefix ||
	    !lsping_pb_read_address(&record->prefix->address, &policy.endpoint) ||
	    !read_labels(record->labels, record->n_labels, policy.segments))
		return false;
	if (record->name)
		strlcpy(policy.name, record->name, sizeof(policy.name));
	if (record->deleted)
		lsping_db_policy_delete(db, policy.color, &policy.endpoint);
	else
		lsping_db_policy_set(db, &policy);
	return true;
}

bool lsping_feed_apply(struct lsping_db *db, const Lsping__Pb__Record *record)
{
	switch (record->table) {
	case LSPING__PB__RECORD__TABLE__LSP:
	case LSPING__PB__RECORD__TABLE__ROUTE:
		return apply_forwarding(db, record);
	case LSPING__PB__RECORD__TABLE__FEC:
		return apply_fec(db, record);
	case LSPING__PB__RECORD__TABLE__POLICY:
		return apply_policy(db, record);
	case LSPING__PB__RECORD__TABLE__PSEUDOWIRE:
		/* Nothing to store: only ldpd knows both ends of a pseudowire's FEC. */
		return true;
	default:
		return false;
	}
}

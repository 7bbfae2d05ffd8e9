// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Works out what the labels of an SR policy's segment list stand for.
 */
#include <zebra.h>

#include "lib/db/lsping_segment.h"
#include "lib/db/lsping_segment_list.h"

/* The SID of a label of this router, in whichever IGP has it. */
static const struct lsping_sid *own_sid(const struct lsping_db *db, mpls_label_t label)
{
	const struct lsping_sid *sid = NULL;

	for (int source = 0; source < LSPING_SOURCE_COUNT && !sid; source++)
		if (lsping_db_sr_self(db, source))
			sid = lsping_db_sid_by_label(db, lsping_db_sr_self(db, source), label);
	return sid;
}

/*
 * After an unknown label we cannot tell which node reads the next one. That then has a SID only if
 * it means the same at every node.
 */
static const struct lsping_sid *agreed_sid(const struct lsping_db *db, mpls_label_t label)
{
	const struct lsping_sid *agreed = NULL;
	const struct lsping_sr_node *node = NULL;

	while ((node = lsping_db_sr_node_next(db, node))) {
		const struct lsping_sid *sid = lsping_db_sid_by_label(db, node, label);

		if (!sid || (agreed && sid != agreed))
			return NULL;
		agreed = sid;
	}
	return agreed;
}

/* Looks up a segment's label at `*node`, and advances that to where the segment ends. */
static const struct lsping_sid *read_segment(const struct lsping_db *db,
					     const struct lsping_policy *policy, size_t index,
					     const struct lsping_sr_node **node)
{
	const mpls_label_t label = policy->segments[index];
	const struct lsping_sid *sid;

	if (index == 0)
		sid = own_sid(db, label);
	else if (*node)
		sid = lsping_db_sid_by_label(db, *node, label);
	else
		sid = agreed_sid(db, label);
	*node = sid ? lsping_db_sr_node(db, sid->source, sid->end_node) : NULL;
	return sid;
}

bool lsping_policy_misses_endpoint(const struct lsping_db *db, const struct lsping_policy *policy)
{
	const struct lsping_sr_node *end = NULL;
	struct lsping_fec fec;
	struct prefix host;

	for (size_t i = 0; i < policy->segment_count; i++)
		read_segment(db, policy, i, &end);
	if (!end)
		return false;
	host = lsping_host_prefix(&policy->endpoint);
	lsping_fec_init_prefix(&fec, LSPING_FEC_SR_PREFIX, &host);
	fec.prefix.igp = end->source == LSPING_SOURCE_ISIS ? LSPING_IGP_ISIS : LSPING_IGP_OSPF;
	return lsping_db_sid_ends_elsewhere(db, &fec, end->id);
}

void lsping_policy_out_labels(const struct lsping_db *db, const struct lsping_policy *policy,
			      struct lsping_out_label *out_labels)
{
	const struct lsping_sr_node *node = NULL;
	struct lsping_binding binding;

	for (size_t i = 0; i < policy->segment_count; i++) {
		const mpls_label_t label = policy->segments[i];
		const struct lsping_sid *sid = read_segment(db, policy, i, &node);

		lsping_out_label_init(&out_labels[i], label, sid ? &sid->fec : NULL);
		if (node)
			out_labels[i].peer = node->router_id;
		/* zebra resolves the first segment in its label table, so any LSP can be one. */
		if (i == 0 && !sid && lsping_db_label_binding(db, label, &binding))
			lsping_out_label_init(&out_labels[i], label, &binding.fec);
	}
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Describes the members of a bond, and which of them each address of the request's multipath set
 * is sent on.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include <linux/if_bonding.h>

#include "lib/multipath/lsping_bond_hash.h"
#include "lib/responder/lsping_bundle.h"

struct bond {
	struct lsping_bond_flow flow;
	/* Members that are up, by rising index; and those that transmit, in the kernel's order. */
	unsigned int count;
	ifindex_t member[LSPING_MAX_MEMBERS];
	unsigned int active_count;
	ifindex_t active[LSPING_MAX_MEMBERS];
	struct lsping_multipath share[LSPING_MAX_MEMBERS];
};

static int compare_ifindex(const void *a, const void *b)
{
	return *(const ifindex_t *)a - *(const ifindex_t *)b;
}

static bool find_members(struct bond *bond, const struct lsping_db *db, ifindex_t ifindex)
{
	const struct lsping_link *members[LSPING_MAX_MEMBERS + 1];
	size_t count = lsping_db_bond_members(db, ifindex, members, array_size(members));

	if (count > LSPING_MAX_MEMBERS)
		return false;
	for (size_t i = 0; i < count; i++) {
		if (!members[i]->up)
			continue;
		bond->member[bond->count++] = members[i]->ifindex;
		if (members[i]->member_active)
			bond->active[bond->active_count++] = members[i]->ifindex;
	}
	qsort(bond->member, bond->count, sizeof(bond->member[0]), compare_ifindex);
	return bond->active_count > 0;
}

static bool has_real_label(const struct lsping_mapping *mapping)
{
	for (unsigned int i = 0; i < mapping->labels.count; i++)
		if (mapping->labels.entry[i].label != LSPING_LABEL_IMPLICIT_NULL)
			return true;
	return false;
}

static bool find_flow(struct bond *bond, const struct lsping_respond_ctx *ctx,
		      const struct lsping_downstream *downstream,
		      const struct lsping_mapping *mapping)
{
	const struct lsping_link *link = downstream->link;
	uint32_t hash;

	if (bond->active_count == 1)
		return true;
	if (link->bond_mode != BOND_MODE_XOR && link->bond_mode != BOND_MODE_8023AD)
		return false;

	bond->flow = (struct lsping_bond_flow){
		.policy = link->bond_hash_policy,
		.source_mac = link->mac.octet,
		.destination_mac = ctx->env->neighbour_mac(link->ifindex, &downstream->gateway),
		.labelled = has_real_label(mapping) ||
			    downstream->out_labels[0].label != LSPING_LABEL_IMPLICIT_NULL,
		.frame = &ctx->arrival->frame,
	};
	return bond->flow.destination_mac && lsping_bond_hash(&bond->flow, &hash);
}

/* The position in bond->member of the one that the flow takes. */
static unsigned int member_for(const struct bond *bond, const struct lsping_bond_flow *flow)
{
	unsigned int position = 0;
	uint32_t hash = 0;

	if (bond->active_count > 1)
		lsping_bond_hash(flow, &hash);
	while (bond->member[position] != bond->active[hash % bond->active_count])
		position++;
	return position;
}

/* Once the last label is popped the bond sees the IP header, and hashes its addresses. */
static bool share_by_address(struct bond *bond, struct lsping_respond_ctx *ctx,
			     const struct lsping_multipath *set, bool wrap)
{
	struct lsping_mpset *shares = &ctx->member_share[ctx->member_shares_used];
	int family = lsping_respond_family(ctx);
	struct lsping_frame frame = *bond->flow.frame;
	struct lsping_bond_flow flow = bond->flow;
	struct lsping_mp_iter iter;
	uint32_t value;

	if (ctx->member_shares_used + bond->count > LSPING_MEMBER_SETS)
		return false;
	ctx->member_shares_used += bond->count;

	for (unsigned int i = 0; i < bond->count; i++)
		lsping_mpset_init(&shares[i], set->type, family);

	flow.frame = &frame;
	lsping_mp_iter_init(&iter, set);
	while (lsping_mp_next(&iter, &value)) {
		frame.destination = lsping_destination_address(family, value);
		if (!lsping_mpset_add(&shares[member_for(bond, &flow)], value))
			break;
	}

	for (unsigned int i = 0; i < bond->count; i++) {
		if (wrap)
			lsping_mpset_wrap(&shares[i]);
		bond->share[i] = lsping_mpset_view(&shares[i]);
	}
	return true;
}

static bool share_set(struct bond *bond, struct lsping_respond_ctx *ctx,
		      const struct lsping_multipath *set)
{
	struct lsping_multipath addresses = lsping_mp_section(set, false);

	if (bond->active_count > 1 && !bond->flow.labelled && addresses.length) {
		if (!share_by_address(bond, ctx, &addresses,
				      set->type == LSPING_MP_ADDRESSES_AND_LABELS))
			return false;
	} else {
		bond->share[member_for(bond, &bond->flow)] = *set;
	}

	for (unsigned int i = 0; i < bond->count; i++)
		bond->share[i].present = set->present;
	return true;
}

static void add_member_blocks(const struct bond *bond, struct lsping_mapping *mapping)
{
	mapping->flags |= LSPING_DS_LAG;
	mapping->multipath = (struct lsping_multipath){};
	mapping->member_count = bond->count;
	for (unsigned int i = 0; i < bond->count; i++)
		mapping->member[i] = (struct lsping_lag_member){
			.local_index = bond->member[i],
			.multipath = bond->share[i],
		};
}

static bool add_draft_components(const struct bond *bond, struct lsping_msg *reply,
				 const struct lsping_mapping *mapping)
{
	struct lsping_draft_bundle *bundle = lsping_msg_add_bundle(reply);
	struct lsping_label_stack labels = mapping->labels;
	uint8_t return_code = mapping->return_code;

	if (!bundle)
		return false;
	bundle->mtu = mapping->mtu;
	bundle->link = mapping->link;
	bundle->multipath = mapping->multipath;
	labels.entry[0].protocol = LSPING_PROTO_DRAFT_COMPONENT;

	/* The draft lists the components in place of the bond. */
	reply->mapping_count--;
	for (unsigned int i = 0; i < bond->count; i++) {
		struct lsping_mapping *component = lsping_msg_add_mapping(reply);

		if (!component)
			return false;
		component->mtu = bundle->mtu;
		component->flags = LSPING_DS_DRAFT_COMPONENT;
		component->return_code = return_code;
		component->link =
			lsping_link_id_unnumbered(&bundle->link.address, bond->member[i]);
		component->multipath = bond->share[i];
		component->labels = labels;
		bundle->component[bundle->component_count++] = (struct lsping_draft_component){
			.ifindex = bond->member[i],
			.protocol = LSPING_PROTO_DRAFT_COMPONENT,
			.mapping_index = reply->mapping_count - 1,
		};
	}
	return true;
}

static bool request_wants_members(const struct lsping_respond_ctx *ctx)
{
	if (ctx->request.dsmap)
		return ctx->env->bundle_draft;
	return ctx->request_mapping->flags & LSPING_DS_LAG;
}

bool lsping_bundle_describe(struct lsping_respond_ctx *ctx,
			    const struct lsping_downstream *downstream,
			    struct lsping_mapping *mapping)
{
	struct bond bond;

	if (!downstream->link || downstream->link->kind != LSPING_LINK_BOND ||
	    !request_wants_members(ctx))
		return true;

	memset(&bond, 0, sizeof(bond));
	if (!find_members(&bond, ctx->env->db, downstream->ifindex) ||
	    !find_flow(&bond, ctx, downstream, mapping))
		return true;
	if (!share_set(&bond, ctx, &mapping->multipath))
		return false;

	if (ctx->request.dsmap)
		return add_draft_components(&bond, &ctx->reply, mapping);
	add_member_blocks(&bond, mapping);
	return true;
}

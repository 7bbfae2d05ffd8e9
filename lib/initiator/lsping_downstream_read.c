// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reads a router's downstreams from its reply.
 */
#include <zebra.h>

#include "lib/initiator/lsping_downstream_read.h"
#include "lib/initiator/lsping_result_build.h"
#include "lib/multipath/lsping_mpset.h"

/* RFC 8029 4.6. */
static enum lsping_reply_error check_changes(const struct lsping_mapping *mapping,
					     unsigned int depth)
{
	bool push_seen = false;

	for (unsigned int i = 0; i < mapping->change_count; i++) {
		const struct lsping_fec_change *change = &mapping->change[i];

		if (change->operation == LSPING_FEC_POP) {
			if (push_seen)
				return LSPING_REPLY_ERROR_POP_AFTER_PUSH;
			if (!depth--)
				return LSPING_REPLY_ERROR_EMPTY_STACK;
		} else if (change->operation != LSPING_FEC_PUSH ||
			   change->fec.kind == LSPING_FEC_NONE) {
			return LSPING_REPLY_ERROR_BAD_CHANGE;
		} else if (++depth > LSPING_MAX_FECS) {
			return LSPING_REPLY_ERROR_STACK_TOO_DEEP;
		} else {
			push_seen = true;
		}
	}
	return depth ? LSPING_REPLY_ERROR_NONE : LSPING_REPLY_ERROR_EMPTY_STACK;
}

static bool is_component(const struct lsping_msg *reply, unsigned int index)
{
	return reply->dsmap && (reply->mapping[index].flags & LSPING_DS_DRAFT_COMPONENT);
}

/* The Link Bundle TLV that lists a DSMAP, and the DSMAP's place in it; or NULL. */
static const struct lsping_draft_bundle *find_bundle(const struct lsping_msg *reply,
						     unsigned int index, uint8_t *number)
{
	for (unsigned int i = 0; i < reply->bundle_count; i++)
		for (*number = 0; *number < reply->bundle[i].component_count; (*number)++)
			if (reply->bundle[i].component[*number].mapping_index == index)
				return &reply->bundle[i];
	return NULL;
}

/* The draft's section 4, rules 1 and 3 for the receiver of a reply. */
static bool bundles_agree(const struct lsping_msg *reply)
{
	unsigned int listed = 0, flagged = 0;
	uint8_t number;

	for (unsigned int i = 0; i < reply->bundle_count; i++)
		listed += reply->bundle[i].component_count;
	for (unsigned int i = 0; i < reply->mapping_count; i++) {
		const struct lsping_link_id *link = &reply->mapping[i].link;
		const struct lsping_draft_bundle *bundle;

		if (!is_component(reply, i))
			continue;
		flagged++;
		bundle = find_bundle(reply, i, &number);
		if (!bundle || (IS_IPADDR_NONE(&link->interface) &&
				bundle->component[number].ifindex != (link->ifindex & 0xffffff)))
			return false;
	}
	return listed == flagged;
}

enum lsping_reply_error lsping_downstreams_check(const struct lsping_msg *reply,
						 unsigned int fec_count, bool draft)
{
	for (unsigned int i = 0; i < reply->mapping_count; i++) {
		enum lsping_reply_error reply_error = check_changes(&reply->mapping[i], fec_count);

		if (reply_error != LSPING_REPLY_ERROR_NONE)
			return reply_error;
	}
	return !draft || bundles_agree(reply) ? LSPING_REPLY_ERROR_NONE
					      : LSPING_REPLY_ERROR_BUNDLE;
}

static unsigned int downstreams_in(const struct lsping_mapping *mapping)
{
	return MAX(mapping->member_count, 1);
}

static unsigned int count_downstreams(const struct lsping_msg *reply)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < reply->mapping_count; i++)
		count += downstreams_in(&reply->mapping[i]);
	return count;
}

/* Finds the mapping that holds a downstream, and makes *index that of the member within it. */
static unsigned int find_mapping(const struct lsping_msg *reply, unsigned int *index)
{
	unsigned int i = 0;

	for (; *index >= downstreams_in(&reply->mapping[i]); i++)
		*index -= downstreams_in(&reply->mapping[i]);
	return i;
}

struct lsping_multipath lsping_downstreams_multipath(const struct lsping_msg *reply,
						     unsigned int index)
{
	const struct lsping_mapping *mapping = &reply->mapping[find_mapping(reply, &index)];

	return lsping_mp_section(mapping->member_count ? &mapping->member[index].multipath
						       : &mapping->multipath,
				 false);
}

/* Sets the downstream's addresses and, in a bundle, which member it is. */
static void read_link(struct lsping_hop_downstream *downstream, const struct lsping_msg *reply,
		      unsigned int index)
{
	unsigned int position = find_mapping(reply, &index);
	const struct lsping_mapping *mapping = &reply->mapping[position];
	const struct lsping_link_id *link = &mapping->link;
	const struct lsping_draft_bundle *bundle = NULL;
	uint8_t number = 0;

	if (is_component(reply, position))
		bundle = find_bundle(reply, position, &number);
	if (bundle) {
		link = &bundle->link;
		downstream->member_count = bundle->component_count;
		downstream->member_number = number;
		downstream->member_index = bundle->component[number].ifindex;
	} else if (mapping->member_count) {
		downstream->member_count = mapping->member_count;
		downstream->member_number = index;
		downstream->member_index = mapping->member[index].local_index;
		if (mapping->member[index].has_remote_index)
			downstream->remote_member = mapping->member[index].remote_index;
	}
	downstream->address = link->address;
	downstream->interface_address = link->interface;
	downstream->interface_index = link->ifindex;
}

static void read_labels(struct lsping_result *result, struct lsping_hop_downstream *downstream,
			const struct lsping_mapping *mapping, bool component)
{
	downstream->label_count = mapping->labels.count;
	downstream->labels =
		lsping_result_alloc(result, downstream->label_count * sizeof(*downstream->labels));
	for (unsigned int i = 0; i < downstream->label_count; i++) {
		downstream->labels[i].label = mapping->labels.entry[i].label;
		/* The draft uses a component's protocol field as a marker, not for a protocol. */
		if (!component)
			downstream->labels[i].protocol = mapping->labels.entry[i].protocol;
	}
}

static void read_changes(struct lsping_result *result, struct lsping_hop_downstream *downstream,
			 const struct lsping_mapping *mapping, const struct lsping_hop *hop)
{
	downstream->change_count = mapping->change_count;
	downstream->changes = lsping_result_alloc(result, downstream->change_count *
								  sizeof(*downstream->changes));
	for (unsigned int i = 0; i < downstream->change_count; i++) {
		struct lsping_hop_change *change = &downstream->changes[i];

		change->push = mapping->change[i].operation == LSPING_FEC_PUSH;
		change->peer = mapping->change[i].peer;
		/* Pops come first, so this one takes the FEC at its own position. */
		change->fec = change->push ? mapping->change[i].fec : hop->fecs[i];
	}
}

/* RFC 8029 3.4: a DDMAP's own code counts only under code 14. */
static void read_code(struct lsping_hop_downstream *downstream, const struct lsping_header *header,
		      const struct lsping_mapping *mapping)
{
	bool own = header->return_code == LSPING_RC_SEE_DDMAP && mapping->return_code;

	downstream->code = own ? mapping->return_code : header->return_code;
	downstream->subcode = own ? mapping->return_subcode : header->return_subcode;
}

void lsping_downstreams_read(struct lsping_result *result, struct lsping_hop *hop,
			     const struct lsping_msg *reply)
{
	hop->downstreams =
		lsping_result_alloc(result, count_downstreams(reply) * sizeof(*hop->downstreams));
	for (unsigned int i = 0; i < reply->mapping_count; i++) {
		const struct lsping_mapping *mapping = &reply->mapping[i];
		struct lsping_hop_downstream common = { .mtu = mapping->mtu };

		read_code(&common, &reply->header, mapping);
		read_labels(result, &common, mapping,
			    reply->bundle_count && is_component(reply, i));
		read_changes(result, &common, mapping, hop);
		for (unsigned int member = 0; member < downstreams_in(mapping); member++) {
			hop->downstreams[hop->downstream_count] = common;
			read_link(&hop->downstreams[hop->downstream_count], reply,
				  hop->downstream_count);
			hop->downstream_count++;
		}
	}
}

unsigned int lsping_hop_downstream_wire_labels(const struct lsping_hop_downstream *downstream)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < downstream->label_count; i++)
		count += downstream->labels[i].label != LSPING_LABEL_IMPLICIT_NULL;
	return count;
}

unsigned int lsping_hop_downstream_fec_depth(const struct lsping_hop_downstream *downstream,
					     unsigned int label_depth)
{
	unsigned int depth = 0;

	while (downstream && label_depth && depth < downstream->label_count)
		if (downstream->labels[downstream->label_count - ++depth].label !=
		    LSPING_LABEL_IMPLICIT_NULL)
			label_depth--;
	return depth + label_depth;
}

enum lsping_protocol lsping_hop_downstream_protocol(const struct lsping_hop_downstream *downstream,
						    unsigned int depth)
{
	if (!downstream || depth > downstream->label_count)
		return LSPING_PROTO_UNKNOWN;
	return downstream->labels[downstream->label_count - depth].protocol;
}

bool lsping_hop_downstream_same_link(const struct lsping_hop_downstream *a,
				     const struct lsping_hop_downstream *b)
{
	return !ipaddr_cmp(&a->address, &b->address) &&
	       !ipaddr_cmp(&a->interface_address, &b->interface_address) &&
	       a->interface_index == b->interface_index && !strcmp(a->interface, b->interface);
}

bool lsping_downstreams_unchanged(const struct lsping_hop *hop, const struct lsping_msg *reply)
{
	if (count_downstreams(reply) != hop->downstream_count)
		return false;
	for (unsigned int i = 0; i < hop->downstream_count; i++) {
		struct lsping_hop_downstream now = {};

		read_link(&now, reply, i);
		if (!lsping_hop_downstream_same_link(&now, &hop->downstreams[i]) ||
		    now.member_index != hop->downstreams[i].member_index)
			return false;
	}
	return true;
}

bool lsping_downstreams_only_pop(const struct lsping_hop *hop)
{
	for (unsigned int i = 0; i < hop->downstream_count; i++)
		if (hop->downstreams[i].change_count != 1 || hop->downstreams[i].changes[0].push)
			return false;
	return hop->downstream_count > 0;
}

void lsping_hop_downstream_apply_changes(const struct lsping_hop_downstream *downstream,
					 struct lsping_fec_stack *fecs)
{
	for (unsigned int i = 0; i < downstream->change_count; i++)
		if (downstream->changes[i].push)
			lsping_fec_stack_push(fecs, &downstream->changes[i].fec);
		else
			lsping_fec_stack_pop(fecs);
}

bool lsping_hop_downstream_same(const struct lsping_hop_downstream *a,
				const struct lsping_hop_downstream *b)
{
	if (!lsping_hop_downstream_same_link(a, b) || a->label_count != b->label_count)
		return false;
	for (unsigned int i = 0; i < a->label_count; i++)
		if (a->labels[i].label != b->labels[i].label)
			return false;
	return true;
}

bool lsping_probe_arrived_by(const struct lsping_probe *probe,
			     const struct lsping_hop_downstream *downstream)
{
	const struct lsping_request_arrival *arrival = probe->arrival;

	if (!arrival)
		return false;
	if (!IS_IPADDR_NONE(&downstream->interface_address) &&
	    downstream->interface_address.ipa_type == arrival->interface_address.ipa_type)
		/* The upstream router may have given its own address as the interface's. */
		return !ipaddr_cmp(&downstream->interface_address, &arrival->interface_address) ||
		       !ipaddr_cmp(&downstream->address, &arrival->interface_address);
	return !ipaddr_cmp(&downstream->address, &arrival->address) ||
	       !ipaddr_cmp(&downstream->address, &probe->from);
}

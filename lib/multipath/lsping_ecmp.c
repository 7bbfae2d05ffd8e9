// SPDX-License-Identifier: GPL-2.0-or-later
/* Linux's choice among a label's next hops, and the division of multipath sets by it. */
#include <zebra.h>

#include "lib/multipath/lsping_ecmp.h"
#include "lib/multipath/lsping_lookup3.h"

/* Linux looks no deeper, and reaches the IP header only if the stack ends within these. */
#define HASHED_LABELS 4

enum hash_extent {
	STOPS_AT_DEPTH,
	STOPS_AT_ENTROPY,
	REACHES_PAYLOAD,
};

/* Reserved labels take up depth but are not hashed (RFC 6790 4.3). */
static enum hash_extent hash_labels(const struct lsping_label_stack *labels, unsigned int top,
				    uint32_t *hash)
{
	bool entropy_follows = false;
	unsigned int depth = 0;

	*hash = 0;
	for (unsigned int i = top; i < labels->count; i++) {
		uint32_t label = labels->entry[i].label;

		/* A frame that is yet to be built may list these, but they are never sent. */
		if (label == LSPING_LABEL_IMPLICIT_NULL)
			continue;
		if (depth++ == HASHED_LABELS)
			return STOPS_AT_DEPTH;
		if (label < LSPING_LABEL_FIRST_UNRESERVED) {
			entropy_follows |= label == LSPING_LABEL_ENTROPY_INDICATOR;
			continue;
		}
		*hash = lsping_lookup3(&label, 1, *hash);
		if (entropy_follows)
			return STOPS_AT_ENTROPY;
	}
	return REACHES_PAYLOAD;
}

static uint32_t hash_ipv4(const struct lsping_frame *frame, uint32_t hash)
{
	const uint32_t keys[] = {
		ntohl(frame->source.ipaddr_v4.s_addr),
		ntohl(frame->destination.ipaddr_v4.s_addr),
		IPPROTO_UDP,
	};

	return lsping_lookup3(keys, array_size(keys), hash);
}

/* The addresses are hashed in network order, and the protocol is the fixed header's. */
static uint32_t hash_ipv6(const struct lsping_frame *frame, uint32_t hash)
{
	const size_t words = array_size(frame->source.ipaddr_v6.s6_addr32);
	uint32_t next_header =
		frame->router_alert || frame->ip_options ? IPPROTO_HOPOPTS : IPPROTO_UDP;

	hash = lsping_lookup3(frame->source.ipaddr_v6.s6_addr32, words, hash);
	hash = lsping_lookup3(frame->destination.ipaddr_v6.s6_addr32, words, hash);
	return lsping_lookup3(&next_header, 1, hash);
}

uint32_t lsping_ecmp_hash(const struct lsping_frame *frame, unsigned int top)
{
	uint32_t hash;

	if (hash_labels(&frame->labels, top, &hash) != REACHES_PAYLOAD || frame->ach)
		return hash;
	return IS_IPADDR_V6(&frame->destination) ? hash_ipv6(frame, hash) : hash_ipv4(frame, hash);
}

bool lsping_ecmp_is_label_based(const struct lsping_frame *frame, unsigned int top)
{
	uint32_t hash;

	return hash_labels(&frame->labels, top, &hash) == STOPS_AT_ENTROPY;
}

int lsping_ecmp_select(const struct lsping_ecmp_group *group, uint32_t hash)
{
	unsigned int alive = 0, wanted;

	if (!group->dead)
		return group->count ? (int)(hash % group->count) : -1;
	for (unsigned int i = 0; i < group->count; i++)
		alive += !group->dead[i];
	if (!alive)
		return -1;
	wanted = hash % alive;
	for (unsigned int i = 0;; i++)
		if (!group->dead[i] && wanted-- == 0)
			return (int)i;
}

/* Of multipath type 10, the section that steers this packet (RFC 8012 8.1, 8.3). */
static struct lsping_multipath section_to_split(const struct lsping_ecmp_query *query)
{
	const struct lsping_multipath *set = query->set;
	bool labels = set->type == LSPING_MP_ADDRESSES_AND_LABELS
			      ? lsping_ecmp_is_label_based(query->frame, query->top)
			      : set->type == LSPING_MP_LABEL_MASK;

	/* Another value for the label being switched would be another LSP. */
	if (labels &&
	    (query->label_index <= query->top || query->label_index >= query->frame->labels.count))
		return (struct lsping_multipath){ .present = true };
	return lsping_mp_section(set, labels);
}

static unsigned int split_by_hash(const struct lsping_ecmp_query *query,
				  const struct lsping_multipath *section, size_t room,
				  struct lsping_mpset *share)
{
	struct lsping_frame probe = *query->frame;
	int family = ipaddr_family(&probe.destination);
	struct lsping_mp_iter iter;
	unsigned int count = 0;
	uint32_t value;

	lsping_mp_iter_init(&iter, section);
	for (; lsping_mp_next(&iter, &value); count++) {
		int chosen;

		if (section->type == LSPING_MP_LABEL_MASK)
			probe.labels.entry[query->label_index].label = value;
		else
			probe.destination = lsping_destination_address(family, value);
		chosen = lsping_ecmp_select(&query->group, lsping_ecmp_hash(&probe, query->top));
		if (chosen < 0)
			break;
		room += share[chosen].length;
		if (!lsping_mpset_add_within(&share[chosen], value, room))
			break;
		room -= share[chosen].length;
	}
	return count;
}

/* With one next hop there is nothing to hash, and a range of any size can be kept. */
static bool copy_whole(const struct lsping_multipath *section, size_t room,
		       struct lsping_mpset *share)
{
	if (section->length > room)
		return false;
	lsping_mpset_copy(share, section);
	return true;
}

unsigned int lsping_ecmp_split(const struct lsping_ecmp_query *query, struct lsping_mpset *share)
{
	const struct lsping_ecmp_group *group = &query->group;
	struct lsping_multipath section = section_to_split(query);
	bool wrap = query->set->present && query->set->type == LSPING_MP_ADDRESSES_AND_LABELS;
	size_t wrapping = wrap ? (size_t)group->count * LSPING_MP_WRAPPING_LEN : 0;
	size_t room = query->room > wrapping ? query->room - wrapping : 0;
	unsigned int count;

	for (unsigned int i = 0; i < group->count; i++)
		lsping_mpset_init_like(&share[i], &section);
	if (query->room < wrapping)
		return 0;

	if (group->count == 1 && lsping_ecmp_select(group, 0) == 0 &&
	    copy_whole(&section, room, share)) {
		struct lsping_multipath kept = lsping_mpset_view(share);

		count = lsping_mp_count(&kept);
	} else {
		count = split_by_hash(query, &section, room, share);
	}
	for (unsigned int i = 0; wrap && i < group->count; i++)
		lsping_mpset_wrap(&share[i]);
	return count;
}

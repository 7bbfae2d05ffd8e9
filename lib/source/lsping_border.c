// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The labels under which an AS border router passes VPN routes on, from bgpd.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/db/lsping_find.h"
#include "lib/source/lsping_bgp.h"
#include "lib/source/lsping_border.h"

enum next_hop_self {
	SELF_NEVER, /* or not known */
	SELF_FOR_EXTERNAL_ROUTES,
	SELF_ALWAYS,
};

struct lsping_border_neighbour {
	struct lsping_border_neighbour *next;
	char name[LSPING_RECORD_KEY_SIZE];
	enum next_hop_self self[2]; /* for IPv4, then IPv6 */
	/* The interface of an external neighbour, or 0. */
	ifindex_t ifindex;
};

struct border_label {
	struct lsping_border_labels_item item;
	struct ipaddr nexthop;
	mpls_label_t received, local;
};

static int border_label_cmp(const struct border_label *a, const struct border_label *b)
{
	if (a->received != b->received)
		return numcmp(a->received, b->received);
	return ipaddr_cmp(&a->nexthop, &b->nexthop);
}

DECLARE_RBTREE_UNIQ(lsping_border_labels, struct border_label, item, border_label_cmp);

/*
 * What a route map does cannot be read from the view node. On the sessions of option C, which are
 * multihop or carry labelled unicast as well, it may well leave the next hop unchanged.
 */
static bool may_be_option_c(struct json_object *neighbour, struct json_object *family)
{
	struct json_object *families = lsping_field_get(neighbour, "addressFamilyInfo");

	return lsping_field_get(family, "routeMapForOutgoingAdvertisements") &&
	       (lsping_field_number(neighbour, "externalBgpNbrMaxHopsAway", 1) > 1 ||
		lsping_field_get(families, "ipv4LabeledUnicast") ||
		lsping_field_get(families, "ipv6LabeledUnicast"));
}

/* bgpd shows "next-hop-self force", which applies to reflected routes too, as the plain form. */
static enum next_hop_self next_hop_self(struct json_object *neighbour, struct json_object *family)
{
	if (!family || lsping_field_flag(family, "unchangedNextHopPropogatedToNbr") ||
	    lsping_field_flag(family, "routeServerClient"))
		return SELF_NEVER;
	if (lsping_field_flag(neighbour, "nbrExternalLink"))
		return may_be_option_c(neighbour, family) ? SELF_NEVER : SELF_ALWAYS;
	return lsping_field_flag(family, "routerAlwaysNextHop") ? SELF_FOR_EXTERNAL_ROUTES
								: SELF_NEVER;
}

static ifindex_t connected_interface(const struct lsping_db *db, const struct ipaddr *address)
{
	const struct lsping_link *link =
		lsping_link_towards(db, &(struct lsping_target){ .address = *address });

	return link ? link->ifindex : 0;
}

void lsping_border_take_neighbour(struct lsping_reader *reader, struct lsping_border *border,
				  const struct lsping_record *record,
				  const char *const families[2])
{
	struct json_object *active = lsping_field_get(record->value, "addressFamilyInfo");
	struct lsping_border_neighbour read = { .next = border->neighbours };
	struct ipaddr address;

	for (size_t i = 0; i < array_size(read.self); i++)
		read.self[i] = next_hop_self(record->value, lsping_field_get(active, families[i]));
	if (read.self[0] == SELF_NEVER && read.self[1] == SELF_NEVER)
		return;

	strlcpy(read.name, record->keys[0], sizeof(read.name));
	if (lsping_field_flag(record->value, "nbrExternalLink") &&
	    lsping_text_address(read.name, &address))
		read.ifindex = connected_interface(reader->db, &address);
	border->neighbours = lsping_reader_alloc(reader, sizeof(read));
	*border->neighbours = read;
}

/* " NEXT-HOP, label RECEIVED, local label LOCAL #paths COUNT" */
void lsping_border_take_label(struct lsping_reader *reader, struct lsping_border *border,
			      const char *line)
{
	struct border_label read = {
		.received = lsping_text_number(line, ", label ", MPLS_INVALID_LABEL),
		.local = lsping_text_number(line, ", local label ", MPLS_INVALID_LABEL),
	};
	struct border_label *kept;

	/* A label that bgpd has asked zebra for, and not got yet, is shown as invalid. */
	if (!lsping_label_is_unreserved(read.local) ||
	    !lsping_text_address(lsping_text_after(line, ""), &read.nexthop))
		return;
	lsping_bgp_unmap_address(&read.nexthop);
	kept = lsping_reader_alloc(reader, sizeof(*kept));
	*kept = read;
	lsping_border_labels_add(&border->labels, kept);
}

bool lsping_border_is_active(const struct lsping_border *border)
{
	return border->neighbours || lsping_border_labels_count(&border->labels);
}

/* Of an IPv6 path's two next hops, bgpd may track either. */
static mpls_label_t own_label(const struct lsping_border *border, struct json_object *path,
			      mpls_label_t received)
{
	struct border_label key = { .received = received };
	const struct border_label *found;
	struct json_object *nexthop;

	lsping_json_each (lsping_field_get(path, "nexthops"), nexthop) {
		if (!lsping_field_address(nexthop, "ip", &key.nexthop))
			continue;
		lsping_bgp_unmap_address(&key.nexthop);
		found = lsping_border_labels_const_find(&border->labels, &key);
		if (found)
			return found->local;
	}
	return MPLS_INVALID_LABEL;
}

static bool is_next_hop_for_anyone(const struct lsping_db *db, const struct lsping_border *border,
				   struct json_object *route, struct json_object *path,
				   const struct lsping_binding *received)
{
	struct json_object *from = lsping_field_get(path, "peer");
	const bool external = strmatch(lsping_field_text(from, "type"), "external");

	for (const struct lsping_border_neighbour *to = border->neighbours; to; to = to->next) {
		const enum next_hop_self self = to->self[received->fec.family == AF_INET6];

		if (self == SELF_NEVER || (self == SELF_FOR_EXTERNAL_ROUTES && !external))
			continue;
		/* bgpd lists a whole update group, the path's own neighbour included. */
		if (strmatch(to->name, lsping_field_text(from, "peerId")) ||
		    strmatch(to->name, lsping_field_text(from, "interface")))
			continue;
		if (!lsping_field_get(lsping_field_get(route, "advertisedTo"), to->name) &&
		    !lsping_field_get(lsping_field_get(path, "advertisedTo"), to->name))
			continue;
		/* RFC 4271 section 5.1.3: a next hop on the neighbour's own subnet is kept. */
		if (!to->ifindex || to->ifindex != connected_interface(db, &received->peer))
			return true;
	}
	return false;
}

void lsping_border_store(struct lsping_reader *reader, const struct lsping_border *border,
			 struct json_object *route, struct json_object *path,
			 const struct lsping_binding *received)
{
	struct lsping_binding binding = {
		.source = LSPING_SOURCE_BGP,
		.role = LSPING_ROLE_TRANSIT,
		.label = own_label(border, path, received->label),
		.peer = received->peer,
		.in_use = true,
		.fec = received->fec,
	};

	if (binding.label != MPLS_INVALID_LABEL) {
		if (!lsping_bgp_went_elsewhere(route, path) &&
		    !lsping_bgp_went_elsewhere(path, path))
			return;
	} else if (lsping_label_is_unreserved(received->label) &&
		   is_next_hop_for_anyone(reader->db, border, route, path, received)) {
		binding.label = received->label;
	} else {
		return;
	}
	lsping_db_binding_set(reader->db, &binding);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Segment routing, from ospfd.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/typesafe.h"

#include "lib/base/lsping_parse.h"
#include "lib/db/lsping_link.h"
#include "lib/source/lsping_igp.h"

/* Flags of the Prefix-SID sub-TLV: RFC 8665 section 5. */
#define PREFIX_SID_NO_PHP	 0x40
#define PREFIX_SID_EXPLICIT_NULL 0x10

PREDECL_RBTREE_UNIQ(ospf_by_address);
PREDECL_RBTREE_UNIQ(ospf_by_node);

/* An adjacency SID. Addresses and IDs are in host order. */
struct ospf_link {
	struct ospf_link *next;
	struct ospf_by_address_item by_address;
	struct ospf_by_node_item by_node;
	uint32_t node, local;
	/* The neighbour's address or its router ID, as the kind of link has it. */
	uint32_t far_end;
	mpls_label_t label;
};

static int ospf_address_cmp(const struct ospf_link *a, const struct ospf_link *b)
{
	return numcmp(a->local, b->local);
}

static int ospf_node_cmp(const struct ospf_link *a, const struct ospf_link *b)
{
	return a->node != b->node ? numcmp(a->node, b->node) : ospf_address_cmp(a, b);
}

/* Each tree holds one adjacency SID for each interface. */
DECLARE_RBTREE_UNIQ(ospf_by_address, struct ospf_link, by_address, ospf_address_cmp);
DECLARE_RBTREE_UNIQ(ospf_by_node, struct ospf_link, by_node, ospf_node_cmp);

struct ospf_state {
	bool asked_for_lsas;
	bool has_database, enabled;
	/* The SR database keeps the ID that this router had when SR started, perhaps 0. */
	uint32_t first_id;
	struct lsping_igp_domain domain;
	struct ospf_link *links;
	struct ospf_by_address_head by_address;
	struct ospf_by_node_head by_node;

	/* In this router's own opaque LSAs: the prefix being read, and whether at its SID. */
	struct prefix prefix;
	bool in_prefix_sid;
};

/* Also reads the address of a prefix. 0 if there is none. */
static uint32_t ipv4_number(const char *text)
{
	struct prefix prefix;

	if (!lsping_parse_prefix_unmasked(text, &prefix, NULL) || prefix.family != AF_INET)
		return 0;
	return ntohl(prefix.u.prefix4.s_addr);
}

static struct ipaddr ipv4_address(uint32_t number)
{
	struct ipaddr address = { .ipa_type = number ? IPADDR_V4 : IPADDR_NONE };

	address.ipaddr_v4.s_addr = htonl(number);
	return address;
}

static void take_self(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct ospf_state *state = reader->state;

	state->has_database = true;
	if (!strmatch(record->keys[0], "srdbID"))
		return;
	state->enabled = true;
	state->domain.source = LSPING_SOURCE_OSPF;
	state->first_id = ipv4_number(json_object_get_string(record->value));
	state->domain.self.id = state->first_id;
}

static void check_self(struct lsping_reader *reader)
{
	const struct ospf_state *state = reader->state;

	if (state->has_database && !state->enabled)
		lsping_reader_fail(reader, "the answer does not name this router");
}

static bool is_enabled(const struct lsping_reader *reader)
{
	const struct ospf_state *state = reader->state;

	return state->enabled;
}

static bool wants_fingerprint(const struct lsping_reader *reader)
{
	return is_enabled(reader) && lsping_reader_needs_fingerprint(reader);
}

static void take_interface(struct lsping_reader *reader, const struct lsping_record *record)
{
	const uint32_t id = ipv4_number(lsping_field_text(record->value, "routerId"));
	struct lsping_peer peer = { .source = LSPING_SOURCE_OSPF };
	struct ospf_state *state = reader->state;

	if (record->depth != 2 || !lsping_field_flag(record->value, "ospfEnabled"))
		return;
	if (id)
		state->domain.self.id = id;
	strlcpy(peer.ifname, record->keys[1], sizeof(peer.ifname));
	lsping_db_peer_set(reader->db, &peer);
}

static void take_neighbour(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct lsping_peer peer = { .source = LSPING_SOURCE_OSPF };
	/* NAME:ADDRESS */
	const char *interface = lsping_field_text(record->value, "ifaceName");
	size_t length = strcspn(interface, ":");

	if (record->depth != 3 || !length || length >= sizeof(peer.ifname))
		return;
	memcpy(peer.ifname, interface, length);
	if (lsping_text_address(record->keys[1], &peer.router_id) &&
	    lsping_field_address(record->value, "ifaceAddress", &peer.address))
		lsping_db_peer_set(reader->db, &peer);
}

static void take_area(struct lsping_reader *reader, const struct lsping_record *record)
{
	if (record->depth != 2 || !strmatch(record->keys[0], "areas"))
		return;
	reader->fingerprint_is_complete = true;
	lsping_reader_add_to_fingerprint(
		reader, lsping_field_number(record->value, "lsaOpaqueAreaNumber", 0));
	lsping_reader_add_to_fingerprint(
		reader, lsping_field_number(record->value, "lsaOpaqueAreaChecksum", 0));
}

static void read_prefix(struct lsping_reader *reader, uint32_t node, struct json_object *entry)
{
	struct ospf_state *state = reader->state;
	struct lsping_igp_prefix *stored;
	struct prefix prefix;

	if (!lsping_text_prefix(lsping_field_text(entry, "prefix"), &prefix))
		return;
	stored = lsping_igp_prefix(reader, &state->domain, node, &prefix);
	stored->sid.is_index = true;
	stored->sid.value = lsping_field_number(entry, "sid", UINT32_MAX);
}

static void read_link(struct lsping_reader *reader, uint32_t node, struct json_object *entry)
{
	struct ospf_state *state = reader->state;
	mpls_label_t label = lsping_field_label(entry, "sid");
	struct ospf_link *link;

	/* A link with no backup SID lists one as 0. */
	if (label == MPLS_INVALID_LABEL || label < MPLS_LABEL_UNRESERVED_MIN)
		return;
	link = lsping_reader_alloc(reader, sizeof(*link));
	link->node = node;
	link->local = ipv4_number(lsping_field_text(entry, "prefix"));
	link->far_end = ipv4_number(lsping_field_text(entry, "nexthop"));
	link->label = label;
	link->next = state->links;
	state->links = link;
	ospf_by_address_add(&state->by_address, link);
	ospf_by_node_add(&state->by_node, link);
}

static void take_node(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct ospf_state *state = reader->state;
	const uint32_t listed = ipv4_number(lsping_field_text(record->value, "routerID"));
	const uint32_t id = listed == state->first_id ? state->domain.self.id : listed;
	const struct lsping_sr_node node = {
		.id = id,
		.router_id = ipv4_address(id),
		.srgb_base = lsping_field_number(record->value, "srgbLabel", 0),
		.srgb_size = lsping_field_number(record->value, "srgbSize", 0),
	};
	struct json_object *entry;

	if (!id)
		return;
	lsping_igp_node(reader, &state->domain, &node);
	lsping_json_each (lsping_field_get(record->value, "extendedPrefix"), entry)
		read_prefix(reader, id, entry);
	lsping_json_each (lsping_field_get(record->value, "extendedLink"), entry)
		read_link(reader, id, entry);
}

static void set_last_hop(struct ospf_state *state, unsigned long flags)
{
	struct prefix prefix;

	for (struct lsping_igp_prefix *own = state->domain.own_prefixes; own; own = own->next) {
		lsping_fec_get_prefix(&own->sid.fec, &prefix);
		if (!prefix_same(&prefix, &state->prefix) || !(flags & PREFIX_SID_NO_PHP))
			continue;
		own->last_hop = flags & PREFIX_SID_EXPLICIT_NULL ? LSPING_LAST_HOP_EXPLICIT_NULL
								 : LSPING_LAST_HOP_KEEPS;
	}
}

/* The SR database shows explicit null just as it shows PHP. Only the LSA has the flags. */
static void take_lsa_line(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct ospf_state *state = reader->state;
	const char *line = record->line + strspn(record->line, " \t");
	const char *text;

	if (strstr(line, "TLV"))
		state->in_prefix_sid = lsping_text_after(line, "Prefix SID Sub-TLV");
	else if ((text = lsping_text_after(line, "Address: ")))
		lsping_text_prefix(text, &state->prefix);
	else if (state->in_prefix_sid && (text = lsping_text_after(line, "Flags: ")))
		set_last_hop(state, strtoul(text, NULL, 16));
}

/* The neighbour's interface that shares most of its address with ours is on the same network. */
static const struct ospf_link *nearest_link_of(struct ospf_state *state, uint32_t node,
					       uint32_t address)
{
	const struct ospf_link key = { .node = node, .local = address };
	const struct ospf_link *above = ospf_by_node_find_gteq(&state->by_node, &key);
	const struct ospf_link *below = ospf_by_node_find_lt(&state->by_node, &key);

	if (!above || above->node != node)
		return below && below->node == node ? below : NULL;
	if (!below || below->node != node)
		return above;
	return (above->local ^ address) < (below->local ^ address) ? above : below;
}

/* A neighbour that does not run SR cannot be named, and its link gets no FEC. */
static void store_link(struct lsping_reader *reader, const struct ospf_link *link)
{
	struct ospf_state *state = reader->state;
	const struct ospf_link key = { .local = link->far_end };
	const struct ospf_link *reverse = ospf_by_address_find(&state->by_address, &key);
	struct lsping_igp_adjacency adjacency = { .node = link->node, .value = link->label };

	if (!reverse)
		reverse = nearest_link_of(state, link->far_end, link->local);
	if (!reverse || reverse->node == link->node)
		return;

	adjacency.neighbour = reverse->node;
	adjacency.local = ipv4_address(link->local);
	adjacency.remote = ipv4_address(reverse->local);
	lsping_igp_store_adjacency(reader, &state->domain, &adjacency);
}

static void store_sids(struct lsping_reader *reader)
{
	struct ospf_state *state = reader->state;

	if (state->enabled && state->domain.self.id && !state->domain.self.srgb_size)
		lsping_reader_fail(reader, LSPING_IGP_NO_OWN_BLOCK);
	lsping_igp_store_prefixes(reader, &state->domain);
	for (const struct ospf_link *link = state->links; link; link = link->next)
		store_link(reader, link);
}

static const struct lsping_query summary_queries[] = {
	{ "show ip ospf database segment-routing self-originate json", 1, take_self },
	{ "show ip ospf interface json", 2, take_interface, .wanted = is_enabled },
	{ "show ip ospf neighbor json", 3, take_neighbour, .wanted = is_enabled },
	{ "show ip ospf json", 2, take_area, .wanted = wants_fingerprint },
	{},
};

/* FRR 10 refuses this one command unless it has the instance's number. */
static bool ask_for_own_lsas(struct lsping_reader *reader, char command[LSPING_COMMAND_SIZE])
{
	const unsigned int number = reader->context.numbers[reader->instance];
	struct ospf_state *state = reader->state;
	char instance[sizeof(" 65535")] = "";

	if (state->asked_for_lsas)
		return false;
	state->asked_for_lsas = true;
	if (number)
		snprintf(instance, sizeof(instance), " %u", number);
	snprintf(command, LSPING_COMMAND_SIZE,
		 "show ip ospf%s database opaque-area self-originate", instance);
	return true;
}

static const struct lsping_query load_queries[] = {
	{ "show ip ospf database segment-routing json", 2, take_node, .wanted = is_enabled },
	{ NULL, 0, take_lsa_line, .wanted = is_enabled, .compose = ask_for_own_lsas },
	{},
};

const struct lsping_source_ops lsping_ospf_source_ops = {
	.source = LSPING_SOURCE_OSPF,
	.state_size = sizeof(struct ospf_state),
	.stages = {
		{ summary_queries, LSPING_PART_BIT(LSPING_PART_PEERS), check_self },
		{ load_queries, LSPING_PART_BIT(LSPING_PART_MAIN), store_sids },
	},
};

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Segment routing, from isisd's link-state database.
 *
 * The database is read as text. FRR 8.4's JSON keeps only the last TLV of each
 * kind, and the exported TED needs configuring and can keep a changed SID stale.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/typesafe.h"

#include "lib/db/lsping_link.h"
#include "lib/source/lsping_igp.h"

#define SYSTEM_ID_LENGTH (sizeof("0000.0000.0000") - 1)

/* An LSP's first line: its ID in a fixed column, as NAME.PSEUDONODE-FRAGMENT. */
#define LSP_ID_WIDTH	  21
#define LSP_SUFFIX_LENGTH (sizeof(".00-00") - 1)

PREDECL_RBTREE_UNIQ(isis_names);

/* A host name as an LSP ID shows it: cut to the length of a system ID. */
struct isis_name {
	struct isis_names_item item;
	char name[SYSTEM_ID_LENGTH + 1];
	uint64_t id;
};

static int isis_name_cmp(const struct isis_name *a, const struct isis_name *b)
{
	int order = strcmp(a->name, b->name);

	return order ? order : numcmp(a->id, b->id);
}

DECLARE_RBTREE_UNIQ(isis_names, struct isis_name, item, isis_name_cmp);

PREDECL_RBTREE_UNIQ(isis_links);

/* One node's link to a neighbour, or to a LAN's pseudonode. */
struct isis_link {
	struct isis_links_item item;
	/* Another with the same ends: a parallel link, or this one in another topology. */
	struct isis_link *parallel;
	uint64_t node, target;
	uint8_t pseudonode;
	/* On a LAN: a neighbour, and whether there are others. */
	uint64_t neighbour;
	bool many_neighbours;
	/* Each for IPv4, then IPv6. isisd sends them only with "mpls-te on". */
	struct ipaddr local[2], remote[2];
};

static int isis_link_cmp(const struct isis_link *a, const struct isis_link *b)
{
	if (a->node != b->node)
		return numcmp(a->node, b->node);
	if (a->target != b->target)
		return numcmp(a->target, b->target);
	return numcmp(a->pseudonode, b->pseudonode);
}

DECLARE_RBTREE_UNIQ(isis_links, struct isis_link, item, isis_link_cmp);

struct isis_adjacency {
	struct isis_adjacency *next;
	const struct isis_link *link;
	uint64_t neighbour;
	bool ipv6, is_index;
	uint32_t value;
};

struct isis_state {
	bool enabled, has_text, has_area, has_interface, has_own_id, has_own_block;
	struct lsping_peer peer;

	struct lsping_igp_domain domain;
	struct isis_names_head names;
	struct isis_links_head links;
	struct isis_adjacency *adjacencies;

	/* The LSP being read, and the TLV that the next sub-TLVs belong to. */
	bool in_lsp;
	struct lsping_sr_node node;
	struct isis_link *link;
	struct prefix prefix;
};

static bool parse_hex(const char *text, size_t digits, uint64_t *value)
{
	for (size_t i = 0; i < digits; i++) {
		int c = tolower((unsigned char)text[i]);

		if (!isxdigit(c))
			return false;
		*value = *value << 4 | (unsigned int)(isdigit(c) ? c - '0' : c - 'a' + 10);
	}
	return true;
}

static bool parse_system_id(const char *text, uint64_t *id)
{
	*id = 0;
	return parse_hex(text, 4, id) && text[4] == '.' && parse_hex(text + 5, 4, id) &&
	       text[9] == '.' && parse_hex(text + 10, 4, id);
}

static void take_sr_line(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct isis_state *state = reader->state;

	if (strstr(record->line, "SR-Nodes"))
		state->enabled = true;
	state->has_text |= record->line[0] != '\0';
	state->has_area |= lsping_text_after(record->line, "Area ") != NULL;
}

static void check_areas(struct lsping_reader *reader)
{
	const struct isis_state *state = reader->state;

	if (state->has_text && !state->has_area)
		lsping_reader_fail(reader, "the answer names no area");
}

static bool is_enabled(const struct lsping_reader *reader)
{
	const struct isis_state *state = reader->state;

	return state->enabled;
}

static bool wants_fingerprint(const struct lsping_reader *reader)
{
	return is_enabled(reader) && lsping_reader_needs_fingerprint(reader);
}

/* Leaves the name empty unless the line says that the interface, or its adjacency, is up. */
static bool read_interface(struct isis_state *state, const char *line)
{
	const char *name = lsping_text_after(line, "Interface: ");

	if (!name)
		return false;
	state->peer = (struct lsping_peer){ .source = LSPING_SOURCE_ISIS };
	if (strstr(name, ", State: Up"))
		lsping_text_word(name, state->peer.ifname, sizeof(state->peer.ifname));
	return true;
}

static void take_interface_line(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct isis_state *state = reader->state;

	if (!read_interface(state, record->line) || !state->peer.ifname[0])
		return;
	state->has_interface = true;
	lsping_db_peer_set(reader->db, &state->peer);
}

/* A neighbour's addresses stand one to a line, below its interface. */
static void take_neighbour_line(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct isis_state *state = reader->state;

	if (read_interface(state, record->line) || !state->peer.ifname[0])
		return;
	if (strspn(record->line, " ") > 1 &&
	    lsping_text_address(lsping_text_after(record->line, ""), &state->peer.address))
		lsping_db_peer_set(reader->db, &state->peer);
}

static void take_sequence_line(struct lsping_reader *reader, const struct lsping_record *record)
{
	const char *sequence = strstr(record->line, " 0x");

	reader->fingerprint_is_complete = true;
	if (sequence)
		lsping_reader_add_to_fingerprint(reader, strtoul(sequence, NULL, 16));
}

static void copy_name(char name[SYSTEM_ID_LENGTH + 1], const char *text, size_t length)
{
	length = strnlen(text, MIN(length, SYSTEM_ID_LENGTH));
	while (length && text[length - 1] == ' ')
		length--;
	memcpy(name, text, length);
	name[length] = '\0';
}

/* "LEVEL ID NAME", or "* ID NAME" for this router. */
static void take_hostname_line(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct isis_state *state = reader->state;
	const char *text = record->line + strspn(record->line, " ");
	bool self = *text == '*';
	struct isis_name *name;
	uint64_t id;

	text += strcspn(text, " ");
	text += strspn(text, " ");
	if (!parse_system_id(text, &id))
		return;

	state->domain.source = LSPING_SOURCE_ISIS;
	state->has_own_id |= self;
	if (self)
		state->domain.self.id = id;
	name = lsping_reader_alloc(reader, sizeof(*name));
	name->id = id;
	copy_name(name->name, lsping_text_after(text + SYSTEM_ID_LENGTH, ""), SIZE_MAX);
	isis_names_add(&state->names, name);
}

/*
 * Routers may share a name, the more so once it is cut short. But LSPs come in
 * order of ID, so the name stands for the first such router not yet passed.
 */
static bool resolve_name(struct isis_state *state, struct isis_name *key)
{
	const struct isis_name *found = isis_names_find_gteq(&state->names, key);

	if (!found || !strmatch(found->name, key->name))
		return parse_system_id(key->name, &key->id);
	key->id = found->id;
	return true;
}

static void begin_lsp(struct isis_state *state, const char *line)
{
	size_t length = strnlen(line, LSP_ID_WIDTH);
	struct isis_name key = { .id = state->node.id };
	const char *suffix;

	state->in_lsp = false;
	state->link = NULL;
	state->prefix.family = AF_UNSPEC;
	while (length && line[length - 1] == ' ')
		length--;
	if (length <= LSP_SUFFIX_LENGTH || !strstr(line, " 0x")) {
		/* The heading of another level or area. */
		state->node.id = 0;
		return;
	}

	suffix = line + length - LSP_SUFFIX_LENGTH;
	if (lsping_text_after(suffix, ".00-00") && key.id)
		key.id++;
	copy_name(key.name, line, suffix - line);
	if (strlen(line) > LSP_ID_WIDTH && line[LSP_ID_WIDTH] == '*')
		key.id = state->domain.self.id;
	else if (!resolve_name(state, &key))
		return;
	state->node = (struct lsping_sr_node){ .id = key.id };
	state->in_lsp = lsping_text_after(suffix, ".00-");
}

static void begin_link(struct lsping_reader *reader, const char *text)
{
	struct isis_state *state = reader->state;
	struct isis_link *link, *known;
	uint64_t target, pseudonode = 0;

	if (!parse_system_id(text, &target) || text[SYSTEM_ID_LENGTH] != '.' ||
	    !parse_hex(text + SYSTEM_ID_LENGTH + 1, 2, &pseudonode))
		return;

	link = lsping_reader_alloc(reader, sizeof(*link));
	link->node = state->node.id;
	link->target = target;
	link->pseudonode = pseudonode;
	state->link = link;

	known = isis_links_add(&state->links, link);
	if (known) {
		link->parallel = known->parallel;
		known->parallel = link;
	}
}

static void read_reachability(struct lsping_reader *reader, const char *text)
{
	struct isis_state *state = reader->state;
	char word[PREFIX_STRLEN];

	state->link = NULL;
	state->prefix.family = AF_UNSPEC;
	if (!lsping_text_word(text, word, sizeof(word)))
		return;
	if (!lsping_text_prefix(word, &state->prefix)) {
		state->prefix.family = AF_UNSPEC;
		begin_link(reader, word);
	}
}

static void read_prefix_sid(struct lsping_reader *reader, const char *text)
{
	struct isis_state *state = reader->state;
	struct lsping_igp_prefix *prefix;

	/* Other algorithms have other paths, which RFC 8287's FEC cannot name. */
	if (state->prefix.family == AF_UNSPEC || lsping_text_number(text, "Algorithm:", 0))
		return;
	/* What this router only passes on between levels does not end here. */
	if (strstr(text, " READVERTISED") && state->node.id == state->domain.self.id)
		return;

	prefix = lsping_igp_prefix(reader, &state->domain, state->node.id, &state->prefix);
	prefix->sid.is_index = lsping_text_after(text, "Index:");
	prefix->sid.value = lsping_text_number(text, ":", UINT32_MAX);
	if (strstr(text, " EXPLICIT-NULL"))
		prefix->last_hop = LSPING_LAST_HOP_EXPLICIT_NULL;
	else if (strstr(text, " NO-PHP"))
		prefix->last_hop = LSPING_LAST_HOP_KEEPS;
}

static void read_adjacency_sid(struct lsping_reader *reader, const char *line)
{
	struct isis_state *state = reader->state;
	struct isis_adjacency *adjacency = lsping_reader_alloc(reader, sizeof(*adjacency));

	adjacency->link = state->link;
	adjacency->neighbour = state->link->target;
	adjacency->ipv6 = lsping_text_number(line, " F:", 0);
	adjacency->is_index = !lsping_text_number(line, " V:", 1);
	adjacency->value = lsping_text_number(line, "SID:", UINT32_MAX);
	adjacency->next = state->adjacencies;
	state->adjacencies = adjacency;
}

static void read_link_line(struct lsping_reader *reader, const char *line)
{
	struct isis_state *state = reader->state;
	struct isis_adjacency *last = state->adjacencies;
	bool local = lsping_text_after(line, "Local Interface IP");
	const char *neighbour = lsping_text_after(line, "Neighbor-ID: ");
	struct ipaddr address;

	if (local || lsping_text_after(line, "Remote Interface IP")) {
		struct ipaddr *addresses = local ? state->link->local : state->link->remote;
		const char *text = strstr(line, "): ");

		if (text && lsping_text_address(text + strlen("): "), &address))
			addresses[IS_IPADDR_V6(&address)] = address;
	} else if (lsping_text_after(line, "Adjacency-SID: ") ||
		   lsping_text_after(line, "Lan-Adjacency-SID: ")) {
		read_adjacency_sid(reader, line);
	} else if (neighbour && last && last->link == state->link) {
		parse_system_id(neighbour, &last->neighbour);
		if (state->link->neighbour && state->link->neighbour != last->neighbour)
			state->link->many_neighbours = true;
		state->link->neighbour = last->neighbour;
	}
}

static void end_area(struct lsping_reader *reader);

static void take_database_line(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct isis_state *state = reader->state;
	const char *line = record->line;
	const char *text;

	/* An LSP's ID has no space, so this is never a router that is called "Area". */
	if (line[0] != ' ' && lsping_text_after(line, "Area ") && !strstr(line, " 0x"))
		end_area(reader);
	if (line[0] && line[0] != ' ')
		begin_lsp(state, line);
	/* A host name is the one piece of free text in an LSP. */
	if (!state->in_lsp || line[0] != ' ' || lsping_text_after(line, "Hostname:"))
		return;

	if ((text = strstr(line, "Reachability: "))) {
		read_reachability(reader, text + strlen("Reachability: "));
	} else if ((text = lsping_text_after(line, "Router Capability:"))) {
		lsping_text_address(lsping_text_after(text, ""), &state->node.router_id);
	} else if ((text = lsping_text_after(line, "Segment Routing:"))) {
		state->node.srgb_base = lsping_text_number(text, "Base:", 0);
		state->node.srgb_size = lsping_text_number(text, "Range:", 0);
		lsping_igp_node(reader, &state->domain, &state->node);
	} else if ((text = lsping_text_after(line, "SR Prefix-SID "))) {
		read_prefix_sid(reader, text);
	} else if (state->link) {
		read_link_line(reader, line);
	}
}

static size_t shared_bits(const struct ipaddr *a, const struct ipaddr *b)
{
	const uint8_t *first = (const uint8_t *)&a->ip, *second = (const uint8_t *)&b->ip;
	size_t bit = 0;

	while (a->ipa_type == b->ipa_type && bit < sizeof(a->ip) * 8 &&
	       !((first[bit / 8] ^ second[bit / 8]) & (0x80 >> bit % 8)))
		bit++;
	return bit;
}

/* The link as the neighbour advertises it: of several, the one on the same network. */
static const struct isis_link *reverse_link(struct isis_state *state,
					    const struct isis_adjacency *adjacency)
{
	const struct isis_link *link = adjacency->link, *best, *other;
	const struct isis_link key = {
		.node = adjacency->neighbour,
		.target = link->pseudonode ? link->target : link->node,
		.pseudonode = link->pseudonode,
	};
	const bool ipv6 = adjacency->ipv6;

	best = isis_links_find(&state->links, &key);
	for (other = best; other; other = other->parallel)
		if (shared_bits(&other->remote[ipv6], &link->remote[ipv6]) >
		    shared_bits(&best->remote[ipv6], &link->remote[ipv6]))
			best = other;
	return best;
}

/*
 * The address of a link's near end. isisd leaves it out if traffic engineering
 * was on before the interface came up, but then the far end has it. On a LAN
 * of three or more, "remote" is just any neighbour.
 */
static struct ipaddr near_address(const struct isis_link *link, const struct isis_link *reverse,
				  bool ipv6)
{
	if (link && !IS_IPADDR_NONE(&link->local[ipv6]))
		return link->local[ipv6];
	return reverse && !reverse->many_neighbours ? reverse->remote[ipv6] : (struct ipaddr){};
}

static void store_adjacency(struct lsping_reader *reader, const struct isis_adjacency *read)
{
	struct isis_state *state = reader->state;
	const struct isis_link *reverse = reverse_link(state, read);
	struct lsping_igp_adjacency adjacency = {
		.node = read->link->node,
		.neighbour = read->neighbour,
		.local = near_address(read->link, reverse, read->ipv6),
		.remote = read->link->remote[read->ipv6],
		.is_index = read->is_index,
		.value = read->value,
	};

	if (read->link->pseudonode)
		adjacency.remote = near_address(reverse, read->link, read->ipv6);
	lsping_igp_store_adjacency(reader, &state->domain, &adjacency);
}

/* Each area has its own SIDs, and this router has a global block for each. */
static void end_area(struct lsping_reader *reader)
{
	struct isis_state *state = reader->state;

	lsping_igp_store_prefixes(reader, &state->domain);
	for (const struct isis_adjacency *read = state->adjacencies; read; read = read->next)
		store_adjacency(reader, read);

	state->has_own_block |= state->domain.self.srgb_size != 0;
	state->domain = (struct lsping_igp_domain){ .source = LSPING_SOURCE_ISIS,
						    .self.id = state->domain.self.id };
	state->adjacencies = NULL;
	isis_links_init(&state->links);
}

static void store_sids(struct lsping_reader *reader)
{
	const struct isis_state *state = reader->state;

	end_area(reader);
	/* With no interface here, SR is on in another VRF only. */
	if (state->has_interface && !(state->has_own_id && state->has_own_block))
		lsping_reader_fail(reader, LSPING_IGP_NO_OWN_BLOCK);
}

/* Without host names, whose LSP is whose cannot be told. */
static bool has_names(const struct lsping_reader *reader)
{
	const struct isis_state *state = reader->state;

	return isis_names_count(&state->names);
}

static const struct lsping_query summary_queries[] = {
	{ "show isis segment-routing node", 0, take_sr_line },
	{ "show isis interface detail", 0, take_interface_line, .wanted = is_enabled },
	{ "show isis neighbor detail", 0, take_neighbour_line, .wanted = is_enabled },
	{ "show isis database", 0, take_sequence_line, .wanted = wants_fingerprint },
	{},
};

static const struct lsping_query load_queries[] = {
	{ "show isis hostname", 0, take_hostname_line, .wanted = is_enabled },
	{ "show isis database detail", 0, take_database_line, .wanted = has_names },
	{},
};

const struct lsping_source_ops lsping_isis_source_ops = {
	.source = LSPING_SOURCE_ISIS,
	.state_size = sizeof(struct isis_state),
	.stages = {
		{ summary_queries, LSPING_PART_BIT(LSPING_PART_PEERS), check_areas },
		{ load_queries, LSPING_PART_BIT(LSPING_PART_MAIN), store_sids },
	},
};

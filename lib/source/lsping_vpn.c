// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * L3VPN routes, from bgpd.
 *
 * The VPN table has each route's distinguisher, and the VRFs' tables say who
 * imported it. FRR 8.4 does not link the two, so the VRFs are read first and
 * their routes matched by prefix, label and next hop. A route reflector has no
 * VRF, and its VPN table is never asked for.
 *
 * FRR 8.4 also lists the VPN table without labels, whatever is asked. There the
 * prefixes that matter are then looked up one by one.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/printfrr.h"
#include "lib/typesafe.h"

#include "lib/db/lsping_binding.h"
#include "lib/source/lsping_bgp.h"

/* bgpd builds a whole answer in memory, at about a kilobyte a path. */
#define TABLE_MAX 200000

static const char *const vpn_names[] = { "ipv4Vpn", "ipv6Vpn" };
static const char *const family_words[] = { "ipv4", "ipv6" };

struct vpn_vrf {
	struct vpn_vrf *next;
	char name[LSPING_NAME_SIZE];
	uint64_t customer_paths;
};

PREDECL_RBTREE_NONUNIQ(vpn_imports);

struct vpn_import {
	struct vpn_imports_item item;
	struct prefix prefix;
	struct ipaddr nexthop;
	mpls_label_t label;
	const struct vpn_vrf *vrf;
	bool in_use;
};

static int vpn_import_cmp(const struct vpn_import *a, const struct vpn_import *b)
{
	int order = prefix_cmp(&a->prefix, &b->prefix);

	/* The label first, so that a key with only a prefix sorts before all its imports. */
	if (!order)
		order = numcmp(a->label, b->label);
	return order ? order : ipaddr_cmp(&a->nexthop, &b->nexthop);
}

DECLARE_RBTREE_NONUNIQ(vpn_imports, struct vpn_import, item, vpn_import_cmp);

PREDECL_RBTREE_UNIQ(vpn_lookups);

struct vpn_lookup {
	struct vpn_lookups_item item;
	struct prefix prefix;
};

static int vpn_lookup_cmp(const struct vpn_lookup *a, const struct vpn_lookup *b)
{
	return prefix_cmp(&a->prefix, &b->prefix);
}

DECLARE_RBTREE_UNIQ(vpn_lookups, struct vpn_lookup, item, vpn_lookup_cmp);

struct vpn_state {
	/* Each for IPv4, then IPv6. */
	bool active[2];
	uint64_t received[2], sent[2];

	struct vpn_vrf *vrfs;
	struct vpn_imports_head imports;
	/* Some VRF was too large to read, so its imports are not known. */
	bool vrf_skipped;
	struct vpn_lookups_head lookups;

	/* What is being read. */
	const struct vpn_lookup *lookup;
	const struct vpn_vrf *vrf;
	size_t vrf_families_asked, families_asked;
};

static void take_summary(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct vpn_state *state = reader->state;

	for (size_t i = 0; i < array_size(vpn_names); i++) {
		if (!strmatch(record->keys[0], vpn_names[i]))
			continue;
		state->active[i] = true;
		state->received[i] += lsping_field_number(record->value, "pfxRcd", 0);
		state->sent[i] =
			MAX(state->sent[i], lsping_field_number(record->value, "pfxSnt", 0));
	}
}

static bool has_vpn_peers(const struct lsping_reader *reader)
{
	const struct vpn_state *state = reader->state;

	return state->active[0] || state->active[1];
}

static bool wants_fingerprint(const struct lsping_reader *reader)
{
	return has_vpn_peers(reader) && lsping_reader_needs_fingerprint(reader);
}

static void take_neighbour(struct lsping_reader *reader, const struct lsping_record *record)
{
	lsping_bgp_fingerprint_updates(reader, record, vpn_names);
	/*
	 * A route can be imported, or lose its transport LSP, with no UPDATE. Both show in zebra.
	 */
	reader->fingerprint_is_complete = false;
}

/* A name goes into a command, so it must be one word there. */
static bool is_one_word(const char *name)
{
	for (const char *c = name; *c; c++)
		if ((unsigned char)*c <= ' ' || *c == '|' || *c == 0x7f)
			return false;
	return name[0] && strlen(name) < LSPING_NAME_SIZE;
}

static void take_vrf(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct vpn_state *state = reader->state;
	struct vpn_vrf *vrf;

	if (record->depth != 2 || !strmatch(lsping_field_text(record->value, "type"), "VRF"))
		return;
	if (!is_one_word(record->keys[1]) || strmatch(record->keys[1], "all")) {
		state->vrf_skipped = true;
		return;
	}

	vrf = lsping_reader_alloc(reader, sizeof(*vrf));
	strlcpy(vrf->name, record->keys[1], sizeof(vrf->name));
	vrf->next = state->vrfs;
	state->vrfs = vrf;
	state->vrf = vrf;
}

static bool has_vrfs(const struct lsping_reader *reader)
{
	const struct vpn_state *state = reader->state;

	return state->vrfs || state->vrf_skipped;
}

static void take_vrf_summary(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct vpn_state *state = reader->state;
	uint32_t paths = lsping_field_number(record->value, "pfxRcd", 0);

	for (struct vpn_vrf *vrf = state->vrfs; paths && vrf; vrf = vrf->next)
		if (strmatch(vrf->name, record->keys[0]))
			vrf->customer_paths += paths;

	for (size_t i = 0; i < array_size(vpn_names); i++)
		if (state->received[i] + state->sent[i] > TABLE_MAX)
			lsping_reader_fail(reader, "the VPN table has more than 200000 paths");
}

/* The next active family at or after *asked, or NULL. */
static const char *next_family(const struct vpn_state *state, size_t *asked)
{
	while (*asked < array_size(family_words))
		if (state->active[(*asked)++])
			return family_words[*asked - 1];
	return NULL;
}

static bool compose_vrf_table(struct lsping_reader *reader, char command[LSPING_COMMAND_SIZE])
{
	struct vpn_state *state = reader->state;
	const char *family;

	for (; state->vrf; state->vrf = state->vrf->next, state->vrf_families_asked = 0) {
		if (state->vrf->customer_paths > TABLE_MAX) {
			state->vrf_skipped = true;
			continue;
		}
		family = next_family(state, &state->vrf_families_asked);
		if (!family)
			continue;
		snprintf(command, LSPING_COMMAND_SIZE, "show bgp vrf %s %s unicast json detail",
			 state->vrf->name, family);
		return true;
	}
	return false;
}

static bool compose_vpn_table(struct lsping_reader *reader, char command[LSPING_COMMAND_SIZE])
{
	struct vpn_state *state = reader->state;
	const char *family = next_family(state, &state->families_asked);

	if (family)
		snprintf(command, LSPING_COMMAND_SIZE, "show bgp %s vpn json detail", family);
	return family;
}

/* The label and the PE of a path that came from another router over MPLS. */
static bool read_remote_path(struct json_object *path, struct vpn_import *import)
{
	struct json_object *nexthop = lsping_field_element(lsping_field_get(path, "nexthops"), 0);
	struct ipaddr *address = &import->nexthop;
	struct in_addr mapped;

	import->label = lsping_field_label(path, "remoteLabel");
	if (import->label == MPLS_INVALID_LABEL || lsping_field_get(path, "remoteSid") ||
	    !lsping_field_address(nexthop, "ip", address))
		return false;

	/* RFC 4659 section 3.2.1.2: an IPv6 route over an IPv4 core. */
	if (IS_IPADDR_V6(address) && IN6_IS_ADDR_V4MAPPED(&address->ipaddr_v6)) {
		ipv4_mapped_ipv6_to_ipv4(&address->ipaddr_v6, &mapped);
		*address = (struct ipaddr){ .ipa_type = IPADDR_V4 };
		address->ipaddr_v4 = mapped;
	}
	return true;
}

static void take_vrf_route(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct vpn_state *state = reader->state;
	struct vpn_import import = { .vrf = state->vrf };
	struct json_object *path;

	if (record->depth != 2 || !lsping_text_prefix(record->keys[1], &import.prefix))
		return;
	lsping_json_each (lsping_bgp_paths(record), path) {
		struct vpn_import *kept;

		if (!read_remote_path(path, &import))
			continue;
		import.in_use =
			lsping_bgp_path_is_best(path) || lsping_field_flag(path, "multipath");
		kept = lsping_reader_alloc(reader, sizeof(*kept));
		*kept = import;
		vpn_imports_add(&state->imports, kept);
	}
}

/* The first import that is not below key. */
static struct vpn_import *first_import_from(struct vpn_state *state, const struct vpn_import *key)
{
	struct vpn_import *below = vpn_imports_find_lt(&state->imports, key);

	return below ? vpn_imports_next(&state->imports, below)
		     : vpn_imports_first(&state->imports);
}

static void store_imports(struct lsping_reader *reader, const struct lsping_fec *fec,
			  struct json_object *path)
{
	struct vpn_state *state = reader->state;
	struct lsping_binding binding = {
		.source = LSPING_SOURCE_BGP,
		.role = LSPING_ROLE_REMOTE,
		.fec = *fec,
	};
	struct vpn_import key = {}, *import;

	lsping_fec_get_prefix(fec, &key.prefix);
	if (!read_remote_path(path, &key))
		return;
	binding.label = key.label;
	binding.peer = key.nexthop;

	if (state->vrf_skipped) {
		binding.in_use = lsping_bgp_path_is_best(path);
		lsping_db_binding_set(reader->db, &binding);
	}

	for (import = first_import_from(state, &key); import && !vpn_import_cmp(import, &key);
	     import = vpn_imports_next(&state->imports, import)) {
		binding.vrf_name = import->vrf->name;
		binding.in_use = import->in_use;
		lsping_db_binding_set(reader->db, &binding);
	}
}

/* bgpd prints the label that it gives out as the exported path's "remote" label. */
static void store_export(struct lsping_reader *reader, const struct lsping_fec *fec,
			 struct json_object *path)
{
	const char *vrf = lsping_field_text(path, "nhVrfName");
	struct lsping_binding binding = {
		.source = LSPING_SOURCE_BGP,
		.role = LSPING_ROLE_EGRESS,
		.label = lsping_field_label(path, "remoteLabel"),
		.vrf_name = vrf[0] && strlen(vrf) < LSPING_NAME_SIZE ? vrf : NULL,
		.fec = *fec,
	};

	if (binding.label != MPLS_INVALID_LABEL && !lsping_field_get(path, "remoteSid"))
		lsping_db_binding_set(reader->db, &binding);
}

/* With "as-notation dot", bgpd writes a four-byte AS in a distinguisher as HIGH.LOW. */
static bool parse_rd(uint8_t rd[LSPING_RD_LEN], const char *text)
{
	const char *dot = strchr(text, '.');
	char plain[LSPING_RD_STRLEN];

	if (!dot || strchr(dot + 1, '.'))
		return lsping_rd_parse(rd, text);
	snprintf(plain, sizeof(plain), "%u:%u",
		 lsping_text_number(text, "", 0) << 16 | lsping_text_number(text, ".", 0),
		 lsping_text_number(text, ":", 0));
	return lsping_rd_parse(rd, plain);
}

static bool is_export(struct json_object *path)
{
	return lsping_field_get(path, "nhVrfName") || lsping_bgp_path_is_local(path) ||
	       strmatch(lsping_field_text(path, "peerId"), "(unspec)");
}

static void plan_lookup(struct lsping_reader *reader, const struct prefix *prefix,
			struct json_object *path)
{
	struct vpn_state *state = reader->state;
	const struct vpn_import key = { .prefix = *prefix };
	const struct vpn_import *import = first_import_from(state, &key);
	struct vpn_lookup *lookup;

	if (!is_export(path) && !state->vrf_skipped &&
	    !(import && prefix_same(&import->prefix, prefix)))
		return;
	lookup = lsping_reader_alloc(reader, sizeof(*lookup));
	lookup->prefix = *prefix;
	vpn_lookups_add(&state->lookups, lookup);
}

static void store_route(struct lsping_reader *reader, const char *rd, const struct prefix *prefix,
			struct json_object *paths)
{
	struct json_object *path;
	struct lsping_fec fec;

	lsping_fec_init_prefix(&fec, LSPING_FEC_VPN, prefix);
	if (!parse_rd(fec.prefix.rd, rd))
		return;

	lsping_json_each (paths, path) {
		/* Only the short form of a path has this key. */
		if (lsping_field_get(path, "pathFrom"))
			plan_lookup(reader, prefix, path);
		else if (is_export(path))
			store_export(reader, &fec, path);
		else
			store_imports(reader, &fec, path);
	}
}

static void take_vpn_route(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct prefix prefix;

	if (record->depth == 4 && lsping_text_prefix(record->keys[3], &prefix))
		store_route(reader, record->keys[2], &prefix, lsping_bgp_paths(record));
}

static bool compose_lookup(struct lsping_reader *reader, char command[LSPING_COMMAND_SIZE])
{
	struct vpn_state *state = reader->state;

	state->lookup = state->lookup ? vpn_lookups_const_next(&state->lookups, state->lookup)
				      : vpn_lookups_const_first(&state->lookups);
	if (state->lookup)
		snprintfrr(command, LSPING_COMMAND_SIZE, "show bgp %s vpn %pFX json",
			   family_words[state->lookup->prefix.family == AF_INET6],
			   &state->lookup->prefix);
	return state->lookup;
}

static void take_lookup(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct vpn_state *state = reader->state;

	store_route(reader, record->keys[0], &state->lookup->prefix, lsping_bgp_paths(record));
}

static const struct lsping_query summary_queries[] = {
	{ "show bgp summary json", 3, take_summary },
	{ "show bgp neighbors json", 1, take_neighbour, .wanted = wants_fingerprint },
	{},
};

static const struct lsping_query load_queries[] = {
	{ "show bgp vrfs json", 2, take_vrf, .wanted = has_vpn_peers },
	{ "show bgp vrf all summary json", 4, take_vrf_summary, .wanted = has_vrfs },
	{ .compose = compose_vrf_table, .depth = 2, .take = take_vrf_route },
	{ .compose = compose_vpn_table, .depth = 4, .take = take_vpn_route, .wanted = has_vrfs },
	{ .compose = compose_lookup, .depth = 1, .take = take_lookup },
	{},
};

const struct lsping_source_ops lsping_vpn_source_ops = {
	.source = LSPING_SOURCE_BGP,
	.state_size = sizeof(struct vpn_state),
	.stages = { { summary_queries }, { load_queries, LSPING_PART_BIT(LSPING_PART_SERVICES) } },
};

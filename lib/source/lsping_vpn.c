// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * L3VPN routes, from bgpd.
 *
 * The VPN table has each route's distinguisher, and the VRFs' tables say who
 * imported it. FRR 8.4 does not link the two, so the VRFs are read first and
 * their routes matched by prefix, label and next hop. A route reflector has no
 * VRF and is no border router, and its VPN table is never asked for.
 *
 * FRR 8.4 also lists the VPN table without labels, whatever is asked. There the
 * prefixes that matter are then looked up one by one.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/command.h"
#include "lib/printfrr.h"
#include "lib/typesafe.h"

#include "lib/db/lsping_binding.h"
#include "lib/source/lsping_bgp.h"
#include "lib/source/lsping_border.h"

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

/* Grows with each UPDATE to a VPN neighbour, and with each new session. */
struct vpn_updates {
	bool known;
	uint64_t count;
};

/* As of the last load. */
struct vpn_history {
	bool is_border, has_exports, has_stale_labels;
	struct vpn_updates updates;
};

struct vpn_state {
	/* Each for IPv4, then IPv6. */
	bool active[2], routes_due[2];
	uint64_t neighbours[2], received[2], sent[2];

	bool has_external_neighbour, has_exports, has_stale_labels;
	struct vpn_updates updates;
	struct lsping_border border;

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
		state->neighbours[i] += strmatch(record->keys[1], "peers");
		state->has_external_neighbour |=
			!json_object_equal(lsping_field_get(record->value, "remoteAs"),
					   lsping_field_get(record->value, "localAs"));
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

/* A router that was no border router is not asked again while nothing happens. */
static bool may_be_border(const struct lsping_reader *reader)
{
	const struct vpn_history *history = reader->history;
	const struct vpn_state *state = reader->state;

	if (reader->context.idle && !history->is_border)
		return false;
	for (size_t i = 0; i < array_size(vpn_names); i++)
		if (state->neighbours[i] > 1 && state->received[i] && state->sent[i])
			return true;
	return false;
}

static bool wants_neighbours(const struct lsping_reader *reader)
{
	const struct vpn_history *history = reader->history;
	const struct vpn_state *state = reader->state;

	if (!has_vpn_peers(reader))
		return false;
	return lsping_reader_needs_fingerprint(reader) ||
	       (state->has_external_neighbour && may_be_border(reader)) ||
	       (!reader->context.idle && (history->has_exports || !history->updates.known));
}

static void count_updates(struct vpn_updates *updates, struct json_object *neighbour)
{
	struct json_object *active = lsping_field_get(neighbour, "addressFamilyInfo");
	struct json_object *messages = lsping_field_get(neighbour, "messageStats");

	if (!lsping_field_get(active, vpn_names[0]) && !lsping_field_get(active, vpn_names[1]))
		return;
	updates->known |= lsping_field_get(messages, "updatesSent") != NULL;
	updates->count += lsping_field_number(messages, "updatesSent", 0);
	updates->count += lsping_field_number(neighbour, "connectionsEstablished", 0);
}

static void take_neighbour(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct vpn_state *state = reader->state;

	count_updates(&state->updates, record->value);
	if (state->has_external_neighbour && may_be_border(reader))
		lsping_border_take_neighbour(reader, &state->border, record, vpn_names);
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

static bool is_too_large(const struct vpn_state *state)
{
	for (size_t i = 0; i < array_size(vpn_names); i++)
		if (state->received[i] + state->sent[i] > TABLE_MAX)
			return true;
	return false;
}

static bool wants_border_labels(const struct lsping_reader *reader)
{
	return may_be_border(reader) && !is_too_large(reader->state);
}

static void take_border_label(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct vpn_state *state = reader->state;

	lsping_border_take_label(reader, &state->border, record->line);
}

static bool is_border(const struct vpn_state *state)
{
	return lsping_border_is_active(&state->border) && !is_too_large(state);
}

static bool wants_vpn_table(const struct lsping_reader *reader)
{
	return has_vrfs(reader) || is_border(reader->state);
}

/* The kernel's side of such a VRF is in another network namespace. */
static void check_vrf_backend(struct lsping_reader *reader)
{
	if (reader->context.netns_vrfs)
		lsping_reader_fail(reader,
				   "VRFs are network namespaces (zebra -n), which are not read");
}

static void take_vrf_summary(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct vpn_state *state = reader->state;
	uint32_t paths = lsping_field_number(record->value, "pfxRcd", 0);

	for (struct vpn_vrf *vrf = state->vrfs; paths && vrf; vrf = vrf->next)
		if (strmatch(vrf->name, record->keys[0]))
			vrf->customer_paths += paths;

	if (is_too_large(state))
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

	if (!family)
		return false;
	state->routes_due[state->families_asked - 1] = state->received[state->families_asked - 1];
	snprintf(command, LSPING_COMMAND_SIZE, "show bgp %s vpn json detail", family);
	return true;
}

/* The label and the PE of a path that came from another router over MPLS. */
static bool read_remote_path(struct json_object *path, struct vpn_import *import)
{
	struct json_object *nexthop = lsping_field_element(lsping_field_get(path, "nexthops"), 0);
	struct ipaddr *address = &import->nexthop;

	import->label = lsping_field_label(path, "remoteLabel");
	if (import->label == MPLS_INVALID_LABEL || lsping_field_get(path, "remoteSid") ||
	    !lsping_field_address(nexthop, "ip", address))
		return false;
	lsping_bgp_unmap_address(address);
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
		check_vrf_backend(reader);
		/* FRR 10.3 leaves "multipath" on a path whose next hop has become invalid. */
		import.in_use =
			lsping_bgp_path_is_best(path) ||
			(lsping_field_flag(path, "multipath") && lsping_field_flag(path, "valid"));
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

static void store_received(struct lsping_reader *reader, const struct lsping_fec *fec,
			   struct json_object *route, struct json_object *path)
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

	if (is_border(state) && lsping_bgp_path_is_best(path))
		lsping_border_store(reader, &state->border, route, path, &binding);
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

static bool find_advertised_label(const struct lsping_binding *binding, void *arg)
{
	mpls_label_t *label = arg;

	if (binding->source != LSPING_SOURCE_BGP || binding->role != LSPING_ROLE_EGRESS ||
	    !binding->in_use)
		return true;
	*label = binding->tag ? binding->tag : binding->label;
	return false;
}

/*
 * bgpd may take an UPDATE that differs only in its label for a duplicate, and not send it. So if
 * an export has a new label, and no UPDATE has gone out since it had the old one, the neighbours
 * hold that. Returns it, or 0.
 */
static mpls_label_t stale_label(struct lsping_reader *reader, const struct lsping_binding *export)
{
	const struct vpn_history *history = reader->history;
	struct vpn_state *state = reader->state;
	mpls_label_t advertised = export->label;

	if (state->updates.known
		    ? !history->updates.known || history->updates.count != state->updates.count
		    : !history->has_stale_labels)
		return 0;
	lsping_db_binding_walk_fec(reader->db, &export->fec, find_advertised_label, &advertised);
	if (advertised == export->label)
		return 0;
	state->has_stale_labels = true;
	return advertised;
}

/* "import vrf" leaks through the VPN table, with no label and the distinguisher as its target. */
static bool is_local_leak(const char *rd, struct json_object *path, mpls_label_t label)
{
	const char *targets =
		lsping_field_text(lsping_field_get(path, "extendedCommunity"), "string");
	const char *target = lsping_text_after(targets, "RT:");

	return label == MPLS_LABEL_IMPLICIT_NULL && strchr(rd, '.') && target &&
	       strmatch(target, rd);
}

/* bgpd prints the label that it gives out as the exported path's "remote" label. */
static void store_export(struct lsping_reader *reader, const struct lsping_fec *fec,
			 const char *rd, struct json_object *route, struct json_object *path)
{
	struct vpn_state *state = reader->state;
	const char *vrf = lsping_field_text(path, "nhVrfName");
	struct lsping_binding binding = {
		.source = LSPING_SOURCE_BGP,
		.role = LSPING_ROLE_EGRESS,
		.label = lsping_field_label(path, "remoteLabel"),
		.vrf_name = vrf[0] && strlen(vrf) < LSPING_NAME_SIZE ? vrf : NULL,
		.fec = *fec,
	};

	if (binding.label == MPLS_INVALID_LABEL || lsping_field_get(path, "remoteSid"))
		return;
	if (lsping_field_number(path, "nhVrfId", 0))
		check_vrf_backend(reader);
	binding.in_use = (lsping_field_get(route, "advertisedTo") ||
			  lsping_field_get(path, "advertisedTo")) &&
			 !is_local_leak(rd, path, binding.label);
	if (binding.in_use) {
		state->has_exports = true;
		binding.tag = stale_label(reader, &binding);
	}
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

	if (!is_export(path) && !state->vrf_skipped && !is_border(state) &&
	    !(import && prefix_same(&import->prefix, prefix)))
		return;
	lookup = lsping_reader_alloc(reader, sizeof(*lookup));
	lookup->prefix = *prefix;
	vpn_lookups_add(&state->lookups, lookup);
}

static void store_route(struct lsping_reader *reader, const char *rd, const struct prefix *prefix,
			const struct lsping_record *record)
{
	struct vpn_state *state = reader->state;
	struct json_object *path;
	struct lsping_fec fec;

	lsping_fec_init_prefix(&fec, LSPING_FEC_VPN, prefix);
	if (!parse_rd(fec.prefix.rd, rd))
		return;

	lsping_json_each (lsping_bgp_paths(record), path) {
		state->routes_due[prefix->family == AF_INET6] = false;
		/* Only the short form of a path has this key. */
		if (lsping_field_get(path, "pathFrom"))
			plan_lookup(reader, prefix, path);
		else if (is_export(path))
			store_export(reader, &fec, rd, record->value, path);
		else
			store_received(reader, &fec, record->value, path);
	}
}

static void take_vpn_route(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct prefix prefix;

	if (record->depth == 4 && lsping_text_prefix(record->keys[3], &prefix))
		store_route(reader, record->keys[2], &prefix, record);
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

	store_route(reader, record->keys[0], &state->lookup->prefix, record);
}

static void end_load(struct lsping_reader *reader)
{
	const struct vpn_state *state = reader->state;
	struct vpn_history *history = reader->history;

	if (state->routes_due[0] || state->routes_due[1])
		lsping_reader_fail(reader, LSPING_BGP_NO_ROUTES);
	history->is_border = is_border(state);
	history->has_exports = state->has_exports;
	history->has_stale_labels = state->has_stale_labels;
	if (state->updates.known)
		history->updates = state->updates;
}

static const struct lsping_query summary_queries[] = {
	{ "show bgp summary json", 3, take_summary },
	{ "show bgp neighbors json", 1, take_neighbour, .wanted = wants_neighbours },
	{},
};

static const struct lsping_query load_queries[] = {
	{ "show bgp vrfs json", 2, take_vrf, .wanted = has_vpn_peers },
	{ "show bgp vrf all summary json", 4, take_vrf_summary, .wanted = has_vrfs },
	/* bgpd may list a VRF that has no table. */
	{ .compose = compose_vrf_table,
	  .depth = 2,
	  .take = take_vrf_route,
	  .empty_status = CMD_WARNING },
	/* FRR 8.4 has neither the labels nor the command. */
	{ "show bgp mplsvpn-nh-label-bind", 0, take_border_label, .wanted = wants_border_labels,
	  .empty_status = CMD_ERR_NO_MATCH },
	{ .compose = compose_vpn_table,
	  .depth = 4,
	  .take = take_vpn_route,
	  .wanted = wants_vpn_table },
	{ .compose = compose_lookup, .depth = 1, .take = take_lookup },
	{},
};

const struct lsping_source_ops lsping_vpn_source_ops = {
	.source = LSPING_SOURCE_BGP,
	.state_size = sizeof(struct vpn_state),
	.history_size = sizeof(struct vpn_history),
	.stages = {
		{ summary_queries },
		{ load_queries, LSPING_PART_BIT(LSPING_PART_SERVICES), end_load },
	},
};

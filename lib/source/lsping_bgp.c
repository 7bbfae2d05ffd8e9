// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP labelled unicast, from bgpd.
 *
 * zebra knows the labels of transit prefixes. Only bgpd knows the prefixes that
 * it advertises with a null label, which are those whose LSP ends here.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/db/lsping_binding.h"
#include "lib/source/lsping_bgp.h"

/*
 * bgpd keeps labelled and plain unicast routes in one table, and builds a whole
 * answer in memory, at about a kilobyte a path. So of a larger table, such as
 * the Internet's, only the routes that began in this AS are asked for.
 */
#define WHOLE_TABLE_MAX 50000

static const char *const labelled_names[] = { "ipv4LabeledUnicast", "ipv6LabeledUnicast" };
static const char *const plain_names[] = { "ipv4Unicast", "ipv6Unicast" };
static const char *const family_words[] = { "ipv4", "ipv6" };

struct bgp_state {
	/* Each for IPv4, then IPv6. */
	bool labelled[2];
	uint64_t paths[2];
	bool asked[2];
	/* The summary counts labelled routes, and no table has shown one yet. */
	bool routes_due[2];
};

struct json_object *lsping_bgp_paths(const struct lsping_record *record)
{
	/* FRR 8.4 has the array alone. */
	struct json_object *paths = lsping_field_get(record->value, "paths");

	return paths ? paths : record->value;
}

bool lsping_bgp_path_is_local(struct json_object *path)
{
	return lsping_field_flag(path, "sourced") || lsping_field_flag(path, "local");
}

bool lsping_bgp_path_is_best(struct json_object *path)
{
	return lsping_field_flag(lsping_field_get(path, "bestpath"), "overall");
}

bool lsping_bgp_went_elsewhere(struct json_object *holder, struct json_object *path)
{
	struct json_object *peers = lsping_field_get(holder, "advertisedTo");
	struct json_object *from = lsping_field_get(path, "peer");

	if (!json_object_is_type(peers, json_type_object))
		return false;
	return json_object_object_length(peers) > 1 ||
	       (!lsping_field_get(peers, lsping_field_text(from, "peerId")) &&
		!lsping_field_get(peers, lsping_field_text(from, "interface")));
}

void lsping_bgp_unmap_address(struct ipaddr *address)
{
	struct in_addr mapped;

	if (!IS_IPADDR_V6(address) || !IN6_IS_ADDR_V4MAPPED(&address->ipaddr_v6))
		return;
	ipv4_mapped_ipv6_to_ipv4(&address->ipaddr_v6, &mapped);
	*address = (struct ipaddr){ .ipa_type = IPADDR_V4 };
	address->ipaddr_v4 = mapped;
}

void lsping_bgp_fingerprint_updates(struct lsping_reader *reader,
				    const struct lsping_record *record,
				    const char *const families[2])
{
	struct json_object *active = lsping_field_get(record->value, "addressFamilyInfo");
	struct json_object *messages = lsping_field_get(record->value, "messageStats");

	if (!lsping_field_get(active, families[0]) && !lsping_field_get(active, families[1]))
		return;
	if (strmatch(lsping_field_text(record->value, "bgpState"), "Established"))
		reader->fingerprint_is_complete = true;
	lsping_reader_add_to_fingerprint(
		reader, lsping_field_number(record->value, "connectionsDropped", 0));
	lsping_reader_add_to_fingerprint(reader, lsping_field_number(messages, "updatesSent", 0));
	lsping_reader_add_to_fingerprint(reader, lsping_field_number(messages, "updatesRecv", 0));
}

static void take_summary(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct bgp_state *state = reader->state;

	for (size_t i = 0; i < array_size(family_words); i++) {
		bool labelled = strmatch(record->keys[0], labelled_names[i]);

		state->labelled[i] |= labelled;
		if (labelled && lsping_field_number(record->value, "pfxRcd", 0))
			state->routes_due[i] = true;
		if (labelled || strmatch(record->keys[0], plain_names[i]))
			state->paths[i] += lsping_field_number(record->value, "pfxRcd", 0);
	}
}

static bool wants_fingerprint(const struct lsping_reader *reader)
{
	const struct bgp_state *state = reader->state;

	return (state->labelled[0] || state->labelled[1]) &&
	       lsping_reader_needs_fingerprint(reader);
}

static void take_neighbour(struct lsping_reader *reader, const struct lsping_record *record)
{
	lsping_bgp_fingerprint_updates(reader, record, labelled_names);
}

/* The next family that has labelled neighbours and at most that many paths, or NULL. */
static const char *next_family(struct bgp_state *state, uint64_t most_paths)
{
	for (size_t i = 0; i < array_size(family_words); i++) {
		if (!state->labelled[i] || state->asked[i] || state->paths[i] > most_paths)
			continue;
		state->asked[i] = true;
		return family_words[i];
	}
	return NULL;
}

static bool compose_whole_table(struct lsping_reader *reader, char command[LSPING_COMMAND_SIZE])
{
	const char *family = next_family(reader->state, WHOLE_TABLE_MAX);

	if (family)
		snprintf(command, LSPING_COMMAND_SIZE, "show bgp %s labeled-unicast json detail",
			 family);
	return family;
}

static bool compose_own_routes(struct lsping_reader *reader, char command[LSPING_COMMAND_SIZE])
{
	const char *family = next_family(reader->state, UINT64_MAX);

	if (family)
		snprintf(command, LSPING_COMMAND_SIZE, "show bgp %s unicast regexp ^$ json",
			 family);
	return family;
}

static void store(struct lsping_reader *reader, const struct prefix *prefix, mpls_label_t label,
		  bool advertised)
{
	struct lsping_binding binding = {
		.source = LSPING_SOURCE_BGP,
		.role = label < MPLS_LABEL_UNRESERVED_MIN ? LSPING_ROLE_EGRESS
							  : LSPING_ROLE_TRANSIT,
		.label = label,
		.in_use = advertised,
	};

	lsping_fec_init_prefix(&binding.fec, LSPING_FEC_BGP, prefix);
	if (label != MPLS_INVALID_LABEL)
		lsping_db_binding_set(reader->db, &binding);
}

static struct json_object *best_path(const struct lsping_record *record)
{
	struct json_object *path;

	lsping_json_each (lsping_bgp_paths(record), path)
		if (lsping_bgp_path_is_best(path))
			break;
	return path;
}

/* Whether the route went to any neighbour but the one it came from, which has no use for it. */
static bool is_advertised(const struct lsping_record *record, struct json_object *best)
{
	struct json_object *element;

	lsping_json_each (lsping_bgp_paths(record), element)
		if (lsping_bgp_went_elsewhere(element, best))
			return true;
	return lsping_bgp_went_elsewhere(record->value, best);
}

static bool note_zebras_label(const struct lsping_binding *binding, void *arg)
{
	if (binding->source == LSPING_SOURCE_ZEBRA && binding->role == LSPING_ROLE_TRANSIT)
		*(mpls_label_t *)arg = binding->label;
	return true;
}

/* FRR 8.4 does not print the local label. A real one is registered with zebra. */
static mpls_label_t infer_local_label(const struct lsping_db *db, const struct prefix *prefix,
				      struct json_object *best, bool advertised)
{
	mpls_label_t label = MPLS_INVALID_LABEL;
	struct lsping_fec fec;

	if (lsping_bgp_path_is_local(best) || !lsping_field_get(best, "remoteLabel"))
		return MPLS_LABEL_IMPLICIT_NULL;

	/* zebra has this binding already. Repeat it only to say that it is not advertised. */
	lsping_fec_init_prefix(&fec, LSPING_FEC_BGP, prefix);
	if (!advertised)
		lsping_db_binding_walk_fec(db, &fec, note_zebras_label, &label);
	return label;
}

static void take_route(struct lsping_reader *reader, const struct lsping_record *record)
{
	mpls_label_t label = lsping_field_label(record->value, "localLabel");
	struct json_object *best = best_path(record);
	const bool advertised = is_advertised(record, best);
	struct bgp_state *state = reader->state;
	struct prefix prefix;

	if (record->depth != 2 || !lsping_text_prefix(record->keys[1], &prefix))
		return;
	if (lsping_field_element(lsping_bgp_paths(record), 0))
		state->routes_due[prefix.family == AF_INET6] = false;
	if (!best)
		return;
	if (label == MPLS_INVALID_LABEL)
		label = infer_local_label(reader->db, &prefix, best, advertised);
	store(reader, &prefix, label, advertised);
}

/* The brief form of a route has no label, so both implicit and explicit null are stored. */
static void take_own_route(struct lsping_reader *reader, const struct lsping_record *record)
{
	struct json_object *path;
	struct prefix prefix;

	if (record->depth != 2 || !lsping_text_prefix(record->keys[1], &prefix))
		return;
	lsping_json_each (record->value, path) {
		if (!lsping_field_flag(path, "bestpath") ||
		    !strmatch(lsping_field_text(path, "peerId"), "(unspec)"))
			continue;
		store(reader, &prefix, MPLS_LABEL_IMPLICIT_NULL, true);
		store(reader, &prefix,
		      prefix.family == AF_INET ? MPLS_LABEL_IPV4_EXPLICIT_NULL
					       : MPLS_LABEL_IPV6_EXPLICIT_NULL,
		      true);
	}
}

static void check_routes(struct lsping_reader *reader)
{
	const struct bgp_state *state = reader->state;

	for (size_t i = 0; i < array_size(family_words); i++)
		if (state->routes_due[i] && state->paths[i] <= WHOLE_TABLE_MAX)
			lsping_reader_fail(reader, LSPING_BGP_NO_ROUTES);
}

static const struct lsping_query summary_queries[] = {
	{ "show bgp summary json", 3, take_summary },
	{ "show bgp neighbors json", 1, take_neighbour, .wanted = wants_fingerprint },
	{},
};

static const struct lsping_query load_queries[] = {
	{ .compose = compose_whole_table, .depth = 2, .take = take_route },
	{ .compose = compose_own_routes, .depth = 2, .take = take_own_route },
	{},
};

const struct lsping_source_ops lsping_bgp_source_ops = {
	.source = LSPING_SOURCE_BGP,
	.state_size = sizeof(struct bgp_state),
	.stages = {
		{ summary_queries },
		{ load_queries, LSPING_PART_BIT(LSPING_PART_MAIN), check_routes },
	},
};

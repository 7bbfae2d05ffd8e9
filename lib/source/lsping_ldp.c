// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * LDP's prefixes, neighbours and FEC 128 pseudowires, from ldpd.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/pw.h"

#include "lib/db/lsping_binding.h"
#include "lib/db/lsping_link.h"
#include "lib/source/lsping_dialect.h"

/* The two ends of a pseudowire, under one kind of name. */
struct ldp_ends {
	struct ipaddr own, peer;
};

/* A targeted adjacency. A pseudowire's packets go where its hellos do. */
struct ldp_target {
	struct ldp_target *next;
	struct ipaddr peer_id;
	struct ldp_ends addresses;
};

struct ldp_pw_side {
	mpls_label_t label;
	uint32_t mtu;
	bool control_word;
};

struct ldp_pw {
	struct ipaddr peer_id, destination;
	uint32_t id;
	uint16_t type;
	struct ldp_pw_side local, remote;
};

struct ldp_state {
	struct ipaddr lsr_id;
	struct ldp_target *targets;
	/* The pseudowire being read, and the side that the next lines are about. */
	struct ldp_pw pw;
	struct ldp_pw_side *side;
};

static void take_interface(struct lsping_reader *reader, const struct lsping_split_record *record)
{
	struct lsping_peer peer = { .source = LSPING_SOURCE_LDP };

	if (!strmatch(lsping_field_text(record->value, "state"), "ACTIVE"))
		return;
	strlcpy(peer.ifname, lsping_field_text(record->value, "name"), sizeof(peer.ifname));
	lsping_db_peer_set(reader->db, &peer);
}

static void note_target(struct lsping_reader *reader, const struct lsping_peer *peer,
			struct json_object *hellos)
{
	struct ldp_state *state = reader->state;
	struct ldp_target *target = lsping_reader_alloc(reader, sizeof(*target));

	target->peer_id = peer->router_id;
	target->addresses.peer = peer->address;
	if (!lsping_field_address(hellos, "sourceAddress", &target->addresses.own) ||
	    target->addresses.own.ipa_type != peer->address.ipa_type)
		return;
	target->next = state->targets;
	state->targets = target;
}

/*
 * ldpd does not show a neighbour's address list, but link hellos come from the
 * address that the IGP uses as next hop.
 */
static void take_discovery(struct lsping_reader *reader, const struct lsping_split_record *record)
{
	struct ldp_state *state = reader->state;
	struct lsping_peer peer = { .source = LSPING_SOURCE_LDP };
	struct json_object *adjacency;

	if (record->depth == 1) {
		if (strmatch(record->keys[0], "lsrId"))
			lsping_text_address(json_object_get_string(record->value), &state->lsr_id);
		return;
	}

	if (strmatch(record->keys[0], "interfaces"))
		strlcpy(peer.ifname, record->keys[1], sizeof(peer.ifname));
	lsping_json_each (lsping_field_get(record->value, "adjacencies"), adjacency) {
		if (!lsping_field_address(adjacency, "sourceAddress", &peer.address) ||
		    !lsping_field_address(adjacency, "lsrId", &peer.router_id))
			continue;
		lsping_db_peer_set(reader->db, &peer);
		if (!peer.ifname[0])
			note_target(reader, &peer, record->value);
	}
}

static void count_messages(struct lsping_reader *reader, struct json_object *counters)
{
	static const char *const kinds[] = { "labelMapping", "labelWithdraw", "labelRelease",
					     "address", "addressWithdraw" };
	struct json_object *counter;

	lsping_json_each (counters, counter)
		for (size_t i = 0; i < array_size(kinds); i++)
			lsping_reader_count(reader, lsping_field_number(counter, kinds[i], 0));
}

static void take_neighbour(struct lsping_reader *reader, const struct lsping_split_record *record)
{
	struct json_object *neighbour = record->value;

	if (!strmatch(lsping_field_text(neighbour, "state"), "OPERATIONAL"))
		return;

	/* A binding matters once it is advertised. The ports tell a new session from the last. */
	reader->counts_everything = true;
	lsping_reader_count(reader, lsping_field_number(neighbour, "tcpLocalPort", 0));
	lsping_reader_count(reader, lsping_field_number(neighbour, "tcpRemotePort", 0));
	count_messages(reader, lsping_field_get(neighbour, "sentMessages"));
	count_messages(reader, lsping_field_get(neighbour, "receivedMessages"));
}

static mpls_label_t ldp_label(struct json_object *object, const char *key, int family)
{
	const char *text = lsping_field_text(object, key);

	if (strmatch(text, "imp-null"))
		return MPLS_LABEL_IMPLICIT_NULL;
	if (strmatch(text, "exp-null"))
		return family == AF_INET ? MPLS_LABEL_IPV4_EXPLICIT_NULL
					 : MPLS_LABEL_IPV6_EXPLICIT_NULL;
	return lsping_field_label(object, key);
}

static void take_prefix(struct lsping_reader *reader, const struct lsping_split_record *record)
{
	struct lsping_binding binding = { .source = LSPING_SOURCE_LDP };
	struct json_object *remote;
	struct prefix prefix;

	if (!lsping_text_prefix(record->keys[0], &prefix))
		return;
	lsping_fec_init_prefix(&binding.fec, LSPING_FEC_LDP, &prefix);

	/* ldpd gives a null label exactly when it is the egress. */
	binding.label = ldp_label(record->value, "localLabel", prefix.family);
	binding.role = binding.label < MPLS_LABEL_UNRESERVED_MIN ? LSPING_ROLE_EGRESS
								 : LSPING_ROLE_TRANSIT;
	if (binding.label != MPLS_INVALID_LABEL)
		lsping_db_binding_set(reader->db, &binding);

	/* Every neighbour's label is retained by ldpd; only those of next hops are needed here. */
	binding.role = LSPING_ROLE_REMOTE;
	binding.in_use = true;
	lsping_json_each (lsping_field_get(record->value, "remoteLabels"), remote) {
		binding.label = ldp_label(remote, "label", prefix.family);
		if (binding.label != MPLS_INVALID_LABEL &&
		    lsping_field_number(remote, "inUse", 0) &&
		    lsping_field_address(remote, "neighborId", &binding.peer))
			lsping_db_binding_set(reader->db, &binding);
	}
}

static void pw_fec(const struct ldp_pw *pw, const struct ipaddr *sender,
		   const struct ipaddr *remote, struct lsping_fec *fec)
{
	lsping_fec_init(fec, LSPING_FEC_PW128, ipaddr_family(remote));
	lsping_ip_from_ipaddr(&fec->pw128.sender, sender);
	lsping_ip_from_ipaddr(&fec->pw128.remote, remote);
	fec->pw128.id = pw->id;
	fec->pw128.type = pw->type;
}

static void pw_store_as(struct lsping_db *db, const struct ldp_pw *pw, const struct ldp_ends *ends)
{
	struct lsping_binding binding = { .source = LSPING_SOURCE_LDP, .peer = pw->destination };
	bool configured = pw->local.label != MPLS_INVALID_LABEL;
	bool offered = pw->remote.label != MPLS_INVALID_LABEL;
	/* ldpd does not enable a pseudowire whose ends differ in MTU. */
	bool agreed = configured && offered && pw->local.mtu == pw->remote.mtu;
	struct lsping_fec outgoing, incoming;
	struct lsping_lsp lsp = {
		.remote_label = agreed ? pw->remote.label : MPLS_INVALID_LABEL,
		/* ldpd prints the outcome of the negotiation as the remote bit. */
		.control_word = offered ? pw->remote.control_word : pw->local.control_word,
	};

	pw_fec(pw, &ends->own, &ends->peer, &outgoing);
	pw_fec(pw, &ends->peer, &ends->own, &incoming);

	binding.fec = outgoing;
	if (offered) {
		binding.role = LSPING_ROLE_REMOTE;
		binding.label = pw->remote.label;
		binding.in_use = agreed;
		lsping_db_binding_set(db, &binding);
	}
	if (!configured)
		return;

	binding.in_use = false;
	binding.lsp = &lsp;
	binding.role = LSPING_ROLE_INGRESS;
	binding.label = MPLS_INVALID_LABEL;
	lsp.reverse = &incoming;
	lsping_db_binding_set(db, &binding);

	binding.fec = incoming;
	binding.role = LSPING_ROLE_EGRESS;
	binding.label = pw->local.label;
	lsp.reverse = &outgoing;
	lsping_db_binding_set(db, &binding);
}

/* The LSR ID is where a pseudowire goes unless it is configured otherwise. */
static const struct ldp_ends *pw_addresses(const struct ldp_state *state)
{
	const struct ldp_ends *found = NULL;

	for (const struct ldp_target *target = state->targets; target; target = target->next)
		if (!ipaddr_cmp(&target->peer_id, &state->pw.peer_id) &&
		    (!found || !ipaddr_cmp(&target->addresses.peer, &target->peer_id)))
			found = &target->addresses;
	return found;
}

/*
 * RFC 8029 sections 3.2.9 and 3.2.11 name the ends by the addresses of the
 * targeted session. Operators name them by LSR ID, which is mostly the same.
 * Both are stored.
 */
static void pw_store(struct lsping_reader *reader)
{
	struct ldp_state *state = reader->state;
	const struct ldp_ends ids = { .own = state->lsr_id, .peer = state->pw.peer_id };
	const struct ldp_ends *addresses;

	if (!IS_IPADDR_V4(&ids.own) || !IS_IPADDR_V4(&ids.peer) || !state->pw.id)
		return;

	addresses = pw_addresses(state);
	state->pw.destination = addresses ? addresses->peer : ids.peer;
	pw_store_as(reader->db, &state->pw, &ids);
	if (addresses)
		pw_store_as(reader->db, &state->pw, addresses);
}

static uint16_t pw_type(const char *line)
{
	const char *other = strstr(line, "VC Type: [");

	if (other)
		return (uint16_t)strtoul(strchr(other, '[') + 1, NULL, 16);
	if (strstr(line, "VC Type: Eth Tagged"))
		return PW_TYPE_ETHERNET_TAGGED;
	return strstr(line, "VC Type: Ethernet") ? PW_TYPE_ETHERNET : PW_TYPE_WILDCARD;
}

static void pw_begin_side(struct ldp_state *state, struct ldp_pw_side *side, const char *line)
{
	uint32_t label = lsping_text_number(line, "Label:", UINT32_MAX);

	side->label = label <= LSPING_LABEL_MAX ? label : MPLS_INVALID_LABEL;
	state->side = side;
}

/* Read as text: the JSON is keyed by peer and ID, so it loses one side of a type mismatch. */
static void take_pw_line(struct lsping_reader *reader, const struct lsping_split_record *record)
{
	struct ldp_state *state = reader->state;
	const char *line = record->line;
	const char *peer = lsping_text_after(line, "Destination Address: ");

	if (peer) {
		pw_store(reader);
		state->side = NULL;
		state->pw = (struct ldp_pw){
			.id = lsping_text_number(line, "VC ID:", 0),
			.local.label = MPLS_INVALID_LABEL,
			.remote.label = MPLS_INVALID_LABEL,
		};
		lsping_text_address(peer, &state->pw.peer_id);
	} else if (lsping_text_after(line, "Local Label:")) {
		pw_begin_side(state, &state->pw.local, line);
	} else if (lsping_text_after(line, "Remote Label:")) {
		pw_begin_side(state, &state->pw.remote, line);
	} else if (state->side && lsping_text_after(line, "Cbit:")) {
		state->side->control_word = lsping_text_number(line, "Cbit:", 0);
		state->pw.type = pw_type(line);
	} else if (state->side && lsping_text_after(line, "MTU:")) {
		state->side->mtu = lsping_text_number(line, "MTU:", 0);
	}
}

static const struct lsping_query survey[] = {
	{ "show mpls ldp interface json", 1, take_interface },
	{ "show mpls ldp discovery detail json", 2, take_discovery },
	{ "show mpls ldp neighbor detail json", 1, take_neighbour,
	  .wanted = lsping_reader_needs_counts },
	{},
};

static const struct lsping_query load[] = {
	{ "show mpls ldp binding detail json", 1, take_prefix },
	{ "show l2vpn atom binding", 0, take_pw_line },
	{},
};

const struct lsping_dialect lsping_dialect_ldp = {
	.source = LSPING_SOURCE_LDP,
	.state_size = sizeof(struct ldp_state),
	.stages = {
		{ survey, LSPING_PART_BIT(LSPING_PART_PEERS) },
		{ load, LSPING_PART_BIT(LSPING_PART_MAIN) | LSPING_PART_BIT(LSPING_PART_SERVICES),
		  pw_store },
	},
};

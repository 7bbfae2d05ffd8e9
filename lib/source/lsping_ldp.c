// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * LDP's prefixes, neighbours and FEC 128 pseudowires, from ldpd.
 *
 * ldpd is not asked over its vty. It is three processes, and the one that runs
 * a show command blocks until the other two have answered. They in turn block
 * on it for every access list that they consult. So with a label filter
 * configured, a show command that meets a label change hangs ldpd for good.
 * Instead this asks what that process would ask, on ldpd's control socket. The
 * messages are those of the FRR that lspingd was built for.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "ldpd/ldpd.h"

#include "lib/db/lsping_binding.h"
#include "lib/db/lsping_link.h"
#include "lib/source/lsping_source_ops.h"

/* A neighbour that pseudowires can run to. */
struct targeted_peer {
	struct targeted_peer *next;
	struct in_addr id;
	/* A pseudowire's packets go where its targeted hellos do. */
	struct ipaddr destination;
	/* The ends of the session, if it is up. */
	struct ipaddr own, peer;
};

struct ldp_state {
	/* ldpd has a label for every route, even when LDP is not configured. */
	bool configured;
	bool has_session;
	struct targeted_peer *targets;
	/* The prefix being read has been advertised to some neighbour. */
	bool advertised;
	/* Some neighbour has a label for it, and is not its egress. */
	bool routed_by_peer;
};

/* The message's body if it is of this type. */
static const void *message_body(struct lsping_reader *reader, const struct lsping_record *record,
				enum imsg_type type, size_t size)
{
	if (record->type != type)
		return NULL;
	if (record->size == size)
		return record->body;
	lsping_reader_fail(reader, "ldpd is not of the FRR version that lspingd was built for");
	return NULL;
}

static struct ipaddr address_of(int family, const void *bytes)
{
	struct ipaddr address = {};

	if (family == AF_INET || family == AF_INET6) {
		address.ipa_type = family == AF_INET ? IPADDR_V4 : IPADDR_V6;
		memcpy(&address.ip, bytes, IPADDRSZ(&address));
	}
	return address;
}

static struct targeted_peer *find_target(const struct ldp_state *state, struct in_addr id)
{
	struct targeted_peer *target = state->targets;

	while (target && target->id.s_addr != id.s_addr)
		target = target->next;
	return target;
}

static void take_interface(struct lsping_reader *reader, const struct lsping_record *record)
{
	const struct ctl_iface *interface =
		message_body(reader, record, IMSG_CTL_SHOW_INTERFACE, sizeof(*interface));
	struct lsping_peer peer = { .source = LSPING_SOURCE_LDP };
	struct ldp_state *state = reader->state;

	if (!interface)
		return;
	state->configured = true;
	memcpy(peer.ifname, interface->name, sizeof(peer.ifname) - 1);
	if (interface->state == IF_STA_ACTIVE && peer.ifname[0])
		lsping_db_peer_set(reader->db, &peer);
}

/*
 * If targeted hellos come from several addresses, prefer the LSR ID, as ldpd does for a pseudowire
 * with no address configured.
 */
static void note_target(struct lsping_reader *reader, struct in_addr id,
			const struct lsping_peer *peer)
{
	struct ldp_state *state = reader->state;
	struct targeted_peer *target = find_target(state, id);

	if (!target) {
		target = lsping_reader_alloc(reader, sizeof(*target));
		target->id = id;
		target->next = state->targets;
		state->targets = target;
	}
	if (IS_IPADDR_NONE(&target->destination) || !ipaddr_cmp(&peer->address, &peer->router_id))
		target->destination = peer->address;
}

/*
 * ldpd does not show a neighbour's address list, but link hellos come from the
 * address that the IGP uses as next hop.
 */
static void take_adjacency(struct lsping_reader *reader, const struct lsping_record *record)
{
	const struct ctl_adj *adjacency =
		message_body(reader, record, IMSG_CTL_SHOW_DISCOVERY, sizeof(*adjacency));
	struct lsping_peer peer = { .source = LSPING_SOURCE_LDP };
	struct ldp_state *state = reader->state;

	if (!adjacency)
		return;
	state->configured = true;
	peer.address = address_of(adjacency->af, &adjacency->src_addr);
	peer.router_id = address_of(AF_INET, &adjacency->id);
	peer.transport = address_of(adjacency->af, &adjacency->trans_addr);
	if (adjacency->type == HELLO_LINK)
		memcpy(peer.ifname, adjacency->ifname, sizeof(peer.ifname) - 1);
	else
		note_target(reader, adjacency->id, &peer);
	lsping_db_peer_set(reader->db, &peer);
}

/*
 * A binding matters once it is advertised, which moves these counters. The TCP ports tell a new
 * session from the one before.
 */
static void fingerprint_messages(struct lsping_reader *reader, const struct ctl_nbr *neighbour)
{
	const struct ldp_stats *stats = &neighbour->stats;
	const uint32_t counters[] = {
		neighbour->lport,      neighbour->rport,       stats->labelmap_sent,
		stats->labelmap_rcvd,  stats->labelwdraw_sent, stats->labelwdraw_rcvd,
		stats->labelrel_sent,  stats->labelrel_rcvd,   stats->addr_rcvd,
		stats->addrwdraw_rcvd,
	};

	reader->fingerprint_is_complete = true;
	for (size_t i = 0; i < array_size(counters); i++)
		lsping_reader_add_to_fingerprint(reader, counters[i]);
}

static void take_neighbour(struct lsping_reader *reader, const struct lsping_record *record)
{
	const struct ctl_nbr *neighbour =
		message_body(reader, record, IMSG_CTL_SHOW_NBR, sizeof(*neighbour));
	struct ldp_state *state = reader->state;
	struct targeted_peer *target;

	if (!neighbour || neighbour->nbr_state != NBR_STA_OPER)
		return;
	state->has_session = true;
	fingerprint_messages(reader, neighbour);

	target = find_target(state, neighbour->id);
	if (target) {
		target->own = address_of(neighbour->af, &neighbour->laddr);
		target->peer = address_of(neighbour->af, &neighbour->raddr);
	}
}

static void store_prefix(struct lsping_db *db, const struct ctl_rt *route,
			 struct lsping_binding *binding)
{
	struct prefix prefix = { .family = route->af, .prefixlen = route->prefixlen };

	if ((route->af != AF_INET && route->af != AF_INET6) ||
	    prefix.prefixlen > prefix_blen(&prefix) * 8 || binding->label > LSPING_LABEL_MAX)
		return;
	memcpy(&prefix.u, &route->prefix, prefix_blen(&prefix));
	lsping_fec_init_prefix(&binding->fec, LSPING_FEC_LDP, &prefix);
	binding->source = LSPING_SOURCE_LDP;
	lsping_db_binding_set(db, binding);
}

/* ldpd gives a null label exactly when it is the egress. */
static void store_local(struct lsping_reader *reader, const struct ctl_rt *route)
{
	const struct ldp_state *state = reader->state;
	const bool egress = route->local_label < MPLS_LABEL_UNRESERVED_MIN;
	struct lsping_binding binding = {
		.role = egress ? LSPING_ROLE_EGRESS : LSPING_ROLE_TRANSIT,
		.label = route->local_label,
		.in_use = state->advertised,
		.routed_by_peer = egress && state->routed_by_peer,
	};

	/* When a route goes, ldpd withdraws its label at once, but lists it for minutes more. */
	if (egress && state->has_session && !state->advertised)
		return;
	store_prefix(reader->db, route, &binding);
}

/* ldpd retains every neighbour's label; only those of next hops are needed here. */
static void store_remote(struct lsping_reader *reader, const struct ctl_rt *route)
{
	struct lsping_binding binding = {
		.role = LSPING_ROLE_REMOTE,
		.label = route->remote_label,
		.peer = address_of(AF_INET, &route->nexthop),
		.in_use = true,
	};
	struct ldp_state *state = reader->state;

	state->routed_by_peer |= lsping_label_is_unreserved(route->remote_label);
	if (route->in_use)
		store_prefix(reader->db, route, &binding);
}

/* A prefix is a BEGIN, a SENT for each neighbour told, a RCVD for each label heard, and an END. */
static void take_prefix(struct lsping_reader *reader, const struct lsping_record *record)
{
	const struct ctl_rt *route = message_body(reader, record, record->type, sizeof(*route));
	struct ldp_state *state = reader->state;

	if (!route)
		return;
	if (record->type == IMSG_CTL_SHOW_LIB_BEGIN)
		state->advertised = state->routed_by_peer = false;
	else if (record->type == IMSG_CTL_SHOW_LIB_SENT)
		state->advertised = true;
	else if (record->type == IMSG_CTL_SHOW_LIB_RCVD)
		store_remote(reader, route);
	else if (record->type == IMSG_CTL_SHOW_LIB_END)
		store_local(reader, route);
}

/* RFC 8029 sections 3.2.9 and 3.2.11: the ends are named by the addresses of the session. */
static void pw_fec(const struct ctl_pw *pw, const struct ipaddr *sender,
		   const struct ipaddr *remote, struct lsping_fec *fec)
{
	lsping_fec_init(fec, LSPING_FEC_PW128, ipaddr_family(remote));
	lsping_ip_from_ipaddr(&fec->pw128.sender, sender);
	lsping_ip_from_ipaddr(&fec->pw128.remote, remote);
	fec->pw128.id = pw->pwid;
	fec->pw128.type = pw->type;
}

static void store_pseudowire(struct lsping_db *db, const struct ctl_pw *pw,
			     const struct targeted_peer *target)
{
	const bool configured = pw->local_label <= LSPING_LABEL_MAX;
	const bool offered = pw->remote_label <= LSPING_LABEL_MAX;
	/* ldpd does not enable a pseudowire whose ends differ in MTU. */
	const bool agreed = configured && offered && pw->local_ifmtu == pw->remote_ifmtu;
	struct lsping_binding binding = { .source = LSPING_SOURCE_LDP,
					  .peer = target->destination };
	struct lsping_lsp lsp = {
		.peer_id = address_of(AF_INET, &pw->lsr_id),
		.remote_label = agreed ? pw->remote_label : MPLS_INVALID_LABEL,
		/* ldpd gives the outcome of the negotiation as the remote bit. */
		.control_word = offered ? pw->remote_cword : pw->local_cword,
	};
	struct lsping_fec outgoing, incoming;

	pw_fec(pw, &target->own, &target->peer, &outgoing);
	pw_fec(pw, &target->peer, &target->own, &incoming);

	binding.fec = outgoing;
	if (offered) {
		binding.role = LSPING_ROLE_REMOTE;
		binding.label = pw->remote_label;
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
	binding.label = pw->local_label;
	lsp.reverse = &outgoing;
	lsping_db_binding_set(db, &binding);
}

static void take_pseudowire(struct lsping_reader *reader, const struct lsping_record *record)
{
	const struct ctl_pw *pw =
		message_body(reader, record, IMSG_CTL_SHOW_L2VPN_BINDING, sizeof(*pw));
	const struct targeted_peer *target;
	struct targeted_peer no_session = { .own.ipa_type = IPADDR_V4 };

	if (!pw || !pw->pwid)
		return;
	target = find_target(reader->state, pw->lsr_id);
	if (!target || IS_IPADDR_NONE(&target->peer)) {
		no_session.destination = no_session.peer = address_of(AF_INET, &pw->lsr_id);
		target = &no_session;
	}
	store_pseudowire(reader->db, pw, target);
}

static bool is_configured(const struct lsping_reader *reader)
{
	const struct ldp_state *state = reader->state;

	return state->configured;
}

#define CONTROL(message, size) \
	.depth = LSPING_RECORD_IMSG, .control = { message, size, IMSG_CTL_END }

/* Each is named after the command that shows the same. Interface 0 is every interface. */
static const struct lsping_query summary_queries[] = {
	{ "show mpls ldp interface", CONTROL(IMSG_CTL_SHOW_INTERFACE, sizeof(unsigned int)),
	  .take = take_interface },
	{ "show mpls ldp discovery", CONTROL(IMSG_CTL_SHOW_DISCOVERY, 0), .take = take_adjacency },
	{ "show mpls ldp neighbor", CONTROL(IMSG_CTL_SHOW_NBR, 0), .take = take_neighbour },
	{},
};

static const struct lsping_query load_queries[] = {
	{ "show mpls ldp binding", CONTROL(IMSG_CTL_SHOW_LIB, 0), .take = take_prefix,
	  .wanted = is_configured },
	{ "show l2vpn atom binding", CONTROL(IMSG_CTL_SHOW_L2VPN_BINDING, 0),
	  .take = take_pseudowire },
	{},
};

const struct lsping_source_ops lsping_ldp_source_ops = {
	.source = LSPING_SOURCE_LDP,
	.state_size = sizeof(struct ldp_state),
	.stages = {
		{ summary_queries, LSPING_PART_BIT(LSPING_PART_PEERS) },
		{ load_queries, LSPING_PART_BIT(LSPING_PART_MAIN) | LSPING_PART_BIT(LSPING_PART_SERVICES) },
	},
};

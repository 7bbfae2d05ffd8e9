// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Fills a label database from text, for unit tests.
 */
#include <zebra.h>

#include <net/if_arp.h>
#include <setjmp.h>
#include <cmocka.h>

#include "tests/unit/db/lsping_db_builder.h"

#define TEXT_MAX 4096
#define HOPS_MAX 64

struct ipaddr build_address(const char *text)
{
	struct ipaddr address = {};

	if (text && strcmp(text, "-") != 0)
		assert_int_equal(str2ipaddr(text, &address), 0);
	return address;
}

struct prefix build_prefix(const char *text)
{
	struct prefix prefix = {};

	assert_true(str2prefix(text, &prefix));
	return prefix;
}

struct lsping_fec build_fec(const char *text)
{
	struct lsping_fec fec;
	struct lsping_failure why;

	if (!lsping_fec_parse(&fec, text, &why))
		fail_msg("%s: %s", text, why.text);
	return fec;
}

static ifindex_t ifindex_of(const struct lsping_db *db, const char *name)
{
	const struct lsping_link *link = lsping_db_link_by_name(db, name);

	assert_non_null(link);
	return link ? link->ifindex : 0;
}

void build_link_address(struct lsping_db *db, const char *name, const char *text)
{
	struct lsping_address address = { .ifindex = ifindex_of(db, name) };
	char host[INET6_ADDRSTRLEN];

	snprintf(host, sizeof(host), "%.*s", (int)strcspn(text, "/"), text);
	address.address = build_address(host);
	address.prefixlen = build_prefix(text).prefixlen;
	lsping_db_address_set(db, &address);
}

static ifindex_t add_link(struct lsping_db *db, const char *name, enum lsping_link_kind kind,
			  uint32_t table)
{
	struct lsping_link link = {
		.ifindex = 1,
		.kind = kind,
		.hardware_type = kind == LSPING_LINK_LOOPBACK ? ARPHRD_LOOPBACK : ARPHRD_ETHER,
		.mtu = 1500,
		.up = true,
		.mpls_input = true,
		.vrf_table = table,
	};

	while (lsping_db_link(db, link.ifindex))
		link.ifindex++;
	link.mac = (struct ethaddr){ { 2, 0, 0, 0, 0, link.ifindex } };
	strlcpy(link.name, name, sizeof(link.name));
	lsping_db_link_set(db, &link);
	return link.ifindex;
}

ifindex_t build_link(struct lsping_db *db, const char *name, const char *address)
{
	ifindex_t ifindex = add_link(db, name, LSPING_LINK_ETHERNET, 0);

	if (address)
		build_link_address(db, name, address);
	return ifindex;
}

ifindex_t build_vrf(struct lsping_db *db, const char *name, uint32_t table)
{
	return add_link(db, name, LSPING_LINK_VRF, table);
}

struct lsping_db *build_db(const char *router_id)
{
	const struct ipaddr id = build_address(router_id);
	struct lsping_db *db = lsping_db_new();

	for (int source = 0; source < LSPING_SOURCE_COUNT; source++)
		lsping_db_set_state(db, source, LSPING_SOURCE_COMPLETE);
	lsping_db_mpls_settings_set(db, &(struct lsping_mpls_settings){ MPLS_LABEL_MAX, true });
	add_link(db, "lo", LSPING_LINK_LOOPBACK, 0);
	build_link_address(db, "lo", router_id);
	lsping_db_set_router_id(db, ipaddr_family(&id), &id);
	return db;
}

static const char *next_word(char **rest)
{
	const char *word = strtok_r(NULL, " ", rest);

	assert_non_null(word);
	return word ? word : "";
}

static void parse_labels(const char *text, bool keep_nulls, struct lsping_nexthop *nexthop)
{
	char *end;

	do {
		mpls_label_t label = strtoul(text, &end, 10);

		assert_true(end != text && nexthop->label_count < LSPING_STACK_MAX);
		if (keep_nulls || label != MPLS_LABEL_IMPLICIT_NULL)
			nexthop->labels[nexthop->label_count++] = label;
		text = end + 1;
	} while (*end == '/');
}

static struct lsping_nexthop parse_hop(const struct lsping_db *db, char *text, bool zebra)
{
	char *rest;
	struct lsping_nexthop nexthop = { .gateway = build_address(strtok_r(text, " ", &rest)) };
	const char *word;

	while ((word = strtok_r(NULL, " ", &rest))) {
		if (!strcmp(word, "dev")) {
			nexthop.ifindex = ifindex_of(db, next_word(&rest));
		} else if (!strcmp(word, "labels")) {
			parse_labels(next_word(&rest), zebra, &nexthop);
		} else if (!strcmp(word, "dead")) {
			nexthop.dead = !zebra;
		} else if (!strcmp(word, "via")) {
			nexthop.via = build_address(next_word(&rest));
			nexthop.via_labels = strtoul(next_word(&rest), NULL, 10);
		} else if (!strcmp(word, "color")) {
			nexthop.color = strtoul(next_word(&rest), NULL, 10);
		} else {
			fail_msg("unknown word %s", word);
		}
	}
	if (!zebra) {
		nexthop.via = (struct ipaddr){};
		nexthop.via_labels = 0;
	}
	return nexthop;
}

/* The result is good until the next call. */
static const struct lsping_fib_update *parse_hops(const struct lsping_db *db, const char *hops,
						  enum lsping_source source,
						  enum lsping_owner owner)
{
	static struct lsping_nexthop nexthops[HOPS_MAX];
	static struct lsping_fib_update update;
	char text[TEXT_MAX], *rest;

	update = (struct lsping_fib_update){ .owner = owner, .nexthops = nexthops };
	assert_true(strlcpy(text, hops, sizeof(text)) < sizeof(text));
	for (char *hop = strtok_r(text, ",", &rest); hop; hop = strtok_r(NULL, ",", &rest)) {
		assert_true(update.count < HOPS_MAX);
		nexthops[update.count++] = parse_hop(db, hop, source == LSPING_SOURCE_ZEBRA);
	}
	return &update;
}

void build_kernel_label(struct lsping_db *db, mpls_label_t label, const char *hops)
{
	lsping_db_label_set(db, LSPING_SOURCE_KERNEL, label,
			    parse_hops(db, hops, LSPING_SOURCE_KERNEL, LSPING_OWNER_NONE));
}

void build_label(struct lsping_db *db, mpls_label_t label, enum lsping_owner owner,
		 const char *hops)
{
	lsping_db_label_set(db, LSPING_SOURCE_ZEBRA, label,
			    parse_hops(db, hops, LSPING_SOURCE_ZEBRA, owner));
	build_kernel_label(db, label, hops);
}

void build_kernel_route(struct lsping_db *db, uint32_t table, const char *prefix, const char *hops)
{
	const struct lsping_route_key key = { table, build_prefix(prefix) };

	lsping_db_route_set(db, LSPING_SOURCE_KERNEL, &key,
			    parse_hops(db, hops, LSPING_SOURCE_KERNEL, LSPING_OWNER_NONE));
}

void build_route(struct lsping_db *db, const char *prefix, enum lsping_owner owner,
		 const char *hops)
{
	const struct lsping_route_key key = { LSPING_TABLE_MAIN, build_prefix(prefix) };

	lsping_db_route_set(db, LSPING_SOURCE_ZEBRA, &key,
			    parse_hops(db, hops, LSPING_SOURCE_ZEBRA, owner));
	build_kernel_route(db, key.table, prefix, hops);
}

void build_vrf_route(struct lsping_db *db, uint32_t table, const char *prefix, const char *hops)
{
	const struct lsping_route_key key = { table, build_prefix(prefix) };

	lsping_db_route_set(db, LSPING_SOURCE_ZEBRA, &key,
			    parse_hops(db, hops, LSPING_SOURCE_ZEBRA, LSPING_OWNER_BGP));
	build_kernel_route(db, table, prefix, hops);
}

static enum lsping_source usual_source(const struct lsping_fec *fec)
{
	switch (lsping_fec_protocol(fec)) {
	case LSPING_PROTO_LDP:
		return LSPING_SOURCE_LDP;
	case LSPING_PROTO_BGP:
		return LSPING_SOURCE_BGP;
	case LSPING_PROTO_OSPF:
		return LSPING_SOURCE_OSPF;
	case LSPING_PROTO_ISIS:
		return LSPING_SOURCE_ISIS;
	default:
		return LSPING_SOURCE_API;
	}
}

void build_local(struct lsping_db *db, const char *fec, enum lsping_role role, mpls_label_t label)
{
	struct lsping_binding binding = { .role = role, .label = label, .fec = build_fec(fec) };

	binding.source = usual_source(&binding.fec);
	lsping_db_binding_set(db, &binding);
}

void build_remote(struct lsping_db *db, const char *fec, const char *peer, mpls_label_t label)
{
	struct lsping_binding binding = {
		.role = LSPING_ROLE_REMOTE,
		.label = label,
		.peer = build_address(peer),
		.in_use = true,
		.fec = build_fec(fec),
	};

	binding.source = usual_source(&binding.fec);
	lsping_db_binding_set(db, &binding);
}

void build_ldp_peer(struct lsping_db *db, const char *ifname, const char *address,
		    const char *lsr_id)
{
	struct lsping_peer peer = {
		.source = LSPING_SOURCE_LDP,
		.address = build_address(address),
		.router_id = build_address(lsr_id),
	};

	strlcpy(peer.ifname, ifname, sizeof(peer.ifname));
	lsping_db_peer_set(db, &peer);
}

static bool skip_word(const char **text, const char *word)
{
	*text += strspn(*text, " ");
	if (strncmp(*text, word, strlen(word)) != 0)
		return false;
	*text += strlen(word);
	return true;
}

static size_t parse_out_labels(const char *out, struct lsping_out_label *out_labels)
{
	char text[TEXT_MAX], *rest;
	size_t count = 0;

	strlcpy(text, out, sizeof(text));
	for (const char *part = strtok_r(text, ";", &rest); part;
	     part = strtok_r(NULL, ";", &rest)) {
		struct lsping_out_label *out_label = &out_labels[count++];

		*out_label = (struct lsping_out_label){ .pipe = skip_word(&part, "pipe ") };
		out_label->label =
			skip_word(&part, "null ") ? MPLS_LABEL_IMPLICIT_NULL : MPLS_INVALID_LABEL;
		out_label->has_fec = !skip_word(&part, "-");
		if (out_label->has_fec)
			out_label->fec = build_fec(part);
	}
	return count;
}

void build_declared(struct lsping_db *db, const struct build_lsp *text)
{
	struct lsping_out_label out_labels[LSPING_STACK_MAX];
	struct lsping_out_stack stack = { .out_labels = out_labels };
	struct lsping_fec reverse;
	struct lsping_lsp lsp = {
		.name = text->name,
		.stacks = &stack,
		.remote_label = text->remote_label ? text->remote_label : MPLS_INVALID_LABEL,
		.control_word = text->control_word,
	};
	const struct lsping_binding binding = {
		.source = LSPING_SOURCE_API,
		.role = text->role,
		.label = text->label ? text->label : MPLS_INVALID_LABEL,
		.peer = build_address(text->peer),
		.lsp = &lsp,
		.fec = build_fec(text->fec),
	};

	if (text->out) {
		stack.count = parse_out_labels(text->out, out_labels);
		lsp.stack_count = 1;
	}
	if (text->route)
		lsp.route = build_prefix(text->route);
	if (text->reverse) {
		reverse = build_fec(text->reverse);
		lsp.reverse = &reverse;
	}
	lsping_db_binding_set(db, &binding);
}

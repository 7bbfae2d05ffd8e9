// SPDX-License-Identifier: GPL-2.0-or-later
/* Static LSPs (RFC 6426 2.3.1) and their tunnels (RFC 7110 4.3.3). */
#include <zebra.h>

#include "lib/fec/lsping_family.h"

void lsping_static_node_get(struct lsping_cursor *in, struct lsping_static_end *end)
{
	end->global_id = lsping_get32(in);
	lsping_get_bytes(in, &end->node_id, sizeof(end->node_id));
}

void lsping_static_node_put(struct lsping_writer *out, const struct lsping_static_end *end)
{
	lsping_put32(out, end->global_id);
	lsping_put_bytes(out, &end->node_id, sizeof(end->node_id));
}

struct prefix lsping_static_node_prefix(const struct lsping_static_end *end)
{
	return lsping_host_prefix(
		&(struct ipaddr){ .ipa_type = IPADDR_V4, .ipaddr_v4 = end->node_id });
}

static enum lsping_fec_validity get_static(struct lsping_cursor *in, struct lsping_fec *fec)
{
	struct lsping_fec_static *lsp = &fec->static_lsp;

	lsping_static_node_get(in, &lsp->source);
	lsp->source.number = lsping_get16(in);
	lsp->lsp_number = lsping_get16(in);
	lsping_static_node_get(in, &lsp->destination);
	lsp->destination.number = lsping_get16(in);
	return LSPING_FEC_VALID;
}

static void put_static(struct lsping_writer *out, const struct lsping_fec *fec)
{
	const struct lsping_fec_static *lsp = &fec->static_lsp;

	lsping_static_node_put(out, &lsp->source);
	lsping_put16(out, lsp->source.number);
	lsping_put16(out, lsp->lsp_number);
	lsping_static_node_put(out, &lsp->destination);
	lsping_put16(out, lsp->destination.number);
	lsping_put_zeros(out, 2);
}

static enum lsping_fec_validity get_static_tunnel(struct lsping_cursor *in, struct lsping_fec *fec)
{
	struct lsping_fec_static *lsp = &fec->static_lsp;

	lsping_static_node_get(in, &lsp->source);
	lsping_static_node_get(in, &lsp->destination);
	lsp->source.number = lsping_get16(in);
	lsp->destination.number = lsping_get16(in);
	lsp->flags = lsping_tunnel_flags_get(in);
	return LSPING_FEC_VALID;
}

static void put_static_tunnel(struct lsping_writer *out, const struct lsping_fec *fec)
{
	const struct lsping_fec_static *lsp = &fec->static_lsp;

	lsping_static_node_put(out, &lsp->source);
	lsping_static_node_put(out, &lsp->destination);
	lsping_put16(out, lsp->source.number);
	lsping_put16(out, lsp->destination.number);
	lsping_put16(out, lsp->flags);
	lsping_put_zeros(out, 2);
}

static const char *check_static(const struct lsping_fec *fec)
{
	const struct lsping_fec_static *lsp = &fec->static_lsp;

	if (lsp->source.number > UINT16_MAX || lsp->destination.number > UINT16_MAX)
		return "a tunnel number is above 65535";
	return lsping_tunnel_flags_check(lsp->flags);
}

static void static_key(const struct lsping_fec *fec, struct lsping_key *key)
{
	const struct lsping_fec_static *lsp = &fec->static_lsp;

	lsping_fec_key_init(key, LSPING_FEC_STATIC, &lsp->source, sizeof(lsp->source));
	lsping_key_append(key, &lsp->destination, sizeof(lsp->destination));
}

/* Every LSP that is declared to us counts as its tunnel's primary. */
static bool tunnel_matches(const struct lsping_fec *wanted, const struct lsping_fec *stored)
{
	return !(wanted->static_lsp.flags & LSPING_TUNNEL_SECONDARY);
}

static struct prefix static_destination(const struct lsping_fec *fec)
{
	return lsping_static_node_prefix(&fec->static_lsp.destination);
}

static const struct lsping_static_end *static_source(const struct lsping_fec *fec)
{
	return &fec->static_lsp.source;
}

static void to_tunnel(struct lsping_fec *fec, uint16_t flags)
{
	fec->kind = LSPING_FEC_STATIC_TUNNEL;
	fec->static_lsp.lsp_number = 0;
	fec->static_lsp.flags = flags;
}

static uint16_t tunnel_flags(const struct lsping_fec *fec)
{
	return fec->static_lsp.flags;
}

/* clang-format off */
#define TUNNEL_FIELDS \
	REQUIRED_FIELD("destination", lsping_ipv4_field, static_lsp.destination.node_id), \
	REQUIRED_FIELD("tunnel", lsping_u32_field, static_lsp.destination.number), \
	OPTIONAL_FIELD("global-id", lsping_u32_field, static_lsp.destination.global_id), \
	REQUIRED_FIELD("source", lsping_ipv4_field, static_lsp.source.node_id), \
	REQUIRED_FIELD("source-tunnel", lsping_u32_field, static_lsp.source.number), \
	OPTIONAL_FIELD("source-global-id", lsping_u32_field, static_lsp.source.global_id)

const struct lsping_fec_info lsping_fec_static = {
	.id = "static",
	.keyword = "static",
	.name = "static LSP",
	.subtype = { 22 },
	.protocol = LSPING_PROTO_STATIC,
	.traits = LSPING_TRAIT_EXPLICIT_ROUTE,
	.size = LSPING_FEC_SIZE(static_lsp),
	.fields = {
		TUNNEL_FIELDS,
		REQUIRED_FIELD("lsp-id", lsping_u16_field, static_lsp.lsp_number),
	},
	.get = get_static,
	.put = put_static,
	.check = check_static,
	.key = static_key,
	.destination = static_destination,
	.static_source = static_source,
	.to_tunnel = to_tunnel,
};

const struct lsping_fec_info lsping_fec_static_tunnel = {
	.id = "static-tunnel",
	.keyword = "static",
	.name = "static tunnel",
	.subtype = { 28 },
	.protocol = LSPING_PROTO_STATIC,
	.traits = LSPING_TRAIT_SELECTOR,
	.size = LSPING_FEC_SIZE(static_lsp),
	.fields = {
		TUNNEL_FIELDS,
		OPTIONAL_FIELD("flags", lsping_u16_field, static_lsp.flags),
	},
	.get = get_static_tunnel,
	.put = put_static_tunnel,
	.check = check_static,
	.key = static_key,
	.matches = tunnel_matches,
	.destination = static_destination,
	.to_tunnel = to_tunnel,
	.tunnel_flags = tunnel_flags,
};

const struct lsping_target_kind lsping_target_static = {
	.words = { "static", "NAME" },
	.leaves = { "name" },
	.fec = LSPING_FEC_STATIC,
	.any_fec = true,
	.lookup = LSPING_BY_NAME,
	.group = "static",
};
/* clang-format on */

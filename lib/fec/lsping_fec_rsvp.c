// SPDX-License-Identifier: GPL-2.0-or-later
/* RSVP-TE LSPs (RFC 8029 3.2.3, 3.2.4) and their tunnels (RFC 7110 4.3.1, 4.3.2). */
#include <zebra.h>

#include "lib/fec/lsping_family.h"

static enum lsping_fec_validity get_rsvp_tunnel(struct lsping_cursor *in, struct lsping_fec *fec)
{
	lsping_get_ip(in, fec, &fec->rsvp.endpoint);
	fec->rsvp.flags = lsping_tunnel_flags_get(in);
	fec->rsvp.tunnel_id = lsping_get16(in);
	lsping_get_ip(in, fec, &fec->rsvp.extended_id);
	lsping_get_ip(in, fec, &fec->rsvp.sender);
	return LSPING_FEC_VALID;
}

static void put_rsvp_tunnel(struct lsping_writer *out, const struct lsping_fec *fec)
{
	lsping_put_ip(out, fec, &fec->rsvp.endpoint);
	lsping_put16(out, fec->kind == LSPING_FEC_RSVP_TUNNEL ? fec->rsvp.flags : 0);
	lsping_put16(out, fec->rsvp.tunnel_id);
	lsping_put_ip(out, fec, &fec->rsvp.extended_id);
	lsping_put_ip(out, fec, &fec->rsvp.sender);
}

/* An LSP is laid out as its tunnel with no flags, followed by the LSP ID. */
static enum lsping_fec_validity get_rsvp(struct lsping_cursor *in, struct lsping_fec *fec)
{
	get_rsvp_tunnel(in, fec);
	fec->rsvp.flags = 0;
	lsping_take(in, 2);
	fec->rsvp.lsp_id = lsping_get16(in);
	return LSPING_FEC_VALID;
}

static void put_rsvp(struct lsping_writer *out, const struct lsping_fec *fec)
{
	put_rsvp_tunnel(out, fec);
	lsping_put_zeros(out, 2);
	lsping_put16(out, fec->rsvp.lsp_id);
}

static const char *check_rsvp(const struct lsping_fec *fec)
{
	return lsping_tunnel_flags_check(fec->rsvp.flags);
}

static void rsvp_key(const struct lsping_fec *fec, struct lsping_key *key)
{
	const size_t size = lsping_address_length(fec->family);

	lsping_fec_key_init(key, LSPING_FEC_RSVP, &fec->rsvp.tunnel_id,
			    sizeof(fec->rsvp.tunnel_id));
	lsping_key_append(key, &fec->rsvp.endpoint, size);
	lsping_key_append(key, &fec->rsvp.sender, size);
}

/* Every LSP that is declared to us counts as its tunnel's primary. */
static bool tunnel_matches(const struct lsping_fec *wanted, const struct lsping_fec *stored)
{
	return !(wanted->rsvp.flags & LSPING_TUNNEL_SECONDARY) &&
	       lsping_ip_equal(&wanted->rsvp.extended_id, &stored->rsvp.extended_id);
}

static struct prefix rsvp_destination(const struct lsping_fec *fec)
{
	return lsping_ip_prefix(&fec->rsvp.endpoint, fec->family);
}

static void to_tunnel(struct lsping_fec *fec, uint16_t flags)
{
	fec->kind = LSPING_FEC_RSVP_TUNNEL;
	fec->rsvp.lsp_id = 0;
	fec->rsvp.flags = flags;
}

static uint16_t tunnel_flags(const struct lsping_fec *fec)
{
	return fec->rsvp.flags;
}

/* clang-format off */
#define TUNNEL_FIELDS \
	REQUIRED_FIELD("endpoint", lsping_ip_field, rsvp.endpoint), \
	REQUIRED_FIELD("tunnel-id", lsping_u16_field, rsvp.tunnel_id), \
	OPTIONAL_FIELD("extended-tunnel-id", lsping_ip_field, rsvp.extended_id), \
	REQUIRED_FIELD("sender", lsping_ip_field, rsvp.sender)

const struct lsping_fec_info lsping_fec_rsvp = {
	.id = "rsvp",
	.keyword = "rsvp",
	.name = "RSVP",
	.subtype = { 3, 4 },
	.protocol = LSPING_PROTO_RSVP,
	.traits = LSPING_TRAIT_EXPLICIT_ROUTE,
	.size = LSPING_FEC_SIZE(rsvp),
	.fields = {
		TUNNEL_FIELDS,
		REQUIRED_FIELD("lsp-id", lsping_u16_field, rsvp.lsp_id),
	},
	.get = get_rsvp,
	.put = put_rsvp,
	.check = check_rsvp,
	.key = rsvp_key,
	.destination = rsvp_destination,
	.to_tunnel = to_tunnel,
};

const struct lsping_fec_info lsping_fec_rsvp_tunnel = {
	.id = "rsvp-tunnel",
	.keyword = "rsvp",
	.name = "RSVP tunnel",
	.subtype = { 26, 27 },
	.protocol = LSPING_PROTO_RSVP,
	.traits = LSPING_TRAIT_SELECTOR,
	.size = LSPING_FEC_SIZE(rsvp),
	.fields = {
		TUNNEL_FIELDS,
		OPTIONAL_FIELD("flags", lsping_u16_field, rsvp.flags),
	},
	.get = get_rsvp_tunnel,
	.put = put_rsvp_tunnel,
	.check = check_rsvp,
	.key = rsvp_key,
	.matches = tunnel_matches,
	.destination = rsvp_destination,
	.to_tunnel = to_tunnel,
	.tunnel_flags = tunnel_flags,
};

const struct lsping_target_kind lsping_target_rsvp = {
	.words = { "rsvp", "NAME" },
	.leaves = { "name" },
	.fec = LSPING_FEC_RSVP,
	.lookup = LSPING_BY_NAME,
	.group = "rsvp",
};
/* clang-format on */

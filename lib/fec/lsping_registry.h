// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The families of FEC, and their kinds. Whatever differs from kind to kind is in the family's own
 * file, and is reached through lsping_fec.h and lsping_target_walk.h.
 */
#ifndef LSPING_REGISTRY_H
#define LSPING_REGISTRY_H

struct lsping_fec_info;
struct lsping_target_kind;

#include "lib/fec/lsping_fec_nil.h"
#include "lib/fec/lsping_fec_prefix.h"
#include "lib/fec/lsping_fec_pseudowire.h"
#include "lib/fec/lsping_fec_rsvp.h"
#include "lib/fec/lsping_fec_sr.h"
#include "lib/fec/lsping_fec_static.h"
#include "lib/fec/lsping_fec_vpn.h"

/* The comment names the member of struct lsping_fec that the kind uses. */
enum lsping_fec_kind {
	LSPING_FEC_NONE = 0,
	LSPING_FEC_LDP,		  /* prefix */
	LSPING_FEC_BGP,		  /* prefix */
	LSPING_FEC_GENERIC,	  /* prefix */
	LSPING_FEC_VPN,		  /* prefix */
	LSPING_FEC_RSVP,	  /* rsvp */
	LSPING_FEC_L2VPN,	  /* l2vpn */
	LSPING_FEC_PW128,	  /* pw128 */
	LSPING_FEC_PW128_OLD,	  /* pw128 */
	LSPING_FEC_PW129,	  /* pw129 */
	LSPING_FEC_NIL,		  /* label */
	LSPING_FEC_ENTROPY,	  /* label */
	LSPING_FEC_STATIC,	  /* static_lsp */
	LSPING_FEC_STATIC_PW,	  /* static_pw */
	LSPING_FEC_RSVP_TUNNEL,	  /* rsvp */
	LSPING_FEC_STATIC_TUNNEL, /* static_lsp */
	LSPING_FEC_SR_PREFIX,	  /* prefix */
	LSPING_FEC_SR_ADJACENCY,  /* adjacency */
	LSPING_FEC_OPAQUE,	  /* opaque */
};
#define LSPING_FEC_KINDS (LSPING_FEC_OPAQUE + 1)

/* Never NULL: a kind out of range gets the row of LSPING_FEC_NONE. */
const struct lsping_fec_info *lsping_fec_info(unsigned int kind);

/* Every kind of target, in the order that targets sort in, and then NULL. */
extern const struct lsping_target_kind *const lsping_target_kinds[];

/* clang-format off */
/* The text that lsping_fec_parse() reads, for the kinds that can be configured. */
#define FEC_VALUE_SYNTAX \
	PREFIX_FEC_SYNTAX "|" VPN_FEC_SYNTAX "|" RSVP_FEC_SYNTAX "|" STATIC_FEC_SYNTAX \
	"|" PSEUDOWIRE_FEC_SYNTAX "|" SR_FEC_SYNTAX
#define FEC_VALUE_HELP \
	PREFIX_FEC_HELP VPN_FEC_HELP RSVP_FEC_HELP STATIC_FEC_HELP PSEUDOWIRE_FEC_HELP SR_FEC_HELP

/* Abbreviations that worked before static-pw, l3vpn and lsp-end-point came. */
#define SHORT_TARGET_SYNTAX \
	"l " PREFIX_SYNTAX "|l NAME|s " PREFIX_SYNTAX "|<" SHORT_STATIC_SYNTAX "> NAME"
#define SHORT_TARGET_HELP \
	ALIAS_HELP("ldp") PREFIX_HELP ALIAS_HELP("l2vpn") LSP_NAME_HELP \
	ALIAS_HELP("sr") PREFIX_HELP SHORT_STATIC_HELP LSP_NAME_HELP

/* The text that lsping_target_parse() reads, but for the Nil FEC, whose next hop is an option. */
#define TARGETS_SYNTAX \
	PREFIX_TARGET_SYNTAX "|" VPN_TARGET_SYNTAX "|" RSVP_TARGET_SYNTAX \
	"|" STATIC_TARGET_SYNTAX "|" PSEUDOWIRE_TARGET_SYNTAX "|" SR_TARGET_SYNTAX \
	"|" SHORT_TARGET_SYNTAX
#define TARGETS_HELP \
	PREFIX_TARGET_HELP VPN_TARGET_HELP RSVP_TARGET_HELP STATIC_TARGET_HELP \
	PSEUDOWIRE_TARGET_HELP SR_TARGET_HELP SHORT_TARGET_HELP

/* The groups of target that "ping mpls all" and monitors can be limited to. */
#define KIND_SYNTAX "<ldp|bgp|sr|rsvp|vpn>$kind"
#define KIND_HELP \
	"LDP prefixes\n" "BGP labelled unicast prefixes\n" "Segment routing\n" \
	"RSVP-TE LSPs\n" "L3VPN routes\n"
/* clang-format on */

#endif /* LSPING_REGISTRY_H */

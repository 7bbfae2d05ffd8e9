// SPDX-License-Identifier: GPL-2.0-or-later
/* Static LSPs (RFC 6426 2.3.1) and their tunnels (RFC 7110 4.3.3). */
#ifndef LSPING_FEC_STATIC_H
#define LSPING_FEC_STATIC_H

#include "lib/base/lsping_address.h"
#include "lib/base/lsping_tokens.h"

/* One end of a static LSP or pseudowire. */
struct lsping_static_end {
	uint32_t global_id;
	struct in_addr node_id;
	uint32_t number; /* tunnel number (16 bits), or attachment circuit ID */
};

struct lsping_fec_static {
	struct lsping_static_end source;
	struct lsping_static_end destination;
	uint16_t lsp_number; /* of an LSP */
	uint16_t flags;	     /* of a tunnel */
};

extern const struct lsping_fec_info lsping_fec_static, lsping_fec_static_tunnel;
extern const struct lsping_target_kind lsping_target_static;

/* clang-format off */
/* The abbreviations that worked before static-pw came. */
#define SHORT_STATIC_SYNTAX "s|st|sta|stat|stati"
#define SHORT_STATIC_HELP \
	ALIAS_HELP("static") ALIAS_HELP("static") ALIAS_HELP("static") ALIAS_HELP("static") \
	ALIAS_HELP("static")

#define STATIC_FEC_SYNTAX \
	"<static|" SHORT_STATIC_SYNTAX "> A.B.C.D" \
		" {tunnel " UINT16_SYNTAX "|global-id " UINT32_SYNTAX \
		"|source A.B.C.D|source-tunnel " UINT16_SYNTAX \
		"|source-global-id " UINT32_SYNTAX "|lsp-id " UINT16_SYNTAX "}"
#define STATIC_FEC_HELP \
	"Static LSP (RFC 6426)\n" SHORT_STATIC_HELP "Node ID of the destination\n" \
		"Tunnel number at the destination\n" "Number\n" \
		"Global ID of the destination\n" "Number\n" "Where it starts\n" "Node ID\n" \
		"Tunnel number at the source\n" "Number\n" \
		"Global ID of the source\n" "Number\n" "LSP number\n" "Number\n"

#define STATIC_TARGET_SYNTAX "static NAME"
#define STATIC_TARGET_HELP "Static LSP\n" LSP_NAME_HELP
/* clang-format on */

#endif /* LSPING_FEC_STATIC_H */

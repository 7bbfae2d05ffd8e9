// SPDX-License-Identifier: GPL-2.0-or-later
/* RSVP-TE LSPs (RFC 8029 3.2.3, 3.2.4) and their tunnels (RFC 7110 4.3.1, 4.3.2). */
#ifndef LSPING_FEC_RSVP_H
#define LSPING_FEC_RSVP_H

#include "lib/base/lsping_address.h"
#include "lib/base/lsping_tokens.h"

struct lsping_fec_rsvp {
	union lsping_ip endpoint;
	union lsping_ip extended_id;
	union lsping_ip sender;
	uint16_t tunnel_id;
	uint16_t lsp_id; /* of an LSP */
	uint16_t flags;	 /* of a tunnel */
};

extern const struct lsping_fec_info lsping_fec_rsvp, lsping_fec_rsvp_tunnel;
extern const struct lsping_target_kind lsping_target_rsvp;

/* clang-format off */
#define RSVP_FEC_SYNTAX \
	"rsvp " ADDRESS_SYNTAX " {tunnel-id " UINT16_SYNTAX \
		"|extended-tunnel-id " ADDRESS_SYNTAX "|" SENDER_SYNTAX \
		"|lsp-id " UINT16_SYNTAX "}"
#define RSVP_FEC_HELP \
	"RSVP-TE LSP\n" ADDRESS_HELP("Tunnel endpoint") \
		"Tunnel ID\n" "Number\n" "Extended tunnel ID\n" ADDRESS_HELP("Address") \
		SENDER_HELP "LSP ID\n" "Number\n"

#define RSVP_TARGET_SYNTAX "rsvp NAME"
#define RSVP_TARGET_HELP "RSVP-TE LSP\n" LSP_NAME_HELP
/* clang-format on */

#endif /* LSPING_FEC_RSVP_H */

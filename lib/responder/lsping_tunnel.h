// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * FEC stack changes at a transit router: RFC 8029 sections 3.4.1.3, 4.5.1 and 4.5.2.
 */
#ifndef LSPING_TUNNEL_H
#define LSPING_TUNNEL_H

#include "lib/responder/lsping_respond_ctx.h"

/* The depth of the FEC that the switched label stands for. It may exceed the FEC stack's. */
unsigned int lsping_tunnel_fec_depth(const struct lsping_respond_ctx *ctx);

/*
 * Judges the FECs above that depth. Gives code 3 if this router is the tail of the outermost, a
 * failure if it should be and is not, and code 0 if they are to be reported as Pops.
 */
struct lsping_rc lsping_tunnel_judge_tail(const struct lsping_respond_ctx *ctx,
					  unsigned int fec_depth);

/* Adds the Pops and Pushes to a mapping that describes the downstream. False if too many. */
bool lsping_tunnel_add_changes(const struct lsping_respond_ctx *ctx, unsigned int fec_depth,
			       const struct lsping_downstream *downstream,
			       struct lsping_mapping *mapping);

/* If FECs are hidden, takes the protocol off each label that the downstream pushes. */
void lsping_tunnel_hide_protocols(const struct lsping_respond_ctx *ctx,
				  const struct lsping_downstream *downstream,
				  struct lsping_mapping *mapping);

#endif /* LSPING_TUNNEL_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A downstream that is a bond, member by member: RFC 8611 section 4.2, and the link-bundle draft.
 */
#ifndef LSPING_BUNDLE_H
#define LSPING_BUNDLE_H

#include "lib/responder/lsping_respond_ctx.h"

/*
 * mapping is the reply's last, and describes the downstream as one link. If that is a bond and the
 * initiator supports it, the mapping gets a block for each member (RFC 8611) or is replaced by a
 * DSMAP for each (the draft). A bond whose choice of member cannot be predicted stays one link.
 * False if the reply has no room.
 */
bool lsping_bundle_describe(struct lsping_respond_ctx *ctx,
			    const struct lsping_downstream *downstream,
			    struct lsping_mapping *mapping);

#endif /* LSPING_BUNDLE_H */

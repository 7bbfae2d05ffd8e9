// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The way that a reply takes: RFC 8029 section 4.5, RFC 7110, RFC 7737 and RFC 6426.
 */
#ifndef LSPING_RETURN_H
#define LSPING_RETURN_H

#include "lib/responder/lsping_exchange.h"

/* Addresses exchange->packet as a routed reply, in mode 3 if that is `mode` and else in mode 2. */
void lsping_return_by_ip(struct lsping_exchange *exchange, uint8_t mode);

/*
 * For a request that decoded. Addresses exchange->packet, and puts the mode that was chosen and
 * the Reply Path and reverse FEC TLVs in the reply. Drops the exchange if there is no way back.
 * Returns false for a reply mode that we do not know, which makes the request malformed.
 */
bool lsping_return_choose(struct lsping_exchange *exchange);

#endif /* LSPING_RETURN_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Strict readers of what an operator types. Each takes the whole text or refuses it, saying why.
 */
#ifndef LSPING_TARGET_TEXT_H
#define LSPING_TARGET_TEXT_H

#include "lib/base/lsping_parse.h"
#include "lib/initiator/lsping_request.h"

/* The words after `ping mpls`, such as "vpn vrf red 198.51.100.0/24". */
bool lsping_parse_target(const char *text, struct lsping_target *target,
			 struct lsping_failure *why);

#endif /* LSPING_TARGET_TEXT_H */

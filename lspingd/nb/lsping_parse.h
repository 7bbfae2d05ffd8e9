// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Strict readers of what an operator types. Each takes the whole text or refuses it, saying why.
 */
#ifndef LSPING_PARSE_H
#define LSPING_PARSE_H

#include "lib/initiator/lsping_request.h"

/* Decimal digits alone. */
bool lsping_parse_number(const char *text, uint32_t max, uint32_t *number,
			 struct lsping_refusal *why);

/* Seconds, with up to three decimals. */
bool lsping_parse_seconds(const char *text, uint32_t *milliseconds, struct lsping_refusal *why);

/* A number, "implicit-null", "explicit-null" or "router-alert". */
bool lsping_parse_label(const char *text, mpls_label_t *label, struct lsping_refusal *why);

bool lsping_parse_address(const char *text, struct ipaddr *address, struct lsping_refusal *why);

/* A bare address means its host prefix. Host bits are cleared. */
bool lsping_parse_prefix(const char *text, struct prefix *prefix, struct lsping_refusal *why);

/* Copies a name that is neither empty nor too long for `size`. */
bool lsping_parse_name(const char *text, char *name, size_t size, struct lsping_refusal *why);

/* The words after `ping mpls`, such as "vpn vrf red 198.51.100.0/24". */
bool lsping_parse_target(const char *text, struct lsping_target *target,
			 struct lsping_refusal *why);

#endif /* LSPING_PARSE_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The one parser of numbers, addresses and prefixes, whoever wrote them. It is strict: a function
 * takes the whole text, with no sign and no spaces, or fails and says why. `why` may be NULL.
 */
#ifndef LSPING_PARSE_H
#define LSPING_PARSE_H

#include "lib/ipaddr.h"
#include "lib/mpls.h"
#include "lib/prefix.h"

#include "lib/base/lsping_failure.h"

/* Decimal, from 0 to `max`. A failure leaves `number` as it was. */
bool lsping_parse_number(const char *text, uint32_t max, uint32_t *number,
			 struct lsping_failure *why);

/* Seconds, with up to three decimals. */
bool lsping_parse_seconds(const char *text, uint32_t *milliseconds, struct lsping_failure *why);

/* A number, "implicit-null", "explicit-null" (IPv4's) or "router-alert". */
bool lsping_parse_label(const char *text, mpls_label_t *label, struct lsping_failure *why);

bool lsping_parse_address(const char *text, struct ipaddr *address, struct lsping_failure *why);

/* A bare address means its host prefix. The first clears host bits, and the second keeps them. */
bool lsping_parse_prefix(const char *text, struct prefix *prefix, struct lsping_failure *why);
bool lsping_parse_prefix_unmasked(const char *text, struct prefix *prefix,
				  struct lsping_failure *why);

/* An IPv4 mask, such as 255.255.255.0, as a prefix length. */
bool lsping_parse_mask(const char *text, uint8_t *length, struct lsping_failure *why);

/* Copies a name that is neither empty nor too long for `size`. */
bool lsping_parse_name(const char *text, char *name, size_t size, struct lsping_failure *why);

/* Pairs of hex digits. Returns how many bytes, or -1 if it is not that or there are too many. */
int lsping_parse_hex(const char *text, uint8_t *bytes, size_t size);

/* The reverse. Returns `buf`. */
const char *lsping_hex_str(const uint8_t *bytes, size_t count, char *buf, size_t size);

#endif /* LSPING_PARSE_H */

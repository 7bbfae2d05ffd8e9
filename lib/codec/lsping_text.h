// SPDX-License-Identifier: GPL-2.0-or-later
/* Numbers and bytes as text, strictly: no sign, no spaces, nothing after. */
#ifndef LSPING_TEXT_H
#define LSPING_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Decimal. False, and no change, unless it lies between 0 and max. */
bool lsping_number_parse(const char *text, uint32_t max, uint32_t *number);

/* Pairs of hex digits. Returns how many bytes, or -1 if it is not that or there are too many. */
int lsping_hex_parse(const char *text, uint8_t *bytes, size_t size);

/* Returns buf. */
const char *lsping_hex_str(const uint8_t *bytes, size_t count, char *buf, size_t size);

#endif

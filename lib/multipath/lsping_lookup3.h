// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Bob Jenkins' lookup3 hash over whole words, as Linux calls it. libfrr's jhash has the same names
 * but is the older lookup2, and gives other values.
 */
#ifndef LSPING_LOOKUP3_H
#define LSPING_LOOKUP3_H

#include <stddef.h>
#include <stdint.h>

/* count must be at least 1. */
uint32_t lsping_lookup3(const uint32_t *words, size_t count, uint32_t seed);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* Route distinguishers: RFC 4364 4.2. */
#ifndef LSPING_RD_H
#define LSPING_RD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LSPING_RD_LEN 8

/* As text: "65000:1", "192.0.2.1:1", or sixteen hex digits for any other form. */
#define LSPING_RD_STRLEN 24
const char *lsping_rd_str(const uint8_t rd[LSPING_RD_LEN], char *buf, size_t size);
bool lsping_rd_parse(uint8_t rd[LSPING_RD_LEN], const char *text);

#endif /* LSPING_RD_H */

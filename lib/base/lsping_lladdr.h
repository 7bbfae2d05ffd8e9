// SPDX-License-Identifier: GPL-2.0-or-later
/* A link-layer address. */
#ifndef LSPING_LLADDR_H
#define LSPING_LLADDR_H

#include <stdint.h>

/* What a sockaddr_ll holds. */
#define LSPING_LLADDR_MAX 8

struct lsping_lladdr {
	uint8_t len;
	uint8_t bytes[LSPING_LLADDR_MAX];
};

#endif /* LSPING_LLADDR_H */

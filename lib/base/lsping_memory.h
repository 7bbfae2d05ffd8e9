// SPDX-License-Identifier: GPL-2.0-or-later
/* The memory group of everything that the library allocates. */
#ifndef LSPING_MEMORY_H
#define LSPING_MEMORY_H

#include "memory.h"

DECLARE_MGROUP(LSPING);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* The memory group of everything that the library allocates. */
#include <zebra.h>

#include "lib/base/lsping_memory.h"

DEFINE_MGROUP(LSPING, "LSP ping library");

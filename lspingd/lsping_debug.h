// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * `debug mpls oam`. Anything that happens once per packet is logged through this alone.
 */
#ifndef LSPING_DEBUG_H
#define LSPING_DEBUG_H

#include "lib/lsping_compat.h"

#include "lib/debug.h"
#include "lib/log.h"

extern struct debug lsping_debug_oam;

#define lsping_debug(...) DEBUGD(&lsping_debug_oam, __VA_ARGS__)

#endif /* LSPING_DEBUG_H */

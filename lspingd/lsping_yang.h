// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the commands and the northbound both need of frr-lspingd.yang: its paths, and a way to read
 * a leaf.
 */
#ifndef LSPING_YANG_H
#define LSPING_YANG_H

#include "lib/lsping_compat.h"

#include "lib/yang.h"

#define LSPING_YANG_MODULE "frr-lspingd"
#define LSPING_YANG_ROOT   "/frr-lspingd:lspingd"
#define LSPING_YANG_STATE  LSPING_YANG_ROOT "/state"

/* The value of a child leaf in its canonical form, or NULL. No XPath is involved. */
const char *lsping_yang_leaf(const struct lyd_node *parent, const char *name);
bool lsping_yang_leaf_is(const struct lyd_node *parent, const char *name, const char *value);

#endif /* LSPING_YANG_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reads leaves of the configuration tree.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include "lspingd/lsping_yang.h"

const char *lsping_yang_leaf(const struct lyd_node *parent, const char *name)
{
	const struct lyd_node *child;

	LY_LIST_FOR (lyd_child(parent), child)
		if (strcmp(child->schema->name, name) == 0)
			return lyd_get_value(child);
	return NULL;
}

bool lsping_yang_leaf_is(const struct lyd_node *parent, const char *name, const char *value)
{
	const char *actual = lsping_yang_leaf(parent, name);

	return actual && strcmp(actual, value) == 0;
}

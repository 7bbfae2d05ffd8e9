// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Checks a gRPC client's paths, which FRR's module hands to code that asserts on a bad one.
 */
#ifndef LSPING_GRPC_PATHS_H
#define LSPING_GRPC_PATHS_H

#include <string>

#include "lib/northbound.h"

/* Whether the path names configuration or state, and not a part of an RPC or a notification. */
static inline bool lsping_grpc_is_data(const std::string &path)
{
	const struct nb_node *node = path.empty() ? nullptr : nb_node_find(path.c_str());

	return node && (node->snode->flags & LYS_CONFIG_MASK);
}

/* The node at the path, or null if there is none or the tree cannot do without it. */
static inline struct lyd_node *lsping_grpc_deletable(const struct lyd_node *tree,
						     const std::string &path)
{
	struct lyd_node *node;

	if (!lsping_grpc_is_data(path))
		return nullptr;
	node = yang_dnode_get(tree, path.c_str());
	return node && node != tree && !lysc_is_key(node->schema) ? node : nullptr;
}

#endif /* LSPING_GRPC_PATHS_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hides the differences between FRR releases in libfrr's northbound API.
 */
#ifndef LSPING_NB_ADAPTER_H
#define LSPING_NB_ADAPTER_H

#include "lib/lsping_compat.h"

#include "lib/northbound.h"

/* Returns false to stop the walk. `name` has no path and no module, and `value` is never NULL. */
typedef bool (*lsping_nb_input_cb)(const char *name, const char *value, void *arg);

/*
 * Visits the input leaves that the caller of an RPC gave, and returns false if `visit` did.
 * FRR 8.4 checks neither names nor values against the model.
 */
bool lsping_nb_rpc_input(const struct nb_cb_rpc_args *args, lsping_nb_input_cb visit, void *arg);

void lsping_nb_rpc_output(struct nb_cb_rpc_args *args, const char *name, const char *value);

/*
 * Asked for one entry of a list, FRR 8.4 walks them all, and puts each one's key after the key in
 * the query: "runs[id='2'][id='1']/sent". This returns NULL for a leaf of an entry that was not
 * asked for, and otherwise the leaf's true path, perhaps in `buffer`.
 */
const char *lsping_nb_leaf_path(const char *xpath, char buffer[XPATH_MAXLEN]);

/* Which callbacks libfrr demands of a configuration node. */
bool lsping_nb_needs_create(const struct lysc_node *snode);
bool lsping_nb_needs_modify(const struct lysc_node *snode);
bool lsping_nb_needs_destroy(const struct lysc_node *snode);

#endif /* LSPING_NB_ADAPTER_H */

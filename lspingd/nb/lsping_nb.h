// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The northbound of frr-lspingd.yang: configuration, state, RPCs and notifications.
 */
#ifndef LSPING_NB_H
#define LSPING_NB_H

#include "lib/lsping_compat.h"

#include "lib/northbound.h"

#include "lspingd/lsping_yang.h"

/* Fills in cbs->cli_show, if the configuration node at `xpath` is written as a command. */
typedef void lsping_nb_cli_bind_fn(const char *xpath, struct nb_callbacks *cbs);

/* The entry for frr_daemon_info's yang_modules. Call it once, before frr_init(). */
const struct frr_yang_module_info *lsping_nb_module(lsping_nb_cli_bind_fn *cli_bind);

/* Call after the parts that it configures have started, and before the configuration is read. */
void lsping_nb_init(void);
void lsping_nb_fini(void);

/*
 * Each part of the northbound fills in the callbacks of the schema nodes that it serves. `xpath`
 * is the node's data path, without predicates.
 */
void lsping_nb_config_bind(const struct lysc_node *snode, const char *xpath,
			   struct nb_callbacks *cbs);
void lsping_nb_state_bind(const struct lysc_node *snode, const char *xpath,
			  struct nb_callbacks *cbs);
void lsping_nb_rpc_bind(const struct lysc_node *snode, struct nb_callbacks *cbs);

/* Hands the running configuration, at first the model's defaults, to the parts of the daemon. */
void lsping_nb_config_init(void);
void lsping_nb_state_fini(void);
void lsping_nb_notify_init(void);

#endif /* LSPING_NB_H */

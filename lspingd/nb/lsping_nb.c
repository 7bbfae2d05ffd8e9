// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Registers the model with libfrr.
 *
 * libfrr wants a row of callbacks for every schema node. A few generic callbacks serve nearly all
 * of ours, so the rows are made by walking the model and there is no second list of its nodes.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include "lspingd/lsping_main.h"
#include "lspingd/nb/lsping_nb.h"
#include "yang/lsping_model.h"

DEFINE_MTYPE_STATIC(LSPINGD, NB_MODULE, "Northbound callbacks");

static struct yang_module_embed model = {
	.mod_name = LSPING_YANG_MODULE,
	.mod_rev = "",
	.data = lsping_model_text,
	.format = LYS_IN_YANG,
};

static struct frr_yang_module_info *module;

/* libfrr gives its row type no name. */
typedef typeof(module->nodes[0]) module_row;

/* A walk of the model that appends a row to `module` for each node. */
struct row_walk {
	size_t rows;
	lsping_nb_cli_bind_fn *cli_bind;
};

static LY_ERR count_node(struct lysc_node *snode, void *arg, ly_bool *skip_children)
{
	size_t *count = arg;

	(*count)++;
	return LY_SUCCESS;
}

static void append_row(size_t *count, const char *xpath, const struct nb_callbacks *cbs)
{
	module_row row = { .xpath = XSTRDUP(MTYPE_NB_MODULE, xpath), .cbs = *cbs };

	memcpy((void *)&module->nodes[(*count)++], &row, sizeof(row));
}

static LY_ERR bind_node(struct lysc_node *snode, void *arg, ly_bool *skip_children)
{
	struct row_walk *walk = arg;
	struct nb_callbacks cbs = {};
	char xpath[XPATH_MAXLEN];

	if (CHECK_FLAG(snode->nodetype, LYS_CHOICE | LYS_CASE))
		return LY_SUCCESS;
	*skip_children = CHECK_FLAG(snode->nodetype, LYS_RPC | LYS_NOTIF) != 0;

	lysc_path(snode, LYSC_PATH_DATA, xpath, sizeof(xpath));
	if (snode->nodetype == LYS_RPC) {
		lsping_nb_rpc_bind(snode, &cbs);
	} else if (CHECK_FLAG(snode->flags, LYS_CONFIG_W)) {
		lsping_nb_config_bind(snode, xpath, &cbs);
		walk->cli_bind(xpath, &cbs);
	} else if (CHECK_FLAG(snode->flags, LYS_CONFIG_R)) {
		lsping_nb_state_bind(snode, xpath, &cbs);
	} else {
		return LY_SUCCESS;
	}
	append_row(&walk->rows, xpath, &cbs);
	return LY_SUCCESS;
}

const struct frr_yang_module_info *lsping_nb_module(lsping_nb_cli_bind_fn *cli_bind)
{
	struct row_walk walk = { .cli_bind = cli_bind };
	struct ly_ctx *context = NULL;
	struct lys_module *parsed = NULL;
	size_t nodes = 0;

	/* frr_init() makes libfrr's context and checks the rows in one step, so use our own. */
	if (ly_ctx_new(NULL, LY_CTX_NO_YANGLIBRARY | LY_CTX_DISABLE_SEARCHDIRS, &context) ||
	    lys_parse_mem(context, lsping_model_text, LYS_IN_YANG, &parsed)) {
		fprintf(stderr, "lspingd: libyang cannot load %s.yang\n", LSPING_YANG_MODULE);
		exit(1);
	}

	lysc_module_dfs_full(parsed, count_node, &nodes);
	module = XCALLOC(MTYPE_NB_MODULE, sizeof(*module) + (nodes + 1) * sizeof(module_row));
	module->name = LSPING_YANG_MODULE;
	lysc_module_dfs_full(parsed, bind_node, &walk);
	ly_ctx_destroy(context);

	yang_module_embed(&model);
	return module;
}

void lsping_nb_init(void)
{
	lsping_nb_config_init();
	lsping_nb_notify_init();
}

void lsping_nb_fini(void)
{
	lsping_nb_state_fini();

	for (size_t i = 0; module->nodes[i].xpath; i++) {
		char *xpath = (char *)module->nodes[i].xpath;

		XFREE(MTYPE_NB_MODULE, xpath);
	}
	XFREE(MTYPE_NB_MODULE, module);
}

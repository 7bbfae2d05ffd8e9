// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hides the differences between FRR releases in libfrr's northbound API.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include "lib/command.h"

#include "lspingd/nb/lsping_nb_adapter.h"

#ifdef LSPING_FRR_8

#define nb_cb_operation_is_valid nb_operation_is_valid
#define NB_CB_CREATE		 NB_OP_CREATE
#define NB_CB_MODIFY		 NB_OP_MODIFY
#define NB_CB_DESTROY		 NB_OP_DESTROY

static const char *after_last(const char *text, char separator)
{
	const char *found = strrchr(text, separator);

	return found ? found + 1 : text;
}

bool lsping_nb_rpc_input(const struct nb_cb_rpc_args *args, lsping_nb_input_cb visit, void *arg)
{
	const struct listnode *node;
	const struct yang_data *leaf;

	for (ALL_LIST_ELEMENTS_RO(args->input, node, leaf)) {
		const char *name = after_last(after_last(leaf->xpath, '/'), ':');

		if (!visit(name, leaf->value ? leaf->value : "", arg))
			return false;
	}
	return true;
}

void lsping_nb_rpc_output(struct nb_cb_rpc_args *args, const char *name, const char *value)
{
	char xpath[XPATH_MAXLEN];

	snprintf(xpath, sizeof(xpath), "%s/%s", args->xpath, name);
	listnode_add(args->output, yang_data_new(xpath, value));
}

/* Our keys have no quotes or blanks in them. */
static bool same_predicate(const char *a, const char *b)
{
	for (;; a++, b++) {
		a += strspn(a, "'\" ");
		b += strspn(b, "'\" ");
		if (*a != *b || *a == ']')
			return *a == *b;
	}
}

const char *lsping_nb_leaf_path(const char *xpath, char buffer[XPATH_MAXLEN])
{
	const char *asked = strchr(xpath, '[');
	const char *actual = asked ? strchr(asked, ']') : NULL;

	if (!actual || *++actual != '[')
		return xpath;
	if (!same_predicate(asked, actual))
		return NULL;
	snprintf(buffer, XPATH_MAXLEN, "%.*s%s", (int)(asked - xpath), xpath, actual);
	return buffer;
}

#else /* FRR 10 */

bool lsping_nb_rpc_input(const struct nb_cb_rpc_args *args, lsping_nb_input_cb visit, void *arg)
{
	const struct lyd_node *leaf;

	LY_LIST_FOR (lyd_child(args->input), leaf) {
		/* Validation has filled in the model's defaults, which the caller did not give. */
		if (CHECK_FLAG(leaf->flags, LYD_DEFAULT))
			continue;
		if (!visit(leaf->schema->name, lyd_get_value(leaf), arg))
			return false;
	}
	return true;
}

void lsping_nb_rpc_output(struct nb_cb_rpc_args *args, const char *name, const char *value)
{
	/* Not yang_dnode_rpc_output_add(), which aborts on text that libyang dislikes. */
	if (lyd_new_path(args->output, NULL, name, value, LYD_NEW_VAL_OUTPUT, NULL) != LY_SUCCESS)
		lyd_new_path(args->output, NULL, name, "(unprintable)", LYD_NEW_VAL_OUTPUT, NULL);
}

const char *lsping_nb_leaf_path(const char *xpath, char buffer[XPATH_MAXLEN])
{
	return xpath;
}

#endif /* FRR 10 */

bool lsping_nb_needs_create(const struct lysc_node *snode)
{
	return nb_cb_operation_is_valid(NB_CB_CREATE, snode);
}

bool lsping_nb_needs_modify(const struct lysc_node *snode)
{
	return nb_cb_operation_is_valid(NB_CB_MODIFY, snode);
}

bool lsping_nb_needs_destroy(const struct lysc_node *snode)
{
	return nb_cb_operation_is_valid(NB_CB_DESTROY, snode);
}

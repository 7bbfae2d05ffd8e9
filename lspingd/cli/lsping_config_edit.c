// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turns a configuration command into northbound changes.
 */
#include <zebra.h>

#include "lspingd/cli/lsping_config_edit.h"

#include "lib/northbound_cli.h"

#include "lib/base/lsping_failure.h"
#include "lspingd/lsping_yang.h"

void lsping_config_entry_add(struct lsping_config_entry *entry, const char *name,
			     const char *value)
{
	assert(entry->count < array_size(entry->leaves));
	strlcpy(entry->leaves[entry->count].name, name, LSPING_CLI_NAME_SIZE);
	entry->leaves[entry->count++].value = value;
}

void lsping_config_entry_add_tokens(struct lsping_config_entry *entry, int argc,
				    struct cmd_token *argv[])
{
	char name[LSPING_CLI_NAME_SIZE];

	for (int i = 0; i < argc; i++) {
		const char *word = lsping_cli_word(argv[i]);

		if (!*lsping_cli_leaf_name(argv[i], name))
			continue;
		if (argv[i]->type == WORD_TKN && strcmp(word, name) == 0)
			word = "true";
		lsping_config_entry_add(entry, name, word);
	}
}

static bool check_value(const char *schema_path, const char *value, struct lsping_failure *why)
{
	const struct lysc_node *leaf = lys_find_path(ly_native_ctx, NULL, schema_path, false);
	const struct ly_err_item *error;

	assert(leaf);
	if (lyd_value_validate(ly_native_ctx, leaf, value, strlen(value), NULL, NULL, NULL) ==
	    LY_SUCCESS)
		return true;

	error = ly_err_last(ly_native_ctx);
	lsping_fail(why, "Invalid %s \"%.80s\": %s", leaf->name, value,
		    error ? error->msg : "see the model");
	ly_err_clean(ly_native_ctx, NULL);
	return false;
}

static bool check_values(const struct lsping_config_entry *entry, size_t count,
			 struct lsping_failure *why)
{
	char path[XPATH_MAXLEN];

	for (size_t i = 0; i < count; i++) {
		snprintf(path, sizeof(path), "%s/%s/%s", LSPING_YANG_ROOT, entry->list,
			 entry->leaves[i].name);
		if (!check_value(path, entry->leaves[i].value, why))
			return false;
	}
	return true;
}

/* The keys must have been checked: the model keeps them short and free of quotes. */
static void entry_path(const struct lsping_config_entry *entry, char path[XPATH_MAXLEN])
{
	int used = snprintf(path, XPATH_MAXLEN, "%s/%s", LSPING_YANG_ROOT, entry->list);

	for (size_t i = 0; i < entry->key_count; i++)
		used += snprintf(path + used, XPATH_MAXLEN - used, "[%s='%s']",
				 entry->leaves[i].name, entry->leaves[i].value);
}

/* Runs the check that a commit would run on `node`, and frees the tree that it is in. */
static bool check_and_free(struct lyd_node *node, struct lsping_failure *why)
{
	const struct nb_node *nb_node = node->schema->priv;
	struct nb_cb_pre_validate_args args = {
		.dnode = node,
		.errmsg = why->text,
		.errmsg_len = sizeof(why->text),
	};
	bool valid;

	lyd_new_implicit_tree(node, LYD_IMPLICIT_NO_STATE, NULL);
	valid = !nb_node->cbs.pre_validate || nb_node->cbs.pre_validate(&args) == NB_OK;
	lyd_free_all(node);
	return valid;
}

static struct lyd_node *new_tree(const char *path, const char *value)
{
	struct lyd_node *last = NULL;

	lyd_new_path2(NULL, ly_native_ctx, path, value, value ? strlen(value) : 0, 0, 0, NULL,
		      &last);
	assert(last);
	return last;
}

static bool check_entry(const struct lsping_config_entry *entry, const char *path,
			struct lsping_failure *why)
{
	struct lyd_node *dnode = new_tree(path, NULL);

	for (size_t i = entry->key_count; i < entry->count; i++)
		lyd_new_path(dnode, NULL, entry->leaves[i].name, entry->leaves[i].value, 0, NULL);
	return check_and_free(dnode, why);
}

/* The model's max-elements. Replacing an entry needs no room. */
static bool check_room(const struct lyd_node *config, const char *path, struct lsping_failure *why)
{
	const struct lysc_node *list = lys_find_path(ly_native_ctx, NULL, path, false);
	const uint32_t limit = ((const struct lysc_node_list *)list)->max;
	const struct lyd_node *root = config ? yang_dnode_get(config, LSPING_YANG_ROOT) : NULL;
	const struct lyd_node *node;
	uint32_t count = 0;

	if (limit == UINT32_MAX || !root || yang_dnode_exists(config, path))
		return true;
	LY_LIST_FOR (lyd_child(root), node)
		count += node->schema == list;
	return count < limit ||
	       lsping_fail(why, "There are %u %s lines already, which is the limit", limit,
			   list->name);
}

static int print_failure(struct vty *vty, const struct lsping_failure *why)
{
	vty_out(vty, "%% %s\n", why->text);
	return CMD_WARNING_CONFIG_FAILED;
}

int lsping_config_entry_set(struct vty *vty, const struct lsping_config_entry *entry)
{
	char path[XPATH_MAXLEN], leaf[LSPING_CLI_NAME_SIZE + 2];
	struct lsping_failure why;

	if (!check_values(entry, entry->count, &why))
		return print_failure(vty, &why);
	entry_path(entry, path);
	if (!check_entry(entry, path, &why) ||
	    !check_room(vty->candidate_config->dnode, path, &why))
		return print_failure(vty, &why);

	nb_cli_enqueue_change(vty, ".", NB_OP_DESTROY, NULL);
	nb_cli_enqueue_change(vty, ".", NB_OP_CREATE, NULL);
	for (size_t i = entry->key_count; i < entry->count; i++) {
		snprintf(leaf, sizeof(leaf), "./%s", entry->leaves[i].name);
		nb_cli_enqueue_change(vty, leaf, NB_OP_MODIFY, entry->leaves[i].value);
	}
	return nb_cli_apply_changes(vty, "%s", path);
}

int lsping_config_entry_delete(struct vty *vty, const struct lsping_config_entry *entry)
{
	char path[XPATH_MAXLEN];
	struct lsping_failure why;

	if (!check_values(entry, entry->key_count, &why))
		return print_failure(vty, &why);
	entry_path(entry, path);
	nb_cli_enqueue_change(vty, ".", NB_OP_DESTROY, NULL);
	return nb_cli_apply_changes(vty, "%s", path);
}

int lsping_config_set_leaf(struct vty *vty, const char *path, const char *value)
{
	char xpath[XPATH_MAXLEN];
	struct lsping_failure why;

	snprintf(xpath, sizeof(xpath), "%s/%s", LSPING_YANG_ROOT, path);
	if (value && (!check_value(xpath, value, &why) ||
		      !check_and_free(lyd_parent(new_tree(xpath, value)), &why)))
		return print_failure(vty, &why);

	nb_cli_enqueue_change(vty, ".", value ? NB_OP_MODIFY : NB_OP_DESTROY, value);
	return nb_cli_apply_changes(vty, "%s", xpath);
}

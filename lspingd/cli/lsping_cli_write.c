// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Writes the model's configuration as `mpls oam` lines.
 */
#include <zebra.h>

#include "lspingd/cli/lsping_cli.h"

#include "lib/northbound_cli.h"

#include "lspingd/lsping_yang.h"

/* The leaves that are a line by themselves. */
static const struct {
	const char *path;
	const char *words;
} leaf_lines[] = {
	{ "/no-router-alert", "no-router-alert" },
	{ "/link-bundle-draft", "link-bundle draft" },
	{ "/reply-order", "reply order" },
	{ "/explain", "explain" },
	{ "/explain-code-point", "explain code-point" },
	{ "/responder/explain", "responder explain disable" },
	{ "/responder/enable", "responder disable" },
	{ "/responder/hide-fec", "hide-fec" },
	{ "/responder/any-return-path", "responder any-return-path" },
	{ "/responder/max-reply-size", "responder max-reply-size" },
	{ "/responder/rate-limit-total", "rate-limit total" },
	{ "/responder/rate-limit-per-source", "rate-limit per-source" },
};

static LY_DATA_TYPE type_of(const struct lyd_node *leaf)
{
	return ((const struct lysc_node_leaf *)leaf->schema)->type->basetype;
}

static const char *leaf_words(const char *xpath)
{
	for (size_t i = 0; i < array_size(leaf_lines); i++)
		if (strcmp(xpath + strlen(LSPING_YANG_ROOT), leaf_lines[i].path) == 0)
			return leaf_lines[i].words;
	return NULL;
}

/* A boolean's command sets the value that is not the default. A rate limit of 0 is "off". */
static void write_leaf(struct vty *vty, const struct lyd_node *leaf, bool show_defaults)
{
	const struct nb_node *nb_node = leaf->schema->priv;
	const char *words = leaf_words(nb_node->xpath);
	const char *value = lyd_get_value(leaf);

	if (type_of(leaf) == LY_TYPE_BOOL)
		vty_out(vty, "%smpls oam %s\n", lyd_is_default(leaf) ? "no " : "", words);
	else
		vty_out(vty, "mpls oam %s %s\n", words, strcmp(value, "0") == 0 ? "off" : value);
}

static void write_interface(struct vty *vty, const struct lyd_node *entry, bool show_defaults)
{
	vty_out(vty, "mpls oam responder interface %s %s\n", lsping_yang_leaf(entry, "name"),
		lsping_yang_leaf_is(entry, "enable", "true") ? "enable" : "disable");
}

static void write_filter(struct vty *vty, const struct lyd_node *entry, bool show_defaults)
{
	vty_out(vty, "mpls oam %s %s%s %s\n", lsping_yang_leaf(entry, "use"),
		lsping_yang_leaf_is(entry, "family", "ipv6") ? "ipv6 " : "",
		lsping_yang_leaf(entry, "type"), lsping_yang_leaf(entry, "name"));
}

static void write_field(struct vty *vty, const struct lyd_node *leaf)
{
	const char *name = leaf->schema->name;
	const char *value = lyd_get_value(leaf);
	size_t length = strlen(value);

	if (type_of(leaf) == LY_TYPE_DEC64 && strcmp(value + length - 2, ".0") == 0)
		length -= 2;

	if (lysc_is_key(leaf->schema) || strcmp(name, "value") == 0 || strcmp(name, "target") == 0)
		vty_out(vty, " %s", value);
	else if (strcmp(name, "kind") == 0 && strcmp(value, "all") == 0)
		vty_out(vty, " all");
	else if (strcmp(name, "kind") == 0)
		vty_out(vty, " all %s", value);
	else if (type_of(leaf) != LY_TYPE_BOOL)
		vty_out(vty, " %s %.*s", name, (int)length, value);
	else if (strcmp(value, "true") == 0)
		vty_out(vty, " %s", name);
}

/*
 * The model has the leaves in the order of the command. One that was typed is written even if it
 * has its default value, or frr-reload would take the line for another.
 */
static void write_entry(struct vty *vty, const struct lyd_node *entry, bool show_defaults)
{
	const struct lyd_node *leaf;

	vty_out(vty, "mpls oam %s", entry->schema->name);
	LY_LIST_FOR (lyd_child(entry), leaf)
		if (show_defaults || !CHECK_FLAG(leaf->flags, LYD_DEFAULT))
			write_field(vty, leaf);
	vty_out(vty, "\n");
}

static const struct {
	const char *path;
	void (*write)(struct vty *vty, const struct lyd_node *dnode, bool show_defaults);
} list_lines[] = {
	{ "/responder/interface", write_interface },
	{ "/responder/filter", write_filter },
	{ "/fec", write_entry },
	{ "/binding", write_entry },
	{ "/monitor", write_entry },
};

void lsping_cli_write_bind(const char *xpath, struct nb_callbacks *cbs)
{
	if (leaf_words(xpath))
		cbs->cli_show = write_leaf;
	for (size_t i = 0; i < array_size(list_lines); i++)
		if (strcmp(xpath + strlen(LSPING_YANG_ROOT), list_lines[i].path) == 0)
			cbs->cli_show = list_lines[i].write;
}

static int write_config(struct vty *vty)
{
	const struct lyd_node *root = yang_dnode_get(running_config->dnode, LSPING_YANG_ROOT);

	if (!root || yang_dnode_is_default_recursive(root))
		return 0;
	nb_cli_show_dnode_cmds(vty, root, false);
	return 1;
}

/* Never entered: it only gives the lines their place in the running-config. */
static struct cmd_node mpls_node = {
	.name = "mpls",
	.node = MPLS_NODE,
	.prompt = "",
	.config_write = write_config,
};

void lsping_cli_write_init(void)
{
	install_node(&mpls_node);
}

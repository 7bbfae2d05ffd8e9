// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turns a configuration command into northbound changes.
 *
 * The command is first validated on a scratch data tree. libfrr would commit the valid half of a
 * bad command, and while it reads a file it drops a whole transaction for the fault of one
 * command.
 */
#ifndef LSPING_CONFIG_EDIT_H
#define LSPING_CONFIG_EDIT_H

#include "lspingd/cli/lsping_cli.h"

/* libfrr takes VTY_MAXCFGCHANGES at once, two of which replace the list entry. */
#define LSPING_CONFIG_ENTRY_LEAVES (VTY_MAXCFGCHANGES - 2)

/* An entry of a YANG list. Set the list and its number of keys, then add leaves, keys first. */
struct lsping_config_entry {
	const char *list; /* below the model's root */
	size_t key_count;

	size_t count;
	struct {
		char name[LSPING_CLI_NAME_SIZE];
		const char *value;
	} leaves[LSPING_CONFIG_ENTRY_LEAVES];
};

void lsping_config_entry_add(struct lsping_config_entry *entry, const char *name,
			     const char *value);

/* Adds a leaf for each token with a $variable. A keyword named as its variable stands for true. */
void lsping_config_entry_add_tokens(struct lsping_config_entry *entry, int argc,
				    struct cmd_token *argv[]);

/* These return a CMD_* status. Setting an entry replaces all of it. */
int lsping_config_entry_set(struct vty *vty, const struct lsping_config_entry *entry);
int lsping_config_entry_delete(struct vty *vty, const struct lsping_config_entry *entry);

/* For a leaf that is in no list. NULL restores its default. */
int lsping_config_set_leaf(struct vty *vty, const char *path, const char *value);

#endif /* LSPING_CONFIG_EDIT_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The vtysh commands.
 */
#ifndef LSPING_CLI_H
#define LSPING_CLI_H

#include "lib/lsping_compat.h"

#include "lib/command.h"
#include "lib/northbound.h"

struct lsping_stream;

void lsping_cli_init(void);

/* Ends the commands that are still going, so call it while runs and sources still work. */
void lsping_cli_fini(void);

/* Fills in cli_show, if the configuration node at `xpath` is a line of the running-config. */
void lsping_cli_write_bind(const char *xpath, struct nb_callbacks *cbs);

/* For the files of this folder. */
void lsping_cli_run_init(void);
void lsping_cli_show_init(void);
void lsping_cli_config_init(void);
void lsping_cli_write_init(void);
void lsping_cli_debug_init(void);

/* A keyword in full, however it was shortened or spelt; anything else as typed. */
const char *lsping_cli_word(const struct cmd_token *token);

/* The word of the token that has this $variable, or NULL. */
const char *lsping_cli_find(int argc, struct cmd_token *argv[], const char *variable);

/* A token's $variable as the name of a leaf, with hyphens; or "". Returns `name`. */
#define LSPING_CLI_NAME_SIZE 32
const char *lsping_cli_leaf_name(const struct cmd_token *token, char name[LSPING_CLI_NAME_SIZE]);

/*
 * Joins words into `text`, from the first of `argv` to the last that has this $variable, and
 * returns how many those are. No command line is too long for it.
 */
int lsping_cli_join(int argc, struct cmd_token *argv[], const char *variable,
		    char text[VTY_BUFSIZ]);

/* Prints the reason as one line, or as JSON. */
void lsping_cli_fail(struct lsping_stream *stream, bool json, const char *reason);

#endif /* LSPING_CLI_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turns the words of a ping or a trace, however they are spelt, into options.
 */
#ifndef LSPING_CLI_OPTIONS_H
#define LSPING_CLI_OPTIONS_H

#include "lspingd/cli/lsping_cli.h"
#include "lspingd/request/lsping_options.h"

/* The options point into the command's tokens, and into the text that is made here. */
struct lsping_cli_options {
	struct lsping_options options;
	char target[VTY_BUFSIZ];
	char prefix[PREFIX_STRLEN];
	char name[LSPING_NAME_SIZE];
};

/* `argv` is the whole command, and its target starts at `first`. Start with `read` zeroed. */
bool lsping_cli_read_options(int argc, struct cmd_token *argv[], int first,
			     struct lsping_cli_options *read, struct lsping_failure *why);

#endif /* LSPING_CLI_OPTIONS_H */

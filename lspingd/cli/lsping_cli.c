// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Installs the commands, and has what their handlers share.
 */
#include <zebra.h>

#include "lspingd/cli/lsping_cli.h"

#include "lib/base/lsping_tokens.h"
#include "lspingd/cli/lsping_stream.h"
#include "lspingd/state/lsping_json.h"

const char *lsping_cli_word(const struct cmd_token *token)
{
	const char *keyword = lsping_alias_of(token->desc);

	if (token->type != WORD_TKN)
		return token->arg;
	return keyword ? keyword : token->text;
}

static bool has_variable(const struct cmd_token *token, const char *variable)
{
	return token->varname && strcmp(token->varname, variable) == 0;
}

const char *lsping_cli_find(int argc, struct cmd_token *argv[], const char *variable)
{
	for (int i = 0; i < argc; i++)
		if (has_variable(argv[i], variable))
			return lsping_cli_word(argv[i]);
	return NULL;
}

const char *lsping_cli_leaf_name(const struct cmd_token *token, char name[LSPING_CLI_NAME_SIZE])
{
	strlcpy(name, token->varname ? token->varname : "", LSPING_CLI_NAME_SIZE);
	for (char *underscore = name; (underscore = strchr(underscore, '_'));)
		*underscore = '-';
	return name;
}

int lsping_cli_join(int argc, struct cmd_token *argv[], const char *variable,
		    char text[VTY_BUFSIZ])
{
	int count = argc;

	while (count > 0 && !has_variable(argv[count - 1], variable))
		count--;

	text[0] = '\0';
	for (int i = 0; i < count; i++) {
		strlcat(text, i ? " " : "", VTY_BUFSIZ);
		strlcat(text, lsping_cli_word(argv[i]), VTY_BUFSIZ);
	}
	return count;
}

void lsping_cli_fail(struct lsping_stream *stream, bool json, const char *reason)
{
	if (json)
		lsping_stream_json(stream, lsping_json_failure(reason));
	else
		lsping_stream_print(stream, "%% %s", reason);
}

void lsping_cli_init(void)
{
	lsping_cli_run_init();
	lsping_cli_show_init();
	lsping_cli_config_init();
	lsping_cli_write_init();
	lsping_cli_debug_init();
}

void lsping_cli_fini(void)
{
	lsping_stream_fini();
}

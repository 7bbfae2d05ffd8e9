// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * vtysh's side of lspingd: which stock commands reach it, Ctrl-C, and the exit status.
 */
#include <zebra.h>

#include <signal.h>
#include <sys/un.h>

#include "lib/command.h"
#include "vtysh/vtysh.h"
#include "vtysh/lsping_vtysh.h"

#include "lib/base/lsping_tokens.h"

/* The command under way, for the signal handler. */
static struct {
	struct sockaddr_un address;
	int fd;
	volatile sig_atomic_t interrupted;
	struct sigaction stock_action;
} pending;

static bool goes_to_all(const struct cmd_element *cmd, int daemons)
{
	return (cmd->daemon & daemons) == daemons;
}

/* Daemons have commands of their own that name a list. Only libfrr's go to unrelated daemons. */
static bool is_list_command(const struct cmd_element *cmd)
{
	return goes_to_all(cmd, VTYSH_BABELD | VTYSH_BGPD) &&
	       (strstr(cmd->string, "access-list") || strstr(cmd->string, "prefix-list"));
}

int lsping_vtysh_daemons(const struct cmd_element *cmd)
{
	if (goes_to_all(cmd, VTYSH_ALL) || is_list_command(cmd))
		return cmd->daemon | VTYSH_LSPINGD;
	return cmd->daemon;
}

static bool is_alias(const struct cmd_token *token)
{
	return token && lsping_alias_of(token->desc);
}

void lsping_vtysh_shorten_help(vector line, vector tokens)
{
	unsigned int aliases = 0;

	if (!tokens || vector_slot(line, vector_active(line) - 1))
		return;
	for (unsigned int i = 0; i < vector_active(tokens); i++)
		aliases += is_alias(vector_slot(tokens, i));
	if (aliases == vector_count(tokens))
		return;
	for (unsigned int i = 0; i < vector_active(tokens); i++)
		if (is_alias(vector_slot(tokens, i)))
			vector_unset(tokens, i);
}

/*
 * The first connection is busy with the run, so the request goes over a second one. lspingd finds
 * the run by our process ID, and ends it with its summary on the first.
 */
static bool ask_to_interrupt(void)
{
	static const char command[] = "ping mpls interrupt";
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
	bool sent;

	if (fd < 0)
		return false;
	sent = connect(fd, (struct sockaddr *)&pending.address, sizeof(pending.address)) == 0 &&
	       write(fd, command, sizeof(command)) == (ssize_t)sizeof(command);
	close(fd);
	return sent;
}

static void on_interrupt(int signal_number)
{
	int saved_errno = errno;

	/* A daemon that does not react must not hold the terminal. */
	if (pending.interrupted || !ask_to_interrupt())
		shutdown(pending.fd, SHUT_RDWR);
	pending.interrupted = true;
	errno = saved_errno;
}

void lsping_vtysh_begin(const struct cmd_element *cmd, const char *path, int fd)
{
	struct sigaction action = { .sa_handler = on_interrupt, .sa_flags = SA_RESTART };

	if (cmd->daemon != VTYSH_LSPINGD)
		return;

	pending.address.sun_family = AF_UNIX;
	strlcpy(pending.address.sun_path, path, sizeof(pending.address.sun_path));
	pending.fd = fd;
	pending.interrupted = false;
	sigaction(SIGINT, &action, &pending.stock_action);
}

int lsping_vtysh_end(const struct cmd_element *cmd, int status, int fd)
{
	if (cmd->daemon != VTYSH_LSPINGD)
		return status;

	sigaction(SIGINT, &pending.stock_action, NULL);

	/* Stock vtysh takes a lost connection for success, and exits 0 after a warning. */
	if (fd < 0) {
		fprintf(stderr, "%% lspingd did not finish the command\n");
		return CMD_ERR_NO_DAEMON;
	}
	return status == CMD_WARNING ? CMD_WARNING_CONFIG_FAILED : status;
}

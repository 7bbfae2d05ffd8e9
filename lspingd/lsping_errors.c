// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The error catalogue.
 */
#include <zebra.h>

#include "lspingd/lsping_errors.h"

static struct log_ref catalogue[] = {
	{
		.code = EC_LSPING_SOCKET,
		.title = "Cannot open a socket for echo packets",
		.description =
			"lspingd sends and receives on packet sockets and on UDP port 3503, and the kernel refused one of them.",
		.suggestion =
			"Start lspingd as root, so that it can keep CAP_NET_RAW, and check that nothing else uses UDP port 3503.",
	},
	{
		.code = EC_LSPING_NETLINK,
		.title = "Cannot read the kernel's tables",
		.description =
			"An rtnetlink request failed. lspingd tries again, and gives no verdict until it has read the tables.",
		.suggestion = "Look at the error in the message, and at the router's free memory.",
	},
	{
		.code = EC_LSPING_MODULE_MISSING,
		.title = "zebra runs without the lsping module",
		.description =
			"lspingd learns zebra's labels from a zebra module, which has not answered. No LSP can be tested without it.",
		.suggestion =
			"Add \"-M lsping\" to zebra_options in FRR's daemons file and restart FRR. If it is there, zebra's log says why the module did not start.",
	},
	{
		.code = EC_LSPING_FEED,
		.title = "Unreadable message from the zebra module",
		.description = "The zebra module sent something that this lspingd cannot use.",
		.suggestion =
			"Restart FRR, so that zebra loads the module that came with this lspingd.",
	},
	{
		.code = EC_LSPING_BINDING_REFUSED,
		.title = "Binding message refused",
		.description =
			"A label speaker sent a message that breaks the rules of the binding API. Nothing was changed.",
		.suggestion =
			"The message gives the reason. Correct the speaker or its configuration.",
	},
	{
		.code = EC_LSPING_SOURCE,
		.title = "Cannot read a routing daemon's labels",
		.description =
			"A daemon that hands out labels did not answer on its vty socket, or its answer was unreadable. lspingd gives no verdict that depends on it.",
		.suggestion = "Check that the daemon is running and answers in vtysh.",
	},
	{
		.code = EC_LSPING_MONITOR_DOWN,
		.title = "A monitored LSP is down",
		.description =
			"The probes of an \"mpls oam monitor\" failed as many times in a row as its threshold allows.",
		.suggestion =
			"\"show mpls oam monitor\" has the trace taken at the time, and says where the LSP breaks.",
	},
	{
		.code = END_FERR,
	},
};

void lsping_errors_init(void)
{
	log_ref_add(catalogue);
}

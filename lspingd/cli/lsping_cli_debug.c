// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * `debug mpls oam`.
 */
#include <zebra.h>

#include "lspingd/cli/lsping_cli.h"

#include "lspingd/cli/lsping_syntax.h"
#include "lspingd/lsping_debug.h"

/* FRR 8.4's libfrr has no lines of its own in `show debugging`. */
#ifdef LSPING_FRR_8
#define cmd_show_lib_debugs(vty) ((void)(vty))
#endif

/* clang-format off */

DEFUN (debug_mpls_oam,
       debug_mpls_oam_cmd,
       "[no] debug mpls oam",
       NO_STR DEBUG_STR OAM_HELP)
{
	DEBUG_MODE_SET(&lsping_debug_oam, DEBUG_NODE2MODE(vty->node),
		       strcmp(argv[0]->text, "no") != 0);
	return CMD_SUCCESS;
}

DEFUN_NOSH (show_debugging_mpls_oam,
            show_debugging_mpls_oam_cmd,
            "show debugging [mpls oam]",
            SHOW_STR DEBUG_STR OAM_HELP)
{
	vty_out(vty, "MPLS OAM debugging status:\n");
	if (DEBUG_MODE_CHECK(&lsping_debug_oam, DEBUG_MODE_ALL))
		vty_out(vty, "  MPLS OAM debugging is on\n");
	cmd_show_lib_debugs(vty);
	return CMD_SUCCESS;
}

/* clang-format on */

static int write_debug(struct vty *vty)
{
	if (!DEBUG_MODE_CHECK(&lsping_debug_oam, DEBUG_MODE_CONF))
		return 0;
	vty_out(vty, "debug mpls oam\n");
	return 1;
}

static struct cmd_node debug_node = {
	.name = "debug",
	.node = DEBUG_NODE,
	.prompt = "",
	.config_write = write_debug,
};

void lsping_cli_debug_init(void)
{
	install_node(&debug_node);
	install_element(ENABLE_NODE, &debug_mpls_oam_cmd);
	install_element(CONFIG_NODE, &debug_mpls_oam_cmd);
	install_element(ENABLE_NODE, &show_debugging_mpls_oam_cmd);
}

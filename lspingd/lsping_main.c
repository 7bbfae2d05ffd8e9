// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * lspingd: MPLS LSP ping and traceroute for FRRouting.
 */
#include <zebra.h>

#include "lspingd/lsping_main.h"

#include <getopt.h>
#include <signal.h>

#include "lib/filter.h"
#include "lib/libfrr.h"
#include "lib/plist.h"
#include "lib/sigevent.h"
#include "lib/version.h"

#include "lib/db/lsping_db.h"
#include "lspingd/cli/lsping_cli.h"
#include "lspingd/kernel/lsping_kernel.h"
#include "lspingd/kernel/lsping_neighbour.h"
#include "lspingd/lsping_debug.h"
#include "lspingd/lsping_errors.h"
#include "lspingd/nb/lsping_nb.h"
#include "lspingd/net/lsping_net.h"
#include "lspingd/responder/lsping_responder.h"
#include "lspingd/run/lsping_run.h"
#include "lspingd/source/lsping_source.h"
#include "lspingd/watch/lsping_monitor.h"
#include "lspingd/watch/lsping_survey_history.h"
#include "lspingd/zapi/lsping_zapi.h"

DEFINE_MGROUP(LSPINGD, "lspingd");

struct event_loop *lsping_loop;
struct lsping_db *lsping_db;
struct debug lsping_debug_oam = { .desc = "MPLS OAM" };

static zebra_capabilities_t capabilities[] = { ZCAP_NET_RAW, ZCAP_NET_ADMIN };

struct zebra_privs_t lsping_privs = {
	.user = FRR_USER,
	.group = FRR_GROUP,
	.vty_group = VTY_GROUP,
	.caps_p = capabilities,
	.cap_num_p = array_size(capabilities),
};

static void ignore_hangup(void)
{
	zlog_info("SIGHUP received and ignored");
}

/*
 * Commands, surveys and monitors release their runs before the runs are freed. The database goes
 * last, since every part reads it.
 */
static void __attribute__((noreturn)) terminate(void)
{
	zlog_notice("Terminating on signal");
	frr_early_fini();

	lsping_cli_fini();
	lsping_survey_history_fini();
	lsping_monitor_fini();
	lsping_nb_fini();
	lsping_run_fini();
	lsping_responder_fini();
	hook_unregister(lsping_neighbour_resolved, lsping_net_neighbour_resolved);
	lsping_net_fini();
	lsping_zapi_fini();
	lsping_kernel_fini();
	lsping_source_fini();
	lsping_db_free(lsping_db);

	access_list_reset();
	prefix_list_reset();
	frr_fini();
	exit(0);
}

static struct frr_signal_t signals[] = {
	{ .signal = SIGHUP, .handler = ignore_hangup },
	{ .signal = SIGUSR1, .handler = zlog_rotate },
	{ .signal = SIGINT, .handler = terminate },
	{ .signal = SIGTERM, .handler = terminate },
};

/* main() fills in the second, frr-lspingd, whose table of callbacks is built at run time. */
static const struct frr_yang_module_info *models[2] = { &frr_filter_info };

/* With no vty_port there is no telnet service unless -P asks for one. */
/* clang-format off */
FRR_DAEMON_INFO(lspingd, LSPING,
	.proghelp = "MPLS LSP ping and traceroute (RFC 8029).",
	.signals = signals,
	.n_signals = array_size(signals),
	.privs = &lsping_privs,
	.yang_modules = models,
	.n_yang_modules = array_size(models),
);
/* clang-format on */

int main(int argc, char **argv)
{
	static const struct option no_options[] = { {} };
	int option;

	models[1] = lsping_nb_module(lsping_cli_write_bind);
	frr_preinit(&lspingd_di, argc, argv);
	frr_opt_add("", no_options, "");
	while ((option = frr_getopt(argc, argv, NULL)) != EOF)
		if (option)
			frr_help_exit(1);

	lsping_loop = frr_init();
	lsping_db = lsping_db_new();
	lsping_errors_init();
	access_list_init();
	prefix_list_init();

	/* These four parts do not include each other, and are connected here. */
	lsping_source_init(lspingd_di.vty_sock_path ? lspingd_di.vty_sock_path : frr_runstatedir,
			   lsping_zapi_next_client);
	lsping_kernel_init(lsping_source_invalidate);
	lsping_zapi_init(lsping_source_invalidate);
	lsping_net_init(lsping_neighbour_resolve);
	hook_register(lsping_neighbour_resolved, lsping_net_neighbour_resolved);

	lsping_responder_init();
	lsping_run_init();
	lsping_nb_init();
	lsping_cli_init();

	frr_config_fork();
	frr_run(lsping_loop);
	return 0;
}

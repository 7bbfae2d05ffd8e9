// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The speaker's command line and signals.
 */
#include <zebra.h>

#include "speaker/lsping_speaker.h"

#include <getopt.h>
#include <signal.h>

#include "lib/libfrr.h"
#include "lib/qobj.h"
#include "lib/sigevent.h"
#include "lib/zclient.h"

#include "lib/base/lsping_parse.h"

#define RUN_FOLDER "/var/run/frr"

/* sharpd, which has the same route type, is instance 0. */
#define DEFAULT_INSTANCE 1

static const char *table_path;

static void reload(void)
{
	struct lsping_speaker_table *table = lsping_speaker_read(table_path);

	if (table)
		lsping_speaker_use(table);
}

static void stopped(void)
{
	exit(EXIT_SUCCESS);
}

/* A second signal does not wait for zebra. */
static void stop(void)
{
	static bool stopping;

	if (stopping)
		exit(EXIT_FAILURE);
	stopping = true;
	lsping_speaker_stop(stopped);
}

static int usage(FILE *to, int status)
{
	fputs("Usage: lsping-speaker [-N PATHSPACE] [-z ZEBRA-SOCKET] [-i INSTANCE] FILE\n"
	      "Installs FILE's LSPs in zebra and announces them to lspingd, until it is ended.\n"
	      "SIGHUP makes it read FILE again.\n",
	      to);
	return status;
}

static void run(uint16_t instance)
{
	static struct frr_signal_t signals[] = {
		{ .signal = SIGHUP, .handler = reload },
		{ .signal = SIGINT, .handler = stop },
		{ .signal = SIGTERM, .handler = stop },
	};
	struct event_loop *loop;
	struct event ready;

	qobj_init();
	loop = event_master_create(NULL);
	signal_init(loop, array_size(signals), signals);
	lsping_speaker_start(loop, instance);
	while (event_fetch(loop, &ready))
		event_call(&ready);
}

int main(int argc, char **argv)
{
	static const struct option options[] = { { "help", no_argument, NULL, 'h' }, {} };
	char socket_path[PATH_MAX] = RUN_FOLDER "/zserv.api";
	uint32_t instance = DEFAULT_INSTANCE;
	struct lsping_speaker_table *table;
	int option;

	while ((option = getopt_long(argc, argv, "N:z:i:h", options, NULL)) != -1) {
		if (option == 'N')
			snprintf(socket_path, sizeof(socket_path), RUN_FOLDER "/%s/zserv.api",
				 optarg);
		else if (option == 'z')
			strlcpy(socket_path, optarg, sizeof(socket_path));
		else if (option == 'h')
			return usage(stdout, EXIT_SUCCESS);
		else if (option != 'i' ||
			 !lsping_parse_number(optarg, UINT16_MAX, &instance, NULL))
			return usage(stderr, EXIT_FAILURE);
	}
	if (optind != argc - 1)
		return usage(stderr, EXIT_FAILURE);
	if (!frr_zclient_addr(&zclient_addr, &zclient_addr_len, socket_path)) {
		fprintf(stderr, "%s is no socket address\n", socket_path);
		return EXIT_FAILURE;
	}

	table_path = argv[optind];
	table = lsping_speaker_read(table_path);
	if (!table)
		return EXIT_FAILURE;
	lsping_speaker_use(table);
	run(instance);
	return EXIT_FAILURE;
}

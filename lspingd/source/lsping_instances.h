// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds the instances of a routing daemon, and tells one that is dead from one that runs and
 * cannot be reached. Instance 0 is the daemon without a number.
 */
#ifndef LSPING_INSTANCES_H
#define LSPING_INSTANCES_H

#include "lspingd/source/lsping_source.h"

struct lsping_daemon {
	const char *name;
	int route_type; /* ZEBRA_ROUTE_*, by which zebra knows it */
	/* It can run as NAME-1, NAME-2 and so on. */
	bool numbered;
	/* It is read over its control socket, and not over its vty. */
	bool control;
};

void lsping_instances_init(const char *vty_dir, lsping_zebra_client_fn *zebra_client);

/* The lowest instance above `after` of which there is any sign, or -1. */
int lsping_instance_next(const struct lsping_daemon *daemon, int after);

/* The socket on which it is read. */
void lsping_instance_socket(const struct lsping_daemon *daemon, int instance, char path[PATH_MAX]);

/* For an instance that does not listen on that socket. */
bool lsping_instance_runs(const struct lsping_daemon *daemon, int instance);

#endif /* LSPING_INSTANCES_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds the instances of a routing daemon.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include <dirent.h>
#include <fcntl.h>

#include "lib/libfrr.h"

#include "lspingd/source/lsping_client.h"
#include "lspingd/source/lsping_instances.h"

static const char *vty_directory;
static lsping_zebra_client_fn *next_zebra_client;

void lsping_instances_init(const char *vty_dir, lsping_zebra_client_fn *zebra_client)
{
	vty_directory = vty_dir;
	next_zebra_client = zebra_client;
}

static void file_path(const char *directory, const struct lsping_daemon *daemon, int instance,
		      const char *suffix, char path[PATH_MAX])
{
	if (instance)
		snprintf(path, PATH_MAX, "%s/%s-%d.%s", directory, daemon->name, instance, suffix);
	else
		snprintf(path, PATH_MAX, "%s/%s.%s", directory, daemon->name, suffix);
}

void lsping_instance_socket(const struct lsping_daemon *daemon, int instance, char path[PATH_MAX])
{
	if (daemon->control)
		file_path(frr_runstatedir, daemon, instance, "sock", path);
	else
		file_path(vty_directory, daemon, instance, "vty", path);
}

/* The N of a file called NAME-N.SUFFIX, or -1. */
static int instance_of_file(const struct lsping_daemon *daemon, const char *file)
{
	const size_t length = strlen(daemon->name);
	unsigned long number;
	char *end;

	if (strncmp(file, daemon->name, length) != 0 || file[length] != '-')
		return -1;
	number = strtoul(file + length + 1, &end, 10);
	return *end == '.' && number <= UINT16_MAX ? (int)number : -1;
}

/* Lowers `next`, which is -1 for none, to any instance above `after` that has a file there. */
static int next_in_directory(const char *path, const struct lsping_daemon *daemon, int after,
			     int next)
{
	DIR *directory = opendir(path);
	const struct dirent *entry;

	if (!directory)
		return next;
	while ((entry = readdir(directory))) {
		const int instance = instance_of_file(daemon, entry->d_name);

		if (instance > after && (next < 0 || instance < next))
			next = instance;
	}
	closedir(directory);
	return next;
}

int lsping_instance_next(const struct lsping_daemon *daemon, int after)
{
	int next;

	if (after < 0)
		return 0;
	if (!daemon->numbered)
		return -1;
	next = next_zebra_client(daemon->route_type, after);
	next = next_in_directory(vty_directory, daemon, after, next);
	if (strcmp(vty_directory, frr_runstatedir) != 0)
		next = next_in_directory(frr_runstatedir, daemon, after, next);
	return next;
}

/* The file outlives a daemon that is killed, and libfrr's lock on it does not. */
static bool pid_file_is_locked(const char *path)
{
	struct flock lock = { .l_type = F_WRLCK, .l_whence = SEEK_SET };
	const int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	bool locked;

	if (fd < 0)
		return false;
	locked = fcntl(fd, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
	close(fd);
	return locked;
}

bool lsping_instance_runs(const struct lsping_daemon *daemon, int instance)
{
	const int client = next_zebra_client(daemon->route_type, instance - 1);
	char path[PATH_MAX];

	/* ldpd and bgpd can give zebra an instance number that is not in their files' names. */
	if (daemon->numbered ? client == instance : client >= 0)
		return true;
	file_path(frr_runstatedir, daemon, instance, "pid", path);
	if (pid_file_is_locked(path))
		return true;
	file_path(vty_directory, daemon, instance, "vty", path);
	return daemon->control && lsping_client_has_listener(path);
}

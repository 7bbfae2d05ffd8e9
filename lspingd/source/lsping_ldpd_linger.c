// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A process that holds a connection until its far end has closed it.
 */
#include <zebra.h>

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include "lspingd/source/lsping_ldpd_linger.h"

/* An ldpd that is silent for this long is not in the middle of a write. */
#define LINGER_TIMEOUT_MS 60000

static void close_between(int first, int last)
{
	struct rlimit limit;

	if (first > last || close_range(first, last, 0) == 0 || getrlimit(RLIMIT_NOFILE, &limit))
		return;
	for (int fd = first; fd <= last && (rlim_t)fd < limit.rlim_cur; fd++)
		close(fd);
}

/* lspingd has threads, so after fork() only system calls are safe. */
static void __attribute__((noreturn)) linger_run(int connection, int exit_pipe)
{
	struct pollfd readable = { .fd = connection, .events = POLLIN };
	char discarded[4096];
	sigset_t all;

	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, NULL);
	prctl(PR_SET_NAME, "lsping-closer");
	close_between(0, MIN(connection, exit_pipe) - 1);
	close_between(MIN(connection, exit_pipe) + 1, MAX(connection, exit_pipe) - 1);
	close_between(MAX(connection, exit_pipe) + 1, INT_MAX);

	/* Nothing is written to the pipe: this returns when lspingd closes its end, or exits. */
	while (read(exit_pipe, discarded, 1) < 0 && errno == EINTR)
		;
	shutdown(connection, SHUT_WR);
	while (poll(&readable, 1, LINGER_TIMEOUT_MS) > 0 &&
	       read(connection, discarded, sizeof(discarded)) > 0)
		;
	_exit(0);
}

/*
 * setsid() lets the process outlive a kill of our group, and the second fork() leaves its reaping
 * to init.
 */
static bool linger_fork(int connection, int exit_pipe)
{
	pid_t child = fork();
	int status = 0;

	if (child == 0) {
		setsid();
		child = fork();
		if (child == 0)
			linger_run(connection, exit_pipe);
		_exit(child < 0);
	}
	while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR)
		;
	return child > 0 && status == 0;
}

int lsping_ldpd_linger_start(int connection)
{
	int exit_pipe[2];
	bool started;

	if (pipe2(exit_pipe, O_CLOEXEC) < 0)
		return -1;
	started = linger_fork(connection, exit_pipe[0]);
	close(exit_pipe[0]);
	if (started)
		return exit_pipe[1];
	close(exit_pipe[1]);
	errno = EAGAIN;
	return -1;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Asks another daemon one show command at a time over its vty socket, as vtysh
 * does, but never blocks. The session stays in the view node, where nothing can
 * be changed, and stays open, so that the daemon's death is noticed at once.
 */
#ifndef LSPING_VTY_CLIENT_H
#define LSPING_VTY_CLIENT_H

#include "lib/lsping_compat.h"

/* Any callback may close the client. */
struct lsping_vty_client_ops {
	/* The next slice of the answer: one small slice each turn of the event loop. */
	void (*data)(void *arg, const char *bytes, size_t length);
	/* The answer is complete. status is the command's CMD_* result. */
	void (*answered)(void *arg, int status);
	/* The client has closed itself. */
	void (*lost)(void *arg, const char *why);
};

struct lsping_vty_client {
	const struct lsping_vty_client_ops *ops;
	void *arg;
	int fd;
	bool asking;
	unsigned int patience_s;
	/* An answer ends with three zero bytes and the status; this many have come. */
	unsigned int trailer;
	struct event *t_read, *t_silence;
};

void lsping_vty_client_init(struct lsping_vty_client *client,
			    const struct lsping_vty_client_ops *ops, void *arg);

/* Returns 0, also if it is open already, or an errno value. */
int lsping_vty_client_open(struct lsping_vty_client *client, const char *path);
void lsping_vty_client_close(struct lsping_vty_client *client);

/* Returns 0 or an errno value. The client is lost after patience_s seconds of silence. */
int lsping_vty_client_ask(struct lsping_vty_client *client, const char *command,
			  unsigned int patience_s);

#endif /* LSPING_VTY_CLIENT_H */

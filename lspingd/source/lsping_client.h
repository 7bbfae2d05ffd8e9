// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Asks another daemon one thing at a time, and never blocks: a show command on
 * its vty socket, as vtysh does, or a request on ldpd's control socket. A vty
 * session stays in the view node, where nothing can be changed. The connection
 * stays open, so that the daemon's death is noticed at once.
 */
#ifndef LSPING_CLIENT_H
#define LSPING_CLIENT_H

#include "lib/lsping_compat.h"

#include "lib/source/lsping_reader.h"

/* Any callback may close the client. */
struct lsping_client_ops {
	/* The next slice of the answer: one small slice each turn of the event loop. */
	void (*data)(void *arg, const char *bytes, size_t length);
	/* A vty's answer is complete. status is the command's CMD_* result. */
	void (*answered)(void *arg, int status);
	/* The client has closed itself. */
	void (*lost)(void *arg, const char *why);
};

struct lsping_client {
	const struct lsping_client_ops *ops;
	void *arg;
	bool control;
	int fd;
	/* For a control socket: see lsping_ldpd_linger_start(). */
	int linger_fd;
	bool awaiting_answer;
	/* How much has come of a vty answer's trailer: three zero bytes and the status. */
	unsigned int trailer;
	struct event *t_read, *t_silence;
};

void lsping_client_init(struct lsping_client *client, const struct lsping_client_ops *ops,
			void *arg);

/* Returns 0, also if it is open already, or an errno value. */
int lsping_client_open(struct lsping_client *client, const char *path, bool control);
void lsping_client_close(struct lsping_client *client);

/* Whether anything listens there. */
bool lsping_client_has_listener(const char *path);

/* Both return 0 or an errno value. The client is lost after two minutes of silence. */
int lsping_client_send_command(struct lsping_client *client, const char *command);
int lsping_client_send_control(struct lsping_client *client,
			       const struct lsping_control_request *request);

/* Marks the answer as complete. On a control socket, only the caller can tell where it ends. */
void lsping_client_end_answer(struct lsping_client *client);

#endif /* LSPING_CLIENT_H */

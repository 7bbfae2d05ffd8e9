// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A client of another daemon's vty socket that never blocks.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include <sys/un.h>

#include "lib/log.h"
#include "lib/network.h"

#include "lspingd/lsping_main.h"
#include "lspingd/source/lsping_vty_client.h"

/* About fifty LDP bindings, which take a fraction of a millisecond to store. */
#define SLICE_SIZE    16384
#define TRAILER_ZEROS 3

static void client_read(struct event *event);

void lsping_vty_client_init(struct lsping_vty_client *client,
			    const struct lsping_vty_client_ops *ops, void *arg)
{
	*client = (struct lsping_vty_client){ .ops = ops, .arg = arg, .fd = -1 };
}

int lsping_vty_client_open(struct lsping_vty_client *client, const char *path)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int error;

	if (client->fd >= 0)
		return 0;
	if (strlcpy(address.sun_path, path, sizeof(address.sun_path)) >= sizeof(address.sun_path))
		return ENAMETOOLONG;

	client->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (client->fd < 0)
		return errno;

	/* A Unix socket connects at once or not at all. */
	if (connect(client->fd, (struct sockaddr *)&address, sizeof(address)) < 0) {
		error = errno;
		lsping_vty_client_close(client);
		return error;
	}
	event_add_read(lsping_loop, client_read, client, client->fd, &client->t_read);
	return 0;
}

void lsping_vty_client_close(struct lsping_vty_client *client)
{
	event_cancel(&client->t_read);
	event_cancel(&client->t_silence);
	if (client->fd >= 0)
		close(client->fd);
	client->fd = -1;
	client->asking = false;
}

static void client_lose(struct lsping_vty_client *client, const char *why)
{
	lsping_vty_client_close(client);
	client->ops->lost(client->arg, why);
}

static void client_silent(struct event *event)
{
	client_lose(EVENT_ARG(event), "it does not answer");
}

static void client_expect_more(struct lsping_vty_client *client)
{
	event_cancel(&client->t_silence);
	event_add_timer(lsping_loop, client_silent, client, client->patience_s,
			&client->t_silence);
}

static void client_take(struct lsping_vty_client *client, const char *bytes, size_t length)
{
	size_t text = client->trailer ? 0 : strnlen(bytes, length);

	if (text)
		client->ops->data(client->arg, bytes, text);

	for (size_t i = text; i < length && client->asking; i++) {
		if (client->trailer++ < TRAILER_ZEROS)
			continue;
		client->asking = false;
		event_cancel(&client->t_silence);
		client->ops->answered(client->arg, (unsigned char)bytes[i]);
		return;
	}
}

static void client_read(struct event *event)
{
	struct lsping_vty_client *client = EVENT_ARG(event);
	char slice[SLICE_SIZE];
	ssize_t length = read(client->fd, slice, sizeof(slice));

	if (length == 0 || (length < 0 && !ERRNO_IO_RETRY(errno))) {
		client_lose(client, length ? safe_strerror(errno) : "it closed the connection");
		return;
	}

	event_add_read(lsping_loop, client_read, client, client->fd, &client->t_read);
	if (length < 0 || !client->asking)
		return;
	client_expect_more(client);
	client_take(client, slice, length);
}

int lsping_vty_client_ask(struct lsping_vty_client *client, const char *command,
			  unsigned int patience_s)
{
	size_t length = strlen(command) + 1;
	ssize_t sent;

	/* Nothing else is in flight, so one short line always fits. */
	sent = send(client->fd, command, length, MSG_NOSIGNAL);
	if (sent != (ssize_t)length)
		return sent < 0 ? errno : EMSGSIZE;

	client->asking = true;
	client->trailer = 0;
	client->patience_s = patience_s;
	client_expect_more(client);
	return 0;
}

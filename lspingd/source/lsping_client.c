// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A client of another daemon's Unix socket that never blocks.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include <sys/un.h>

#include "lib/queue.h"
#include "lib/imsg.h"
#include "lib/log.h"
#include "lib/network.h"

#include "lspingd/lsping_main.h"
#include "lspingd/source/lsping_client.h"
#include "lspingd/source/lsping_ldpd_linger.h"

/*
 * Bytes read in one turn of the event loop: some sixty LDP bindings, which take a fraction of a
 * millisecond to store.
 */
#define SLICE_SIZE 16384
/* A vty ends each answer with this many zero bytes, and then the command's status. */
#define TRAILER_ZEROS 3

/* A daemon is silent until it has built the whole of its answer. */
#define SILENCE_TIMEOUT_S 120

/* Above every process ID. */
#define FAKE_PID_BASE 0x40000000

static void client_read(struct event *event);

void lsping_client_init(struct lsping_client *client, const struct lsping_client_ops *ops,
			void *arg)
{
	*client = (struct lsping_client){ .ops = ops, .arg = arg, .fd = -1, .linger_fd = -1 };
}

/* A Unix socket connects at once or not at all. Returns it, or -1 with errno set. */
static int connect_to(const char *path)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd, error;

	if (strlcpy(address.sun_path, path, sizeof(address.sun_path)) >=
	    sizeof(address.sun_path)) {
		errno = ENAMETOOLONG;
		return -1;
	}
	fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (fd < 0 || connect(fd, (struct sockaddr *)&address, sizeof(address)) == 0)
		return fd;
	error = errno;
	close(fd);
	errno = error;
	return -1;
}

bool lsping_client_has_listener(const char *path)
{
	int fd = connect_to(path);

	if (fd < 0)
		return errno == EAGAIN;
	close(fd);
	return true;
}

int lsping_client_open(struct lsping_client *client, const char *path, bool control)
{
	int error;

	if (client->fd >= 0)
		return 0;
	client->fd = connect_to(path);
	if (client->fd < 0)
		return errno;

	client->control = control;
	if (control && (client->linger_fd = lsping_ldpd_linger_start(client->fd)) < 0) {
		error = errno;
		lsping_client_close(client);
		return error;
	}
	event_add_read(lsping_loop, client_read, client, client->fd, &client->t_read);
	return 0;
}

void lsping_client_end_answer(struct lsping_client *client)
{
	client->awaiting_answer = false;
	event_cancel(&client->t_silence);
}

void lsping_client_close(struct lsping_client *client)
{
	event_cancel(&client->t_read);
	event_cancel(&client->t_silence);
	if (client->fd >= 0)
		close(client->fd);
	if (client->linger_fd >= 0)
		close(client->linger_fd);
	client->fd = client->linger_fd = -1;
	client->awaiting_answer = false;
}

static void client_lose(struct lsping_client *client, const char *why)
{
	lsping_client_close(client);
	client->ops->lost(client->arg, why);
}

static void client_silent(struct event *event)
{
	client_lose(EVENT_ARG(event), "it does not answer");
}

static void client_restart_timeout(struct lsping_client *client)
{
	event_cancel(&client->t_silence);
	event_add_timer(lsping_loop, client_silent, client, SILENCE_TIMEOUT_S, &client->t_silence);
}

static void client_deliver(struct lsping_client *client, const char *bytes, size_t length)
{
	size_t text = length;

	if (!client->control)
		text = client->trailer ? 0 : strnlen(bytes, length);
	if (text)
		client->ops->data(client->arg, bytes, text);

	for (size_t i = text; i < length && client->awaiting_answer; i++) {
		if (client->trailer++ < TRAILER_ZEROS)
			continue;
		lsping_client_end_answer(client);
		client->ops->answered(client->arg, (unsigned char)bytes[i]);
		return;
	}
}

static void client_read(struct event *event)
{
	struct lsping_client *client = EVENT_ARG(event);
	char slice[SLICE_SIZE];
	ssize_t length = read(client->fd, slice, sizeof(slice));

	if (length == 0 || (length < 0 && !ERRNO_IO_RETRY(errno))) {
		client_lose(client, length ? safe_strerror(errno) : "it closed the connection");
		return;
	}

	event_add_read(lsping_loop, client_read, client, client->fd, &client->t_read);
	if (length < 0 || !client->awaiting_answer)
		return;
	client_restart_timeout(client);
	client_deliver(client, slice, length);
}

static int client_send(struct lsping_client *client, const void *bytes, size_t length)
{
	/* Nothing else is in flight, so one short question always fits. */
	ssize_t sent = send(client->fd, bytes, length, MSG_NOSIGNAL);

	if (sent != (ssize_t)length)
		return sent < 0 ? errno : EMSGSIZE;
	client->awaiting_answer = true;
	client->trailer = 0;
	client_restart_timeout(client);
	return 0;
}

int lsping_client_send_command(struct lsping_client *client, const char *command)
{
	return client_send(client, command, strlen(command) + 1);
}

int lsping_client_send_control(struct lsping_client *client,
			       const struct lsping_control_request *request)
{
	/*
	 * ldpd finds the asker of an answer by this "process ID". With a new one each time, the
	 * rest of an answer that was given up on cannot be taken for this one.
	 */
	const struct {
		struct imsg_hdr header;
		uint8_t body[16];
	} message = { .header = { .type = request->type,
				  .len = sizeof(message.header) + request->size,
				  .pid = FAKE_PID_BASE + frr_weak_random() % FAKE_PID_BASE } };

	assert(request->size <= sizeof(message.body));
	return client_send(client, &message, message.header.len);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Output of a command that outlives its handler.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include <fcntl.h>
#include <malloc.h>
#include <poll.h>

#include "lib/buffer.h"
#include "lib/network.h"
#include "lib/printfrr.h"
#include "lib/typesafe.h"

#include "lspingd/cli/lsping_stream.h"
#include "lspingd/lsping_main.h"

DEFINE_MTYPE_STATIC(LSPINGD, STREAM, "Suspended command");

/* About a millisecond's work. Lines count, since `| include` may drop every byte. */
#define PAGE_LINES 256

PREDECL_DLIST(streams);

struct lsping_stream {
	struct streams_item item;
	int fd;
	struct ucred peer;

	struct buffer *output;
	size_t backlog; /* bytes written since `output` was last empty */
	bool filtered;
	regex_t filter;

	/* NULL once the owner has been interrupted or has closed the stream. */
	lsping_stream_interrupt_cb interrupt;
	void *arg;
	bool closed;
	uint8_t status;

	struct lsping_pager pager; /* zero unless there is more to print */
	unsigned int page_lines;
	size_t written;

	struct event *t_read;
	struct event *t_write;
	struct event *t_stalled;
};

DECLARE_DLIST(streams, struct lsping_stream, item);

static struct streams_head streams = INIT_DLIST(streams);

static void on_writable(struct event *event);

static void want_write(struct lsping_stream *stream)
{
	event_add_write(lsping_loop, on_writable, stream, stream->fd, &stream->t_write);
}

static void put(struct lsping_stream *stream, const void *bytes, size_t length)
{
	buffer_put(stream->output, bytes, length);
	stream->backlog += length;
	stream->written += length;
	want_write(stream);
}

static void put_terminator(struct lsping_stream *stream)
{
	const uint8_t terminator[] = { 0, 0, 0, stream->status };

	put(stream, terminator, sizeof(terminator));
}

static void drop_pager(struct lsping_stream *stream)
{
	if (stream->pager.release)
		stream->pager.release(stream->pager.arg);
	stream->pager = (struct lsping_pager){};
}

static void print_page(struct lsping_stream *stream)
{
	want_write(stream);
	for (stream->page_lines = 0; stream->page_lines < PAGE_LINES;) {
		if (stream->pager.print_next(stream, stream->pager.arg))
			continue;
		drop_pager(stream);
		if (stream->closed)
			put_terminator(stream);
		return;
	}
}

static void destroy(struct lsping_stream *stream)
{
	const bool was_long = stream->written > LSPING_STREAM_BACKLOG_MAX;

	drop_pager(stream);
	event_cancel(&stream->t_read);
	event_cancel(&stream->t_write);
	event_cancel(&stream->t_stalled);
	if (stream->filtered)
		regfree(&stream->filter);
	buffer_free(stream->output);
	close(stream->fd);
	streams_del(&streams, stream);
	XFREE(MTYPE_STREAM, stream);

	/* Much output was made from many small objects, whose pages glibc would keep for good. */
	if (was_long)
		malloc_trim(0);
}

static void interrupt_owner(struct lsping_stream *stream)
{
	lsping_stream_interrupt_cb interrupt = stream->interrupt;

	stream->interrupt = NULL;
	if (interrupt)
		interrupt(stream->arg);
}

/* A vtysh that goes away is no error of ours, and libfrr would log the failed write as one. */
static buffer_status_t flush(struct lsping_stream *stream)
{
	struct pollfd state = { .fd = stream->fd };

	if (poll(&state, 1, 0) > 0 && (state.revents & POLLHUP))
		return BUFFER_ERROR;
	return buffer_flush_available(stream->output, stream->fd);
}

static void on_writable(struct event *event)
{
	struct lsping_stream *stream = EVENT_ARG(event);
	buffer_status_t status = flush(stream);

	if (status == BUFFER_PENDING) {
		want_write(stream);
		return;
	}

	buffer_reset(stream->output);
	stream->backlog = 0;
	if (stream->pager.print_next && status != BUFFER_ERROR)
		print_page(stream);
	else if (stream->closed)
		destroy(stream);
	else if (status == BUFFER_ERROR)
		interrupt_owner(stream);
}

/* Only watches for a hang-up: whatever else arrives is libfrr's to read. */
static void on_readable(struct event *event)
{
	struct lsping_stream *stream = EVENT_ARG(event);
	char byte;
	ssize_t length = recv(stream->fd, &byte, sizeof(byte), MSG_PEEK | MSG_DONTWAIT);

	if (length > 0 || (length < 0 && ERRNO_IO_RETRY(errno)))
		event_add_read(lsping_loop, on_readable, stream, stream->fd, &stream->t_read);
	else
		interrupt_owner(stream);
}

static void on_stalled(struct event *event)
{
	struct lsping_stream *stream = EVENT_ARG(event);

	if (!stream->interrupt || stream->backlog <= LSPING_STREAM_BACKLOG_MAX)
		return;
	lsping_stream_print(stream, "%% Stopped, because this output is not being read.");
	interrupt_owner(stream);
}

static bool get_peer(int fd, struct ucred *peer)
{
	socklen_t length = sizeof(*peer);

	return getsockopt(fd, SOL_SOCKET, SO_PEERCRED, peer, &length) == 0;
}

struct lsping_stream *lsping_stream_open(struct vty *vty, lsping_stream_interrupt_cb interrupt,
					 void *arg)
{
	struct lsping_stream *stream;
	int fd;

	if (vty->type != VTY_SHELL_SERV) {
		vty_out(vty, "%% This command works in vtysh only.\n");
		return NULL;
	}
	fd = fcntl(vty->wfd, F_DUPFD_CLOEXEC, 0);
	if (fd < 0) {
		vty_out(vty, "%% Cannot hold this session open: %s.\n", safe_strerror(errno));
		return NULL;
	}

	stream = XCALLOC(MTYPE_STREAM, sizeof(*stream));
	stream->fd = fd;
	stream->output = buffer_new(0);
	stream->interrupt = interrupt;
	stream->arg = arg;
	get_peer(fd, &stream->peer);

	/* libfrr would free the filter as soon as the handler returns. */
	stream->filtered = vty->filter;
	stream->filter = vty->include;
	vty->filter = false;

	streams_add_tail(&streams, stream);
	event_add_read(lsping_loop, on_readable, stream, fd, &stream->t_read);
	return stream;
}

static void put_line(struct lsping_stream *stream, const char *line)
{
	stream->page_lines++;
	if (stream->filtered && regexec(&stream->filter, line, 0, NULL, 0) != 0)
		return;
	put(stream, line, strlen(line));
	put(stream, "\n", 1);
}

void lsping_stream_print(struct lsping_stream *stream, const char *format, ...)
{
	va_list args;
	char *text, *rest;

	va_start(args, format);
	text = vasprintfrr(MTYPE_TMP, format, args);
	va_end(args);

	rest = text;
	do
		put_line(stream, strsep(&rest, "\n"));
	while (rest && *rest);
	XFREE(MTYPE_TMP, text);

	/* Deferred, since the caller may be inside the run that has to stop. */
	if (stream->interrupt && stream->backlog > LSPING_STREAM_BACKLOG_MAX)
		event_add_event(lsping_loop, on_stalled, stream, 0, &stream->t_stalled);
}

static void print_line(void *stream, const char *text)
{
	lsping_stream_print(stream, "%s", text);
}

struct lsping_sink lsping_stream_sink(struct lsping_stream *stream)
{
	return (struct lsping_sink){ .line = print_line, .arg = stream };
}

void lsping_stream_json(struct lsping_stream *stream, struct json_object *json)
{
	lsping_stream_print(stream, "%s",
			    json_object_to_json_string_ext(json, LSPING_STREAM_JSON_STYLE));
	json_object_put(json);
}

void lsping_stream_page(struct lsping_stream *stream, const struct lsping_pager *pager)
{
	stream->pager = *pager;
	print_page(stream);
}

void lsping_stream_close(struct lsping_stream *stream, int status)
{
	stream->closed = true;
	stream->status = (uint8_t)status;
	stream->interrupt = NULL;
	event_cancel(&stream->t_read);
	if (!stream->pager.print_next)
		put_terminator(stream);
}

void lsping_stream_interrupt_peer(const struct vty *vty)
{
	struct lsping_stream *stream, *found = NULL;
	size_t matches = 0;
	struct ucred peer;

	if (vty->type != VTY_SHELL_SERV || !get_peer(vty->fd, &peer))
		return;
	frr_each (streams, &streams, stream) {
		if (stream->interrupt && stream->peer.pid == peer.pid &&
		    stream->peer.uid == peer.uid) {
			found = stream;
			matches++;
		}
	}
	/* Every process outside our PID namespace has the PID 0. If in doubt, interrupt nobody. */
	if (matches == 1)
		interrupt_owner(found);
}

void lsping_stream_fini(void)
{
	struct lsping_stream *stream;

	frr_each_safe (streams, &streams, stream) {
		if (stream->interrupt)
			lsping_stream_print(stream, "%% lspingd is shutting down.");
		interrupt_owner(stream);
		while (flush(stream) == BUFFER_EMPTY && stream->pager.print_next)
			print_page(stream);
		destroy(stream);
	}
}

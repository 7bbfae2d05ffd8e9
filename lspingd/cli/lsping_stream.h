// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Output of a command that outlives its handler.
 *
 * The handler opens a stream and returns CMD_SUSPEND, and vtysh prints what the stream carries
 * until it is closed. libfrr frees a vty on hang-up and tells nobody, so a stream has its own copy
 * of the socket and never looks at the vty again. Nothing here blocks.
 */
#ifndef LSPING_STREAM_H
#define LSPING_STREAM_H

#include "lib/lsping_compat.h"

#include "lib/json.h"
#include "lib/vty.h"

#include "lib/report/lsping_report.h"

/* A vtysh that falls this many bytes behind is taken to have stopped reading. */
#define LSPING_STREAM_BACKLOG_MAX (1024 * 1024)

#define LSPING_STREAM_JSON_STYLE (JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_NOSLASHESCAPE)

struct lsping_stream;

/*
 * Asks the owner to wrap up and close the stream, now or later: the user pressed Ctrl-C, or vtysh
 * went away or stopped reading. Called at most once, from the event loop, and never after closing.
 * An owner that closes the stream before it returns needs none.
 */
typedef void (*lsping_stream_interrupt_cb)(void *arg);

/* Returns NULL, having told the user why, if this vty cannot be suspended. */
struct lsping_stream *lsping_stream_open(struct vty *vty, lsping_stream_interrupt_cb interrupt,
					 void *arg);

/* Writes whole lines and ends the last one. They pass through the command's `| include`. */
void lsping_stream_print(struct lsping_stream *stream, const char *format, ...) PRINTFRR(2, 3);

/* For lib/report to print on. */
struct lsping_sink lsping_stream_sink(struct lsping_stream *stream);

/* Takes the reference to `json`. */
void lsping_stream_json(struct lsping_stream *stream, struct json_object *json);

/* Output that is too long to make in one turn of the event loop. */
struct lsping_pager {
	/* Prints the next few lines. False if they were the last. */
	bool (*print_next)(struct lsping_stream *stream, void *arg);
	/* Called once: after the last line, or when vtysh has gone. */
	void (*release)(void *arg);
	void *arg;
};

/*
 * Prints a page now, and another whenever vtysh has read the one before. The owner then closes the
 * stream as usual, without waiting and without printing more.
 */
void lsping_stream_page(struct lsping_stream *stream, const struct lsping_pager *pager);

/* Ends the command with a CMD_* status. The stream frees itself once vtysh has read it all. */
void lsping_stream_close(struct lsping_stream *stream, int status);

/* Interrupts the stream of the process at the other end of `vty`, if it has just one. */
void lsping_stream_interrupt_peer(const struct vty *vty);

/* Interrupts and frees every stream. Owners must close theirs from the callback. */
void lsping_stream_fini(void);

#endif /* LSPING_STREAM_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeps the label database in step with the daemons that can only be polled. There is one table
 * for each signaller (enum lsping_signaller), and `signallers` is a set of
 * LSPING_SIGNALLER_BIT()s.
 *
 * ldpd, bgpd, isisd and ospfd tell nobody when a binding changes, and reading them costs them
 * time. So they are read when zebra or the kernel reports a related change, and when a verdict is
 * about to depend on what they said:
 *
 *	bad verdict:  always lsping_source_refresh(), then validate again.
 *	good verdict: the same, unless lsping_source_trusted().
 *
 * The second result is final. If the refresh fails there is no verdict.
 */
#ifndef LSPING_SOURCE_H
#define LSPING_SOURCE_H

#include "lib/mpls.h"
#include "lib/typesafe.h"

#include "lib/fec/lsping_fec.h"

/* The lowest instance above `after` among zebra's clients of a ZEBRA_ROUTE_* type, or -1. */
typedef int lsping_zebra_client_fn(int route_type, int after);

/* vty_dir holds the other daemons' vty sockets; it includes any -N pathspace. */
void lsping_source_init(const char *vty_dir, lsping_zebra_client_fn *zebra_client);

/* Drops any remaining waiter without calling it. */
void lsping_source_fini(void);

/*
 * Whether these signallers' tables are fresh enough for a good verdict. label is the top label
 * that the request came with, MPLS_LABEL_IMPLICIT_NULL if it had none, or MPLS_INVALID_LABEL for
 * an LSP that starts here.
 *
 * Cheap enough for every request. Calling it also has the tables read again in the background, so
 * that of a stream of requests only the first has to wait.
 */
bool lsping_source_trusted(unsigned int signallers, mpls_label_t label);

PREDECL_DLIST(lsping_source_waiters);

/* Embed one in whatever waits. Zero it, then fill in the first five fields. */
struct lsping_source_waiter {
	unsigned int signallers;
	/* As for lsping_source_trusted(). */
	mpls_label_t label;
	/* The verdict would be bad, so only a reading begun from now on will do. */
	bool negative;
	/* How long to wait at most. */
	unsigned int timeout_ms;
	/*
	 * Called once, from the event loop, never from lsping_source_refresh()
	 * itself. It may free or reuse the waiter. fresh is false if a daemon
	 * is running but did not answer in time. A daemon that is not running
	 * has no bindings, and that is a fresh answer.
	 */
	void (*done)(struct lsping_source_waiter *waiter, bool fresh);

	/* Private. */
	struct lsping_source_waiters_item item;
	int64_t since_us;
	struct lsping_source_waiters_head *list; /* NULL unless it is waiting */
};

/* Waiters share one rate-limited reading of each daemon. Allocates nothing. */
void lsping_source_refresh(struct lsping_source_waiter *waiter);

/* Harmless if the waiter is not waiting. */
void lsping_source_cancel(struct lsping_source_waiter *waiter);

/*
 * Something happened that may have changed a binding. label is the incoming
 * label whose LSP changed, MPLS_LABEL_IMPLICIT_NULL if an address or a link
 * did (which changes what this router is the egress of), and otherwise
 * MPLS_INVALID_LABEL. Takes constant time; a burst leads to one reading.
 */
void lsping_source_invalidate(mpls_label_t label);

enum lsping_polled_state {
	LSPING_POLLED_LOADING, /* running, and has not answered in full yet */
	LSPING_POLLED_ABSENT,  /* not running, so it has no bindings */
	LSPING_POLLED_READY,
	LSPING_POLLED_FAILED, /* cannot be read: see error */
};

struct lsping_source_status {
	const char *name;   /* "ldp", "bgp", "vpn", "isis", "ospf" */
	const char *daemon; /* "ldpd", ... */
	enum lsping_polled_state state;
	const char *error; /* why it failed, or "" */
	int64_t age_ms;	   /* since the last complete reading began; -1 if none */
	uint64_t readings;
	uint64_t failures;
	/* The last reading of the whole table. */
	uint64_t load_bytes;
	uint64_t load_us;
};

/* The strings stay valid until control returns to the event loop. */
void lsping_source_status(enum lsping_signaller signaller, struct lsping_source_status *status);

#define LSPING_SOURCE_PROBLEM_SIZE 384

/* After a refresh has failed: a sentence on which of these tables is not known, and why. */
const char *lsping_source_problem(unsigned int signallers, char text[LSPING_SOURCE_PROBLEM_SIZE]);

/* "loading", "not-running", "ready" or "failed". */
const char *lsping_polled_state_name(enum lsping_polled_state state);

#endif /* LSPING_SOURCE_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "explain": once a failed run has its verdict, asks the routers at the fault for their findings.
 */
#ifndef LSPING_ASK_H
#define LSPING_ASK_H

#include "lib/initiator/lsping_initiator_private.h"

/* Remembers the newest probe's request, so that a question can take the same path. */
void lsping_ask_note_echo(struct lsping_initiator *initiator, const struct lsping_echo *echo);

/* If there is anything to ask, gives the initiator the mode that does so, and returns true. */
bool lsping_ask_begin(struct lsping_initiator *initiator);

/* The initiator that sends the run's requests at present, and so gets its replies. */
struct lsping_initiator *lsping_ask_sender(struct lsping_initiator *initiator);

void lsping_ask_free(struct lsping_initiator *initiator);

#endif /* LSPING_ASK_H */

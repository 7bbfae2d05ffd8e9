// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Answers an Explain TLV with this router's findings about the request's labels and FECs.
 */
#ifndef LSPING_ANSWER_H
#define LSPING_ANSWER_H

#include "lib/responder/lsping_respond_ctx.h"

/* Before judging: sets ctx->asked if there is a question to answer, and keeps room for that. */
void lsping_answer_begin(struct lsping_respond_ctx *ctx);

/* After judging, if ctx->asked: adds the findings to the reply, and changes nothing else in it. */
void lsping_answer_end(struct lsping_respond_ctx *ctx);

#endif /* LSPING_ANSWER_H */

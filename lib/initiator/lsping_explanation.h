// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the routers at a fault say of themselves, when a failed run asks them ("explain").
 */
#ifndef LSPING_EXPLANATION_H
#define LSPING_EXPLANATION_H

#include "lib/codec/lsping_finding.h"

/* How many of a multipath trace's failing hops are asked. */
#define LSPING_EXPLAIN_HOPS_MAX 8

enum lsping_explanation_outcome {
	LSPING_EXPLANATION_PENDING,  /* in a run that is over: cancelled in flight */
	LSPING_EXPLANATION_ANSWERED, /* the only one with findings, of which there may be none */
	LSPING_EXPLANATION_SILENT,
	LSPING_EXPLANATION_IGNORED, /* it replied, but not to the question */
	LSPING_EXPLANATION_LOADING,
	LSPING_EXPLANATION_MALFORMED,
};

/* One question, and what came of it. */
struct lsping_explanation {
	struct lsping_explanation *next;
	enum lsping_explanation_outcome outcome;
	struct ipaddr router; /* unknown if it has never replied */
	bool local;	      /* this router, which needs no request */
	uint8_t ttl;	      /* its hop, or 0 if no trace led to it */
	uint8_t omitted;      /* findings that did not fit the reply */
	uint8_t finding_count;
	struct lsping_finding *findings;
};

struct lsping_result;

struct lsping_explanations {
	struct lsping_explanation *first;
	/* The trace by which a ping looked for the failing hop, or NULL. */
	const struct lsping_result *trace;
	unsigned int unasked; /* failing hops past LSPING_EXPLAIN_HOPS_MAX */
};

/* Whether the run has failed in a way that a router might explain. */
bool lsping_result_can_be_explained(const struct lsping_result *result);

const char *lsping_explanation_keyword(enum lsping_explanation_outcome outcome);

#endif /* LSPING_EXPLANATION_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A result as text: the lines of a run, its diagnosis, and its Graphviz graph.
 *
 * Nothing here decides anything. The initiator gives each path its verdict, and this says what the
 * verdict means and what to look at.
 */
#ifndef LSPING_REPORT_H
#define LSPING_REPORT_H

#include "lib/initiator/lsping_result.h"
#include "lib/initiator/lsping_survey_result.h"

/* Takes one line at a time, with no newline. */
struct lsping_sink {
	void (*line)(void *arg, const char *text);
	void *arg;
};

/* What to print as a run goes on, and then when it is over (for a refused run, "% REASON"). */
void lsping_report_progress(const struct lsping_sink *sink,
			    const struct lsping_progress *progress);
void lsping_report_summary(const struct lsping_sink *sink, const struct lsping_result *result);

/* Both at once, for a run that is kept or still going. */
void lsping_report_result(const struct lsping_sink *sink, const struct lsping_result *result);

/* The same in pieces: the head, each of lsping_result_entries(), and then the summary. */
void lsping_report_head(const struct lsping_sink *sink, const struct lsping_result *result);
void lsping_report_entry(const struct lsping_sink *sink, const struct lsping_result *result,
			 uint32_t index);

/* A trace for Graphviz, with the broken edges in red. */
void lsping_report_dot(const struct lsping_sink *sink, const struct lsping_result *result);

/* `ping mpls all`: one line on how far it is, and the failures grouped by where they break. */
void lsping_report_survey_progress(const struct lsping_sink *sink,
				   const struct lsping_survey_result *survey);
void lsping_report_survey(const struct lsping_sink *sink,
			  const struct lsping_survey_result *survey);

#define LSPING_DIAGNOSIS_SIZE 1024

/* A sentence or two on one line, for any verdict. They return `buf`. */
const char *lsping_diagnose(const struct lsping_result *result, char *buf, size_t size);
const char *lsping_diagnose_path(const struct lsping_result *result,
				 const struct lsping_path *path, char *buf, size_t size);
const char *lsping_diagnose_survey(const struct lsping_survey_result *survey, char *buf,
				   size_t size);

/* One of a router's findings as a sentence. Returns `buf`. */
const char *lsping_describe_finding(const struct lsping_explanation *explanation,
				    unsigned int index, char *buf, size_t size);

/* lsping_diagnose(), and then each finding that "explain" has brought back. */
const char *lsping_diagnose_with_cause(const struct lsping_result *result, char *buf, size_t size);

/* Where a verdict puts the fault. */
struct lsping_fault_location lsping_locate_fault(const struct lsping_result *result,
						 const struct lsping_verdict *verdict);

#endif /* LSPING_REPORT_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shared by the files that turn a result into text.
 */
#ifndef LSPING_REPORT_PRIVATE_H
#define LSPING_REPORT_PRIVATE_H

#include "lib/printfrr.h"

#include "lib/codec/lsping_codes.h"
#include "lib/report/lsping_report.h"

#define LSPING_LINE_SIZE (LSPING_DIAGNOSIS_SIZE + 256)

/* Ends a sentence of advice. Only its answer to "explain" shows that a router runs lspingd. */
#define AUDIT_HINT ": with lspingd, \"show mpls oam audit\"."

/* A short string, returned by value so that `.text` can be passed straight to a format. */
struct lsping_phrase {
	char text[LSPING_FEC_STRLEN + 64];
};

/* lsping_phrase.c */
struct lsping_phrase lsping_phrase(const char *format, ...) PRINTFRR(1, 2);
/* "1 path", "2 paths". */
struct lsping_phrase lsping_phrase_count(uint64_t count, const char *noun);
/* The address, or `otherwise`. */
struct lsping_phrase lsping_phrase_address(const struct ipaddr *address, const char *otherwise);
struct lsping_phrase lsping_phrase_fec(const struct lsping_fec *fec);
struct lsping_phrase lsping_phrase_target(const struct lsping_result *result);
/* "0.412 ms", and "2 s" or "0.5 s". */
struct lsping_phrase lsping_phrase_rtt(uint64_t microseconds);
struct lsping_phrase lsping_phrase_seconds(uint32_t milliseconds);
/* "no label entry at depth 1". */
struct lsping_phrase lsping_phrase_code(uint8_t code, uint8_t subcode);
/* "200/19", with the implicit nulls; and the same with "(RSVP/LDP)" after it. */
struct lsping_phrase lsping_phrase_labels(const struct lsping_hop_downstream *downstream);
struct lsping_phrase lsping_phrase_stack(const struct lsping_hop_downstream *downstream);
struct lsping_phrase lsping_phrase_label_list(const mpls_label_t *labels, size_t count);
/* "10.0.23.3", or "10.0.23.3 member 2/3". */
struct lsping_phrase lsping_phrase_downstream(const struct lsping_hop_downstream *downstream);
const struct ipaddr *lsping_hop_downstream_nexthop(const struct lsping_hop_downstream *downstream);

void lsping_sink_printf(const struct lsping_sink *sink, const char *format, ...) PRINTFRR(2, 3);

/* An fbuf that always has room for the terminator that lsping_text_end() adds. */
struct fbuf lsping_text_begin(char *buf, size_t size);
const char *lsping_text_end(struct fbuf *text);

/* A verdict being diagnosed: the routers and the link that it concerns, and the output buffers. */
struct lsping_diagnosis {
	const struct lsping_result *result;
	const struct lsping_verdict *verdict;
	const struct lsping_probe *probe; /* never NULL */
	const struct lsping_hop_downstream
		*via;		     /* how the probe was sent to the router, or NULL */
	struct lsping_phrase router; /* that answered, or should have */
	struct lsping_phrase sender; /* that sent the probe there; set only with `via` */
	/* The sentence goes in `text`, without its full stop; what to look at, in `advice`. */
	struct fbuf *text;
	struct fbuf *advice;
};

/* lsping_diagnose_verdict.c. Either buffer may be NULL. */
void lsping_diagnose_verdict(const struct lsping_result *result,
			     const struct lsping_verdict *verdict, struct fbuf *text,
			     struct fbuf *advice);

/* The same without the opening words and the full stop. */
void lsping_diagnose_finding(const struct lsping_result *result,
			     const struct lsping_verdict *verdict, struct fbuf *text,
			     struct fbuf *advice);

/* lsping_diagnose_silence.c: the reasons NO_REPLY, SILENT and LOSS. */
void lsping_diagnose_lost_request(const struct lsping_diagnosis *diag);
void lsping_diagnose_silent(const struct lsping_diagnosis *diag);
void lsping_diagnose_loss(const struct lsping_diagnosis *diag);
/* Further sentences: on the reason REPLY_LOST, and on the hops that may hide paths. */
void lsping_diagnose_lost_replies(const struct lsping_result *result,
				  const struct lsping_verdict *verdict, struct fbuf *text);
void lsping_diagnose_coverage(const struct lsping_result *result, struct fbuf *text);

/* lsping_diagnose_fallback.c: further sentences, on the FECs that were not validated. */
void lsping_diagnose_fallbacks(const struct lsping_result *result, struct fbuf *text);

/* lsping_diagnose_code.c */
void lsping_diagnose_code(const struct lsping_diagnosis *diag);
/* NULL unless the fault is inside a tunnel. */
const struct lsping_fec *lsping_tunnel_at_fault(const struct lsping_diagnosis *diag);
/* "A sends label 21 to B". `via` must be set. */
void lsping_diagnose_sending(const struct lsping_diagnosis *diag);

/* lsping_diagnose_paths.c: the totals of a multipath trace, and what its broken paths share. */
void lsping_diagnose_paths(const struct lsping_result *result, struct fbuf *text);

/* lsping_report_probe.c: a probe's outcome, how its reply came back, and the verbose lines. */
struct lsping_phrase lsping_phrase_outcome(const struct lsping_probe *probe);
struct lsping_phrase lsping_phrase_return_path(const struct lsping_result *result,
					       const struct lsping_probe *probe);
void lsping_report_details(const struct lsping_sink *sink, const struct lsping_result *result,
			   const struct lsping_probe *probe);

/* lsping_report_explain.c */
bool lsping_result_has_findings(const struct lsping_result *result);
void lsping_report_explanations(const struct lsping_sink *sink,
				const struct lsping_result *result);

/* lsping_report_ping.c */
void lsping_report_ping_begin(const struct lsping_sink *sink, const struct lsping_result *result);
void lsping_report_ping_probe(const struct lsping_sink *sink, const struct lsping_result *result,
			      const struct lsping_probe *probe, const char *remark);
void lsping_report_ping_totals(const struct lsping_sink *sink, const struct lsping_result *result);

/* lsping_report_trace.c */
void lsping_report_trace_begin(const struct lsping_sink *sink, const struct lsping_result *result);
void lsping_report_step(const struct lsping_sink *sink, const struct lsping_result *result,
			const struct lsping_step *step);
void lsping_report_path(const struct lsping_sink *sink, const struct lsping_result *result,
			const struct lsping_path *path);

/* An idle bundle member ends each path that reaches its router. True for the first of them. */
bool lsping_path_names_new_idle_member(const struct lsping_result *result,
				       const struct lsping_path *path);

static inline bool lsping_result_is_trace(const struct lsping_result *result)
{
	return lsping_request_is_trace(&result->request);
}

/* How many tunnels the hop is inside. */
static inline unsigned int lsping_hop_tunnels(const struct lsping_result *result,
					      const struct lsping_hop *hop)
{
	unsigned int above =
		hop->fec_count > result->base_depth ? hop->fec_count - result->base_depth : 0;

	return above && lsping_fec_is_router_alert(&hop->fecs[above - 1]) ? above - 1 : above;
}

#endif /* LSPING_REPORT_PRIVATE_H */

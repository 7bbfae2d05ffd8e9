// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The result of `ping mpls all`: counts, and the LSPs that did not pass.
 */
#ifndef LSPING_SURVEY_RESULT_H
#define LSPING_SURVEY_RESULT_H

#include "lib/initiator/lsping_result.h"

/* Where along an LSP a fault is. What is not known is IPADDR_NONE. */
struct lsping_fault_location {
	uint8_t hop;	      /* the TTL at which it shows; 0 at the ingress, or if not known */
	struct ipaddr sender; /* the last router that forwarded */
	struct ipaddr link;   /* the next hop that it forwarded to */
	struct ipaddr router; /* the router that reported the fault */
};

/* The one address that stands for a location: the router, else the link, else the sender. */
const struct ipaddr *lsping_fault_location_address(const struct lsping_fault_location *location);

/* One first hop of one LSP. */
struct lsping_failed_lsp {
	struct lsping_target target;
	enum lsping_status status; /* broken, or unexplored if there was no verdict */
	struct ipaddr nexthop;	   /* absent if nothing could be sent */
	char interface[IFNAMSIZ];
	struct lsping_fault_location location;
	char *diagnosis;
};

struct lsping_survey_result {
	uint32_t kinds; /* LSPING_FEC_BIT()s */
	enum lsping_run_state state;
	struct lsping_failure start_failure;
	bool success;

	/* LSPs. Those that have not been tested count only in total. */
	uint32_t total, good, broken, unexplored;
	uint32_t bypassed;   /* good, but traffic takes another path */
	uint32_t reply_lost; /* good LSPs whose return path is broken */
	/* Requests, those of traces included. */
	uint32_t sent, received;

	/* Sorted by lsping_fault_location_address() when the survey ends. */
	uint32_t failure_count;
	struct lsping_failed_lsp *failures;
};

/* Copies the failure and its diagnosis. */
void lsping_survey_result_add(struct lsping_survey_result *survey,
			      const struct lsping_failed_lsp *failure);
void lsping_survey_result_end(struct lsping_survey_result *survey, enum lsping_run_state state);
void lsping_survey_result_fini(struct lsping_survey_result *survey);

#endif /* LSPING_SURVEY_RESULT_H */

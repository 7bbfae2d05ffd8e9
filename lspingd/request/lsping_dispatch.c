// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Starts what a command or an RPC asks for.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include "lib/base/lsping_parse.h"
#include "lspingd/request/lsping_dispatch.h"
#include "lspingd/zapi/lsping_zapi.h"

static bool zebra_is_usable(struct lsping_failure *why)
{
	const char *problem = lsping_zapi_problem();

	return !problem || lsping_fail(why, "%s", problem);
}

struct lsping_run *lsping_dispatch_run(const struct lsping_options *options,
				       enum lsping_run_type type,
				       const struct lsping_run_watcher *watcher,
				       struct lsping_failure *why)
{
	struct lsping_request request;

	if (!lsping_options_request(options, type, &request, why)) {
		lsping_run_counters[LSPING_RUN_COUNT_REFUSED]++;
		return NULL;
	}
	return lsping_run_start(&request, LSPING_RUN_LISTED, watcher, why);
}

bool lsping_cancel_run(uint32_t id, struct lsping_failure *why)
{
	struct lsping_run *run = lsping_run_find(id);

	if (!run)
		return lsping_fail(why, "There is no run %u", id);
	return lsping_run_cancel(run) || lsping_fail(why, "Run %u is already over", id);
}

static bool set_kind(struct lsping_survey_options *options, const char *text,
		     struct lsping_failure *why)
{
	options->kinds = lsping_target_group_kinds(text);
	if (!options->kinds)
		return lsping_fail(why, "kind: \"%s\" is not one of ldp, bgp, sr, rsvp, vpn",
				   text);
	return true;
}

static bool set_timeout(struct lsping_survey_options *options, const char *text,
			struct lsping_failure *why)
{
	if (!lsping_parse_seconds(text, &options->timeout_ms, why) || options->timeout_ms == 0 ||
	    options->timeout_ms > LSPING_LIMIT_TIMEOUT_MS)
		return lsping_fail(why, "timeout: \"%s\" is not from 0.001 to %d seconds", text,
				   LSPING_LIMIT_TIMEOUT_MS / 1000);
	return true;
}

static bool set_rate(struct lsping_survey_options *options, const char *text,
		     struct lsping_failure *why)
{
	if (strcmp(text, "off") == 0)
		options->rate = LSPING_SURVEY_RATE_MAX;
	else if (!lsping_parse_number(text, LSPING_SURVEY_RATE_MAX, &options->rate, why) ||
		 options->rate == 0)
		return lsping_fail(why, "rate: \"%s\" is neither from 1 to %d nor off", text,
				   LSPING_SURVEY_RATE_MAX);
	return true;
}

bool lsping_survey_option_set(struct lsping_survey_options *options, const char *name,
			      const char *text, struct lsping_failure *why)
{
	if (strcmp(name, "kind") == 0)
		return set_kind(options, text, why);
	if (strcmp(name, "timeout") == 0)
		return set_timeout(options, text, why);
	if (strcmp(name, "rate") == 0)
		return set_rate(options, text, why);
	return lsping_fail(why, "There is no option \"%s\"", name);
}

const struct lsping_kept_survey *
lsping_dispatch_survey(const struct lsping_survey_options *options,
		       const struct lsping_survey_watcher *watcher, struct lsping_failure *why)
{
	struct lsping_survey_options complete = *options;
	struct lsping_survey *survey;

	if (!zebra_is_usable(why))
		return NULL;
	if (!complete.kinds)
		complete.kinds = lsping_target_group_kinds(NULL);
	survey = lsping_survey_start(&complete, watcher, why);
	return survey ? lsping_survey_history_add(survey) : NULL;
}

bool lsping_cancel_survey(uint32_t id, struct lsping_failure *why)
{
	const struct lsping_kept_survey *kept = lsping_survey_history_find(id);

	if (!kept)
		return lsping_fail(why, "There is no survey %u", id);
	return lsping_survey_cancel(kept->survey) ||
	       lsping_fail(why, "Survey %u is already over", id);
}

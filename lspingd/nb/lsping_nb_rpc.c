// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The RPCs. gRPC loses the text of a failed callback, so these succeed and fill in "error".
 */
#include <zebra.h>

#include "lib/base/lsping_parse.h"
#include "lspingd/nb/lsping_nb.h"

#include "lspingd/nb/lsping_nb_adapter.h"
#include "lspingd/request/lsping_dispatch.h"
#include "lspingd/state/lsping_counters.h"

/* What the input leaves add up to. Each RPC uses its own part. */
struct rpc_input {
	struct lsping_options run;
	struct lsping_survey_options survey;
	uint32_t id;
	struct lsping_failure why;
};

static int answer_error(struct nb_cb_rpc_args *args, const struct rpc_input *input)
{
	lsping_nb_rpc_output(args, "error", input->why.text);
	return NB_OK;
}

static int answer_id(struct nb_cb_rpc_args *args, uint32_t id)
{
	char text[16];

	snprintf(text, sizeof(text), "%u", id);
	lsping_nb_rpc_output(args, "id", text);
	return NB_OK;
}

static bool take_run_option(const char *name, const char *value, void *arg)
{
	struct rpc_input *input = arg;

	return lsping_options_set(&input->run, name, value, &input->why);
}

static int start_run(struct nb_cb_rpc_args *args, enum lsping_run_type type)
{
	struct rpc_input input = {};
	const struct lsping_run *run = NULL;

	if (lsping_nb_rpc_input(args, take_run_option, &input))
		run = lsping_dispatch_run(&input.run, type, NULL, &input.why);
	return run ? answer_id(args, lsping_run_id(run)) : answer_error(args, &input);
}

static int rpc_ping(struct nb_cb_rpc_args *args)
{
	return start_run(args, LSPING_RUN_PING);
}

static int rpc_traceroute(struct nb_cb_rpc_args *args)
{
	return start_run(args, LSPING_RUN_TRACE);
}

static bool take_survey_option(const char *name, const char *value, void *arg)
{
	struct rpc_input *input = arg;

	return lsping_survey_option_set(&input->survey, name, value, &input->why);
}

static int rpc_ping_all(struct nb_cb_rpc_args *args)
{
	struct rpc_input input = {};
	const struct lsping_kept_survey *kept = NULL;

	if (lsping_nb_rpc_input(args, take_survey_option, &input))
		kept = lsping_dispatch_survey(&input.survey, NULL, &input.why);
	return kept ? answer_id(args, kept->id) : answer_error(args, &input);
}

static bool take_id(const char *name, const char *value, void *arg)
{
	struct rpc_input *input = arg;

	if (strcmp(name, "id") != 0)
		return lsping_fail(&input->why, "There is no option \"%s\"", name);
	return lsping_parse_number(value, UINT32_MAX, &input->id, &input->why);
}

static int cancel(struct nb_cb_rpc_args *args,
		  bool (*cancel_id)(uint32_t id, struct lsping_failure *why))
{
	struct rpc_input input = {};

	if (!lsping_nb_rpc_input(args, take_id, &input))
		return answer_error(args, &input);
	if (input.id == 0)
		lsping_fail(&input.why, "No id is given");
	else if (cancel_id(input.id, &input.why))
		return answer_id(args, input.id);
	return answer_error(args, &input);
}

static int rpc_cancel_run(struct nb_cb_rpc_args *args)
{
	return cancel(args, lsping_cancel_run);
}

static int rpc_cancel_survey(struct nb_cb_rpc_args *args)
{
	return cancel(args, lsping_cancel_survey);
}

static int rpc_clear_statistics(struct nb_cb_rpc_args *args)
{
	lsping_counters_clear();
	return NB_OK;
}

static const struct {
	const char *name;
	int (*rpc)(struct nb_cb_rpc_args *args);
} rpcs[] = {
	{ "ping", rpc_ping },
	{ "traceroute", rpc_traceroute },
	{ "ping-all", rpc_ping_all },
	{ "cancel-run", rpc_cancel_run },
	{ "cancel-survey", rpc_cancel_survey },
	{ "clear-statistics", rpc_clear_statistics },
};

void lsping_nb_rpc_bind(const struct lysc_node *snode, struct nb_callbacks *cbs)
{
	for (size_t i = 0; i < array_size(rpcs); i++)
		if (strcmp(rpcs[i].name, snode->name) == 0)
			cbs->rpc = rpcs[i].rpc;
}

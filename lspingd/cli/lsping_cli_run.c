// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * `ping mpls` and `traceroute mpls`.
 */
#include <zebra.h>

#include "lib/base/lsping_parse.h"
#include "lspingd/cli/lsping_cli.h"

#include "lib/report/lsping_report.h"
#include "lspingd/cli/lsping_cli_options.h"
#include "lspingd/cli/lsping_show.h"
#include "lspingd/cli/lsping_syntax.h"
#include "lspingd/lsping_main.h"
#include "lspingd/request/lsping_dispatch.h"
#include "lspingd/state/lsping_json.h"

DEFINE_MTYPE_STATIC(LSPINGD, SESSION, "Ping or traceroute command");

enum output_format {
	FORMAT_TEXT,
	FORMAT_JSON,
	FORMAT_DOT,
};

/* A command that waits for its run or its survey. */
struct session {
	struct lsping_stream *stream;
	struct lsping_sink sink;
	enum output_format format;
	struct lsping_run *run;
	const struct lsping_kept_survey *survey;
};

/* Cancelling calls the watcher, which prints the summary and ends the session. */
static void on_interrupt(void *arg)
{
	struct session *session = arg;

	if (session->run)
		lsping_run_cancel(session->run);
	else
		lsping_survey_cancel(session->survey->survey);
}

static struct session *session_open(struct vty *vty, enum output_format format)
{
	struct session *session = XCALLOC(MTYPE_SESSION, sizeof(*session));

	session->stream = lsping_stream_open(vty, on_interrupt, session);
	session->sink = lsping_stream_sink(session->stream);
	session->format = format;
	if (!session->stream)
		XFREE(MTYPE_SESSION, session);
	return session;
}

static void session_close(struct session *session, bool success)
{
	lsping_stream_close(session->stream, success ? CMD_SUCCESS : CMD_WARNING);
	XFREE(MTYPE_SESSION, session);
}

static void session_fail(struct session *session, const struct lsping_failure *why)
{
	lsping_cli_fail(session->stream, session->format == FORMAT_JSON, why->text);
	session_close(session, false);
}

static enum output_format format_of(int argc, struct cmd_token *argv[])
{
	const char *word = lsping_cli_find(argc, argv, "format");

	if (!word)
		return FORMAT_TEXT;
	return strcmp(word, "dot") == 0 ? FORMAT_DOT : FORMAT_JSON;
}

static void on_run_progress(void *arg, const struct lsping_progress *progress)
{
	struct session *session = arg;

	if (session->format == FORMAT_TEXT)
		lsping_report_progress(&session->sink, progress);
}

static void on_run_finished(void *arg, struct lsping_run *run)
{
	struct session *session = arg;
	const struct lsping_result *result = lsping_run_result(run);

	if (session->format == FORMAT_JSON)
		lsping_show_run(session->stream, run, true);
	else if (session->format == FORMAT_DOT && result->ingress)
		lsping_report_dot(&session->sink, result);
	else
		lsping_report_summary(&session->sink, result);
	session_close(session, result->success);
}

/* The target starts at argv[first]. */
static int start_run(struct vty *vty, int argc, struct cmd_token *argv[], int first,
		     enum lsping_run_type type)
{
	struct session *session = session_open(vty, format_of(argc, argv));
	const struct lsping_run_watcher watcher = { on_run_progress, on_run_finished, session };
	struct lsping_cli_options read = {};
	struct lsping_failure why;

	if (!session)
		return CMD_WARNING;
	if (lsping_cli_read_options(argc, argv, first, &read, &why))
		session->run = lsping_dispatch_run(&read.options, type, &watcher, &why);
	if (!session->run)
		session_fail(session, &why);
	return CMD_SUSPEND;
}

static void on_survey_progress(void *arg, const struct lsping_survey_result *result)
{
	struct session *session = arg;

	if (session->format == FORMAT_TEXT)
		lsping_report_survey_progress(&session->sink, result);
}

static void on_survey_finished(void *arg, struct lsping_survey *survey)
{
	struct session *session = arg;
	const struct lsping_survey_result *result = lsping_survey_result(survey);

	if (session->format == FORMAT_JSON)
		lsping_stream_json(session->stream, lsping_json_survey(session->survey));
	else
		lsping_report_survey(&session->sink, result);
	session_close(session, result->success);
}

static bool read_survey_options(int argc, struct cmd_token *argv[],
				struct lsping_survey_options *options, struct lsping_failure *why)
{
	char name[LSPING_CLI_NAME_SIZE];

	for (int i = 0; i < argc; i++)
		if (*lsping_cli_leaf_name(argv[i], name) && strcmp(name, "format") != 0 &&
		    !lsping_survey_option_set(options, name, lsping_cli_word(argv[i]), why))
			return false;
	return true;
}

static int start_survey(struct vty *vty, int argc, struct cmd_token *argv[])
{
	struct session *session = session_open(vty, format_of(argc, argv));
	const struct lsping_survey_watcher watcher = { on_survey_progress, on_survey_finished,
						       session };
	struct lsping_survey_options options = {};
	struct lsping_failure why;

	if (!session)
		return CMD_WARNING;
	if (read_survey_options(argc, argv, &options, &why))
		session->survey = lsping_dispatch_survey(&options, &watcher, &why);
	if (!session->survey)
		session_fail(session, &why);
	return CMD_SUSPEND;
}

static int cancel(struct vty *vty, const char *id_text,
		  bool (*cancel_id)(uint32_t id, struct lsping_failure *why))
{
	struct lsping_failure why;
	uint32_t id;

	if (lsping_parse_number(id_text, UINT32_MAX, &id, &why) && cancel_id(id, &why))
		return CMD_SUCCESS;
	vty_out(vty, "%% %s\n", why.text);
	return CMD_WARNING;
}

/* clang-format off */

/* The first words must have the help that vtysh gives its own ping and traceroute. */
#define PING_HELP "Send echo messages\n" "Test an MPLS LSP\n"
#define TRACE_HELP "Trace route to destination\n" "Trace an MPLS LSP, hop by hop\n"
#define MULTIPATH_HELP "Find and test every equal-cost path\n"

DEFUN (ping_mpls,
       ping_mpls_cmd,
       "ping <mpls " TARGET_SYNTAX "|sr-mpls " SR_MPLS_TARGET_SYNTAX ">"
       " [{" PING_OPTIONS_SYNTAX "|" DESTINATION_SYNTAX "|" COMMON_OPTIONS_SYNTAX "}]",
       PING_HELP TARGET_HELP SR_MPLS_HELP SR_MPLS_TARGET_HELP
       PING_OPTIONS_HELP DESTINATION_HELP COMMON_OPTIONS_HELP)
{
	return start_run(vty, argc, argv, 2, LSPING_RUN_PING);
}

DEFUN (traceroute_mpls,
       traceroute_mpls_cmd,
       "traceroute <mpls " TARGET_SYNTAX "|sr-mpls " SR_MPLS_TARGET_SYNTAX ">"
       " [{" BUNDLE_SYNTAX "|" DESTINATION_SYNTAX "|" COMMON_OPTIONS_SYNTAX
       "|" VENDOR_TRACE_OPTIONS_SYNTAX "}]",
       TRACE_HELP TARGET_HELP SR_MPLS_HELP SR_MPLS_TARGET_HELP
       BUNDLE_HELP DESTINATION_HELP COMMON_OPTIONS_HELP VENDOR_TRACE_OPTIONS_HELP)
{
	return start_run(vty, argc, argv, 2, LSPING_RUN_TRACE);
}

DEFUN (traceroute_mpls_multipath,
       traceroute_mpls_multipath_cmd,
       "traceroute <mpls multipath " TARGET_SYNTAX "|sr-mpls multipath " SR_MPLS_TARGET_SYNTAX ">"
       " [{" MULTIPATH_OPTIONS_SYNTAX "|" BUNDLE_SYNTAX "|" COMMON_OPTIONS_SYNTAX "}]",
       TRACE_HELP MULTIPATH_HELP TARGET_HELP SR_MPLS_HELP MULTIPATH_HELP SR_MPLS_TARGET_HELP
       MULTIPATH_OPTIONS_HELP BUNDLE_HELP COMMON_OPTIONS_HELP)
{
	return start_run(vty, argc, argv, 3, LSPING_RUN_MULTIPATH);
}

DEFUN (ping_mpls_all,
       ping_mpls_all_cmd,
       "ping mpls all [" KIND_SYNTAX "] [{" TIMEOUT_SYNTAX
       "|rate <" CMD_RANGE_STR(1, LSPING_SURVEY_RATE_MAX) "|off>$rate|json$format}]",
       PING_HELP "Every LSP that starts here, on every first hop\n" KIND_HELP TIMEOUT_HELP
       "Pace of the requests\n" "Requests a second\n" "As fast as replies come\n" JSON_STR)
{
	return start_survey(vty, argc, argv);
}

/* vtysh sends this on Ctrl-C, on a second connection, since the first is waiting for its answer. */
DEFUN_NOSH (ping_mpls_interrupt,
            ping_mpls_interrupt_cmd,
            "ping mpls interrupt",
            PING_HELP "End the command that this process is waiting for\n")
{
	lsping_stream_interrupt_peer(vty);
	/* No answer: vtysh has already closed this connection. */
	return CMD_SUSPEND;
}

DEFUN (clear_mpls_oam_run,
       clear_mpls_oam_run_cmd,
       "clear mpls oam <run|survey> (1-4294967295)",
       CLEAR_STR OAM_HELP "Cancel a ping or a trace\n" "Cancel a \"ping mpls all\"\n" "Its ID\n")
{
	bool run = strcmp(argv[3]->text, "run") == 0;

	return cancel(vty, argv[4]->arg, run ? lsping_cancel_run : lsping_cancel_survey);
}

/* clang-format on */

void lsping_cli_run_init(void)
{
	install_element(VIEW_NODE, &ping_mpls_cmd);
	install_element(VIEW_NODE, &traceroute_mpls_cmd);
	install_element(VIEW_NODE, &traceroute_mpls_multipath_cmd);
	install_element(VIEW_NODE, &ping_mpls_all_cmd);
	install_element(VIEW_NODE, &ping_mpls_interrupt_cmd);
	install_element(ENABLE_NODE, &clear_mpls_oam_run_cmd);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * `show mpls oam` and `clear mpls oam statistics`.
 */
#include <zebra.h>

#include "lib/base/lsping_parse.h"
#include "lspingd/cli/lsping_cli.h"

#include "lspingd/cli/lsping_show.h"
#include "lspingd/cli/lsping_syntax.h"
#include "lspingd/lsping_main.h"
#include "lspingd/source/lsping_source.h"
#include "lspingd/state/lsping_counters.h"
#include "lspingd/zapi/lsping_zapi.h"

DEFINE_MTYPE_STATIC(LSPINGD, WAITING_SHOW, "Show command");

/* How long a command waits for ldpd and the other polled daemons. */
#define REFRESH_TIMEOUT_MS 30000

typedef bool show_fn(const struct lsping_show *show);

struct waiting_show {
	struct lsping_show show;
	show_fn *print;
	struct lsping_source_waiter waiter;
};

bool lsping_show_fail(const struct lsping_show *show, const char *format, ...)
{
	struct lsping_failure why;
	va_list args;

	va_start(args, format);
	vsnprintfrr(why.text, sizeof(why.text), format, args);
	va_end(args);
	lsping_cli_fail(show->stream, show->json, why.text);
	return false;
}

bool lsping_show_print(const struct lsping_show *show, struct json_object *json,
		       void (*layout)(struct lsping_stream *stream,
				      const struct json_object *json))
{
	if (show->json) {
		lsping_stream_json(show->stream, json);
		return true;
	}
	layout(show->stream, json);
	json_object_put(json);
	return true;
}

/* Without the $variables of a command, it asks about everything. */
static struct lsping_show read_arguments(int argc, struct cmd_token *argv[])
{
	const char *id = lsping_cli_find(argc, argv, "id");
	const char *label = lsping_cli_find(argc, argv, "label");
	const char *prefix = lsping_cli_find(argc, argv, "prefix");
	struct lsping_show show = {
		.json = lsping_cli_find(argc, argv, "format") != NULL,
		.bindings.label = MPLS_INVALID_LABEL,
		.name = lsping_cli_find(argc, argv, "name"),
	};

	if (id)
		lsping_parse_number(id, UINT32_MAX, &show.id, NULL);
	if (label)
		lsping_parse_number(label, MPLS_LABEL_MAX, &show.bindings.label, NULL);
	if (prefix)
		lsping_parse_prefix(prefix, &show.bindings.prefix, NULL);
	return show;
}

static int show_now(struct vty *vty, struct lsping_show show, show_fn *print)
{
	show.stream = lsping_stream_open(vty, NULL, NULL);
	if (!show.stream)
		return CMD_WARNING;
	lsping_stream_close(show.stream, print(&show) ? CMD_SUCCESS : CMD_WARNING);
	return CMD_SUSPEND;
}

static void end_waiting(struct waiting_show *waiting, bool shown)
{
	lsping_source_cancel(&waiting->waiter);
	lsping_stream_close(waiting->show.stream, shown ? CMD_SUCCESS : CMD_WARNING);
	XFREE(MTYPE_WAITING_SHOW, waiting);
}

static void on_interrupt(void *waiting)
{
	end_waiting(waiting, false);
}

static void on_refreshed(struct lsping_source_waiter *waiter, bool fresh)
{
	struct waiting_show *waiting = container_of(waiter, struct waiting_show, waiter);
	const struct lsping_show *show = &waiting->show;
	const char *problem = lsping_zapi_problem();
	char text[LSPING_SOURCE_PROBLEM_SIZE];

	if (!problem && !fresh)
		problem = lsping_source_problem(waiter->signallers, text);
	end_waiting(waiting,
		    problem ? lsping_show_fail(show, "%s", problem) : waiting->print(show));
}

/*
 * The polled daemons announce no changes, so a command that shows their tables reads them first.
 */
static int show_refreshed(struct vty *vty, struct lsping_show show, show_fn *print)
{
	struct waiting_show *waiting = XCALLOC(MTYPE_WAITING_SHOW, sizeof(*waiting));

	show.stream = lsping_stream_open(vty, on_interrupt, waiting);
	if (!show.stream) {
		XFREE(MTYPE_WAITING_SHOW, waiting);
		return CMD_WARNING;
	}
	waiting->show = show;
	waiting->print = print;
	waiting->waiter.signallers = LSPING_SIGNALLERS_ALL;
	waiting->waiter.label = MPLS_INVALID_LABEL;
	waiting->waiter.negative = true;
	waiting->waiter.timeout_ms = REFRESH_TIMEOUT_MS;
	waiting->waiter.done = on_refreshed;
	lsping_source_refresh(&waiting->waiter);
	return CMD_SUSPEND;
}

/* clang-format off */

DEFUN (show_mpls_oam_bindings,
       show_mpls_oam_bindings_cmd,
       "show mpls oam bindings [<" PREFIX_SYNTAX "$prefix|label (0-1048575)$label>] [json$format]",
       SHOW_STR OAM_HELP "Which label stands for which FEC\n" PREFIX_HELP
       "The FECs of one local label\n" "Label\n" JSON_STR)
{
	return show_refreshed(vty, read_arguments(argc, argv), lsping_show_bindings);
}

DEFUN (show_mpls_oam_audit,
       show_mpls_oam_audit_cmd,
       "show mpls oam audit [json$format]",
       SHOW_STR OAM_HELP "Where the control plane, zebra and the kernel disagree\n" JSON_STR)
{
	return show_refreshed(vty, read_arguments(argc, argv), lsping_show_audit);
}

DEFUN (show_mpls_oam_status,
       show_mpls_oam_status_cmd,
       "show mpls oam status [json$format]",
       SHOW_STR OAM_HELP "Whether the label tables are complete\n" JSON_STR)
{
	return show_now(vty, read_arguments(argc, argv), lsping_show_status);
}

DEFUN (show_mpls_oam_statistics,
       show_mpls_oam_statistics_cmd,
       "show mpls oam statistics [json$format]",
       SHOW_STR OAM_HELP "Counters\n" JSON_STR)
{
	return show_now(vty, read_arguments(argc, argv), lsping_show_statistics);
}

DEFUN (show_mpls_oam_runs,
       show_mpls_oam_runs_cmd,
       "show mpls oam runs [(1-4294967295)$id] [json$format]",
       SHOW_STR OAM_HELP "Pings and traces, running and recent\n" "One in full\n" JSON_STR)
{
	return show_now(vty, read_arguments(argc, argv), lsping_show_runs);
}

DEFUN (show_mpls_oam_surveys,
       show_mpls_oam_surveys_cmd,
       "show mpls oam surveys [(1-4294967295)$id] [json$format]",
       SHOW_STR OAM_HELP "Results of \"ping mpls all\"\n" "One in full\n" JSON_STR)
{
	return show_now(vty, read_arguments(argc, argv), lsping_show_surveys);
}

DEFUN (show_mpls_oam_monitor,
       show_mpls_oam_monitor_cmd,
       "show mpls oam monitor [NAME$name] [json$format]",
       SHOW_STR OAM_HELP "Monitors\n" "One in full, with the trace of its last failure\n" JSON_STR)
{
	return show_now(vty, read_arguments(argc, argv), lsping_show_monitors);
}

DEFUN (clear_mpls_oam_statistics,
       clear_mpls_oam_statistics_cmd,
       "clear mpls oam statistics",
       CLEAR_STR OAM_HELP "Set the counters to zero\n")
{
	lsping_counters_clear();
	return CMD_SUCCESS;
}

/* clang-format on */

void lsping_cli_show_init(void)
{
	install_element(VIEW_NODE, &show_mpls_oam_bindings_cmd);
	install_element(VIEW_NODE, &show_mpls_oam_audit_cmd);
	install_element(VIEW_NODE, &show_mpls_oam_status_cmd);
	install_element(VIEW_NODE, &show_mpls_oam_statistics_cmd);
	install_element(VIEW_NODE, &show_mpls_oam_runs_cmd);
	install_element(VIEW_NODE, &show_mpls_oam_surveys_cmd);
	install_element(VIEW_NODE, &show_mpls_oam_monitor_cmd);
	install_element(ENABLE_NODE, &clear_mpls_oam_statistics_cmd);
}

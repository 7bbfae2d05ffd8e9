// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shows this router's tables: bindings, the audit, the state of the sources, and counters.
 */
#include <zebra.h>

#include "lspingd/cli/lsping_show.h"

#include "lib/codec/lsping_codes.h"
#include "lspingd/lsping_main.h"
#include "lspingd/state/lsping_counters.h"

DEFINE_MTYPE_STATIC(LSPINGD, BINDING_PRINTER, "List of bindings being printed");

#define FEC_WIDTH   24
#define BINDING_ROW "%-10s %-*s %-8s %-14s %s"

static bool is_true(const struct json_object *json, const char *key)
{
	return json_object_get_boolean(json_object_object_get(json, key));
}

static void say_labels(struct fbuf *text, const struct json_object *labels)
{
	const struct json_object *label;
	char name[LSPING_LABEL_STRLEN];

	for (size_t i = 0; (label = lsping_json_at(labels, i)); i++)
		bprintfrr(text, "%s%s", i ? "/" : "",
			  lsping_label_str(json_object_get_int(label), name, sizeof(name)));
}

static void say_downstream(struct fbuf *text, const struct json_object *downstream)
{
	if (is_true(downstream, "unlabelled"))
		bprintfrr(text, "no label");
	else
		say_labels(text, json_object_object_get(downstream, "labels"));
	bprintfrr(text, " via %s on %s%s", lsping_json_str(downstream, "nexthop", "-"),
		  lsping_json_str(downstream, "interface", "-"),
		  is_true(downstream, "dead") ? " (dead)" : "");
}

static void say_detail(struct fbuf *text, const struct json_object *binding, const char *key)
{
	const char *value = lsping_json_str(binding, key, NULL);

	if (value)
		bprintfrr(text, "%s%s %s", text->pos > text->buf ? ", " : "", key, value);
}

/* The last column: what is known of the binding besides its label. */
static void say_binding(struct fbuf *text, const struct json_object *binding)
{
	const struct json_object *first =
		lsping_json_at(json_object_object_get(binding, "downstreams"), 0);

	if (first)
		say_downstream(text, first);
	else
		bprintfrr(text, "%s", lsping_json_str(binding, "action", ""));
	say_detail(text, binding, "peer");
	say_detail(text, binding, "name");
	say_detail(text, binding, "vrf");
	if (is_true(binding, "inUse"))
		bprintfrr(text, " (in use)");
}

static void print_binding(struct lsping_stream *stream, const struct json_object *binding)
{
	const struct json_object *downstreams = json_object_object_get(binding, "downstreams");
	const struct json_object *label = json_object_object_get(binding, "localLabel");
	const struct json_object *downstream;
	const char *type = lsping_json_str(binding, "fecType", "-");
	const char *fec = lsping_json_str(binding, "fec", "-");
	char detail[512], name[LSPING_LABEL_STRLEN] = "-";
	struct fbuf text = { .buf = detail, .pos = detail, .len = sizeof(detail) - 1 };

	if (!label)
		label = json_object_object_get(binding, "remoteLabel");
	if (label)
		lsping_label_str(json_object_get_int(label), name, sizeof(name));
	say_binding(&text, binding);
	*text.pos = '\0';

	/* A FEC that is wider than its column has a line to itself, as in "show bgp". */
	if (strlen(fec) > FEC_WIDTH) {
		lsping_stream_print(stream, "%-10s %s", type, fec);
		type = fec = "";
	}
	lsping_stream_print(stream, BINDING_ROW, type, FEC_WIDTH, fec,
			    lsping_json_str(binding, "role", "-"), name, *detail ? detail : "-");

	for (size_t i = 1; (downstream = lsping_json_at(downstreams, i)); i++) {
		text.pos = detail;
		say_downstream(&text, downstream);
		*text.pos = '\0';
		lsping_stream_print(stream, BINDING_ROW, "", FEC_WIDTH, "", "", "", detail);
	}
}

struct binding_printer {
	bool json;
	struct lsping_binding_list *list;
	struct json_object *held; /* JSON has to know whether a comma follows */
};

static bool print_next_binding(struct lsping_stream *stream, void *arg)
{
	struct binding_printer *printer = arg;
	struct json_object *binding = printer->held;

	if (!binding) {
		if (printer->json)
			lsping_stream_print(stream, "  ]\n}");
		return false;
	}

	printer->held = lsping_binding_list_next(printer->list);
	if (printer->json)
		lsping_stream_print(
			stream, "    %s%s",
			json_object_to_json_string_ext(binding, JSON_C_TO_STRING_NOSLASHESCAPE),
			printer->held ? "," : "");
	else
		print_binding(stream, binding);
	json_object_put(binding);
	return true;
}

static void release_binding_printer(void *arg)
{
	struct binding_printer *printer = arg;

	json_object_put(printer->held);
	lsping_binding_list_free(printer->list);
	XFREE(MTYPE_BINDING_PRINTER, printer);
}

bool lsping_show_bindings(const struct lsping_show *show)
{
	struct binding_printer *printer = XCALLOC(MTYPE_BINDING_PRINTER, sizeof(*printer));
	const struct lsping_pager pager = { print_next_binding, release_binding_printer, printer };

	printer->json = show->json;
	printer->list = lsping_binding_list_new(&show->bindings);
	printer->held = lsping_binding_list_next(printer->list);
	if (show->json)
		lsping_stream_print(show->stream, "{\n  \"bindings\":[");
	else if (printer->held)
		lsping_stream_print(show->stream, BINDING_ROW, "Type", FEC_WIDTH, "FEC", "Role",
				    "Label", "Forwarding");
	else
		lsping_stream_print(show->stream, "No bindings.");
	lsping_stream_page(show->stream, &pager);
	return true;
}

static void layout_audit(struct lsping_stream *stream, const struct json_object *audit)
{
	const struct json_object *findings = json_object_object_get(audit, "findings");
	const struct json_object *finding;

	for (size_t i = 0; (finding = lsping_json_at(findings, i)); i++)
		lsping_stream_print(stream, "%s: %s\n  %s", lsping_json_str(finding, "kind", ""),
				    lsping_json_str(finding, "description", ""),
				    lsping_json_str(finding, "remedy", ""));
	if (is_true(audit, "truncated"))
		lsping_stream_print(stream, "There are more than these %d findings.",
				    LSPING_JSON_FINDINGS_MAX);
	if (is_true(audit, "success"))
		lsping_stream_print(stream, "The control plane, zebra and the kernel agree.");
}

bool lsping_show_audit(const struct lsping_show *show)
{
	struct json_object *audit = lsping_json_audit();
	const char *error = lsping_json_str(audit, "error", NULL);

	if (!error)
		return lsping_show_print(show, audit, layout_audit);
	lsping_show_fail(show, "%s", error);
	json_object_put(audit);
	return false;
}

static void layout_polls(struct lsping_stream *stream, const struct json_object *polls)
{
	const struct json_object *poll;

	lsping_stream_print(stream, "\n%-14s %-12s %9s %9s", "Polled table", "State", "Readings",
			    "Failed");
	for (size_t i = 0; (poll = lsping_json_at(polls, i)); i++) {
		const char *error = lsping_json_str(poll, "error", "");

		lsping_stream_print(
			stream, "%-14s %-12s %9s %9s%s%s", lsping_json_str(poll, "name", ""),
			lsping_json_str(poll, "state", ""), lsping_json_str(poll, "readings", ""),
			lsping_json_str(poll, "failedReadings", ""), *error ? "  " : "", error);
	}
}

static void layout_status(struct lsping_stream *stream, const struct json_object *status)
{
	const struct json_object *sources = json_object_object_get(status, "sources");
	const struct json_object *source;
	const char *version = lsping_json_str(status, "version", "");
	const char *module = lsping_json_str(status, "dataPlaneModule", NULL);

	if (is_true(status, "ready"))
		lsping_stream_print(stream, "lspingd %s is ready.", version);
	else
		lsping_stream_print(stream, "lspingd %s is not ready: %s", version,
				    lsping_json_str(status, "error", "a source is loading."));
	if (module)
		lsping_stream_print(
			stream,
			"zebra hands forwarding to another data plane (FPM module %s), so the kernel's settings shape no verdict or finding.",
			module);

	lsping_stream_print(stream, "\n%-14s %-12s %9s", "Source", "State", "Entries");
	for (size_t i = 0; (source = lsping_json_at(sources, i)); i++)
		lsping_stream_print(stream, "%-14s %-12s %9s", lsping_json_str(source, "name", ""),
				    lsping_json_str(source, "state", ""),
				    lsping_json_str(source, "entries", ""));
	layout_polls(stream, json_object_object_get(status, "polls"));
}

bool lsping_show_status(const struct lsping_show *show)
{
	return lsping_show_print(show, lsping_json_status(), layout_status);
}

static void layout_statistics(struct lsping_stream *stream, const struct json_object *statistics)
{
	const struct json_object *codes = json_object_object_get(statistics, "returnCodes");
	const struct json_object *entry;

	for (const struct lsping_counter_group *group = lsping_counter_groups; group->name;
	     group++) {
		lsping_stream_print(stream, "%s:", group->title);
		for (size_t i = 0; i < group->count; i++)
			lsping_stream_print(stream, "%12" PRIu64 "  %s (%s)", group->values[i],
					    group->info[i].description, group->info[i].name);
	}

	if (lsping_json_at(codes, 0))
		lsping_stream_print(stream, "Replies sent, by return code:");
	for (size_t i = 0; (entry = lsping_json_at(codes, i)); i++) {
		unsigned int code = (unsigned int)lsping_json_int(entry, "returnCode");

		lsping_stream_print(stream, "%12s  Code %u, %s",
				    lsping_json_str(entry, "replies", ""), code,
				    lsping_return_code_name(code));
	}
}

bool lsping_show_statistics(const struct lsping_show *show)
{
	return lsping_show_print(show, lsping_counters_json(), layout_statistics);
}

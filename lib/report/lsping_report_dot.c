// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A trace as a Graphviz graph. A router is one node however many paths cross it, and a link is
 * one edge, drawn by the worst that any path found on it.
 */
#include <zebra.h>

#include "lib/jhash.h"
#include "lib/typesafe.h"

#include "lib/base/lsping_memory.h"
#include "lib/report/lsping_report_private.h"

DEFINE_MTYPE_STATIC(LSPING, DOT_EDGE, "Edge of a drawing");

/* An edge is drawn in the highest state that any path gives it. */
enum edge_state {
	EDGE_UNEXPLORED,
	EDGE_GOOD,
	EDGE_BROKEN,
};

PREDECL_HASH(edge_index);
PREDECL_LIST(edge_list);

/* One downstream of a router. */
struct edge {
	struct edge_index_item index_item;
	struct edge_list_item list_item;
	const struct lsping_hop *from;
	const struct lsping_hop_downstream
		*downstream;	     /* NULL after a hop that named no downstream */
	const struct lsping_hop *to; /* NULL if no probe went this way */
	const struct lsping_verdict *fault;
	enum edge_state state;
	char key[2 * sizeof(struct lsping_phrase)];
};

static int edge_cmp(const struct edge *a, const struct edge *b)
{
	return strcmp(a->key, b->key);
}

static uint32_t edge_hash(const struct edge *edge)
{
	return jhash(edge->key, strlen(edge->key), 0);
}

DECLARE_HASH(edge_index, struct edge, index_item, edge_cmp, edge_hash);
DECLARE_LIST(edge_list, struct edge, list_item);

struct graph {
	struct edge_index_head index;
	struct edge_list_head edges;
};

static bool is_named(const struct lsping_hop *hop)
{
	return !IS_IPADDR_NONE(&hop->probe.from);
}

static bool end_is_named(const struct edge *edge)
{
	return edge->to && is_named(edge->to);
}

/* Interface names are the operator's text. */
static struct lsping_phrase escaped(const char *raw)
{
	struct lsping_phrase phrase;
	struct fbuf text = lsping_text_begin(phrase.text, sizeof(phrase.text));

	for (; *raw && text.pos + 2 <= text.buf + text.len; raw++) {
		if (*raw == '"' || *raw == '\\')
			bputch(&text, '\\');
		bputch(&text, *raw);
	}
	lsping_text_end(&text);
	return phrase;
}

/* A router that did not reply is named by the last known link, and its distance from there. */
static struct lsping_phrase node_name(const struct lsping_hop *hop)
{
	unsigned int beyond = 0;

	if (is_named(hop))
		return lsping_phrase_address(lsping_probe_router(&hop->probe), "");
	for (; !hop->via && hop->parent; hop = hop->parent)
		beyond++;
	return lsping_phrase("%s+%u",
			     hop->via ? escaped(lsping_phrase_downstream(hop->via).text).text : "",
			     beyond);
}

static void add_edge(struct graph *graph, struct edge *seen)
{
	struct edge *edge;

	snprintfrr(seen->key, sizeof(seen->key), "%s %s", node_name(seen->from).text,
		   seen->downstream ? lsping_phrase_downstream(seen->downstream).text
				    : node_name(seen->to).text);
	edge = edge_index_find(&graph->index, seen);
	if (!edge) {
		edge = XMALLOC(MTYPE_DOT_EDGE, sizeof(*edge));
		*edge = *seen;
		edge_index_add(&graph->index, edge);
		edge_list_add_tail(&graph->edges, edge);
	}
	if (!end_is_named(edge) && seen->to)
		edge->to = seen->to;
	if (seen->state > edge->state) {
		edge->state = seen->state;
		edge->fault = seen->fault;
	}
}

static void add_path(struct graph *graph, const struct lsping_path *path)
{
	const struct lsping_verdict *verdict = &path->verdict;
	bool broken = verdict->status == LSPING_STATUS_BROKEN;

	for (unsigned int i = 0; i < path->step_count; i++) {
		bool last = i + 1 == path->step_count;
		struct edge edge = {
			.from = path->steps[i].hop,
			.downstream = path->steps[i].downstream,
			.to = last ? NULL : path->steps[i + 1].hop,
		};
		bool leaving = verdict->downstream && edge.downstream == verdict->downstream;
		bool unknown = verdict->reason == LSPING_REASON_SILENT && edge.to == verdict->hop;

		/* A tunnel's tail answers twice. */
		if (last ? !edge.downstream
			 : is_named(edge.from) && edge.to->ttl == edge.from->ttl)
			continue;

		edge.state = last ? EDGE_UNEXPLORED : EDGE_GOOD;
		if (broken && (verdict->downstream ? leaving : edge.to == verdict->hop)) {
			edge.state = EDGE_BROKEN;
			edge.fault = verdict;
		}
		if (unknown)
			edge.state = EDGE_UNEXPLORED;
		add_edge(graph, &edge);
		if (edge.fault || unknown)
			return;
	}
}

/* An edge that no probe took ends at the router that a parallel member led to, if any. */
static const struct lsping_hop *far_end(struct graph *graph, const struct edge *edge)
{
	struct edge *other;

	if (end_is_named(edge) || !edge->downstream || (edge->to && !edge->fault))
		return edge->to;
	frr_each (edge_list, &graph->edges, other)
		if (end_is_named(other) && other->downstream &&
		    !ipaddr_cmp(&other->downstream->address, &edge->downstream->address) &&
		    lsping_probe_same_router(&other->from->probe, &edge->from->probe))
			return other->to;
	return edge->to;
}

static struct lsping_phrase phrase_style(const struct edge *edge)
{
	const struct lsping_verdict *fault = edge->fault;

	if (edge->state == EDGE_GOOD)
		return lsping_phrase("\"");
	if (edge->state == EDGE_UNEXPLORED)
		return lsping_phrase(
			"\\nnot exercised\", style=dashed, color=gray50, fontcolor=gray50");
	return lsping_phrase("\\nBROKEN: %s\", color=red, fontcolor=red, penwidth=3",
			     fault->reason == LSPING_REASON_RETURN_CODE
				     ? lsping_phrase_code(fault->code, fault->subcode).text
				     : lsping_reason_keyword(fault->reason));
}

static void report_edge(const struct lsping_sink *sink, struct graph *graph,
			const struct edge *edge)
{
	const struct lsping_hop *to = far_end(graph, edge);
	struct lsping_phrase link = lsping_phrase("%s", "");
	struct lsping_phrase end;

	if (edge->downstream)
		link = lsping_phrase("%s\\n%s",
				     escaped(lsping_phrase_downstream(edge->downstream).text).text,
				     lsping_phrase_labels(edge->downstream).text);
	end = to ? node_name(to) : escaped(edge->key);
	if (!to || !is_named(to))
		lsping_sink_printf(sink, "  \"%s\" [label=\"?\", style=dashed];", end.text);
	lsping_sink_printf(sink, "  \"%s\" -> \"%s\" [label=\"%s%s];", node_name(edge->from).text,
			   end.text, link.text, phrase_style(edge).text);
}

void lsping_report_dot(const struct lsping_sink *sink, const struct lsping_result *result)
{
	struct graph graph;
	struct edge *edge;

	if (result->state == LSPING_STATE_REFUSED) {
		lsping_report_summary(sink, result);
		return;
	}

	edge_index_init(&graph.index);
	edge_list_init(&graph.edges);
	for (uint32_t i = 0; i < result->path_count; i++)
		add_path(&graph, result->paths[i]);

	lsping_sink_printf(sink, "digraph lsp {");
	lsping_sink_printf(sink, "  label=\"%s: %u found, %u broken, %u unexplored\";",
			   escaped(lsping_phrase_target(result).text).text, result->paths_ok,
			   result->paths_broken, result->paths_unexplored);
	lsping_sink_printf(sink, "  rankdir=LR;");
	lsping_sink_printf(sink, "  graph [fontname=Helvetica];");
	lsping_sink_printf(sink, "  node [shape=box, style=rounded, fontname=Helvetica];");
	lsping_sink_printf(sink, "  edge [fontname=Helvetica, fontsize=10];");
	frr_each (edge_list, &graph.edges, edge)
		report_edge(sink, &graph, edge);
	lsping_sink_printf(sink, "}");

	while ((edge = edge_list_pop(&graph.edges))) {
		edge_index_del(&graph.index, edge);
		XFREE(MTYPE_DOT_EDGE, edge);
	}
	edge_list_fini(&graph.edges);
	edge_index_fini(&graph.index);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The paths behind a router that lists no downstreams, as a silent one does not.
 *
 * A sample of the destinations that reach it is sent one hop further. Those that arrive at the
 * same router, by the same link and with the same labels, share a path; so, for all that is known,
 * do those that get no reply.
 */
#include <zebra.h>

#include "lib/initiator/lsping_trace_private.h"

/* An even hash over four next hops then misses one of them once in 10^7 times. */
#define SAMPLE_SIZE 64

struct lsping_sample {
	uint8_t count, pending;
	uint8_t next; /* the entry to send */
	bool retried;
	struct lsping_sample_entry {
		struct lsping_trace_node *node;
		uint16_t address;
		struct ipaddr router; /* if it got a reply */
		const struct lsping_request_arrival *arrival;
	} entries[SAMPLE_SIZE];
};

void lsping_sample_begin(struct lsping_trace *trace, struct lsping_trace_node *node)
{
	const uint32_t budget = trace->result->request.max_probes / 2;
	const unsigned int count = MIN(node->addresses.count, SAMPLE_SIZE);
	uint16_t address = node->addresses.head;

	/* Half of max-probes is kept for the paths that are known. */
	if (!trace->multipath || count < 2 || trace->sampled + count > budget)
		return;
	trace->sampled += count;
	node->sampled = true;
	node->sample = lsping_result_alloc(trace->result, sizeof(*node->sample));
	node->sample->count = node->sample->pending = count;
	for (unsigned int i = 0; i < count; i++) {
		node->sample->entries[i] =
			(struct lsping_sample_entry){ .node = node, .address = address };
		address = trace->next_address[address];
	}
}

static bool same_path(const struct lsping_sample_entry *a, const struct lsping_sample_entry *b)
{
	const struct lsping_request_arrival *x = a->arrival, *y = b->arrival;

	if (ipaddr_cmp(&a->router, &b->router) || !x != !y)
		return false;
	return !x || (!ipaddr_cmp(&x->interface_address, &y->interface_address) &&
		      x->interface_index == y->interface_index &&
		      x->member_index == y->member_index && x->label_count == y->label_count &&
		      !memcmp(x->labels, y->labels, x->label_count * sizeof(*x->labels)));
}

/* A node like `first`, for another of the paths; NULL if max-paths leaves no room for it. */
static struct lsping_trace_node *add_sibling(struct lsping_trace *trace,
					     const struct lsping_trace_node *first)
{
	struct lsping_trace_node *node;

	if (trace->path_count >= trace->result->request.max_paths) {
		lsping_tree_skip_downstream(trace, first->parent, NULL, LSPING_REASON_PATH_LIMIT);
		return NULL;
	}
	trace->path_count++;
	node = lsping_result_copy(trace->result, first, sizeof(*first));
	node->addresses.count = 0;
	node->next_node = trace->nodes;
	trace->nodes = node;
	return node;
}

/* Gives each path a node, with the destinations that were seen to take it. */
static void split(struct lsping_trace *trace, struct lsping_trace_node *first,
		  const struct lsping_sample *sample)
{
	struct lsping_trace_node *nodes[SAMPLE_SIZE] = { first };
	struct lsping_hop *hiding = &first->parent->hop;
	unsigned int paths = 1, path_of[SAMPLE_SIZE] = {};

	for (unsigned int i = 1; i < sample->count; i++) {
		unsigned int like = 0;

		while (!same_path(&sample->entries[like], &sample->entries[i]))
			like++;
		path_of[i] = like < i ? path_of[like] : paths++;
	}
	hiding->addresses_tried = sample->count;
	hiding->branches_found = paths;
	if (paths == 1) {
		lsping_tree_queue(trace, first);
		return;
	}

	/* Where any other destination goes from the parent is not known. */
	first->parent->only_child = NULL;
	first->parent->cannot_assign = true;
	first->addresses.count = 0;
	for (unsigned int i = 1; i < paths; i++)
		nodes[i] = add_sibling(trace, first);
	for (unsigned int i = 0; i < sample->count; i++)
		if (nodes[path_of[i]])
			lsping_ecmp_append(trace, &nodes[path_of[i]]->addresses,
					   sample->entries[i].address);
	for (unsigned int i = 0; i < paths; i++) {
		if (!nodes[i])
			continue;
		nodes[i]->valid_only_for = LSPING_DESTINATION_BASE + nodes[i]->addresses.head;
		lsping_tree_queue(trace, nodes[i]);
	}
}

static void skip_answered(struct lsping_sample *sample)
{
	while (sample->next < sample->count &&
	       !IS_IPADDR_NONE(&sample->entries[sample->next].router))
		sample->next++;
}

/* One lost packet must not pass for a path of its own. */
static bool retry_unanswered(struct lsping_sample *sample)
{
	for (unsigned int i = 0; i < sample->count; i++)
		sample->pending += IS_IPADDR_NONE(&sample->entries[i].router);
	if (sample->retried || !sample->pending || sample->pending == sample->count)
		return false;
	sample->retried = true;
	sample->next = 0;
	skip_answered(sample);
	return true;
}

static void note_outcome(struct lsping_initiator *initiator, void *owner,
			 const struct lsping_probe *probe)
{
	struct lsping_sample_entry *entry = owner;
	struct lsping_trace_node *node = entry->node;
	struct lsping_sample *sample = node->sample;

	if (probe->outcome == LSPING_PROBE_REPLY || probe->outcome == LSPING_PROBE_ICMP) {
		entry->router = *lsping_probe_router(probe);
		entry->arrival = probe->arrival;
	}
	if (--sample->pending)
		return;
	if (retry_unanswered(sample)) {
		lsping_tree_queue(initiator->state, node);
		return;
	}
	node->sample = NULL;
	split(initiator->state, node, sample);
}

void lsping_sample_send(struct lsping_trace *trace, struct lsping_trace_node *node,
			struct lsping_echo *echo)
{
	struct lsping_sample *sample = node->sample;
	struct lsping_sample_entry *entry = &sample->entries[sample->next++];

	skip_answered(sample);
	if (sample->next < sample->count)
		lsping_tree_queue(trace, node);
	echo->destination = lsping_destination_address(ipaddr_family(&trace->result->source),
						       LSPING_DESTINATION_BASE + entry->address);
	echo->offer = (struct lsping_multipath){};
	echo->recheck = note_outcome;
	echo->owner = entry;
	lsping_probe_send(trace->initiator, echo);
}

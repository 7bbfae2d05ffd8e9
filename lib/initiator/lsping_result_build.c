// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Building a result, and the memory that it owns.
 */
#include <zebra.h>

#include "lib/base/lsping_memory.h"
#include "lib/initiator/lsping_downstream_read.h"
#include "lib/initiator/lsping_result_build.h"

DEFINE_MTYPE(LSPING, LSPING_RUN, "Run and its result");

/* A one-probe ping fits in the first block. Later ones grow with the result. */
#define BLOCK_MIN 768
#define BLOCK_MAX 65536

struct lsping_result_block {
	struct lsping_result_block *next;
	size_t used, size;
	uint64_t data[];
};

void *lsping_result_alloc(struct lsping_result *result, size_t size)
{
	struct lsping_result_block *block = result->blocks;
	void *memory;

	size = roundup(size, sizeof(uint64_t));
	if (!block || block->size - block->used < size) {
		size_t room = MAX(size, MIN(BLOCK_MIN + result->bytes, BLOCK_MAX));

		block = XCALLOC(MTYPE_LSPING_RUN, sizeof(*block) + room);
		block->size = room;
		block->next = result->blocks;
		result->blocks = block;
		result->bytes += room;
	}
	memory = (uint8_t *)block->data + block->used;
	block->used += size;
	return memory;
}

void *lsping_result_copy(struct lsping_result *result, const void *data, size_t size)
{
	return memcpy(lsping_result_alloc(result, size), data, size);
}

void *lsping_result_grow(void *array, size_t count, size_t element_size)
{
	/* The array is full exactly when count is zero or a power of two. */
	if (count & (count - 1))
		return array;
	return XREALLOC(MTYPE_LSPING_RUN, array, MAX(2 * count, 1) * element_size);
}

void lsping_result_add_hop(struct lsping_result *result, struct lsping_hop *hop)
{
	result->hops = lsping_result_grow(result->hops, result->hop_count, sizeof(void *));
	hop->index = result->hop_count;
	result->hops[result->hop_count++] = hop;
}

void lsping_result_add_path(struct lsping_result *result, struct lsping_path *path)
{
	result->paths = lsping_result_grow(result->paths, result->path_count, sizeof(void *));
	result->paths[result->path_count++] = path;
	result->paths_ok += path->verdict.status == LSPING_STATUS_OK;
	result->paths_broken += path->verdict.status == LSPING_STATUS_BROKEN;
	result->paths_unexplored += path->verdict.status == LSPING_STATUS_UNEXPLORED;
}

struct lsping_verdict lsping_verdict_of(enum lsping_reason reason)
{
	return (struct lsping_verdict){ .status = lsping_reason_status(reason), .reason = reason };
}

/* Tree order: by the first hop at which two paths take different downstreams. */
static int compare_paths(const void *left, const void *right)
{
	const struct lsping_path *a = *(struct lsping_path *const *)left;
	const struct lsping_path *b = *(struct lsping_path *const *)right;

	for (unsigned int i = 0; i < MIN(a->step_count, b->step_count); i++)
		if (a->steps[i].downstream != b->steps[i].downstream)
			return numcmp((uintptr_t)a->steps[i].downstream,
				      (uintptr_t)b->steps[i].downstream);
	return numcmp(a->step_count, b->step_count);
}

int lsping_verdict_severity(const struct lsping_verdict *verdict)
{
	if (verdict->reason == LSPING_REASON_MEMBER_UNUSED || verdict->tested_elsewhere)
		return 0;
	if (verdict->status == LSPING_STATUS_OK)
		return verdict->reason == LSPING_REASON_NONE ? 1 : 2;
	return verdict->status == LSPING_STATUS_UNEXPLORED ? 3 : 4;
}

/* Whether a good path leaves the verdict's router by the verdict's downstream. */
static bool takes_downstream(const struct lsping_path *path, const struct lsping_verdict *verdict)
{
	for (unsigned int i = 0; path->verdict.status == LSPING_STATUS_OK && i < path->step_count;
	     i++) {
		const struct lsping_step *step = &path->steps[i];

		if (step->downstream &&
		    step->downstream->member_index == verdict->downstream->member_index &&
		    lsping_hop_downstream_same(step->downstream, verdict->downstream) &&
		    lsping_probe_same_router(&step->hop->probe, &verdict->hop->probe))
			return true;
	}
	return false;
}

/*
 * Routers that hash alike leave some combinations of their links without traffic, which need not
 * withhold the verdict once each link is tested. With only labels, the paths are all there is to
 * test.
 */
static void note_tested_elsewhere(struct lsping_result *result)
{
	if (result->request.target.kind->lookup == LSPING_BY_LABELS)
		return;
	for (uint32_t i = 0; i < result->path_count; i++) {
		struct lsping_verdict *verdict = &result->paths[i]->verdict;

		if (verdict->reason != LSPING_REASON_NO_ADDRESS || !verdict->downstream)
			continue;
		for (uint32_t j = 0; j < result->path_count && !verdict->tested_elsewhere; j++)
			verdict->tested_elsewhere = takes_downstream(result->paths[j], verdict);
	}
}

void lsping_result_judge_paths(struct lsping_result *result)
{
	qsort(result->paths, result->path_count, sizeof(void *), compare_paths);
	note_tested_elsewhere(result);
	result->verdict = result->paths[0]->verdict;
	for (uint32_t i = 1; i < result->path_count; i++)
		if (lsping_verdict_severity(&result->paths[i]->verdict) >
		    lsping_verdict_severity(&result->verdict))
			result->verdict = result->paths[i]->verdict;
}

void lsping_result_clear_trace(struct lsping_result *result)
{
	result->hop_count = result->hiding_hops = 0;
	result->path_count = result->paths_ok = result->paths_broken = result->paths_unexplored =
		0;
}

void lsping_result_free(struct lsping_result *result)
{
	while (result->blocks) {
		struct lsping_result_block *block = result->blocks;

		result->blocks = block->next;
		XFREE(MTYPE_LSPING_RUN, block);
	}
	XFREE(MTYPE_LSPING_RUN, result->hops);
	XFREE(MTYPE_LSPING_RUN, result->paths);
}

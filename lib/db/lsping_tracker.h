// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Tracks which source set each entry of the database, and which entries are stale.
 *
 * Marking a part of a source stale only starts a new generation. An entry joins that generation
 * when it is set again, so what is left of older ones can be purged. All the tables share one
 * tracker.
 */
#ifndef LSPING_TRACKER_H
#define LSPING_TRACKER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/db/lsping_db_source.h"

/* Part of every entry: who set it, and in which generation. */
struct lsping_origin {
	uint8_t source;
	uint8_t part;
	uint16_t generation;
};

struct lsping_tracked_part {
	uint16_t generation;
	size_t count;
	size_t fresh; /* how many of them are of this generation */
};

struct lsping_tracker {
	struct lsping_tracked_part parts[LSPING_SOURCE_COUNT][LSPING_PART_COUNT];
	uint64_t version[LSPING_SOURCE_COUNT]; /* see lsping_db_version() */
	void (*filter_changed)(void);	       /* see lsping_db_on_filter_change() */
};

/* An entry is new, is set again, or goes. All but a refresh advance its source's version. */
void lsping_tracker_add(struct lsping_tracker *tracker, struct lsping_origin *origin,
			enum lsping_source source, enum lsping_part part);
void lsping_tracker_refresh(struct lsping_tracker *tracker, struct lsping_origin *origin);
void lsping_tracker_remove(struct lsping_tracker *tracker, const struct lsping_origin *origin);

/* An entry's value was changed in place. */
static inline void lsping_tracker_changed(struct lsping_tracker *tracker,
					  enum lsping_source source)
{
	tracker->version[source]++;
}

void lsping_tracker_filter_changed(const struct lsping_tracker *tracker);

void lsping_tracker_mark_stale(struct lsping_tracker *tracker, enum lsping_source source,
			       enum lsping_part part);

/* In these two, `current` names a part of a source, and that part's present generation. */
static inline bool lsping_tracker_has_stale(const struct lsping_tracker *tracker,
					    const struct lsping_origin *current)
{
	const struct lsping_tracked_part *tracked =
		&tracker->parts[current->source][current->part];

	return tracked->fresh != tracked->count;
}

static inline bool lsping_origin_is_stale(const struct lsping_origin *origin,
					  const struct lsping_origin *current)
{
	return origin->source == current->source && origin->part == current->part &&
	       origin->generation != current->generation;
}

#endif /* LSPING_TRACKER_H */

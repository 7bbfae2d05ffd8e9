// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Counts each source's entries, and how many of them are stale.
 */
#include <zebra.h>

#include "lib/db/lsping_tracker.h"

void lsping_tracker_add(struct lsping_tracker *tracker, struct lsping_origin *origin,
			enum lsping_source source, enum lsping_part part)
{
	struct lsping_tracked_part *tracked = &tracker->parts[source][part];

	*origin = (struct lsping_origin){ .source = source,
					  .part = part,
					  .generation = tracked->generation };
	tracked->count++;
	tracked->fresh++;
	tracker->version[source]++;
}

void lsping_tracker_refresh(struct lsping_tracker *tracker, struct lsping_origin *origin)
{
	struct lsping_tracked_part *tracked = &tracker->parts[origin->source][origin->part];

	if (origin->generation != tracked->generation) {
		origin->generation = tracked->generation;
		tracked->fresh++;
	}
}

void lsping_tracker_remove(struct lsping_tracker *tracker, const struct lsping_origin *origin)
{
	struct lsping_tracked_part *tracked = &tracker->parts[origin->source][origin->part];

	tracked->count--;
	if (origin->generation == tracked->generation)
		tracked->fresh--;
	tracker->version[origin->source]++;
}

void lsping_tracker_mark_stale(struct lsping_tracker *tracker, enum lsping_source source,
			       enum lsping_part part)
{
	struct lsping_tracked_part *tracked = &tracker->parts[source][part];

	/*
	 * If all are stale already the generation stays, so that loads which keep failing cannot
	 * make it wrap around.
	 */
	if (tracked->fresh) {
		tracked->generation++;
		tracked->fresh = 0;
	}
}

void lsping_tracker_filter_changed(const struct lsping_tracker *tracker)
{
	if (tracker->filter_changed)
		tracker->filter_changed();
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Multipath sets: the addresses or labels that exercise one path (RFC 8029 3.4.1.1.1).
 *
 * A value is a label, or a destination number as lsping_destination_address() takes it. The
 * lsping_mp_ functions read a struct lsping_multipath, which only points at its bytes. A struct
 * lsping_mpset owns its bytes, and can be copied and kept.
 */
#ifndef LSPING_MPSET_H
#define LSPING_MPSET_H

#include "lib/codec/lsping_mapping.h"

/* The most values that are ever read from one set, and the widest mask that we build. */
#define LSPING_MP_MAX_VALUES 4096

/* Room for that mask after an IPv6 base address, inside the headers of multipath type 10. */
#define LSPING_MP_WRAPPING_LEN 12
#define LSPING_MPSET_BYTES     (LSPING_MP_WRAPPING_LEN + 16 + LSPING_MP_MAX_VALUES / 8)

struct lsping_mpset {
	uint8_t type;	/* enum lsping_multipath_type */
	uint8_t family; /* of the addresses */
	uint16_t length;
	uint8_t data[LSPING_MPSET_BYTES];
};

/* Private to the functions below. */
struct lsping_mp_iter {
	struct lsping_multipath set;
	uint8_t width;
	uint32_t position;
	uint32_t offset;
	uint32_t returned;
};

/*
 * Values come in the set's own order. An unknown type, or a length that does not suit the type,
 * gives none. Type 10 gives those of its address section, or if that is empty its label section.
 * Addresses outside the loopback ranges are skipped.
 */
void lsping_mp_iter_init(struct lsping_mp_iter *iter, const struct lsping_multipath *set);
bool lsping_mp_next(struct lsping_mp_iter *iter, uint32_t *value);

/* False if the set is empty. */
bool lsping_mp_first(const struct lsping_multipath *set, uint32_t *value);
unsigned int lsping_mp_count(const struct lsping_multipath *set);
bool lsping_mp_contains(const struct lsping_multipath *set, uint32_t value);

/* Whether the length suits the type. An unknown type is well formed, and empty. */
bool lsping_mp_well_formed(const struct lsping_multipath *set);

/* The addresses, or the labels, of a set of any type; type 0 if it has none. */
struct lsping_multipath lsping_mp_section(const struct lsping_multipath *set, bool labels);

/* An empty set of type 2, 4, 8 or 9. */
void lsping_mpset_init(struct lsping_mpset *set, enum lsping_multipath_type type, int family);

/* An empty set of the type and family of the values in model. */
void lsping_mpset_init_like(struct lsping_mpset *set, const struct lsping_multipath *model);

/* False, and no change, if there is no room. Ranges must be added to in ascending order. */
bool lsping_mpset_add(struct lsping_mpset *set, uint32_t value);

/* The same, but the set may not grow beyond limit bytes. */
bool lsping_mpset_add_within(struct lsping_mpset *set, uint32_t value, size_t limit);

/* Adds count values from first upwards, and returns how many there was room for. */
unsigned int lsping_mpset_add_run(struct lsping_mpset *set, uint32_t first, unsigned int count);

/* Makes the set the only section of a type 10. Nothing can be added afterwards. */
void lsping_mpset_wrap(struct lsping_mpset *set);

/* Keeps as many of a set's values as there is room for, in the type that holds them. */
void lsping_mpset_copy(struct lsping_mpset *set, const struct lsping_multipath *from);

/* The values of a that are also in b, in a's type. set must not hold the bytes of either. */
void lsping_mpset_intersect(struct lsping_mpset *set, const struct lsping_multipath *a,
			    const struct lsping_multipath *b);

/* The set as a mapping holds it, good while the set is unchanged. An empty set is type 0. */
struct lsping_multipath lsping_mpset_view(const struct lsping_mpset *set);

#endif

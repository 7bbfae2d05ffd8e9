// SPDX-License-Identifier: GPL-2.0-or-later
/* The lookup3 hash, written as two tables of rotations over a state of three words. */
#include <zebra.h>

#include "lib/multipath/lsping_lookup3.h"

#define STATE_WORDS 3
#define START	    0xdeadbeefU

static uint32_t rotate(uint32_t word, unsigned int bits)
{
	return word << bits | word >> (32 - bits);
}

static void mix(uint32_t state[STATE_WORDS])
{
	static const uint8_t rotations[] = { 4, 6, 8, 16, 19, 4 };

	for (size_t round = 0; round < array_size(rotations); round++) {
		uint32_t *target = &state[round % STATE_WORDS];
		uint32_t *source = &state[(round + 2) % STATE_WORDS];

		*target = (*target - *source) ^ rotate(*source, rotations[round]);
		*source += state[(round + 1) % STATE_WORDS];
	}
}

/* Each round folds the word made last into the oldest. */
static uint32_t finish(const uint32_t state[STATE_WORDS])
{
	static const uint8_t rotations[] = { 14, 11, 25, 16, 4, 14, 24 };
	uint32_t oldest = state[2], middle = state[0], newest = state[1];

	for (size_t round = 0; round < array_size(rotations); round++) {
		uint32_t made = (oldest ^ newest) - rotate(newest, rotations[round]);

		oldest = middle;
		middle = newest;
		newest = made;
	}
	return newest;
}

uint32_t lsping_lookup3(const uint32_t *words, size_t count, uint32_t seed)
{
	uint32_t start = START + (uint32_t)(count * sizeof(*words)) + seed;
	uint32_t state[STATE_WORDS] = { start, start, start };

	for (size_t i = 0; i < count; i++) {
		if (i && i % STATE_WORDS == 0)
			mix(state);
		state[i % STATE_WORDS] += words[i];
	}
	return finish(state);
}

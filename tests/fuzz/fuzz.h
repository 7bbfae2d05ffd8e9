// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the fuzz targets and the recorder of their seeds agree on.
 *
 * A failed cmocka assertion ends the process, which libFuzzer reports like any crash.
 */
#ifndef LSPING_FUZZ_H
#define LSPING_FUZZ_H

#include <setjmp.h>
#include <stdarg.h>
#include <cmocka.h>

#include "lib/base/lsping_cursor.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The bytes of settings that open an input, and those before each reply in a trace's. */
#define FUZZ_RESPONDER_SETTINGS 4
#define FUZZ_TRACE_SETTINGS	3
#define FUZZ_REPLY_SETTINGS	2

/* In the second byte of a trace's settings. */
#define FUZZ_TRACE_EXPLAIN 0x02

/* A piece is a 16-bit length and that many bytes, or all that are left. Free the copy. */
static inline uint8_t *fuzz_get_piece(struct lsping_cursor *in, size_t *length)
{
	uint8_t *piece;

	*length = lsping_get16(in);
	*length = MIN(*length, in->left);
	piece = malloc(*length ? *length : 1);
	lsping_get_bytes(in, piece, *length);
	return piece;
}

#endif

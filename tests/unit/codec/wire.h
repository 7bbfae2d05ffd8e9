// SPDX-License-Identifier: GPL-2.0-or-later
/* For tests: bytes written out in hex, FECs and addresses as text, and repeatable randomness. */
#ifndef LSPING_TEST_WIRE_H
#define LSPING_TEST_WIRE_H

#include <setjmp.h>
#include <stdarg.h>
#include <cmocka.h>

#include "lib/codec/lsping_msg.h"

/* Headers with handle 0x11, sequence 0x22 and no flags or times. */
#define REQUEST	      "0001 0000 01 02 00 00 00000011 00000022 0000000000000000 0000000000000000 "
#define REPLY	      "0001 0000 02 02 08 01 00000011 00000022 0000000000000000 0000000000000000 "
#define PROXY_REQUEST "0001 0000 03 02 00 00 00000011 00000022 0000000000000000 0000000000000000 "

/* A Target FEC Stack of LDP 192.0.2.4/32. */
#define TARGET "0001 000c 0001 0005 c0000204 20 000000 "

#define DB8(last) "20010db8 00000000 00000000 000000" last " "

struct bytes {
	const uint8_t *data;
	size_t length;
};

/* Spaces are ignored. The bytes are on the heap, exactly sized, until release_bytes(). */
struct bytes hex(const char *text);
struct bytes hex_repeated(const char *head, const char *piece, unsigned int times);
int release_bytes(void **state);

void assert_bytes(const uint8_t *data, size_t length, struct bytes expected);
void assert_address(const struct ipaddr *address, const char *expected);
void assert_fec(const struct lsping_fec *fec, const char *expected);

struct ipaddr address_of(const char *text);
struct lsping_fec fec_of(const char *text);

/* Decodes into one message that is first filled with rubbish, and checks the status. */
struct lsping_msg *decode(struct bytes wire, enum lsping_decode_status expected);

/* Decodes, and checks that encoding gives the same bytes back. */
struct lsping_msg *round_trip(const char *text);

void assert_refused(const char *text, const char *reason);

void seed_random(uint64_t seed);
uint32_t random_word(void);
uint32_t random_below(uint32_t limit);

#endif

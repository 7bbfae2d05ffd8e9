// SPDX-License-Identifier: GPL-2.0-or-later
/* Route distinguishers as text: RFC 4364 4.2. */
#include <zebra.h>

#include "printfrr.h"

#include "lib/base/lsping_cursor.h"
#include "lib/fec/lsping_rd.h"
#include "lib/base/lsping_parse.h"

enum {
	RD_AS2 = 0,
	RD_IPV4 = 1,
	RD_AS4 = 2,
};

const char *lsping_rd_str(const uint8_t rd[LSPING_RD_LEN], char *buf, size_t size)
{
	struct lsping_cursor in = lsping_cursor(rd, LSPING_RD_LEN);
	uint16_t type = lsping_get16(&in);
	uint32_t owner = type == RD_AS2 ? lsping_get16(&in) : lsping_get32(&in);
	uint32_t number = type == RD_AS2 ? lsping_get32(&in) : lsping_get16(&in);
	struct in_addr address = { .s_addr = htonl(owner) };

	/* A small AS number in the wide form would read back as the narrow one. */
	if (type == RD_AS2 || (type == RD_AS4 && owner > UINT16_MAX))
		snprintfrr(buf, size, "%u:%u", owner, number);
	else if (type == RD_IPV4)
		snprintfrr(buf, size, "%pI4:%u", &address, number);
	else
		lsping_hex_str(rd, LSPING_RD_LEN, buf, size);
	return buf;
}

/* Returns the type that the part before the colon calls for, or -1. */
static int parse_owner(char *text, uint32_t *owner)
{
	char *dot = strchr(text, '.');
	struct ipaddr address;
	uint32_t low;

	if (lsping_parse_address(text, &address, NULL) && IS_IPADDR_V4(&address)) {
		*owner = ntohl(address.ipaddr_v4.s_addr);
		return RD_IPV4;
	}
	/* bgpd can be set to print an AS number as two halves. */
	if (dot) {
		*dot = '\0';
		if (!lsping_parse_number(text, UINT16_MAX, owner, NULL) ||
		    !lsping_parse_number(dot + 1, UINT16_MAX, &low, NULL))
			return -1;
		*owner = *owner << 16 | low;
	} else if (!lsping_parse_number(text, UINT32_MAX, owner, NULL)) {
		return -1;
	}
	return *owner > UINT16_MAX ? RD_AS4 : RD_AS2;
}

bool lsping_rd_parse(uint8_t rd[LSPING_RD_LEN], const char *text)
{
	struct lsping_writer out = lsping_writer(rd, LSPING_RD_LEN);
	char copy[LSPING_RD_STRLEN], *colon;
	uint32_t owner, number;
	int type;

	if (strlcpy(copy, text, sizeof(copy)) >= sizeof(copy))
		return false;
	colon = strchr(copy, ':');
	if (!colon)
		return lsping_parse_hex(text, rd, LSPING_RD_LEN) == LSPING_RD_LEN;
	*colon = '\0';
	type = parse_owner(copy, &owner);
	if (type < 0 || !lsping_parse_number(colon + 1, type == RD_AS2 ? UINT32_MAX : UINT16_MAX,
					     &number, NULL))
		return false;

	lsping_put16(&out, type);
	if (type == RD_AS2) {
		lsping_put16(&out, owner);
		lsping_put32(&out, number);
	} else {
		lsping_put32(&out, owner);
		lsping_put16(&out, number);
	}
	return true;
}

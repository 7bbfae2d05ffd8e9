// SPDX-License-Identifier: GPL-2.0-or-later
/* The types of field that several families of FEC have in their text. */
#include <zebra.h>

#include "lib/fec/lsping_family.h"

static void write_u16(const struct lsping_fec *fec, const void *field, char *word)
{
	snprintfrr(word, LSPING_WORD_SIZE, "%u", *(const uint16_t *)field);
}

static bool read_u16(struct lsping_fec *fec, void *field, const char *word)
{
	uint32_t number;

	if (!lsping_parse_number(word, UINT16_MAX, &number, NULL))
		return false;
	*(uint16_t *)field = number;
	return true;
}

static void write_u32(const struct lsping_fec *fec, const void *field, char *word)
{
	snprintfrr(word, LSPING_WORD_SIZE, "%u", *(const uint32_t *)field);
}

static bool read_u32(struct lsping_fec *fec, void *field, const char *word)
{
	return lsping_parse_number(word, UINT32_MAX, field, NULL);
}

static void write_rd(const struct lsping_fec *fec, const void *field, char *word)
{
	lsping_rd_str(field, word, LSPING_WORD_SIZE);
}

static bool read_rd(struct lsping_fec *fec, void *field, const char *word)
{
	return lsping_rd_parse(field, word);
}

static void write_ip(const struct lsping_fec *fec, const void *field, char *word)
{
	inet_ntop(fec->family == AF_INET6 ? AF_INET6 : AF_INET, field, word, LSPING_WORD_SIZE);
}

/* The first address sets the family, and the others must follow it. */
static bool read_ip(struct lsping_fec *fec, void *field, const char *word)
{
	struct ipaddr address;

	if (!lsping_parse_address(word, &address, NULL))
		return false;
	if (fec->family == AF_UNSPEC)
		fec->family = ipaddr_family(&address);
	lsping_ip_from_ipaddr(field, &address);
	return fec->family == ipaddr_family(&address);
}

static void write_ipv4(const struct lsping_fec *fec, const void *field, char *word)
{
	inet_ntop(AF_INET, field, word, LSPING_WORD_SIZE);
}

static bool read_ipv4(struct lsping_fec *fec, void *field, const char *word)
{
	struct ipaddr address;

	if (!lsping_parse_address(word, &address, NULL) || !IS_IPADDR_V4(&address))
		return false;
	memcpy(field, &address.ipaddr_v4, sizeof(address.ipaddr_v4));
	return true;
}

const struct lsping_field_type lsping_u16_field = { "a number from 0 to 65535", write_u16,
						    read_u16 };
const struct lsping_field_type lsping_u32_field = { "a number from 0 to 4294967295", write_u32,
						    read_u32 };
const struct lsping_field_type lsping_ip_field = { "an IP address, of one family throughout",
						   write_ip, read_ip };
const struct lsping_field_type lsping_ipv4_field = { "an IPv4 address", write_ipv4, read_ipv4 };
const struct lsping_field_type lsping_rd_field = { "a route distinguisher", write_rd, read_rd };

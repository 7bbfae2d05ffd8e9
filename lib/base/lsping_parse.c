// SPDX-License-Identifier: GPL-2.0-or-later
/* The one parser of numbers, addresses and prefixes. */
#include <zebra.h>

#include "printfrr.h"

#include "lib/base/lsping_address.h"
#include "lib/base/lsping_label.h"
#include "lib/base/lsping_parse.h"

#define DIGITS "0123456789"

bool lsping_parse_number(const char *text, uint32_t max, uint32_t *number,
			 struct lsping_failure *why)
{
	const unsigned long long value = strtoull(text, NULL, 10);

	if (!*text || text[strspn(text, DIGITS)] || value > max)
		return lsping_fail(why, "\"%s\" is not a number from 0 to %u", text, max);
	*number = value;
	return true;
}

bool lsping_parse_seconds(const char *text, uint32_t *milliseconds, struct lsping_failure *why)
{
	size_t whole = strspn(text, DIGITS);
	const char *fraction = text + whole + (text[whole] == '.');
	size_t decimals = strspn(fraction, DIGITS);
	unsigned long long seconds = strtoull(text, NULL, 10);

	if (whole + decimals == 0 || decimals > 3 || fraction[decimals])
		return lsping_fail(why, "\"%s\" is not a number of seconds, such as 2 or 0.25",
				   text);
	if (seconds >= UINT32_MAX / 1000)
		return lsping_fail(why, "%s seconds is too long", text);

	*milliseconds = (uint32_t)seconds * 1000;
	for (uint32_t scale = 100; *fraction; fraction++, scale /= 10)
		*milliseconds += (uint32_t)(*fraction - '0') * scale;
	return true;
}

bool lsping_parse_label(const char *text, mpls_label_t *label, struct lsping_failure *why)
{
	if (strcmp(text, "implicit-null") == 0)
		*label = LSPING_LABEL_IMPLICIT_NULL;
	else if (strcmp(text, "explicit-null") == 0)
		*label = LSPING_LABEL_IPV4_NULL;
	else if (strcmp(text, "router-alert") == 0)
		*label = LSPING_LABEL_ROUTER_ALERT;
	else if (!lsping_parse_number(text, LSPING_LABEL_MAX, label, NULL))
		return lsping_fail(why, "\"%s\" is not a label from 0 to %d", text,
				   LSPING_LABEL_MAX);
	return true;
}

bool lsping_parse_address(const char *text, struct ipaddr *address, struct lsping_failure *why)
{
	if (str2ipaddr(text, address) != 0)
		return lsping_fail(why, "\"%s\" is not an IPv4 or IPv6 address", text);
	return true;
}

bool lsping_parse_name(const char *text, char *name, size_t size, struct lsping_failure *why)
{
	if (!*text || strlen(text) >= size)
		return lsping_fail(why, "a name here has 1 to %zu characters, and not %zu",
				   size - 1, strlen(text));
	strlcpy(name, text, size);
	return true;
}

/* libfrr's str2prefix() will not do: it takes "/abc" and "/256" for "/0", and "/288" for "/32". */
bool lsping_parse_prefix_unmasked(const char *text, struct prefix *prefix,
				  struct lsping_failure *why)
{
	char copy[PREFIX_STRLEN + 8];
	char *length_text = copy;
	struct ipaddr address = {};
	bool valid = strlcpy(copy, text, sizeof(copy)) < sizeof(copy) &&
		     lsping_parse_address(strsep(&length_text, "/"), &address, NULL);
	uint32_t length = IS_IPADDR_V4(&address) ? IPV4_MAX_BITLEN : IPV6_MAX_BITLEN;

	if (!valid || (length_text && !lsping_parse_number(length_text, length, &length, NULL)))
		return lsping_fail(why, "\"%s\" is not an IPv4 or IPv6 prefix", text);

	*prefix = lsping_host_prefix(&address);
	prefix->prefixlen = (uint16_t)length;
	return true;
}

bool lsping_parse_prefix(const char *text, struct prefix *prefix, struct lsping_failure *why)
{
	if (!lsping_parse_prefix_unmasked(text, prefix, why))
		return false;
	apply_mask(prefix);
	return true;
}

bool lsping_parse_mask(const char *text, uint8_t *length, struct lsping_failure *why)
{
	struct in_addr mask;
	uint32_t host_bits;

	if (inet_pton(AF_INET, text, &mask) != 1)
		return lsping_fail(why, "\"%s\" is not an IPv4 mask", text);
	host_bits = ~ntohl(mask.s_addr);
	if (host_bits & (host_bits + 1))
		return lsping_fail(
			why, "%s is not a mask: its ones must all come first, as in 255.255.255.0",
			text);
	*length = IPV4_MAX_BITLEN - __builtin_popcount(host_bits);
	return true;
}

int lsping_parse_hex(const char *text, uint8_t *bytes, size_t size)
{
	size_t digits = strspn(text, "0123456789abcdefABCDEF");

	if (text[digits] || digits % 2 || digits / 2 > size)
		return -1;
	for (size_t i = 0; i < digits / 2; i++) {
		char pair[] = { text[2 * i], text[2 * i + 1], '\0' };

		bytes[i] = strtoul(pair, NULL, 16);
	}
	return (int)(digits / 2);
}

const char *lsping_hex_str(const uint8_t *bytes, size_t count, char *buf, size_t size)
{
	strlcpy(buf, "", size);
	for (size_t i = 0; i < count && 2 * i + 2 < size; i++)
		snprintfrr(buf + 2 * i, size - 2 * i, "%02x", bytes[i]);
	return buf;
}

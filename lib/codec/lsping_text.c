// SPDX-License-Identifier: GPL-2.0-or-later
/* Numbers and bytes as text. */
#include <zebra.h>

#include "printfrr.h"

#include "lib/codec/lsping_text.h"

bool lsping_number_parse(const char *text, uint32_t max, uint32_t *number)
{
	unsigned long long value;
	char *end;

	if (!isdigit((unsigned char)text[0]))
		return false;
	value = strtoull(text, &end, 10);
	if (*end || value > max)
		return false;
	*number = value;
	return true;
}

int lsping_hex_parse(const char *text, uint8_t *bytes, size_t size)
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

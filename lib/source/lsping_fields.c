// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Picks checked values out of a daemon's JSON and text.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/base/lsping_parse.h"
#include "lib/source/lsping_source_ops.h"

struct json_object *lsping_field_get(struct json_object *object, const char *key)
{
	struct json_object *member = NULL;

	json_object_object_get_ex(object, key, &member);
	return member;
}

const char *lsping_field_text(struct json_object *object, const char *key)
{
	struct json_object *member = lsping_field_get(object, key);

	return json_object_is_type(member, json_type_string) ? json_object_get_string(member) : "";
}

bool lsping_field_flag(struct json_object *object, const char *key)
{
	struct json_object *member = lsping_field_get(object, key);

	return json_object_is_type(member, json_type_boolean) && json_object_get_boolean(member);
}

bool lsping_field_address(struct json_object *object, const char *key, struct ipaddr *address)
{
	return lsping_text_address(lsping_field_text(object, key), address);
}

static uint32_t leading_number(const char *text, uint32_t fallback)
{
	char digits[sizeof("4294967295") + 1];
	uint32_t number;

	/* Digits that do not fit make a number that is out of range anyway. */
	strlcpy(digits, text, MIN(strspn(text, "0123456789") + 1, sizeof(digits)));
	return lsping_parse_number(digits, UINT32_MAX, &number, NULL) ? number : fallback;
}

uint32_t lsping_field_number(struct json_object *object, const char *key, uint32_t fallback)
{
	struct json_object *member = lsping_field_get(object, key);
	int64_t number;

	if (!json_object_is_type(member, json_type_int))
		return leading_number(lsping_field_text(object, key), fallback);
	number = json_object_get_int64(member);
	return number >= 0 && number <= UINT32_MAX ? (uint32_t)number : fallback;
}

mpls_label_t lsping_field_label(struct json_object *object, const char *key)
{
	uint32_t label = lsping_field_number(object, key, UINT32_MAX);

	return label <= LSPING_LABEL_MAX ? label : MPLS_INVALID_LABEL;
}

struct json_object *lsping_field_element(struct json_object *array, size_t index)
{
	if (!json_object_is_type(array, json_type_array))
		return NULL;
	return json_object_array_get_idx(array, index);
}

bool lsping_text_prefix(const char *text, struct prefix *prefix)
{
	memset(prefix, 0, sizeof(*prefix));
	return strchr(text, '/') && lsping_parse_prefix_unmasked(text, prefix, NULL);
}

const char *lsping_text_after(const char *line, const char *start)
{
	size_t length = strlen(start);

	line += strspn(line, " ");
	return strncmp(line, start, length) ? NULL : line + length;
}

uint32_t lsping_text_number(const char *line, const char *mark, uint32_t fallback)
{
	const char *text = strstr(line, mark);

	if (!text)
		return fallback;
	text += strlen(mark);
	return leading_number(text + strspn(text, " "), fallback);
}

bool lsping_text_word(const char *text, char *word, size_t size)
{
	size_t length = text ? strcspn(text, " ,") : 0;

	if (!length || length >= size)
		return false;
	memcpy(word, text, length);
	word[length] = '\0';
	return true;
}

bool lsping_text_address(const char *text, struct ipaddr *address)
{
	char word[INET6_ADDRSTRLEN];

	memset(address, 0, sizeof(*address));
	return lsping_text_word(text, word, sizeof(word)) &&
	       lsping_parse_address(word, address, NULL);
}

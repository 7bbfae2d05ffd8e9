// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Helpers for writing and reading the daemon's JSON.
 */
#include <zebra.h>

#include "lspingd/state/lsping_json.h"

#include "lib/yang.h"

void lsping_json_add_text(struct json_object *json, const char *key, const char *text)
{
	if (text && *text)
		json_object_string_add(json, key, text);
}

void lsping_json_add_address(struct json_object *json, const char *key,
			     const struct ipaddr *address)
{
	char text[INET6_ADDRSTRLEN];

	if (!IS_IPADDR_NONE(address))
		json_object_string_add(json, key, ipaddr2str(address, text, sizeof(text)));
}

/* In local time, with the offset: libyang turns every date-and-time into that form. */
void lsping_json_add_time(struct json_object *json, const char *key, time_t when)
{
	char *text;

	if (when == 0 || ly_time_time2str(when, NULL, &text) != LY_SUCCESS)
		return;
	json_object_string_add(json, key, text);
	free(text);
}

void lsping_json_add_fec(struct json_object *json, const struct lsping_fec *fec)
{
	char text[LSPING_FEC_STRLEN];

	if (fec->kind == LSPING_FEC_NONE)
		return;
	json_object_string_add(json, "fecType", lsping_fec_info(fec->kind)->keyword);
	json_object_string_add(json, "fec", lsping_fec_str(fec, text, sizeof(text)));
}

void lsping_json_add_target(struct json_object *json, const struct lsping_target *target)
{
	char text[LSPING_TARGET_TEXT_SIZE];

	json_object_string_add(json, "target", lsping_target_text(target, text, sizeof(text)));
}

struct json_object *lsping_json_add_object(struct json_object *json, const char *key)
{
	struct json_object *member = json_object_new_object();

	json_object_object_add(json, key, member);
	return member;
}

struct json_object *lsping_json_add_array(struct json_object *json, const char *key)
{
	struct json_object *member = json_object_new_array();

	json_object_object_add(json, key, member);
	return member;
}

struct json_object *lsping_json_append_object(struct json_object *array)
{
	struct json_object *element = json_object_new_object();

	json_object_array_add(array, element);
	return element;
}

struct json_object *lsping_json_append_indexed(struct json_object *array)
{
	struct json_object *element = lsping_json_append_object(array);

	json_object_int_add(element, "index", (int64_t)json_object_array_length(array));
	return element;
}

const char *lsping_json_str(const struct json_object *json, const char *key, const char *absent)
{
	struct json_object *member = json_object_object_get(json, key);

	return member ? json_object_get_string(member) : absent;
}

int64_t lsping_json_int(const struct json_object *json, const char *key)
{
	return json_object_get_int64(json_object_object_get(json, key));
}

struct json_object *lsping_json_at(const struct json_object *array, size_t index)
{
	return array ? json_object_array_get_idx(array, index) : NULL;
}

const char *lsping_json_key(const char *name, size_t length, char key[LSPING_JSON_KEY_SIZE])
{
	size_t used = 0;

	for (size_t i = 0; i < length && used < LSPING_JSON_KEY_SIZE - 1; i++) {
		if (name[i] == '-')
			continue;
		key[used] = name[i];
		if (i > 0 && name[i - 1] == '-')
			key[used] = (char)toupper((unsigned char)name[i]);
		used++;
	}
	key[used] = '\0';
	return key;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Strict readers of what an operator types.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include "lib/codec/lsping_text.h"
#include "lspingd/nb/lsping_parse.h"

#define DIGITS		"0123456789"
#define BLANKS		" \t\r\n"
#define TARGET_TEXT_MAX 512

bool lsping_parse_number(const char *text, uint32_t max, uint32_t *number,
			 struct lsping_refusal *why)
{
	if (!lsping_number_parse(text, max, number))
		return lsping_refuse(why, "\"%s\" is not a number from 0 to %u", text, max);
	return true;
}

bool lsping_parse_seconds(const char *text, uint32_t *milliseconds, struct lsping_refusal *why)
{
	size_t whole = strspn(text, DIGITS);
	const char *fraction = text + whole + (text[whole] == '.');
	size_t decimals = strspn(fraction, DIGITS);
	unsigned long long seconds = strtoull(text, NULL, 10);

	if (whole + decimals == 0 || decimals > 3 || fraction[decimals])
		return lsping_refuse(why, "\"%s\" is not a number of seconds, such as 2 or 0.25",
				     text);
	if (seconds >= UINT32_MAX / 1000)
		return lsping_refuse(why, "%s seconds is too long", text);

	*milliseconds = (uint32_t)seconds * 1000;
	for (uint32_t scale = 100; *fraction; fraction++, scale /= 10)
		*milliseconds += (uint32_t)(*fraction - '0') * scale;
	return true;
}

bool lsping_parse_label(const char *text, mpls_label_t *label, struct lsping_refusal *why)
{
	if (strcmp(text, "implicit-null") == 0)
		*label = LSPING_LABEL_IMPLICIT_NULL;
	else if (strcmp(text, "explicit-null") == 0)
		*label = LSPING_LABEL_IPV4_NULL;
	else if (strcmp(text, "router-alert") == 0)
		*label = LSPING_LABEL_ROUTER_ALERT;
	else if (!lsping_number_parse(text, LSPING_LABEL_MAX, label))
		return lsping_refuse(why, "\"%s\" is not a label from 0 to %d", text,
				     LSPING_LABEL_MAX);
	return true;
}

bool lsping_parse_address(const char *text, struct ipaddr *address, struct lsping_refusal *why)
{
	if (str2ipaddr(text, address) != 0)
		return lsping_refuse(why, "\"%s\" is not an IPv4 or IPv6 address", text);
	return true;
}

/* Not str2prefix(), which takes "/abc" and "/256" for "/0". */
bool lsping_parse_prefix(const char *text, struct prefix *prefix, struct lsping_refusal *why)
{
	char copy[PREFIX_STRLEN + 8];
	char *length_text = copy;
	struct ipaddr address = {};
	bool valid = strlcpy(copy, text, sizeof(copy)) < sizeof(copy) &&
		     str2ipaddr(strsep(&length_text, "/"), &address) == 0;
	uint32_t length = IS_IPADDR_V4(&address) ? IPV4_MAX_BITLEN : IPV6_MAX_BITLEN;

	if (!valid || (length_text && !lsping_number_parse(length_text, length, &length)))
		return lsping_refuse(why, "\"%s\" is not an IPv4 or IPv6 prefix", text);

	memset(prefix, 0, sizeof(*prefix));
	prefix->family = IS_IPADDR_V4(&address) ? AF_INET : AF_INET6;
	prefix->prefixlen = (uint16_t)length;
	prefix->u.prefix6 = address.ipaddr_v6;
	apply_mask(prefix);
	return true;
}

bool lsping_parse_name(const char *text, char *name, size_t size, struct lsping_refusal *why)
{
	if (!*text || strlen(text) >= size)
		return lsping_refuse(why, "a name here has 1 to %zu characters, and not %zu",
				     size - 1, strlen(text));
	strlcpy(name, text, size);
	return true;
}

static bool parse_label_stack(char *text, struct lsping_target *target, struct lsping_refusal *why)
{
	while (text) {
		if (target->label_count == array_size(target->labels))
			return lsping_refuse(why, "a stack has at most %zu labels",
					     array_size(target->labels));
		if (!lsping_parse_label(strsep(&text, "/"), &target->labels[target->label_count++],
					why))
			return false;
	}
	return true;
}

/* Words in capitals stand for a field of the target. The first form that fits is taken. */
static const struct target_form {
	const char *words[6];
	enum lsping_target_kind kind;
	int family; /* that the prefix must have, if any */
} target_forms[] = {
	{ { "ldp", "PREFIX" }, LSPING_TARGET_LDP },
	{ { "bgp", "PREFIX" }, LSPING_TARGET_BGP },
	{ { "sr", "PREFIX" }, LSPING_TARGET_SR },
	{ { "sr", "adjacency", "ADDRESS" }, LSPING_TARGET_SR_ADJACENCY },
	{ { "generic", "PREFIX" }, LSPING_TARGET_GENERIC },
	{ { "ipv4", "PREFIX" }, LSPING_TARGET_ROUTE, AF_INET },
	{ { "ipv6", "PREFIX" }, LSPING_TARGET_ROUTE, AF_INET6 },
	{ { "rsvp", "NAME" }, LSPING_TARGET_RSVP },
	{ { "static", "NAME" }, LSPING_TARGET_STATIC },
	{ { "fec129", "NAME" }, LSPING_TARGET_FEC129 },
	{ { "l2vpn", "NAME" }, LSPING_TARGET_L2VPN },
	{ { "vpn", "vrf", "NAME", "PREFIX" }, LSPING_TARGET_VPN },
	{ { "pseudowire", "ADDRESS", "ID" }, LSPING_TARGET_PSEUDOWIRE },
	{ { "sr-policy", "color", "ID", "endpoint", "ADDRESS" }, LSPING_TARGET_SR_POLICY },
	{ { "nil-fec", "labels", "LABELS", "nexthop", "ADDRESS" }, LSPING_TARGET_NIL },
	{ { "nil-fec", "labels", "LABELS" }, LSPING_TARGET_NIL },
};

#define TARGET_WORDS array_size(target_forms[0].words)

static bool is_field(const char *word)
{
	return isupper((unsigned char)word[0]);
}

static bool form_fits(const struct target_form *form, char *const words[])
{
	for (size_t i = 0; i < TARGET_WORDS; i++) {
		if (!form->words[i] || !words[i])
			return !form->words[i] && !words[i];
		if (!is_field(form->words[i]) && strcmp(form->words[i], words[i]) != 0)
			return false;
	}
	return false;
}

static bool parse_field(const char *field, char *word, struct lsping_target *target,
			struct lsping_refusal *why)
{
	if (strcmp(field, "PREFIX") == 0)
		return lsping_parse_prefix(word, &target->prefix, why);
	if (strcmp(field, "ADDRESS") == 0)
		return lsping_parse_address(word, &target->address, why);
	if (strcmp(field, "NAME") == 0)
		return lsping_parse_name(word, target->name, sizeof(target->name), why);
	if (strcmp(field, "ID") == 0)
		return lsping_parse_number(word, UINT32_MAX, &target->id, why);
	return parse_label_stack(word, target, why);
}

static bool parse_form(const struct target_form *form, char *const words[],
		       struct lsping_target *target, struct lsping_refusal *why)
{
	memset(target, 0, sizeof(*target));
	target->kind = form->kind;
	for (size_t i = 0; form->words[i]; i++)
		if (is_field(form->words[i]) &&
		    !parse_field(form->words[i], words[i], target, why))
			return false;

	if (form->family && form->family != target->prefix.family)
		return lsping_refuse(why, "%s is not an %s prefix", words[1], words[0]);
	return true;
}

/* Shows the form that was probably meant. */
static bool refuse_target(const char *text, const char *keyword, struct lsping_refusal *why)
{
	for (size_t i = 0; keyword && i < array_size(target_forms); i++) {
		const char *const *words = target_forms[i].words;
		char usage[64] = "";

		if (strcmp(words[0], keyword) != 0)
			continue;
		for (; *words; words++) {
			strlcat(usage, " ", sizeof(usage));
			strlcat(usage, *words, sizeof(usage));
		}
		return lsping_refuse(why, "\"%s\" does not have the form%s", text, usage);
	}
	return lsping_refuse(why, "\"%s\" is not a FEC, such as \"ldp 192.0.2.4/32\"", text);
}

bool lsping_parse_target(const char *text, struct lsping_target *target,
			 struct lsping_refusal *why)
{
	char copy[TARGET_TEXT_MAX];
	char *words[TARGET_WORDS];
	char *rest;

	if (strlcpy(copy, text, sizeof(copy)) >= sizeof(copy))
		return lsping_refuse(why, "a FEC has fewer than %zu characters", sizeof(copy));
	for (size_t i = 0; i < TARGET_WORDS; i++)
		words[i] = strtok_r(i == 0 ? copy : NULL, BLANKS, &rest);

	for (size_t i = 0; i < array_size(target_forms); i++)
		if (form_fits(&target_forms[i], words))
			return parse_form(&target_forms[i], words, target, why);
	return refuse_target(text, words[0], why);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Strict readers of what an operator types.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include "lib/base/lsping_parse.h"
#include "lspingd/nb/lsping_target_text.h"

#define BLANKS		" \t\r\n"
#define TARGET_TEXT_MAX 512

static bool parse_label_stack(char *text, struct lsping_target *target, struct lsping_failure *why)
{
	while (text) {
		if (target->label_count == array_size(target->labels))
			return lsping_fail(why, "a stack has at most %zu labels",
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
			struct lsping_failure *why)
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
		       struct lsping_target *target, struct lsping_failure *why)
{
	memset(target, 0, sizeof(*target));
	target->kind = form->kind;
	for (size_t i = 0; form->words[i]; i++)
		if (is_field(form->words[i]) &&
		    !parse_field(form->words[i], words[i], target, why))
			return false;

	if (form->family && form->family != target->prefix.family)
		return lsping_fail(why, "%s is not an %s prefix", words[1], words[0]);
	return true;
}

/* Shows the form that was probably meant. */
static bool refuse_target(const char *text, const char *keyword, struct lsping_failure *why)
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
		return lsping_fail(why, "\"%s\" does not have the form%s", text, usage);
	}
	return lsping_fail(why, "\"%s\" is not a FEC, such as \"ldp 192.0.2.4/32\"", text);
}

bool lsping_parse_target(const char *text, struct lsping_target *target,
			 struct lsping_failure *why)
{
	char copy[TARGET_TEXT_MAX];
	char *words[TARGET_WORDS];
	char *rest;

	if (strlcpy(copy, text, sizeof(copy)) >= sizeof(copy))
		return lsping_fail(why, "a FEC has fewer than %zu characters", sizeof(copy));
	for (size_t i = 0; i < TARGET_WORDS; i++)
		words[i] = strtok_r(i == 0 ? copy : NULL, BLANKS, &rest);

	for (size_t i = 0; i < array_size(target_forms); i++)
		if (form_fits(&target_forms[i], words))
			return parse_form(&target_forms[i], words, target, why);
	return refuse_target(text, words[0], why);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Targets: their text, checks and order, by what the registry says of each kind. */
#include <zebra.h>

#include "lib/base/lsping_parse.h"
#include "lib/fec/lsping_target.h"

#define BLANKS		" \t\r\n"
#define TARGET_TEXT_MAX 512

/* FRR writes a stack with slashes, and IOS with commas. */
static bool parse_label_stack(const char *word, struct lsping_target *target,
			      struct lsping_failure *why)
{
	char copy[TARGET_TEXT_MAX];
	char *text = copy;

	if (strlcpy(copy, word, sizeof(copy)) >= sizeof(copy))
		return lsping_fail(why, "a stack has fewer than %zu characters", sizeof(copy));
	while (text) {
		if (target->label_count == array_size(target->labels))
			return lsping_fail(why, "a stack has at most %zu labels",
					   array_size(target->labels));
		if (!lsping_parse_label(strsep(&text, "/,"),
					&target->labels[target->label_count++], why))
			return false;
	}
	return true;
}

static bool is_field(const char *word)
{
	return isupper((unsigned char)word[0]);
}

static bool parse_field(const char *field, const char *word, struct lsping_target *target,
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

static size_t word_count(const char *const words[LSPING_TARGET_WORDS])
{
	size_t count = 0;

	while (count < LSPING_TARGET_WORDS && words[count])
		count++;
	return count;
}

static bool words_fit(const struct lsping_target_kind *kind, const char *const words[])
{
	const size_t given = word_count(words), all = word_count(kind->words);

	if (given != all && given != all - kind->optional_words)
		return false;
	for (size_t i = 0; i < given; i++)
		if (!is_field(kind->words[i]) && strcmp(kind->words[i], words[i]) != 0)
			return false;
	return true;
}

static bool parse_words(const struct lsping_target_kind *kind, const char *const words[],
			struct lsping_target *target, struct lsping_failure *why)
{
	memset(target, 0, sizeof(*target));
	target->kind = kind;
	for (size_t i = 0; kind->words[i] && words[i]; i++)
		if (is_field(kind->words[i]) &&
		    !parse_field(kind->words[i], words[i], target, why))
			return false;
	if (kind->family && kind->family != target->prefix.family)
		return lsping_fail(why, "%s is not an %s prefix", words[1], words[0]);
	return true;
}

/* Shows the form that was probably meant. */
static bool fail_with_usage(const char *text, const char *keyword, struct lsping_failure *why)
{
	for (size_t i = 0; keyword && lsping_target_kinds[i]; i++) {
		const char *const *words = lsping_target_kinds[i]->words;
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

bool lsping_target_parse(const char *text, struct lsping_target *target,
			 struct lsping_failure *why)
{
	char copy[TARGET_TEXT_MAX];
	const char *words[LSPING_TARGET_WORDS];
	char *rest;

	if (strlcpy(copy, text, sizeof(copy)) >= sizeof(copy))
		return lsping_fail(why, "a FEC has fewer than %zu characters", sizeof(copy));
	for (size_t i = 0; i < LSPING_TARGET_WORDS; i++)
		words[i] = strtok_r(i == 0 ? copy : NULL, BLANKS, &rest);

	for (size_t i = 0; lsping_target_kinds[i]; i++)
		if (words_fit(lsping_target_kinds[i], words))
			return parse_words(lsping_target_kinds[i], words, target, why);
	return fail_with_usage(text, words[0], why);
}

bool lsping_target_from_leaves(const struct lsping_target_kind *kind,
			       const char *const values[LSPING_TARGET_LEAVES],
			       struct lsping_target *target, struct lsping_failure *why)
{
	const char *words[LSPING_TARGET_WORDS] = {};

	for (size_t i = 0; i < word_count(kind->words) - kind->optional_words; i++)
		words[i] = is_field(kind->words[i]) ? *values++ : kind->words[i];
	return parse_words(kind, words, target, why);
}

const char *lsping_target_kind_id(const struct lsping_target_kind *kind)
{
	return kind->id ? kind->id : kind->words[0];
}

const struct lsping_target_kind *lsping_target_kind_by_id(const char *id)
{
	const struct lsping_target_kind *const *kind = lsping_target_kinds;

	while (*kind && strcmp(lsping_target_kind_id(*kind), id) != 0)
		kind++;
	return *kind;
}

static void write_word(struct fbuf *text, const char *word, const struct lsping_target *target)
{
	if (!is_field(word))
		bputs(text, word);
	else if (strcmp(word, "PREFIX") == 0)
		bprintfrr(text, "%pFX", &target->prefix);
	else if (strcmp(word, "ADDRESS") == 0)
		bprintfrr(text, "%pIA", &target->address);
	else if (strcmp(word, "NAME") == 0)
		bputs(text, target->name);
	else if (strcmp(word, "ID") == 0)
		bprintfrr(text, "%u", target->id);
	else
		for (size_t i = 0; i < target->label_count; i++)
			bprintfrr(text, "%s%u", i ? "/" : "", target->labels[i]);
}

const char *lsping_target_text(const struct lsping_target *target, char *buf, size_t size)
{
	struct fbuf text = { .buf = buf, .pos = buf, .len = size - 1 };

	for (size_t i = 0; target->kind->words[i]; i++) {
		if (i)
			bputch(&text, ' ');
		write_word(&text, target->kind->words[i], target);
	}
	*text.pos = '\0';
	return buf;
}

/* What the target lacks of the member that a word stands for, or NULL. */
static const char *missing(const struct lsping_target *target, const char *word)
{
	if (strcmp(word, "PREFIX") == 0 && target->prefix.family != AF_INET &&
	    target->prefix.family != AF_INET6)
		return "a prefix";
	if (strcmp(word, "ADDRESS") == 0 && IS_IPADDR_NONE(&target->address))
		return "an address";
	if (strcmp(word, "NAME") == 0 && !target->name[0])
		return "a name";
	if (strcmp(word, "ID") == 0 && target->id < target->kind->least_id)
		return "an ID";
	return NULL;
}

static bool check_labels(const struct lsping_target *target, struct lsping_failure *why)
{
	if (target->label_count < 1 || target->label_count > LSPING_MAX_LABELS)
		return lsping_fail(why, "A Nil FEC needs from 1 to %d labels", LSPING_MAX_LABELS);
	for (unsigned int i = 0; i < target->label_count; i++)
		if (target->labels[i] > LSPING_LABEL_MAX)
			return lsping_fail(why, "Label %u is above the highest label, %d",
					   target->labels[i], LSPING_LABEL_MAX);
	return true;
}

bool lsping_target_check(const struct lsping_target *target, struct lsping_failure *why)
{
	const struct lsping_target_kind *kind = target->kind;

	if (!kind)
		return lsping_fail(why, "Unknown kind of FEC");
	for (size_t i = 0; i < word_count(kind->words) - kind->optional_words; i++) {
		const char *member = missing(target, kind->words[i]);

		if (member && kind->needs)
			return lsping_fail(why, "%s", kind->needs);
		if (member)
			return lsping_fail(why, "This FEC needs %s", member);
	}
	return kind->lookup != LSPING_BY_LABELS || check_labels(target, why);
}

static size_t kind_rank(const struct lsping_target_kind *kind)
{
	size_t rank = 0;

	while (lsping_target_kinds[rank] && lsping_target_kinds[rank] != kind)
		rank++;
	return rank;
}

static int prefix_order(const struct prefix *a, const struct prefix *b)
{
	int order = numcmp(a->family, b->family);

	if (!order && a->family)
		order = memcmp(&a->u.prefix6, &b->u.prefix6, prefix_blen(a));
	return order ? order : numcmp(a->prefixlen, b->prefixlen);
}

int lsping_target_cmp(const struct lsping_target *a, const struct lsping_target *b)
{
	int order = a->kind == b->kind ? 0 : numcmp(kind_rank(a->kind), kind_rank(b->kind));

	if (!order)
		order = prefix_order(&a->prefix, &b->prefix);
	if (!order)
		order = strcmp(a->name, b->name);
	if (!order)
		order = ipaddr_cmp(&a->address, &b->address);
	if (!order)
		order = numcmp(a->id, b->id);
	for (size_t i = 0; !order && i < MIN(a->label_count, b->label_count); i++)
		order = numcmp(a->labels[i], b->labels[i]);
	return order ? order : numcmp(a->label_count, b->label_count);
}

bool lsping_target_fec(const struct lsping_target *target, struct lsping_fec *fec)
{
	const struct lsping_target_kind *kind = target->kind;
	const bool whole = kind->lookup == LSPING_BY_PREFIX || kind->lookup == LSPING_BY_ROUTE;

	if (whole)
		lsping_fec_init_prefix(fec, kind->fec, &target->prefix);
	else
		lsping_fec_init(fec, kind->fec, AF_INET);
	return whole;
}

uint32_t lsping_target_group_kinds(const char *group)
{
	uint32_t kinds = 0;

	for (size_t i = 0; lsping_target_kinds[i]; i++) {
		const struct lsping_target_kind *kind = lsping_target_kinds[i];

		if (kind->group && (!group || strcmp(kind->group, group) == 0))
			kinds |= LSPING_FEC_BIT(kind->fec);
	}
	return kinds;
}

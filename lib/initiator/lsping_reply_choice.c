// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reply choices (a reply mode, perhaps with a reply path): their text, and the rules for an order.
 */
#include <zebra.h>

#include "lib/base/lsping_parse.h"
#include "lib/codec/lsping_codes.h"
#include "lib/initiator/lsping_request.h"

/* The longest word, a colon and a name. */
#define CHOICE_TEXT_SIZE (20 + LSPING_NAME_SIZE)

static const struct choice_keyword {
	const char *word;
	enum lsping_reply_choice_kind kind;
	const struct lsping_target_kind *lsp;
} choice_keywords[] = {
	{ .word = "udp", .kind = LSPING_REPLY_CHOICE_UDP },
	{ .word = "no-reply", .kind = LSPING_REPLY_CHOICE_NO_REPLY },
	{ .word = "router-alert", .kind = LSPING_REPLY_CHOICE_ROUTER_ALERT },
	{ .word = "control-channel", .kind = LSPING_REPLY_CHOICE_CONTROL_CHANNEL },
	{ .word = "reverse-lsp", .kind = LSPING_REPLY_CHOICE_REVERSE_LSP },
	{ .word = "bidirectional", .kind = LSPING_REPLY_CHOICE_BIDIRECTIONAL },
	{ .word = "alternative", .kind = LSPING_REPLY_CHOICE_ALTERNATIVE },
	{ "ldp", LSPING_REPLY_CHOICE_LSP, &lsping_target_ldp },
	{ "bgp", LSPING_REPLY_CHOICE_LSP, &lsping_target_bgp },
	{ "sr", LSPING_REPLY_CHOICE_LSP, &lsping_target_sr },
	{ "generic", LSPING_REPLY_CHOICE_LSP, &lsping_target_generic },
	{ "rsvp", LSPING_REPLY_CHOICE_LSP, &lsping_target_rsvp },
	{ "static", LSPING_REPLY_CHOICE_LSP, &lsping_target_static },
	{ "rsvp-tunnel", LSPING_REPLY_CHOICE_TUNNEL, &lsping_target_rsvp },
	{ "rsvp-primary", LSPING_REPLY_CHOICE_PRIMARY, &lsping_target_rsvp },
	{ "rsvp-secondary", LSPING_REPLY_CHOICE_SECONDARY, &lsping_target_rsvp },
	{ "static-tunnel", LSPING_REPLY_CHOICE_TUNNEL, &lsping_target_static },
	{ "static-primary", LSPING_REPLY_CHOICE_PRIMARY, &lsping_target_static },
	{ "static-secondary", LSPING_REPLY_CHOICE_SECONDARY, &lsping_target_static },
};

static bool is_named(const struct lsping_target_kind *lsp)
{
	return lsp->lookup == LSPING_BY_NAME;
}

uint8_t lsping_reply_choice_mode(const struct lsping_reply_choice *choice)
{
	static const uint8_t modes[] = {
		[LSPING_REPLY_CHOICE_UDP] = LSPING_REPLY_UDP,
		[LSPING_REPLY_CHOICE_NO_REPLY] = LSPING_REPLY_NONE,
		[LSPING_REPLY_CHOICE_ROUTER_ALERT] = LSPING_REPLY_UDP_ALERT,
		[LSPING_REPLY_CHOICE_CONTROL_CHANNEL] = LSPING_REPLY_CONTROL_CHANNEL,
	};

	return choice->kind < array_size(modes) ? modes[choice->kind] : LSPING_REPLY_PATH;
}

static const struct choice_keyword *find_keyword(const char *text, size_t length)
{
	for (size_t i = 0; i < array_size(choice_keywords); i++)
		if (strlen(choice_keywords[i].word) == length &&
		    !memcmp(choice_keywords[i].word, text, length))
			return &choice_keywords[i];
	return NULL;
}

static bool parse_lsp(const char *text, struct lsping_reply_choice *choice,
		      struct lsping_failure *why)
{
	if (is_named(choice->lsp)) {
		if (strlcpy(choice->name, text, sizeof(choice->name)) >= sizeof(choice->name))
			return lsping_fail(why, "An LSP's name has at most %zu characters",
					   sizeof(choice->name) - 1);
		return true;
	}
	if (!lsping_parse_prefix(text, &choice->prefix, NULL))
		return lsping_fail(why, "Reply path \"%s\" is not a prefix", text);
	return true;
}

bool lsping_reply_choice_parse(const char *word, struct lsping_reply_choice *choice,
			       struct lsping_failure *why)
{
	size_t length = strcspn(word, ":");
	const struct choice_keyword *row = find_keyword(word, length);

	memset(choice, 0, sizeof(*choice));
	if (!row || (row->kind < LSPING_REPLY_CHOICE_LSP && word[length]))
		return lsping_fail(
			why,
			"\"%s\" is no way to reply: use udp, router-alert, control-channel, reverse-lsp, bidirectional, alternative, or an LSP such as ldp:PREFIX or rsvp:NAME",
			word);
	choice->kind = row->kind;
	choice->lsp = row->lsp;
	if (row->kind < LSPING_REPLY_CHOICE_LSP)
		return true;
	if (!word[length] || !word[length + 1])
		return lsping_fail(why, "Say which LSP, as in %s:%s", row->word,
				   is_named(row->lsp) ? "NAME" : "PREFIX");
	return parse_lsp(word + length + 1, choice, why);
}

const char *lsping_reply_choice_text(const struct lsping_reply_choice *choice, char *buf,
				     size_t size)
{
	const char *word = "unknown";

	for (size_t i = 0; i < array_size(choice_keywords); i++)
		if (choice_keywords[i].kind == choice->kind &&
		    (choice->kind < LSPING_REPLY_CHOICE_LSP ||
		     choice_keywords[i].lsp == choice->lsp))
			word = choice_keywords[i].word;

	if (choice->kind < LSPING_REPLY_CHOICE_LSP)
		strlcpy(buf, word, size);
	else if (is_named(choice->lsp))
		snprintfrr(buf, size, "%s:%s", word, choice->name);
	else
		snprintfrr(buf, size, "%s:%pFX", word, &choice->prefix);
	return buf;
}

static bool fail_too_many(struct lsping_failure *why)
{
	return lsping_fail(why, "A reply order has at most %d ways", LSPING_REPLY_CHOICES_MAX);
}

bool lsping_reply_choices_validate(const struct lsping_reply_choices *order,
				   struct lsping_failure *why)
{
	bool seen[LSPING_REPLY_PATH] = {};
	char text[CHOICE_TEXT_SIZE];

	if (order->count > LSPING_REPLY_CHOICES_MAX)
		return fail_too_many(why);
	for (unsigned int i = 0; i < order->count; i++) {
		uint8_t mode = lsping_reply_choice_mode(&order->choices[i]);

		if (mode == LSPING_REPLY_PATH)
			continue;
		if (mode == LSPING_REPLY_NONE)
			return lsping_fail(
				why,
				"A reply order must not contain no-reply (RFC 7737 section 3.2, rule 9)");
		if (seen[mode])
			return lsping_fail(
				why,
				"A reply order must not repeat %s (RFC 7737 section 3.2, rule 7)",
				lsping_reply_choice_text(&order->choices[i], text, sizeof(text)));
		seen[mode] = true;
	}
	return true;
}

bool lsping_reply_choices_parse(const char *text, struct lsping_reply_choices *order,
				struct lsping_failure *why)
{
	char word[2 * CHOICE_TEXT_SIZE];

	memset(order, 0, sizeof(*order));
	if (!strcmp(text, "none"))
		return true;
	if (!text[strspn(text, ",")])
		return lsping_fail(
			why,
			"A reply order needs at least one way (RFC 7737 section 3.2, rule 6)");
	do {
		size_t length = strcspn(text, ",");

		if (order->count == LSPING_REPLY_CHOICES_MAX)
			return fail_too_many(why);
		/* Whatever is cut short here is still too long to parse. */
		strlcpy(word, text, MIN(length + 1, sizeof(word)));
		if (!lsping_reply_choice_parse(word, &order->choices[order->count++], why))
			return false;
		text += length;
	} while (*text++);
	return lsping_reply_choices_validate(order, why);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turns the words of a ping or a trace, however they are spelt, into options.
 */
#include <zebra.h>

#include "lspingd/cli/lsping_cli_options.h"

#include "lib/base/lsping_parse.h"
#include "lib/db/lsping_find.h"
#include "lspingd/lsping_main.h"

#define PHRASE_SIZE 128

/* A keyword sets its flag, unless it is the flag's name after "no-", as no-validate-fec is. */
static const char *option_text(const struct cmd_token *token, const char *name)
{
	const char *word = lsping_cli_word(token);

	if (!lsping_option_is_flag(name))
		return word;
	return strncmp(word, "no-", 3) == 0 && strcmp(word + 3, name) == 0 ? "false" : "true";
}

/* The option that ends at argv[last], in the operator's spelling. */
static const char *phrase(struct cmd_token *argv[], int last, char text[PHRASE_SIZE])
{
	int first = last;

	while (first > 0 && !argv[first - 1]->varname)
		first--;
	text[0] = '\0';
	for (int i = first; i <= last; i++) {
		strlcat(text, i > first ? " " : "", PHRASE_SIZE);
		strlcat(text, argv[i]->type == WORD_TKN ? argv[i]->text : argv[i]->arg,
			PHRASE_SIZE);
	}
	return text;
}

/* Two spellings of one option may both be given, if they agree. */
static bool set_option(struct cmd_token *argv[], int index, const char *name,
		       struct lsping_options *options, struct lsping_failure *why)
{
	const char *text = option_text(argv[index], name);
	char earlier[PHRASE_SIZE], later[PHRASE_SIZE];

	for (int i = 0; i < index; i++)
		if (argv[i]->varname && strcmp(argv[i]->varname, argv[index]->varname) == 0)
			return strcmp(option_text(argv[i], name), text) == 0 ||
			       lsping_fail(why, "%s is given twice: \"%s\" contradicts \"%s\"",
					   name, phrase(argv, index, later),
					   phrase(argv, i, earlier));
	return lsping_options_set(options, name, text, why);
}

/* The variables that are read here or by the command, and are no option. */
static bool is_option(const char *name)
{
	static const char *const others[] = { "",	"format",    "mask",	  "prefix",
					      "tunnel", "tunnel-id", "no-resolve" };

	for (size_t i = 0; i < array_size(others); i++)
		if (strcmp(others[i], name) == 0)
			return false;
	return true;
}

static bool read_each(int argc, struct cmd_token *argv[], struct lsping_options *options,
		      struct lsping_failure *why)
{
	char name[LSPING_CLI_NAME_SIZE];
	unsigned int formats = 0;

	for (int i = 0; i < argc; i++) {
		formats += strcmp(lsping_cli_leaf_name(argv[i], name), "format") == 0;
		if (is_option(name) && !set_option(argv, i, name, options, why))
			return false;
	}
	return formats <= 1 || lsping_fail(why, "Give json or dot, not both");
}

/* `mask` may be NULL. */
static bool read_prefix(const char *text, const char *mask, struct lsping_cli_options *read,
			struct lsping_failure *why)
{
	struct prefix prefix;
	uint8_t length;

	if (!mask)
		return lsping_options_set(&read->options, "prefix", text, why);
	if (!lsping_parse_prefix_unmasked(text, &prefix, why) ||
	    !lsping_parse_mask(mask, &length, why))
		return false;
	if (strchr(text, '/') && prefix.prefixlen != length)
		return lsping_fail(why, "The mask %s contradicts %s: it means /%u", mask, text,
				   length);
	prefix.prefixlen = length;
	prefix2str(&prefix, read->prefix, sizeof(read->prefix));
	return lsping_options_set(&read->options, "prefix", read->prefix, why);
}

/* A tunnel interface of IOS: its type, which may be shortened, and its number, joined or apart. */
static bool read_tunnel(const char *word, const char *number, struct lsping_cli_options *read,
			struct lsping_failure *why)
{
	const size_t letters = strcspn(word, "0123456789");
	uint32_t id;

	if (strncasecmp(word, "tunnel-te", letters) != 0 || (number && word[letters]) ||
	    !lsping_parse_number(number ? number : word + letters, UINT16_MAX, &id, NULL))
		return lsping_fail(why, "\"%s%s%s\" is not a tunnel, such as \"tunnel 1\"", word,
				   number ? " " : "", number ? number : "");
	return lsping_tunnel_name_find(lsping_db, id, read->name, why) &&
	       lsping_options_set(&read->options, "name", read->name, why);
}

/* On IOS XR a prefix SID may also be tested as a BGP or a generic FEC. */
static bool read_sr_mpls(struct lsping_options *options, struct lsping_failure *why)
{
	const char *type = lsping_options_get(options, "fec-type");

	if (type)
		return strcmp(type, "ldp") != 0 ||
		       lsping_fail(why, "fec-type ldp contradicts \"sr-mpls\"");
	return !lsping_options_get(options, "prefix") ||
	       lsping_options_set(options, "fec-type", "sr", why);
}

bool lsping_cli_read_options(int argc, struct cmd_token *argv[], int first,
			     struct lsping_cli_options *read, struct lsping_failure *why)
{
	const bool sr_mpls = strcmp(argv[1]->text, "sr-mpls") == 0;
	const int used = lsping_cli_join(argc - first, argv + first, "target", read->target);
	struct lsping_options *options = &read->options;
	const char *prefix, *tunnel;

	argc -= first + used;
	argv += first + used;
	prefix = lsping_cli_find(argc, argv, "prefix");
	tunnel = lsping_cli_find(argc, argv, "tunnel");

	if ((used && !lsping_options_set(options, "target", read->target, why)) ||
	    !read_each(argc, argv, options, why))
		return false;
	if (prefix && !read_prefix(prefix, lsping_cli_find(argc, argv, "mask"), read, why))
		return false;
	if (tunnel && !read_tunnel(tunnel, lsping_cli_find(argc, argv, "tunnel_id"), read, why))
		return false;
	if (sr_mpls && !read_sr_mpls(options, why))
		return false;
	/* Junos has no other word for a trace of every path. */
	if (lsping_options_get(options, "max-paths") && !lsping_options_get(options, "multipath"))
		return lsping_options_set(options, "multipath", "true", why);
	return true;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reads the speaker's file, whose format is in doc/binding-api.md.
 */
#include <zebra.h>

#include "speaker/lsping_speaker.h"

#include "lib/frrstr.h"

#include "lib/base/lsping_memory.h"
#include "lib/base/lsping_parse.h"

DEFINE_MTYPE_STATIC(LSPING, SPEAKER, "Speaker's table");

#define SPACE " \t\r\n"

/* The byte-order mark in each encoding. */
#define UTF8_BOM     "\xef\xbb\xbf"
#define UTF16_LE_BOM "\xff\xfe"
#define UTF16_BE_BOM "\xfe\xff"

static int fec_cmp(const struct lsping_speaker_fec *a, const struct lsping_speaker_fec *b)
{
	return strcmp(a->name, b->name);
}

DECLARE_RBTREE_UNIQ(lsping_speaker_fecs, struct lsping_speaker_fec, item, fec_cmp);

struct reader {
	const char *path;
	unsigned int line;
	char *rest;
	struct lsping_speaker_table *table;
	struct lsping_speaker_lsp **end;
};

static bool complain(const struct reader *reader, const char *problem, const char *word)
{
	fprintf(stderr, "%s:%u: %s%s%s\n", reader->path, reader->line, problem, *word ? ": " : "",
		word);
	return false;
}

/* At the end of the line, the empty word. */
static char *next_word(struct reader *reader)
{
	char *word = reader->rest + strspn(reader->rest, SPACE);

	reader->rest = word + strcspn(word, SPACE);
	if (*reader->rest)
		*reader->rest++ = '\0';
	return word;
}

static bool read_address(struct reader *reader, struct ipaddr *address)
{
	const char *word = next_word(reader);

	return lsping_parse_address(word, address, NULL) ||
	       complain(reader, "expected an address", word);
}

static bool read_prefix(struct reader *reader, struct prefix *prefix)
{
	const char *word = next_word(reader);
	struct prefix masked;

	if (!lsping_parse_prefix_unmasked(word, prefix, NULL))
		return complain(reader, "expected a prefix", word);
	masked = *prefix;
	apply_mask(&masked);
	return prefix_same(&masked, prefix) || complain(reader, "the prefix has host bits", word);
}

static bool parse_label(struct reader *reader, const char *word, int family, mpls_label_t *label)
{
	if (!strcmp(word, "implicit-null"))
		*label = MPLS_LABEL_IMPLICIT_NULL;
	else if (!strcmp(word, "explicit-null"))
		*label = family == AF_INET6 ? MPLS_LABEL_IPV6_EXPLICIT_NULL
					    : MPLS_LABEL_IPV4_EXPLICIT_NULL;
	else if (!lsping_parse_number(word, MPLS_LABEL_MAX, label, NULL))
		return complain(reader, "expected a label", word);
	return true;
}

static bool find_fec(struct reader *reader, char *name, struct lsping_speaker_fec **fec)
{
	*fec = lsping_speaker_fecs_find(&reader->table->fecs,
					&(struct lsping_speaker_fec){ .name = name });
	return *fec || complain(reader, "no line above defines this FEC", name);
}

/* fec NAME FEC... [pipe] [peer ADDRESS] */
static bool read_fec(struct reader *reader)
{
	struct lsping_speaker_fec draft = { .name = next_word(reader) }, *fec;
	char text[LSPING_FEC_STRLEN + 32] = "";
	struct lsping_failure why;
	struct lsping_fec parsed;

	for (const char *word = next_word(reader); *word; word = next_word(reader)) {
		if (!strcmp(word, "pipe")) {
			draft.pipe = true;
		} else if (!strcmp(word, "peer")) {
			if (!read_address(reader, &draft.peer))
				return false;
		} else if ((*text && strlcat(text, " ", sizeof(text)) >= sizeof(text)) ||
			   strlcat(text, word, sizeof(text)) >= sizeof(text)) {
			return complain(reader, "the FEC is too long", "");
		}
	}
	if (!lsping_fec_parse(&parsed, text, &why))
		return complain(reader, why.text, "");
	if (lsping_speaker_fecs_find(&reader->table->fecs, &draft))
		return complain(reader, "this name is taken", draft.name);

	fec = XMALLOC(MTYPE_SPEAKER, sizeof(*fec));
	*fec = draft;
	fec->name = XSTRDUP(MTYPE_SPEAKER, draft.name);
	fec->text = XSTRDUP(MTYPE_SPEAKER, text);
	fec->kind = parsed.kind;
	fec->family = parsed.family;
	lsping_speaker_fecs_add(&reader->table->fecs, fec);
	return true;
}

/* NAME=LABEL/NAME=LABEL... */
static bool read_stack(struct reader *reader, struct lsping_speaker_path *path)
{
	char *rest = next_word(reader);

	for (path->count = 0; rest; path->count++) {
		char *label = strsep(&rest, "/");
		char *name = strsep(&label, "=");
		struct lsping_speaker_fec *fec = NULL;

		if (!label)
			return complain(reader, "expected NAME=LABEL", name);
		if (path->count == MPLS_MAX_LABELS)
			return complain(reader, "too many labels", "");
		if ((strcmp(name, "-") != 0 && !find_fec(reader, name, &fec)) ||
		    !parse_label(reader, label, fec ? fec->family : AF_INET,
				 &path->labels[path->count]))
			return false;
		path->fecs[path->count] = fec;
	}
	return true;
}

static bool add_path(struct reader *reader, struct lsping_speaker_lsp *lsp)
{
	if (lsp->path_count == LSPING_SPEAKER_PATHS_MAX)
		return complain(reader, "too many next hops", "");
	lsp->paths =
		XREALLOC(MTYPE_SPEAKER, lsp->paths, (lsp->path_count + 1) * sizeof(*lsp->paths));
	lsp->paths[lsp->path_count] = (struct lsping_speaker_path){};
	return read_address(reader, &lsp->paths[lsp->path_count++].gateway);
}

static bool read_path_option(struct reader *reader, struct lsping_speaker_lsp *lsp,
			     const char *word)
{
	struct lsping_speaker_path *path;

	if (!lsp->path_count)
		return complain(reader, "this belongs after a via", word);
	path = &lsp->paths[lsp->path_count - 1];
	if (!strcmp(word, "out"))
		return read_stack(reader, path);
	word = next_word(reader);
	path->ifindex = (ifindex_t)if_nametoindex(word);
	return path->ifindex || complain(reader, "no such interface", word);
}

static bool read_option(struct reader *reader, struct lsping_speaker_lsp *lsp, const char *word)
{
	if (!strcmp(word, "label"))
		return parse_label(reader, next_word(reader), lsp->fec->family, &lsp->label);
	if (!strcmp(word, "remote-label"))
		return parse_label(reader, next_word(reader), AF_INET, &lsp->remote_label);
	if (!strcmp(word, "peer"))
		return read_address(reader, &lsp->peer);
	if (!strcmp(word, "reverse"))
		return find_fec(reader, next_word(reader), &lsp->reverse);
	if (!strcmp(word, "via"))
		return add_path(reader, lsp);
	if (!strcmp(word, "dev") || !strcmp(word, "out"))
		return read_path_option(reader, lsp, word);
	if (!strcmp(word, "route"))
		return read_prefix(reader, &lsp->route);
	if (!strcmp(word, "control-word"))
		lsp->control_word = true;
	else if (!strcmp(word, "no-install"))
		lsp->install = false;
	else
		return complain(reader, "unknown word", word);
	return true;
}

/* Whether the parts fit the role is left to lspingd, whose refusal says why. */
static bool read_lsp(struct reader *reader, Lsping__Pb__Binding__Role role)
{
	struct lsping_speaker_lsp *lsp = XCALLOC(MTYPE_SPEAKER, sizeof(*lsp));

	*reader->end = lsp;
	reader->end = &lsp->next;
	lsp->role = role;
	lsp->label = lsp->remote_label = MPLS_INVALID_LABEL;
	if (!find_fec(reader, next_word(reader), &lsp->fec))
		return false;
	/* Linux does not forward pseudowires. */
	lsp->install = !(lsping_fec_info(lsp->fec->kind)->traits & LSPING_TRAIT_PSEUDOWIRE);

	for (const char *word = next_word(reader); *word; word = next_word(reader))
		if (!read_option(reader, lsp, word))
			return false;
	for (size_t i = 0; i < lsp->path_count; i++)
		if (!lsp->paths[i].count)
			return complain(reader, "each via needs an out", "");
	return true;
}

/* Read as they are, these would pass for a short line or one long comment, and lose their LSPs. */
static const char *encoding_problem(const char *line, size_t length)
{
	const char *after_cr;

	if (frrstr_startswith(line, UTF16_LE_BOM) || frrstr_startswith(line, UTF16_BE_BOM))
		return "the file is in UTF-16 or UTF-32; save it as UTF-8";
	if (strlen(line) != length)
		return "the file has NUL bytes, so it may be in UTF-16; save it as UTF-8";
	after_cr = strchr(line + strspn(line, SPACE), '\r');
	if (after_cr && after_cr[strspn(after_cr, SPACE)])
		return "a line ends in CR alone; save the file with LF or CRLF line ends";
	return NULL;
}

static bool read_line(struct reader *reader, char *line, size_t length)
{
	const char *problem = encoding_problem(line, length);
	const char *word;

	if (problem)
		return complain(reader, problem, "");
	/* On any line, since files are joined with cat. */
	if (frrstr_startswith(line, UTF8_BOM))
		line += strlen(UTF8_BOM);
	line[strcspn(line, "#")] = '\0';
	reader->rest = line;
	word = next_word(reader);
	if (!strcmp(word, "fec"))
		return read_fec(reader);
	if (!strcmp(word, "ingress"))
		return read_lsp(reader, LSPING__PB__BINDING__ROLE__INGRESS);
	if (!strcmp(word, "transit"))
		return read_lsp(reader, LSPING__PB__BINDING__ROLE__TRANSIT);
	if (!strcmp(word, "egress"))
		return read_lsp(reader, LSPING__PB__BINDING__ROLE__EGRESS);
	return !*word || complain(reader, "expected fec, ingress, transit or egress", word);
}

struct lsping_speaker_table *lsping_speaker_read(const char *path)
{
	struct reader reader = { .path = path };
	FILE *file = fopen(path, "r");
	char *line = NULL;
	size_t room = 0;
	ssize_t length;
	bool good = true;

	if (!file) {
		fprintf(stderr, "%s: %s\n", path, strerror(errno));
		return NULL;
	}
	reader.table = XCALLOC(MTYPE_SPEAKER, sizeof(*reader.table));
	lsping_speaker_fecs_init(&reader.table->fecs);
	reader.end = &reader.table->lsps;
	for (reader.line = 1; good && (length = getline(&line, &room, file)) >= 0; reader.line++)
		good = read_line(&reader, line, length);
	if (good && ferror(file))
		good = complain(&reader, strerror(errno), "");
	free(line);
	fclose(file);
	if (good)
		return reader.table;
	lsping_speaker_table_free(reader.table);
	return NULL;
}

void lsping_speaker_table_free(struct lsping_speaker_table *table)
{
	struct lsping_speaker_fec *fec;
	struct lsping_speaker_lsp *lsp;

	if (!table)
		return;
	while ((lsp = table->lsps)) {
		table->lsps = lsp->next;
		XFREE(MTYPE_SPEAKER, lsp->paths);
		XFREE(MTYPE_SPEAKER, lsp);
	}
	while ((fec = lsping_speaker_fecs_pop(&table->fecs))) {
		XFREE(MTYPE_SPEAKER, fec->name);
		XFREE(MTYPE_SPEAKER, fec->text);
		XFREE(MTYPE_SPEAKER, fec);
	}
	XFREE(MTYPE_SPEAKER, table);
}

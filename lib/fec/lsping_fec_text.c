// SPDX-License-Identifier: GPL-2.0-or-later
/* FECs as text, written and read by the list of fields that each kind has. */
#include <zebra.h>

#include "printfrr.h"

#include "lib/fec/lsping_family.h"

#define SPACES " \t\r\n"

static bool is_zero(const uint8_t *bytes, size_t size)
{
	while (size--)
		if (bytes[size])
			return false;
	return true;
}

const char *lsping_fec_str(const struct lsping_fec *fec, char *buf, size_t size)
{
	const struct lsping_field *fields = lsping_fec_info(fec->kind)->fields;

	strlcpy(buf, "", size);
	for (const struct lsping_field *field = fields; field->name; field++) {
		const uint8_t *value = (const uint8_t *)fec + field->offset;
		char word[LSPING_WORD_SIZE];

		if (field->optional && is_zero(value, field->size))
			continue;
		if (field != fields) {
			strlcat(buf, " ", size);
			strlcat(buf, field->name, size);
			strlcat(buf, " ", size);
		}
		field->type->write(fec, value, word);
		strlcat(buf, word, size);
	}
	return buf;
}

const char *lsping_fec_describe(const struct lsping_fec *fec, char *buf, size_t size)
{
	char value[LSPING_FEC_STRLEN];

	lsping_fec_str(fec, value, sizeof(value));
	snprintfrr(buf, size, "%s%s%s", lsping_fec_info(fec->kind)->name, *value ? " " : "",
		   value);
	return buf;
}

struct parser {
	char *rest;
	const struct lsping_field *fields;
	const char *words[LSPING_FIELDS_MAX];
	struct lsping_failure *why;
};

static const char *next_word(struct parser *parser)
{
	return strtok_r(NULL, SPACES, &parser->rest);
}

/* Finds each field's word, without reading it yet. */
static bool collect_words(struct parser *parser)
{
	const char *name;

	parser->words[0] = next_word(parser);
	while ((name = next_word(parser))) {
		size_t i = 1;

		while (parser->fields[i].name && strcmp(parser->fields[i].name, name) != 0)
			i++;
		if (!parser->fields[i].name)
			return lsping_fail(parser->why, "this kind of FEC has no field \"%s\"",
					   name);
		if (parser->words[i])
			return lsping_fail(parser->why, "%s is given twice", name);
		parser->words[i] = next_word(parser);
		if (!parser->words[i])
			return lsping_fail(parser->why, "%s needs a value", name);
	}
	return true;
}

static bool read_fields(struct parser *parser, struct lsping_fec *fec)
{
	for (size_t i = 0; parser->fields[i].name; i++) {
		const struct lsping_field *field = &parser->fields[i];
		const char *word = parser->words[i];

		if (!word && !field->optional)
			return lsping_fail(parser->why, "%s is missing", field->name);
		if (word && (strlen(word) >= LSPING_WORD_SIZE ||
			     !field->type->read(fec, (uint8_t *)fec + field->offset, word)))
			return lsping_fail(parser->why, "%s must be %s, not \"%s\"", field->name,
					   field->type->expected, word);
	}
	return true;
}

bool lsping_fec_parse(struct lsping_fec *fec, const char *text, struct lsping_failure *why)
{
	struct parser parser = { .why = why };
	char copy[2 * LSPING_FEC_STRLEN];
	const char *id, *problem;

	if (strlcpy(copy, text, sizeof(copy)) >= sizeof(copy))
		return lsping_fail(why, "the FEC is longer than %zu characters", sizeof(copy) - 1);
	id = strtok_r(copy, SPACES, &parser.rest);
	if (!id)
		return lsping_fail(why, "the FEC is empty");
	lsping_fec_init(fec, lsping_fec_kind_by_id(id), AF_UNSPEC);
	if (fec->kind == LSPING_FEC_NONE)
		return lsping_fail(why, "\"%s\" is not a kind of FEC", id);
	parser.fields = lsping_fec_info(fec->kind)->fields;
	if (!collect_words(&parser) || !read_fields(&parser, fec))
		return false;
	problem = lsping_fec_check(fec);
	return problem ? lsping_fail(why, "%s", problem) : true;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The FECs that name no LSP: the Nil FEC (RFC 8029 3.2.17), the Entropy Label FEC (RFC 8012 4),
 * and a FEC of a type that we do not know.
 */
#include <zebra.h>

#include "lib/fec/lsping_family.h"

#define LABEL_SHIFT 12

void lsping_fec_init_nil(struct lsping_fec *fec, uint32_t label)
{
	lsping_fec_init(fec, LSPING_FEC_NIL, AF_UNSPEC);
	fec->label = label;
}

static enum lsping_fec_validity get_label(struct lsping_cursor *in, struct lsping_fec *fec)
{
	fec->label = lsping_get32(in) >> LABEL_SHIFT;
	return LSPING_FEC_VALID;
}

static void put_label(struct lsping_writer *out, const struct lsping_fec *fec)
{
	lsping_put32(out, fec->label << LABEL_SHIFT);
}

static const char *check_label(const struct lsping_fec *fec)
{
	return fec->label > LSPING_LABEL_MAX ? "the label is above 1048575" : NULL;
}

static void put_opaque(struct lsping_writer *out, const struct lsping_fec *fec)
{
	lsping_put_bytes(out, fec->opaque.value, fec->opaque.length);
}

static const char *check_opaque(const struct lsping_fec *fec)
{
	return fec->opaque.length > LSPING_OPAQUE_BYTES ? "the FEC is too long" : NULL;
}

static void write_opaque(const struct lsping_fec *fec, const void *field, char *word)
{
	lsping_hex_str(field, MIN(fec->opaque.length, LSPING_OPAQUE_BYTES), word,
		       LSPING_WORD_SIZE);
}

static const struct lsping_field_type opaque_field = { .write = write_opaque };

static const char *check_none(const struct lsping_fec *fec)
{
	return "the kind of FEC is unknown";
}

/* clang-format off */
const struct lsping_fec_info lsping_fec_none = {
	.id = "none",
	.keyword = "none",
	.name = "no FEC",
	.size = LSPING_FEC_HEAD_SIZE,
	.check = check_none,
};

const struct lsping_fec_info lsping_fec_nil = {
	.id = "nil-fec",
	.keyword = "nil-fec",
	.name = "Nil FEC",
	.subtype = { 16 },
	.traits = LSPING_TRAIT_PLACEHOLDER,
	.size = LSPING_FEC_SIZE(label),
	.fields = { REQUIRED_FIELD("label", lsping_u32_field, label) },
	.get = get_label,
	.put = put_label,
	.check = check_label,
};

const struct lsping_fec_info lsping_fec_entropy = {
	.id = "entropy",
	.keyword = "entropy",
	.name = "entropy label",
	.subtype = { 33 },
	.traits = LSPING_TRAIT_PLACEHOLDER,
	.size = LSPING_FEC_SIZE(label),
	.fields = { REQUIRED_FIELD("label", lsping_u32_field, label) },
	.get = get_label,
	.put = put_label,
	.check = check_label,
};

const struct lsping_fec_info lsping_fec_opaque = {
	.id = "unknown",
	.keyword = "unknown",
	.name = "unknown FEC",
	.size = LSPING_FEC_SIZE(opaque),
	.fields = {
		REQUIRED_FIELD("value", opaque_field, opaque.value),
		REQUIRED_FIELD("type", lsping_u16_field, opaque.type),
	},
	.put = put_opaque,
	.check = check_opaque,
};

/* The next hop may be left to the command's options. */
const struct lsping_target_kind lsping_target_nil = {
	.words = { "nil-fec", "labels", "LABELS", "nexthop", "ADDRESS" },
	.leaves = { "labels" },
	.optional_words = 2,
	.fec = LSPING_FEC_NIL,
	.lookup = LSPING_BY_LABELS,
};
/* clang-format on */

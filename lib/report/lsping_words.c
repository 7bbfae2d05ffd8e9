// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The small phrases that lines and sentences are built from.
 */
#include <zebra.h>

#include "lib/report/lsping_report_private.h"

struct lsping_words lsping_words(const char *format, ...)
{
	struct lsping_words words;
	va_list args;

	va_start(args, format);
	vsnprintfrr(words.text, sizeof(words.text), format, args);
	va_end(args);
	return words;
}

void lsping_say(const struct lsping_sink *sink, const char *format, ...)
{
	char line[LSPING_LINE_SIZE];
	va_list args;
	size_t len;

	va_start(args, format);
	vsnprintfrr(line, sizeof(line), format, args);
	va_end(args);

	/* An empty last column leaves its padding behind. */
	for (len = strlen(line); len && line[len - 1] == ' '; len--)
		line[len - 1] = '\0';
	sink->line(sink->arg, line);
}

struct fbuf lsping_text_begin(char *buf, size_t size)
{
	buf[0] = '\0';
	return (struct fbuf){ .buf = buf, .pos = buf, .len = size - 1 };
}

const char *lsping_text_end(struct fbuf *text)
{
	*text->pos = '\0';
	return text->buf;
}

struct lsping_words lsping_words_count(uint64_t count, const char *noun)
{
	return lsping_words("%llu %s%s", (unsigned long long)count, noun, count == 1 ? "" : "s");
}

struct lsping_words lsping_words_address(const struct ipaddr *address, const char *otherwise)
{
	if (IS_IPADDR_NONE(address))
		return lsping_words("%s", otherwise);
	return lsping_words("%pIA", address);
}

struct lsping_words lsping_words_fec(const struct lsping_fec *fec)
{
	struct lsping_words words;

	if (fec->kind == LSPING_FEC_NIL)
		return lsping_words("a hidden FEC (Nil)");
	lsping_fec_describe(fec, words.text, sizeof(words.text));
	return words;
}

struct lsping_words lsping_words_target(const struct lsping_result *result)
{
	const struct lsping_target *target = &result->request.target;
	const enum lsping_lookup lookup = target->kind->lookup;
	struct lsping_words words = lsping_words_fec(&result->fec);

	if (lookup == LSPING_BY_VRF)
		return lsping_words("%s in VRF %s", words.text, target->name);
	if (lookup == LSPING_BY_NAME)
		return lsping_words("%s (%s)", target->name, words.text);
	/* These have a FEC for each label, and no one of them names the whole. */
	if (lookup == LSPING_BY_LABELS || lookup == LSPING_BY_POLICY)
		lsping_target_text(target, words.text, sizeof(words.text));
	return words;
}

struct lsping_words lsping_words_rtt(uint64_t microseconds)
{
	return lsping_words("%llu.%03u ms", (unsigned long long)(microseconds / 1000),
			    (unsigned int)(microseconds % 1000));
}

struct lsping_words lsping_words_seconds(uint32_t milliseconds)
{
	return lsping_words("%.7g s", milliseconds / 1000.0);
}

struct lsping_words lsping_words_code(uint8_t code, uint8_t subcode)
{
	if (code == LSPING_RC_NO_LABEL_ENTRY && !subcode)
		return lsping_words("labels not accepted");
	if (lsping_return_code_letter(code) == 'X')
		return lsping_words("%s (code %u)", lsping_return_code_name(code), code);
	if (code != LSPING_RC_EGRESS && subcode && lsping_return_code_has_depth(code))
		return lsping_words("%s at depth %u", lsping_return_code_name(code), subcode);
	return lsping_words("%s", lsping_return_code_name(code));
}

struct lsping_words lsping_words_label_list(const mpls_label_t *labels, size_t count)
{
	struct lsping_words words;
	struct fbuf text = lsping_text_begin(words.text, sizeof(words.text));
	char label[LSPING_LABEL_STRLEN];

	for (size_t i = 0; i < count; i++)
		bprintfrr(&text, "%s%s", i ? "/" : "",
			  lsping_label_str(labels[i], label, sizeof(label)));
	if (!count)
		bputs(&text, "none");
	lsping_text_end(&text);
	return words;
}

struct lsping_words lsping_words_labels(const struct lsping_hop_downstream *downstream)
{
	mpls_label_t labels[LSPING_MAX_LABELS];
	size_t count = MIN(downstream->label_count, array_size(labels));

	for (size_t i = 0; i < count; i++)
		labels[i] = downstream->labels[i].label;
	return lsping_words_label_list(labels, count);
}

struct lsping_words lsping_words_stack(const struct lsping_hop_downstream *downstream)
{
	struct lsping_words words;
	struct fbuf text = lsping_text_begin(words.text, sizeof(words.text));
	bool any_protocol = false;

	if (downstream->unlabelled || downstream->code == LSPING_RC_NO_MPLS_FORWARDING)
		return lsping_words("none");

	for (size_t i = 0; i < downstream->label_count; i++)
		any_protocol |= downstream->labels[i].protocol != LSPING_PROTO_UNKNOWN;
	bputs(&text, lsping_words_labels(downstream).text);
	for (size_t i = 0; any_protocol && i < downstream->label_count; i++)
		bprintfrr(&text, "%s%s", i ? "/" : " (",
			  lsping_protocol_name(downstream->labels[i].protocol));
	if (any_protocol)
		bputch(&text, ')');
	lsping_text_end(&text);
	return words;
}

const struct ipaddr *lsping_branch_nexthop(const struct lsping_hop_downstream *downstream)
{
	return IS_IPADDR_NONE(&downstream->interface_address) ? &downstream->address
							      : &downstream->interface_address;
}

struct lsping_words lsping_words_branch(const struct lsping_hop_downstream *downstream)
{
	struct lsping_words nexthop =
		lsping_words_address(lsping_branch_nexthop(downstream),
				     downstream->interface[0] ? downstream->interface : "?");

	if (downstream->member[0])
		return lsping_words("%s member %s", nexthop.text, downstream->member);
	if (downstream->member_count)
		return lsping_words("%s member %u/%u (ifindex %u)", nexthop.text,
				    downstream->member_number + 1U, downstream->member_count,
				    downstream->member_index);
	return nexthop;
}

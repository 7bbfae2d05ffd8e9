// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The small phrases that lines and sentences are built from.
 */
#include <zebra.h>

#include "lib/report/lsping_report_private.h"

struct lsping_phrase lsping_phrase(const char *format, ...)
{
	struct lsping_phrase phrase;
	va_list args;

	va_start(args, format);
	vsnprintfrr(phrase.text, sizeof(phrase.text), format, args);
	va_end(args);
	return phrase;
}

void lsping_sink_printf(const struct lsping_sink *sink, const char *format, ...)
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

struct lsping_phrase lsping_phrase_count(uint64_t count, const char *noun)
{
	return lsping_phrase("%llu %s%s", (unsigned long long)count, noun, count == 1 ? "" : "s");
}

struct lsping_phrase lsping_phrase_address(const struct ipaddr *address, const char *otherwise)
{
	if (IS_IPADDR_NONE(address))
		return lsping_phrase("%s", otherwise);
	/* Some releases of libfrr print the IPv4 address in hexadecimal. */
	if (IS_IPADDR_V6(address) && IN6_IS_ADDR_V4MAPPED(&address->ipaddr_v6))
		return lsping_phrase("::ffff:%pI4",
				     (const struct in_addr *)&address->ipaddr_v6.s6_addr32[3]);
	return lsping_phrase("%pIA", address);
}

struct lsping_phrase lsping_phrase_fec(const struct lsping_fec *fec)
{
	struct lsping_phrase phrase;

	if (fec->kind == LSPING_FEC_NIL)
		return lsping_phrase("a hidden FEC (Nil)");
	lsping_fec_describe(fec, phrase.text, sizeof(phrase.text));
	return phrase;
}

struct lsping_phrase lsping_phrase_target(const struct lsping_result *result)
{
	const struct lsping_target *target = &result->request.target;
	const enum lsping_lookup lookup = target->kind->lookup;
	struct lsping_phrase phrase = lsping_phrase_fec(&result->fec);

	if (lookup == LSPING_BY_VRF)
		return lsping_phrase("%s in VRF %s", phrase.text, target->name);
	if (lookup == LSPING_BY_NAME)
		return lsping_phrase("%s (%s)", target->name, phrase.text);
	/* These have a FEC for each label, and no one of them names the whole. */
	if (lookup == LSPING_BY_LABELS || lookup == LSPING_BY_POLICY)
		lsping_target_text(target, phrase.text, sizeof(phrase.text));
	return phrase;
}

struct lsping_phrase lsping_phrase_rtt(uint64_t microseconds)
{
	return lsping_phrase("%llu.%03u ms", (unsigned long long)(microseconds / 1000),
			     (unsigned int)(microseconds % 1000));
}

struct lsping_phrase lsping_phrase_seconds(uint32_t milliseconds)
{
	return lsping_phrase("%.7g s", milliseconds / 1000.0);
}

struct lsping_phrase lsping_phrase_code(uint8_t code, uint8_t subcode)
{
	if (code == LSPING_RC_NO_MPLS_FORWARDING && !subcode)
		return lsping_phrase("traffic not delivered");
	if (lsping_return_code_letter(code) == 'X')
		return lsping_phrase("%s (code %u)", lsping_return_code_name(code), code);
	if (code != LSPING_RC_EGRESS && subcode && lsping_return_code_has_depth(code))
		return lsping_phrase("%s at depth %u", lsping_return_code_name(code), subcode);
	return lsping_phrase("%s", lsping_return_code_name(code));
}

struct lsping_phrase lsping_phrase_label_list(const mpls_label_t *labels, size_t count)
{
	struct lsping_phrase phrase;
	struct fbuf text = lsping_text_begin(phrase.text, sizeof(phrase.text));
	char label[LSPING_LABEL_STRLEN];

	for (size_t i = 0; i < count; i++)
		bprintfrr(&text, "%s%s", i ? "/" : "",
			  lsping_label_str(labels[i], label, sizeof(label)));
	if (!count)
		bputs(&text, "none");
	lsping_text_end(&text);
	return phrase;
}

struct lsping_phrase lsping_phrase_labels(const struct lsping_hop_downstream *downstream)
{
	mpls_label_t labels[LSPING_MAX_LABELS];
	size_t count = MIN(downstream->label_count, array_size(labels));

	for (size_t i = 0; i < count; i++)
		labels[i] = downstream->labels[i].label;
	return lsping_phrase_label_list(labels, count);
}

struct lsping_phrase lsping_phrase_stack(const struct lsping_hop_downstream *downstream)
{
	struct lsping_phrase phrase;
	struct fbuf text = lsping_text_begin(phrase.text, sizeof(phrase.text));
	bool any_protocol = false;

	if (downstream->unlabelled || downstream->code == LSPING_RC_NO_MPLS_FORWARDING)
		return lsping_phrase("none");

	for (size_t i = 0; i < downstream->label_count; i++)
		any_protocol |= downstream->labels[i].protocol != LSPING_PROTO_UNKNOWN;
	bputs(&text, lsping_phrase_labels(downstream).text);
	for (size_t i = 0; any_protocol && i < downstream->label_count; i++)
		bprintfrr(&text, "%s%s", i ? "/" : " (",
			  lsping_protocol_name(downstream->labels[i].protocol));
	if (any_protocol)
		bputch(&text, ')');
	lsping_text_end(&text);
	return phrase;
}

const struct ipaddr *lsping_hop_downstream_nexthop(const struct lsping_hop_downstream *downstream)
{
	return IS_IPADDR_NONE(&downstream->interface_address) ? &downstream->address
							      : &downstream->interface_address;
}

struct lsping_phrase lsping_phrase_downstream(const struct lsping_hop_downstream *downstream)
{
	struct lsping_phrase nexthop = lsping_phrase_address(
		lsping_hop_downstream_nexthop(downstream),
		downstream->interface[0] ? downstream->interface : "the next router");

	if (downstream->member[0])
		return lsping_phrase("%s member %s", nexthop.text, downstream->member);
	if (downstream->member_count)
		return lsping_phrase("%s member %u/%u (ifindex %u)", nexthop.text,
				     downstream->member_number + 1U, downstream->member_count,
				     downstream->member_index);
	return nexthop;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The options of a ping or a trace, by name. Only the form of a value is checked here: its range,
 * and what goes with what, are lsping_request_validate()'s business.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include "lib/base/lsping_parse.h"
#include "lspingd/request/lsping_options.h"

/* Longer text is refused unread. */
#define OPTION_TEXT_MAX 1024

struct run_option;

/* The arguments of an option's read function. */
struct option_input {
	const struct run_option *option;
	const char *text;
	struct lsping_request *request;
	void *field; /* the option's member of the request */
	struct lsping_failure *why;
};

struct run_option {
	const char *name;
	/* NULL for those that name the target, which lsping_options_target() reads together. */
	bool (*read)(const struct option_input *in);
	size_t offset;
	/* For an enumeration: the keyword of each value, or NULL if it cannot be asked for. */
	const char *keywords[4];
};

static bool read_flag(const struct option_input *in)
{
	bool *flag = in->field;

	*flag = strcmp(in->text, "true") == 0;
	if (!*flag && strcmp(in->text, "false") != 0)
		return lsping_fail(in->why, "\"%s\" is neither true nor false", in->text);
	return true;
}

/* The limit keeps a signed member from turning negative, which would mean "not given". */
static bool read_number(const struct option_input *in)
{
	if (!lsping_parse_number(in->text, INT32_MAX, in->field, NULL))
		return lsping_fail(in->why, "\"%s\" is not a whole number in range", in->text);
	return true;
}

static bool read_seconds(const struct option_input *in)
{
	return lsping_parse_seconds(in->text, in->field, in->why);
}

static bool read_address(const struct option_input *in)
{
	return lsping_parse_address(in->text, in->field, in->why);
}

static bool read_interface(const struct option_input *in)
{
	return lsping_parse_name(in->text, in->field, sizeof(in->request->interface), in->why);
}

static bool read_keyword(const struct option_input *in)
{
	unsigned int *value = in->field;
	char choices[128] = "";

	for (unsigned int i = 0; i < array_size(in->option->keywords); i++) {
		const char *keyword = in->option->keywords[i];

		if (!keyword)
			continue;
		if (strcmp(keyword, in->text) == 0) {
			*value = i;
			return true;
		}
		strlcat(choices, *choices ? ", " : "", sizeof(choices));
		strlcat(choices, keyword, sizeof(choices));
	}
	return lsping_fail(in->why, "\"%s\" is not one of %s", in->text, choices);
}

static bool read_pad(const struct option_input *in)
{
	const char *hex = in->text + (strncasecmp(in->text, "0x", 2) == 0 ? 2 : 0);
	int length = lsping_parse_hex(hex, in->field, LSPING_PAD_PATTERN_MAX);

	if (length <= 0)
		return lsping_fail(in->why, "\"%s\" is not 1 to %d bytes in hex, such as ABCD",
				   in->text, LSPING_PAD_PATTERN_MAX);
	in->request->pad_length = (uint8_t)length;
	return true;
}

static bool read_reply_mode(const struct option_input *in)
{
	in->request->reply_given = true;
	return lsping_reply_choice_parse(in->text, in->field, in->why);
}

static bool read_reply_order(const struct option_input *in)
{
	in->request->reply_given = true;
	return lsping_reply_choices_parse(in->text, in->field, in->why);
}

static bool read_non_ip(const struct option_input *in)
{
	if (!read_flag(in))
		return false;
	if (in->request->non_ip && !in->request->reply_given)
		in->request->reply.kind = LSPING_REPLY_CHOICE_CONTROL_CHANNEL;
	return true;
}

static bool read_explain(const struct option_input *in)
{
	in->request->explain_given = true;
	return read_flag(in);
}

/* The flag has already chosen the request's type. */
static bool read_multipath(const struct option_input *in)
{
	struct option_input flag = *in;
	bool multipath;

	flag.field = &multipath;
	if (!read_flag(&flag))
		return false;
	if (multipath && in->request->type != LSPING_RUN_MULTIPATH)
		return lsping_fail(in->why, "only a trace has this option");
	return true;
}

#define AT(member) offsetof(struct lsping_request, member)

static const struct run_option run_options[] = {
	{ "target" },
	{ "fec-type" },
	{ "address" },
	{ "prefix" },
	{ "name" },
	{ "vrf" },
	{ "peer" },
	{ "pw-id" },
	{ "neighbor" },
	{ "color" },
	{ "endpoint" },
	{ "labels" },
	{ "igp",
	  read_keyword,
	  AT(igp),
	  { [LSPING_IGP_OSPF] = "ospf", [LSPING_IGP_ISIS] = "isis" } },

	{ "timeout", read_seconds, AT(timeout_ms) },
	{ "source", read_address, AT(source) },
	{ "destination", read_address, AT(destination) },
	{ "ttl", read_number, AT(ttl) },
	{ "exp", read_number, AT(exp) },
	{ "size", read_number, AT(size) },
	{ "pad", read_pad, AT(pad_pattern) },
	{ "force-explicit-null", read_flag, AT(force_explicit_null) },
	{ "output-interface", read_interface, AT(interface) },
	{ "nexthop", read_address, AT(nexthop) },
	{ "mapping",
	  read_keyword,
	  AT(mapping),
	  { [LSPING_ASK_DDMAP] = "ddmap", [LSPING_ASK_DSMAP] = "dsmap" } },
	{ "validate-fec", read_flag, AT(validate_fec) },
	{ "no-router-alert", read_flag, AT(no_router_alert) },
	{ "non-ip", read_non_ip, AT(non_ip) },
	{ "verbose", read_flag, AT(verbose) },
	{ "explain", read_explain, AT(explain) },

	{ "reply-mode", read_reply_mode, AT(reply) },
	{ "reply-order", read_reply_order, AT(order) },
	{ "reply-dscp", read_number, AT(reply_dscp) },
	{ "reply-tc", read_number, AT(reply_tc) },
	{ "reply-pad-tlv", read_flag, AT(pad_copy) },
	{ "validate-reverse", read_flag, AT(validate_reverse) },

	{ "vccv",
	  read_keyword,
	  AT(vccv),
	  { [LSPING_VCCV_CONTROL_WORD] = "control-word",
	    [LSPING_VCCV_ROUTER_ALERT] = "router-alert",
	    [LSPING_VCCV_TTL_EXPIRY] = "ttl-expiry" } },
	{ "deprecated-fec", read_flag, AT(deprecated_fec) },

	{ "repeat", read_number, AT(repeat) },
	{ "interval", read_number, AT(interval_ms) },
	{ "sweep-min", read_number, AT(sweep_min) },
	{ "sweep-max", read_number, AT(sweep_max) },
	{ "sweep-step", read_number, AT(sweep_step) },
	{ "every-first-hop", read_flag, AT(every_first_hop) },
	{ "proxy", read_address, AT(proxy) },

	{ "multipath", read_multipath },
	{ "link-bundle",
	  read_keyword,
	  AT(bundles),
	  { [LSPING_BUNDLES_RFC8611] = "rfc8611",
	    [LSPING_BUNDLES_DRAFT] = "draft",
	    [LSPING_BUNDLES_OFF] = "off" } },
	{ "hashkey",
	  read_keyword,
	  AT(hashkey),
	  { [LSPING_HASHKEY_BITMAP] = "bitmap",
	    [LSPING_HASHKEY_ADDRESSES] = "addresses",
	    [LSPING_HASHKEY_RANGE] = "range" } },
	{ "max-paths", read_number, AT(max_paths) },
	{ "max-probes", read_number, AT(max_probes) },
};

static_assert(array_size(run_options) <= LSPING_OPTIONS_MAX, "raise LSPING_OPTIONS_MAX");

static const struct run_option *find_option(const char *name)
{
	for (size_t i = 0; i < array_size(run_options); i++)
		if (strcmp(run_options[i].name, name) == 0)
			return &run_options[i];
	return NULL;
}

const char *lsping_option_name(size_t index)
{
	return index < array_size(run_options) ? run_options[index].name : NULL;
}

bool lsping_option_is_flag(const char *name)
{
	const struct run_option *option = find_option(name);

	return option && (option->read == read_flag || option->read == read_explain ||
			  option->read == read_multipath || option->read == read_non_ip);
}

bool lsping_options_set(struct lsping_options *options, const char *name, const char *text,
			struct lsping_failure *why)
{
	const struct run_option *option = find_option(name);

	if (!option)
		return lsping_fail(why, "There is no option \"%s\"", name);
	if (options->text[option - run_options])
		return lsping_fail(why, "%s is given twice", name);
	if (strlen(text) > OPTION_TEXT_MAX)
		return lsping_fail(why, "%s is longer than %d characters", name, OPTION_TEXT_MAX);
	options->text[option - run_options] = text;
	return true;
}

const char *lsping_options_get(const struct lsping_options *options, const char *name)
{
	return options->text[find_option(name) - run_options];
}

static enum lsping_run_type refine_type(const struct lsping_options *options,
					enum lsping_run_type type)
{
	const char *multipath = lsping_options_get(options, "multipath");

	if (type == LSPING_RUN_PING && lsping_options_get(options, "sweep-min"))
		return LSPING_RUN_SWEEP;
	if (type == LSPING_RUN_TRACE && multipath && strcmp(multipath, "true") == 0)
		return LSPING_RUN_MULTIPATH;
	return type;
}

bool lsping_options_request(const struct lsping_options *options, enum lsping_run_type type,
			    struct lsping_request *request, struct lsping_failure *why)
{
	if (!lsping_options_get(options, "sweep-min") !=
		    !lsping_options_get(options, "sweep-max") ||
	    (lsping_options_get(options, "sweep-step") &&
	     !lsping_options_get(options, "sweep-min")))
		return lsping_fail(why, "A sweep needs both sweep-min and sweep-max");

	lsping_request_init(request, refine_type(options, type));
	if (!lsping_options_target(options, request, why))
		return false;
	for (size_t i = 0; i < array_size(run_options); i++) {
		const struct run_option *option = &run_options[i];
		struct lsping_failure cause;
		struct option_input in = {
			.option = option,
			.text = options->text[i],
			.request = request,
			.field = (char *)request + option->offset,
			.why = &cause,
		};

		if (in.text && option->read && !option->read(&in))
			return lsping_fail(why, "%s: %s", option->name, cause.text);
	}

	/* A label stack's next hop may come among the options, and is still part of its name. */
	if (request->target.kind == &lsping_target_nil && IS_IPADDR_NONE(&request->target.address))
		request->target.address = request->nexthop;
	return lsping_request_validate(request, why);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The options that name a run's target. It is given as "target", in the words of a command; or as
 * "fec-type" and the leaves that the registry lists for that kind; or as an "address" to route.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include "lib/base/lsping_parse.h"
#include "lspingd/request/lsping_options.h"

static bool has_leaf(const struct lsping_target_kind *kind, const char *leaf)
{
	for (size_t i = 0; kind && i < LSPING_TARGET_LEAVES && kind->leaves[i]; i++)
		if (strcmp(kind->leaves[i], leaf) == 0)
			return true;
	return false;
}

/* A leaf that is given although only other kinds have it, or NULL. `kind` may be NULL. */
static const char *stray_leaf(const struct lsping_options *options,
			      const struct lsping_target_kind *kind)
{
	for (size_t i = 0; lsping_target_kinds[i]; i++) {
		const char *const *leaves = lsping_target_kinds[i]->leaves;

		for (size_t j = 0; j < LSPING_TARGET_LEAVES && leaves[j]; j++)
			if (lsping_options_get(options, leaves[j]) && !has_leaf(kind, leaves[j]))
				return leaves[j];
	}
	return NULL;
}

/* Leaves `kind` NULL if no option names one. */
static bool read_kind(const struct lsping_options *options, const struct lsping_target_kind **kind,
		      struct lsping_failure *why)
{
	const char *id = lsping_options_get(options, "fec-type");
	char choices[256] = "";

	*kind = id ? lsping_target_kind_by_id(id) : NULL;
	if (id && !*kind) {
		for (size_t i = 0; lsping_target_kinds[i]; i++) {
			strlcat(choices, i ? ", " : "", sizeof(choices));
			strlcat(choices, lsping_target_kind_id(lsping_target_kinds[i]),
				sizeof(choices));
		}
		return lsping_fail(why, "fec-type: \"%s\" is not one of %s", id, choices);
	}
	if (!lsping_options_get(options, "igp"))
		return true;
	if (*kind && *kind != &lsping_target_sr)
		return lsping_fail(why, "Only a segment routing prefix has an IGP, and not %s",
				   id);
	*kind = &lsping_target_sr;
	return true;
}

/* A prefix on the labels of its route, whoever gave them. */
static bool read_routed(const char *text, struct lsping_target *target, struct lsping_failure *why)
{
	if (!lsping_parse_prefix(text, &target->prefix, why))
		return false;
	target->kind =
		target->prefix.family == AF_INET ? &lsping_target_ipv4 : &lsping_target_ipv6;
	return true;
}

static bool read_address(const char *text, struct lsping_request *request,
			 struct lsping_failure *why)
{
	return lsping_parse_address(text, &request->address, why) &&
	       read_routed(text, &request->target, why);
}

static bool read_words(const char *text, struct lsping_request *request,
		       struct lsping_failure *why)
{
	if (strchr(text, '/') ? read_routed(text, &request->target, NULL)
			      : read_address(text, request, NULL))
		return true;
	request->address = (struct ipaddr){};
	return lsping_target_parse(text, &request->target, why);
}

static bool read_leaves(const struct lsping_options *options,
			const struct lsping_target_kind *kind, struct lsping_target *target,
			struct lsping_failure *why)
{
	const char *id = lsping_target_kind_id(kind), *stray = stray_leaf(options, kind);
	const char *values[LSPING_TARGET_LEAVES] = {};
	struct lsping_failure cause;

	if (stray)
		return lsping_fail(why, "fec-type %s has no %s", id, stray);
	for (size_t i = 0; i < LSPING_TARGET_LEAVES && kind->leaves[i]; i++) {
		values[i] = lsping_options_get(options, kind->leaves[i]);
		if (!values[i])
			return lsping_fail(why, "fec-type %s needs %s", id, kind->leaves[i]);
	}
	return lsping_target_from_leaves(kind, values, target, &cause) ||
	       lsping_fail(why, "fec-type %s: %s", id, cause.text);
}

/* A target that names no protocol takes that of `kind`. Any other must agree with it. */
static bool apply_kind(const struct lsping_target_kind *kind, struct lsping_target *target,
		       struct lsping_failure *why)
{
	char text[LSPING_TARGET_TEXT_SIZE];

	if (target->kind->lookup == LSPING_BY_ROUTE && kind->lookup == LSPING_BY_PREFIX)
		target->kind = kind;
	return target->kind == kind ||
	       lsping_fail(why, "fec-type %s contradicts \"%s\"", lsping_target_kind_id(kind),
			   lsping_target_text(target, text, sizeof(text)));
}

bool lsping_options_target(const struct lsping_options *options, struct lsping_request *request,
			   struct lsping_failure *why)
{
	const char *words = lsping_options_get(options, "target");
	const char *address = lsping_options_get(options, "address");
	const char *prefix = lsping_options_get(options, "prefix");
	const char *whole = words ? "target" : "address";
	const struct lsping_target_kind *kind;
	struct lsping_failure cause;
	const char *stray;

	if (!read_kind(options, &kind, why))
		return false;
	if (words || address) {
		stray = words && address ? "address" : stray_leaf(options, NULL);
		if (stray)
			return lsping_fail(why, "Give either %s or %s, not both", whole, stray);
		if (words ? !read_words(words, request, &cause)
			  : !read_address(address, request, &cause))
			return lsping_fail(why, "%s: %s", whole, cause.text);
		return !kind || apply_kind(kind, &request->target, why);
	}
	if (kind)
		return read_leaves(options, kind, &request->target, why);

	stray = stray_leaf(options, &lsping_target_ipv4);
	if (stray)
		return lsping_fail(why, "%s needs a fec-type", stray);
	if (!prefix)
		return lsping_fail(why, "No target is given, such as \"ldp 192.0.2.4/32\"");
	return read_routed(prefix, &request->target, &cause) ||
	       lsping_fail(why, "prefix: %s", cause.text);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The options of a ping or a trace, by name.
 *
 * A command and an RPC both make their request here, from text. An option's name is its
 * leaf in the model and its $variable in a command, where hyphens are underscores.
 */
#ifndef LSPING_OPTIONS_H
#define LSPING_OPTIONS_H

#include "lib/initiator/lsping_request.h"

#define LSPING_OPTIONS_MAX 64

/* The text given for each option, which is not copied. Start with it zeroed. */
struct lsping_options {
	const char *text[LSPING_OPTIONS_MAX];
};

/* Refuses an unknown option, and one that has been given before. */
bool lsping_options_set(struct lsping_options *options, const char *name, const char *text,
			struct lsping_failure *why);

/* The text given for an option that exists, or NULL. */
const char *lsping_options_get(const struct lsping_options *options, const char *name);

/* The name of each option in turn, then NULL. */
const char *lsping_option_name(size_t index);

/* Whether the option's text is "true" or "false". */
bool lsping_option_is_flag(const char *name);

/*
 * Makes a valid request of the given type. The option "sweep-min" turns a ping into a sweep, and
 * "multipath" a trace into a multipath trace.
 */
bool lsping_options_request(const struct lsping_options *options, enum lsping_run_type type,
			    struct lsping_request *request, struct lsping_failure *why);

/* The part of that which fills in the request's target and address. */
bool lsping_options_target(const struct lsping_options *options, struct lsping_request *request,
			   struct lsping_failure *why);

#endif /* LSPING_OPTIONS_H */

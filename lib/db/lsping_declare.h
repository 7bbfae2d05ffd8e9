// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The rules for a binding that a speaker or the configuration declares.
 */
#ifndef LSPING_DECLARE_H
#define LSPING_DECLARE_H

#include "lib/db/lsping_binding.h"

/* Each returns NULL, or what is wrong. */
const char *lsping_declared_name_check(const char *name);
const char *lsping_declared_fec_check(const struct lsping_fec *fec);

/* Whether the role, the labels and the route fit together. The binding must have its `lsp`. */
const char *lsping_declared_role_check(const struct lsping_binding *binding);

#endif /* LSPING_DECLARE_H */

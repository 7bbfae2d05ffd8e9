// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads all that a fuzzed writer has put into a label database. */
#include <zebra.h>

#include "jhash.h"

#include "lib/audit/lsping_audit.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/fuzz_db.h"

struct lsping_db *fuzz_db_new(void)
{
	struct lsping_db *db = build_db("192.0.2.2");

	build_link(db, "eth-r1", "10.0.12.2/24");
	build_link(db, "eth-r3", "10.0.23.2/24");
	build_label(db, 16, LSPING_OWNER_LDP, "10.0.12.1 dev eth-r1 labels 3");
	build_label(db, 17, LSPING_OWNER_LDP, "10.0.23.3 dev eth-r3 labels 18");
	build_label(db, 100, LSPING_OWNER_OTHER,
		    "10.0.23.3 dev eth-r3 labels 200/104, 10.0.12.1 dev eth-r1 labels 101");
	build_route(db, "192.0.2.4/32", LSPING_OWNER_LDP, "10.0.23.3 dev eth-r3 labels 18");
	return db;
}

static bool add_to_digest(const struct lsping_binding *binding, void *arg)
{
	uint32_t *digest = arg;

	assert_true(binding->label <= LSPING_LABEL_MAX || binding->label == MPLS_INVALID_LABEL);
	*digest += jhash_3words(lsping_fec_hash(&binding->fec), binding->label, binding->role, 0);
	return true;
}

uint32_t fuzz_db_digest(const struct lsping_db *db)
{
	uint32_t digest = 0;

	lsping_db_binding_walk(db, add_to_digest, &digest);
	return digest;
}

static bool resolve_label(const struct lsping_binding *binding, void *db)
{
	struct lsping_downstream downstream;
	struct lsping_forwarding forwarding;
	char text[LSPING_FEC_STRLEN];

	assert_true(strlen(lsping_fec_str(&binding->fec, text, sizeof(text))) < sizeof(text) - 1);
	if (binding->label == MPLS_INVALID_LABEL)
		return true;
	lsping_resolve_label(db, binding->label, &forwarding);
	for (size_t i = 0; i < forwarding.count; i++)
		lsping_forwarding_downstream(&forwarding, i, &downstream);
	return true;
}

static bool check_finding(const struct lsping_finding *finding, const char *description, void *arg)
{
	assert_true(description[0]);
	assert_string_not_equal(lsping_finding_kind(finding), "unknown");
	return true;
}

void fuzz_db_use(const struct lsping_db *db)
{
	fuzz_db_digest(db);
	lsping_db_binding_walk(db, resolve_label, (void *)db);
	lsping_audit(db, check_finding, NULL);
}

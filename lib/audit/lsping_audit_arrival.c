// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Says why a packet's label is not the one for its FEC. This router's tables may be in perfect
 * order, so only the packet shows that anything is wrong.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/audit/lsping_audit_private.h"

static bool has_global_block(const struct lsping_db *db)
{
	return lsping_db_sr_self(db, LSPING_SOURCE_ISIS) ||
	       lsping_db_sr_self(db, LSPING_SOURCE_OSPF);
}

/* For a FEC to which this router has given no label at all. */
static enum lsping_cause why_unbound(const struct lsping_db *db, const struct lsping_fec *fec)
{
	if (lsping_fec_has(fec, LSPING_TRAIT_SERVICE))
		return LSPING_CAUSE_SERVICE_NOT_HERE;
	if (fec->kind == LSPING_FEC_SR_PREFIX && !has_global_block(db))
		return LSPING_CAUSE_NO_SEGMENT_ROUTING;
	return LSPING_CAUSE_FEC_NOT_HERE;
}

static bool stands_for_one_of(const struct lsping_db *db, mpls_label_t label,
			      const struct lsping_fec_stack *fecs)
{
	struct lsping_binding binding;

	for (unsigned int i = 0; i < fecs->count; i++)
		if (lsping_db_match(db, &fecs->fec[i], label, &binding) == LSPING_MATCH_LABEL)
			return true;
	return false;
}

void lsping_audit_arriving_label(struct lsping_audit *audit)
{
	const struct lsping_audit_scope *scope = audit->scope;
	const struct lsping_fec *fec = lsping_fec_stack_at_depth(scope->fecs, 1);
	struct lsping_forwarding forwarding;
	struct lsping_binding own;
	enum lsping_cause cause;
	bool is_bound, is_known;
	mpls_label_t label;

	if (!scope->rejected || !scope->looked_up)
		return;
	label = scope->labels->entry[scope->looked_up - 1].label;
	if (!lsping_label_is_unreserved(label) || stands_for_one_of(audit->db, label, scope->fecs))
		return;
	if (fec && lsping_fec_has(fec, LSPING_TRAIT_PLACEHOLDER))
		fec = NULL;

	lsping_resolve_label(audit->db, label, &forwarding);
	is_bound = fec && lsping_db_match(audit->db, fec, label, &own) != LSPING_MATCH_NONE;
	is_known = forwarding.has_binding || forwarding.in_zebra ||
		   lsping_db_label(audit->db, label).kernel;
	if (!fec && is_known)
		return;

	if (!fec)
		cause = LSPING_CAUSE_UNKNOWN_LABEL;
	else if (!is_bound)
		cause = why_unbound(audit->db, fec);
	else if (forwarding.has_binding)
		cause = LSPING_CAUSE_LABEL_OF_ANOTHER_FEC;
	else
		cause = fec->kind == LSPING_FEC_VPN ? LSPING_CAUSE_STALE_VPN_LABEL
						    : LSPING_CAUSE_STALE_LABEL;

	lsping_finding_begin(audit, cause, label, fec);
	if (is_bound)
		audit->finding.other_label = own.label;
	if (cause == LSPING_CAUSE_LABEL_OF_ANOTHER_FEC)
		audit->finding.other_fec = forwarding.binding.fec;
	lsping_finding_end(audit);
}

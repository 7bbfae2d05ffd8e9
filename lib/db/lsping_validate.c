// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Validates a request's FECs against the labels that this router gave out.
 *
 * Section 4.4 cannot be followed to the letter at an egress, where it forgets the labels it has
 * popped. Here FECs and labels are paired from the bottom, and a FEC that is bound to implicit
 * null takes no label.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/db/lsping_segment.h"
#include "lib/db/lsping_validate.h"
#include "lib/db/lsping_service.h"

/* The state of that pairing. */
struct pairing {
	const struct lsping_validation *check;
	unsigned int depth; /* of the FEC in hand */
	unsigned int left;  /* how many labels, from the top, no FEC has taken yet */
};

static unsigned int expected_count(const struct lsping_validation *check)
{
	return check->expected ? check->expected->count : 0;
}

static uint32_t next_label(const struct pairing *pairing)
{
	if (!pairing->left)
		return LSPING_LABEL_IMPLICIT_NULL;
	return pairing->check->labels->entry[pairing->left - 1].label;
}

static uint8_t failure_code(enum lsping_match match)
{
	return match == LSPING_MATCH_NONE ? LSPING_RC_NO_MAPPING : LSPING_RC_WRONG_LABEL;
}

/* Step 5. What came through a tunnel owes nothing to the interface where the tunnel ends. */
static uint8_t check_protocol(const struct lsping_validation *check,
			      const struct lsping_binding *binding, unsigned int fec_depth,
			      unsigned int labels_above)
{
	/* A generic FEC names no protocol, and may match the bindings of several. */
	if (lsping_fec_stack_at_depth(check->fecs, fec_depth)->kind == LSPING_FEC_GENERIC)
		return 0;
	if (labels_above || fec_depth < check->fecs->count || fec_depth < expected_count(check) ||
	    lsping_fec_is_pseudowire(&binding->fec))
		return 0;
	if (lsping_db_protocol_on_link(check->db, binding->source, check->ifindex))
		return 0;
	return LSPING_RC_NO_PROTOCOL;
}

/* Step 2, which must also let through the Nil FEC that hides a real label (4.5.1). */
static uint8_t pair_placeholder(struct pairing *pairing, const struct lsping_fec *fec)
{
	const struct lsping_label_stack *expected = pairing->check->expected;
	uint32_t label = next_label(pairing);

	if (pairing->depth <= expected_count(pairing->check)) {
		label = expected->entry[expected->count - pairing->depth].label;
		if (label != LSPING_LABEL_IMPLICIT_NULL && pairing->left)
			pairing->left--;
		return 0;
	}
	if (!pairing->left)
		return LSPING_RC_WRONG_LABEL;
	if (!lsping_label_is_explicit_null(label) && label != LSPING_LABEL_ROUTER_ALERT &&
	    label != fec->label)
		return LSPING_RC_WRONG_LABEL;
	pairing->left--;
	return 0;
}

/* RFC 8287 7.4: an adjacency ends at one router, and unless it is parallel, on one link. */
static uint8_t check_adjacency_end(const struct lsping_validation *check,
				   const struct lsping_fec *fec)
{
	struct ipaddr remote;

	if (!lsping_db_adjacency_ends_here(check->db, fec))
		return LSPING_RC_WRONG_INTERFACE;
	if (fec->adjacency.type != LSPING_ADJ_IPV4 && fec->adjacency.type != LSPING_ADJ_IPV6)
		return 0;

	remote = lsping_ip_to_ipaddr(&fec->adjacency.remote, fec->family);
	if (!lsping_db_has_address(check->db, check->ifindex, &remote))
		return LSPING_RC_WRONG_INTERFACE;
	return 0;
}

/* A label that no FEC takes is harmless if it is merely the end of some tunnel. */
static bool may_stay_unpaired(const struct lsping_db *db, uint32_t label)
{
	struct lsping_forwarding forwarding;

	if (label < LSPING_LABEL_FIRST_UNRESERVED)
		return true;
	lsping_resolve_label(db, label, &forwarding);
	return forwarding.action == LSPING_ACTION_POP_LOCAL &&
	       !lsping_service_ends_pseudowire(&forwarding);
}

/* Under a bottom explicit null Linux reads the payload as IPv4 or IPv6 by the label alone. */
static bool null_spoils_payload(const struct pairing *pairing, const struct lsping_fec *fec)
{
	uint32_t label = next_label(pairing);
	struct prefix prefix;

	if (!lsping_label_is_explicit_null(label) ||
	    pairing->left != pairing->check->labels->count)
		return false;
	return lsping_fec_get_prefix(fec, &prefix) &&
	       (label == LSPING_LABEL_IPV6_NULL) != (prefix.family == AF_INET6);
}

/* Steps 3 to 5, for a FEC that should end here. */
static uint8_t pair_fec(struct pairing *pairing, const struct lsping_fec *fec)
{
	const struct lsping_validation *check = pairing->check;
	uint32_t label = next_label(pairing);
	struct lsping_binding binding;
	enum lsping_match match;

	if (fec->kind == LSPING_FEC_SR_ADJACENCY)
		return check_adjacency_end(check, fec);

	match = lsping_db_match(check->db, fec, label, &binding);
	if (match == LSPING_MATCH_LABEL && pairing->left) {
		if (null_spoils_payload(pairing, fec))
			return LSPING_RC_WRONG_LABEL;
		pairing->left--;
	} else if (match == LSPING_MATCH_OTHER_LABEL && may_stay_unpaired(check->db, label)) {
		match = lsping_db_match(check->db, fec, LSPING_LABEL_IMPLICIT_NULL, &binding);
	}
	if (match != LSPING_MATCH_LABEL)
		return failure_code(match);

	/* The kernel ends what the control plane would have carried on, or ends it elsewhere. */
	if (binding.role != LSPING_ROLE_EGRESS)
		return LSPING_RC_WRONG_LABEL;
	if (fec->kind == LSPING_FEC_VPN && !lsping_service_vrf_agrees(check->db, &binding))
		return LSPING_RC_WRONG_LABEL;
	return check_protocol(check, &binding, pairing->depth, pairing->left);
}

/* These two may be added with no Nil FEC to account for them. */
static void skip_alert_labels(struct pairing *pairing)
{
	while (next_label(pairing) == LSPING_LABEL_ROUTER_ALERT ||
	       next_label(pairing) == LSPING_LABEL_GAL)
		pairing->left--;
}

/* Nothing of this FEC's label came here, not even an implicit null: its LSP ended upstream. */
static bool ended_upstream(const struct pairing *pairing)
{
	return !pairing->left && pairing->depth > expected_count(pairing->check);
}

struct lsping_rc lsping_validate_tunnels(const struct lsping_validation *check,
					 unsigned int fec_depth, unsigned int label_count)
{
	const struct lsping_fec_stack *fecs = check->fecs;
	struct pairing pairing = { check, fec_depth + 1, label_count };
	struct lsping_rc egress = { LSPING_RC_EGRESS, fecs->count };
	bool proven = false;

	if (!fecs->count)
		return (struct lsping_rc){ LSPING_RC_NO_MAPPING, 0 };
	/* RFC 8029 4.4.1: an outermost Nil FEC skips validation. */
	if (fecs->fec[0].kind == LSPING_FEC_NIL)
		return egress;
	/* An adjacency that has led elsewhere is why the FECs under it would fail. */
	if (fecs->fec[0].kind == LSPING_FEC_SR_ADJACENCY && fecs->count <= expected_count(check) &&
	    check_adjacency_end(check, &fecs->fec[0]))
		return (struct lsping_rc){ LSPING_RC_WRONG_INTERFACE, fecs->count };

	for (; pairing.depth <= fecs->count; pairing.depth++) {
		const struct lsping_fec *fec = &fecs->fec[fecs->count - pairing.depth];
		bool placeholder = lsping_fec_has(fec, LSPING_TRAIT_PLACEHOLDER);
		uint8_t code;

		if (!placeholder)
			skip_alert_labels(&pairing);
		if (proven && ended_upstream(&pairing))
			break;

		code = placeholder ? pair_placeholder(&pairing, fec) : pair_fec(&pairing, fec);
		if (code)
			return (struct lsping_rc){ code, pairing.depth };
		proven = proven || !placeholder;
		egress.subcode = pairing.depth;
	}
	return egress;
}

struct lsping_rc lsping_validate_egress(const struct lsping_validation *check)
{
	return lsping_validate_tunnels(check, 0, check->labels->count);
}

uint8_t lsping_validate_transit(const struct lsping_validation *check, unsigned int fec_depth,
				unsigned int label_index)
{
	const struct lsping_fec *fec = lsping_fec_stack_at_depth(check->fecs, fec_depth);
	uint32_t label = check->labels->entry[label_index].label;
	struct lsping_binding binding;
	enum lsping_match match;

	if (!fec || lsping_fec_has(fec, LSPING_TRAIT_PLACEHOLDER) ||
	    check->fecs->fec[0].kind == LSPING_FEC_NIL)
		return 0;

	match = lsping_db_match(check->db, fec, label, &binding);
	/* The labels that an AS border router gives to VPN routes are not read. */
	if (match == LSPING_MATCH_NONE && fec->kind == LSPING_FEC_VPN &&
	    !lsping_db_label_binding(check->db, label, &binding))
		return 0;
	if (match != LSPING_MATCH_LABEL)
		return failure_code(match);
	return check_protocol(check, &binding, fec_depth, label_index);
}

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

/* How far the pairing of FECs with labels has got. */
struct pairing {
	const struct lsping_validation *input;
	unsigned int depth;    /* of the FEC being validated */
	unsigned int unpaired; /* how many labels, from the top, no FEC has taken yet */
};

static unsigned int expected_count(const struct lsping_validation *input)
{
	return input->expected ? input->expected->count : 0;
}

static uint32_t next_label(const struct pairing *pairing)
{
	if (!pairing->unpaired)
		return LSPING_LABEL_IMPLICIT_NULL;
	return pairing->input->labels->entry[pairing->unpaired - 1].label;
}

static uint8_t failure_code(enum lsping_match match)
{
	return match == LSPING_MATCH_NONE ? LSPING_RC_NO_MAPPING : LSPING_RC_WRONG_LABEL;
}

/*
 * Step 5: the FEC's protocol must run on the receiving interface. That does not apply to a FEC
 * which came through a tunnel.
 */
static uint8_t validate_protocol(const struct lsping_validation *input,
				 const struct lsping_binding *binding, unsigned int fec_depth,
				 unsigned int labels_above)
{
	/* A generic FEC names no protocol, and may match the bindings of several. */
	if (lsping_fec_stack_at_depth(input->fecs, fec_depth)->kind == LSPING_FEC_GENERIC)
		return 0;
	if (labels_above || fec_depth < input->fecs->count || fec_depth < expected_count(input) ||
	    lsping_fec_is_pseudowire(&binding->fec))
		return 0;
	if (lsping_db_protocol_on_link(input->db, binding->source, input->ifindex))
		return 0;
	return LSPING_RC_NO_PROTOCOL;
}

/* Step 2, for a Nil or entropy label FEC. A Nil FEC may also hide a real label (4.5.1). */
static uint8_t pair_placeholder(struct pairing *pairing, const struct lsping_fec *fec)
{
	const struct lsping_label_stack *expected = pairing->input->expected;
	uint32_t label = next_label(pairing);

	if (pairing->depth <= expected_count(pairing->input)) {
		label = expected->entry[expected->count - pairing->depth].label;
		if (label != LSPING_LABEL_IMPLICIT_NULL && pairing->unpaired)
			pairing->unpaired--;
		return 0;
	}
	if (!pairing->unpaired)
		return LSPING_RC_WRONG_LABEL;
	if (!lsping_label_is_explicit_null(label) && label != LSPING_LABEL_ROUTER_ALERT &&
	    label != fec->label)
		return LSPING_RC_WRONG_LABEL;
	pairing->unpaired--;
	return 0;
}

/* RFC 8287 7.4: an adjacency ends at one router, and unless it is parallel, on one link. */
static uint8_t validate_adjacency_end(const struct lsping_validation *input,
				      const struct lsping_fec *fec)
{
	struct ipaddr remote;

	if (!lsping_db_adjacency_ends_here(input->db, fec))
		return LSPING_RC_WRONG_INTERFACE;
	if (fec->adjacency.type != LSPING_ADJ_IPV4 && fec->adjacency.type != LSPING_ADJ_IPV6)
		return 0;

	remote = lsping_ip_to_ipaddr(&fec->adjacency.remote, fec->family);
	if (!lsping_db_has_address(input->db, input->ifindex, &remote))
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
static bool null_has_wrong_family(const struct pairing *pairing, const struct lsping_fec *fec)
{
	uint32_t label = next_label(pairing);
	struct prefix prefix;

	if (!lsping_label_is_explicit_null(label) || lsping_fec_is_pseudowire(fec) ||
	    pairing->unpaired != pairing->input->labels->count)
		return false;
	return (lsping_fec_get_prefix(fec, &prefix) || lsping_fec_destination(fec, &prefix)) &&
	       (label == LSPING_LABEL_IPV6_NULL) != (prefix.family == AF_INET6);
}

/* Steps 3 to 5, for a FEC that should end here. */
static uint8_t pair_fec(struct pairing *pairing, const struct lsping_fec *fec)
{
	const struct lsping_validation *input = pairing->input;
	uint32_t label = next_label(pairing);
	struct lsping_binding binding;
	enum lsping_match match;

	if (fec->kind == LSPING_FEC_SR_ADJACENCY)
		return validate_adjacency_end(input, fec);

	match = lsping_db_match(input->db, fec, label, &binding);
	if (match != LSPING_MATCH_NONE && null_has_wrong_family(pairing, fec))
		return LSPING_RC_WRONG_LABEL;
	if (match == LSPING_MATCH_LABEL && pairing->unpaired) {
		pairing->unpaired--;
	} else if (match == LSPING_MATCH_OTHER_LABEL && may_stay_unpaired(input->db, label)) {
		match = lsping_db_match(input->db, fec, LSPING_LABEL_IMPLICIT_NULL, &binding);
	}
	if (match != LSPING_MATCH_LABEL)
		return failure_code(match);

	/*
	 * The kernel pops a label that the control plane would switch, or pops it into the wrong
	 * VRF.
	 */
	if (binding.role != LSPING_ROLE_EGRESS)
		return LSPING_RC_WRONG_LABEL;
	if (fec->kind == LSPING_FEC_VPN && !lsping_service_vrf_agrees(input->db, &binding))
		return LSPING_RC_WRONG_LABEL;
	return validate_protocol(input, &binding, pairing->depth, pairing->unpaired);
}

/* Router Alert and the GAL may be in the stack with no Nil FEC to account for them. */
static void skip_alert_labels(struct pairing *pairing)
{
	while (next_label(pairing) == LSPING_LABEL_ROUTER_ALERT ||
	       next_label(pairing) == LSPING_LABEL_GAL)
		pairing->unpaired--;
}

/* Nothing of this FEC's label came here, not even an implicit null: its LSP ended upstream. */
static bool ended_upstream(const struct pairing *pairing)
{
	return !pairing->unpaired && pairing->depth > expected_count(pairing->input);
}

struct lsping_rc lsping_validate_tunnels(const struct lsping_validation *input,
					 unsigned int fec_depth, unsigned int label_count)
{
	const struct lsping_fec_stack *fecs = input->fecs;
	struct pairing pairing = { input, fec_depth + 1, label_count };
	struct lsping_rc egress = { LSPING_RC_EGRESS, fecs->count };
	bool validated = false;

	if (!fecs->count)
		return (struct lsping_rc){ LSPING_RC_NO_MAPPING, 0 };
	/* RFC 8029 4.4.1: an outermost Nil FEC skips validation. */
	if (fecs->fec[0].kind == LSPING_FEC_NIL)
		return egress;
	/*
	 * Report an adjacency that led to the wrong router first: it is why the FECs under it
	 * would fail.
	 */
	if (fecs->fec[0].kind == LSPING_FEC_SR_ADJACENCY && fecs->count <= expected_count(input) &&
	    validate_adjacency_end(input, &fecs->fec[0]))
		return (struct lsping_rc){ LSPING_RC_WRONG_INTERFACE, fecs->count };

	for (; pairing.depth <= fecs->count; pairing.depth++) {
		const struct lsping_fec *fec = &fecs->fec[fecs->count - pairing.depth];
		bool placeholder = lsping_fec_has(fec, LSPING_TRAIT_PLACEHOLDER);
		uint8_t code;

		if (!placeholder)
			skip_alert_labels(&pairing);
		if (validated && ended_upstream(&pairing))
			break;

		code = placeholder ? pair_placeholder(&pairing, fec) : pair_fec(&pairing, fec);
		if (code)
			return (struct lsping_rc){ code, pairing.depth };
		validated = validated || !placeholder;
		egress.subcode = pairing.depth;
	}
	return egress;
}

struct lsping_rc lsping_validate_egress(const struct lsping_validation *input)
{
	return lsping_validate_tunnels(input, 0, input->labels->count);
}

uint8_t lsping_validate_transit(const struct lsping_validation *input, unsigned int fec_depth,
				unsigned int label_index)
{
	const struct lsping_fec *fec = lsping_fec_stack_at_depth(input->fecs, fec_depth);
	uint32_t label = input->labels->entry[label_index].label;
	struct lsping_binding binding;
	enum lsping_match match;

	if (!fec || lsping_fec_has(fec, LSPING_TRAIT_PLACEHOLDER) ||
	    input->fecs->fec[0].kind == LSPING_FEC_NIL)
		return 0;

	match = lsping_db_match(input->db, fec, label, &binding);
	if (fec->kind == LSPING_FEC_VPN) {
		struct lsping_binding forwarded;

		/* bgpd does not show every label that a border router passes on. */
		if (!lsping_db_label_binding(input->db, label, &forwarded))
			return match == LSPING_MATCH_NONE ? 0 : LSPING_RC_WRONG_LABEL;
		/* One that it passes on unchanged may be another protocol's here. */
		if (forwarded.fec.kind != LSPING_FEC_VPN)
			return failure_code(match);
	}
	if (match != LSPING_MATCH_LABEL)
		return failure_code(match);
	return validate_protocol(input, &binding, fec_depth, label_index);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Says in one sentence why an LSP does not start here.
 */
#include <zebra.h>

#include "lib/printfrr.h"
#include "lib/pw.h"

#include "lib/db/lsping_find.h"
#include "lib/db/lsping_resolve.h"
#include "lib/db/lsping_segment.h"
#include "lib/db/lsping_segment_list.h"

struct context {
	const struct lsping_db *db;
	const struct lsping_target *target;
	const char *text; /* the target, in words */
	struct fbuf *out;
};

static void say_loading(const struct context *context)
{
	struct lsping_fec fec;

	lsping_target_fec(context->target, &fec);
	bprintfrr(context->out,
		  "The %s table is not complete yet, so %s cannot be judged; try again",
		  lsping_source_name(lsping_db_loading(
			  context->db, lsping_db_routes_loading(context->db) ? NULL : &fec)),
		  context->text);
}

static void say_unknown(const struct context *context)
{
	const struct lsping_target *target = context->target;
	struct fbuf *out = context->out;
	uint32_t table;

	switch (target->kind->lookup) {
	case LSPING_BY_PREFIX:
	case LSPING_BY_ROUTE:
		if (target->kind->fec == LSPING_FEC_GENERIC)
			bprintfrr(out, "Unknown FEC: no protocol has a label for %pFX",
				  &target->prefix);
		else
			bprintfrr(out, "Unknown FEC: this router has no label for %s",
				  context->text);
		break;
	case LSPING_BY_VRF:
		if (lsping_vrf_table(context->db, target->name, &table))
			bprintfrr(out, "Unknown FEC: VRF %s has no VPN route to %pFX",
				  target->name, &target->prefix);
		else
			bprintfrr(out, "Unknown VRF %s", target->name);
		break;
	case LSPING_BY_PW_ID:
		bprintfrr(out, "Unknown FEC: no pseudowire to %pIA has PW ID %u", &target->address,
			  target->id);
		break;
	case LSPING_BY_NEIGHBOUR:
		bprintfrr(out, "Unknown FEC: this router has no adjacency SID towards %pIA",
			  &target->address);
		break;
	case LSPING_BY_POLICY:
		bprintfrr(out, "Unknown FEC: zebra has no active %s", context->text);
		break;
	default:
		bprintfrr(
			out,
			"Unknown FEC: no speaker declares %s, nor does an `mpls oam fec` with its `mpls oam binding`",
			context->text);
	}
}

/* What the far end of a pseudowire signals. */
struct remote_pws {
	const struct lsping_fec *ours;
	bool has_same_id, has_unused_id;
	uint16_t same_id_type;
	uint32_t unused_id;
};

static bool note_remote_pw(const struct lsping_binding *binding, void *arg)
{
	const struct lsping_fec_pw128 *theirs = &binding->fec.pw128;
	struct remote_pws *remote_pws = arg;

	if (binding->role != LSPING_ROLE_REMOTE || binding->fec.kind != LSPING_FEC_PW128 ||
	    memcmp(theirs->remote.bytes, remote_pws->ours->pw128.remote.bytes, IPV6_MAX_BYTELEN) !=
		    0)
		return true;
	if (theirs->id == remote_pws->ours->pw128.id) {
		remote_pws->has_same_id = true;
		remote_pws->same_id_type = theirs->type;
	} else if (!binding->in_use) {
		remote_pws->has_unused_id = true;
		remote_pws->unused_id = theirs->id;
	}
	return true;
}

static void say_pw_type(struct fbuf *out, uint16_t type)
{
	if (type == PW_TYPE_ETHERNET)
		bputs(out, "Ethernet");
	else if (type == PW_TYPE_ETHERNET_TAGGED)
		bputs(out, "Ethernet tagged");
	else
		bprintfrr(out, "type %u", type);
}

static void say_pseudowire(const struct context *context, const struct lsping_binding *ours)
{
	const struct ipaddr *peer = &context->target->address;
	struct remote_pws remote_pws = { .ours = &ours->fec };
	const uint32_t id = context->target->id;
	struct fbuf *out = context->out;

	lsping_db_binding_walk(context->db, note_remote_pw, &remote_pws);
	if (remote_pws.has_same_id && remote_pws.same_id_type != ours->fec.pw128.type) {
		bputs(out, "PW type mismatch: ours is ");
		say_pw_type(out, ours->fec.pw128.type);
		bprintfrr(out, ", and %pIA signals ", peer);
		say_pw_type(out, remote_pws.same_id_type);
	} else if (remote_pws.has_same_id) {
		bprintfrr(
			out,
			"ldpd does not use the label that %pIA gave for PW ID %u: compare the two ends' MTUs",
			peer, id);
	} else if (remote_pws.has_unused_id) {
		bprintfrr(
			out,
			"PW ID mismatch: %pIA gave no label for PW ID %u, and offers PW ID %u, which is not configured here",
			peer, id, remote_pws.unused_id);
	} else {
		bprintfrr(out, "%pIA gave no label for PW ID %u", peer, id);
	}
}

static bool say_shared_sid(const struct context *context)
{
	const struct lsping_sid *sid, *other = NULL;
	char text[LSPING_FEC_STRLEN];
	struct lsping_fec fec;

	if (context->target->kind != &lsping_target_sr)
		return false;
	lsping_target_fec(context->target, &fec);
	sid = lsping_db_sid_by_fec(context->db, &fec);
	while (sid && sid->is_index && (other = lsping_db_sid_next(context->db, other)))
		if (other->source == sid->source && other->is_index &&
		    other->value == sid->value && !lsping_fec_equal(&other->fec, &sid->fec))
			break;
	if (other)
		bprintfrr(context->out,
			  "%s has no label of its own: it shares SID index %u with %s",
			  context->text, sid->value,
			  lsping_fec_str(&other->fec, text, sizeof(text)));
	return other != NULL;
}

static void say_no_label(const struct context *context)
{
	struct lsping_binding binding;

	if (context->target->kind == &lsping_target_pw128 &&
	    lsping_pseudowire_find(context->db, context->target, &binding))
		say_pseudowire(context, &binding);
	else if (!say_shared_sid(context))
		bprintfrr(context->out, "The next hop gave no label for %s", context->text);
}

static void say_no_transport(const struct context *context)
{
	struct lsping_binding binding;

	bprintfrr(context->out, "%s has no transport label", context->text);
	if (lsping_service_find(context->db, context->target, &binding) &&
	    !IS_IPADDR_NONE(&binding.peer))
		bprintfrr(context->out, ": no LSP carries it to %pIA", &binding.peer);
}

static bool note_null_vpn_label(const struct lsping_binding *binding, void *arg)
{
	if (binding->role == LSPING_ROLE_REMOTE && binding->fec.kind == LSPING_FEC_VPN &&
	    binding->label == MPLS_LABEL_IMPLICIT_NULL)
		*(struct ipaddr *)arg = binding->peer;
	return true;
}

static void say_no_service_label(const struct context *context)
{
	struct ipaddr pe = {};

	lsping_db_binding_walk_prefix(context->db, &context->target->prefix, note_null_vpn_label,
				      &pe);
	bprintfrr(
		context->out,
		"%s has no VPN label: %pIA advertises it with implicit null, so packets do not reach the VRF there. On FRR, that VRF needs \"label vpn export\"",
		context->text, &pe);
}

static void say_mapped_nexthop(const struct context *context)
{
	struct ipaddr nexthop = {};

	lsping_mapped_nexthop_find(context->db, context->target, &nexthop);
	bprintfrr(
		context->out,
		"%s has a label, but no usable route in the kernel, which refuses an IPv4-mapped next hop such as its ::ffff:%pIA. Have that router advertise an IPv6 next hop to which an LSP leads",
		context->text, &nexthop);
}

static void say_policy(const struct context *context, enum lsping_ingress_status status)
{
	const struct lsping_target *target = context->target;
	const struct lsping_policy *policy =
		lsping_db_policy(context->db, target->id, &target->address);
	struct lsping_out_label out_labels[LSPING_STACK_MAX];
	char text[LSPING_FEC_STRLEN];

	if (!policy || !policy->segment_count) {
		bprintfrr(context->out, "%s has no segments", context->text);
	} else if (status == LSPING_INGRESS_WRONG_END) {
		const struct lsping_out_label *last = &out_labels[policy->segment_count - 1];

		lsping_policy_out_labels(context->db, policy, out_labels);
		bprintfrr(
			context->out,
			"%s has a stale segment: its last label, %u, is %s, which does not end at %pIA",
			context->text, last->label,
			lsping_fec_describe(&last->fec, text, sizeof(text)), &target->address);
	} else {
		bprintfrr(
			context->out,
			"%s is down: its first segment, label %u, is stale or has no live next hop",
			context->text, policy->segments[0]);
	}
}

static void say(const struct context *context, enum lsping_ingress_status status)
{
	const struct lsping_target *target = context->target;
	struct fbuf *out = context->out;

	switch (status) {
	case LSPING_INGRESS_OK:
		bprintfrr(out, "%s starts here", context->text);
		break;
	case LSPING_INGRESS_LOADING:
		say_loading(context);
		break;
	case LSPING_INGRESS_UNKNOWN:
		say_unknown(context);
		break;
	case LSPING_INGRESS_EGRESS:
		bprintfrr(out, "This router is the egress for %s, so there is no LSP to test",
			  context->text);
		break;
	case LSPING_INGRESS_NO_LABEL:
		say_no_label(context);
		break;
	case LSPING_INGRESS_NOT_INSTALLED:
		if (!say_shared_sid(context))
			bprintfrr(out,
				  "%s has a label, but the kernel has no forwarding entry for it",
				  context->text);
		break;
	case LSPING_INGRESS_MAPPED_NEXTHOP:
		say_mapped_nexthop(context);
		break;
	case LSPING_INGRESS_NO_SERVICE_LABEL:
		say_no_service_label(context);
		break;
	case LSPING_INGRESS_NO_TRANSPORT:
		say_no_transport(context);
		break;
	case LSPING_INGRESS_DOWN:
	case LSPING_INGRESS_WRONG_END:
		if (target->kind == &lsping_target_sr_policy)
			say_policy(context, status);
		else
			bprintfrr(out, "Every next hop of %s is down", context->text);
		break;
	case LSPING_INGRESS_NO_INTERFACE:
		if (target->name[0])
			bprintfrr(out, "Unknown interface %s", target->name);
		else
			bprintfrr(
				out,
				"No one connected network has next hop %pIA; name the output interface",
				&target->address);
		break;
	}
}

const char *lsping_ingress_status_text(const struct lsping_db *db,
				       const struct lsping_target *target,
				       enum lsping_ingress_status status, char *buf, size_t size)
{
	struct fbuf out = { .buf = buf, .pos = buf, .len = size - 1 };
	char text[LSPING_TARGET_TEXT_SIZE];
	const struct context context = { db, target, text, &out };

	lsping_target_text(target, text, sizeof(text));
	say(&context, status);
	*out.pos = '\0';
	return buf;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Compares the kernel's answer about a user's packet with the LSP under test.
 */
#include <zebra.h>

#include <linux/rtnetlink.h>

#include "lib/db/lsping_find.h"
#include "lib/db/lsping_route_text.h"

/* A prefix is sampled in each quarter, since more specific routes may cover parts of it. */
#define SAMPLE_BITS 2

static bool is_host(const struct prefix *prefix)
{
	return prefix->prefixlen == prefix_blen(prefix) * 8;
}

static unsigned int sample_count(const struct prefix *prefix)
{
	return 1U << MIN((int)prefix_blen(prefix) * 8 - prefix->prefixlen, SAMPLE_BITS);
}

static void set_bit_at(uint8_t *bytes, unsigned int position)
{
	bytes[position / 8] |= 0x80 >> position % 8;
}

/* The first host of a quarter of the prefix; in a tiny prefix, each address. */
static struct ipaddr sample_address(const struct prefix *prefix, unsigned int index)
{
	const unsigned int bits = prefix_blen(prefix) * 8;
	union lsping_ip ip = {};

	memcpy(ip.bytes, &prefix->u, prefix_blen(prefix));
	for (unsigned int i = 0; i < SAMPLE_BITS; i++)
		if (index & 1U << i)
			set_bit_at(ip.bytes, prefix->prefixlen + i);
	if (bits - prefix->prefixlen > SAMPLE_BITS)
		set_bit_at(ip.bytes, bits - 1);
	return lsping_ip_to_ipaddr(&ip, prefix->family);
}

/* `vrf` may be NULL, or "default". */
static void sample_init(struct lsping_route_sample *sample, const struct lsping_db *db,
			const char *vrf, const struct prefix *prefix)
{
	const struct lsping_link *link = vrf ? lsping_db_link_by_name(db, vrf) : NULL;

	*sample = (struct lsping_route_sample){
		.db = db,
		.key = { LSPING_TABLE_MAIN, *prefix },
		.query.label = MPLS_INVALID_LABEL,
	};
	apply_mask(&sample->key.prefix);
	if (link && link->kind == LSPING_LINK_VRF) {
		sample->key.table = link->vrf_table;
		sample->query.vrf = link->ifindex;
	}
	sample->entry = lsping_db_route(db, &sample->key);
}

/* zebra and the kernel write a gateway of the other IP version differently. */
static bool same_path(const struct lsping_nexthop *a, const struct lsping_nexthop *b)
{
	return a->ifindex == b->ifindex && lsping_nexthop_same_wire_labels(a, b) &&
	       (a->gateway.ipa_type != b->gateway.ipa_type ||
		lsping_address_equal(&a->gateway, &b->gateway));
}

/* How many of the route's next hops are in the list. */
static size_t count_shared(const struct lsping_fib_update *route,
			   const struct lsping_nexthops *list)
{
	const size_t count = lsping_nexthops_count(list);
	struct lsping_nexthop listed;
	size_t shared = 0;

	for (size_t i = 0; i < route->count; i++) {
		/* The two are mostly in the same order, so start at the same place. */
		for (size_t j = 0; j < count; j++) {
			lsping_nexthops_get(list, (i + j) % count, &listed);
			if (same_path(&route->nexthops[i], &listed)) {
				shared++;
				break;
			}
		}
	}
	return shared;
}

static bool is_copy(const struct lsping_fib_update *route, const struct lsping_nexthops *copy)
{
	return route->count == lsping_nexthops_count(copy) &&
	       count_shared(route, copy) == route->count;
}

/* Takes the database's route for the packet's, if it has one of the answer's next hops. */
static bool infer_route(struct lsping_route_sample *sample, const struct lsping_route_key *key)
{
	const struct lsping_fib_entry entry = lsping_db_route(sample->db, key);
	const struct lsping_nexthops *list = entry.kernel ? entry.kernel : entry.zebra;
	struct lsping_route_answer *answer = &sample->answer;

	for (size_t i = 0; list && i < answer->route.count; i++) {
		const struct lsping_fib_update one = { .count = 1,
						       .nexthops = &answer->route.nexthops[i],
						       .metric = entry.metric };

		if (!count_shared(&one, list))
			continue;
		answer->key = *key;
		answer->route = one;
		answer->naming = LSPING_ROUTE_INFERRED;
		return true;
	}
	return false;
}

/* For an answer that may name another route with the same next hop. */
static void name_route(struct lsping_route_sample *sample)
{
	struct lsping_route_answer *answer = &sample->answer;
	struct lsping_route_key key = { sample->key.table,
					lsping_host_prefix(&sample->query.destination) };
	const bool covers = prefix_match(&answer->key.prefix, &key.prefix);
	const int known =
		covers && answer->key.table == key.table ? answer->key.prefix.prefixlen : -1;

	if (known >= sample->key.prefix.prefixlen || infer_route(sample, &sample->key))
		return;
	for (int length = key.prefix.prefixlen; length > known; length--) {
		key.prefix.prefixlen = length;
		apply_mask(&key.prefix);
		if (infer_route(sample, &key))
			return;
	}
	if (covers)
		return;
	answer->key = (struct lsping_route_key){ key.table, { .family = key.prefix.family } };
	answer->naming = LSPING_ROUTE_UNNAMED;
}

static bool ask(const struct lsping_route_lookup *kernel, struct lsping_route_sample *sample,
		unsigned int index)
{
	sample->query.destination = sample_address(&sample->key.prefix, index);
	if (!kernel->ask(&sample->query, &sample->answer))
		return false;
	if (sample->answer.naming == LSPING_ROUTE_SHARED)
		name_route(sample);
	return true;
}

static bool is_exact(const struct lsping_route_sample *sample)
{
	const struct lsping_route_answer *answer = &sample->answer;

	return answer->type == LSPING_ROUTE_UNICAST && answer->naming != LSPING_ROUTE_UNNAMED &&
	       answer->key.table == sample->key.table &&
	       answer->key.prefix.prefixlen == sample->key.prefix.prefixlen;
}

static bool is_stale(const struct lsping_route_sample *sample)
{
	if (!is_exact(sample) || sample->answer.naming == LSPING_ROUTE_INFERRED)
		return false;
	return sample->entry.kernel ? !is_copy(&sample->answer.route, sample->entry.kernel)
				    : lsping_route_has_labels(&sample->answer.route);
}

/* A part of the prefix that this router has, or that FRR routes apart, is no fault. */
static bool is_routed_apart(const struct lsping_route_sample *sample)
{
	const struct lsping_route_answer *answer = &sample->answer;

	if (answer->type == LSPING_ROUTE_LOCAL)
		return !is_host(&sample->key.prefix);
	return answer->type == LSPING_ROUTE_UNICAST && answer->key.table == sample->key.table &&
	       answer->key.prefix.prefixlen > sample->key.prefix.prefixlen &&
	       (answer->by_zebra || answer->protocol == RTPROT_KERNEL);
}

static enum lsping_route_check judge(const struct lsping_route_sample *sample,
				     const struct lsping_forwarding *forwarding)
{
	const struct lsping_route_answer *answer = &sample->answer;
	size_t shared;

	if (is_stale(sample))
		return LSPING_ROUTE_STALE;
	if (is_routed_apart(sample))
		return LSPING_ROUTE_BYPASSED;
	if (answer->type != LSPING_ROUTE_UNICAST)
		return LSPING_ROUTE_LOST;
	shared = count_shared(&answer->route, forwarding->nexthops);
	if (shared == answer->route.count)
		return LSPING_ROUTE_TAKEN;
	if (forwarding->from_route)
		return LSPING_ROUTE_LOST;

	/* zebra did not give the route this LSP's labels. Is it what zebra did choose? */
	if (lsping_route_is_missing(sample))
		return sample->entry.zebra ? LSPING_ROUTE_LOST : LSPING_ROUTE_BYPASSED;
	if (!is_exact(sample) || !answer->by_zebra ||
	    (!sample->entry.kernel && lsping_nexthops_have_wire_labels(sample->entry.zebra)))
		return LSPING_ROUTE_LOST;
	return shared ? LSPING_ROUTE_TAKEN : LSPING_ROUTE_BYPASSED;
}

/* Appends to the text. end_text() must follow. */
static struct fbuf continue_text(struct lsping_failure *why)
{
	return (struct fbuf){
		.buf = why->text,
		.pos = why->text + strlen(why->text),
		.len = sizeof(why->text) - 1,
	};
}

static void end_text(const struct fbuf *out)
{
	*out->pos = '\0';
}

static void say_lost(const struct lsping_route_sample *sample, const struct lsping_target *target,
		     struct lsping_failure *why)
{
	char text[LSPING_TARGET_TEXT_SIZE];
	struct fbuf out;

	lsping_fail(why, "Traffic does not enter the LSP for %s: ",
		    lsping_target_text(target, text, sizeof(text)));
	out = continue_text(why);
	lsping_route_say_cause(sample, &out);
	end_text(&out);
}

static void say_bypassed(const struct lsping_route_sample *sample, bool partly,
			 struct lsping_failure *why)
{
	struct fbuf out;

	lsping_fail(why, "%s does not take this LSP: ", partly ? "Some traffic" : "Traffic");
	out = continue_text(why);
	lsping_route_say_path(sample, &out);
	end_text(&out);
}

static enum lsping_route_check stale(struct lsping_failure *why)
{
	lsping_fail(why, "The kernel's tables are changing; try again");
	return LSPING_ROUTE_STALE;
}

/* One lookup, unless its packet misses the LSP. Then only the loss of every sample is a fault. */
static enum lsping_route_check check_prefix(const struct lsping_route_lookup *kernel,
					    const struct lsping_target *target,
					    const struct lsping_forwarding *forwarding,
					    struct lsping_route_sample *sample,
					    struct lsping_failure *why)
{
	enum lsping_route_check check = LSPING_ROUTE_TAKEN;
	bool all_lost = true;

	for (unsigned int i = 0; i < sample_count(&sample->key.prefix); i++) {
		if (!ask(kernel, sample, i))
			return LSPING_ROUTE_TAKEN;
		check = judge(sample, forwarding);
		if (check == LSPING_ROUTE_STALE)
			return stale(why);
		if (check == LSPING_ROUTE_TAKEN && !i)
			return check;
		all_lost &= check == LSPING_ROUTE_LOST;
		if (check == LSPING_ROUTE_TAKEN)
			break;
	}
	/* The first host is the one that an operator is likeliest to try. */
	if (!is_host(&sample->key.prefix) && !ask(kernel, sample, 0))
		return LSPING_ROUTE_TAKEN;
	if (all_lost) {
		say_lost(sample, target, why);
		return LSPING_ROUTE_LOST;
	}
	say_bypassed(sample, check == LSPING_ROUTE_TAKEN, why);
	return LSPING_ROUTE_BYPASSED;
}

static enum lsping_route_check check_label(const struct lsping_route_lookup *kernel,
					   const struct lsping_target *target,
					   const struct lsping_forwarding *forwarding,
					   mpls_label_t label, struct lsping_failure *why)
{
	const struct lsping_route_query query = { .label = label };
	struct lsping_route_answer answer;
	char text[LSPING_TARGET_TEXT_SIZE];

	if (!lsping_label_is_unreserved(label) || !kernel->ask(&query, &answer))
		return LSPING_ROUTE_TAKEN;
	if (answer.type == LSPING_ROUTE_UNICAST)
		return is_copy(&answer.route, forwarding->nexthops) ? LSPING_ROUTE_TAKEN
								    : stale(why);
	lsping_fail(
		why,
		"Traffic does not enter the LSP for %s: the kernel has no entry for label %u; see \"show mpls oam audit\"",
		lsping_target_text(target, text, sizeof(text)), label);
	return LSPING_ROUTE_LOST;
}

/* The binding of the LSP that is entered: beneath a service, that of its transport. */
static const struct lsping_binding *entered(const struct lsping_forwarding *forwarding)
{
	return forwarding->has_underlying ? &forwarding->underlying : &forwarding->binding;
}

static mpls_label_t entry_label(const struct lsping_forwarding *forwarding)
{
	const struct lsping_policy *policy = forwarding->policy;

	if (!policy)
		return entered(forwarding)->label;
	return policy->binding_sid <= MPLS_LABEL_MAX ? policy->binding_sid : policy->segments[0];
}

/* A routing protocol's LSP is there for its prefix. What a declared one carries is not known. */
static bool routed_prefix(const struct lsping_forwarding *forwarding, struct prefix *prefix)
{
	const struct lsping_binding *binding = entered(forwarding);

	return !forwarding->policy && binding->source != LSPING_SOURCE_API &&
	       binding->source != LSPING_SOURCE_CONFIG && binding->fec.kind != LSPING_FEC_VPN &&
	       lsping_fec_get_prefix(&binding->fec, prefix);
}

static const char *target_vrf(const struct lsping_target *target)
{
	return target->kind->lookup == LSPING_BY_VRF ? target->name : NULL;
}

enum lsping_route_check lsping_route_check(const struct lsping_route_lookup *kernel,
					   const struct lsping_target *target,
					   const struct lsping_forwarding *forwarding,
					   const struct ipaddr *source, struct lsping_failure *why)
{
	struct lsping_route_sample sample;
	enum lsping_route_check check;
	struct prefix prefix;

	if (target->kind->lookup == LSPING_BY_LABELS)
		return LSPING_ROUTE_TAKEN;
	if (forwarding->from_route) {
		prefix = forwarding->route.prefix;
	} else {
		check = check_label(kernel, target, forwarding, entry_label(forwarding), why);
		if (check != LSPING_ROUTE_TAKEN || !routed_prefix(forwarding, &prefix))
			return check;
	}
	sample_init(&sample, forwarding->db, forwarding->from_route ? target_vrf(target) : NULL,
		    &prefix);
	if (!sample.query.vrf && ipaddr_family(source) == prefix.family)
		sample.query.source = *source;
	return check_prefix(kernel, target, forwarding, &sample, why);
}

/* The route on which a status hangs, if there is one. */
static bool sample_for_status(struct lsping_route_sample *sample, const struct lsping_db *db,
			      const struct lsping_target *target,
			      enum lsping_ingress_status status)
{
	const enum lsping_lookup lookup = target->kind->lookup;
	struct lsping_binding binding;
	struct prefix far_end;
	uint32_t table;

	if (status == LSPING_INGRESS_NO_TRANSPORT) {
		if (!lsping_service_find(db, target, &binding) || IS_IPADDR_NONE(&binding.peer))
			return false;
		far_end = lsping_host_prefix(&binding.peer);
		sample_init(sample, db, NULL, &far_end);
		return true;
	}
	if (lookup == LSPING_BY_NAME &&
	    lsping_db_binding_by_name(db, target->name, LSPING_FEC_ANY_KIND, &binding) &&
	    binding.lsp && binding.lsp->route.family) {
		sample_init(sample, db, NULL, &binding.lsp->route);
		return true;
	}
	if (lookup != LSPING_BY_PREFIX && lookup != LSPING_BY_ROUTE &&
	    (lookup != LSPING_BY_VRF || !lsping_vrf_table(db, target->name, &table)))
		return false;
	sample_init(sample, db, target_vrf(target), &target->prefix);
	return true;
}

static bool is_cause(const struct lsping_route_sample *sample, enum lsping_ingress_status status)
{
	const struct lsping_route_answer *answer = &sample->answer;

	if (answer->type == LSPING_ROUTE_LOCAL || is_routed_apart(sample))
		return false;
	/* A mistyped prefix has no route either, and a VRF's last route is often "unreachable". */
	if (status == LSPING_INGRESS_UNKNOWN &&
	    (lsping_route_is_missing(sample) || answer->type == LSPING_ROUTE_UNREACHABLE))
		return false;
	if (answer->type != LSPING_ROUTE_UNICAST)
		return true;
	if (lsping_route_is_missing(sample))
		return sample->entry.zebra;
	if (!is_exact(sample))
		return true;
	if (status == LSPING_INGRESS_NOT_INSTALLED)
		return !lsping_route_has_labels(&answer->route);
	return !answer->by_zebra && answer->protocol != RTPROT_KERNEL;
}

enum lsping_route_check lsping_route_add_cause(const struct lsping_route_lookup *kernel,
					       const struct lsping_db *db,
					       const struct lsping_target *target,
					       enum lsping_ingress_status status,
					       struct lsping_failure *why)
{
	struct lsping_route_sample sample;
	struct fbuf out;

	if (status == LSPING_INGRESS_NO_SERVICE_LABEL || status == LSPING_INGRESS_MAPPED_NEXTHOP)
		return LSPING_ROUTE_LOST;
	if (!sample_for_status(&sample, db, target, status) || !ask(kernel, &sample, 0))
		return LSPING_ROUTE_BYPASSED;
	if (is_stale(&sample))
		return stale(why);
	if (!is_cause(&sample, status))
		return LSPING_ROUTE_BYPASSED;

	out = continue_text(why);
	bputs(&out, status == LSPING_INGRESS_NOT_INSTALLED ? ": " : ", and ");
	lsping_route_say_cause(&sample, &out);
	end_text(&out);
	/* With no label for it, nothing says that the prefix should have an LSP. */
	return status == LSPING_INGRESS_NOT_INSTALLED ? LSPING_ROUTE_LOST : LSPING_ROUTE_BYPASSED;
}

bool lsping_route_longest_match(const struct lsping_route_lookup *kernel,
				const struct lsping_db *db, const struct ipaddr *address,
				const struct ipaddr *source, struct prefix *prefix,
				struct lsping_failure *why)
{
	const struct prefix host = lsping_host_prefix(address);
	struct lsping_route_sample sample;
	const struct lsping_route_answer *answer = &sample.answer;
	struct fbuf out;
	bool routed;

	sample_init(&sample, db, NULL, &host);
	if (source->ipa_type == address->ipa_type)
		sample.query.source = *source;
	if (!kernel || !ask(kernel, &sample, 0))
		return lsping_fail(why, "The kernel names no route to %pIA; give the FEC instead",
				   address);

	routed = answer->type == LSPING_ROUTE_UNICAST;
	/* The kernel keeps no implicit null, so only zebra knows of an LSP of one hop. */
	if (routed && answer->naming != LSPING_ROUTE_UNNAMED &&
	    answer->key.table == LSPING_TABLE_MAIN &&
	    (lsping_route_has_labels(&answer->route) || lsping_db_route(db, &answer->key).zebra)) {
		*prefix = answer->key.prefix;
		return true;
	}
	lsping_fail(why, "No LSP to test: ");
	out = continue_text(why);
	if (routed && answer->key.table != LSPING_TABLE_MAIN)
		bprintfrr(&out, "a policy rule selects table %u, so ", answer->key.table);
	lsping_route_say_path(&sample, &out);
	end_text(&out);
	return false;
}

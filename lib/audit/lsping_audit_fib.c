// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Checks the kernel's labels and labelled routes against zebra's.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/audit/lsping_audit_private.h"
#include "lib/db/lsping_route_check.h"
#include "lib/db/lsping_settings.h"

/* zebra keeps implicit nulls in a stack, and the kernel does not. */
static void get_as_sent(const struct lsping_nexthops *list, size_t index,
			struct lsping_nexthop *nexthop)
{
	uint8_t kept = 0;

	lsping_nexthops_get(list, index, nexthop);
	for (size_t i = 0; i < nexthop->label_count; i++)
		if (nexthop->labels[i] != MPLS_LABEL_IMPLICIT_NULL)
			nexthop->labels[kept++] = nexthop->labels[i];
	nexthop->label_count = kept;
}

/*
 * For a gateway of the other address family zebra and the kernel differ in form, so only the
 * interface is compared.
 */
static bool same_gateway(const struct ipaddr *a, const struct ipaddr *b)
{
	if (IS_IPADDR_NONE(a) || IS_IPADDR_NONE(b))
		return a->ipa_type == b->ipa_type;
	return a->ipa_type != b->ipa_type || !ipaddr_cmp(a, b);
}

static bool same_nexthop(const struct lsping_nexthop *a, const struct lsping_nexthop *b)
{
	/* A static LSP may name only its gateway. */
	if (a->ifindex && b->ifindex && a->ifindex != b->ifindex)
		return false;
	return same_gateway(&a->gateway, &b->gateway) && a->label_count == b->label_count &&
	       !memcmp(a->labels, b->labels, a->label_count * sizeof(a->labels[0]));
}

/* Finds a live next hop of `list` that `other` lacks. */
static bool find_extra(const struct lsping_nexthops *list, const struct lsping_nexthops *other,
		       struct lsping_nexthop *extra)
{
	const size_t count = lsping_nexthops_count(other);
	struct lsping_nexthop candidate;

	for (size_t i = 0; i < lsping_nexthops_count(list); i++) {
		bool found = false;

		get_as_sent(list, i, extra);
		/* The two are mostly in the same order, so start at the same place. */
		for (size_t j = 0; j < count && !found; j++) {
			get_as_sent(other, (i + j) % count, &candidate);
			found = same_nexthop(extra, &candidate);
		}
		if (!found && !extra->dead)
			return true;
	}
	return false;
}

static void say_nexthop(struct lsping_audit *audit, const struct lsping_nexthop *nexthop)
{
	lsping_finding_say_via(audit, &nexthop->gateway, nexthop->ifindex);
	if (!nexthop->label_count && !IS_IPADDR_NONE(&nexthop->gateway))
		lsping_finding_say(audit, " with no label");
	for (size_t i = 0; i < nexthop->label_count; i++)
		lsping_finding_say(audit, "%s%u", i ? "/" : " with label ", nexthop->labels[i]);
}

struct difference {
	bool missing, surplus;
	struct lsping_nexthop intended, actual;
};

static bool find_difference(const struct lsping_fib_entry *entry, struct difference *difference)
{
	difference->missing = find_extra(entry->zebra, entry->kernel, &difference->intended);
	difference->surplus = find_extra(entry->kernel, entry->zebra, &difference->actual);
	return difference->missing || difference->surplus;
}

static void say_difference(struct lsping_audit *audit, const struct difference *difference)
{
	if (difference->surplus) {
		lsping_finding_say(audit, " is sent by the kernel ");
		say_nexthop(audit, &difference->actual);
		lsping_finding_say(audit, difference->missing ? ", but zebra has it "
							      : ", which zebra did not ask for");
	} else {
		lsping_finding_say(audit, " lacks a next hop in the kernel: zebra also has it ");
	}
	if (difference->missing)
		say_nexthop(audit, &difference->intended);
	lsping_finding_say(audit, ".");
}

void lsping_audit_label_entry(struct lsping_audit *audit, mpls_label_t label)
{
	const struct lsping_fib_entry entry = lsping_db_label(audit->db, label);
	struct difference difference;
	struct lsping_binding binding;

	if (!lsping_nexthops_count(entry.zebra) || !find_difference(&entry, &difference))
		return;

	lsping_finding_begin(
		audit, entry.kernel ? LSPING_CAUSE_KERNEL_DIFFERS : LSPING_CAUSE_NOT_IN_KERNEL,
		label, lsping_db_label_binding(audit->db, label, &binding) ? &binding.fec : NULL);
	lsping_finding_say_label(audit);
	if (entry.kernel)
		say_difference(audit, &difference);
	else
		lsping_finding_say(audit, " is in zebra but not in the kernel: packets that come "
					  "with it are dropped.");
	lsping_finding_end(audit);
}

static const struct lsping_link *vrf_of_table(const struct lsping_db *db, uint32_t table)
{
	const struct lsping_link *link = NULL;

	while (table != LSPING_TABLE_MAIN && (link = lsping_db_link_next(db, link)))
		if (link->kind == LSPING_LINK_VRF && link->vrf_table == table)
			break;
	return link;
}

static void begin_route_finding(struct lsping_audit *audit, enum lsping_cause cause,
				const struct lsping_route_key *key)
{
	const struct lsping_link *link = vrf_of_table(audit->db, key->table);

	lsping_finding_begin(audit, cause, MPLS_INVALID_LABEL, NULL);
	audit->finding.prefix = key->prefix;
	lsping_finding_say(audit, "The route to %pFX", &key->prefix);
	if (link)
		lsping_finding_say(audit, " in VRF %s", link->name);
	else if (key->table != LSPING_TABLE_MAIN)
		lsping_finding_say(audit, " in table %u", key->table);
}

/*
 * With "allow-broken-lsps" ldpd's label uses an unlabelled next hop too, and the finding is made
 * for that label.
 */
static bool ldp_label_has_nexthop(const struct lsping_db *db, const struct lsping_route_key *key,
				  const struct lsping_nexthop *unlabelled)
{
	const struct lsping_nexthops *kernel;
	struct lsping_binding binding;
	struct lsping_nexthop nexthop;
	struct lsping_fec fec;

	lsping_fec_init_prefix(&fec, LSPING_FEC_LDP, &key->prefix);
	if (lsping_db_match(db, &fec, MPLS_INVALID_LABEL, &binding) == LSPING_MATCH_NONE)
		return false;
	kernel = lsping_db_label(db, binding.label).kernel;
	for (size_t i = 0; i < lsping_nexthops_count(kernel); i++) {
		get_as_sent(kernel, i, &nexthop);
		if (same_nexthop(&nexthop, unlabelled))
			return true;
	}
	return false;
}

static void audit_unlabelled_route_nexthops(struct lsping_audit *audit,
					    const struct lsping_route_key *key,
					    const struct lsping_fib_entry *entry)
{
	const size_t count = lsping_nexthops_count(entry->zebra);
	struct lsping_nexthop unlabelled;

	for (size_t i = 0; i < count; i++) {
		lsping_nexthops_get(entry->zebra, i, &unlabelled);
		if (unlabelled.label_count || unlabelled.dead ||
		    (entry->owner == LSPING_OWNER_LDP &&
		     ldp_label_has_nexthop(audit->db, key, &unlabelled)))
			continue;
		begin_route_finding(audit, LSPING_CAUSE_UNLABELLED_ROUTE_NEXTHOP, key);
		lsping_finding_say(audit, " has no label ");
		lsping_finding_say_via(audit, &unlabelled.gateway, unlabelled.ifindex);
		lsping_finding_say(audit, ", one of %zu equal-cost next hops.", count);
		lsping_finding_end(audit);
	}
}

/* zebra may install the route without the gateway, which only a tunnel can do without. */
static bool kernel_can_use(const struct lsping_db *db, const struct lsping_fib_entry *entry)
{
	const struct lsping_link *link;
	struct lsping_nexthop nexthop;

	if (!lsping_nexthops_count(entry->kernel))
		return false;
	lsping_nexthops_get(entry->kernel, 0, &nexthop);
	link = lsping_db_link(db, nexthop.ifindex);
	return !IS_IPADDR_NONE(&nexthop.gateway) || !link || link->kind == LSPING_LINK_OTHER;
}

/* As in 6PE and 6VPE. zebra has the address in its IPv4 form. */
static bool audit_ipv4_nexthop(struct lsping_audit *audit, const struct lsping_route_key *key,
			       const struct lsping_fib_entry *entry)
{
	struct lsping_nexthop nexthop;

	lsping_nexthops_get(entry->zebra, 0, &nexthop);
	if (key->prefix.family != AF_INET6 || kernel_can_use(audit->db, entry) ||
	    lsping_db_mpls_settings(audit->db)->iptunnel_missing ||
	    !(IS_IPADDR_V4(&nexthop.via) || IS_IPADDR_V4(&nexthop.gateway)))
		return false;

	begin_route_finding(audit, LSPING_CAUSE_IPV4_NEXTHOP, key);
	audit->finding.address = IS_IPADDR_V4(&nexthop.via) ? nexthop.via : nexthop.gateway;
	lsping_finding_say(
		audit,
		" is not usable in the kernel, which refuses its IPv4-mapped next hop, ::ffff:%pIA.",
		&audit->finding.address);
	lsping_finding_end(audit);
	return true;
}

/* Whether the kernel uses another program's route to that very prefix. */
static bool is_outranked(const struct lsping_db *db, const struct lsping_route_key *key)
{
	const struct lsping_kernel_queries *kernel = lsping_db_kernel_queries(db);
	const struct lsping_link *vrf = vrf_of_table(db, key->table);
	struct lsping_route_query query = { .label = MPLS_INVALID_LABEL,
					    .vrf = vrf ? vrf->ifindex : 0 };
	struct lsping_cursor address = lsping_cursor(key->prefix.u.val, sizeof(key->prefix.u.val));
	struct lsping_route_answer answer;

	lsping_get_ipaddr(&address, &query.destination, key->prefix.family);
	return kernel && kernel->route && kernel->route(&query, &answer) &&
	       answer.type == LSPING_ROUTE_UNICAST && !answer.by_zebra &&
	       answer.key.table == key->table && prefix_same(&answer.key.prefix, &key->prefix);
}

static void audit_route(const struct lsping_route_key *key, const struct lsping_fib_entry *entry,
			void *arg)
{
	struct lsping_audit *audit = arg;
	struct difference difference;

	if (audit->stopped || !lsping_nexthops_count(entry->zebra) ||
	    audit_ipv4_nexthop(audit, key, entry))
		return;
	audit_unlabelled_route_nexthops(audit, key, entry);

	/* Of the kernel's routes only those with a label are kept. */
	if (entry->kernel ? !find_difference(entry, &difference)
			  : !lsping_nexthops_have_wire_labels(entry->zebra))
		return;
	/* The missing module is a finding of its own, which stands for all these routes. */
	if (lsping_db_mpls_settings(audit->db)->iptunnel_missing &&
	    !lsping_db_data_plane(audit->db))
		return;

	if (is_outranked(audit->db, key)) {
		begin_route_finding(audit, LSPING_CAUSE_FOREIGN_ROUTE, key);
		lsping_finding_say(
			audit,
			" that the kernel uses is another program's, and does not have zebra's labels and next hops.");
	} else if (entry->kernel) {
		begin_route_finding(audit, LSPING_CAUSE_KERNEL_DIFFERS, key);
		say_difference(audit, &difference);
	} else {
		begin_route_finding(audit, LSPING_CAUSE_NOT_IN_KERNEL, key);
		lsping_finding_say(audit, " has labels in zebra, and none in the kernel.");
	}
	lsping_finding_end(audit);
}

void lsping_audit_routes(struct lsping_audit *audit)
{
	lsping_db_route_walk(audit->db, audit_route, audit);
}

static void audit_fec_route(struct lsping_audit *audit, const struct lsping_fec *fec,
			    uint32_t table)
{
	struct lsping_route_key key = { .table = table };
	struct lsping_fib_entry entry;

	lsping_fec_get_prefix(fec, &key.prefix);
	entry = lsping_db_route(audit->db, &key);
	audit_route(&key, &entry, audit);
}

static bool audit_import(const struct lsping_binding *binding, void *arg)
{
	struct lsping_audit *audit = arg;
	const struct lsping_link *vrf = lsping_db_link(audit->db, binding->vrf);

	if (binding->role == LSPING_ROLE_REMOTE && binding->in_use && vrf)
		audit_fec_route(audit, &binding->fec, vrf->vrf_table);
	return !audit->stopped;
}

void lsping_audit_fec_routes(struct lsping_audit *audit, const struct lsping_fec *fec)
{
	if (lsping_fec_is_plain_prefix(fec))
		audit_fec_route(audit, fec, LSPING_TABLE_MAIN);
	else if (fec->kind == LSPING_FEC_VPN)
		lsping_db_binding_walk_fec(audit->db, fec, audit_import, audit);
}

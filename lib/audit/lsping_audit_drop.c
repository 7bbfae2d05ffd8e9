// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds what makes the kernel drop an LSP's traffic although its tables are right. A setting is
 * reported only where this router has an LSP that it harms.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/audit/lsping_audit_private.h"
#include "lib/db/lsping_drop.h"

/* How many links with forwarding off, and labels that pop to a device, one audit looks at. */
#define LINKS_MAX  64
#define LABELS_MAX 1024

static void begin(struct lsping_audit *audit, enum lsping_cause cause,
		  const struct lsping_link *link, uint32_t value)
{
	lsping_finding_begin(audit, cause, MPLS_INVALID_LABEL, NULL);
	audit->finding.value = value;
	if (link)
		strlcpy(audit->finding.ifname, link->name, sizeof(audit->finding.ifname));
}

static void report(struct lsping_audit *audit, enum lsping_cause cause,
		   const struct lsping_link *link, uint32_t value)
{
	begin(audit, cause, link, value);
	lsping_finding_end(audit);
}

static bool rp_filter_is_global(const struct lsping_db *db, const struct lsping_link *link)
{
	return lsping_db_ip_settings(db)->rp_filter >= link->rp_filter;
}

static void report_strict_loopback(struct lsping_audit *audit, const struct lsping_link *loopback)
{
	const bool global = rp_filter_is_global(audit->db, loopback);

	begin(audit, global ? LSPING_CAUSE_RP_FILTER_ALL : LSPING_CAUSE_RP_FILTER_LINK, loopback,
	      LSPING_RP_FILTER_STRICT);
	lsping_finding_say(audit,
			   "net.ipv4.conf.%s.rp_filter is 1, so the kernel drops the IPv4 packets "
			   "whose last label it pops to %s, as it does explicit null.",
			   global ? "all" : loopback->name, loopback->name);
	lsping_finding_end(audit);
}

/* Which sources use an LSP is not known here, except for those that have tested it. */
static void audit_rejected_source(struct lsping_audit *audit, const struct lsping_link *link)
{
	const struct lsping_kernel_queries *kernel = lsping_db_kernel_queries(audit->db);
	const uint8_t mode = lsping_drop_rp_filter(audit->db, link);
	struct ipaddr source;

	if (!mode || (mode == LSPING_RP_FILTER_STRICT && link->kind == LSPING_LINK_LOOPBACK) ||
	    !kernel || !kernel->rejected_source(link, &source))
		return;
	begin(audit,
	      rp_filter_is_global(audit->db, link) ? LSPING_CAUSE_SOURCE_REJECTED_ALL
						   : LSPING_CAUSE_SOURCE_REJECTED_LINK,
	      link, mode);
	audit->finding.address = source;
	lsping_finding_end(audit);
}

static bool forwarding_is_off_globally(const struct lsping_db *db, int family)
{
	return family == AF_INET6 || lsping_db_ip_settings(db)->ipv4_forwarding_off;
}

static void report_forwarding(struct lsping_audit *audit, const struct lsping_link *link,
			      int family)
{
	if (!forwarding_is_off_globally(audit->db, family))
		report(audit, LSPING_CAUSE_LINK_FORWARDING_OFF, link, 0);
	else if (family == AF_INET)
		report(audit, LSPING_CAUSE_IPV4_FORWARDING_OFF, NULL, 0);
	else
		report(audit, LSPING_CAUSE_IPV6_FORWARDING_OFF, NULL, 0);
}

static void report_drop(struct lsping_audit *audit, const struct lsping_link *link,
			enum lsping_drop drop)
{
	if (drop == LSPING_DROP_RP_FILTER)
		report_strict_loopback(audit, link);
	else if (drop == LSPING_DROP_IPV6_DISABLED)
		report(audit, LSPING_CAUSE_IPV6_DISABLED, link, 1);
	else if (drop != LSPING_DROP_NONE)
		report_forwarding(audit, link,
				  drop == LSPING_DROP_IPV4_FORWARDING_OFF ? AF_INET : AF_INET6);
}

static bool pops_to_loopback(const struct lsping_db *db, mpls_label_t label)
{
	struct lsping_forwarding forwarding;

	lsping_resolve_label(db, label, &forwarding);
	return forwarding.action == LSPING_ACTION_POP_LOCAL;
}

/* What the LSPs that end here meet on `lo`. */
struct loopback_use {
	const struct lsping_db *db;
	const struct lsping_link *link;
	bool popped;	     /* some label pops to it */
	mpls_label_t unheld; /* an explicit null that the kernel lacks, or MPLS_INVALID_LABEL */
	bool stacked;	     /* some label may come beneath another */
	unsigned int drops;  /* a bit for each enum lsping_drop */
};

static void note_pop(struct loopback_use *use, const struct lsping_fec *fec)
{
	const struct lsping_payload payload = { .link = use->link, .fec = fec, .family = AF_INET };

	use->popped = true;
	use->drops |= 1U << lsping_drop_after_pop(use->db, &payload);
}

static bool note_egress(const struct lsping_binding *binding, void *arg)
{
	struct loopback_use *use = arg;

	if (binding->role != LSPING_ROLE_EGRESS || lsping_fec_is_pseudowire(&binding->fec))
		return true;
	if (binding->fec.kind == LSPING_FEC_VPN)
		use->stacked = true;
	if (!pops_to_loopback(use->db, binding->label)) {
		if (lsping_label_is_explicit_null(binding->label))
			use->unheld = binding->label;
		return true;
	}
	if (lsping_fec_has(&binding->fec, LSPING_TRAIT_SEGMENT | LSPING_TRAIT_EXPLICIT_ROUTE))
		use->stacked = true;
	note_pop(use, &binding->fec);
	return true;
}

static void note_static_pops(struct loopback_use *use)
{
	mpls_label_t labels[LABELS_MAX];
	const size_t count = lsping_db_local_labels(use->db, labels, array_size(labels));
	struct lsping_binding binding;

	for (size_t i = 0; i < MIN(count, array_size(labels)); i++)
		if (!lsping_db_label_binding(use->db, labels[i], &binding) &&
		    pops_to_loopback(use->db, labels[i]))
			note_pop(use, NULL);
}

/* Returns the drops that it has reported. */
static unsigned int audit_loopback(struct lsping_audit *audit)
{
	struct loopback_use use = {
		.db = audit->db,
		.link = lsping_db_link(audit->db, LSPING_LOOPBACK_IFINDEX),
		.unheld = MPLS_INVALID_LABEL,
	};

	if (!use.link)
		return 0;
	lsping_db_binding_walk(audit->db, note_egress, &use);
	note_static_pops(&use);

	if (use.unheld != MPLS_INVALID_LABEL)
		lsping_audit_label_does_not_fit(audit, use.unheld);
	if (use.popped && !use.link->up)
		report(audit, LSPING_CAUSE_LOOPBACK_DOWN, use.link, 0);
	if (use.popped && use.stacked && !use.link->mpls_input)
		report(audit, LSPING_CAUSE_LOOPBACK_INPUT_OFF, use.link, 0);
	for (enum lsping_drop drop = 0; use.drops >> drop; drop++)
		if (use.drops & 1U << drop)
			report_drop(audit, use.link, drop);
	return use.drops;
}

static bool has_neighbour(const struct lsping_db *db, const struct lsping_link *link, int family)
{
	const struct lsping_peer *peer = NULL;

	while ((peer = lsping_db_peer_next(db, link->name, peer)))
		if (ipaddr_family(&peer->address) == family)
			return true;
	return false;
}

/* Links whose packets of one family are not forwarded, and whether an LSP would take them. */
struct unforwarded {
	int family;
	size_t count;
	struct {
		const struct lsping_link *link;
		uint32_t table;
		bool has_lsp;
	} entry[LINKS_MAX];
};

static void note_route(const struct lsping_route_key *key, const struct lsping_fib_entry *entry,
		       void *arg)
{
	struct unforwarded *links = arg;

	for (size_t i = 0; key->prefix.family == links->family && i < links->count; i++)
		if (links->entry[i].table == key->table)
			links->entry[i].has_lsp = true;
}

static void audit_forwarding(struct lsping_audit *audit, int family, bool already_reported)
{
	const bool global = forwarding_is_off_globally(audit->db, family);
	struct unforwarded links = { .family = family };
	const struct lsping_link *link = NULL;

	if (global && already_reported)
		return;
	while (links.count < LINKS_MAX && (link = lsping_db_link_next(audit->db, link))) {
		const struct lsping_link *vrf = lsping_db_link_vrf(audit->db, link->ifindex);

		/* Any other link may well be for management. */
		if (!link->up || link == vrf ||
		    !(vrf ? lsping_db_link_address(audit->db, link->ifindex, family) != NULL
			  : has_neighbour(audit->db, link, family)) ||
		    !lsping_drop_forwarding_off(audit->db, link, family))
			continue;
		links.entry[links.count].link = link;
		links.entry[links.count++].table = vrf ? vrf->vrf_table : LSPING_TABLE_MAIN;
	}
	if (links.count)
		lsping_db_route_walk(audit->db, note_route, &links);

	for (size_t i = 0; i < links.count; i++) {
		if (!links.entry[i].has_lsp)
			continue;
		report_forwarding(audit, links.entry[i].link, family);
		if (global)
			return;
	}
}

static void audit_ingress(struct lsping_audit *audit)
{
	const struct lsping_mpls_settings *mpls = lsping_db_mpls_settings(audit->db);

	if (mpls->iptunnel_missing)
		report(audit, LSPING_CAUSE_NO_IPTUNNEL, NULL, 0);
	if (lsping_drop_low_default_ttl(audit->db))
		report(audit, LSPING_CAUSE_DEFAULT_TTL, NULL, mpls->default_ttl);
}

static void note_push(const struct lsping_route_key *key, const struct lsping_fib_entry *entry,
		      void *arg)
{
	bool *pushes = arg;

	*pushes = *pushes || lsping_nexthops_have_wire_labels(entry->zebra);
}

void lsping_audit_settings(struct lsping_audit *audit)
{
	const struct lsping_mpls_settings *mpls = lsping_db_mpls_settings(audit->db);
	const struct lsping_kernel_queries *kernel = lsping_db_kernel_queries(audit->db);
	const struct lsping_link *link = NULL;
	unsigned int reported;
	bool pushes = false;

	if (lsping_db_data_plane(audit->db))
		return;
	if (mpls->iptunnel_missing || lsping_drop_low_default_ttl(audit->db))
		lsping_db_route_walk(audit->db, note_push, &pushes);
	if (pushes)
		audit_ingress(audit);

	reported = audit_loopback(audit);
	audit_forwarding(audit, AF_INET, reported & 1U << LSPING_DROP_IPV4_FORWARDING_OFF);
	audit_forwarding(audit, AF_INET6, reported & 1U << LSPING_DROP_IPV6_FORWARDING_OFF);
	while ((link = lsping_db_link_next(audit->db, link))) {
		audit_rejected_source(audit, link);
		if (kernel && has_neighbour(audit->db, link, AF_INET6) &&
		    kernel->ipv6_disabled(link))
			report_drop(audit, link, LSPING_DROP_IPV6_DISABLED);
	}
}

void lsping_audit_packet_settings(struct lsping_audit *audit)
{
	const struct lsping_audit_scope *scope = audit->scope;
	const struct lsping_label_stack *labels = scope->labels;
	struct lsping_payload payload = {
		.link = lsping_db_link(audit->db,
				       labels->count ? LSPING_LOOPBACK_IFINDEX : scope->ifindex),
		.fec = lsping_fec_stack_at_depth(scope->fecs,
						 lsping_fec_stack_base_depth(scope->fecs)),
		.family = scope->family,
	};
	unsigned int popped = 0;

	if (lsping_db_data_plane(audit->db))
		return;
	if (!scope->ifindex)
		audit_ingress(audit);
	if (!scope->ifindex || !payload.link)
		return;

	while (popped < scope->looked_up &&
	       pops_to_loopback(audit->db, labels->entry[popped].label))
		popped++;
	if (popped < scope->looked_up &&
	    lsping_label_is_explicit_null(labels->entry[popped].label))
		lsping_audit_label_does_not_fit(audit, labels->entry[popped].label);
	if (popped && !payload.link->up)
		report(audit, LSPING_CAUSE_LOOPBACK_DOWN, payload.link, 0);
	if (popped && labels->count > 1 && !payload.link->mpls_input)
		report(audit, LSPING_CAUSE_LOOPBACK_INPUT_OFF, payload.link, 0);
	if (popped < labels->count)
		return;
	report_drop(audit, payload.link, lsping_drop_after_pop(audit->db, &payload));
	audit_rejected_source(audit, payload.link);
}

/* The link of a label's first next hop, if all are dead. */
static const struct lsping_link *dead_end(const struct lsping_db *db,
					  const struct lsping_nexthops *list)
{
	struct lsping_nexthop nexthop = {};

	for (size_t i = lsping_nexthops_count(list); i-- > 0;) {
		lsping_nexthops_get(list, i, &nexthop);
		if (!nexthop.dead)
			return NULL;
	}
	return lsping_db_link(db, nexthop.ifindex);
}

void lsping_audit_label_delivery(struct lsping_audit *audit, mpls_label_t label)
{
	const struct lsping_link *down =
		dead_end(audit->db, lsping_db_label(audit->db, label).kernel);
	struct lsping_forwarding forwarding;

	/* A finding that was just made of this label has named the cause already. */
	if (audit->finding.cause && audit->finding.label == label)
		return;
	lsping_resolve_label(audit->db, label, &forwarding);
	if (!down && !forwarding.ambiguous)
		return;

	lsping_finding_begin(audit, down ? LSPING_CAUSE_LINK_DOWN : LSPING_CAUSE_AMBIGUOUS_LABEL,
			     label, forwarding.has_binding ? &forwarding.binding.fec : NULL);
	if (down)
		strlcpy(audit->finding.ifname, down->name, sizeof(audit->finding.ifname));
	lsping_finding_end(audit);
}

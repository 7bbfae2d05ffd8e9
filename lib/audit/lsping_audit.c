// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Runs the audit, and checks the kernel's MPLS settings.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/audit/lsping_audit_private.h"

static mpls_label_t label_after(const struct lsping_db *db, mpls_label_t label)
{
	return label < LSPING_LABEL_MAX ? lsping_db_label_next(db, label + 1) : MPLS_INVALID_LABEL;
}

static bool label_needs_entry(const struct lsping_db *db, mpls_label_t label)
{
	struct lsping_binding binding;

	if (lsping_db_label(db, label).zebra)
		return true;
	return lsping_db_label_binding(db, label, &binding) &&
	       lsping_audit_needs_entry(db, &binding);
}

static void begin_platform_labels(struct lsping_audit *audit, uint32_t size, mpls_label_t label)
{
	lsping_finding_begin(audit,
			     size ? LSPING_CAUSE_PLATFORM_LABELS : LSPING_CAUSE_NO_LABEL_TABLE,
			     label, NULL);
	audit->finding.value = size;
}

void lsping_audit_label_does_not_fit(struct lsping_audit *audit, mpls_label_t label)
{
	begin_platform_labels(audit, lsping_db_mpls_settings(audit->db)->platform_labels, label);
	lsping_finding_end(audit);
}

/* One finding stands for all the labels that do not fit. */
static void audit_platform_labels(struct lsping_audit *audit, uint32_t size)
{
	mpls_label_t label, highest = 0;
	size_t count = 0;

	for (label = lsping_db_label_next(audit->db, MAX(size, MPLS_LABEL_UNRESERVED_MIN));
	     label != MPLS_INVALID_LABEL; label = label_after(audit->db, label)) {
		if (!label_needs_entry(audit->db, label))
			continue;
		highest = label;
		count++;
	}
	if (!count || lsping_db_data_plane(audit->db))
		return;

	begin_platform_labels(audit, size, highest);
	lsping_finding_say(audit, "net.mpls.platform_labels is %u, so the kernel cannot hold ",
			   size);
	if (count == 1)
		lsping_finding_say(audit, "label %u.", highest);
	else
		lsping_finding_say(audit, "%zu labels, up to %u.", count, highest);
	lsping_finding_end(audit);
}

static const struct lsping_peer *neighbour_on(const struct lsping_db *db, const char *ifname)
{
	const struct lsping_peer *peer = NULL;

	while ((peer = lsping_db_peer_next(db, ifname, peer)))
		if (!IS_IPADDR_NONE(&peer->address))
			break;
	return peer;
}

static void audit_input(struct lsping_audit *audit, const struct lsping_link *link)
{
	const struct lsping_peer *peer = neighbour_on(audit->db, link->name);

	if (link->mpls_input || !link->up || lsping_db_data_plane(audit->db))
		return;
	/* A packet that came with labels shows that they are sent there, as a neighbour does. */
	if (audit->scope ? !audit->scope->labels->count : !peer)
		return;

	lsping_finding_begin(audit, LSPING_CAUSE_INPUT_OFF, MPLS_INVALID_LABEL, NULL);
	strlcpy(audit->finding.ifname, link->name, sizeof(audit->finding.ifname));
	if (peer)
		lsping_finding_say(
			audit,
			"MPLS input is off on %s, so the kernel drops the labelled packets of %s "
			"neighbour %pIA.",
			link->name, peer->source == LSPING_SOURCE_LDP ? "LDP" : "SR",
			&peer->address);
	lsping_finding_end(audit);
}

/*
 * Every check is called from one of the next four functions, or from lsping_audit() if no packet
 * could meet its fault. None of them may walk a table.
 */

/* Each interface, or the one that the packet arrived on. */
static void audit_link(struct lsping_audit *audit, const struct lsping_link *link)
{
	audit_input(audit, link);
}

/* Each unreserved label that is in some table, or that the packet has looked up here. */
static void audit_label(struct lsping_audit *audit, mpls_label_t label)
{
	const uint32_t size = lsping_db_mpls_settings(audit->db)->platform_labels;
	const struct lsping_policy *policy = lsping_db_policy_by_sid(audit->db, label);

	lsping_audit_label_bindings(audit, label);
	if (policy)
		lsping_audit_policy(audit, policy);
	if (label < size) {
		lsping_audit_label_entry(audit, label);
		lsping_audit_label_delivery(audit, label);
	} else if (audit->scope && !lsping_db_data_plane(audit->db) &&
		   label_needs_entry(audit->db, label)) {
		lsping_audit_label_does_not_fit(audit, label);
	}
}

/* Each SID of the domain, or that of one of the packet's FECs. */
static void audit_sid(struct lsping_audit *audit, const struct lsping_sid *sid)
{
	lsping_audit_own_sid(audit, sid);
	lsping_audit_prefix_sid(audit, sid);
}

/* Each of the packet's FECs. The whole audit comes to the same checks by walks of its own. */
static void audit_fec(struct lsping_audit *audit, const struct lsping_fec *fec)
{
	const struct lsping_sid *sid = lsping_db_sid_by_fec(audit->db, fec);

	if (sid)
		audit_sid(audit, sid);
	if (!audit->scope->ifindex)
		lsping_audit_fec_routes(audit, fec);
	lsping_audit_bgp_fec(audit, fec);
}

enum lsping_source lsping_audit(const struct lsping_db *db, lsping_finding_fn *report, void *arg)
{
	struct lsping_audit audit = { .db = db, .report = report, .arg = arg };
	const uint32_t size = lsping_db_mpls_settings(db)->platform_labels;
	enum lsping_source loading = lsping_db_loading(db, NULL);
	const struct lsping_link *link = NULL;
	const struct lsping_sid *sid = NULL;
	mpls_label_t label;

	if (loading != LSPING_SOURCE_NONE)
		return loading;

	audit_platform_labels(&audit, size);
	while ((link = lsping_db_link_next(db, link)))
		audit_link(&audit, link);
	lsping_audit_settings(&audit);

	for (label = lsping_db_label_next(db, MPLS_LABEL_UNRESERVED_MIN);
	     label != MPLS_INVALID_LABEL && !audit.stopped; label = label_after(db, label))
		audit_label(&audit, label);
	while ((sid = lsping_db_sid_next(db, sid)))
		audit_sid(&audit, sid);
	lsping_audit_routes(&audit);
	lsping_audit_bgp(&audit);
	return LSPING_SOURCE_NONE;
}

struct loading_search {
	const struct lsping_db *db;
	enum lsping_source source;
};

static bool find_loading(const struct lsping_binding *binding, void *arg)
{
	struct loading_search *search = arg;

	search->source = lsping_db_loading(search->db, &binding->fec);
	return search->source == LSPING_SOURCE_NONE;
}

/* A source that is loading, of the packet's FECs or of those that its labels stand for. */
static enum lsping_source packet_loading(const struct lsping_db *db,
					 const struct lsping_audit_scope *scope)
{
	struct loading_search search = { db, LSPING_SOURCE_NONE };

	if (lsping_db_state(db, LSPING_SOURCE_KERNEL) == LSPING_SOURCE_LOADING ||
	    (!scope->ifindex && lsping_db_routes_loading(db)))
		return LSPING_SOURCE_KERNEL;
	if (lsping_db_state(db, LSPING_SOURCE_ZEBRA) == LSPING_SOURCE_LOADING)
		return LSPING_SOURCE_ZEBRA;
	for (unsigned int i = 0; i < scope->fecs->count && search.source == LSPING_SOURCE_NONE;
	     i++)
		search.source = lsping_db_loading(db, &scope->fecs->fec[i]);
	for (unsigned int i = 0; i < scope->looked_up && search.source == LSPING_SOURCE_NONE; i++)
		lsping_db_binding_walk_label(db, scope->labels->entry[i].label, find_loading,
					     &search);
	return search.source;
}

enum lsping_source lsping_audit_packet(const struct lsping_db *db,
				       const struct lsping_audit_scope *scope,
				       lsping_finding_fn *report, void *arg)
{
	struct lsping_audit audit = { .db = db, .report = report, .arg = arg, .scope = scope };
	const struct lsping_link *link = lsping_db_link(db, scope->ifindex);
	enum lsping_source loading = packet_loading(db, scope);

	if (loading != LSPING_SOURCE_NONE)
		return loading;

	if (link)
		audit_link(&audit, link);
	lsping_audit_packet_settings(&audit);
	for (unsigned int i = 0; i < scope->looked_up; i++)
		if (lsping_label_is_unreserved(scope->labels->entry[i].label))
			audit_label(&audit, scope->labels->entry[i].label);
	for (unsigned int i = 0; i < scope->fecs->count; i++)
		audit_fec(&audit, &scope->fecs->fec[i]);
	/* A fault of this router's own would be why the label is not known. */
	if (!audit.finding.cause)
		lsping_audit_arriving_label(&audit);
	return LSPING_SOURCE_NONE;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Runs the audit, and checks the kernel's MPLS settings.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/audit/lsping_audit_private.h"

/* The largest value that the kernel accepts. */
#define PLATFORM_LABELS_MAX 1048575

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
	if (!count)
		return;

	lsping_finding_begin(audit, LSPING_FINDING_PLATFORM_LABELS, highest, NULL);
	lsping_finding_say(audit, "net.mpls.platform_labels is %u, so the kernel cannot hold ",
			   size);
	if (count == 1)
		lsping_finding_say(audit, "label %u.", highest);
	else
		lsping_finding_say(audit, "%zu labels, up to %u.", count, highest);
	lsping_finding_end(
		audit,
		"%s \"sysctl -w net.mpls.platform_labels=%u\" (at least %u), and restart "
		"FRR so that it installs the labels.",
		size ? "Run" : "Load the mpls_router module, run", PLATFORM_LABELS_MAX,
		highest + 1);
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
	char setting[IFNAMSIZ];

	if (link->mpls_input || !link->up || !peer)
		return;

	/* sysctl writes the dot in a VLAN's name as a slash. */
	strlcpy(setting, link->name, sizeof(setting));
	for (char *dot = strchr(setting, '.'); dot; dot = strchr(dot, '.'))
		*dot = '/';

	lsping_finding_begin(audit, LSPING_FINDING_INPUT_OFF, MPLS_INVALID_LABEL, NULL);
	strlcpy(audit->finding.ifname, link->name, sizeof(audit->finding.ifname));
	lsping_finding_say(
		audit,
		"MPLS input is off on %s, so the kernel drops the labelled packets of %s "
		"neighbour %pIA.",
		link->name, peer->source == LSPING_SOURCE_LDP ? "LDP" : "SR", &peer->address);
	lsping_finding_end(audit, "Run \"sysctl -w net.mpls.conf.%s.input=1\".", setting);
}

enum lsping_source lsping_audit(const struct lsping_db *db, lsping_finding_fn *report, void *arg)
{
	struct lsping_audit audit = { .db = db, .report = report, .arg = arg };
	const uint32_t size = lsping_db_mpls_settings(db)->platform_labels;
	enum lsping_source loading = lsping_db_loading(db, NULL);
	const struct lsping_link *link = NULL;
	mpls_label_t label;

	if (loading != LSPING_SOURCE_NONE)
		return loading;

	audit_platform_labels(&audit, size);
	while ((link = lsping_db_link_next(db, link)))
		audit_input(&audit, link);

	for (label = lsping_db_label_next(db, MPLS_LABEL_UNRESERVED_MIN);
	     label != MPLS_INVALID_LABEL && !audit.stopped; label = label_after(db, label)) {
		lsping_audit_label_bindings(&audit, label);
		if (label < size)
			lsping_audit_label_entry(&audit, label);
	}
	lsping_audit_own_sids(&audit);
	lsping_audit_routes(&audit);
	return LSPING_SOURCE_NONE;
}

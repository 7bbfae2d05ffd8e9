// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Writes a finding.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/audit/lsping_audit_private.h"

void lsping_finding_begin(struct lsping_audit *audit, enum lsping_cause cause, mpls_label_t label,
			  const struct lsping_fec *fec)
{
	lsping_finding_init(&audit->finding, cause);
	audit->finding.label = label;
	if (fec)
		audit->finding.fec = *fec;
	audit->text = (struct fbuf){
		.buf = audit->description,
		.pos = audit->description,
		.len = sizeof(audit->description) - 1,
	};
}

void lsping_finding_say(struct lsping_audit *audit, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vbprintfrr(&audit->text, format, args);
	va_end(args);
}

void lsping_finding_say_fec(struct lsping_audit *audit, const struct lsping_fec *fec)
{
	char text[LSPING_FEC_STRLEN];

	lsping_finding_say(audit, "%s", lsping_fec_describe(fec, text, sizeof(text)));
}

void lsping_finding_say_label(struct lsping_audit *audit)
{
	lsping_finding_say(audit, "Label %u", audit->finding.label);
	if (audit->finding.fec.kind == LSPING_FEC_NONE)
		return;
	lsping_finding_say(audit, " (");
	lsping_finding_say_fec(audit, &audit->finding.fec);
	lsping_finding_say(audit, ")");
}

void lsping_finding_say_via(struct lsping_audit *audit, const struct ipaddr *gateway,
			    ifindex_t ifindex)
{
	const struct lsping_link *link = lsping_db_link(audit->db, ifindex);

	if (!audit->finding.ifname[0] && IS_IPADDR_NONE(&audit->finding.address)) {
		audit->finding.address = *gateway;
		if (link)
			strlcpy(audit->finding.ifname, link->name, sizeof(audit->finding.ifname));
	}

	if (IS_IPADDR_NONE(gateway))
		lsping_finding_say(audit, "to ");
	else
		lsping_finding_say(audit, "via %pIA on ", gateway);

	if (link)
		lsping_finding_say(audit, "%s", link->name);
	else
		lsping_finding_say(audit, "interface %d", ifindex);
}

void lsping_finding_end(struct lsping_audit *audit)
{
	if (audit->text.pos == audit->description)
		lsping_finding_describe(&audit->finding, "This router", audit->description,
					sizeof(audit->description));
	else
		*audit->text.pos = '\0';

	if (!audit->stopped)
		audit->stopped = !audit->report(&audit->finding, audit->description, audit->arg);
}

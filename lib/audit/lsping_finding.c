// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Writes a finding.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/audit/lsping_audit_private.h"

const char *lsping_finding_keyword(enum lsping_finding_kind kind)
{
	static const char *const keywords[] = {
		[LSPING_FINDING_PLATFORM_LABELS] = "platform-labels",
		[LSPING_FINDING_INPUT_OFF] = "mpls-input-off",
		[LSPING_FINDING_NOT_INSTALLED] = "not-installed",
		[LSPING_FINDING_NOT_IN_KERNEL] = "not-in-kernel",
		[LSPING_FINDING_KERNEL_DIFFERS] = "kernel-differs",
		[LSPING_FINDING_SHARED_LABEL] = "shared-label",
		[LSPING_FINDING_UNLABELLED_NEXTHOP] = "unlabelled-leg",
	};

	return keywords[kind];
}

void lsping_finding_begin(struct lsping_audit *audit, enum lsping_finding_kind kind,
			  mpls_label_t label, const struct lsping_fec *fec)
{
	audit->finding = (struct lsping_finding){ .kind = kind, .label = label };
	if (fec)
		audit->finding.fec = *fec;
	audit->text = (struct fbuf){
		.buf = audit->finding.description,
		.pos = audit->finding.description,
		.len = sizeof(audit->finding.description) - 1,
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

	if (IS_IPADDR_NONE(gateway))
		lsping_finding_say(audit, "to ");
	else
		lsping_finding_say(audit, "via %pIA on ", gateway);

	if (!link) {
		lsping_finding_say(audit, "interface %d", ifindex);
		return;
	}
	lsping_finding_say(audit, "%s", link->name);
	if (!audit->finding.ifname[0])
		strlcpy(audit->finding.ifname, link->name, sizeof(audit->finding.ifname));
}

void lsping_finding_end(struct lsping_audit *audit, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintfrr(audit->finding.remedy, sizeof(audit->finding.remedy), format, args);
	va_end(args);

	if (!audit->stopped)
		audit->stopped = !audit->report(&audit->finding, audit->arg);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The table of causes, and the sentences that a finding is printed as.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/printfrr.h"

#include "lib/codec/lsping_finding.h"

/*
 * In both texts a name in braces stands for a field, or for a vaguer word if the finding lacks it:
 *
 *	{label} {other-label} {value} {address} {prefix} {fec} {other-fec} {interface}
 *	{sysctl-interface}	the interface as sysctl spells it
 *	{entry}			"label 19 (LDP 192.0.2.4/32)", or "the route to 192.0.2.4/32"
 *	{nexthop}		"10.0.23.3 on eth0"
 */
struct cause {
	enum lsping_cause cause;
	const char *kind;
	const char *sentence; /* follows the router's name, and has no full stop */
	const char *remedy;
};

/* The kind of the findings that only a packet can show, and so only "explain" gives. */
#define WRONG_LABEL "wrong-label"

#define NOT_INSTALLED "advertises {entry}, but zebra has no forwarding for it"

/* clang-format off */
static const struct cause causes[] = {
	{ LSPING_CAUSE_NOT_INSTALLED, "not-installed", NOT_INSTALLED,
	  "Look in zebra's log for why it refused the label, and once that is mended, restart the daemon that gave it out." },
	{ LSPING_CAUSE_NO_REMOTE_LABEL, "not-installed", NOT_INSTALLED,
	  "The next hop gave no label. Check the LDP session with it, and the label filters at both ends." },
	{ LSPING_CAUSE_CONFIGURED_NOT_INSTALLED, "not-installed", NOT_INSTALLED,
	  "Install it with \"mpls lsp\", or correct the \"mpls oam binding\" line." },
	{ LSPING_CAUSE_ANNOUNCED_NOT_INSTALLED, "not-installed", NOT_INSTALLED,
	  "The speaker that announced it must install it in zebra too." },
	{ LSPING_CAUSE_BGP_ROUTE_NOT_SELECTED, "not-installed", NOT_INSTALLED,
	  "zebra installs it only while BGP's route to the prefix is the one in use. Remove the route that has won, or stop advertising the prefix." },
	{ LSPING_CAUSE_BGP_NEXTHOP_UNRESOLVED, "not-installed", NOT_INSTALLED,
	  "For a next hop that is not directly connected, zebra needs \"mpls fec nexthop-resolution\", which FRR 8.4 lacks. Otherwise stop advertising it." },
	{ LSPING_CAUSE_NOT_IN_KERNEL, "not-in-kernel",
	  "has {entry} in zebra, but not in the kernel",
	  "If zebra's log shows that the kernel refused it, mend the cause given there; otherwise find what deleted it. zebra does not try again, so then, and only then, restart FRR." },
	{ LSPING_CAUSE_KERNEL_DIFFERS, "kernel-differs",
	  "does not forward {entry} as zebra intends: the kernel differs at next hop {nexthop}",
	  "Find the program that changed it, and stop that. zebra does not notice changes made behind its back: put the entry back with \"ip route\", or else restart FRR." },
	{ LSPING_CAUSE_SHARED_LABEL, "shared-label",
	  "has given label {label} to both {fec} and {other-fec}",
	  "Give one of them another label. Labels that are configured must lie outside the ranges that FRR hands out." },
	{ LSPING_CAUSE_SHARED_SID, "shared-label",
	  "has label {label} for both {fec} and {other-fec}",
	  "Give one of the two prefixes another SID index, on the router that advertises it." },
	{ LSPING_CAUSE_UNLABELLED_NEXTHOP, "unlabelled-leg",
	  "sends {entry} on unlabelled to {nexthop}, which gave no label",
	  "Check the LDP session over that link, and the label filters at both of its ends." },
	{ LSPING_CAUSE_UNLABELLED_ROUTE_NEXTHOP, "unlabelled-leg",
	  "has no label from {nexthop} for {entry}",
	  "Have that neighbour give labels as the others do, or raise the cost of its link." },
	{ LSPING_CAUSE_IPV4_NEXTHOP, "ipv4-next-hop",
	  "cannot use {entry}: the kernel refuses its IPv4-mapped next hop, ::ffff:{address}",
	  "Have that router advertise an IPv6 next hop to which an LSP leads. This kernel cannot do 6PE or 6VPE over an IPv4 next hop, and a restart will not help." },
	{ LSPING_CAUSE_FOREIGN_ROUTE, "kernel-differs",
	  "has a route to {prefix} in the kernel that is not zebra's, and traffic takes that",
	  "Remove that route, and stop whatever added it. Restart FRR only if zebra's route is then missing from the kernel." },

	/* Segment routing. */
	{ LSPING_CAUSE_SID_OUTSIDE_BLOCK, "sid-outside-block",
	  "has no label for {fec}: SID index {value} does not fit its global block",
	  "Give the prefix a lower index, or make \"segment-routing global-block\" longer than {value} labels." },
	{ LSPING_CAUSE_SID_OUTSIDE_NEXTHOP_BLOCK, "sid-outside-block",
	  "cannot forward {entry}: its SID index, {value}, does not fit the global block of the next hop, {nexthop}",
	  "Give the prefix a lower index, or make that neighbour's \"segment-routing global-block\" longer than {value} labels." },
	{ LSPING_CAUSE_NEXTHOP_WITHOUT_SR, "sr-next-hop",
	  "cannot forward {entry}: the next hop, {nexthop}, takes no part in segment routing",
	  "Turn segment routing on in that neighbour's IGP, or route around it." },
	{ LSPING_CAUSE_NEXTHOP_LACKS_SID, "sr-next-hop",
	  "cannot forward {entry}: the next hop, {nexthop}, has no label for SID index {value}",
	  "That neighbour must have segment routing on, with a global block longer than {value} labels." },
	{ LSPING_CAUSE_POLICY_STALE_NEXTHOP, "policy-stale-next-hop",
	  "still sends binding SID {label} to {nexthop}, though the policy's first segment has moved",
	  "zebra has missed the change. Remove the policy's \"binding-sid\" line and enter it again." },

	/* A packet came with a label that is not the one for its FEC. */
	{ LSPING_CAUSE_UNKNOWN_LABEL, WRONG_LABEL,
	  "has no label {label}, in the kernel, in zebra or in any protocol",
	  "The label never was, or is no longer, that router's. Correct the router or the segment list that sends it." },
	{ LSPING_CAUSE_STALE_LABEL, WRONG_LABEL,
	  "does not use label {label} for {fec}: its label for that is {other-label}",
	  "The sender's label is stale, or was changed in its kernel. Run \"show mpls oam audit\" on the sender, and if that finds nothing, reset its session with that router." },
	{ LSPING_CAUSE_STALE_VPN_LABEL, WRONG_LABEL,
	  "does not use label {label} for {fec}: that one is stale, and its label is {other-label}",
	  "bgpd has not advertised the new label. On that router, \"clear bgp PEER\" makes it do so, and interrupts that session." },
	{ LSPING_CAUSE_LABEL_OF_ANOTHER_FEC, WRONG_LABEL,
	  "uses label {label} for {other-fec}: its label for {fec} is {other-label}",
	  "The sender's label is stale, or was changed in its kernel. Run \"show mpls oam audit\" on the sender, and if that finds nothing, reset its session with that router." },
	{ LSPING_CAUSE_FEC_NOT_HERE, WRONG_LABEL,
	  "has given neither label {label} nor any other to {fec}",
	  "Either the router before sends the LSP the wrong way, or this one has withdrawn its label or lost its route to the FEC." },
	{ LSPING_CAUSE_SERVICE_NOT_HERE, WRONG_LABEL,
	  "gets the inner label, {label}, and is no PE of {fec}",
	  "The transport LSP ends before the PE, or that router no longer offers the route or pseudowire. Trace the transport LSP to the PE's own address." },
	{ LSPING_CAUSE_NO_SEGMENT_ROUTING, WRONG_LABEL,
	  "gets label {label} for {fec}, and takes no part in segment routing",
	  "Turn segment routing on in its IGP, or correct the router or the segment list that still sends it labels." },

	/* The kernel's settings and modules. */
	{ LSPING_CAUSE_NO_LABEL_TABLE, "platform-labels",
	  "switches no labels: net.mpls.platform_labels is 0, or mpls_router is not loaded",
	  "Load the mpls_router module, run \"sysctl -w net.mpls.platform_labels=1048575\" (it must be above {label}), and restart FRR so that it installs the labels." },
	{ LSPING_CAUSE_PLATFORM_LABELS, "platform-labels",
	  "cannot hold label {label}: net.mpls.platform_labels is {value}",
	  "Run \"sysctl -w net.mpls.platform_labels=1048575\" (it must be above {label}), and restart FRR so that it installs the labels." },
	{ LSPING_CAUSE_INPUT_OFF, "mpls-input-off",
	  "drops labelled packets on {interface}: net.mpls.conf.{sysctl-interface}.input is 0",
	  "Run \"sysctl -w net.mpls.conf.{sysctl-interface}.input=1\"." },
	{ LSPING_CAUSE_LOOPBACK_INPUT_OFF, "mpls-input-off",
	  "drops any label beneath one that it pops to lo: net.mpls.conf.lo.input is 0",
	  "Run \"sysctl -w net.mpls.conf.lo.input=1\"." },
	{ LSPING_CAUSE_NO_IPTUNNEL, "missing-module",
	  "cannot push labels on IP packets: the mpls_iptunnel module is not loaded",
	  "Run \"modprobe mpls_iptunnel\", and restart FRR so that it installs the routes." },
	{ LSPING_CAUSE_DEFAULT_TTL, "default-ttl",
	  "pushes labels that expire on a longer LSP: net.mpls.default_ttl is {value}, and net.mpls.ip_ttl_propagate is 0",
	  "Run \"sysctl -w net.mpls.default_ttl=255\"." },
	{ LSPING_CAUSE_RP_FILTER_ALL, "rp-filter",
	  "drops what leaves this LSP: net.ipv4.conf.all.rp_filter is {value}",
	  "Run \"sysctl -w net.ipv4.conf.lo.rp_filter=2\", which makes the check loose on lo alone, or advertise implicit null." },
	{ LSPING_CAUSE_RP_FILTER_LINK, "rp-filter",
	  "drops what leaves this LSP: net.ipv4.conf.{sysctl-interface}.rp_filter is {value}",
	  "Run \"sysctl -w net.ipv4.conf.{sysctl-interface}.rp_filter=2\", which makes the check loose, or advertise implicit null." },
	{ LSPING_CAUSE_SOURCE_REJECTED_ALL, "rp-filter",
	  "drops packets from {address} that leave an LSP on {interface}: net.ipv4.conf.all.rp_filter is {value}, and its route back does not pass", "Route {address} by that interface, or relax the check: 2 accepts a route by any interface, and 0 needs none. The higher of net.ipv4.conf.all.rp_filter and net.ipv4.conf.{sysctl-interface}.rp_filter counts." },
	{ LSPING_CAUSE_SOURCE_REJECTED_LINK, "rp-filter",
	  "drops packets from {address} that leave an LSP on {interface}: net.ipv4.conf.{sysctl-interface}.rp_filter is {value}, and its route back does not pass",
	  "Route {address} by that interface, or relax the check: 2 accepts a route by any interface, and 0 needs none. The higher of net.ipv4.conf.all.rp_filter and net.ipv4.conf.{sysctl-interface}.rp_filter counts." },
	{ LSPING_CAUSE_IPV4_FORWARDING_OFF, "forwarding-off",
	  "does not forward IPv4 packets into or out of its LSPs: net.ipv4.ip_forward is 0",
	  "Configure \"ip forwarding\", or run \"sysctl -w net.ipv4.ip_forward=1\"." },
	{ LSPING_CAUSE_IPV6_FORWARDING_OFF, "forwarding-off",
	  "does not forward IPv6 packets into or out of its LSPs: net.ipv6.conf.all.forwarding is 0",
	  "Configure \"ipv6 forwarding\", or run \"sysctl -w net.ipv6.conf.all.forwarding=1\"." },
	{ LSPING_CAUSE_LINK_FORWARDING_OFF, "forwarding-off",
	  "does not forward the IPv4 packets that come in on {interface}: net.ipv4.conf.{sysctl-interface}.forwarding is 0",
	  "Run \"sysctl -w net.ipv4.conf.{sysctl-interface}.forwarding=1\"." },
	{ LSPING_CAUSE_IPV6_DISABLED, "ipv6-disabled",
	  "drops the IPv6 packets that leave an LSP on {interface}: net.ipv6.conf.{sysctl-interface}.disable_ipv6 is 1",
	  "Run \"sysctl -w net.ipv6.conf.{sysctl-interface}.disable_ipv6=0\", and give the interface its addresses again." },
	{ LSPING_CAUSE_LOOPBACK_DOWN, "link-down",
	  "drops what it pops to lo, which is down", "Run \"ip link set lo up\"." },
	{ LSPING_CAUSE_LINK_DOWN, "link-down",
	  "has no live next hop for {entry}: {interface} is down",
	  "Bring {interface} up." },
	{ LSPING_CAUSE_AMBIGUOUS_LABEL, "shared-label",
	  "balances {entry} among next hops that lead to different places, such as two VRFs",
	  "\"show mpls table {label}\" lists them. Give each its own label." },

	/* BGP and VPNs. */
	{ LSPING_CAUSE_VPN_NO_LABEL, "vpn-no-label",
	  "exports the routes of VRF {interface} with no label, such as {fec}, so their packets cannot be led into that VRF",
	  "Configure \"label vpn export auto\" in that address family of the VRF's \"router bgp\"." },
	{ LSPING_CAUSE_VPN_STALE_LABEL, "vpn-stale-label",
	  "has changed the label of VRF {interface} from {label} to {other-label} and has sent no UPDATE, so its neighbours hold a stale label for {fec}",
	  "Have bgpd advertise the routes again, with \"clear bgp * soft out\"." },
	{ LSPING_CAUSE_VPN_NOT_SWITCHED, "not-installed",
	  "passes on {entry} with itself as the next hop, but does not switch that label",
	  "Configure \"mpls bgp l3vpn-multi-domain-switching\", which FRR 8.4 lacks, on the interface towards the route's next hop. Otherwise leave the next hop unchanged." },
	{ LSPING_CAUSE_NO_TRANSPORT, "no-transport",
	  "has no LSP to {address}, the BGP next hop of {prefix}",
	  "Check that the IGP has a host route to {address}, and that LDP, SR or labelled unicast gives it a label." },
	{ LSPING_CAUSE_TRANSPORT_ENDS_EARLY, "no-transport",
	  "is where the LSP of {fec} ends, short of the router that gave the VPN label",
	  "Run the label protocol on the link towards that router, and have its address advertised as a host route." },
};
/* clang-format on */

static const struct cause unknown_cause = {
	.kind = "unknown",
	.sentence = "reports cause {cause}, which this version of lspingd does not know",
	.remedy = "Run \"show mpls oam audit\" there.",
};

static const struct cause *find_cause(const struct lsping_finding *finding)
{
	for (size_t i = 0; i < array_size(causes); i++)
		if (causes[i].cause == finding->cause)
			return &causes[i];
	return &unknown_cause;
}

void lsping_finding_init(struct lsping_finding *finding, uint16_t cause)
{
	memset(finding, 0, sizeof(*finding));
	finding->cause = cause;
	finding->label = finding->other_label = MPLS_INVALID_LABEL;
}

const char *lsping_finding_kind(const struct lsping_finding *finding)
{
	return find_cause(finding)->kind;
}

bool lsping_finding_blames_sender(const struct lsping_finding *finding)
{
	return strmatch(lsping_finding_kind(finding), WRONG_LABEL);
}

static void put_label(struct fbuf *text, mpls_label_t label)
{
	if (label == MPLS_INVALID_LABEL)
		bputs(text, "not given");
	else if (label == MPLS_LABEL_IMPLICIT_NULL)
		bputs(text, "implicit null");
	else
		bprintfrr(text, "%u", label);
}

static void put_fec(struct fbuf *text, const struct lsping_fec *fec)
{
	char name[LSPING_FEC_STRLEN];

	bputs(text, fec->kind == LSPING_FEC_NONE ? "a FEC that it does not name"
						 : lsping_fec_describe(fec, name, sizeof(name)));
}

static void put_prefix(struct fbuf *text, const struct prefix *prefix)
{
	if (prefix->family)
		bprintfrr(text, "%pFX", prefix);
	else
		bputs(text, "a prefix that it does not name");
}

static void put_address(struct fbuf *text, const struct ipaddr *address)
{
	if (IS_IPADDR_NONE(address))
		bputs(text, "a neighbour");
	else
		bprintfrr(text, "%pIA", address);
}

/* sysctl writes the dot in a VLAN's name as a slash. */
static void put_sysctl_interface(struct fbuf *text, const char *ifname)
{
	if (!ifname[0])
		bputs(text, "IFNAME");
	for (; *ifname; ifname++)
		bputch(text, *ifname == '.' ? '/' : *ifname);
}

static void put_entry(struct fbuf *text, const struct lsping_finding *finding)
{
	if (finding->label == MPLS_INVALID_LABEL) {
		bputs(text, "the route to ");
		put_prefix(text, &finding->prefix);
		return;
	}
	bprintfrr(text, "label %u", finding->label);
	if (finding->fec.kind == LSPING_FEC_NONE)
		return;
	bputs(text, " (");
	put_fec(text, &finding->fec);
	bputs(text, ")");
}

static void put_nexthop(struct fbuf *text, const struct lsping_finding *finding)
{
	if (!IS_IPADDR_NONE(&finding->address) || !finding->ifname[0]) {
		put_address(text, &finding->address);
		if (finding->ifname[0])
			bputs(text, " on ");
	}
	bputs(text, finding->ifname);
}

/* Steps over `name` if the text goes on with it. */
static bool take(const char **format, const char *name)
{
	if (strncmp(*format, name, strlen(name)) != 0)
		return false;
	*format += strlen(name);
	return true;
}

static void expand(struct fbuf *text, const char *format, const struct lsping_finding *finding)
{
	while (*format) {
		if (take(&format, "{cause}"))
			bprintfrr(text, "%u", finding->cause);
		else if (take(&format, "{label}"))
			put_label(text, finding->label);
		else if (take(&format, "{other-label}"))
			put_label(text, finding->other_label);
		else if (take(&format, "{value}"))
			bprintfrr(text, "%u", finding->value);
		else if (take(&format, "{address}"))
			put_address(text, &finding->address);
		else if (take(&format, "{prefix}"))
			put_prefix(text, &finding->prefix);
		else if (take(&format, "{fec}"))
			put_fec(text, &finding->fec);
		else if (take(&format, "{other-fec}"))
			put_fec(text, &finding->other_fec);
		else if (take(&format, "{interface}"))
			bputs(text, finding->ifname[0] ? finding->ifname : "an interface");
		else if (take(&format, "{sysctl-interface}"))
			put_sysctl_interface(text, finding->ifname);
		else if (take(&format, "{entry}"))
			put_entry(text, finding);
		else if (take(&format, "{nexthop}"))
			put_nexthop(text, finding);
		else
			bputch(text, *format++);
	}
}

const char *lsping_finding_describe(const struct lsping_finding *finding, const char *router,
				    char *buf, size_t size)
{
	struct fbuf text = { .buf = buf, .pos = buf, .len = size - 1 };

	bprintfrr(&text, "%s ", router);
	expand(&text, find_cause(finding)->sentence, finding);
	bputch(&text, '.');
	*text.pos = '\0';
	return buf;
}

const char *lsping_finding_remedy(const struct lsping_finding *finding, char *buf, size_t size)
{
	struct fbuf text = { .buf = buf, .pos = buf, .len = size - 1 };

	expand(&text, find_cause(finding)->remedy, finding);
	*text.pos = '\0';
	return buf;
}

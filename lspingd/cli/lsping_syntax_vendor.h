// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What operators type on IOS XE, IOS XR, Junos and EOS: see doc/interop.md. The first word of each
 * form has ALIAS_HELP, which keeps it out of `?`. Those that differ from ours in one word only are
 * beside that word, in lsping_syntax.h.
 */
#ifndef LSPING_SYNTAX_VENDOR_H
#define LSPING_SYNTAX_VENDOR_H

#include "lib/fec/lsping_registry.h"
#include "lib/initiator/lsping_request.h"

/* clang-format off */

#define PREFIX4_SYNTAX "<A.B.C.D/M|A.B.C.D>$prefix"
#define PREFIX6_SYNTAX "<X:X::X:X/M|X:X::X:X>$prefix"

#define VENDOR_TARGET_SYNTAX \
	"<A.B.C.D/M|X:X::X:X/M>$prefix" \
	"|ipv4 " PREFIX4_SYNTAX " A.B.C.D$mask" \
	"|ldp$fec_type <ip " PREFIX4_SYNTAX "|ipv6 " PREFIX6_SYNTAX ">" \
	"|segment-routing$fec_type <ip " PREFIX4_SYNTAX "|ipv6 " PREFIX6_SYNTAX \
		"|<isis|ospf>$igp " PREFIX_SYNTAX "$prefix>" \
	"|lsp-end-point " PREFIX_SYNTAX "$prefix" \
	"|traffic-eng$fec_type TUNNEL$tunnel [" UINT16_SYNTAX "$tunnel_id]" \
	"|l3vpn$fec_type NAME$vrf prefix " PREFIX_SYNTAX "$prefix" \
	"|pseudowire$fec_type " ADDRESS_SYNTAX "$peer vc-id (1-4294967295)$pw_id" \
	"|l2circuit$fec_type virtual-circuit (1-4294967295)$pw_id" \
		" neighbor " ADDRESS_SYNTAX "$peer"
#define VENDOR_TARGET_HELP \
	ALIAS_HELP("ipv4 PREFIX") ALIAS_HELP("ipv6 PREFIX") \
	"IPv4 prefix, whichever protocol labels its route\n" PREFIX4_HELP \
		"Its mask, such as 255.255.255.0\n" \
	"LDP prefix\n" ALIAS_HELP("ldp") PREFIX4_HELP ALIAS_HELP("ldp") PREFIX6_HELP \
	ALIAS_HELP("sr") "IPv4 prefix SID\n" PREFIX4_HELP "IPv6 prefix SID\n" PREFIX6_HELP \
		"Prefix SID of IS-IS\n" "Prefix SID of OSPF\n" PREFIX_HELP \
	ALIAS_HELP("ipv4 or ipv6") PREFIX_HELP \
	ALIAS_HELP("rsvp") "Such as tunnel 1, tunnel-te 1 or Tunnel1\n" "Tunnel ID\n" \
	ALIAS_HELP("vpn") "Name of the VRF\n" "Route in that VRF\n" PREFIX_HELP \
	"FEC 128 pseudowire\n" ADDRESS_HELP("Address of the peer") \
		ALIAS_HELP("the ID alone") "Pseudowire ID\n" \
	ALIAS_HELP("pseudowire") "By its pseudowire ID\n" "Pseudowire ID\n" \
		"Its far end\n" ADDRESS_HELP("Address of the peer")

/* What follows IOS XR's "sr-mpls". */
#define SR_MPLS_HELP ALIAS_HELP("mpls sr")
#define SR_MPLS_TARGET_SYNTAX "<" PREFIX_SYNTAX "$prefix|" NIL_TARGET_SYNTAX "$target>"
#define SR_MPLS_TARGET_HELP PREFIX_HELP NIL_TARGET_HELP

#define VENDOR_OPTIONS_SYNTAX \
	"fec-type <<ldp|bgp|generic>$fec_type|igp$fec_type [<isis|ospf>$igp]>" \
	"|flags fec$validate_fec" \
	"|detail$verbose" \
	"|wait SECONDS$timeout" \
	"|reply-mode <ip-udp|no-reply|application-level-control-channel>$reply_mode" \
	"|no-resolve$no_resolve"
#define VENDOR_OPTIONS_HELP \
	ALIAS_HELP("the keyword before the prefix") \
		"LDP prefix\n" "BGP labelled unicast prefix\n" "Generic prefix\n" \
		ALIAS_HELP("sr") "Prefix SID of IS-IS\n" "Prefix SID of OSPF\n" \
	ALIAS_HELP("validate-fec") "Ask routers to check the FEC (the default)\n" \
	ALIAS_HELP("verbose") \
	ALIAS_HELP("timeout") "Seconds, such as 2 or 0.25\n" \
	ALIAS_HELP("reply mode") ALIAS_HELP("udp") "Do not reply (1)\n" \
		ALIAS_HELP("control-channel") \
	ALIAS_HELP("the default: no address is looked up in the DNS")

/* Either makes a trace a multipath trace. */
#define VENDOR_TRACE_OPTIONS_SYNTAX \
	"multipath$multipath|paths " CMD_RANGE_STR(1, LSPING_LIMIT_PATHS) "$max_paths"
#define VENDOR_TRACE_OPTIONS_HELP \
	ALIAS_HELP("traceroute mpls multipath") \
	ALIAS_HELP("max-paths, in a multipath trace") "Paths\n"

/* clang-format on */

#endif /* LSPING_SYNTAX_VENDOR_H */

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Pieces of command syntax, each with its help. A $variable names an option (lsping_options.h) or
 * a leaf of the model.
 */
#ifndef LSPING_SYNTAX_H
#define LSPING_SYNTAX_H

#include "lib/command.h"

#include "lib/fec/lsping_registry.h"
#include "lib/initiator/lsping_request.h"
#include "lspingd/cli/lsping_syntax_vendor.h"

/* clang-format off */

#define OAM_HELP MPLS_STR "LSP ping and traceroute\n"

#define NEXTHOP_HELP "Leave by this next hop\n" ADDRESS_HELP("Next hop")

#define TARGET_SYNTAX \
	"<<" TARGETS_SYNTAX "|" NIL_TARGET_SYNTAX ">$target" \
	"|" ADDRESS_SYNTAX "$address|" VENDOR_TARGET_SYNTAX ">"
#define TARGET_HELP \
	TARGETS_HELP NIL_TARGET_HELP ADDRESS_HELP("The LSP that traffic to this address takes") \
	VENDOR_TARGET_HELP

#define TIMEOUT_SYNTAX "timeout SECONDS$timeout"
#define TIMEOUT_HELP "How long to wait for a reply\n" "Seconds, such as 2 or 0.25\n"

#define SOURCE_SYNTAX "source " ADDRESS_SYNTAX "$source"
#define SOURCE_HELP "Address that replies go to\n" ADDRESS_HELP("Address of this router")

#define EXP_SYNTAX "exp (0-7)$exp"
#define EXP_HELP "Traffic class of the labels\n" "Traffic class\n"

#define SIZE_RANGE CMD_RANGE_STR(1, LSPING_LIMIT_SIZE)
#define SIZE_SYNTAX "size " SIZE_RANGE "$size"
#define SIZE_HELP "Pad each request\n" "Bytes in the IP packet\n"

#define REPLY_HELP "How replies come back\n"
#define ORDER_HELP \
	"Ways to reply, best first (RFC 7737)\n" \
	"Modes and paths between commas, such as reverse-lsp,ldp:192.0.2.1/32,udp\n"

#define REPLY_OPTIONS_SYNTAX \
	"reply mode <no-reply|udp|router-alert|control-channel|reverse-lsp|ipv4>$reply_mode" \
	"|reply path PATH$reply_mode" \
	"|reply order WAYS$reply_order" \
	"|reply dscp (0-63)$reply_dscp" \
	"|reply tc (0-7)$reply_tc" \
	"|reply pad-tlv$reply_pad_tlv" \
	"|validate-reverse$validate_reverse"
#define REPLY_OPTIONS_HELP \
	REPLY_HELP "Reply mode\n" \
	"Do not reply (1)\n" \
	"In a UDP packet (2)\n" \
	"In a UDP packet with Router Alert (3)\n" \
	"On the control channel of a pseudowire or LSP (4)\n" \
	"On the reverse LSP (5)\n" \
	ALIAS_HELP("udp") \
	REPLY_HELP "On a given LSP (RFC 7110)\n" \
	"Such as ldp:192.0.2.1/32, rsvp:NAME, static:NAME, bidirectional or alternative\n" \
	REPLY_HELP ORDER_HELP \
	REPLY_HELP "DSCP of the reply\n" "DSCP\n" \
	REPLY_HELP "Traffic class of a reply on an LSP\n" "Traffic class\n" \
	REPLY_HELP "Copy the padding into the reply\n" \
	"Ask for the reverse LSP's FEC, and check it\n"

/* The alternatives that every ping and trace has, to go between { and }. */
#define COMMON_OPTIONS_SYNTAX \
	TIMEOUT_SYNTAX "|" SOURCE_SYNTAX "|" EXP_SYNTAX "|" SIZE_SYNTAX \
	"|<pad|p|pa> HEX$pad" \
	"|ttl (1-255)$ttl" \
	"|<force-explicit-null|f>$force_explicit_null" \
	"|output interface IFNAME$output_interface" \
	"|nexthop " ADDRESS_SYNTAX "$nexthop" \
	"|<ddmap|dsmap>$mapping" \
	"|<validate-fec|no-validate-fec>$validate_fec" \
	"|<no-router-alert|no-r>$no_router_alert" \
	"|non-ip$non_ip" \
	"|vccv <control-word|router-alert|ttl-expiry>$vccv" \
	"|<deprecated-fec|de>$deprecated_fec" \
	"|" REPLY_OPTIONS_SYNTAX \
	"|<explain|no-explain>$explain" \
	"|verbose$verbose" \
	"|json$format" \
	"|" VENDOR_OPTIONS_SYNTAX
#define COMMON_OPTIONS_HELP \
	TIMEOUT_HELP SOURCE_HELP EXP_HELP SIZE_HELP \
	"Pattern to pad with\n" ALIAS_HELP("pad") ALIAS_HELP("pad") "Bytes in hex, such as ABCD\n" \
	"TTL of the top label; for a trace, the last hop to try\n" "TTL\n" \
	"Add an explicit null, to catch a path that goes on unlabelled\n" \
	ALIAS_HELP("force-explicit-null") \
	"Choose the first hop\n" "Leave by this interface, or member of a bond\n" \
	"Name of the interface\n" \
	NEXTHOP_HELP \
	"Send a Downstream Detailed Mapping\n" "Send the deprecated Downstream Mapping\n" \
	"Ask routers to check the FEC (the default)\n" "Do not ask routers to check the FEC\n" \
	"Leave out the IP Router Alert option (RFC 9570)\n" ALIAS_HELP("no-router-alert") \
	"Send no IP header, and have replies on the reverse LSP (RFC 6426)\n" \
	"How a pseudowire's request is marked (RFC 5085)\n" \
	"By the control word\n" "By the Router Alert label\n" "By a TTL of 1\n" \
	"Send the old form of FEC 128\n" ALIAS_HELP("deprecated-fec") \
	REPLY_OPTIONS_HELP \
	"After a failure, ask the routers at the fault for its cause\n" \
	"Do not ask for the cause, whatever is configured\n" \
	"Show every reply in full\n" \
	JSON_STR \
	VENDOR_OPTIONS_HELP

#define DESTINATION_SYNTAX "destination " ADDRESS_SYNTAX "$destination"
#define DESTINATION_HELP \
	"Destination address, which chooses among equal-cost paths\n" \
	"Address in 127.0.0.0/8\n" "Address in ::ffff:127.0.0.0/104\n"

#define PING_OPTIONS_SYNTAX \
	"repeat " CMD_RANGE_STR(1, LSPING_LIMIT_REPEAT) "$repeat" \
	"|count " CMD_RANGE_STR(1, LSPING_LIMIT_REPEAT) "$repeat" \
	"|interval " CMD_RANGE_STR(0, LSPING_LIMIT_INTERVAL_MS) "$interval" \
	"|sweep " SIZE_RANGE "$sweep_min " SIZE_RANGE "$sweep_max [" SIZE_RANGE "$sweep_step]" \
	"|<every-first-hop|e>$every_first_hop" \
	"|<proxy|p> " ADDRESS_SYNTAX "$proxy"
#define PING_OPTIONS_HELP \
	"How many requests to send\n" "Requests\n" ALIAS_HELP("repeat") "Requests\n" \
	"Time between requests\n" "Milliseconds; 0 sends when the last is answered\n" \
	"Find the largest size that passes\n" \
	"Smallest IP packet, in bytes\n" "Largest IP packet, in bytes\n" "Step, in bytes\n" \
	"Send each request on every equal-cost first hop\n" ALIAS_HELP("every-first-hop") \
	"Ask another router to send the requests (RFC 7555)\n" ALIAS_HELP("proxy") \
	ADDRESS_HELP("That router")

#define BUNDLE_SYNTAX "link-bundle <rfc8611|draft|off>$link_bundle"
#define BUNDLE_HELP \
	"How to ask about the members of link bundles\n" \
	"As RFC 8611 does\n" "As the earlier link-bundle draft does\n" "Do not ask\n"

#define MULTIPATH_OPTIONS_SYNTAX \
	"hashkey <bitmap|addresses|range>$hashkey" \
	"|<max-paths|paths> " CMD_RANGE_STR(1, LSPING_LIMIT_PATHS) "$max_paths" \
	"|max-probes " CMD_RANGE_STR(1, LSPING_LIMIT_PROBES) "$max_probes" \
	"|dot$format"
#define MULTIPATH_OPTIONS_HELP \
	"How destination addresses are offered\n" \
	"As a bit mask (multipath type 8)\n" "As a list (type 2)\n" "As ranges (type 4)\n" \
	"Stop at this many paths\n" ALIAS_HELP("max-paths") "Paths\n" \
	"Stop at this many requests\n" "Requests\n" \
	"Print the tree for Graphviz\n"

/* clang-format on */

#endif /* LSPING_SYNTAX_H */
